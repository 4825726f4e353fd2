"""What is still free in one period, and how soon a row can start on it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from solver.problem import Problem
from solver.scheduling.clock import LineClock, Span
from solver.scheduling.timetable import Ramp, Use, level_curve, load_steps, ramps
from solver.tolerances import LP_NOISE, ROUNDING


class Availability:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.edges, self.clocks = problem, problem.period_edges, problem.clocks
        self.period = 0
        self.busy: list[list[Use]] = [[] for _ in problem.resources]
        self.held: dict[int, list[tuple[int, Use]]] = {}
        """By line: the tools that its open run holds."""
        self.base: dict[int, float] = {}
        """By component: the level that `flows` add to. One that is absent is no limit."""
        self.flows: dict[int, list[Ramp]] = defaultdict(list)

    def open(self, period: int, at_hand: dict[int, float]) -> None:
        self.period, self.base, now = period, at_hand, self.edges[period]
        self.busy = [[use for use in uses if use.end > now] for uses in self.busy]
        for component, flows in self.flows.items():
            flows[:] = [flow for flow in flows if flow.units > 0 and flow.end > now]
            if component in at_hand:
                at_hand[component] -= sum(flow.units for flow in flows)

    def hold(self, line: int, product: int, since: float) -> None:
        if line not in self.held:
            wanted = self.problem.claims[line][product]
            self.held[line] = [(each.resource, Use(since, math.inf, each.holding)) for each in wanted if each.holding]
            for resource, use in self.held[line]:
                self.busy[resource].append(use)

    def release(self, line: int, until: float) -> None:
        for resource, use in self.held.pop(line, ()):
            self.busy[resource].remove(use)
            self.busy[resource].append(use._replace(end=max(until, use.start)))

    def book(self, line: int, product: int, begun: float, setup_time: float, quantity: float) -> None:
        problem, clock, ready = self.problem, self.clocks[line], begun + setup_time
        changing = clock.spans(self.period, begun, ready)
        making = clock.spans(self.period, ready, ready + quantity * problem.lines[line].rates[product].time_per_unit)
        for each in problem.claims[line][product]:
            self.busy[each.resource] += [Use(*span, each.changing) for span in changing if each.changing]
            self.busy[each.resource] += [Use(*span, each.making) for span in making if each.making]
        if changing or making:
            self.hold(line, product, (changing or making)[0][0])
        if problem.parents[product]:
            self.flows[product] += ramps(making, quantity, problem.products[product].wait * problem.axis_unit)
        for component, each_takes in problem.products[product].components:
            self.flows[component] += ramps(making, -each_takes * quantity)

    def blocked(self, resource: int, amount: float, after: float = -math.inf) -> Iterator[Span]:
        """Where so many more are not to be had."""
        most, since = self.problem.resources[resource].count - amount + ROUNDING, None
        for time, load in load_steps(use for use in self.busy[resource] if use.end > after):
            if load > most and since is None:
                since = time
            elif load <= most and since is not None:
                yield since, time
                since = None


class Request:
    """A row that is looking for its start. Times are the line's capacity that has gone by in the period."""

    def __init__(self, free: Availability, line: int, product: int, since: float = 0.0) -> None:
        problem, period = free.problem, free.period
        clock: LineClock = free.clocks[line]
        self.pace = problem.lines[line].rates[product].time_per_unit
        self.slack = 0.01 * problem.grace / clock.stretch(period)
        after = clock.time(period, since)
        self.barred: list[tuple[int, bool, float, float]] = []
        """(resource, whether for the changeover, from, to)"""
        self.tools: dict[int, float] = {}
        """By resource: when the run can take it for good."""
        for each in problem.claims[line][product]:
            holding = 0.0 if line in free.held else each.holding
            for _, until in free.blocked(each.resource, holding, after) if holding else ():
                self.tools[each.resource] = clock.used_by(period, until) if until < math.inf else until
            for changing, amount in ((True, each.changing), (False, each.making)):
                for span in free.blocked(each.resource, amount + holding, after) if amount else ():
                    since, until = (clock.used_by(period, time) for time in span)
                    if until > since + self.slack:
                        self.barred.append((each.resource, changing, since, until))
        self.barred.sort(key=lambda barred: barred[2])
        self.supplies: dict[int, list[tuple[float, float]]] = {}
        """By component: (time, how many units of the product it is enough for)."""
        for component, each_takes in problem.products[product].components:
            if component in free.base:
                opens, closes = free.edges[period : period + 2]
                times = (opens, closes, *(time for span in clock.open_spans(period) for time in span))
                curve = level_curve(free.base[component], free.flows[component], times)
                # Output that was sold before it had rested leaves the level below 0 for a while.
                zeros = [(t - v * (u - t) / (w - v), 0.0) for (t, v), (u, w) in pairwise(curve) if v < 0 < w]
                curve = sorted(curve + zeros) if zeros else curve
                inside = ((time, level) for time, level in curve if opens <= time <= closes)
                self.supplies[component] = [(clock.used_by(period, t), max(v, 0) / each_takes) for t, v in inside]

    def supplied_from(self, component: int, quantity: float) -> float:
        """When making can begin so that use never runs ahead of supply."""
        curve, enough, begins = self.supplies[component], quantity * (1 - 0.1 * ROUNDING) - 0.01 * LP_NOISE, -math.inf
        if curve[-1][1] < enough:
            return math.inf
        for (time, level), (then, later) in pairwise(curve):
            if level < enough:
                begins = max(begins, time - level * self.pace)
                if later >= enough:
                    reached = time + (then - time) * min((quantity - level) / (later - level), 1.0)
                    begins = max(begins, reached - quantity * self.pace)
        return begins

    def earliest(self, since: float, setup_time: float, quantity: float) -> float:
        """It may be too late for the period, or infinite."""
        length = setup_time + quantity * self.pace
        if length <= 0:
            return since
        start = max(
            since, *self.tools.values(), *(self.supplied_from(c, quantity) - setup_time for c in self.supplies), 0
        )
        while start < math.inf and (clash := self.clash(start, setup_time, length)):
            start = clash[1]
        return start

    def clash(self, start: float, setup_time: float, length: float) -> tuple[int, float] | None:
        """The first crew that is busy when the row needs it, and the start that gets past that."""
        for resource, changing, since, until in self.barred:
            first, last = (0.0, setup_time) if changing else (setup_time, length)
            if last > first and start + first < until - self.slack and since + self.slack < start + last:
                return resource, until - first
        return None
