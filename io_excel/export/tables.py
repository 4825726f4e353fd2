"""The Schedule, the Stock and the input sheets: the part of an export that is read again."""

from datetime import datetime, timedelta
from itertools import groupby

import numpy as np

from io_excel.book import Value
from io_excel.colours import product_colour, text_colour
from io_excel.export.sheet import DATE_TIME, DECIMAL, INK, Cell, Look, Row, Sheet, quantity_format, table_sheet
from solver import Evaluation, Problem
from solver.clock import to_datetime

SCHEDULE_HEADERS = ("Line", "Run", "Period", "Product", "Setup time", "Quantity", "Start", "End", "Locked")
STOCK_HEADERS = ("Product", "Period", "Demand", "Made", "External", "Short", "Closing stock", "Backlog")


def schedule_sheet(evaluation: Evaluation, name: str = "Schedule") -> Sheet:
    problem = evaluation.problem
    products = [product_cell(problem, product) for product in range(len(problem.products))]
    rows: list[Row] = []
    for number, (_, lots) in enumerate(groupby(evaluation.schedule, lambda lot: (lot.line, lot.run)), 1):
        rows += (
            (
                problem.lines[lot.line].name,
                number,
                problem.periods[lot.period],
                products[lot.product],
                lot.setup_time,
                lot.quantity,
                _moment(problem, lot.start),
                _moment(problem, lot.end),
                "yes" if lot.locked else None,
            )
            for position, lot in enumerate(lots)
            if position == 0 or lot.setup_time or lot.quantity or lot.locked
        )
    moment = DATE_TIME if problem.period_dates else DECIMAL
    formats: dict[Value, str] = {"Setup time": DECIMAL, "Start": moment, "End": moment}
    formats["Quantity"] = quantity_format([lot.quantity for lot in evaluation.schedule])
    return table_sheet(name, SCHEDULE_HEADERS, rows, formats, tab_colour=INK)


def stock_sheet(evaluation: Evaluation, name: str = "Stock") -> Sheet:
    problem, bought = evaluation.problem, evaluation.plan.external
    figures = np.stack(
        [problem.demand, evaluation.made, bought, evaluation.short, evaluation.stock, evaluation.backlog], axis=-1
    )
    rows = [
        (product.name, period, *values)
        for product, by_period in zip(problem.products, figures.tolist(), strict=True)
        for period, values in zip(problem.periods, by_period, strict=True)
    ]
    # A dash for zero lets the few figures that matter stand out.
    number = quantity_format(np.unique(figures).tolist())
    formats: dict[Value, str] = dict.fromkeys(STOCK_HEADERS[2:], f'{number};-{number};"–"')
    return table_sheet(name, STOCK_HEADERS, rows, formats, tab_colour=INK)


def product_cell(problem: Problem, product: int) -> Cell:
    colour = product_colour(product)
    return Cell(problem.products[product].name, Look(fill=colour, colour=text_colour(colour)))


def _moment(problem: Problem, time: float) -> datetime | float:
    if not problem.period_dates:
        return time
    return (to_datetime(time) + timedelta(seconds=0.5)).replace(microsecond=0)
