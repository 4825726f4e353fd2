"""Lays a line's runs onto its periods. The line's rules about time are here, and nowhere else in a layout.

`LineTime` knows what a period can still take. `lay_out` fills a whole line with it; the forward pass, which must take
the lines in turns, holds one for each.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.breach import exceeds
from solver.plan import Lot, Run
from solver.problem import Line, Problem
from solver.scheduling.changeovers import (
    has_cleaning,
    is_continuation,
    merged_lots,
    plain_openings,
    refit_changeovers,
    with_cleaning,
)
from solver.scheduling.locks import is_kept_lot
from solver.tolerances import LP_NOISE, NEGLIGIBLE


class Piece(NamedTuple):
    """Some of a run's work, and where it wishes to be."""

    lot: Lot
    target: float
    """When it would start, as the line's capacity that has gone by since the horizon began."""
    last_period: int
    """What has found no room by then overloads it."""
    pinned: bool = False
    """The lot stays as it is."""


def working_edges(line: Line) -> list[float]:
    """The line's capacity that has gone by as each period starts, and as the horizon ends."""
    return [0.0, *accumulate(line.capacity)]


def pace_of(line: Line, product: int) -> float:
    """An edited plan may hold a run that its line cannot make, which takes no time."""
    return line.rates[product].time_per_unit if product in line.rates else 0.0


def makeable(problem: Problem, quantity: float) -> float:
    """What can be made where there is time for `quantity`."""
    return float(math.floor(quantity + LP_NOISE)) if problem.whole_units else quantity


class LineTime:
    """How far a line is filled. It only moves forward."""

    def __init__(self, problem: Problem, line: Line, period: int = 0) -> None:
        self.problem, self.line = problem, line
        self.period, self.used, self.rows = period, 0.0, 0

    @property
    def free(self) -> float:
        return self.line.capacity[self.period] - self.used

    @property
    def ends_runs(self) -> bool:
        """No run goes on after this period."""
        return self.period + 1 == len(self.line.capacity) or self.period + 1 in self.line.shutdowns

    def move_to(self, period: int) -> None:
        if period > self.period:
            self.period, self.used, self.rows = period, 0.0, 0

    def takes_row(self, promised: int = 0) -> bool:
        """Whether there is room for one more, besides so many that are still to come."""
        return self.rows + promised < (self.line.max_lots or math.inf) and self.period not in self.line.shutdowns

    def share(self, time: float, setup_time: float, pace: float) -> tuple[float, float]:
        """The setup time and the quantity that fit into `time`. The changeover comes first."""
        return min(time, setup_time), makeable(self.problem, max(time - setup_time, 0.0) / pace) if pace else 0.0

    def may_begin(self, min_lot: float, quantity: float) -> bool:
        """Whether a run may have a first row of that quantity. Strict periods keep its min lot with its changeover."""
        return not self.problem.strict_periods or (quantity > 0 and not exceeds(min_lot, quantity))

    def book(self, start: float, lot: Lot, pace: float, *, new_row: bool = True) -> None:
        self.used = start + lot.setup_time + lot.quantity * pace
        if new_row:
            self.rows += 1


def lay_out(
    problem: Problem, line: Line, runs: Iterable[tuple[int, Sequence[Piece]]]
) -> tuple[tuple[Run, ...], list[int]]:
    """Puts each product's pieces, in order, at their targets or as soon after as the line allows.

    No quantity changes. A shutdown parts a run, and runs that meet may join, so it also returns where each one begins.
    """
    filler = _Filler(problem, line)
    positions = [filler.add(product, pieces) for product, pieces in runs]
    return refit_changeovers(problem, line, filler.runs), positions


class _Filler:
    def __init__(self, problem: Problem, line: Line) -> None:
        self.problem, self.line, self.time = problem, line, LineTime(problem, line)
        self.edges = working_edges(line)
        self.runs: list[Run] = []
        self.product, self.position = 0, 0
        self.unmade, self.cleans = 0.0, False
        self.lots: list[Lot] = []
        """Of the run that is open."""

    def add(self, product: int, pieces: Sequence[Piece]) -> int:
        self.product, self.position = product, len(self.runs)
        self.unmade = sum(piece.lot.quantity for piece in pieces)
        self.cleans = has_cleaning(self.line, (piece.lot for piece in pieces))
        for piece in pieces:
            if piece.pinned:
                self._move_to(piece.lot.period)
                self._write(piece.lot)
            else:
                if not (self.line.steady and self._goes_on()):
                    self._seek(piece)
                self._fill(piece, ends_run=piece is pieces[-1])
        self._close()
        return self.position

    def _goes_on(self) -> bool:
        """Whether the open run has begun to make, and can go on where it is. A kept row takes no more."""
        if self.lots and is_kept_lot(self.problem, self.lots[-1]):
            return False
        return any(lot.quantity for lot in self.lots)

    def _move_to(self, period: int) -> None:
        self.time.move_to(period)
        if self.lots and any(self.lots[-1].period < stop < self.time.period for stop in self.line.shutdowns):
            # A changeover just before a shutdown would be in vain.
            if not any(lot.quantity or lot.locked for lot in self.lots):
                self.lots = []
            self._close()

    def _seek(self, piece: Piece) -> None:
        edges, period = self.edges, piece.lot.period
        if not edges[period] - LP_NOISE <= piece.target <= edges[period + 1] + LP_NOISE:
            period = bisect_right(edges, piece.target + LP_NOISE) - 1
        if piece.lot.quantity and self.lots and self.lots[-1].locked:
            # Sharing a row with a locked lot would change that row's quantity.
            period = max(period, self.lots[-1].period + 1)
        self._move_to(min(max(period, self.problem.frozen_periods), piece.last_period))
        # A steady run may wait only where starts are decisions, and only before its first unit.
        if not self.line.steady or (self.problem.timed and not any(lot.quantity for lot in self.lots)):
            self.time.used = max(self.time.used, piece.target - edges[self.time.period])

    def _fill(self, piece: Piece, ends_run: bool) -> None:
        time, pace = self.time, pace_of(self.line, self.product)
        _, early_setup, quantity, locked = piece.lot
        only_setup = early_setup > 0 and not quantity and not ends_run
        while True:
            if not self.lots:
                self._find_beginning(piece.last_period)
            setup_time = self._setup_left(time.period)
            if only_setup and (setup_time := min(setup_time, early_setup)) <= NEGLIGIBLE:
                return
            last_chance = not any(self.line.capacity[time.period + 1 : piece.last_period + 1])
            if last_chance or setup_time + quantity * pace <= time.free + NEGLIGIBLE:
                self._write(Lot(time.period, setup_time, quantity, locked))
                return
            setup_time, made = time.share(time.free, setup_time, pace)
            if time.free > NEGLIGIBLE and (setup_time or made):
                self._write(Lot(time.period, setup_time, made, locked and made > 0))
                early_setup, quantity = early_setup - setup_time, quantity - made
            self._move_to(time.period + 1)

    def _find_beginning(self, last_period: int) -> None:
        """Moves on to the first period in which the run may begin, if there is one."""
        rate = self.line.rates.get(self.product)
        under_way = not self.runs and self.product == self.line.starting_product
        least = min(rate.min_lot, self.unmade) if rate and not under_way else 0.0
        for period in range(self.time.period, last_period + 1):
            time = self.time if period == self.time.period else LineTime(self.problem, self.line, period)
            _, made = time.share(time.free, self._setup_left(period), pace_of(self.line, self.product))
            if time.takes_row() and (not least or time.may_begin(least, made)):
                self.time.move_to(period)
                return

    def _setup_left(self, period: int) -> float:
        """Of the changeover or restart that the run needs, which depends on where it begins."""
        run = Run(self.product, tuple(self.lots) or (Lot(period, 0.0, 0.0),))
        *_, opening = plain_openings(self.line, [*self.runs[-1:], run])
        opening = with_cleaning(self.line, opening, self.product, self.cleans)
        needed = opening.changeover.time if opening.changeover else 0.0
        left = needed - sum(lot.setup_time for lot in self.lots)
        return left if left > NEGLIGIBLE else 0.0

    def _write(self, lot: Lot) -> None:
        joins = not self.lots and self.runs and not self.cleans
        if joins and is_continuation(self.line, self.runs[-1], Run(self.product, (lot,))):
            self.lots = list(self.runs.pop().lots)
            self.position = min(self.position, len(self.runs))
        new_row = not self.lots or self.lots[-1].period != lot.period
        self.time.book(self.time.used, lot, pace_of(self.line, self.product), new_row=new_row)
        self.lots[-1:] = merged_lots((*self.lots[-1:], lot))
        self.unmade -= lot.quantity

    def _close(self) -> None:
        if self.lots:
            self.runs.append(Run(self.product, tuple(self.lots)))
            self.cleans = False
        self.lots = []
