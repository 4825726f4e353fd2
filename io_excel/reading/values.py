"""The fourth stage: a table's cells become typed values in the workbook's units.

The decimal mark and the order of day and month are decided for a whole table. A cell that gives no value stays as its
text, for the last stage to refuse by its address.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property

from io_excel.book import Value
from io_excel.columns import SECONDS
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import HEADER, Block, as_text
from io_excel.reading.dates import Spelt, evenly_spaced, proven_orders, spelt
from io_excel.reading.grid import Raw
from io_excel.reading.inquiry import Inquiry
from io_excel.reading.layouts import Layout
from io_excel.reading.numbers import DASHES, decimal_marks, number_in, readings, seconds_in, tidy
from io_excel.reading.words import TIME_UNITS, Units, is_key_word, key, units_in, units_in_title

Convert = Callable[[Raw], Value]
_MARKS = {".": "a decimal point", ",": "a decimal comma"}
_UNIT_OPTIONS = {unit: unit.capitalize() for unit in SECONDS}


def is_dash(value: Raw) -> bool:
    return type(value) is str and value.strip("$€£฿ ") in DASHES


class Values:
    """Reads the figures that stand in `columns` of one table."""

    def __init__(self, inquiry: Inquiry, layout: Layout, columns: Sequence[int]) -> None:
        self._inquiry, self._layout, self._block, self._columns = inquiry, layout, layout.block, columns
        self.stretch = 1.0
        """How many times a period holds what one figure covers."""

    @cached_property
    def mark(self) -> str:
        block, inquiry = self._block, self._inquiry
        texts = [cell for row in block.body for column in self._columns if type(cell := row[column]) is str]
        proven, doubtful = decimal_marks(dict.fromkeys(texts))
        if len(proven) > 1:
            return max(proven, key=lambda mark: sum(number_in(text, mark) is not None for text in texts))
        if proven or doubtful is None:
            mark = next(iter(proven), ".")
            self._layout.notes += ["Numbers have decimal commas."] if mark == "," else []
            return mark
        point, comma = readings(doubtful)
        question = f"Is {doubtful} in {block.grid.label} {shown(point)} or {shown(comma)}?"
        options = {".": f"{point:.10g} (decimal point)", ",": f"{comma:.10g} (decimal comma)"}
        siblings = (other for other in inquiry.blocks if _same_writer(other, block))
        around = decimal_marks(text for other in siblings for text in _figures_as_text(other))[0]
        if not around and block.grid.separator == "," and not any("," in text for text in texts):
            around = {".": ""}
        place = self._place_of(doubtful)
        if len(around) == 1:
            mark = inquiry.offer(f"decimal|{block.key}", question, options, block=block) or next(iter(around))
            self._layout.notes.append(
                f"{doubtful} is read as {number_in(doubtful, mark):.10g}, like the rest of the file."
            )
            return mark
        cause = (
            f"{place} holds {shown(doubtful)}, which is ambiguous: {point:.10g} with a decimal point, or {comma:.10g} "
            "with a decimal comma. Store it as a number, or choose the decimal mark in the import assistant."
        )
        return inquiry.ask(f"decimal|{block.key}", question, options, block, cause) or "."

    def _place_of(self, text: str) -> str:
        cells = ((r, c) for r, row in enumerate(self._block.body) for c in self._columns if row[c] == text)
        return self._block.where(*next(cells))

    def number(self, value: Raw) -> Value:
        if type(value) is int or type(value) is float or value is None or isinstance(value, Unreadable | datetime):
            return value
        if isinstance(value, bool | timedelta):
            return as_text(value)
        if not isinstance(value, str):
            return int(value)
        if is_dash(value):
            return None
        if (number := number_in(value, self.mark)) is not None:
            return int(number) if abs(number) < 1e15 and number.is_integer() else number
        if readings(value) != (None, None):
            complaint = f"holds {shown(value)}, but the rest of its table has {_MARKS[self.mark]}. Write them alike."
            return Unreadable(value, complaint)
        return value

    def scaled(self, factor: float) -> Convert:
        def convert(value: Raw) -> Value:
            number = self.number(value)
            return tidy(number * factor) if isinstance(number, int | float) else number

        return self.number if factor == 1 else convert

    def units(self, column: int | None) -> Units:
        """What a column's header says of its unit; for a wide table, its corner, its titles and its sheet's name."""
        block = self._block
        if column is not None and len(self._columns) > 1:
            return units_in(block.names[column])
        if column is not None:
            said = [units_in(block.names[column])]
        else:
            labels = [block.names[label] for label in self._layout.columns.values()][:2]
            above = [
                text for parts in block.headers[1:3] for text in parts[:-1] if type(text) is str and not spelt(text)
            ]
            said = [units_in_title(text) for text in (*labels, *above)]
        said += [units_in_title(text) for text in (*block.titles, block.grid.name.replace("_", " "))]
        return Units(
            next((units.time for units in said if units.time in SECONDS), said[0].time if column is not None else None),
            next((units.per for units in said if units.per), None),
            said[0].quantity
            if column is not None
            else next((units.quantity for units in said if units.quantity), None),
            next((units.scale for units in said if units.scale != 1), 1.0),
            said[0].percent,
        )

    def quantity(self, column: int | None) -> Convert:
        units = self.units(column)
        place = self._block.range if column is None else self._block.where(HEADER, column)
        if units.quantity:
            self._inquiry.quantity_units.setdefault(units.quantity, place)
        if units.scale != 1:
            self._inquiry.findings.warn(
                f"{place} is headed as being in thousands or per many, so its figures are multiplied by {units.scale:g}."
            )
        return self.scaled(units.scale * self.stretch)

    def time_unit(self, name: str, stated: str | None) -> str:
        """The unit of a column of times: the planner's answer, else its header's, else the workbook's."""
        block, usual = self._block, self._inquiry.time_unit
        text = f"{name} is in"
        return self._inquiry.offer(f"unit|{block.key}|{name}", text, _UNIT_OPTIONS, block=block) or stated or usual

    def factor(self, name: str, unit: str, column: int | None) -> float:
        """From `unit` to the workbook's time unit."""
        usual = self._inquiry.time_unit
        if unit == usual:
            self._layout.notes.append(f"Times are in {usual}.")
            return 1.0
        if unit not in SECONDS or usual not in SECONDS:
            place = self._block.range if column is None else self._block.where(HEADER, column)
            self._inquiry.findings.ask(
                f"{place} gives {name} in {unit}, which cannot be turned into {usual}. "
                "Use hours, minutes, seconds or days, both there and as the Time unit."
            )
            return 1.0
        self._layout.notes.append(f"{name} is converted from {unit} to {usual}.")
        return SECONDS[unit] / SECONDS[usual]

    def duration(self, name: str, column: int | None, unit: str | None = None) -> Convert:
        units = self.units(column)
        header = "" if column is None else self._block.names[column]
        scale = units.scale * self.stretch
        factor = self.factor(name, unit or self.time_unit(name, units.time), column) * scale
        plain, seconds_per_unit = self.scaled(factor), SECONDS.get(self._inquiry.time_unit)
        in_seconds = bool(re.search(r"(?i)(?<![h:])\bm+:ss", header))

        def convert(value: Raw) -> Value:
            seconds = value.total_seconds() if isinstance(value, timedelta) else None
            if type(value) is str and (seconds := seconds_in(value, self.mark)) and value.count(":") == 1:
                if not in_seconds and units.time in ("minutes", "seconds") and ":" not in header:
                    return Unreadable(value, f"holds {shown(value)}, which may be h:mm or m:ss. Write it as h:mm:ss.")
                seconds /= 60 if in_seconds else 1
            if seconds is None:
                return plain(value)
            if seconds_per_unit is None:
                return Unreadable(
                    as_text(value), "holds a clock time, but the Time unit has no clock meaning. Enter a number."
                )
            return tidy(seconds / seconds_per_unit * scale)

        return convert

    def durations_by_row(self, name: str, column: int | None) -> Callable[[list[Raw]], Convert]:
        """As `duration`, where a Unit column may give each row its own."""
        usual, at = self.duration(name, column), self._layout.columns.get("Unit")
        own: dict[Raw, Convert] = {None: usual}

        def for_row(row: list[Raw]) -> Convert:
            cell = None if at is None else row[at]
            if cell not in own:
                own[cell] = self.duration(name, column, TIME_UNITS.get(key(as_text(cell)), as_text(cell)))
            return own[cell]

        return for_row

    def time_per_unit(self, column: int | None) -> Convert:
        """From a rate."""
        block, units = self._block, self.units(column)
        place = block.range if column is None else block.where(HEADER, column)
        per, options = units.per or units.time, {unit: f"Units per {unit[:-1]}" for unit in SECONDS}
        question = f"What does the rate at {place} count?"
        if per in SECONDS:
            per = self._inquiry.offer(f"unit|{block.key}|Rate", question, options, block=block) or per
        else:
            cause = f"{place} gives a rate, but not per hour, minute, second or day. Head it Units per hour, say."
            per = self._inquiry.ask(f"unit|{block.key}|Rate", question, options, block, cause)
        if units.quantity:
            self._inquiry.quantity_units.setdefault(units.quantity, place)
        factor = self.factor("The rate", per or self._inquiry.time_unit, column) / units.scale
        self._layout.notes.append("Time per unit is worked out from the rate.")

        def convert(value: Raw) -> Value:
            rate = self.number(value)
            if not isinstance(rate, int | float):
                return rate
            return (
                factor / rate
                if rate > 0
                else Unreadable(as_text(value), f"holds a rate of {rate:g}. Enter one above 0.")
            )

        return convert


def _same_writer(one: Block, other: Block) -> bool:
    if one.grid.separator:
        return one.grid.separator == other.grid.separator and one.grid.file.parent == other.grid.file.parent
    return one.grid.file == other.grid.file


def _figures_as_text(block: Block) -> Iterator[str]:
    columns = [column for column in range(1, block.width) if not is_key_word(block.names[column])]
    return (
        cell for row in block.body[:2000] for column in columns if type(cell := row[column]) is str and not spelt(cell)
    )


def day_first(inquiry: Inquiry, layout: Layout, cells: Iterable[Raw], periods: bool = False) -> bool:
    """Whether 04/01/2027 is the 4th of January in this table. `periods` are known to be evenly spaced."""
    block = layout.block
    dates = {as_text(cell): date for cell in set(cells) if (date := spelt(cell)) and date.either_order}
    unsure = sorted(text for text, date in dates.items() if date.day != date.month)
    if not unsure:
        return True
    orders = proven_orders(dates.values())
    if len(orders) > 1:
        return 2 * sum(proven_orders([date]) == {True} for date in dates.values()) >= sum(
            bool(proven_orders([date])) for date in dates.values()
        )
    if not orders and periods:
        orders = {order for order in (True, False) if evenly_spaced(list(dates.values()), order)}
    if len(orders) != 1:
        orders = proven_orders(date for other in inquiry.blocks if _same_writer(other, block) for date in _dates(other))
    if len(orders) != 1:
        orders = _matching_real_dates(inquiry, list(dates.values()))
    if len(orders) != 1:
        options = {"day": "Day, then month", "month": "Month, then day"}
        cause = (
            f"{block.range} has dates such as {unsure[0]}, which are ambiguous: day first or month first. "
            "Write them as 2027-01-04, or choose the order in the import assistant."
        )
        question = f"Which comes first in dates such as {unsure[0]}?"
        orders = {inquiry.ask("date order", question, options, block, cause) != "month"}
    layout.notes.append(f"Dates are read {'day' if True in orders else 'month'} first.")
    return True in orders


def _dates(block: Block) -> Iterator[Spelt | None]:
    yield from (spelt(part) for parts in block.headers for part in parts)
    yield from (spelt(cell) for cell in {cell for row in block.body[:2000] for cell in row[:12] if type(cell) is str})


def _matching_real_dates(inquiry: Inquiry, dates: list[Spelt]) -> set[bool]:
    """The orders under which all the dates are periods that another table gives beyond doubt."""
    headers = [spelt(part) for block in inquiry.blocks for parts in block.headers for part in parts]
    sure = {date.start() for date in headers if date and not date.either_order} - {None}
    return {order for order in (True, False) if all(date.in_order(order).start() in sure for date in dates)}
