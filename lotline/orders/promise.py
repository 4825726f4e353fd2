"""The earliest date for a new order that makes no other later, and what its wished date would take.

Dates are tried with edits of the plan, which are quick and disturb little. Where those fail, the quantities of the
edited sequence are solved again, under rows that keep every other order's supply. The evaluator judges each plan.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from io_excel import build_book
from io_excel.book import ranked
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.editing.carrying import resupplied
from lotline.editing.quantities import solved_quantities
from lotline.editing.starts import fitted_to_the_clock, keeping_locks, timed_again
from lotline.orders.enquiry import Enquiry, period_of, possible_dues, problem_with, tables_with
from lotline.orders.more_output import Shortfall, due_time, plans_with
from lotline.orders.slips import slipping
from lotline.orders.words import state
from lotline.scenarios import on_new_data
from solver import CannotSolveError, Evaluation, Plan, Problem, evaluate
from solver.problem import Floats, PeriodLabel
from solver.reporting.figures import late_units
from solver.reporting.orders import ON_TIME, order_status
from solver.scheduling.purchases import lot_above
from solver.tolerances import NEGLIGIBLE, UNSEEN

SEARCH_SECONDS = 3.0
"""With starting the process and the last trial, an answer takes less than five."""
_PATIENCE = 3.0
"""With no date by then, the search goes on until so many times as long."""
ANSWER_SECONDS = 4.5
"""By then the planner is told what has been found, even if that is nothing."""
NO_DATE_YET = "No date has been found yet. Trying for a few seconds more…"
PROMISE_SECONDS = 30.0
"""After this the process is ended."""


class Offer(NamedTuple):
    due: PeriodLabel
    plan: Plan
    extra_cost: float
    extra_short: float
    extra_late: float
    slips: dict[int, str]
    """The orders that it makes later, each with how it then stands."""

    def price(self, problem: Problem) -> str:
        text = "No extra cost"
        if abs(self.extra_cost) >= 0.005:
            text = f"Costs {formats.cost(problem, abs(self.extra_cost))} {'more' if self.extra_cost > 0 else 'less'}"
        more = {"short": self.extra_short, "late": self.extra_late}
        unmet = [f"{formats.unit_amount(problem, units)} more {kind}" for kind, units in more.items() if units >= 0.5]
        if unmet:
            text += f". Of {'all demand' if self.slips else 'the forecast'}: {', '.join(unmet)}"
        return f"{text}."


class Promise(NamedTuple):
    earliest: Offer | None = None
    """On or after the wished date, with no other order later."""
    wished: Offer | None = None
    """For the wished date, where that was only found at the expense of other orders."""


def promises(evaluation: Evaluation, enquiry: Enquiry, seconds: float = SEARCH_SECONDS) -> Iterator[Promise]:
    """Ever better answers; the last one counts. It may solve, so the window runs it in a child process."""
    if not evaluation.valid:
        raise CannotSolveError("A promise needs a plan that keeps the rules. Mend the broken ones, or solve again.")
    search, told = _Search(evaluation, enquiry, seconds), None
    for _ in search.steps():
        if (answer := search.answer) != told:
            yield (told := answer)
    if told is None:
        yield Promise()


def accepted(scenario: Scenario, enquiry: Enquiry, offer: Offer, number: str, customer: str) -> Scenario:
    """The scenario with the order and the offer's plan, judged once more on the data as it will be stored."""
    book = build_book(tables_with(scenario.book, enquiry, offer.due, number, customer), scenario.book.sources)
    evaluation = evaluate(book.problem, offer.plan)
    if not evaluation.valid or order_status(evaluation).status[-1] != ON_TIME:
        raise CannotSolveError("That date does not hold on the present data. Ask for it again.")
    warnings = ranked(dict.fromkeys((*scenario.book.warnings, *book.warnings)))
    return on_new_data(scenario, replace(book, warnings=warnings), evaluation)


class _Search:
    def __init__(self, evaluation: Evaluation, enquiry: Enquiry, seconds: float) -> None:
        self._before, self._enquiry, self._seconds, self._began = evaluation, enquiry, seconds, time.monotonic()
        dues = possible_dues(evaluation.problem)
        self._dues = dues[dues.index(enquiry.wished) :]
        self._earliest = len(self._dues)
        self._best: tuple[Evaluation, Offer] | None = None
        self._forced: tuple[Evaluation, Offer] | None = None
        self._unchanged: dict[int, Evaluation] = {}

    @property
    def answer(self) -> Promise:
        return Promise(
            self._best[1] if self._best else None, self._forced[1] if self._forced and self._earliest else None
        )

    def steps(self) -> Iterator[None]:
        self._edit(0, 0.2)
        yield
        yield from self._narrow(self._edit, 0.6, self._first_with_idle_time())
        yield from self._narrow(self._solve, 0.9, 0)
        if self._earliest and not self._forced:
            self._solve(0, 1.0, protects_others=False)
            yield
        if self._best and self._best[1].extra_late + self._best[1].extra_short > UNSEEN:
            self._solve(self._earliest, 1.0)
            yield
        # Bisection takes a later date to be no harder, which is not always so.
        for day in range(1, len(self._dues)):
            if day < self._earliest and self._left(1.0) > 0:
                self._edit(day, 1.0)
                yield

        # A slow answer is better than none.
        if self._best is None:
            self._edit(len(self._dues) - 1, _PATIENCE)
            yield
            yield from self._narrow(self._edit, _PATIENCE, self._earliest // 2)

    def _left(self, share: float) -> float:
        return self._began + share * self._seconds - time.monotonic()

    def _narrow(self, attempt: Callable[[int, float], None], share: float, first: int) -> Iterator[None]:
        """Tries the `first` day, then ever later ones, then bisects. Each gets a part of the time that is left."""
        low, day = -1 if first == 0 else 0, first
        while self._earliest - low > 1 and (left := self._left(share)) > 0:
            day = min(day, self._earliest - 1)
            attempt(day, share - 0.6 * left / self._seconds)
            yield
            low = day if day < self._earliest else low
            day = min((low + self._earliest) // 2, 2 * low + 3)

    def _first_with_idle_time(self) -> int:
        """The first day after the wished one by which its lines have had idle time for what the plan lacks."""
        before, product = self._before, self._enquiry.product
        problem, lacking = before.problem, min((shortfall.quantity for shortfall in self._shortfalls(0)), default=0.0)
        spare = np.zeros(len(problem.periods))
        for line, used in zip(problem.lines, before.used, strict=True):
            spare += (line.capacity - used) / line.rates[product].time_per_unit if product in line.rates else 0.0
        spare[: problem.frozen_periods] = 0
        enough = spare.cumsum() >= lacking
        days = (day for day, due in enumerate(self._dues) if day and enough[period_of(problem, product, due)])
        return next(days, max(len(self._dues) - 1, 1))

    def _as_it_stands(self, day: int) -> Evaluation:
        if day not in self._unchanged:
            problem = problem_with(self._before.problem, self._enquiry, self._dues[day])
            self._unchanged[day] = evaluate(problem, self._before.plan)
        return self._unchanged[day]

    def _edit(self, day: int, share: float) -> None:
        start = self._as_it_stands(day)
        problem, product = start.problem, self._enquiry.product
        self._judge(day, start.plan)
        if np.isfinite(problem.external_cost[product]).any():
            for plan in self._purchases(day):
                self._judge(day, plan)
        for shortfall in self._shortfalls(day):
            for count, plan in enumerate(plans_with(start, shortfall)):
                self._judge(day, plan)
                # A later date only has to be shown possible.
                if self._left(share) < 0 or (day and day == self._earliest and count):
                    return
            if day == self._earliest:
                return

    def _purchases(self, day: int) -> Iterator[Plan]:
        start, product = self._as_it_stands(day), self._enquiry.product
        problem = start.problem
        bought = resupplied(problem, start.plan, np.arange(len(problem.products)) == product)
        yield timed_again(problem, start.plan, problem, bought)
        for shortfall in self._shortfalls(day):
            for_sale = np.flatnonzero(np.isfinite(problem.external_cost[product, : shortfall.period + 1]))
            if for_sale.size:
                units = start.plan.external[product, for_sale[-1]] + shortfall.quantity
                external = start.plan.external.copy()
                external[product, for_sale[-1]] = lot_above(problem, problem.products[product], units)
                yield replace(start.plan, external=external)

    def _shortfalls(self, day: int) -> list[Shortfall]:
        """What the plan lacks at the ends of periods, and the whole order: first, if it is due before one."""
        start, before, due, product = self._as_it_stands(day), self._before, self._dues[day], self._enquiry.product
        problem = start.problem
        period = period_of(problem, product, due)
        unmet = [each.backlog[product] + each.short[product].cumsum() for each in (start, before)]
        ahead = start.backlog[product, period] + start.short[product, period] - order_status(start).behind[-1]
        lacking = float(max((unmet[0] - unmet[1]).max(), ahead))
        amounts = [lacking] if lacking > NEGLIGIBLE else []
        if self._enquiry.quantity > lacking + NEGLIGIBLE and (lacking > NEGLIGIBLE or day < self._earliest):
            amounts.insert(len(amounts) if order_status(start).by_day[-1] else 0, self._enquiry.quantity)
        return [Shortfall(product, amount, period, due_time(problem, product, due, period)) for amount in amounts]

    def _solve(self, day: int, share: float, protects_others: bool = True) -> None:
        start = self._as_it_stands(day)
        limits = self._most_unmet(start, protects_others)
        for plan in self._sequences(day):
            if (left := self._left(share)) <= 0:
                return
            found = solved_quantities(
                start.problem, plan, max(left, 0.3), same_batches=start.problem.timed, most_unmet=limits
            )
            if found and self._judge(day, found.plan):
                return

    def _sequences(self, day: int) -> Iterator[Plan]:
        start = self._as_it_stands(day)
        if self._best and day == self._earliest:
            yield self._best[1].plan
        for shortfall in self._shortfalls(day)[:1]:
            # A run as short as may be leaves the others in their periods; a full one has room to grow.
            short = plans_with(start, shortfall._replace(quantity=min(shortfall.quantity, 1.0)))
            for plans in zip(islice(short, 0, 6, 2), islice(plans_with(start, shortfall), 0, 6, 2), strict=False):
                yield from plans

    def _most_unmet(self, start: Evaluation, protects_others: bool) -> Floats:
        """By product and period: the most backlog and shortage, less stock, that leaves the orders as they are."""
        problem, old, behind = start.problem, order_status(self._before), order_status(start).behind
        limits, due = np.full_like(problem.demand, np.inf), problem.demand.cumsum(axis=1)
        ready, short = [*old.ready_period.tolist(), 0], [*old.short.tolist(), 0.0]
        by_day = order_status(start).by_day
        for index in range(0 if protects_others else len(problem.orders) - 1, len(problem.orders)):
            _, product, _, period, quantity, _ = problem.orders[index]
            if period is None or (ready[index] < 0 and not 0 < short[index] < quantity):
                continue
            by = max(period, ready[index])
            if not by_day[index] and ready[index] < period and period and index < len(problem.orders) - 1:
                by = period - 1  # a model sees only the ends of periods, and this one's is too late
            allowed = behind[index] + short[index] + due[product, by] - due[product, period]
            limits[product, by] = min(limits[product, by], allowed)
        return limits

    def _judge(self, day: int, plan: Plan) -> bool:
        """Keeps the plan if it is the best so far. True if it meets the date with no other order later."""
        problem = self._as_it_stands(day).problem
        found = keeping_locks(problem, self._before.plan, fitted_to_the_clock(problem, plan, quick=True))
        if found is None or order_status(found).status[-1] != ON_TIME:
            return False
        slips = {order: state(order_status(found), order) for order in slipping(self._before, found)}
        extra = found.cost - self._before.cost, found.total_short - self._before.total_short
        late = float(late_units(found).sum() - late_units(self._before).sum())
        entry = found, Offer(self._dues[day], found.plan, *extra, late, slips)
        if not slips and (
            day < self._earliest or (self._best and day == self._earliest and found.beats(self._best[0]))
        ):
            self._earliest, self._best = day, entry
        elif slips and not day:
            rival, count = (self._forced[0], len(self._forced[1].slips)) if self._forced else (found, math.inf)
            if len(slips) < count or (len(slips) == count and found.beats(rival)):
                self._forced = entry
        return not slips
