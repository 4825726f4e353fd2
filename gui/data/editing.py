"""Puts edited tables into the document."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject

from gui.shell import Shell
from io_excel.book import Tables
from lotline import formats
from lotline.editing.cells import marked
from lotline.scenarios import Rebuilder, Rebuilt

_MOST_CELLS_AT_ONCE = 60_000
"""Larger data is rebuilt on a worker."""


class DataEditor(QObject):
    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._rebuilder = Rebuilder()
        self._document.changed.connect(lambda: window.notices.clear("carried"))

    def apply(self, label: str, tables: Tables) -> None:
        document = self._document
        scenario = document.scenarios[document.index]
        if document.solving or tables == scenario.tables:
            return
        tables = {name: marked(table, scenario.tables.get(name)) for name, table in tables.items()}

        def done(rebuilt: Rebuilt) -> None:
            if document.current is not scenario:
                return
            after, notes = rebuilt
            document.replace_current(label, after)
            self.post_notes(notes)
            if scenario.evaluation and after.evaluation and not after.draft:
                self._window.say(f"{label}: {formats.effect(scenario.evaluation, after.evaluation)}.")

        problem = scenario.book.problem
        cells = sum(len(table.rows) * len(table.headers) for table in tables.values())
        if cells + len(problem.products) ** 2 <= _MOST_CELLS_AT_ONCE:
            done(self._rebuilder.rebuilt(scenario, tables))
        else:
            document.set_solving(True)
            release = partial(document.set_solving, False)
            self._window.tasks.start(
                "Checking the data…", lambda _: self._rebuilder.rebuilt(scenario, tables), done, on_end=release
            )

    def post_notes(self, notes: Sequence[str]) -> None:
        if notes:
            more = [f"… and {len(notes) - 3} more."] if len(notes) > 3 else []
            self._window.notices.post("carried", "\n".join([*notes[:3], *more]), kind="warning")
