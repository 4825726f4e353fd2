"""The rows of Actuals, checked against the plant and the moment."""

import math
from collections.abc import Collection
from datetime import datetime, time
from typing import NamedTuple

from io_excel.book import Table
from io_excel.building.sheet import Sheet
from io_excel.findings import Findings, shown
from io_excel.limits import MAX_NUMBER
from lotline import formats
from lotline.daily.moment import DAY, Cut
from solver import Problem
from solver.plan import RunId
from solver.reporting.log import UNPLANNED
from solver.scheduling.clock import to_axis, to_datetime

_OLDEST = 35 * DAY
"""An export for the month so far reaches back no further. An older date is more likely misread."""


class Actual(NamedTuple):
    """Times are on the plan's axis."""

    id: RunId | None
    line: str
    product: str
    quantity: float
    start: float
    end: float
    dated: bool
    timed: bool
    """It states times of day. Otherwise it was made at some time between `start` and `end`."""


def read_actuals(
    table: Table | None, problem: Problem, cut: Cut, since: float, ids: Collection[RunId], products: Collection[str]
) -> tuple[list[Actual], list[str]]:
    """With notes. `since` is where the log begins, and `ids` are the known runs'. Raises `InputError`."""
    if table is None:
        return [], []
    findings = Findings()
    sheet, actuals = Sheet(table, findings), []
    lines = [each.name for each in problem.lines]
    for row in sheet.rows() if sheet.complete() else ():
        product = sheet.known(row, "Product", products, "product", "Products")
        only = len(lines) == 1 and sheet.value(row, "Line") is None
        line = lines[0] if only else sheet.known(row, "Line", lines, "line", "Capacity or Shifts")
        quantity, when = sheet.value(row, "Quantity"), _when(sheet, row, cut, since)
        if isinstance(quantity, bool) or not isinstance(quantity, int | float) or not abs(quantity) <= MAX_NUMBER:
            sheet.reject(row, "Quantity", "Enter the quantity that was made, or delete the row.")
        elif product and line and when:
            actuals.append(Actual(run_id(sheet.words(row, "ID"), ids), line, product, float(quantity), *when))
    findings.refuse_on_faults()
    current = [each for each in actuals if not each.dated or each.end > since]
    if len(current) == len(actuals):
        return current, []
    earlier = formats.count(len(actuals) - len(current), "row")
    return current, [f"The actuals have {earlier} from before the plan began. The opening stock held that output."]


def run_id(text: str, known: Collection[RunId]) -> RunId | None:
    """An ERP may pad a number with zeros."""
    text = text.strip()
    if text.isascii() and text.isdigit():
        return order_id(text) if order_id(text) in known else int(text)
    return UNPLANNED if text.lower() == UNPLANNED else text or None


def order_id(number: str) -> str:
    """For a run that comes from the ERP. As a plain number, Lotline would count on from it, as the ERP does."""
    return f"PO-{int(number)}" if number.isascii() and number.isdigit() else number


def _when(sheet: Sheet, row: int, cut: Cut, since: float) -> tuple[float, float, bool, bool] | None:
    stated = [column for column in ("Start", "End") if sheet.value(row, column) is not None]
    if not stated:
        return cut.start, cut.now, False, False
    if cut.moment is None:
        sheet.reject(row, stated[0], "The periods are not dates, so leave it blank.")
        return None
    moments = [sheet.moment(row, column) for column in stated]
    if moments[0] is None or moments[-1] is None:
        return None
    start, end = to_axis(moments[0]), to_axis(moments[-1])
    timed = any(each.time() != time() for each in moments if isinstance(each, datetime))
    if end < start:
        sheet.reject(row, "End", f"Enter an end after the start in {sheet.where(row, 'Start')}.")
    elif start > cut.now or (timed and end > cut.now + DAY):
        remedy = "Correct the date, or update to a later moment."
        sheet.reject(row, stated[-(start <= cut.now)], f"That is after now, {shown(cut.moment)}. {remedy}")
    elif end < since - _OLDEST:
        remedy = "Correct the date, or delete the row."
        sheet.reject(row, stated[-1], f"That is long before the plan began, on {shown(to_datetime(since))}. {remedy}")
    else:
        # A day that is given as its own end is that whole day.
        return start, min(end if timed else max(end, math.floor(start) + DAY), cut.now), True, timed
    return None
