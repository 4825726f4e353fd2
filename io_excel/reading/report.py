"""Accounts for all that is left unread or was hidden, so that nothing vanishes without a word."""

from io_excel.columns import DERIVED_FROM
from io_excel.findings import address, listed, shown, suggestion
from io_excel.reading.blocks import HEADER, Block
from io_excel.reading.contents import is_period
from io_excel.reading.context import Context
from io_excel.reading.grid import Grid
from io_excel.reading.headers import Rows
from io_excel.reading.layouts import PLAN, VALUES, Layout
from io_excel.reading.numbers import is_number
from io_excel.reading.stock_lists import lists_stock
from io_excel.reading.words import is_one_of, key
from io_excel.vocabulary import terms

_ONLY_SHOWN = ("Start", "End", "Duration", "Changeover", "Description", "Unit")


def report_columns(context: Context, layout: Layout) -> None:
    block, findings = layout.block, context.findings
    for name in layout.missing:
        what = "columns of figures" if name == VALUES else f"{name} column"
        findings.ask(
            f"{block.range} is taken as {layout.role}, but has no {what}. "
            "Add or rename one, or pick it in the import assistant."
        )
    renamed = [(block.names[column], name) for name, column in layout.columns.items()]
    if said := [f"{header} is {name}" for header, name in renamed if header and key(header) != key(name)]:
        layout.notes.append(f"{'; '.join(said)}.")
    for name in layout.guessed:
        column = layout.columns[name]
        findings.warn(
            f"The column {shown(block.names[column])} at {block.where(HEADER, column)} is taken as the {name}."
        )
    for name, columns in layout.rivals.items():
        cells = listed([f"{block.where(HEADER, column)} ({block.names[column]})" for column in columns])
        findings.ask(
            f"{cells} could each be the {name} column. Rename all but one, or pick it in the import assistant."
        )
    unused = [
        column for column in layout.unused if column not in layout.declined and block.sample(column, len(block.body))
    ]
    if layout.role in PLAN:
        unused = [column for column in unused if layout.role == "Schedule" and block.names[column] not in _ONLY_SHOWN]
    unused = [column for column in unused if block.names[column] != DERIVED_FROM]
    quiet = []
    for column in unused:
        name, place = block.names[column], block.where(HEADER, column)
        if not name and block.grid.separator and column == block.width - 1:
            row = next(row for row, cells in enumerate(block.body) if cells[column] is not None)
            findings.ask(
                f"{block.where(row, column)} lies beyond the last header. "
                f"Put quotation marks round any value that contains {shown(block.grid.separator)}."
            )
        elif hint := suggestion(
            name, [choice for choice in layout.choices if choice not in (*layout.columns, VALUES, name)]
        ):
            findings.warn(f"The column {shown(name)} at {place} is not used.{hint} Rename it if so.")
        else:
            quiet.append(f"{shown(name) if name else 'with no header'} at {place}")
    if quiet:
        several = len(quiet) > 1
        findings.warn(f"The column{'s' if several else ''} {listed(quiet, 30)} {'are' if several else 'is'} not used.")
    if unused:
        layout.notes.append(
            f"Not used: {listed([block.names[column] or 'a column with no header' for column in unused])}."
        )
    _report_hidden(context, layout)


def _report_hidden(context: Context, layout: Layout) -> None:
    block = layout.block
    grid, (top, left, bottom, right) = block.grid, block.bounds
    rows = [str(row + 1) for row in sorted(grid.hidden_rows) if top <= row <= bottom and row in grid.rows]
    columns = [column for column in sorted(grid.hidden_columns) if left <= column <= right]
    said = [f"the sheet {grid.label} is hidden"] if grid.hidden else []
    said += [f"{grid.label} has hidden or filtered rows ({listed(rows)})"] if rows else []
    said += [f"{grid.label} has {len(columns)} hidden column{'s' if len(columns) > 1 else ''}"] if columns else []
    for text in said:
        context.findings.warn(f"{text[0].upper()}{text[1:]}, read all the same. Delete what should not count.")
        layout.notes.append("Hidden cells are included.")


def _ask_about_stock(context: Context, idle: list[Block]) -> None:
    for block in (block for block in idle if lists_stock(block) and not any(map(is_period, block.headers))):
        figures = [at for at, cell in enumerate(block.body[0]) if at and is_number(cell)]
        if figures and any(is_one_of(name, terms.PRODUCT) for name in block.names):
            cause = (
                f"{block.where(HEADER, figures[0])} may head the stock, but no column there is known as it. Head one "
                "On hand, or in the import assistant say that the table holds Products, and pick its Opening stock."
            )
            question = f"{block.grid.label} may hold the stock. Choose Products beside Holds, or:"
            context.ask_unless_settled(f"role|{block.key}", question, {"": "Leave it out"}, block, cause, before="")


def report_sheet(context: Context, grid: Grid, layouts: list[Layout], leftovers: Rows) -> None:
    blocks = [block for block in context.blocks if block.grid is grid]
    used = {layout.block.key for layout in layouts} | context.looked_up
    idle = [b for b in blocks if b.key not in used and context.answers.choices.get(f"role|{b.key}") != "" and b.body]
    if not any("Opening stock" in layout.columns for layout in layouts):
        _ask_about_stock(context, idle)
    if not any(block.key in used for block in blocks):
        if (idle or (grid.rows and not blocks)) and not is_one_of(grid.name, terms.PROSE_SHEETS):
            what = grid.label if grid.separator else f"The sheet {shown(grid.label)}"
            context.findings.warn(f"{what} is not used. If it should be, give it a role in the import assistant.")
        return
    for block in idle:
        context.findings.warn(
            f"The table {block.range} is not used. If it should be, give it a role in the import assistant."
        )
    stray = [
        address(grid.label, row, column)
        for row, cells in leftovers
        for column, cell in cells.items()
        if is_number(cell)
    ]
    if stray:
        context.findings.warn(f"Figures outside any table are not used: {listed(stray, 5)}.")
