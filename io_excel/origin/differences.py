"""The edits that turn a source's table into the planner's."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from io_excel.book import Table, Value
from io_excel.columns import FIELDS
from io_excel.origin import Edit
from io_excel.origin.rows import (
    KEYS,
    LIKENESSES,
    NUMBERS,
    Record,
    cells_of,
    filled,
    near,
    rows_of,
    same,
    subject_of,
    values_in,
    whole,
)

SPARSE = ("Settings", "Lines", "Demand", "External cost")
"""In these, a row of blanks says the same as no row."""
ANY_TWIN: tuple[str, ...] = ()
"""Among an added row's `found_by`: the source had no row with all of its values."""


def differences(name: str, source: Table | None, own: Table | None) -> list[Edit]:
    if source is own:
        return []
    gone, new = _unmatched(source, own)
    if name not in KEYS:
        return list(_list_edits(name, source, gone, new))
    edits = list(_keyed_edits(name, gone, new))
    if own and own.rows or name == "Demand":
        before, after = (table.headers if table else () for table in (source, own))
        fixed = (*FIELDS[name], *KEYS[name])
        edits += [Edit("column added", name, column=each) for each in after if each not in (*before, *fixed) and source]
        edits += [Edit("column removed", name, column=each) for each in before if each not in (*after, *fixed) and own]
    return edits


def _unmatched(source: Table | None, own: Table | None) -> tuple[list[Record], list[Record]]:
    """The rows that only the source has, and those that only the planner has."""
    left, right = (table.rows if table else () for table in (source, own))
    if source and own and source.headers == own.headers[: len(source.headers)]:
        # Nearly all the rows of a long list are the same, and tuples are far quicker than records.
        first, second = Counter(left), Counter(right)
        left, right = tuple((first - second).elements()), tuple((second - first).elements())
    gone = [record for row in left if source and (record := filled(source.headers, row))]
    new = [record for row in right if own and (record := filled(own.headers, row))]
    both = Counter(map(whole, gone)) & Counter(map(whole, new))
    return _without(gone, both.copy()), _without(new, both)


def _without(records: list[Record], counts: Counter[frozenset[tuple[Value, Value]]]) -> list[Record]:
    kept = []
    for record in records:
        counts[cells := whole(record)] -= 1
        kept += [record] if counts[cells] < 0 else []
    return kept


def _changed(before: Record, after: Record) -> list[Value]:
    return [each for each in {**before, **after} if not same(before.get(each), after.get(each))]


def _keyed_edits(name: str, gone: list[Record], new: list[Record]) -> Iterator[Edit]:
    keys = KEYS[name]
    first, second = ({values_in(record, keys): record for record in records} for records in (gone, new))
    for named, record in {**first, **second}.items():
        before, after, key = first.get(named, {}), second.get(named, {}), cells_of(record, keys)
        if not after and name != "Settings":
            if name not in SPARSE or len(before) > len(key):
                yield Edit("row removed", name, cells_of(before))
            continue
        if not before and name not in SPARSE:
            yield Edit("row added", name, key)
        for column in (each for each in _changed(before, after) if each not in keys):
            yield Edit("cell", name, key, column, before.get(column), after.get(column))


def _likenesses(name: str, record: Record) -> list[tuple[str, ...]]:
    """With no number, the product alone does not make it the same order."""
    return [each for each in LIKENESSES[name] if len(each) > 2 or each[0] not in NUMBERS or each[0] in record]


def _list_edits(name: str, source: Table | None, gone: list[Record], new: list[Record]) -> Iterator[Edit]:
    others = rows_of(source, near(name, source, [*gone, *new])) if gone or new else []
    counted = cache(lambda columns: Counter(values_in(other.cells, columns) for other in others))

    def count(record: Record, columns: tuple[Value, ...]) -> int:
        return counted(columns)[values_in(record, columns)]

    partners = _paired(name, gone, new)
    twins: Counter[frozenset[tuple[Value, Value]]] = Counter()
    for index, record in enumerate(gone):
        found_by = tuple(each for each in _likenesses(name, record) if count(record, each) == 1)
        key, twin = cells_of(record), twins[whole(record)]
        twins[whole(record)] += 1
        if index not in partners:
            yield Edit("row removed", name, key, found_by=found_by, twin=twin)
            continue
        after = new[partners[index]]
        for column in _changed(record, after):
            yield Edit("cell", name, key, column, record.get(column), after.get(column), found_by, twin)
    taken = set(partners.values())
    for record in (record for index, record in enumerate(new) if index not in taken):
        found_by = tuple(each for each in _likenesses(name, record) if not count(record, each))
        found_by += () if count(record, (subject_of(name), *record)) else (ANY_TWIN,)
        yield Edit("row added", name, cells_of(record), found_by=found_by, twin=twins[whole(record)])
        twins[whole(record)] += 1


def _paired(name: str, gone: list[Record], new: list[Record]) -> dict[int, int]:
    """Which of the planner's rows are the source's, changed."""
    partners: dict[int, int] = {}
    for columns in LIKENESSES[name]:
        waiting: dict[tuple[Value, ...], list[int]] = defaultdict(list)
        for index in sorted(set(range(len(new))) - set(partners.values()), reverse=True):
            waiting[values_in(new[index], columns)].append(index)
        for index, record in enumerate(gone):
            alike = waiting.get(values_in(record, columns))
            if alike and index not in partners and columns in _likenesses(name, record):
                partners[index] = alike.pop()
    return partners
