"""Plans week after week on what was known each Monday, and then lets that week's real sales happen.

The past weeks are laid onto the plan's own dates and those after, so the plant keeps its periods and working hours.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from io_excel.book import Book, Table, Tables
from io_excel.building import build_book, stated_horizon
from io_excel.findings import refusal
from io_excel.saved.work import Scenario
from lotline.daily.periods import with_later_periods
from lotline.daily.update import Update, updated
from lotline.editing.cells import records, stated_settings, with_records, with_setting, with_values, without_column
from lotline.sales.forecast import forecast_table
from lotline.sales.rule import by_the_rule
from lotline.sources import Fresh
from lotline.sources.periods import with_periods
from solver import Evaluation
from solver.problem import Floats
from solver.sales.expected import expected_service, made_by_day, shipped
from solver.sales.history import FEWEST_WEEKS, RECENT_WEEKS, History
from solver.scheduling.clock import SECONDS

USUAL_WEEKS = 20
_WEEK, _AHEAD = timedelta(weeks=1), timedelta(weeks=4)
_OF_ITS_OWN_TIME = ("Orders", "Receipts", "Stock lots", "Actuals", "History", "Downtime", "Overtime", "Holidays")
_CYCLE_DAYS = 4
"""The stock that lots add to the cover, at the start."""


class Policy(NamedTuple):
    days: float
    """Of cover; or for the planner's rule, up to how many it makes."""
    is_rule: bool = False


class Week(NamedTuple):
    sold: float
    on_time: float
    stock: float
    """The mean at the ends of its days."""
    changeover_time: float
    planned: float
    """The share that the plan had on time, and then the share that was expected."""
    expected: float | None


@dataclass(frozen=True, eq=False)
class Replay:
    tables: Tables
    names: tuple[str, ...]
    history: History
    """On the replay's dates. It goes on past `start`, with the sales that are to happen."""
    start: datetime
    weeks: int
    """The first only settles the stock, and does not count."""

    @classmethod
    def of(cls, book: Book, most_weeks: int = USUAL_WEEKS) -> "Replay":
        """Raises `InputError` where the history will not do."""
        outlook, problem = book.outlook, book.problem
        if outlook is None or outlook.history is None:
            raise refusal("This needs dated periods, and a History sheet with Product, Date and Quantity. Add one.")
        if outlook.flaw:
            raise refusal(outlook.flaw)
        tables = _without_its_own_time(book)
        start = stated_horizon(tables).column_dates[0]
        made = np.array([any(at in line.rates for line in problem.lines) for at in range(len(problem.products))])
        past = outlook.history.weeks(start.weekday()) * made[:, None, None]
        if (count := past.shape[1]) < 2 * FEWEST_WEEKS or not past.any():
            raise refusal(f"This needs {2 * FEWEST_WEEKS} whole weeks of sales, and History has {count}. Add more.")
        weeks = min(most_weeks + 1, max(count - RECENT_WEEKS, FEWEST_WEEKS))
        history = History(start - (count - weeks) * _WEEK, past.reshape(len(past), -1), np.ones(7 * count, dtype=bool))
        return cls(tables, tuple(product.name for product in problem.products), history, start, weeks)

    def run(self, policy: Policy, seconds: float) -> Iterator[Week]:
        """`seconds` are for each week's search. It belongs in a child process."""
        from solver.best.quick import quick_plan

        scenario = self._first(policy)
        for week in range(self.weeks):
            today, problem = self.start + week * _WEEK, scenario.book.problem
            plan = by_the_rule(problem, policy.days) if policy.is_rule else quick_plan(problem, scenario.plan, seconds)
            first = (today - self.history.first_day).days
            outcome, stock = self._lived(scenario.book, plan, today, self.history.sold[:, first : first + 7])
            yield outcome
            if week + 1 < self.weeks:
                update = Update(today + _WEEK, self._news(scenario.tables, today + _WEEK, stock))
                scenario = updated(replace(scenario, evaluation=plan), update).scenario

    def _first(self, policy: Policy) -> Scenario:
        known, cover = self.history.before(self.start), 0.0 if policy.is_rule else policy.days
        demand = self._forecast(self.tables, self.start)
        tables: Tables = {**with_periods(self.tables, demand.headers[1:]), "Demand": demand}
        tables = with_setting(tables, "Horizon end", None)
        days = 0.6 * policy.days if policy.is_rule else cover + _CYCLE_DAYS
        stock = {name: round(level * days / 7) for name, level in zip(self.names, known.weekly_level, strict=True)}
        tables = with_values(tables, "Products", "Product", "Opening stock", {n: stock[n] for n in self._sold})
        return Scenario("Replay", build_book(with_cover(tables, cover)), None)

    @cached_property
    def _sold(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names) if self.history.sold[at].any()}

    def _forecast(self, tables: Tables, today: datetime) -> Table:
        while (edges := stated_horizon(tables).column_dates)[-1] < today + _AHEAD:
            tables = with_later_periods(tables, 1)
        first = max(at for at, edge in enumerate(edges) if edge <= today)
        last = max(min(at for at, edge in enumerate(edges) if edge >= today + _AHEAD), first + 2)
        edges = (
            stated_horizon(with_later_periods(tables, last + 1 - len(edges))).column_dates
            if last >= len(edges)
            else edges
        )
        return forecast_table(self.history.before(today), self.names, edges[first : last + 1])

    def _news(self, tables: Tables, today: datetime, stock: Floats) -> Fresh:
        """A new forecast and a count, as a planner's Monday files bring them."""
        rows = tuple((name, round(float(stock[at]), 6)) for name, at in self._sold.items())
        fresh = {
            "Demand": self._forecast(tables, today),
            "Products": Table("Products", ("Product", "Opening stock"), rows),
        }
        return Fresh(
            fresh, frozenset(self._sold), cells={"Products": frozenset((n, "Opening stock") for n in self._sold)}
        )

    def _lived(self, book: Book, plan: Evaluation, today: datetime, sales: Floats) -> tuple[Week, Floats]:
        """With the stock that a count would then find."""
        assert book.outlook
        problem, sold = plan.problem, list(self._sold.values())
        on_time, stock = (each[:, 0] for each in shipped(plan, book.outlook, sales[:, None]))
        made, end = made_by_day(plan, 7), problem.period_edges[0] + 7 * SECONDS["days"]
        held = np.array([made[at, max(7 - each.hold_days, 0) :].sum() for at, each in enumerate(problem.products)])
        forecast = book.outlook.forecast[:, None, :7]
        planned = shipped(plan, book.outlook, forecast).on_time.sum() / (forecast.sum() or 1.0)
        expected = expected_service(plan, replace(book.outlook, history=self.history.before(today), error=None))
        week = Week(
            float(sales.sum()),
            float(on_time.sum()),
            float(np.maximum(stock[sold], 0).sum(axis=0).mean()),
            sum(row.setup_time for row in plan.schedule if row.start < end),
            float(planned),
            expected.on_time if expected else None,
        )
        return week, stock[:, -1] + held


def with_cover(tables: Tables, days: float) -> Tables:
    """For the products that state their own too, apart from components."""
    used = {row["Component"] for row in records(tables.get("Components"))}
    own = (row["Product"] for row in records(tables["Products"]) if row.get("Days of cover") is not None)
    if stated := {str(name): days for name in own if name not in used}:
        tables = with_values(tables, "Products", "Product", "Days of cover", stated)
    return with_setting(tables, "Days of cover", days)


def _without_its_own_time(book: Book) -> Tables:
    """The plant in an ordinary week, with bought materials always at hand."""
    problem = book.problem
    tables: Tables = {name: table for name, table in book.tables.items() if name not in _OF_ITS_OWN_TIME}
    made = {problem.products[product].name for product in problem.made_products}
    tables = with_records(
        tables, "Components", (r for r in records(tables.get("Components")) if r["Component"] in made)
    )
    for name, column in (("Products", "Lead time"), ("Lines", "Under way")):
        tables = without_column(tables, name, column)
    edges, stated = stated_horizon(book.tables).column_dates, stated_settings(tables)
    if len(edges) == 2:
        tables = with_setting(tables, "Horizon end", edges[-1])
        tables = with_later_periods(with_setting(tables, "Plan from", None), 1)
    by_day = None if edges[1] - edges[0] <= timedelta(days=1) else 2
    # With a Forecast error, a book has its outlook.
    settings = dict.fromkeys(("Plan from", "Frozen periods", "Frozen until")) | {
        "Plan by day": by_day,
        "Forecast error": 0,
    }
    for setting, value in settings.items():
        tables = with_setting(tables, setting, value) if stated.get(setting) != value else tables
    return tables
