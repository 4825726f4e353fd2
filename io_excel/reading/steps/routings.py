"""Proposes the steps for routings and rates: operations in sequence, times for a batch, and rates of 0."""

import re
from collections.abc import Iterator
from operator import itemgetter

from io_excel.columns import SECONDS
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.layout import lists_products
from io_excel.reading.roles import PRODUCTS, RATES, RECORDS, RULES, SETUP_TIME
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.values import is_dash
from io_excel.reading.words import (
    STEP_COLUMN_WORDS,
    TIME_UNITS,
    Units,
    is_one_of,
    key,
    mentions,
    step_column_match,
    units_in,
)
from io_excel.vocabulary import terms

_ROWS = {"steps": "Steps, one after the other", "lines": "Lines to choose from"}
_TIMES = {"batch": "All those units", "unit": "One unit"}


def operations(table: Worktable) -> None:
    """Says which columns tell a product's steps apart, where it has several."""
    if table.role not in (RATES, PRODUCTS) or not {"Line", "Product"} <= table.columns.keys():
        return
    block, product, found = table.block, table.named("Product"), _step_columns(table)
    question, key = f"What are a product's rows in {block.grid.label}?", f"routing|{block.key}"
    staged = False
    if found and table.varies(next(iter(found.values())), product):
        staged = table.context.offer(key, question, _ROWS, block=block, assumed="steps") != "lines"
    elif table.is_called(terms.ROUTING) and not found and table.varies(table.columns["Line"], product):
        said = f"{block.range} numbers no steps, so a product's lines are taken as alternatives."
        staged = table.context.assume(key, question, _ROWS, block, "lines", said) == "steps"
        found = {"Operation": table.columns["Line"]}
    table.account_for(*found.values())
    for name, at in found.items():
        table.set_step_column(name, at if staged else None)
    if staged and "Setup time" in table.columns:
        table.set_step_column("Setup time", table.columns["Setup time"])
        table.set_column("Setup time", None)
    elsewhere = table.among.of(SETUP_TIME, RULES) or any("Setup time" in each.columns for each in table.among.tables)
    table.claim("Setup time", lambda at: not elsewhere and "fill|Setup time" not in table.context.answers.choices)
    if None in table.distinct(product[0]):
        table.claim("Family")


def _step_columns(table: Worktable) -> dict[str, int]:
    """Outside a routing, a Sequence may as well be the order of preference, and a Process one of several ways."""
    named, product = table.is_called(terms.ROUTING), table.named("Product")

    def numbers_steps(at: int) -> bool:
        tens = all(figure % 10 == 0 for figure in table.figures_in(at).values())
        first = {row[product[0]] for row in table.block.body if as_text(row[at]).lstrip("0") == "10"}
        return tens and len(first) == len(table.distinct(product[0]))

    step = table.find("Step", lambda at: all(re.search(r"\d", text) for text in table.texts(at)))
    operation = table.find("Operation")
    if step is None and named:
        # Under any header, 10, 20 and 30 for every product count its steps.
        bare = (at for at in table.spare if units_in(table.labels[at]) == Units() and table.varies(at, product))
        others = f"{STEP_COLUMN_WORDS['Batch size']}, {STEP_COLUMN_WORDS['Rank']}, {terms.TRUE_VERSION}, {terms.TIME}"
        step = next((at for at in bare if numbers_steps(at) and not mentions(table.labels[at], others)), None)
    found = {name: at for name, at in (("Step", step), ("Operation", operation)) if at is not None}
    return found if named or len(found) > 1 or not all(table.is_vague(*each) for each in found.items()) else {}


def units_of_times(table: Worktable) -> Iterator[Step]:
    """A column of MIN and H gives the unit of the time before it, or of all times if it is the only one."""
    if table.role is not RATES and not lists_products(table.layout):
        return
    times = table.named("Time per unit", "Setup time")
    spans = (at for at in (*table.spare, *table.named("Unit")) if times and len(table.distinct(at)) < 9)
    found = [at for at in spans if table.texts(at) and all(TIME_UNITS.get(key(t)) in SECONDS for t in table.texts(at))]
    found = [at for at in found if at - 1 in times or mentions(table.labels[at], terms.TIME) or table.role is RATES]
    for column in (at for at in times if found and not units_in(table.labels[at]).time):
        unit = min(found, key=lambda at: (at < column, abs(at - column)))
        if table.columns.get("Unit") == unit:
            table.set_column("Unit", None)
        yield Step("convert", table.labels[column], table.labels[unit])


def times_per_batch(table: Worktable) -> Iterator[Step]:
    if table.role not in (RATES, PRODUCTS) and not lists_products(table.layout):
        return
    timeless = not {"Time per unit", "Rate"} & table.columns.keys()
    if (batch := table.claim("Time per batch", lambda at: timeless)) is not None:
        table.set_column("Time per unit", batch)
    if (time := table.columns.get("Time per unit")) is None:
        return
    batch = time if step_column_match("Time per batch", table.block.names[time]) else batch
    name, size = table.block.names[time], table.find("Batch size", table.holds_numbers)
    if size is None:
        words = f"{terms.YIELD_OF_A_TIME}, {terms.PER_BATCH}" if batch is not None else terms.YIELD_OF_A_TIME
        counts = (at for at in table.headed(words) if not mentions(table.labels[at], f"{terms.TIME}, {terms.WORTH}"))
        size = next((at for at in counts if table.holds_numbers(at) and not units_in(table.labels[at]).time), None)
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
    if is_said or "Batch size" in table.layout.step_columns or is_one_of(other, terms.BASE_OF_A_TIME):
        return True
    if mentions(name, terms.PER_PIECE) or (units_in(name).per and not units_in(name).time) or units_in(name).quantity:
        return False
    counted = mentions(other, terms.YIELD_OF_A_TIME)
    if (counted and not mentions(other, terms.BATCH)) or set(table.amounts(size)) <= {1}:
        return True
    question = f"Is {shown(name)} the time for one unit, or for the {shown(other)}?"
    if table.is_called(terms.ROUTING) and not (counted or mentions(name, terms.PER_BATCH)):
        cause = f"may be for one unit or for the {shown(other)}. Head it per unit, or say in the import assistant."
        return table.ask("time for", time, question, _TIMES, cause) == "batch"
    usual = "batch" if counted or (mentions(name, terms.PER_BATCH) and not mentions(name, "cycle")) else "unit"
    said = f"is taken as the time for {f'the {shown(other)} beside it' if usual == 'batch' else 'one unit'}."
    return table.assume("time for", time, question, _TIMES, usual, said) == "batch"


def rates_of_nothing(table: Worktable) -> Iterator[Step]:
    """A rate of 0 says that the line does not make the product. So does a time of 0, beside a line that has one."""
    if table.role not in (RATES, PRODUCTS) or table.shape != RECORDS or table.context.own_format:
        return
    for column in table.named("Time per unit", "Rate")[:1]:
        zeros = [cell for cell, figure in table.figures_in(column).items() if figure == 0]
        # Where the products have times of their own, a dash stands for those.
        if not any(each.named("Time per unit", "Rate") for each in table.among.of(PRODUCTS)):
            zeros += [cell for cell in table.distinct(column) if is_dash(cell) or is_one_of(cell, f"{terms.NONE}, x")]
        steps = [table.layout.step_columns[name] for name in ("Step", "Operation") if name in table.layout.step_columns]
        work, body = itemgetter(table.columns["Product"], *steps[:1]), table.block.body
        others = {work(row) for row in body if row[column] not in zeros} == set(map(work, body))
        barred = table.role is RATES and "Time per unit" not in table.columns and not steps
        if zeros and "Line" in table.columns and (others or barred):
            yield Step("drop", table.labels[column], values=tuple(map(as_text, zeros)))
        elif zeros and "Line" not in table.columns and not table.is_clean:
            yield Step("clear", table.labels[column], values=tuple(map(as_text, zeros)))
