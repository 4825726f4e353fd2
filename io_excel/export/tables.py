"""The Schedule and the Stock: with the input sheets, the part of an export that is read again."""

from itertools import groupby

import numpy as np

from io_excel.book import Value
from io_excel.colours import product_colour, text_colour
from io_excel.export.sheet import DECIMAL, INK, Cell, Look, Row, Sheet, quantity_format, table_sheet
from io_excel.export.words import described, moment_cell, word_headers
from solver import Evaluation, Problem
from solver.reporting.figures import run_numbers
from solver.scheduling.layout import pace_of

SCHEDULE_HEADERS = ("Line", "Run", "Period", "Product", "Setup time", "Quantity", "Start", "End", "Locked")
STOCK_HEADERS = ("Product", "Period", "Demand", "Made", "External", "Short", "Closing stock", "Backlog")


def schedule_sheet(evaluation: Evaluation) -> Sheet:
    problem, numbers, words = evaluation.problem, run_numbers(evaluation), word_headers(evaluation.problem)
    products = [product_cell(problem, product) for product in range(len(problem.products))]
    rows: list[Row] = []
    for (index, run), lots in groupby(evaluation.schedule, lambda lot: (lot.line, lot.run)):
        line = problem.lines[index]
        rows += (
            (
                line.name,
                numbers[index, run],
                problem.periods[lot.period],
                products[lot.product],
                lot.setup_time,
                lot.quantity,
                moment_cell(problem, lot.start, line.on_shifts),
                moment_cell(problem, lot.end, line.on_shifts, ending=True),
                "yes" if lot.locked else None,
                lot.setup_time + lot.quantity * pace_of(line, lot.product),
                *described(problem, lot.product, words),
            )
            for position, lot in enumerate(lots)
            if position == 0 or lot.setup_time or lot.quantity or lot.locked
        )
    formats: dict[Value, str] = {"Setup time": DECIMAL, "Duration": DECIMAL}
    formats["Quantity"] = quantity_format([lot.quantity for lot in evaluation.schedule])
    return table_sheet("Schedule", (*SCHEDULE_HEADERS, "Duration", *words), rows, formats, tab_colour=INK)


def stock_headers(problem: Problem) -> tuple[str, ...]:
    more = (("Received", problem.receipts.any()), ("Used", problem.component_order))
    return (*STOCK_HEADERS, *(name for name, there in more if there), *word_headers(problem))


def stock_sheet(evaluation: Evaluation, *, whole: bool = True) -> Sheet:
    """Unless it is `whole`, it has only the rows that the plan cannot be read back without."""
    problem, bought, headers = evaluation.problem, evaluation.plan.external, stock_headers(evaluation.problem)
    columns = [problem.demand, evaluation.made, bought, evaluation.short, evaluation.stock, evaluation.backlog]
    columns += [
        each for header, each in (("Received", problem.receipts), ("Used", evaluation.consumed)) if header in headers
    ]
    kept = (bought != 0) | (evaluation.short != 0) | whole
    figures, own = np.stack(columns, axis=-1)[kept], word_headers(problem)
    words = [described(problem, product, own) for product in range(len(problem.products))]
    rows = [
        (problem.products[product].name, problem.periods[period], *values, *words[product])
        for (product, period), values in zip(np.argwhere(kept).tolist(), figures.tolist(), strict=True)
    ]
    # A dash for zero lets the few figures that matter stand out.
    number = quantity_format(np.unique(figures).tolist())
    formats: dict[Value, str] = dict.fromkeys(headers[2 : 2 + len(columns)], f'{number};-{number};"–"')
    return table_sheet("Stock", headers, rows, formats, tab_colour=INK)


def product_cell(problem: Problem, product: int) -> Cell:
    colour = product_colour(product)
    return Cell(problem.products[product].name, Look(fill=colour, colour=text_colour(colour)))
