"""Spreads a line's runs over its periods after an edit, disturbing them as little as capacity allows.

Positions are on the line's working axis: its capacity, added up from the start of the horizon. A backward pass finds
how late each piece of work may start; a forward pass puts it as near to where it was as that and its neighbours allow.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from solver.plan import Lot, Run
from solver.problem import Line, Problem
from solver.scheduling.changeovers import fit_changeovers, openings
from solver.tolerances import LP_NOISE, NEGLIGIBLE


class Wish(NamedTuple):
    """A run, and how freely it moves. Without `start`, each lot wants to stay in its period."""

    run: Run
    start: float | None = None
    floor: float | None = None
    """Where given, the run slides back as far as this before it pushes the runs after it."""
    chosen: bool = False
    ceiling: float = math.inf
    """With a floor: the run also slides back to end by here."""


@dataclass
class _Piece:
    """The setup or the production of one lot."""

    period: int
    time: float
    quantity: float | None
    pinned: bool
    locked: bool
    wish: float
    floor: float | None
    ceiling: float
    last_period: int = 0
    target: float = 0.0


def working_edges(line: Line) -> list[float]:
    return [0.0, *accumulate(line.capacity)]


def lay_out(problem: Problem, line: Line, wishes: Sequence[Wish]) -> tuple[tuple[Run, ...], int | None]:
    """The line's runs, and the position of the chosen one. What cannot fit overloads the last period open to it."""
    wishes = _join_neighbours(line, wishes)
    runs = refit_changeovers(problem, line, [wish.run for wish in wishes])
    edges = working_edges(line)
    pieces = [_pieces(problem, line, edges, wish._replace(run=run)) for wish, run in zip(wishes, runs, strict=True)]
    _aim(problem, line, edges, runs, pieces)
    filler, chosen = _Filler(problem, line, edges), None
    for wish, run_pieces in zip(wishes, pieces, strict=True):
        filler.add(wish.run.product, run_pieces)
        if wish.chosen:
            chosen = filler.latest_run
    return refit_changeovers(problem, line, filler.runs), chosen


def refit_changeovers(problem: Problem, line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    """Corrects the setup times that are wrong for this order of runs, and leaves the others as they are."""
    wrong = [
        abs((opening.changeover.time if opening.changeover else 0.0) - sum(lot.setup_time for lot in run.lots))
        > NEGLIGIBLE
        for run, opening in zip(runs, openings(line, runs), strict=True)
    ]
    if not any(wrong):
        return tuple(runs)
    fitted = fit_changeovers(problem, line, runs)
    mixed = [new if refit else old for old, new, refit in zip(runs, fitted, wrong, strict=True)]
    return tuple(_thawed(problem, old, new) for old, new in zip(runs, mixed, strict=True))


def _thawed(problem: Problem, old: Run, new: Run) -> Run:
    """A changeover may start early, but not in a frozen period that it was not in."""
    added = [lot for lot in new.lots if lot.period < min(problem.frozen_periods, old.lots[0].period)]
    if not added:
        return new
    first, *rest = new.lots[len(added) :]
    return Run(new.product, (first._replace(setup_time=first.setup_time + sum(a.setup_time for a in added)), *rest))


def _join_neighbours(line: Line, wishes: Sequence[Wish]) -> list[Wish]:
    """Two runs of a product that come to stand together are one run, unless a cleaning or a shutdown parts them."""
    joined: list[Wish] = []
    for wish in wishes:
        if joined and is_continuation(line, joined[-1].run, wish.run):
            before = joined.pop()
            more = tuple(lot._replace(setup_time=0.0) for lot in wish.run.lots if lot.quantity or lot.locked)
            run = Run(wish.run.product, before.run.lots + more)
            floor = before.floor if wish.floor is None else wish.floor
            wish = Wish(run, before.start, floor, before.chosen or wish.chosen, wish.ceiling)
        joined.append(wish)
    return joined


def joined_runs(line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    joined = _join_neighbours(line, [Wish(run) for run in runs])
    return tuple(Run(wish.run.product, merged_lots(wish.run.lots)) for wish in joined)


def is_continuation(line: Line, before: Run, after: Run) -> bool:
    product = after.product
    if before.product != product or product not in line.rates or line.changeover(product, product):
        return False
    return not any(before.lots[-1].period < period < after.lots[0].period for period in line.shutdowns)


def _pieces(problem: Problem, line: Line, edges: list[float], wish: Wish) -> list[_Piece]:
    product, lots = wish.run
    pace = line.rates[product].time_per_unit if product in line.rates else 0.0
    pieces = []
    for period, setup_time, quantity, locked in lots:
        frozen = period < problem.frozen_periods
        start = edges[period] if wish.start is None else max(wish.start, edges[period])
        if setup_time > 0:
            pieces.append(_Piece(period, setup_time, None, frozen, False, start, wish.floor, wish.ceiling))
        if quantity or locked or setup_time <= 0:
            pieces.append(
                _Piece(period, quantity * pace, quantity, frozen or locked, locked, start, wish.floor, wish.ceiling)
            )
    return pieces


def _aim(problem: Problem, line: Line, edges: list[float], runs: Sequence[Run], pieces: list[list[_Piece]]) -> None:
    """Sets each piece's target: its wish, or earlier where the pieces after it need the room."""
    latest, unobtrusive, last_period = edges[-1], math.inf, len(line.capacity) - 1
    for run, run_pieces in zip(reversed(runs), reversed(pieces), strict=True):
        locked_period = None
        for piece in reversed(run_pieces):
            if piece.pinned:
                last_period = locked_period = piece.period
            elif piece.quantity and locked_period is not None:
                # Sharing a row with a locked lot would change that row's quantity.
                last_period = max(min(last_period, locked_period - 1), 0)
            piece.last_period = last_period
            latest = _start_for(problem, edges, piece, min(latest, edges[last_period + 1]))
            if piece.floor is None:
                unobtrusive = _start_for(problem, edges, piece, min(unobtrusive, edges[piece.period + 1]))
                piece.target = min(piece.wish, latest)
            else:
                unobtrusive = _start_for(problem, edges, piece, min(unobtrusive, piece.ceiling))
                piece.target = min(piece.wish, max(unobtrusive, piece.floor), latest)
            if piece.pinned:
                latest, unobtrusive = max(latest, edges[piece.period]), max(unobtrusive, edges[piece.period])
        if problem.strict_periods:
            head = _head_time(line, run.product, run_pieces)
            edge = edges[min(bisect_right(edges, latest + LP_NOISE), len(edges) - 1)]
            if latest + head > edge + LP_NOISE:
                latest = edge - head
                for piece in run_pieces[:2]:
                    piece.target = min(piece.target, latest)


def _start_for(problem: Problem, edges: list[float], piece: _Piece, end: float) -> float:
    """The latest start that ends by `end`. A whole unit cannot be made across the end of a period."""
    if not (problem.whole_units and piece.quantity and piece.time and end <= edges[-1]):
        return end - piece.time
    pace, left = piece.time / piece.quantity, piece.quantity
    for edge in reversed(edges[1 : bisect_left(edges, end)]):
        if left * pace <= end - edge + NEGLIGIBLE:
            break
        left, end = left - fitting(problem, (end - edge) / pace), edge
    return end - left * pace


def fitting(problem: Problem, quantity: float) -> float:
    """What can be made where there is time for `quantity`."""
    return float(math.floor(quantity + NEGLIGIBLE)) if problem.whole_units else quantity


def _head_time(line: Line, product: int, pieces: list[_Piece]) -> float:
    """The changeover and the min lot, which strict periods keep together."""
    rate = line.rates.get(product)
    least = min(rate.min_lot, sum(piece.quantity or 0.0 for piece in pieces)) * rate.time_per_unit if rate else 0.0
    return least + sum(piece.time for piece in pieces if piece.quantity is None)


class _Filler:
    """Fills a line's periods from first to last."""

    def __init__(self, problem: Problem, line: Line, edges: list[float]) -> None:
        self._problem, self._line, self._edges = problem, line, edges
        self._period, self._used, self._rows = 0, 0.0, 0
        self._product = 0
        self._lots: list[Lot] = []
        self.runs: list[Run] = []
        self.latest_run = 0

    def add(self, product: int, pieces: list[_Piece]) -> None:
        self._product, self.latest_run = product, len(self.runs)
        under_way = not self.runs and product == self._line.starting_product
        head = _head_time(self._line, product, pieces) if self._problem.strict_periods and not under_way else 0.0
        for piece in pieces:
            if piece.pinned:
                self._advance(piece.period)
                self._write(piece, piece.time, piece.quantity)
                continue
            self._seek(piece)
            if not self._lots:
                self._find_room(piece, head)
            self._pour(piece)
        self._close()
        if len(self.runs) > self.latest_run > 0 and is_continuation(self._line, *self._junction()):
            # The shutdown that parted the two is no longer between them.
            before, after = self._junction()
            self.latest_run -= 1
            lots = merged_lots(before.lots + tuple(lot._replace(setup_time=0.0) for lot in after.lots))
            self.runs[self.latest_run : self.latest_run + 2] = [Run(product, lots)]

    def _junction(self) -> tuple[Run, Run]:
        return self.runs[self.latest_run - 1], self.runs[self.latest_run]

    @property
    def _free(self) -> float:
        return self._line.capacity[self._period] - self._used

    def _advance(self, period: int) -> None:
        if period > self._period:
            self._period, self._used, self._rows = period, 0.0, 0

    def _seek(self, piece: _Piece) -> None:
        edges = self._edges
        stays = edges[piece.period] - LP_NOISE <= piece.target <= edges[piece.period + 1] + LP_NOISE
        period = piece.period if stays else bisect_right(edges, piece.target + LP_NOISE) - 1
        if piece.quantity and self._lots and self._lots[-1].locked:
            period = max(period, self._lots[-1].period + 1)
        self._advance(min(max(period, self._problem.frozen_periods), piece.last_period))
        self._used = max(self._used, piece.target - edges[self._period])

    def _find_room(self, piece: _Piece, head: float) -> None:
        """A run does not begin in a period that has all its lots, or no room for what must stay together."""
        line = self._line
        for period in range(self._period, piece.last_period + 1):
            used, rows = (self._used, self._rows) if period == self._period else (0.0, 0)
            if rows < (line.max_lots or math.inf) and head <= line.capacity[period] - used + NEGLIGIBLE:
                self._advance(period)
                return

    def _pour(self, piece: _Piece) -> None:
        time, quantity = piece.time, piece.quantity
        while True:
            self._restart(piece)
            free = self._free
            if time <= free + NEGLIGIBLE or not any(self._line.capacity[self._period + 1 : piece.last_period + 1]):
                self._write(piece, time, quantity)
                return
            if quantity is None and free > NEGLIGIBLE:
                self._write(piece, free, None)
                time -= free
            elif quantity and free > NEGLIGIBLE and (part := fitting(self._problem, quantity * free / time)):
                taken = time * part / quantity
                self._write(piece, taken, part)
                time, quantity = time - taken, quantity - part
            self._advance(self._period + 1)

    def _restart(self, piece: _Piece) -> None:
        """What is pushed past a shutdown becomes a run of its own."""
        line = self._line
        if self._lots and line.restart and self._period not in line.shutdowns and self._past_shutdown():
            self._close()
            if piece.quantity is not None:
                self._write(piece, line.restart.time, None)

    def _past_shutdown(self) -> bool:
        return any(self._lots[-1].period < period < self._period for period in self._line.shutdowns)

    def _write(self, piece: _Piece, time: float, quantity: float | None) -> None:
        if self._lots and self._past_shutdown():
            self._close()
        self._rows += not self._lots or self._lots[-1].period != self._period
        lot = Lot(self._period, time, 0.0) if quantity is None else Lot(self._period, 0.0, quantity, piece.locked)
        self._lots[-1:] = merged_lots((*self._lots[-1:], lot))
        self._used += time

    def _close(self) -> None:
        lots, self._lots = tuple(self._lots), []
        cut_short = self._line.shutdowns and any(lots[-1].period < p < self._period for p in self._line.shutdowns)
        if not cut_short or any(lot.quantity or lot.locked for lot in lots):
            self.runs.append(Run(self._product, lots))


def merged_lots(lots: Sequence[Lot]) -> tuple[Lot, ...]:
    """One lot a period, from lots in time order."""
    merged: list[Lot] = []
    for lot in lots:
        if merged and merged[-1].period == lot.period:
            _, setup_time, quantity, locked = merged.pop()
            lot = Lot(lot.period, setup_time + lot.setup_time, quantity + lot.quantity, locked or lot.locked)
        merged.append(lot)
    return tuple(merged)
