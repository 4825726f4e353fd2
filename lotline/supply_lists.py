"""What to order and by when, and what will expire unused, in the words of the screen and the paper."""

from lotline import formats
from solver import Evaluation, Problem
from solver.problem import Expiring
from solver.reporting.figures import Purchase, purchases

TODAY, TOO_LATE = "Today,", "Too late:"


def orders_ahead(problem: Problem) -> bool:
    """Whether buying takes more than a price: a lead time, or lots."""
    return any(product.lead_time or product.bought_in_lots for product in problem.products)


def to_order(evaluation: Evaluation) -> list[Purchase]:
    """What must be ordered first comes first."""
    return sorted(purchases(evaluation), key=lambda purchase: purchase.days_left or 0)


def order_day(purchase: Purchase) -> str:
    if purchase.order_by is None:
        return ""
    day, left = formats.day(purchase.order_by), purchase.days_left or 0
    return day if left > 0 else f"{TOO_LATE if left else TODAY} {day}"


def buying_terms(problem: Problem, index: int) -> str:
    product = problem.products[index]
    terms = [f"lead time {lead_time(problem, index)}"] if product.lead_time else []
    terms += [f"at least {formats.quantity(product.min_purchase)}"] if product.min_purchase else []
    terms += [f"in multiples of {formats.quantity(product.purchase_multiple)}"] if product.purchase_multiple else []
    return ", ".join(terms).capitalize()


def lead_time(problem: Problem, product: int) -> str:
    return formats.count(problem.products[product].lead_time, "day")


def expiring_lots(problem: Problem) -> list[Expiring]:
    """The first to expire comes first, and of those the largest."""
    lots = (lot._replace(quantity=round(lot.quantity, 0 if problem.whole_units else 2)) for lot in problem.expiring)
    return sorted((lot for lot in lots if lot.quantity), key=lambda lot: (lot.expires, -lot.quantity))


def expiry(problem: Problem, lot: Expiring) -> str:
    over = problem.period_dates is not None and lot.expires.date() < problem.period_dates[0].date()
    return f"{'Expired' if over else 'Expires'} {formats.day(lot.expires)}"
