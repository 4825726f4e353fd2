"""The Help menu's windows."""

from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLocale, Qt, QUrl, qVersion
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QCheckBox, QDialog, QMessageBox, QTextBrowser, QWidget

import resources
from gui.errors import log_path
from gui.frame.shell import Shell
from gui.widgets.controls import push_button
from gui.widgets.dialogs import choose_target, open_outside, tell
from gui.widgets.forms import Form
from gui.widgets.labels import column, row
from io_excel.export.atomic import ExportError, replacing
from solver.processes.folders import data_folder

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
    back = push_button("Back", browser.backward, takes_enter=False)
    back.hide()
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
    open_outside(data_folder())


def save_support_bundle(window: Shell) -> None:
    from lotline.support import support_bundle

    scenario, with_data = window.document.current, QCheckBox("Include the open plant's data, and the log's messages")
    with_data.setEnabled(scenario is not None)
    note = (
        "The file holds the program's versions, this PC's cores and memory, and when and where errors happened. "
        "Nothing is sent: pass it on yourself."
    )
    if not Form(window, "Save a support bundle", "Save…", {"": with_data}, note).ask():
        return
    tables = scenario.tables if scenario and with_data.isChecked() else None
    suggestion = window.settings.folder / f"Lotline support {datetime.now():%Y-%m-%d}.zip"
    if not (path := choose_target(window, "Save a support bundle", suggestion, "Zip file")):
        return
    size = window.screen().size()
    facts = {"Lotline": resources.VERSION, "Qt": qVersion(), "Locale": QLocale.system().name()}
    facts["Screen"] = f"{size.width()} x {size.height()} at {window.devicePixelRatioF():.0%}"

    def write(worker: object) -> None:
        with replacing(path) as file:
            file.write(support_bundle(facts, (log_path().with_suffix(".log.1"), log_path()), tables))

    window.tasks.start(
        f"Writing {path.name}…",
        write,
        lambda _: window.notices.post("support", f"The support bundle is saved as {path}."),
        lambda error: tell(window, "The support bundle was not saved.", str(error)),
        expected=ExportError,
        writes=True,
    )


def show_about(parent: QWidget) -> None:
    credits = "\n".join(dict.fromkeys(example.credit for example in resources.examples() if example.credit))
    text = f"Lotline {resources.VERSION}\n\nLot sizes and sequences for production lines. It works offline."
    QMessageBox.about(parent, "About Lotline", f"{text}\n\nThesis examples. {credits}.")
