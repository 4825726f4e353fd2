"""The questions that reading the file has raised, each with the means to answer it."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QScrollArea, QWidget

from gui.data.typed import typed_number
from gui.widgets.clipboard import paste_unrounded
from gui.widgets.controls import Chooser
from gui.widgets.labels import column, label, restyle, row
from io_excel.reading.answers import Question
from lotline import formats

_TYPED = "\0"
_NEEDED, _TABLE, _OPTIONAL = "Needed to read the file", "About this table", "Not in the file (optional)"


def _shown(answer: str) -> str:
    try:
        return formats.exact(float(answer))
    except ValueError:
        return answer


class _Entry(QWidget):
    def __init__(self, question: Question, answer: str | None, panel: "Questions") -> None:
        super().__init__()
        self.question, self._panel = question, panel
        self.text = label(question.text, wrap=True)
        self._chooser, self._typed = Chooser(), QLineEdit()
        options: dict[str | None, str] = {None: "Choose…" if question.required else question.assumed or "Not set"}
        others = [each for each in question.options if each[1] != options[None] or each[0] == answer]
        options.update([*others, *([(_TYPED, question.typed)] if question.typed else [])])
        typed = answer is not None and answer not in options
        self._chooser.fill(options, _TYPED if typed else answer)
        self._typed.setText(_shown(answer) if typed and answer else "")
        self.refusal = label(wrap=True)
        self.refusal.setProperty("tone", "bad")
        self.refusal.hide()
        paste_unrounded(self._typed)
        self._typed.setMaximumWidth(110)
        self._typed.setAlignment(Qt.AlignmentFlag.AlignRight)
        parts = (
            (self._chooser, self._typed)
            if question.options
            else (self._typed, label(question.typed, "muted", wrap=True))
        )
        line = row(*parts)
        line.setStretch(0 if question.options else 1, 1)
        self.setLayout(column(self.text, line, self.refusal, spacing=3))
        self.control: QWidget = parts[0]
        self.control.setAccessibleName(question.text)
        self._typed.setVisible(typed or not question.options)
        self._chooser.activated.connect(self._on_chosen)
        self._typed.textEdited.connect(lambda: panel.answered.emit(question.key, self._typed_answer()))

    def _typed_answer(self) -> str | None:
        """With a decimal point, so that a remembered answer means the same on every PC."""
        text = self._typed.text().strip()
        number = typed_number(text, self.question.typed)
        self.refusal.setText(formats.not_a_number(text))
        self.refusal.setVisible(bool(text) and number is None)
        return None if number is None else f"{number:.15g}"

    def _on_chosen(self) -> None:
        choice = self._chooser.currentData()
        self._typed.setVisible(choice == _TYPED)
        if choice == _TYPED:
            self._typed.setFocus()
            choice = self._typed_answer()
        self._panel.answered.emit(self.question.key, choice)


class Questions(QScrollArea):
    answered = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[str, _Entry] = {}
        self._headings = {title: label(title, "heading") for title in (_NEEDED, _TABLE, _OPTIONAL)}
        self._list = column(*self._headings.values(), None, margin=2, spacing=9)
        self.lead = label(wrap=True)
        self.lead.setProperty("tone", "warning")
        self.lead.setContentsMargins(2, 2, 2, 9)
        self.lead.hide()
        content = QWidget()
        content.setLayout(column(self.lead, self._list, spacing=0))
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.show_questions((), {}, None)

    def lead_with(self, text: str) -> None:
        """What to do before answering."""
        self.lead.setText(text)
        self.lead.setVisible(bool(text))

    def show_questions(self, questions: Sequence[Question], answers: Mapping[str, str], block: str | None) -> None:
        """An entry that stays is left as it is, so that a number can be typed while the file is read again."""
        groups: dict[str, list[Question]] = {title: [] for title in self._headings}
        for question in questions:
            if question.required or question.block in (None, block):
                groups[_NEEDED if question.required else _TABLE if question.block else _OPTIONAL].append(question)
        shown = [question for group in groups.values() for question in group]
        for key in [key for key, entry in self.entries.items() if entry.question not in shown]:
            entry = self.entries.pop(key)
            self._list.removeWidget(entry)
            entry.hide()
            entry.deleteLater()
        position = 0
        previous: QWidget | None = None
        for title, group in groups.items():
            self._headings[title].setVisible(bool(group))
            self._list.insertWidget(position, self._headings[title])
            for offset, question in enumerate(group, 1):
                if question.key not in self.entries:
                    self.entries[question.key] = _Entry(question, answers.get(question.key), self)
                entry = self.entries[question.key]
                restyle(entry.text, "tone", "warning" if question.required and question.key not in answers else None)
                self._list.insertWidget(position + offset, entry)
                if previous:
                    self.setTabOrder(previous, entry.control)
                previous = entry.control
            position += len(group) + 1
