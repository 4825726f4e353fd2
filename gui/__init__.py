"""The window. No planning rule lives here."""

import gc
from pathlib import Path

__all__ = ["run"]


def run(path: str | Path | None = None) -> int:
    """Opens the window, on `path` if given, and returns the exit status once it is closed."""
    # Starting makes many objects and little garbage. The window collects for itself from then on.
    gc.disable()
    from gui.application import run_application

    return run_application(Path(path) if path else None)
