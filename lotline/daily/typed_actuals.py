"""Actuals as they are typed beside the plan: for each run, all that it has made so far."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from io_excel.book import Tables, Value
from io_excel.columns import COLUMNS
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.daily.actuals import run_id
from lotline.daily.moment import DAY
from lotline.editing.cells import Record, records, with_records
from solver.plan import RunId
from solver.reporting.log import UNPLANNED
from solver.reporting.run_parts import run_parts
from solver.scheduling.clock import to_axis
from solver.tolerances import UNSEEN

_LISTED = 4 * DAY
"""How far back from the last work, so that Friday's runs can still be corrected on Monday."""


class RunSoFar(NamedTuple):
    id: RunId
    line: str
    product: str
    start: float
    planned: float
    booked: float | None = None
    """What updates have taken as made. None for a run that has not begun."""
    assumed: bool = False
    to_come: bool = False
    typed: float | None = None
    """It counts from the next update."""
    row: int | None = None
    """Of Actuals, for a run that nobody planned."""

    @property
    def state(self) -> str:
        if self.id == UNPLANNED:
            return "Not planned"
        if (made := self.booked if self.typed is None else self.typed) is None:
            return ""
        if self.typed is None and self.to_come:
            return "Under way" if made > UNSEEN else "Behind"
        if self.typed is None and self.assumed:
            return "Taken as planned"
        return "Done" if made >= self.planned - UNSEEN else "Part done" if made > UNSEEN else "Not made"


def runs_so_far(scenario: Scenario) -> list[RunSoFar]:
    """Those of the last few days, and those of the plan, in time order."""
    log, runs = scenario.log, dict[object, RunSoFar]()
    since = max((part.end for part in log.planned), default=0.0) - _LISTED
    recent = {each.id for each in log.planned if each.end >= since}
    recent |= {each.id for each in log.made if each.end >= since and each.id != UNPLANNED}
    for part in (part for part in log.planned if part.id in recent):
        known = runs.get(part.id, RunSoFar(part.id, part.line, part.product, part.start, 0.0, 0.0))
        runs[part.id] = known._replace(planned=known.planned + part.quantity)
    for number, each in enumerate(log.made):
        if each.id in recent or (each.id == UNPLANNED and each.end >= since):
            key = ("made", number) if each.id == UNPLANNED else each.id
            known = runs.get(key, RunSoFar(each.id, each.line, each.product, each.start, 0.0, 0.0))
            assumed = known.assumed or each.basis == "assumed"
            runs[key] = known._replace(booked=(known.booked or 0.0) + each.quantity, assumed=assumed)
    for part in run_parts(scenario.evaluation) if scenario.evaluation else ():
        known = runs.get(part.id, RunSoFar(part.id, part.line, part.product, part.start, 0.0))
        planned = known.planned if known.to_come else known.booked or 0.0
        runs[part.id] = known._replace(line=part.line, planned=planned + part.quantity, to_come=True)
    ids = {run.id for run in runs.values()}
    for number, row in enumerate(records(scenario.tables.get("Actuals"))):
        own, quantity, start = run_id(formats.exact(row.get("ID")), ids), row["Quantity"], row.get("Start")
        if not isinstance(quantity, int | float):
            continue
        if own == UNPLANNED:
            begun = to_axis(start) if isinstance(start, datetime) else 0.0
            names = str(row.get("Line") or ""), str(row["Product"])
            runs["typed", number] = RunSoFar(own, *names, begun, 0.0, typed=quantity, row=number)
        elif own in runs and _is_typed(row):
            runs[own] = runs[own]._replace(typed=(runs[own].typed or 0.0) + quantity)
    return sorted(runs.values(), key=lambda run: run.start)


def with_typed(tables: Tables, made: Mapping[RunSoFar, float | None]) -> Tables:
    """None takes back what was typed."""
    ids = {run.id for run in made} - {UNPLANNED}
    extra = {run.row: quantity for run, quantity in made.items() if run.row is not None}
    rows: list[Record] = []
    for number, row in enumerate(records(tables.get("Actuals"))):
        if number in extra:
            rows += [row | {"Quantity": extra[number]}] if extra[number] is not None else []
        elif not (_is_typed(row) and run_id(formats.exact(row.get("ID")), ids) in ids):
            rows.append(row)
    for run, quantity in made.items():
        if quantity is not None and run.id != UNPLANNED:
            rows.append({"Line": run.line, "Product": run.product, "Quantity": quantity, "ID": str(run.id)})
    return _with_rows(tables, rows)


def with_unplanned(tables: Tables, line: str, product: str, quantity: float, times: Sequence[datetime]) -> Tables:
    row: dict[Value, Value] = {"Line": line, "Product": product, "Quantity": quantity, "ID": UNPLANNED}
    return _with_rows(tables, [*records(tables.get("Actuals")), row | dict(zip(("Start", "End"), times, strict=False))])


def _is_typed(row: Record) -> bool:
    return row.get("Start") is None and row.get("End") is None


def _with_rows(tables: Tables, rows: list[Record]) -> Tables:
    if rows:
        return with_records(tables, "Actuals", rows, COLUMNS["Actuals"])
    return {name: table for name, table in tables.items() if name != "Actuals"}
