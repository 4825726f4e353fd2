"""Orders, forecast and receipts by day, for a plant that says how its sales vary."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from io_excel.building.history import read_history
from io_excel.building.horizon import DAY, NEEDS_DATES, Horizon
from io_excel.building.orders import read_dues
from io_excel.building.settings import Settings, row_of
from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.building.spans import seconds_by_period
from io_excel.columns import WEEKDAYS
from io_excel.findings import Findings
from io_excel.weekdays import weekdays
from solver import Order, Problem
from solver.problem import Floats
from solver.sales.outlook import MOST_DAYS, Outlook


def read_outlook(
    sheets: Sheets, problem: Problem, forecast: Floats, horizon: Horizon, settings: Settings
) -> Outlook | None:
    """`forecast` is what the orders have left of it, by product and column."""
    sheet, error = sheets.get("History"), settings["Forecast error"]
    if not horizon.dates:
        if sheet:
            sheet.warn(HEADER, 0, "heads a history, which is not used until the plan's periods are dates.")
        if error is not None:
            sheets["Settings"].reject(row_of(sheets["Settings"], "Forecast error"), "Value", NEEDS_DATES)
        return None
    if sheet is None and error is None:
        return None
    first, products = horizon.dates[0], {product.name: at for at, product in enumerate(problem.products)}
    edges = tuple(first + day * DAY for day in range(min(math.ceil((horizon.dates[-1] - first) / DAY), MOST_DAYS) + 1))
    shares = np.array([seconds_by_period(list(spans), edges) for spans in horizon.working])
    shares /= np.array(horizon.working_seconds)[:, None]
    within = (
        np.array(
            [
                seconds_by_period([span], edges)
                for span in zip(horizon.column_dates, horizon.column_dates[1:], strict=False)
            ]
        )
        / DAY.total_seconds()
    )
    by_day = forecast @ shares
    rate = (forecast * DAY.total_seconds() / np.array(horizon.working_seconds)) @ within
    daily = (horizon.column_dates[1] - horizon.column_dates[0]) <= DAY
    uneven = by_day[:, :7].max(axis=1) > 1.01 * np.where(by_day[:, :7] > 0, by_day[:, :7], np.inf).min(axis=1)
    receipts = (
        read_dues(Sheet(sheets["Receipts"].table, Findings()), products, horizon)[0] if "Receipts" in sheets else ()
    )
    orders, received = (_by_day(each, first, by_day) for each in (problem.orders, receipts))
    outlook = Outlook(first, orders, by_day, rate, uneven & daily, received, None, error)
    if sheet is None:
        return outlook
    working = weekdays(settings["Working days"]) if settings["Working days"] else WEEKDAYS
    history = read_history(sheet, products, np.array([day in working for day in WEEKDAYS]), first)
    outlook = replace(outlook, history=history.before(first))
    if outlook.flaw:
        sheet.warn(HEADER, 0, f"heads a history that gives no expected service. {outlook.flaw}")
    elif not forecast.any():
        sheet.warn(HEADER, 0, "heads a history, and there is no forecast. Lotline can make a plain one from it.")
    return outlook


def _by_day(dues: Sequence[Order], first: datetime, like: Floats) -> Floats:
    totals = np.zeros_like(like)
    for due in dues:
        if isinstance(due.due, datetime) and (day := max((due.due - first).days, 0)) < like.shape[1]:
            totals[due.product, day] += due.quantity
    return totals
