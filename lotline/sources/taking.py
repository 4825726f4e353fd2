"""Puts fresh tables in the place of the old ones. The planner's edits are no part of either."""

from collections.abc import Collection, Sequence
from datetime import datetime

from io_excel.book import Table, Tables, Value
from io_excel.columns import BY_PERIOD
from io_excel.findings import listed, shown
from io_excel.origin.rows import KEYS, Row, Rows, rows_of
from lotline.editing.cells import stated_settings, with_setting, without_rows
from lotline.sources.fresh import Fresh
from lotline.sources.parts import BY_CELL, LOTS, OPENING, row_mark
from lotline.sources.periods import with_periods

_ASKING = (
    ("Demand", "Product"),
    ("Orders", "Product"),
    ("Receipts", "Product"),
    (LOTS, "Product"),
    ("Components", "Component"),
)


def taken_into(tables: Tables, fresh: Fresh, periods: Sequence[Value]) -> tuple[Tables, list[str]]:
    """`tables` are on the `periods` already. Those that nothing changes stay the same objects."""
    taken = dict(tables)
    for name, table in fresh.tables.items():
        if name in BY_CELL:
            taken[name] = _with_cells(tables.get(name), table, fresh)
        elif name in BY_PERIOD:
            taken[name] = _on_periods(tables.get(name), table, fresh.others_rows.get(name, ()), periods)
        elif name not in ("Actuals", LOTS):
            taken[name] = _with_others_rows(tables.get(name), table, fresh.others_rows.get(name, ()))
    if fresh.counted and (LOTS in tables or LOTS in fresh.tables):
        kept = [row for row in rows_of(tables.get(LOTS)) if row.cells.get("Product") not in fresh.counted]
        new = [row for row in rows_of(fresh.tables.get(LOTS)) if row.cells.get("Product") in fresh.counted]
        lots = Rows(LOTS, fresh.tables.get(LOTS) or tables[LOTS])
        lots.remove(lots.rows)
        for row in (*new, *kept):
            lots.add(row)
        taken[LOTS] = lots.table()
    return _without_unlisted(_with_end(taken, fresh), fresh.unlisted)


def _with_cells(old: Table | None, new: Table, fresh: Fresh) -> Table:
    name, key = new.name, KEYS[new.name][0]
    rows, given = Rows(name, old), fresh.cells.get(name, frozenset())
    for theirs in rows_of(new):
        label = theirs.cells.get(key)
        columns = [
            each for each in new.headers if (label, each) in given and (each != OPENING or label in fresh.counted)
        ]
        row = next(iter(rows.alike(theirs.cells, (key,))), None)
        if row is None and any(each in theirs.cells for each in columns):
            row = rows.add(Row({key: label}, taken={key: theirs}))
        if row is None:
            continue
        for column in columns:
            row.put(column, theirs.cells.get(column))
            row.taken[column] = theirs
            if column in theirs.cells:
                rows.add_column(column)
    if name == "Settings":
        rows.remove([row for row in rows.rows if "Value" not in row.cells and (row.cells.get(key), "Value") in given])
    return rows.table(None if old else new)


def _with_others_rows(old: Table | None, new: Table, marks: Collection[str]) -> Table:
    if not marks:
        return new
    rows = Rows(new.name, new)
    own = {row_mark(new.name, row.cells) for row in rows.rows} | set(
        new.column("Product") if new.name == "Receipts" else ()
    )
    for row in rows_of(old):
        # Receipts that Lotline has added for another file's products go with that file's.
        tells = {row_mark(new.name, row.cells), *([row.cells.get("Product")] if new.name == "Receipts" else [])} - own
        if any(each in marks for each in tells):
            rows.add(row)
    return rows.table()


def _on_periods(old: Table | None, new: Table, marks: Collection[str], periods: Sequence[Value]) -> Table:
    """Where the new table lacks a period, the old one's figures stay."""
    name, key = new.name, KEYS[new.name]
    lacking = [each for each in periods if each not in new.headers]
    rows = Rows(name, with_periods({name: new}, periods)[name])
    for before in rows_of(old) if lacking or marks else ():
        row = next(iter(rows.alike(before.cells, key)), None)
        if row is None and row_mark(name, before.cells) in marks:
            rows.add(before)
            continue
        if row is None and name == "Demand" and any(before.cells.get(each) for each in lacking):
            row = rows.add(Row({key[0]: before.cells.get(key[0])}, taken={key[0]: before}))
        if row is None:
            continue
        for period in lacking:
            row.put(period, before.cells.get(period))
            row.taken[period] = before
    rows.headers = [key[0], *periods]
    return rows.table()


def _with_end(taken: Tables, fresh: Fresh) -> Tables:
    """An end that was stated for other periods goes with them."""
    end, last = stated_settings(taken).get("Horizon end"), taken["Demand"].headers[-1]
    if "Demand" not in fresh.tables or ("Horizon end", "Value") in fresh.cells.get("Settings", ()):
        return taken
    return with_setting(taken, "Horizon end", None) if is_outgrown(end, last) else taken


def is_outgrown(end: Value, last: Value) -> bool:
    return isinstance(end, datetime) and isinstance(last, datetime) and end <= last


def without_products(tables: Tables, names: Collection[Value]) -> Tables:
    """Out of every table but Products, Actuals and History. Those that do not name them stay the same objects."""
    listing = Table("Products", ("Product",), tuple((name,) for name in names))
    others = {name: table for name, table in tables.items() if name not in ("Actuals", "History")}
    return {
        **tables,
        **without_rows({**others, "Products": listing}, "Products", range(len(names))),
        "Products": tables["Products"],
    }


def _without_unlisted(tables: Tables, unlisted: Collection[str]) -> tuple[Tables, list[str]]:
    products = Rows("Products", tables["Products"]) if unlisted else None
    present = [name for name in tables["Products"].column("Product") if name in unlisted]
    if not (products and present):
        return tables, []
    asked = {name for table, column in _ASKING if table in tables for name in tables[table].column(column)}
    gone, staying = ([name for name in present if (name in asked) == wanted] for wanted in (False, True))
    products.remove([row for row in products.rows if row.cells.get("Product") in gone])
    notes = [f"No file lists {listed(list(map(shown, gone)))} any more, so it is no longer planned."] if gone else []
    if staying:
        notes.append(
            f"No file lists {listed(list(map(shown, staying)))} any more. It stays, since other tables name it."
        )
    return {**without_products(tables, gone), "Products": products.table()}, notes
