"""What if: shows what a change does to the plan as it stands, and then re-plans in a scenario of its own."""

from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHeaderView, QStackedWidget, QWidget
from shiboken6 import isValid

from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.frame.views import Listing
from gui.scenarios.compare import CompareView
from gui.scenarios.what_if_fields import Question, questions_for
from gui.solve.solving import Solving
from gui.widgets.date_fields import DateField
from gui.widgets.forms import Form, choice_field
from gui.widgets.number_fields import NumberField
from io_excel.book import InputError
from io_excel.saved.work import Scenario
from lotline.what_if import as_it_stands, outcome

_NOTE = "As it stands, runs keep their order, and are delayed or cut to fit. Re-plan makes a new scenario."
_AS_IT_STANDS = "As it stands"


class WhatIfDialog(Form):
    def __init__(self, window: Shell, scenario: Scenario) -> None:
        self._window, self._scenario, self.questions = window, scenario, questions_for(scenario.book)
        self.changed: Scenario | None = None
        """Once it has been worked out for what the fields now say."""
        self._fault, self._asked, self._is_busy = "", 0, False
        self.kind = choice_field([(each.title, at) for at, each in enumerate(self.questions)], 0)
        self.figures, pages = Listing("Figures"), QStackedWidget()
        super().__init__(window, "What if", "Re-plan", {"&What if": self.kind, "": self._filled(pages)}, _NOTE)
        layout = self.layout()
        assert isinstance(layout, QFormLayout)
        layout.insertRow(2, self.figures)
        self.figures.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.setFixedHeight(
            (len(outcome(scenario)) + 1) * self.figures.table.verticalHeader().defaultSectionSize() + 8
        )
        self.setMinimumWidth(30 * self.fontMetrics().height())
        self._timer = QTimer(self, singleShot=True, interval=150)
        self._timer.timeout.connect(self._work_out)
        self.kind.currentIndexChanged.connect(pages.setCurrentIndex)
        for field in (self.kind, *(field for each in self.questions for field in each.fields.values())):
            self._follow(field)
        self._on_edited()

    @property
    def question(self) -> Question:
        return self.questions[self.kind.currentIndex()]

    def _filled(self, pages: QStackedWidget) -> QStackedWidget:
        for question in self.questions:
            form = QFormLayout(page := QWidget())
            form.setContentsMargins(0, 0, 0, 0)
            for name, field in question.fields.items():
                form.addRow(name, field)
            pages.addWidget(page)
        return pages

    def _follow(self, field: QWidget) -> None:
        if isinstance(field, QComboBox):
            field.currentIndexChanged.connect(self._on_edited)
        elif isinstance(field, NumberField):
            field.lineEdit().textChanged.connect(self._on_edited)
        elif isinstance(field, DateField):
            field.dateTimeChanged.connect(self._on_edited)
        elif isinstance(field, QCheckBox):
            field.toggled.connect(self._on_edited)

    def _on_edited(self) -> None:
        self.changed, self._fault, self._asked = None, "", self._asked + 1
        self._show()
        self._timer.start()

    def _work_out(self) -> None:
        if self._is_busy or super()._refusal():
            return
        asked, change, self._is_busy = self._asked, self.question.change, True

        def done(answer: Scenario | InputError) -> None:
            self._is_busy = False
            if not isValid(self):
                return
            if asked != self._asked:
                self._timer.start()
                return
            self.changed, self._fault = (
                (None, answer.faults[0].message) if isinstance(answer, InputError) else (answer, "")
            )
            self._show()

        self._window.tasks.start("", lambda _: as_it_stands(self._scenario, change), done, done, expected=InputError)

    def _show(self) -> None:
        after = outcome(self.changed) if self.changed else {}
        rows = [(name, value, after.get(name, "…")) for name, value in outcome(self._scenario).items()]
        self.figures.show_rows(("", "Before", _AS_IT_STANDS), rows, "")
        self._check()

    def _check(self) -> None:
        super()._check()
        self.confirm.setEnabled(self.confirm.isEnabled() and self.changed is not None)

    def _refusal(self) -> str:
        return super()._refusal() or self._fault


class WhatIfs(QObject):
    def __init__(self, window: Shell, data: DataView, solving: Solving, compare: CompareView) -> None:
        super().__init__(window)
        self._window, self._document, self._data, self._solving = window, window.document, data, solving
        self._compare = compare
        window.add_action("scenario", "&What if…", self.ask, "Ctrl+I", needs="plan")

    def ask(self) -> None:
        if (scenario := self._data.scenario_to_be("copied")) is None:
            return
        dialog = WhatIfDialog(self._window, scenario)
        accepted, changed = dialog.exec(), dialog.changed
        dialog.deleteLater()
        if accepted and changed:
            self._document.add_scenario(f"What if: {changed.name}", changed)
            self._solving.start(joins=True, then=partial(self._tell, scenario, changed))

    def _tell(self, before: Scenario, standing: Scenario) -> None:
        if (solved := self._document.current) is None or solved.evaluation is None:
            return
        was, stands, now = (outcome(each) for each in (before, standing, solved))
        told = [name for name in now if name in was and len({was[name], stands.get(name), now[name]}) > 1]
        figures = "; ".join(f"{name} {was[name]} → {stands.get(name, '–')} → {now[name]}" for name in told[:4])
        text = (
            f"{solved.name}. Before → as it stands → re-planned: {figures}."
            if told
            else f"{solved.name} changes nothing."
        )
        if before.evaluation and solved.evaluation.cost < before.evaluation.cost:
            text += f" It costs less than {before.name}, which may only be from searching longer: solve that again too."
        self._window.notices.post(
            "outcome", text, {"Compare": partial(self._compare.show_pair, before.name, solved.name)}
        )
