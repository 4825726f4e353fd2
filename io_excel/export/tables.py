"""The Schedule, the Stock and the shifts: with the input sheets, the part of an export that is read again."""

from itertools import groupby

import numpy as np

from io_excel.book import Value
from io_excel.colours import product_colour, text_colour
from io_excel.columns import DECLINED_SHIFTS, EXTRA_SHIFTS
from io_excel.export.sheet import DATE_TIME, DECIMAL, INK, Cell, Look, Row, Sheet, quantity_format, table_sheet
from io_excel.export.words import described, moment_cell, word_headers
from solver import Evaluation, Problem
from solver.reporting.extra_shifts import offered_shifts
from solver.reporting.run_ids import run_ids
from solver.scheduling.changeovers import changeover_name, openings
from solver.scheduling.layout import pace_of

SCHEDULE_HEADERS = ("Line", "Run", "Period", "Product", "Setup time", "Quantity", "Start", "End", "Locked")
_SHIFT_HEADERS = ("Line", "Start", "End", "Cost", "Locked", "Duration", "Shift")
STOCK_HEADERS = ("Product", "Period", "Demand", "Made", "External", "Short", "Closing stock", "Backlog")


def schedule_sheet(evaluation: Evaluation) -> Sheet:
    problem, ids, words = evaluation.problem, run_ids(evaluation), word_headers(evaluation.problem)
    products = [product_cell(problem, product) for product in range(len(problem.products))]
    names = _changeover_names(evaluation)
    rows: list[Row] = []
    # Run only orders the rows, so it is counted afresh in every export.
    for number, ((index, run), lots) in enumerate(groupby(evaluation.schedule, lambda lot: (lot.line, lot.run)), 1):
        line = problem.lines[index]
        name = [names[index][run] or None] if names else []
        rows += (
            (
                line.name,
                number,
                problem.periods[lot.period],
                products[lot.product],
                lot.setup_time,
                lot.quantity,
                moment_cell(problem, lot.start, line.on_shifts),
                moment_cell(problem, lot.end, line.on_shifts, ending=True),
                "yes" if lot.locked else None,
                lot.setup_time + lot.quantity * pace_of(line, lot.product),
                *(name if position == 0 or lot.setup_time else [None] * len(name)),
                *described(problem, lot.product, words),
                ids[index, run],
            )
            for position, lot in enumerate(lots)
            if position == 0 or lot.setup_time or lot.quantity or lot.locked
        )
    formats: dict[Value, str] = {"Setup time": DECIMAL, "Duration": DECIMAL}
    formats["Quantity"] = quantity_format([lot.quantity for lot in evaluation.schedule])
    headers = (*SCHEDULE_HEADERS, "Duration", *(["Changeover"] if names else []), *words, "ID")
    return table_sheet("Schedule", headers, rows, formats, tab_colour=INK)


def _changeover_names(evaluation: Evaluation) -> list[list[str]]:
    """By line and run; nothing for a plant with neither rules nor cleanings."""
    problem = evaluation.problem
    if not problem.products[0].attributes and not any(line.cleaning for line in problem.lines):
        return []
    return [
        [changeover_name(line, opening, run.product) for run, opening in zip(runs, openings(line, runs), strict=True)]
        for line, runs in zip(problem.lines, evaluation.plan.runs, strict=True)
    ]


def shift_sheets(evaluation: Evaluation) -> list[Sheet]:
    """Every row of Extra shifts is worked, so those that are forced off have a sheet of their own."""
    worked: list[Row] = []
    declined: list[Row] = []
    for shift in offered_shifts(evaluation):
        start, end = (Cell(moment, Look(DATE_TIME)) for moment in (shift.start, shift.end))
        when = (evaluation.problem.lines[shift.line].name, start, end)
        if shift.worked:
            worked.append((*when, shift.cost, "yes" if shift.forced else None, shift.time, shift.name or None))
        elif shift.forced:
            declined.append(when)
    formats: dict[Value, str] = {"Cost": DECIMAL, "Duration": DECIMAL}
    sheets = [table_sheet(EXTRA_SHIFTS, _SHIFT_HEADERS, worked, formats, tab_colour=INK)]
    sheets += [table_sheet(DECLINED_SHIFTS, _SHIFT_HEADERS[:3], declined, tab_colour=INK)] if declined else []
    return sheets if evaluation.problem.optional_shifts else []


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
