"""The actions that change a plan. Each asks for what it needs, and leaves the planning to `lotline.editing`."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolTip

from gui.data.editing import DataEditor
from gui.frame.shell import Shell
from gui.look.icons import icon
from gui.plan.charts import PlanCharts
from gui.plan.horizon import HorizonEditor
from gui.solve.solving import Solving
from gui.widgets.forms import Form, choice_field, lot_rules, time_field
from gui.widgets.labels import tooltip
from gui.widgets.number_fields import NumberField
from gui.widgets.product_field import ProductField
from lotline import formats
from lotline.editing import edits
from lotline.editing.quantities import FIXING_SECONDS, fixed_plans
from lotline.plant.stages import lines_by_stage
from lotline.runs import RunSpan, run_spans
from solver import Evaluation, Plan, Problem
from solver.tolerances import NEGLIGIBLE


class PlanEditor(QObject):
    def __init__(self, window: Shell, view: PlanCharts, data: DataEditor, solving: Solving) -> None:
        super().__init__(view)
        self._window, self._view, self._document, self._solving = window, view, window.document, solving
        self._needs_run: dict[QAction, bool] = {}
        self._menu = window.menus["plan"]
        add, horizon = self._action, HorizonEditor(window, view, data)
        self._menu.addSeparator()
        quantity = add("Change &quantity…", self.change_quantity, "F2", "Return", "Enter", picture="edit")
        move = add("&Move to…", self.move_to, "Ctrl+M")
        steps = [
            add("Move &earlier", partial(self.move_along, -1), "Alt+Left"),
            add("Move &later", partial(self.move_along, 1), "Alt+Right"),
            add("Move to the line a&bove", partial(self.move_across, -1), "Alt+Up"),
            add("Move to the line belo&w", partial(self.move_across, 1), "Alt+Down"),
        ]
        split = add("S&plit…", self.split, "Ctrl+T", picture="split")
        delete = add("&Delete run", self.delete, "Del", picture="delete")
        self._lock = add("Loc&k", self.toggle_lock, "Ctrl+L", picture="lock")
        new = add("&Add a run…", self.add, "Ins", picture="add", needs_run=False)
        self._menu.addSeparator()
        fix = add("Fi&x quantities", self.fix_quantities, "F6", needs_run=False)
        fix.setToolTip("Work out the best quantities for the runs in this order (F6)")
        room = add("Push r&uns later to fit", self.make_room, "F7", needs_run=False)
        room.setToolTip("Move work out of overloaded periods and past clashes, keeping its order (F7)")
        add("U&nlock all", self.unlock_all, needs_run=False)
        self._menu.addSeparator()
        self._menu.addActions(horizon.actions)
        self._menu.addSeparator()
        self.buttons, self.remedies = [new, quantity, split, self._lock, delete], [fix, room]
        line = QAction(self)
        line.setSeparator(True)
        view.run_list.menu_actions = [quantity, move, *steps[:2], split, delete, self._lock, line, new]
        view.timeline.menu_actions = [quantity, move, split, delete, self._lock, line, new, *horizon.actions]
        for action in self._needs_run:
            # Enter and Del belong to the runs only while these have the focus.
            plain = action in (quantity, delete, new)
            for widget in (view.timeline, view.run_list) if plain else (view,):
                widget.addAction(action)
        view.timeline.dropped.connect(self.drop)
        view.timeline.double_clicked.connect(lambda on_run: (quantity if on_run else new).trigger())
        view.run_list.doubleClicked.connect(lambda: quantity.trigger())
        view.selection_changed.connect(self._refresh)
        window.state_changed.connect(self._refresh)

    def change_quantity(self) -> None:
        span = self._span
        rate = self._problem.lines[span.line].rates.get(span.product)
        field = self._quantity_field(span.quantity, rate.lot_multiple if rate else None)
        form = Form(self._view, f"Run of {self._name(span)}", "Change", {"&Quantity": field}, lot_rules(rate))
        if form.ask() and abs(field.value() - span.quantity) > NEGLIGIBLE:
            self._edit(f"Change the quantity of {self._name(span)}", edits.set_quantity, *span.key, field.value())

    def split(self) -> None:
        span = self._span
        rate = self._problem.lines[span.line].rates.get(span.product)
        step = rate.lot_multiple if rate else None
        half = round(span.quantity / 2 / (step or 1)) * (step or 1)
        field = self._quantity_field(half if 0 < half < span.quantity else span.quantity / 2, step)
        note = f"The run makes {formats.quantity(span.quantity)}. {lot_rules(rate)}"
        if Form(self._view, f"Split {self._name(span)}", "Split", {"&First part": field}, note).ask():
            self._edit(f"Split {self._name(span)}", edits.split_run, *span.key, field.value())

    def move_to(self) -> None:
        span, problem = self._span, self._problem
        able = [(line.name, index) for index, line in enumerate(problem.lines) if span.product in line.rates]
        line, start = choice_field(able, span.line), time_field(problem, span.start)
        if not able:
            self._refuse(f"No line can make {self._name(span)}.")
        elif Form(self._view, f"Move {self._name(span)}", "Move", {"&Line": line, "&Start": start}).ask():
            self.drop(*span.key, line.currentData(), start.value())

    def move_along(self, step: int) -> None:
        span = self._span
        self._edit(f"Move {self._name(span)}", edits.move_run_to_position, *span.key, span.run + step)

    def move_across(self, step: int) -> None:
        span, lines = self._span, self._problem.lines
        lanes = lines_by_stage(self._problem)[::step]
        beyond = lanes[lanes.index(span.line) + 1 :]
        target = next((line for line in beyond if span.product in lines[line].rates), None)
        if target is None:
            self._refuse(f"No line {'below' if step > 0 else 'above'} can make {self._name(span)}.")
        else:
            self._edit(f"Move {self._name(span)}", edits.move_run_to_line, *span.key, target)

    def add(self) -> None:
        problem, view = self._problem, self._view
        after = (self._span.line, self._span.end) if view.selection else (0, view.timeline.shown_times[0])
        at_line, at_time = view.timeline.pointed or after
        line = choice_field([(one.name, index) for index, one in enumerate(problem.lines) if one.rates], at_line)
        product, quantity, start = ProductField(), self._quantity_field(0), time_field(problem, at_time)
        form = Form(
            view, "Add a run", "Add", {"&Product": product, "&Quantity": quantity, "&Line": line, "&Start": start}
        )

        def list_products() -> None:
            wanted = product.currentData() if product.count() else view.stock.product.currentIndex()
            product.clear()
            for index in sorted(problem.lines[line.currentData()].rates):
                product.addItem(formats.product(problem, index), index)
            product.setCurrentIndex(max(product.findData(wanted), 0))

        def show_rules() -> None:
            if rate := problem.lines[line.currentData()].rates.get(product.currentData()):
                form.note.setText(lot_rules(rate))
                if not quantity.property("typed"):
                    quantity.setValue(math.ceil(rate.min_lot) if problem.whole_units else rate.min_lot)
                quantity.setSingleStep(rate.lot_multiple or 1)

        if not line.count():
            self._refuse("No line can make any product.")
            return
        quantity.lineEdit().textEdited.connect(lambda: quantity.setProperty("typed", True))
        line.currentIndexChanged.connect(list_products)
        product.currentIndexChanged.connect(show_rules)
        list_products()
        if form.ask():
            details = line.currentData(), product.currentData(), quantity.value(), start.value()
            self._edit(f"Add a run of {product.currentText()}", edits.add_run, *details)

    def delete(self) -> None:
        keys = list(self._view.selection)
        line, run = min(keys)
        if self._edit(f"Delete {self._selected_runs()}", edits.delete_runs, keys):
            # The next run takes over the selection, so that the keyboard keeps its place.
            left = len(self._evaluation.plan.runs[line])
            self._view.select([(line, min(run, left - 1))] if left else [])

    def toggle_lock(self) -> None:
        locking, keys = not self._all_locked(), list(self._view.selection)
        plan = edits.set_locked(self._evaluation.plan, keys, locking)
        self._apply(f"{'Lock' if locking else 'Unlock'} {self._selected_runs()}", plan)

    def unlock_all(self) -> None:
        self._apply("Unlock all runs", edits.set_locked(self._evaluation.plan, run_spans(self._evaluation), False))

    def make_room(self) -> None:
        self._edit(
            "Push runs later to fit", lambda problem, plan: edits.Edited(edits.make_room(problem, plan), 0, None)
        )

    def fix_quantities(self) -> None:
        evaluation = self._evaluation

        def done(plans: list[Plan]) -> None:
            if not plans:
                text = "No quantities make this order of runs keep the rules. Move or delete a run, or solve again."
                self._window.notices.post("solve", text, {"Solve": self._solving.start}, "warning")
            elif self._document.current and self._document.current.evaluation is evaluation:
                self._apply("Fix quantities", plans[0])

        job = partial(fixed_plans, evaluation.problem, evaluation.plan)
        self._solving.run_in_child("Fixing quantities", job, FIXING_SECONDS, done)

    @property
    def _evaluation(self) -> Evaluation:
        assert self._view.evaluation
        return self._view.evaluation

    @property
    def _problem(self) -> Problem:
        return self._evaluation.problem

    @property
    def _span(self) -> RunSpan:
        return run_spans(self._evaluation)[self._view.selection[-1]]

    def _quantity_field(self, value: float, step: float | None = None) -> NumberField:
        return NumberField(value, step, whole=self._problem.whole_units)

    def _name(self, span: RunSpan) -> str:
        return formats.product(self._problem, span.product)

    def _selected_runs(self) -> str:
        number = len(self._view.selection)
        return self._name(self._span) if number == 1 else formats.count(number, "run")

    def _all_locked(self) -> bool:
        return all(run_spans(self._evaluation)[key].locked for key in self._view.selection)

    def drop(self, line: int, run: int, to_line: int, time: float) -> None:
        name = self._name(run_spans(self._evaluation)[line, run])
        self._edit(f"Move {name}", edits.move_run, line, run, to_line, time, self._evaluation.schedule)

    def _edit(self, label: str, edit: Callable[..., edits.Edited], *details: object) -> bool:
        try:
            edited = edit(self._problem, self._evaluation.plan, *details)
        except edits.EditError as error:
            self._refuse(str(error))
            return False
        with self._view.stock.chart.drawing.held():
            self._apply(label, edited.plan)
            self._view.select([] if edited.run is None else [(edited.line, edited.run)])
        return True

    def _apply(self, label: str, plan: Plan) -> None:
        before = self._evaluation
        if plan == before.plan:
            self._window.say(f"{label}: the plan stays as it is.")
            return
        self._window.notices.clear("solve")
        self._document.set_plan(label, plan)
        self._window.say(f"{label}: {formats.effect(before, self._evaluation)}.")

    def _refuse(self, reason: str) -> None:
        timeline = self._view.timeline
        place = timeline.run_box(timeline.selection[-1]).center().toPoint() if timeline.selection else QPoint(120, 40)
        QToolTip.showText(timeline.mapToGlobal(place), tooltip(reason))
        self._window.say(reason)

    def _action(
        self, text: str, slot: Callable[[], None], *keys: str, picture: str | None = None, needs_run: bool = True
    ) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        # From the menu, the edit may be asked for while another view hides the plan.
        action.triggered.connect(lambda: None if self._view.isVisible() else self._window.show_view(self._view))
        action.triggered.connect(lambda: slot())
        if picture:
            action.setIcon(icon(picture))
            action.setToolTip(f"{action.iconText().rstrip('…')} ({keys[0]})")
        self._needs_run[action] = needs_run
        self._menu.addAction(action)
        return action

    def _refresh(self) -> None:
        free = bool(self._view.evaluation and self._window.shown_scenario) and not self._document.solving
        chosen = bool(self._view.selection)
        for action, needs_run in self._needs_run.items():
            action.setEnabled(free and (chosen or not needs_run))
        self._lock.setText("Unloc&k" if free and chosen and self._all_locked() else "Loc&k")
        self._lock.setToolTip(f"{self._lock.iconText()} (Ctrl+L)")
