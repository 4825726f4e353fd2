"""A short, ranked list of what a plan's owner should look at first."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from lotline import formats
from lotline.orders.slips import lateness
from lotline.orders.words import due_title, order_name, state
from lotline.supply_lists import expiring_lots, expiry, lead_time, orders_ahead, to_order
from lotline.wording import during
from solver import Evaluation
from solver.breach import with_tolerance
from solver.problem import Expiring
from solver.reporting.figures import Purchase, late_units
from solver.reporting.orders import order_status
from solver.sales.expected import DAYS, Expected
from solver.tolerances import UNSEEN

Kind = Literal["overload", "order", "purchase", "empty shelf", "risk", "expiring", "shelf life"]
_MOST_OF_A_KIND = 5
_NEAR_SHELF_LIFE = 0.9
"""The share of the shelf-life limit from which stock counts as near it."""
_LEAST_CHANCE = 0.1
_REST = {
    "overload": "See Broken rules",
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


def concerns(evaluation: Evaluation, expected: Expected | None = None) -> list[Concern]:
    """What cannot be run, what cannot wait a day, what a customer will notice, and what may spoil; the worst first."""
    found = []
    for kind in (_overloads, _purchases, _orders, _shelves, partial(_risks, expected), _expiring, _ageing):
        total, worst = kind(evaluation)
        shown = list(islice(worst, _MOST_OF_A_KIND))
        found += shown
        if total > len(shown):
            found.append(
                Concern(shown[0].kind, f"… and {formats.quantity(total - len(shown))} more", _REST[shown[0].kind])
            )
    return found


Ranked = tuple[int, Iterator[Concern]]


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


def _purchases(evaluation: Evaluation) -> Ranked:
    problem = evaluation.problem
    urgent = [each for each in to_order(evaluation) if each.urgent] if orders_ahead(problem) else []

    def concern(purchase: Purchase) -> Concern:
        period, product = purchase.period, purchase.product
        name, amount = problem.products[product].name, formats.units(problem, product, purchase.quantity)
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
        title = f"{formats.unit_amount(problem, lot.quantity)} of {problem.products[lot.product].name} will go unused"
        detail = " · ".join(filter(None, (expiry(problem, lot), lot.lot and f"lot {lot.lot}")))
        return Concern("expiring", title, detail, 0, lot.product)

    return len(lots), map(concern, sorted(lots, key=lambda lot: -lot.quantity))


def _orders(evaluation: Evaluation) -> Ranked:
    """By days late times priority; orders that are never ready come first, and size breaks ties."""
    problem = evaluation.problem
    if not problem.orders:
        return 0, iter(())
    status = order_status(evaluation)
    days = lateness(status)
    late = np.flatnonzero(days > 0).tolist()
    orders, priority = problem.orders, problem.priority.tolist()
    late.sort(key=lambda at: (-days[at] * priority[orders[at].product], -orders[at].quantity))

    def concern(index: int) -> Concern:
        order = orders[index]
        facts = (problem.products[order.product].name, order.customer, f"due {due_title(order.due)}")
        title = f"{order_name(problem, order)} is {state(status, index)}"
        return Concern("order", title, " · ".join(filter(None, facts)), order.period, order.product, order=index)

    return len(late), map(concern, late)


def _shelves(evaluation: Evaluation) -> Ranked:
    """By what is lost, then by what is late, each weighted by priority."""
    problem, late = evaluation.problem, late_units(evaluation)
    unmet = late + evaluation.short
    products = np.flatnonzero(unmet.sum(axis=1) >= _noticeable(evaluation)).tolist()
    short, owed = (problem.priority * units.sum(axis=1) for units in (evaluation.short, late))
    products.sort(key=lambda product: (-short[product], -owed[product]))

    def concern(product: int) -> Concern:
        period = int(np.argmax(unmet[product] > UNSEEN))
        amounts = {"short": evaluation.short[product].sum(), "late": late[product].sum()}
        parts = formats.unit_amounts(problem, amounts, UNSEEN)
        detail = f"{', '.join(parts)}, first {during(problem, period)}"
        return Concern("empty shelf", f"{problem.products[product].name} runs out", detail, period, product)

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
        return Concern("risk", f"{problem.products[product].name} may run out", detail, 0, product)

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
            title = f"{problem.products[index].name} is {where} its shelf life"
            held, sold = (formats.unit_amount(problem, units[period]) for units in (stock, limit))
            detail = f"{held} in stock {during(problem, period)}; {sold} sell in time"
            found.append((-shares[period], -stock[period], index, Concern("shelf life", title, detail, period, index)))
    return len(found), (entry[-1] for entry in sorted(found))
