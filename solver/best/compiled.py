"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

from solver.best.warmup import kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
"""An array with named fields."""
Record = Any
"""One element of such an array."""

numba.config.CACHE_DIR = str(kernel_folder())  # type: ignore[attr-defined]
_compile: Any = numba.njit

# No kernel allocates, so numba's reference counting, which would take most of the time, is switched off.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    return cast(Function, _compile(function, cache=True, nogil=True, **_OPTIONS))


def kernel(function: Function) -> Function:
    """A kernel that only kernels call. It is cached too, so that compiling goes on from where a short solve ended."""
    return cast(Function, _compile(function, cache=True, no_cpython_wrapper=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """A kernel so small that passing it the state would cost more than running it."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))
