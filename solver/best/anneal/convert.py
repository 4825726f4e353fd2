"""Runs into segments, and back."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.best.anneal.layout import empty_state
from solver.best.anneal.search import load, recost
from solver.best.anneal.state import NONE, SEGMENT, State
from solver.best.compiled import Records
from solver.best.lanes import Lane, runs_by_line
from solver.best.plant import Plant
from solver.breach import exceeds
from solver.changeovers import openings
from solver.evaluation import Evaluation
from solver.plan import Lot, Run, Runs, quantities_made, with_lines
from solver.tolerances import LP_NOISE, ROUNDING, TINY

_PIECE = np.dtype(
    [(name, SEGMENT[name]) for name in ("quantity", "due", "begin_by", "rate", "lock_period", "tied")], align=True
)
_Piece = tuple[float, float, float, int, int, bool]


class Loaded:
    """A plan in the annealer's arrays. What is frozen stays outside them, and so do lines without lanes."""

    def __init__(self, plant: Plant, plan: Evaluation) -> None:
        self.plant, self.plan = plant, plan
        lots = np.zeros(len(plant.problem.products))
        self.lines = {lane.index for lane in plant.lanes}
        for run in (run for line in self.lines for run in plan.plan.runs[line]):
            lots[run.product] += len(run.lots)
        self.state: State = empty_state(plant, lots)
        elsewhere = tuple(runs for line, runs in enumerate(plan.plan.runs) if line not in self.lines)
        self.state.stock["made"] = quantities_made(plant.problem, elsewhere)
        self.frozen: list[list[Run]] = []
        pieces = [piece for index, lane in enumerate(plant.lanes) for piece in self._lane_pieces(index, lane)]
        recost(self.state)
        self.fits = load(self.state, np.array(pieces, _PIECE))

    def _lane_pieces(self, index: int, lane: Lane) -> Iterator[_Piece]:
        self.frozen.append([])
        state, frozen_periods = self.state, self.plant.locks.frozen_periods
        edges = state.line_periods["edge"][lane.index].tolist()
        head = state.segments[state.lanes[index]["head"]]
        head["end"] = max(head["end"], edges[min(frozen_periods, lane.periods.stop)])
        runs = self.plan.plan.runs[lane.index]
        for run, opening in zip(runs, openings(lane.line, runs), strict=True):
            if run.lots[0].period not in lane.periods:
                continue
            rate, lots, begun = state.lanes[index]["first_rate"] + lane.slot[run.product], run.lots, opening.under_way
            if lots[0].period < frozen_periods:
                lots, begun = self._freeze(index, lane, run, opening.under_way), True
            if any(lot.locked for lot in lots):
                yield from _locked_pieces(rate, lots, edges, tied=begun)
            elif lots:
                yield from self._free_pieces(lane, rate, run._replace(lots=lots), edges, begun=begun)

    def _freeze(self, index: int, lane: Lane, run: Run, under_way: bool) -> tuple[Lot, ...]:
        """Sets aside the frozen lots, and the rest of the run if it could not end with them. Returns the others."""
        state, slot = self.state, lane.slot[run.product]
        rate, record = lane.rates[slot], state.lanes[index]
        lots = tuple(lot for lot in run.lots if lot.period < self.plant.locks.frozen_periods)
        rest = run.lots[len(lots) :]
        small = exceeds(rate.min_lot, sum(lot.quantity for lot in lots))
        if not under_way and (small or rate.lot_multiple or any(lot.setup_time for lot in rest)):
            lots, rest = run.lots, ()
        self.frozen[-1].append(Run(run.product, lots))
        head, last = state.segments[record["head"]], lots[-1]
        for lot in lots:
            state.stock[run.product, lot.period]["made"] += lot.quantity
            state.line_periods[lane.index, lot.period]["rows"] += 1
        ends = (
            state.line_periods[lane.index, last.period]["edge"] + last.setup_time + last.quantity * rate.time_per_unit
        )
        head["end"], head["last_period"] = max(head["end"], ends), last.period
        head["rate"], head["under_way"] = record["first_rate"] + slot, under_way
        head["lot_so_far"] = sum(lot.quantity for lot in lots) if rate.max_lot < math.inf else 0
        head["lock_period"] = last.period if last.locked else NONE
        return rest

    def _free_pieces(
        self, lane: Lane, rate_index: int, run: Run, edges: list[float], *, begun: bool
    ) -> Iterator[_Piece]:
        """A new piece begins after idle time, if the lot rules hold for the piece before."""
        rate = lane.line.rates[run.product]
        least, quantity, due = 0.0 if begun else rate.min_lot, 0.0, math.inf
        producing = [lot for lot in run.lots if lot.quantity > 0] or [run.lots[-1]]
        for lot in producing:
            batches = quantity / rate.lot_multiple if rate.lot_multiple else 0.0
            whole = quantity > 0 and not exceeds(least, quantity) and abs(batches - round(batches)) < LP_NOISE
            idle = self.plan.used[lane.index, lot.period] < lane.line.capacity[lot.period] * (1 - ROUNDING)
            if whole and (idle or due < edges[lot.period] * (1 - TINY)):
                yield quantity, due, math.inf, rate_index, NONE, False
                least, quantity, due = 0.0, 0.0, math.inf
            quantity += lot.quantity
            due = min(due + lot.quantity * rate.time_per_unit, edges[lot.period + 1])
        yield quantity, due, math.inf, rate_index, NONE, False

    def runs(self, segments: Records) -> Runs | None:
        """The runs that a copy of the state's segments stands for."""
        alive = np.flatnonzero(segments["alive"])
        names = ["next", "product", "opens_run", "start", "setup", "end", "quantity", "first_period", "last_period"]
        records = dict(zip(alive.tolist(), segments[alive][names].tolist(), strict=True))
        lane_runs = []
        for lane, record, frozen in zip(self.plant.lanes, self.state.lanes, self.frozen, strict=True):
            edges = self.state.line_periods["edge"][lane.index].tolist()
            runs = [(run.product, list(run.lots)) for run in frozen]
            index = records[record["head"]][0]
            while index != record["tail"]:
                index, product, opens_run, *timing = records[index]
                if opens_run or not runs:
                    runs.append((product, []))
                _add_lots(runs[-1][1], edges, *timing)
            lane_runs.append([Run(product, tuple(lots)) for product, lots in runs])
        own = runs_by_line(self.plant.problem, self.plant.lanes, lane_runs)
        return self.plant.locks.impose(with_lines(self.plan.plan.runs, own, self.lines))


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
