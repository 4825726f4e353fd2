"""How many solver processes a PC can bear, and what each needs before it loads the native libraries."""

import ctypes
import importlib.util
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_MEMORY_A_WORKER = 500 * 2**20
_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_ENVIRONMENT = threading.Lock()


def load_cpp_runtime() -> None:
    """On Windows, OR-Tools ships no C++ runtime and crashes on an old one, so load the copy that Qt ships."""
    if sys.platform != "win32" or getattr(sys, "frozen", False):
        return
    spec = importlib.util.find_spec("PySide6")
    for folder in (spec and spec.submodule_search_locations) or ():
        for name in ("vcruntime140.dll", "vcruntime140_1.dll", "msvcp140.dll"):
            if (Path(folder) / name).exists():
                ctypes.CDLL(str(Path(folder) / name))


def silence_standard_output() -> None:
    """HiGHS prints stray lines, which would spoil `--json`."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def default_workers() -> int:
    """One to a physical core, as far as free memory allows. On a larger PC, one core is left to its user."""
    import psutil

    logical = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Two are worth having on any PC that can run them, since one of them may be proving the bound.
    cores = min(max(psutil.cpu_count(logical=False) or logical, 2), logical)
    return int(max(min(cores - (cores > 3), psutil.virtual_memory().available // _MEMORY_A_WORKER), 1))


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """For the processes started meanwhile. BLAS would reserve memory for a thread on every processor, and use none."""
    with _ENVIRONMENT:
        before = {name: os.environ.get(name) for name in _BLAS_THREADS}
        os.environ.update(dict.fromkeys(_BLAS_THREADS, "1"))
        try:
            yield
        finally:
            for name, value in before.items():
                os.environ.pop(name) if value is None else os.environ.update({name: value})
