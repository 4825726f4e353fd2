"""A dairy that is updated every morning from its files, and saved and opened again each time.

The ledger here stands for the plant. It makes the plan with random shortfalls, ships what it can, and writes the
exports. It never gives a stock count, and gives its orders only on Mondays, so any error would add up.
"""

import csv
import random
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from io_excel import Book, Table, build_book, read_book
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.work import Scenario, Work
from lotline.daily.update import Update, updated
from lotline.editing.cells import with_setting, with_values
from lotline.sources import find_exports, read_fresh
from solver import Evaluation, Options, solve
from solver.scheduling.clock import to_datetime

_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)
_CONFIRMATIONS = ("Date", "Line", "Product", "Quantity made")


class Morning(NamedTuple):
    stock_drift: float
    order_drift: float
    file_bytes: int
    log_entries: int
    seconds: float
    """Of reading the files and bringing the plan to now, without the solve."""


@dataclass
class _Owed:
    number: str
    """Blank for a day's forecast."""
    product: str
    due: datetime
    quantity: float


class _Plant:
    def __init__(self, book: Book, chance: random.Random) -> None:
        self.chance, self.weeks = chance, len(book.tables["Demand"].headers) - 1
        self.usual = {str(row[0]): float(row[1]) for row in book.tables["Demand"].rows}  # type: ignore[arg-type]
        self.stock = {product.name: product.opening_stock for product in book.problem.products}
        self.forecast: dict[datetime, dict[str, float]] = {}
        self.queue: list[_Owed] = []
        self.coming: dict[tuple[str, datetime], float] = {}
        self.orders = 0

    def plan_ahead(self, monday: datetime) -> None:
        """A fifth of each week is orders, on top of the forecast."""
        for week in (week for count in range(self.weeks) if (week := monday + count * _WEEK) not in self.forecast):
            self.forecast[week] = {
                name: 5 * round(0.14 * units * self.chance.uniform(0.8, 1.2)) for name, units in self.usual.items()
            }
            for name, units in self.usual.items():
                self.orders += 1
                self.queue.append(
                    _Owed(f"SO-{self.orders}", name, week + self.chance.randrange(5) * _DAY, round(0.2 * units))
                )
                self.queue += [_Owed("", name, week + day * _DAY, self.forecast[week][name] / 5) for day in range(5)]
        self.queue.sort(key=lambda each: (each.due, not each.number))

    def work(self, plan: Evaluation, day: datetime) -> list[tuple[object, ...]]:
        """Returns the confirmations."""
        problem, made = plan.problem, defaultdict[tuple[int, int, int], float](float)
        for row in (row for row in plan.schedule if to_datetime(row.start).date() == day.date() and row.quantity):
            made[row.line, row.run, row.product] += row.quantity
        for product, own in enumerate(problem.products):
            for period, start in enumerate((problem.period_dates or ())[:-1]):
                if start <= day + timedelta(days=own.lead_time) and (units := plan.plan.external[product, period]):
                    self.coming[own.name, start] = self.coming.get((own.name, start), 0.0) + units
        for name, due in [key for key in self.coming if key[1] <= day]:
            self.stock[name] += self.coming.pop((name, due))
        rows: list[tuple[object, ...]] = []
        for (line, _, product), planned in made.items():
            quantity = int(planned * self.chance.choice([1, 1, 1, 1, 1, 1.02, 0.95, 0.9, 0.7, 0]))
            rows.append((f"{day:%Y-%m-%d}", problem.lines[line].name, problem.products[product].name, quantity))
            self.stock[problem.products[product].name] += quantity
            for component, each in problem.products[product].components:
                self.stock[problem.products[component].name] -= each * quantity
        for name, units in self.stock.items():
            self.stock[name] = max(units, 0.0)
        # Forecast that is owed from earlier days goes first, as a negative opening stock does in a plan.
        waiting = (owed for owed in self.queue if owed.due <= day)
        for owed in sorted(waiting, key=lambda owed: bool(owed.number) or owed.due == day):
            shipped = min(self.stock[owed.product], owed.quantity)
            self.stock[owed.product], owed.quantity = self.stock[owed.product] - shipped, owed.quantity - shipped
        self.queue = [owed for owed in self.queue if owed.quantity > 1e-9]
        return rows

    def demand_rows(self, monday: datetime) -> list[tuple[object, ...]]:
        weeks = [week for week in self.forecast if week >= monday]
        return [("Product", *weeks), *((name, *(self.forecast[week][name] for week in weeks)) for name in self.usual)]

    def order_rows(self) -> list[tuple[object, ...]]:
        rows = ((each.number, each.product, each.due, each.quantity) for each in self.queue if each.number)
        return [("Order", "Product", "Due", "Quantity"), *rows]

    def drift(self, book: Book, today: datetime) -> tuple[float, float]:
        """Of each product's stock less what it owes, and of its open orders."""
        net, ordered = dict(self.stock), dict.fromkeys(self.stock, 0.0)
        for owed in self.queue:
            net[owed.product] -= owed.quantity * (owed.due < today)
            ordered[owed.product] += owed.quantity * bool(owed.number)
        for product in book.problem.products:
            net[product.name] -= product.opening_stock
        for order in book.problem.orders:
            net[book.problem.products[order.product].name] += order.quantity * (order.due < today)  # type: ignore[operator]
            ordered[book.problem.products[order.product].name] -= order.quantity
        return max(map(abs, net.values())), max(map(abs, ordered.values()))


def mornings(dairy: Book, days: int, options: Options, folder: Path, seed: int = 0) -> Iterator[Morning]:
    assert dairy.problem.period_dates
    today, plant, path = dairy.problem.period_dates[0], _Plant(dairy, random.Random(seed)), folder / "Work.xlsx"
    plant.plan_ahead(today)
    tables = {name: table for name, table in dairy.tables.items() if name != "Stock lots"}
    tables |= {"Demand": _table("Demand", plant.demand_rows(today)), "Orders": _table("Orders", plant.order_rows())}
    opening = with_values(tables, "Products", "Product", "Opening stock", plant.stock)
    book = build_book(with_setting(with_setting(opening, "Forecast", "on top of orders"), "Plan from", None))
    scenario = Scenario(
        "Base", book, solve(book.problem, replace(options, time_limit=5 * options.time_limit)).evaluation
    )
    seal = save_work(path, Work((scenario,)))
    for _ in range(days):
        assert scenario.evaluation
        confirmed, today = plant.work(scenario.evaluation, today), today + _DAY
        files = [_written(folder, "Confirmations", today, [_CONFIRMATIONS, *confirmed])]
        files = files if confirmed else []
        if today.weekday() == 0:
            plant.plan_ahead(today)
            files.append(_written(folder, "Forecast", today, plant.demand_rows(today)))
            files.append(_written(folder, "Open orders", today, plant.order_rows()))
        work = read_work(path, read_book(path)).work
        assert work
        began, (scenario,) = time.perf_counter(), work.scenarios
        fresh = read_fresh(scenario, find_exports(scenario, path, files))
        brought = updated(scenario, Update(today + timedelta(hours=5), fresh))
        seconds, scenario = time.perf_counter() - began, brought.scenario
        result = solve(scenario.book.problem, brought.calmly(options), start=scenario.plan)
        scenario = replace(scenario, evaluation=result.evaluation, result=result)
        seal = save_work(path, work._replace(scenarios=(scenario,)), seal)
        entries = len(scenario.log.asked) + len(scenario.log.made) + len(scenario.log.planned)
        yield Morning(*plant.drift(scenario.book, today), path.stat().st_size, entries, seconds)


def write_mondays_work(dairy: Book, options: Options, days: int, folder: Path) -> tuple[Path, Path]:
    """Saved work, and the confirmations of its first days."""
    assert dairy.problem.period_dates
    plan, monday = solve(dairy.problem, options).evaluation, dairy.problem.period_dates[0]
    assert plan
    save_work(folder / "Work.xlsx", Work((Scenario("Base", dairy, plan),)))
    plant = _Plant(dairy, random.Random(0))
    rows = [_CONFIRMATIONS, *(row for day in range(days) for row in plant.work(plan, monday + day * _DAY))]
    return folder / "Work.xlsx", _written(folder, "Confirmations", monday + days * _DAY, rows)


def _table(name: str, rows: list[tuple[object, ...]]) -> Table:
    return Table(name, rows[0], tuple(rows[1:]))  # type: ignore[arg-type]


def _written(folder: Path, name: str, today: datetime, rows: Iterable[tuple[object, ...]]) -> Path:
    path = folder / f"{name}_{today:%Y%m%d}.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        dated = ([f"{cell:%Y-%m-%d}" if isinstance(cell, datetime) else cell for cell in row] for row in rows)
        csv.writer(file).writerows(dated)
    return path
