"""One table from a second file, read in the terms of a problem that is already open."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from io_excel.book import Finding, Table
from io_excel.reading.accounting import report_columns
from io_excel.reading.blocks import HEADER
from io_excel.reading.dates import spelt
from io_excel.reading.inquiry import Inquiry
from io_excel.reading.layouts import Layout, lay_out
from io_excel.reading.roles import recognise
from io_excel.reading.shapes.by_period import read_by_period
from io_excel.reading.shapes.schedule import read_plan_table
from io_excel.reading.shapes.series import read_series
from io_excel.reading.study import Study
from io_excel.reading.timeline import Axis, Period
from solver import Problem
from solver.problem import PeriodLabel


def read_schedule(path: Path, problem: Problem) -> Table | None:
    """None if the file has none. Raises InputError."""
    inquiry, layouts = _tables(path, "Schedule", problem)
    table = read_plan_table(inquiry, layouts, _axis(problem.periods)) if layouts else None
    inquiry.findings.refuse_on_faults()
    return table


def read_demand(path: Path, problem: Problem, periods: Sequence[PeriodLabel]) -> tuple[Table | None, list[Finding]]:
    """A list adds up into those of `periods` that it spans; what is due before them is history. Raises InputError."""
    inquiry, layouts = _tables(path, "Demand", problem)
    axis = _axis(periods)
    series = [read_series(inquiry, layout, bool(axis.starts)) for layout in layouts]
    if series and not series[0].is_list:
        found = [(axis.position(period), period) for period in series[0].periods]
        axis = Axis([period if position is None else axis.periods[position] for position, period in found])
    draft = read_by_period(inquiry, "Demand", series, axis, keeps_overdue=False)
    if series and series[0].is_list:
        due = [column for row, column in draft.sources.cells if row == HEADER and column]
        draft.dropped = {c for c in range(1, len(draft.headers)) if not min(due, default=1) <= c <= max(due, default=0)}
    inquiry.findings.refuse_on_faults()
    return draft.table() if series else None, list(inquiry.findings.warnings.values())


def _axis(periods: Sequence[PeriodLabel]) -> Axis:
    return Axis([Period(label, spelt(label) if isinstance(label, datetime | str) else None) for label in periods])


def _tables(path: Path, role: str, problem: Problem) -> tuple[Inquiry, list[Layout]]:
    study = Study(path)
    inquiry = Inquiry(study.remembered(), time_unit=problem.time_unit)
    study.gather(inquiry)
    for product in problem.products:
        inquiry.products.declare(product.name)
    for line in problem.lines:
        inquiry.lines.declare(line.name)
    layouts = [layout for layout in recognise(inquiry) if layout.role == role]
    if not layouts and len(inquiry.blocks) == 1:
        layouts = [layout for layout in [lay_out(inquiry, inquiry.blocks[0], role)] if not layout.missing]
    for layout in layouts:
        report_columns(inquiry, layout)
    inquiry.findings.refuse_on_faults()
    return inquiry, layouts
