"""Takes every table through the steps that recognition proposes, and through the planner's own."""

from collections.abc import Callable, Collection, Iterable
from functools import partial

from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.dates import Span
from io_excel.reading.layout import Layout
from io_excel.reading.names import loosely, parts_of
from io_excel.reading.roles import PRODUCTS, RECEIPTS
from io_excel.reading.steps import (
    calendars,
    demand,
    factors,
    in_force,
    lines,
    quantities,
    recipes,
    repeats,
    routings,
    rows,
    statuses,
    supply,
    units,
)
from io_excel.reading.steps.one_list import master_data_in
from io_excel.reading.steps.products import leave_out_unasked, live_products
from io_excel.reading.steps.running import run, run_own
from io_excel.reading.steps.step import CALCULATING, CHOOSING, JOINING, NAMING, Step
from io_excel.reading.steps.table import TableSet, Worktable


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
    stage((), rows.names_above, rows.codes_in_names, factors.legend, rows.further_headers, whole=False)
    stage(CHOOSING, master_data_in, supply.receipts_in)
    lines.products_of_lines(among)
    conversions, in_use = units.Conversions(among), in_force.lines_in(among)
    stage(
        (), rows.rows_of_demand, statuses.closed_rows, statuses.barred_rows, in_force.inactive_rows, recipes.output_rows
    )
    stage((), in_force.valid_rows, in_force.one_version, repeats.once_per_order, repeats.exact_repeats)
    in_force.leave_out_lines(among, in_use)
    unasked = recipes.leave_out_co_products(among)
    stage(
        (),
        routings.operations,
        lines.machines,
        calendars.calendar_columns,
        calendars.holiday_columns,
        recipes.phantoms,
        supply.orders_on_lines,
    )
    stage(
        CALCULATING,
        quantities.still_open,
        quantities.past_due,
        quantities.free_stock,
        quantities.unpriced,
        quantities.unlimited,
    )
    stage((), routings.rates_of_nothing, routings.units_of_times, factors.shares, routings.times_per_batch)
    stage((), *(partial(each, conversions=conversions) for each in (recipes.quantities_per_unit, units.converted)))
    for table in [table for table in among.tables if table.role.is_past and not table.layout.missing]:
        # A row that comes again counts again, and no status rules one out.
        run(table, rows.codes_in_names(table))
        run(table, units.converted(table, conversions))
    conversions.keep_pallet_size()
    stage((), demand.due_dates, demand.product_ranks, demand.order_ranks, quantities.doubtful_columns)
    unasked |= leave_out_unasked(among)
    stage((), live_products, supply.lots_in)
    stage(JOINING, repeats.same_entries, repeats.added_up)
    for table in among.of(RECEIPTS):
        supply.order_ids(table)
    return [table.layout for table in among.tables], unasked


def _settle_codes(among: TableSet) -> None:
    """The list of products gives the codes. Where only it has `[code] name`, the others show which part counts."""

    def names(table: Worktable) -> list[str]:
        texts = [text for name, at in table.columns.items() if name in ("Product", "From") for text in table.texts(at)]
        if table.role is not PRODUCTS or table.block.width < 2:
            return texts
        # A sentence on a row of its own is a note.
        lone = {as_text(cell) for row in table.block.body if row.count(None) == len(row) - 1 for cell in row}
        return [text for text in texts if text not in lone or len(text.split()) < 6]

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
