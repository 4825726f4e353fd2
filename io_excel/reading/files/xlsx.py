""".xlsx and .xlsm.

The cells are streamed past openpyxl, because it cannot give a formula's value and the fact that
it has none in one pass, and takes several times as long over a large order list.
"""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import lru_cache
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from io_excel.book import FORMAT_PROPERTY
from io_excel.reading.files.markup import Attributes, by_bytes, local, stream
from io_excel.reading.files.package import Package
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
from io_excel.reading.number_formats import EPOCH_1900, EPOCH_1904, number_cell, shows_percent
from io_excel.stored_ids import LAST_ID_PROPERTY, stated_number

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def built_in_format(code: int) -> str:
    """The East Asian and Thai codes have no pattern in the standard; all that matters is what they show."""
    if code in (32, 33, 75, 76, 78, 79, 80):
        return "h:mm"
    if 27 <= code <= 36 or 50 <= code <= 58 or 71 <= code <= 81:
        return "yyyy-mm-dd"
    return str(BUILTIN_FORMATS.get(code, "General"))


def read_xlsx(data: bytes, name: str, progress: Progress) -> Source:
    archive = Package(data)
    workbook = archive.workbook or ""
    links, sheets, options = archive.links(workbook), list[tuple[Grid, str]](), dict[str, bool]()

    def listing(tag: str, attributes: Attributes) -> None:
        own = {local(key): value for key, value in attributes.items()}
        if local(tag) == "sheet" and own.get("id") and links[own["id"]][0] == "worksheet":
            sheets.append((Grid(own["name"], hidden=own.get("state", "visible") != "visible"), links[own["id"]][1]))
        elif local(tag) in ("workbookPr", "calcPr"):
            options.update((key, value in ("1", "true")) for key, value in own.items())

    stream(archive, workbook, listing)
    total = sum(part.file_size for part in archive.infolist())
    if total > 50_000_000:
        check_cell_count(sum(_count_cells(archive, part) for _, part in sheets), name)
    advance = by_bytes(progress, name, total)
    shared, styles = (archive.part(kind, workbook, f"{kind.lower()}.xml") for kind in ("sharedStrings", "styles"))
    strings = _shared_strings(archive, shared, advance) if shared else []
    formats = _number_formats(archive, styles) if styles else []
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it on loading.
    stale, epoch = options.get("fullCalcOnLoad", False), EPOCH_1904 if options.get("date1904") else EPOCH_1900
    for grid, part in sheets:
        cells = _Cells(grid, strings, formats, epoch, stale)
        stream(archive, part, cells.start, cells.end, cells.text.append, advance)
    properties = _properties(archive, archive.part("custom-properties", "", "custom.xml"))
    last_id = stated_number(properties.get(LAST_ID_PROPERTY))
    return Source([grid for grid, _ in sheets], properties.get(FORMAT_PROPERTY), last_id=last_id)


def _count_cells(archive: ZipFile, part: str) -> int:
    count = 0
    with archive.open(part) as source:
        while chunk := source.read(1 << 22):
            count += chunk.count(b"</c>") or chunk.count(b":c>")
    return count


def _properties(archive: ZipFile, part: str | None) -> dict[str, str]:
    texts: dict[str, list[str]] = {"": []}

    def start(tag: str, attributes: Attributes) -> None:
        if local(tag) == "property":
            texts[""] = texts[attributes.get("name", "")] = []

    if part:
        stream(archive, part, start, text=lambda text: texts[""].append(text))
    return {name: "".join(own).strip() for name, own in texts.items()}


def _number_formats(archive: ZipFile, part: str) -> list[str]:
    """By style number."""
    own: dict[int, str] = {}
    codes: list[int] = []
    section = ""

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal section
        tag = local(tag)
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif tag == "numFmt" and section == "numFmts":
            own[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif tag == "xf" and section == "cellXfs":
            codes.append(int(attributes.get("numFmtId", 0)))

    stream(archive, part, start)
    return [own.get(code) or built_in_format(code) for code in codes]


@lru_cache(maxsize=1 << 12)
def _unescaped(text: str) -> str | None:
    return text_cell(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)


def _shared_strings(archive: ZipFile, part: str, advance: Callable[[int], None]) -> list[str | None]:
    strings: list[str | None] = []
    text: list[str] = []
    runs: list[str] = []
    before_phonetics = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal before_phonetics
        text.clear()
        if local(tag) == "rPh":
            before_phonetics = len(runs)

    def end(tag: str) -> None:
        tag = local(tag)
        if tag == "t":
            runs.append("".join(text))
        elif tag == "rPh":
            del runs[before_phonetics:]
        elif tag == "si":
            strings.append(_unescaped("".join(runs)))
            runs.clear()

    def advanced(size: int) -> None:
        check_cell_count(len(strings), "The workbook")
        advance(size)

    stream(archive, part, start, end, text.append, advanced)
    return strings


class _Cells:
    def __init__(self, grid: Grid, strings: list[str | None], formats: list[str], epoch: datetime, stale: bool) -> None:
        self.grid = grid
        self.text: list[str] = []
        self._strings, self._epoch, self._stale = strings, epoch, stale
        self._formats = {str(style): number_format for style, number_format in enumerate(formats)}
        self._columns: dict[str, int] = {}
        self._row = self._column = -1
        self._cells: dict[int, Raw] = {}
        self._attributes: Attributes = {}
        self._value, self._formula, self._inline, self._before_phonetics = "", False, False, ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if len(tag) > 1:
            tag = local(tag)
        if tag == "c":
            self._attributes, self._value, self._formula, self._inline = attributes, "", False, False
            letters = attributes.get("r", "").rstrip("0123456789")
            column = self._columns.get(letters) if letters else self._column + 1
            if column is None:
                column = self._columns[letters] = column_index_from_string(letters) - 1
            self._column = column
        elif tag == "v" or tag == "t":
            self.text.clear()
        elif tag == "is":
            self._value, self._inline = "", True
        elif tag == "rPh":
            self._before_phonetics = self._value
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            self._cells = self.grid.rows.get(self._row, {})
            if attributes.get("hidden") in ("1", "true"):
                self.grid.hidden_rows.add(self._row)
        elif tag == "mergeCell":
            left, top, right, bottom = ((bound or 1) - 1 for bound in range_boundaries(attributes["ref"]))
            self.grid.merged.append((top, left, bottom, right))
        elif tag == "col" and attributes.get("hidden") in ("1", "true"):
            self.grid.hidden_columns.update(range(int(attributes["min"]) - 1, min(int(attributes["max"]), 16384)))

    def end(self, tag: str) -> None:
        if len(tag) > 1:
            tag = local(tag)
        if tag == "t" or (tag == "v" and not self._inline):
            self._value += "".join(self.text)
        elif tag == "c":
            if (self._value or self._formula) and (value := self._cell()) is not None:
                self._cells[self._column] = value
        elif tag == "rPh":
            self._value = self._before_phonetics
        elif tag == "row" and self._cells:
            self.grid.rows[self._row] = self._cells

    def _cell(self) -> Raw:
        kind, text = self._attributes.get("t", "n"), self._value
        if self._formula and kind != "str" and (not text or (self._stale and text == "0")):
            return uncalculated_cell()
        if self._inline:
            return _unescaped(text)
        if kind == "n":
            number_format = self._formats.get(self._attributes.get("s", "0"), "")
            if "%" in number_format and shows_percent(number_format):
                self.grid.percent_columns.add(self._column)
            return number_cell(float(text), number_format, self._epoch)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind == "e":
            return error_cell(text)
        return _iso_moment(text) if kind == "d" else _unescaped(text)


def _iso_moment(text: str) -> Raw:
    value = from_ISO8601(text)
    if isinstance(value, time):
        return datetime.combine(datetime.min, value) - datetime.min
    return value if value is None or isinstance(value, datetime | timedelta) else datetime.combine(value, time())
