"""Single tables from a second file: next week's demand, and the plant's own plan."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from io_excel.book import Tables
from io_excel.building.periods import read_periods, rows_by_period
from io_excel.building.sheet import Sheet
from io_excel.findings import Findings, listed, refusal, shown
from io_excel.reading.single import read_demand, read_schedule
from io_excel.stored_plan import read_plan
from solver import Plan, Problem
from solver.problem import PeriodLabel


class NewDemand(NamedTuple):
    demand: dict[tuple[str, PeriodLabel], float]
    notes: tuple[str, ...]


def read_own_plan(path: Path, problem: Problem) -> Plan:
    """The file's Schedule on this problem, whatever data stands beside it. Raises `InputError`."""
    tables = read_schedule(path, problem)
    schedule = tables.pop("Schedule", None)
    if schedule is None:
        raise refusal(f"{path.name} has no Schedule sheet. Add one, with Line, Period, Product and Quantity in row 1.")
    return read_plan(schedule, None, problem, shifts=list(tables.values()))


def read_new_demand(
    path: Path, problem: Problem, periods: Sequence[PeriodLabel], tables: Tables | None = None
) -> NewDemand:
    """Every product's demand in those of `periods` that the file covers. Raises `InputError`.

    Months are spread over the working days that the open workbook's `tables` tell.
    """
    table, warnings = read_demand(path, problem, periods, tables)
    if table is None:
        raise refusal(f"{path.name} has no Demand table. Add one, with a row per product and a column per period.")
    findings, names = Findings(), [product.name for product in problem.products]
    sheet = Sheet(table, findings)
    stated = read_periods(sheet) if sheet.complete() else ()
    rows = rows_by_period(sheet, stated, names) if stated else {}
    findings.refuse_on_faults()
    if not set(stated) & set(periods):
        horizon = f"{shown(periods[0])} to {shown(periods[-1])}"
        raise refusal(f"{path.name} has no demand for the periods {horizon}. Use the same period headers in it.")
    demand = {
        (name, period): rows[name][column] if name in rows else 0.0
        for name in names
        for column, period in enumerate(stated)
        if period in periods
    }
    notes = [warning.message for warning in (*warnings, *findings.warnings.values())]
    if outside := [shown(period) for period in stated if period not in periods]:
        notes.append(f"Not in the new horizon, and so not taken: {listed(outside)}.")
    if absent := [name for name in names if name not in rows]:
        notes.append(f"Not in the file, and so with no demand in its periods: {listed(absent)}.")
    return NewDemand(demand, tuple(notes))
