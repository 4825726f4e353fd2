"""An update after a breakdown: how near a short solve comes to a long one."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta

from io_excel.saved.work import Scenario
from lotline.daily.stops import Stop
from lotline.daily.update import Update, updated
from solver import Options, Result, solve


def after_a_breakdown(before: Scenario, line: int, limits: Sequence[float]) -> Iterator[Result]:
    """One for each time limit. The line stops for eight hours from 08:00, on its busiest day of the first week."""
    assert before.evaluation
    problem = before.book.problem
    day = (problem.period_dates or ())[1 + int(before.evaluation.used[line, 1:7].argmax())]
    now = datetime.combine(day.date(), time(8))
    stop = Stop(problem.lines[line].name, now, now + timedelta(hours=8))
    brought = updated(before, Update(now, stops=(stop,)))
    for limit in limits:
        options = brought.calmly(Options(time_limit=limit))
        yield solve(brought.scenario.book.problem, options, start=brought.scenario.plan)
