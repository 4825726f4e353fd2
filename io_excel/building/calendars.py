"""Each line's available time, from Capacity or from Shifts, with Downtime and Overtime.

All times are the plant's wall clock. Every day has 24 hours, so a daylight-saving change neither adds nor removes time.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from io_excel.building.horizon import DAY, WEEK, Horizon
from io_excel.building.optional_shifts import OptionalRows
from io_excel.building.periods import rows_by_period
from io_excel.building.prices import Pricing
from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.building.spans import A_MONDAY, Dates, Span, seconds_by_period, weeks_later, without
from io_excel.columns import SECONDS, WEEKDAYS
from io_excel.findings import shown
from io_excel.weekdays import weekdays
from solver.scheduling.clock import joined
from solver.shifts import Offers
from solver.tolerances import NEGLIGIBLE

WeeklyShifts = tuple[tuple[str, tuple[tuple[float, float], ...]], ...]
_LONGEST_BREAK, _LONGEST_SHIFT = timedelta(minutes=90), timedelta(hours=12, minutes=30)


@dataclass(frozen=True)
class Calendar:
    """Without its optional shifts."""

    capacity: tuple[float, ...]
    working_times: tuple[Span, ...] | None = None
    from_shifts: bool = False
    offers: Offers | None = None
    shifts: WeeklyShifts = ()


def read_calendars(sheets: Sheets, horizon: Horizon, unit: str, pricing: Pricing) -> dict[str, Calendar]:
    headers, dates = horizon.headers, horizon.dates
    stated = rows_by_period(sheets["Capacity"], headers, None) if "Capacity" in sheets else {}
    shifts = _read_shifts(sheets["Shifts"]) if "Shifts" in sheets else {}
    names = list(dict.fromkeys([*shifts, *stated]))
    down, extra = (_read_spans(sheets.get(name), names) for name in ("Downtime", "Overtime"))
    holidays = read_holidays(sheets.get("Holidays"))
    optional = OptionalRows(sheets, pricing, SECONDS.get(unit, 1.0))
    _check_clock(sheets, bool(headers), dates, unit)
    if dates is None:
        return {name: Calendar(stated.get(name, (0.0,) * len(headers))) for name in names}
    calendars, seconds = {}, SECONDS.get(unit, 1.0)
    outside = [(datetime.min, horizon.now or dates[0]), (dates[-1], datetime.max)]
    for name in names:
        stops, overtime, week = down.get(name, {}), extra.get(name, {}), shifts.get(name, {})
        _warn_of_overlaps(sheets, overtime, stops, "Downtime")
        _warn_of_overlaps(sheets, overtime, holidays, "Holidays")
        closed = joined([*stops.values(), *holidays.values(), *outside])
        added = {row: span for row, span in overtime.items() if ("Overtime", row) not in optional}
        offered = optional.of_line(week, overtime, dates)
        if name in shifts:
            regular = [span for (row, _), span in week.items() if ("Shifts", row) not in optional]
            calendar = _from_shifts(sheets, regular, closed, added, dates, seconds)
            calendar = replace(calendar, shifts=_weekly_shifts(sheets["Shifts"], week))
            if name in stated and unit in SECONDS:
                _compare(sheets["Capacity"], name, stated[name], horizon.by_column(calendar.capacity), horizon)
        elif stops or holidays or added or offered or horizon.rests or horizon.now:
            calendar = _from_capacity(stated[name], closed, added.values(), horizon, seconds)
        else:
            calendar = Calendar(horizon.spread(stated[name]))
        # Capacity says nothing of the clock, so overtime adds its whole length to it.
        had = (calendar.working_times or ()) if calendar.from_shifts else added.values()
        if on_offer := optional.shifts(offered, joined([*closed, *had])):
            calendar = replace(calendar, offers=Offers(on_offer, calendar.capacity, calendar.working_times or ()))
        calendars[name] = calendar
    return calendars


def read_holidays(sheet: Sheet | None) -> dict[int, Span]:
    """By row, the whole day."""
    dates = {row: sheet.moment(row, "Date") for row in sheet.rows()} if sheet else {}
    starts = {row: datetime.combine(date, time()) for row, date in dates.items() if date}
    return {row: (start, start + DAY) for row, start in starts.items()}


def _check_clock(sheets: Sheets, has_periods: bool, dates: Dates | None, unit: str) -> None:
    for sheet in (sheets[name] for name in ("Shifts", "Downtime", "Overtime", "Holidays") if name in sheets):
        if dates is None and has_periods:
            sheet.fault(HEADER, 0, f"starts {sheet.name}, which needs dates as period headers. Use dates in Demand.")
        if unit not in SECONDS:
            text = f"starts {sheet.name}, which needs a clock. Set the Time unit to hours, minutes, seconds or days."
            sheet.fault(HEADER, 0, text)


def _read_shifts(sheet: Sheet) -> dict[str, dict[tuple[int, str], Span]]:
    """By line, row and day, each shift as it falls in the week of `A_MONDAY`."""
    shifts: dict[str, dict[tuple[int, str], Span]] = {}
    for row in sheet.rows():
        line, days = sheet.text(row, "Line", "line"), weekdays(sheet.value(row, "Day"))
        start, end = sheet.value(row, "Start"), sheet.value(row, "End")
        if not days:
            sheet.reject(row, "Day", f"Enter one of {', '.join(WEEKDAYS)}, or several, such as Mon-Fri.")
        for column, value in (("Start", start), ("End", end)):
            if not isinstance(value, time):
                sheet.reject(row, column, "Enter a time of day, such as 06:00.")
        own = shifts.setdefault(line, {}) if line else {}
        if isinstance(start, time) and isinstance(end, time):
            for day in days:
                date = A_MONDAY + timedelta(days=WEEKDAYS.index(day))
                own[row, day] = (
                    datetime.combine(date, start),
                    datetime.combine(date + timedelta(days=end <= start), end),
                )
    for own in shifts.values():
        week = sorted((span, row) for (row, _), span in own.items())
        ends, holder = A_MONDAY, 0
        for (opens, closes), row in week + [((a + WEEK, b + WEEK), row) for (a, b), row in week]:
            if opens < ends:
                text = f"starts a shift that overlaps the one of {sheet.where(holder, 'Start')}. The time counts once."
                sheet.warn(row, "Start", text)
            if closes > ends:
                ends, holder = closes, row
    return shifts


def _weekly_shifts(sheet: Sheet, week: dict[tuple[int, str], Span]) -> WeeklyShifts:
    """Rows of one name, or of none, are one shift where only a break parts them."""
    shifts: list[tuple[str, list[Span]]] = []
    for (start, end), row in sorted((span, row) for (row, _), span in week.items()):
        name = sheet.words(row, "Shift")
        spans = shifts[-1][1] if shifts and name == shifts[-1][0] else []
        if spans and timedelta() < start - spans[-1][1] <= _LONGEST_BREAK and end - spans[0][0] <= _LONGEST_SHIFT:
            spans.append((start, end))
        else:
            shifts.append((name, [(start, end)]))
    return tuple(
        (name, tuple(((start - A_MONDAY).total_seconds(), (end - A_MONDAY).total_seconds()) for start, end in spans))
        for name, spans in shifts
    )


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


def _warn_of_overlaps(sheets: Sheets, added: dict[int, Span], stops: dict[int, Span], name: str) -> None:
    for row, (start, end) in added.items():
        clash = next((other for other, stop in stops.items() if stop[0] < end and start < stop[1]), None)
        if clash is not None:
            stop = sheets[name].where(clash, "Start" if name == "Downtime" else "Date")
            sheets["Overtime"].warn(row, "Start", f"starts overtime that overlaps the downtime of {stop}, which wins.")


def _from_shifts(
    sheets: Sheets, week: list[Span], closed: list[Span], added: dict[int, Span], dates: Dates, seconds: float
) -> Calendar:
    pattern = joined(week)
    usual = joined((start + later, end + later) for later in weeks_later(dates) for start, end in pattern)
    for row, span in added.items():
        if without([span], usual) != [span]:
            sheets["Overtime"].warn(row, "Start", "starts overtime that overlaps a shift. The time counts once.")
    working = without(joined([*usual, *added.values()]), closed)
    return Calendar(tuple(total / seconds for total in seconds_by_period(working, dates)), tuple(working), True)


def _from_capacity(
    stated: tuple[float, ...], closed: list[Span], added: Iterable[Span], horizon: Horizon, seconds: float
) -> Calendar:
    """Capacity is spread evenly over its working days, so downtime takes its share. Overtime adds its whole length."""
    dates, working, lengths = horizon.dates or (), horizon.working, horizon.working_seconds
    extra = without(joined(added), closed)
    spread = without([span for spans, hours in zip(working, stated, strict=True) if hours for span in spans], closed)
    parts = zip(horizon.columns, seconds_by_period(spread, dates), seconds_by_period(extra, dates), strict=True)
    capacity = tuple(stated[column] * (left / lengths[column]) + more / seconds for column, left, more in parts)
    return Calendar(capacity, tuple(joined([*spread, *extra])))


def _compare(sheet: Sheet, line: str, stated: tuple[float, ...], derived: tuple[float, ...], horizon: Horizon) -> None:
    for period, (given, worked) in enumerate(zip(stated, derived, strict=True)):
        begun = horizon.now and horizon.column_dates[period] < horizon.now
        if not begun and abs(given - worked) > NEGLIGIBLE * max(1.0, worked):
            row = next(row for row in sheet.rows() if sheet.value(row, "Line") == line)
            sheet.findings.warn(
                f"{sheet.where(row, period + 1)} holds {shown(given)}, but the shifts of {line} give {shown(worked)}. "
                "Shifts replace Capacity, so that row is not used."
            )
            return
