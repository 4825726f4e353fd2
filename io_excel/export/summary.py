"""The Summary sheet: what a plant manager asks first."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import numpy as np

from io_excel.book import Book, Risk, Value, format_of, ranked
from io_excel.columns import DATA_NOTES
from io_excel.export.sheet import DECIMAL, HEADER, INK, NOTE, TITLE, WHOLE, Cell, Look, Row, Sheet, quantity_format
from io_excel.export.words import cost_heading, materials
from io_excel.unread_data import unread_line
from solver import Evaluation, Progress, Result
from solver.reporting.figures import key_figures, late_units, purchases
from solver.reporting.orders import order_status
from solver.reporting.rounding import gap_digits, gap_shown, service_shown, use_shown
from solver.rules import COST_NAMES
from solver.sales.expected import expected_service
from solver.sales.outlook import Outlook
from solver.sales.words import IF_THE_FORECAST_HOLDS, method_text
from solver.tolerances import NEGLIGIBLE, ROUNDING

_STATUS_NAMES = {
    "optimal": "Proven optimal",
    "gap reached": "Gap reached",
    "time limit": "Time limit reached",
    "stopped": "Stopped early",
}
_WIDTHS = (35, 18, 13, 13, 14, 14)
_LINE_OF_TEXT = 105
_MOST_MESSAGES = 200
_PERCENT, _WHOLE_PERCENT = "0.0%", "0%"
_ITEM = Look(rule="#D9DCE1")
_SECTION = Look(bold=True, size=12, colour=INK)
_PARAGRAPH = Look(wrap=True, align="left")
_ALARM = _PARAGRAPH._replace(bold=True, colour="#9C1C10", fill="#FDE7E4")
_CAUTION = _PARAGRAPH._replace(bold=True, colour="#7A4A00", fill="#FFF3D6")


def summary_sheet(book: Book, evaluation: Evaluation, result: Result | None, notes: Sequence[str] = ()) -> Sheet:
    rows = [
        *_heading(book, evaluation),
        *_planners_figures(evaluation, book.outlook),
        *_key_figures(evaluation, result),
        *_costs(evaluation),
        *_lines(evaluation),
        *_messages("Broken rules", [breach.message for breach in evaluation.breaches]),
        *_service(evaluation),
        *_messages("Warnings", [*notes, *(result.warnings if result else ())]),
        (),
        (Cell("Format version", NOTE), Cell(format_of(book, evaluation), NOTE)),
    ]
    return _text_sheet("Summary", rows)


def notes_sheets(book: Book) -> list[Sheet]:
    """For the planner, and not for the Summary's readers: what was doubtful in the files, and how they were read."""
    warnings = ranked(book.warnings)
    rows = [
        (Cell(DATA_NOTES, TITLE),),
        *_messages("Warnings", [each.message for each in warnings if each.risk > Risk.ROUTINE]),
        *_messages("How the files were read", [each.message for each in warnings if each.risk is Risk.ROUTINE]),
    ]
    return [_text_sheet(DATA_NOTES, rows)] if warnings else []


def _text_sheet(name: str, rows: Sequence[Row]) -> Sheet:
    # Excel does not fit the height of merged cells to their text.
    heights = {
        number: 4 + 15 * math.ceil(len(str(row[0].value)) / _LINE_OF_TEXT)
        for number, row in enumerate(rows)
        if row and isinstance(row[0], Cell) and row[0].look.wrap
    }
    return Sheet(name=name, rows=rows, widths=_WIDTHS, heights={0: 28.0, **heights}, tab_colour=INK)


def _heading(book: Book, evaluation: Evaluation) -> Iterator[Row]:
    problem = evaluation.problem
    dates = problem.period_dates
    last = f"{dates[-1] - timedelta(seconds=1):%Y-%m-%d}" if dates else problem.period_name(len(problem.periods) - 1)
    made = f"made by Lotline on {datetime.now():%Y-%m-%d %H:%M}"
    yield (Cell("Production plan", TITLE),)
    first = f"{problem.plan_from:%Y-%m-%d %H:%M}" if problem.plan_from else problem.period_name(0)
    yield _paragraph(f"Plan for {first} to {last}, {made}.", NOTE._replace(wrap=True))
    if count := len(evaluation.breaches):
        rules = "1 rule" if count == 1 else f"{count:,} rules"
        yield _paragraph(f"This plan breaks {rules} and cannot be run as it stands. See Broken rules below.", _ALARM)
    if evaluation.total_short > 0:
        yield _paragraph("Some demand is not met. See Bought in, late or short below.", _ALARM)
    if book.unread:
        yield _paragraph(f"{unread_line(book.unread)}, which may change this plan. See {DATA_NOTES}.", _CAUTION)
    elif count := sum(each.risk > Risk.ROUTINE for each in book.warnings):
        text = f"The data has {'1 warning' if count == 1 else f'{count:,} warnings'}. See {DATA_NOTES}."
        yield _paragraph(text, NOTE._replace(wrap=True))


def _planners_figures(evaluation: Evaluation, outlook: Outlook | None) -> Iterator[Row]:
    problem, figures = evaluation.problem, key_figures(evaluation)
    yield from _section("At a glance")
    service = service_shown(figures.service)
    yield (
        *_item("Service", (service, _PERCENT)),
        Cell(f"  Demand that is met in its own period, {IF_THE_FORECAST_HOLDS}.", NOTE),
    )
    if outlook and (expected := expected_service(evaluation, outlook)):
        yield _item("Expected service", (service_shown(expected.on_time), _PERCENT))
        yield _paragraph(method_text(expected, outlook), NOTE._replace(wrap=True))
    if problem.orders and (status := order_status(evaluation)).on_time_by_orders is not None:
        others = ", ".join(f"{count:,} {name}" for name, count in status.counts.items() if count)
        by_orders, by_units = service_shown(status.on_time_by_orders), service_shown(status.on_time_by_units or 0)
        yield (*_item("Orders on time in full", (by_orders, _PERCENT)), Cell(f"  {others}.", NOTE))
        yield _item("Ordered units on time", (by_units, _PERCENT))
    yield _item(f"Changeover {problem.time_unit}", (figures.changeover_time, "#,##0.0"))
    yield _item("Days of stock" if problem.period_dates else "Periods of stock", (figures.days_of_stock, "#,##0.0"))
    yield _item("Line use", (use_shown(figures.line_use), _WHOLE_PERCENT))
    if offered := len(problem.optional_shifts):
        worked = Cell(f"  {len(problem.worked_shifts):,} of {offered:,} optional shifts. See Extra shifts.", NOTE)
        yield (*_item(f"Extra {problem.time_unit}", (figures.extra_time, "#,##0.0")), worked)
        yield _item(cost_heading(problem, "Their cost"), (figures.extra_cost, DECIMAL))
    if urgent := sum(each.urgent for each in purchases(evaluation)):
        yield (*_item("Purchases to order today", (urgent, WHOLE)), Cell("  See To buy.", NOTE))
    if lost := sum(each.quantity for each in problem.expiring):
        yield (*_item("Units that expire unused", (lost, WHOLE)), Cell("  See Expires unused.", NOTE))


def _key_figures(evaluation: Evaluation, result: Result | None) -> Iterator[Row]:
    units = [float(evaluation.plan.external.sum()), float(late_units(evaluation).sum()), evaluation.total_short]
    yield from _section("Result")
    total = _item(
        cost_heading(evaluation.problem, "Total cost"), (evaluation.cost, DECIMAL), look=_ITEM._replace(bold=True)
    )
    in_time = Cell("  The workbook has no costs, so all is priced in line time.", NOTE)
    yield (*total, in_time) if evaluation.problem.priced_in_time else total
    yield from _proof(evaluation, result)
    if result:
        as_solved = result.plan == evaluation.plan
        yield _item("Method", (result.method, None))
        yield _item("Status", (_STATUS_NAMES[result.status] if as_solved else "Edited after solving", None))
        yield _item("Solving time in seconds", (result.seconds, "0.0"))
        if result.change_price and as_solved:
            price = _item(cost_heading(evaluation.problem, "Price of changes"), (result.change_price, DECIMAL))
            yield (*price, Cell("  For moving the near runs. It is no part of the cost.", NOTE))
    else:
        yield _item("Method", ("As entered", None))
    yield _item("Number of changeovers", (evaluation.changeover_count, WHOLE))
    number = quantity_format(units, evaluation.problem.whole_units)
    supplies = float(evaluation.plan.external[materials(evaluation.problem)].sum())
    for name, amount in zip(("Units bought in", "Units late", "Units short"), units, strict=True):
        yield _item(name, (amount, number))
        if name == "Units bought in" and supplies:
            yield _item("Of those, materials", (supplies, number))


def _proof(evaluation: Evaluation, result: Result | None) -> Iterator[Row]:
    if (
        result is None
        or result.bound is None
        or result.bound <= 0 < evaluation.cost
        or not bound_applies(evaluation, result)
    ):
        yield _item("Gap", ("None proven", None))
        return
    gap = max(evaluation.cost - result.bound, 0) / evaluation.cost if evaluation.cost > ROUNDING else 0.0
    plans = "plan that keeps the locked and frozen runs" if result.keeps_locks else "plan"
    yield (
        *_item(cost_heading(evaluation.problem, "Bound"), (result.bound, DECIMAL)),
        Cell(f"  No {plans} costs less.", NOTE),
    )
    shown = gap_shown(gap), f"0.{'0' * gap_digits(gap)}%"
    yield (*_item("Gap", shown), Cell(f"  The most that any {plans} could save.", NOTE))


def bound_applies(evaluation: Evaluation, result: Progress) -> bool:
    """A bound speaks of valid plans for the same data that are no more short than the solved one."""
    solved = result.evaluation
    if solved is None or result.bound is None or not evaluation.valid:
        return False
    if solved.problem.working(evaluation.plan.shifts) != evaluation.problem:
        return False
    return evaluation.shortage <= solved.shortage + NEGLIGIBLE and evaluation.cost >= result.bound * (1 - NEGLIGIBLE)


def _costs(evaluation: Evaluation) -> Iterator[Row]:
    total = evaluation.cost
    yield from _section("Cost by kind", "Kind", cost_heading(evaluation.problem, "Cost"), "Share")
    for kind, cost in evaluation.costs.items():
        if cost or kind in ("setup", "holding", "external", "backlog"):
            yield _item(COST_NAMES[kind], (cost, DECIMAL), (cost / total if total else 0, _PERCENT))
    yield _item("Total", (total, DECIMAL), (1 if total else 0, _PERCENT), look=_ITEM._replace(bold=True))


def _lines(evaluation: Evaluation) -> Iterator[Row]:
    problem = evaluation.problem
    yield from _section(f"Line time in {problem.time_unit}", "Line", "Available", "Making", "Changing", "Used", "Runs")
    for line, runs, used in zip(problem.lines, evaluation.plan.runs, evaluation.used.sum(axis=1).tolist(), strict=True):
        available, changing = sum(line.capacity), sum(lot.setup_time for run in runs for lot in run.lots)
        times = ((time, "#,##0.0") for time in (available, used - changing, changing))
        use = use_shown(used / available) if available else 0
        yield _item(line.name, *times, (use, _WHOLE_PERCENT), (len(runs), WHOLE))


def _service(evaluation: Evaluation) -> Iterator[Row]:
    problem, title = evaluation.problem, "Bought in, late or short"
    amounts = np.stack([evaluation.plan.external, late_units(evaluation), evaluation.short])
    concerned = np.flatnonzero((amounts > NEGLIGIBLE).any(axis=(0, 2))).tolist()
    if not concerned:
        yield from _section(title)
        yield _paragraph("None: all demand is met on time from stock and the plant's own lines.")
        return
    yield from _section(title, "Product", "First in", "Demand", "Bought in", "Late", "Short")
    totals = np.vstack([problem.demand.sum(axis=1), amounts.sum(axis=2)]).T
    number = quantity_format(totals[concerned].ravel().tolist(), problem.whole_units)
    for product in concerned:
        first = problem.periods[int((amounts[:, product] > NEGLIGIBLE).any(axis=0).argmax())]
        figures = ((total, f'{number};-{number};"–"') for total in totals[product].tolist())
        own = problem.products[product]
        yield _item(" · ".join(filter(None, (own.name, own.description))), (first, None), *figures)


def _messages(title: str, messages: Sequence[str]) -> Iterator[Row]:
    if messages:
        yield from _section(title)
        yield from map(_paragraph, messages[:_MOST_MESSAGES])
    if len(messages) > _MOST_MESSAGES:
        yield _paragraph(f"And {len(messages) - _MOST_MESSAGES:,} more. Open this workbook in Lotline to see them all.")


def _section(title: str, *headers: str) -> Iterator[Row]:
    yield ()
    yield (Cell(title, _SECTION),)
    if headers:
        yield (Cell(headers[0], HEADER), *(Cell(header, HEADER._replace(align="right")) for header in headers[1:]))


def _item(name: str, *figures: tuple[Value, str | None], look: Look = _ITEM) -> Row:
    return (
        Cell(name, look),
        *(Cell(value, look._replace(number_format=number, align="right")) for value, number in figures),
    )


def _paragraph(text: str, look: Look = _PARAGRAPH) -> Row:
    return (Cell(text, look, len(_WIDTHS)),)
