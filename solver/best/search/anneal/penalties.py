"""Rules that a cooling only prices at first, to let runs pass each other."""

import numpy as np

from solver.best.native import loader
from solver.best.native.records import State
from solver.best.plant import Plant
from solver.best.search.cooling import Cooling

_OVERSTOCK_UNTIL = 0.6
_LATE_UNTIL = 0.9
_LATE_PRICES = 0.2, 6.0
"""In changeovers, for an ordinary demand that is one period late: as the cooling begins, and at last."""
_CLASHES_UNTIL = 0.85
_CLASH_SCALES = 0.1, 2.0
"""Of the price of an overloaded crew, and of a component used on credit."""
_MOST_OWED = 3
"""Ordinary demands of one product."""


class Penalties:
    def __init__(self, plant: Plant, state: State, cooling: Cooling) -> None:
        self._state, self._scales = state, plant.scales
        self._overstock = True
        self._weights = np.array(plant.problem.period_weights or 1.0)
        self._late = np.flatnonzero(plant.must_be_on_time & cooling.lets_be_late)
        self._late_step = self._clash_step = -1
        self._credit = plant.only_components
        self._clash_scale = 1.0 if plant.problem.timed else 0.0

    @property
    def lets_be_late(self) -> bool:
        """While it does, the annealer's cost is not that of its plan."""
        return bool(self._late.size)

    def tighten(self, share: float) -> bool:
        """To that share of the cooling. True if earlier costs no longer compare with those to come."""
        changed = False
        if self._overstock and share > _OVERSTOCK_UNTIL:
            self._enforce_stock_limits()
            changed = True
        if self.lets_be_late and int(100 * share) > self._late_step:
            self._late_step = int(100 * share)
            self._price_lateness(share / _LATE_UNTIL)
            changed = True
        if self._clash_scale and int(40 * min(share, _CLASHES_UNTIL)) > self._clash_step:
            self._clash_step = int(40 * min(share, _CLASHES_UNTIL))
            self._price_clashes(
                _CLASH_SCALES[0] * (_CLASH_SCALES[1] / _CLASH_SCALES[0]) ** min(share / _CLASHES_UNTIL, 1)
            )
            changed = True
        if changed:
            loader.call("recost", self._state)
        return changed

    def _enforce_stock_limits(self) -> None:
        """The LP cannot take away the overstock that min lots force."""
        state, self._overstock = self._state, False
        excess = np.maximum(state.store["stored"] - state.store["room"], 0).sum()
        state.search["cost"] += 99 * state.search["storage_price"] * excess
        state.search["storage_price"] *= 100
        state.products["excess_price"] *= 100

    def _price_clashes(self, scale: float) -> None:
        state, factor, self._clash_scale = self._state, scale / self._clash_scale, scale
        state.search["cost"] += (factor - 1) * state.search["clash_cost"]
        state.search["clash_cost"] *= factor
        state.profiles["price"] *= factor
        state.stock["backlog_price"][self._credit] *= factor

    def _price_lateness(self, progress: float) -> None:
        late, (first, last) = self._late, _LATE_PRICES
        quantity, allowed = self._scales.quantity[late], progress < 1
        price = first * (last / first) ** progress * self._scales.cost
        self._state.stock["backlog_price"][late] = allowed * price * self._weights / quantity[:, None]
        self._state.stock["owed_limit"][late, :-1] = allowed * _MOST_OWED * quantity[:, None]
        if not allowed:
            self._late = late[:0]
