"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_compile: Any = numba.njit

# No kernel allocates or raises, so the result needs nothing of numba's to run.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    return cast(Function, _compile(function, **_OPTIONS))


def inlined(function: Function) -> Function:
    """A kernel so small that passing it the state would cost more than running it."""
    return cast(Function, _compile(function, forceinline=True, **_OPTIONS))
