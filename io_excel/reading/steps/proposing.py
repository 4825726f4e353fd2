"""Takes every table through the steps that recognition proposes, and through the planner's own."""

from dataclasses import replace

from io_excel.columns import RULES
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.contents import holds_dates
from io_excel.reading.context import Context
from io_excel.reading.layouts import ACROSS, CHANGEOVERS, PLAN, RECORDS, Layout
from io_excel.reading.steps import factors, quantities, rows, statuses, units
from io_excel.reading.steps.actions import ACTIONS
from io_excel.reading.steps.one_list import derived, master_data_in
from io_excel.reading.steps.products import leave_out_unasked
from io_excel.reading.steps.running import run, run_own
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable, parts_of
from io_excel.vocabulary import terms

_NAMING = ("fill", "headings", "part", "legend")
_CHOOSING = ("drop", "keep")
_JOINING = ("add up", "greatest")
_PLAN = (*PLAN, "Settings", RULES)


def with_steps(context: Context, layouts: list[Layout]) -> list[Layout]:
    """The planner's steps go before the proposed ones of their stage, so that nothing is asked that they settle."""
    context.layouts = {layout.block.key: layout for layout in layouts}
    context.has_calendar = any(layout.role in ("Capacity", "Shifts") and not layout.missing for layout in layouts)
    codes: dict[str, str] = {}
    tables = [Worktable(context, layout, codes) for layout in layouts]
    tables.sort(key=lambda table: table.is_stock)
    inputs = [table for table in tables if table.layout.role not in _PLAN]
    for table in tables:
        run_own(table, _NAMING)
    _settle_codes(inputs, codes)
    for table in inputs:
        run(table, rows.names_above(table))
        run(table, rows.codes_in_names(table))
        tables += _with_legend(table, tables)
    inputs = [table for table in inputs if not table.layout.missing]
    for table in tables:
        run_own(table, _CHOOSING)
    for table in inputs:
        tables += master_data_in(table, tables) + _lines_in(table)
    receipts = [each for table in inputs for each in _receipts_in(table, tables)]
    tables, inputs = tables + receipts, inputs + receipts
    conversions = units.Conversions(inputs) if inputs else None
    for table in (table for table in tables if not table.layout.missing):
        if conversions and table in inputs:
            run(table, rows.rows_of_demand(table))
            run(table, statuses.closed_rows(table))
            run(table, statuses.barred_rows(table))
        run_own(table, ACTIONS.keys() - {*_NAMING, *_CHOOSING, *_JOINING})
        if conversions and table in inputs:
            for propose in (quantities.still_open, quantities.past_due, quantities.free_stock, quantities.unpriced):
                run(table, propose(table))
            run(table, factors.shares(table))
            run(table, factors.base_quantities(table))
            run(table, units.converted(table, conversions))
    for table in tables:
        if table in inputs:
            run(table, quantities.doubtful_columns(table))
        run_own(table, _JOINING)
        if table in inputs:
            run(table, rows.repeats(table))
    leave_out_unasked(tables)
    used = [table.layout for table in tables]
    return [layout for layout in used if not (layout.missing and layout.block.key in context.looked_up)]


def _settle_codes(tables: list[Worktable], codes: dict[str, str]) -> None:
    """The list of products gives the codes. Where only it has `[code] name`, the others show which part counts."""

    def names(table: Worktable) -> list[str]:
        return [
            text for name, at in table.layout.columns.items() if name in ("Product", "From") for text in table.texts(at)
        ]

    lists = [table for table in tables if table.layout.role == "Products" and "Product" in table.layout.columns]
    if not tables:
        return
    spelling = tables[0].spelling
    codes.update((spelling(name), name) for name in tables[0].context.products.known)
    for master in lists[:1]:
        others = {spelling(text): text for table in tables if table is not master for text in names(table)}
        unmet = [text for text in names(master) if spelling(text) not in others]
        parts = [part for text in unmet for part in parts_of(text) if spelling(part) in others]
        if len(parts) >= len(unmet) / 2 > 0 and not any(
            t.is_stock is master.is_stock and t is not master for t in lists
        ):
            known = dict(codes)
            codes.update((spelling(part), part) for part in parts)
            run(master, rows.codes_in_names(master))
            codes.clear()
            codes.update(known)
        codes.update((spelling(text), text) for text in names(master))
    for table in lists[1:]:
        codes.update((spelling(text), text) for text in names(table) if not table.code_in(text))


def _lines_in(table: Worktable) -> list[Worktable]:
    """An OEE beside a line's capacity slows its production, as it does in a table of lines."""
    if (table.layout.role, table.layout.shape) != ("Capacity", ACROSS):
        return []
    found = factors.share_columns(table, terms.OEE) or factors.share_columns(table, terms.EFFICIENCY)
    if not found:
        return []
    table.layout.stepped |= set(factors.share_columns(table, terms.AVAILABILITY) if table.columns(terms.OEE) else ())
    lines = derived(table, "Lines", RECORDS, {"Line": table.layout.columns["Line"], "Efficiency": found[0]})
    run(lines, factors.shares(lines))
    return [lines]


def _receipts_in(table: Worktable, tables: list[Worktable]) -> list[Worktable]:
    """What is on order, with its date, beside the stock. A table of receipts would hold the same orders again."""
    layout, answers = table.layout, table.context.answers
    if layout.role != "Products" or "Opening stock" not in layout.columns or answers.from_release_1:
        return []
    ordered = quantities.quantity_columns(table, terms.ON_ORDER)
    dates = [at for at in table.columns(terms.ARRIVAL) if holds_dates(table.block, at)]
    if len(ordered) != 1 or len(dates) != 1 or any(other.layout.role == "Receipts" for other in tables):
        return []
    label = table.labels[ordered[0]]
    key, question = f"column use|{table.block.key}|{label}", f"What is {shown(label)} in {table.block.grid.label}?"
    options = {"receipts": "Receipts, on their dates", "ignore": "Not to be counted"}
    if answers.choices.get(key, "receipts") not in options:
        return []
    if table.context.offer(key, question, options, block=table.block, assumed="receipts") == "ignore":
        layout.declined.add(ordered[0])
        return []
    table.leave_out_totals()
    columns = {"Product": layout.columns["Product"], "Due": dates[0], "Quantity": ordered[0]}
    receipts = derived(table, "Receipts", RECORDS, columns)
    receipts.layout.stepped -= set(table.columns(terms.UNIT, whole=True))
    if "Unit" in layout.columns:
        receipts.layout.stepped.discard(layout.columns["Unit"])
    number = table.numbers(ordered)
    nothing = tuple(as_text(cell) for cell in table.distinct(ordered[0]) if not number(cell))
    run(receipts, [Step("drop", label, values=nothing)] if nothing else [])
    table.context.findings.warn(
        f"{shown(label)} at {table.place(ordered[0])} is taken as Receipts, due on {shown(table.labels[dates[0]])}."
    )
    return [receipts]


def _with_legend(table: Worktable, tables: list[Worktable]) -> list[Worktable]:
    """A legend with costs beside its times gives the table of costs too."""
    layout = table.layout
    step = factors.legend_for(table, layout.role) if layout.role in CHANGEOVERS else None
    if step is None:
        return []
    costs = []
    if not any(other.layout.role == "Setup cost" for other in tables) and (
        cost := factors.legend_for(table, "Setup cost")
    ):
        columns = {"Setup cost" if name == "Setup time" else name: at for name, at in layout.columns.items()}
        costs = [derived(table, "Setup cost", layout.shape, columns)]
        costs[0].layout = replace(costs[0].layout, values=list(layout.values))
        run(costs[0], [cost])
    run(table, [step])
    return costs
