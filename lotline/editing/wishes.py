"""Where a line's runs wish to be after an edit: as near to where they were as the runs after them allow.

Times are the line's capacity, added up from the start of the horizon.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from solver.plan import Lot, Run
from solver.problem import Line, Problem
from solver.scheduling.changeovers import is_continuation, merged_lots, refit_changeovers
from solver.scheduling.cleanings import between_cleanings
from solver.scheduling.layout import Piece, lay_out, makeable, pace_of, working_edges
from solver.scheduling.locks import is_kept_lot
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


def as_wished(problem: Problem, line: Line, wishes: Sequence[Wish]) -> tuple[tuple[Run, ...], int | None]:
    """The line's runs, and the position of the chosen one. What cannot fit overloads the last period open to it."""
    wishes = [part for wish in _join_neighbours(line, wishes) for part in _between_cleanings(problem, line, wish)]
    runs = refit_changeovers(problem, line, [wish.run for wish in wishes])
    pieces = _aimed(problem, line, [wish._replace(run=run) for wish, run in zip(wishes, runs, strict=True)])
    runs, positions = lay_out(problem, line, pieces)
    return runs, next((position for wish, position in zip(wishes, positions, strict=True) if wish.chosen), None)


def _between_cleanings(problem: Problem, line: Line, wish: Wish) -> list[Wish]:
    first, *rest = between_cleanings(problem, line, wish.run)
    return [wish._replace(run=first), *(wish._replace(run=run, chosen=False) for run in rest)]


def joined_runs(line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    joined = _join_neighbours(line, [Wish(run) for run in runs])
    return tuple(Run(wish.run.product, merged_lots(wish.run.lots)) for wish in joined)


def _join_neighbours(line: Line, wishes: Sequence[Wish]) -> list[Wish]:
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


def _aimed(problem: Problem, line: Line, wishes: Sequence[Wish]) -> list[tuple[int, list[Piece]]]:
    """Goes backwards. Each piece aims at its wish, or earlier where the pieces after it need the room."""
    edges, aimed = working_edges(line), []
    latest, unobtrusive, last_period = edges[-1], math.inf, len(line.capacity) - 1
    for (product, lots), start, floor, _, ceiling in reversed(wishes):
        pace, locked_period = pace_of(line, product), None
        pieces: list[Piece] = []
        for lot in reversed([part for whole in lots for part in _setup_and_production(whole)]):
            opens, closes = edges[lot.period : lot.period + 2]
            if pinned := is_kept_lot(problem, lot):
                last_period = locked_period = lot.period
            elif lot.quantity and locked_period is not None:
                # Sharing a row with a locked lot would change that row's quantity.
                last_period = max(min(last_period, locked_period - 1), 0)
            latest = _start_for(problem, edges, lot, pace, min(latest, edges[last_period + 1]))
            unobtrusive = _start_for(problem, edges, lot, pace, min(unobtrusive, closes if floor is None else ceiling))
            target = min(opens if start is None else max(start, opens), latest)
            if line.steady and problem.timed and lot.quantity and any(piece.lot.quantity for piece in pieces):
                target = min(max(closes - lot.quantity * pace, opens), latest)  # it runs up to its period's end
            if floor is not None:
                target = min(target, max(unobtrusive, floor))
            if pinned:
                latest, unobtrusive = max(latest, opens), max(unobtrusive, opens)
            pieces.insert(0, Piece(lot, target, last_period, pinned))
        if problem.strict_periods:
            least = min(line.rates[product].min_lot, sum(lot.quantity for lot in lots)) if pace else 0.0
            together = least * pace + sum(lot.setup_time for lot in lots)
            edge = edges[min(bisect_right(edges, latest + LP_NOISE), len(edges) - 1)]
            if latest + together > edge + LP_NOISE:
                latest = edge - together
                pieces[:2] = [piece._replace(target=min(piece.target, latest)) for piece in pieces[:2]]
        aimed.append((product, pieces))
    return aimed[::-1]


def _setup_and_production(lot: Lot) -> list[Lot]:
    """Apart, because the changeover of a locked lot is free to move."""
    if lot.setup_time > 0 and (lot.quantity or lot.locked):
        return [Lot(lot.period, lot.setup_time, 0.0), lot._replace(setup_time=0.0)]
    return [lot]


def _start_for(problem: Problem, edges: list[float], lot: Lot, pace: float, end: float) -> float:
    """The latest start that ends by `end`. A whole unit cannot be made across the end of a period."""
    left = lot.quantity
    if problem.whole_units and left and pace and end <= edges[-1]:
        for edge in reversed(edges[1 : bisect_left(edges, end)]):
            if left * pace <= end - edge + NEGLIGIBLE:
                break
            left, end = left - makeable(problem, (end - edge) / pace), edge
    return end - left * pace - lot.setup_time
