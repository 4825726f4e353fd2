"""What a move does to crews and components, tick by tick."""

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import edit
from solver.best.native.records import JOURNAL, NONE, PROFILES, Record, State
from solver.tolerances import ROUNDING


@kernel
def note_pauses(state: State) -> None:
    """A run holds its tools while it idles, and one that is under way from the horizon's start."""
    for position in range(state.search[0].journal_length):
        index = state.touched[JOURNAL, position]
        for _ in range(2 * state.segments[index].alive):
            segment = state.segments[index]
            if segment.product != NONE:
                paused = 0.0 if segment.opens_run else segment.start - state.segments[segment.previous].end
                if paused != segment.paused:
                    edit(state, index).paused = paused
            index = segment.next


@kernel
def profile_change(state: State) -> float:
    search, change = state.search[0], 0.0
    for position in range(search.journal_length):
        old, new = state.journal[position], state.segments[state.touched[JOURNAL, position]]
        same = old.start == new.start and old.end == new.end and old.setup == new.setup and old.rate == new.rate
        if new.product != NONE and not (same and old.alive == new.alive and old.paused == new.paused):
            if old.alive:
                _book(state, old, -1.0)
            if new.alive:
                _book(state, new, 1.0)
    for position in range(search.touched_profiles):
        change += _relevel(state, state.touched[PROFILES, position], False)
    return change


@kernel
def _book(state: State, segment: Record, sign: float) -> None:
    rate, ready = state.rates[segment.rate], segment.start + segment.setup
    for index in range(rate.first_booking, rate.end_booking):
        booking = state.bookings[index]
        if booking.changing and ready > segment.start:
            _spread(state, booking, segment.start, ready, sign * booking.changing)
        if booking.pausing and segment.paused > 0:
            _spread(state, booking, segment.start - segment.paused, segment.start, sign * booking.pausing)
        if booking.making and segment.end > ready:
            _spread(state, booking, ready, segment.end, sign * booking.making)


@inlined
def _spread(state: State, booking: Record, start: float, end: float, amount: float) -> None:
    edges, profile = state.tick_edges[booking.axis], state.profiles[booking.profile]
    tick, beyond = 0, len(edges) - 1
    while beyond - tick > 1:
        middle = (tick + beyond) >> 1
        tick, beyond = (middle, beyond) if edges[middle] <= start else (tick, middle)
    _touch(state, booking.profile, tick)
    while tick < len(edges) - 1 and edges[tick] < end:
        overlap = min(end, edges[tick + 1]) - max(start, edges[tick])
        if overlap > 0:
            share = overlap if profile.adds_up else overlap / (edges[tick + 1] - edges[tick])
            state.ticks[booking.profile, tick].change += amount * share
            profile.last_changed = max(profile.last_changed, tick)
        tick += 1


@inlined
def _touch(state: State, index: int, tick: int) -> None:
    profile, search = state.profiles[index], state.search[0]
    if profile.last_changed == NONE:
        state.touched[PROFILES, search.touched_profiles] = index
        search.touched_profiles += 1
        profile.first_changed = tick
    profile.first_changed, profile.last_changed = min(profile.first_changed, tick), max(profile.last_changed, tick)


@kernel
def add_supply(state: State, index: int, period: int, units: float) -> None:
    """So many more of a component are at hand from the period's start."""
    tick = state.store[period].first_tick
    _touch(state, index, tick)
    state.ticks[index, tick].change -= units


@kernel
def _relevel(state: State, index: int, keep: bool) -> float:
    profile, ticks = state.profiles[index], state.ticks[index]
    excess, change, largest = 0.0, 0.0, 0.0
    for position in range(profile.first_changed, len(ticks)):
        tick = ticks[position]
        change = tick.change + (change if profile.adds_up else 0.0)
        largest = max(largest, abs(tick.change))
        if position > profile.last_changed and abs(change) <= ROUNDING * largest:
            break
        over = max(tick.level + change, profile.limit) - max(tick.level, profile.limit)
        excess += over * state.tick_weights[position]
        if keep:
            tick.level += change
    return float(excess * profile.price)


@kernel
def close_profiles(state: State, keep: bool) -> None:
    search = state.search[0]
    for position in range(search.touched_profiles):
        index = state.touched[PROFILES, position]
        profile = state.profiles[index]
        if keep:
            search.clash_cost += _relevel(state, index, True)
        for tick in range(profile.first_changed, profile.last_changed + 1):
            state.ticks[index, tick].change = 0.0
        profile.last_changed = NONE
    search.touched_profiles = 0
