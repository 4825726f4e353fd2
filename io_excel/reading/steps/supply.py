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
from io_excel.reading.words import is_one_of, mentions, step_column_match
from io_excel.vocabulary import terms

RELEASED = (
    "How do the production orders count?",
    {
        "runs": "As locked runs on their lines",
        "some": "As locked runs where they can be, and the others as receipts",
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
    lot, figures, body = table.claim("Lot"), table.figures_in(stock), table.block.body
    dated = [row[expires] is not None and not is_never(row[expires]) and figures.get(row[stock], 0) > 0 for row in body]
    units = sum(figures[row[stock]] for row, moved in zip(body, dated, strict=True) if moved)
    columns = {"Product": table.columns["Product"], "Quantity": stock, "Expires": expires}
    lots = table.derive(STOCK_LOTS, RECORDS, columns | ({} if lot is None else {"Lot": lot}))
    lots.block = lots.block.keeping([index for index, moved in enumerate(dated) if moved])
    table.block = table.block.with_cells(
        stock, (None if moved else row[stock] for row, moved in zip(body, dated, strict=True))
    )
    said = f"{table.block.grid.label}: {shown(float(units))} units with an expiry date are read as Stock lots"
    table.context.findings.warn_of_each(ROUTINE_STEPS, said, Risk.ROUTINE)


def orders_on_lines(table: Worktable) -> None:
    """Production orders that name their line take its time. The Line of a purchase order only numbers its rows."""
    if table.role is not RECEIPTS:
        return
    made = table.is_called(terms.PRODUCTION_ORDERS) or any(
        mentions(n, terms.PRODUCTION_ORDERS) for n in table.block.names
    )
    lines = set().union(*lines_in(table.among))
    line = table.claim("Line", lambda at: made and not lines.isdisjoint(map(loosely, table.texts(at))))
    table.claim("Start", lambda at: made and table.holds_days(at))
    key, answers = f"released|{table.block.key}", table.context.answers
    if line is not None and answers.choices.get(key, answers.standing(key)) == "receipts":
        table.context.offer(key, *RELEASED, block=table.block, assumed="receipts")
        table.context.findings.warn(f"The orders of {table.block.range} count as receipts, and take no line time.")
        table.set_step_column("Line", None)
        table.account_for(line)


def order_ids(table: Worktable) -> None:
    """A run's ID comes back from the ERP as the order's reference, or else as its number."""
    if "ID" in table.columns or "/" in table.block.key:
        return
    layout, names = table.layout, table.block.names
    taken = {*layout.columns.values(), *layout.declined}
    filled = [at for at in range(table.block.width) if at not in taken and table.texts(at)]
    references = [at for at in filled if is_one_of(names[at], terms.RUN_ID)]
    numbers = [at for at in filled if at == layout.step_columns.get("Order") or step_column_match("Order", names[at])]
    if found := sorted(references, key=lambda at: names[at] != "ID") or numbers:
        table.set_column("ID", found[0])
