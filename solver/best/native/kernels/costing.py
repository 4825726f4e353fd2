"""What a settled move changes in cost. Only the changed products are re-costed, over the changed periods."""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.lookups import edge
from solver.best.native.kernels.memory import copy_record
from solver.best.native.kernels.profiles import add_supply, close_profiles, note_pauses, profile_change
from solver.best.native.kernels.steady import short_rows
from solver.best.native.kernels.timing import forget_machines
from solver.best.native.records import JOURNAL, NONE, PRODUCTS, Record, State


@kernel
def cost_change(state: State, most: float) -> float:
    """A change that is sure to be above `most` may be given as infinite."""
    search, change = state.search[0], 0.0
    if search.holds_tools:
        note_pauses(state)
    for position in range(search.journal_length):
        old, new = state.journal[position], state.segments[state.touched[JOURNAL, position]]
        change += (new.cost if new.alive else 0.0) - (old.cost if old.alive else 0.0)
        if search.near_periods and new.product != NONE:
            change += search.changeover_price * (_is_unpromised(state, new) - _is_unpromised(state, old))
        if search.short_row_price:
            change += search.short_row_price * (short_rows(state, new) - short_rows(state, old))
        if new.product == NONE or (
            old.alive and new.alive and old.quantity == new.quantity and _makes_the_same(old, new)
        ):
            continue
        if old.alive:
            _book(state, old, -1.0)
        if new.alive:
            _book(state, new, 1.0)
    for position in range(search.touched_products):
        change += restock(state, state.touched[PRODUCTS, position], False)
    change += storage_change(state, False)
    if len(state.profiles):
        change += profile_change(state) if change - search.clash_cost <= most else np.inf
    return change


@inlined
def _is_unpromised(state: State, segment: Record) -> int:
    near = segment.alive and segment.opens_run and segment.making_period < state.search[0].near_periods
    return int(near and state.promised_source[segment.rate, segment.making_period] != segment.source)


@inlined
def _makes_the_same(old: Record, new: Record) -> bool:
    one_period = old.making_period == old.last_period == new.making_period == new.last_period
    return bool(one_period or (old.end == new.end and old.rate == new.rate and old.lead == new.lead))


@kernel
def _book(state: State, segment: Record, sign: float) -> None:
    product, machine = state.products[segment.product], state.machines[segment.machine]
    _touch(state, segment.product, segment)
    for part in range(product.first_part, product.end_part):
        _touch(state, state.parts[part].component, segment)
    left, time, pace = segment.quantity, segment.start + segment.setup - segment.lead, state.rates[segment.rate].pace
    for period in range(segment.making_period, segment.last_period + 1):
        made = left if period == segment.last_period else (edge(state, machine, period + 1) - time) / pace
        made = min(made, left)
        state.stock[segment.product, period].change += sign * made
        for part in range(product.first_part, product.end_part):
            state.stock[state.parts[part].component, period].use_change += sign * made * state.parts[part].quantity
        left, time = left - made, edge(state, machine, period + 1)


@inlined
def _touch(state: State, index: int, segment: Record) -> None:
    product, search = state.products[index], state.search[0]
    if product.last_changed == NONE:
        state.touched[PRODUCTS, search.touched_products] = index
        search.touched_products += 1
        product.first_changed = segment.making_period
    product.first_changed = min(product.first_changed, segment.making_period)
    product.last_changed = max(product.last_changed, segment.last_period)


@kernel
def _count_rows(state: State, sign: int) -> bool:
    """Applies the move to the lots per period, or takes it back; tells whether a period then has too many."""
    length, too_many = state.search[0].journal_length, False
    for position in range(length):
        _add_rows(state, state.journal[position], -sign)
    for position in range(length):
        too_many |= _add_rows(state, state.segments[state.touched[JOURNAL, position]], sign)
    return too_many


@inlined
def _add_rows(state: State, segment: Record, sign: int) -> bool:
    machine, too_many = state.machines[segment.machine], False
    if segment.alive and segment.product != NONE and machine.counts_rows:
        for period in range(segment.first_period + segment.shares_row, segment.last_period + 1):
            state.line_periods[machine.line, period].rows += sign
            too_many |= state.line_periods[machine.line, period].rows > machine.max_lots
    return too_many


@kernel
def restock(state: State, index: int, keep: bool) -> float:
    """The change in the product's stock costs. Stock above a limit is priced, for the LP to remove later."""
    product, change = state.products[index], 0.0
    near_periods, more_use = state.search[0].near_periods, 0.0
    first, stored = product.first_changed, state.search[0].storage_price > 0
    level = state.stock[index, first - 1].level if first else product.opening
    filled = state.stock[index, first - 1].filled if first else 0.0
    has_profile, more_owed, booked = product.profile != NONE and not keep, 0.0, 0.0
    for period in range(first, state.stock.shape[1]):
        cell = state.stock[index, period]
        level += cell.made + cell.change - cell.demand - cell.use_change
        cost = 0.0
        if level > product.slack:
            cost = level * cell.holding_price + max(level - cell.limit, 0.0) * product.excess_price
        elif level < -product.slack:
            missing = max(-level - cell.owed_limit, 0.0)
            level, filled = level + missing, filled + missing
            cost = missing * cell.fill_price - level * cell.backlog_price
        cost += max(cell.target - max(level, 0.0), 0.0) * cell.safety_price
        if period < near_periods:
            cost += product.change_price * abs(cell.made + cell.change - cell.promised)
        change += cost - cell.cost
        if stored:
            state.store[period].change += max(level, 0.0) - max(cell.level, 0.0)
        settled = period >= product.last_changed and abs(level - cell.level) <= 1e-3 * product.slack
        if has_profile:
            # What is bought is there to be used, and so is what demand is still waiting for.
            more = filled - cell.filled + more_owed
            if more != booked:
                add_supply(state, product.profile, period, more - booked)
            booked, settled = more, settled and not more_owed
            more_owed = max(-level, 0.0) - max(-cell.level, 0.0) if product.sold else 0.0
        if keep:
            more_use += cell.use_change
            cell.demand, cell.use_change = cell.demand + cell.use_change, 0.0
            cell.demand_so_far += more_use
            settled = settled and filled == cell.filled and abs(more_use) <= 1e-3 * product.slack
            cell.made, cell.change, cell.level, cell.cost, cell.filled = (
                cell.made + cell.change,
                0.0,
                level,
                cost,
                filled,
            )
        if settled:
            break
    return change


@kernel
def storage_change(state: State, keep: bool) -> float:
    price, change = state.search[0].storage_price, 0.0
    for period in range(len(state.store) if price > 0 else 0):
        store = state.store[period]
        change += max(store.stored + store.change - store.room, 0.0) - max(store.stored - store.room, 0.0)
        if keep:
            store.stored += store.change
        store.change = 0.0
    return float(price * change)


@kernel
def keep_move(state: State) -> bool:
    """False, with nothing kept, if a period would have too many lots."""
    search = state.search[0]
    if _count_rows(state, 1):
        _count_rows(state, -1)
        return False
    for position in range(search.touched_products):
        restock(state, state.touched[PRODUCTS, position], True)
        state.products[state.touched[PRODUCTS, position]].last_changed = NONE
    storage_change(state, True)
    close_profiles(state, True)
    for position in range(search.journal_length):
        index = state.touched[JOURNAL, position]
        segment = state.segments[index]
        segment.saved = False
        if segment.alive and segment.product != NONE:
            state.line_periods[state.machines[segment.machine].line, segment.last_period].nearby = index
    _close(state)
    return True


@kernel
def undo_move(state: State) -> None:
    search = state.search[0]
    for position in range(search.touched_products):
        index = state.touched[PRODUCTS, position]
        product = state.products[index]
        for period in range(product.first_changed, product.last_changed + 1):
            state.stock[index, period].change = state.stock[index, period].use_change = 0.0
        product.last_changed = NONE
    close_profiles(state, False)
    for position in range(search.journal_length):
        copy_record(state.segments[state.touched[JOURNAL, position]], state.journal[position])
    for position in range(search.slide_count):
        slide = state.slides[position]
        state.segments[slide.segment].start, state.segments[slide.segment].end = slide.start, slide.end
    _close(state)


@inlined
def _close(state: State) -> None:
    search = state.search[0]
    for position in range(search.journal_length):
        owner = state.segments[state.touched[JOURNAL, position]].product
        if owner != NONE:
            product = state.products[owner]
            while product.used and not state.segments[product.first_segment + product.used - 1].alive:
                product.used -= 1
    forget_machines(state)
    search.journal_length = search.slide_count = search.touched_products = 0
