"""The same workbook in other units or under the other period rule, which must not change a method's quality.

The tables are changed, not the problem, so that an exported plan states the variant and can be checked from outside.
"""

from collections.abc import Mapping
from dataclasses import replace

from io_excel import Book, Table, build_book
from io_excel.book import Value
from solver import Plan, Problem
from solver.scheduling.supply import empty_plan

_COSTS = ("Setup cost", "Idle cost", "Restart cost", "Setup cost per time unit")
_COSTS_PER_UNIT = ("Holding cost", "External cost", "Backlog cost", "Unit cost", "Safety cost")
_QUANTITIES = ("Demand", "Min lot", "Max lot", "Lot multiple", "Opening stock", "Safety stock", "Max stock")


def variant(book: Book, strict: bool | None = None, costs: float = 1.0, quantities: float = 1.0) -> Book:
    """Every plan's cost is multiplied by `costs`; `quantities` only changes the unit that products are counted in."""
    if strict is None and costs == quantities == 1:
        return book
    tables = dict(book.tables)
    # Defaults do not scale by themselves.
    tables["Products"] = _filled(tables["Products"], "Min lot", {p.name: 1 for p in book.problem.products})
    if safety_costs := {p.name: p.safety_cost for p in book.problem.products if p.safety_stock}:
        tables["Products"] = _filled(tables["Products"], "Safety cost", safety_costs)
    if strict is not None:
        tables["Settings"] = _switched(book, "Strict periods", strict)
    factors = {
        **dict.fromkeys(_COSTS, costs),
        **dict.fromkeys(_COSTS_PER_UNIT, costs / quantities),
        **dict.fromkeys((*_QUANTITIES, "Storage limit"), quantities),
        "Time per unit": 1 / quantities,
    }
    return build_book({name: _scaled(table, factors) for name, table in tables.items()}, book.sources)


def with_steady_runs(book: Book, steady: bool) -> Book:
    return build_book({**book.tables, "Settings": _switched(book, "Steady runs", steady)}, book.sources)


def with_forced_shifts(problem: Problem, worked: bool) -> Plan:
    """A plan to start from, which makes nothing."""
    shifts = frozenset(problem.optional_shifts)
    return replace(empty_plan(problem), shifts=shifts if worked else frozenset(), locked_shifts=shifts)


def _switched(book: Book, setting: str, on: bool) -> Table:
    settings = book.tables.get("Settings", Table("Settings", ("Setting", "Value"), ()))
    others = (row for row in settings.rows if row[0] != setting)
    return replace(settings, rows=(*others, (setting, "yes" if on else "no")))


def _filled(products: Table, column: str, defaults: Mapping[str, float]) -> Table:
    headers = products.headers if column in products.headers else (*products.headers, column)
    records = [dict(zip(products.headers, row, strict=False)) for row in products.rows]
    for record in records:
        if record.get(column) is None:
            record[column] = defaults.get(str(record.get("Product")))
    return replace(products, headers=headers, rows=tuple(tuple(map(record.get, headers)) for record in records))


def _scaled(table: Table, factors: Mapping[str, float]) -> Table:
    def scaled(row: tuple[Value, ...], header: Value, value: Value) -> Value:
        meaning = table.name if table.name in factors else str(row[0] if table.name == "Settings" else header)
        return value * factors[meaning] if meaning in factors and isinstance(value, int | float) else value

    rows = (tuple(scaled(row, *cell) for cell in zip(table.headers, row, strict=False)) for row in table.rows)
    return replace(table, rows=tuple(rows))


def with_crews(book: Book, count: float) -> Book:
    tables = dict(book.tables)
    pools, needs = tables.pop("Crews and tools"), tables.pop("Needs")
    if count:
        tables |= {pools.name: replace(pools, rows=tuple((name, count) for name, _ in pools.rows)), needs.name: needs}
    return build_book(tables)
