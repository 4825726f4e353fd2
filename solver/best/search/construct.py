"""A first plan, at once: period by period, each line makes what is about to run out, in economic lots."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from solver.best.plant import Plant
from solver.plan import Lot, Run, Runs
from solver.problem import Floats
from solver.scheduling.machines import Machine, greatest_lot, runs_by_line
from solver.tolerances import NEGLIGIBLE, ROUNDING, TINY


def construct(plant: Plant, going_on: Callable[[], bool], given: Runs = ()) -> Runs:
    """Once `going_on` turns false, the remaining periods stay empty.

    The `given` runs stay, and a line makes nothing else in their periods. Their setup times may then be wrong.
    """
    stock, given = _Stock(plant), given or ((),) * len(plant.problem.lines)
    for run in itertools.chain(*given):
        for lot in run.lots:
            stock.add(run.product, lot.period, lot.quantity)
    builders = []
    for machine in plant.machines:
        # Fifty lines take most of a second to prepare, in which progress must go on.
        going_on()
        builders.append(_MachineBuilder(plant, machine, stock, given[machine.index]))
    homes = _home_lines(plant)
    stage = plant.stages.tolist()  # a period's lines are filled from the last stage back
    for period in range(len(plant.problem.periods)):
        if not going_on():
            break
        working = [builder for builder in builders if period in builder.machine.periods]
        for builder in working:
            builder.open(period)
        for current, at_home in itertools.product(range(max(stage) + 1), (True, False)):
            for builder in working:
                machine = builder.machine
                slots = (slot for slot, p in enumerate(machine.products) if stage[p] == current)
                builder.fill([slot for slot in slots if not at_home or homes[machine.products[slot]] == machine.index])
    return runs_by_line(plant.problem, plant.machines, [builder.finished() for builder in builders])


def _home_lines(plant: Plant) -> dict[int, int]:
    """Shares the products among the lines so that their loads are even; those with least choice go first."""
    problem = plant.problem
    load, homes = [0.0] * len(problem.lines), {}
    total = problem.gross_demand.sum(axis=1).tolist()
    choices = [sorted({machine.index for machine in machines}) for machines in plant.machines_making]
    hours = [sum(line.capacity) or ROUNDING for line in problem.lines]
    for product in sorted((p for p, lines in enumerate(choices) if lines), key=lambda p: len(choices[p])):
        share = {i: total[product] * problem.lines[i].rates[product].time_per_unit / hours[i] for i in choices[product]}
        homes[product] = home = min(share, key=lambda index: load[index] + share[index])
        load[home] += share[home]
    return homes


class _Stock:
    """Projected stock, as the runs are added."""

    def __init__(self, plant: Plant) -> None:
        self.problem = problem = plant.problem
        self.level = problem.position.copy()
        self.stored = problem.opening_left.sum(axis=0)

    def lacking(self, products: Floats | list[int], period: int | Floats) -> Floats:
        """What must still be made to end the period on the safety stock."""
        last = self.level.shape[1] - 1
        at = products, np.minimum(period, last)
        return np.asarray(self.problem.safety_target[at] - self.level[at])

    def room(self, product: int, period: int) -> float:
        """The most that can be made now within the stock limits, whether what is owed is bought or not."""
        level = self.level[product, period:]
        headroom = np.minimum(
            self.problem.stock_limit[product, period:],
            (self.problem.storage_room - self.stored)[period:] + np.maximum(level, 0),
        )
        return float((headroom - level).min())

    def add(self, product: int, period: int, quantity: float) -> None:
        level = self.level[product, period:]
        self.stored[period:] -= np.maximum(level, 0)
        level += quantity
        self.stored[period:] += np.maximum(level, 0)
        for component, takes in self.problem.products[product].components:
            self.level[component, period:] -= takes * quantity

    def write_off(self, products: list[int], period: int) -> None:
        """What cannot be late was bought or lost in the period before."""
        if period:
            gone = np.minimum(self.level[products, period - 1], 0) * np.isinf(self.problem.backlog_cost[products])
            self.level[products, period - 1 :] -= gone[:, None]


class _MachineBuilder:
    def __init__(self, plant: Plant, machine: Machine, stock: _Stock, given: Sequence[Run]) -> None:
        self.machine, self.stock, self.effort = machine, stock, plant.effort(machine)
        self.given = [run for run in given if run.lots[0].period in machine.periods]
        self.closed_until = plant.locks.frozen_periods
        self.run_is_given = False
        self.products = np.array(machine.products)
        self.runs: list[tuple[int, list[Lot]]] = [(machine.first_slot, [])]
        self.period, self.time_left, self.rows_left = 0, 0.0, 0.0
        self.cover = _economic_cover(plant, machine)

    def open(self, period: int) -> None:
        self.period, self.time_left = period, self.machine.line.capacity[period]
        if cleaning := self.machine.line.cleaning:  # they are put in afterwards
            self.time_left *= cleaning.every / (cleaning.every + cleaning.time)
        self.rows_left = self.machine.line.max_lots or math.inf
        self.stock.write_off(list(self.machine.products), period)
        while self.given and self.given[0].lots[0].period == period:
            self._take(self.given.pop(0))
        if period < self.closed_until:
            self.time_left = 0.0

    def _take(self, run: Run) -> None:
        slot, (at, lots) = self.machine.slot[run.product], self.runs[-1]
        if at == slot and lots and not self.run_is_given:  # the given run must stay one of its own
            self.runs.pop()
        self.runs.append((slot, list(run.lots)))
        self.closed_until, self.run_is_given = max(self.closed_until, run.lots[-1].period + 1), True

    def fill(self, slots: list[int]) -> None:
        """Makes what is due now, then uses spare time on what is due next, so as to be ahead of a peak."""
        machine, chosen = self.machine, np.array(slots, dtype=int)
        now = self.stock.lacking(self.products[chosen], self.period)
        wanted = self.stock.lacking(self.products[chosen], self.period + self.cover[chosen] - 1)
        due = now > ROUNDING
        if not due.any() or self.time_left <= 0:
            return
        order = self._nearest_first(chosen[due].tolist())
        setups = sum(min(machine.changeover(a, b).time, self.time_left) for a, b in order if a != b)
        pace = machine.pace[chosen] * due
        spare = self.time_left - setups - now @ pace
        share = min(max(spare, 0) / max((wanted - now) @ pace, TINY), 1)
        quantities = dict(zip(slots, (now + share * (wanted - now)).tolist(), strict=True))
        for _, slot in order:
            while quantities[slot] > ROUNDING and (made := self._make(slot, quantities[slot])):
                quantities[slot] -= made

    def _nearest_first(self, slots: list[int]) -> list[tuple[int, int]]:
        order, at = [], self.runs[-1][0]
        while slots:
            efforts = self.machine.origin_cost[slots] if at == self.machine.origin else self.effort[at, slots]
            following = at if at in slots else slots[int(efforts.argmin())]
            slots.remove(following)
            order.append((at, following))
            at = following
        return order

    def _make(self, slot: int, wanted: float) -> float:
        machine, rate = self.machine, self.machine.rates[slot]
        at, lots = self.runs[-1]
        product, batch = machine.products[slot], rate.lot_multiple or 0.0
        left_in_run = greatest_lot(rate) - (sum(lot.quantity for lot in lots) if rate.max_lot < math.inf else 0)
        goes_on = at == slot and left_in_run > max(batch - ROUNDING, ROUNDING)
        goes_on = goes_on and not (self.run_is_given and machine.line.steady)
        same_row = goes_on and bool(lots) and lots[-1].period == self.period
        setup_time = 0.0 if goes_on else machine.changeover(at, slot).time
        if (
            setup_time > self.time_left
            or (self.rows_left < 1 and not same_row)
            or (at == slot and not (goes_on or lots))
        ):
            return 0.0
        least = batch if goes_on else float(machine.least_lot[slot])
        most = min(
            (self.time_left - setup_time) / rate.time_per_unit,
            left_in_run if goes_on else greatest_lot(rate),
            self.stock.room(product, self.period),
        )
        quantity = min(max(wanted, least), most)
        if batch:
            quantity = batch * min(math.ceil(quantity / batch - ROUNDING), math.floor(most / batch + ROUNDING))
        if quantity < max(least, NEGLIGIBLE):
            return 0.0
        if same_row:
            lots[-1] = lots[-1]._replace(quantity=lots[-1].quantity + quantity)
        elif goes_on:
            lots.append(Lot(self.period, 0.0, quantity))
        else:
            self.runs.append((slot, [Lot(self.period, setup_time, quantity)]))
            self.run_is_given = False
        self.rows_left -= not same_row
        self.time_left -= setup_time + quantity * rate.time_per_unit
        self.stock.add(product, self.period, quantity)
        return quantity

    def finished(self) -> list[Run]:
        return [Run(self.machine.products[slot], tuple(lots)) for slot, lots in self.runs if lots]


def _economic_cover(plant: Plant, machine: Machine) -> Floats:
    """By slot, the periods of demand that one lot should cover. A group shares one cycle and its entry cost."""
    problem, products = plant.problem, list(machine.products)
    holding = problem.holding_price[products].mean(axis=1) * problem.gross_demand[products].mean(axis=1)
    costs = np.where(np.isfinite(machine.setup_cost) & ~np.eye(len(products), dtype=bool), machine.setup_cost, np.nan)
    cover = np.ones(len(products))
    groups = [(slot,) for slot in range(len(products))] + sorted(
        plant.clusters(machine).groups(), key=len, reverse=True
    )
    for group in map(list, groups):
        outside, inside = np.delete(costs[:, group], group, axis=0), costs[np.ix_(group, group)]
        setups = _low(outside) + (len(group) - 1) * _low(inside)
        cover[group] = math.sqrt(2 * setups / max(holding[group].sum(), TINY))
    return np.clip(cover.round(), 1, len(problem.periods)).astype(int)


def _low(costs: Floats) -> float:
    """The lower quartile. `np.quantile` takes ten times as long over a short list."""
    known = costs[~np.isnan(costs)]
    if not known.size:
        return 0.0
    known.sort()
    below, part = divmod((known.size - 1) / 4, 1)
    return float((1 - part) * known[int(below)] + part * known[math.ceil(below + part)])
