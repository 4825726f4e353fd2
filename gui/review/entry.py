"""One unread column, table or note: what it holds, what it may be, and the means to map or dismiss it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from gui.look.icons import icon
from gui.widgets.controls import Chooser, push_button
from gui.widgets.labels import column, label, menu_text, restyle, row, tooltip
from io_excel.book import Risk, Unread
from io_excel.unread_data import kind_of
from lotline.reviewing import DISMISSED

_RISKS = {
    Risk.HIGH: ("High risk to the plan", "warning", "warning"),
    Risk.USUAL: ("Some risk", "info", "accent"),
}
_SLIGHT = ("Low risk", "info", "muted")
_SHARES = (6, 5, 5)
_ANSWER_LETTERS = 56


def headings(parent: QWidget) -> QWidget:
    widget = QWidget()
    titles = [label(text, "muted") for text in ("Not read", "It holds", "What it may be", "Your answer")]
    _lay_out(widget, QLabel(), *titles, parent=parent)
    return widget


def _lay_out(line: QWidget, mark: QLabel, *parts: QWidget, parent: QWidget) -> None:
    """The widths do not go by the texts, so that the entries line up."""
    mark.setFixedWidth(18)
    parts[-1].setFixedWidth(parent.fontMetrics().averageCharWidth() * _ANSWER_LETTERS)
    layout = row(mark, *parts, margin=(12, 7, 12, 7), spacing=12)
    for at, share in enumerate(_SHARES):
        # A new policy would forget that the text wraps, and cut a long note short.
        (policy := parts[at].sizePolicy()).setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        parts[at].setSizePolicy(policy)
        layout.setStretch(at + 1, share)
    line.setLayout(layout)


def _stacked(*parts: QWidget) -> QWidget:
    widget = QWidget()
    widget.setLayout(column(None, *parts, None, spacing=1))
    return widget


class Entry(QFrame):
    decided = Signal(object)
    rule_wanted = Signal()

    def __init__(self, unread: Unread) -> None:
        super().__init__()
        self.unread = unread
        self.setProperty("role", "entry")
        name = unread.place if unread.column is None else "A note" if unread.note else unread.column or "No header"
        place = f"The whole {kind_of(unread)}" if unread.column is None else unread.place
        self._name, self._mark = label(name, "heading"), QLabel()
        self._name.setToolTip(tooltip(place, heading=name))
        where = label(place, "muted")
        where.setToolTip(self._name.toolTip())
        samples = " · ".join(" ".join(sample.split()) for sample in unread.samples)
        self.samples = label(f"“{samples}”" if unread.note else samples, wrap=True)
        self.samples.setToolTip(tooltip(*unread.samples))
        self._risk = label(_RISKS.get(unread.risk, _SLIGHT)[0], "muted")
        self._meaning = label(unread.meaning[:1].upper() + unread.meaning[1:], wrap=True)

        self.likeliest = push_button(
            menu_text(f"Read as {unread.likeliest}"), lambda: self.decided.emit(unread.likeliest), takes_enter=False
        )
        self.chooser = Chooser()
        self.chooser.setPlaceholderText("Other…" if unread.likeliest else "Read as…")
        self.chooser.setMinimumContentsLength(7)
        self.chooser.setAccessibleName(f"Read {name} as")
        self.chooser.fill({option: option for option in unread.options}, None)
        self.chooser.activated.connect(lambda: self.decided.emit(self.chooser.currentData()))
        self.type_in = push_button("Type it in…", self.rule_wanted.emit, takes_enter=False)
        self.type_in.setToolTip("Opens How your plant works. Other rules and costs go into the tables under Data")
        self.dismiss = push_button("Dismiss", lambda: self.decided.emit(DISMISSED), takes_enter=False)
        self.back = push_button("", lambda: self.decided.emit(None), takes_enter=False)
        self.outcome = label()
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        answer = QWidget()
        answer.setLayout(line := row(self.likeliest, self.type_in, self.chooser, self.outcome, self.dismiss, self.back))
        for stretching in (self.chooser, self.outcome):
            line.setStretchFactor(stretching, 1)
        parts = _stacked(self._name, where), self.samples, _stacked(self._meaning, self._risk), answer
        _lay_out(self, self._mark, *parts, parent=self)

    def show_decision(self, decision: str | None, *, can_map: bool, can_type: bool, failed: bool) -> None:
        """`failed` is for a mapping with which the file cannot be read, or that has no effect."""
        is_open, had_focus = decision is None, self.isAncestorOf(self.window().focusWidget() or self.window())
        offered = can_map and bool(self.unread.options)
        mark = _RISKS.get(self.unread.risk, _SLIGHT)[1:] if is_open else ("tick", "good" if decision else "muted")
        self._mark.setPixmap(icon(*(("fault", "bad") if failed else mark)).pixmap(18))
        restyle(self._risk, "tone", "warning" if is_open and self.unread.risk is Risk.HIGH else None)
        for text in (self._name, self.samples, self._meaning):
            restyle(text, "role", "muted" if decision == DISMISSED else None)
        said = f"{'Cannot be read' if failed else 'Read'} as {decision}" if decision else "Dismissed"
        later = "Type it in once the data is read" if self.unread.note and not can_type else ""
        self.outcome.setText(later if is_open else said)
        restyle(self.outcome, "tone", "bad" if failed else "good" if decision else None)
        self.back.setText("Take back" if decision else "Bring back")
        changed = self.back.isHidden() != is_open
        shown, gone = (self.dismiss, self.back) if is_open else (self.back, self.dismiss)
        shown.show()
        if had_focus and changed:
            # Else the focus would jump to another entry as its button goes.
            shown.setFocus()
        gone.hide()
        self.likeliest.setVisible(is_open and offered and self.unread.likeliest is not None)
        self.type_in.setVisible(is_open and can_type and bool(self.unread.note))
        self.chooser.setVisible(is_open and offered)
        self.chooser.setCurrentIndex(-1)
        self.outcome.setVisible(not (is_open and offered))
