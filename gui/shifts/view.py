"""The Extra shifts view: each optional shift with its cost, and what would be late without it."""

from functools import partial
from typing import Any

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtGui import QFocusEvent, QHideEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from gui.charts.drag_timeline import DragTimeline
from gui.frame.shell import Shell
from gui.frame.views import Listing, ScenarioView
from gui.look import theme
from gui.look.icons import icon
from gui.plan.view import PlanView
from gui.shifts.details import ShiftDetails
from gui.shifts.editing import DECISIONS, ShiftEditor
from gui.solve.solving import Solving
from gui.widgets.controls import push_button
from gui.widgets.labels import card, column, label, row, splitter
from gui.widgets.tables import Index, Role, RowsModel
from gui.workers import Worker
from lotline import formats
from lotline.child_process import NoAnswerError
from lotline.shifts.without import Shifts, Without, pushed_without, replanned_without
from lotline.shifts.words import decision, shift_price, shift_times, shifts_title
from solver import Evaluation
from solver.reporting.extra_shifts import ExtraShift, offered_shifts, time_used
from solver.reporting.figures import key_figures, late_units
from solver.tolerances import UNSEEN

HEADERS = ("When", "Line", "Decision", "Time", "Cost", "Without it", "Cost change")


class _ShiftsModel(RowsModel):
    def __init__(self) -> None:
        super().__init__()
        self.shifts: list[ExtraShift] = []

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        shift = self.shifts[index.row()]
        if role == Role.DecorationRole and HEADERS[index.column()] == "Decision":
            return icon("lock") if shift.forced else icon("tick" if shift.worked else "add", "accent")
        if role == Role.ForegroundRole and not shift.worked:
            return theme.colours().muted
        return super().data(index, role)


class ShiftsView(ScenarioView):
    def __init__(self, window: Shell, plan_view: PlanView, solving: Solving) -> None:
        super().__init__(window)
        self._solving, self.editor = solving, ShiftEditor(window)
        self._evaluation: Evaluation | None = None
        self._worker: Worker | None = None
        self.answers: dict[Shifts, Without] = {}
        """For the plan that is shown, by the shifts that are left out."""
        self.model, self.details, self.timeline = _ShiftsModel(), ShiftDetails(), DragTimeline()
        self.listing, self.summary = Listing("Extra shifts", self.model), label(role="heading")
        self.table, self.advice = self.listing.table, label(wrap=True)
        self.advice.setProperty("tone", "warning")
        self._deciding = [push_button(text, partial(self._decide, worked)) for worked, text in DECISIONS.items()]
        self.use, self.go_on = push_button("&Use this plan", self._use), push_button("&Go on", self._go_on)
        self._doing = label(role="muted")
        self._busy, bar = QWidget(), QProgressBar(textVisible=False, maximum=0)
        bar.setFixedWidth(70)
        self._busy.setLayout(row(self._doing, bar, push_button("Stop", self._stop)))
        self._lay_out()
        show = partial(window.show_view, self)
        self._action = window.add_action("plan", "Do we need the extra shifts?", show, needs="plan")
        self.editor.serve(plan_view.timeline, self._action)
        self.editor.serve(self.timeline)
        self.timeline.dropped.connect(plan_view.editor.drop)
        self.table.selectionModel().selectionChanged.connect(self._on_selection)
        plan_view.figures.clicked.connect(lambda name: show() if name == "shifts" else None)
        self._document.opened.connect(self._on_opened)
        window.state_changed.connect(self._offer)

    def _lay_out(self) -> None:
        self.table.horizontalHeader().setStretchLastSection(True)
        self._busy.hide()
        listing = column(self.listing, row(*self._deciding, None, self._busy, self.go_on), margin=8)
        answer = column(self.details, row(self.use, None, margin=(8, 0, 6, 6)), margin=2)
        top = splitter(card(listing), card(answer), [7300, 2700])
        top.setChildrenCollapsible(False)
        layout = column(self.summary, self.advice, spacing=8)
        lanes = card(column(self.timeline, margin=2))
        layout.addWidget(splitter(top, lanes, [6000, 4000], vertical=True), 1)
        self._window.resized.connect(lambda: lanes.setVisible(not self._window.is_low))
        self.setLayout(layout)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.table.setFocus()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._stop()

    @property
    def chosen(self) -> list[ExtraShift]:
        return [self.model.shifts[at] for at in sorted({index.row() for index in self.table.selectedIndexes()})]

    @property
    def _left_out(self) -> Shifts:
        return frozenset(shift.key for shift in self.chosen if shift.worked)

    @property
    def _unsettled(self) -> list[Shifts]:
        asked = [self._left_out, *(frozenset({shift.key}) for shift in self.model.shifts if shift.worked)]
        return [keys for keys in asked if keys and not (keys in self.answers and self.answers[keys].settled)]

    def refresh(self) -> None:
        evaluation = self._document.current.evaluation if self._document.current else None
        self.timeline.editable = not self._document.solving
        if evaluation is not self._evaluation or evaluation is None:
            self._stop()
            self._evaluation, self.answers = evaluation, {}
            self.timeline.show_plan(evaluation)
            self.summary.setText(_summary(evaluation) if evaluation else "No plan yet")
            self.advice.setText(_advice(evaluation) if evaluation else "")
            self.advice.setVisible(bool(self.advice.text()))
            self._list()
        if self._document.solving:
            self._stop()
        self._go_on()

    def _offer(self) -> None:
        offered = bool(self._document.current and self._document.current.book.problem.optional_shifts)
        self._window.offer_view(self, offered)
        self._action.setVisible(offered)

    def _on_opened(self) -> None:
        self._evaluation = self.timeline.ruler = None
        self.table.clearSelection()

    def _list(self) -> None:
        """Those that are worked come first. The selection stays on its shifts."""
        evaluation, chosen = self._evaluation, {shift.key for shift in self.chosen}
        shifts = sorted(offered_shifts(evaluation), key=lambda shift: not shift.worked) if evaluation else []
        self.model.shifts = shifts
        self.listing.show_rows(HEADERS, [self._cells(shift) for shift in shifts], "Solve to see which are worked.")
        self._fit_columns()
        self.table.setColumnHidden(HEADERS.index("Cost"), bool(evaluation and evaluation.problem.priced_in_time))
        flags = QItemSelectionModel.SelectionFlag
        for at in [at for at, shift in enumerate(shifts) if shift.key in chosen] or range(min(len(shifts), 1)):
            self.table.selectionModel().setCurrentIndex(self.model.index(at, 0), flags.Select | flags.Rows)

    def _cells(self, shift: ExtraShift) -> tuple[Any, ...]:
        assert self._evaluation
        problem, answer = self._evaluation.problem, self.answers.get(frozenset({shift.key}))
        used = formats.brief_duration(problem, shift.time)
        if shift.worked:
            used = f"{formats.brief_duration(problem, time_used(self._evaluation, shift)) or 'Nothing'} used of {used}"
        outcome = ("", "")
        if answer:
            cost = formats.cost_change(problem, answer.cost_change) if answer.after else ""
            outcome = answer.summary + ("" if answer.settled else ", before re-planning"), cost
        when = " · ".join(filter(None, (shift_times(problem, shift.key), shift.name)))
        return when, problem.lines[shift.line].name, decision(shift), used, shift.cost, *outcome

    def _on_selection(self) -> None:
        self.timeline.chosen_shifts = [shift.key for shift in self.chosen]
        if spans := [span for shift in self.chosen[-1:] for span in shift.spans]:
            self.timeline.show_around(spans[0][0], [])
        self.timeline.redraw()
        if self._left_out and self._left_out not in self.answers:
            self._stop()
            self._work_out()
        self._describe()

    def _work_out(self) -> None:
        """First the quick answers, then the re-plans; of each, that for the selection first."""
        evaluation, options, standby = self._evaluation, self._solving.options.current(), self._window.standby
        if self._worker or not (evaluation and evaluation.valid and self._unsettled) or self._document.solving:
            return
        keys = min(self._unsettled, key=lambda keys: keys in self.answers)
        pushed = self.answers.get(keys)

        def job(worker: Worker) -> Without:
            if pushed is None:
                return pushed_without(evaluation, keys)
            return replanned_without(pushed, keys, options, worker.stop, standby)

        def done(answer: Without) -> None:
            self._take(keys, answer)
            self._go_on()

        self._doing.setText(f"Re-planning without {shifts_title(evaluation.problem, keys)}…" if pushed else "")
        self._busy.show()
        self._worker = self._window.tasks.start("", job, done, None, None, NoAnswerError, self._on_end)

    def _go_on(self) -> None:
        self._work_out()
        self._describe()

    def _take(self, keys: Shifts, answer: Without) -> None:
        self.answers[keys] = answer
        self.model.rows = [self._cells(shift) for shift in self.model.shifts]
        self.model.dataChanged.emit(
            self.model.index(0, 0), self.model.index(len(self.model.rows) - 1, len(HEADERS) - 1)
        )
        self._fit_columns()

    def _fit_columns(self) -> None:
        self.table.fit_columns(padding=12)
        marked = HEADERS.index("Decision")
        self.table.setColumnWidth(marked, self.table.columnWidth(marked) + 24)

    def _stop(self) -> None:
        if self._worker:
            self._window.tasks.cancel(self._worker)
            self._on_end()
            self._describe()

    def _on_end(self) -> None:
        self._worker = None
        self._busy.hide()

    def _describe(self) -> None:
        evaluation, chosen, keys = self._evaluation, self.chosen, self._left_out
        answer, free = self.answers.get(keys), not self._document.solving
        for button, worked in zip(self._deciding, DECISIONS, strict=True):
            changes = (
                each.forced if worked is None else (each.forced, each.worked) != (True, worked) for each in chosen
            )
            button.setEnabled(free and any(changes))
        self.go_on.setVisible(free and not self._worker and bool(evaluation and evaluation.valid and self._unsettled))
        self.use.setEnabled(free and bool(answer and answer.after))
        if evaluation is None or not chosen:
            self.details.show_note("", "Select one or more shifts." if evaluation else "")
        elif not keys:
            note = "Not worked. Force it on and solve, to see what it would bring."
            self.details.show_note(shifts_title(evaluation.problem, [shift.key for shift in chosen]), note)
        elif answer:
            self.details.show_answer(f"Without {shifts_title(evaluation.problem, keys)}", answer)
        else:
            note = "Working it out…" if self._worker or not free else "Stopped."
            note = note if evaluation.valid else "This needs a plan that keeps the rules. Mend it, or solve again."
            self.details.show_note(f"Without {shifts_title(evaluation.problem, keys)}", note)

    def _decide(self, worked: bool | None) -> None:
        self.editor.decide([shift.key for shift in self.chosen], worked)
        self.table.setFocus()

    def _use(self) -> None:
        answer = self.answers[self._left_out]
        assert answer.after
        self.editor.apply(f"Force off {shifts_title(answer.after.problem, self._left_out)}", answer.after.plan)


def _summary(evaluation: Evaluation) -> str:
    problem, figures = evaluation.problem, key_figures(evaluation)
    worked, offered = len(problem.worked_shifts), formats.count(len(problem.optional_shifts), "optional shift")
    if not worked:
        return f"This plan works none of {offered}"
    return f"This plan works {worked} of {offered}: {shift_price(problem, figures.extra_time, figures.extra_cost)}"


def _advice(evaluation: Evaluation) -> str:
    """Shifts that are not worked must not read as not needed while demand is missed."""
    problem, idle = evaluation.problem, [shift for shift in offered_shifts(evaluation) if not shift.worked]
    amounts = {"short": evaluation.total_short, "late": float(late_units(evaluation).sum())}
    least = 0.5 if problem.whole_units else UNSEEN
    missed = formats.unit_amounts(problem, amounts, least)
    if not (missed and idle):
        return ""
    step = "Let Solve decide them and solve again" if all(shift.forced for shift in idle) else "Solve for longer"
    return (
        f"Some demand is missed: {' and '.join(missed)}. Shifts that are not worked may still help. "
        f"{step}, or see Ask why for the cause and the remedies."
    )
