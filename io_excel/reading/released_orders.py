"""Production orders that are released to a line become locked runs, which take its time and their components."""

from bisect import bisect_right
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from io_excel.book import Book, Finding, InputError, Value, ranked
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import Block
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.steps.supply import RELEASED
from solver import Lot, Plan, Problem, Run, evaluate
from solver.scheduling.cleanings import with_cleanings
from solver.scheduling.fitting import earliest_starts
from solver.scheduling.layout import Piece, lay_out, pace_of, working_edges
from solver.scheduling.supply import plan_with_supply


class Released(NamedTuple):
    line: str
    product: Value
    quantity: float
    start: Value
    due: Value
    place: str
    block: Block


def take_released(context: Context, receipts: Draft) -> list[Released]:
    """Takes them out of Receipts. A row that is at fault stays, to be refused there."""
    found, kept = [], []
    for row in range(len(receipts.rows)):
        line, product, quantity, start, due = (
            receipts.get(row, h) for h in ("Line", "Product", "Quantity", "Start", "Due")
        )
        sound = product in context.products.known and due is not None and not isinstance(due, Unreadable)
        if isinstance(line, str) and sound and isinstance(quantity, int | float) and quantity > 0:
            places = receipts.sources.rows[row][0]
            block = next(each.block for each in receipts.layouts if each.block.places is places)
            name = context.lines.spelling(line) or line
            found.append(Released(name, product, quantity, start, due, receipts.place(row, "Line"), block))
        else:
            kept.append(row)
    if found:
        receipts.keep(kept)
    return found


def with_released(context: Context, book: Book, orders: list[Released]) -> Book:
    """Raises InputError where they cannot all be run as they stand."""
    block = orders[0].block
    key, (question, options) = f"released|{block.key}", RELEASED
    plan = "there is a Schedule too" if book.plan else _locked(book.problem, orders)
    context.offer(key, question, options, block=block, assumed="runs", required=isinstance(plan, str))
    if isinstance(plan, str):
        remedy = "Correct the orders, or count them as receipts in the import assistant."
        raise InputError(
            (Finding(f"The orders of {block.range} cannot be locked runs: {plan}. {remedy}", askable=True),)
        )
    context.findings.warn(f"{len(orders):,} of the orders in {block.range} are locked runs on their lines.")
    return replace(book, plan=plan, warnings=ranked(context.findings.warnings.values()))


def _period(problem: Problem, when: Value) -> int:
    if isinstance(when, datetime) and problem.period_dates:
        return max(bisect_right(problem.period_dates, when) - 1, 0)
    return problem.periods.index(when) if when in problem.periods else 0


def _locked(problem: Problem, orders: list[Released]) -> Plan | str:
    """The plan, or what stands against it."""
    products, last = {each.name: index for index, each in enumerate(problem.products)}, len(problem.periods) - 1
    pieces: dict[str, list[tuple[int, list[Piece]]]] = {line.name: [] for line in problem.lines}
    for order in sorted(orders, key=lambda each: str(each.start or each.due)):
        line = next((line for line in problem.lines if line.name == order.line), None)
        if line is None or (product := products[str(order.product)]) not in line.rates:
            return f"{order.place} names {shown(order.line)}, which is no line that makes {shown(order.product)}"
        edges, period = (
            working_edges(line),
            _period(problem, order.start if isinstance(order.start, datetime) else order.due),
        )
        if period <= last:
            # With no start, it has to end by its due date.
            latest = edges[period + 1] - order.quantity * pace_of(line, product)
            target = edges[period] if isinstance(order.start, datetime) else max(min(edges[period], latest), 0)
            pieces[line.name].append((product, [Piece(Lot(period, 0.0, order.quantity), target, last)]))
    runs = []
    for line in problem.lines:
        laid = lay_out(problem, line, sorted(pieces[line.name], key=lambda each: each[1][0].target))[0]
        laid = with_cleanings(problem, line, laid)
        runs.append(
            tuple(Run(run.product, tuple(lot._replace(locked=lot.quantity > 0) for lot in run.lots)) for run in laid)
        )
    plan = plan_with_supply(problem, tuple(runs))
    plan = replace(plan, starts=earliest_starts(problem, plan)) if problem.timed else plan
    breaches = evaluate(problem, plan).breaches
    return breaches[0].message.rstrip(".") if breaches else plan
