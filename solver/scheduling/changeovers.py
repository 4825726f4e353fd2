"""Which changeover each run of a line needs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.breach import exceeds
from solver.plan import Lot, Run, Runs
from solver.problem import NO_CHANGEOVER, Changeover, Line, Problem, Rate
from solver.scheduling.cleaning_places import Place, cheapest_places
from solver.tolerances import NEGLIGIBLE, ROUNDING, TINY

_STAYING, _ANY_NEW = 1e-4, 0.01
"""Prices of a cleaning: one that is there already, and the least for a new one. All of its time and cost is 2."""


class Opening(NamedTuple):
    """How a run begins."""

    source: int | None
    changeover: Changeover | None
    """None where it is forbidden, or the line cannot make the product."""
    under_way: bool = False
    restarted: bool = False
    cleaned: bool = False
    """It is at least as long as the line's cleaning."""
    lengthened: bool = False
    """Only for that."""


class RunInPlace(NamedTuple):
    problem: Problem
    line: Line
    rate: Rate
    run: Run
    opening: Opening
    previous_period: int = 0

    @property
    def min_lot(self) -> float:
        return 0.0 if self.opening.under_way else self.rate.min_lot


def openings(line: Line, runs: Sequence[Run]) -> Iterator[Opening]:
    """A run whose setup times add up to the line's cleaning has been given one."""
    plain = plain_openings(line, runs)
    if line.cleaning is None:
        return plain
    pairs = zip(plain, runs, strict=True)
    return (with_cleaning(line, opening, run.product, has_cleaning(line, run.lots)) for opening, run in pairs)


def has_cleaning(line: Line, lots: Iterable[Lot]) -> bool:
    return line.cleaning is not None and not exceeds(line.cleaning.time, sum(lot.setup_time for lot in lots))


def needed_setups(problem: Problem, line: Line, runs: Sequence[Run], cleaned: Sequence[bool]) -> list[float]:
    """Each run's changeover time, with cleanings where they cost least. Those `cleaned` now are favoured."""
    begun = list(plain_openings(line, runs))
    if cleaning := line.cleaning:
        places = [_place(problem, line, *each) for each in zip(runs, begun, cleaned, strict=True)]
        chosen = zip(begun, runs, cheapest_places(cleaning, places), strict=True)
        begun = [with_cleaning(line, opening, run.product, wanted) for opening, run, wanted in chosen]
    return [opening.changeover.time if opening.changeover else 0.0 for opening in begun]


def _place(problem: Problem, line: Line, run: Run, plain: Opening, cleaned: bool) -> Place:
    assert line.cleaning is not None
    making = run.quantity * line.rates[run.product].time_per_unit if run.product in line.rates else 0.0
    given, own = with_cleaning(line, plain, run.product, True), plain.changeover
    if not given.lengthened or given.changeover is None:
        return Place(making, math.inf, given.cleaned)
    if own is None or run.lots[0].period < problem.frozen_periods:
        return Place(making, math.inf, own is None or cleaned)
    more = (given.changeover.time - own.time) / line.cleaning.time
    more += (given.changeover.cost - own.cost) / max(line.cleaning.cost, TINY)
    return Place(making, _STAYING if cleaned else _ANY_NEW + more)


def with_cleaning(line: Line, plain: Opening, product: int, wanted: bool) -> Opening:
    """A changeover that is long enough is a cleaning, whether one is wanted or not."""
    cleaning, changeover = line.cleaning, plain.changeover
    if cleaning is None or product not in line.rates or (changeover is None and plain.source != product):
        return plain
    if changeover and not exceeds(cleaning.time, changeover.time):
        return plain._replace(cleaned=True)
    if not wanted:
        return plain
    return Opening(plain.source, cleaning.lengthened(changeover or NO_CHANGEOVER), False, plain.restarted, True, True)


def changeover_name(line: Line, opening: Opening, product: int) -> str:
    """Of the rule or the cleaning that sets its time; blank where nothing names it."""
    if opening.lengthened:
        return "Cleaning"
    if opening.source is None or opening.changeover is None or not opening.changeover.time:
        return ""
    return line.changeovers.name(opening.source, product) or ("Cleaning" if opening.source == product else "")


def plain_openings(line: Line, runs: Sequence[Run]) -> Iterator[Opening]:
    """As they would be if the line needed no cleaning."""
    source, last_period = line.starting_product, -1
    for index, (product, lots) in enumerate(runs):
        if product not in line.rates:
            yield Opening(source, None)
            continue
        if any(last_period < period < lots[0].period for period in line.shutdowns):
            yield Opening(None, line.restart, restarted=True)
        elif index == 0 and product == source:
            yield Opening(source, NO_CHANGEOVER, under_way=not (line.steady and any(line.capacity[: lots[0].period])))
        else:
            yield Opening(source, line.changeover(source, product))
        source, last_period = product, lots[-1].period


def fit_changeovers(problem: Problem, line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    """The same quantities, with the setup times that this order of runs needs.

    A changeover goes into the run's first producing period. Unless periods are strict, what does not fit there
    moves into the free time since the run before.
    """
    bare = [Run(product, _producing(lots, problem.strict_periods)) for product, lots in runs]
    free = list(line.capacity)
    for product, lots in bare:
        for lot in lots:
            free[lot.period] -= lot.quantity * line.rates[product].time_per_unit if product in line.rates else 0
    times = needed_setups(problem, line, bare, [has_cleaning(line, run.lots) for run in runs])
    fitted = []
    # Backwards, because only a period's first changeover can start early and it needs to know what is left.
    for index in reversed(range(len(bare))):
        product, (first, *rest) = bare[index]
        earliest = bare[index - 1].lots[-1].period if index else 0
        early: list[Lot] = []
        overflow = 0.0 if problem.strict_periods else min(times[index] - free[first.period], times[index])
        for period in range(first.period - 1, earliest - 1, -1):
            if overflow <= ROUNDING or period in line.shutdowns:
                break
            taken = min(overflow, free[period] - (times[index - 1] if _begins(bare, index - 1, period) else 0))
            if taken > ROUNDING:
                early.insert(0, Lot(period, taken, 0.0))
                free[period] -= taken
                overflow -= taken
        own = max(times[index] - sum(lot.setup_time for lot in early), 0.0)
        free[first.period] -= own
        fitted.append(Run(product, (*early, first._replace(setup_time=own), *rest)))
    return tuple(reversed(fitted))


def _producing(lots: tuple[Lot, ...], strict: bool) -> tuple[Lot, ...]:
    """A strict changeover cannot be spread, so it keeps a row of its own."""
    kept = [lot for lot in lots if lot.quantity != 0 or lot.locked or (strict and lot.setup_time > 0)] or [lots[-1]]
    return tuple(lot._replace(setup_time=0.0) for lot in kept)


def _begins(runs: Sequence[Run], index: int, period: int) -> bool:
    return index >= 0 and runs[index].lots[0].period == period


def refit_changeovers(problem: Problem, line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    """Corrects the setup times that are wrong for this order of runs, and leaves the others as they are."""
    times = needed_setups(problem, line, runs, [has_cleaning(line, run.lots) for run in runs])
    wrong = [
        abs(time - sum(lot.setup_time for lot in run.lots)) > NEGLIGIBLE for run, time in zip(runs, times, strict=True)
    ]
    if not any(wrong):
        return tuple(runs)
    fitted = fit_changeovers(problem, line, runs)
    mixed = [new if refit else old for old, new, refit in zip(runs, fitted, wrong, strict=True)]
    return tuple(_thawed(problem, old, new) for old, new in zip(runs, mixed, strict=True))


def _thawed(problem: Problem, old: Run, new: Run) -> Run:
    """A changeover may start early, but not in a frozen period that it was not in."""
    added = [lot for lot in new.lots if lot.period < min(problem.frozen_periods, old.lots[0].period)]
    if not added:
        return new
    first, *rest = new.lots[len(added) :]
    return Run(new.product, (first._replace(setup_time=first.setup_time + sum(a.setup_time for a in added)), *rest))


def is_continuation(line: Line, before: Run, after: Run) -> bool:
    """Two runs of a product that stand together are one run, unless a cleaning or a shutdown parts them."""
    product = after.product
    if before.product != product or product not in line.rates or line.changeover(product, product):
        return False
    if has_cleaning(line, after.lots):
        return False
    return not any(before.lots[-1].period < period < after.lots[0].period for period in line.shutdowns)


def merged_lots(lots: Sequence[Lot]) -> tuple[Lot, ...]:
    """One lot a period, from lots in time order."""
    merged: list[Lot] = []
    for lot in lots:
        if merged and merged[-1].period == lot.period:
            _, setup_time, quantity, locked = merged.pop()
            lot = Lot(lot.period, setup_time + lot.setup_time, quantity + lot.quantity, locked or lot.locked)
        merged.append(lot)
    return tuple(merged)


def ready_period(run: Run) -> int:
    """The period in which the run's changeover is complete."""
    producing = next((lot.period for lot in run.lots if lot.quantity > 0), run.lots[-1].period)
    return min(max((lot.period for lot in run.lots if lot.setup_time > 0), default=run.lots[0].period), producing)


def changeovers_begun(problem: Problem, runs: Runs, periods: int) -> frozenset[tuple[int, int, int | None, int]]:
    """(line, period, source, target) of each run that is ready within so many periods."""
    return frozenset(
        (index, ready_period(run), opening.source, run.product)
        for index, line in enumerate(problem.lines)
        for run, opening in zip(runs[index], openings(line, runs[index]), strict=True)
        if run.lots[0].period < periods and ready_period(run) < periods and not opening.under_way
    )
