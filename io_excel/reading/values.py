"""The fourth stage: a table's cells become typed values in the workbook's units.

The decimal mark is decided for a whole table. A cell that gives no value stays as its text, for the last stage to
refuse by its address.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import chain
from operator import itemgetter

from io_excel.book import Risk, Value
from io_excel.columns import SECONDS
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import HEADER, Block, as_text
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.numbers import DASHES, decimal_marks, number_in, readings, seconds_in, tidy
from io_excel.reading.roles import RECORDS
from io_excel.reading.words import TIME_UNITS, Units, is_key_word, key, units_in, units_in_title, unknown_remark

Convert = Callable[[Raw], Value]
FROM_RATE = "Time per unit is worked out from the rate."
_BARE_UNITS = ("h", "hr", "min", "sec", "days")
_MARKS = {".": "a decimal point", ",": "a decimal comma"}
_UNIT_OPTIONS = {unit: unit.capitalize() for unit in SECONDS}


def is_dash(value: Raw) -> bool:
    return type(value) is str and value.strip("$€£฿ ") in DASHES


class Values:
    """Reads the figures that stand in `columns` of one table."""

    def __init__(self, context: Context, layout: Layout, columns: Sequence[int]) -> None:
        self._context, self._layout, self._block, self._columns = context, layout, layout.block, columns
        self.stretch = 1.0
        """How many times a period holds what one figure covers."""

    @cached_property
    def _texts(self) -> Counter[str]:
        cells = Counter(chain.from_iterable(map(itemgetter(at), self._block.body) for at in self._columns))
        return Counter({cell: count for cell, count in cells.items() if type(cell) is str})

    @cached_property
    def mark(self) -> str:
        block, context = self._block, self._context
        texts = self._texts
        proven, ambiguous = decimal_marks(texts)
        if len(proven) > 1:
            return max(
                proven, key=lambda mark: sum(n for text, n in texts.items() if number_in(text, mark) is not None)
            )
        if proven or ambiguous is None:
            mark = next(iter(proven), ".")
            if mark == ",":
                context.note(block, "Numbers have decimal commas.")
            return mark
        point, comma = readings(ambiguous)
        question = f"Is {ambiguous} in {block.grid.label} {shown(point)} or {shown(comma)}?"
        options = {".": f"{point:.10g} (decimal point)", ",": f"{comma:.10g} (decimal comma)"}
        around = decimal_marks(text for other in context.written_like(block) for text in _figures_as_text(other))[0]
        if not around and block.grid.separator == "," and not any("," in text for text in texts):
            around = {".": ""}
        place = self._place_of(ambiguous)
        grouping = self._mark_from_grouping()
        if len(marks := {*around, *grouping}) == 1:
            mark = marks.pop()
            mark = context.offer(f"decimal|{block.key}", question, options, block=block, assumed=mark) or mark
            reading = f"{shown(ambiguous)} is read as {number_in(ambiguous, mark):.10g}"
            self._context.note(self._block, f"{reading}.")
            if not around:
                context.findings.warn(f"At {place}, {reading}, since the numbers beside it are whole.")
            return mark
        cause = (
            f"{place} holds {shown(ambiguous)}, which is ambiguous: {point:.10g} with a decimal point, or {comma:.10g} "
            "with a decimal comma. Store it as a number, or choose the decimal mark in the import assistant."
        )
        return context.ask(f"decimal|{block.key}", question, options, block, cause) or "."

    def _mark_from_grouping(self) -> set[str]:
        """Whoever writes 1.25 as 1,250 writes 900 as 900,000. Beside a plain 900, the comma groups thousands."""
        apart = self._layout.shape == RECORDS
        marks = set()
        for columns in [[column] for column in self._columns] if apart else [self._columns]:
            cells = {as_text(row[column]) for row in self._block.body for column in columns}
            whole = {len(cell) for cell in cells if cell.isdecimal() and int(cell[:9])}
            if whole and max(whole) <= 3:
                padded = (re.fullmatch(r"[1-9]\d{0,2}([.,])\d\d0", cell) for cell in cells if cell in self._texts)
                marks |= {"," if match[1] == "." else "." for match in padded if match}
        return marks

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

    def share(self, value: Raw) -> Value:
        """As `number`, and 0.8 for `80 %`."""
        if type(value) is str and value.endswith("%"):
            numbers = [number for number in readings(value[:-1].strip()) if number is not None]
            return tidy(min(numbers, key=abs) / 100) if numbers else value
        return self.number(value)

    def scaled(self, factor: float) -> Convert:
        def convert(value: Raw) -> Value:
            number = self.number(value)
            return tidy(number * factor) if isinstance(number, int | float) else number

        return self.number if factor == 1 else convert

    def units(self, column: int | None, titles: bool = False) -> Units:
        """What a column's header says of its unit, or a wide table's corner; failing that, the text around it."""
        block = self._block
        if column is not None and not titles and self._layout.shape == RECORDS:
            return units_in(block.names[column])
        if column is not None:
            said = [units_in(block.names[column])]
        else:
            labels = [block.names[label] for label in self._layout.columns.values()][:2]
            # Beside a period or a product, a second header row may hold the unit.
            extras = [parts for parts in block.headers[1:3] if len(parts) > 1]
            texts = [text for parts in extras for text in parts if type(text) is str]
            above = [f"({text})" if text.lower() in _BARE_UNITS else text for text in texts]
            said = [units_in_title(text) for text in (*labels, *above) if not spelt(text)]
        own = said[0] if said else Units()
        said += [units_in_title(text) for text in (*block.titles, block.grid.name.replace("_", " "))]
        alone = column is None or (len(self._columns) == 1 and self._layout.shape != RECORDS)
        return Units(
            own.time or next((units.time for units in said if units.time in SECONDS), None),
            next((units.per for units in said if units.per), None) if alone else own.per,
            next((units.quantity for units in said if units.quantity), None) if column is None else own.quantity,
            next((units.scale for units in said if units.scale != 1), 1.0) if alone else own.scale,
            own.percent,
        )

    def quantity(self, column: int | None) -> Convert:
        units = self.units(column)
        place = self._block.range if column is None else self._block.where(HEADER, column)
        if units.scale != 1:
            self._context.findings.warn(
                f"The figures of {place} are multiplied by {units.scale:g}, as its heading says."
            )
        return self.scaled(units.scale * self.stretch)

    def time_unit(self, name: str, stated: str | None) -> str:
        """The unit of a column of times: the planner's answer, else its header's, else the workbook's."""
        block, usual = self._block, stated or self._context.time_unit
        key, text = f"unit|{block.key}|{name}", f"{name} is in"
        return self._context.offer(key, text, _UNIT_OPTIONS, block=block, assumed=usual) or usual

    def factor(self, name: str, unit: str, column: int | None) -> float:
        """From `unit` to the workbook's time unit."""
        usual = self._context.time_unit
        if unit == usual:
            self._context.note(self._block, f"Times are in {usual}.")
            return 1.0
        if unit not in SECONDS or usual not in SECONDS:
            place = self._block.range if column is None else self._block.where(HEADER, column)
            self._context.findings.ask(
                f"{place} gives {name} in {unit}, which cannot be turned into {usual}. "
                "Use hours, minutes, seconds or days, both there and as the Time unit."
            )
            return 1.0
        self._context.note(self._block, f"{name} is converted from {unit} to {usual}.")
        return SECONDS[unit] / SECONDS[usual]

    def duration(self, name: str, column: int | None, unit: str | None = None) -> Convert:
        units = self.units(column, titles=True)
        header = "" if column is None else self._block.names[column]
        scale = units.scale * self.stretch
        factor = self.factor(name, unit or self.time_unit(name, units.time), column) * scale
        if unit is None and not units.time and column is not None and (remark := unknown_remark(header)):
            self._ask_for_unit(name, column, remark)
        if unit is None and units.time and factor != scale:
            self._warn_of_conversion(name, column, units.time)
        plain, seconds_per_unit = self.scaled(factor), SECONDS.get(self._context.time_unit)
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

    def _ask_for_unit(self, name: str, column: int, remark: str) -> None:
        block, usual = self._block, self._context.time_unit
        if usual in SECONDS:
            cause = (
                f"{block.where(HEADER, column)} says {remark}, which is no known unit of time. Write (h), (min) or (s)."
            )
            self._context.ask(f"unit|{block.key}|{name}", f"{name} is in", _UNIT_OPTIONS, block, cause)

    def _warn_of_conversion(self, name: str, column: int | None, unit: str) -> None:
        block = self._block
        if unit == "days":
            self._context.findings.warn(f"{block.range} gives {name} in days, each taken as 24 hours.")
        elif not any(units_in(text).time for text in (block.names if column is None else [block.names[column]])):
            self._context.findings.warn(
                f"{block.range} is read in {unit}, as its title, note or sheet name says.", Risk.LOW
            )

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
            per = self._context.offer(f"unit|{block.key}|Rate", question, options, block=block, assumed=per) or per
        else:
            cause = f"{place} gives a rate, but not per hour, minute, second or day. Head it Units per hour, say."
            per = self._context.ask(f"unit|{block.key}|Rate", question, options, block, cause)
        factor = self.factor("The rate", per or self._context.time_unit, column) / units.scale
        self._context.note(self._block, FROM_RATE)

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


def _figures_as_text(block: Block) -> Iterator[str]:
    columns = [column for column in range(1, block.width) if not is_key_word(block.names[column])]
    return (
        cell for row in block.body[:2000] for column in columns if type(cell := row[column]) is str and not spelt(cell)
    )
