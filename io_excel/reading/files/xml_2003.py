"""Excel 2003 XML, which is often called .xls too."""

import re
from datetime import datetime

from io_excel.findings import refusal
from io_excel.limits import MAX_COLUMNS, MAX_ROWS
from io_excel.reading.files.delimited import unicode_text
from io_excel.reading.files.markup import Attributes, local, new_parser
from io_excel.reading.grid import Grid, Progress, Raw, Source, check_cell_count, error_cell, uncalculated_cell
from io_excel.reading.number_formats import EPOCH_1900, number_cell, shows_percent

_CHUNK = 1 << 18
_NAMED_FORMATS = {"Percent": "0%", "Short Time": "h:mm", "Medium Time": "h:mm", "Long Time": "h:mm"}


def read_xml_2003(data: bytes, name: str, progress: Progress) -> Source:
    text = unicode_text(data)
    if text is None:
        declared = re.search(rb"encoding=[\"']([\w-]+)", data[:200])
        text = data.decode(declared[1].decode() if declared else "cp1252")
    text = text.lstrip()
    sheets = _Sheets(name)
    parser = new_parser(sheets.start, sheets.end, sheets.text.append, "utf-8")
    for start in range(0, len(text), _CHUNK):
        parser.Parse(text[start : start + _CHUNK], False)
        progress(start / len(text), f"Reading {name}")
    parser.Parse("", True)
    return Source(sheets.grids)


class _Sheets:
    def __init__(self, name: str) -> None:
        self.grids: list[Grid] = []
        self.text: list[str] = []
        self._name, self._count, self._row, self._column = name, 0, -1, -1
        self._formats: dict[str, str] = {}
        self._style = self._kind = ""
        self._cell: Attributes = {}
        self._value: Raw = None
        self._in_comment = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag, own = local(tag), {local(key): value for key, value in attributes.items()}
        if tag in ("Cell", "Column"):
            self._column = int(own.get("Index", self._column + 2)) - 1
            self._cell, self._value, self._kind = own, None, ""
            if tag == "Column":
                first, self._column = self._column, min(self._column + int(own.get("Span", 0)), MAX_COLUMNS)
                self.grids[-1].hidden_columns.update(
                    range(max(first, 0), self._column + 1) if own.get("Hidden") == "1" else ()
                )
        elif tag in ("Data", "Visible") and not self._in_comment:
            self._kind = own.get("Type", "String")
            self.text.clear()
        elif tag == "Comment":
            self._in_comment = True
        elif tag == "Row":
            self._row, self._column = int(own.get("Index", self._row + 2)) - 1, -1
            self.grids[-1].hidden_rows.update([self._row] if own.get("Hidden") == "1" else ())
            self._row += int(own.get("Span", 0))
        elif tag == "Worksheet":
            self.grids.append(Grid(own.get("Name", f"Sheet{len(self.grids) + 1}")))
            self._row = self._column = -1
        elif tag == "Style":
            self._style = own.get("ID", "")
        elif tag == "NumberFormat":
            written = own.get("Format", "")
            named = re.fullmatch(r"[A-Z][a-z]+([ /][A-Z][a-z]+)?", written)
            self._formats[self._style] = _NAMED_FORMATS.get(
                written, "yyyy" if "Date" in written else "" if named else written
            )

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "Comment":
            self._in_comment = False
        elif tag == "Data" and not self._in_comment:
            self._value = self._typed("".join(self.text))
        elif tag == "Visible" and self.grids:
            self.grids[-1].hidden = "Hidden" in "".join(self.text)
        elif tag == "Cell":
            self._end_cell()

    def _typed(self, text: str) -> Raw:
        number_format = self._formats.get(self._cell.get("StyleID", ""), "")
        if not text.strip() or self._kind not in ("Number", "DateTime", "Boolean", "Error"):
            return text
        if self._kind == "DateTime":
            moment = datetime.fromisoformat(text.strip()).replace(tzinfo=None)
            # Excel counts a time of day from 31 December 1899.
            return moment - datetime(1899, 12, 31) if moment.year <= 1900 else moment
        if self._kind != "Number":
            return text.strip() == "1" if self._kind == "Boolean" else error_cell(text)
        self.grids[-1].percent_columns.update([self._column] if shows_percent(number_format) else ())
        try:
            return number_cell(float(text), number_format, EPOCH_1900)
        except ValueError:
            return text

    def _end_cell(self) -> None:
        grid, row, column = self.grids[-1], self._row, self._column
        down, across = (max(int(self._cell.get(f"Merge{way}", 0)), 0) for way in ("Down", "Across"))
        if not (0 <= row < MAX_ROWS and 0 <= column < MAX_COLUMNS):
            raise refusal(f"{self._name} has a cell beyond the edge of a sheet. Export it again.")
        grid.put(row, column, uncalculated_cell() if "Formula" in self._cell and not self._kind else self._value)
        if down or across:
            grid.merged.append((row, column, row + down, column + across))
        self._column += across
        self._count += self._value is not None
        check_cell_count(self._count, self._name)
        self.text.clear()
