"""Notices when another program changes the files that the data came from."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

_TEXT_FILES = (".csv", ".tsv", ".txt")
Stamp = dict[Path, tuple[int, int]]


class SourceWatcher(QObject):
    changed = Signal(Path)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._stamps: dict[Path, Stamp] = {}
        self._system = QFileSystemWatcher(self)
        # Excel saves in several steps, so wait until they are over.
        self._settle = QTimer(self, singleShot=True, interval=500)
        self._settle.timeout.connect(self._compare)
        self._system.fileChanged.connect(self._on_activity)
        self._system.directoryChanged.connect(self._on_activity)

    def watch(self, paths: Iterable[Path]) -> None:
        self._stamps = {path.absolute(): _stamp(path.absolute()) for path in paths}
        if watched := self._system.files() + self._system.directories():
            self._system.removePaths(watched)
        self._renew()

    def accept(self, path: Path) -> None:
        """The file as it now stands is no news."""
        if path.absolute() in self._stamps:
            self._stamps[path.absolute()] = _stamp(path.absolute())

    def _renew(self) -> None:
        # A file that is replaced loses its watch, so its folder is watched too.
        wanted = {str(one) for stamp in self._stamps.values() for one in (*stamp, *(f.parent for f in stamp))}
        if missing := wanted - {*self._system.files(), *self._system.directories()}:
            self._system.addPaths(sorted(missing))

    def _on_activity(self) -> None:
        if not self._settle.isActive():
            self._settle.start()

    def _compare(self) -> None:
        for path, before in self._stamps.items():
            if (now := _stamp(path)) and now != before:
                self._stamps[path] = now
                self.changed.emit(path)
        self._renew()


def _stamp(path: Path) -> Stamp:
    try:
        files = [one for one in path.iterdir() if one.suffix.lower() in _TEXT_FILES] if path.is_dir() else [path]
        return {one: (one.stat().st_mtime_ns, one.stat().st_size) for one in files}
    except OSError:
        return {}
