"""Runs a solve on a worker, and puts its result into the document."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from gui.charts.search import Sample
from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.look.icons import icon
from gui.solve.options import SolveOptions
from gui.widgets.controls import new_action, push_button
from gui.widgets.dialogs import tell
from gui.workers import Interrupted, Worker
from io_excel.book import InputError
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.child_process import Answer, answers_from_child
from lotline.comparing.moves import what_moved
from lotline.numbering import following
from solver import CannotSolveError, Options, Plan, Progress, Result
from solver.reporting.figures import late_units
from solver.reporting.notation import written
from solver.solving import solve_with
from solver.tolerances import UNSEEN

_STATUS_WORDS = {
    "optimal": "Proven the best possible",
    "gap reached": "Reached the gap asked for",
    "time limit": "Reached the time limit",
    "stopped": "Stopped",
}


def status_words(result: Result) -> str:
    return "Stopped improving" if result.stalled else _STATUS_WORDS[result.status]


_ONLY_LOCKED = (
    "Only the released orders and other locked runs are placed so far, so other demand shows as short or late. "
    "Solve plans the rest around them."
)


class Solving(QObject):
    started = Signal()
    progressed = Signal()
    moves_wanted = Signal(Scenario)
    """With the scenario as it was before the solve."""

    def __init__(self, window: Shell, data: DataView) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._data = data
        self.options = SolveOptions(window.settings, window)
        self.asked = Options()
        self.progress: Progress | None = None
        """Of the solve that is running."""
        self.samples: list[Sample] = []
        self._histories: list[tuple[Result, list[Sample]]] = []
        self._worker: Worker | None = None
        self._then: Callable[[], None] | None = None
        self._joins = False
        self._on_solved: Callable[[], None] | None = None
        self.solve_action = new_action(self, "&Solve", lambda: self.start(), "F5")
        self.stop_action = new_action(self, "S&top", lambda: self.stop(), "Esc", "Shift+F5")
        self.button = push_button("", lambda: self.stop() if self.running else self.start(), primary=True)
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setMinimumWidth(6 * self.button.fontMetrics().height())
        self._document.opened.connect(self._on_opened)
        self._document.changed.connect(self._on_changed)
        window.state_changed.connect(self._refresh)

    @property
    def running(self) -> bool:
        return self._worker is not None

    def history(self, result: Result) -> list[Sample]:
        return next((samples for one, samples in self._histories if one is result), [])

    def start(
        self,
        *,
        changing: Callable[[Options], Options] | None = None,
        joins: bool = False,
        then: Callable[[], None] | None = None,
    ) -> None:
        """A solve that `joins` is one step of undo with the last, and leaves it to `then` to say what it did."""
        window = self._window
        scenario = self._data.scenario_to_be("solved")
        if scenario is None or self._document.solving:
            return
        problem, options = scenario.book.problem, self.options.current()
        options, self._joins, self._on_solved = changing(options) if changing else options, joins, then
        start = scenario.plan
        if options.method != "best" and not (problem.frozen_periods or _has_locks(start)):
            # A thesis method is chosen to see its own plan, not to be handed back a better one.
            start = None
        self.asked, self.progress = options, Progress(seconds=0, evaluation=None)
        samples: list[Sample] = []
        self.samples = samples

        def job(worker: Worker) -> Result:
            def on_progress(progress: Progress) -> None:
                _record(samples, progress)
                worker.report(progress)

            try:
                return solve_with(window.standby, problem, options, on_progress, worker.stop, start)
            except Interrupted:
                last = worker.latest if isinstance(worker.latest, Progress) else Progress(seconds=0, evaluation=None)
                return Result(**vars(last), status="stopped", method=options.method)

        self._clear_notices()
        window.statusBar().clearMessage()
        self._worker = window.tasks.start("Solving…", job, self._on_done, self._on_error, self._on_progress)
        self._document.set_solving(True)
        self.started.emit()

    def run_in_child(
        self, label: str, job: Callable[[], Iterator[Answer]], seconds: float, on_done: Callable[[list[Answer]], None]
    ) -> None:
        """Other solver work, which holds the document and answers to Stop as a solve does."""

        def work(worker: Worker) -> list[Answer]:
            return list(answers_from_child(job, seconds, worker.stop, worker.report, self._window.standby))

        def progressed(passed: float) -> None:
            self._window.status.show_progress(passed / seconds, f"{label}, {formats.elapsed(passed)}")

        self.run(label, work, on_done, progressed)

    def run(
        self,
        label: str,
        job: Callable[[Worker], Any],
        on_done: Callable[[Any], None],
        on_progress: Callable[[Any], None],
        on_refusal: Callable[[InputError], None] | None = None,
    ) -> None:
        """As `run_in_child`, for a job that starts its own processes, or needs none."""

        def failed(error: ValueError) -> None:
            if on_refusal and isinstance(error, InputError):
                on_refusal(error)
            elif isinstance(error, CannotSolveError):
                self._window.notices.post("solve", str(error), kind="warning")
            else:
                raise error

        self._clear_notices()
        self._worker = self._window.tasks.start(
            f"{label}…", job, on_done, failed, on_progress, ValueError, self._finish
        )
        self._document.set_solving(True)

    def stop(self, then: Callable[[], None] | None = None) -> None:
        if self._worker:
            self._then = then
            self._worker.stop.set()
            self._refresh()
        elif then:
            then()

    def _on_progress(self, progress: Progress) -> None:
        self.progress = progress
        limit = ("at most " if self.asked.ends_when_stalled else "") + formats.elapsed(self.asked.time_limit)
        times = f"{formats.elapsed(progress.seconds)} of {limit}"
        self._window.status.show_progress(progress.seconds / self.asked.time_limit, f"Solving, {times}")
        self.progressed.emit()

    def _on_done(self, result: Result) -> None:
        _record(self.samples, result)
        scenario, notes = self._document.scenarios[self._document.index], list(result.warnings)
        if result.evaluation:
            result = replace(result, evaluation=following(result.evaluation, scenario.plan, self._document.last_id))
        self._histories.append((result, self.samples))
        self._worker = self.progress = None
        if result.evaluation or scenario.evaluation is None:
            solved = replace(scenario, evaluation=result.evaluation, result=result)
            self._document.replace_current("Solve", solved, joins=self._joins)
        if result.evaluation:
            self._window.say(f"{status_words(result)} after {written(result.seconds, '.1f')} s.")
            if not self._joins:
                self._tell_outcome(scenario, result)
        elif result.status == "stopped" and result.method == "best":
            self._window.say("Stopped before there was a plan.")
        else:
            notes.insert(0, f"The {result.method} method found no plan. Give it more time, or choose Best in Options.")
        if notes:
            self._window.notices.post("solve", "\n".join(notes), kind="warning")
        self._finish()

    def _tell_outcome(self, before: Scenario, result: Result) -> None:
        sentences: list[str] = []
        choices: dict[str, Callable[[], object]] = {}
        if self.asked.calm and before.evaluation and result.evaluation:
            problem, moves = before.book.problem, what_moved(before.evaluation, result.evaluation, self.asked.near_days)
            near = (
                f"first {formats.count(round(self.asked.near_days), 'day')}" if problem.period_dates else "first period"
            )
            sentences.append(f"{formats.count(len(moves), 'run') if moves else 'No run'} changed in the {near}.")
            if result.change_price:
                price = formats.cost(problem, result.change_price)
                sentences.append(f"The changes there were priced at {price}, which is no part of the cost.")
            choices["Show what moved"] = lambda: self.moves_wanted.emit(before)
        if result.stalled:
            sentences.append(
                "The plan has stopped improving, so the solve has ended. More time may still gain a little."
            )
            choices["Go on"] = lambda: self.start(changing=partial(replace, ends_when_stalled=False))
        if sentences:
            self._window.notices.post("outcome", " ".join(sentences), choices)

    def _on_error(self, error: Exception) -> None:
        last = self._worker.latest if self._worker else None
        self._worker = self.progress = None
        if isinstance(last, Progress) and last.plan:
            self._document.set_plan("Solve", last.plan)
        self._finish()
        if not isinstance(error, CannotSolveError):
            raise error
        tell(self._window, "This cannot be solved as it stands.", str(error))

    def _finish(self) -> None:
        then, self._then, self._worker = self._then, None, None
        on_solved, self._on_solved = self._on_solved, None
        self._document.set_solving(False)
        for each in filter(None, (on_solved, then)):
            each()

    def _on_opened(self) -> None:
        self._histories.clear()
        self._clear_notices()
        if (scenario := self._document.current) and _is_only_begun(scenario):
            self._window.notices.post("begun", _ONLY_LOCKED, {"Solve": self.start})

    def _on_changed(self) -> None:
        self._window.notices.clear("outcome")
        if not (self._document.current and _is_only_begun(self._document.current)):
            self._window.notices.clear("begun")

    def _clear_notices(self) -> None:
        for key in ("solve", "outcome", "begun"):
            self._window.notices.clear(key)

    def _refresh(self) -> None:
        stopping = self._worker is not None and self._worker.stop.is_set()
        self.solve_action.setEnabled(self._window.shown_scenario is not None and not self._document.solving)
        self.stop_action.setEnabled(self.running and not stopping)
        self.button.setEnabled(self.solve_action.isEnabled() or self.stop_action.isEnabled())
        if (text := " Stop" if self.running else " Solve") != self.button.text():
            self.button.setText(text)
            self.button.setToolTip("Stop, and keep the best plan so far (Esc)" if self.running else "Solve (F5)")
            self.button.setIcon(icon("stop" if self.running else "solve", "on_accent"))
        for widget in (self.options.time_limit, self.options.button):
            widget.setEnabled(not self.running)


def _is_only_begun(scenario: Scenario) -> bool:
    """As a workbook with released production orders opens: nothing but locked runs, and demand left over."""
    evaluation = scenario.evaluation
    if evaluation is None or scenario.result:
        return False
    locked = [lot.locked for runs in evaluation.plan.runs for run in runs for lot in run.lots if lot.quantity > 0]
    return bool(locked) and all(locked) and evaluation.total_short + late_units(evaluation).sum() > UNSEEN


def _record(samples: list[Sample], progress: Progress) -> None:
    """A level stretch needs only its two ends."""
    sample = Sample(progress.seconds, progress.cost, progress.bound or None)
    if len(samples) > 1 and samples[-2][1:] == samples[-1][1:] == sample[1:]:
        samples[-1] = sample
    else:
        samples.append(sample)


def _has_locks(plan: Plan | None) -> bool:
    return plan is not None and any(lot.locked for runs in plan.runs for run in runs for lot in run.lots)
