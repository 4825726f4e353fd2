"""An order that is not taken yet: the data with it, and how much of it the plan covers as it stands."""

import math
from bisect import bisect_right
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from io_excel.book import Book, Table, Tables
from io_excel.building import stated_products
from io_excel.columns.fields import ON_TOP
from lotline import formats
from lotline.editing.cells import shown_table, stated_settings, with_cells
from lotline.orders.slips import slipping
from lotline.orders.words import due_title
from solver import CannotSolveError, Evaluation, Problem, evaluate
from solver.problem import Order, PeriodLabel
from solver.reporting.orders import ON_TIME, order_status

_LISTS = ("Orders", "Receipts", "Stock lots")


class Enquiry(NamedTuple):
    product: int
    quantity: float
    wished: PeriodLabel
    consumes_forecast: bool = True
    tables: Tables | None = None
    """Where Hold days or Stock lots hide what an order would change: the data, with only this product's lists."""


class Covered(NamedTuple):
    """By the wished date, with no change to the plan and no other order later."""

    from_stock: float = 0.0
    """Opening stock, receipts and planned purchases."""
    from_runs: float = 0.0

    @property
    def total(self) -> float:
        return self.from_stock + self.from_runs


def new_enquiry(book: Book, product: int, quantity: float, wished: PeriodLabel) -> Enquiry:
    """Raises `CannotSolveError` for one that no plan could answer."""
    problem, dues = book.problem, possible_dues(book.problem)
    if not 0 < quantity <= 1e12:
        raise CannotSolveError("Give a quantity above 0.")
    if problem.whole_units and quantity % 1:
        raise CannotSolveError("This plant makes whole units. Give a whole number.")
    if wished not in dues:
        raise CannotSolveError(
            f"The plan runs from {formats.exact(dues[0])} to {formats.exact(dues[-1])}. Wish for one of those."
        )
    forecast = stated_settings(book.tables).get("Forecast")
    name, lots = problem.products[product].name, book.tables.get("Stock lots")
    blurred = problem.products[product].hold_days or (lots and _rows_of(lots, name).rows)
    lists = {sheet: _rows_of(book.tables[sheet], name) for sheet in _LISTS if blurred and sheet in book.tables}
    consumes = " ".join(str(forecast).lower().split()) != ON_TOP
    return Enquiry(product, quantity, wished, consumes, {**book.tables, **lists} if blurred else None)


def _rows_of(table: Table, product: str) -> Table:
    at = table.headers.index("Product")
    return Table(table.name, table.headers, tuple(row for row in table.rows if row[at : at + 1] == (product,)))


def possible_dues(problem: Problem) -> list[PeriodLabel]:
    """The horizon's days, or its periods where those are not dates."""
    if not (dates := problem.period_dates):
        return list(problem.periods)
    first = datetime.combine(dates[0], time())
    return [first + timedelta(days=day) for day in range(math.ceil((dates[-1] - first) / timedelta(days=1)))]


def period_of(problem: Problem, product: int, due: PeriodLabel) -> int:
    """The one in which it must be made, given its Hold days."""
    if problem.period_dates and isinstance(due, datetime):
        return max(bisect_right(problem.period_dates, due - timedelta(days=problem.products[product].hold_days)) - 1, 0)
    return problem.periods.index(due)


def problem_with(problem: Problem, enquiry: Enquiry, due: PeriodLabel) -> Problem:
    """What building `tables_with` gives, but quick enough to try many dates. The new order is the last."""
    product, products = enquiry.product, list(problem.products)
    order = Order("", product, due, period_of(problem, product, due), enquiry.quantity)
    if enquiry.tables:
        read = stated_products(_with_order(enquiry.tables, products[product].name, enquiry, due))[product]
        products[product] = replace(products[product], demand=read.demand, opening_stock=read.opening_stock)
    else:
        products[product] = replace(products[product], demand=_demand_with(problem, enquiry, order.period or 0))
    return replace(problem, products=tuple(products), orders=(*problem.orders, order))


def _demand_with(problem: Problem, enquiry: Enquiry, period: int) -> tuple[float, ...]:
    product = enquiry.product
    ordered = np.zeros(len(problem.periods))
    for order in problem.orders:
        if order.product == product and order.period is not None:
            ordered[order.period] += order.quantity
    forecast = np.maximum(problem.demand[product] - ordered, 0)
    column = np.array(problem.columns) == problem.columns[period]
    if enquiry.consumes_forecast and (left := forecast[column].sum()) > 0:
        forecast[column] *= max(1 - enquiry.quantity / left, 0)
    ordered[period] += enquiry.quantity
    return tuple((ordered + forecast).tolist())


def tables_with(book: Book, enquiry: Enquiry, due: PeriodLabel, number: str, customer: str) -> Tables:
    return _with_order(book.tables, book.problem.products[enquiry.product].name, enquiry, due, number, customer)


def _with_order(
    tables: Tables, name: str, enquiry: Enquiry, due: PeriodLabel, number: str = "", customer: str = ""
) -> Tables:
    table = shown_table(tables, "Orders")
    values = {"Order": number, "Product": name, "Due": due, "Quantity": enquiry.quantity, "Customer": customer}
    cells = {(len(table.rows), table.headers.index(header)): value for header, value in values.items() if value != ""}
    return with_cells(tables, "Orders", cells)


def free_number(problem: Problem) -> str:
    taken = {order.number for order in problem.orders}
    return next(name for count in range(1, len(taken) + 2) if (name := f"Promise {count}") not in taken)


def covered(evaluation: Evaluation, enquiry: Enquiry) -> Covered:
    """The largest order that would be on time, to a whole unit. Forecast is no claim on later supply."""
    own = tuple(order for order in evaluation.problem.orders if order.product == enquiry.product)
    before = replace(evaluation, problem=replace(evaluation.problem, orders=own))

    def met(quantity: float) -> Evaluation | None:
        problem = problem_with(before.problem, enquiry._replace(quantity=quantity), enquiry.wished)
        after = evaluate(problem, evaluation.plan)
        return after if order_status(after).status[-1] == ON_TIME and not slipping(before, after) else None

    best = met(enquiry.quantity)
    supply = evaluation.made + evaluation.plan.external + before.problem.receipts
    most = supply[enquiry.product].sum() + max(before.problem.opening_stock[enquiry.product], 0)
    most += sum(lot.quantity for lot in before.problem.expiring if lot.product == enquiry.product)
    low, high = 0, 0 if best else min(math.ceil(enquiry.quantity), math.floor(most) + 2)
    while high - low > 1:
        middle = (low + high) // 2
        if found := met(middle):
            low, best = middle, found
        else:
            high = middle
    covers = order_status(best).covers(len(own)) if best else []
    from_runs = sum(quantity for source, quantity in covers if source.kind == "run")
    return Covered(sum(quantity for source, quantity in covers if source.kind != "run"), from_runs)


def cover_text(problem: Problem, enquiry: Enquiry, cover: Covered) -> str:
    whole, when = formats.units(problem, enquiry.product, enquiry.quantity), due_title(enquiry.wished)
    if not cover.total:
        return f"Stock and planned output cover none of it by {when}."
    part = "all" if math.isclose(cover.total, enquiry.quantity, rel_tol=1e-6) else f"{formats.quantity(cover.total)} of"
    sources = f"{formats.quantity(cover.from_stock)} from stock that no order takes, "
    sources += f"{formats.quantity(cover.from_runs)} from planned output"
    return f"The plan covers {part} {whole} by {when}: {sources}."
