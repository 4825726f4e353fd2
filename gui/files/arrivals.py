"""Says when a source has changed or a newer export of it has arrived."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from gui.data.sources_page import SourcesPage
from gui.files.watcher import SourceWatcher
from gui.frame.shell import Shell
from io_excel.findings import listed
from io_excel.origin import Source
from lotline.sources import Export, find_exports


class Arrivals(QObject):
    arrived = Signal(list)
    """The exports that are newer or new."""
    other_changed = Signal(Path)
    """The saved work's own file, or one that was refused."""

    def __init__(self, window: Shell, page: SourcesPage, choices: Mapping[str, Callable[[], object]]) -> None:
        super().__init__(window)
        self._window, self._document, self._page = window, window.document, page
        self.choices = choices
        """The buttons of the notice."""
        self._sources: tuple[Source, ...] = ()
        self._others: tuple[Path, ...] = ()
        self.exports: list[Export] = []
        """As last seen."""
        self._home: Path | None = None
        self._told = False
        self._watcher = SourceWatcher(self)
        self._watcher.changed.connect(self._on_file_changed)
        window.file_written.connect(self._on_written)
        self._document.opened.connect(self._on_opened)
        self._document.changed.connect(self._on_changed)
        page.looked_at.connect(self._look)

    def watch_too(self, paths: Iterable[Path]) -> None:
        self._others = tuple(paths)
        self._watch()

    def _watch(self) -> None:
        sources, self._home = [each.path for each in self._sources], self._document.path
        self._watcher.watch([*self._others, *filter(None, [self._home]), *sources], with_exports=sources)

    def _on_written(self, path: Path) -> None:
        self._watcher.accept(path)

    def _on_opened(self) -> None:
        self._window.notices.clear("source")
        self.exports = []
        self._sources, self._others = self._document.scenarios[self._document.index].origin.sources, ()
        self._watch()
        self._look(tells=True)

    def _on_changed(self) -> None:
        if (scenario := self._document.current) and (scenario.origin.sources, self._document.path) != (
            self._sources,
            self._home,
        ):
            self._sources = scenario.origin.sources
            self._watch()
            self._look()

    def _on_file_changed(self, path: Path) -> None:
        if path in self._others or all(each.path != path for each in self._sources):
            self.other_changed.emit(path)
        else:
            self._look(tells=True)

    def _look(self, tells: bool = False) -> None:
        scenario, home = self._document.current, self._document.path
        if scenario is None or not scenario.origin.sources:
            return

        def done(exports: list[Export]) -> None:
            if scenario.origin.sources == self._sources:
                self.exports = exports
                self._page.show_exports(exports)
                self._tell([each for each in exports if each.state in ("newer", "new")], tells)

        self._window.tasks.start("", lambda _: find_exports(scenario, home), done)

    def _tell(self, exports: list[Export], tells: bool) -> None:
        if not exports and self._told:
            self._window.notices.clear("source")
        self._told = bool(exports) and (tells or self._told)
        if not (exports and tells):
            return
        names, many = listed([each.name for each in exports], 4), len(exports) > 1
        if all(each.source and each.source.path.name == each.name for each in exports):
            text = f"{names} {'have' if many else 'has'} changed on disk."
        else:
            text = f"There {'are newer exports' if many else 'is a newer export'}: {names}."
        self._window.notices.post("source", text, self.choices)
        self.arrived.emit(exports)
