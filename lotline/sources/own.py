"""The planner's own edits of a scenario, its open conflicts, and the way back to the sources' values."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from io_excel.book import INPUT_SHEETS, Tables
from io_excel.columns import BY_PERIOD, MATRICES
from io_excel.origin import Conflict, Edit
from io_excel.origin.edits import edits_in, of_sheet, place_of, renames_among, still_open
from io_excel.origin.laying import rows_of_edits, taken_off
from io_excel.origin.renames import backwards, with_names
from io_excel.saved.work import Scenario


def own_edits(scenario: Scenario, sheets: Collection[str] = INPUT_SHEETS) -> tuple[Edit, ...]:
    return edits_in(scenario.origin, scenario.tables, sheets)


def open_conflicts(scenario: Scenario) -> tuple[Conflict, ...]:
    conflicts = scenario.origin.conflicts
    return conflicts and still_open(conflicts, own_edits(scenario, {each.edit.sheet for each in conflicts}))


def edits_behind(conflicts: Iterable[Conflict], edits: Iterable[Edit]) -> list[Edit]:
    places = {place_of(each.edit) for each in conflicts}
    return [edit for edit in edits if place_of(edit) in places]


def reverted(tables: Tables, edits: Sequence[Edit], unwanted: Collection[Edit]) -> Tables:
    """With the sources' values in place of the `unwanted`, which are among all the `edits`."""
    chosen = set(unwanted)
    chosen |= {edit for edit in edits for other in unwanted if other.kind != "cell" and _goes_with(edit, other)}
    changed = dict(tables)
    for name in {edit.sheet for edit in chosen}:
        # The other edits of a row stay, and help to find it.
        own = [
            each if each in chosen else replace(each, was=each.now)
            for each in of_sheet(edits, name)
            if each in chosen or each.kind == "cell"
        ]
        if table := taken_off(name, tables.get(name), own):
            changed[name] = table
    return with_names(changed, backwards(renames_among(chosen)))


def _goes_with(edit: Edit, other: Edit) -> bool:
    """A product or a period that comes back brings its cells in every table with it."""
    if other.kind == "period renamed":
        return edit.kind == other.kind
    if other.kind.startswith("column"):
        sheets = BY_PERIOD if other.sheet in BY_PERIOD else (other.sheet,)
        return edit.sheet in sheets and edit.column == other.column
    if other.kind == "row added":
        return edit.sheet == other.sheet and edit.key == other.key and edit.kind == "cell"
    if other.sheet != "Products" or other.kind != "row removed":
        return False
    product = dict(other.key).get("Product")
    named = edit.kind == "row removed" and any(value == product for _, value in edit.key)
    return named or (edit.sheet in MATRICES and edit.column == product)


def own_cells(scenario: Scenario, sheet: str, edits: Sequence[Edit]) -> dict[tuple[int, int], Edit]:
    """By row and column of the table. A row that the planner added has all its cells."""
    table = scenario.tables.get(sheet)
    if table is None or not edits:
        return {}
    columns = {header: at for at, header in enumerate(table.headers)}
    cells: dict[tuple[int, int], Edit] = {}
    for edit, row in rows_of_edits(sheet, table, of_sheet(edits, sheet)).items():
        own = columns.values() if edit.kind == "row added" else [columns[edit.column]] if edit.column in columns else []
        cells |= {(row, at): edit for at in own if (row, at) not in cells}
    for edit in (each for each in renames_among(edits) if each.sheet == sheet and each.column in columns):
        cells |= {
            (row, columns[edit.column]): edit
            for row, name in enumerate(table.column(str(edit.column)))
            if name == edit.now
        }
    return cells
