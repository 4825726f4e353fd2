"""Messages and questions. They show plain text, because they quote the user's own names."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QIcon
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from gui.look.icons import icon

CANCEL = "Cancel"
_LISTED = 10
FILE_KINDS = (
    "Workbooks and tables (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt *.htm* *.mht* *.xml);;All files (*)"
)


def ask(parent: QWidget | None, question: str, detail: str, *choices: str, risky: bool = False) -> str | None:
    """The choice that was made, or None for Cancel. The first is the default; where work may be lost, Cancel is."""
    box = _box(parent, icon("warning", "warning") if risky else icon("info", "accent"), question, detail)
    buttons = {choice: box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices}
    box.setEscapeButton(cancel := box.addButton(CANCEL, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(cancel if risky else buttons[choices[0]])
    box.exec()
    chosen = next((choice for choice, button in buttons.items() if button is box.clickedButton()), None)
    box.deleteLater()
    return chosen


def tell(parent: QWidget | None, headline: str, detail: str = "", *, more: str = "") -> None:
    box = _box(parent, icon("warning", "warning"), headline, detail)
    if more:
        box.setDetailedText(more)
    box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Ok))
    box.exec()
    box.deleteLater()


def choose_sources(parent: QWidget, title: str, folder: Path) -> list[Path]:
    return [Path(name).absolute() for name in QFileDialog.getOpenFileNames(parent, title, str(folder), FILE_KINDS)[0]]


def choose_target(parent: QWidget, title: str, suggestion: Path, kind: str = "Excel workbook") -> Path | None:
    """Where to write a file with the suggestion's suffix."""
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suggestion.suffix})")
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() != suggestion.suffix:
        path = path.with_name(path.name + suggestion.suffix)
        if path.exists() and not ask(
            parent, f"Replace {path.name}?", "A file of that name exists.", "Replace", risky=True
        ):
            return None
    return path


def open_outside(path: Path) -> None:
    """In the program that this PC has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


def _box(parent: QWidget | None, mark: QIcon, headline: str, detail: str) -> QMessageBox:
    lines = detail.splitlines()
    shown = lines if len(lines) <= _LISTED else [*lines[:_LISTED], f"… and {len(lines) - _LISTED} more."]
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Lotline", "", parent=parent)
    box.setIconPixmap(mark.pixmap(32))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([headline, "", *shown]).strip())
    if len(lines) > _LISTED:
        box.setDetailedText(detail)
    return box
