"""What a new order list has changed. Orders are matched by number and product."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable
from typing import Literal, NamedTuple

from io_excel.saved.work import Scenario
from lotline import formats
from lotline.orders.slips import lateness
from lotline.orders.words import due_title, state
from solver import Problem
from solver.problem import Order, PeriodLabel
from solver.reporting.orders import order_status

Kind = Literal["newly late", "new", "changed", "gone"]
_KINDS: tuple[Kind, ...] = ("newly late", "new", "changed", "gone")


class OrderChange(NamedTuple):
    kind: Kind
    number: str
    customer: str
    product: str
    quantity: float
    due: PeriodLabel
    detail: str
    order: int | None
    """Its position in the new list."""


def order_changes(before: Scenario, after: Scenario) -> list[OrderChange]:
    """An order that has changed and is late for it comes twice. A new order says itself how it stands."""
    old, new = before.book.problem, after.book.problem
    pairs, changes = _pairs(old, new), []
    status = order_status(after.evaluation) if after.evaluation else None
    late = lateness(status) > 0 if status else None
    was_late = lateness(order_status(before.evaluation)) > 0 if before.evaluation else None
    for index, order in enumerate(new.orders):
        if index not in pairs:
            changes.append(_change("new", new, order, state(status, index).capitalize() if status else "", index))
            continue
        if differences := _differences(old.orders[pairs[index]], order):
            changes.append(_change("changed", new, order, differences, index))
        if status and late is not None and was_late is not None and late[index] and not was_late[pairs[index]]:
            changes.append(_change("newly late", new, order, state(status, index).capitalize(), index))
    matched = set(pairs.values())
    changes += [_change("gone", old, order, "", None) for at, order in enumerate(old.orders) if at not in matched]
    return sorted(changes, key=lambda change: _KINDS.index(change.kind))


def summary(changes: list[OrderChange]) -> str:
    counts = Counter(change.kind for change in changes)
    return ", ".join(f"{formats.quantity(counts[kind])} {kind}" for kind in (*_KINDS[1:], _KINDS[0]) if counts[kind])


def _pairs(old: Problem, new: Problem) -> dict[int, int]:
    """New position to old. Of an order's several rows for one product, the most alike are paired first."""
    pairs: dict[int, int] = {}
    likenesses: tuple[Callable[[Order], Hashable], ...] = (
        lambda order: (order.due, order.quantity, order.customer),
        lambda order: (order.due, order.customer),
        # With no number, nothing says that it is the same order.
        lambda order: order.number or object(),
    )
    for likeness in likenesses:
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        taken = set(pairs.values())
        for index, order in enumerate(old.orders):
            if index not in taken:
                waiting[order.number, old.products[order.product].name, likeness(order)].append(index)
        for index, order in enumerate(new.orders):
            if index not in pairs and (
                alike := waiting.get((order.number, new.products[order.product].name, likeness(order)))
            ):
                pairs[index] = alike.popleft()
    return pairs


def _differences(old: Order, new: Order) -> str:
    parts = [f"quantity was {formats.quantity(old.quantity)}"] if old.quantity != new.quantity else []
    parts += [f"was due {due_title(old.due)}"] if old.due != new.due else []
    parts += [f"customer was {old.customer or 'blank'}"] if old.customer != new.customer else []
    text = "; ".join(parts)
    return text[:1].upper() + text[1:]


def _change(kind: Kind, problem: Problem, order: Order, detail: str, index: int | None) -> OrderChange:
    product = formats.product(problem, order.product)
    return OrderChange(kind, order.number, order.customer, product, order.quantity, order.due, detail, index)
