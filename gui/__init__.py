"""The window. No planning rule lives here."""

from pathlib import Path

__all__ = ["run"]


def run(path: str | Path | None = None) -> int:
    """Opens the window, on `path` if given, and returns the exit status once it is closed."""
    from gui.application import run_application

    return run_application(Path(path) if path else None)
