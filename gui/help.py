"""The Help menu's windows."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QMessageBox, QPushButton, QTextBrowser, QWidget

import resources
from gui.dialogs import tell
from gui.labels import column, row
from solver.folders import data_folder

_PICTURE_WIDTH = 840


class _GuideBrowser(QTextBrowser):
    def space_out(self) -> None:
        """Qt sets Markdown with no room around its headings."""
        block = self.document().begin()
        while block.isValid():
            cursor, layout = QTextCursor(block), block.blockFormat()
            if cursor.currentTable() is None:
                layout.setTopMargin(24 if layout.headingLevel() > 1 else 4 if block.textList() else 10)
                layout.setBottomMargin(4 if block.textList() else 10)
                cursor.setBlockFormat(layout)
            block = block.next()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(Path(self.searchPaths()[0]) / "images" / QUrl(name).fileName()))
        ratio = self.devicePixelRatioF()
        if picture.width() > _PICTURE_WIDTH:
            picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture


def show_guide(parent: QWidget) -> None:
    guide = resources.guide()
    if guide is None:
        tell(parent, "The guide is not part of this installation.")
        return
    browser = _GuideBrowser()
    browser.setSearchPaths([str(guide.parent)])
    browser.document().setDocumentMargin(24)
    browser.setOpenExternalLinks(True)
    back = QPushButton("Back", autoDefault=False)
    back.hide()
    back.clicked.connect(browser.backward)
    browser.backwardAvailable.connect(back.setVisible)
    browser.sourceChanged.connect(browser.space_out)
    browser.setSource(QUrl.fromLocalFile(str(guide)), QTextDocument.ResourceType.MarkdownResource)
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Lotline guide")
    dialog.setLayout(column(row(back, None), browser, spacing=0))
    dialog.resize(_PICTURE_WIDTH + 80, parent.height() - 40)
    dialog.show()


def show_log_folder() -> None:
    data_folder().mkdir(parents=True, exist_ok=True)
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(data_folder())))


def show_about(parent: QWidget) -> None:
    credits = "\n".join(dict.fromkeys(example.credit for example in resources.examples() if example.credit))
    text = f"Lotline {resources.VERSION}\n\nLot sizes and sequences for production lines. It works offline."
    QMessageBox.about(parent, "About Lotline", f"{text}\n\nThesis examples. {credits}.")
