"""The planner's own edits. They are found by comparing tables, so no code that edits a table has to record them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from io_excel.book import INPUT_SHEETS, Tables
from io_excel.origin import Conflict, Edit, Origin
from io_excel.origin.differences import differences
from io_excel.origin.laying import taken_off
from io_excel.origin.renames import RENAMES, followed_by, names_in, renames_between, with_names
from io_excel.origin.rows import KEYS, plain, row_name


def of_sheet(edits: Iterable[Edit], name: str) -> list[Edit]:
    return [edit for edit in edits if edit.sheet == name and edit.kind not in RENAMES]


def renames_among(edits: Iterable[Edit]) -> list[Edit]:
    return [edit for edit in edits if edit.kind in RENAMES]


def edits_in(origin: Origin, tables: Tables, sheets: Collection[str] = INPUT_SHEETS) -> tuple[Edit, ...]:
    """The stored edits, amended by all that differs between `origin.since` and `tables`."""
    since = tables if origin.since is None else origin.since
    renames = [] if since is tables else renames_between(since, tables)
    edits = followed_by(renames_among(origin.edits), renames)
    for name in sheets:
        stored = of_sheet(origin.edits, name)
        if since.get(name) is tables.get(name) and not renames:
            edits += stored
            continue
        source = taken_off(name, since.get(name), stored)
        edits += differences(name, source and with_names({name: source}, renames)[name], tables.get(name))
    return tuple(edits)


def showing(edits: Sequence[Edit], tables: Tables) -> tuple[Edit, ...]:
    """Those that still show in tables which something other than the planner has changed."""
    kept = [edit for edit in renames_among(edits) if edit.now in names_in(tables, edit.column)]
    for name in INPUT_SHEETS:
        kept += differences(name, taken_off(name, tables.get(name), of_sheet(edits, name)), tables.get(name))
    return tuple(kept)


def without_edits(tables: Tables, edits: Sequence[Edit]) -> Tables:
    """The sources' values, under the planner's names for products, lines and periods."""
    sources = {name: taken_off(name, tables.get(name), of_sheet(edits, name)) for name in INPUT_SHEETS}
    return {name: table for name, table in sources.items() if table}


def place_of(edit: Edit) -> tuple[object, ...]:
    """The same for an edit before and after its source has changed."""
    named = row_name(edit.sheet, edit.key) if edit.key else ()
    if edit.kind == "cell" and edit.sheet not in KEYS or edit.kind == "row removed" and edit.sheet not in KEYS:
        # In a list, the source may have changed the last of the cells that name the row.
        named = named[:-1] or named
    return edit.kind, edit.sheet, named, edit.column, plain(edit.now)


def still_open(conflicts: Iterable[Conflict], edits: Iterable[Edit]) -> tuple[Conflict, ...]:
    """Typing over the planner's value settles a conflict too."""
    places = set(map(place_of, edits))
    return tuple(conflict for conflict in conflicts if place_of(conflict.edit) in places)


def up_to_date(origin: Origin, tables: Tables) -> Origin:
    """With all that was typed into `tables` among its edits."""
    edits = edits_in(origin, tables)
    return replace(origin, edits=edits, conflicts=still_open(origin.conflicts, edits), since=tables)


def settled(origin: Origin, tables: Tables) -> Origin:
    """For tables that Lotline itself has changed: nothing in them is newly typed, and overtaken edits are gone."""
    edits = showing(origin.edits, tables)
    return replace(origin, edits=edits, conflicts=still_open(origin.conflicts, edits), since=tables)
