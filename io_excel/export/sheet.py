"""A sheet as plain data, so that what a workbook says is kept apart from how it is written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import NamedTuple

from io_excel.book import Value

INK = "#1F3A5F"
DATE = "yyyy-mm-dd"
DAY = "ddd yyyy-mm-dd"
DATE_TIME = "ddd yyyy-mm-dd hh:mm"
WHOLE = "#,##0"
DECIMAL = "#,##0.00"


class Look(NamedTuple):
    """A cell's format. Colours are `#RRGGBB`; `edge` and `rule` are those of its left and bottom borders."""

    number_format: str | None = None
    bold: bool = False
    size: float = 11
    colour: str = "#000000"
    fill: str | None = None
    align: str | None = None
    wrap: bool = False
    upright: bool = False
    edge: str | None = None
    rule: str | None = None
    indent: int = 0


PLAIN = Look()
HEADER = Look(bold=True, colour="#FFFFFF", fill=INK, align="left")
TITLE = Look(bold=True, size=16, colour=INK)
NOTE = Look(colour="#5A6270")


class Cell(NamedTuple):
    """A value with a look of its own. It takes `span` columns, merged."""

    value: Value
    look: Look
    span: int = 1


Row = Sequence[Value | Cell]


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Rows and columns count from 0."""

    name: str
    rows: Sequence[Row]
    widths: Sequence[float] = ()
    looks: Sequence[Look] = ()
    """By column, for the values that are not a `Cell`."""
    heights: Mapping[int, float] = field(default_factory=dict)
    is_table: bool = False
    """Row 0 holds headers: they are frozen, carry filters and are repeated on each printed page."""
    frozen_columns: int = 0
    page_breaks: Sequence[int] = ()
    """The rows that start a printed page."""
    tab_colour: str | None = None
    hidden: bool = False
    stamp: str = ""
    """At the top right of each printed page of a table."""
    one_page_wide: bool = False


def table_sheet(
    name: str,
    headers: Sequence[Value],
    rows: Sequence[Row],
    formats: Mapping[Value, str] | None = None,
    *,
    frozen_columns: int = 1,
    tab_colour: str | None = None,
) -> Sheet:
    """Headers in row 1, and columns as wide as what they hold. `formats` are number formats by header."""
    looks = [Look((formats or {}).get(header)) for header in headers]
    sample = rows[:: len(rows) // 200 + 1] if len(headers) > 20 else rows
    widths: list[int] = []
    heads: list[Cell] = []
    for index, (header, look) in enumerate(zip(headers, looks, strict=True)):
        cells = {row[index] for row in (rows if index < 2 else sample) if index < len(row)}
        values = {_bare(cell) for cell in cells} - {None}
        own = (
            cell.look.number_format or ""
            for cell in cells
            if isinstance(cell, Cell) and isinstance(cell.value, datetime)
        )
        texts = [value for value in values if isinstance(value, str)]
        others = [value for value in values if not isinstance(value, str)]
        # The header leaves room for its filter button.
        needs = [
            _width(header, None) + 3,
            *map(len, own),
            *map(len, texts),
            *(_width(v, look.number_format) for v in others[:200]),
        ]
        widths.append(min(max(*needs, 7) + 2, 50))
        if len(texts) > len(others) and heads and heads[-1].look.align == "center":
            # Or the text would touch the figure on its left.
            looks[index] = look._replace(align="left", indent=1)
        heads.append(Cell(header, HEADER._replace(align="center") if len(others) > len(texts) else HEADER))
    return Sheet(
        name=name,
        rows=[heads, *rows],
        widths=widths,
        looks=looks,
        heights={0: 20},
        is_table=True,
        frozen_columns=frozen_columns,
        tab_colour=tab_colour,
    )


def quantity_format(values: Sequence[float], whole_units: bool = False) -> str:
    """Decimals only where they would show and matter. With `whole_units`, only where a figure would read as 0."""
    whole = all(abs(value - round(value)) < 0.005 or (whole_units and abs(value) >= 0.5) for value in values)
    return WHOLE if whole or max(map(abs, values)) >= 10_000 else DECIMAL


def moment_format(value: datetime | time) -> str:
    if isinstance(value, time):
        return "hh:mm"
    return DATE if value.time() == time() else "yyyy-mm-dd hh:mm"


def _bare(cell: Value | Cell) -> Value:
    return cell.value if isinstance(cell, Cell) else cell


def _width(value: Value, number_format: str | None) -> int:
    if isinstance(value, datetime | time):
        return len(number_format or moment_format(value))
    if isinstance(value, int | float):
        return len(f"{value:,.2f}") + 1 if number_format else len(f"{value:.9g}")
    return len(value or "")
