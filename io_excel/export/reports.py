"""The sheets that are only for people: the master schedule, order status, what to buy and what expires, and crews."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

import numpy as np

from io_excel.book import Value
from io_excel.export.sheet import DAY, DECIMAL, HEADER, INK, WHOLE, Cell, Look, Row, Sheet, quantity_format, table_sheet
from io_excel.export.words import cost_heading, described, moment_cell, word_headers
from solver import Evaluation, Problem
from solver.reporting.figures import crew_changeovers, master_schedule, purchases
from solver.reporting.orders import AFTER_THE_HORIZON, ON_TIME, STATUSES, order_status
from solver.reporting.run_ids import run_ids
from solver.scheduling.clock import to_datetime

_LOW, _UNMET = Look(fill="#FFF1C2"), Look(fill="#FBD5D0", colour="#9C1C10")
_RULE = "#9AA3B0"


def master_schedule_sheet(evaluation: Evaluation) -> Sheet:
    problem, master = evaluation.problem, master_schedule(evaluation)
    figures = np.unique([master.demand, master.made, master.stock])
    number = WHOLE if figures[-1] >= 100 else quantity_format(figures.tolist())
    dashed, words = f'{number};-{number};"–"', word_headers(problem)
    cover = "Days of cover" if problem.period_dates else "Periods of cover"
    marks = (Look(), _LOW, _UNMET)
    stock_looks = [look._replace(number_format=number) for look in marks]
    cover_looks = [look._replace(number_format="0.0", rule=_RULE) for look in marks]
    rows: list[Row] = []
    for index, product in enumerate(problem.products):
        labels = (product.name, *described(problem, index, words))
        faint = [Cell(label, Look(colour="#8A919C")) for label in labels]
        states = np.where(master.unmet[index], 2, master.low[index]).tolist()
        stock = zip(master.stock[index].tolist(), states, strict=True)
        lasts = zip(master.cover[index].tolist(), states, strict=True)
        strong = [Cell(label, Look(bold=True)) for label in labels]
        for name, units in master.flows(index).items():
            rows.append((*(strong if name == "Demand" else faint), name, *units.tolist()))
        rows += [
            (*faint, "Closing stock", *(Cell(units, stock_looks[state]) for units, state in stock)),
            (
                *(cell._replace(look=cell.look._replace(rule=_RULE)) for cell in faint),
                Cell(cover, Look(rule=_RULE)),
                *(Cell(days if math.isfinite(days) else None, cover_looks[state]) for days, state in lasts),
            ),
        ]
    headers = ("Product", *words, "Figure", *problem.periods)
    formats: dict[Value, str] = dict.fromkeys(problem.periods, dashed)
    sheet = table_sheet("Master schedule", headers, rows, formats, frozen_columns=len(words) + 2, tab_colour=INK)
    dated = HEADER._replace(align="center", number_format="ddd d mmm")
    heads = [
        Cell(header, dated) if isinstance(header, datetime) else cell
        for header, cell in zip(headers, sheet.rows[0], strict=True)
    ]
    key = (Cell("Below target", _LOW), Cell("Late or short", _UNMET))
    return replace(sheet, rows=[heads, *rows, (), *((cell,) for cell in key)])


def order_status_sheet(evaluation: Evaluation, orders: Iterable[int] | None = None) -> Sheet:
    """`orders` picks some of them, by position."""
    problem, status = evaluation.problem, order_status(evaluation)
    words, dated = word_headers(problem), bool(problem.period_dates)
    makers = [[line for line in problem.lines if product in line.rates] for product in range(len(problem.products))]
    clocked = [bool(lines) and all(line.on_shifts for line in lines) for lines in makers]
    states, times, days, late, short = (
        each.tolist() for each in (status.status, status.ready, status.ready_day, status.days_late, status.short)
    )
    rows: list[Row] = []
    for index in range(len(problem.orders)) if orders is None else orders:
        order, state = problem.orders[index], states[index]
        ready: Value | Cell = None
        if not math.isnan(times[index]):
            in_day = clocked[order.product] and days[index] < times[index]
            ready = moment_cell(problem, times[index], True) if in_day else None
            ready = ready or (to_datetime(days[index]) if dated else problem.periods[status.ready_period[index]])
        rows.append(
            (
                order.number or None,
                problem.products[order.product].name,
                order.due,
                order.quantity,
                order.customer or None,
                ready,
                STATUSES[state] if state in (ON_TIME, AFTER_THE_HORIZON) else Cell(STATUSES[state], _UNMET),
                None if math.isnan(late[index]) else late[index],
                short[index],
                *described(problem, order.product, words),
            )
        )
    number = quantity_format([order.quantity for order in problem.orders] + short)
    formats: dict[Value, str] = {"Quantity": number, "Short": f'{number};;"–"', "Days late": '0;;"–"'}
    formats |= dict.fromkeys(("Due", "Ready") if dated else (), DAY)
    headers = ("Order", "Product", "Due", "Quantity", "Customer", "Ready", "Status", "Days late", "Short", *words)
    return table_sheet("Order status", headers, rows, formats, tab_colour=INK)


def purchases_sheet(evaluation: Evaluation) -> Sheet:
    """With lead times, what must be ordered first comes first."""
    problem, bought = evaluation.problem, sorted(purchases(evaluation), key=lambda each: each.days_left or 0)
    words, cost = word_headers(problem), cost_heading(problem, "Cost")
    ahead = ("Order by", "Order now") if any(each.order_by for each in bought) else ()
    rows: list[Row] = []
    for each in bought:
        when = (each.order_by, Cell("today" if each.days_left == 0 else "overdue", _LOW) if each.urgent else None)
        what = (problem.periods[each.period], problem.products[each.product].name, each.quantity, each.cost)
        rows.append((*what, *when[: len(ahead)], *described(problem, each.product, words)))
    formats: dict[Value, str] = {"Quantity": quantity_format([each.quantity for each in bought]), cost: DECIMAL}
    formats |= {"Needed by": DAY, "Order by": DAY} if problem.period_dates else {}
    headers = ("Needed by", "Product", "Quantity", cost, *ahead, *words)
    return table_sheet("To buy", headers, rows, formats, tab_colour=INK)


def expiring_sheet(problem: Problem) -> Sheet:
    words = word_headers(problem)
    rows = [
        (expires, problem.products[product].name, lot or None, quantity, *described(problem, product, words))
        for product, quantity, expires, lot in sorted(problem.expiring, key=lambda each: each.expires)
    ]
    formats: dict[Value, str] = {
        "Expires": DAY,
        "Quantity": quantity_format([each.quantity for each in problem.expiring], problem.whole_units),
    }
    return table_sheet(
        "Expires unused", ("Expires", "Product", "Lot", "Quantity", *words), rows, formats, tab_colour=INK
    )


def crews_sheet(evaluation: Evaluation) -> Sheet:
    problem, ids = evaluation.problem, run_ids(evaluation)
    rows = [
        (
            problem.resources[job.resource].name,
            moment_cell(problem, job.start, problem.lines[job.line].on_shifts),
            moment_cell(problem, job.end, problem.lines[job.line].on_shifts, ending=True),
            problem.lines[job.line].name,
            ids[job.line, job.run],
            "(restart)" if job.source is None else problem.products[job.source].name,
            problem.products[job.product].name,
            job.setup_time,
            job.needed,
        )
        for job in crew_changeovers(evaluation)
    ]
    duration = f"Duration ({problem.time_unit})"
    headers = ("Crew", "Start", "End", "Line", "ID", "From", "To", duration, "Needed")
    return table_sheet("Crew changeovers", headers, rows, {duration: DECIMAL}, tab_colour=INK)
