"""A list of production orders that also gives each product's machine and times stands in for Products and Rates."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from statistics import median

from io_excel.columns import SECONDS
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.names import loosely
from io_excel.reading.roles import CHANGEOVERS, MOULDS, PRODUCTS, RATES, RECORDS
from io_excel.reading.steps.products import leave_out
from io_excel.reading.steps.running import run
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import WEAK, column_for, is_one_of, mentions, units_in
from io_excel.vocabulary import terms

_WEEK = 7 * 86_400


def master_data_in(table: Worktable) -> None:
    if not table.role.is_demand or "Quantity" not in table.columns:
        return
    # A column still has its meaning after a step has chosen rows by it.
    spare = [at for at in range(table.block.width) if at in table.spare or at in table.layout.stepped]
    matches = ((column_for("Products", table.block.names[at]), at) for at in spare)
    found = {match[0]: at for match, at in reversed(list(matches)) if match and match[1] > WEAK}
    others = [other for other in table.among.tables if not other.layout.missing]
    has = {name for other in others for name in (other.role, *other.columns)}
    speed = next((name for name in ("Time per unit", "Rate") if name in found), None)
    if speed is None or has & {"Time per unit", "Rate", RATES} or table.context.answers.choices.get("one list") == "no":
        return
    table.leave_out_totals()
    _leave_out_untimed(table, found[speed])
    for column in (at for at in table.headed(terms.MOULD_CHANGE) if not mentions(table.labels[at], terms.COST)):
        if found.setdefault("Setup time", column) != column:
            _ask_about_second_setup(table, column)
    product = {"Product": table.columns["Product"]}
    line = {"Line": found["Line"]} if "Line" in found else {}
    routing = {name: at for name in ("Step", "Operation") if line and (at := table.claim(name)) is not None}
    setup = {"Setup time": found["Setup time"]} if "Setup time" in found and not has & set(CHANGEOVERS) else {}
    own = {name: at for name, at in found.items() if name in ("Description", "Family")} | ({} if routing else setup)
    other = f"{terms.SETUP_TIME}, {terms.MOULD_CHANGE}, {terms.FACTOR}, {terms.STATUS}, time, cost, weight, life"
    moulds = [at for at in table.headed(terms.MOULD) if not mentions(table.labels[at], other)]
    products = table.derive(PRODUCTS, RECORDS, product | own)
    products.summed = [] if routing else list(setup.values())
    run(products, [Step("greatest", values=(table.labels[product["Product"]],))])
    if not line:
        products.block = replace(products.block, key=f"{table.block.key}/Setup")
    rates = table.derive(RATES if line else PRODUCTS, RECORDS, line | product | {speed: found[speed]})
    rates.change(step_columns=routing | setup if routing else {})
    table.account_for(*setup.values())
    run(rates, _untimed_rows(rates, found[speed]))
    run(rates, _per_unit(table, rates, found[speed], speed))
    if moulds:
        table.derive(MOULDS, RECORDS, line | product | setup | {"Name": moulds[0]}, "Needs")


def _untimed_rows(table: Worktable, column: int) -> Iterator[Step]:
    if zeros := tuple(as_text(cell) for cell, figure in table.figures_in(column).items() if figure == 0):
        yield Step("drop", table.labels[column], values=zeros)


def _leave_out_untimed(table: Worktable, column: int) -> None:
    """A time of 0 is how a list marks a sample or a service. A blank is an oversight, and stays a fault."""
    key, zeros = table.columns["Product"], {cell for cell, figure in table.figures_in(column).items() if figure == 0}
    if zeros:
        timed = {loosely(row[key]) for row in table.block.body if row[column] not in zeros}
        leave_out([table], "Product", lambda name: name not in timed, "untimed")


def _ask_about_second_setup(table: Worktable, column: int) -> None:
    label = table.labels[column]
    cause = (
        f"{table.place(column)} is headed {shown(label)}, beside another setup time. Work it into that one, or say in "
        "the import assistant that it is included."
    )
    question, options = f"Does the setup time include {shown(label)}?", {"ignore": "It does"}
    table.context.ask(f"column use|{table.block.key}|{label}", question, options, table.block, cause)
    table.account_for(column)


def _per_unit(orders: Worktable, rates: Worktable, column: int, speed: str) -> Iterator[Step]:
    keys = [at for name, at in rates.columns.items() if name != speed]
    keys += [at for name, at in rates.layout.step_columns.items() if name != "Setup time"]
    quantity, names = orders.columns["Quantity"], tuple(rates.labels[at] for at in keys)
    if speed == "Time per unit" and _is_for_the_order(orders, keys, column, quantity):
        rates.summed = [column, quantity]
        yield Step("add up", values=names)
        yield Step("divide", rates.labels[column], rates.labels[quantity])
    else:
        rates.summed = [column]
        yield Step("greatest", values=names)


def _is_for_the_order(table: Worktable, keys: list[int], column: int, quantity: int) -> bool:
    """Or else for one unit. The header may say; or orders of one product show it; or one reading is absurd."""
    label = table.labels[column]
    if mentions(label, terms.WHOLE_ORDER) or is_one_of(label, terms.DURATION):
        return True
    if mentions(label, terms.PER_UNIT):
        return False
    number, scale = table.numbers([column, quantity]), SECONDS.get(units_in(label).time or "hours", 3600)
    groups: dict[tuple[Raw, ...], dict[float, float]] = {}
    for row in table.block.body:
        time, units = number(row[column]), number(row[quantity])
        time = time.total_seconds() / scale if isinstance(time, timedelta) else time
        if isinstance(time, int | float) and isinstance(units, int | float) and time > 0 and units > 0:
            groups.setdefault(tuple(row[at] for at in keys), {})[units] = time * scale
    ends = [(min(group.items()), max(group.items())) for group in groups.values() if len(group) > 1]
    if ends and all(small[1] == large[1] for small, large in ends):
        return False
    pairs = [pair for group in groups.values() for pair in group.items()]
    if 2 * sum(small[1] < large[1] for small, large in ends) > len(ends) or (
        pairs and median(units * time for units, time in pairs) > 4 * _WEEK
    ):
        return True
    options = {"order": "The whole order", "unit": "One unit"}
    cause = (
        f"{table.place(column)} is headed {shown(label)}, which may be for one unit or for the whole order. "
        "Put per unit or total in the header, or choose in the import assistant."
    )
    key = f"time for|{table.block.key}|{label}"
    return table.context.ask(key, f"What is {shown(label)} the time for?", options, table.block, cause) == "order"
