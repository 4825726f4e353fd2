"""The tables of Keeping to plan."""

from datetime import datetime, timedelta

from io_excel.book import Value
from lotline import formats
from solver import Problem
from solver.reporting.attainment import Outcome, Speed, attainment, outcomes, reported_weeks, speeds
from solver.reporting.log import Log
from solver.scheduling.clock import SECONDS, to_axis, to_datetime

Rows = tuple[list[str], list[list[Value]]]
_MOST_WEEKS = 13
_ALL = "All lines"


class Share(float):
    """Shown as a percentage."""


def attainment_table(problem: Problem, log: Log, monday: datetime | None) -> Rows:
    """A row for each line: the days of that week or, with none, the last weeks. Then the whole, and its speed."""
    since, until = _span(log, monday)
    log, step = log.within(since, until), timedelta(days=1 if monday else 7)
    starts = [to_datetime(since) + count * step for count in range(round((until - since) / step.total_seconds()))]
    found = {start: outcomes(log, to_axis(start), to_axis(start + step)) for start in starts}
    columns = {
        formats.day(start) if monday else f"Week {start.isocalendar().week}": runs
        for start, runs in found.items()
        if runs
    }
    columns["Week" if monday else "All"] = outcomes(log, since, until) if monday else sum(found.values(), [])
    named = {run.line for runs in columns.values() for run in runs}
    lines = [name for name in dict.fromkeys([*(line.name for line in problem.lines), *sorted(named)]) if name in named]
    own, rows = speeds(log.made, since, until), []
    for line in [*lines, _ALL] if lines[1:] else lines:
        shares = [_share([run for run in runs if line in (run.line, _ALL)]) for runs in columns.values()]
        rows.append([line, *shares, *_speeds(problem, own.get(line))])
    return ["Line", *columns, "Stated speed", "Real speed", "Real ÷ stated"], rows


def missed_table(problem: Problem, log: Log, monday: datetime | None) -> Rows:
    """The greatest shortfall first."""
    words, (since, until) = {each.name: each.description for each in problem.products}, _span(log, monday)
    missed = sorted((run for run in outcomes(log, since, until) if run.missed), key=lambda run: run.made - run.planned)
    rows: list[list[Value]] = [
        [formats.day(to_datetime(run.start)), run.line, str(run.id), run.product, words.get(run.product, "")]
        + [round(each, 6) for each in (run.planned, run.made, run.planned - run.made)]
        for run in missed
    ]
    return ["Planned for", "Line", "ID", "Product", "Description", "Planned", "Made", "Missing"], rows


def _span(log: Log, monday: datetime | None) -> tuple[float, float]:
    weeks = [monday] if monday else reported_weeks(log)
    last = weeks[0] + timedelta(weeks=1)
    return to_axis(max(weeks[-1], last - timedelta(weeks=_MOST_WEEKS))), to_axis(last)


def _share(runs: list[Outcome]) -> Share | None:
    return None if (share := attainment(runs)) is None else Share(share)


def _speeds(problem: Problem, speed: Speed | None) -> list[Value]:
    if speed is None:
        return [None] * 3
    hours = SECONDS[problem.time_unit] / 3600 if problem.time_unit in SECONDS else 1.0
    per = "an hour" if problem.time_unit in SECONDS else f"per unit of {problem.time_unit}"
    rates = (f"{formats.amount(speed.quantity / (time * hours))} {per}" for time in (speed.stated_time, speed.time))
    return [*rates, Share(speed.share)]
