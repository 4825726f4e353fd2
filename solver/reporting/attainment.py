"""How well the floor has kept to the plan, in the time for which there are actuals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from solver.plan import RunId
from solver.reporting.log import UNPLANNED, Log, Made, Reported
from solver.reporting.run_parts import Part, parts_between
from solver.scheduling.clock import Span, joined, to_axis, to_datetime
from solver.tolerances import NEGLIGIBLE

_TRIFLE = 0.01
"""A run that lacks no more than this share has not missed."""


class Outcome(NamedTuple):
    """One run, within some stretch of time."""

    id: RunId
    line: str
    product: str
    start: float
    planned: float
    made: float

    @property
    def missed(self) -> bool:
        return self.made < self.planned * (1 - _TRIFLE)


class Speed(NamedTuple):
    """A line's output, over the runs whose time is known."""

    quantity: float
    time: float
    stated_time: float

    @property
    def share(self) -> float:
        """Of the stated speed."""
        return self.stated_time / self.time


def outcomes(log: Log, since: float, until: float, reported: Sequence[Reported] | None = None) -> list[Outcome]:
    """In time order. What nobody planned has a plan of 0."""
    spans = _by_line(log.reported if reported is None else reported)
    runs: dict[tuple[RunId, str, str], Outcome] = {}

    def add(part: Part, planned: float, made: float) -> None:
        key = part.id, part.product, part.line if part.id == UNPLANNED else ""
        known = runs.get(key, Outcome(part.id, part.line, part.product, part.start, 0.0, 0.0))
        runs[key] = known._replace(planned=known.planned + planned, made=known.made + made)

    for part in _within(parts_between(log.asked, since, until), spans):
        add(part, part.quantity, 0.0)
    for part in _within(parts_between((each.part for each in log.made), since, until), spans):
        add(part, 0.0, part.quantity)
    return sorted((each for each in runs.values() if each.planned or each.made), key=lambda each: each.start)


def attainment(runs: Iterable[Outcome]) -> float | None:
    """The share of the planned units that were made, counting no more than the plan of each run."""
    runs = list(runs)
    planned = sum(each.planned for each in runs)
    return sum(min(max(each.made, 0.0), each.planned) for each in runs) / planned if planned > NEGLIGIBLE else None


def speeds(made: Iterable[Made], since: float, until: float) -> dict[str, Speed]:
    """By line."""
    found: dict[str, Speed] = {}
    for each in (each for each in made if each.time > 0 and each.stated_time > 0 and since <= each.start < until):
        own = each.quantity, each.time, each.stated_time
        found[each.line] = Speed(*(a + b for a, b in zip(found.get(each.line, (0, 0, 0)), own, strict=True)))
    return found


def reported_weeks(log: Log) -> list[datetime]:
    """The Mondays of those that have actuals, the latest first."""
    weeks = set()
    for _, start, end in log.reported:
        day = to_datetime(start).replace(hour=0, minute=0, second=0, microsecond=0)
        monday = day - timedelta(days=day.weekday())
        while to_axis(monday) < end:
            weeks.add(monday)
            monday += timedelta(weeks=1)
    return sorted(weeks, reverse=True)


def _by_line(reported: Iterable[Reported]) -> dict[str, list[Span]]:
    spans = defaultdict(list)
    for line, start, end in reported:
        spans[line].append((start, end))
    return {line: joined(own) for line, own in spans.items()}


def _within(parts: Iterable[Part], spans: dict[str, list[Span]]) -> Iterator[Part]:
    for part in parts:
        for start, end in spans.get(part.line, ()):
            if start <= part.start and part.end <= end:
                yield part
            elif start < part.end and part.start < end:
                yield from parts_between([part], start, end)
