"""The review screen. A dismissal counts at once; a mapping is tried on the file, on a worker."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QDialog, QProgressBar, QScrollArea, QWidget

from gui.frame.guide import offer_guide
from gui.review.entry import Entry, headings
from gui.widgets.controls import push_button
from gui.widgets.findings_text import FindingsText
from gui.widgets.labels import card, column, label, restyle, row
from gui.workers import Tasks, Worker
from io_excel.book import InputError, Unread
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer, Outcome
from io_excel.unread_data import how_many
from lotline import formats
from lotline.reviewing import DISMISSED, Decisions, decided, dismissed_before

_MOST_SHOWN = 150
_INTRO = (
    "These hold data that the plan does not use. Say what each is, or dismiss it. "
    "Your answers are remembered for next week's file, and your files are never changed."
)


class Review(QDialog):
    def __init__(
        self,
        parent: QWidget,
        path: Path | None,
        unread: Sequence[Unread],
        begun: tuple[Importer, Answers] | None = None,
        *,
        skips_bad_orders: bool = False,
        type_rules: Callable[[QWidget], None] | None = None,
        start: Callable[[Answers], Answers] = lambda remembered: remembered,
    ) -> None:
        """`begun` is the assistant's reading of `path`. Without it, the remembered answers apply.

        `type_rules` opens, over this dialog, the form that takes what a note says.
        """
        super().__init__(parent)
        self.setWindowTitle(f"Unread data in {path.name}" if path else "Unread data")
        offer_guide(self, "Unread data")
        self.tasks, self.entries = Tasks(self), dict[str, Entry]()
        self.importer = begun[0] if begun else None
        self._given = begun[1] if begun else None
        self._path, self._skips_bad_orders, self._in_assistant = path, skips_bad_orders, begun is not None
        self._type_rules, self._start = type_rules, start
        self._known = {each.key: each for each in unread}
        self._at_first: Decisions = dict.fromkeys(self._known)
        self.decisions = dict(self._at_first)
        self._tried: Outcome | None = None
        self._sound: Decisions = {}
        """The last with which the file could be read. A fault is laid on the mappings since."""
        self._trouble: InputError | None = None
        """Why the file itself cannot be read any more."""
        self._build()
        self._show()
        room = parent.screen().availableSize()
        height = self.fontMetrics().height() * (
            11 + 3.4 * max(len(unread), 3) + 2 * sum(bool(each.note) for each in unread)
        )
        self.resize(min(1120, room.width() - 60), min(int(height), 660, room.height() - 90))
        self._look_for_dismissed()

    @property
    def maps(self) -> bool:
        return any(self.decisions.values())

    @property
    def answers(self) -> Answers | None:
        """All of the file's. None until it has been read."""
        return self._given and decided(self._given, self.decisions)

    @property
    def outcome(self) -> Outcome | None:
        """What the mappings make of the file, once that is known."""
        return self._tried if self.maps and self._tried and self._tried.answers == self.answers else None

    @property
    def still_open(self) -> list[Unread]:
        if self.maps and self._tried and self._tried.book:
            return [each for each in self._tried.book.unread if self.decisions.get(each.key) != DISMISSED]
        return [self._known[key] for key in self._at_first if self.decisions[key] is None]

    def done(self, result: int) -> None:
        self.tasks.shut_down()
        super().done(result)

    def _build(self) -> None:
        self.state, self.faults, self._more = label(role="heading"), FindingsText("Faults"), label(role="muted")
        self._more.setContentsMargins(42, 8, 0, 8)
        self._progress = QProgressBar(textVisible=False, maximum=0)
        self._progress.setFixedWidth(140)
        self._list, content, scroll = column(spacing=0), QWidget(), QScrollArea(widgetResizable=True)
        content.setLayout(column(headings(self), self._list, self._more, None, spacing=0))
        scroll.setWidget(content)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.viewport().setBackgroundRole(QPalette.ColorRole.Base)
        self._fault_card = card(column(self.faults, margin=8))
        self._rest = push_button("&Dismiss the rest", self._dismiss_the_rest, takes_enter=False)
        self._apply = push_button("", self.accept, primary=True)
        self._apply.setDefault(True)
        cancel = push_button("Cancel", self.reject, takes_enter=False)
        buttons = row(self.state, self._progress, None, self._rest, cancel, self._apply, spacing=10)
        intro, entries = label(_INTRO, "muted", wrap=True), card(column(scroll, margin=2))
        layout = column(intro, entries, self._fault_card, buttons, margin=12, spacing=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def _look_for_dismissed(self) -> None:
        path, importer, given, skips = self._path, self.importer, self._given, self._skips_bad_orders
        start = self._start
        if path is None:
            return

        def job(worker: Worker) -> tuple[Importer, Answers, list[Unread]]:
            own = importer or Importer(path, skips_bad_orders=skips)
            own.progress = lambda share, text: None
            answers = given or start(own.remembered())
            return own, answers, dismissed_before(own, answers)

        self.tasks.start("Reading", job, self._on_found, self._on_trouble, expected=InputError)

    def _on_found(self, found: tuple[Importer, Answers, list[Unread]]) -> None:
        self.importer, self._given, dismissed = found
        earlier = {each.key: each for each in dismissed if each.key not in self._known}
        self._known |= earlier
        self._at_first = {**self._at_first, **dict.fromkeys(earlier, DISMISSED)}
        self.decisions |= dict.fromkeys(earlier, DISMISSED)
        self._try()

    def _on_trouble(self, error: InputError) -> None:
        self._trouble = error
        self.decisions = {key: None if choice else choice for key, choice in self.decisions.items()}
        self._show()

    def _decide(self, key: str, decision: str | None) -> None:
        # Of two columns that are given one name, the later answer stands.
        self.decisions.pop(key, None)
        self.decisions[key] = decision
        self._try()

    def _dismiss_the_rest(self) -> None:
        self.decisions |= {each.key: DISMISSED for each in self.still_open if not self.decisions.get(each.key)}
        self._try()

    def _try(self) -> None:
        importer, answers = self.importer, self.answers
        if not self.maps:
            self._tried = None
        elif importer and answers and not self.outcome and not self.tasks.running:
            self.tasks.start("Reading", lambda _: importer.interpret(answers), self._on_tried)
        self._show()

    def _on_tried(self, outcome: Outcome) -> None:
        self._tried = outcome
        self._sound = outcome.answers.choices if outcome.book else self._sound
        # A table that is now read may have unread columns of its own.
        for each in outcome.book.unread if outcome.book else ():
            self._known.setdefault(each.key, each)
            self.decisions.setdefault(each.key, None)
        self._try()

    def _show(self) -> None:
        outcome, still_open = self.outcome, self.still_open
        keys, refused = {each.key for each in still_open}, bool(outcome and not outcome.book)
        listed = [key for key in self._known if key in keys or self.decisions[key] is not None]
        for key in listed[:_MOST_SHOWN]:
            if key not in self.entries:
                entry = self.entries[key] = Entry(self._known[key])
                entry.decided.connect(partial(self._decide, key))
                if self._type_rules:
                    entry.rule_wanted.connect(partial(self._type_rules, self))
                self._list.addWidget(entry)
        # A mapping reads the files again, which would drop a rule that was typed before it.
        can_map, can_type = bool(self._path and not self._trouble), bool(self._type_rules and not self.maps)
        for key, entry in self.entries.items():
            decision = self.decisions[key]
            failed = bool(decision and outcome and (self._sound.get(key) != decision if refused else key in keys))
            entry.show_decision(decision, can_map=can_map, can_type=can_type, failed=failed)
            entry.setVisible(key in listed)
        more = len(listed) - _MOST_SHOWN
        self._more.setText(f"… and {formats.quantity(more)} more.")
        self._more.setVisible(more > 0)
        self._show_state(still_open)

    def _show_state(self, still_open: Sequence[Unread]) -> None:
        outcome = self.outcome
        faults = outcome.faults if outcome else self._trouble.faults if self._trouble else ()
        refused, waiting = bool(outcome and not outcome.book), self.maps and not outcome
        left = f"{how_many(still_open)} still open" if still_open else "Nothing is left open"
        left += ". Without the file, they can only be dismissed" if self._trouble and still_open else ""
        self.state.setText("The file cannot be read like this. Nothing has changed." if refused else left)
        restyle(self.state, "tone", "bad" if refused else None if still_open else "good")
        self.faults.show_findings(faults)
        self._fault_card.setVisible(bool(faults))
        self._progress.setVisible(waiting)
        self._rest.setEnabled(any(self.decisions.get(each.key) is None for each in still_open))
        asks = refused and any(fault.askable for fault in faults)
        self._apply.setText(
            "&Go on in the import assistant" + ("" if self._in_assistant else "…") if asks else "&Apply"
        )
        changed = any(choice != self._at_first.get(key) for key, choice in self.decisions.items())
        self._apply.setEnabled(changed and not waiting and (asks or not refused))
