"""Loads the compiled kernels and calls them. That takes milliseconds, where loading numba takes a second."""

import ctypes
import struct
import sys
from functools import cache
from typing import Any

import numpy as np

from solver.best.native import kernel_file
from solver.best.native.records import ENTRIES

_Entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.POINTER(ctypes.c_double), ctypes.c_void_p, ctypes.c_char_p)
_FROM_THE_C_LIBRARY = ("log", "exp", "memcpy", "memset", "memmove")


@cache
def load() -> Any:
    import llvmlite.binding as llvm

    code = kernel_file.read()
    if code is None:
        raise OSError("the compiled kernels are missing or damaged")
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for name in _FROM_THE_C_LIBRARY:
        llvm.add_symbol(name, ctypes.cast(getattr(library, name), ctypes.c_void_p).value)
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    # Calling address 0 would end the process without a word.
    if missing := [name for name in ENTRIES if not engine.get_function_address(f"lotline_{name}")]:
        raise OSError(f"the compiled kernels lack {', '.join(missing)}; install Lotline again")
    return engine


@cache
def _entry(name: str) -> Any:
    return _Entry(load().get_function_address(f"lotline_{name}"))


def call(name: str, *arguments: Any) -> float:
    """Runs one of `ENTRIES`, without the GIL."""
    result, error = ctypes.c_double(), ctypes.c_void_p()
    if _entry(name)(result, ctypes.byref(error), _laid_out(arguments, ENTRIES[name])):
        raise RuntimeError(f"The kernel {name} failed.")
    return result.value


def _laid_out(value: Any, sample: Any) -> bytes:
    """As numba holds it in memory; for an array, see its arraystruct.h."""
    if isinstance(sample, tuple):
        return b"".join(_laid_out(*pair) for pair in zip(value, sample, strict=True))
    if not isinstance(sample, np.ndarray):
        return struct.pack("d" if isinstance(sample, float) else "q", value)
    if (value.dtype, value.ndim, value.flags.c_contiguous) != (sample.dtype, sample.ndim, True):
        raise TypeError(f"A kernel wants a contiguous array of {sample.dtype} in {sample.ndim} dimensions.")
    words = 0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides
    return struct.pack(f"{len(words)}q", *words)
