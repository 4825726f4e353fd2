"""Web pages and web archives, which many systems export as .xls. Only their text is read: nothing is fetched or run."""

import codecs
import re
from contextlib import suppress
from email import message_from_bytes
from html import unescape
from html.parser import HTMLParser

from io_excel.findings import refusal
from io_excel.limits import MAX_COLUMNS, MAX_ROWS
from io_excel.reading.files.delimited import likely_code_page, unicode_text
from io_excel.reading.grid import Grid, Progress, Raw, Source, check_cell_count, text_cell
from io_excel.reading.number_formats import EPOCH_1900, number_cell

_CHUNK = 1 << 18
_BREAKS = ("p", "div", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "br", "li")
_UNSEEN = ("script", "style", "title", "xml")


def _decoded(data: bytes, declared: str | None, source: Source, code_page: str | None) -> str:
    if (text := unicode_text(data)) is not None:
        return text
    if stated := re.search(rb"(?i)charset\s*=\s*[\"']?([\w-]+)", data[:4096]):
        declared = declared or stated[1].decode()
    with suppress(LookupError, ValueError):
        name = codecs.lookup((declared or "").lower().replace("windows-874", "cp874")).name
        return data.decode("cp1252" if name in ("iso8859-1", "ascii") else name)
    source.code_page = code_page or likely_code_page([data])
    return data.decode(source.code_page, "replace")


def read_web(data: bytes, name: str, progress: Progress, code_page: str | None, is_archive: bool) -> Source:
    source = Source([])
    if is_archive:
        data = data if (whole := unicode_text(data)) is None else whole.encode()
        # Spaces at the end of a line are padding, which would hide its soft break.
        parts = message_from_bytes(b"\n".join(line.rstrip(b" \t") for line in data.lstrip().splitlines())).walk()
        pages = [(part.get_payload(decode=True), part) for part in parts if part.get_content_type() == "text/html"]
        texts = [
            _decoded(page, part.get_content_charset(), source, code_page)
            for page, part in pages
            if isinstance(page, bytes)
        ]
    else:
        texts = [_decoded(data, None, source, code_page)]
    page, total, done = _Page(name), sum(map(len, texts)), 0
    for text in texts:
        for start in range(0, len(text), _CHUNK):
            page.feed(text[start : start + _CHUNK])
            progress((done + start) / total, f"Reading {name}")
        done += len(text)
        if page.tables:
            raise refusal(f"{name} is cut off within a table, so rows may be missing. Export or download it again.")
        page.reset()
    if not page.grids:
        raise refusal(f"{name} is a web page with no table in it. Open it in Excel and save it as .xlsx.")
    sheets = [
        unescape(each) for text in texts[:1] for each in re.findall(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)", text)
    ]
    for index, grid in enumerate(page.grids):
        own = sheets[index] if len(sheets) == len(page.grids) else grid.name
        grid.name = own or (name.rpartition(".")[0] if len(page.grids) == 1 else "") or f"Table {index + 1}"
        grid.name += f" ({index + 1})" if any(other.name == grid.name for other in page.grids[:index]) else ""
    source.grids = page.grids
    return source


class _Table:
    def __init__(self, title: str) -> None:
        self.grid, self.row, self.column = Grid(title), -1, 0
        self.covered: dict[int, int] = {}
        """By column, the last row that a cell from above reaches."""
        self.cell: dict[str, str | None] | None = None


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self.tables: list[_Table] = []
        self._name, self._count, self._title, self._unseen = name, 0, "", ""
        self._text: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag == "table":
            self._end_text()
            self.tables.append(_Table(self._title))
            self._title = ""
        elif tag in ("tr", "td", "th") and self.tables:
            self._end_text()
            table = self.tables[-1]
            if tag == "tr" or table.row < 0:
                table.row, table.column = table.row + 1, 0
            table.cell = None if tag == "tr" else dict(attrs)
        elif tag in _BREAKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen or tag == "head":
            self._unseen = ""
        elif tag in ("tr", "td", "th", "table") and self.tables:
            self._end_text()
            if tag == "table" and (grid := self.tables.pop().grid).rows:
                self.grids.append(grid)
        elif tag in _BREAKS:
            self._break()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def _break(self) -> None:
        self._text.append(" ") if self.tables and self.tables[-1].cell is not None else self._end_text()

    def _end_text(self) -> None:
        """Text outside the cells names the next table, or the one that it is the caption of."""
        text, table = " ".join("".join(self._text).split()), self.tables[-1] if self.tables else None
        self._text.clear()
        if table is None or table.cell is None:
            if text and table and table.row < 0:
                table.grid.name = text[:60]
            elif text:
                self._title = text[:60]
            return
        cell, table.cell = table.cell, None
        while table.covered.get(table.column, -1) >= table.row:
            table.column += 1
        height, width = _span(cell.get("rowspan"), MAX_ROWS), _span(cell.get("colspan"), 1000)
        if table.column + width > MAX_COLUMNS:
            raise refusal(f"{self._name} has a table of more than {MAX_COLUMNS:,} columns. Export fewer.")
        self._count += width if height > 1 else 1
        check_cell_count(self._count, self._name)
        table.grid.put(table.row, table.column, _value(text, cell))
        if height * width > 1:
            table.grid.merged.append((table.row, table.column, table.row + height - 1, table.column + width - 1))
            table.covered.update(dict.fromkeys(range(table.column, table.column + width), table.row + height - 1))
        table.column += width


def _span(text: str | None, most: int) -> int:
    return min(max(int(text), 1), most) if text and text.isdecimal() and len(text) < 9 else 1


def _value(text: str, cell: dict[str, str | None]) -> Raw:
    """Excel and LibreOffice store a number in full beside its rounded text."""
    if (number := cell.get("x:num") or cell.get("sdval")) and not re.fullmatch(r"0\d+|.*%", text):
        shown_as = "h:mm" if re.fullmatch(r"\d+:\d\d(:\d\d)?", text) else ""
        shown_as = "yyyy" if re.search(r"\d[-/]\w|[a-z]{3}[- ]\d|\d\.\d\d?\.\d\d", text.lower()) else shown_as
        with suppress(ValueError, OverflowError):
            return number_cell(float(number), shown_as, EPOCH_1900)
    return text_cell(match[1] if (match := re.fullmatch(r'="(.*)"', text)) else text)
