"""Where a plan has room to make more of a product, and what is in the way where it has none."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from lotline.changeovers import run_changeovers
from lotline.why.lacks import Lack, PlantLimits
from solver.evaluation import Evaluation
from solver.problem import NO_CHANGEOVER, Changeover, Line
from solver.scheduling.steady import few_minutes
from solver.tolerances import NEGLIGIBLE, ROUNDING, SLIVER

Obstacle = Literal[
    "full",
    "stopped",
    "locked",
    "max lot",
    "max lots",
    "forbidden",
    "changeover",
    "cleaning",
    "min lot",
    "min lot stock",
    "crew",
    "component",
]
TIME_OBSTACLES: tuple[Obstacle, ...] = ("full", "stopped", "changeover", "cleaning", "min lot")
"""Those that more time would remove."""


class Slot(NamedTuple):
    """One line in one period. A new run would go in at `position`; None means that a run there can grow."""

    line: int
    period: int
    obstacle: Obstacle | None
    free: float
    position: int | None = None
    setup_time: float = 0.0
    setup_cost: float = 0.0
    least: float = 0.0
    room: float = 0.0
    """The units that the free time would make."""
    lack: Lack | None = None


class Slots:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._problem = evaluation, evaluation.problem
        self._plant = PlantLimits(evaluation) if evaluation.timetable else None
        self._found: dict[int, list[Slot]] = {}
        self._runs_in: list[list[list[int]]] = [[[] for _ in self._problem.periods] for _ in self._problem.lines]
        for line, runs in enumerate(evaluation.plan.runs):
            for position, run in enumerate(runs):
                for lot in run.lots:
                    self._runs_in[line][lot.period].append(position)

    def of(self, product: int) -> list[Slot]:
        """By line, then period, for the lines that make it and the periods that are not frozen."""
        if product not in self._found:
            problem = self._problem
            self._found[product] = [
                self._slot(product, index, period)
                for index, line in enumerate(problem.lines)
                if product in line.rates
                for period in range(problem.frozen_periods, len(problem.periods))
            ]
        return self._found[product]

    def _slot(self, product: int, index: int, period: int) -> Slot:
        line, runs = self._problem.lines[index], self._evaluation.plan.runs[index]
        rate, present = line.rates[product], self._runs_in[index][period]
        free = max(line.capacity[period] - float(self._evaluation.used[index, period]), 0.0)
        slot = Slot(index, period, None, free)
        own = [runs[position] for position in present if runs[position].product == product]
        growing = [run for run in own if run.quantity < rate.max_lot - NEGLIGIBLE]
        if growing:
            slot = slot._replace(least=rate.lot_multiple or 0.0)
            if all(lot.locked for run in growing for lot in run.lots if lot.period == period):
                return slot._replace(obstacle="locked")
        elif ways := list(self._ways_in(product, index, period)):
            (time, cost), position, joins = min(ways)
            least = 0.0 if joins else rate.min_lot
            if rate.lot_multiple:
                least = max(math.ceil(least / rate.lot_multiple - ROUNDING), 1) * rate.lot_multiple
            slot = slot._replace(position=position, setup_time=time, setup_cost=cost, least=least)
        else:
            slot = slot._replace(obstacle="max lot" if self._has_full_run(product, index, period) else "forbidden")
        cleaning = line.cleaning if self._needs_cleaning(product, slot, present) else None
        if cleaning:
            slot = slot._replace(setup_time=cleaning.time, setup_cost=max(slot.setup_cost, cleaning.cost))
        spare = free - slot.setup_time
        slot = slot._replace(room=max(spare, 0.0) / rate.time_per_unit if rate.time_per_unit else math.inf)
        obstacle = self._obstacle(product, line, slot, len(present))
        obstacle = "cleaning" if cleaning and obstacle in ("changeover", "min lot") else obstacle
        plant = None if obstacle else self._plant
        lack = plant.lack(product, index, period, slot.setup_time, slot.least, free) if plant else None
        if lack and (lack.kind == "crew" or not self._can_be_made(lack.of, period, product)):
            return slot._replace(obstacle=lack.kind, lack=lack)
        return slot._replace(obstacle=obstacle)

    def _needs_cleaning(self, product: int, slot: Slot, present: list[int]) -> bool:
        """Whether its least lot would take the line past its next cleaning, with no changeover that is one."""
        line, runs = self._problem.lines[slot.line], self._evaluation.plan.runs[slot.line]
        if line.cleaning is None or slot.setup_time >= line.cleaning.time:
            return False
        own = [position for position in present if runs[position].product == product]
        before = own[-1] if slot.position is None and own else (slot.position or 0) - 1
        changeovers = run_changeovers(self._evaluation)[slot.line]
        around = [each for each in changeovers[:1] if not each.opening.cleaned] if before < 0 else [changeovers[before]]
        running = around[0].stretch if around else line.cleaning.running
        return running + max(slot.least, 1.0) * line.rates[product].time_per_unit > line.cleaning.every + NEGLIGIBLE

    def _can_be_made(self, component: int, period: int, user: int) -> bool:
        """Whether more of it could be there in that period. One that another run waits for was late as it is."""
        problem = self._problem
        if all(component != each for each, _ in problem.products[user].components):
            return False
        if self._evaluation.made[component, period] and self._plant and self._plant.is_awaited(component, period):
            return False
        room = problem.stock_limit[component] - self._evaluation.stock[component]
        free = (slot for slot in self.of(component) if slot.period <= period and not slot.obstacle)
        return any(room[slot.period : period].min(initial=math.inf) > max(slot.least, SLIVER) for slot in free)

    def _has_full_run(self, product: int, index: int, period: int) -> bool:
        """Whether the run in hand in the period is the product's, and at its max lot."""
        begun = [run for run in self._evaluation.plan.runs[index] if run.lots[0].period <= period]
        most = self._problem.lines[index].rates[product].max_lot
        return any(run.product == product and run.quantity >= most - NEGLIGIBLE for run in begun[-1:])

    def _obstacle(self, product: int, line: Line, slot: Slot, lots: int) -> Obstacle | None:
        capacity = line.capacity[slot.period]
        if capacity == 0:
            return "stopped"
        # Whole units and steady runs leave a few seconds over at the end of a full day.
        if slot.free <= max(SLIVER * capacity, few_minutes(self._problem)):
            return "full"
        if slot.obstacle:
            return slot.obstacle
        if slot.position is not None and line.max_lots is not None and lots >= line.max_lots:
            return "max lots"
        if slot.room <= 0:
            return "changeover"
        if slot.room < slot.least - NEGLIGIBLE:
            return "min lot"
        return "min lot stock" if slot.least > self._stock_room(product, slot.period) + NEGLIGIBLE else None

    def _stock_room(self, product: int, period: int) -> float:
        evaluation, problem, cell = self._evaluation, self._problem, (product, period)
        store = problem.storage_room[period] - evaluation.stock[:, period].sum()
        lacking = evaluation.short[cell] + evaluation.backlog[cell] + evaluation.plan.external[cell]
        return float(min(problem.stock_limit[cell] - evaluation.stock[cell], store) + lacking)

    def _ways_in(self, product: int, index: int, period: int) -> Iterator[tuple[Changeover, int, bool]]:
        """For each place in the period: the changeover that it adds, and whether it joins a run of the product."""
        line, runs = self._problem.lines[index], self._evaluation.plan.runs[index]
        for position in range(len(runs) + 1):
            if position and runs[position - 1].lots[0].period > period:
                break
            if position < len(runs) and runs[position].lots[-1].period < period:
                continue
            before = runs[position - 1].product if position else line.starting_product
            after = runs[position].product if position < len(runs) else None
            inside = position > 0 and runs[position - 1].lots[-1].period > period
            if inside:
                # Cutting a long run costs the way there and the way back.
                after = before
            elif position < len(runs) and runs[position].lots[0].period < period:
                continue
            since = runs[position - 1].lots[-1].period if position else -1
            restarts = any(since < shutdown < period for shutdown in line.shutdowns)
            into = line.restart if restarts else _step(line, before, product)
            onward, direct = _step(line, product, after), _step(line, None if restarts else before, after)
            neighbours = [run for run in runs[max(position - 1, 0) : position + 1] if run.product == product]
            at_max_lot = any(run.quantity >= line.rates[product].max_lot - NEGLIGIBLE for run in neighbours)
            if into and onward and not (at_max_lot and line.changeover(product, product) is None):
                direct = NO_CHANGEOVER if inside or direct is None else direct
                extra = (max(a + b - c, 0.0) for a, b, c in zip(into, onward, direct, strict=True))
                yield Changeover(*extra), position, product in (before, after) and not restarts


def _step(line: Line, source: int | None, target: int | None) -> Changeover | None:
    if target not in line.rates or (source is not None and source not in line.changeovers.position):
        return NO_CHANGEOVER
    assert target is not None
    return line.changeover(source, target) or (NO_CHANGEOVER if source == target else None)
