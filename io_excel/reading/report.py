"""Says how a table's columns were understood, and what stands in the way of reading it."""

from io_excel.book import Risk
from io_excel.findings import listed, shown
from io_excel.reading.blocks import HEADER
from io_excel.reading.context import Context
from io_excel.reading.layout import VALUES, Layout
from io_excel.reading.words import key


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
        context.note(layout.block, f"{'; '.join(said)}.")
    for name in layout.guessed:
        column = layout.columns[name]
        findings.warn(
            f"The column {shown(block.names[column])} at {block.where(HEADER, column)} is taken as the {name}.",
            Risk.HIGH,
        )
    for name, columns in layout.rivals.items():
        cells = listed([f"{block.where(HEADER, column)} ({block.names[column]})" for column in columns])
        findings.ask(
            f"{cells} could each be the {name} column. Rename all but one, or pick it in the import assistant."
        )
    unused = [block.names[at] or "a column with no header" for at in layout.free if block.sample(at, len(block.body))]
    if unused and layout.role.is_input:
        context.note(block, f"Not used: {listed(unused)}.")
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
        context.note(layout.block, "Hidden cells are included.")
