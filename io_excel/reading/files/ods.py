"""OpenDocument spreadsheets."""

import re
from datetime import datetime, timedelta
from io import BytesIO
from zipfile import ZipFile

from io_excel.reading.files.markup import Attributes, by_bytes, local, stream
from io_excel.reading.grid import (
    Grid,
    Progress,
    Raw,
    Source,
    check_cell_count,
    error_cell,
    text_cell,
    uncalculated_cell,
)
from io_excel.reading.number_formats import EPOCH_1900, number_cell

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LAST_ROW, _LAST_COLUMN = 1 << 20, 1 << 14


def read_ods(data: bytes, name: str, progress: Progress) -> Source:
    archive = ZipFile(BytesIO(data))
    content, advance = _Content(name), by_bytes(progress, name, archive.getinfo("content.xml").file_size)
    stream(archive, "content.xml", content.start, content.end, content.characters, advance)
    return Source(content.grids)


class _Content:
    def __init__(self, name: str) -> None:
        self.grids: list[Grid] = []
        self._name, self._count = name, 0
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._row = self._column = self._rows = 0
        self._row_hidden = self._in_comment = self._in_paragraph = False
        self._cells: dict[int, Raw] = {}
        self._attributes: Attributes = {}
        self._text: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = local(tag)
        is_error = attributes.get("calcext:value-type") == "error"
        attributes = {local(key): value for key, value in attributes.items()}
        hidden = attributes.get("visibility", "visible") != "visible"
        if tag in ("table-cell", "covered-table-cell"):
            self._attributes, self._text = attributes | ({"value-type": "error"} if is_error else {}), []
        elif tag == "p" and not self._in_comment:
            self._text.append("\n")
            self._in_paragraph = True
        elif tag in ("s", "tab", "line-break") and self._in_paragraph:
            self._text.append(" ")
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "table-row":
            self._rows, self._row_hidden = int(attributes.get("number-rows-repeated", 1)), hidden
            self._column, self._cells = 0, {}
        elif tag == "table-column":
            end = min(self._column + int(attributes.get("number-columns-repeated", 1)), _LAST_COLUMN)
            self.grids[-1].hidden_columns.update(range(self._column, end) if hidden else ())
            self._column = end
        elif tag == "table":
            self.grids.append(
                Grid(attributes.get("name", ""), hidden=attributes.get("style-name") in self._hidden_styles)
            )
            self._row = self._column = 0
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)

    def characters(self, text: str) -> None:
        if self._in_paragraph:
            self._text.append(text)

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "p":
            self._in_paragraph = False
        elif tag == "annotation":
            self._in_comment = False
        elif tag in ("table-cell", "covered-table-cell"):
            self._end_cell(self._value() if tag == "table-cell" else None)
        elif tag == "table-row":
            rows = range(self._row, min(self._row + self._rows, _LAST_ROW))
            if self._cells:
                self._count += len(self._cells) * len(rows)
                check_cell_count(self._count, self._name)
                self.grids[-1].rows.update((row, dict(self._cells)) for row in rows)
                self.grids[-1].hidden_rows.update(rows if self._row_hidden else ())
            self._row += self._rows

    def _end_cell(self, value: Raw) -> None:
        attributes, row, column = self._attributes, self._row, self._column
        self._column = min(column + int(attributes.get("number-columns-repeated", 1)), _LAST_COLUMN)
        if value is None:
            return
        self._cells.update(dict.fromkeys(range(column, self._column), value))
        height, width = (int(attributes.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            self.grids[-1].merged.append((row, column, row + height - 1, column + width - 1))

    def _value(self) -> Raw:
        attributes, shown = self._attributes, "".join(self._text).strip()
        kind = attributes.get("value-type")
        if kind == "error" or ("formula" in attributes and shown[:1] == "#" and kind != "string"):
            return error_cell(shown)
        if kind in ("float", "percentage", "currency"):
            self.grids[-1].percent_columns.update([self._column] if kind == "percentage" else ())
            pattern = re.sub(r"\d", "0", shown) if re.fullmatch(r"0[\d-]+", shown) else ""
            return number_cell(float(attributes["value"]), pattern, EPOCH_1900)
        if kind == "date":
            moment = datetime.fromisoformat(attributes["date-value"]).replace(tzinfo=None)
            return moment - EPOCH_1900 if moment.year <= 1900 else moment
        if kind == "time" and (match := _DURATION.fullmatch(attributes["time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
            return timedelta(days, round(seconds, 3), minutes=minutes, hours=hours) * (-1 if match[1] else 1)
        if kind == "boolean":
            return attributes.get("boolean-value") == "true"
        if kind is None and "formula" in attributes and not self._text:
            return uncalculated_cell()
        return text_cell(attributes.get("string-value") or shown)
