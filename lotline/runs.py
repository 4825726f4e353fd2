"""A plan's runs as they are shown: whole, in time, and in words."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from lotline import formats
from lotline.changeovers import names_changeovers, run_changeovers, running_left_text
from solver import Evaluation, Problem
from solver.plan import RunId, RunKey
from solver.reporting.run_ids import run_ids


class RunSpan(NamedTuple):
    line: int
    run: int
    product: int
    start: float
    end: float
    setup_time: float
    quantity: float
    first_period: int
    last_period: int
    locked: bool
    id: RunId

    @property
    def key(self) -> RunKey:
        return self.line, self.run


@lru_cache(maxsize=4)
def run_spans(evaluation: Evaluation) -> dict[RunKey, RunSpan]:
    """By line, then in time order."""
    spans, ids = {}, run_ids(evaluation)
    for key, group in groupby(evaluation.schedule, lambda row: (row.line, row.run)):
        rows = list(group)
        first, last = rows[0], rows[-1]
        setup_time, quantity = sum(row.setup_time for row in rows), sum(row.quantity for row in rows)
        locked = any(row.locked for row in rows)
        times, periods = (first.start, last.end), (first.period, last.period)
        spans[key] = RunSpan(*key, first.product, *times, setup_time, quantity, *periods, locked, ids[key])
    return spans


def run_summary(problem: Problem, span: RunSpan) -> tuple[str, str]:
    """How much and where, and when."""
    line, unit = problem.lines[span.line], problem.time_unit
    times = formats.time_span(problem, span.line, span.start, span.end)
    if not problem.period_dates:
        periods = dict.fromkeys(formats.period_title(problem, one) for one in (span.first_period, span.last_period))
        times = f"{' to '.join(periods)} ({times} {unit})"
    elif not line.on_shifts and (rate := line.rates.get(span.product)):
        times += (
            f", takes {formats.duration(problem, span.setup_time + span.quantity * rate.time_per_unit) or 'no time'}"
        )
    return f"{formats.units(problem, span.product, span.quantity)} on {line.name}", times


def run_details(evaluation: Evaluation, span: RunSpan) -> list[str]:
    problem = evaluation.problem
    product, left = problem.products[span.product], run_changeovers(evaluation)[span.line][span.run].running_left
    return [
        *run_summary(problem, span),
        _changeover(evaluation, span),
        "" if left is None else f"Running time until a cleaning, as it ends: {running_left_text(problem, left)}",
        f"Run {span.id}",
        " · ".join(f"{name}: {value}" for name, value in product.attributes if value and name != "Product"),
        "Locked" if span.locked else "Frozen" if span.first_period < problem.frozen_periods else "",
        *(f"⚠ {breach.message}" for breach in evaluation.breaches if (breach.line, breach.run) == span.key),
    ]


def _changeover(evaluation: Evaluation, span: RunSpan) -> str:
    problem, changeover = evaluation.problem, run_changeovers(evaluation)[span.line][span.run]
    source, opening = changeover.opening.source, changeover.opening
    if opening.changeover is None:
        return ""
    if not (changeover.name or changeover.time) and source in (None, span.product):
        return "Already under way" if opening.under_way else "No changeover"
    origin = "" if source is None or source == span.product else f" from {formats.product(problem, source)}"
    time = formats.changeover_time(problem.time_unit, span.setup_time)
    time = time or f"{formats.quantity(span.setup_time)} {problem.time_unit}"
    text = f"{changeover.name or 'Changeover'}{origin}: {time}"
    if changeover.name and names_changeovers(problem):
        text = changeover.title(problem) + (f",{origin}" if origin else "")
    if not problem.priced_in_time:
        text += f", costs {formats.amount(opening.changeover.cost)}"
    return f"{text}. It counts as a cleaning" if opening.cleaned and not opening.lengthened else text
