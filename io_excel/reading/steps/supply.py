"""What a table of stock or of supply holds besides: orders on their way, lots that expire, and orders with a line."""

from io_excel.book import Risk
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.contents import holds_dates
from io_excel.reading.names import loosely
from io_excel.reading.roles import PRODUCTS, RECEIPTS, RECORDS, STOCK_LOTS
from io_excel.reading.steps import quantities
from io_excel.reading.steps.in_force import is_never, lines_in
from io_excel.reading.steps.running import ROUTINE_STEPS, run
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import mentions
from io_excel.vocabulary import terms

RELEASED = (
    "How do the production orders count?",
    {
        "runs": "As locked runs on their lines",
        "receipts": "As receipts on their due dates, with no line time or components",
    },
)


def receipts_in(table: Worktable) -> None:
    """What is on order, with its date, beside the stock. A table of receipts would hold the same orders again."""
    answers = table.context.answers.choices
    if table.role is not PRODUCTS or "Opening stock" not in table.columns or answers.get("on order") == "ask":
        return
    ordered = quantities.quantity_columns(table, terms.ON_ORDER)
    dates = [at for at in table.headed(terms.ARRIVAL) if holds_dates(table.block, at)]
    listed = any(other.role is RECEIPTS and "/" not in other.block.key for other in table.among.tables)
    if len(ordered) != 1 or len(dates) != 1 or listed:
        return
    label = table.labels[ordered[0]]
    key, question = f"column use|{table.block.key}|{label}", f"What is {shown(label)} in {table.block.grid.label}?"
    options = {"receipts": "Receipts, on their dates", "ignore": "Not to be counted"}
    if answers.get(key, "receipts") not in options:
        return
    if table.context.offer(key, question, options, block=table.block, assumed="receipts") == "ignore":
        table.decline(ordered[0])
        return
    table.leave_out_totals()
    columns = {"Product": table.columns["Product"], "Due": dates[0], "Quantity": ordered[0]}
    receipts = table.derive(RECEIPTS, RECORDS, columns)
    unit_columns = {*table.headed(terms.UNIT, whole=True), table.columns.get("Unit")}
    receipts.change(stepped={at for at in receipts.layout.stepped if at not in unit_columns})
    number = table.numbers(ordered)
    nothing = tuple(as_text(cell) for cell in table.distinct(ordered[0]) if not number(cell))
    run(receipts, [Step("drop", label, values=nothing)] if nothing else [])
    table.context.findings.warn(
        f"{table.block.heading(ordered[0])} is taken as Receipts, due on {shown(table.labels[dates[0]])}."
    )


def lots_in(table: Worktable) -> None:
    """Stock with a last day becomes Stock lots. What has none, or is owed, stays Opening stock."""
    stock = table.columns.get("Opening stock")
    if table.role is not PRODUCTS or stock is None:
        return
    expires = table.claim("Expires", lambda at: table.holds_days(at) and table.among.horizon() is not None)
    if expires is None:
        return
    table.leave_out_totals()
    lot, number, body = table.claim("Lot"), table.numbers([stock]), table.block.body
    dated = [
        row[expires] is not None
        and not is_never(row[expires])
        and isinstance(n := number(row[stock]), int | float)
        and n > 0
        for row in body
    ]
    columns = {"Product": table.columns["Product"], "Quantity": stock, "Expires": expires}
    lots = table.derive(STOCK_LOTS, RECORDS, columns | ({} if lot is None else {"Lot": lot}))
    lots.block = lots.block.keeping([index for index, moved in enumerate(dated) if moved])
    table.block = table.block.with_cells(
        stock, (None if moved else row[stock] for row, moved in zip(body, dated, strict=True))
    )
    said = f"{table.block.grid.label}: The stock with a date under {shown(table.labels[expires])} is read as Stock lots"
    table.context.findings.warn_of_each(ROUTINE_STEPS, said, Risk.ROUTINE)


def orders_on_lines(table: Worktable) -> None:
    """Production orders that name their line take its time, where other supply only arrives."""
    if table.role is not RECEIPTS or any(mentions(label, terms.PURCHASE) for label in table.block.labels):
        return
    lines = set().union(*lines_in(table.among))
    line = table.find("Line", lambda at: not lines.isdisjoint(map(loosely, table.texts(at))))
    start = table.claim("Start", table.holds_days)
    if line is not None and table.context.answers.choices.get(f"released|{table.block.key}") == "receipts":
        table.change(step_columns={name: at for name, at in table.layout.step_columns.items() if at != line})
        table.context.offer(f"released|{table.block.key}", *RELEASED, block=table.block)
    elif line is not None:
        table.change(step_columns={**table.layout.step_columns, "Line": line})
    table.account_for(line, start)
