"""The printed lists of what to buy, and of each crew's changeovers."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QLineF, QRectF

from gui.printing.paper import BOTTOM, INK, MUTED, TOP, WIDTH, Page, Paper
from gui.widgets.tables import LEFT, RIGHT
from lotline import formats
from lotline.days import Choice, days, days_title
from lotline.supply_lists import TODAY, TOO_LATE, order_day, to_order
from solver import Evaluation
from solver.reporting.figures import Purchase, crew_changeovers
from solver.reporting.run_ids import run_ids
from solver.scheduling.clock import to_axis

_ROW, _TICK = 30.0, 56.0
_ROWS = int((BOTTOM - TOP) / _ROW) - 1
_NUMBERS = ("Quantity", "ID", "Takes", "Needed")
_BUYING = {"Needed by": 3, "Product": 5, "Description": 6, "Quantity": 4}
_ORDERING = {"Order by": 4, **_BUYING}
_CHANGING = {"Start": 7, "End": 7, "Line": 6, "ID": 3, "From": 8, "To": 8, "Takes": 4, "Needed": 3}
"""Each column's share of the width."""


def purchase_pages(evaluation: Evaluation, choice: Choice) -> Iterator[Page]:
    problem, edges = evaluation.problem, evaluation.problem.period_edges
    title, start, end = _stretch(evaluation, choice)
    bought = to_order(evaluation)

    def cells(purchase: Purchase) -> tuple[str, ...]:
        product, needed = problem.products[purchase.product], formats.period_title(problem, purchase.period)
        return needed, product.name, product.description, formats.units(problem, purchase.product, purchase.quantity)

    if any(each.order_by for each in bought):
        # What is due before the chosen days must not be missed, least of all today's.
        rows = [(order_day(each), *cells(each)) for each in bought if each.order_by and to_axis(each.order_by) < end]
        last = days(problem)[choice.days[-1]]
        yield from _pages(
            f"What to order by {days_title(problem, last, last)}",
            "What must be ordered first comes first",
            _ORDERING,
            rows,
        )
    else:
        rows = [cells(each) for each in bought if edges[each.period] < end and edges[each.period + 1] > start]
        yield from _pages(f"What to buy · {title}", "It must be at hand when that period begins", _BUYING, rows)


def crew_pages(evaluation: Evaluation, choice: Choice) -> Iterator[Page]:
    problem, ids, jobs = evaluation.problem, run_ids(evaluation), crew_changeovers(evaluation)
    title, start, end = _stretch(evaluation, choice)
    for resource in dict.fromkeys(job.resource for job in jobs):
        rows = [
            (
                formats.moment(problem, job.line, job.start),
                formats.moment(problem, job.line, job.end, ending=True),
                problem.lines[job.line].name,
                str(ids[job.line, job.run]),
                "(restart)" if job.source is None else problem.products[job.source].name,
                problem.products[job.product].name,
                formats.duration(problem, job.setup_time),
                formats.quantity(job.needed),
            )
            for job in jobs
            if job.resource == resource and job.line in choice.lines and job.start < end and job.end > start
        ]
        subtitle = f"{formats.count(len(rows), 'changeover')}, in time order"
        yield from _pages(f"{problem.resources[resource].name} · {title}", subtitle, _CHANGING, rows)


def _stretch(evaluation: Evaluation, choice: Choice) -> tuple[str, float, float]:
    first, last = (days(evaluation.problem)[choice.days[at]] for at in (0, -1))
    return days_title(evaluation.problem, first, last), first.start, last.end


def _pages(title: str, subtitle: str, columns: Mapping[str, int], rows: Sequence[Sequence[str]]) -> Iterator[Page]:
    for start in range(0, max(len(rows), 1), _ROWS):
        yield Page(title, subtitle, partial(_paint, columns=columns, rows=rows[start : start + _ROWS]))


def _paint(paper: Paper, columns: Mapping[str, int], rows: Sequence[Sequence[str]]) -> None:
    if not rows:
        paper.text(QRectF(0, TOP + _ROW, WIDTH, _ROW), "There is nothing on these days.", 16, MUTED)
        return
    left, unit = 0.0, (WIDTH - _TICK) / sum(columns.values())
    for (name, part), texts in zip(columns.items(), zip(*rows, strict=True), strict=True):
        for number, text in enumerate((name, *texts) if any(texts) else ()):
            box, align = QRectF(left, TOP + number * _ROW, part * unit - 18, _ROW), RIGHT if name in _NUMBERS else LEFT
            urgent = name == "Order by" and text.startswith((TODAY, TOO_LATE))
            paper.text(box, text, 15 if number else 12, INK if number else MUTED, align, not number or urgent)
        left += part * unit
    paper.text(QRectF(WIDTH - _TICK + 10, TOP, _TICK, _ROW), "Done", 12, MUTED, bold=True)
    paper.line(QLineF(0, TOP + _ROW, WIDTH, TOP + _ROW), INK, 1.2)
    for number in range(1, len(rows) + 1):
        paper.box(QRectF(WIDTH - _TICK + 18, TOP + number * _ROW + 7, 16, 16), None, INK)
        paper.line(QLineF(0, TOP + (number + 1) * _ROW, WIDTH, TOP + (number + 1) * _ROW))
