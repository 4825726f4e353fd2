"""One cleaning rule for all lines, as a plant words it: every so many running hours, for so many minutes."""

from typing import NamedTuple

from io_excel.book import Book, Tables
from io_excel.columns import SECONDS
from lotline.editing.cells import records, with_values

_COLUMNS = ("Clean every", "Cleaning time", "Cleaning cost")


class CleaningRule(NamedTuple):
    hours: float = 0.0
    """0 is no cleaning."""
    minutes: float = 0.0
    cost: float = 0.0
    """0 prices it by its time."""


def shared_cleaning(book: Book) -> CleaningRule | None:
    """None where the lines have different rules, or time has no unit."""
    if book.problem.time_unit not in SECONDS:
        return None
    rows = {row["Line"]: row for row in records(book.tables.get("Lines"))}
    stated = {tuple(rows.get(line.name, {}).get(name) for name in _COLUMNS) for line in book.problem.lines}
    if len(stated) > 1:
        return None
    cells = zip(stated.pop(), _scales(book), strict=True)
    return CleaningRule(*(round(cell * scale, 6) if isinstance(cell, int | float) else 0.0 for cell, scale in cells))


def with_cleaning(tables: Tables, book: Book, rule: CleaningRule | None) -> Tables:
    if rule is None or (rule := rule if rule.hours else CleaningRule()) == shared_cleaning(book):
        return tables
    names = [line.name for line in book.problem.lines]
    for column, amount, scale in zip(_COLUMNS, rule, _scales(book), strict=True):
        tables = with_values(tables, "Lines", "Line", column, dict.fromkeys(names, amount / scale or None))
    return tables


def _scales(book: Book) -> tuple[float, float, float]:
    """From the table's units to the rule's."""
    seconds = SECONDS[book.problem.time_unit]
    return seconds / SECONDS["hours"], seconds / SECONDS["minutes"], 1.0
