"""Output whose Wait is still running at the cut. Opening stock is ready for use, so it goes on as a receipt."""

import math
from bisect import bisect_left

from io_excel.book import Tables
from lotline import formats
from lotline.editing.cells import records, with_records, with_values
from lotline.rolling.state import Actuals
from solver import Evaluation, Problem
from solver.scheduling.timetable import level_curve, ramps
from solver.tolerances import NEGLIGIBLE


def with_resting_output(
    tables: Tables, evaluation: Evaluation, done: int, actuals: Actuals, new: Problem
) -> tuple[Tables, list[str]]:
    """A receipt comes at the start of a period, so the rest is rounded up to one. `new` is what `tables` state."""
    old, table, notes = evaluation.problem, evaluation.timetable, []
    edges, shift = new.period_edges, 0.0 if old.period_dates else old.period_edges[done]
    for component in old.component_order if table else ():
        assert table
        product = new.products[component]
        wait, needed = product.wait * old.axis_unit, _first_use(new, component)
        rows = [row for period in range(done) for row in table.making.get((component, period), ())] if wait else []
        made = ((row, actuals.made.get((row.line, row.run, row.period), row.quantity)) for row in rows)
        flows = [ramp for row, units in made for ramp in ramps(row.making, units, wait - shift) if ramp.end > needed]
        if not flows:
            continue
        resting = sum(flow.units for flow in flows) - dict(level_curve(0.0, flows, [needed]))[needed]
        resting = min(math.ceil(resting - NEGLIGIBLE) if new.whole_units else round(resting, 9), product.opening_stock)
        if resting <= NEGLIGIBLE:
            continue
        rested = max(flow.end for flow in flows) - new.grace
        period = min(max(bisect_left(edges, rested), 1), len(new.periods) - 1)
        receipt = {"Product": product.name, "Due": new.periods[period], "Quantity": resting}
        tables = with_records(tables, "Receipts", [*records(tables.get("Receipts")), receipt])  # type: ignore[list-item]
        left = round(product.opening_stock - resting, 9)
        tables = with_values(tables, "Products", "Product", "Opening stock", {product.name: left})
        what, when = formats.units(new, component, resting), formats.period_title(new, period)
        notes.append(f"{what} of {product.name} is still resting, so it is a receipt for {when}, not opening stock.")
    return tables, notes


def _first_use(problem: Problem, component: int) -> float:
    """When the first line that could use it opens."""
    users = (
        clock
        for line, clock in zip(problem.lines, problem.clocks, strict=True)
        if any(parent in line.rates for parent, _ in problem.parents[component])
    )
    spans = (span for clock in users for period in range(len(problem.periods)) for span in clock.open_spans(period))
    return min((start for start, _ in spans), default=math.inf)
