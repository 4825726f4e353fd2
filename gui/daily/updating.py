"""Update: takes the newest exports, moves the plan to now, solves calmly, and says what changed. One step of undo."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from gui.daily.breakdown import BreakdownForm, StopFields
from gui.daily.changes import ChangesPanel
from gui.daily.dialog import UpdateDialog
from gui.data.view import DataView
from gui.files.opening import Files
from gui.floor.erp import ErpExport
from gui.floor.notice import ChangeNotice
from gui.frame.shell import Shell
from gui.look.icons import icon
from gui.orders.fresh import FreshOrders
from gui.plan.view import PlanView
from gui.solve.solving import Solving
from gui.widgets import dialogs
from gui.widgets.controls import new_action
from gui.workers import Worker
from io_excel.book import InputError
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.daily.moment import clock_now, plan_start
from lotline.daily.stops import Stop
from lotline.daily.update import Update, Updated, updated
from lotline.daily.words import new_or_changed_orders, outcome_text
from lotline.sources import Export, Fresh, find_exports, read_fresh
from solver import Options, Result
from solver.scheduling.clock import SECONDS, to_datetime

_WITHOUT, _ANYWAY, _AS_NEW = "Update with the rest", "Take the doubtful ones too", "Open as new work"


class Updating(QObject):
    def __init__(
        self,
        window: Shell,
        data: DataView,
        solving: Solving,
        files: Files,
        plan: PlanView,
        notice: ChangeNotice,
        erp: ErpExport,
        orders: FreshOrders,
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._data, self._solving = window, window.document, data, solving
        self._files, self._plan, self._notice, self._erp, self._orders = files, plan, notice, erp, orders
        self._latest: Updated | None = None
        self._told: tuple[Result | None, str, Mapping[str, Callable[[], None]]] | None = None
        """The update's solve, with its notice, which stands while that is the scenario's."""
        self._is_told = False
        self.changes = ChangesPanel(plan)
        self.action = window.add_action("plan", "&Update…", self.ask, "Ctrl+U", needs="book", toolbar=True)
        self.action.setIcon(icon("update"))
        self.breakdown = new_action(self, "&Breakdown…", self.ask_for_breakdown, "Ctrl+B")
        window.menus["plan"].addAction(self.breakdown)
        plan.timeline.menu_actions.insert(0, self.breakdown)
        plan.add_panel(self.changes, "Changes")
        files.arrivals.choices = {"Update…": self.ask, **files.arrivals.choices}
        files.reloading.update_wanted.connect(self.ask)
        self._document.changed.connect(self._follow)
        window.state_changed.connect(self._refresh)

    def ask(self, given: Sequence[Path] = ()) -> None:
        if (scenario := self._data.scenario_to_be("updated")) and not self._document.solving:
            self._find(scenario, given, partial(self._ask, scenario))

    def take_dropped(self, paths: Sequence[Path]) -> None:
        """Newer exports of the open work's own files are for an update. Any others are opened."""
        from io_excel.reading.actuals import says_actuals

        scenario = self._window.shown_scenario
        if scenario is None or scenario.plan is None or scenario.draft or self._document.solving:
            self._files.open(*paths)
            return

        def found(exports: list[Export]) -> None:
            given = [each for each in exports if each.given]
            if any(each.state in ("newer", "older") or says_actuals(each.path.stem) for each in given):
                self._ask(scenario, exports, paths)
            else:
                self._files.open(*paths)

        self._find(scenario, paths, found)

    def ask_for_breakdown(self) -> None:
        if (scenario := self._data.scenario_to_be("re-planned")) is None:
            return
        problem, selected = scenario.book.problem, self._plan.selection
        line = (self._plan.timeline.pointed or (selected[-1] if selected else (0,)))[0]
        now = clock_now(problem)
        # Work from long ago is not brought to today by a breakdown in it.
        now = now if problem.period_dates and now < problem.period_dates[-1] else to_datetime(plan_start(problem))
        fields = StopFields(problem, line, now)
        if BreakdownForm(self._window, fields).ask():
            stop = fields.stop
            moment = max(min(stop.start, now), to_datetime(plan_start(problem)))
            self._update(f"Breakdown of {stop.line}", scenario, Update(moment, stops=(stop,)))

    def _find(self, scenario: Scenario, given: Sequence[Path], then: Callable[[list[Export]], None]) -> None:
        """On a worker, since a network drive may be slow to answer."""
        home = self._document.path

        def done(exports: list[Export]) -> None:
            if self._document.current is scenario and not self._document.solving:
                then(exports)

        self._window.tasks.start("Looking for newer exports…", lambda _: find_exports(scenario, home, given), done)

    def _ask(self, scenario: Scenario, exports: list[Export], dropped: Sequence[Path] = ()) -> None:
        find, folder = partial(self._find, scenario), self._window.settings.folder
        dialog = UpdateDialog(self._window, scenario.book.problem, exports, find, folder)
        if dropped:
            dialog.add_choice(_AS_NEW, partial(self._files.open, *dropped))
        self._go_on(scenario, dialog)

    def _go_on(self, scenario: Scenario, dialog: UpdateDialog) -> None:
        """After a refusal the same dialog opens again, with all that was typed."""
        if dialog.exec():
            self._read(scenario, dialog, ())
        else:
            dialog.deleteLater()

    def _read(self, scenario: Scenario, dialog: UpdateDialog, trusting: Collection[Path]) -> None:
        exports, update = dialog.exports, dialog.update_asked()

        def job(worker: Worker) -> Fresh:
            return read_fresh(scenario, exports, lambda *progress: worker.report(progress), trusting=trusting)

        def done(fresh: Fresh) -> None:
            doubtful = [each.path for each in fresh.troubles if each.may_trust]
            choices = (_WITHOUT, *([_ANYWAY] if doubtful else []))
            headline = f"{formats.count(len(fresh.troubles), 'file')} cannot be relied on."
            told = "\n".join(each.words for each in fresh.troubles)
            choice = dialogs.ask(self._window, headline, told, *choices) if fresh.troubles else _WITHOUT
            if choice == _WITHOUT:
                self._update("Update", scenario, replace(update, fresh=fresh), dialog)
            elif choice:
                self._read(scenario, dialog, [*trusting, *doubtful])
            else:
                self._go_on(scenario, dialog)

        self._work("Reading the files…", job, done, scenario, dialog)

    def _update(self, label: str, scenario: Scenario, update: Update, dialog: UpdateDialog | None = None) -> None:
        issued = self._document.issued

        def done(brought: Updated) -> None:
            if dialog:
                dialog.deleteLater()
            troubles = [each.words for each in update.fresh.troubles] if update.fresh else []
            brought = brought._replace(notes=[*troubles, *brought.notes])
            self._document.replace_current(label, brought.scenario)
            self._window.show_view(self._plan)
            # The plan needs the room, and its button still shows what is unread.
            self._window.notices.clear("unread")
            self._solving.start(
                changing=partial(_for_an_update, brought),
                joins=True,
                then=partial(self._tell, brought, scenario, update.stops),
            )

        self._work("Bringing the plan to now…", lambda _: updated(scenario, update, issued), done, scenario, dialog)

    def _work(
        self,
        label: str,
        job: Callable[[Worker], object],
        done: Callable[..., None],
        scenario: Scenario,
        dialog: UpdateDialog | None,
    ) -> None:
        def failed(error: InputError) -> None:
            dialogs.tell(self._window, "Nothing was updated.", str(error))
            if dialog:
                self._go_on(scenario, dialog)

        def progressed(progress: tuple[float, str]) -> None:
            self._window.status.show_progress(*progress)

        self._solving.run(label.removesuffix("…"), job, done, progressed, failed)

    def _tell(self, brought: Updated, before: Scenario, stops: Sequence[Stop]) -> None:
        scenario = self._document.current
        if scenario is None or scenario.evaluation is None:
            return
        self._latest = brought
        self._notice.before = brought.before if before.plan else None
        choices: dict[str, Callable[[], None]] = {"Change notice…": self._notice.show, "ERP file…": self._erp.export}
        if changed := new_or_changed_orders(before, scenario):
            choices = {f"Orders ({len(changed):,})…": partial(self._orders.show_changes, changed), **choices}
        self._told = scenario.result, outcome_text(brought, scenario.evaluation, stops), choices
        self._follow()
        self._plan.panels.setCurrentWidget(self.changes)

    def _post(self, text: str, choices: Mapping[str, Callable[[], None]]) -> None:
        def keeping_it(action: Callable[[], None]) -> None:
            self._post(text, choices)
            action()

        self._window.notices.post("update", text, {name: partial(keeping_it, each) for name, each in choices.items()})

    def _follow(self) -> None:
        """What changed is shown for as long as the plan is the updated one, edited or not."""
        scenario, brought = self._document.current, self._latest
        if scenario and scenario.evaluation and brought and scenario.log is brought.scenario.log:
            self.changes.show_update(brought, scenario.evaluation)
            self._plan.offer_panel(self.changes, True)
        else:
            self._notice.before = None if brought else self._notice.before
            self._plan.offer_panel(self.changes, False)
        was_told, self._is_told = self._is_told, bool(self._told and scenario and scenario.result is self._told[0])
        if not self._is_told:
            self._window.notices.clear("update")
        elif self._told and not was_told:
            self._post(*self._told[1:])

    def _refresh(self) -> None:
        scenario = None if self._document.solving else self._window.shown_scenario
        problem = scenario.book.problem if scenario and scenario.plan else None
        self.breakdown.setEnabled(bool(problem and problem.period_dates and problem.time_unit in SECONDS))


def _for_an_update(brought: Updated, options: Options) -> Options:
    return brought.calmly(replace(options, method="best"))
