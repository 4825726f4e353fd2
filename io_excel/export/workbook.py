"""Writes sheets as an .xlsx file."""

import io
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.writer.excel import ExcelWriter

from io_excel import limits
from io_excel.book import FORMAT_PROPERTY, FORMAT_VERSION
from io_excel.export.atomic import ExportError, replacing
from io_excel.export.cells import CellWriter, SheetXml
from io_excel.export.sheet import Look, Sheet

_TEXTS_PART = "xl/sharedStrings.xml"
_TEXTS_ENTRIES = {
    "[Content_Types].xml": f'<Override PartName="/{_TEXTS_PART}" '
    'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/>',
    "xl/_rels/workbook.xml.rels": '<Relationship Id="rIdTexts" Target="sharedStrings.xml" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings"/>',
}
_PORTRAIT_WIDTH = 110
_LANDSCAPE_WIDTH = 220


class _MemoryWriter(ExcelWriter):
    """openpyxl's own passes each sheet through the temporary folder, which may be full."""

    _archive: ZipFile

    def write_worksheet(self, page: Any) -> None:
        xml = io.BytesIO()
        WorksheetWriter(page, xml).write()
        self._archive.writestr(page.path[1:], xml.getvalue())
        self.manifest.append(page)


def save_workbook(path: str | Path, sheets: Iterable[Sheet]) -> None:
    """Raises `ExportError`."""
    with replacing(Path(path)) as file:
        file.write(workbook_bytes(sheets))


def workbook_bytes(
    sheets: Iterable[Sheet], properties: Mapping[str, str] | None = None, version: int = FORMAT_VERSION
) -> bytes:
    """openpyxl makes the workbook with its styles and layout, and the cells are then put into its empty sheets."""
    sheets = list(sheets)
    for sheet in sheets:
        if len(sheet.rows) > limits.MAX_ROWS or len(sheet.widths) > limits.MAX_COLUMNS:
            raise ExportError(
                f"{sheet.name} would be larger than a sheet in Excel. Nothing was written. Plan less at once."
            )
    workbook: Any = Workbook(write_only=True)
    workbook.properties.creator = "Lotline"
    for name, value in {FORMAT_PROPERTY: str(version), **(properties or {})}.items():
        workbook.custom_doc_props.append(StringProperty(name=name, value=value))
    writer = CellWriter(lambda look: _style_number(workbook.worksheets[0], look))
    contents = {}
    for number, sheet in enumerate(sheets, 1):
        page = workbook.create_sheet(sheet.name)
        _lay_out(page, sheet)
        _set_up_printing(page, sheet)
        contents[f"xl/worksheets/sheet{number}.xml"] = writer.sheet(sheet)
    empty, filled = io.BytesIO(), io.BytesIO()
    _MemoryWriter(workbook, ZipFile(empty, "w")).save()
    with ZipFile(empty) as source, ZipFile(filled, "w", ZIP_DEFLATED, compresslevel=3) as target:
        for part in source.namelist():
            xml = source.read(part).decode()
            if part in contents:
                xml = _with_cells(xml, contents[part])
            elif part in _TEXTS_ENTRIES and "sharedStrings" not in xml:
                end = xml.rindex("</")
                xml = xml[:end] + _TEXTS_ENTRIES[part] + xml[end:]
            if part != _TEXTS_PART:
                target.writestr(part, xml)
        target.writestr(_TEXTS_PART, writer.shared_texts())
    return filled.getvalue()


def _with_cells(xml: str, cells: SheetXml) -> str:
    head, tail = re.split("<sheetData ?/>|<sheetData></sheetData>", xml)
    head = head.replace("<sheetViews>", cells.dimension + "<sheetViews>")
    return head + cells.rows + re.sub("(?=<printOptions|<pageMargins)", cells.merges, tail, count=1)


def _style_number(page: Any, look: Look) -> int:
    cell: Any = WriteOnlyCell(page)
    cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=_argb(look.colour))
    cell.number_format = look.number_format or "General"
    cell.alignment = Alignment(
        look.align, "center", textRotation=90 if look.upright else 0, wrapText=look.wrap, indent=look.indent
    )
    cell.border = Border(left=_side(look.edge), bottom=_side(look.rule))
    if look.fill:
        cell.fill = PatternFill("solid", _argb(look.fill))
    return int(cell.style_id)


def _argb(colour: str) -> str:
    return "FF" + colour[1:]


def _side(colour: str | None) -> Side:
    return Side("thin", _argb(colour)) if colour else Side()


def _lay_out(page: Any, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths, 1):
        page.column_dimensions[get_column_letter(column)].width = width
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
    page.page_setup.fitToWidth = 1 if sheet.one_page_wide else max(math.ceil(width / _LANDSCAPE_WIDTH), 1)
    page.page_setup.fitToHeight = 0
    margins = page.page_margins
    margins.left = margins.right = 0.5
    margins.top, margins.bottom, margins.footer = 0.6, 0.7, 0.35
    page.oddFooter.left.text, page.oddFooter.right.text = "&F: &A", "Page &P of &N"
    for row in sheet.page_breaks:
        page.row_breaks.append(Break(id=row))
    if sheet.is_table:
        # Row 1 holds the headers, for reading again, so the title goes above the page.
        margins.top, margins.header = 0.8, 0.35
        title = page.oddHeader.left
        title.text, title.font, title.size = "&A", "Calibri,Bold", 16
        page.oddHeader.right.text = sheet.stamp or None
        page.print_title_rows = "1:1"
        page.print_options.gridLines = True
    if sheet.frozen_columns:
        page.print_title_cols = f"A:{get_column_letter(sheet.frozen_columns)}"
