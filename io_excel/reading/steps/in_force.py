"""Proposes to keep only the rows that are in force: active, valid over the horizon, and of the version in use."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.dates import Span
from io_excel.reading.grid import Raw
from io_excel.reading.names import loosely
from io_excel.reading.roles import (
    CAPACITY,
    COMPONENTS,
    DOWN,
    DOWNTIME,
    HOLIDAYS,
    LINES,
    MATRIX,
    PLAN,
    PRODUCTS,
    RATES,
    SHIFTS,
)
from io_excel.reading.steps.cells import flag
from io_excel.reading.steps.products import leave_out
from io_excel.reading.steps.status_phrases import says_only
from io_excel.reading.steps.statuses import counted, is_in_use
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.values import is_dash
from io_excel.reading.words import is_one_of, mentions
from io_excel.vocabulary import terms

Dates = dict[Raw, datetime]
_DAY = timedelta(days=1)
_FAR_OFF = re.compile(r"(?<!\d)(9999|2999|4712|000[01]|1753|1899|1900)")
_WHEN = {"first": "As on the plan's first day", "last": "As on its last day", "all": "Every row counts"}
_VERSIONS = {"highest": "The highest", "lowest": "The lowest", "all": "All rows count together"}


def inactive_rows(table: Worktable) -> Iterator[Step]:
    """Orders and stock have statuses of their own, and a product counts for as long as something asks for it.

    In a list by period, a mark may be about that period alone.
    """
    told = not (table.role.is_flow or table.role is PRODUCTS or "Period" in table.columns)
    if (column := table.claim("Active", lambda at: told and table.holds_flags(at))) is not None:
        texts = table.texts(column)
        gone = [text for text in texts if flag(text) is False or _is_withdrawn(table, text)]
        if None in table.distinct(column) and all(map(flag, texts)):
            usual, options = "no" if table.role is COMPONENTS else "yes", {"yes": "They count", "no": "Leave them out"}
            said = f"is blank on some rows. {'They count' if usual == 'yes' else 'They are left out'}."
            gone += [""] * (
                table.assume("unticked", column, "Do the rows with no tick count?", options, usual, said) == "no"
            )
        yield from _dropping(table, column, gone)
    for column in table.headed(terms.INACTIVE_FLAGS) if told else ():
        if table.holds_flags(column) and not mentions(table.labels[column], terms.NOT):
            yield from _dropping(table, column, list(filter(flag, table.texts(column))))
    for column in table.headed(terms.STATUS) if told else ():
        texts = table.texts(column)
        gone = [text for text in texts if _is_withdrawn(table, text)]
        unsure = [text for text in texts if text not in gone and not is_in_use(text)]
        if gone or not unsure:
            # Release 2 asked about these, and the answers hold.
            asked = [*unsure, *(gone if table.role in (LINES, RATES, CAPACITY) else ())]
            gone = [text for text in (*gone, *unsure) if text not in asked or not counted(table, column, text)]
            yield from _dropping(table, column, gone)


def _is_withdrawn(table: Worktable, text: str) -> bool:
    """Beside a stop or a holiday, Closed and Blocked are said of the line."""
    if table.role in (DOWNTIME, HOLIDAYS):
        return says_only(text, terms.INACTIVE_FLAGS)
    return says_only(text, f"{terms.DISCONTINUED}, {terms.WITHDRAWN}, {terms.SUPERSEDED}")


def _dropping(table: Worktable, column: int, texts: list[str]) -> Iterator[Step]:
    table.account_for(column)
    if texts:
        yield Step("drop", table.labels[column], "out of force", values=tuple(dict.fromkeys(texts)))


def valid_rows(table: Worktable) -> Iterator[Step]:
    def fits(at: int) -> bool:
        vague = table.is_vague(name, at) and table.role not in (COMPONENTS, RATES, SHIFTS)
        return not vague and _holds_limits(table, at) and table.among.horizon() is not None

    found = {}
    for name in ("Valid from", "Valid to"):
        found[name] = table.claim(name, fits)
    since, until = found.values()
    if (since is None and until is None) or table.role is SHIFTS:
        return
    if (horizon := table.among.horizon()) is None:
        table.context.findings.ask(f"{table.block.range} has dates of validity, which need dates as period headers.")
        return
    starts = {} if since is None else table.dates(since)
    ends = {} if until is None else {cell: min(day, horizon[1]) + _DAY for cell, day in table.dates(until).items()}
    if (span := _counting(table, since, until, starts, ends, horizon)) is None:
        return
    if until is not None:
        yield from _dropping(table, until, [as_text(cell) for cell, day in ends.items() if day <= span[0]])
    if since is not None:
        yield from _dropping(table, since, [as_text(cell) for cell, day in starts.items() if day >= span[1]])
        names = table.role.identity or (("Product", "Component") if until is None and table.role is COMPONENTS else ())
        keys = [*table.named(*names), *(table.position() if names else ())]
        if not table.is_stock and table.repeats(keys) and table.varies(since, keys):
            yield Step("best", table.labels[since], "highest", values=table.labelled(keys))


def _holds_limits(table: Worktable, column: int) -> bool:
    others = table.distinct(column).keys() - table.dates(column).keys()
    return all(cell is None or is_never(cell) for cell in others)


def is_never(cell: Raw) -> bool:
    """ERPs write a date far off for no limit, which a workbook holds as a bare number of days."""
    if isinstance(cell, timedelta) or (isinstance(cell, int | float) and (cell == 0 or 100_000 < cell < 3_000_000)):
        return True
    return is_dash(cell) or is_one_of(cell, terms.NO_LIMIT) or bool(_FAR_OFF.search(as_text(cell)))


def _counting(
    table: Worktable, since: int | None, until: int | None, starts: Dates, ends: Dates, horizon: Span
) -> Span | None:
    """The time for which a row must be valid. None where every row counts."""
    first, last = horizon
    late = [(since, cell) for cell, day in starts.items() if first < day]
    early = [(until, cell) for cell, day in ends.items() if day < last]
    within = [each for each in late if starts[each[1]] < last] + [each for each in early if ends[each[1]] > first]
    column, cell = (*within, *late, *early, (None, None))[0]
    question, when = f"Which rows of {table.block.grid.label} count?", "first"
    if column is None:
        return horizon
    if table.role.is_flow or table.is_stock or (table.role is PRODUCTS and not table.repeats(table.named("Product"))):
        said = f"holds {shown(cell)}, so not every row is valid throughout the plan. All are counted."
        when = table.assume("valid", column, question, _WHEN, "all", said)
    elif within:
        cause = (
            f"holds {shown(cell)}, so {table.role} would change within the plan, which Lotline cannot follow. "
            "Keep the rows that are to count, or choose in the import assistant."
        )
        when = table.ask("valid", column, question, _WHEN, cause) or when
    second = timedelta(seconds=1)
    return {"first": (first, first + second), "last": (last - second, last)}.get(when)


def one_version(table: Worktable) -> Iterator[Step]:
    """Rates for different lines are alternatives, whatever their versions, unless they are steps of a routing."""
    version = table.find("Version", lambda at: not table.holds_flags(at) or table.holds_numbers(at))
    default = table.find("Default", table.holds_flags)
    by_line = table.role is RATES and not any(table.varies(at, table.named("Product")) for at in table.named("Step"))
    keys = table.named("Product", *(["Line"] if by_line else []))
    several = version is not None and table.varies(version, keys)
    if default is not None and (several or by_line or not table.is_vague("Default", default)):
        table.claim("Default")
        if table.varies(default, keys):
            yield Step("best", table.labels[default], "marked", values=table.labelled(keys))
    if version is None:
        return
    table.claim("Version")
    if not table.varies(version, keys):
        return
    question = f"Which version counts where {table.block.grid.label} has several for a product?"
    if mentions(table.labels[version], terms.TRUE_VERSION) or table.repeats(
        table.named("Product", "Component", "Line")
    ):
        cause = "gives a product several versions. Keep the one in use, or choose in the import assistant."
        choice = table.ask("version", version, question, _VERSIONS, cause) or "highest"
    else:
        said = "differs within one product, and all those rows are counted together."
        choice = table.assume("version", version, question, _VERSIONS, "all", said)
    if choice != "all":
        yield Step("best", table.labels[version], choice, values=table.labelled(keys))


def lines_in(among: TableSet) -> list[set[str]]:
    """Spelt loosely, for each table that says which lines there are."""
    tables = [table for table in among.of(LINES, CAPACITY, SHIFTS) if "Line" in table.columns]
    return [set(map(loosely, table.texts(table.columns["Line"]))) for table in tables]


def leave_out_lines(among: TableSet, before: list[set[str]]) -> None:
    """A line that one of those tables has lost is not in use, whichever others name it."""
    gone = set().union(*(old - new for old, new in zip(before, lines_in(among), strict=True)))
    tables = [
        table
        for table in among.tables
        if gone and table.role not in PLAN and not (table.role.is_past or table.layout.missing)
    ]
    leave_out(tables, "Line", gone.__contains__, "unused")
    for table in (table for table in tables if table.role.table in (RATES, CAPACITY) and table.shape in (MATRIX, DOWN)):
        table.account_for(*table.values)
        table.change(values=[at for at in table.values if loosely(table.block.names[at]) not in gone])
