"""Runs into segments, and back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.best.native import loader
from solver.best.native.records import NONE, PIECE, Records, State
from solver.best.plant import Plant
from solver.best.search.anneal.layout import empty_state
from solver.breach import exceeds
from solver.evaluation import Evaluation
from solver.plan import Lot, Plan, Run, quantities_made, with_lines
from solver.problem import Line
from solver.scheduling.changeovers import Opening, openings
from solver.scheduling.machines import Machine, runs_by_line
from solver.scheduling.supply import with_supply
from solver.tolerances import LP_NOISE, ROUNDING, TINY

_Piece = tuple[float, float, float, int, int, bool]


class Loaded:
    """A plan in the annealer's arrays. What is frozen stays outside them, and so do lines without machines."""

    def __init__(self, plant: Plant, plan: Evaluation) -> None:
        self.plant, self.plan = plant, plan
        lots = np.zeros(len(plant.problem.products))
        self.lines = {machine.index for machine in plant.machines}
        for run in (run for line in self.lines for run in plan.plan.runs[line]):
            lots[run.product] += len(run.lots)
        frozen = plant.locks.frozen_periods
        outside = tuple(
            tuple(
                Run(run.product, _frozen_lots(plant.problem.lines[line], run, opening, frozen))
                for run, opening in zip(runs, openings(plant.problem.lines[line], runs), strict=True)
            )
            if line in self.lines
            else runs
            for line, runs in enumerate(plan.plan.runs)
        )
        self.state: State = empty_state(plant, lots, quantities_made(plant.problem, outside))
        self.ended = _row_ends(plan)
        self.frozen: list[list[Run]] = []
        pieces = [
            piece for index, machine in enumerate(plant.machines) for piece in self._machine_pieces(index, machine)
        ]
        loader.call("recost", self.state)
        self.fits = bool(loader.call("load", self.state, np.array(pieces, PIECE)))

    def _machine_pieces(self, index: int, machine: Machine) -> Iterator[_Piece]:
        self.frozen.append([])
        state, frozen_periods = self.state, self.plant.locks.frozen_periods
        edges = state.line_periods["edge"][machine.index].tolist()
        head = state.segments[state.machines[index]["head"]]
        head["end"] = max(head["end"], edges[min(frozen_periods, machine.periods.stop)])
        runs = self.plan.plan.runs[machine.index]
        for number, (run, opening) in enumerate(zip(runs, openings(machine.line, runs), strict=True)):
            if run.lots[0].period not in machine.periods:
                continue
            rate, lots, begun = (
                state.machines[index]["first_rate"] + machine.slot[run.product],
                run.lots,
                opening.under_way,
            )
            if lots[0].period < frozen_periods:
                lots, begun = self._freeze(index, machine, run, opening), True
            if any(lot.locked for lot in lots):
                yield from _locked_pieces(rate, lots, edges, tied=begun)
            elif lots:
                yield from self._free_pieces(machine, rate, run._replace(lots=lots), number, edges, begun=begun)

    def _freeze(self, index: int, machine: Machine, run: Run, opening: Opening) -> tuple[Lot, ...]:
        """Sets aside the frozen lots, and returns the others."""
        state, slot = self.state, machine.slot[run.product]
        rate, record = machine.rates[slot], state.machines[index]
        lots = _frozen_lots(machine.line, run, opening, self.plant.locks.frozen_periods)
        self.frozen[-1].append(Run(run.product, lots))
        head, last = state.segments[record["head"]], lots[-1]
        for lot in lots:
            state.line_periods[machine.index, lot.period]["rows"] += 1
        ends = (
            state.line_periods[machine.index, last.period]["edge"]
            + last.setup_time
            + last.quantity * rate.time_per_unit
        )
        head["end"], head["last_period"] = max(head["end"], ends), last.period
        head["rate"], head["under_way"] = record["first_rate"] + slot, opening.under_way
        head["lot_so_far"] = sum(lot.quantity for lot in lots) if rate.max_lot < math.inf else 0
        head["lock_period"] = last.period if last.locked else NONE
        return run.lots[len(lots) :]

    def _free_pieces(
        self, machine: Machine, rate_index: int, run: Run, number: int, edges: list[float], *, begun: bool
    ) -> Iterator[_Piece]:
        """A new piece begins after idle time, if the lot rules hold for the piece before."""
        rate = machine.line.rates[run.product]
        least, quantity, due = 0.0 if begun else rate.min_lot, 0.0, math.inf
        producing = [lot for lot in run.lots if lot.quantity > 0] or [run.lots[-1]]
        for lot in producing:
            batches = quantity / rate.lot_multiple if rate.lot_multiple else 0.0
            whole = quantity > 0 and not exceeds(least, quantity) and abs(batches - round(batches)) < LP_NOISE
            idle = self.plan.used[machine.index, lot.period] < machine.line.capacity[lot.period] * (1 - ROUNDING)
            if whole and (idle or due < edges[lot.period] * (1 - TINY)):
                yield quantity, due, math.inf, rate_index, NONE, False
                least, quantity, due = 0.0, 0.0, math.inf
            quantity += lot.quantity
            due = min(due + lot.quantity * rate.time_per_unit, edges[lot.period + 1])
            if self.ended:
                due = edges[lot.period] + self.ended[machine.index, number, lot.period]
        yield quantity, due, math.inf, rate_index, NONE, False

    def plan_of(self, segments: Records) -> Plan | None:
        """The plan that a copy of the state's segments stands for. Where lines are timed, it may not fit yet."""
        problem, clocks = self.plant.problem, self.plant.problem.clocks
        starts: list[list[float]] = [[] for _ in problem.lines]
        alive = np.flatnonzero(segments["alive"])
        names = ["next", "product", "opens_run", "start", "setup", "end", "quantity", "first_period", "last_period"]
        records = dict(zip(alive.tolist(), segments[alive][names].tolist(), strict=True))
        machine_runs = []
        for machine, record, frozen in zip(self.plant.machines, self.state.machines, self.frozen, strict=True):
            edges = self.state.line_periods["edge"][machine.index].tolist()
            runs = [(run.product, list(run.lots)) for run in frozen]
            index, begun = records[record["head"]][0], starts[machine.index]
            begun += [-math.inf for run in frozen for _ in run.lots]
            while index != record["tail"]:
                index, product, opens_run, *timing = records[index]
                if opens_run or not runs:
                    runs.append((product, []))
                lots, known = runs[-1][1], len(runs[-1][1])
                _add_lots(lots, edges, *timing)
                for period, *_ in lots[known:] if problem.timed else ():
                    begun.append(clocks[machine.index].time(period, max(timing[0] - edges[period], 0), starting=True))
            machine_runs.append([Run(product, tuple(lots)) for product, lots in runs])
        own = runs_by_line(self.plant.problem, self.plant.machines, machine_runs)
        whole = self.plant.locks.impose(with_lines(self.plan.plan.runs, own, self.lines))
        if whole is None:
            return None
        timed = problem.timed and [sum(len(run.lots) for run in runs) for runs in whole] == list(map(len, starts))
        return with_supply(
            problem, replace(self.plan.plan, runs=whole, starts=tuple(map(tuple, starts)) if timed else None)
        )


def _row_ends(plan: Evaluation) -> dict[tuple[int, int, int], float]:
    """By line, run and period. Starts are rounded, and the annealer allows no overlap, however slight."""
    ends, reached = {}, dict[tuple[int, int], float]()
    for row in plan.timetable.rows if plan.timetable else ():
        overlap = max(reached.get((row.line, row.period), 0.0) - row.begun, 0.0)
        ends[row.line, row.run, row.period] = reached[row.line, row.period] = row.ended + overlap
    return ends


def _frozen_lots(line: Line, run: Run, opening: Opening, frozen_periods: int) -> tuple[Lot, ...]:
    """With the rest of the run, if it could not end with them."""
    lots = tuple(lot for lot in run.lots if lot.period < frozen_periods)
    if not lots or opening.under_way:
        return lots
    rate = line.rates[run.product]
    small = exceeds(rate.min_lot, sum(lot.quantity for lot in lots))
    return run.lots if small or rate.lot_multiple or any(lot.setup_time for lot in run.lots[len(lots) :]) else lots


def _locked_pieces(rate: int, lots: Sequence[Lot], edges: list[float], *, tied: bool) -> Iterator[_Piece]:
    """A run with a locked row stays whole, row by row."""
    producing = [lot for lot in lots if lot.quantity > 0] or [lots[-1]]
    begin_by = min(
        (edges[lot.period + 1] for lot in lots if lot.locked and lot.period < producing[0].period), default=math.inf
    )
    for lot in producing:
        yield lot.quantity, edges[lot.period + 1], begin_by, rate, lot.period, tied
        tied, begin_by = True, math.inf


def _add_lots(
    lots: list[Lot], edges: list[float], start: float, setup: float, end: float, quantity: float, first: int, last: int
) -> None:
    setup_left, quantity_left, ready = setup, quantity, start + setup
    for period in range(first, last + 1):
        setup_time, made = setup_left, quantity_left
        if period < last:
            closes = edges[period + 1]
            if closes == edges[period]:
                continue
            if closes < ready:
                setup_time, made = closes - max(start, edges[period]), 0.0
            else:
                made = min(quantity * (closes - max(ready, edges[period])) / (end - ready), quantity_left)
        setup_left, quantity_left = setup_left - setup_time, quantity_left - made
        if lots and lots[-1].period == period:
            lots[-1] = lots[-1]._replace(quantity=lots[-1].quantity + made)
        else:
            lots.append(Lot(period, setup_time, made))
