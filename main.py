"""Opens the window, or runs a command.

Every solver process imports this file again as it starts, so all else is imported only when it is needed.
"""

import io
import multiprocessing
import os
import sys
from collections.abc import Sequence
from pathlib import Path

COMMANDS = ("solve", "replan", "check", "promise", "runs", "cover", "template")
NO_DISPLAY = "There is no display to open the window on. To plan without it: lotline solve BOOK --out PLAN"
OLDEST_WINDOWS_BUILD = 17763
OLD_WINDOWS = "Lotline's window needs Windows 10 version 1809, Windows Server 2019 or later. Update Windows."


def main(arguments: Sequence[str] | None = None) -> int:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads; see solver.processes.runtime.one_blas_thread
    _prepare_streams()
    multiprocessing.freeze_support()
    words = list(sys.argv[1:] if arguments is None else arguments)
    if len(words) > 1 or (words and (words[0] in COMMANDS or words[0].startswith("-"))):
        return _run_command(words)
    if not has_display():
        print(NO_DISPLAY, file=sys.stderr)
        return 1
    if _refuse_old_windows():
        return 1
    import gui

    return gui.run(Path(words[0]) if words else None)


def _run_command(words: list[str]) -> int:
    try:
        from lotline.commands import run_command
        from resources import VERSION

        return run_command(words, VERSION)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 1


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def _refuse_old_windows() -> bool:
    """Qt would fail to load with no word of why, and the portable zip has no installer to say it."""
    if sys.platform == "win32" and sys.getwindowsversion().build < OLDEST_WINDOWS_BUILD:
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, OLD_WINDOWS, "Lotline", 0x10)
        return True
    return False


def _prepare_streams() -> None:
    """A windowed executable has no streams, and a pipe on Windows would refuse most of the world's letters."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


if __name__ == "__main__":
    sys.exit(main())
