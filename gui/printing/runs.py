"""The printed run lists: each line on pages of its own, a row a run, with room to note what was made."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

from PySide6.QtCore import QLineF, QRectF

from gui.printing.paper import ALERT, BOTTOM, INK, MUTED, TOP, WIDTH, Page, Paper
from gui.product_colours import product_fill
from gui.tables import LEFT, RIGHT
from io_excel.columns import SECONDS
from lotline import formats
from lotline.runs import RunSpan, run_spans
from solver import Evaluation, Problem
from solver.changeovers import Opening, openings
from solver.tolerances import ROUNDING

_ROW = 28.0
_ROWS = int((BOTTOM - TOP) / _ROW) - 1
_COLUMNS = (
    ("Run", 42, RIGHT),
    ("Product", 218, LEFT),
    ("Quantity", 96, RIGHT),
    ("Changeover", 204, LEFT),
    ("Takes", 88, RIGHT),
    ("Start", 150, LEFT),
    ("End", 150, LEFT),
    ("Note", 72, LEFT),
    ("Made", 80, LEFT),
)
Row = tuple[int, tuple[str, ...]]


def horizon_title(problem: Problem, first: int = 0, last: int = -1) -> str:
    periods = range(len(problem.periods))
    title = " to ".join(dict.fromkeys(formats.period_title(problem, periods[end]) for end in (first, last)))
    return f"{title} {problem.period_dates[periods[last]].year}" if problem.period_dates else title


def run_list_pages(evaluation: Evaluation) -> Iterator[Page]:
    problem = evaluation.problem
    broken = {(breach.line, breach.run) for breach in evaluation.breaches}
    for index, line in enumerate(problem.lines):
        spans = [span for span in run_spans(evaluation).values() if span.line == index]
        begun = openings(line, evaluation.plan.runs[index])
        rows = [_row(problem, span, opening, span.key in broken) for span, opening in zip(spans, begun, strict=True)]
        starts = range(0, max(len(rows), 1), _ROWS)
        subtitle = f"{horizon_title(problem)} · {formats.count(len(rows), 'run')} · a run starts with its changeover"
        if not problem.period_dates:
            subtitle += f" · times are {problem.time_unit} from the start of the horizon"
        for number, start in enumerate(starts, 1):
            title = f"Run list: {line.name}" + (f" ({number} of {len(starts)})" if len(starts) > 1 else "")
            yield Page(title, subtitle, partial(_paint, rows=rows[start : start + _ROWS]))


def _row(problem: Problem, span: RunSpan, opening: Opening, broken: bool) -> Row:
    if opening.under_way or opening.source is None:
        changeover = "Already set up" if opening.under_way else "Restart" if opening.restarted else "None"
    else:
        changeover = "Cleaning" if opening.source == span.product else f"From {problem.products[opening.source].name}"
    start, end = (formats.moment(problem, time) for time in (span.start, span.end))
    if not problem.period_dates:
        start = f"{formats.period_title(problem, span.first_period)} · {start}"
        end = f"{formats.period_title(problem, span.last_period)} · {end}"
    note = "Check" if broken else "Locked" if span.locked else "Frozen" * (span.first_period < problem.frozen_periods)
    name, quantity = problem.products[span.product].name, formats.quantity(span.quantity)
    takes = _duration(problem, span.setup_time)
    return span.product, (str(span.run + 1), name, quantity, changeover, takes, start, end, note, "")


def _duration(problem: Problem, time: float) -> str:
    if time <= ROUNDING:
        return ""
    minutes = round(time * SECONDS.get(problem.time_unit, 0) / 60)
    if not minutes:
        return f"{formats.quantity(time)} {problem.time_unit}"
    return f"{minutes // 60} h {minutes % 60:02d}" if minutes >= 60 else f"{minutes} min"


def _paint(paper: Paper, rows: Sequence[Row]) -> None:
    lefts = [0, *accumulate(width for _, width, _ in _COLUMNS)]

    def cell(row: int, column: int) -> QRectF:
        inset = 26 if column == 1 else 14 if _COLUMNS[column][2] == LEFT else 0
        return QRectF(lefts[column] + inset, TOP + row * _ROW, _COLUMNS[column][1] - inset - 4, _ROW)

    for column, (title, _, align) in enumerate(_COLUMNS):
        paper.text(cell(0, column), title, 12, MUTED, align, bold=True)
    paper.line(QLineF(0, TOP + _ROW, WIDTH, TOP + _ROW), INK, 1.2)
    for number, (product, texts) in enumerate(rows, 1):
        top = TOP + number * _ROW
        paper.box(QRectF(lefts[1] + 8, top + 8, 12, 12), product_fill(product), MUTED)
        for column, text in enumerate(texts):
            colour = ALERT if (column, text) == (7, "Check") else INK
            paper.text(cell(number, column), text, 13, colour, _COLUMNS[column][2], bold=column in (1, 2))
        paper.line(QLineF(lefts[-2], top, lefts[-2], top + _ROW))
        paper.line(QLineF(0, top + _ROW, WIDTH, top + _ROW))
    if not rows:
        paper.text(QRectF(0, TOP + 1.5 * _ROW, WIDTH, _ROW), "Nothing is planned on this line.", 14, MUTED)
