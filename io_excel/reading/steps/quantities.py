"""Proposes the steps that leave what is still to deliver, or free to use."""

import re
from collections.abc import Iterator

from io_excel.findings import listed, shown
from io_excel.reading.contents import is_store
from io_excel.reading.roles import ACROSS, DEMAND, EXTERNAL_COST, PRODUCTS
from io_excel.reading.steps import unnamed
from io_excel.reading.steps.cells import unit_named
from io_excel.reading.steps.step import KINDS, Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import is_one_of, mentions
from io_excel.vocabulary import terms


def quantity_columns(table: Worktable, words: str) -> list[int]:
    names, own = table.block.names, table.columns.get("Quantity")
    # An amount is money, unless the quantity itself is called one.
    plain = own is not None and mentions(names[own], "amount")
    headers = {at: re.sub("(?i)amount", " ", names[at]) if plain else names[at] for at in table.headed(words)}
    return [at for at, header in headers.items() if _may_count_units(header) and table.holds_numbers(at)]


def _may_count_units(header: str) -> bool:
    """`Shipped to date`, `Net qty shipped` and `Fulfilled/Received` do: they are no date, money or rate."""
    text = re.sub(r"(?i)\bto[ _]date\b|^(number|no\b\.?)( of)?(?= \w)", " ", header)
    first, _, second = text.partition("/")
    if mentions(second, terms.QUANTITY) and unit_named(second):
        text = f"{first} {second}"
    if mentions(text, terms.PLAIN_QUANTITY):
        text = re.sub(r"(?i)\bnet\b", " ", text)
    return "%" not in text and not mentions(text, terms.NO_QUANTITY)


def still_open(table: Worktable) -> Iterator[Step]:
    layout = table.layout
    column = layout.columns.get("Quantity")
    if not layout.role.is_flow or column is None:
        return
    name, labels = table.block.names[column], table.labels
    # "Qty. to Ship" is only the next shipment, where there is an outstanding quantity too.
    opens = sorted(quantity_columns(table, terms.OPEN_QUANTITY), key=lambda at: mentions(labels[at], "to"))
    opens = [at for at in opens if not mentions(labels[at], "invoice, invoiced, bill, stock")]
    gone = [at for at in quantity_columns(table, terms.DELIVERED) if at not in opens]
    gone = [at for at in gone if not mentions(labels[at], terms.NEGATIONS)]
    cancelled = quantity_columns(table, terms.CANCELLED)
    settled = [*opens, *gone, *cancelled, *quantity_columns(table, f"{terms.ORDERED}, {terms.INVOICED}")]
    steps = []
    if not mentions(name, terms.OPEN_QUANTITY):
        if opens or gone or cancelled:
            table.leave_out_totals()
        if opens and not table.was_chosen(column) and None not in table.distinct(opens[0]):
            steps = [Step("take", by=labels[opens[0]])]
        elif len(gone) == 1 or (cancelled and not gone):
            steps = [Step("subtract", by=labels[at]) for at in (*gone, *cancelled)]
        else:
            return
    table.account_for(*settled, *quantity_columns(table, terms.PLAIN_QUANTITY))
    table.set_column("Quantity", column)
    yield from steps
    if steps and 0 in table.distinct(column):
        yield Step("drop", labels[column], values=("0",))


_VAGUE = "prior, earlier, past"


def past_due(table: Worktable) -> Iterator[Step]:
    if table.role is DEMAND and table.shape == ACROSS:
        for column in quantity_columns(table, terms.PAST_DUE):
            label = table.labels[column]
            if is_one_of(label, terms.PAST_DUE) or mentions(label, "past due") or not mentions(label, _VAGUE):
                yield Step("add", by=label)


def free_stock(table: Worktable) -> Iterator[Step]:
    """What is reserved stays in, since the orders that it is for are planned too."""
    layout = table.layout
    column = layout.columns.get("Opening stock")
    if layout.role is not PRODUCTS or column is None:
        return
    blocked, reserved = quantity_columns(table, terms.BLOCKED), quantity_columns(table, terms.RESERVED)
    blocked = [
        at for at in blocked if table.is_stock or not mentions(table.labels[at], f"{terms.SCRAP}, {terms.YIELD}")
    ]
    free = [at for at in quantity_columns(table, terms.FREE_STOCK) if at not in blocked]
    unrestricted = [at for at in free if mentions(table.labels[at], terms.UNRESTRICTED)]
    table.account_for(*blocked, *reserved, *(free if blocked or reserved else ()))
    if is_store(table.labels[column]) and not table.was_chosen(column):
        stores = [at for at in table.spare if is_store(table.labels[at]) and table.holds_numbers(at)]
        yield from (Step("add", by=table.labels[at]) for at in stores)
        if blocked:
            names = listed([f"{shown(table.labels[at])} at {table.place(at)}" for at in blocked])
            table.context.findings.warn(f"The stock under {names} is left out, as not free to use.")
    elif unrestricted and not table.was_chosen(column):
        yield Step("take", by=table.labels[unrestricted[0]])
    elif not mentions(table.labels[column], terms.FREE_STOCK):
        yield from (Step("subtract", by=table.labels[at]) for at in blocked if any(table.amounts(at)))


def unpriced(table: Worktable) -> Iterator[Step]:
    """An ERP gives what is never bought the price 0. Under Lotline's own header, 0 is a price."""
    layout = table.layout
    column = layout.columns.get("External cost")
    if column is None and layout.role is not EXTERNAL_COST:
        return
    name, columns = (table.block.grid.name, layout.values) if column is None else (table.labels[column], [column])
    if not is_one_of(name, "external cost") and any(0 in table.amounts(at) for at in columns):
        yield Step("clear", "" if column is None else name, values=("0",))


def unlimited(table: Worktable) -> Iterator[Step]:
    """An ERP writes 0 for no multiple and no greatest lot."""
    for column in () if table.is_clean else table.named("Max lot", "Lot multiple", "Purchase multiple"):
        if 0 in table.amounts(column):
            yield Step("clear", table.labels[column], values=("0",))


_QUANTITY = {"subtract": "Subtract it", "add": "Add it", "take": "Use it in its place"}
_FACTOR = {"multiply": "Multiply by it", "divide": "Divide by it"}


def doubtful_columns(table: Worktable) -> Iterator[Step]:
    """Asks about each column that is left over and looks like a quantity or a factor."""
    layout = table.layout
    speed = next(
        (layout.columns[name] for name in ("Time per unit", "Rate", "Capacity") if name in layout.columns), None
    )
    rivals = {at for columns in layout.rivals.values() for at in columns}
    words = terms.QUANTITY if layout.role.is_flow else terms.ON_HAND + (", quantity, menge" if table.is_stock else "")
    counted = layout.role.is_flow or (layout.role is PRODUCTS and "Opening stock" in layout.columns)
    quantities = quantity_columns(table, words) if counted else []
    quantities += [at for at in table.spare if _is_part_of_quantity(table, at)]
    others = f"{terms.RESERVED}, {terms.FACTOR}, {terms.NO_DEMAND}" if layout.values else terms.RESERVED
    quantities += [at for at in unnamed.figures_that_may_count(table) if not mentions(table.labels[at], others)]
    quantities = [
        at for at in quantities if not mentions(table.labels[at], terms.SIZES) and not _repeats_figures(table, at)
    ]
    factors = [at for at in table.headed(terms.FACTOR) if table.holds_numbers(at)]
    factors = [at for at in factors if not mentions(table.labels[at], f"{terms.WORTH}, {terms.TARGET}")]
    if layout.role.is_flow:
        factors += [at for at in unnamed.unexplained(table) if unnamed.is_percentage(table, at)]
    for column in dict.fromkeys(at for at in (*factors, *quantities) if at not in rivals):
        label, is_factor = table.labels[column], column in factors
        if set(table.amounts(column)) <= ({0, 1, 100} if is_factor else {0}):
            continue
        target = table.labels[speed] if is_factor and speed is not None else ""
        options = (_FACTOR if is_factor else _QUANTITY) if target or table.figures else {}
        what = shown(target or table.labels[table.figures[0]]) if options and not layout.values else "the plan"
        cause = (
            f"{table.place(column)} is headed {shown(label)}, which looks like a "
            f"{'factor' if is_factor else 'quantity'} "
            f"that could change {what}. Work it in or remove it, or say what it is in the import assistant."
        )
        question = f"How does {shown(label)} in {table.block.grid.label} change {what}?"
        key = f"column use|{table.block.key}|{label}"
        options = {"ignore": "It does not"} | options
        choice = table.context.ask(key, question, options, table.block, cause)
        table.account_for(column)
        if kind := next((kind for kind in KINDS if kind == choice), None):
            if is_factor and "%" in label and max(table.amounts(column)) > 1:
                yield Step("divide", label, "100")
            yield Step(kind, target, label)


def _is_part_of_quantity(table: Worktable, column: int) -> bool:
    """Under any header, figures that never pass the quantity, and reach it or are often 0, look delivered."""
    own, name = table.columns.get("Quantity"), table.block.names[column]
    if own is None or not table.role.is_flow or mentions(name, terms.NO_PART) or not _may_count_units(name):
        return False
    if not table.holds_numbers(column):
        return False
    number, reached, parts = table.numbers([column, own]), False, set()
    for row in table.block.body[:2000]:
        part, whole = number(row[column]), number(row[own])
        if isinstance(part, int | float) and isinstance(whole, int | float) and whole > 0:
            if not 0 <= part <= whole:
                return False
            reached |= part == whole > 9
            parts.add(part)
    return reached or (0 in parts and max(parts) > 9 and column in unnamed.unexplained(table))


def _repeats_figures(table: Worktable, column: int) -> bool:
    number = table.numbers([column, *table.figures])
    return any(all(number(row[at]) == number(row[column]) for row in table.block.body) for at in table.figures[:1])
