"""The Timeline sheet: a lane per line, drawn in narrow cells and wrapped into bands that fit a page's width."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from io_excel.colours import CHANGEOVER_COLOUR, CLEANING_COLOUR, STOP_COLOUR, product_colour, text_colour
from io_excel.export.sheet import HEADER, INK, NOTE, PLAIN, TITLE, Cell, Look, Row, Sheet
from solver import Evaluation, Problem
from solver.evaluation import ScheduleRow
from solver.plan import RunId
from solver.reporting.run_ids import run_ids
from solver.scheduling.changeovers import openings
from solver.scheduling.clock import Span

_BAND_SLOTS = 168  # a week of hours
_MOST_SLOTS = 4000
_SLOT_WIDTH = 1.0
_LANE_HEIGHT = 66.0
_PAGE_HEIGHT = 640.0
_WHITE = "#FFFFFF"


class _Paint(NamedTuple):
    """What a slot shows. Neighbours with the same paint become one bar."""

    kind: str
    run: int = -1
    product: int = -1


_IDLE, _STOP, _CHANGEOVER, _CLEANING = map(_Paint, ("idle", "stop", "changeover", "cleaning"))
_LOOKS = {
    "idle": Look(fill="#F7F8FA"),
    "stop": Look(fill=STOP_COLOUR),
    "changeover": Look(fill=CHANGEOVER_COLOUR),
    "cleaning": Look(size=8, fill=CLEANING_COLOUR, colour=text_colour(CLEANING_COLOUR), align="center", upright=True),
}


def timeline_sheet(evaluation: Evaluation) -> Sheet:
    problem = evaluation.problem
    per_band, slots = _scale(evaluation)
    ids = run_ids(evaluation)
    by_line = [[ids[line, run] for run in range(len(runs))] for line, runs in enumerate(evaluation.plan.runs)]
    lanes = [list(_lane(evaluation, line, slots)) for line in range(len(problem.lines))]
    rows: list[Row] = [(Cell("Timeline", TITLE),), _legend(problem)]
    heights, breaks, on_page = {0: 28.0}, [], 45.0
    band_height = 30 + len(lanes) * (_LANE_HEIGHT + 3)
    for first in range(0, len(problem.periods), per_band):
        periods = range(first, min(first + per_band, len(problem.periods)))
        if first and on_page + band_height > _PAGE_HEIGHT:
            breaks.append(len(rows))
            on_page = 0
        on_page += band_height
        rows += [(), (Cell("Line", HEADER), *(_period_cell(problem, period, slots) for period in periods))]
        for index, (line, lane) in enumerate(zip(problem.lines, lanes, strict=True)):
            heights[len(rows)], heights[len(rows) + 1] = 3, _LANE_HEIGHT
            bars = _bars(problem, lane[first * slots : periods.stop * slots], by_line[index])
            rows += [(), (Cell(line.name, Look(bold=True, wrap=True)), *bars)]
    widths = [14, *[_SLOT_WIDTH] * max(per_band * slots, _BAND_SLOTS)]
    return Sheet(
        name="Timeline", rows=rows, widths=widths, heights=heights, frozen_columns=1, page_breaks=breaks, tab_colour=INK
    )


def _scale(evaluation: Evaluation) -> tuple[int, int]:
    """Periods in a band and slots in a period, such that the busiest period still shows each of its lots."""
    lots = Counter((row.line, row.period) for row in evaluation.schedule)
    busiest, usual = max(lots.values(), default=1), lots.total() / max(len(lots), 1)
    needed = max(2 * busiest, math.ceil(6 * usual), 12)
    fitting = (count for count in (14, 7, 6, 4, 3, 2) if count * needed <= _BAND_SLOTS)
    per_band = min(next(fitting, 1), len(evaluation.problem.periods))
    if evaluation.problem.lines[0].working_times is not None:
        per_band = min(per_band, 7)
    return per_band, min(max(_BAND_SLOTS // per_band, busiest), _MOST_SLOTS)


def _lane(evaluation: Evaluation, line: int, slots: int) -> Iterator[_Paint]:
    problem = evaluation.problem
    edges = problem.period_edges
    stops = problem.clocks[line].stops()
    cleaned = [opening.cleaned for opening in openings(problem.lines[line], evaluation.plan.runs[line])]
    lots: list[list[ScheduleRow]] = [[] for _ in problem.periods]
    for row in evaluation.schedule:
        if row.line == line:
            lots[row.period].append(row)
    for period, period_lots in enumerate(lots):
        step = (edges[period + 1] - edges[period]) / slots
        middles = [edges[period] + (slot + 0.5) * step for slot in range(slots)]
        paints = [_STOP if step == 0 or _within(stops, middle) else _IDLE for middle in middles]
        _paint_lots(paints, middles, period_lots, cleaned)
        yield from paints


def _within(spans: Sequence[Span], time: float) -> bool:
    index = bisect_left(spans, (time, math.inf)) - 1
    return index >= 0 and time < spans[index][1]


def _paint_lots(paints: list[_Paint], middles: list[float], lots: list[ScheduleRow], cleaned: list[bool]) -> None:
    """Each lot that makes something gets at least one slot, even where its neighbours must give way.

    So does each cleaning, where there is room. `cleaned` is by run.
    """
    free = [slot for slot, paint in enumerate(paints) if paint is _IDLE]
    to_show = sum(lot.quantity > 0 for lot in lots)
    if len(free) < to_show:
        free = list(range(len(paints)))
    cleanings = [cleaned[lot.run] and lot.setup_time > 0 for lot in lots]
    roomy = len(free) >= to_show + sum(cleanings)
    to_show += sum(cleanings) * roomy
    times, reached = [middles[slot] for slot in free], 0
    for lot, cleaning in zip(lots, cleanings, strict=True):
        own, before = int(lot.quantity > 0), int(cleaning and roomy)
        to_show -= own + before
        last = max(len(free) - to_show, own + before)
        start = min(max(bisect_left(times, lot.start), reached), last - own - before)
        making = min(max(bisect_left(times, lot.setup_end), start + before), last - own)
        setup = _CLEANING if cleaning else _CHANGEOVER
        reached = min(max(bisect_left(times, lot.end), making + own), last)
        for position in range(start, reached):
            paints[free[position]] = setup if position < making else _Paint("run", lot.run, lot.product)


def _bars(problem: Problem, paints: Sequence[_Paint], ids: Sequence[RunId]) -> Iterator[Cell]:
    for paint, same in groupby(paints):
        span = sum(1 for _ in same)
        if paint.kind != "run":
            yield Cell("Cleaning" if paint == _CLEANING else None, _LOOKS[paint.kind], span)
            continue
        name, colour = problem.products[paint.product].name, product_colour(paint.product)
        upright = span < min(max(map(len, name.split()), default=0) + 1, 12)
        look = Look(size=8, colour=text_colour(colour), fill=colour, align="center", edge=_WHITE)
        label = name if span <= 3 else f"{name} #{ids[paint.run]}"
        yield Cell(label, look._replace(upright=upright, wrap=span > 3), span)


def _period_cell(problem: Problem, period: int, slots: int) -> Cell:
    look = HEADER._replace(align="center", edge=_WHITE)
    return Cell(
        problem.periods[period], look._replace(number_format="ddd d mmm") if problem.period_dates else look, slots
    )


def _legend(problem: Problem) -> Row:
    cleaning = [("cleaning", "Cleaning")] if any(line.cleaning for line in problem.lines) else []
    keys = (("changeover", "Changeover"), *cleaning, ("stop", "Line stopped"), ("idle", "Idle"))
    cells = (cell for kind, name in keys for cell in (Cell(None, _LOOKS[kind], 3), Cell(f" {name}", PLAIN, 15)))
    return (
        None,
        *cells,
        Cell("Bars are rounded to the grid. # gives the run's ID, as on the Schedule sheet.", NOTE, 80),
    )
