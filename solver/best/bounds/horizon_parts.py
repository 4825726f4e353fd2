"""A bound by horizon decomposition: the LP's prices share the cost out among parts of the horizon, solved apart.

Branching in one part does little for the others, so one tree for the whole horizon has to multiply their sizes.
Apart, their trees only add up, and so do their gains.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.best.bounds.tight import TightModel
from solver.best.search.fix_and_optimise import QUICK_SEARCH
from solver.model.linear import Model
from solver.problem import Floats, Ints
from solver.tolerances import LP_NOISE, TINY

_PART_FRACTIONS = 6.0
"""How far from whole the LP's setups may be in one part, added up."""
_LEAST_PERIODS = 6
"""Of a part, on average."""
_MARGIN = 2
"""Periods on either side of a part whose rows it keeps."""
_EDGE = 3
"""Periods next to another part. They gain less, because what they push across the edge costs only the LP's price."""
_GROWTH = 2.0
"""Of a part's time, with one more whole period."""
_FIRST_TRY, _LATER_TRY = 0.25, 0.45
"""Of the whole time, at most. If not even a first try ends, the plant is too large."""
_PART_GAP = 0.01
_CENTRAL = {"solver": "ipm", "run_crossover": "off"}
"""Prices from the middle of the optimal ones leave fewer ways out at no cost."""
_PROVING = {**QUICK_SEARCH, "mip_pscost_minreliable": 1, "mip_pool_soft_limit": 1}


@dataclass
class _Part:
    periods: range
    whole_periods: int = 0
    seconds: float = 0.0
    gain: float = 0.0
    too_slow: bool = False


class HorizonParts:
    def __init__(self, tight: TightModel) -> None:
        self.tight, self.model = tight, tight.model.copy()
        self.setups: list[list[int]] = [[] for _ in tight.problem.periods]
        for buckets in tight.buckets.values():
            for bucket in buckets:
                bucket.add_stays(self.model)
                self.setups[bucket.period] += [*bucket.ready.values(), *bucket.before.setup.values()]
        self.model.integer = [False] * len(self.model.cost)
        self.entries = self.model.entries()
        self.finished = False
        """Every part has been solved with all its periods whole."""
        self.variable_period, self.row_period = self._periods()

    def bounds(self, seconds: float) -> Iterator[float]:
        """Yields a rising bound. Each part is whole in ever more periods, the quickest part first."""
        deadline = time.monotonic() + seconds
        lp = self.model.solve(seconds, settings=_CENTRAL)
        if lp.duals is None:
            lp = self.model.solve(deadline - time.monotonic())
        if lp.values is None or lp.duals is None:
            return
        fractions = np.array([np.abs(lp.values[own] - lp.values[own].round()).sum() for own in self.setups])
        parts = [_Part(range(*ends)) for ends in pairwise([0, *_cuts(fractions), len(fractions)])]
        while growing := [part for part in parts if part.whole_periods < len(part.periods) and not part.too_slow]:
            part, began = min(growing, key=lambda each: each.seconds), time.monotonic()
            if began + _GROWTH * part.seconds > deadline:
                return
            allowed = min(deadline - began, seconds * (_LATER_TRY if part.whole_periods else _FIRST_TRY))
            leap = began + _GROWTH**2 * part.seconds * len(growing) < deadline
            part.whole_periods = min(part.whole_periods + 1 + leap, len(part.periods))
            model = self._part(part.periods, lp.values, lp.duals)
            for period in _most_fractional(fractions, part):
                for variable in self.setups[period]:
                    model.integer[variable] = True
            solution = model.solve(allowed, gap=_PART_GAP, settings=_PROVING)
            part.seconds = time.monotonic() - began
            if math.isfinite(solution.bound):
                part.gain = max(part.gain, solution.bound)
            bound = lp.bound + sum(each.gain for each in parts)
            yield bound - LP_NOISE * abs(bound)
            part.too_slow = not solution.finished
            if part.too_slow and part.whole_periods <= 2:
                return
        self.finished = not any(part.too_slow for part in parts)

    def _part(self, periods: range, values: Floats, duals: Floats) -> Model:
        """Costs what its variables and rows add to the LP's optimum. All parts' costs add up to the model's."""
        rows, variables, coefficients = self.entries
        model, priced = self.model.copy(), duals[rows] * coefficients
        reduced = model.cost - np.bincount(variables, priced, len(values))
        cost = reduced * np.isin(self.variable_period, periods)
        cost += np.bincount(variables, priced * np.isin(self.row_period, periods)[rows], len(values))
        model.cost, model.offset = cost.tolist(), float(-cost @ values)
        kept = np.isin(self.row_period, range(periods.start - _MARGIN, periods.stop + _MARGIN))
        model.row_lower = np.where(kept, model.row_lower, -math.inf).tolist()
        model.row_upper = np.where(kept, model.row_upper, math.inf).tolist()
        return model

    def _periods(self) -> tuple[Ints, Ints]:
        """By variable and by row. Any would give a valid bound; a row's is the mean of its variables'."""
        (rows, variables, _), stock = self.entries, self.tight.stock
        periods, row_count = np.full(len(self.model.cost), np.nan), len(self.model.row_lower)
        for buckets in self.tight.buckets.values():
            for bucket in buckets:
                for own in (bucket.arcs, bucket.starts, bucket.made, bucket.ready, bucket.before.setup):
                    periods[list(own.values())] = bucket.period
        for cells in (stock.stock, stock.backlog, stock.external, stock.short):
            periods[list(cells.values())] = [period for _, period in cells]
        for _ in range(2):
            around = _means(variables, _means(rows, periods[variables], row_count)[rows], len(periods))
            periods = np.where(np.isnan(periods), around, periods)
        by_row = _means(rows, periods[variables], row_count)
        return np.nan_to_num(periods).round().astype(np.int64), np.nan_to_num(by_row).round().astype(np.int64)


def _means(groups: Ints, values: Floats, count: int) -> Floats:
    """NaN where a group has no known value."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.bincount(groups[known], values[known], count) / np.bincount(groups[known], minlength=count)


def _cuts(fractions: Floats) -> list[int]:
    """The first period of each part but the first, so that all are alike in length and in fractions."""
    so_far = (fractions + fractions.mean()).cumsum()
    count = max(min(round(fractions.sum() / _PART_FRACTIONS), len(fractions) // _LEAST_PERIODS), 1)
    cuts = {int(np.abs(so_far - so_far[-1] * number / count).argmin()) + 1 for number in range(1, count)}
    return sorted(cuts - {len(fractions)})


def _most_fractional(fractions: Floats, part: _Part) -> range:
    """`whole_periods` in a row."""
    periods = np.array(part.periods)
    before = periods - periods[0] + 1 if periods[0] else np.inf
    after = periods[-1] - periods + 1 if periods[-1] + 1 < len(fractions) else np.inf
    weights = (fractions[periods] + TINY) * np.minimum(np.minimum(before, after) / _EDGE, 1) ** 2
    first = part.periods.start + int(np.convolve(weights, np.ones(part.whole_periods), "valid").argmax())
    return range(first, first + part.whole_periods)
