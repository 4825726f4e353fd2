"""The printed timeline: the horizon cut into bands wide enough to read, as many to a page as fit."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor

from gui.look import theme
from gui.look.product_colours import colour_keys, product_fill
from gui.printing.paper import BOTTOM, CLEANING, INK, MUTED, RULE, TOP, WIDTH, Page, Paper
from io_excel.colours import CHANGEOVER_COLOUR, STOP_COLOUR, text_colour
from lotline import formats
from lotline.changeovers import RunChangeover, captions, names_changeovers, run_changeovers
from lotline.days import Choice, days
from lotline.folding import Folding, closed_times
from lotline.plant.stages import lines_by_stage
from lotline.runs import run_spans
from solver import Evaluation, Problem
from solver.plan import RunId
from solver.reporting.extra_shifts import extra_shifts
from solver.scheduling.clock import Span, between
from solver.tolerances import NEGLIGIBLE, ROUNDING, TINY

_GUTTER, _RULER, _LANE, _GAP, _KEY = 86.0, 22.0, 90.0, 16.0, 22.0
_FOOT = 12.0
_ROOM = BOTTOM - TOP - _KEY
_EXTRA = QColor("#CFE2FA")
_CENTRE = Qt.AlignmentFlag.AlignCenter


class _Band(NamedTuple):
    periods: range
    lines: Sequence[int]


def _title(problem: Problem, first: int, last: int) -> str:
    title = " to ".join(dict.fromkeys(formats.period_title(problem, period) for period in (first, last)))
    return f"{title} {problem.period_dates[last].year}" if problem.period_dates else title


def timeline_pages(evaluation: Evaluation, choice: Choice) -> Iterator[Page]:
    """Of the periods that hold the chosen days."""
    problem, dates = evaluation.problem, evaluation.problem.period_dates
    periods, lines, edges = (
        choice.days,
        [at for at in lines_by_stage(problem) if at in choice.lines],
        problem.period_edges,
    )
    if dates:
        every = days(problem)
        first = max(bisect_right(edges, every[periods[0]].start) - 1, 0)
        periods = range(first, min(bisect_left(edges, every[periods[-1]].end), len(problem.periods)))
    busiest = max(sum(run.lots[0].period in periods for run in evaluation.plan.runs[line]) for line in lines)
    step = math.ceil(len(periods) / max(math.ceil(len(periods) / 16), math.ceil(busiest / 24)))
    if dates and (dates[periods.start + 1] - dates[periods.start]).days <= 1:
        step = min(7, len(periods))
    lanes = math.ceil(len(lines) / math.ceil(len(lines) / 7))
    bands = [
        _Band(periods[first : first + step], lines[top : top + lanes])
        for first in range(0, len(periods), step)
        for top in range(0, len(lines), lanes)
    ]
    per_page = max(int((_ROOM + _GAP) / (_RULER + lanes * _LANE + _GAP)), 1)
    for start in range(0, len(bands), per_page):
        shown = bands[start : start + per_page]
        subtitle = _title(problem, shown[0].periods[0], shown[-1].periods[-1])
        yield Page("Timeline", subtitle, partial(_paint_page, evaluation=evaluation, bands=shown, step=step))


def _paint_page(paper: Paper, evaluation: Evaluation, bands: Sequence[_Band], step: int) -> None:
    top = TOP
    for band in bands:
        _BandPainter(paper, evaluation, band, step).paint(top)
        top += _RULER + len(band.lines) * _LANE + _GAP
    _paint_keys(paper, evaluation, top - 10)


def _paint_keys(paper: Paper, evaluation: Evaluation, top: float) -> None:
    problem, left = evaluation.problem, _GUTTER
    keys = [("Changeover", QColor(CHANGEOVER_COLOUR)), ("Line stopped", QColor(STOP_COLOUR))]
    keys += [("Cleaning", CLEANING)] if any(line.cleaning for line in problem.lines) else []
    keys += [("Extra shift", _EXTRA)] if evaluation.plan.shifts else []
    for text, colour in (*keys, *colour_keys(problem).items()):
        width, mark = paper.width(text, 11), QRectF(left, top + 2, 12, 12)
        if left + width + 17 > WIDTH:
            return
        _paint_cleaning(paper, mark) if colour is CLEANING else paper.box(mark, colour, RULE)
        paper.text(QRectF(left + 17, top, width + 1, 16), text, 11, MUTED)
        left += width + 40
    if paper.width(note := "The small number is the run's.", 11) < WIDTH - left:
        paper.text(QRectF(left, top, WIDTH - left, 16), note, 11, MUTED)


def _paint_cleaning(paper: Paper, box: QRectF) -> None:
    """Ruled by hand, since a printer makes a brush's pattern too fine to see."""
    paper.box(box, QColor(Qt.GlobalColor.white), CLEANING)
    for step in range(2, int(box.height()), 4):
        paper.line(QLineF(box.left(), box.top() + step, box.right(), box.top() + step), CLEANING, 1.6)


class _BandPainter:
    def __init__(self, paper: Paper, evaluation: Evaluation, band: _Band, step: int) -> None:
        self._paper, self._evaluation, self._problem, self._band = paper, evaluation, evaluation.problem, band
        self._edges = self._problem.period_edges
        self._start, self._end = self._edges[band.periods.start], self._edges[band.periods.stop]
        folded = theme.of_application().folded
        self._folding = Folding(closed_times(self._problem, self._edges[0]) if folded else ())
        self._width = (WIDTH - _GUTTER) * len(band.periods) / step

    def paint(self, top: float) -> None:
        paper, lines = self._paper, self._band.lines
        bottom = top + _RULER + len(lines) * _LANE
        for lane, line in enumerate(lines):
            for start, end in self._stops(line):
                paper.box(self._box(start, end, top + _RULER + lane * _LANE, _LANE), QColor(STOP_COLOUR).lighter(106))
            for shift in (shift for shift in extra_shifts(self._evaluation) if shift.line == line):
                for start, end in shift.spans:
                    paper.box(self._box(start, end, top + _RULER + lane * _LANE, _LANE), _EXTRA)
        for period in self._band.periods:
            cell = self._box(self._edges[period], self._edges[period + 1], top, _RULER)
            paper.line(QLineF(cell.left(), top + 4, cell.left(), bottom))
            if cell.width() > 30:
                paper.text(cell.adjusted(4, 0, -2, 0), formats.period_title(self._problem, period), 12, bold=True)
        for lane, line in enumerate(lines):
            self._paint_lane(line, top + _RULER + lane * _LANE)
        paper.box(QRectF(_GUTTER, top + _RULER, self._width, bottom - top - _RULER), None, MUTED)

    def _box(self, start: float, end: float, top: float, height: float) -> QRectF:
        first, last, *places = map(self._folding.place, (self._start, self._end, start, end))
        scale = self._width / max(last - first, ROUNDING)
        left, right = ((min(max(place, first), last) - first) * scale for place in places)
        return QRectF(_GUTTER + left, top, right - left, height)

    def _stops(self, line: int) -> list[Span]:
        stops = self._problem.clocks[line].stops()
        return [(start, end) for start, end in stops if end > self._start and start < self._end]

    def _paint_lane(self, line: int, top: float) -> None:
        paper, problem = self._paper, self._problem
        paper.text(QRectF(0, top, _GUTTER - 6, _LANE), problem.lines[line].name, 13, bold=True)
        paper.line(QLineF(0, top + _LANE, _GUTTER + self._width, top + _LANE))
        stops, changeovers, named = self._stops(line), run_changeovers(self._evaluation)[line], []
        height = _LANE - 8 - (_FOOT if names_changeovers(problem) else 0)
        rows = (row for row in self._evaluation.schedule if row.line == line and row.period in self._band.periods)
        for number, group in groupby(rows, lambda row: row.run):
            lots = list(group)
            product, making = lots[0].product, _joined([(lot.setup_end, lot.end) for lot in lots])
            for start, end in _outside([(lot.start, lot.setup_end) for lot in lots], stops):
                if changeovers[number].opening.cleaned:
                    _paint_cleaning(paper, self._box(start, end, top + 4, height))
                else:
                    paper.box(self._box(start, end, top + 4, height), QColor(CHANGEOVER_COLOUR))
            if any(lot.setup_time for lot in lots):
                named.append((self._box(lots[0].start, self._end, top, height).left(), changeovers[number]))
            boxes = [self._box(start, end, top + 4, height) for start, end in _outside(making, stops, self._hairline)]
            for box in boxes:
                paper.box(box, product_fill(problem, product), INK)
                self._label(box, run_spans(self._evaluation)[line, number].id, product)
        if names_changeovers(problem):
            self._name(named, top + 5 + height)

    def _name(self, lefts: list[tuple[float, RunChangeover]], top: float) -> None:
        paper = self._paper
        for left, text, changeover in captions(
            self._problem, lefts, _GUTTER + self._width, partial(paper.width, size=9)
        ):
            box = QRectF(left + 2, top, paper.width(text, 9) + 1, _FOOT)
            colour = CLEANING if changeover.opening.cleaned else MUTED
            paper.line(QLineF(left, box.top() - 1, left, box.bottom()), colour)
            paper.text(box, text, 9, colour)

    @property
    def _hairline(self) -> float:
        """A stop shorter than this, such as a meal break, would only cut a bar's label in two."""
        return 8 * (self._end - self._start) / self._width

    def _label(self, box: QRectF, run: RunId, product: int) -> None:
        paper, own = self._paper, self._problem.products[product]
        room = max(box.width() - 6, box.height() - 16)
        name = (
            own.description
            if formats.is_code(own.name) and own.description and paper.width(own.description, 9, bold=True) <= room
            else own.name
        )
        colour = QColor(text_colour(product_fill(self._problem, product).name()))
        if paper.width(name, 10, bold=True) + 6 <= box.width():
            paper.text(box.adjusted(3, 0, -3, 0), name, 12, colour, _CENTRE, bold=True)
        elif box.width() >= 9:
            paper.painter.save()
            paper.painter.translate(box.center().x(), box.bottom() - 2)
            paper.painter.rotate(-90)
            paper.text(QRectF(0, -box.width() / 2, box.height() - 16, box.width()), name, 10, colour, _CENTRE)
            paper.painter.restore()
        if paper.width(str(run), 8) <= box.width():
            paper.text(QRectF(box.left(), box.top() + 1, box.width(), 12), str(run), 10, colour, _CENTRE)


def _joined(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in spans:
        if joined and math.isclose(joined[-1][1], start, rel_tol=TINY, abs_tol=NEGLIGIBLE):
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _outside(spans: list[Span], stops: list[Span], ignored: float = 0.0) -> list[Span]:
    stops = [(stopped, resumed) for stopped, resumed in stops if resumed - stopped > ignored]
    return [part for span in spans for part in between(stops, *span)]
