"""Open production orders in the ERP's export. Those that are Lotline's own runs must not count a second time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from io_excel.book import ReleasedOrder, Tables, Value
from io_excel.findings import listed
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.daily.actuals import order_id, run_id
from lotline.daily.lines import LineNow, Row, RunLeft, as_planned
from lotline.daily.moment import period_at
from lotline.editing.cells import records, with_records
from lotline.sources import Fresh
from solver import Evaluation, Lot
from solver.plan import RunId
from solver.reporting.log import Log
from solver.reporting.run_ids import identified
from solver.scheduling.clock import to_axis
from solver.scheduling.layout import pace_of


def without_own_runs(scenario: Scenario, fresh: Fresh) -> Fresh:
    """For fresh data that is taken without an update."""
    if scenario.evaluation is None or not ("Receipts" in fresh.tables or fresh.released):
        return fresh
    orders = ProductionOrders(scenario.evaluation, scenario.log, as_planned(scenario.evaluation), 0.0)
    tables = orders.taken(fresh.tables, ())
    released = tuple(order for order in fresh.released if not orders.is_ours(order.id, order.product))
    return replace(fresh, tables=tables, released=released, notes=(*fresh.notes, *orders.notes))


class ProductionOrders:
    def __init__(self, before: Evaluation, log: Log, lines: Sequence[LineNow], now: float) -> None:
        """`lines` have what is left of the plan."""
        record = identified(before).plan.ids
        self._problem, self._now, self._last, self.lines = before.problem, now, record.last, list(lines)
        self._products = {run.id: run.product for runs in (log.asked, log.made, record.runs) for run in runs}
        self._locked = [run for run in record.runs if run.locked]
        self._left = {run.id for line in lines for run in line.runs}
        self._made = {before.problem.products[product].name for product in before.problem.made_products}
        self._known: list[RunId] = []
        self._added = 0

    def taken(self, tables: Tables, released: Iterable[ReleasedOrder]) -> Tables:
        """Receipts loses the plan's own runs. Any other released order becomes a locked run, or else a receipt."""
        receipts = records(tables.get("Receipts"))
        kept = [row for row in receipts if not self.is_ours(row.get("ID"), str(row["Product"]))]
        for order in released:
            if not (self.is_ours(order.id, order.product) or self._is_locked_run(order) or self._add(order)):
                kept.append({"Product": order.product, "Due": order.due, "Quantity": order.quantity})
        return tables if kept == receipts else with_records(tables, "Receipts", kept)

    @property
    def notes(self) -> list[str]:
        notes, closed = [], [str(own) for own in dict.fromkeys(self._known) if own not in self._left]
        if planned := len(set(self._known)) - len(closed):
            notes.append(f"{formats.count(planned, 'open production order')}: known by ID, and not planned twice.")
        if closed:
            notes.append(
                f"The ERP has open orders for runs that are finished or no longer planned: {listed(closed)}. "
                "They count for nothing here. Close them there."
            )
        if self._added:
            notes.append(f"{formats.count(self._added, 'released order')} came into the plan, locked.")
        return notes

    def is_ours(self, stated: Value, product: str) -> bool:
        """A run that was dropped before anyone saw it is known only by its number."""
        own = run_id(formats.exact(stated), self._products)
        numbered = isinstance(own, int) and 0 < own <= self._last and product in self._made
        if own is None or self._products.get(own, product if numbered else None) != product:
            return False
        self._known.append(own)
        return True

    def _is_locked_run(self, order: ReleasedOrder) -> bool:
        """One that came with the first reading, or that has no number, is known by its line and product."""
        alike = [run for run in self._locked if run.product == order.product and run.line.startswith(order.line)]
        if alike := [run for run in alike if run.id not in self._known and (isinstance(run.id, int) or not order.id)]:
            self._locked.remove(min(alike, key=lambda run: abs(run.quantity - order.quantity)))
        return bool(alike)

    def _add(self, order: ReleasedOrder) -> bool:
        problem = self._problem
        product = next((at for at, each in enumerate(problem.products) if each.name == order.product), -1)
        at = next(
            (at for at, line in enumerate(problem.lines) if line.name == order.line and product in line.rates), None
        )
        if at is None:
            return False
        when = order.start if isinstance(order.start, datetime) else order.due
        if isinstance(when, datetime) and problem.period_dates:
            ahead = 0.0 if when is order.start else order.quantity * pace_of(problem.lines[at], product)
            start = to_axis(when) - ahead * problem.axis_unit
        else:
            start = problem.period_edges[problem.periods.index(when)] if when in problem.periods else 0.0
        start, line = max(start, self._now), self.lines[at]
        run = RunLeft(
            order_id(order.id) if order.id else None,
            order.product,
            (Row(Lot(period_at(problem, start), 0.0, order.quantity, True), start),),
        )
        place = max(sum(each.rows[0].start < start for each in line.runs), line.under_way)
        self.lines[at] = line._replace(runs=[*line.runs[:place], run, *line.runs[place:]])
        self._added += 1
        return True
