"""When a product's supply arrives: stock, receipts and purchases at a moment, and output as it is made."""

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

import numpy as np

from solver.evaluation import Evaluation
from solver.problem import Floats
from solver.scheduling.clock import Span, between


class Source(NamedTuple):
    """`line` and `run` are those of a run, and otherwise -1."""

    kind: Literal["stock", "receipt", "purchase", "run"]
    period: int
    line: int = -1
    run: int = -1


class Arrival(NamedTuple):
    """Evenly from `start` to `end`, which may be one moment."""

    source: Source
    start: float
    end: float
    quantity: float


class Supply:
    """One product's supply added up over time. A level is a number of units since the horizon's start."""

    def __init__(self, arrivals: list[Arrival]) -> None:
        self.sources = [arrival.source for arrival in arrivals]
        self._start, self._end, self._quantity = np.array([arrival[1:] for arrival in arrivals]).T
        self._sudden = self._end <= self._start
        self._length = np.where(self._sudden, 1, self._end - self._start)
        times = np.unique([self._start, self._end])
        opens, closes = times.searchsorted(self._start), times.searchsorted(self._end)
        pace = np.where(self._sudden, 0, self._quantity / self._length)
        paces = (np.bincount(opens, pace, len(times)) - np.bincount(closes, pace, len(times))).cumsum()
        running = (np.bincount(opens, None, len(times)) - np.bincount(closes, None, len(times))).cumsum() > 0
        gains = np.empty(2 * len(times))
        gains[::2] = np.append(0, np.maximum(paces * running, 0)[:-1] * np.diff(times))
        gains[1::2] = np.bincount(opens, self._quantity * self._sudden, len(times))
        # Each time comes twice: before and after what arrives in that very moment.
        self._times, self._levels = times.repeat(2), gains.cumsum()

    def reaches(self, levels: Floats, slack: float) -> Floats:
        """When each level is first reached."""
        after = self._levels.searchsorted(levels - slack).clip(1, len(self._levels) - 1)
        low, high = self._levels[after - 1], self._levels[after]
        share = np.divide(levels - low, high - low, out=np.zeros_like(levels), where=high > low).clip(0, 1)
        return np.asarray(self._times[after - 1] + share * (self._times[after] - self._times[after - 1]))

    def delivered(self, level: float, slack: float) -> Floats:
        """What each arrival has given by the time that the level is reached."""
        time = self.reaches(np.array([level]), slack)[0]
        given = self._quantity * np.where(self._sudden, self._start < time, (time - self._start) / self._length).clip(
            0, 1
        )
        now = self._quantity * (self._sudden & (self._start == time))
        return np.asarray(given + np.clip(level - given.sum() - (now.cumsum() - now), 0, now))

    def made_until(self, firsts: Floats, lasts: Floats, slack: float) -> Floats:
        """Of the units between each two levels, when the last that is output was made; -inf where none is."""
        output = np.array([source.kind == "run" for source in self.sources])
        made = np.full(len(lasts), -np.inf)
        for index, (first, last) in enumerate(zip(firsts.tolist(), lasts.tolist(), strict=True)):
            among = output & (self.delivered(last, slack) - self.delivered(first, slack) > slack)
            made[index] = self._end[among].max(initial=-np.inf)
        return np.asarray(np.minimum(made, self.reaches(lasts, slack)))

    def levels_of(self, line: int, run: int) -> Iterator[Span]:
        """The levels that are passed while a run is making."""
        for index, source in enumerate(self.sources):
            if (source.line, source.run) == (line, run):
                first, last = self._times.searchsorted([self._start[index], self._end[index]])
                yield tuple(self._levels[[first, last + 1] if self._sudden[index] else [first + 1, last]])


def supplies(evaluation: Evaluation, products: Collection[int]) -> dict[int, Supply]:
    problem, edges = evaluation.problem, evaluation.problem.period_edges
    arrivals = {
        product: [Arrival(Source("stock", 0), edges[0], edges[0], max(problem.products[product].opening_stock, 0))]
        for product in products
    }
    for kind, amounts in (("receipt", problem.receipts), ("purchase", evaluation.plan.external)):
        for product, period in np.argwhere(amounts > 0).tolist():
            if product in arrivals:
                source = Source("receipt" if kind == "receipt" else "purchase", period)
                arrivals[product].append(Arrival(source, edges[period], edges[period], amounts[product, period]))
    stops = [clock.stops() for clock in problem.clocks]
    for row in evaluation.schedule:
        if row.quantity > 0 and row.product in arrivals:
            spans = list(between(stops[row.line], row.setup_end, row.end)) or [(row.end, row.end)]
            source, length = Source("run", row.period, row.line, row.run), sum(end - start for start, end in spans)
            arrivals[row.product] += (
                Arrival(source, start, end, row.quantity * ((end - start) / length if length else 1))
                for start, end in spans
            )
    return {product: Supply(each) for product, each in arrivals.items()}
