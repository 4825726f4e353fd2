"""What is due day by day, and the ways in which sales might really turn out."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from solver.problem import Floats
from solver.sales.history import FEWEST_WEEKS, History, is_rare

MOST_DAYS = 26 * 7
_STALE = timedelta(weeks=5)
"""Last month's sales may be all that there is."""
_AROUND = 13
"""A past week is measured against the mean of so many around it, so that seasons and trends are not taken as chance."""
_DRAWS = 99


@dataclass(frozen=True, eq=False)
class Outlook:
    """Arrays are [product, day], as customers see it: before any Hold days."""

    first_day: datetime
    orders: Floats
    forecast: Floats
    """What the orders have left of it."""
    rate: Floats
    """The forecast for a working day of the same period."""
    by_day: NDArray[np.bool_]
    """By product, whether the forecast itself says on which days more will sell."""
    receipts: Floats
    history: History | None = None
    """Only what lies before the first day."""
    error: float | None = None
    """The planner's forecast error."""

    @property
    def days(self) -> int:
        return self.orders.shape[1]

    @cached_property
    def flaw(self) -> str:
        """Why the history gives no figure, if it gives none."""
        if self.history is None:
            return ""
        if (last := self.history.last_day) is None:
            return "History has no sales from before the plan begins."
        if starts := self.history.week_starts:
            last = self.history.first_day + timedelta(days=starts[-1] + 6)
        if self.first_day - last > _STALE:
            weeks = (self.first_day - last).days // 7
            return (
                f"The sales in History end on {last:%Y-%m-%d}, {weeks} weeks before the plan begins. Add newer sales."
            )
        if (weeks := len(self.history.week_starts)) < FEWEST_WEEKS:
            return f"History has {weeks} whole week{'s' * (weeks != 1)}, and {FEWEST_WEEKS} are needed. Add more sales."
        return "" if self.history.weeks().any() else "History has no sales of the products that are planned."

    @property
    def usable_history(self) -> History | None:
        return None if self.flaw else self.history

    @property
    def varies(self) -> bool:
        return self.usable_history is not None or self.error is not None

    def possible_sales(self, days: int, products: slice = slice(None)) -> Floats:
        """[product, case, day]. Each case is as likely as any other."""
        ratios, weeks = self._ratios[products], []
        usual = ratios.mean(axis=1, keepdims=True)
        for week, first in enumerate(range(0, days := min(days, self.days), 7)):
            span = slice(first, min(first + 7, days))
            forecast, rate = self.forecast[products, None, span], self.rate[products, None, span]
            own, mean = np.roll(ratios, -week, axis=1)[..., : forecast.shape[2]], usual[..., : forecast.shape[2]]
            shape = (rate * mean).sum(axis=2, keepdims=True)
            by_weekday = _divided(rate * own * forecast.sum(axis=2, keepdims=True), shape, 0.0)
            as_forecast = self.by_day[products, None, None] | (shape <= 0) | (self.usable_history is None)
            weeks.append(np.where(as_forecast, forecast * _divided(own, mean, 1.0), by_weekday))
        unordered = np.concatenate(weeks, axis=2) * self._levels[products, :, None]
        return np.asarray(self.orders[products, None, :days] + unordered)

    @cached_property
    def _ratios(self) -> Floats:
        """[product, case, day of the week]: sales as a share of a usual week's."""
        if history := self.usable_history:
            return _past_ratios(history, self.first_day.weekday())
        # A log-normal week, of which the mean miss is the error. Products miss independently of each other.
        normal = NormalDist()
        spread = 2 * normal.inv_cdf(0.5 + (self.error or 0.0) / 4)
        draws = np.exp(spread * np.array([normal.inv_cdf((at + 0.5) / _DRAWS) for at in range(_DRAWS)]))
        cases = np.random.default_rng(0).permuted(np.tile(draws, (len(self.orders), 1)), axis=1)
        return np.repeat(cases[:, :, None], 7, axis=2)

    @cached_property
    def _levels(self) -> Floats:
        """[product, case]. Where the forecast and recent sales disagree, either may be right."""
        levels = np.ones(self._ratios.shape[:2])
        if history := self.usable_history:
            share = np.roll(history.weekday_shares, -self.first_day.weekday())[: self.days].sum()
            recent = share * history.weekly_level - self.orders[:, :7].sum(axis=1)
            factor = np.clip(_divided(recent, self.forecast[:, :7].sum(axis=1), 1.0), 0.5, 5.0)
            levels[:, 1::2] = np.where(history.weekly_level > 0, factor, 1.0)[:, None]
        return levels


def _past_ratios(history: History, weekday: int) -> Floats:
    """All products keep the same past week in a case, since they rise and fall together."""
    weeks = history.weeks(weekday)
    ratios, totals, told = np.zeros_like(weeks), weeks.sum(axis=2), []
    for product, on_sale in enumerate(history.on_sale):
        if (live := np.flatnonzero(on_sale)).size >= FEWEST_WEEKS:
            own = _divided(weeks[product, live], _mean_around(totals[product, live])[:, None], 0.0)
            ratios[product] = own[(np.arange(len(on_sale)) - live[0]) % live.size]
            told.append(product)
    if not told:
        return np.broadcast_to(weeks.sum(axis=0), weeks.shape)
    # A product that is too new to tell varies as does the one that is nearest to it in size.
    sizes = totals.sum(axis=1) / np.maximum(history.on_sale.sum(axis=1), 1)
    sizes[sizes == 0] = np.median(sizes[told])
    for product in set(range(len(weeks))) - set(told):
        ratios[product] = ratios[told[int(np.abs(sizes[told] - sizes[product]).argmin())]]
    return ratios


def _mean_around(totals: Floats) -> Floats:
    if len(totals) <= _AROUND or is_rare(totals):
        return np.full(len(totals), totals.mean())
    return np.pad(np.convolve(totals, np.full(_AROUND, 1 / _AROUND), "valid"), _AROUND // 2, "edge")


def _divided(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    quotient = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise)
    return np.divide(top, bottom, out=quotient, where=bottom > 0)
