"""Lays the planner's edits over a source's table, and takes them off the planner's table again."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from io_excel.book import Table, Value
from io_excel.columns import FIELDS, SHEETS
from io_excel.origin import Conflict, Edit
from io_excel.origin.differences import ANY_TWIN, SPARSE
from io_excel.origin.rows import KEYS, LIKENESSES, NUMBERS, Record, Row, Rows, near, same, subject_of, whole

CHANGED_ROW = "Changed"


@dataclass
class Laid:
    table: Table
    conflicts: list[Conflict] = field(default_factory=list)
    homeless: list[Edit] = field(default_factory=list)
    """Those whose row or column the source no longer has."""


class _Finder:
    """Gives each row to one edit only."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._taken: set[Row] = set()

    def find(self, record: Record, found_by: Iterable[tuple[str, ...]], exactly: bool = True) -> Row | None:
        rows = self._rows
        if rows.name in KEYS:
            return next(iter(rows.alike(record, KEYS[rows.name])), None)
        cells = whole(record)
        near = rows.alike(record, LIKENESSES[rows.name][0]) if exactly else ()
        found = next((row for row in near if row not in self._taken and whole(row.cells) == cells), None)
        for columns in () if found else found_by:
            alike = [
                row for row in rows.alike(record, columns or (subject_of(rows.name), *record)) if row not in self._taken
            ]
            if found := max(alike, key=lambda row: len(whole(row.cells) & cells), default=None):
                break
        self._taken |= {found} if found else set()
        return found


def _by_row(edits: Iterable[Edit]) -> Iterator[list[Edit]]:
    groups: dict[object, list[Edit]] = {}
    for edit in (edit for edit in edits if edit.kind == "cell"):
        groups.setdefault((edit.key, edit.twin), []).append(edit)
    return iter(groups.values())


def _of_kind(edits: Iterable[Edit], kind: str) -> list[Edit]:
    return [edit for edit in edits if edit.kind == kind]


def _as_edited(group: Sequence[Edit]) -> Record:
    record = dict(group[0].key) | {edit.column: edit.now for edit in group}
    return {header: value for header, value in record.items() if value is not None}


def _rows_for(name: str, table: Table | None, edits: Sequence[Edit]) -> Rows:
    return Rows(name, table, near(name, table, [dict(edit.key) for edit in edits]))


def rows_of_edits(name: str, own: Table | None, edits: Sequence[Edit]) -> dict[Edit, int]:
    """Where the planner's table has the cells and the added rows."""
    rows = _rows_for(name, own, edits)
    finder, found = _Finder(rows), dict[Edit, int]()
    for group in (*([edit] for edit in _of_kind(edits, "row added")), *_by_row(edits)):
        record = _as_edited(group) if group[0].kind == "cell" else dict(group[0].key)
        if row := finder.find(record, group[0].found_by):
            found |= dict.fromkeys(group, row.position)
    return found


def taken_off(name: str, own: Table | None, edits: Sequence[Edit]) -> Table | None:
    """The table as the source gave it. An edit that no longer shows in the table is passed over."""
    if not edits:
        return own
    rows = _rows_for(name, own, edits)
    finder, added = _Finder(rows), []
    for edit in _of_kind(edits, "column removed"):
        rows.add_column(edit.column)
    for edit in _of_kind(edits, "row added"):
        # Once time has used some of a lot, what is left is no longer what was typed.
        added.append(finder.find(dict(edit.key), () if name == "Stock lots" else edit.found_by))
    for group in _by_row(edits):
        row = finder.find(_as_edited(group), group[0].found_by)
        if row is None and name in SPARSE:
            row = rows.add(Row(dict(group[0].key)))
        for edit in group:
            if row and same(row.cells.get(edit.column), edit.now) and _is_column(rows, edit.column):
                row.put(edit.column, edit.was)
                rows.add_column(edit.column)
    for edit in _of_kind(edits, "row removed"):
        if name not in KEYS or not rows.alike(dict(edit.key), KEYS[name]):
            kept = {header: value for header, value in edit.key if own is None or _is_column(rows, header)}
            rows.add(Row(kept))
    rows.remove(filter(None, added))
    gone = {edit.column for edit in _of_kind(edits, "column added")}
    rows.headers = [header for header in rows.headers if header not in gone]
    return rows.table()


def _is_column(rows: Rows, header: Value) -> bool:
    """A period that is over, or a product that has gone, is not brought back for the sake of one cell."""
    return header in rows.headers or header in (*FIELDS[rows.name], "Line") or not SHEETS[rows.name].across


def laid_over(name: str, source: Table | None, edits: Sequence[Edit], model: Table | None = None) -> Laid:
    """`model` gives the columns where the source has no such table."""
    rows = _rows_for(name, source, edits)
    rows.headers = list(model.headers) if model and not source else rows.headers
    finder, conflicts, homeless = _Finder(rows), list[Conflict](), list[Edit]()
    for edit in _of_kind(edits, "column added"):
        rows.add_column(edit.column)
    dropped = {edit.column for edit in _of_kind(edits, "column removed")}
    removed = []
    for edit in _of_kind(edits, "row removed"):
        if row := finder.find(before := dict(edit.key), edit.found_by):
            removed.append(row)
            shared = [each for each in before if each in rows.headers] if name in KEYS else [*before, *row.cells]
            if not all(same(before.get(each), row.cells.get(each)) for each in shared):
                conflicts.append(Conflict(edit, CHANGED_ROW))
    for edit in _of_kind(edits, "row added") if name in KEYS else ():
        if not finder.find(dict(edit.key), ()):
            rows.add(Row(dict(edit.key)))
    groups = list(_by_row(edits))
    found = [finder.find(dict(group[0].key), group[0].found_by) for group in groups]
    # The file may have caught up with a change to the very cells that the row was known by.
    found = [row or finder.find(_as_edited(group), ()) for group, row in zip(groups, found, strict=True)]
    added = [] if name in KEYS else _of_kind(edits, "row added")
    twins = [finder.find(dict(edit.key), _sure(edit), exactly=ANY_TWIN in edit.found_by) for edit in added]
    for group, row in zip(groups, found, strict=True):
        if row is None and name in SPARSE:
            row = rows.add(Row(dict(group[0].key)))
        for edit in (edit for edit in group if edit.column not in dropped):
            if row is None or not _is_column(rows, edit.column):
                homeless.append(edit)
            else:
                conflicts += _put(rows, row, edit)
    for edit, twin in zip(added, twins, strict=True):
        if twin is None:
            rows.add(Row(dict(edit.key)))
            continue
        for column, value in edit.key:
            conflicts += _put(rows, twin, Edit("cell", name, edit.key, column, None, value))
    rows.remove(removed)
    rows.headers = [header for header in rows.headers if header not in dropped]
    return Laid(rows.table(), conflicts, homeless)


def _sure(added: Edit) -> list[tuple[str, ...]]:
    """A source's row is one that the planner typed only if it has all its values, its number, or its time and place."""
    first = LIKENESSES[added.sheet][0]
    numbered = first[0] in NUMBERS and first[0] in dict(added.key)
    return [each for each in added.found_by if not each or numbered or (each == first and first[0] not in NUMBERS)]


def _put(rows: Rows, row: Row, edit: Edit) -> list[Conflict]:
    theirs = row.cells.get(edit.column)
    row.put(edit.column, edit.now)
    if edit.now is not None:
        rows.add_column(edit.column)
    if rows.name in ("Demand", "Capacity") or edit.column == "Opening stock":
        agreed = same(theirs or 0, edit.was or 0) or same(theirs or 0, edit.now or 0)
    else:
        agreed = same(theirs, edit.was) or same(theirs, edit.now)
    return [] if agreed else [Conflict(edit, theirs)]
