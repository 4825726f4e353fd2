"""The printed run lists: a page for each line and day or week, with room to tick and to note what was made."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, zip_longest
from textwrap import wrap
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor

from gui.look.product_colours import coloured_attribute, product_fill
from gui.printing.paper import ALERT, BOTTOM, CLEANING, CLEANING_TINT, INK, MUTED, TOP, WIDTH, Page, Paper
from gui.widgets.tables import LEFT, RIGHT
from io_excel.findings import listed as in_words
from lotline import formats
from lotline.changeovers import running_left_text
from lotline.days import Choice, Job
from lotline.run_lists import (
    Per,
    RunList,
    attributes_of,
    changeover_part,
    job_breaks,
    job_note,
    job_orders,
    job_times,
    listed_shifts,
    run_lists,
)
from lotline.shifts.on_paper import ShiftPart
from solver import Evaluation

_HEADER, _ROW, _BAND = 30.0, 45.0, 24.0
_BAND_FILL = QColor("#E9ECF0")
_ORDER_LINE, _ORDER_LETTERS, _MOST_ORDERS = 16.0, 120, 60
_WIDTHS = {"ID": 44, "Product": 0, "Quantity": 160, "Changeover": 200, "Run time": 90, "Start": 0, "End": 0}
_UNTIL, _LEAST_FOR_PRODUCT = "Next cleaning", 200
_TO_FILL_IN = {"Made": 110, "Done": 56}
_ALIGNED_RIGHT = ("ID", "Quantity", "Run time")
_NOTHING = ("", "none", "no", "-")
"""Attributes that are left out, so that the one run with nuts stands out."""
_BROKEN = "Breaks a rule: check"


class _Row(NamedTuple):
    colour: QColor
    cells: dict[str, tuple[str, str]]
    """By column, the main text and the small one under it."""
    labels: str
    """The product's chosen attributes."""
    remarks: list[str]
    """With `labels`, lines of text under the cells."""
    cleaned: bool
    shift: ShiftPart | None = None
    """Where a band above it opens one."""

    @property
    def height(self) -> float:
        return _ROW + _ORDER_LINE * (len(self.remarks) + bool(self.labels)) + _BAND * bool(self.shift)


def run_list_pages(evaluation: Evaluation, choice: Choice, per: Per, attributes: Sequence[str] = ()) -> Iterator[Page]:
    """The attribute that the colours stand for is shown in any case."""
    problem = evaluation.problem
    attributes = list(dict.fromkeys([*attributes, *(coloured_attribute(problem) or ())[:1]]))
    for listed in run_lists(evaluation, choice, per):
        line, rows = problem.lines[listed.line], [_row(evaluation, listed, job, attributes) for job in listed.jobs]
        changing, making = sum(job.setup_time for job in listed.jobs), sum(job.making_time for job in listed.jobs)
        runs = len({job.run for job in listed.jobs})
        facts = [formats.count(runs, "run") + (", in this order" if runs > 1 else "")]
        if making > 0:
            facts.append(f"{formats.duration(problem, making)} running")
        if changing > 0:
            facts.append(f"{formats.duration(problem, changing)} of changeovers")
            if line.on_shifts:
                facts.append("a run starts with its changeover")
        if cleanings := len({job.run for job in listed.jobs if job.cleaned}):
            facts.append(formats.count(cleanings, "cleaning"))
        if shifts := listed_shifts(evaluation, listed):
            facts.append(f"extra shift {in_words(shifts, 2)}")
        pages: list[list[_Row]] = [[]]
        for before, shift, row in zip_longest([None, *listed.shifts[:-1]][: len(rows)], listed.shifts, rows):
            placed = row._replace(shift=shift if shift != before else None)
            if sum(each.height for each in (*pages[-1], placed)) > BOTTOM - TOP - _HEADER:
                pages.append([])
            pages[-1].append(placed if pages[-1] else row._replace(shift=shift))
        for number, page in enumerate(pages, 1):
            title = f"{line.name} · {listed.title}" + (f" ({number} of {len(pages)})" if len(pages) > 1 else "")
            yield Page(
                title, " · ".join(["Run list", *facts]), partial(_paint, rows=page), ((line.name, *listed.span),)
            )


def _row(evaluation: Evaluation, listed: RunList, job: Job, attributes: Sequence[str]) -> _Row:
    problem = evaluation.problem
    product, (start, end) = problem.products[job.product], job_times(evaluation, listed, job)
    broken = any((breach.line, breach.run) == (listed.line, job.run) for breach in evaluation.breaches)
    own, breaks = attributes_of(product), job_breaks(problem, listed, job)
    notes = list(filter(None, (formats.pallets(problem, job.product, job.quantity), job_note(problem, job))))
    cells = {
        "ID": (str(job.id), ""),
        "Product": (product.name, product.description),
        "Quantity": (formats.units(problem, job.product, job.quantity), _BROKEN if broken else "".join(notes[:1])),
        "Changeover": (job.changeover or "Carries on", ""),
        "Run time": (
            formats.duration(problem, job.making_time),
            f"+ {formats.count(len(breaks), 'break')}" * bool(breaks),
        ),
        "Start": (start, ""),
        "End": (end, ""),
    }
    if job.setup_time > 0:
        time = changeover_part(problem, job) or formats.duration(problem, job.setup_time)
        cells["Changeover"] = time, job.changeover
    if problem.lines[listed.line].cleaning:
        cells[_UNTIL] = "" if job.running_left is None else running_left_text(problem, job.running_left), ""
        if problem.lines[listed.line].on_shifts:
            # That column takes the room, so any day goes under its time.
            cells["Start"], cells["End"] = ((moment[-5:], moment[:-6]) for moment in (start, end))
    orders = in_words(job_orders(evaluation, listed, job), _MOST_ORDERS)
    return _Row(
        product_fill(problem, job.product),
        cells,
        " · ".join(f"{name}: {own[name]}" for name in attributes if own.get(name, "").casefold() not in _NOTHING),
        wrap(" · ".join([*notes[1:], *[f"Orders: {orders}"] * bool(orders)]), _ORDER_LETTERS, break_on_hyphens=False),
        job.cleaned,
    )


def _paint(paper: Paper, rows: Sequence[_Row]) -> None:
    if not rows:
        paper.text(QRectF(0, TOP + _HEADER, WIDTH, _ROW), "Nothing is planned on this line.", 16, MUTED)
        return
    widths: dict[str, float] = {**_WIDTHS, _UNTIL: 130 if _UNTIL in rows[0].cells else 0, **_TO_FILL_IN}
    widths["ID"] = min(max(widths["ID"], *(paper.width(row.cells["ID"][0], 15) + 6 for row in rows)), 120)
    for name in ("Start", "End"):
        longest = max(max(map(paper.width, row.cells[name], (15, 12))) for row in rows)
        widths[name] = longest and min(max(longest + 28, 76), 150)
    squeeze = min((WIDTH - _LEAST_FOR_PRODUCT) / sum(widths.values()), 1.0) if widths[_UNTIL] else 1.0
    widths = {name: width * squeeze for name, width in widths.items()}
    widths["Product"] = WIDTH - sum(widths.values())
    lefts = dict(zip(widths, accumulate(widths.values(), initial=0.0), strict=False))

    def write(name: str, top: float, height: float, text: str, size: int, colour: QColor, bold: bool) -> None:
        inset = 32 if name == "Product" else 0 if name in _ALIGNED_RIGHT else 8 if name in _TO_FILL_IN else 20
        box = QRectF(lefts[name] + inset, top, widths[name] - inset - 4, height)
        if widths[name] and text:
            paper.text(box, text, size, colour, RIGHT if name in _ALIGNED_RIGHT else LEFT, bold)

    for name in widths:
        write(name, TOP, _HEADER, name, 12, MUTED, True)
    paper.line(QLineF(0, TOP + _HEADER, WIDTH, TOP + _HEADER), INK, 1.2)
    for row, top in zip(rows, accumulate((row.height for row in rows), initial=TOP + _HEADER), strict=False):
        bottom = top + row.height
        if row.shift:
            _paint_band(paper, row.shift, top)
            top += _BAND
        for number, text in enumerate(filter(None, (row.labels, *row.remarks))):
            left = lefts["Product"] + 32
            box = QRectF(left, top + _ROW - 4 + number * _ORDER_LINE, lefts["Made"] - left - 8, _ORDER_LINE)
            paper.text(box, text, 12, bold=text is row.labels)
        paper.box(QRectF(lefts["Product"] + 14, top + 9, 8, _ROW - 18), row.colour, MUTED)
        if row.cleaned:
            cell = QRectF(lefts["Changeover"] + 12, top + 2, widths["Changeover"] - 12, _ROW - 4)
            paper.box(cell, CLEANING_TINT, CLEANING)
            # The word shrinks to what the time leaves.
            taken = paper.width(row.cells["Changeover"][0], 15) + 12
            paper.text(cell.adjusted(taken, 1, -6, -17), "CLEANING", 12, CLEANING, RIGHT, bold=True)
        for name, (text, small) in row.cells.items():
            strong = name in ("Product", "Quantity")
            write(name, top + 3 if small else top, 23 if small else _ROW, text, 17 if strong else 15, INK, strong)
            write(name, top + 25, 16, small, 12, ALERT if small == _BROKEN else MUTED, False)
        for name in _TO_FILL_IN:
            paper.line(QLineF(lefts[name], top, lefts[name], bottom))
        paper.box(QRectF(lefts["Done"] + 18, top + _ROW / 2 - 10, 20, 20), None, INK)
        paper.line(QLineF(0, bottom, WIDTH, bottom))


def _paint_band(paper: Paper, shift: ShiftPart, top: float) -> None:
    paper.box(band := QRectF(0, top + 1, WIDTH, _BAND - 1), _BAND_FILL)
    paper.text(band.adjusted(8, 0, 0, 0), shift.title, 14, bold=True)
    paper.text(band.adjusted(paper.width(shift.title, 14, bold=True) + 22, 0, 0, 0), " · ".join(shift.facts), 13)
