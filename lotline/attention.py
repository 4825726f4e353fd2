"""A short, ranked list of what a plan's owner should look at first."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from io_excel.findings import listed
from lotline import formats
from lotline.orders.slips import lateness
from lotline.orders.words import due_title, order_name, state
from lotline.supply_lists import expiring_lots, expiry, lead_time, orders_ahead, to_order
from lotline.why.shared_causes import by_cause
from lotline.wording import during
from solver import Evaluation
from solver.breach import with_tolerance
from solver.problem import Expiring, Floats, Ints, Order
from solver.reporting.figures import Purchase, late_units
from solver.reporting.orders import order_status
from solver.sales.expected import DAYS, Expected
from solver.tolerances import UNSEEN

Kind = Literal[
    "overload", "component", "full lines", "order", "purchase", "empty shelf", "risk", "expiring", "shelf life"
]
_MOST_OF_A_KIND, _FEWEST_GROUPED, _MOST_MEMBERS = 5, 3, 15
_NEAR_SHELF_LIFE = 0.9
"""The share of the shelf-life limit from which stock counts as near it."""
_LEAST_CHANCE = 0.1
_REST = {
    "overload": "See Broken rules",
    "component": "See Ask why",
    "full lines": "See Ask why",
    "order": "See Orders",
    "purchase": "See To buy",
    "empty shelf": "See Ask why",
    "risk": "See the stock chart",
    "expiring": "See Expiring",
    "shelf life": "See the master schedule",
}


class Concern(NamedTuple):
    """With no place at all, it stands for the rest of its kind."""

    kind: Kind
    title: str
    detail: str
    period: int | None = None
    product: int | None = None
    line: int | None = None
    order: int | None = None
    members: tuple[str, ...] = ()
    """What one cause stands for."""


def concerns(evaluation: Evaluation, expected: Expected | None = None) -> list[Concern]:
    """What cannot be run, what cannot wait a day, what a customer will notice, and what may spoil; the worst first."""
    found, unmet = [], _unmet(evaluation)
    shared = _shared_causes(evaluation, unmet)
    told_products = {product for cause in shared for product in cause.products}
    told_orders = {order for cause in shared for order in cause.orders}
    for total, worst in (
        _overloads(evaluation),
        (len(shared), (cause.concern for cause in shared)),
        _purchases(evaluation),
        _orders(evaluation, [order for order in unmet.orders if order not in told_orders]),
        _shelves(evaluation, unmet, [product for product in unmet.products if product not in told_products]),
        _risks(evaluation, unmet, expected),
        _expiring(evaluation),
        _ageing(evaluation),
    ):
        shown = list(islice(worst, _MOST_OF_A_KIND))
        found += shown
        if total > len(shown):
            found.append(
                Concern(shown[0].kind, f"… and {formats.quantity(total - len(shown))} more", _REST[shown[0].kind])
            )
    return found


Ranked = tuple[int, Iterator[Concern]]


class _Unmet(NamedTuple):
    late: Floats
    """Units, by product and period."""
    first: Ints
    """By product, the first period in which any is late or short."""
    products: list[int]
    """Those that run out, the worst first."""
    orders: list[int]
    """Those that are late, the worst first."""


class _Shared(NamedTuple):
    concern: Concern
    products: list[int]
    orders: list[int]


def _unmet(evaluation: Evaluation) -> _Unmet:
    late = late_units(evaluation)
    first = np.asarray(np.argmax(late + evaluation.short > UNSEEN, axis=1))
    return _Unmet(late, first, _running_out(evaluation, late), _late_orders(evaluation))


def _overloads(evaluation: Evaluation) -> Ranked:
    problem = evaluation.problem
    capacity = np.array([line.capacity for line in problem.lines])
    over = evaluation.used - capacity
    cells = sorted(np.argwhere(evaluation.used > with_tolerance(capacity)).tolist(), key=lambda at: -over[*at])
    return len(cells), (
        Concern(
            "overload",
            f"{problem.lines[line].name} is overloaded",
            f"By {formats.duration(problem, over[line, period])} {during(problem, period)}",
            period,
            line=line,
        )
        for line, period in cells
    )


def _shared_causes(evaluation: Evaluation, unmet: _Unmet) -> list[_Shared]:
    """One entry for each cause behind several late orders or products that run out, with those products and orders."""
    problem, found = evaluation.problem, []
    if not unmet.products:
        return []
    first, behind = unmet.first, evaluation.backlog + evaluation.short > UNSEEN

    def in_first_spell(order: Order) -> bool:
        """Once a product has caught up, a later order may be late for another reason."""
        period = -1 if order.period is None else order.period
        return period >= first[order.product] and bool(behind[order.product, first[order.product] : period + 1].all())

    for cause, own in by_cause(evaluation, {product: int(first[product]) for product in unmet.products}).items():
        orders = [at for at in unmet.orders if (order := problem.orders[at]).product in own and in_first_spell(order)]
        if len(own) + len(orders) < _FEWEST_GROUPED or len(own) < 2:
            continue
        period = int(first[own].min())
        effects = f"{len(own)} products run out"
        effects += f" and {formats.count(len(orders), 'order')} will be late" if orders else ""
        members = [formats.product(problem, product) for product in own]
        members[_MOST_MEMBERS:] = [f"… and {len(own) - _MOST_MEMBERS} more"] * (len(own) > _MOST_MEMBERS)
        if cause.component is None:
            lines = listed([problem.lines[line].name for line in cause.lines])
            title = f"{lines} {'are' if cause.lines[1:] else 'is'} full {during(problem, *range(period + 1))}"
            concern = Concern("full lines", title, effects, period)
        else:
            title = f"Not enough {formats.product(problem, cause.component)}"
            concern = Concern(
                "component", title, f"{effects}, first {during(problem, period)}", period, cause.component
            )
        found.append(_Shared(concern._replace(members=tuple(members)), own, orders))
    return sorted(found, key=lambda each: -len(each.products))


def _purchases(evaluation: Evaluation) -> Ranked:
    problem = evaluation.problem
    urgent = [each for each in to_order(evaluation) if each.urgent] if orders_ahead(problem) else []

    def concern(purchase: Purchase) -> Concern:
        period, product = purchase.period, purchase.product
        name, amount = formats.product(problem, product), formats.units(problem, product, purchase.quantity)
        title = f"Too late to order {name}" if purchase.days_left else f"Order {name} today"
        detail = f"{amount}, for {formats.period_title(problem, period)}"
        detail += f"; it takes {lead_time(problem, product)}" if problem.products[product].lead_time else ""
        return Concern("purchase", title, detail, period, product)

    return len(urgent), map(concern, urgent)


def _expiring(evaluation: Evaluation) -> Ranked:
    """The largest first."""
    problem = evaluation.problem
    lots = expiring_lots(problem)

    def concern(lot: Expiring) -> Concern:
        title = (
            f"{formats.unit_amount(problem, lot.quantity)} of {formats.product(problem, lot.product)} will go unused"
        )
        detail = " · ".join(filter(None, (expiry(problem, lot), lot.lot and f"lot {lot.lot}")))
        return Concern("expiring", title, detail, 0, lot.product)

    return len(lots), map(concern, sorted(lots, key=lambda lot: -lot.quantity))


def _late_orders(evaluation: Evaluation) -> list[int]:
    """By days late times priority; orders that are never ready come first, and size breaks ties."""
    problem = evaluation.problem
    if not problem.orders:
        return []
    days = lateness(order_status(evaluation))
    late = np.flatnonzero(days > 0).tolist()
    orders, priority = problem.orders, problem.priority.tolist()
    return sorted(late, key=lambda at: (-days[at] * priority[orders[at].product], -orders[at].quantity))


def _orders(evaluation: Evaluation, late: list[int]) -> Ranked:
    problem, orders = evaluation.problem, evaluation.problem.orders

    def concern(index: int) -> Concern:
        order = orders[index]
        facts = (f"Due {due_title(order.due)}", formats.product(problem, order.product), order.customer)
        title = f"{order_name(problem, order)} is {state(order_status(evaluation), index)}"
        return Concern("order", title, " · ".join(filter(None, facts)), order.period, order.product, order=index)

    return len(late), map(concern, late)


def _running_out(evaluation: Evaluation, late: Floats) -> list[int]:
    """By what is lost, then by what is late, each weighted by priority."""
    problem, unmet = evaluation.problem, late + evaluation.short
    products = np.flatnonzero(unmet.sum(axis=1) >= _noticeable(evaluation)).tolist()
    short, owed = (problem.priority * units.sum(axis=1) for units in (evaluation.short, late))
    return sorted(products, key=lambda product: (-short[product], -owed[product]))


def _shelves(evaluation: Evaluation, unmet: _Unmet, products: list[int]) -> Ranked:
    problem = evaluation.problem

    def concern(product: int) -> Concern:
        period = int(unmet.first[product])
        amounts = {"short": evaluation.short[product].sum(), "late": unmet.late[product].sum()}
        parts = formats.unit_amounts(problem, amounts, UNSEEN)
        detail = f"{', '.join(parts)}, first {during(problem, period)}"
        return Concern("empty shelf", f"{formats.product(problem, product)} runs out", detail, period, product)

    return len(products), map(concern, products)


def _risks(evaluation: Evaluation, unmet: _Unmet, expected: Expected | None) -> Ranked:
    """By the units that are expected to miss their day, weighted by priority."""
    if expected is None:
        return 0, iter(())
    problem = evaluation.problem
    likely = np.flatnonzero((expected.chance >= _LEAST_CHANCE) & (expected.missed >= 0.5)).tolist()
    # One that the plan itself lets run out in those days is listed for that.
    planned = (unmet.late + evaluation.short)[:, problem.day_edges[1:] <= DAYS].sum(axis=1)
    likely = [product for product in likely if planned[product] < _noticeable(evaluation)]
    likely.sort(key=lambda product: -expected.missed[product] * problem.priority[product])

    def concern(product: int) -> Concern:
        units = formats.units(problem, product, round(expected.missed[product]))
        detail = f"{units} at risk, {formats.line_use(expected.chance[product])} likely in 7 days"
        return Concern("risk", f"{formats.product(problem, product)} may run out", detail, 0, product)

    return len(likely), map(concern, likely)


def _noticeable(evaluation: Evaluation) -> float:
    """With whole units, a forecast is often missed by a fraction of one."""
    return 1.0 if evaluation.problem.whole_units else 5 * UNSEEN


def _ageing(evaluation: Evaluation) -> Ranked:
    """By the share of what the shelf life allows; opening stock may be above that."""
    problem, found = evaluation.problem, []
    for index in (index for index, product in enumerate(problem.products) if product.shelf_life is not None):
        limit, stock = problem.fresh_limit(index), evaluation.stock[index]
        shares = np.where(stock > _noticeable(evaluation), stock / np.maximum(limit, UNSEEN), 0.0)
        if shares[period := int(shares.argmax())] >= _NEAR_SHELF_LIFE:
            where = "past" if stock[period] > with_tolerance(limit + problem.unit_margin[index])[period] else "near"
            title = f"{formats.product(problem, index)} is {where} its shelf life"
            held, sold = (formats.unit_amount(problem, units[period]) for units in (stock, limit))
            detail = f"{held} in stock {during(problem, period)}; {sold} sell in time"
            found.append((-shares[period], -stock[period], index, Concern("shelf life", title, detail, period, index)))
    return len(found), (entry[-1] for entry in sorted(found))
