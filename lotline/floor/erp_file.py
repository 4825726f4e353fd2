"""A row per run for the ERP, as CSV or as a workbook."""

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np

from io_excel.book import Value
from io_excel.export.atomic import ExportError
from io_excel.export.sheet import Cell, Look, table_sheet
from io_excel.findings import listed, shown
from io_excel.saved.erp_form import ENCODINGS, FIXED_TEXT, ErpForm
from lotline import formats
from lotline.changeovers import run_changeovers
from lotline.days import days
from lotline.runs import run_spans
from lotline.shifts.on_paper import shift_at
from solver import Evaluation, Problem
from solver.plan import RunId
from solver.reporting.log import Made
from solver.scheduling.clock import to_axis, to_second
from solver.tolerances import NEGLIGIBLE

_DATE_CODES = {"yyyy": "%Y", "mm": "%m", "dd": "%d"}
_TIME_CODES = {"hh": "%H", "mm": "%M", "ss": "%S"}
_DAYS_ONLY = ("Start date", "End date", "Period")
CLOCK_FIELDS = ("Start date", "Start time", "End date", "End time")
"""They are blank where periods are not dates."""


class RunTable(NamedTuple):
    form: ErpForm
    rows: list[list[Value]]
    begun: Sequence[RunId] = ()
    """The runs that have made something already."""

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.form.columns]

    def texts(self, most: int | None = None) -> list[list[str]]:
        """As a CSV file has them."""
        fields = [column.field for column in self.form.columns]
        return [[_text(self.form, *each) for each in zip(fields, row, strict=True)] for row in self.rows[:most]]


def form_until(problem: Problem, form: ErpForm) -> float:
    every = days(problem)
    return every[form.days - 1].end if 0 < form.days < len(every) else math.inf


def run_table(evaluation: Evaluation, form: ErpForm, until: float, made: Iterable[Made] = ()) -> RunTable:
    """The runs that make something and start before `until`, by line and then in time order."""
    problem, rows = evaluation.problem, []
    making = {(row.line, row.run): row.setup_end for row in reversed(evaluation.schedule) if row.quantity > NEGLIGIBLE}
    done: dict[RunId, float] = defaultdict(float)
    for each in made:
        done[each.id] += each.quantity
    begun = []

    def units(quantity: float) -> Value:
        return _without_noise(quantity if form.decimals is None else round(quantity, form.decimals))

    with_end_time = any(column.field == "End time" for column in form.columns)
    for key, span in run_spans(evaluation).items():
        if key not in making or (to_axis(to_second(span.start)) if problem.period_dates else span.start) >= until:
            continue
        product, times = problem.products[span.product], (span.start, span.end, making[key])
        values: dict[str, Value] = {
            "ID": span.id,
            "Line": problem.lines[span.line].name,
            "Product": product.name,
            "Description": product.description,
            "Quantity": units(span.quantity),
            "Made so far": units(done[span.id]),
            "Whole quantity": units(done[span.id] + span.quantity),
            "Unit": product.unit,
            "Pallets": product.units_per_pallet and _without_noise(round(span.quantity / product.units_per_pallet, 2)),
            "Shift": shift_at(problem, span.line, span.start),
            "Period": problem.periods[span.first_period],
            "Changeover": run_changeovers(evaluation)[span.line][span.run].name,
            "Changeover time": _without_noise(span.setup_time),
            "Locked": "yes" if span.locked else "no",
        }
        shown_as = to_second if problem.period_dates else _without_noise
        values |= dict(zip(("Start", "End", "Production start"), map(shown_as, times), strict=True))
        if problem.period_dates:
            start, end = to_second(span.start), to_second(span.end)
            # With no time beside it, a run that ends at midnight belongs to the day that is over.
            last = end if with_end_time else max(end - timedelta(seconds=1), start)
            values |= dict(zip(CLOCK_FIELDS, (_day(start), start.time(), _day(last), end.time()), strict=True))
        rows.append([own.text if own.field == FIXED_TEXT else values.get(own.field) for own in form.columns])
        begun += [span.id] if done[span.id] > NEGLIGIBLE else []
    return RunTable(form, rows, begun)


def remainder_warning(table: RunTable) -> str:
    """An ERP that takes Quantity for the order's would shrink it."""
    if not table.begun or any(each.field in ("Made so far", "Whole quantity") for each in table.form.columns):
        return ""
    runs = f"run{'s' * (len(table.begun) > 1)} {listed(list(map(str, table.begun)), 5)}"
    return f"For {runs}, Quantity is only what is left to make. The layout also offers Whole quantity."


def file_content(table: RunTable, suffix: str) -> bytes:
    """Raises `ExportError` for text that the encoding cannot hold."""
    if suffix == ".xlsx":
        return _workbook(table)
    text, encoding = csv_text(table), table.form.encoding
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        letter = text[error.start]
        cell = next(cell for row in (table.headers, *table.texts()) for cell in row if letter in cell)
        message = f"{ENCODINGS[encoding]} has no {letter!r}, which is in {shown(cell)}. Choose UTF-8 in the layout."
        raise ExportError(message) from None


def csv_text(table: RunTable, most: int | None = None) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=table.form.separator)
    writer.writerows([table.headers] * table.form.with_headers + table.texts(most))
    return text.getvalue()


def formula_warning(table: RunTable) -> str:
    """For a CSV file. Any guard against Excel would change the code that the ERP gets, so there is none."""
    cells = (cell for cell in chain(table.headers, *table.rows) if isinstance(cell, str))
    if risky := next((cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))), None):
        return f"Excel would take {shown(risky)} in it for a formula. To look at the runs there, write them as .xlsx."
    return ""


def _without_noise(value: float) -> float:
    return float(f"{value:.15g}")


def _day(moment: datetime) -> datetime:
    return datetime.combine(moment, time())


def _pattern(form: ErpForm, field: str, value: datetime | time) -> tuple[str, str]:
    """Of its date and of its time. Either may be blank."""
    if isinstance(value, time):
        return "", form.time_format
    return form.date_format, "" if field in _DAYS_ONLY and value.time() == time() else form.time_format


def _text(form: ErpForm, field: str, value: Value) -> str:
    if isinstance(value, datetime | time):
        patterns = zip(_pattern(form, field, value), (_DATE_CODES, _TIME_CODES), strict=True)
        codes = ("".join(own.get(word, word) for word in re.split("(y+|m+|d+|h+|s+)", each)) for each, own in patterns)
        return value.strftime(" ".join(filter(None, codes)))
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-").replace(".", form.decimal_mark)
    return formats.exact(value)


def _workbook(table: RunTable) -> bytes:
    from io_excel.export.workbook import workbook_bytes

    def cell(field: str, value: Value) -> Value | Cell:
        if isinstance(value, datetime | time):
            # Excel would put the PC's own mark in place of a bare slash.
            pattern = " ".join(filter(None, _pattern(table.form, field, value)))
            return Cell(value, Look(re.sub("([./])", r"\\\1", pattern)))
        # As text, a code keeps its zeros even when its cell is edited.
        return Cell(value or None, Look("@")) if isinstance(value, str) else value

    fields = [column.field for column in table.form.columns]
    rows = [[cell(*each) for each in zip(fields, row, strict=True)] for row in table.rows]
    sheet = table_sheet("Runs", table.headers, rows, frozen_columns=0)
    return workbook_bytes([sheet if table.form.with_headers else replace(sheet, rows=rows, is_table=False, heights={})])
