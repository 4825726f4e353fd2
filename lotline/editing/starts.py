"""Times a changed plan again, where starts are decisions. Rows that were not touched keep theirs if they can."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from solver.evaluation import Evaluation, best_of, evaluate
from solver.plan import Lot, Plan, Run, Runs, Starts
from solver.problem import PeriodLabel, Problem
from solver.scheduling.fitting import earliest_starts, fitted
from solver.scheduling.forward_pass import Policy
from solver.scheduling.layout import pace_of
from solver.scheduling.locks import Locks
from solver.scheduling.steady import may_stand

_Row = tuple[str, str, PeriodLabel]
"""A line, a product and a period, by name."""
Offsets = defaultdict[_Row, list[float]]
"""How long after the start of its period each such row begins."""


def timed_again(
    old: Problem, before: Plan, new: Problem, plan: Plan, wanted: Mapping[tuple[int, int], float] | None = None
) -> Plan:
    """`plan` with starts. No row changes, so a clash may remain. `wanted` has starts for runs, by (line, run)."""
    if not (new.timed and old.timed and before.starts):
        return plan
    old, new = old.working(before.shifts), new.working(plan.shifts)
    return timed_at(new, plan, _offsets(old, before, new), wanted)


def timed_at(
    problem: Problem, plan: Plan, offsets: Offsets, wanted: Mapping[tuple[int, int], float] | None = None
) -> Plan:
    """As `timed_again`, for rows whose old times are given. Uses up `offsets`."""
    if not problem.timed:
        return plan
    kept = replace(plan, starts=tuple(_one_after_another(problem, plan.runs, offsets, wanted or {})))
    tried = []
    for starts in _timings(problem, kept):
        tried.append(evaluate(problem, replace(plan, starts=starts)))
        if tried[-1].valid:
            break
    return min(tried, key=lambda evaluation: len(evaluation.breaches)).plan


def fitted_to_the_clock(problem: Problem, plan: Plan, *, quick: bool = False) -> Plan:
    """The plan if it is valid. Otherwise its runs are delayed and trimmed, if that makes it so."""
    if not (problem.timed or problem.has_run_rules) or evaluate(problem, plan).valid:
        return plan
    best = best_fit(problem, plan, quick=quick)
    return best.plan if best else plan


def best_fit(problem: Problem, plan: Plan, *, quick: bool = False) -> Evaluation | None:
    """The best valid plan that delaying and trimming its runs gives."""
    if any(run.product not in line.rates for line, runs in zip(problem.lines, plan.runs, strict=True) for run in runs):
        return None
    policies = (Policy(keeps_starts=True), Policy(), Policy(patient=False))[: 1 if quick else None]
    return best_of(*(keeping_locks(problem, plan, fitted(problem, plan, policy)) for policy in policies))


def keeping_locks(problem: Problem, before: Plan, plan: Plan) -> Evaluation | None:
    """`plan` with the frozen starts of `before`, if it is valid so and has all its locked and frozen rows."""
    locks = Locks.of(problem, before)
    if not locks.kept_by(replace(plan, starts=None)):
        return None
    evaluation = evaluate(problem, plan)
    if not locks.kept_by(evaluation.plan):
        evaluation = evaluate(problem, locks.with_frozen_starts(evaluation.plan))
    return evaluation if evaluation.valid else None


def relocked(plan: Plan, locked: Callable[[int, int, int, Lot], bool]) -> Plan:
    """`locked` is asked for each line, run, product and lot. No row moves, so the starts stay."""
    runs = tuple(
        tuple(
            Run(product, tuple(lot._replace(locked=locked(line, number, product, lot)) for lot in lots))
            for number, (product, lots) in enumerate(line_runs)
        )
        for line, line_runs in enumerate(plan.runs)
    )
    return replace(plan, runs=runs)


def _timings(problem: Problem, plan: Plan) -> Iterator[Starts | None]:
    """From the least disturbing on."""
    yield plan.starts
    locks = Locks.of(problem, plan)
    for keeps_starts in (True, False):
        starts = earliest_starts(problem, plan, keeps_starts=keeps_starts)
        yield locks.with_frozen_starts(replace(plan, starts=starts)).starts


def _offsets(old: Problem, before: Plan, new: Problem) -> Offsets:
    """A period that is now planned by day is its day."""
    lines = _names([line.name for line in old.lines], [line.name for line in new.lines])
    products = _names([each.name for each in old.products], [each.name for each in new.products])
    old_edges, new_edges, offsets = old.period_edges, new.period_edges, Offsets(list)
    for line, runs, starts in zip(lines, before.runs, before.starts or (), strict=True):
        rows = ((products[run.product], lot.period) for run in runs for lot in run.lots)
        for (product, period), start in zip(rows, starts, strict=True):
            label, opens = old.periods[period], old_edges[period]
            if old.period_dates and new.period_dates and new_edges[0] <= opens < new_edges[-1]:
                inside = min(max(start, opens), old_edges[period + 1] - old.grace, new_edges[-1] - old.grace)
                period = bisect_right(new_edges, inside) - 1
                label, opens = new.periods[period], new_edges[period]
            offsets[line, product, label].append(start - opens)
    return offsets


def _names(old: Sequence[str], new: Sequence[str]) -> list[str]:
    known = set(new)
    return [name if name in known or len(old) != len(new) else new[at] for at, name in enumerate(old)]


def _one_after_another(
    problem: Problem, runs: Runs, offsets: Offsets, wanted: Mapping[tuple[int, int], float]
) -> Iterator[tuple[float, ...]]:
    """Each row where it was, unless the rows before or after it on its line need the room. Uses up `offsets`."""
    edges = problem.period_edges
    for index, (line, clock) in enumerate(zip(problem.lines, problem.clocks, strict=True)):
        room, elapsed, rows, starts = list(line.capacity), [0.0] * len(line.capacity), [], []
        for run, (product, lots) in enumerate(runs[index]):
            pace = pace_of(line, product)
            making = [lot.period for lot in lots if lot.quantity > 0 and line.steady]
            for period, setup_time, quantity, _ in lots:
                known = offsets.get((line.name, problem.products[product].name, problem.periods[period]))
                start = edges[period] + known.pop(0) if known else None
                dropped = wanted.get((index, run))
                if making[1:] and period in making and period >= problem.frozen_periods:
                    # A steady run ends with the period that it leaves, and begins with the next.
                    left = line.capacity[period] - clock.used_by(period, start or 0) - setup_time - quantity * pace
                    if period != making[0]:
                        dropped = edges[period]
                    elif start is None or not may_stand(problem, line, product, left):
                        dropped = edges[period + 1]
                rows.append((period, setup_time + quantity * pace, dropped, start))
                room[period] -= rows[-1][1]
        for period, length, dropped, start in rows:
            asked = clock.used_by(period, next(time for time in (dropped, start, edges[period]) if time is not None))
            begun = max(min(asked, room[period]), elapsed[period])
            if start is not None and dropped is None and abs(begun - asked) * clock.stretch(period) <= problem.grace:
                starts.append(start)
                begun = asked
            else:
                starts.append(clock.time(period, begun, starting=True))
            elapsed[period], room[period] = begun + length, room[period] + length
        yield tuple(starts)
