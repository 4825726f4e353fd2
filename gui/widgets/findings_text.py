"""A few lines of faults or warnings, as text that can be copied."""

from collections.abc import Iterable

from PySide6.QtGui import QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit

from gui.look.theme import colours
from io_excel.book import Finding, Risk, ranked


class FindingsText(QPlainTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName(name)
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.setFixedHeight(self.fontMetrics().lineSpacing() * 4 + 12)

    def show_findings(self, findings: Iterable[Finding]) -> None:
        self.clear()
        cursor, usual, quiet = QTextCursor(self.document()), QTextCharFormat(), QTextCharFormat()
        quiet.setForeground(colours().muted)
        for number, finding in enumerate(ranked(findings)):
            text = ("\n" if number else "") + f"•  {finding.message}"
            cursor.insertText(text, quiet if finding.risk is Risk.ROUTINE else usual)
        self.moveCursor(QTextCursor.MoveOperation.Start)
