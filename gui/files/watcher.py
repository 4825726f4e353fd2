"""Notices when another program changes the files that the data came from.

It looks for itself, because the system's notifications end for good when a network drive drops or the PC sleeps.
"""

import threading
from collections.abc import Collection, Iterable
from concurrent.futures import Future
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from lotline.sources.exports import exports_beside

_TEXT_FILES = (".csv", ".tsv", ".txt")
_INTERVAL_MS = 500
Stamp = dict[Path, tuple[int, int]]


class SourceWatcher(QObject):
    changed = Signal(Path)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._known: dict[Path, Stamp] = {}
        self._last_seen: dict[Path, Stamp] = {}
        self._with_exports = frozenset[Path]()
        self._look: Future[dict[Path, Stamp]] | None = None
        timer = QTimer(self)
        timer.timeout.connect(self._poll)
        timer.start(_INTERVAL_MS)

    def watch(self, paths: Iterable[Path], with_exports: Iterable[Path] = ()) -> None:
        """For those `with_exports`, a file of the same name but for its date counts too, as do confirmations."""
        self._with_exports = frozenset(with_exports)
        self._known, self._look = _stamps((path.absolute() for path in paths), self._with_exports), None

    def accept(self, path: Path) -> None:
        """The file as it now stands is no news."""
        if path.absolute() in self._known:
            self._known, self._look = self._known | _stamps([path.absolute()], self._with_exports), None

    def _poll(self) -> None:
        if not self._known or (self._look and not self._look.done()):
            return
        seen, before = self._look.result() if self._look else {}, self._last_seen
        self._last_seen, self._look = seen, _look_at(list(self._known), self._with_exports)
        for path, stamp in seen.items():
            # Excel saves in several steps, so a change counts once two looks agree.
            if stamp and stamp == before.get(path) != self._known.get(path, stamp):
                self._known[path] = stamp
                self.changed.emit(path)


def _look_at(paths: list[Path], with_exports: Collection[Path]) -> Future[dict[Path, Stamp]]:
    """On a thread that nothing waits for, since a drive that has dropped may not answer for a minute."""
    look: Future[dict[Path, Stamp]] = Future()
    threading.Thread(target=lambda: look.set_result(_stamps(paths, with_exports)), daemon=True).start()
    return look


def _stamps(paths: Iterable[Path], with_exports: Collection[Path]) -> dict[Path, Stamp]:
    stamps = {path: _stamp(path) for path in paths}
    for path, others in exports_beside([path for path in stamps if path in with_exports]).items():
        for other in others:
            stamps[path] |= _stamp(other)
    return stamps


def _stamp(path: Path) -> Stamp:
    """Empty while it cannot be reached."""
    try:
        files = [one for one in path.iterdir() if one.suffix.lower() in _TEXT_FILES] if path.is_dir() else [path]
        return {one: ((status := one.stat()).st_mtime_ns, status.st_size) for one in files}
    except OSError:
        return {}
