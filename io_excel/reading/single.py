"""One table from a second file, read in the terms of a problem that is already open."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from io_excel.book import Finding, Table, Tables
from io_excel.reading.blocks import HEADER
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt
from io_excel.reading.importer import Importer
from io_excel.reading.layout import Layout
from io_excel.reading.layouts import lay_out
from io_excel.reading.periods import Axis, Period
from io_excel.reading.recognition import recognise
from io_excel.reading.report import report_columns
from io_excel.reading.roles import DEMAND, ORDERS, PLAN_SHIFTS, PRODUCTS, SCHEDULE, Role
from io_excel.reading.shapes.by_period import read_by_period
from io_excel.reading.shapes.period_steps import shift_periods, spread_months
from io_excel.reading.shapes.schedule import read_plan_table
from io_excel.reading.shapes.series import read_series
from io_excel.reading.shapes.working_days import clean_column, working_days_of
from io_excel.reading.steps.proposing import with_steps
from io_excel.reading.unread import report_unread_columns
from solver import Problem
from solver.problem import PeriodLabel


def read_schedule(path: Path, problem: Problem) -> dict[str, Table]:
    """The Schedule and the sheets of its shifts, as far as the file has them. Raises InputError."""
    context, layouts = _tables(path, SCHEDULE, problem)
    parts = {role: [each for each in layouts if each.role == role] for role in (SCHEDULE, *PLAN_SHIFTS)}
    tables = {
        str(role): read_plan_table(context, own, _axis(problem.periods), {}) for role, own in parts.items() if own
    }
    context.findings.refuse_on_faults()
    return tables


def read_demand(
    path: Path, problem: Problem, periods: Sequence[PeriodLabel], tables: Tables | None = None
) -> tuple[Table | None, list[Finding]]:
    """A list adds up into those of `periods` that it spans; what is due before them is history. Raises InputError."""
    context, layouts = _tables(path, DEMAND, problem)
    axis = _axis(periods)
    series = [read_series(context, layout, bool(axis.starts)) for layout in layouts]
    series = shift_periods(context, series, [])
    holidays = set(clean_column(tables or {}, "Holidays", "Date"))
    series = [spread_months(context, each, axis, lambda: working_days_of(tables or {}), holidays) for each in series]
    if series and not series[0].is_list:
        found = [(axis.position(period), period) for period in series[0].periods]
        axis = Axis([period if position is None else axis.periods[position] for position, period in found])
    draft = read_by_period(context, DEMAND, series, axis, keeps_overdue=False)
    if series and series[0].is_list:
        due = [column for row, column in draft.sources.cells if row == HEADER and column]
        draft.dropped = {c for c in range(1, len(draft.headers)) if not min(due, default=1) <= c <= max(due, default=0)}
    context.findings.refuse_on_faults()
    return draft.table(context.notes) if series else None, list(context.findings.warnings.values())


def _axis(periods: Sequence[PeriodLabel]) -> Axis:
    return Axis([Period(label, spelt(label) if isinstance(label, datetime | str) else None) for label in periods])


def _tables(path: Path, role: Role, problem: Problem) -> tuple[Context, list[Layout]]:
    importer = Importer(path)
    context = importer.gather(replace(Context.begin(importer.remembered()), time_unit=problem.time_unit))[0]
    for product in problem.products:
        context.products.declare(product.name)
    for line in problem.lines:
        context.lines.declare(line.name)
    roles = (role, *(PLAN_SHIFTS if role is SCHEDULE else ()))
    found = recognise(context)
    layouts = [layout for layout in found if layout.role in roles]
    if role is DEMAND and not layouts:
        layouts = [lay_out(context, each.block, role) for each in found if each.role is ORDERS]
    if not layouts and len(context.blocks) == 1:
        layouts = [layout for layout in [lay_out(context, context.blocks[0], role)] if not layout.missing]
    others = [each for each in found if each.role is PRODUCTS]
    layouts = [each for each in with_steps(context, [*others, *layouts])[0] if each.role in roles]
    for layout in layouts:
        report_columns(context, layout)
        report_unread_columns(context, layout)
    context.findings.refuse_on_faults()
    return context, layouts
