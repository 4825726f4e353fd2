"""What the window remembers between sessions."""

import math
import re
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

from io_excel.stored_files import SourceBusyError, read_shared, set_aside
from solver.processes.folders import data_folder

FORMAT_VERSION = 1
_RECENT = 8


def _is_damaged(path: Path) -> bool:
    """Qt takes almost anything for settings, such as the zeros that a power cut leaves."""
    try:
        lines = [line for line in map(str.strip, read_shared(path).decode("utf-8-sig").split("\n")) if line]
    except (OSError, SourceBusyError):
        return False
    except UnicodeDecodeError:
        return True
    return any("\0" in line or not re.fullmatch(r"\[.*\]|;.*|[^=]+=.*", line) for line in lines)


class Settings(QSettings):
    def __init__(self) -> None:
        path = data_folder() / "window.ini"
        note = set_aside(path, "the window's settings") if _is_damaged(path) else ""
        super().__init__(str(path), QSettings.Format.IniFormat)
        self.damage_note = note
        if not self.contains("format"):
            self.setValue("format", FORMAT_VERSION)

    def number(self, key: str, default: float) -> float:
        try:
            number = float(str(self.value(key, default)))
        except ValueError:
            return default
        return number if math.isfinite(number) else default

    def recent(self) -> list[Path]:
        names = (self.value(f"recent/{place}") for place in range(_RECENT))
        return [Path(name) for name in names if name and isinstance(name, str)]

    def add_recent(self, path: Path) -> None:
        for place, one in enumerate([path, *(other for other in self.recent() if other != path)][:_RECENT]):
            self.setValue(f"recent/{place}", str(one))

    @property
    def folder(self) -> Path:
        """Where a file dialog starts."""
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        places = [*(path.parent for path in self.recent()[:1]), Path(documents)]
        return next((place for place in places if place.is_dir()), Path.home())
