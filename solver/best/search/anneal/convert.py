"""Runs into segments, and back."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.best.native import loader
from solver.best.native.records import NONE, PIECE, Record, Records, State
from solver.best.plant import Plant
from solver.best.search.anneal.layout import empty_state
from solver.best.search.anneal.pieces import Cutter, Piece, held_lots, held_runs
from solver.best.search.unit_lots import are_unit_lots
from solver.evaluation import SHORT_ROW_PRICE, Evaluation, evaluate, evaluate_by_period
from solver.plan import Lot, Plan, Run, quantities_made, with_lines
from solver.problem import Floats
from solver.scheduling.changeovers import Opening, merged_lots, openings
from solver.scheduling.cleanings import running_times
from solver.scheduling.machines import runs_by_line
from solver.scheduling.steady import may_begin_again
from solver.scheduling.supply import with_supply

_MOST_RESERVE = 0.005
"""Of a period."""
_DEAREST_SHORT_ROW = 0.1
"""In changeovers. A first plan may cost far more than the best."""
_FIELDS = ["next", "product", "opens_run", "lock_period", "lead", "start", "setup", "end", "quantity"]


def starting_point(plant: Plant, plan: Plan) -> Evaluation:
    """A plan without starts is not timed first: that is slow where its rows clash, and the annealer will time it."""
    quickly = plan.starts is None and not plant.locks.keeps_rows
    return (evaluate_by_period if quickly else evaluate)(plant.problem, plan)


class Loaded:
    """A plan in the annealer's arrays. What is frozen stays outside them, and so do lines without machines."""

    def __init__(self, plant: Plant, plan: Evaluation) -> None:
        self.plant, self.plan = plant, plan
        self.lines = {machine.index for machine in plant.machines}
        capacity, reserve = np.array([line.capacity for line in plant.problem.lines]), _reserve(plant)
        self.fits = (reserve.any() and self._load(capacity - reserve)) or self._load(capacity)

    def _load(self, capacity: Floats) -> bool:
        plant, runs = self.plant, self.plan.plan.runs
        self.frozen_before = [plant.locks.frozen_before(line, own) for line, own in enumerate(runs)]
        lots = np.zeros((len(runs), len(plant.problem.products)))
        for line in self.lines:
            for run in runs[line]:
                lots[line, run.product] += len(run.lots)
        outside = tuple(
            tuple(
                Run(run.product, held_lots(plant.problem.lines[line], run, frozen, under_way=opening.under_way))
                for run, opening, frozen in zip(
                    own, openings(plant.problem.lines[line], own), self.frozen_before[line], strict=True
                )
            )
            if line in self.lines
            else own
            for line, own in enumerate(runs)
        )
        self.state: State = empty_state(plant, lots, quantities_made(plant.problem, outside), capacity)
        if (units := plant.unit_lots) is not None and are_unit_lots(runs, units):
            real = self.state.rates["product"] != NONE
            self.state.rates["multiple"][real] = np.nan_to_num(units, posinf=0)[self.state.rates["product"][real]]
        if self.state.search["few_minutes"][0]:
            price = min(SHORT_ROW_PRICE * self.plan.cost, _DEAREST_SHORT_ROW * plant.scales.cost)
            self.state.search["short_row_price"] = price
        self.frozen: list[list[Run]] = [[] for _ in plant.machines]
        self.held: list[list[Run]] = [[] for _ in plant.machines]
        """The steady runs that keep their rows."""
        cutter = Cutter(self.plan, self.state.line_periods["edge"].tolist())
        pieces = [piece for index in range(len(plant.machines)) for piece in self._machine_pieces(index, cutter)]
        loader.call("recost", self.state)
        return bool(loader.call("load", self.state, np.array(pieces, PIECE)))

    def _machine_pieces(self, index: int, cutter: Cutter) -> Iterator[Piece]:
        machine, record = self.plant.machines[index], self.state.machines[index]
        frozen_before = self.frozen_before[machine.index]
        # Nothing goes ahead of a frozen row, so the periods before the last of those are closed too.
        frozen_periods = max(self.plant.locks.frozen_periods, max(frozen_before, default=0) - 1)
        line, runs, head = machine.line, self.plan.plan.runs[machine.index], self.state.segments[record["head"]]
        head["end"] = reached = max(head["end"], cutter.edges[machine.index][min(frozen_periods, machine.periods.stop)])
        if machine.periods.stop < frozen_periods:
            record["next_head"] = NONE
        held, running = held_runs(self.plant.problem, line, runs), list(running_times(line, runs))
        head["running"] = line.cleaning.running if line.cleaning else 0.0
        for number, (run, opening) in enumerate(zip(runs, openings(line, runs), strict=True)):
            if run.lots[0].period not in machine.periods:
                head["running"] = running[number] if run.lots[0].period < machine.periods.start else head["running"]
                continue
            rate, begun, cleans = (
                record["first_rate"] + machine.slot[run.product],
                opening.under_way,
                opening.lengthened,
            )
            pace = line.rates[run.product].time_per_unit
            if run.lots[0].period < frozen_before[number]:
                run, begun, cleans = self._freeze(index, number, opening, cutter), True, False
                head["running"], reached = running[number] - run.quantity * pace, head["end"]
            if not run.lots:
                continue
            if number in held and (line.steady or any(lot.locked for lot in run.lots)):
                self.held[index] += [run] * line.steady
                pieces = cutter.locked_pieces(machine.index, number, run, rate, tied=begun)
            else:
                pieces = cutter.free_pieces(machine.index, number, run, rate, begun=begun)
            reached += sum(lot.setup_time for lot in run.lots)
            for position, piece in enumerate(pieces):
                # With less time than the plan was made for, a run may have to be later than it was.
                reached += piece.quantity * pace
                due = (
                    piece.due
                    if piece.lock_period != NONE or not (line.steady or line.offers)
                    else max(piece.due, reached)
                )
                yield piece._replace(due=due, wants_cleaning=cleans and not position)

    def _freeze(self, index: int, number: int, opening: Opening, cutter: Cutter) -> Run:
        """Sets aside the frozen lots, and returns the rest of the run."""
        state, machine = self.state, self.plant.machines[index]
        run = self.plan.plan.runs[machine.index][number]
        rate, record = machine.line.rates[run.product], state.machines[index]
        lots = held_lots(machine.line, run, self.frozen_before[machine.index][number], under_way=opening.under_way)
        self.frozen[index].append(Run(run.product, lots))
        head, last = state.segments[record["head"]], lots[-1]
        for lot in lots:
            state.line_periods[machine.index, lot.period]["rows"] += 1
        opens = state.line_periods[machine.index, last.period]["edge"]
        ends = max(head["end"], opens) + last.setup_time + last.quantity * rate.time_per_unit
        ends = opens + cutter.ended[machine.index, number, last.period] if cutter.ended else ends
        closes = cutter.edges[machine.index][last.period + 1]
        head["end"] = max(head["end"], min(ends, closes))
        head["last_period"], head["rate"] = last.period, record["first_rate"] + machine.slot[run.product]
        head["under_way"] = opening.under_way and not machine.line.steady
        head["lot_so_far"] = (
            sum(lot.quantity for lot in lots) if rate.max_lot < math.inf and not machine.line.steady else 0
        )
        head["lock_period"] = last.period if last.locked else NONE
        return Run(run.product, run.lots[len(lots) :])

    def plan_of(self, segments: Records) -> Plan | None:
        """The plan that a copy of the state's segments stands for. Where lines are timed, it may not fit yet."""
        problem = self.plant.problem
        starts: list[list[float]] = [[] for _ in problem.lines]
        alive = np.flatnonzero(segments["alive"])
        values = segments[alive][[*_FIELDS, "first_period", "last_period"]].tolist()
        records = dict(zip(alive.tolist(), values, strict=True))
        machine_runs = [
            self._machine_runs(index, records, starts[machine.index])
            for index, machine in enumerate(self.plant.machines)
        ]
        own = runs_by_line(problem, self.plant.machines, machine_runs)
        whole = self.plant.locks.impose(with_lines(self.plan.plan.runs, own, self.lines))
        if whole is None:
            return None
        timed = problem.timed and [sum(len(run.lots) for run in runs) for runs in whole] == list(map(len, starts))
        return with_supply(
            problem, replace(self.plan.plan, runs=whole, starts=tuple(map(tuple, starts)) if timed else None)
        )

    def _machine_runs(self, number: int, records: dict[int, Record], starts: list[float]) -> list[Run]:
        """Adds to `starts`, where the problem is timed."""
        problem, machine, record = self.plant.problem, self.plant.machines[number], self.state.machines[number]
        edges, clock = self.state.line_periods["edge"][machine.index].tolist(), problem.clocks[machine.index]
        runs, held = [(run.product, list(run.lots)) for run in self.frozen[number]], iter(self.held[number])
        if self.plan.plan.starts:  # frozen rows come first on their line
            starts += self.plan.plan.starts[machine.index][len(starts) :][: sum(len(lots) for _, lots in runs)]
        index, tolerance, open_until = records[record["head"]][0], record["tolerance"], None
        while index != record["tail"]:
            index, product, opens_run, lock_period, lead, start, setup, end, quantity, first, last = records[index]
            start, end = start - lead, end - lead
            if last < (thawed := min(self.plant.locks.frozen_periods, machine.periods[-1])):
                first = last = thawed  # an empty segment, just where the frozen periods end
            while lead and last > first and edges[last] >= end - 2 * tolerance:
                last -= 1
            if machine.line.steady and open_until is not None and lock_period == NONE and not setup:
                touches = start <= open_until + tolerance if problem.timed else runs[-1][1][-1].period == first
                opens_run = not (touches and runs[-1][0] == product and may_begin_again(machine.line, product))
            if opens_run or not runs:
                runs.append((product, []))
            lots, known = runs[-1][1], len(runs[-1][1])
            _add_lots(lots, edges, start, setup, end, quantity, first, last)
            if machine.line.steady and lock_period != NONE:
                lots[:] = _with_quantities_of(next(held), lots)
            open_until = end if lock_period == NONE else None
            for period, *_ in lots[known:] if problem.timed else ():
                starts.append(clock.time(period, max(start - edges[period], 0), starting=True))
        return [Run(product, tuple(lots)) for product, lots in runs]


def _reserve(plant: Plant) -> Floats:
    """By line and period. A steady run loses part of a whole unit's time at each period's end, which would push its
    last unit into a row of its own. Kept rows are whole already."""
    problem = plant.problem
    reserve = np.zeros((len(problem.lines), len(problem.periods)))
    for machine in plant.machines if problem.whole_units else ():
        if machine.line.steady:
            rows = plant.locks.rows[machine.index]
            periods = slice(max((row.lot.period + 1 for row in rows), default=0), None)
            capacity, unit = np.array(machine.line.capacity[periods]), machine.pace.max()
            reserve[machine.index, periods] = unit * (unit <= _MOST_RESERVE * capacity)
    return reserve


def _with_quantities_of(run: Run, lots: list[Lot]) -> tuple[Lot, ...]:
    setups = [Lot(lot.period, lot.setup_time, 0.0) for lot in lots if lot.setup_time]
    making = [Lot(lot.period, 0.0, lot.quantity) for lot in run.lots if lot.quantity]
    return merged_lots(sorted(setups + making)) or tuple(lots)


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
