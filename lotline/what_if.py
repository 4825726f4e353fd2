"""The changes that a planner asks about most, each as an edit of the tables."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from io_excel.book import Book, Tables, Value
from io_excel.building import stated_horizon
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.daily.lines import as_planned
from lotline.daily.remaining import remaining_plan
from lotline.editing.cells import records, value_at, with_cells, with_values
from lotline.scenarios import Rebuilder
from solver.reporting.figures import key_figures, late_units
from solver.reporting.orders import order_status


class WhatIf(NamedTuple):
    title: str
    tables: Tables


def with_demand_scaled(book: Book, factor: float, names: Collection[str], columns: range, orders_too: bool) -> Tables:
    """`columns` are of Demand's periods, from 0."""
    demand, whole = book.tables["Demand"], book.problem.whole_units
    cells = ((row, column + 1) for row in range(len(demand.rows)) for column in columns)
    scaled = {
        cell: _scaled(value_at(demand, *cell), factor, False)
        for cell in cells
        if value_at(demand, cell[0], 0) in names and value_at(demand, *cell)
    }
    tables = with_cells(book.tables, "Demand", scaled) if scaled else book.tables
    if orders_too and (table := tables.get("Orders")):
        horizon, at = stated_horizon(tables), table.headers.index("Quantity")

        def is_due(due: Value) -> bool:
            if not (isinstance(due, datetime) and horizon.dates):
                return due in horizon.headers[columns.start : columns.stop]
            return (period := horizon.period_of(due)) is not None and horizon.columns[period] in columns

        rows = enumerate(zip(table.column("Product"), table.column("Due"), table.column("Quantity"), strict=True))
        scaled = {
            (row, at): _scaled(units, factor, whole)
            for row, (name, due, units) in rows
            if name in names and is_due(due)
        }
        tables = with_cells(tables, "Orders", scaled) if scaled else tables
    return tables


def with_line_slower(tables: Tables, line: str, factor: float) -> Tables:
    stated = next((row.get("Efficiency") for row in records(tables.get("Lines")) if row["Line"] == line), None)
    efficiency = stated if isinstance(stated, int | float) else 1.0
    return with_values(tables, "Lines", "Line", "Efficiency", {line: round(efficiency * factor, 6)})


def with_line_closed(tables: Tables, line: str, column: int) -> Tables:
    """Where periods have no clock."""
    return with_values(tables, "Capacity", "Line", tables["Demand"].headers[column + 1], {line: 0})


def with_receipt_late(tables: Tables, row: int, steps: int) -> Tables:
    """By days, or where periods are not dates, by periods. One that leaves the horizon does not come."""
    table, horizon = tables["Receipts"], stated_horizon(tables)
    due = value_at(table, row, at := table.headers.index("Due"))
    if isinstance(due, datetime) and horizon.dates:
        return with_cells(tables, "Receipts", {(row, at): max(due, horizon.dates[0]) + timedelta(days=steps)})
    later = (horizon.headers.index(due) if due in horizon.headers else 0) + steps
    if later < len(horizon.headers):
        return with_cells(tables, "Receipts", {(row, at): horizon.headers[later]})
    return with_cells(tables, "Receipts", {(row, table.headers.index("Quantity")): 0})


def as_it_stands(scenario: Scenario, change: WhatIf) -> Scenario:
    """On the changed data, with the same runs in the same order, delayed and trimmed where they no longer fit."""
    changed, before = Rebuilder().rebuilt(scenario, change.tables)[0], scenario.evaluation
    if changed.draft:
        raise changed.draft
    if before and changed.evaluation and not changed.evaluation.valid:
        fitted = remaining_plan(before, as_planned(before), before.plan.external, changed.book.problem)[0]
        changed = replace(changed, evaluation=fitted)
    return replace(changed, name=change.title)


def outcome(scenario: Scenario) -> dict[str, str]:
    """The figures by which its plan is judged."""
    if (evaluation := scenario.evaluation) is None:
        return {}
    problem, figures = evaluation.problem, {"On time": formats.service(key_figures(evaluation).service)}
    if problem.orders:
        counts = order_status(evaluation).counts
        figures["Orders not on time"] = formats.quantity(sum(counts[each] for each in ("late", "short", "open")))
    amounts = {
        "Late": late_units(evaluation).sum(),
        "Short": evaluation.total_short,
        "Bought": evaluation.plan.external.sum(),
    }
    figures |= {name: formats.unit_amount(problem, float(units)) for name, units in amounts.items()}
    return figures | {"Cost": formats.cost(problem, evaluation.cost)}


def _scaled(units: Value, factor: float, whole: bool) -> Value:
    return round(units * factor, None if whole else 3) if isinstance(units, int | float) else units
