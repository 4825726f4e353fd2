"""Writes where each line stands into the tables."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from io_excel.book import Tables, Value, demand_column
from lotline.daily.lines import LineNow
from lotline.daily.stops import Stop, with_stops
from lotline.editing.cells import records, with_values
from solver import Line, Problem
from solver.scheduling.clock import SECONDS, to_datetime
from solver.tolerances import NEGLIGIBLE, UNSEEN


def with_line_states(tables: Tables, problem: Problem, lines: Sequence[LineNow]) -> Tables:
    cleaned = {line.name for line in problem.lines if line.cleaning}
    tables = _with_column(tables, "Starting product", {line.name: line.product for line in lines})
    running = {line.name: round(line.running, 9) or None for line in lines if line.name in cleaned}
    return _with_column(tables, "Run since cleaning", running)


def with_runs_under_way(tables: Tables, lines: Sequence[LineNow], down: Collection[str]) -> Tables:
    """A line that is down need not go on with its run, so another line may take it over."""
    products = _starting_products(tables)
    held = (
        line for line in lines if line.under_way and line.name not in down and line.product == products.get(line.name)
    )
    return _with_column(tables, "Under way", dict.fromkeys(products) | {line.name: "yes" for line in held})


def with_reserved_time(tables: Tables, problem: Problem, lines: Sequence[LineNow]) -> Tables:
    """As downtime where the line has a calendar, and otherwise as less capacity. `tables` state `problem`."""
    products = _starting_products(tables)
    reserved = {line.name: line.reserved for line in lines if line.product == products.get(line.name)}
    for line, clock in zip(problem.lines, problem.clocks, strict=True):
        for period, time in _first_time(line, reserved.get(line.name, 0.0)):
            # A period with no capacity at all would count as a shutdown, and clear the setup.
            sliver = line.restart is not None and line.capacity[period] - time < NEGLIGIBLE
            if problem.period_dates and problem.time_unit in SECONDS:
                start = clock.time(period, 0, starting=True)
                end = (clock.time(period, time) + UNSEEN) // 60 * 60 - (60 if sliver else 0)
                if end > start:
                    tables = with_stops(tables, [Stop(line.name, to_datetime(start), to_datetime(end))])
            else:
                tables = _with_less_capacity(tables, problem, line, period, time - NEGLIGIBLE * sliver)
    return tables


def _with_less_capacity(tables: Tables, problem: Problem, line: Line, period: int, time: float) -> Tables:
    header = tables["Demand"].headers[demand_column(tables["Demand"], problem, period)]
    stated = next(row[header] for row in records(tables["Capacity"]) if row["Line"] == line.name)
    left = sum(own for own, at in zip(line.capacity, problem.columns, strict=True) if at == problem.columns[period])
    assert isinstance(stated, int | float)
    return with_values(tables, "Capacity", "Line", header, {line.name: round(stated * (1 - time / left), 9)})


def _first_time(line: Line, time: float) -> Iterator[tuple[int, float]]:
    for period, capacity in enumerate(line.capacity):
        if (taken := min(time, capacity)) > NEGLIGIBLE:
            yield period, taken
            time -= taken


def _starting_products(tables: Tables) -> dict[str, Value]:
    return {str(row["Line"]): row.get("Starting product") for row in records(tables.get("Lines"))}


def _with_column(tables: Tables, column: str, values: Mapping[str, Value]) -> Tables:
    """Only where they differ, so that a plant with no use for the column does not get it."""
    stated = {row["Line"]: row.get(column) for row in records(tables.get("Lines"))}
    changed = {line: value for line, value in values.items() if value != (stated.get(line) or None)}
    return with_values(tables, "Lines", "Line", column, changed) if changed else tables
