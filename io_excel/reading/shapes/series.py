"""Demand, Capacity and External cost, as they stand in the file: with periods across or down, or as a list."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise

from io_excel.findings import listed
from io_excel.reading.blocks import HEADER, Block, as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import evenly_spaced, spelt
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.names import Names
from io_excel.reading.periods import Axis, Parts, Period, read_period, span_named, with_years
from io_excel.reading.roles import DOWN, LIST, Role
from io_excel.reading.totals import without_totals
from io_excel.reading.words import TIME_UNITS, Units, key, mentions, total_word, units_in
from io_excel.vocabulary import terms


@dataclass(frozen=True)
class Series:
    layout: Layout
    """With the periods across, unless it is a list."""
    periods: list[Period]
    """One for each of the layout's `values` or, in a list, for each row."""
    shifted: Mapping[object, datetime] = field(default_factory=dict)
    """The start of each period that a step has shifted, by the date under which the file has it."""

    @property
    def is_list(self) -> bool:
        return self.layout.shape == LIST

    @property
    def key(self) -> int | None:
        """The column of products or lines."""
        return self.layout.columns.get(self.layout.role.key)


def names_for(context: Context, role: Role) -> Names:
    return context.lines if role.key == "Line" else context.products


def read_series(context: Context, layout: Layout, numbers_are_dates: bool) -> Series:
    if layout.shape == LIST:
        return _read_list(context, layout)
    block, what = layout.block, layout.role.key
    if layout.shape == DOWN:
        labels = [layout.columns[name] for name in ("Year", "Period") if name in layout.columns]
        said = " ".join(block.names[column] for column in labels)
        layout = without_totals(context, layout, labels[::-1], layout.values, _is_period_name(context, layout))
        turned = _turned(context, layout, labels)
        layout = replace(layout, block=turned, columns={what: 0}, values=list(range(1, turned.width)), totals=[])
    else:
        above = [as_text(part) for parts in block.headers[:3] for part in parts if type(part) is str]
        said = " ".join([*above[:1], *(text for text in above if not any(map(str.isdigit, text)))])
        names = names_for(context, layout.role)
        known = names.__contains__ if names.known else _is_name_elsewhere(context, layout)
        layout = without_totals(context, layout, [layout.columns[what]], layout.values, known)
    headers = [layout.block.headers[column] for column in layout.values]
    periods = _periods(context, layout, headers, said, numbers_are_dates)
    return _in_time_order(context, Series(layout, periods))


def _turned(context: Context, layout: Layout, labels: list[int]) -> Block:
    """With the periods across. A unit in a header, as in `Filler (min)`, becomes a title."""
    block, units = layout.block, []
    headers = list(block.headers)
    for column in layout.values:
        name = context.name_among(headers[column], block)
        match = re.fullmatch(r"(.+?) *(\([^()]*\))", as_text(name))
        if match and units_in(match[2]) != Units() and not context.named_elsewhere(name, block):
            name = match[1]
            units.append(match[2])
        units += [
            f"({part})" for part in headers[column] if type(part) is str and key(part) in TIME_UNITS and part != name
        ]
        headers[column] = (name,)
    if (
        len({units_in(unit) for unit in units}) > 1
        or 0 < len(units) < len(layout.values)
        and any(units_in(unit).time for unit in units)
    ):
        context.findings.ask(f"The columns of {block.range} are headed with different units. Use one for all of them.")
    return replace(block, headers=headers, titles=[*units[:1], *block.titles]).flipped(labels, layout.values)


def _is_period_name(context: Context, layout: Layout) -> Callable[[Raw], bool]:
    return lambda cell: (
        not total_word(cell)
        and (any(map(str.isdigit, as_text(cell)[:12])) or context.named_elsewhere(cell, layout.block))
    )


def _is_name_elsewhere(context: Context, layout: Layout) -> Callable[[Raw], bool]:
    return lambda cell: (context.own_format or not total_word(cell)) and context.named_elsewhere(cell, layout.block)


def _periods(context: Context, layout: Layout, cells: list[Parts], said: str, numbers_are_dates: bool) -> list[Period]:
    distinct = list(dict.fromkeys(cells))
    order = day_first(context, layout, (part for parts in distinct for part in parts), periods=layout.shape != LIST)
    numbers = [parts[-1] for parts in distinct if parts and len(as_text(parts[-1])) in (1, 2, 6)]
    endings = {int(text[-2:]) for text in map(as_text, numbers) if text.isdecimal()}
    under_month = any(len(parts) > 1 and not as_text(parts[-2]).isdecimal() for parts in distinct)
    weekly = any((date := spelt(parts[-1])) and date.week for parts in distinct if parts)
    span = (
        span_named(said)
        or ("weeks" if weekly else None)
        or ("weeks" if max(endings, default=0) > (31 if under_month else 12) else None)
    )
    if span is None and numbers_are_dates and endings and any(len(as_text(number)) == 6 for number in numbers):
        context.note(layout.block, "Periods such as 202703 are read as months.")
    known = {parts: read_period(parts, span, order, numbers_are_dates) for parts in distinct}
    periods = [known[parts] for parts in cells]
    if layout.shape != LIST and periods and periods[0].date and periods[0].date.year:
        return with_years(periods, periods[0].date.year) or periods
    return periods


def _in_time_order(context: Context, series: Series) -> Series:
    """Dates are sorted only where that leaves no doubt: one that is out of place is more often a slip of the year."""
    starts = [period.start for period in series.periods if period.start]
    if len(starts) < len(series.periods) or starts == sorted(starts):
        return series
    dates = [period.date for period in series.periods if period.date]
    if not (all(a > b for a, b in pairwise(starts)) or evenly_spaced(dates, True)):
        return series
    order = sorted(range(len(starts)), key=starts.__getitem__)
    context.note(series.layout.block, "The periods are put in time order.")
    layout = replace(series.layout, values=[series.layout.values[index] for index in order])
    return Series(layout, [series.periods[index] for index in order])


def is_over(context: Context, series: Series, past: int = 0) -> bool:
    """Whether what it has before the first period is gone by, as a forecast is, or still owed.

    `past` counts such periods, where they keep the beat of the plan's own.
    """
    block, key = series.layout.block, f"past|{series.layout.block.key}"
    said = [*block.labels, *(block.names[at] for at in series.layout.columns.values())]
    named = any(mentions(text, terms.FORECAST_ONLY) for text in said)
    options = {"over": "It is over, and left out"} | ({"owed": "It is still owed"} if series.is_list else {})
    question = f"What of the demand in {block.grid.label} before the first period?"
    if past > 1 and not named and not context.answers.standing(key):
        text = (
            f"{block.range} has a row a period, as a forecast does, so the periods before the plan are taken as over."
        )
        return context.assume(key, question, options, block, "over", text) == "over"
    usual = "over" if named else "owed" if series.is_list else None
    return (
        context.offer(key, question, options, block=block, assumed=usual, required=usual is None) or usual
    ) == "over"


def without_past(context: Context, series: Series, capacity: Axis) -> Series:
    """A forecast across the page may still begin with weeks for which there is no capacity any more."""
    starts = [period.start for period in series.periods if period.start]
    if series.is_list or len(starts) < len(series.periods) or not capacity.starts or capacity.starts[0] not in starts:
        return series
    count, layout = starts.index(capacity.starts[0]), series.layout
    if not count or max(starts[:count]) > capacity.starts[0] or not is_over(context, series):
        return series
    places = listed([layout.block.where(HEADER, at) for at in layout.values[:count]], 4)
    context.findings.warn(f"The periods at {places} are over before Capacity begins, and are left out.")
    layout = replace(layout, values=layout.values[count:], stepped={*layout.stepped, *layout.values[:count]})
    return replace(series, layout=layout, periods=series.periods[count:])


def _read_list(context: Context, layout: Layout) -> Series:
    columns, names = layout.columns, names_for(context, layout.role)
    keys = [columns[name] for name in (layout.role.key, "Period") if name in columns]
    known = names.__contains__ if names.known else _is_name_elsewhere(context, layout)
    layout = without_totals(context, layout, keys, [columns[layout.role.measure]], known)
    period, year = columns["Period"], columns.get("Year")
    cells: list[Parts] = [
        () if row[period] is None else (row[period],) if year is None or row[year] is None else (row[year], row[period])
        for row in layout.block.body
    ]
    return Series(layout, _periods(context, layout, cells, layout.block.names[period], True))
