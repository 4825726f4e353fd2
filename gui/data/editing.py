"""Puts edited tables into the document: the problem is built again, and the plan carried over and re-costed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from gui import formats
from gui.document import Scenario
from io_excel import Book, Finding, InputError, Table, build_book
from io_excel.book import Tables
from lotline.editing.carrying import carry_over
from solver import evaluate

if TYPE_CHECKING:
    from gui.window import MainWindow

Rebuilt = tuple[Scenario, tuple[str, ...]]
_EDITED = " It has been edited since."
_MOST_CELLS_AT_ONCE = 60_000
"""Larger data is rebuilt on a worker."""


def carried_scenario(scenario: Scenario, book: Book) -> Rebuilt:
    """The scenario on new data, with notes on what its plan lost. The old bound says nothing about new data."""
    if scenario.evaluation and book.problem == scenario.book.problem:
        return replace(scenario, book=replace(book, problem=scenario.book.problem), draft=None), ()
    if scenario.plan is None:
        return Scenario(scenario.name, book), ()
    plan, notes = carry_over(scenario.book.problem, scenario.plan, book.problem)
    return Scenario(scenario.name, book, evaluate(book.problem, plan)), notes


def _marked(table: Table, before: Table | None) -> Table:
    """The account of how a table was read has its totals, which an edit outdates."""
    if table == before or not table.how_read or table.how_read.endswith(_EDITED):
        return table
    return replace(table, how_read=table.how_read + _EDITED)


class DataEditor(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._about_the_file: dict[Finding, bool] = {}
        self._document.changed.connect(lambda: window.notices.clear("carried"))

    def apply(self, label: str, tables: Tables) -> None:
        document = self._document
        scenario = document.scenarios[document.index]
        if document.solving or tables == scenario.tables:
            return
        tables = {name: _marked(table, scenario.tables.get(name)) for name, table in tables.items()}

        def done(rebuilt: Rebuilt) -> None:
            if document.solving:
                document.set_solving(False)
            if document.current is not scenario:
                return
            after, notes = rebuilt
            document.replace_current(label, after)
            self.post_notes(notes)
            if scenario.evaluation and after.evaluation and not after.draft:
                self._window.say(f"{label}: {formats.effect(scenario.evaluation, after.evaluation)}.")

        def failed(error: Exception) -> None:
            document.set_solving(False)
            raise error

        problem = scenario.book.problem
        cells = sum(len(table.rows) * len(table.headers) for table in tables.values())
        if cells + len(problem.products) ** 2 <= _MOST_CELLS_AT_ONCE:
            done(self._rebuilt(scenario, tables))
        else:
            document.set_solving(True)
            self._window.tasks.start("Checking the data…", lambda _: self._rebuilt(scenario, tables), done, failed)

    def post_notes(self, notes: Sequence[str]) -> None:
        if notes:
            more = [f"… and {len(notes) - 3} more."] if len(notes) > 3 else []
            self._window.notices.post("carried", "\n".join([*notes[:3], *more]), kind="warning")

    def _rebuilt(self, scenario: Scenario, tables: Tables) -> Rebuilt:
        try:
            book = build_book(tables, scenario.book.sources)
        except InputError as error:
            return replace(scenario, draft=InputError(error.faults, tables)), ()
        kept = self._file_warnings(scenario.book)
        self._about_the_file |= dict.fromkeys(book.warnings, False)
        return carried_scenario(scenario, replace(book, warnings=(*kept, *book.warnings)))

    def _file_warnings(self, book: Book) -> list[Finding]:
        """Warnings about how the file was read still hold, though building from the tables cannot raise them."""
        if unknown := [warning for warning in book.warnings if warning not in self._about_the_file]:
            from_tables = build_book(book.tables).warnings
            self._about_the_file |= {warning: warning not in from_tables for warning in unknown}
        return [warning for warning in book.warnings if self._about_the_file[warning]]
