"""A plan's rows on the clock, with the load on each crew and the level of each component that follow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from solver.plan import Runs, Starts
from solver.problem import Floats, Problem
from solver.scheduling.changeovers import openings
from solver.scheduling.clock import Span


class TimedRow(NamedTuple):
    line: int
    run: int
    period: int
    product: int
    setup_time: float
    quantity: float
    start: float
    begun: float
    """How much of the period's capacity has gone by at `start`."""
    ended: float
    changing: list[Span]
    making: list[Span]


class Use(NamedTuple):
    """A crew or tool at work."""

    start: float
    end: float
    amount: float
    row: TimedRow | None = None


class Ramp(NamedTuple):
    """Units that come, or if negative go, evenly."""

    start: float
    end: float
    units: float


def ramps(spans: Sequence[Span], units: float, delay: float = 0.0) -> list[Ramp]:
    length = sum(end - start for start, end in spans)
    return [Ramp(start + delay, end + delay, units * (end - start) / length) for start, end in spans]


def level_curve(base: float, flows: Iterable[Ramp], times: Iterable[float] = ()) -> list[tuple[float, float]]:
    """(time, level) wherever it bends, and at `times`."""
    coming = sorted(flows, reverse=True)
    curve, flowing = [], list[Ramp]()
    for time in sorted({*times, *(flow.start for flow in coming), *(flow.end for flow in coming)}):
        while coming and coming[-1].start < time:
            flowing.append(coming.pop())
        part, still = 0.0, []
        for flow in flowing:
            start, end, units = flow
            if end <= time:
                base += units
            else:
                part += units * (time - start) / (end - start)
                still.append(flow)
        curve.append((time, base + part))
        flowing = still
    return curve


def load_steps(uses: Iterable[Use]) -> Iterator[tuple[float, float]]:
    """(time, the load from then on)"""
    changes: dict[float, float] = defaultdict(float)
    for use in uses:
        changes[use.start] += use.amount
        changes[use.end] -= use.amount
    load = 0.0
    for time in sorted(changes):
        load += changes[time]
        yield time, load


class Timetable:
    """`at_hand` is each product's stock, receipts and purchases as each period begins."""

    def __init__(self, problem: Problem, runs: Runs, starts: Starts, at_hand: Floats) -> None:
        self.problem, self.runs, self.at_hand, self.edges = problem, runs, at_hand, problem.period_edges
        self.rows: list[TimedRow] = []
        """By line, then in time order."""
        for index, (line, clock) in enumerate(zip(problem.lines, problem.clocks, strict=True)):
            lots = ((number, run.product, lot) for number, run in enumerate(runs[index]) for lot in run.lots)
            for (number, product, (period, setup_time, quantity, _)), start in zip(lots, starts[index], strict=True):
                pace = line.rates[product].time_per_unit if product in line.rates else 0.0
                begun = clock.used_by(period, start)
                ready, ended = begun + setup_time, begun + setup_time + quantity * pace
                spans = clock.spans(period, begun, ready), clock.spans(period, ready, ended)
                self.rows.append(
                    TimedRow(index, number, period, product, setup_time, quantity, start, begun, ended, *spans)
                )

    @cached_property
    def making(self) -> dict[tuple[int, int], list[TimedRow]]:
        """By product and period."""
        rows = defaultdict(list)
        for row in self.rows:
            if row.making:
                rows[row.product, row.period].append(row)
        return dict(rows)

    def uses(self, resource: int) -> list[Use]:
        pool, uses = self.problem.resources[resource], []
        for (line, number, product), group in groupby(self.rows, lambda row: (row.line, row.run, row.product)):
            changing, making, holding = (
                pool.needed(line, product, during) for during in ("changeover", "production", "run")
            )
            rows = [row for row in group if row.changing or row.making]
            uses += [Use(*span, changing, row) for row in rows for span in row.changing if changing]
            uses += [Use(*span, making, row) for row in rows for span in row.making if making]
            if holding and rows:
                under_way = number == 0 and next(openings(self.problem.lines[line], self.runs[line])).under_way
                since = self.edges[0] if under_way else (rows[0].changing or rows[0].making)[0][0]
                uses.append(Use(since, (rows[-1].making or rows[-1].changing)[-1][1], holding, rows[0]))
        return uses

    def users(self, component: int, period: int) -> list[tuple[TimedRow, float]]:
        """The rows that use it, each with the units that it takes."""
        return [
            (row, quantity * row.quantity)
            for parent, quantity in self.problem.parents[component]
            for row in self.making.get((parent, period), ())
        ]

    def supply(self, component: int, period: int) -> tuple[float, list[Ramp]]:
        """A level, and the output that adds to it as it ends its wait, of this period or those just before."""
        wait, base, flows = self.problem.products[component].wait * self.problem.axis_unit, 0.0, []
        for earlier in range(period, -1, -1):
            if self.edges[earlier + 1] + wait <= self.edges[period]:
                break
            for row in self.making.get((component, earlier), ()):
                flows += ramps(row.making, row.quantity, wait)
                if earlier < period:
                    base -= row.quantity
        return base + float(self.at_hand[component, period]), flows

    def levels(self, component: int) -> list[tuple[float, float]]:
        """(time, all that is in the tank, rested or not). Demand leaves at each period's end."""
        curve = []
        for period, ends in enumerate(zip(self.edges, self.edges[1:], strict=False)):
            flows = [
                ramp for row in self.making.get((component, period), ()) for ramp in ramps(row.making, row.quantity)
            ]
            flows += [ramp for row, units in self.users(component, period) for ramp in ramps(row.making, -units)]
            curve += level_curve(float(self.at_hand[component, period]), flows, ends)
        return curve
