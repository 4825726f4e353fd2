"""Excel 97-2003 workbooks."""

from io import StringIO

import xlrd

from io_excel.reading.grid import EPOCH_1900, EPOCH_1904, ERRORS, Grid, Progress, Source, error_cell, number_cell


def read_xls(data: bytes, name: str, progress: Progress) -> Source:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO())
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
                    grid.put(row, column, number_cell(cell.value, pattern, epoch))
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    grid.put(row, column, error_cell(ERRORS.get(cell.value, "#N/A")))
                else:
                    grid.put(row, column, bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
        grids.append(grid)
    return Source(grids)
