"""Each line's available time, from Capacity or from Shifts, with Downtime and Overtime.

All times are the plant's wall clock. Every day has 24 hours, so a daylight-saving change neither adds nor removes time.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import pairwise

from io_excel.building.periods import Periods, rows_by_period
from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.columns import SECONDS, WEEKDAYS
from io_excel.findings import shown
from solver.tolerances import NEGLIGIBLE

Span = tuple[datetime, datetime]
Dates = tuple[datetime, ...]
_WEEK = timedelta(days=7)
_A_MONDAY = datetime(2024, 1, 1)


@dataclass(frozen=True)
class Calendar:
    capacity: tuple[float, ...]
    working_times: tuple[Span, ...] | None = None
    from_shifts: bool = False


def read_calendars(sheets: Sheets, periods: Periods, dates: Dates | None, unit: str) -> dict[str, Calendar]:
    stated = rows_by_period(sheets["Capacity"], periods, None) if "Capacity" in sheets else {}
    shifts = _read_shifts(sheets["Shifts"]) if "Shifts" in sheets else {}
    names = list(dict.fromkeys([*shifts, *stated]))
    down, extra = (_read_spans(sheets.get(name), names) for name in ("Downtime", "Overtime"))
    if not _has_clock(sheets, bool(periods), dates, unit) or dates is None:
        return {name: Calendar(stated.get(name, (0.0,) * len(periods))) for name in names}
    calendars = {}
    for name in names:
        stops, added = down.get(name, {}), extra.get(name, {})
        _warn_of_overlaps(sheets, added, stops)
        if name in shifts:
            calendars[name] = _from_shifts(sheets, shifts[name], stops.values(), added, dates, SECONDS[unit])
            if name in stated:
                _compare(sheets["Capacity"], name, stated[name], calendars[name].capacity)
        elif stops or added:
            calendars[name] = _from_capacity(stated[name], stops.values(), added.values(), dates, SECONDS[unit])
        else:
            calendars[name] = Calendar(stated[name])
    return calendars


def _has_clock(sheets: Sheets, has_periods: bool, dates: Dates | None, unit: str) -> bool:
    for sheet in (sheets[name] for name in ("Shifts", "Downtime", "Overtime") if name in sheets):
        if dates is None and has_periods:
            sheet.fault(HEADER, 0, f"starts {sheet.name}, which needs dates as period headers. Use dates in Demand.")
        if unit not in SECONDS:
            text = f"starts {sheet.name}, which needs a clock. Set the Time unit to hours, minutes, seconds or days."
            sheet.fault(HEADER, 0, text)
    return unit in SECONDS


def _read_shifts(sheet: Sheet) -> dict[str, dict[int, Span]]:
    """By line and row, each shift as it falls in the week of `_A_MONDAY`."""
    shifts: dict[str, dict[int, Span]] = {}
    for row in sheet.rows():
        line, day = sheet.text(row, "Line", "line"), sheet.value(row, "Day")
        start, end = sheet.value(row, "Start"), sheet.value(row, "End")
        if day not in WEEKDAYS:
            sheet.reject(row, "Day", f"Enter one of {', '.join(WEEKDAYS)}.")
        for column, value in (("Start", start), ("End", end)):
            if not isinstance(value, time):
                sheet.reject(row, column, "Enter a time of day, such as 06:00.")
        own = shifts.setdefault(line, {}) if line else {}
        if day in WEEKDAYS and isinstance(start, time) and isinstance(end, time):
            date = _A_MONDAY + timedelta(days=WEEKDAYS.index(day))
            own[row] = datetime.combine(date, start), datetime.combine(date + timedelta(days=end <= start), end)
    for own in shifts.values():
        week = sorted((span, row) for row, span in own.items())
        ends, holder = _A_MONDAY, 0
        for (opens, closes), row in week + [((a + _WEEK, b + _WEEK), row) for (a, b), row in week]:
            if opens < ends:
                text = f"starts a shift that overlaps the one of {sheet.where(holder, 'Start')}. The time counts once."
                sheet.warn(row, "Start", text)
            if closes > ends:
                ends, holder = closes, row
    return shifts


def _read_spans(sheet: Sheet | None, lines: Collection[str]) -> dict[str, dict[int, Span]]:
    spans: dict[str, dict[int, Span]] = {}
    if sheet is None or not lines:
        return spans
    for row in sheet.rows():
        line = sheet.known(row, "Line", lines, "line", "Capacity or Shifts")
        start, end = sheet.moment(row, "Start"), sheet.moment(row, "End")
        if start and end and end <= start:
            remedy = (
                f"Enter an end after the start in {sheet.where(row, 'Start')}; a whole day ends at 00:00 of the next."
            )
            sheet.reject(row, "End", remedy)
        elif line and start and end:
            spans.setdefault(line, {})[row] = start, end
    return spans


def _warn_of_overlaps(sheets: Sheets, added: dict[int, Span], stops: dict[int, Span]) -> None:
    for row, (start, end) in added.items():
        clash = next((other for other, stop in stops.items() if stop[0] < end and start < stop[1]), None)
        if clash is not None:
            stop = sheets["Downtime"].where(clash, "Start")
            sheets["Overtime"].warn(row, "Start", f"starts overtime that overlaps the downtime of {stop}, which wins.")


def _from_shifts(
    sheets: Sheets, week: dict[int, Span], stops: Iterable[Span], added: dict[int, Span], dates: Dates, seconds: float
) -> Calendar:
    # The week before the horizon counts too: its last night shift may reach in.
    weeks = range((dates[0] - _A_MONDAY) // _WEEK - 1, (dates[-1] - _A_MONDAY) // _WEEK + 1)
    pattern = _joined(week.values())
    usual = _joined((start + count * _WEEK, end + count * _WEEK) for count in weeks for start, end in pattern)
    for row, span in added.items():
        if _without([span], usual) != [span]:
            sheets["Overtime"].warn(row, "Start", "starts overtime that overlaps a shift. The time counts once.")
    outside = [(datetime.min, dates[0]), (dates[-1], datetime.max)]
    working = _without(_joined([*usual, *added.values()]), _joined([*stops, *outside]))
    return Calendar(tuple(total / seconds for total in _seconds_by_period(working, dates)), tuple(working), True)


def _from_capacity(
    stated: tuple[float, ...], stops: Iterable[Span], added: Iterable[Span], dates: Dates, seconds: float
) -> Calendar:
    """Capacity is spread evenly over its period, so downtime takes its share of it. Overtime adds its whole length."""
    closed = _joined(stops)
    extra = _without(_joined(added), closed)
    spread = _without([span for span, hours in zip(pairwise(dates), stated, strict=True) if hours], closed)
    lengths = ((end - start).total_seconds() for start, end in pairwise(dates))
    parts = zip(stated, _seconds_by_period(spread, dates), lengths, _seconds_by_period(extra, dates), strict=True)
    capacity = tuple(whole * (left / length) + more / seconds for whole, left, length, more in parts)
    outside = [(datetime.min, dates[0]), (dates[-1], datetime.max)]
    return Calendar(capacity, tuple(_without(_joined([*spread, *extra]), outside)))


def _compare(sheet: Sheet, line: str, stated: tuple[float, ...], derived: tuple[float, ...]) -> None:
    for period, (given, worked) in enumerate(zip(stated, derived, strict=True)):
        if abs(given - worked) > NEGLIGIBLE * max(1.0, worked):
            row = next(row for row in sheet.rows() if sheet.value(row, "Line") == line)
            sheet.findings.warn(
                f"{sheet.where(row, period + 1)} holds {shown(given)}, but the shifts of {line} give {shown(worked)}. "
                "Shifts replace Capacity, so that row is not used."
            )
            return


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def _without(spans: list[Span], gaps: list[Span]) -> list[Span]:
    """Both lists are sorted and disjoint."""
    left: list[Span] = []
    for start, end in spans:
        index = bisect_right(gaps, start, key=lambda gap: gap[1])
        while index < len(gaps) and gaps[index][0] < end:
            if gaps[index][0] > start:
                left.append((start, gaps[index][0]))
            start, index = gaps[index][1], index + 1
        if start < end:
            left.append((start, end))
    return left


def _seconds_by_period(spans: list[Span], dates: Dates) -> list[float]:
    totals = [0.0] * (len(dates) - 1)
    for start, end in spans:
        period = max(bisect_right(dates, start) - 1, 0)
        while period < len(totals) and dates[period] < end:
            totals[period] += (min(end, dates[period + 1]) - max(start, dates[period])).total_seconds()
            period += 1
    return totals
