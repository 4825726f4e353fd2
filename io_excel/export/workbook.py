"""Writes sheets as an .xlsx file."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, time
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.pagebreak import Break

from io_excel.export.atomic import replacing
from io_excel.export.sheet import PLAIN, Cell, Look, Row, Sheet, moment_format

FORMAT_VERSION = 1
FORMAT_PROPERTY = "Lotline format"

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PORTRAIT_WIDTH = 110
_LANDSCAPE_WIDTH = 220


def save_workbook(
    path: str | Path,
    sheets: Iterable[Sheet],
    *,
    sources: Iterable[Path] = (),
    properties: Mapping[str, str] | None = None,
) -> None:
    """Raises `ExportError`, also where `path` is one of `sources`. `properties` become document properties."""
    with replacing(Path(path), sources) as file:
        file.write(workbook_bytes(sheets, properties))


def workbook_bytes(sheets: Iterable[Sheet], properties: Mapping[str, str] | None = None) -> bytes:
    workbook: Any = Workbook(write_only=True)
    workbook.properties.creator = "Lotline"
    for name, value in {FORMAT_PROPERTY: str(FORMAT_VERSION), **(properties or {})}.items():
        workbook.custom_doc_props.append(StringProperty(name=name, value=value))
    styles: dict[Look, Any] = {}
    for sheet in sheets:
        page = workbook.create_sheet(sheet.name)
        _lay_out(page, sheet)
        _set_up_printing(page, sheet)
        merges: list[CellRange] = []
        for number, row in enumerate(sheet.rows, 1):
            page.append(list(_cells(page, styles, sheet.looks, row, number, merges)))
        page.merged_cells = MultiCellRange(merges)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _cells(
    page: Any, styles: dict[Look, Any], looks: Sequence[Look], row: Row, number: int, merges: list[CellRange]
) -> Iterator[Any]:
    column = 0
    for entry in row:
        value, look, span = (
            entry if isinstance(entry, Cell) else (entry, looks[column] if column < len(looks) else PLAIN, 1)
        )
        if isinstance(value, datetime | time) and not look.number_format:
            look = look._replace(number_format=moment_format(value))
        if isinstance(value, str):
            cell: Any = WriteOnlyCell(page, _NOT_XML.sub("\ufffd", value))
            cell.data_type = "s"
        else:
            cell = WriteOnlyCell(page, value)
        if look not in styles:
            styles[look] = _style(page, look)
        cell._style = styles[look]
        yield cell
        if span > 1:
            merges.append(CellRange(min_col=column + 1, max_col=column + span, min_row=number, max_row=number))
            yield from [None] * (span - 1)
        column += span


def _style(page: Any, look: Look) -> Any:
    cell: Any = WriteOnlyCell(page)
    cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=_argb(look.colour))
    cell.number_format = look.number_format or "General"
    cell.alignment = Alignment(look.align, "center", textRotation=90 if look.upright else 0, wrapText=look.wrap)
    cell.border = Border(left=_side(look.edge), bottom=_side(look.rule))
    if look.fill:
        cell.fill = PatternFill("solid", _argb(look.fill))
    return cell._style


def _argb(colour: str) -> str:
    return "FF" + colour[1:]


def _side(colour: str | None) -> Side:
    return Side("thin", _argb(colour)) if colour else Side()


def _lay_out(page: Any, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths, 1):
        page.column_dimensions[get_column_letter(column)].width = width
    for row, height in sheet.heights.items():
        page.row_dimensions[row + 1].height = height
    page.sheet_view.showGridLines = sheet.is_table
    page.freeze_panes = f"{get_column_letter(sheet.frozen_columns + 1)}{2 if sheet.is_table else 1}"
    if sheet.is_table:
        page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.rows[0]))}{len(sheet.rows)}"
    if sheet.tab_colour:
        page.sheet_properties.tabColor = _argb(sheet.tab_colour)
    if sheet.hidden:
        page.sheet_state = "hidden"


def _set_up_printing(page: Any, sheet: Sheet) -> None:
    width = sum(sheet.widths)
    page.page_setup.paperSize = 9  # A4
    page.page_setup.orientation = "landscape" if width > _PORTRAIT_WIDTH else "portrait"
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToWidth = max(math.ceil(width / _LANDSCAPE_WIDTH), 1)
    page.page_setup.fitToHeight = 0
    margins = page.page_margins
    margins.left = margins.right = 0.5
    margins.top, margins.bottom, margins.footer = 0.6, 0.7, 0.35
    page.oddFooter.left.text, page.oddFooter.right.text = "&F: &A", "Page &P of &N"
    for row in sheet.page_breaks:
        page.row_breaks.append(Break(id=row))
    if sheet.is_table:
        page.print_title_rows = "1:1"
        page.print_options.gridLines = True
    if sheet.frozen_columns:
        page.print_title_cols = f"A:{get_column_letter(sheet.frozen_columns)}"
