"""Proposes the steps for routings and rates: operations in sequence, times for a batch, and rates of 0."""

from collections.abc import Iterator
from datetime import timedelta

from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.layout import lists_products
from io_excel.reading.roles import PRODUCTS, RATES, RECORDS, RULES, SETUP_TIME
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import is_one_of, mentions, units_in
from io_excel.vocabulary import terms

_ROWS = {"steps": "Steps, one after the other", "lines": "Lines to choose from"}
_TIMES = {"batch": "All those units", "unit": "One unit"}


def operations(table: Worktable) -> None:
    """Says which columns tell a product's steps apart, where it has several."""
    if table.role not in (RATES, PRODUCTS) or not {"Line", "Product"} <= table.columns.keys():
        return
    block, product = table.block, table.named("Product")
    named = any(mentions(label, terms.ROUTING) for label in block.labels)
    operation = table.find("Operation")
    # On its own, a Sequence may as well be the order of preference.
    step = table.find(
        "Step", lambda at: named or operation is not None or not is_one_of(block.names[at], terms.SEQUENCE)
    )
    found = {name: at for name, at in (("Step", step), ("Operation", operation)) if at is not None}
    question, key = f"What are a product's rows in {block.grid.label}?", f"routing|{block.key}"
    choice: str | None = "lines"
    if found and table.varies(next(iter(found.values())), product):
        choice = table.context.offer(key, question, _ROWS, block=block, assumed="steps") or "steps"
    elif named and not found and table.varies(table.columns["Line"], product):
        said = f"{block.range} numbers no steps, so a product's lines are taken as alternatives."
        choice, found = (
            table.context.assume(key, question, _ROWS, block, "lines", said),
            {"Operation": table.columns["Line"]},
        )
    table.account_for(*found.values())
    others = {name: at for name, at in table.layout.step_columns.items() if name not in found}
    table.change(step_columns=others | found if choice == "steps" else others)
    if choice == "steps" and "Setup time" in table.columns:
        table.change(step_columns={**table.layout.step_columns, "Setup time": table.columns["Setup time"]})
        table.set_column("Setup time", None)
    elsewhere = table.among.of(SETUP_TIME, RULES) or any("Setup time" in each.columns for each in table.among.tables)
    table.claim("Setup time", lambda at: not elsewhere and "fill|Setup time" not in table.context.answers.choices)
    if None in table.distinct(product[0]):
        table.claim("Family")


def times_per_batch(table: Worktable) -> Iterator[Step]:
    if table.role not in (RATES, PRODUCTS) and not lists_products(table.layout):
        return
    timeless = not {"Time per unit", "Rate"} & table.columns.keys()
    if (batch := table.claim("Time per batch", lambda at: timeless)) is not None:
        table.set_column("Time per unit", batch)
    if (time := table.columns.get("Time per unit")) is None:
        return
    name, size = table.block.names[time], table.find("Quantity per time", table.holds_numbers)
    multiple = table.columns.get("Lot multiple")
    if size is None and multiple is not None and not table.was_chosen(multiple):
        size = multiple if batch is not None or is_one_of(table.block.names[multiple], terms.BATCH_SIZE) else None
    if size is None and batch is not None:
        cause = f"{table.block.heading(time)} is the time for a batch, but no column gives its size. Add a Batch size."
        table.context.findings.ask(cause)
    if size is None or not _is_for_all(table, time, size, batch is not None):
        return
    if size == multiple:
        table.set_column("Lot multiple", None)
    yield Step(
        "multiply" if units_in(name).per and not units_in(name).time else "divide",
        table.labels[time],
        table.labels[size],
    )


def _is_for_all(table: Worktable, time: int, size: int, is_said: bool) -> bool:
    name, other = table.block.names[time], table.block.names[size]
    if is_said or "Quantity per time" in table.layout.step_columns or is_one_of(other, terms.BASE_OF_A_TIME):
        return True
    if mentions(name, terms.PER_PIECE) or (units_in(name).per and not units_in(name).time) or units_in(name).quantity:
        return False
    if mentions(other, terms.YIELD_OF_A_TIME) or set(table.amounts(size)) <= {1}:
        return True
    question = f"Is {shown(name)} the time for one unit, or for the {shown(other)}?"
    usual = "batch" if mentions(name, terms.PER_BATCH) and not mentions(name, "cycle") else "unit"
    said = f"is taken as the time for {f'the {shown(other)} beside it' if usual == 'batch' else 'one unit'}."
    return table.assume("time for", time, question, _TIMES, usual, said) == "batch"


def rates_of_nothing(table: Worktable) -> Iterator[Step]:
    """A rate of 0 says that the line does not make the product. So does a time of 0, beside a line that has one."""
    if table.role not in (RATES, PRODUCTS) or table.shape != RECORDS or table.context.own_format:
        return
    for column in table.named("Time per unit", "Rate")[:1]:
        number, product = table.numbers([column]), table.columns["Product"]
        zeros = {cell for cell in table.distinct(column) if cell is not None and number(cell) in (0, timedelta())}
        timed = {row[product] for row in table.block.body if row[column] not in zeros}
        others = all(row[product] in timed for row in table.block.body)
        if (
            zeros
            and "Line" in table.columns
            and (others or (table.role is RATES and "Time per unit" not in table.columns))
        ):
            yield Step("drop", table.labels[column], values=tuple(map(as_text, zeros)))
        elif zeros and "Line" not in table.columns and not table.is_clean:
            yield Step("clear", table.labels[column], values=tuple(map(as_text, zeros)))
