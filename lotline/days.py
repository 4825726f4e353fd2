"""The horizon in days, and what each line does on them: the rows of the day's paper."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from lotline import formats
from lotline.changeovers import RunChangeover, run_changeovers
from lotline.runs import run_spans
from solver import Evaluation, Problem
from solver.evaluation import ScheduleRow
from solver.plan import RunId
from solver.scheduling.clock import Span, between, to_axis, to_datetime
from solver.scheduling.layout import pace_of
from solver.tolerances import NEGLIGIBLE

_DAY = 86400


class Day(NamedTuple):
    """A calendar day or, where periods are not dates, a period."""

    title: str
    start: float
    end: float
    week: int
    """Shared by the days from a Monday to its Sunday."""


class Choice(NamedTuple):
    """What to list: positions in the problem's lines and in its `days`."""

    lines: Sequence[int]
    days: range


class Job(NamedTuple):
    """The part of a run that falls in a stretch of days. Times taken are in the problem's unit."""

    run: int
    id: RunId
    product: int
    quantity: float
    changeover: str
    setup_time: float
    making_time: float
    start: float
    end: float
    run_quantity: float
    made_earlier: float
    """Of its run, before these days."""
    run_setup_time: float
    cleaned: bool
    """Its changeover, on these days, is a cleaning."""
    running_left: float | None
    """As it ends, until a cleaning is due. None on a line that needs none, or in mid-changeover."""


def days(problem: Problem) -> list[Day]:
    edges = problem.period_edges
    if not problem.period_dates:
        return [Day(formats.period_title(problem, at), *span, at) for at, span in enumerate(pairwise(edges))]
    starts = range(int(edges[0] // _DAY) * _DAY, int(edges[-1]), _DAY)
    return [Day(formats.day(date := to_datetime(at)), at, at + _DAY, (date.toordinal() - 1) // 7) for at in starts]


def days_title(problem: Problem, first: Day, last: Day) -> str:
    title = first.title if first == last else f"{first.title} to {last.title}"
    return f"{title} {to_datetime(last.start).year}" if problem.period_dates else title


def working_days(problem: Problem) -> list[int]:
    """By dated period, on how many days any line can work; at least 1."""
    edges = problem.period_edges
    stops = [clock.stops() for clock in problem.clocks]
    worked = [day.start for day in days(problem) if any(any(between(own, day.start, day.end)) for own in stops)]
    return [max(bisect_left(worked, end) - bisect_left(worked, start), 1) for start, end in pairwise(edges)]


def next_working_day(evaluation: Evaluation, now: datetime) -> int:
    """The first day after today with work on it; the plan's first such day if there is none."""
    tomorrow = to_axis(now + timedelta(days=1)) // _DAY * _DAY if evaluation.problem.period_dates else 0
    every, lines = days(evaluation.problem), [LineJobs(evaluation, at) for at in range(len(evaluation.plan.runs))]
    order = sorted(range(len(every)), key=lambda at: every[at].start < tomorrow)
    return next((at for at in order if any(line.within(every[at].start, every[at].end) for line in lines)), 0)


def first_day_to_issue(problem: Problem, now: datetime) -> int:
    """Today, in a plan that is under way and was not brought up to now; otherwise its first day."""
    if problem.plan_from or not problem.period_dates:
        return 0
    return next((at for at, day in enumerate(days(problem)) if day.start <= to_axis(now) < day.end), 0)


class LineJobs:
    def __init__(self, evaluation: Evaluation, line: int) -> None:
        self._problem, self._index = evaluation.problem, line
        self._line, self._spans = self._problem.lines[line], run_spans(evaluation)
        self._stops = self._problem.clocks[line].stops()
        self._rows = [row for row in evaluation.schedule if row.line == line]
        self._changeovers = run_changeovers(evaluation)[line]

    def within(self, start: float, end: float) -> list[Job]:
        # A row that only touches the stretch, by rounding, is not in it.
        rows = (row for row in self._rows if row.start < end and (row.end > start or row.start >= start))
        jobs = (self._job(list(group), start, end) for _, group in groupby(rows, lambda row: row.run))
        return [job for job in jobs if job]

    def _job(self, rows: list[ScheduleRow], start: float, end: float) -> Job | None:
        span = self._spans[self._index, rows[0].run]
        quantity = sum(self._made_by(row, end) - self._made_by(row, start) for row in rows)
        setup_time = sum(
            row.setup_time * (self._share(row.start, row.setup_end, end) - self._share(row.start, row.setup_end, start))
            for row in rows
        )
        if quantity <= NEGLIGIBLE and setup_time <= NEGLIGIBLE and (span.quantity or span.setup_time):
            return None
        worked = list(self._worked(rows, start, end)) or [(rows[0].start, rows[0].start)]
        earlier, whole = span.start < start - NEGLIGIBLE, [row for row in self._rows if row.run == span.run]
        changeover, pace = self._changeovers[span.run], pace_of(self._line, span.product)
        to_set_up = sum(row.setup_time * (1 - self._share(row.start, row.setup_end, end)) for row in whole)
        if (left := changeover.running_left if to_set_up <= NEGLIGIBLE else None) is not None:
            left += pace * sum(row.quantity - self._made_by(row, end) for row in whole)
        return Job(
            span.run,
            span.id,
            span.product,
            quantity,
            "" if earlier and setup_time <= NEGLIGIBLE else _changeover(self._problem, span.product, changeover),
            setup_time,
            quantity * pace,
            worked[0][0],
            worked[-1][1],
            span.quantity,
            sum(self._made_by(row, start) for row in whole),
            span.setup_time,
            changeover.opening.cleaned and setup_time > NEGLIGIBLE,
            left,
        )

    def _worked(self, rows: list[ScheduleRow], start: float, end: float) -> Iterator[Span]:
        for row in rows:
            yield from between(self._stops, max(row.start, start), min(row.end, end))

    def _made_by(self, row: ScheduleRow, time: float) -> float:
        """Rounding the running total keeps the days' parts whole, and their sum exact."""
        made = row.quantity * self._share(row.setup_end, row.end, time)
        return round(made) if abs(row.quantity - round(row.quantity)) <= NEGLIGIBLE else made

    def _share(self, start: float, end: float, time: float) -> float:
        """How much of the work from `start` to `end` is done by `time`."""
        if time <= start or time >= end:
            return float(time > start)
        done, whole = (sum(b - a for a, b in between(self._stops, start, until)) for until in (time, end))
        return done / whole if whole else 1.0


def _changeover(problem: Problem, product: int, changeover: RunChangeover) -> str:
    source, name = changeover.opening.source, changeover.name
    if source is None or source == product:
        return name or ("None" if source is None else "Already set up")
    return f"{f'{name}, from' if name else 'From'} {problem.products[source].name}"
