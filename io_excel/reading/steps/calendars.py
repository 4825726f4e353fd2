"""The further columns of shifts and holidays: breaks, optional time, half days and single lines."""

import re
from functools import partial

from io_excel.reading.blocks import as_text
from io_excel.reading.dates import time_of_day
from io_excel.reading.names import listed_in, loosely
from io_excel.reading.roles import HOLIDAYS, LINES, OVERTIME, SHIFTS
from io_excel.reading.steps.in_force import lines_in
from io_excel.reading.steps.table import Worktable
from io_excel.reading.values import is_dash
from io_excel.reading.words import find, is_one_of, mentions, phrases, tokens, units_in
from io_excel.vocabulary import terms
from io_excel.weekdays import weekdays

TIME_RANGES = re.compile(r"(\d\d?[:.]\d\d) ?[-–] ?(\d\d?[:.]\d\d)")


def holiday_columns(table: Worktable) -> None:
    if table.role is not HOLIDAYS:
        return
    lines = set().union(*lines_in(table.among))
    _name_lines_of_lists(table)
    parts = {at: {loosely(part) for text in table.texts(at) for part in listed_in(text)} for at in table.spare}
    named = (at for at in parts if lines & parts[at] and (table.holds_text(at) or at == table.find("Line")))
    table.set_step_column("Line", table.layout.step_columns.get("Line", next(named, None)))
    if table.claim("Half day") is None:
        table.set_step_column(
            "Half day", next((at for at in table.spare if set(table.texts(at)) == {"0.5", "1"}), None)
        )
    if table.claim("Closes at", lambda at: all(map(time_of_day, table.block.sample(at)))) is not None:
        table.claim("Opens at", lambda at: all(map(time_of_day, table.block.sample(at))))
    table.account_for(*(at for at in table.spare if any(map(half_in, table.texts(at)))))


def _name_lines_of_lists(table: Worktable) -> None:
    """Each holiday may belong to a named list, and each line name the list that it keeps."""
    for lines, column in ((lines, at) for lines in table.among.of(LINES) for at in table.spare):
        for at in (
            at for at in lines.spare if table.holds_text(column) and set(lines.texts(at)) == set(table.texts(column))
        ):
            kept = list(zip(lines.block.cells(at), lines.block.cells(lines.columns["Line"]), strict=True))
            cells = table.block.cells(column)
            names = (", ".join(as_text(line) for own, line in kept if own == cell) if cell else None for cell in cells)
            table.block = table.block.with_cells(column, names)
            lines.account_for(at)


def calendar_columns(table: Worktable) -> None:
    if table.role not in (SHIFTS, OVERTIME):
        return
    if table.find("Break start") is not None and table.find("Break end") is not None:
        table.claim("Break start")
        table.claim("Break end")
    table.claim("Break", partial(_holds_breaks, table))
    texts = [*table.named("Shift", "Type"), *filter(table.holds_text, table.spare)]
    kinds = [at for at in texts if at in table.named("Shift") or not mentions(table.labels[at], terms.PROSE)]
    pauses = (at for at in kinds if any(is_one_of(text, terms.BREAK) for text in table.texts(at)))
    table.set_step_column("Break rows", next(pauses, None))
    if "Optional" not in table.columns and table.claim("Mandatory", table.holds_flags) is None:
        table.set_step_column("Remark", next((at for at in texts if any(map(says_optional, table.texts(at)))), None))
    table.claim("Cost per hour", table.holds_numbers)
    table.set_step_column("Name", table.columns.get("Shift"))
    for name in () if table.named("Optional", "Remark", "Mandatory") else ("Cost", "Shift"):
        table.set_column(name, None)


def _holds_breaks(table: Worktable, column: int) -> bool:
    """Lengths or ranges. A Lunch of 12:00 is when it begins, and 2 Breaks may be how many there are."""
    figures, header = table.figures_in(column), table.block.names[column]
    rest = [cell for cell in table.distinct(column) if cell is not None and cell not in figures and not is_dash(cell)]
    counted = not units_in(header).time and any(n in (1, 2, 3, 4) for n in figures.values())
    return (
        not counted
        and max(figures.values(), default=0) <= 3 * 3600
        and all(TIME_RANGES.search(as_text(c)) for c in rest)
    )


def _clauses(text: str) -> list[str]:
    return re.split(r"[,;:()–]| - ", text)


def half_in(text: str) -> str | None:
    """Which half of a day a remark names, as in `Fair (half day)`."""
    halves = (("first", terms.MORNING), ("second", terms.HALF_DAY))
    return next((half for half, words in halves if any(is_one_of(each, words) for each in _clauses(text))), None)


def says_optional(text: str) -> bool:
    """Of the shift itself, as `Overtime if needed` does, and `Agency staff if needed` does not."""
    for words in map(tokens, _clauses(text)):
        if found := find(words, phrases(terms.IF_NEEDED)):
            rest = (*words[: found[0]], *words[found[1] :])
            return all(is_one_of(word, terms.OF_A_SHIFT) or weekdays(word) for word in rest)
    return False
