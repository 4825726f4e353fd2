"""Shifts: less their breaks, and with the dates on which a new pattern replaces an old one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import NamedTuple

from io_excel.book import Value
from io_excel.building.spans import A_MONDAY, without
from io_excel.columns import WEEKDAYS
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import Span, moment, time_of_day
from io_excel.reading.drafts import Drafts
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.numbers import tidy
from io_excel.reading.roles import DOWNTIME, OVERTIME, SHIFTS
from io_excel.reading.shapes.records import lines_named
from io_excel.reading.shapes.spans import clock_value, join_offer, owners
from io_excel.reading.steps.calendars import TIME_RANGES
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Values, is_dash
from io_excel.reading.words import is_one_of, units_in
from io_excel.vocabulary import terms
from io_excel.weekdays import weekdays
from solver.scheduling.clock import joined

_DAY = timedelta(days=1)


class Shift(NamedTuple):
    """One row on one line and day. Its spans lie in the week of `A_MONDAY`."""

    row: int
    line: str | None
    whole: Span
    breaks: list[Span]
    valid: Span
    name: Raw = None

    def spans(self, later: timedelta = timedelta()) -> list[Span]:
        return _later(without([self.whole], joined(self.breaks)), later)

    def on(self, day: datetime) -> timedelta | None:
        """How much later it comes round on that day, if it does."""
        return day - datetime.combine(self.whole[0], time()) if day.weekday() == self.whole[0].weekday() else None


def add_shifts(context: Context, drafts: Drafts, layout: Layout, breaks: list[Layout], horizon: Span | None) -> None:
    draft, (day, start, end) = drafts[SHIFTS], (layout.columns[name] for name in ("Day", "Start", "End"))
    layout = without_totals(context, layout, [day], [], lambda cell: bool(weekdays(cell)))
    block, shifts = layout.block, list[Shift]()
    columns, offer = join_offer(context, draft, layout, {0: layout.columns.get("Line", day), 1: day, 2: start, 3: end})
    valid, named = _validity(context, layout), _step_cells(layout, "Name")
    for index, row in enumerate(block.body):
        days = [A_MONDAY + WEEKDAYS.index(each) * _DAY for each in weekdays(row[day])]
        for line in owners(context, layout, row):
            if days and (spans := [span for each in days if (span := _span(each, row[start], row[end]))]):
                shifts += [
                    Shift(index, line, span, _breaks(context, layout, index, span), valid[index], named[index])
                    for span in spans
                ]
                continue
            for name in weekdays(row[day]) or [as_text(row[day])]:
                cells: dict[int, Value] = {
                    0: line,
                    1: name or None,
                    2: clock_value(row[start]),
                    3: clock_value(row[end]),
                }
                draft.add(cells | offer(row, None), (block.places, index, columns))
    shifts = _superseded(
        _less_break_rows(layout, shifts, [each for own in breaks for each in _listed_breaks(context, own)])
    )
    first = datetime.combine(horizon[0], time()) if horizon else A_MONDAY
    usual = _in_force(shifts, first)
    usual += [each for each in shifts if not any(other.line == each.line for other in usual)]

    optional: dict[int, dict[int, Value]] = {}
    for shift in shifts:
        cells = offer(block.body[shift.row], shift.whole[1] - shift.whole[0])
        optional |= {shift.row: cells} if draft.has("Optional") and cells.get(draft.column("Optional")) == "yes" else {}
        parts = shift.spans() if shift in usual else []
        if shift.row in optional and len({opens.date() for opens, _ in parts}) > 1:
            # The parts of one optional shift must begin on one day, so here Downtime holds the breaks.
            parts, days = [shift.whole], _days(horizon) if horizon else []
            for opens, closes in (
                each for day in days if (later := shift.on(day)) is not None for each in _later(shift.breaks, later)
            ):
                drafts[DOWNTIME].add_named(
                    {"Line": shift.line, "Start": opens, "End": closes}, block.where(shift.row, start)
                )
        if shift.row in optional and len(parts) > 1:
            # Its parts are worked together, and paid for once.
            cells = cells | {draft.column("Shift"): cells.get(draft.column("Shift")) or f"From {shift.whole[0]:%H:%M}"}
        for opens, closes in parts:
            times: dict[int, Value] = {0: shift.line, 1: WEEKDAYS[opens.weekday()], 2: opens.time(), 3: closes.time()}
            draft.add(times | cells, (block.places, shift.row, columns))
            cells = {own: 0 if draft.headers[own] == "Cost" and cell else cell for own, cell in cells.items()}
    if horizon and {"Valid from", "Valid to"} & layout.step_columns.keys():
        _add_changes(context, drafts, layout, shifts, usual, optional, _days(horizon))


def _days(horizon: Span) -> list[datetime]:
    first = datetime.combine(horizon[0], time())
    return [first + count * _DAY for count in range(math.ceil((horizon[1] - first) / _DAY))]


def _later(spans: list[Span], by: timedelta) -> list[Span]:
    return [(start + by, end + by) for start, end in spans]


def _step_cells(layout: Layout, name: str) -> list[Raw]:
    block = layout.block
    return block.cells(layout.step_columns[name]) if name in layout.step_columns else [None] * len(block.body)


def _span(day: datetime, start: Raw, end: Raw) -> Span | None:
    opens, closes = time_of_day(start), time_of_day(end)
    if opens is None or closes is None:
        return None
    return day + opens % _DAY, day + opens % _DAY + ((closes - opens) % _DAY or _DAY)


def _breaks(context: Context, layout: Layout, index: int, shift: Span) -> list[Span]:
    """One that has only a length lies in the middle of its shift."""
    block, columns, day = layout.block, layout.step_columns, datetime.combine(shift[0], time())
    row, found = block.body[index], list[tuple[int, Span | None]]()
    start, end = (row[columns[name]] if name in columns else None for name in ("Break start", "Break end"))
    if not all(cell is None or is_dash(cell) for cell in (start, end)):
        found.append((columns["Break start" if start is not None else "Break end"], _span(day, start, end)))
    elif (at := columns.get("Break")) is not None and row[at] not in (None, 0, "0") and not is_dash(row[at]):
        ranges = TIME_RANGES.findall(as_text(row[at]))
        found += [(at, _span(day, *each)) for each in ranges] or [(at, _middle(context, layout, row[at], at, shift))]
    breaks = []
    for at, span in found:
        span = (span[0] + _DAY, span[1] + _DAY) if span and span[0] < shift[0] else span
        if span is None or span[1] > shift[1] or span == shift:
            text = f"holds {shown(row[at])}, which gives no break within its shift. Enter its times, or its length."
            context.findings.fault(f"{block.where(index, at)} {text}")
        else:
            breaks.append(span)
    return breaks


def _middle(context: Context, layout: Layout, cell: Raw, column: int, shift: Span) -> Span | None:
    block, values = layout.block, Values(replace(context, time_unit="minutes"), layout, [column])
    most = max((n for each in block.cells(column) if isinstance(n := values.number(each), int | float)), default=0)
    unit = values.time_unit("Break", units_in(block.names[column]).time or ("minutes" if most > 4 else "hours"))
    minutes = values.duration("Break", column, unit)(cell)
    if not isinstance(minutes, int | float) or not 0 <= minutes < 1440:
        return None
    context.findings.warn(f"{block.heading(column)} is in {unit}, and each break is put in the middle of its shift.")
    length = timedelta(minutes=minutes)
    start = shift[0] + (shift[1] - shift[0] - length) / 2 // timedelta(minutes=1) * timedelta(minutes=1)
    return (start, start + length) if length < shift[1] - shift[0] else None


def _listed_breaks(context: Context, layout: Layout) -> Iterator[Shift]:
    """With no line or day, a break is for all."""
    block, columns = layout.block, layout.columns
    for index, row in enumerate(block.body):
        days = weekdays(row[columns["Day"]]) if "Day" in columns and row[columns["Day"]] else WEEKDAYS
        spans = [
            _span(A_MONDAY + WEEKDAYS.index(day) * _DAY, row[columns["Start"]], row[columns["End"]]) for day in days
        ]
        if not any(spans):
            context.findings.fault(f"{block.where(index, 0)} starts no break. Give it days, a start and an end.")
        named = "Line" in columns and row[columns["Line"]] is not None
        for line in lines_named(context, row[columns["Line"]]) if named else context.lines.known:
            yield from (Shift(index, line, span, [], (datetime.min, datetime.max)) for span in spans if span)


def _less_break_rows(layout: Layout, shifts: list[Shift], listed: list[Shift]) -> list[Shift]:
    """A row that is called a break is taken out of the shifts around it. A night's is listed under either day."""
    kinds = _step_cells(layout, "Break rows")
    pauses = [each for each in shifts if is_one_of(kinds[each.row], terms.BREAK)]

    def within(shift: Shift) -> list[Span]:
        own = [each.whole for each in (*pauses, *listed) if each.line == shift.line]
        early = [span for span in own if span[0].date() == shift.whole[0].date() and span[0] < shift.whole[0]]
        return [span for span in (*own, *_later(early, _DAY)) if span[0] < shift.whole[1] and shift.whole[0] < span[1]]

    return [shift._replace(breaks=[*shift.breaks, *within(shift)]) for shift in shifts if shift not in pauses]


def _validity(context: Context, layout: Layout) -> list[Span]:
    limits = []
    for name, never in (("Valid from", datetime.min), ("Valid to", datetime.max - _DAY)):
        cells = _step_cells(layout, name)
        order = day_first(context, layout, cells)
        limits.append([day if isinstance(day := moment(cell, order), datetime) else never for cell in cells])
    return [(since, min(until, datetime.max - _DAY) + _DAY) for since, until in zip(*limits, strict=True)]


def _replaces(new: Shift, old: Shift) -> bool:
    """A later shift of the same line does, if it takes the other's name or some of its time."""
    overlaps = new.whole[0] < old.whole[1] and old.whole[0] < new.whole[1]
    alike = new.name is not None and new.name == old.name and new.whole[0].date() == old.whole[0].date()
    return new.line == old.line and new.valid[0] > old.valid[0] and (overlaps or alike)


def _superseded(shifts: list[Shift]) -> list[Shift]:
    """A row ends, on all its days, when one with no last day replaces it."""
    lasting, ends = (
        [each for each in shifts if datetime.min < each.valid[0] and each.valid[1] == datetime.max],
        dict[object, datetime](),
    )
    for old in shifts:
        starts = (new.valid[0] for new in lasting if _replaces(new, old))
        ends[old.row, old.line] = min([ends.get((old.row, old.line), old.valid[1]), *starts])
    return [each._replace(valid=(each.valid[0], ends[each.row, each.line])) for each in shifts]


def _in_force(shifts: list[Shift], day: datetime) -> list[Shift]:
    valid = [each for each in shifts if each.valid[0] <= day < each.valid[1]]
    passing = [each for each in valid if datetime.min < each.valid[0] and each.valid[1] < datetime.max]
    return [old for old in valid if not any(_replaces(new, old) for new in passing)]


def _add_changes(
    context: Context,
    drafts: Drafts,
    layout: Layout,
    shifts: list[Shift],
    usual: list[Shift],
    optional: dict[int, dict[int, Value]],
    days: list[datetime],
) -> None:
    """The weekly pattern is that of the first day. Where another is in force, Downtime and Overtime say so."""
    column, in_force = (
        layout.step_columns.get("Valid from", layout.columns["Day"]),
        {d: _in_force(shifts, d) for d in days},
    )
    before = sum(len(drafts[role].rows) for role in (DOWNTIME, OVERTIME))
    for line in dict.fromkeys(each.line for each in shifts):
        times = [
            (each, day, later)
            for each in shifts
            if each.line == line
            for day in days
            if (later := each.on(day)) is not None
        ]
        wanted = [(each, later) for each, day, later in times if each in in_force[day]]
        given = [(each, later) for each, _, later in times if each in usual]
        kept = joined(span for each, later in wanted for span in each.spans(later))
        had = joined(span for each, later in given if each.row not in optional for span in each.spans(later))
        for role, these, others, gaps in ((DOWNTIME, given, wanted, kept), (OVERTIME, wanted, given, had)):
            for shift, later in (each for each in these if each not in others):
                offered = optional.get(shift.row, {}).items() if role is OVERTIME else ()
                cells = {
                    str(drafts[SHIFTS].headers[own]): cell
                    for own, cell in offered
                    if drafts[SHIFTS].headers[own] != "Shift"
                }
                spans = without(shift.spans(later), gaps)
                if isinstance(cost := cells.get("Cost"), int | float) and spans:
                    cells["Cost"] = tidy(cost / len(spans))
                for start, end in spans:
                    drafts[role].add_named(
                        {"Line": line, "Start": start, "End": end} | cells, layout.block.where(shift.row, column)
                    )
    if sum(len(drafts[role].rows) for role in (DOWNTIME, OVERTIME)) > before:
        context.findings.warn(
            f"The shifts of {layout.block.range} change within the plan. Shifts holds the pattern of its first day, "
            "and Downtime and Overtime hold the changes."
        )
