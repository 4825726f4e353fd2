"""A list of production orders that also gives each product's machine and times stands in for Products and Rates."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from statistics import median

from io_excel.columns import SECONDS
from io_excel.findings import shown
from io_excel.reading.grid import Raw
from io_excel.reading.layouts import CHANGEOVERS, RECORDS, Layout
from io_excel.reading.steps.running import run
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import DEMANDS, Worktable
from io_excel.reading.words import WEAK, column_for, is_one_of, mentions, units_in
from io_excel.vocabulary import terms

_WEEK = 7 * 86_400


def derived(table: Worktable, role: str, shape: str, columns: dict[str, int]) -> Worktable:
    """The same rows in a second role. Its other columns are accounted for by `table`."""
    block = replace(table.block, key=f"{table.block.key}/{role}")
    layout = Layout(block, role, shape, columns, stepped=set(range(block.width)), strength=table.layout.strength)
    table.layout.stepped |= set(columns.values())
    other = Worktable(table.context, layout, table.codes)
    other.has_totals = False
    return other


def master_data_in(table: Worktable, tables: list[Worktable]) -> list[Worktable]:
    layout = table.layout
    if layout.role not in DEMANDS or "Quantity" not in layout.columns or layout.missing:
        return []
    matches = ((column_for("Products", table.block.names[at]), at) for at in table.spare)
    found = {match[0]: at for match, at in reversed(list(matches)) if match and match[1] > WEAK}
    has = {name for other in tables if not other.layout.missing for name in (other.layout.role, *other.layout.columns)}
    speed = next((name for name in ("Time per unit", "Rate") if name in found), None)
    if speed is None or has & {"Time per unit", "Rate"} or "Rates" in has:
        return []
    if "fill|Rate" in table.context.answers.choices and table.context.answers.from_release_1:
        return []
    table.leave_out_totals()
    for column in (at for at in table.columns(terms.MOULD_CHANGE) if not mentions(table.labels[at], terms.COST)):
        if found.setdefault("Setup time", column) != column:
            _ask_about_second_setup(table, column)
    product = {"Product": layout.columns["Product"]}
    line = {"Line": found["Line"]} if "Line" in found else {}
    own = {name: at for name, at in found.items() if name in ("Description", "Family")}
    own |= {"Setup time": found["Setup time"]} if "Setup time" in found and not has & set(CHANGEOVERS) else {}
    other = f"{terms.SETUP_TIME}, {terms.MOULD_CHANGE}, {terms.FACTOR}, {terms.STATUS}, time, cost, weight, life"
    moulds = [at for at in table.columns(terms.MOULD) if not mentions(table.labels[at], other)]
    products = derived(table, "Products", RECORDS, product | own)
    products.layout.summed = [own["Setup time"]] if "Setup time" in own else []
    run(products, [Step("greatest", values=(table.labels[product["Product"]],))])
    if not line:
        products.block = replace(products.block, key=f"{table.block.key}/Setup")
    rates = derived(table, "Rates" if line else "Products", RECORDS, line | product | {speed: found[speed]})
    run(rates, _per_unit(table, rates, found[speed], speed))
    if moulds:
        setup = {"Setup time": own["Setup time"]} if "Setup time" in own else {}
        table.context.moulds = derived(table, "Needs", RECORDS, line | product | setup | {"Name": moulds[0]}).layout
    return [products, rates]


def _ask_about_second_setup(table: Worktable, column: int) -> None:
    label = table.labels[column]
    cause = (
        f"{table.place(column)} is headed {shown(label)}, beside another setup time. Work it into that one, or say in "
        "the import assistant that it is included."
    )
    question, options = f"Does the setup time include {shown(label)}?", {"ignore": "It does"}
    table.context.ask(f"column use|{table.block.key}|{label}", question, options, table.block, cause)
    table.layout.stepped.add(column)


def _per_unit(orders: Worktable, rates: Worktable, column: int, speed: str) -> Iterator[Step]:
    keys = [at for name, at in rates.layout.columns.items() if name != speed]
    quantity, names = orders.layout.columns["Quantity"], tuple(rates.labels[at] for at in keys)
    if speed == "Time per unit" and _is_for_the_order(orders, keys, column, quantity):
        rates.layout.summed = [column, quantity]
        yield Step("add up", values=names)
        yield Step("divide", rates.labels[column], rates.labels[quantity])
    else:
        rates.layout.summed = [column]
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
