"""Excel 97-2003 workbooks."""

from bisect import bisect_left
from io import StringIO
from struct import error as StructError
from struct import pack_into, unpack_from
from typing import Any

import xlrd
from xlrd.book import unpack_SST_table
from xlrd.compdoc import CompDoc

from io_excel.reading.grid import Grid, Progress, Source, error_cell
from io_excel.reading.number_formats import EPOCH_1900, EPOCH_1904, ERRORS, number_cell, shows_percent

_SHARED_STRINGS, _CONTINUED = 0xFC, 0x3C


def _opened(data: bytes) -> Any:
    return xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO())


def _with_strings_counted(data: bytes) -> bytes:
    """The workbook's records, with the true number of shared strings where some writers state a wrong one."""
    document = CompDoc(data, logfile=StringIO())
    records = bytearray(document.get_named_stream("Workbook") or document.get_named_stream("Book"))
    at, start, pieces = 0, 0, list[bytes]()
    while not pieces or unpack_from("<H", records, at)[0] == _CONTINUED:
        kind, size = unpack_from("<HH", records, at)
        if kind == _SHARED_STRINGS or pieces:
            start = start or at
            pieces.append(bytes(records[at + 4 : at + 4 + size]))
        at += 4 + size

    def overruns(count: int) -> bool:
        try:
            unpack_SST_table(pieces, count)
        except (AssertionError, IndexError, StructError):
            return True
        return False

    pack_into("<i", records, start + 8, bisect_left(range(sum(map(len, pieces))), True, key=overruns) - 1)
    return bytes(records)


def read_xls(data: bytes, name: str, progress: Progress) -> Source:
    try:
        book = _opened(data)
    except (AssertionError, IndexError, StructError):
        book = _opened(_with_strings_counted(data))
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    patterns = {code: entry.format_str or "" for code, entry in book.format_map.items()}
    formats = [patterns.get(style.format_key, "") for style in book.xf_list]
    grids = []
    for index, sheet in enumerate(book.sheets()):
        progress(index / book.nsheets, f"Reading {name}")
        grid = Grid(sheet.name, hidden=bool(sheet.visibility))
        grid.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden_rows = {row for row, look in sheet.rowinfo_map.items() if look.hidden}
        grid.hidden_columns = {column for column, look in sheet.colinfo_map.items() if look.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    pattern = formats[cell.xf_index] or ("yyyy" if cell.ctype == xlrd.XL_CELL_DATE else "")
                    grid.percent_columns.update([column] if "%" in pattern and shows_percent(pattern) else ())
                    grid.put(row, column, number_cell(cell.value, pattern, epoch))
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    grid.put(row, column, error_cell(ERRORS.get(cell.value, "#N/A")))
                else:
                    grid.put(row, column, bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
        grids.append(grid)
    return Source(grids)
