"""Asks Windows not to save power at a solve's expense. On other systems it does nothing."""

import ctypes
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_THIS_PROCESS = ctypes.c_void_p(-1)
_POWER_THROTTLING, _EXECUTION_SPEED = 4, 1
_CONTINUOUS, _SYSTEM_REQUIRED = 0x80000000, 1


def run_at_full_speed() -> None:
    """A process with no window and a low priority may otherwise be confined to the efficiency cores."""
    # The structure's version, what is decided here, and which of that is on.
    state = struct.pack("3I", 1, _EXECUTION_SPEED, 0)
    _call("SetProcessInformation", _THIS_PROCESS, _POWER_THROTTLING, state, len(state))


@contextmanager
def kept_awake() -> Iterator[None]:
    """An idle PC does not go to sleep meanwhile. Its screen may still go dark."""
    before = _call("SetThreadExecutionState", ctypes.c_uint32(_CONTINUOUS | _SYSTEM_REQUIRED))
    try:
        yield
    finally:
        _call("SetThreadExecutionState", ctypes.c_uint32(_CONTINUOUS | before))


def _call(name: str, *arguments: object) -> int:
    """0 where the system refuses or lacks the function, which is no reason not to solve."""
    function = getattr(_kernel32(), name, None)
    return int(function(*arguments)) if function else 0


def _kernel32() -> Any:
    if sys.platform == "win32":
        return ctypes.WinDLL("kernel32")
    return None
