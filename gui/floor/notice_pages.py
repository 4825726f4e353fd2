"""The printed change notice: a page for each line."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor

from gui.printing.paper import ALERT, BOTTOM, INK, MUTED, TOP, WIDTH, Page, Paper
from gui.widgets.tables import LEFT, RIGHT
from lotline import formats
from lotline.days import days, days_title
from lotline.floor.changes import RunChange
from lotline.floor.notice import (
    NO_CHANGE,
    NOT_ISSUED,
    LineNotice,
    Notice,
    in_running_order,
    place_text,
    pushed_text,
    summary,
)
from lotline.floor.words import ChangeWords
from solver import Problem

_HEADLINE, _HEADER, _TALLEST, _LOWEST = 30.0, 24.0, 36.0, 17.0
_ROOM = BOTTOM - TOP - _HEADLINE - _HEADER
_COLUMNS = (
    "Change",
    "ID",
    "Product",
    "Description",
    "Was",
    "Old quantity",
    "Changeover",
    "Now",
    "New quantity",
    "Comes",
)
_FIGURES = ("ID", "Old quantity", "New quantity")
_HEADINGS = {"Old quantity": "Quantity", "New quantity": "Quantity"}
_GAP, _BAND = 14.0, QColor("#ECEEF1")


class _Row(NamedTuple):
    cells: dict[str, str]
    strong: frozenset[str] = frozenset()
    gone: bool = False
    """The line is not to make it."""
    band: str = ""
    """A sentence across the page, in place of cells."""


def notice_pages(notice: Notice) -> Iterator[Page]:
    words = ChangeWords(notice.problem)
    for line in notice.lines:
        rows = [_row(words, notice, line, change) for change in in_running_order(line)]
        pushed = pushed_text(notice.problem, line)
        headline = (summary(line) if line.changes else pushed) if rows else NO_CHANGE if line.spans else NOT_ISSUED
        said = [
            f"The line is down from {formats.day_and_time(each.start)} to {formats.day_and_time(each.end)}."
            for each in line.stops
        ]
        if rows and (said := [*said, *[pushed] * bool(pushed and line.changes)]):
            rows.insert(0, _Row({}, band=" ".join(said)))
        facts = [_days(notice.problem, line), f"against {notice.against}"] if line.spans else []
        if rows and words.has_clock((line.changes or line.pushed)[0].run):
            facts.append("Was and Now are the times of production")
        most = int(_ROOM / _LOWEST)
        pages = [rows[start : start + most] for start in range(0, len(rows), most)] or [[]]
        spans = tuple((line.line, *span) for span in line.spans)
        for number, page in enumerate(pages, 1):
            title = f"{line.line} · Change notice" + (f" ({number} of {len(pages)})" if pages[1:] else "")
            yield Page(title, " · ".join(facts), partial(_paint, headline=headline, rows=page), spans)


def _days(problem: Problem, line: LineNotice) -> str:
    covered = [day for day in days(problem) if day.end > line.spans[0][0] and day.start < line.spans[-1][1]]
    title = days_title(problem, covered[0], covered[-1]) if covered else ""
    if (now := problem.plan_from) and covered and covered[0] == days(problem)[0] and (now.hour or now.minute):
        return title.replace(formats.day(now), f"{formats.day(now)} {now:%H:%M}", 1) if covered[1:] else title
    return title


def _row(words: ChangeWords, notice: Notice, line: LineNotice, change: RunChange) -> _Row:
    was, now, product = change.before, change.after, words.product(change.run)
    named = words.what(change, line.line), str(change.id), product.name, product.description
    old = words.when(was), "" if change.overdue else words.quantity(was)
    changeover = notice.changeovers.get(change.id, "") if now and now.line == line.line else ""
    new = changeover, words.when(now), words.quantity(now), place_text(line, change)
    cells = dict(zip(_COLUMNS, (*named, *old, *new), strict=True))
    strong = set() if change in line.pushed else {"Change", "Product"}
    strong |= {"Now"} if change.retimed or was is None else set()
    strong |= {"New quantity"} if change.resized or was is None else set()
    return _Row(cells, frozenset(strong), now is None or now.line != line.line)


def _paint(paper: Paper, headline: str, rows: Sequence[_Row]) -> None:
    paper.text(QRectF(0, TOP if rows else TOP + _HEADLINE, WIDTH, _HEADLINE), headline, 17, bold=True)
    if not rows:
        return
    height = min(_ROOM / len(rows), _TALLEST)
    size, widths = _fitted(paper, rows, 14 if height >= 24 else 12)
    lefts = dict(zip(widths, accumulate(widths.values(), initial=0.0), strict=False))

    def write(name: str, top: float, tall: float, text: str, points: int, colour: QColor, bold: bool) -> None:
        box = QRectF(lefts[name], top, widths[name] - _GAP, tall)
        paper.text(box, text, points, colour, RIGHT if name in _FIGURES else LEFT, bold)

    first = TOP + _HEADLINE + _HEADER
    for name in widths:
        write(name, first - _HEADER, _HEADER, _HEADINGS.get(name, name), 11, MUTED, True)
    for number, row in enumerate(rows):
        top = first + number * height
        if row.band:
            paper.box(QRectF(0, top, WIDTH, height), _BAND)
            paper.text(QRectF(4, top, WIDTH - 8, height), row.band, size, bold=True)
        for name in (name for name in widths if row.cells.get(name)):
            colour = ALERT if row.gone and name == "Change" else MUTED if name in ("Was", "Old quantity") else INK
            write(name, top, height, row.cells[name], size, colour, name in row.strong)
        paper.line(QLineF(0, top + height, WIDTH, top + height))
    paper.line(QLineF(0, first, WIDTH, first), INK, 1.2)


def _fitted(paper: Paper, rows: Sequence[_Row], largest: int) -> tuple[int, dict[str, float]]:
    """The largest letters at which the columns fit, and the widths of those that hold anything."""
    needs = {}
    for name in _COLUMNS:
        if own := [paper.width(row.cells[name], largest, name in row.strong) for row in rows if row.cells.get(name)]:
            needs[name] = min(max(*own, paper.width(_HEADINGS.get(name, name), 11, True)) + 2, WIDTH / 4)
    room = WIDTH - _GAP * (len(needs) - 1)
    scale = room / sum(needs.values())
    spare = max(room - sum(needs.values()), 0) / len(needs)
    widths = {name: need * min(scale, 1) + spare + _GAP for name, need in needs.items()}
    return max(min(int(largest * scale), largest), 9), widths
