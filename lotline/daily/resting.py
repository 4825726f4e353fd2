"""Output whose Wait is still running. Opening stock is ready for use, so the new data cannot quite say that."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence

from io_excel.book import Tables
from lotline import formats
from lotline.daily.moment import Cut
from lotline.editing.cells import records, with_records, with_values
from solver import Evaluation, Problem
from solver.reporting.log import Made
from solver.reporting.run_parts import parts_between
from solver.scheduling.clock import to_datetime
from solver.scheduling.timetable import Ramp, level_curve, ramps
from solver.tolerances import NEGLIGIBLE, UNSEEN

Resting = Mapping[str, Sequence[Ramp]]
"""By product, how it comes to be ready, on the new plan's axis."""


def resting_output(problem: Problem, made: Sequence[Made], cut: Cut) -> Resting:
    waits = {problem.products[at].name: problem.products[at].wait * problem.axis_unit for at in problem.component_order}
    resting, shift = defaultdict(list), 0.0 if cut.moment else cut.now
    for each in (each for each in made if waits.get(each.product) and each.quantity > 0):
        wait = waits[each.product]
        for part in parts_between([each.part], cut.now - wait, math.inf):
            resting[part.product].append(Ramp(part.start + wait - shift, part.end + wait - shift, part.quantity))
    return resting


def with_later_rests(tables: Tables, problem: Problem, resting: Resting) -> tuple[Tables, Resting, list[str]]:
    """What rests beyond the first period is a receipt for the one in which it is ready. `tables` state `problem`.

    Also returns what stays in the opening stock.
    """
    left, notes = dict(resting), []
    stated = {row["Product"]: row.get("Opening stock") for row in records(tables["Products"])} if resting else {}
    for index, product in enumerate(problem.products):
        edge, stock = problem.period_edges[1], stated.get(product.name)
        later = [ramp for ramp in resting.get(product.name, ()) if ramp.start >= edge]
        if not later or not problem.periods[1:] or not isinstance(stock, int | float) or stock <= NEGLIGIBLE:
            continue
        period = min(bisect_right(problem.period_edges, later[0].start) - 1, len(problem.periods) - 1)
        units = min(round(sum(ramp.units for ramp in later), 9), stock)
        receipt = {"Product": product.name, "Due": problem.periods[period], "Quantity": units}
        tables = with_records(tables, "Receipts", [*records(tables.get("Receipts")), receipt])  # type: ignore[list-item]
        tables = with_values(tables, "Products", "Product", "Opening stock", {product.name: round(stock - units, 9)})
        left[product.name] = [ramp for ramp in resting[product.name] if ramp not in later]
        what, when = formats.units(problem, index, units), formats.period_title(problem, period)
        notes.append(f"{what} of {product.name} is still resting, so it is a receipt for {when}, not opening stock.")
    return tables, left, notes


def used_too_soon(evaluation: Evaluation, resting: Resting) -> list[str]:
    """A warning for each product of which the plan takes opening stock that has not had its Wait."""
    problem, timetable, notes = evaluation.problem, evaluation.timetable, []
    for index, product in enumerate(problem.products):
        if not timetable or not (coming := resting.get(product.name)):
            continue
        users = (
            (row, -quantity)
            for parent, quantity in problem.parents[index]
            for row in timetable.making.get((parent, 0), ())
        )
        flows = [*coming, *(ramp for row, quantity in users for ramp in ramps(row.making, quantity * row.quantity))]
        ready, rested = max(timetable.at_hand[index, 0] - sum(ramp.units for ramp in coming), 0.0), coming[-1].end
        # A unit's grace, since output is cut into whole units.
        if any(level < -1 - UNSEEN for time, level in level_curve(float(ready), flows) if time <= rested):
            when = formats.day_and_time(to_datetime(rested)) if problem.period_dates else formats.quantity(rested)
            notes.append(
                f"Some of {product.name} is still resting until {when}, and the plan uses it sooner. "
                "Move the runs that take it."
            )
    return notes
