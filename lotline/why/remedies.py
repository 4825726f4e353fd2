"""Priced remedies: each is a change to the tables, with the plan that confirms what it saves."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from io_excel.book import Book, InputError, Tables
from io_excel.building import build_book
from io_excel.building.spans import Span
from io_excel.columns import SECONDS
from io_excel.unread_data import with_unread
from lotline import formats
from lotline.editing.cells import Record, records, with_records, with_setting, with_values
from lotline.orders.slips import slipping
from lotline.shifts.words import shift_title
from lotline.why.causes import find_causes
from lotline.why.changes import Change, propose, round_up, runs_round_the_clock
from lotline.why.expediting import expedited
from lotline.why.orders import helps, order_causes
from lotline.why.pricing import Priced, Pricer
from lotline.wording import during
from solver import CannotSolveError, Evaluation, Problem, evaluate
from solver.breach import figure
from solver.scheduling.clock import to_axis, to_datetime
from solver.shifts import ShiftKey

PRICING_SECONDS = 360.0
"""Room for every trial of every change to reach its own limit."""


class Remedy(NamedTuple):
    title: str
    detail: str
    book: Book
    priced: Priced
    slips: tuple[int, ...] = ()
    """The orders that its plan makes later than the present one does."""


def find_remedies(book: Book, evaluation: Evaluation, order: int | None = None) -> Iterator[Remedy]:
    """Yields each remedy as it is confirmed. What needs no change in the data is a remedy of its own.

    With an `order`, only those that help it. Raises `CannotSolveError` where some, or all, could not be priced.
    """
    for remedy in _remedies(book, evaluation, order):
        if order is None or helps(evaluation, remedy.priced.with_change, order):
            yield remedy._replace(slips=tuple(slipping(evaluation, remedy.priced.with_change)))


def _remedies(book: Book, evaluation: Evaluation, order: int | None) -> Iterator[Remedy]:
    if order is not None and evaluation.valid and (sooner := expedited(evaluation, order)):
        yield Remedy(
            "Make it in time",
            "More is made by its due date. The data stays as it is.",
            book,
            Priced(sooner, evaluation),
        )
    pricer = Pricer(evaluation)
    if pricer.baseline is None:
        raise CannotSolveError("Remedies need a plan that keeps the rules. Mend the broken ones, or solve again.")
    if evaluation.valid and (alone := Priced(pricer.baseline, evaluation)).worthwhile:
        yield Remedy("Better quantities for the same sequence", "The data stays as it is.", book, alone)
    causes = find_causes(pricer.baseline) if order is None else order_causes(pricer.baseline, order)
    for change in propose(evaluation.problem, causes):
        if change.shift:
            if (worked := pricer.price_shift(change)) and worked.worthwhile:
                yield _shift_remedy(book, evaluation, change.shift, worked)
            continue
        changed = _changed_book(book, change)
        priced = changed and pricer.price(change, changed.problem)
        if changed and priced and priced.worthwhile:
            yield _remedy(book, *_trimmed(book, change, changed, priced))
    if pricer.unfinished:
        raise CannotSolveError(
            f"{pricer.unfinished} of the changes took too long to price. Try them in a new scenario."
        )


def _shift_remedy(book: Book, evaluation: Evaluation, key: ShiftKey, priced: Priced) -> Remedy:
    problem = book.problem
    detail = f"The shift costs {formats.cost(problem, priced.outlay)}"
    if not priced.less_short:
        net = priced.saving - priced.outlay
        detail += f", so the plan is {formats.cost(problem, abs(net))} {'cheaper' if net > 0 else 'dearer'} in all"
    forced = " You have forced it off." if key in evaluation.plan.locked_shifts else ""
    return Remedy(f"Work {shift_title(problem, key)}", f"{detail}.{forced}", book, priced)


def _trimmed(book: Book, change: Change, changed: Book, priced: Priced) -> tuple[Change, Book, Priced]:
    """Asks only for the extra time that the plan uses."""
    if change.lever == "time":
        line, period = change.slot.line, change.slot.period
        had = book.problem.working(priced.with_change.plan.shifts).lines[line].capacity[period]
        used = round_up(priced.with_change.used[line, period] - had)
        if 0 < used < change.amount and (smaller := _changed_book(book, change._replace(amount=used))):
            evaluation = evaluate(smaller.problem, priced.with_change.plan)
            if evaluation.valid:
                return change._replace(amount=used), smaller, priced._replace(with_change=evaluation)
    return change, changed, priced


def _remedy(book: Book, change: Change, changed: Book, priced: Priced) -> Remedy:
    problem, period, amount = book.problem, change.slot.period, figure(change.amount)
    line, product = problem.lines[change.slot.line], problem.products[change.product]
    if change.lever == "time":
        periods = [period] if line.on_shifts else _same_column(problem, period)
        had, has = (
            sum(one.lines[change.slot.line].capacity[at] for at in periods) for one in (problem, changed.problem)
        )
        extra = has - had
        unit = problem.time_unit.removesuffix("s") if figure(extra) == "1" else problem.time_unit
        title = f"{figure(extra)} more {unit} on {line.name} {during(problem, *periods)}"
        detail = f"Capacity {figure(had)} → {figure(has)}."
        if runs_round_the_clock(problem, change.slot):
            detail += " That is more than a week holds, so it takes a faster line."
        if line.on_shifts:
            spans = (f"{start:%a %H:%M} to {_end(start, end)}" for start, end in _overtime(book, change))
            detail = f"Overtime {', '.join(spans)}."
        return Remedy(title, detail, changed, priced)
    if change.lever == "count" and change.slot.lack:
        pool = problem.resources[change.slot.lack.of]
        return Remedy(f"One more of {pool.name}", f"Count {figure(pool.count)} → {amount}.", changed, priced)
    if change.lever == "delivery":
        moved = changed.problem.receipts[change.product] - problem.receipts[change.product]
        what = f"{figure(float(moved[period]))} of {product.name} {during(problem, period)}"
        if moved.min() < 0:
            return Remedy(
                f"An earlier delivery: {what}", f"It comes {during(problem, int(moved.argmin()))} now.", changed, priced
            )
        return Remedy(f"An extra delivery: {what}", "No later one could be brought forward.", changed, priced)
    title, before = {
        "storage limit": (f"A storage limit of {amount}", problem.storage_limit),
        "max stock": (f"A max stock of {amount} for {product.name}", product.max_stock),
        "max lots": (f"Up to {amount} lots a period on {line.name}", line.max_lots or 0),
        "min lot": (f"A min lot of {amount} for {product.name} on {line.name}", line.rates[change.product].min_lot),
    }[change.lever]
    return Remedy(title, f"It is {figure(before)} now.", changed, priced)


def _end(start: datetime, end: datetime) -> str:
    if (end - timedelta(seconds=1)).date() != start.date():
        return f"{end:%a %H:%M}"
    return f"{end:%H:%M}".replace("00:00", "24:00")


def _changed_book(book: Book, change: Change) -> Book | None:
    """None where the data cannot take the change, such as overtime on a day with no hour left."""
    try:
        changed = build_book(_changed_tables(book, change), book.sources)
    except InputError:
        return None
    return with_unread(changed, book.unread) if changed.problem != book.problem else None


def _changed_tables(book: Book, change: Change) -> Tables:
    tables, problem, amount = book.tables, book.problem, change.amount
    line, product = problem.lines[change.slot.line].name, problem.products[change.product].name
    match change.lever:
        case "time" if problem.lines[change.slot.line].on_shifts:
            spans = [{"Line": line, "Start": start, "End": end} for start, end in _overtime(book, change)]
            return with_records(tables, "Overtime", [*records(tables.get("Overtime")), *spans])  # type: ignore[list-item]
        case "time":
            days, capacity = _same_column(problem, change.slot.period), problem.lines[change.slot.line].capacity
            by_period = tables["Demand" if "Demand" in tables else "Capacity"]
            # From the end, since the first columns may be over.
            label = by_period.headers[problem.columns[change.slot.period] - problem.columns[-1] - 1]
            if len(days) > 1 and capacity[change.slot.period]:
                # The cell is spread over its working days, so they all gain what this one needs.
                amount *= sum(capacity[day] > 0 for day in days)
            stated = next(row[label] for row in records(tables["Capacity"]) if row["Line"] == line)
            stated = stated if isinstance(stated, int | float) else 0
            return with_values(
                tables, "Capacity", "Line", label, {line: min(stated + amount, max(stated, _length(problem, change)))}
            )
        case "shift":
            return tables
        case "count":
            assert change.slot.lack
            name = problem.resources[change.slot.lack.of].name
            return with_values(tables, "Crews and tools", "Name", "Count", {name: amount})
        case "delivery":
            return _with_delivery(book, change)
        case "storage limit":
            return with_setting(tables, "Storage limit", amount)
        case "max stock":
            return with_values(tables, "Products", "Product", "Max stock", {product: amount})
        case "max lots":
            return with_values(tables, "Lines", "Line", "Max lots per period", {line: amount})
        case "min lot" if "Rates" in tables:
            rows = records(tables["Rates"])
            next(row for row in rows if (row["Line"], row["Product"]) == (line, product))["Min lot"] = amount
            return with_records(tables, "Rates", rows)
        case "min lot":
            return with_values(tables, "Products", "Product", "Min lot", {product: amount})


def _with_delivery(book: Book, change: Change) -> Tables:
    """The component's next receipt comes in time; if there is none, a new one does."""
    problem, period, rows = book.problem, change.slot.period, records(book.tables.get("Receipts"))
    name, due = problem.products[change.product].name, problem.periods[period]

    def arrival(row: Record) -> int:
        if problem.period_dates and isinstance(row["Due"], datetime):
            return bisect_right(problem.period_dates, row["Due"]) - 1
        return problem.periods.index(row["Due"]) if row["Due"] in problem.periods else -1

    if later := [row for row in rows if row["Product"] == name and period < arrival(row) < len(problem.periods)]:
        min(later, key=arrival)["Due"] = due
    else:
        rows.append({"Product": name, "Due": due, "Quantity": change.amount})
    return with_records(book.tables, "Receipts", rows)


def _same_column(problem: Problem, period: int) -> list[int]:
    columns = problem.columns
    return [other for other, column in enumerate(columns) if column == columns[period]]


def _length(problem: Problem, change: Change) -> float:
    """The most time that the period can hold, where the clock says."""
    dates, days = problem.period_dates, _same_column(problem, change.slot.period)
    if not dates or problem.time_unit not in SECONDS:
        return float("inf")
    return (dates[days[-1] + 1] - dates[days[0]]).total_seconds() / SECONDS[problem.time_unit]


def _overtime(book: Book, change: Change) -> list[Span]:
    """Spans outside the shifts and the downtime. Long stops go before meal breaks, and each span adjoins a shift."""
    problem, period = book.problem, change.slot.period
    line, edges = problem.lines[change.slot.line], problem.period_edges
    opens, closes = edges[period : period + 2]
    opens = max(opens, to_axis(problem.plan_from)) if problem.plan_from else opens
    stops = [(max(start, opens), min(end, closes)) for start, end in problem.clocks[change.slot.line].stops()]
    for row in records(book.tables.get("Downtime")):
        if row["Line"] == line.name and isinstance(row["Start"], datetime) and isinstance(row["End"], datetime):
            down, up = to_axis(row["Start"]), to_axis(row["End"])
            stops = [part for start, end in stops for part in ((start, min(end, down)), (max(start, up), end))]
    wanted, spans = change.amount * SECONDS[problem.time_unit], []
    for start, end in sorted((stop for stop in stops if stop[1] > stop[0]), key=lambda s: (s[1] - s[0] <= 3600, -s[0])):
        length = min(end - start, -(-wanted // 60) * 60)
        if length <= 0:
            break
        if (start, end) == (opens, closes):
            # A day off has no shift to adjoin, so begin in the morning.
            start = min(start + 6 * 3600, end - length)
        elif start == opens:
            start = end - length
        spans.append((to_datetime(start), to_datetime(start) + timedelta(seconds=length)))
        wanted -= length
    return sorted(spans)
