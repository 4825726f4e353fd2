"""What the window remembers between sessions."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

from solver.folders import data_folder

FORMAT_VERSION = 1
_RECENT = 8


class Settings(QSettings):
    def __init__(self) -> None:
        super().__init__(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)
        if not self.contains("format"):
            self.setValue("format", FORMAT_VERSION)

    def number(self, key: str, default: float) -> float:
        try:
            return float(str(self.value(key, default)))
        except ValueError:
            return default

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
