"""Ask why: the cause of each shortage, late delivery and purchase, beside the remedies that would pay."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QScrollArea, QWidget

from gui.frame.shell import Shell
from gui.frame.views import Listing, ScenarioView, Wrapping
from gui.plan.view import PlanView
from gui.widgets.controls import push_button, refill
from gui.widgets.forms import choice_field
from gui.widgets.labels import card, column, label, row
from gui.widgets.product_field import ProductField
from gui.widgets.tables import RIGHT, Role, RowsModel
from gui.workers import Worker
from lotline import formats
from lotline.child_process import NoAnswerError, answers_from_child
from lotline.orders.words import order_name, order_names, state
from lotline.scenarios import on_new_data
from lotline.why.causes import Cause, find_causes
from lotline.why.orders import order_causes
from lotline.why.remedies import PRICING_SECONDS, Remedy, find_remedies
from solver import CannotSolveError, Evaluation
from solver.reporting.orders import ON_TIME, order_status
from solver.tolerances import UNSEEN

_KINDS = {"short": "Short", "late": "Late", "bought": "Bought in"}
_HEADERS = ("What", "Product", "Period", "Units", "Cost", "Why")
_FAIR = "Each is confirmed by a plan on the changed data. Savings do not add up, and leave out the price of the change."

Findings = tuple[list[Cause], tuple[Remedy, ...]]


class _CausesModel(RowsModel):
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        # Shortages come first and have no cost, so the rows at the top do not show that the column holds numbers.
        if role == Role.TextAlignmentRole and section == _HEADERS.index("Cost"):
            return RIGHT
        return super().headerData(section, orientation, role)


class WhyView(ScenarioView):
    def __init__(self, window: Shell, plan_view: PlanView) -> None:
        super().__init__(window)
        self._plan_view = plan_view
        self.causes: list[Cause] = []
        self.remedies: list[Remedy] = []
        self.apply_buttons: list[QPushButton] = []
        self._shown: list[Cause] = []
        self._explained = False
        self._evaluation: Evaluation | None = None
        self._worker: Worker | None = None
        self._order: int | None = None
        """The one that is asked about, while this view stays in front."""

        kinds = [("Short, late and bought in", None), *((title, kind) for kind, title in _KINDS.items())]
        self.kind, self.product = choice_field(kinds), ProductField()
        self.kind.setAccessibleName("Kind")
        self.product.setMaximumWidth(200)
        for choice in (self.kind, self.product):
            choice.activated.connect(self._list_causes)
        self.listing = Listing("Causes", _CausesModel())
        table = self.listing.table
        table.setItemDelegateForColumn(len(_HEADERS) - 1, Wrapping(table))
        table.setItemDelegateForColumn(_HEADERS.index("Product"), Wrapping(table))
        table.horizontalHeader().setStretchLastSection(True)
        table.activated.connect(self._show_in_plan)
        # Only the rows in view are measured, because a large plant has thousands.
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._fit_rows)
        table.horizontalHeader().sectionResized.connect(lambda: self._fitting.start())
        table.verticalScrollBar().valueChanged.connect(lambda: self._fitting.start())
        table.verticalScrollBar().rangeChanged.connect(lambda: self._fitting.start())
        self.heading = label(role="heading")
        self._everything = push_button("Show everything", lambda: self.ask_about_order(None))
        heading = row(self.heading, None, self._everything, self.kind, self.product)
        hint = label("Double-click a row to see that product's stock and runs.", "muted")

        self.status = label("", "muted", wrap=True)
        self._busy, stop = QWidget(), push_button("Stop", lambda: self._worker.stop.set() if self._worker else None)
        self._busy.setLayout(row(QProgressBar(textVisible=False, maximum=0), stop))
        self._again = push_button("Try again", self._try_again)
        self._cards = QScrollArea(widgetResizable=True)
        self._cards.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        remedies = QWidget()
        stack = column(label("What would help", "heading"), self.status, self._busy, row(self._again, None), spacing=8)
        stack.addWidget(self._cards, 1)
        remedies.setLayout(stack)
        self._remedies_column = remedies
        layout = row(card(column(heading, self.listing, hint, margin=12, spacing=8)), remedies, spacing=12)
        self.setLayout(layout)
        window.add_action("plan", "Ask &why", lambda: window.show_view(self), "Ctrl+Shift+Y", needs="plan")
        plan_view.figures.clicked.connect(self._ask_about)

    def ask_about_order(self, order: int | None) -> None:
        self._order, self._evaluation = order, None
        self._window.show_view(self)
        self.refresh()

    def refresh(self) -> None:
        scenario = None if self._document.solving else self._document.current
        evaluation = scenario.evaluation if scenario else None
        if evaluation and evaluation is self._evaluation:
            return
        self._stop()
        if evaluation is None or (
            self._evaluation and self._evaluation.problem.orders is not evaluation.problem.orders
        ):
            self._order = None
        order = self._order
        self.heading.setText("What is not made on time")
        if evaluation and order is not None:
            name = order_name(evaluation.problem, evaluation.problem.orders[order])
            self.heading.setText(f"Why {name} is {state(order_status(evaluation), order)}")
            self.kind.setCurrentIndex(0)
        self._everything.setVisible(order is not None)
        for choice in (self.kind, self.product):
            choice.setVisible(order is None)
        self._evaluation, self.causes, self._explained = evaluation, [], False
        self._list_products()
        self._show_remedies(())
        self._list_causes()
        if not (scenario and evaluation):
            self.status.setText("")
            return
        self.status.setText("Trying changes to the data…")
        self._busy.show()
        result = scenario.result
        optimal = result is not None and result.status == "optimal" and result.evaluation is evaluation

        def job(worker: Worker) -> Findings:
            explain = find_causes if order is None else partial(order_causes, index=order)
            causes, remedies = explain(evaluation, optimal=optimal), []
            worker.report((causes, ()))
            pricing = partial(find_remedies, scenario.book, evaluation, order)
            priced = answers_from_child(pricing, PRICING_SECONDS, worker.stop, standby=self._window.standby)
            for remedy in priced if causes or order is not None else ():
                remedies.append(remedy)
                worker.report((causes, tuple(remedies)))
            return causes, tuple(remedies)

        self._worker = self._window.tasks.start(
            "", job, self._on_done, self._on_error, self._show, CannotSolveError, self._on_end
        )
        self._list_causes()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._remedies_column.setFixedWidth(min(self.width() // 3 - 20, self.fontMetrics().averageCharWidth() * 62))
        self._fit_columns()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self._worker or self._order is not None:
            self._stop()
            self._evaluation = self._order = None

    def _stop(self) -> None:
        if self._worker:
            self._window.tasks.cancel(self._worker)
        self._on_end()

    def _on_end(self) -> None:
        self._worker = None
        self._busy.hide()
        self._again.hide()

    def _try_again(self) -> None:
        self._evaluation = None
        self.refresh()

    def _show(self, findings: Findings) -> None:
        causes, remedies = findings
        if causes is not self.causes:
            self.causes, self._explained = causes, True
            self._list_products()
            self._list_causes()
        if len(remedies) != len(self.remedies):
            self._show_remedies(remedies)

    def _on_done(self, findings: Findings) -> None:
        self._show(findings)
        self._list_causes()
        none = f"No change that was tried {'improves this plan' if self._order is None else 'helps this order'}."
        otherwise = none if self.causes or self._order is not None else "There is nothing to remedy."
        self.status.setText(self._caveat() if self.remedies else otherwise)

    def _on_error(self, error: CannotSolveError) -> None:
        self._again.setVisible(isinstance(error, NoAnswerError))
        self._list_causes()
        self.status.setText(f"{self._caveat()} {error}" if self.remedies else str(error))

    def _caveat(self) -> str:
        more = self._evaluation and any(remedy.priced.without.beats(self._evaluation) for remedy in self.remedies)
        return f"{_FAIR} Gains that need no change are applied too, but not counted." if more else _FAIR

    def _ask_about(self, kind: str) -> None:
        if kind in _KINDS:
            self.kind.setCurrentIndex(self.kind.findData(kind))
            self.product.setCurrentIndex(0)
            self._window.show_view(self)
            self._list_causes()

    def _list_products(self) -> None:
        names = formats.products(self._evaluation.problem) if self._evaluation else ()
        affected = {cause.product for cause in self.causes}
        named = [(name, at) for at, name in enumerate(names) if at in affected]
        refill(self.product, [("All products", None), *named])

    def _list_causes(self) -> None:
        kind, product = self.kind.currentData(), self.product.currentData()
        shown = [c for c in self.causes if kind in (None, c.kind) and product in (None, c.product)]
        if shown and shown == self._shown:
            return
        self._shown, rows = shown, []
        if self._evaluation:
            problem = self._evaluation.problem
            for cause in shown:
                own = problem.products[cause.product]
                where = f"{own.name}\n{own.description}".strip(), formats.period_title(problem, cause.period)
                why = f"{cause.text}\n{cause.detail}".strip()
                units = formats.counted(problem, cause.units)
                rows.append((_KINDS[cause.kind], *where, units, cause.cost or None, why))
        if self._evaluation is None:
            otherwise = "The causes appear when the solve ends." if self._document.solving else "Solve first."
        elif not self._explained:
            otherwise = "Looking…" if self._worker else "Stopped before the causes were found."
        elif self.causes:
            otherwise = "There is nothing of this kind."
        elif self._order is not None and order_status(self._evaluation).status[self._order] == ON_TIME:
            otherwise = "This order is on time."
        elif self._order is not None and order_status(self._evaluation).by_day[self._order]:
            held = order_status(self._evaluation).held[self._order]
            otherwise = (
                "Even today's output is held past its due day." if held else "It was due before the plan begins."
            )
        elif self._order is not None:
            otherwise = "It is ready within its period, whose end is all that the search sees."
        else:
            otherwise = "Nothing is short, late or bought in."
        timed = self._evaluation and self._evaluation.problem.priced_in_time
        headers = [f"Cost ({problem.time_unit})" if timed and name == "Cost" else name for name in _HEADERS]
        self.listing.show_rows(headers, rows, otherwise)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """In a narrow window the others give way to the reason."""
        table, narrow = self.listing.table, self._window.is_narrow
        table.fit_columns(4 if narrow else 14, self.fontMetrics().averageCharWidth() * (17 if narrow else 28))
        table.setColumnHidden(_HEADERS.index("Cost"), narrow or not any(cause.cost for cause in self._shown))
        self._fitting.start()

    def _fit_rows(self) -> None:
        table = self.listing.table
        first = max(table.rowAt(0), 0)
        for number in range(first, min(first + 60, len(self._shown))):
            table.setRowHeight(number, table.sizeHintForRow(number))

    def _show_in_plan(self, index: QModelIndex) -> None:
        product = self._shown[index.row()].product
        self._window.show_view(self._plan_view)
        self._plan_view.select_product(product)

    def _show_remedies(self, remedies: Sequence[Remedy]) -> None:
        self.remedies = sorted(remedies, key=lambda remedy: (-remedy.priced.less_short, -remedy.priced.saving))
        self.apply_buttons = []
        page = QWidget()
        page.setLayout(column(*map(self._card, self.remedies), None))
        if old := self._cards.takeWidget():
            old.deleteLater()
        self._cards.setWidget(page)

    def _card(self, remedy: Remedy) -> QFrame:
        gain = label(remedy_gain(remedy), "heading", wrap=True)
        mixed = remedy.priced.with_change.total_short > UNSEEN or remedy.priced.saving < remedy.priced.outlay
        gain.setProperty("tone", None if mixed else "good")
        button = push_button("Apply", partial(self._apply, remedy))
        button.setAccessibleName(f"Apply: {remedy.title}")
        button.setToolTip("Opens the changed data and its plan as a new scenario")
        self.apply_buttons.append(button)
        text = column(gain, label(remedy.title, wrap=True), label(remedy.detail, "muted", wrap=True), spacing=2)
        after = remedy.priced.with_change
        if self._order is not None:
            name = order_name(after.problem, after.problem.orders[self._order])
            text.addWidget(label(f"{name} is then {state(order_status(after), self._order)}.", wrap=True))
        if after.problem.orders:
            slips = label(
                f"It makes {order_names(after.problem, remedy.slips)} later."
                if remedy.slips
                else "It makes no order later.",
                "muted",
                wrap=True,
            )
            slips.setProperty("tone", "warning" if remedy.slips else None)
            text.addWidget(slips)
        layout = row(margin=10)
        layout.addLayout(text, 1)
        layout.addWidget(button)
        return card(layout)

    def _apply(self, remedy: Remedy) -> None:
        before = self._document.current
        assert before
        self._window.show_view(self._plan_view)
        after = on_new_data(before, remedy.book, remedy.priced.with_change)
        self._document.add_scenario("Apply remedy", replace(after, name=remedy.title))
        self._window.say(
            f"The remedy is a new scenario; {before.name} stays as it is. Compare shows them side by side."
        )


def remedy_gain(remedy: Remedy) -> str:
    saving, less_short = remedy.priced.saving, remedy.priced.less_short
    money = f"{'saves' if saving > 0 else 'costs'} {formats.cost(remedy.book.problem, abs(saving))}"
    if not less_short:
        return money.capitalize()
    units = formats.unit_amount(remedy.book.problem, less_short)
    return f"{units} less short" + (f", and {money}" if abs(saving) >= 0.005 else "")
