"""Where a line has time, but a crew is busy or a component is not there."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from lotline.plant.feeds import waited, waits_by_run
from solver.evaluation import Evaluation
from solver.scheduling.availability import Availability
from solver.scheduling.clock import joined
from solver.tolerances import NEGLIGIBLE, SLIVER


class Lack(NamedTuple):
    kind: Literal["crew", "component"]
    of: int
    """A position in the problem's resources, or in its products."""


def lacking_components(
    evaluation: Evaluation, product: int, period: int, units: float, until: int | None = None
) -> Iterator[int]:
    """Those of which the plan leaves too little for so many more units, and that cannot be bought by then.

    Units that are only brought forward from the period `until` take nothing from the time after it.
    """
    problem = evaluation.problem
    for component, each_takes in problem.products[product].components:
        for_sale = int(np.argmax(np.append(np.isfinite(problem.external_cost[component]), True)))
        if (
            for_sale > period
            and evaluation.stock[component, period : min(for_sale, until or for_sale)].min()
            < max(units, SLIVER) * each_takes - NEGLIGIBLE
        ):
            yield component


class PlantLimits:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._problem = evaluation, evaluation.problem
        self._free = Availability(self._problem)
        if table := evaluation.timetable:
            self._free.busy = [table.uses(resource) for resource in range(len(self._problem.resources))]
        self._blocked: dict[tuple[int, float], list[tuple[float, float]]] = {}
        self._lost: dict[tuple[int, int], dict[Lack, float]] = defaultdict(lambda: defaultdict(float))
        self._work: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
        for row in table.rows if table else ():
            self._work[row.line, row.period].append((row.begun, row.ended))
        for wait in (wait for own in waits_by_run(evaluation).values() for wait in own):
            lack = Lack("crew", wait.resources[0]) if wait.resources else Lack("component", wait.components[0])
            self._lost[wait.row.line, wait.row.period][lack] += waited(self._problem, wait)

    def lack(self, product: int, line: int, period: int, setup_time: float, least: float, free: float) -> Lack | None:
        """What stands in the way of the `least` lot, given so much `free` line time."""
        problem = self._problem
        for component in lacking_components(self._evaluation, product, period, least):
            return Lack("component", component)
        margin = SLIVER * problem.lines[line].capacity[period]
        making, lost = least * problem.lines[line].rates[product].time_per_unit + margin, self._lost[line, period]
        if lost and free - sum(lost.values()) < setup_time + making:
            return max(lost, key=lost.__getitem__)
        for resource, changing, producing, holding in problem.claims[line][product]:
            for amount, time in ((changing + holding, setup_time), (producing + holding, making)):
                if amount and time and self._time_with(resource, amount, line, period) < time - NEGLIGIBLE:
                    return Lack("crew", resource)
        return None

    def is_awaited(self, component: int, period: int) -> bool:
        return any(Lack("component", component) in lost for (_, at), lost in self._lost.items() if at == period)

    def _time_with(self, resource: int, amount: float, line: int, period: int) -> float:
        """The line's idle time in which so many are to be had."""
        if (resource, amount) not in self._blocked:
            self._blocked[resource, amount] = list(self._free.blocked(resource, amount))
        clock, (opens, closes) = self._problem.clocks[line], self._free.edges[period : period + 2]
        inside = (span for span in self._blocked[resource, amount] if span[1] > opens and span[0] < closes)
        taken = [(clock.used_by(period, start), clock.used_by(period, end)) for start, end in inside]
        spans = joined([*taken, *self._work[line, period]])
        return self._problem.lines[line].capacity[period] - math.fsum(end - start for start, end in spans)
