"""Makes a plan that holds period by period also hold on the clock, and in whole units."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.breach import exceeds
from solver.plan import Lot, Plan, Run, Runs, Starts
from solver.problem import Line, Problem
from solver.scheduling.changeovers import openings
from solver.scheduling.cleanings import with_cleanings
from solver.scheduling.forward_pass import ForwardPass, Policy
from solver.scheduling.locks import is_kept, only_kept
from solver.scheduling.placed import Placed
from solver.scheduling.purchases import lot_above
from solver.scheduling.steady import ROOM_TO_ROUND, may_begin_again, parted_at_pauses
from solver.scheduling.stores import bought_as_needed
from solver.scheduling.supply import needed_purchases
from solver.scheduling.whole_units import in_whole_units
from solver.tolerances import NEGLIGIBLE

_BOLD_PASSES = 3
"""Catching up can undo a cut, so it ends after these."""
_PUTTING_OFF_PASSES = 4
"""After these, a steady run that overfills a store is parted instead."""
_MOST_PASSES = 25
"""The last keeps only what is locked or frozen."""
_Row = tuple[Lot, float]
_TimedRun = tuple[int, list[_Row]]
"""A product, and its lots with their starts."""


def earliest_starts(problem: Problem, plan: Plan, *, keeps_starts: bool = False) -> Starts:
    """No row changes. The plan's own starts, if any, say which row chooses first."""
    problem = problem.working(plan.shifts)
    known = tuple(
        tuple(run for run in runs if run.product in line.rates)
        for line, runs in zip(problem.lines, plan.runs, strict=True)
    )
    done = ForwardPass(
        problem,
        known,
        plan.starts if known == plan.runs else None,
        plan.external,
        Policy(trims=False, keeps_starts=keeps_starts),
    )
    starts = []
    for line, runs, placed in zip(problem.lines, plan.runs, done.placed, strict=True):
        # A row that is out of order, or on a line that cannot make it, gets its period's start.
        found = iter(dict(zip((lot.period for lot in run.lots), run.starts, strict=True)) for run in placed)
        times = [next(found) if run.product in line.rates else {} for run in runs]
        rows = ((own, lot.period) for run, own in zip(runs, times, strict=True) for lot in run.lots)
        starts.append(tuple(own.get(period, done.free.edges[period]) for own, period in rows))
    return tuple(starts)


def fitted(
    problem: Problem, plan: Plan, policy: Policy | None = None, going_on: Callable[[], bool] = lambda: True
) -> Plan:
    """Delays, trims and drops runs until they fit. Locked and frozen rows stay, so only they can still break a rule.

    `going_on` is asked after each pass. Once it turns false, the plan may not fit.
    """
    problem = problem.working(plan.shifts)
    runs, starts = in_whole_units(problem, plan.runs) if problem.whole_units else plan.runs, plan.starts
    bought = np.zeros_like(plan.external)
    # A component that is not always for sale has to be bought ahead, as the plan does.
    ahead = [each for each in problem.component_order if _is_bought_ahead(problem, each)]
    bought[ahead] = np.ceil(plan.external[ahead] - NEGLIGIBLE) if problem.whole_units else plan.external[ahead]
    for each in (each for each in ahead if problem.products[each].bought_in_lots):
        bought[each] = [lot_above(problem, problem.products[each], quantity) for quantity in bought[each]]
    policy = policy or Policy()
    if problem.steady_runs and policy.parts_runs:
        runs, starts = _mended(problem, runs, starts, parted_at_pauses)
    for count in range(_MOST_PASSES):
        if count == _BOLD_PASSES:
            policy = replace(policy, catches_up=False)
        if count == _MOST_PASSES - 1:
            runs, starts, bought = only_kept(problem, runs), None, np.zeros_like(bought)
        runs, starts = _mended(problem, runs, starts, with_cleanings)
        done = ForwardPass(problem, runs, starts, bought, policy)
        amend = any(run.broken or any(run.cuts.values()) for line in done.placed for run in line)
        amend, bought = amend or not np.array_equal(bought, done.stores.ahead), done.stores.ahead
        for placed in done.placed if problem.steady_runs and not problem.timed and count < _PUTTING_OFF_PASSES else ():
            _put_off(problem, placed)
        lines = [
            list(
                _in_sequence(
                    line, [part for run in placed for part in _parted(problem, run, _amended(problem, run, amend))]
                )
            )
            for line, placed in zip(problem.lines, done.placed, strict=True)
        ]
        before, (runs, starts) = runs, _runs_and_starts(lines)
        # If nothing changes, what is in the way is locked or frozen.
        if not amend or (runs == before and count > _BOLD_PASSES and not bought.any()) or not going_on():
            break
    external = needed_purchases(problem, runs, done.stores.bought)
    # A kept run that found no place has no start, so the evaluator is left to time the plan.
    timed = problem.timed and not any(-math.inf in own for own in starts or ())
    return replace(plan, runs=runs, external=external, starts=starts if timed else None)


def without_starved_runs(problem: Problem, plan: Plan) -> Plan:
    """Without the free runs that lack part of their min lot. The other rows keep their starts."""
    lines = []
    for line, runs, starts in zip(problem.lines, plan.runs, plan.starts or (), strict=True):
        times, kept = iter(starts), list[_TimedRun]()
        for run, opening in zip(runs, openings(line, runs), strict=True):
            rows, rate = [(lot, next(times)) for lot in run.lots], line.rates[run.product]
            starved = exceeds(min(rate.min_lot, rate.max_lot), run.quantity) and not opening.under_way
            if not starved or is_kept(problem, run):
                kept.append((run.product, rows))
        lines.append(list(_in_sequence(line, kept)))
    left, their_starts = _runs_and_starts(lines)
    return replace(plan, runs=left, starts=their_starts)


def _runs_and_starts(lines: Sequence[Sequence[_TimedRun]]) -> tuple[Runs, Starts]:
    runs = tuple(tuple(Run(product, tuple(lot for lot, _ in rows)) for product, rows in own) for own in lines)
    return runs, tuple(tuple(start for _, rows in own for _, start in rows) for own in lines)


def _is_bought_ahead(problem: Problem, component: int) -> bool:
    prices = problem.external_cost[component]
    if not problem.products[component].bought_in_lots:
        return bool(np.isinf(prices).any())
    # After a lead time it is always for sale, and the pass rounds up what it buys as it goes.
    return not bought_as_needed(problem, component) or bool(np.isinf(prices[np.isfinite(prices).argmax() :]).any())


def _mended(
    problem: Problem, runs: Runs, starts: Starts | None, mend: Callable[[Problem, Line, Sequence[Run]], tuple[Run, ...]]
) -> tuple[Runs, Starts | None]:
    """Each line's runs mended. A row keeps its start, and a new one chooses its own."""
    mended = tuple(mend(problem, line, own) for line, own in zip(problem.lines, runs, strict=True))
    if starts is None or mended == runs:
        return mended, starts
    lines = []
    for before, after, own in zip(runs, mended, starts, strict=True):
        known = defaultdict(list)
        for row, start in zip(((run.product, lot.period) for run in before for lot in run.lots), own, strict=False):
            known[row].append(start)
        rows = (known[run.product, lot.period] for run in after for lot in run.lots)
        lines.append(tuple(times.pop(0) if times else -math.inf for times in rows))
    return mended, tuple(lines)


def _parted(problem: Problem, run: Placed, rows: list[_Row]) -> Iterator[_TimedRun]:
    """A steady run cannot make less in one period and go on in the next, unless its first row may wait."""
    line, product = problem.lines[run.line], run.plan.product
    making = [lot.period for lot in run.lots if lot.quantity > 0] if line.steady else []
    end = next((period for period in making[problem.timed : -1] if run.cuts[period]), None)
    if end is None or is_kept(problem, run.plan):
        yield product, rows
        return
    first, rest = [row for row in rows if row[0].period <= end], [row for row in rows if row[0].period > end]
    made = sum(lot.quantity for lot, _ in first)
    kept = max(run.allowed(made), 0.0) if may_begin_again(line, product) else made * (run.allowed(made) >= 0)
    if rest and not kept:  # all of it waits
        whole = rest[0][0]._replace(quantity=rest[0][0].quantity + made), rest[0][1]
        yield (
            product,
            [*((lot._replace(quantity=0.0), start) for lot, start in first if lot.setup_time), whole, *rest[1:]],
        )
        return
    yield product, first
    if rest and may_begin_again(line, product):
        yield product, [(rest[0][0]._replace(quantity=rest[0][0].quantity + made - kept), rest[0][1]), *rest[1:]]


def _put_off(problem: Problem, placed: Sequence[Placed]) -> None:
    """Where rounding has let a steady run begin too soon for its store, the run before it makes a little more."""
    for before, run in pairwise(placed):
        making = [lot.period for lot in run.lots if lot.quantity > 0]
        time = max((run.cuts[period] for period in making[:-1]), default=0.0) * run.rate.time_per_unit
        if not time or time > ROOM_TO_ROUND * problem.lines[run.line].capacity[making[0]] * len(making):
            continue
        more = time / before.rate.time_per_unit
        more = math.ceil(more - NEGLIGIBLE) if problem.whole_units else more
        free = before.lots and not (before.broken or any(before.cuts.values()) or is_kept(problem, before.plan))
        fits = before.allowed(before.made + more) == before.made + more <= before.rate.max_lot
        if free and fits and before.lots[-1].period == making[0] and time <= before.interval.spare:
            before.lots[-1] = before.lots[-1]._replace(quantity=before.lots[-1].quantity + more)
            before.plan = Run(before.plan.product, tuple(before.lots))
            run.cuts.update(dict.fromkeys(making[:-1], 0.0))


def _amended(problem: Problem, run: Placed, again: bool) -> list[_Row]:
    """Its rows for the next pass. A sound run tries for its planned rows again, since room may come free."""
    if again and not run.broken and not any(run.cuts.values()):
        actual = dict(zip((lot.period for lot in run.lots), run.starts, strict=False))
        return [(lot, run.wanted_starts.get(lot.period, actual.get(lot.period, -math.inf))) for lot in run.plan.lots]
    lots = [lot._replace(quantity=max(lot.quantity - run.cuts[lot.period], 0.0)) for lot in run.lots]
    total = sum(lot.quantity for lot in lots)
    surplus = total - run.allowed(total) if again else 0.0
    short_start = problem.strict_periods and lots and lots[0].quantity < run.least - NEGLIGIBLE
    if again and (
        run.allowed(total) < 0 or run.setup_left > NEGLIGIBLE or short_start or (not total and run.plan.quantity)
    ):
        return [(lot, -math.inf) for lot in run.plan.lots if is_kept(problem, run.plan)]
    for index in reversed(range(len(lots))):
        if surplus > NEGLIGIBLE and not lots[index].locked:
            less = min(surplus, lots[index].quantity)
            lots[index], surplus = lots[index]._replace(quantity=lots[index].quantity - less), surplus - less
    return list(zip(lots, run.starts or [-math.inf] * len(lots), strict=True))


def _in_sequence(line: Line, runs: Sequence[_TimedRun]) -> Iterator[_TimedRun]:
    """Without the empty runs, and those whose changeover is then forbidden. Neighbours of one product are joined."""
    kept: list[_TimedRun] = []
    for product, rows in runs:
        if not rows:
            continue
        pair = [Run(each, tuple(lot for lot, _ in own)) for each, own in [*kept[-1:], (product, rows)]]
        *_, opening = openings(line, pair)
        if opening.changeover is not None or any(lot.locked for lot, _ in rows) and opening.source != product:
            kept.append((product, rows))
        elif kept and opening.source == product and sum(run.quantity for run in pair) <= line.rates[product].max_lot:
            own = kept[-1][1]
            for lot, start in rows:
                if own[-1][0].period >= lot.period:
                    own[-1] = own[-1][0]._replace(quantity=own[-1][0].quantity + lot.quantity), own[-1][1]
                else:
                    own.append((lot._replace(setup_time=0.0), start))
    return iter(kept)
