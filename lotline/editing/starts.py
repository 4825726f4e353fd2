"""Times a changed plan again, where starts are decisions. Rows that were not touched keep theirs if they can."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.clock import line_clocks, period_edges
from solver.evaluation import Evaluation, evaluate
from solver.locks import Locks
from solver.plan import Plan, Runs, Starts
from solver.problem import PeriodLabel, Problem
from solver.timing.fitting import earliest_starts, fitted
from solver.timing.forward_pass import Policy
from solver.tolerances import NEGLIGIBLE

_Row = tuple[str, str, PeriodLabel, int]
"""A line, a product, a period, and which of that product's rows there it is."""


def timed_again(
    old: Problem, before: Plan, new: Problem, plan: Plan, wanted: Mapping[tuple[int, int], float] | None = None
) -> Plan:
    """`plan` with starts. No row changes, so a clash may remain. `wanted` has starts for runs, by (line, run)."""
    if not (new.timed and old.timed and before.starts):
        return plan
    edges, times = period_edges(old), (start for own in before.starts for start in own)
    rows = (row for own in _rows(old, before.runs, new) for row in own)
    offsets = {row: start - edges[period] for (row, _, period), start in zip(rows, times, strict=True)}
    kept = replace(plan, starts=tuple(_one_after_another(new, plan.runs, offsets, wanted or {})))
    tried = []
    for starts in _timings(new, kept):
        tried.append(evaluate(new, replace(plan, starts=starts)))
        if tried[-1].valid:
            break
    return min(tried, key=lambda evaluation: len(evaluation.breaches)).plan


def fitted_to_the_clock(problem: Problem, plan: Plan) -> Plan:
    """The plan if it is valid. Otherwise its runs are delayed and trimmed, if that makes it so."""
    if not problem.timed or evaluate(problem, plan).valid:
        return plan
    if any(run.product not in line.rates for line, runs in zip(problem.lines, plan.runs, strict=True) for run in runs):
        return plan
    best = None
    for policy in (Policy(keeps_starts=True), Policy(), Policy(patient=False)):
        found = keeping_locks(problem, plan, fitted(problem, plan, policy))
        if found and (best is None or found.beats(best)):
            best = found
    return best.plan if best else plan


def keeping_locks(problem: Problem, before: Plan, plan: Plan) -> Evaluation | None:
    """`plan` with the frozen starts of `before`, if it is valid so and has all its locked and frozen rows."""
    locks = Locks.of(problem, before)
    if not locks.kept_by(replace(plan, starts=None)):
        return None
    evaluation = evaluate(problem, plan)
    if not locks.kept_by(evaluation.plan):
        evaluation = evaluate(problem, locks.with_frozen_starts(evaluation.plan))
    return evaluation if evaluation.valid else None


def _timings(problem: Problem, plan: Plan) -> Iterator[Starts | None]:
    """From the least disturbing on."""
    yield plan.starts
    locks = Locks.of(problem, plan)
    for keeps_starts in (True, False):
        starts = earliest_starts(problem, plan, keeps_starts=keeps_starts)
        yield locks.with_frozen_starts(replace(plan, starts=starts)).starts


def _rows(problem: Problem, runs: Runs, names_from: Problem) -> Iterator[list[tuple[_Row, int, int]]]:
    """By line: each row's name, run and period."""
    lines = _names([line.name for line in problem.lines], [line.name for line in names_from.lines])
    products = _names([each.name for each in problem.products], [each.name for each in names_from.products])
    for line, own in zip(lines, runs, strict=True):
        seen: Counter[tuple[int, int]] = Counter()
        rows = []
        for number, (product, lots) in enumerate(own):
            for lot in lots:
                seen[product, lot.period] += 1
                name = line, products[product], problem.periods[lot.period], seen[product, lot.period]
                rows.append((name, number, lot.period))
        yield rows


def _names(old: Sequence[str], new: Sequence[str]) -> list[str]:
    known = set(new)
    return [name if name in known or len(old) != len(new) else new[at] for at, name in enumerate(old)]


def _one_after_another(
    problem: Problem, runs: Runs, offsets: Mapping[_Row, float], wanted: Mapping[tuple[int, int], float]
) -> Iterator[tuple[float, ...]]:
    """Each row where it was, unless the rows before or after it on its line need the room."""
    edges = period_edges(problem)
    for index, (line, clock, rows) in enumerate(
        zip(problem.lines, line_clocks(problem), _rows(problem, runs, problem), strict=True)
    ):
        lots = [(line.rates.get(run.product), lot) for run in runs[index] for lot in run.lots]
        lengths = [lot.setup_time + lot.quantity * (rate.time_per_unit if rate else 0.0) for rate, lot in lots]
        room, elapsed, starts = list(line.capacity), [0.0] * len(line.capacity), []
        for (*_, period), length in zip(rows, lengths, strict=True):
            room[period] -= length
        for (name, run, period), length in zip(rows, lengths, strict=True):
            start = wanted.get((index, run), edges[period] + offsets.get(name, 0.0))
            asked = clock.used_by(period, start)
            begun = max(min(asked, room[period]), elapsed[period])
            stays = name in offsets and (index, run) not in wanted and abs(begun - asked) < NEGLIGIBLE
            starts.append(start if stays else clock.time(period, begun, starting=True))
            elapsed[period], room[period] = begun + length, room[period] + length
        yield tuple(starts)
