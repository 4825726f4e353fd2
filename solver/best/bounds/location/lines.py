"""The line side of the facility-location LP: a machine's setups, changeovers, lot sizes and time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.best.bounds.detours import Group, cut_off_groups
from solver.best.bounds.location.array_lp import ArrayLp
from solver.best.bounds.location.network import added_by_cleaning, network, partitions
from solver.best.bounds.tight import most_starts
from solver.best.native.records import NONE
from solver.best.plant import Plant
from solver.model.stock import StockModel
from solver.plan import Runs
from solver.problem import Cleaning, Floats, Ints
from solver.scheduling.machines import Machine
from solver.tolerances import ROUNDING

_ROUGH = 0.05
"""What a first-order solution's values are off by."""
_FEW_ENTRIES = 4
"""In a period. Where a plan has more, periods that stay in one group are too rare to be worth their rows."""
_LEAST_MIN_LOT = 0.01
"""Of an ordinary demand."""
_KINDS_OF_CLEANING = 8
"""Changeovers that a cleaning lengthens about equally are counted together, each as the one that gains least."""


class Access(NamedTuple):
    """How a machine gets to each slot's group. All are [period, slot]."""

    carried: Ints
    """1 if the period begins in the group."""
    entries: Ints
    stays: Ints
    """1 if the whole period is spent in it."""
    mixed: Ints
    """Rows that count what is made otherwise."""


class LineRows:
    """Arrays count periods from the machine's first, and are [period, slot] unless they say otherwise."""

    def __init__(self, lp: ArrayLp, plant: Plant, machine: Machine, made: Ints, runs: Runs, stock: StockModel) -> None:
        self.lp, self.machine, self.made, self.strict = lp, machine, made, plant.problem.strict_periods
        groups = partitions(machine.origin, plant.clusters(machine).groups())
        self.network = network(machine, None if plant.whole_model_fits or not groups[1:] else groups[1])
        self.capacity = np.array(machine.line.capacity)[machine.periods, None]
        self.unit, self.time_unit = plant.scales.quantity[list(machine.products)], plant.scales.time / 8
        self._changeovers(np.array([most_starts(plant.problem, machine, period) for period in machine.periods]))
        time = self._time()
        self._optional_shifts(time, stock)
        if machine.line.cleaning:
            self._cleanings(time, machine.line.cleaning)
        self._min_lots()
        self._max_lots()
        self._detours: set[tuple[int, Group]] = set()
        visits = [machine.slot[run.product] for run in machine.own_runs(runs)]
        entries = (sum(group[one] != group[other] for one, other in pairwise(visits)) for group in groups)
        few = _FEW_ENTRIES * np.count_nonzero(self.capacity)
        self.access = [self._access(group, count <= few) for group, count in zip(groups, entries, strict=True)]

    def separate_detours(self, values: Floats) -> int:
        """Adds rows for groups that the changeovers circle within but hardly enter; returns how many."""
        lp, network, count = self.lp, self.network, len(self._detours)
        arcs, setup, ready = (np.where(each == NONE, 0, values[each]) for each in (self.arcs, self.setup, self.ready))
        for period, own in enumerate(arcs):
            used = np.flatnonzero(own > _ROUGH / 10)
            ends = zip(network.source[used].tolist(), network.target[used].tolist(), strict=True)
            given = dict(enumerate(setup[period].tolist())), dict(enumerate((ready[period] - _ROUGH).tolist()))
            for group in cut_off_groups(dict(zip(ends, own[used].tolist(), strict=True)), *given):
                if (period, group) not in self._detours:
                    self._detours.add((period, group))
                    inside = np.isin(np.arange(network.nodes), list(group))
                    present = lp.variables([1])
                    entered = lp.rows((present, -1), lower=0)
                    lp.add(entered, self.setup[period, inside])
                    lp.add(entered, self.arcs[period, inside[network.target] & ~inside[network.source]])
                    lp.rows((self.ready[period, inside[: self.machine.origin]], 1), (present, -1), upper=0)
        return len(self._detours) - count

    def _changeovers(self, most_starts: Ints) -> None:
        lp, network, slots = self.lp, self.network, self.machine.origin
        may_hold = np.zeros((len(self.capacity) + 1, network.nodes))
        may_hold[1:, :slots] = may_hold[:, self.machine.first_slot] = 1
        self.setup = lp.variables(may_hold)
        """[period or the end, node]"""
        # The first period's row implies the others, but a first-order method takes long to pass that on.
        lp.add(lp.equal(value=np.ones((len(may_hold), 1))), self.setup)
        most = np.repeat(most_starts.sum(axis=1, keepdims=True), network.nodes, axis=1)
        most[:, :slots] = most_starts
        self.arcs = lp.variables(most[:, network.target], network.cost)
        """[period, arc]"""
        self.starts = lp.variables(most_starts)
        into_slot = network.target < slots
        lp.add(lp.equal((self.starts, -1))[:, network.target[into_slot]], self.arcs[:, into_slot])
        flow = lp.equal((self.setup[:-1], 1), (self.setup[1:], -1))
        lp.add(flow[:, :slots], self.starts)
        lp.add(flow[:, network.target[~into_slot]], self.arcs[:, ~into_slot])
        lp.add(flow[:, network.source], self.arcs, -1)
        self.ready = lp.variables(np.ones(self.made.shape))
        lp.rows((self.ready, 1), (self.setup[:-1, :slots], -1), (self.starts, -1), upper=0)

    def _time(self) -> Ints:
        """Returns the rows that add up each period's, [period, 1]."""
        lp, machine, capacity, network = self.lp, self.machine, self.capacity, self.network
        self.most_early = np.full((len(capacity) + 1, 1), 0.0 if self.strict else machine.longest_changeover)
        self.most_early[[0, -1]] = 0
        self.early = lp.variables(self.most_early, unit=self.time_unit)
        """[period or the end, 1]: the time that was spent before it on a changeover that is completed later."""
        idle = lp.variables(capacity, machine.line.idle_cost, self.time_unit)
        time = lp.equal((idle, 1), (self.early[1:], 1), (self.early[:-1], -1), value=capacity)
        lp.add(time, self.arcs, network.time)
        lp.add(time, self.made, machine.pace)
        own_time = lp.rows((self.made, machine.pace), (self.ready, -capacity), upper=0)
        if self.strict:
            into_slot = network.target < machine.origin
            slot, setup_time = network.target[into_slot], network.time[into_slot]
            lp.add(own_time[:, slot], self.arcs[:, into_slot], setup_time)
            # Where periods are so short that only one run can start in each, it is the one that they end on.
            shortest = (setup_time + (machine.min_lot * machine.pace)[slot]).min(initial=np.inf)
            after = self.setup[1:, : machine.origin]
            lp.rows((self.starts, 1), (after, -1), upper=0, where=2 * shortest > capacity * (1 + ROUNDING))
            lp.rows((self.ready, 1), (after, -1), upper=0, where=shortest >= capacity)
        for count in (self.starts, self.ready) if machine.line.max_lots is not None else ():
            lp.add(lp.rows(upper=np.full(capacity.shape, machine.line.max_lots)), count)
        return time

    def _optional_shifts(self, time: Ints, stock: StockModel) -> None:
        for row, period in zip(time, self.machine.periods, strict=True):
            if undecided := stock.undecided_time.get((self.machine.index, period)):
                most = undecided.own + undecided.shared
                closed = self.lp.variables([most], unit=self.time_unit)
                self.lp.add(row, closed)
                worked = self.lp.rows((closed, 1), lower=undecided.own, upper=most)
                for variable, added in undecided.added:
                    self.lp.add(worked, np.array([variable]), added)

    def _cleanings(self, time: Ints, cleaning: Cleaning) -> None:
        """As in the tight model: each lengthens a changeover or stands alone, and allows so much more production."""
        lp, machine, periods = self.lp, self.machine, len(self.capacity)
        longer, dearer = added_by_cleaning(machine, self.network, cleaning)
        arcs = np.flatnonzero(np.isfinite(longer))
        kinds = np.unique(np.ceil(longer[arcs] / cleaning.time * _KINDS_OF_CLEANING), return_inverse=True)[1]
        least = np.full((2, kinds.max(initial=-1) + 2), np.inf)
        least[:, -1] = cleaning.time, cleaning.cost
        np.minimum.at(least[0], kinds, longer[arcs])
        np.minimum.at(least[1], kinds, dearer[arcs] - machine.line.idle_cost * longer[arcs])
        least[1, :-1] += machine.line.idle_cost * least[0, :-1]
        counts = lp.variables(2 + self.capacity / cleaning.time, least[1])
        lp.add(lp.rows((counts[:, :-1], -1), lower=0)[:, kinds], self.arcs[:, arcs])
        lp.add(time, counts, least[0])
        running = lp.variables(
            np.full((periods + 1, 1), cleaning.every) * (np.arange(periods + 1) > 0)[:, None], unit=self.time_unit
        )
        at_first = (np.array(machine.periods) == 0)[:, None] * min(cleaning.running, cleaning.every)
        since = lp.rows((running[:-1], 1), (running[1:], -1), upper=-at_first)
        lp.add(since, self.made, machine.pace)
        lp.add(since, counts, -cleaning.every)
        may_be_ahead = np.full((periods + 1, 1), 0.0 if self.strict else cleaning.time)
        may_be_ahead[[0, -1]] = 0
        ahead = lp.variables(may_be_ahead, unit=self.time_unit)
        for rows in (time, moved := lp.rows(lower=np.zeros((periods, 1)))):
            lp.add(rows, ahead[1:])
            lp.add(rows, ahead[:-1], -1)
        lp.add(moved, counts, least[0])

    def _min_lots(self) -> None:
        lp, least = self.lp, self.machine.min_lot if self.strict else self.machine.least_lot
        least = np.where(least > _LEAST_MIN_LOT * self.unit, least, 0)
        may_owe = np.outer(np.ones(len(self.capacity) + 1), np.zeros_like(least) if self.strict else least)
        may_owe[[0, -1]] = 0
        owed = lp.variables(may_owe, unit=least)
        lp.rows((owed, 1), (self.setup[:, : len(least)], -least), upper=0, where=owed != NONE)
        lp.rows((self.made, 1), (self.starts, -least), (owed[:-1], -1), (owed[1:], 1), lower=0, where=least > 0)

    def _max_lots(self) -> None:
        lp, most = self.lp, np.array([rate.max_lot for rate in self.machine.rates])
        most = np.where(most * self.machine.pace < self.capacity.sum(), most, 0)
        setup = self.setup[:, : len(most)]
        room = lp.variables(most * (setup != NONE), unit=most)
        lp.rows((room, 1), (setup, -most), upper=0, where=room != NONE)
        lp.rows((self.made, 1), (room[1:], 1), (room[:-1], -1), (self.starts, -most), upper=0, where=most > 0)

    def _access(self, group: Ints, with_stays: bool) -> Access:
        """`group` numbers each slot's group."""
        lp, network, setup = self.lp, self.network, self.setup[:, : len(group)]
        of_node = np.append(group, np.full(network.nodes - len(group), NONE))
        inside = (of_node[network.target] != NONE) & (of_node[network.source] == of_node[network.target])
        several = np.outer(np.ones(len(self.capacity)), np.bincount(group) > 1)
        carried, entries = setup[:-1], self.starts
        if several.any():
            carried, entries = lp.variables(several), lp.variables(several)
            lp.add(lp.equal((carried, -1), where=several)[:, group], setup[:-1])
            entering = (of_node[network.target] != NONE) & ~inside
            counted = lp.rows((entries, -1), lower=0, where=several)
            lp.add(counted[:, of_node[network.target[entering]]], self.arcs[:, entering])
            carried, entries = carried[:, group], entries[:, group]
        if not with_stays:
            return Access(carried, entries, *np.full((2, *self.made.shape), NONE))
        stays = lp.variables(np.ones(several.shape))
        ends_there = lp.rows((stays, 1), lower=0)[:, group]
        lp.add(ends_there, setup[1:], -1)
        first = np.unique(group, return_index=True)[1]
        lp.add(ends_there[:, first], np.where(several, entries[:, first], self.starts[:, first]))
        return Access(carried, entries, stays[:, group], self._mixed_periods(group, stays, ~inside))

    def _mixed_periods(self, group: Ints, stays: Ints, between_groups: Ints) -> Ints:
        """As far as a period stays in one group, it has no time for others, however little that group makes."""
        lp, pace, capacity = self.lp, self.machine.pace, self.capacity
        any_stay = lp.variables(np.ones(capacity.shape))
        lp.add(lp.equal((any_stay, -1), (self.setup[1:, [len(group)]], 1)), stays)
        lp.rows((self.ready, 1), (stays[:, group], -1), (any_stay, 1), upper=1)
        mixed = lp.variables(capacity / pace, unit=self.unit)
        in_stays = lp.rows((stays, -capacity), upper=0)[:, group]
        lp.add(in_stays, self.made, pace)
        lp.add(in_stays, mixed, -pace)
        time = lp.rows(
            (any_stay, capacity - self.most_early[1:]), (self.early[1:], 1), (self.early[:-1], -1), upper=capacity
        )
        lp.add(time, mixed, pace)
        lp.add(time, self.arcs[:, between_groups], self.network.time[between_groups])
        return lp.rows((mixed, -1), upper=0)
