"""Runs first in every frozen process.

PyInstaller opens the executable anew for each module that it imports. A window takes some 800, and under Wine those
openings took longer than anything else at the start. So the archive's reader is given one mapping of the file.
"""

import mmap
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from zipimport import zipimporter

_reading = threading.RLock()


@cache
def _mapped(path: str) -> mmap.mmap:
    with Path(path).open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


@contextmanager
def _opened(path: str, mode: str) -> Iterator[mmap.mmap]:
    # Threads share its position.
    with _reading:
        yield _mapped(path)


def _zip_importer(path: str) -> zipimporter:
    """Python's own would ask the disk whether each package's folder, and each folder above it, is a zip file."""
    if ".zip" not in path.lower():
        raise ImportError(path)
    return zipimporter(path)


vars(sys.modules["pyimod01_archive"])["open"] = _opened
sys.path_hooks[:] = [_zip_importer if hook is zipimporter else hook for hook in sys.path_hooks]
