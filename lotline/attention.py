"""A short, ranked list of what a plan's owner should look at first."""

from collections.abc import Iterator
from functools import partial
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
from solver.problem import Expiring, Ints, Order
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
    found, shared = [], _shared_causes(evaluation)
    told, orders = {at for _, own, _ in shared for at in own}, {at for *_, own in shared for at in own}
    kinds = (partial(_causes, shared), _purchases, partial(_orders, orders), partial(_shelves, told))
    for kind in (_overloads, *kinds, partial(_risks, expected), _expiring, _ageing):
        total, worst = kind(evaluation)
        shown = list(islice(worst, _MOST_OF_A_KIND))
        found += shown
        if total > len(shown):
            found.append(
                Concern(shown[0].kind, f"… and {formats.quantity(total - len(shown))} more", _REST[shown[0].kind])
            )
    return found


Ranked = tuple[int, Iterator[Concern]]
Shared = tuple[Concern, list[int], list[int]]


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


def _shared_causes(evaluation: Evaluation) -> list[Shared]:
    """One entry for each cause behind several late orders or products that run out, with those products and orders."""
    problem, found = evaluation.problem, []
    if not (products := _running_out(evaluation)):
        return []
    first, late = _first_unmet(evaluation), _late_orders(evaluation)
    unmet = evaluation.backlog + evaluation.short > UNSEEN

    def in_first_spell(order: Order) -> bool:
        """Once a product has caught up, a later order may be late for another reason."""
        period = -1 if order.period is None else order.period
        return period >= first[order.product] and bool(unmet[order.product, first[order.product] : period + 1].all())

    for cause, own in by_cause(evaluation, {product: int(first[product]) for product in products}).items():
        orders = [at for at in late if (order := problem.orders[at]).product in own and in_first_spell(order)]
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
        found.append((concern._replace(members=tuple(members)), own, orders))
    return sorted(found, key=lambda each: -len(each[1]))


def _causes(shared: list[Shared], evaluation: Evaluation) -> Ranked:
    return len(shared), (concern for concern, *_ in shared)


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


def _orders(told: set[int], evaluation: Evaluation) -> Ranked:
    problem, orders = evaluation.problem, evaluation.problem.orders
    late = [order for order in _late_orders(evaluation) if order not in told]

    def concern(index: int) -> Concern:
        order = orders[index]
        facts = (f"Due {due_title(order.due)}", formats.product(problem, order.product), order.customer)
        title = f"{order_name(problem, order)} is {state(order_status(evaluation), index)}"
        return Concern("order", title, " · ".join(filter(None, facts)), order.period, order.product, order=index)

    return len(late), map(concern, late)


def _running_out(evaluation: Evaluation) -> list[int]:
    """By what is lost, then by what is late, each weighted by priority."""
    problem, late = evaluation.problem, late_units(evaluation)
    unmet = late + evaluation.short
    products = np.flatnonzero(unmet.sum(axis=1) >= _noticeable(evaluation)).tolist()
    short, owed = (problem.priority * units.sum(axis=1) for units in (evaluation.short, late))
    return sorted(products, key=lambda product: (-short[product], -owed[product]))


def _first_unmet(evaluation: Evaluation) -> Ints:
    return np.asarray(np.argmax(late_units(evaluation) + evaluation.short > UNSEEN, axis=1))


def _shelves(told: set[int], evaluation: Evaluation) -> Ranked:
    problem, late, first = evaluation.problem, late_units(evaluation), _first_unmet(evaluation)
    products = [product for product in _running_out(evaluation) if product not in told]

    def concern(product: int) -> Concern:
        period = int(first[product])
        amounts = {"short": evaluation.short[product].sum(), "late": late[product].sum()}
        parts = formats.unit_amounts(problem, amounts, UNSEEN)
        detail = f"{', '.join(parts)}, first {during(problem, period)}"
        return Concern("empty shelf", f"{formats.product(problem, product)} runs out", detail, period, product)

    return len(products), map(concern, products)


def _risks(expected: Expected | None, evaluation: Evaluation) -> Ranked:
    """By the units that are expected to miss their day, weighted by priority."""
    if expected is None:
        return 0, iter(())
    problem = evaluation.problem
    likely = np.flatnonzero((expected.chance >= _LEAST_CHANCE) & (expected.missed >= 0.5)).tolist()
    # One that the plan itself lets run out in those days is listed for that.
    unmet = (late_units(evaluation) + evaluation.short)[:, problem.day_edges[1:] <= DAYS].sum(axis=1)
    likely = [product for product in likely if unmet[product] < _noticeable(evaluation)]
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
