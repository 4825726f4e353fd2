"""Takes every table through the steps that recognition proposes, and through the planner's own."""

from collections.abc import Callable, Collection, Iterable
from functools import partial

from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.contents import holds_dates
from io_excel.reading.context import Context
from io_excel.reading.dates import Span
from io_excel.reading.layout import Layout
from io_excel.reading.names import loosely, parts_of
from io_excel.reading.roles import PRODUCTS, RECEIPTS, RECORDS
from io_excel.reading.steps import factors, quantities, rows, statuses, units
from io_excel.reading.steps.one_list import master_data_in
from io_excel.reading.steps.products import leave_out_unasked
from io_excel.reading.steps.running import run, run_own
from io_excel.reading.steps.step import CALCULATING, CHOOSING, JOINING, NAMING, Step
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.vocabulary import terms


def with_steps(
    context: Context, layouts: list[Layout], horizon: Callable[[], Span | None] = lambda: None
) -> tuple[list[Layout], set[str]]:
    """Also the products that are left out, spelt loosely.

    The planner's steps go before the proposed ones of their stage, so that nothing is asked that they settle.
    """
    among = TableSet(context, horizon)
    for layout in layouts:
        among.add(layout)
    among.tables.sort(key=lambda table: table.is_stock)

    def stage(
        own: Collection[str], *proposers: Callable[[Worktable], Iterable[Step] | None], whole: bool = True
    ) -> None:
        for table in list(among.tables):
            run_own(table, own)
            for propose in proposers if table.role.is_input and not (whole and table.layout.missing) else ():
                run(table, propose(table) or ())

    stage(NAMING)
    _settle_codes(among)
    stage((), rows.names_above, rows.codes_in_names, factors.legend, whole=False)
    stage(CHOOSING, master_data_in, _receipts_in)
    converted = partial(units.converted, conversions=units.Conversions(among))
    stage((), rows.rows_of_demand, statuses.closed_rows, statuses.barred_rows)
    stage(CALCULATING, quantities.still_open, quantities.past_due, quantities.free_stock, quantities.unpriced)
    stage((), factors.shares, factors.base_quantities, converted)
    stage((), quantities.doubtful_columns)
    stage(JOINING, rows.repeats)
    unasked = leave_out_unasked(among)
    return [table.layout for table in among.tables], unasked


def _settle_codes(among: TableSet) -> None:
    """The list of products gives the codes. Where only it has `[code] name`, the others show which part counts."""

    def names(table: Worktable) -> list[str]:
        return [text for name, at in table.columns.items() if name in ("Product", "From") for text in table.texts(at)]

    tables = [table for table in among.tables if table.role.is_input]
    lists = [table for table in tables if table.role is PRODUCTS and "Product" in table.columns]
    known = among.codes = set(map(loosely, among.context.products.known))
    for master in lists[:1]:
        others = {loosely(text) for table in tables if table is not master for text in names(table)}
        unmet = [text for text in names(master) if loosely(text) not in others]
        parts = [part for text in unmet for part in map(loosely, parts_of(text)) if part in others]
        if len(parts) >= len(unmet) / 2 > 0 and not any(each.is_stock is master.is_stock for each in lists[1:]):
            among.codes = known | set(parts)
            run(master, rows.codes_in_names(master))
        among.codes = known | set(map(loosely, names(master)))
    for table in lists[1:]:
        among.codes |= {loosely(text) for text in names(table) if not table.code_in(text)}


def _receipts_in(table: Worktable) -> None:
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
