"""Proposes what to do with rows that come again: count them once, or add them up."""

from collections.abc import Iterator

from io_excel.reading.blocks import as_text
from io_excel.reading.names import loosely
from io_excel.reading.roles import ACROSS, LINES, NEEDS, PRODUCTS, RATES
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import mentions
from io_excel.vocabulary import terms

_REPEATS = {"once": "Count them once", "all": "Each row counts"}


def once_per_order(table: Worktable) -> Iterator[Step]:
    """An export may have a row for each operation or component of an order, each with the whole quantity."""
    if not table.role.is_flow or "Quantity" not in table.columns:
        return
    order = table.columns["Order"] if "Order" in table.columns else table.claim("Order")
    if order is None or None in table.distinct(order) or len(table.distinct(order)) == len(table.block.body):
        return
    step, operation, component = (table.find(name) for name in ("Step", "Operation", "Component"))
    due, quantity = table.named("Due", "Period")[0], table.columns["Quantity"]
    keys = [order, table.columns["Product"], *table.position()]
    parts = [at for at in (step, operation, component) if at is not None] or _other_products(
        table, [*keys, due, quantity]
    )
    keys += [due] if parts and table.repeats([*keys, *parts]) else []
    if not parts or table.varies(quantity, keys):
        return
    # Deliveries of equal size are numbered and named too.
    named = (each for each in (("Step", step), ("Operation", operation)) if each[1] is not None)
    if table.varies(due, keys) and component is None and all(table.is_vague(name, at or 0) for name, at in named):
        return
    table.account_for(*parts, *(at for at in table.spare if component is not None and table.varies(at, keys)))
    if any(table.varies(at, keys) for at in parts):
        if table.varies(last := due if step is None else step, keys):
            yield Step("best", table.labels[last], "highest", values=table.labelled(keys))
        yield Step("once", by="order", values=table.labelled(keys))


def _other_products(table: Worktable, keys: list[int]) -> list[int]:
    """Under any header, a second column of products that alone tells an order's rows apart holds its components."""
    return [
        at
        for at in table.spare
        if table.holds_text(at) and all(map(table.is_listed, table.block.sample(at, 50))) and table.varies(at, keys)
    ]


def exact_repeats(table: Worktable) -> Iterator[Step]:
    """Where rows add up, two that are alike may both be meant."""
    block, role = table.block, table.role
    adds_up = table.is_stock or not (role.identity or table.values)
    if table.context.own_format or (adds_up and table.is_clean and not table.is_stock) or role is NEEDS:
        return
    number = table.named("Order")
    if (number and not table.repeats(number)) or not table.repeats(range(block.width)):
        return
    table.leave_out_totals()
    repeated = len(table.block.body) - table.count(range(block.width))
    if adds_up and repeated:
        mostly = 3 * repeated >= len(table.block.body) and repeated > 2
        if not (number or mostly or not role.is_flow):
            return
        placed = bool(table.position())
        usual = "once" if number and (mostly or placed) else "all"
        counted = "They count once" if usual == "once" else "Each row counts"
        said = f"{block.range} repeats {repeated:,} of its rows cell for cell. {counted}."
        question = f"{block.grid.label} has rows that are alike in every cell."
        repeated *= table.context.assume(f"alike|{block.key}", question, _REPEATS, block, usual, said) == "once"
    if repeated:
        yield Step("once")


def same_entries(table: Worktable) -> Iterator[Step]:
    """Master data may be listed again for each week or plant, with the same figures."""
    layout = table.layout
    if table.role not in (PRODUCTS, LINES, RATES) or "Opening stock" in table.columns or table.context.own_format:
        return
    keys = sorted({*table.columns.values(), *table.values, *layout.step_columns.values(), *layout.attributes.values()})
    if len(keys) > 1 and table.repeats(keys):
        table.account_for(*table.headed(terms.PERIOD, whole=True))
        yield Step("once", by="read", values=table.labelled(keys))


def added_up(table: Worktable) -> Iterator[Step]:
    """A product's rows add up where a column says that they are its customers, or the places of its stock."""
    layout = table.layout
    key = layout.columns.get("Product")
    stock = layout.role is PRODUCTS and "Opening stock" in layout.columns and "Line" not in layout.columns
    if key is None or not (stock or (layout.role.is_demand and layout.shape == ACROSS)):
        return
    if all(count == 1 for name, count in table.distinct(key).items() if name is not None):
        return
    words = f"{terms.PLACE}, {terms.STATUS}" if stock else terms.BUYER
    apart = [at for at, name in enumerate(table.block.names) if mentions(name, words) and at not in layout.values]
    apart = [at for at in apart if at not in layout.columns.values()]
    if apart or (table.is_stock and table.block.width > len(layout.columns)):
        table.account_for(*apart)
        table.leave_out_totals()
        if len({loosely(row[key]) for row in table.block.body if as_text(row[key])}) < len(table.block.body):
            yield Step("add up", values=(table.labels[key],))
