"""The lines' time: shifts, spans that add or remove time, and holidays that are not whole days for every line."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from io_excel.book import Risk
from io_excel.columns import REQUIRED, SECONDS, WEEKDAYS
from io_excel.columns.fields import LINE_TIME
from io_excel.findings import shown
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import Span, moment, time_of_day
from io_excel.reading.drafts import Draft, Drafts
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout, having
from io_excel.reading.numbers import tidy
from io_excel.reading.roles import BREAKS, DOWNTIME, HOLIDAYS, LINES, OVERTIME, PRODUCTS, SETTINGS, SETUP_COST, SHIFTS
from io_excel.reading.shapes.records import lines_named, read_plain
from io_excel.reading.shapes.settings import set_default, setting
from io_excel.reading.shapes.shifts import add_shifts
from io_excel.reading.shapes.spans import add_spans
from io_excel.reading.steps.calendars import half_in
from io_excel.reading.steps.cells import flag
from io_excel.reading.unread import report_column
from io_excel.reading.values import Values, is_dash
from io_excel.reading.words import is_one_of, is_text
from io_excel.vocabulary import terms

_DAY = timedelta(days=1)


def read_calendars(context: Context, layouts: list[Layout], horizon: Span | None) -> Drafts:
    drafts: Drafts = {role: Draft(role, REQUIRED[role]) for role in (SHIFTS, DOWNTIME, OVERTIME)}
    for layout in having(layouts, DOWNTIME, OVERTIME):
        add_spans(context, drafts[layout.role], layout, layout.columns["Start"], layout.columns["End"])
    for layout in having(layouts, SHIFTS):
        add_shifts(context, drafts, layout, having(layouts, BREAKS), horizon)
    for layout in having(layouts, LINES):
        start, end = layout.columns.get("Shutdown start"), layout.columns.get("Shutdown end")
        if start is not None and end is not None:
            add_spans(context, drafts[DOWNTIME], layout, start, end)
        elif (lone := end if start is None else start) is not None:
            report_column(context, layout, lone, "a shutdown, which needs a start and an end")
    for layout in having(layouts, HOLIDAYS):
        _add_part_holidays(context, drafts, layout)
    return drafts | {HOLIDAYS: read_holidays(context, layouts)}


def read_holidays(context: Context, layouts: list[Layout]) -> Draft:
    """Only the whole days on which no line works."""
    whole = []
    for layout in having(layouts, HOLIDAYS):
        rows = [index for index, row in enumerate(layout.block.body) if not any(_limits(layout, row))]
        whole.append(replace(layout, block=layout.block.keeping(rows)))
    return read_plain(context, HOLIDAYS, whole)


def _limits(layout: Layout, row: list[Raw]) -> tuple[Raw, str | timedelta | None]:
    """The cell that names its lines, if it is not for all, and the half that is off or the time of closing."""
    cells = {name: row[at] for name, at in layout.step_columns.items()}
    line, marked = cells.get("Line"), as_text(cells.get("Half day"))
    said = next(filter(None, (half_in(str(cell)) for cell in row if is_text(cell))), None)
    fractions = "Half day" in cells and 0.5 in layout.block.cells(layout.step_columns["Half day"])
    marked = "" if fractions and marked == "1" else marked
    half = said or (
        "second" if marked and flag(marked) is not False and not is_one_of(marked, terms.WHOLE_DAY) else None
    )
    return None if is_dash(line) or is_one_of(line, terms.EVERY_LINE) else line, time_of_day(
        cells.get("Closes at")
    ) or half


def _add_part_holidays(context: Context, drafts: Drafts, layout: Layout) -> None:
    block, column = layout.block, layout.columns["Date"]
    order = day_first(context, layout, block.cells(column))
    for index, row in enumerate(block.body):
        named, half = _limits(layout, row)
        place, day = block.where(index, column), moment(row[column], order)
        for line in (
            (list(context.lines.known) if named is None else lines_named(context, named)) if named or half else ()
        ):
            start, end = (day, day + _DAY) if isinstance(day, datetime) else (day, day)
            if isinstance(half, timedelta) and isinstance(day, datetime):
                opens_again = (
                    time_of_day(row[layout.step_columns["Opens at"]]) if "Opens at" in layout.step_columns else None
                )
                start, end = day + half, day + (opens_again or _DAY)
            elif half and isinstance(day, datetime):
                opens, middle, closes = _working_day(drafts[SHIFTS], line, day)
                start, end = (opens, middle) if half == "first" else (middle, closes)
                context.findings.warn_of_each(
                    f"A half day loses the {half} half of its working time", place, Risk.USUAL
                )
            own = drafts[DOWNTIME].add_named({"Line": line, "Start": start, "End": end}, place)
            drafts[DOWNTIME].sources.cells[own, 0] = block.where(index, layout.step_columns.get("Line", column))


def _working_day(shifts: Draft, line: str | None, day: datetime) -> tuple[datetime, datetime, datetime]:
    """Its start, middle and end. Capacity with no shifts lies evenly over the day."""
    spans = []
    for row in range(len(shifts.rows)):
        name, weekday, start, end, optional = (shifts.get(row, h) for h in ("Line", "Day", "Start", "End", "Optional"))
        if (
            (name, weekday) == (line, WEEKDAYS[day.weekday()])
            and optional != "yes"
            and isinstance(start, time)
            and isinstance(end, time)
        ):
            spans.append((datetime.combine(day, start), datetime.combine(day + (end <= start) * _DAY, end)))
    spans = sorted(spans) or [(day, day + _DAY)]
    left = sum((end - start for start, end in spans), timedelta()) / 2
    for opens, closes in spans:
        if left < closes - opens:
            break
        left -= closes - opens
    return spans[0][0], opens + left, spans[-1][1]


def price_line_time(context: Context, layouts: list[Layout], drafts: Drafts) -> None:
    """What an hour of a regular shift costs is what line time is worth, unless the settings say."""
    for layout in (each for each in having(layouts, SHIFTS) if "Cost per hour" in each.step_columns):
        block, column, settings = layout.block, layout.step_columns["Cost per hour"], drafts[SETTINGS]
        number = Values(context, layout, [column]).number
        rates = [n for cell in block.cells(column) if isinstance(n := number(cell), int | float) and n > 0]
        stated = SETUP_COST in drafts or setting(settings, "Setup cost per time unit") is not None
        if rates and not stated and context.time_unit in SECONDS:
            place = block.where(HEADER, column)
            set_default(
                settings, "Setup cost per time unit", tidy(min(rates) * SECONDS[context.time_unit] / 3600), place
            )
            said = f"Line time is worth {shown(min(rates))} an hour, the least under {block.heading(column)}."
            if not any(drafts[PRODUCTS].values("Holding cost")):
                set_default(settings, "Blank costs", LINE_TIME, place)
                said += " Stock is priced from that too."
            context.findings.warn(said)
