"""Reading a file that another program may hold, and putting a damaged one out of the way."""

import os
import sys
import time
from pathlib import Path
from typing import BinaryIO

from io_excel.book import Finding, InputError

PAUSES = (0.05, 0.1, 0.2, 0.4)
"""Virus scanners and sync clients hold a file for a moment; Excel holds it until the user closes it."""
_SHARING_VIOLATIONS = (32, 33)


class SourceBusyError(InputError):
    """Another program holds the file, so trying again may help. It is neither absent nor changed."""

    def __init__(self, path: Path) -> None:
        super().__init__((Finding(f"{path.name} is held by another program. Close it there, and retry."),))


def read_shared(path: Path) -> bytes:
    """Raises `SourceBusyError`, or `OSError` for any other failure."""
    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            with _open_shared(path) as file:
                return file.read()
        except PermissionError as error:
            code = getattr(error, "winerror", None)
            if code not in (None, *_SHARING_VIOLATIONS) or path.is_dir() or not os.access(path, os.R_OK):
                raise
    raise SourceBusyError(path)


def _open_shared(path: Path) -> BinaryIO:
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # Excel may hold the file with the right to delete it, which a plain open() refuses to share.
        read, share_everything, existing = ctypes.c_uint32(0x80000000), 7, 3
        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create.restype = ctypes.c_ssize_t
        handle = create(str(path), read, share_everything, None, existing, 0, None)
        if handle != -1:
            return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb")
        if (code := ctypes.get_last_error()) == 5:  # Access is denied, which no waiting mends.
            raise ctypes.WinError(code)
    return path.open("rb")


def set_aside(path: Path, what: str) -> str:
    """Renames a damaged file, so that it is neither read again nor lost. Returns what to tell the user."""
    names = (path.with_name(f"{path.name}.damaged{number or ''}") for number in range(1000))
    try:
        kept = path.replace(next((name for name in names if not name.exists()), path.with_suffix(".damaged")))
    except OSError:
        return f"The file of {what} is damaged, and is not used: {path}."
    return f"The file of {what} was damaged, and is set aside as {kept}."
