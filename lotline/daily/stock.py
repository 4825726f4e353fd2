"""Stock, orders and receipts as they stand now, after what has been made, received, used and shipped."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from io_excel.book import Book, Table, Tables, Value
from io_excel.building import build_book, stated_horizon
from io_excel.building.orders import by_period
from io_excel.building.spans import seconds_by_period
from io_excel.columns.fields import ON_TOP
from io_excel.findings import listed
from lotline import formats
from lotline.daily.moment import DAY, Cut
from lotline.daily.receipts import received_as_listed
from lotline.editing.cells import (
    Record,
    number_of,
    records,
    stated_settings,
    value_at,
    with_records,
    with_setting,
    with_values,
    without_column,
)
from lotline.sources import Fresh
from solver import Order, Plan, Problem
from solver.problem import Floats
from solver.scheduling.clock import to_axis, to_datetime
from solver.stock import stock_flow
from solver.tolerances import NEGLIGIBLE, UNSEEN


class Stocked(NamedTuple):
    tables: Tables
    bought: Floats
    """What is still to be bought, by the old plan's products and periods."""
    notes: list[str]


def stock_now(
    book: Book,
    plan: Plan,
    made: Floats,
    corrections: Floats,
    cut: Cut,
    fresh: Fresh | None,
) -> Stocked:
    """`made` is by product and period, and `corrections` of the opening stock are by product.

    Of `fresh`, newer lists show what has really shipped and come.
    """
    counted, open_orders = (fresh.counted, fresh.tables.get("Orders")) if fresh else (frozenset[str](), None)
    tables, come = received_as_listed(book.tables, fresh, cut)
    ledger = _Ledger(book if tables is book.tables else build_book(tables), made, plan.external, corrections, cut, come)
    if open_orders:
        ledger.ship_as_listed(open_orders)
    tables, expired = _with_lots_left(ledger.with_open_lists(), ledger)
    tables, bought, ordered = _with_placed_orders(tables, ledger.problem, plan.external, cut, counted)
    notes = [
        _about(ledger.problem, amounts, known, text)
        for amounts, known, text in (
            (ledger.lost, counted if open_orders else (), "There was too little to ship, and this demand is lost"),
            (ledger.lacking, counted, "More was used than the stock can have held, so it is taken as 0. Count it"),
            (expired, counted, "This has expired, and is no longer in stock"),
        )
    ]
    if overdue := 0 if open_orders else sum(each.period is not None for each in ledger.still_open()):
        notes.append(f"{formats.count(overdue, 'order')} could not ship in full, and stay{'s' * (overdue == 1)} open.")
    return Stocked(tables, bought, [*filter(None, notes), *ordered])


def _about(problem: Problem, amounts: Floats, counted: Collection[str], text: str) -> str:
    products = [at for at in np.argsort(-amounts).tolist() if amounts[at] > UNSEEN]
    items = [
        f"{formats.units(problem, at, formats.counted(problem, amounts[at]))} of {problem.products[at].name}"
        for at in products
        if problem.products[at].name not in counted
    ]
    return f"{text}: {listed(items, 5)}." if items else ""


class _Ledger:
    """Each array is by product."""

    def __init__(
        self, book: Book, made: Floats, bought: Floats, corrections: Floats, cut: Cut, come: Mapping[str, float]
    ) -> None:
        self.tables, self.cut = book.tables, cut
        problem = self.problem = _as_shipped(book)
        over, used, supplied = cut.over, problem.consumed(made), bought.copy()
        supplied[:, 0] += corrections
        flow = stock_flow(problem, made, supplied)
        short = flow.short[:, :over]
        self.lacking: Floats = np.maximum(short - problem.demand[:, :over], 0).sum(axis=1) * (
            problem.opening_stock >= 0
        )
        self.lost: Floats = short.sum(axis=1) - self.lacking
        self.level: Floats = (flow.stock - flow.backlog)[:, over - 1] if over else problem.opening_stock + corrections
        self.level += (made - used)[:, over:].sum(axis=1) + bought[:, over : cut.begun].sum(axis=1)
        self.level += [come.get(product.name, 0.0) for product in problem.products]
        self.receipts = self._received(used[:, over:].sum(axis=1))
        lacking = np.clip(-self.level, 0, used[:, over:].sum(axis=1))
        self.lacking, self.level = self.lacking + lacking, self.level + lacking
        due = np.column_stack([problem.demand[:, :over], self._due_in_the_begun_period()])
        self.level -= due[:, -1]
        self.taken: Floats = due.sum(axis=1) + used.sum(axis=1) + np.maximum(-problem.opening_stock, 0)
        self.taken -= self.lost + self.lacking + np.maximum(-self.level, 0)
        self.shipped: dict[int, float] = {}
        self.open: dict[int, float] = {}
        """Both by order, for those that were due."""
        self._ship_orders(due, short)

    def still_open(self) -> Iterator[Order]:
        return (self.problem.orders[index] for index, units in self.open.items() if units > NEGLIGIBLE)

    def _is_due(self, order: Order) -> bool:
        if isinstance(order.due, datetime) and self.cut.moment:
            return order.period is not None and to_axis(order.due) < self.cut.today > self.problem.period_edges[0]
        return order.period is not None and order.period < self.cut.over

    def _received(self, used: Floats) -> list[Record]:
        """The receipts that are still to come. One that the plan has begun to use has come, whenever it was due."""
        problem, cut, rows = self.problem, self.cut, list[Record]()
        products = {product.name: index for index, product in enumerate(problem.products)}
        for row in sorted(records(self.tables.get("Receipts")), key=lambda row: _time_of(row["Due"], problem)):
            time, product = _time_of(row["Due"], problem), products[str(row["Product"])]
            needed = used[product] > 0 and self.level[product] < -NEGLIGIBLE and time < problem.period_edges[cut.begun]
            if cut.over and time < problem.period_edges[cut.over]:
                continue
            if needed or time < cut.today > problem.period_edges[0]:
                self.level[product] += number_of(row["Quantity"])
            else:
                rows.append(row)
        return rows

    def _due_in_the_begun_period(self) -> Floats:
        """Of an undivided period, the orders and the share of the forecast for the days that are gone."""
        problem, cut = self.problem, self.cut
        if cut.over == len(problem.periods) or cut.today <= problem.period_edges[cut.over]:
            return np.zeros(len(problem.products))
        horizon, count = stated_horizon(self.tables), len(problem.products)
        edges = (problem.period_edges[cut.over], cut.today, problem.period_edges[cut.over + 1])
        gone, left = seconds_by_period(list(horizon.working[horizon.columns[cut.over]]), tuple(map(to_datetime, edges)))
        forecast = (problem.demand - by_period(problem.orders, count, horizon))[:, cut.over]
        ordered = by_period(tuple(filter(self._is_due, problem.orders)), count, horizon)[:, cut.over]
        return np.asarray(ordered + forecast * (gone / (gone + left) if gone else 0.0))

    def _ship_orders(self, due: Floats, short: Floats) -> None:
        """Supply serves each period's orders and then its forecast, so what is lost or owed is that queue's end."""
        queues: dict[int, dict[int | None, list[int]]] = defaultdict(lambda: defaultdict(list))
        orders = self.problem.orders
        for index, order in enumerate(orders):
            if self._is_due(order):
                queues[order.product][order.period].append(index)
        for product, by_due in queues.items():
            owed = max(-float(self.level[product]), 0.0)
            for period in reversed(range(due.shape[1])):
                own = sorted(by_due[period], key=lambda at: (_time_of(orders[at].due, self.problem), at), reverse=True)
                forecast = float(due[product, period]) - sum(orders[at].quantity for at in own)
                lost = float(short[product, period]) if period < short.shape[1] else 0.0
                owed, lost = max(owed - max(forecast - lost, 0.0), 0.0), max(lost - forecast, 0.0)
                for at in own:
                    missed = min(lost, orders[at].quantity)
                    self.open[at] = min(owed, orders[at].quantity - missed)
                    self.shipped[at] = orders[at].quantity - missed - self.open[at]
                    owed, lost = owed - self.open[at], lost - missed
                    # What is owed to an order stays on that order, and so is not owed by the stock.
                    self.level[product] += self.open[at]

    def ship_as_listed(self, table: Table) -> None:
        """An order that is still listed has not shipped. One of today's that is no longer listed has."""
        problem, listed_now = self.problem, defaultdict[tuple[str, str, Value], float](float)
        for row in records(table):
            number = str(row.get("Order") or "")
            listed_now[number, str(row["Product"]), None if number else row["Due"]] += number_of(row["Quantity"])
        unordered = self._forecast_beyond_orders()
        # What is listed belongs first to the rows that are not due yet.
        for index, order in sorted(enumerate(problem.orders), key=lambda each: -_time_of(each[1].due, problem)):
            key = order.number, problem.products[order.product].name, None if order.number else order.due
            still = min(listed_now[key], order.quantity)
            listed_now[key] -= still
            if index in self.shipped:
                missed = order.quantity - self.shipped[index] - self.open[index]
                self.lost[order.product] -= min(max(still - self.open[index], 0.0), missed)
                kept = min(max(still - self.open[index] - missed, 0.0), self.shipped[index])
            elif self.cut.moment and order.period is not None and _time_of(order.due, problem) < self.cut.today + DAY:
                # The forecast that it had consumed comes back, and will take its stock in its place.
                back = min(order.quantity - still, max(unordered[order.product] + order.quantity - still, 0.0))
                unordered[order.product] += order.quantity - still
                kept = -min(order.quantity - still - back, max(float(self.level[order.product]), 0.0))
            else:
                continue
            self.level[order.product] += kept
            self.taken[order.product] -= kept

    def _forecast_beyond_orders(self) -> Floats:
        """In what is left of the present period of Demand. It is negative where more is ordered."""
        problem, cut = self.problem, self.cut
        if not cut.moment or cut.over == len(problem.periods) or stated_settings(self.tables).get("Forecast") == ON_TOP:
            return np.full(len(problem.products), -np.inf)
        horizon = stated_horizon(with_setting(self.tables, "Plan from", cut.moment))
        column, demand = horizon.columns[0], self.tables["Demand"]
        stated = {row[0]: number_of(value_at(demand, at, column + 1)) for at, row in enumerate(demand.rows) if row}
        left = np.array([stated.get(product.name, 0.0) for product in problem.products]) * horizon.to_come[column]
        for order in problem.orders:
            if cut.today <= _time_of(order.due, problem) < to_axis(horizon.column_dates[column + 1]):
                left[order.product] -= order.quantity
        return np.asarray(left)

    def with_open_lists(self) -> Tables:
        problem, tables = self.problem, self.tables
        if "Receipts" in tables and len(self.receipts) < len(records(tables["Receipts"])):
            tables = with_records(
                tables, "Receipts", (row for row in records(tables["Receipts"]) if row in self.receipts)
            )
        if self.open:
            rows = (
                row if at not in self.open else row | {"Quantity": _tidy(self.open[at])}
                for at, row in enumerate(records(tables["Orders"]))
                if self.open.get(at, 1.0) > NEGLIGIBLE
            )
            tables = with_records(tables, "Orders", rows)
        stock = {product.name: _tidy(units) for product, units in zip(problem.products, self.level, strict=True)}
        return _with_opening_stock(tables, stock)


def _as_shipped(book: Book) -> Problem:
    """With demand when it ships. Output on hold is then still in stock, as a count would find it."""
    if not any(product.hold_days for product in book.problem.products):
        return book.problem
    return build_book(without_column(book.tables, "Products", "Hold days")).problem


def _time_of(due: Value, problem: Problem) -> float:
    if isinstance(due, datetime) and problem.period_dates:
        return to_axis(due)
    if due in problem.periods:
        return problem.period_edges[problem.periods.index(due)]
    first = problem.periods[0]
    before = isinstance(due, int | float) and isinstance(first, int | float) and due < first
    return problem.period_edges[0 if before else -1]


def _with_opening_stock(tables: Tables, stock: dict[str, float]) -> Tables:
    """A blank stays blank where there is still none."""
    stated = {row["Product"]: number_of(row.get("Opening stock")) for row in records(tables["Products"])}
    changed = {name: units for name, units in stock.items() if units != stated[name]}
    return with_values(tables, "Products", "Product", "Opening stock", changed) if changed else tables


def _with_lots_left(tables: Tables, ledger: _Ledger) -> tuple[Tables, Floats]:
    """The oldest lots have gone first. Opening stock comes with all the stock in it, and gives up what lots hold."""
    problem, expired = ledger.problem, np.zeros(len(ledger.problem.products))
    if not (lots := records(tables.get("Stock lots"))):
        return tables, expired
    unwanted: dict[object, float] = defaultdict(float)
    for each in problem.expiring:
        unwanted[each.product, each.expires] += each.quantity
    products = {product.name: index for index, product in enumerate(problem.products)}
    stock, gone, left = ledger.level.copy(), ledger.taken.copy(), dict[int, float]()
    for row, lot in sorted(enumerate(lots), key=lambda each: _expiry(each[1].get("Expires"))):
        product, expires = products[str(lot["Product"])], lot.get("Expires")
        spare = min(unwanted[product, expires], number_of(lot["Quantity"]))
        unwanted[product, expires] -= spare
        taken = float(np.clip(gone[product], 0, number_of(lot["Quantity"]) - spare))
        usable = min(number_of(lot["Quantity"]) - spare - taken, max(float(stock[product]), 0.0))
        gone[product], stock[product] = gone[product] - taken, stock[product] - usable
        if to_axis(_expiry(expires)) + DAY <= ledger.cut.today:
            expired[product] += usable + spare
        elif usable + spare > NEGLIGIBLE:
            left[row] = _tidy(usable + spare)
    tables = _with_opening_stock(tables, {name: _tidy(stock[at]) for name, at in products.items()})
    kept = (lot | {"Quantity": left[row]} for row, lot in enumerate(lots) if row in left)
    return with_records(tables, "Stock lots", kept), expired


def _with_placed_orders(
    tables: Tables, problem: Problem, bought: Floats, cut: Cut, counted: Collection[str]
) -> tuple[Tables, Floats, list[str]]:
    """What could no longer be ordered in time has been ordered, and so is on its way."""
    bought, receipts, notes = bought.copy(), list[Record](), []
    # A count has all that has come, so beside one, what is due today is still on its way.
    reckoned = np.array([product.name not in counted for product in problem.products])
    if arrived := int((bought[reckoned, : cut.begun] > NEGLIGIBLE).sum()):
        notes.append(
            f"{formats.count(arrived, 'planned purchase')} {'is' if arrived == 1 else 'are'} taken to have come."
        )
    bought[reckoned, : cut.begun] = bought[:, : bisect_left(problem.period_edges, cut.today)] = 0
    dates = problem.period_dates or ()
    for product, period in np.argwhere(bought > NEGLIGIBLE).tolist() if dates else ():
        own = problem.products[product]
        if period < bisect_left(dates, to_datetime(cut.today) + timedelta(days=own.lead_time)):
            receipts.append({"Product": own.name, "Due": dates[period], "Quantity": float(bought[product, period])})
            bought[product, period] = 0
    if receipts:
        notes.append(f"{formats.count(len(receipts), 'purchase')} had to be ordered by now. Check under Receipts.")
        tables = with_records(tables, "Receipts", [*records(tables.get("Receipts")), *receipts])
    return tables, bought, notes


def _tidy(value: float) -> float:
    return round(float(value), 9) + 0.0


def _expiry(value: Value) -> datetime:
    return value if isinstance(value, datetime) else datetime.max
