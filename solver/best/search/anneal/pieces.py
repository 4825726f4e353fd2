"""Cuts a plan's runs into the pieces that the annealer's segments are made of."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.best.native.records import NONE
from solver.breach import exceeds
from solver.evaluation import Evaluation
from solver.plan import Lot, Run
from solver.problem import Line, Problem, Rate
from solver.tolerances import LP_NOISE, ROUNDING, TINY


class Piece(NamedTuple):
    """As `records.PIECE`."""

    quantity: float
    due: float
    begin_by: float
    rate: int
    lock_period: int = NONE
    tied: bool = False
    pinned: bool = False
    wants_cleaning: bool = False


class Cutter:
    """`edges` is where each period starts, by line, on the line's own axis."""

    def __init__(self, plan: Evaluation, edges: Sequence[Sequence[float]]) -> None:
        self.plan, self.edges, self.ended = plan, edges, _row_ends(plan)

    def free_pieces(self, line: int, number: int, run: Run, rate_index: int, *, begun: bool) -> Iterator[Piece]:
        """Unless runs are steady, a new piece begins after idle time, if the lot rules hold for the piece before."""
        own, edges = self.plan.problem.lines[line], self.edges[line]
        rate = own.rates[run.product]
        least, quantity, due = 0.0 if begun else rate.min_lot, 0.0, math.inf
        for lot in _producing(run.lots):
            whole = quantity > 0 and _may_end(rate, least, quantity)
            idle = self.plan.used[line, lot.period] < own.capacity[lot.period] * (1 - ROUNDING)
            if whole and not own.steady and (idle or due < edges[lot.period] * (1 - TINY)):
                yield Piece(quantity, due, math.inf, rate_index)
                least, quantity, due = 0.0, 0.0, math.inf
            quantity += lot.quantity
            due = min(due + lot.quantity * rate.time_per_unit, edges[lot.period + 1])
            if self.ended:
                due = edges[lot.period] + self.ended[line, number, lot.period]
                due = min(due, edges[lot.period + 1]) if own.steady or own.offers else due
        yield Piece(quantity, due, math.inf, rate_index)

    def locked_pieces(self, line: int, number: int, run: Run, rate: int, *, tied: bool) -> Iterator[Piece]:
        """A run stays as it is up to its last locked row: row by row or, if it is steady, in one piece."""
        own, edges = self.plan.problem.lines[line], self.edges[line]
        last_locked = max((lot.period for lot in run.lots if lot.locked), default=run.lots[-1].period)
        held = held_lots(own, run, last_locked + 1, under_way=tied)
        producing = _producing(held)
        early = (edges[lot.period + 1] for lot in run.lots if lot.locked and lot.period < producing[0].period)
        begin_by, last = min(early, default=math.inf), producing[-1]
        if own.steady and len(producing) > 1:
            ends = edges[last.period] + last.quantity * own.rates[run.product].time_per_unit
            yield Piece(run.quantity, ends, begin_by, rate, producing[0].period, tied, pinned=True)
            return
        for lot in producing:
            # No move retimes it, so it keeps the time at which it has its crews and components.
            due = min(edges[lot.period] + self.ended.get((line, number, lot.period), math.inf), edges[lot.period + 1])
            yield Piece(lot.quantity, due, begin_by, rate, lot.period, tied)
            tied, begin_by = True, math.inf
        if any(lot.quantity for lot in run.lots[len(held) :]):
            yield from self.free_pieces(line, number, Run(run.product, run.lots[len(held) :]), rate, begun=True)


def held_runs(problem: Problem, line: Line, runs: Sequence[Run]) -> set[int]:
    """Those that keep their rows. A locked steady run goes on only from a full period, so what fills that stays too."""
    held, filled = set(), None
    for number, run in reversed(list(enumerate(runs))):
        periods = [lot.period for lot in _producing(run.lots)]
        if any(lot.locked for lot in run.lots) or periods[-1] == filled:
            held.add(number)
            filled = periods[0] if len(periods) > 1 and line.steady and not problem.timed else filled
    return held


def held_lots(line: Line, run: Run, periods: int, *, under_way: bool) -> tuple[Lot, ...]:
    """Those of so many periods, and as many more as the run needs before it could end. A steady run is held whole."""
    lots = tuple(lot for lot in run.lots if lot.period < periods)
    if not lots or (under_way and not line.steady):
        return lots
    rate = line.rates[run.product]
    for count in () if line.steady else range(len(lots), len(run.lots)):
        made = sum(lot.quantity for lot in run.lots[:count])
        if _may_end(rate, rate.min_lot, made) and not any(lot.setup_time for lot in run.lots[count:]):
            return run.lots[:count]
    return run.lots


def _may_end(rate: Rate, least: float, quantity: float) -> bool:
    batches = quantity / rate.lot_multiple if rate.lot_multiple else 0.0
    return not exceeds(least, quantity) and abs(batches - round(batches)) < LP_NOISE


def _producing(lots: Sequence[Lot]) -> list[Lot]:
    return [lot for lot in lots if lot.quantity > 0] or [lots[-1]]


def _row_ends(plan: Evaluation) -> dict[tuple[int, int, int], float]:
    """By line, run and period. Starts are rounded, and the annealer allows no overlap, however slight."""
    ends, reached = {}, dict[tuple[int, int], float]()
    for row in plan.timetable.rows if plan.timetable else ():
        overlap = max(reached.get((row.line, row.period), 0.0) - row.begun, 0.0)
        ends[row.line, row.run, row.period] = reached[row.line, row.period] = row.ended + overlap
    return ends
