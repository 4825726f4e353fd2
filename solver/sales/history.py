"""What was sold, by day, and the plain forecast that follows from it."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.problem import Floats

FEWEST_WEEKS, RECENT_WEEKS, MOST_WEEKS = 4, 8, 52
_DAY = timedelta(days=1)


@dataclass(frozen=True, eq=False)
class History:
    first_day: datetime
    sold: Floats
    """[product, day]"""
    known: NDArray[np.bool_]
    """By day. On the others, an update only took the forecast to have come true."""
    by_day: bool = True
    """Otherwise weeks or months were spread evenly over their days."""

    def before(self, day: datetime) -> "History":
        days = max((day - self.first_day) // _DAY, 0)
        return replace(self, sold=self.sold[:, :days], known=self.known[:days])

    @property
    def last_day(self) -> datetime | None:
        days = np.flatnonzero(self.known)
        return self.first_day + int(days[-1]) * _DAY if days.size else None

    @cached_property
    def week_starts(self) -> list[int]:
        """Of the stretches of seven known days, counted back from the last one. The earliest comes first."""
        starts, end = [], len(self.known)
        while end >= 7:
            if self.known[end - 7 : end].all():
                starts.append(end := end - 7)
            else:
                end -= 1
        return starts[::-1]

    def weeks(self, weekday: int = 0) -> Floats:
        """[product, week, day] for the last year's weeks, each turned so that it begins on `weekday`."""
        starts = np.array(self.week_starts[-MOST_WEEKS:], dtype=np.int64)[:, None]
        return self.sold[:, starts + (weekday - self.first_day.weekday() - starts + np.arange(7)) % 7]

    @cached_property
    def on_sale(self) -> NDArray[np.bool_]:
        """[product, week]: from its first sale on, and up to its last if it has stopped selling."""
        totals = self.weeks().sum(axis=2)
        earlier = self.sold[:, : self.week_starts[-totals.shape[1]]].any(axis=1) if totals.size else None
        on_sale = np.zeros(totals.shape, dtype=bool)
        for product, own in enumerate(totals):
            if (weeks := np.flatnonzero(own)).size:
                # A pause of three times its usual one, and three weeks at least, is taken as the end.
                usual = (weeks[-1] - weeks[0]) / (weeks.size - 1) if weeks.size > 1 else np.inf
                stopped = len(own) - 1 - weeks[-1] >= 3 * usual
                first = 0 if earlier is not None and earlier[product] else weeks[0]
                on_sale[product, first : weeks[-1] + 1 if stopped else None] = True
        return on_sale

    @cached_property
    def weekly_level(self) -> Floats:
        """The plain forecast: what each product sells in a week."""
        weeks = self.weeks().sum(axis=2)
        return np.array(
            [_level(own[live]) if live[-1:].any() else 0.0 for own, live in zip(weeks, self.on_sale, strict=True)]
        )

    @cached_property
    def weekday_shares(self) -> Floats:
        """Of all sales, from Monday."""
        totals = self.weeks()[:, -RECENT_WEEKS:].sum(axis=(0, 1))
        return np.asarray(totals / totals.sum()) if totals.any() else np.full(7, 1 / 7)


def is_rare(weeks: Floats) -> bool:
    return 2 * np.count_nonzero(weeks) < len(weeks)


def _level(weeks: Floats) -> float:
    """`weeks` are those in which it was on sale."""
    if is_rare(weeks) or (len(weeks) < FEWEST_WEEKS and not weeks.all()):
        return float(weeks.mean())
    recent = weeks[-RECENT_WEEKS:]
    dying = (recent[-3:] < recent.mean() / 2).all() and recent[:-3].all()
    return float(recent[-3:].mean() if dying else recent.mean())
