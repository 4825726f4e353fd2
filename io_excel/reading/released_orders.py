"""Production orders that are released to a line become locked runs, which take its time and their components."""

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from io_excel.book import Book, Finding, InputError, ReleasedOrder, Risk, Table, Value, ranked
from io_excel.building import checked_book
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import Block
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.steps.supply import RELEASED
from solver import Lot, Plan, Problem, evaluate
from solver.scheduling.cleanings import with_cleanings
from solver.scheduling.fitting import earliest_starts, fitted
from solver.scheduling.layout import Piece, lay_out, pace_of, working_edges
from solver.scheduling.supply import plan_with_supply

_NO_RUN = ("made", "min lot", "max lot", "lot multiple")
Obstacles = dict[ReleasedOrder, tuple[str, str]]
"""For each order that cannot be a run: the rule against it, by name and in words."""


class Released(NamedTuple):
    order: ReleasedOrder
    block: Block


def take_released(context: Context, receipts: Draft) -> list[Released]:
    """Takes them out of Receipts. A row that names no line of this plant stays, and so does one at fault."""
    found, kept = [], []
    for row in range(len(receipts.rows)):
        line, product, quantity, start, due = (
            receipts.get(row, h) for h in ("Line", "Product", "Quantity", "Start", "Due")
        )
        sound = product in context.products.known and due is not None and not isinstance(due, Unreadable)
        if (
            isinstance(line, str)
            and line in context.lines
            and sound
            and isinstance(quantity, int | float)
            and quantity > 0
        ):
            places = receipts.sources.rows[row][0]
            block = next(each.block for each in receipts.layouts if each.block.places is places)
            name = context.lines.spelling(line) or line
            number = str(receipts.get(row, "ID") or "") or None
            order = ReleasedOrder(name, str(product), quantity, start, due, number, receipts.place(row, "Line"))
            found.append(Released(order, block))
        else:
            kept.append(row)
    if found:
        receipts.keep(kept)
    return found


def with_released(context: Context, book: Book, orders: list[Released]) -> Book:
    """An order that is no run at all, such as the last few units of one, is a receipt. Other obstacles stop."""
    block = orders[0].block
    key, (question, options) = f"released|{block.key}", RELEASED
    choice = context.offer(key, question, options, block=block, assumed="runs")
    plain = [each.order for each in orders]
    plan, obstacles = (
        (None, dict.fromkeys(plain, ("schedule", "there is a Schedule too")))
        if book.plan
        else released_plan(book.problem, plain)
    )
    serious = [f"{order.place}: {text}" for order, (rule, text) in obstacles.items() if rule not in _NO_RUN]
    if serious and choice != "some":
        context.offer(key, question, options, block=block, required=True)
        remedy = "Correct the orders, or count them as receipts in the import assistant."
        raise InputError((Finding(f"An order cannot be a locked run, at {serious[0]}. {remedy}", askable=True),))
    for order, (_, text) in obstacles.items():
        opening = "Some orders cannot be locked runs, and count as receipts that take no line time"
        context.findings.warn_of_each(opening, f"{order.place} ({text})", Risk.HIGH, most=4)
    if obstacles:
        old = book.tables.get("Receipts") or Table("Receipts", ("Product", "Due", "Quantity"), ())
        headers = tuple(dict.fromkeys((*old.headers, *("ID" for each in obstacles if each.id))))
        rows = ((each.product, each.due, each.quantity, each.id)[: len(headers)] for each in obstacles)
        receipts = replace(old, headers=headers, rows=(*old.rows, *rows))
        again = checked_book({**book.tables, "Receipts": receipts}, book.sources, context.findings)
        book = replace(again, plan=book.plan, stock=book.stock)
    if plan:
        runs = len(orders) - len(obstacles)
        context.findings.warn(f"The orders of {block.range} that name a line are locked runs there: {runs:,} in all.")
        book = replace(book, plan=plan)
    return replace(book, warnings=ranked(context.findings.warnings.values()))


def released_plan(problem: Problem, orders: Sequence[ReleasedOrder]) -> tuple[Plan | None, Obstacles]:
    """Of as many of them as can be locked runs."""
    plan, obstacle = _locked(problem, orders)
    if not obstacle:
        return plan, {}
    kept: list[ReleasedOrder] = []
    obstacles: Obstacles = {}
    for order in orders:
        if obstacle := _locked(problem, [*kept, order])[1]:
            obstacles[order] = obstacle
        else:
            kept.append(order)
    return _locked(problem, kept)[0] if kept else None, obstacles


def _period(problem: Problem, when: Value) -> int:
    if isinstance(when, datetime) and problem.period_dates:
        return max(bisect_right(problem.period_dates, when) - 1, 0)
    return problem.periods.index(when) if when in problem.periods else 0


def _stages(problem: Problem, product: int, name: str) -> list[int]:
    """The steps of its routing, itself last."""
    before = (each for each, _ in problem.products[product].components)
    stage = next((each for each in before if problem.products[each].name.startswith(f"{name} (")), None)
    return [product] if stage is None else [*_stages(problem, stage, name), product]


def _locked(problem: Problem, orders: Sequence[ReleasedOrder]) -> tuple[Plan | None, tuple[str, str] | None]:
    """The plan, and the first rule that stands against it, by name and in words."""
    products, last = {each.name: index for index, each in enumerate(problem.products)}, len(problem.periods) - 1
    pieces: dict[str, list[tuple[int, list[Piece]]]] = {line.name: [] for line in problem.lines}
    loads = dict.fromkeys(pieces, 0.0)
    for order in sorted(orders, key=lambda each: str(each.start or each.due)):
        stages, begun = _stages(problem, products[order.product], order.product), isinstance(order.start, datetime)
        # Any machine of the work centre will do.
        own = [line for line in problem.lines if re.fullmatch(rf"{re.escape(order.line)}( \(\d+\))?", line.name)]
        able = [[line for line in own if each in line.rates] for each in stages]
        able = (
            [
                lines or [line for line in problem.lines if each in line.rates]
                for each, lines in zip(stages, able, strict=True)
            ]
            if any(able)
            else able
        )
        if not all(able):
            return None, ("made", f"{order.line} does not make {shown(order.product)}")
        period = _period(problem, order.start if begun else order.due)
        for product, lines in zip(stages, able, strict=True) if period <= last else ():
            line = min(lines, key=lambda each: loads[each.name])
            edges, time = working_edges(line), order.quantity * pace_of(line, product)
            # With no start, it has to end by its due date.
            target = edges[period] if begun else max(min(edges[period], edges[period + 1] - time), 0)
            pieces[line.name].append((product, [Piece(Lot(period, 0.0, order.quantity), target, last)]))
            loads[line.name] += time
    laid = (
        lay_out(problem, line, sorted(pieces[line.name], key=lambda each: each[1][0].target))[0]
        for line in problem.lines
    )
    plan = plan_with_supply(problem, tuple(map(partial(with_cleanings, problem), problem.lines, laid)))
    if problem.timed:
        # Runs wait for their components and crews, as long as none is cut short by that.
        waiting = fitted(problem, plan)
        whole = math.isclose(*(sum(run.quantity for own in each.runs for run in own) for each in (plan, waiting)))
        plan = waiting if whole else replace(plan, starts=earliest_starts(problem, plan))
    runs = (
        tuple(run._replace(lots=tuple(lot._replace(locked=lot.quantity > 0) for lot in run.lots)) for run in own)
        for own in plan.runs
    )
    plan = replace(plan, runs=tuple(runs))
    return plan, next(((each.rule, each.message.rstrip(".")) for each in evaluate(problem, plan).breaches), None)
