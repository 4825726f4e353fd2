"""Rules that a cooling only prices at first, to let runs pass each other."""

import numpy as np

from solver.best.native import loader
from solver.best.native.records import State
from solver.best.plant import Plant
from solver.best.search.anneal.ticks import excess
from solver.best.search.cooling import Cooling
from solver.problem import Floats

_OVERSTOCK_UNTIL = 0.6
_LATE_UNTIL = 0.9
_LATE_RISE = 30
_CLASHES_UNTIL, _STEPS = 0.85, 34
_CLASH_SCALES = 0.5, 5.0
"""Of the price of a component used on credit: as the cooling begins, and at last."""
_CREW_SCALES = 0.1, 2.0
"""Likewise, of the least price of an overloaded crew."""
_BUSY = 0.8
"""A crew that has work for more of its time than this is what limits the plant."""
_FIRST_OVERLOAD, _FIRST_OVERLOAD_IF_BUSY, _LAST_OVERLOAD = 0.1, 0.01, 0.002
"""Of a crew's time: what its price may leave overloaded."""
_CREW_STEP, _LAST_CREW_RISE, _MOST_CREW_RISE = 1.2, 4.0, 30
_CREW_STEPS, _MOST_AT_ONCE = 200, 5
"""A hurried cooling looks at the price less often than this, and so takes several steps at once."""
_MOST_OWED = 3
"""Ordinary demands of one product."""


class Penalties:
    def __init__(self, plant: Plant, state: State, cooling: Cooling) -> None:
        self._state, self._scales = state, plant.scales
        self._overstock = True
        self._weights = np.array(plant.problem.period_weights or 1.0)
        self._late_price = cooling.late_price
        self._late = np.flatnonzero(plant.must_be_on_time & (cooling.late_price > 0))
        self._late_step = self._clash_step = -1
        self._credit = plant.only_components
        self._clash_scale = 1.0 if plant.problem.timed else 0.0
        self._crews = _CrewPrices(plant, state) if plant.problem.resources else None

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
        if self._clash_scale and (step := int(_STEPS * min(share / _CLASHES_UNTIL, 1))) > self._clash_step:
            self._clash_step = step
            self._price_credit(_between(*_CLASH_SCALES, share / _CLASHES_UNTIL))
            changed = True
        if changed:
            loader.call("recost", self._state)
        return bool(self._crews and self._crews.adjust(share / _CLASHES_UNTIL)) or changed

    def _enforce_stock_limits(self) -> None:
        """The LP cannot take away the overstock that min lots force."""
        state, self._overstock = self._state, False
        excess = np.maximum(state.store["stored"] - state.store["room"], 0).sum()
        state.search["cost"] += 99 * state.search["storage_price"] * excess
        state.search["storage_price"] *= 100
        state.products["excess_price"] *= 100

    def _price_credit(self, scale: float) -> None:
        state, factor, self._clash_scale = self._state, scale / self._clash_scale, scale
        levels = slice(np.count_nonzero(~state.profiles["adds_up"]), None)
        _set_prices(state, levels, factor * state.profiles["price"][levels])
        state.stock["backlog_price"][self._credit] *= factor

    def _price_lateness(self, progress: float) -> None:
        late = self._late
        quantity, allowed = self._scales.quantity[late], progress < 1
        price = self._late_price * _LATE_RISE**progress * self._scales.cost
        self._state.stock["backlog_price"][late] = allowed * price * self._weights / quantity[:, None]
        self._state.stock["owed_limit"][late, :-1] = allowed * _MOST_OWED * quantity[:, None]
        if not allowed:
            self._late = late[:0]


class _CrewPrices:
    """What a crew's time is worth differs a thousandfold between plants, so its price follows its overload."""

    def __init__(self, plant: Plant, state: State) -> None:
        self._state, self._crews = state, slice(len(plant.problem.resources))
        crews, problem = state.profiles[self._crews], plant.problem
        self._usual, self._time = crews["price"].copy(), crews["limit"] * state.tick_weights.sum()
        # Where changeovers have to be given up, one is worth about its lot being late for half the horizon.
        lot = float(np.median(plant.lateness_price * plant.scales.quantity)) * (problem.columns[-1] + 1) / 2
        ratio = lot / (plant.line_time_price * plant.changeover_time or lot or 1.0)
        scarce = max(ratio, _CREW_SCALES[1]) * self._usual
        busy = state.ticks["level"][self._crews] @ state.tick_weights > _BUSY * self._time
        self._first_overload = np.where(busy, _FIRST_OVERLOAD_IF_BUSY, _FIRST_OVERLOAD)
        self._most, self._final, self._progress = _MOST_CREW_RISE * scarce, False, 0.0
        _set_prices(state, self._crews, np.where(busy, scarce, 0.0))

    def adjust(self, progress: float) -> bool:
        """True if a price has changed."""
        state, crews = self._state, self._crews
        if self._final:
            return False
        prices, self._final = state.profiles["price"][crews], progress >= 1
        over = excess(state.profiles[crews], state.ticks[crews], state.tick_weights)
        allowed = self._first_overload * (_LAST_OVERLOAD / self._first_overload) ** min(progress, 1) * self._time
        haste, self._progress = min(max(_CREW_STEPS * (progress - self._progress), 1), _MOST_AT_ONCE), progress
        step = np.where(over > allowed, _CREW_STEP, 1 / _CREW_STEP) ** haste
        least = _between(*_CREW_SCALES, int(_STEPS * progress) / _STEPS) * self._usual
        wanted = np.clip(prices * step, least, self._most)
        if self._final:
            # In haste, there is no time to put back the runs that a steep rise drives out.
            wanted = np.where(wanted > least, _LAST_CREW_RISE ** (1 / haste) * wanted, wanted)
        if np.array_equal(wanted, prices):
            return False
        _set_prices(state, crews, wanted)
        return True


def _set_prices(state: State, profiles: slice, prices: Floats) -> None:
    own = state.profiles[profiles]
    more = excess(own, state.ticks[profiles], state.tick_weights) @ (prices - own["price"])
    state.search["cost"] += more
    state.search["clash_cost"] += more
    own["price"] = prices


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** min(progress, 1))
