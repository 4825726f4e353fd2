"""Why a run is where it is: when its product would run out without it, and how far it can slip."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lotline import formats
from lotline.editing import edits
from lotline.plant.links import Link
from lotline.runs import run_spans
from lotline.wording import during
from solver import Evaluation, Problem, evaluate
from solver.plan import RunKey
from solver.problem import Floats
from solver.reporting.figures import late_units
from solver.reporting.run_parts import Part, run_parts
from solver.scheduling.clock import SECONDS
from solver.tolerances import UNSEEN

_DAY = SECONDS["days"]


class Slack(NamedTuple):
    runs_out: int | None
    """The period in which, without the run, more is late or short, or another run lacks it."""
    time: float
    """On the plan's axis: how much later all of it could be made, with every other run where it is."""


@lru_cache(maxsize=2)
def slacks(evaluation: Evaluation) -> dict[RunKey, Slack]:
    parts, problem = defaultdict(list), evaluation.problem
    for part in run_parts(evaluation):
        parts[part.id].append(part)
    curves = {
        product: _stock_curve(evaluation, product)
        for product in {run.product for runs in evaluation.plan.runs for run in runs}
    }
    return {key: _slack(problem, parts[span.id], *curves[span.product]) for key, span in run_spans(evaluation).items()}


def step_of(problem: Problem) -> float:
    """A day, or where periods are not dates, a period."""
    return _DAY if problem.period_dates else problem.period_edges[-1] / len(problem.periods) or 1.0


def slack_text(problem: Problem, time: float) -> str:
    steps = time / step_of(problem)
    if math.isinf(time):
        return "To the end of the plan"
    if not problem.period_dates:
        return formats.count(math.floor(10 * steps + UNSEEN) / 10, "period")
    return (
        formats.count(int(steps + UNSEEN), "day")
        if steps >= 2
        else f"{int(time / 3600)} h"
        if time >= 3600
        else f"{int(time / 60)} min"
    )


def reasons(evaluation: Evaluation, key: RunKey) -> list[Link]:
    problem, slack, span = evaluation.problem, slacks(evaluation)[key], run_spans(evaluation)[key]
    name = problem.products[span.product].name
    if slack.runs_out is None:
        target = problem.safety_target[span.product, span.first_period :].any()
        purpose = "It keeps up the safety stock or cover" if target else "Its output is left over at the end"
        found = [Link("Without it", f"{name} lasts to the end of the plan", "", purpose)]
    else:
        found = [
            Link("Without it", f"{name} runs out {during(problem, slack.runs_out)}", "", ""),
            Link("It can slip", slack_text(problem, slack.time), "", "Before more of its product is late"),
        ]
    return [*found, *_moves(evaluation, key)]


def _moves(evaluation: Evaluation, key: RunKey) -> Iterator[Link]:
    """As a drag would do it, so the runs around it give way."""
    problem, span = evaluation.problem, run_spans(evaluation)[key]
    for way, word in ((-1, "earlier"), (1, "later")):
        title, time = f"A {'day' if problem.period_dates else 'period'} {word}", span.start + way * step_of(problem)
        if not problem.period_edges[0] - step_of(problem) < time < problem.period_edges[-1]:
            yield Link(title, "Not possible", "", "That is outside the plan")
            continue
        try:
            edited = edits.move_run(
                problem, evaluation.plan, *key, span.line, max(time, problem.period_edges[0]), evaluation.schedule
            )
        except edits.EditError as error:
            yield Link(title, "Not possible", "", str(error))
            continue
        if edited.plan == evaluation.plan:
            yield Link(title, "Not possible", "", "The line has no other place for it then")
            continue
        moved = evaluate(problem, edited.plan)
        late = float(late_units(moved).sum() - late_units(evaluation).sum())
        effect = formats.effect(evaluation, moved) + (
            f", units late {formats.difference(late)}" if abs(late) >= 0.5 else ""
        )
        lands = run_spans(moved).get((edited.line, edited.run)) if edited.run is not None else None
        where = f"It would start {formats.moment(problem, span.line, lands.start)}" if lands else ""
        if lands and abs(lands.start - span.start) < step_of(problem) / 2:
            where = f"The runs around it let it move only to {formats.moment(problem, span.line, lands.start)}"
        yield Link(title, effect[:1].upper() + effect[1:], "", where)


def _stock_curve(evaluation: Evaluation, product: int) -> tuple[Floats, Floats]:
    """The times at which its stock must not be below 0, and the stock then. Output counts when it is made."""
    problem = evaluation.problem
    times, levels = np.array(problem.period_edges[1:]), evaluation.stock[product]
    if evaluation.timetable and problem.parents[product]:
        wait = problem.products[product].wait * problem.axis_unit
        at, usable = _usable(evaluation, product, wait)
        times, levels = np.append(times, at - wait), np.append(levels, np.maximum(usable, 0))
    return times, levels


def _usable(evaluation: Evaluation, product: int, wait: float) -> tuple[Floats, Floats]:
    """A component's level, without what is still resting."""
    assert evaluation.timetable
    times, levels = np.array(evaluation.timetable.levels(product)).T
    for row in (row for row in evaluation.schedule if row.product == product and row.quantity and wait):
        made = [row.setup_end, max(row.end, row.setup_end + UNSEEN)], [0, row.quantity]
        levels = levels - np.interp(times, *made) + np.interp(times - wait, *made)
    return times, levels


def _slack(problem: Problem, parts: list[Part], times: Floats, stock: Floats) -> Slack:
    if not parts:
        return Slack(None, math.inf)
    totals = np.cumsum([part.quantity for part in parts])
    moments = np.array([(part.start, part.end) for part in parts]).ravel()
    made = np.column_stack([np.append(0, totals[:-1]), totals]).ravel()
    needed = np.interp(times, moments, made) - stock
    if not (due := needed > UNSEEN).any():
        return Slack(None, math.inf)
    # Just below a quantity, so that a pause after it does not count as time in which it is made.
    slack = times[due] - np.interp(needed[due] * (1 - 1e-9), made, moments)
    period = int(np.searchsorted(problem.period_edges, times[due].min())) - 1
    return Slack(min(max(period, 0), len(problem.periods) - 1), max(float(slack.min()), 0.0))
