"""Compiles the kernels where no whole file of them is found."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solver.best.native import kernel_file
from solver.processes.runtime import default_workers
from solver.processes.workers import Link, Standby, WorkerPool

_MOST_STANDING_BY = 2


def kernels_cached() -> bool:
    return kernel_file.read() is not None


def compile_kernels(link: Link | None = None, *, announce: bool = False) -> None:
    if not kernels_cached():
        kernel_file.write(_compiled(announce))


def set_up_checkout() -> None:
    """Keeps the kernels beside their source, so that no solve compiles, whatever its data folder."""
    folder = kernel_file.SHIPPED
    if kernels_cached() and (folder / kernel_file.file_name()).exists():
        return
    try:
        for stale in folder.glob(f"{sys.platform}-*.kernels"):
            stale.unlink()
        ship_kernels(folder)
    except OSError as error:
        sys.exit(f"The set-up is not complete: {error}.")


def ship_kernels(folder: Path) -> Path:
    """For a build: the file, which belongs in `solver/best/native`."""
    if (code := kernel_file.read()) is None:
        code = _compiled(announce=True)
        with suppress(OSError):  # the cache only saves the next build a minute
            kernel_file.write(code)
    return kernel_file.write(code, folder)


def _compiled(announce: bool) -> bytes:
    if getattr(sys, "frozen", False):
        raise OSError("a file of the program is damaged; install Lotline again")
    if announce:
        print("Compiling the solver. This takes about a minute, once.", file=sys.stderr)
    from solver.best.native.kernels.compiler import object_code

    return object_code()


@contextmanager
def warm_up(standby: Standby, prepare: Callable[[], None]) -> Iterator[None]:
    """Meanwhile, compiles in the background if need be, and keeps the next solve's first processes ready."""
    with WorkerPool() as pool:
        if not kernels_cached():
            pool.start(compile_kernels)
        with standby.keeping(min(default_workers(), _MOST_STANDING_BY), prepare):
            yield
