"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from solver.best.warmup import kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any
"""One element of an array with named fields."""

numba.config.CACHE_DIR = str(kernel_folder())  # type: ignore[attr-defined]

# No kernel allocates, so numba's reference counting, which would take most of the time, is switched off.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    return cast(Function, numba.njit(function, cache=True, nogil=True, **_OPTIONS))


def kernel(function: Function) -> Function:
    """A kernel that only kernels call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """A kernel so small that passing it the state would cost more than running it."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))
