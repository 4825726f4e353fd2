"""The scheduler's guide in a window of its own. F1 opens it at the part for what is on screen."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QListWidgetItem, QTextBrowser, QWidget

import resources
from gui.look import theme
from gui.widgets.controls import item_list, push_button
from gui.widgets.dialogs import open_outside, tell
from gui.widgets.labels import column, row

PARTS = {
    "": "open-your-files",
    "Data": "check-what-was-read",
    "Changeover rules": "changeover-rules",
    "Changeover map": "changeover-rules",
    "Plan": "read-the-plan",
    "Changes": "tell-the-floor-and-the-erp",
    "Actuals": "without-exports",
    "To buy": "what-must-we-order-and-what-expires",
    "Expiring": "what-must-we-order-and-what-expires",
    "Tanks": "tanks-materials-and-crews",
    "Materials": "tanks-materials-and-crews",
    "Tanks and materials": "tanks-materials-and-crews",
    "Crews": "tanks-materials-and-crews",
    "Orders": "will-the-order-be-on-time",
    "Extra shifts": "do-we-need-saturday",
    "Keeping to plan": "did-we-keep-to-plan",
    "Ask why": "why-is-it-late",
    "Compare": "what-if",
    "Trade-off": "fewer-changeovers-or-less-stock",
    "Cover": "how-safe-is-the-plan",
    "Unread data": "check-what-was-read",
    "How your plant works": "say-how-your-plant-works",
    "Update": "update",
    "Promise a date": "when-can-i-promise-it",
    "New plant": "starting-from-nothing",
}
"""The guide's heading, as in a link, by the title of a view, a panel or a dialog."""
_CONTENTS_WIDTH, _MARGIN = 250, 24


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


class _Page(QTextBrowser):
    def __init__(self, folder: Path, picture_width: int) -> None:
        super().__init__(openLinks=False)
        self._folder, self._picture_width = folder, picture_width
        self.document().setDocumentMargin(_MARGIN)

    def blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def load(self, name: str) -> None:
        """Qt sets Markdown with no room around its headings, and with heavy frames around its tables."""
        self.setMarkdown((self._folder / name).read_text(encoding="utf-8"))
        for block in self.blocks():
            cursor, layout = QTextCursor(block), block.blockFormat()
            if cursor.currentTable() is None:
                layout.setTopMargin(24 if layout.headingLevel() > 1 else 4 if block.textList() else 10)
                layout.setBottomMargin(4 if block.textList() else 10)
                cursor.setBlockFormat(layout)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                frame = table.format()
                frame.setBorderBrush(theme.colours().edge)
                frame.setCellPadding(5)
                table.setFormat(frame)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture, ratio = QImage(str(self._folder / "images" / QUrl(name).fileName())), self.devicePixelRatioF()
        if picture.width() > self._picture_width:
            width = round(self._picture_width * ratio)
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture


class Guide(QDialog):
    def __init__(self, parent: QWidget, start: Path) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Lotline guide")
        room = self.screen().availableSize()
        self.resize(min(room.width() - 40, 1160), min(room.height() - 80, 860))
        self._folder, self._start, self._name = start.parent, start.name, ""
        self._headings: dict[str, QTextBlock] = {}
        self._before: list[tuple[str, int]] = []
        self.page = _Page(self._folder, self.width() - _CONTENTS_WIDTH - 2 * _MARGIN - 30)
        self.contents = item_list("Contents", wrap=True)
        self.contents.setFixedWidth(_CONTENTS_WIDTH)
        self.contents.currentRowChanged.connect(self._scroll_to_heading)
        self.contents.clicked.connect(self._scroll_to_heading)
        self.page.anchorClicked.connect(self._follow)
        self._back = push_button("Back", self._go_back, takes_enter=False)
        self._back.setEnabled(False)
        layout = row(column(self.contents, row(self._back, None), margin=6), spacing=0)
        layout.addWidget(self.page, 1)
        self.setLayout(layout)
        self.page.setFocus()

    @property
    def heading(self) -> str:
        return self.contents.currentItem().text().strip() if self.contents.currentItem() else ""

    def go_to(self, part: str, name: str = "") -> None:
        if (name := name or self._start) != self._name:
            self._name = name
            self.page.load(name)
            blocks = [block for block in self.page.blocks() if block.blockFormat().headingLevel()]
            self._headings = {anchor(block.text()): block for block in blocks}
            self.contents.clear()
            for block in self._headings.values():
                is_minor = block.blockFormat().headingLevel() > 2
                item, font = QListWidgetItem("   " * is_minor + block.text(), self.contents), self.font()
                font.setBold(not is_minor)
                item.setFont(font)
        self.contents.setCurrentRow(list(self._headings).index(part) if part in self._headings else 0)
        # The page has its width only once it is shown.
        QTimer.singleShot(0, self, self._scroll_to_heading)

    def _scroll_to_heading(self) -> None:
        if (at := self.contents.currentRow()) >= 0 and at < len(self._headings):
            layout = self.page.document().documentLayout()
            layout.documentSize()
            top = layout.blockBoundingRect(list(self._headings.values())[at]).top()
            self.page.verticalScrollBar().setValue(round(top) - _MARGIN // 2)

    def _follow(self, link: QUrl) -> None:
        name = link.fileName() or self._name
        if not (path := self._folder / name).is_file() or link.scheme():
            return
        if path.suffix != ".md":
            open_outside(path)
            return
        self._before.append((self._name, self.page.verticalScrollBar().value()))
        self._back.setEnabled(True)
        self.go_to(link.fragment(), name)

    def _go_back(self) -> None:
        name, position = self._before.pop()
        self._back.setEnabled(bool(self._before))
        self.go_to("", name)
        QTimer.singleShot(0, self, lambda: self.page.verticalScrollBar().setValue(position))


def show_guide(parent: QWidget, *titles: str) -> None:
    """At the part for the first of the titles that has one."""
    if (start := resources.guide()) is None:
        tell(parent, "The guide is not part of this installation.")
        return
    shown = parent.findChildren(Guide, options=Qt.FindChildOption.FindDirectChildrenOnly)
    guide = next((each for each in shown if each.isVisible()), None) or Guide(parent, start)
    guide.show()
    guide.go_to(next((PARTS[title] for title in titles if title in PARTS), ""))
    guide.activateWindow()


def offer_guide(dialog: QDialog, title: str) -> None:
    """A modal dialog keeps F1 from the window's menu."""
    QShortcut(QKeySequence("F1"), dialog, lambda: show_guide(dialog, title))
