"""The Schedule of a second file, read in the terms of a problem that is already open."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from io_excel.book import Table
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt
from io_excel.reading.importer import Importer
from io_excel.reading.layout import Layout
from io_excel.reading.layouts import lay_out
from io_excel.reading.periods import Axis, Period
from io_excel.reading.recognition import recognise
from io_excel.reading.report import report_columns
from io_excel.reading.roles import PLAN_SHIFTS, PRODUCTS, SCHEDULE
from io_excel.reading.shapes.schedule import read_plan_table
from io_excel.reading.steps.proposing import with_steps
from io_excel.reading.unread import report_unread_columns
from solver import Problem
from solver.problem import PeriodLabel


def read_schedule(path: Path, problem: Problem) -> dict[str, Table]:
    """The Schedule and the sheets of its shifts, as far as the file has them. Raises InputError."""
    context, layouts = _tables(path, problem)
    parts = {role: [each for each in layouts if each.role == role] for role in (SCHEDULE, *PLAN_SHIFTS)}
    tables = {
        str(role): read_plan_table(context, own, _axis(problem.periods), {}) for role, own in parts.items() if own
    }
    context.findings.refuse_on_faults()
    return tables


def _axis(periods: Sequence[PeriodLabel]) -> Axis:
    return Axis([Period(label, spelt(label) if isinstance(label, datetime | str) else None) for label in periods])


def _tables(path: Path, problem: Problem) -> tuple[Context, list[Layout]]:
    importer = Importer(path)
    context = importer.gather(replace(Context.begin(importer.remembered()), time_unit=problem.time_unit))[0]
    for product in problem.products:
        context.products.declare(product.name)
    for line in problem.lines:
        context.lines.declare(line.name)
    roles = (SCHEDULE, *PLAN_SHIFTS)
    found = recognise(context)
    layouts = [layout for layout in found if layout.role in roles]
    if not layouts and len(context.blocks) == 1:
        layouts = [layout for layout in [lay_out(context, context.blocks[0], SCHEDULE)] if not layout.missing]
    others = [each for each in found if each.role is PRODUCTS]
    layouts = [each for each in with_steps(context, [*others, *layouts])[0] if each.role in roles]
    for layout in layouts:
        report_columns(context, layout)
        report_unread_columns(context, layout)
    context.findings.refuse_on_faults()
    return context, layouts
