"""What a process needs before it loads the native solver libraries."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path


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
