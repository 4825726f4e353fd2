"""Takes fresh data into a scenario's tables, and lays the planner's edits over it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from io_excel.book import INPUT_SHEETS, Table, Tables, Value
from io_excel.findings import listed, shown
from io_excel.origin import Conflict, Edit, Origin
from io_excel.origin.differences import differences
from io_excel.origin.edits import of_sheet, place_of, renames_among, showing, still_open, without_edits
from io_excel.origin.laying import laid_over
from io_excel.origin.renames import with_names
from io_excel.origin.rows import filled, same, values_in, whole
from lotline.editing.cells import stated_settings, with_setting
from lotline.sources.fresh import Fresh
from lotline.sources.parts import LOTS
from lotline.sources.periods import end_of, on_the_same_dates, still_to_come, with_periods
from lotline.sources.taking import is_outgrown, taken_into, without_products
from lotline.sources.words import edit_words


class Merged(NamedTuple):
    tables: Tables
    origin: Origin
    notes: tuple[str, ...]


def with_fresh(
    tables: Tables, origin: Origin, edits: Sequence[Edit], fresh: Fresh, *, keep_from: datetime | None = None
) -> Merged:
    """Edits that no longer show in `tables` end. Periods that end after `keep_from` outlast a later forecast."""
    edits = showing(edits, tables)
    fresh, dated = _dated(fresh, tables, edits)
    periods = _periods(tables, edits, fresh, keep_from)
    lost = [each for each in edits if each.kind == "cell" and _is_cut_off(each, periods)]
    if periods != list(tables["Demand"].headers[1:]):
        tables = _with_end(tables, fresh, periods)
        edits = showing(edits, tables := with_periods(tables, periods))
    before = without_edits(tables, edits)
    sources, notes = taken_into(before, fresh, periods)
    merged, conflicts = dict(tables), list[Conflict]()
    for name in (name for name, table in sources.items() if table is not before.get(name)):
        own = of_sheet(edits, name)
        merged[name] = sources[name]
        if own:
            laid = laid_over(name, sources[name], own)
            merged[name], lost = laid.table, [*lost, *laid.homeless]
            conflicts += [*laid.conflicts, *_doubts(own, before.get(name), sources[name], laid.table, fresh)]
    result = _without_removed(merged, edits, notes)
    result = with_periods(result, result["Demand"].headers[1:])
    kept = [each for each in (*renames_among(edits), *dated) if not _is_caught_up(each, fresh)]
    for name in INPUT_SHEETS:
        untouched = result.get(name) is tables.get(name) and sources.get(name) is before.get(name)
        kept += of_sheet(edits, name) if untouched else differences(name, sources.get(name), result.get(name))
    if lost:
        notes.append(
            f"The files no longer have a place for these edits of yours: {listed(list(map(edit_words, lost)))}."
        )
    after = Origin(
        fresh.sources or origin.sources,
        fresh.answers or origin.answers,
        tuple(kept),
        still_open(_joined(origin.conflicts, conflicts), kept),
        result,
    )
    return Merged(result, after, tuple(notes))


def _dated(fresh: Fresh, tables: Tables, edits: Sequence[Edit]) -> tuple[Fresh, list[Edit]]:
    """Where the planner gave the periods their dates, the forecast's new ones follow on."""
    if "Demand" not in fresh.tables or all(each.kind != "period renamed" for each in edits):
        return fresh, []
    dates = on_the_same_dates(fresh.tables["Demand"], tables)
    renames = [Edit("period renamed", "Demand", column="Period", was=was, now=now) for was, now in dates.items()]
    return replace(fresh, tables=with_names(fresh.tables, renames)), renames


def _periods(tables: Tables, edits: Sequence[Edit], fresh: Fresh, keep_from: datetime | None) -> list[Value]:
    demand = fresh.tables.get("Demand")
    if demand is None or not demand.headers[1:]:
        return list(tables["Demand"].headers[1:])
    periods = [*still_to_come(tables, demand, keep_from), *demand.headers[1:]]
    for added in (each.column for each in of_sheet(edits, "Demand") if each.kind == "column added"):
        earlier = isinstance(added, datetime) and isinstance(periods[0], datetime) and added < periods[0]
        periods += [] if added in periods or earlier else [added]
    return sorted(periods, key=str) if all(isinstance(each, datetime) for each in periods) else periods


def _is_cut_off(edit: Edit, periods: Sequence[Value]) -> bool:
    """Periods before the first are over, and so are their edits."""
    last = periods[-1]
    return (
        edit.sheet in ("Demand", "Capacity")
        and isinstance(edit.column, datetime)
        and is_outgrown(last, edit.column)
        and edit.column != last
    )


def _with_end(tables: Tables, fresh: Fresh, periods: Sequence[Value]) -> Tables:
    """The last period is as long as the one before, or as long as the old one was if it is the only one."""
    old, last, end = tables["Demand"].headers[-1], periods[-1], end_of(tables)
    stated = stated_settings(tables).get("Horizon end")
    if not periods[1:] and isinstance(old, datetime) and isinstance(last, datetime) and end:
        return with_setting(tables, "Horizon end", last + (end - old))
    return with_setting(tables, "Horizon end", None) if stated and old != last else tables


def _doubts(
    edits: Sequence[Edit], before: Table | None, source: Table, laid: Table, fresh: Fresh
) -> Iterator[Conflict]:
    """Rows that the planner typed, and that the file may now have in another form."""
    added = [each for each in edits if each.kind == "row added"]
    if source.name == LOTS:
        counted = (each for each in added if dict(each.key).get("Product") in fresh.counted)
        yield from (Conflict(each, "Not in the new count") for each in counted)
    if source.name != "Orders" or not added:
        return
    products, alike = {dict(each.key).get("Product") for each in added}, ("Product", "Due", "Quantity")

    def near(table: Table | None) -> list[dict[Value, Value]]:
        rows = zip(table.rows, table.column("Product"), strict=False) if table else ()
        return [filled(table.headers, row) for row, name in rows if table and name in products]

    known = {record.get("Order") or whole(record) for record in near(before)}
    new = {values_in(each, alike): each for each in near(source) if (each.get("Order") or whole(each)) not in known}
    for edit in added:
        if twin := new.get(values_in(dict(edit.key), alike)):
            yield Conflict(edit, f"Has the like as order {twin['Order']}" if "Order" in twin else "Has the like")


def _without_removed(tables: Tables, edits: Sequence[Edit], notes: list[str]) -> Tables:
    """A product that the planner removed stays out of every table."""
    names = [dict(each.key).get("Product") for each in of_sheet(edits, "Products") if each.kind == "row removed"]
    if not names:
        return tables
    if ordered := [shown(name) for name in names if "Orders" in tables and name in tables["Orders"].column("Product")]:
        notes.append(f"New orders for {listed(ordered)} are left out, since you removed it from Products.")
    return without_products(tables, names)


def _is_caught_up(rename: Edit, fresh: Fresh) -> bool:
    names = [
        part.names for source in fresh.sources for name, part in source.parts.items() if name in ("Products", "Stock")
    ]
    return (
        rename.column == "Product"
        and any(rename.now in each for each in names)
        and not any(rename.was in each for each in names)
    )


def _joined(old: Iterable[Conflict], new: Iterable[Conflict]) -> list[Conflict]:
    """One that is still open keeps the value that both began from, and ends if the file goes back to that."""
    conflicts = {place_of(each.edit): each for each in old}
    for conflict in new:
        earlier = conflicts.pop(place := place_of(conflict.edit), conflict)
        if earlier is conflict or not same(earlier.edit.was, conflict.theirs):
            conflicts[place] = replace(earlier, theirs=conflict.theirs)
    return list(conflicts.values())
