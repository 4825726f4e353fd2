"""The clipboard: cells to and from it, as spreadsheets put them there, and pictures."""

import html
import re
from collections.abc import Callable, Sequence
from typing import Any
from xml.parsers.expat import ExpatError

from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPixmap, QRegion
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit, QWidget

from gui.look import theme
from io_excel.reading.files.xml_2003 import read_xml_2003
from io_excel.reading.grid import Raw
from lotline import formats

_PICTURE_SCALE = 2
_FIELD = re.compile(r'(?:"((?:[^"\t\n]|"")*+[\t\n](?:[^"]|"")*+)"|([^\t\n]*))(\t|\n)')
"""A spreadsheet quotes only a cell with a tab or a line break in it. Any other quote is the cell's own."""


def copy_picture(widget: QWidget) -> None:
    """At twice the size, so that it stays sharp on a slide."""
    picture = QPixmap(widget.size() * _PICTURE_SCALE)
    picture.setDevicePixelRatio(_PICTURE_SCALE)
    picture.fill(theme.colours().base)
    QWidget.render(widget, picture, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
    QGuiApplication.clipboard().setImage(picture.toImage())


def windows_format(name: str) -> str:
    """What Qt calls a clipboard format of Windows."""
    return f'application/x-qt-windows-mime;value="{name}"'


def copied_cells() -> list[list[Raw]]:
    """Excel's plain text has only what each cell shows, so its XML is used where there is any."""
    content = QGuiApplication.clipboard().mimeData()
    if content is None:
        return []
    shown = _from_text(content.text())
    return _from_xml(bytes(content.data(windows_format("XML Spreadsheet")).data()), shown) or shown


def _from_text(text: str) -> list[list[Raw]]:
    rows: list[list[Raw]] = [[]]
    text = re.sub(r"\r\n?", "\n", text)
    for quoted, plain, end in _FIELD.findall(text.removesuffix("\n") + "\n" if text else ""):
        rows[-1].append(quoted.replace('""', '"') or plain)
        rows += [[]] if end == "\n" else []
    return rows[:-1]


def _from_xml(data: bytes, shown: list[list[Raw]]) -> list[list[Raw]]:
    try:
        (grid,) = read_xml_2003(data.partition(b"\0")[0], "The clipboard", lambda *_: None).grids
    except (ExpatError, ValueError, LookupError):
        return []

    def places(name: bytes, filled: int, hidden: set[int], seen: int) -> list[int]:
        """Blank cells at the edge count, and hidden ones only if the text has them too."""
        stated = re.search(rb'Expanded%bCount="(\d{1,7})"' % name, data)
        count = max(filled, min(int(stated[1]), seen + len(hidden)) if stated else seen)
        return [at for at in range(count) if at not in hidden or seen >= count or not seen]

    last_column = max((max(cells) for cells in grid.rows.values()), default=-1)
    rows = places(b"Row", max(grid.rows, default=-1) + 1, grid.hidden_rows, len(shown))
    columns = places(b"Column", last_column + 1, grid.hidden_columns, max(map(len, shown), default=0))
    return [[grid.rows.get(row, {}).get(column) for column in columns] for row in rows]


class OnPaste(QObject):
    """Offers the field and the copied cells to `take` first. If that declines, the field pastes as it usually does."""

    def __init__(self, field: QWidget, take: Callable[[Any, list[Raw]], bool]) -> None:
        super().__init__(field)
        self._take = take
        field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        if not (pressed and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste)):
            return False
        cells: list[Raw] = [cell for row in copied_cells() for cell in row if cell not in (None, "")]
        return bool(cells) and self._take(watched, cells)


def paste_unrounded(field: QLineEdit | QAbstractSpinBox) -> None:
    """Makes a field take a number that was copied in Excel with all its digits."""

    def take(field: QWidget, cells: list[Raw]) -> bool:
        line, number = field if isinstance(field, QLineEdit) else field.findChild(QLineEdit), cells[0]
        if line is None or len(cells) > 1 or not (type(number) is int or type(number) is float):
            return False
        percent = QGuiApplication.clipboard().text().rstrip().endswith("%")
        line.insert(f"{formats.exact(100.0 * number)}%" if percent else formats.exact(number))
        return True

    OnPaste(field, take)


def copy_cells(rows: Sequence[Sequence[object]]) -> None:
    """As tab-separated text, and as HTML in which Excel keeps a code like 007 or =1+1 as text."""

    def field(value: object) -> str:
        text = formats.exact(value)
        return '"' + text.replace('"', '""') + '"' if re.search(r"[\t\r\n]", text) else text

    def cell(value: object) -> str:
        style = """ style='mso-number-format:"\\@"' sdnum="0;0;@\"""" if isinstance(value, str) else ""
        return f"<td{style}>{html.escape(formats.exact(value))}</td>"

    content = QMimeData()
    content.setText("".join("\t".join(map(field, row)) + "\n" for row in rows))
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    content.setHtml(f'<meta charset="utf-8"><table>{body}</table>')
    QGuiApplication.clipboard().setMimeData(content)
