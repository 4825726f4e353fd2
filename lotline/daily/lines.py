"""Where each line stands now: its product, the time since its cleaning, and what is left of its runs."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from lotline import formats
from lotline.daily.moment import Cut
from solver import Evaluation, Lot
from solver.breach import exceeds
from solver.plan import RunId
from solver.reporting.log import Made
from solver.reporting.run_ids import run_ids
from solver.scheduling.changeovers import Opening, openings
from solver.scheduling.layout import makeable, pace_of
from solver.tolerances import NEGLIGIBLE

_CLOSE_ENOUGH = 0.1
"""A run that should have ended, and lacks no more than this share, is finished."""


class Row(NamedTuple):
    """A lot with its start, both as the old plan has them."""

    lot: Lot
    start: float


class RunLeft(NamedTuple):
    id: RunId | None
    product: str
    rows: tuple[Row, ...]

    @property
    def quantity(self) -> float:
        return sum(row.lot.quantity for row in self.rows)

    @property
    def locked(self) -> bool:
        return any(row.lot.locked for row in self.rows)


class LineNow(NamedTuple):
    name: str
    product: str | None
    running: float
    """Production time since its last cleaning."""
    runs: list[RunLeft]
    under_way: bool = False
    """Its first run has begun."""
    reserved: float = 0.0
    """The time that a changeover or restart still takes, for which the new data has no other words."""
    notes: tuple[str, ...] = ()


class _Planned(NamedTuple):
    left: RunLeft
    product: int
    opening: Opening
    start: float
    making_from: float
    end: float


def as_planned(evaluation: Evaluation) -> list[LineNow]:
    """With nothing made yet."""
    problem, lines = evaluation.problem, []
    for index, line in enumerate(problem.lines):
        product = None if line.starting_product is None else problem.products[line.starting_product].name
        runs = [each.left for each in _planned_runs(evaluation, index)]
        lines.append(LineNow(line.name, product, line.cleaning.running if line.cleaning else 0.0, runs, line.under_way))
    return lines


def lines_now(evaluation: Evaluation, booked: Sequence[Made], made: Sequence[Made], cut: Cut) -> list[LineNow]:
    """`booked` is the log as the plan began, and `made` the log as it is now."""
    more: dict[tuple[RunId | None, str], float] = defaultdict(float)
    for each in (*made, *(each._replace(quantity=-each.quantity) for each in booked)):
        more[each.id, each.product] += each.quantity
    lines = []
    for index, line in enumerate(evaluation.problem.lines):
        before, own = ([each for each in log if each.line == line.name and each.quantity > 0] for log in (booked, made))
        recent = [each for each in own if each.end > cut.start]
        # A late correction may show that the line never got to the run that it was taken to be on.
        corrected = own[-1:] if not recent and own[-1:] and [each.id for each in before[-1:]] != [own[-1].id] else []
        lines.append(_Progress(evaluation, index, cut, more).after(recent or corrected))
    return lines


def _planned_runs(evaluation: Evaluation, index: int) -> list[_Planned]:
    problem, ids, planned = evaluation.problem, run_ids(evaluation), []
    schedule = groupby((row for row in evaluation.schedule if row.line == index), lambda row: row.run)
    begun = openings(problem.lines[index], evaluation.plan.runs[index])
    for (number, group), opening in zip(schedule, begun, strict=True):
        own, run = list(group), evaluation.plan.runs[index][number]
        rows = tuple(Row(lot, row.start) for lot, row in zip(run.lots, own, strict=True))
        making_from = next((row.setup_end for row in own if row.quantity > NEGLIGIBLE), own[-1].end)
        left = RunLeft(ids[index, number], problem.products[run.product].name, rows)
        planned.append(_Planned(left, run.product, opening, own[0].start, making_from, own[-1].end))
    return planned


class _Progress:
    def __init__(
        self, evaluation: Evaluation, index: int, cut: Cut, made: dict[tuple[RunId | None, str], float]
    ) -> None:
        self.problem, self.index, self.cut, self.made = evaluation.problem, index, cut, made
        self.line, self.planned = self.problem.lines[index], _planned_runs(evaluation, index)
        self.products = {product.name: at for at, product in enumerate(self.problem.products)}
        self.notes: list[str] = []

    def after(self, recent: Sequence[Made]) -> LineNow:
        line, cut = self.line, self.cut
        place = {(each.left.id, each.left.product): at for at, each in enumerate(self.planned)}
        product, running, head = line.starting_product, line.cleaning.running if line.cleaning else 0.0, None
        for key, entries in groupby(recent, lambda each: (each.id, each.product)):
            head, started = place.get(key), self.products.get(key[1], -1)
            cleaned = self._is_cleaned(product, started, head)
            time = sum(each.time or each.quantity * pace_of(line, started) for each in entries if each.end > cut.start)
            running, product = time + (0.0 if cleaned else running), self._set_up_for(started, product)
        begun = (at for at, each in enumerate(self.planned) if each.start < cut.now and self._made(each) > 0)
        reached, last_work = max(begun, default=-1), recent[-1].end if recent else cut.start - self.problem.grace
        # A changeover is taken to have begun on time, unless the actuals have the line on something else by then.
        for at, each in list(enumerate(self.planned))[reached + 1 :]:
            waiting = each.making_from >= cut.now - self.problem.grace or not each.left.quantity
            if not (waiting and last_work - self.problem.grace <= each.start < cut.now):
                break
            reached, head, product, last_work = at, at, each.product, min(each.end, cut.now) - self.problem.grace
            running = 0.0 if each.opening.cleaned else running
        if head is None and not recent and line.under_way and self.planned:
            head = 0
        edges = self.problem.period_edges
        cleared = any(
            last_work <= edges[period] + self.problem.grace and period < cut.over for period in line.shutdowns
        )
        return self._state(None if cleared else product, running, reached, None if cleared else head, cleared)

    def _made(self, run: _Planned) -> float:
        return self.made[run.left.id, run.left.product]

    def _is_cleaned(self, source: int | None, target: int, planned: int | None) -> bool:
        if planned is not None:
            return self.planned[planned].opening.cleaned
        known = target in self.line.rates and source != target
        changeover = self.line.changeover(source, target) if known else None
        return bool(self.line.cleaning and changeover and not exceeds(self.line.cleaning.time, changeover.time))

    def _set_up_for(self, product: int, before: int | None) -> int | None:
        if product in self.line.changeovers.position:
            return product
        self.notes.append(f"{self.line.name} has made a product for which it has no rate. Check its Starting product.")
        return before

    def _state(self, product: int | None, running: float, reached: int, head: int | None, cleared: bool) -> LineNow:
        runs, first, reserved = [], None, 0.0
        for at, each in enumerate(self.planned):
            left = self._left(each)
            if at == head and self._is_open(each, left):
                first, reserved = _without_setup(left), self._setup_left(each) if self._made(each) <= 0 else 0.0
            elif at == head or (at <= reached and not each.left.quantity):
                continue
            elif (
                self._made(each) <= 0
                and (at > reached or left.locked)
                or left.quantity > NEGLIGIBLE
                and each.end > self.cut.now
                and self._is_a_lot(each, left)
            ):
                runs.append(left)
            elif left.locked and left.quantity > _CLOSE_ENOUGH * each.left.quantity:
                lacks = formats.units(self.problem, each.product, left.quantity)
                self.notes.append(f"The locked run {left.id} of {left.product} ended {lacks} short, and is closed.")
        name = None if product is None else self.problem.products[product].name
        if reserved > NEGLIGIBLE and first:
            time = formats.brief_duration(self.problem, reserved)
            self.notes.append(f"{self.line.name} is changing over to {name}, which takes {time} more of its time.")
        elif cleared and self.line.restart and self.line.restart.time and self._opens_before_a_shutdown():
            reserved = self.line.restart.time
            time = formats.brief_duration(self.problem, reserved)
            self.notes.append(f"{self.line.name} must restart after its shutdown, which takes {time} of its time.")
        runs = [first, *runs] if first else self._with_due_cleaning(name, runs)
        return LineNow(self.line.name, name, running, runs, bool(first), reserved, tuple(self.notes))

    def _left(self, run: _Planned) -> RunLeft:
        """What it has made comes off its first rows. A late correction may have taken some of that back."""
        made, rows = self._made(run), []
        for lot, start in run.left.rows:
            taken = min(made, lot.quantity)
            made, quantity = made - taken, round(lot.quantity - taken, 9)
            if quantity > NEGLIGIBLE or not taken:
                rows.append(Row(lot._replace(quantity=quantity), start))
        return run.left._replace(rows=tuple(rows))

    def _is_open(self, run: _Planned, left: RunLeft) -> bool:
        if run.end > self.cut.now + self.problem.grace:
            return makeable(self.problem, left.quantity) > NEGLIGIBLE or not run.left.quantity
        return left.quantity > _CLOSE_ENOUGH * run.left.quantity

    def _is_a_lot(self, run: _Planned, left: RunLeft) -> bool:
        rate = self.line.rates.get(run.product)
        return bool(rate and not exceeds(rate.min_lot, left.quantity))

    def _setup_left(self, run: _Planned) -> float:
        clock, left = self.problem.clocks[self.index], 0.0
        for lot, start in run.left.rows:
            done = clock.used_by(lot.period, self.cut.now) - clock.used_by(lot.period, start)
            left += min(max(lot.setup_time - done, 0.0), lot.setup_time)
        return left

    def _opens_before_a_shutdown(self) -> bool:
        """Otherwise the new plan has a restart of its own."""
        period = self.cut.over
        if period == len(self.line.capacity):
            return True
        return self.line.capacity[period] - self.problem.clocks[self.index].used_by(period, self.cut.now) > NEGLIGIBLE

    def _with_due_cleaning(self, product: str | None, runs: list[RunLeft]) -> list[RunLeft]:
        """A first run of the starting product counts as under way, which would skip the cleaning between two lots."""
        if not runs or runs[0].product != product or not any(row.lot.setup_time for row in runs[0].rows):
            return runs
        opening = next(each.opening for each in self.planned if each.left.id == runs[0].id)
        if opening.cleaned or opening.restarted or opening.source != self.products[runs[0].product]:
            return runs
        self.notes.append(f"{self.line.name} needs cleaning before more {product}. An empty locked run keeps that.")
        return [RunLeft(None, runs[0].product, (Row(Lot(self.cut.over, 0.0, 0.0, True), self.cut.now),)), *runs]


def _without_setup(run: RunLeft) -> RunLeft:
    rows = [row for row in run.rows if row.lot.quantity] or [run.rows[-1]]
    return run._replace(rows=tuple(Row(lot._replace(setup_time=0.0), start) for lot, start in rows))
