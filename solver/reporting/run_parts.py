"""What each run makes and when, in parts that can be compared with another plan or with what was really made."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.evaluation import Evaluation
from solver.plan import RunId
from solver.reporting.run_ids import run_ids
from solver.scheduling.clock import SECONDS, Span, between
from solver.tolerances import NEGLIGIBLE

_DAY = SECONDS["days"]


class Part(NamedTuple):
    """What a run makes in one unbroken stretch of its line's open time, within one day and period.

    Its changeover is no part of it. Times are on the axis of `solver.scheduling.clock`.
    """

    id: RunId
    line: str
    product: str
    start: float
    end: float
    quantity: float


def run_parts(evaluation: Evaluation) -> list[Part]:
    """By line, then in time order. A row's parts add up to its quantity, and are whole where that is."""
    problem, ids, parts = evaluation.problem, run_ids(evaluation), []
    stops = [clock.stops() for clock in problem.clocks]
    for row in (row for row in evaluation.schedule if row.quantity > NEGLIGIBLE):
        spans = list(between(stops[row.line], row.setup_end, row.end))
        if problem.period_dates:
            spans = [day for span in spans for day in _by_day(*span) if day[1] - day[0] >= problem.grace]
        spans = spans or [(row.setup_end, row.end)]
        names = ids[row.line, row.run], problem.lines[row.line].name, problem.products[row.product].name
        for (start, end), quantity in zip(spans, _shared_out(float(row.quantity), spans), strict=True):
            parts.append(Part(*names, float(start), float(end), quantity))
    return parts


def parts_between(parts: Iterable[Part], since: float, until: float) -> list[Part]:
    """One that straddles either end is cut in proportion to time. The two sides of a cut add up."""
    found = []
    for part in parts:
        if since <= part.start < until and part.end <= until:
            found.append(part)
        elif (start := max(part.start, since)) < (end := min(part.end, until)):
            before, by_end = (_done(part.quantity, (at - part.start) / (part.end - part.start)) for at in (start, end))
            found.append(part._replace(start=start, end=end, quantity=by_end - before))
    return found


def _by_day(start: float, end: float) -> Iterator[Span]:
    while start < end:
        midnight = (start // _DAY + 1) * _DAY
        yield start, min(midnight, end)
        start = midnight


def _shared_out(quantity: float, spans: Sequence[Span]) -> Iterator[float]:
    whole, elapsed, made = sum(end - start for start, end in spans), 0.0, 0.0
    for start, end in spans[:-1]:
        elapsed += end - start
        before, made = made, _done(quantity, elapsed / whole)
        yield made - before
    yield quantity - made


def _done(quantity: float, share: float) -> float:
    """Rounding the running total keeps the parts whole, and their sum exact."""
    if share >= 1:
        return quantity
    is_whole = abs(quantity - round(quantity)) <= NEGLIGIBLE
    return min(float(round(quantity * share)), quantity) if is_whole else quantity * share
