"""Puts edited tables into the document."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QTimer

from gui.frame.shell import Shell
from io_excel.book import Tables
from io_excel.saved.work import Scenario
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
        self._waiting: list[Callable[[], None]] | None = None
        """None unless an edit is on a worker."""
        self._document.changed.connect(lambda: window.notices.clear("carried"))

    def apply(self, label: str, tables: Tables, successor: Scenario | None = None) -> None:
        """A `successor` takes the current scenario's place in the same step."""
        document = self._document
        current = document.scenarios[document.index]
        scenario = successor or current
        if document.solving or (tables == scenario.tables and not successor):
            return
        tables = {name: marked(table, scenario.tables.get(name)) for name, table in tables.items()}

        def done(rebuilt: Rebuilt) -> None:
            if document.current is not current:
                return
            after, notes = rebuilt
            document.replace_current(label, after)
            self.post_notes(notes)
            if scenario.evaluation and after.evaluation is scenario.evaluation and not after.draft:
                self._window.say(f"{label}: the plan stays as it is.")
            elif scenario.evaluation and after.evaluation and not after.draft:
                self._window.say(f"{label}: {formats.effect(scenario.evaluation, after.evaluation)}.")

        problem = scenario.book.problem
        cells = sum(len(table.rows) * len(table.headers) for table in tables.values())
        if cells + len(problem.products) ** 2 <= _MOST_CELLS_AT_ONCE:
            done(self._rebuilder.rebuilt(scenario, tables))
        else:
            document.set_solving(True)
            self._waiting = []
            self._window.tasks.start(
                "Checking the data…", lambda _: self._rebuilder.rebuilt(scenario, tables), done, on_end=self._release
            )

    def when_applied(self, then: Callable[[], None]) -> None:
        """An edit of large data reaches the document only after a while."""
        if self._waiting is None:
            then()
        else:
            self._waiting.append(then)

    def _release(self) -> None:
        waiting, self._waiting = self._waiting or [], None
        self._document.set_solving(False)
        for then in waiting:
            QTimer.singleShot(0, self, then)

    def post_notes(self, notes: Sequence[str]) -> None:
        if notes:
            more = [f"… and {len(notes) - 3} more."] if len(notes) > 3 else []
            self._window.notices.post("carried", "\n".join([*notes[:3], *more]), kind="warning")
