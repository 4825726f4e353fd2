"""A scenario on new or edited data: the problem is built again, and the plan carried over and re-costed."""

from dataclasses import replace

from io_excel import Book, Finding, InputError, build_book
from io_excel.book import Tables, ranked
from io_excel.saved.work import Scenario
from lotline.editing.carrying import carry_over
from lotline.editing.unread_columns import still_true
from solver import Evaluation, evaluate

Rebuilt = tuple[Scenario, tuple[str, ...]]


def on_new_data(scenario: Scenario, book: Book, evaluation: Evaluation | None = None) -> Scenario:
    """With all else that the scenario has, but for the last solve, which was on other data."""
    return replace(scenario, book=book, evaluation=evaluation, result=None, draft=None)


def carried_scenario(scenario: Scenario, book: Book) -> Rebuilt:
    """The scenario on new data, with notes on what its plan lost. The old bound says nothing about new data."""
    if scenario.evaluation and book.problem == scenario.book.problem:
        return replace(scenario, book=replace(book, problem=scenario.book.problem), draft=None), ()
    if scenario.plan is None:
        return on_new_data(scenario, book), ()
    plan, notes = carry_over(scenario.book.problem, scenario.plan, book.problem)
    return on_new_data(scenario, book, evaluate(book.problem, plan)), notes


class Rebuilder:
    def __init__(self) -> None:
        self._about_the_file: dict[Finding, bool] = {}

    def rebuilt(self, scenario: Scenario, tables: Tables) -> Rebuilt:
        try:
            book = build_book(tables, scenario.book.sources)
        except InputError as error:
            return replace(scenario, draft=InputError(error.faults, tables)), ()
        kept = still_true(self._file_warnings(scenario.book), book.tables)
        self._about_the_file |= dict.fromkeys(book.warnings, False)
        return carried_scenario(scenario, replace(book, warnings=ranked((*kept, *book.warnings))))

    def _file_warnings(self, book: Book) -> list[Finding]:
        """Warnings about how the file was read still hold, though building from the tables cannot raise them."""
        if unknown := [warning for warning in book.warnings if warning not in self._about_the_file]:
            from_tables = build_book(book.tables).warnings
            self._about_the_file |= {warning: warning not in from_tables for warning in unknown}
        return [warning for warning in book.warnings if self._about_the_file[warning]]
