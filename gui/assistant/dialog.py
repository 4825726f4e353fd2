"""The assistant's window. Every answer reads the file again, on a worker, and the outcome is shown at once."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QListWidgetItem, QProgressBar, QWidget

from gui.assistant.preview import NOT_USED, Preview
from gui.assistant.questions import Questions
from gui.assistant.steps import Steps
from gui.assistant.unrecognised import points_at_tables, unrecognised
from gui.look.icons import icon
from gui.review.dialog import Review
from gui.widgets.controls import Chooser, item_list, push_button
from gui.widgets.dialogs import tell
from gui.widgets.findings_text import FindingsText
from gui.widgets.labels import card, column, label, restyle, row
from gui.workers import Tasks, Worker
from io_excel import Book, InputError
from io_excel.findings import listed
from io_excel.reading.answers import Answers
from io_excel.reading.blocks import Block
from io_excel.reading.importer import Importer, Outcome, Sheet
from io_excel.reading.layout import Layout
from io_excel.reading.roles import ROLES
from lotline import formats
from lotline.reviewing import decided, dismissals

_SUFFIXES = "*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt *.htm *.html *.mht *.mhtml *.xml"
_KINDS = f"Workbooks and exported tables ({_SUFFIXES});;All files (*)"
_SAY_FIRST = "What is missing may be in {}. Choose what the table holds, above its cells, before you answer here."
_PAUSE_MS = 200
_NO_TABLE: list[Block | None] = [None]
Start = Callable[[Answers], Answers] | None
"""Gives the answers to begin with, from those that are remembered."""


class Assistant(QDialog):
    def __init__(
        self, parent: QWidget | None, path: Path, error: InputError | None = None, start: Start = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.tasks = Tasks(self)
        self._path, self._start = path, start or (lambda remembered: remembered)
        self._importer: Importer | None = None
        self._answers: Answers | None = None
        self._outcome = Outcome(Answers(), faults=error.faults if error else ())
        self._tables: list[tuple[Sheet, Block | None]] = []
        self._unrecognised: dict[str, str] = {}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._build()
        self._connect()
        room = (parent or self).screen().availableSize()
        self.resize(min(1240, room.width() - 40), min(700, room.height() - 70))
        self._show_state()
        self._read()

    @property
    def book(self) -> Book | None:
        return self._outcome.book if self.settled else None

    @property
    def settled(self) -> bool:
        """Whether what is shown follows from the latest answers."""
        return not self.tasks.running and self._outcome.answers == self._answers

    def _build(self) -> None:
        self.table_list, self.preview, self.questions = item_list("Tables found"), Preview(), Questions()
        self.table_list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.role, self.shape, self.steps = Chooser(), Chooser(), Steps()
        for chooser, name in ((self.role, "What the table holds"), (self.shape, "How the table is laid out")):
            chooser.setAccessibleName(name)
            chooser.setMinimumContentsLength(14)
        self._add = push_button("&Add file…", self._add_files, takes_enter=False)
        self._remove = push_button("Re&move", self._remove_file, takes_enter=False)
        self._header = push_button("&Headers are in this row", self._on_header, takes_enter=False)
        self._header.setToolTip("Select a cell in the row of headers first")
        self._again = push_button("&Start over", self._start_over, takes_enter=False)
        self._cancel = push_button("Cancel", self.reject, takes_enter=False)
        self._open = push_button("&Open", self.accept, primary=True)
        self._open.setDefault(True)
        self.remember = QCheckBox("&Remember these answers for files of the same layout")
        self.remember.setChecked(True)
        self.state, self._notes = label(role="heading"), label(role="muted", wrap=True)
        self.findings = FindingsText("Faults and warnings")
        self.unread = push_button("", self._review, takes_enter=False)
        self._progress = QProgressBar(textVisible=False, maximum=1000)
        self._progress.setFixedWidth(180)
        tables = card(column(label("Tables", "heading"), self.table_list, row(self._add, self._remove), margin=10))
        tables.setFixedWidth(self.fontMetrics().averageCharWidth() * 34 + 20)
        self.questions.setFixedWidth(self.fontMetrics().averageCharWidth() * 42)
        self._holds = label("Holds", wrap=True)
        choosers = row(self._holds, self.role, self.shape, None, self._header)
        sheet = column(choosers, self.preview, self._notes, self.steps, margin=10)
        sheet.setStretch(1, 1)
        outcome = card(column(row(self.state, None, self._progress), self.findings, margin=10, spacing=2))
        middle = column(card(sheet), outcome, spacing=10)
        middle.setStretch(0, 1)
        panes = row(tables, middle, self.questions, spacing=10)
        panes.setStretch(1, 1)
        intro = label("Check what each table holds, and answer what is asked. Your files are never changed.", "muted")
        buttons = row(self._again, self.remember, None, self.unread, self._cancel, self._open, spacing=10)
        self.setLayout(column(intro, panes, buttons, margin=12, spacing=10))

    def _connect(self) -> None:
        self._pause.timeout.connect(self._read)
        self.table_list.currentRowChanged.connect(self._show_table)
        self.preview.answered.connect(self._answer)
        self.preview.selectionModel().currentChanged.connect(self._show_buttons)
        self.questions.answered.connect(self._answer)
        self.steps.answered.connect(self._answer)
        self.role.activated.connect(self._on_role)
        self.shape.activated.connect(self._on_shape)

    def accept(self) -> None:
        if self.book is None or self._importer is None:
            return
        try:
            answers = self._outcome.answers if self.remember.isChecked() else Answers()
            self._importer.remember(answers)
        except OSError as error:
            tell(self, "The answers could not be remembered, so they will be asked again.", str(error))
        super().accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        self.tasks.shut_down()
        super().done(result)

    def _selected(self) -> tuple[Sheet | None, Block | None, Layout | None]:
        index = self.table_list.currentRow()
        sheet, block = self._tables[index] if 0 <= index < len(self._tables) else (None, None)
        return sheet, block, self._layout_of(block)

    def _layout_of(self, block: Block | None) -> Layout | None:
        used = (layout for layout in self._outcome.layouts if layout.role)
        return next((layout for layout in used if block and layout.block.key == block.key), None)

    def _change(self, answers: Answers) -> None:
        self._answers = answers
        self._pause.start()
        self._show_buttons()

    def _answer(self, key: str, choice: str | None) -> None:
        self._change((self._answers or Answers()).choosing(key, choice))

    def _on_role(self) -> None:
        if block := self._selected()[1]:
            self._answer(f"role|{block.key}", self.role.currentData())

    def _on_shape(self) -> None:
        if layout := self._selected()[2]:
            self._answer(f"shape|{layout.block.key}|{layout.role}", self.shape.currentData())

    def _on_header(self) -> None:
        if sheet := self._selected()[0]:
            self._answer(sheet.header_key, str(self.preview.currentIndex().row() + 1))

    def _add_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, "Add files with more tables", str(self._path.parent), _KINDS)
        read = {sheet.grid.file for sheet in self._outcome.sheets}
        answers = self._answers or Answers()
        self._change(
            replace(answers, files=(*answers.files, *(Path(name) for name in names if Path(name) not in read)))
        )

    def _remove_file(self) -> None:
        """The selected table's file, and any that could not be read."""
        sheet, answers = self._selected()[0], self._answers or Answers()
        kept = {each.grid.file for each in self._outcome.sheets} - ({sheet.grid.file} if sheet else set())
        lost = [file for file in answers.files if file not in {each.grid.file for each in self._outcome.sheets}]
        self._change(replace(answers, files=tuple(f for f in answers.files if (f not in lost if lost else f in kept))))

    def _review(self) -> None:
        if self.book and self._importer:
            answers = self._outcome.answers
            review = Review(self, self._path, self.book.unread, (self._importer, answers))
            if review.exec():
                self._change(decided(answers, review.decisions))
            review.deleteLater()

    def _start_over(self) -> None:
        self.questions.show_questions((), {}, None)
        self._change(Answers())

    def _read(self) -> None:
        if self.tasks.running:
            return
        importer, answers, path, start = self._importer, self._answers, self._path, self._start

        def job(worker: Worker) -> tuple[Importer, Outcome]:
            def progress(share: float, text: str) -> None:
                worker.report(share)

            own = importer or Importer(path, progress)
            own.progress = progress
            return own, own.interpret(start(own.remembered()) if answers is None else answers)

        self.tasks.start(
            "Reading", job, self._on_read, self._on_failure, lambda s: self._progress.setValue(int(1000 * s))
        )
        self._show_buttons()

    def _on_failure(self, error: Exception) -> None:
        self._answers = self._answers or Answers()
        self._outcome = replace(self._outcome, answers=self._answers, book=None)
        self._outcome.faults = error.faults if isinstance(error, InputError) else self._outcome.faults
        self._show_state()
        if not isinstance(error, InputError):
            raise error

    def _on_read(self, read: tuple[Importer, Outcome]) -> None:
        self._importer, outcome = read
        self._answers = self._answers or outcome.answers
        if outcome.answers != self._answers:
            self._read()
            return
        first, before = not self._tables, len(self._tables)
        self._outcome, self._unrecognised = outcome, unrecognised(outcome)
        self._tables = [
            (sheet, block) for sheet in outcome.sheets if sheet.grid.rows for block in sheet.blocks or _NO_TABLE
        ]
        asked = {question.block for question in outcome.questions if question.required}
        asked |= {layout.block.key for layout in outcome.layouts if layout.missing or layout.rivals}
        # What is asked may be answered by a table that was not recognised.
        asked = set(self._unrecognised) or asked
        doubtful = [index for index, (_, block) in enumerate(self._tables) if block and block.key in asked]
        stepped = [index for index, (_, block) in enumerate(self._tables) if outcome.steps_of(block)]
        index = (
            min(doubtful or stepped, default=0)
            if first
            else before
            if len(self._tables) > before
            else self.table_list.currentRow()
        )
        self.table_list.blockSignals(True)
        self.table_list.clear()
        for sheet, block in self._tables:
            layout = self._layout_of(block)
            role = f"read as {layout.role}" if layout else "not used" if block else "no table found"
            role = "looked up by a step" if outcome.is_looked_up(block) else role
            marked = block is not None and block.key in self._unrecognised
            role = "not recognised" if marked else role
            role += f", {formats.count(len(steps), 'step')}" if (steps := outcome.steps_of(block)) else ""
            name = block.range if block and len(sheet.blocks) > 1 else sheet.grid.label
            QListWidgetItem(icon("warning", "warning") if marked else QIcon(), f"{name}\n→ {role}", self.table_list)
        self.table_list.setCurrentRow(min(index, len(self._tables) - 1))
        self.table_list.blockSignals(False)
        self._show_table()
        self._show_state()

    def _show_table(self) -> None:
        sheet, block, layout = self._selected()
        roles: dict[str | None, str] = {"": NOT_USED}
        self.role.fill(
            roles | {str(role): str(role) for role in (*ROLES, *([layout.role] if layout else []))},
            str(layout.role) if layout else "",
        )
        self.role.setEnabled(block is not None)
        restyle(self._holds, "tone", "warning" if block and block.key in self._unrecognised else None)
        shapes = layout.role.shapes if layout else ()
        self.shape.fill({shape: shape.capitalize() for shape in shapes}, layout.shape if layout else None)
        self.shape.setVisible(len(shapes) > 1)
        if sheet:
            self.preview.show_table(sheet.grid, block, layout)
        hint = "Choose what it holds to use it." if block else "Select the row of headers, and press the button above."
        hint = "A step looks values up here." if self._outcome.is_looked_up(block) else hint
        steps = self._outcome.steps_of(block)
        notes = self._outcome.notes.get(layout.block.key, ()) if layout else [hint]
        notes = [note for note in notes if not note.startswith(tuple(each.words for each in steps))]
        self._notes.setText(" ".join([f"{block.range}." if block else "", *dict.fromkeys(notes)]).strip())
        blocks = [each for _, each in self._tables if each]
        self.steps.show_steps(steps, block if layout else None, blocks, (self._answers or Answers()).choices)
        self.questions.show_questions(
            self._outcome.questions, (self._answers or Answers()).choices, block.key if block else None
        )
        self._show_buttons()

    def _show_state(self) -> None:
        book, faults = self._outcome.book, sorted(self._outcome.faults, key=points_at_tables, reverse=True)
        names = list(self._unrecognised.values())
        unknown = listed(names, 3)
        self.questions.lead_with(_SAY_FIRST.format(unknown) if names else "")
        if book:
            problem = book.problem
            sizes = {"product": problem.products, "period": problem.periods, "line": problem.lines}
            counts = ", ".join(formats.count(len(many), name) for name, many in sizes.items())
            self.state.setText(f"Ready: {counts}, {formats.quantity(float(problem.demand.sum()))} units of demand")
        else:
            answers = self._outcome.answers.choices
            waiting = sum(question.required and question.key not in answers for question in self._outcome.questions)
            left = f"{formats.count(waiting, 'question')} to answer" if waiting else formats.count(len(faults), "fault")
            left = f"Say what {unknown} {'holds' if len(names) == 1 else 'hold'}" if names else left
            self.state.setText(left if faults else "Reading…")
        restyle(self.state, "tone", "good" if book else "warning" if faults else None)
        self.findings.show_findings(book.warnings if book else faults)
        unread = book.unread if book else ()
        self.unread.setText(f" &Unread data: {len(unread):,}" if unread else "Dismissed &data…")
        self.unread.setIcon(icon("warning", "warning") if unread else QIcon())
        restyle(self.unread, "role", "warning" if unread else None)
        self.unread.setVisible(bool(book and (unread or dismissals(self._outcome.answers))))
        self._show_buttons()

    def _show_buttons(self) -> None:
        sheet, files = self._selected()[0], (self._answers or Answers()).files
        read = {each.grid.file for each in self._outcome.sheets}
        self._open.setEnabled(self.book is not None)
        self.unread.setEnabled(self.book is not None)
        self._add.setEnabled(self._importer is not None)
        self._again.setEnabled(self._answers not in (None, Answers()))
        self._remove.setEnabled((sheet is not None and sheet.grid.file in files) or not read.issuperset(files))
        self._header.setEnabled(sheet is not None and self.preview.currentIndex().row() in sheet.grid.rows)
        self._progress.setVisible(not self.settled)
