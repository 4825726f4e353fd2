"""Runs first in every frozen process.

PyInstaller opens the executable anew for each module that it imports. A window takes some 700, and under Wine those
openings took longer than anything else at the start. So the archive's reader is given the file from memory.
"""

import io
import sys
from functools import cache
from pathlib import Path


@cache
def _content(path: str) -> bytes:
    return Path(path).read_bytes()


vars(sys.modules["pyimod01_archive"])["open"] = lambda path, mode: io.BytesIO(_content(path))
