"""Products, lines and periods that the planner has renamed. Their other edits go by the new names."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from io_excel.book import Table, Tables, Value
from io_excel.columns import BY_PERIOD, MATRICES, RULES
from io_excel.origin import Edit
from io_excel.origin.rows import filled, same

RENAMES = ("renamed", "period renamed")
_NAMING = {"Product": ("Product", "Component", "Starting product"), "Line": ("Line",)}


def renames_between(before: Tables, after: Tables) -> list[Edit]:
    return [*_products(before, after), *_lines(before, after), *_periods(before, after)]


def followed_by(earlier: Sequence[Edit], later: Sequence[Edit]) -> list[Edit]:
    """From the source's names to the latest. One that is back at the source's is no edit."""
    steps = {(edit.column, edit.was): edit for edit in later}
    joined = [replace(edit, now=steps.pop((edit.column, edit.now), edit).now) for edit in earlier]
    return [edit for edit in (*joined, *steps.values()) if edit.was != edit.now]


def backwards(renames: Iterable[Edit]) -> list[Edit]:
    return [replace(edit, was=edit.now, now=edit.was) for edit in renames]


def names_in(tables: Tables, what: Value) -> list[Value]:
    if what == "Period":
        return list(tables["Demand"].headers[1:]) if "Demand" in tables else []
    homes = ("Products",) if what == "Product" else ("Capacity", "Shifts")
    return list(dict.fromkeys(name for home in homes if home in tables for name in tables[home].column(str(what))))


def with_names(tables: Tables, renames: Sequence[Edit]) -> Tables:
    for what in dict.fromkeys(edit.column for edit in renames):
        names = {edit.was: edit.now for edit in renames if edit.column == what}
        rename = _with_periods if what == "Period" else _with_entries
        tables = {name: rename(table, str(what), names) for name, table in tables.items()}
    return tables


def _with_periods(table: Table, what: str, names: Mapping[Value, Value]) -> Table:
    if table.name in BY_PERIOD:
        return replace(table, headers=(table.headers[0], *(names.get(each, each) for each in table.headers[1:])))
    # A date stands for itself, but a period's name only for that period.
    labels: dict[Value, Value] = {old: new for old, new in names.items() if isinstance(old, str | int | float)}
    starts = sorted(new for new in labels.values() if isinstance(new, datetime))
    if table.name == "Orders" and len(starts) > 1:
        # An order is due by the end of its period.
        ends = dict(zip(starts, (*starts[1:], starts[-1] + (starts[-1] - starts[-2])), strict=True))
        labels = {
            old: ends[new] - timedelta(days=1) if isinstance(new, datetime) else new for old, new in labels.items()
        }
    return _with_cells(table, ("Due",), labels)


def _with_entries(table: Table, what: str, names: Mapping[Value, Value]) -> Table:
    if what == "Product" and table.name in MATRICES:
        first = table.headers.index("From") + 1 if "From" in table.headers else 1
        headers = (*table.headers[:first], *(names.get(each, each) for each in table.headers[first:]))
        return _with_cells(replace(table, headers=headers), ("From",), names)
    if what == "Product" and table.name == RULES:
        rows = zip(table.rows, _with_cells(table, ("From", "To"), names).rows, table.column("Attribute"), strict=False)
        return replace(table, rows=tuple(new if attribute == what else old for old, new, attribute in rows))
    return _with_cells(table, _NAMING[what], names)


def _with_cells(table: Table, headers: Sequence[str], names: Mapping[Value, Value]) -> Table:
    columns = [at for at, header in enumerate(table.headers) if header in headers]
    rows = list(table.rows)
    for at in columns if names else ():
        for index, row in enumerate(rows):
            if at < len(row) and row[at] in names:
                rows[index] = (*row[:at], names[row[at]], *row[at + 1 :])
    return table if tuple(rows) == table.rows else replace(table, rows=tuple(rows))


def _swapped(before: Tables, after: Tables, what: str) -> Iterator[tuple[Value, Value]]:
    """Names that have gone and names that have come, paired where they follow the same one of those that stay."""
    old, new = ([name for name in names_in(tables, what) if name] for tables in (before, after))
    staying = set(old) & set(new)

    def gaps(names: Sequence[Value]) -> dict[Value, list[Value]]:
        found: dict[Value, list[Value]] = {}
        last = None
        for name in names:
            last = name if name in staying else last
            found.setdefault(last, []).extend(() if name in staying else (name,))
        return found

    come = gaps(new)
    for last, gone in gaps(old).items():
        yield from ((one, other) for one in gone[:20] for other in come.get(last, ())[:20])


def _alike(before: Tables, after: Tables, what: str, old: Value, new: Value) -> bool:
    """A name that was typed over keeps its rows. One that was deleted for another does not."""
    agreeing = stated = 0
    for name in ("Products", "Demand", "Rates", "Capacity", "Shifts", "Lines", *MATRICES):
        key = "From" if name in MATRICES and what == "Product" else what
        first, second = (_rows_naming(tables.get(name), key, each) for tables, each in ((before, old), (after, new)))
        for index, record in enumerate(first):
            other = second[index] if index < len(second) else {}
            cells = [header for header in record if header != key]
            agreeing += sum(same(record[header], other.get(header)) for header in cells)
            stated += len(cells)
    return 2 * agreeing > stated


def _rows_naming(table: Table | None, key: str, name: Value) -> list[dict[Value, Value]]:
    named = zip(table.rows, table.column(key), strict=False) if table else ()
    return [filled(table.headers, row) for row, each in named if table and each == name]


def _renamed(before: Tables, after: Tables, what: str, sheet: str) -> Iterator[Edit]:
    used: set[Value] = set()
    for old, new in _swapped(before, after, what):
        if used.isdisjoint((old, new)) and _alike(before, after, what, old, new):
            used |= {old, new}
            yield Edit("renamed", sheet, column=what, was=old, now=new)


def _products(before: Tables, after: Tables) -> Iterable[Edit]:
    return () if before.get("Products") is after.get("Products") else _renamed(before, after, "Product", "Products")


def _lines(before: Tables, after: Tables) -> Iterable[Edit]:
    return _renamed(before, after, "Line", "Capacity" if "Capacity" in after else "Shifts")


def _periods(before: Tables, after: Tables) -> list[Edit]:
    """Headers were typed over if the figures stay in their places, and not under their names."""
    old, new = (names_in(tables, "Period") for tables in (before, after))
    if old == new or not old:
        return []
    pairs = [(one, other) for one, other in zip(old, new, strict=False) if one != other]

    def agreeing(columns: Iterable[tuple[Value, Value]]) -> int:
        tables = [(before[name], after[name]) for name in BY_PERIOD if name in before and name in after]
        return sum(
            same(one, other)
            for left, right in columns
            for first, second in tables
            for one, other in zip(_under(first, left), _under(second, right), strict=False)
        )

    by_name = [(one, one) for one, _ in pairs if one in new]
    if len(by_name) and (len(old) != len(new) or agreeing(by_name) >= agreeing(pairs)):
        return []
    return [Edit("period renamed", "Demand", column="Period", was=one, now=other) for one, other in pairs]


def _under(table: Table, period: Value) -> list[Value]:
    at = table.headers.index(period, 1) if period in table.headers[1:] else len(table.headers)
    return [row[at] if at < len(row) else None for row in table.rows]
