"""The rows' starts in the quantity LP.

What comes before what is read from a timetable and kept, which leaves an LP. If `exact`, it is decided anew, by binary
variables. A time is exact within the working span that it lies in now, so it is kept there.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, permutations
from typing import NamedTuple

from solver.model.linear import Sum, scaled
from solver.model.run import RunVariables
from solver.model.stock import StockModel
from solver.scheduling.changeovers import openings
from solver.scheduling.timetable import Timetable
from solver.tolerances import ROUNDING

_ROUNDED = 0.002
"""Of the grace: how much later a frozen row may really have begun, since its start is kept to the millisecond."""


class ClockRow(NamedTuple):
    """`begins`, `setup_time` and `quantity` are variables. `now` is when it begins, is ready and ends at present."""

    line: int
    run: int
    period: int
    product: int
    pace: float
    begins: int
    setup_time: int
    quantity: int
    now: tuple[float, float, float]

    def elapsed(self, stage: int) -> Sum:
        """The period's capacity that has gone by as it begins (0), is ready (1) or ends (2)."""
        return [(self.begins, 1.0), (self.setup_time, 1.0), (self.quantity, self.pace)][: stage + 1]


class Instant(NamedTuple):
    """A time on the axis: `time` at present, and moving with a stage of a row if there is one."""

    time: float
    row: ClockRow | None = None
    stage: int = 0
    shift: float = 0.0

    def later(self, delay: float) -> "Instant":
        return self._replace(time=self.time + delay, shift=self.shift + delay)


class Activity(NamedTuple):
    start: Instant
    end: Instant
    amount: float
    work: Sum
    """Nothing is needed if this is 0."""


class ClockModel:
    def __init__(
        self, stock: StockModel, timetable: Timetable, lines: Sequence[Sequence[RunVariables]], exact: bool
    ) -> None:
        self.stock, self.model, self.problem, self.exact = stock, stock.model, stock.problem, exact
        self.timetable, self.edges, self.clocks = timetable, timetable.edges, stock.problem.clocks
        self.grace = stock.problem.grace
        self.runs = lines
        self.rows: list[ClockRow] = []
        self.making: dict[tuple[int, int], list[ClockRow]] = defaultdict(list)
        """By product and period."""
        self._confined: set[tuple[int, int, float, float]] = set()
        for index, runs in enumerate(lines):
            self._add_line(index, runs)

    def _add_line(self, index: int, runs: Sequence[RunVariables]) -> None:
        line, model = self.problem.lines[index], self.model
        timed = {(row.run, row.period): row for row in self.timetable.rows if row.line == index}
        before = None
        for number, (run, variables) in enumerate(zip(self.timetable.runs[index], runs, strict=True)):
            pace = line.rates[run.product].time_per_unit
            for period, setup_time, quantity, _ in variables.rows:
                before = before if before and before.period == period else None
                begins = model.variable(0, line.capacity[period], unit=self.stock.scales.time)
                now = (before.now[2] if before else 0.0,) * 3
                if known := timed.get((number, period)):
                    now = known.begun, known.begun + known.setup_time, known.ended
                    if period < self.problem.frozen_periods:
                        rounding = _ROUNDED * self.grace / self.clocks[index].stretch(period)
                        model.lower[begins], model.upper[begins] = known.begun, known.begun + rounding
                elif period < run.lots[0].period:
                    now = (line.capacity[period],) * 3
                row = ClockRow(
                    index, number, period, run.product, pace, begins, setup_time, quantity, (now[0], now[1], now[2])
                )
                if before:
                    model.row([(begins, 1), *scaled(before.elapsed(2), -1)], lower=0)
                model.row(row.elapsed(2), upper=line.capacity[period])
                self.rows.append(before := row)
                if model.upper[quantity] > 0:
                    self.making[run.product, period].append(row)

    def instant(self, row: ClockRow, stage: int, *, starting: bool) -> Instant:
        return Instant(self.clocks[row.line].time(row.period, row.now[stage], starting=starting), row, stage)

    def starts(self, row: ClockRow) -> list[Instant]:
        """When it begins to make, and takes that up again after each stop."""
        spans = self.clocks[row.line].spans(row.period, *row.now[1:])
        return [self.instant(row, 1, starting=True), *(Instant(start) for start, _ in spans[1:])]

    def stops(self, row: ClockRow) -> list[Instant]:
        spans = self.clocks[row.line].spans(row.period, *row.now[1:])
        return [*(Instant(end) for _, end in spans[:-1]), self.instant(row, 2, starting=not spans)]

    def _since(self, instant: Instant, row: ClockRow, stage: int) -> tuple[Sum, float]:
        """Terms and a constant: the working time of the row's line from that stage of the row to the instant."""
        clock, source, own = self.clocks[row.line], instant.row, scaled(row.elapsed(stage), -1)
        spans, stretch = clock.open_spans(row.period), clock.stretch(row.period)
        if source and not instant.shift and self.clocks[source.line].open_spans(source.period) == spans:
            return own + scaled(
                source.elapsed(instant.stage), self.clocks[source.line].stretch(source.period) / stretch
            ), 0.0
        # Time before the first span and after the last counts on, which changes no comparison with the row.
        reached = clock.used_by(row.period, instant.time)
        low, high, slope = -math.inf, math.inf, 1 / stretch
        for (_, closes), (opens, _) in zip(spans, spans[1:], strict=False):
            if closes + self.grace < instant.time < opens - self.grace:
                low, high, slope = closes, opens, 0.0
                break
            low, high = (opens, high) if instant.time >= opens - self.grace else (low, min(high, closes))
        if spans:
            reached += (min(instant.time - spans[0][0], 0) + max(instant.time - spans[-1][1], 0)) / stretch
        if source is None:
            return own, reached
        pace = self._confine(instant, source, low, high) * slope
        return own + scaled(source.elapsed(instant.stage), pace), reached - pace * source.now[instant.stage]

    def _confine(self, instant: Instant, source: ClockRow, low: float, high: float) -> float:
        """Keeps the instant between those times, and in its own working span. Returns that line's stretch."""
        clock, own = self.clocks[source.line], instant.time - instant.shift
        spans, stretch = clock.open_spans(source.period), clock.stretch(source.period)
        low, high = low - instant.time, high - instant.time
        if len(spans) > 1:
            opens, closes = min(spans, key=lambda span: max(span[0] - own, own - span[1]))
            low, high = max(low, opens - own), min(high, closes - own)
        key = source.begins, instant.stage, min(low, 0) / stretch, max(high, 0) / stretch
        if (low > -math.inf or high < math.inf) and key not in self._confined:
            self._confined.add(key)
            self.model.row(source.elapsed(instant.stage), *(source.now[instant.stage] + each for each in key[2:]))
        return stretch

    def _reach(self, row: ClockRow, instant: Instant) -> float:
        """More than the line time that can lie between the two."""
        period = instant.row.period if instant.row else row.period
        span = self.edges[max(period, row.period) + 1] - self.edges[min(period, row.period)] + abs(instant.shift)
        return (span + abs(instant.time - self.edges[row.period])) / self.clocks[row.line].stretch(row.period)

    def made_at_least(self, row: ClockRow, instant: Instant) -> Sum:
        """No more than the row has made by then."""
        itself = instant.row is row and instant.stage == 1 and not instant.shift
        if itself or not self.exact and instant.time < self.instant(row, 1, starting=True).time - self.grace:
            return []
        made, (since, constant) = self._units(row), self._since(instant, row, 1)
        self.model.row([(made, 1), (row.quantity, -1)], upper=0)
        if self.exact:
            unbegun, reach = self.model.variable(0, 1, integer=True), self._reach(row, instant)
            self.model.row([(made, row.pace), (unbegun, reach)], upper=reach)
            since.append((unbegun, reach))
        self.model.row([(made, -row.pace), *since], lower=-constant)
        return [(made, 1.0)]

    def made_at_most(self, row: ClockRow, instant: Instant) -> Sum:
        """No less than the row has made by then."""
        ends = self.instant(row, 2, starting=row.now[2] <= row.now[1]).time
        if instant.row is row or not self.exact and instant.time >= ends - self.grace:
            return [(row.quantity, 1.0)]
        made, (since, constant) = self._units(row), self._since(instant, row, 1)
        if self.exact:
            ended, reach = self.model.variable(0, 1, integer=True), self._reach(row, instant)
            self.model.row([(made, row.pace), (row.quantity, -row.pace), (ended, -reach)], lower=-reach)
            since.append((ended, -reach))
        self.model.row([(made, -row.pace), *since], upper=-constant)
        return [(made, 1.0)]

    def _units(self, row: ClockRow) -> int:
        return self.model.variable(unit=float(self.stock.scales.quantity[row.product]))

    def activities(self, resource: int) -> Iterator[Activity]:
        for (line, run, product), group in groupby(self.rows, lambda row: (row.line, row.run, row.product)):
            rows = list(group)
            for each in (each for each in self.problem.claims[line][product] if each.resource == resource):
                for stage, amount in ((0, each.changing), (1, each.making)):
                    for row in rows if amount else ():
                        work = row.elapsed(stage + 1)[-1:]
                        if self.model.upper[work[0][0]] > 0:
                            idle = row.now[stage + 1] <= row.now[stage]
                            start = self.instant(row, stage, starting=True)
                            yield Activity(start, self.instant(row, stage + 1, starting=idle), amount, work)
                if each.holding:
                    first = next(openings(self.problem.lines[line], self.timetable.runs[line]))
                    yield from self._holding(rows, each.holding, run == 0 and first.under_way)

    def _holding(self, rows: list[ClockRow], amount: float, under_way: bool) -> Iterator[Activity]:
        """The run keeps the first and last period in which it works, since it holds the tool all between."""
        working = [row for row in rows if row.now[2] > row.now[0]]
        for row in rows:
            if not working or not working[0].period <= row.period <= working[-1].period:
                self.model.row(row.elapsed(2)[1:], upper=0)
        if working:
            start = Instant(self.edges[0]) if under_way else self.instant(working[0], 0, starting=True)
            work = [term for row in working for term in row.elapsed(2)[1:]]
            yield Activity(start, self.instant(working[-1], 2, starting=False), amount, work)

    def share(self, count: float, activities: Iterator[Activity]) -> None:
        """Each unit of a crew or tool is handed on from one activity to one that starts after it has ended."""
        ordered = sorted(activities, key=lambda each: (each.end.time <= each.start.time, each.start.time))
        if self.exact:
            return self._share_freely(count, ordered)
        chains: list[tuple[float, list[Activity]]] = [(count, [])]
        for activity in ordered:
            gaps = [
                (index, gap)
                for index, (_, chain) in enumerate(chains)
                if (gap := self._gap(chain, activity)) is not None
            ]
            needed = activity.amount
            if activity.end.time <= activity.start.time and sum(chains[index][0] for index, _ in gaps) < needed:
                self.model.row(activity.work, upper=0)
                continue
            for index, gap in sorted(
                gaps, key=lambda found: not self._same_line(chains[found[0]][1][: found[1]], activity)
            ):
                if needed > ROUNDING:
                    amount, chain = chains[index]
                    chains += [(amount - needed, chain.copy())] if amount > needed + ROUNDING else []
                    chains[index], needed = (min(amount, needed), chain), needed - amount
                    chain.insert(gap, activity)
        for _, chain in chains:
            for first, second in zip(chain, chain[1:], strict=False):
                self._precede(first, second)
        return None

    def _gap(self, chain: list[Activity], activity: Activity) -> int | None:
        position = len(chain)
        while position and chain[position - 1].start.time >= activity.end.time - self.grace:
            position -= 1
        return position if not position or chain[position - 1].end.time <= activity.start.time + self.grace else None

    @staticmethod
    def _same_line(chain: list[Activity], activity: Activity) -> bool:
        before, own = chain[-1].end.row if chain else None, activity.end.row
        return before is not None and own is not None and before.line == own.line

    def _precede(self, first: Activity, second: Activity, chosen: int | None = None) -> None:
        row, start = first.end.row, second.start
        assert row is not None
        if start.row is None or start.row.period < row.period:
            self.model.row(first.work if chosen is None else [(chosen, 1.0)], upper=0)
        elif start.row.period == row.period:
            since, constant = self._since(start, row, first.end.stage)
            reach = 0.0 if chosen is None else self._reach(row, start)
            self.model.row(since + ([] if chosen is None else [(chosen, -reach)]), lower=-constant - reach)

    def _share_freely(self, count: float, activities: list[Activity]) -> None:
        model = self.model
        fresh = [model.variable() for _ in activities]
        taken: list[Sum] = [[(each, 1.0)] for each in fresh]
        given: list[Sum] = [[] for _ in activities]
        model.row([(each, 1) for each in fresh], upper=count)
        for first, second in permutations(range(len(activities)), 2):
            chosen, handed = model.variable(0, 1, integer=True), model.variable()
            self._precede(activities[first], activities[second], chosen)
            model.row([(handed, 1), (chosen, -count)], upper=0)
            taken[second].append((handed, 1.0))
            given[first].append((handed, 1.0))
        most = max(sum(line.capacity) for line in self.problem.lines)
        for activity, arriving, leaving in zip(activities, taken, given, strict=True):
            works = model.variable(0, 1, integer=True)
            model.row([*activity.work, (works, -most)], upper=0)
            model.row([*arriving, (works, -activity.amount)], lower=0)
            model.row(arriving + scaled(leaving, -1), lower=0)
