"""Turns rows into SpreadsheetML. openpyxl would make an object of every cell, and take ten times as long."""

import math
import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import cache
from html import escape
from typing import NamedTuple

from io_excel.book import Value
from io_excel.export.sheet import PLAIN, Cell, Look, Sheet, moment_format
from io_excel.findings import column_letters

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_TEXT = 32_767
_DAY_ZERO = datetime(1899, 12, 30)


class SheetXml(NamedTuple):
    dimension: str
    rows: str
    merges: str


class CellWriter:
    """One for a workbook, whose sheets share their styles and texts. Text is always written as text."""

    def __init__(self, style_number: Callable[[Look], int]) -> None:
        self._style = cache(style_number)
        self._moment = cache(self._moment_xml)
        self._texts: dict[str, int] = {}

    def sheet(self, sheet: Sheet) -> SheetXml:
        width = max((sum(c.span if isinstance(c, Cell) else 1 for c in row) for row in sheet.rows), default=0) or 1
        letters = [column_letters(column) for column in range(width)]
        looks = [*sheet.looks, *[PLAIN] * (width - len(sheet.looks))]
        parts, merges = [], []
        for number, row in enumerate(sheet.rows, 1):
            height = sheet.heights.get(number - 1)
            parts.append(f'<row r="{number}" ht="{height}" customHeight="1">' if height else f'<row r="{number}">')
            column = 0
            for entry in row:
                value, look, span = entry if isinstance(entry, Cell) else (entry, looks[column], 1)
                if value is not None or look != PLAIN:
                    parts.append(f'<c r="{letters[column]}{number}" {self._content(value, look)}</c>')
                if span > 1:
                    merges.append(f'<mergeCell ref="{letters[column]}{number}:{letters[column + span - 1]}{number}"/>')
                column += span
            parts.append("</row>")
        return SheetXml(
            f'<dimension ref="A1:{letters[-1]}{len(sheet.rows) or 1}"/>',
            f"<sheetData>{''.join(parts)}</sheetData>",
            f'<mergeCells count="{len(merges)}">{"".join(merges)}</mergeCells>' if merges else "",
        )

    def shared_texts(self) -> str:
        items = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in self._texts)
        return f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{items}</sst>'

    def _content(self, value: Value, look: Look) -> str:
        if isinstance(value, str):
            return f's="{self._style(look)}" t="s"><v>{self._texts.setdefault(value, len(self._texts))}</v>'
        if value is None:
            return f's="{self._style(look)}">'
        if isinstance(value, datetime | time):
            return self._moment(value, look)
        if not math.isfinite(value):
            raise ValueError(f"A cell cannot hold {value}.")
        return f's="{self._style(look)}"><v>{repr(float(value) + 0.0).removesuffix(".0")}</v>'

    def _moment_xml(self, value: datetime | time, look: Look) -> str:
        style = self._style(look._replace(number_format=look.number_format or moment_format(value)))
        moment = value if isinstance(value, datetime) else datetime.combine(_DAY_ZERO, value)
        days = (moment - _DAY_ZERO) / timedelta(days=1)
        return f's="{style}"><v>{days!r}</v>'


def _escaped(text: str) -> str:
    legal = _NOT_XML.sub("\ufffd", text[:_LONGEST_TEXT])
    return escape(_LIKE_AN_ESCAPE.sub("_x005F_", legal), quote=False).replace("\r", "&#13;")
