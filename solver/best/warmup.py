"""Compiles the kernels where no whole file of them is found."""

import sys
from pathlib import Path

from solver.best import kernel_file
from solver.workers import Link, WorkerPool


def kernels_cached() -> bool:
    return kernel_file.read() is not None


def compile_kernels(link: Link | None = None, *, announce: bool = False) -> None:
    if not kernels_cached():
        if announce:
            print("Compiling the solver. This takes about half a minute, once.", file=sys.stderr)
        kernel_file.write(_compiled())


def ship_kernels(folder: Path) -> Path:
    """For a build: the file, which belongs in `solver/best`."""
    compile_kernels()
    return kernel_file.write(kernel_file.read() or _compiled(), folder)


def _compiled() -> bytes:
    if getattr(sys, "frozen", False):
        raise OSError("a file of the program is damaged; install Lotline again")
    from solver.best.kernels.compiler import object_code

    return object_code()


def warm_up() -> WorkerPool:
    """Compiles in the background if need be. Leaving the returned pool's `with` block ends that."""
    pool = WorkerPool()
    if not kernels_cached():
        pool.start(compile_kernels)
    return pool
