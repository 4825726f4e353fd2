"""Promise a date: what the plan covers at once, then the dates that a changed plan would hold."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QDialog, QFormLayout, QFrame, QLineEdit, QProgressBar, QPushButton

from gui.data.view import DataView
from gui.frame.guide import offer_guide
from gui.frame.shell import Shell
from gui.frame.views import Listing
from gui.plan.charts import PlanCharts
from gui.widgets.controls import push_button
from gui.widgets.dialogs import tell
from gui.widgets.forms import choice_field
from gui.widgets.labels import column, label, restyle, row
from gui.widgets.number_fields import NumberField
from gui.widgets.product_field import ProductField
from gui.workers import Worker
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.child_process import answers_from_child
from lotline.orders.enquiry import Enquiry, cover_text, covered, free_number, new_enquiry, possible_dues
from lotline.orders.promise import ANSWER_SECONDS, NO_DATE_YET, PROMISE_SECONDS, Offer, Promise, accepted, promises
from lotline.orders.words import due_title
from solver import CannotSolveError


class _OfferCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.offer: Offer | None = None
        self.title, self.detail = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.accept = QPushButton("Accept", autoDefault=False)
        layout = row(margin=10)
        layout.addLayout(column(self.title, self.detail, spacing=2), 1)
        layout.addWidget(self.accept)
        self.setLayout(layout)

    def show_offer(self, offer: Offer | None, title: str, detail: str, tone: str | None) -> None:
        self.offer = offer
        self.title.setText(title)
        self.detail.setText(detail)
        restyle(self.title, "tone", tone)
        self.accept.setVisible(offer is not None)
        self.accept.setAccessibleName(f"Accept: {title}")
        self.setVisible(bool(title))


class PromiseDialog(QDialog):
    """Once accepted, `enquiry` and `chosen` say what was."""

    def __init__(self, window: Shell, scenario: Scenario, product: int) -> None:
        super().__init__(window)
        self._window, self._scenario, problem = window, scenario, scenario.book.problem
        self._dues = possible_dues(problem)
        self._workers: list[Worker] = []
        self.enquiry: Enquiry | None = None
        self.chosen: Offer | None = None
        self.setWindowTitle("Promise a date")
        offer_guide(self, "Promise a date")
        self.product = ProductField(
            choices=[(name, at) for at, name in enumerate(formats.products(problem))], chosen=product
        )
        self.quantity = NumberField(0, whole=problem.whole_units)
        today = datetime.now().replace(hour=0, minute=0, second=0, microsecond=0)
        first = self._dues.index(today) if today in self._dues else 0
        self.wished = choice_field([(due_title(due), at) for at, due in enumerate(self._dues)], first)
        self.number, self.customer = QLineEdit(free_number(problem)), QLineEdit()
        self.cover, self.status = label(wrap=True), label(role="muted", wrap=True)
        self.earliest, self.as_wished, self.slips = _OfferCard(), _OfferCard(), Listing("Orders that would slip")
        self._busy = QProgressBar(textVisible=False, maximum=0)
        self.find_date = push_button("Find a date", self._search, primary=True)
        self._pause = QTimer(self, singleShot=True, interval=200)
        self._due = QTimer(self, singleShot=True, interval=round(1000 * ANSWER_SECONDS))
        self._due.timeout.connect(self._show_so_far)
        self._lay_out()
        for choice in (self.product, self.wished):
            choice.setMaxVisibleItems(21)
            choice.currentIndexChanged.connect(self._on_edited)
        self.quantity.lineEdit().textChanged.connect(self._on_edited)
        self.quantity.valueChanged.connect(self._on_edited)
        self._pause.timeout.connect(self._show_cover)
        for offer in (self.earliest, self.as_wished):
            offer.accept.clicked.connect(partial(self._take, offer))
        self.finished.connect(self._stop)
        self._on_edited()
        self.quantity.selectAll()

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.setSpacing(10)
        wished = "&Wished date" if self._scenario.book.problem.period_dates else "&Wished period"
        fields = {"&Product": self.product, "&Quantity": self.quantity, wished: self.wished}
        for name, field in (fields | {"&Order number": self.number, "&Customer": self.customer}).items():
            form.addRow(name, field)
        self.product.setMinimumWidth(self.product.sizeHint().width())
        self.find_date.setDefault(True)
        close = push_button("Close", self.reject, takes_enter=False)
        answers = column(self.cover, self._busy, self.earliest, self.as_wished, spacing=8)
        answers.addWidget(self.slips, 100)
        answers.addWidget(self.status)
        answers.addStretch(1)
        halves = row(spacing=18)
        halves.addLayout(column(form, row(None, self.find_date), None, spacing=12), 2)
        halves.addLayout(answers, 4)
        self.setLayout(column(halves, row(None, close), margin=16, spacing=10))
        self.resize(820, 380)

    def _on_edited(self) -> None:
        """An answer is only for the question that was asked."""
        enquiry, refusal = None, self.quantity.refusal
        try:
            asked = self.product.currentData(), self.quantity.value(), self._dues[self.wished.currentData()]
            enquiry = None if refusal else new_enquiry(self._scenario.book, *asked)
        except CannotSolveError as error:
            refusal = str(error)
        if enquiry and enquiry == self.enquiry:
            return
        self._stop()
        self.enquiry = enquiry
        self._show(Promise(), ended=False)
        self.status.setText("")
        self.cover.setText(refusal or " ")
        self.find_date.setEnabled(enquiry is not None)
        self._pause.start()

    def _show_cover(self) -> None:
        enquiry, evaluation = self.enquiry, self._scenario.evaluation
        if enquiry and evaluation:
            text = partial(cover_text, evaluation.problem, enquiry)
            self._workers.append(
                self._window.tasks.start("", lambda _: text(covered(evaluation, enquiry)), self.cover.setText)
            )

    def _search(self) -> None:
        if self.enquiry is None or self._scenario.evaluation is None or self._busy.isVisible():
            return
        search = partial(promises, self._scenario.evaluation, self.enquiry)

        def job(worker: Worker) -> Promise:
            answer = Promise()
            for answer in answers_from_child(search, PROMISE_SECONDS, worker.stop, standby=self._window.standby):
                worker.report(answer)
            return answer

        def failed(error: CannotSolveError) -> None:
            self.status.setText(str(error))

        self._busy.show()
        self.status.setText("Trying plans…")
        self._due.start()
        done, meanwhile = partial(self._show, ended=True), partial(self._show, ended=False)
        self._workers.append(
            self._window.tasks.start("", job, done, failed, meanwhile, CannotSolveError, self._busy.hide)
        )

    def _show_so_far(self) -> None:
        if self._busy.isVisible():
            found = "This date holds, and you can accept it now. Still trying for a better one…"
            self.status.setText(found if self.earliest.offer else NO_DATE_YET)

    def _stop(self) -> None:
        self._due.stop()
        self._pause.stop()
        self._busy.hide()
        for worker in self._workers:
            if worker in self._window.tasks.running:
                self._window.tasks.cancel(worker)
        self._workers.clear()

    def _show(self, answer: Promise, ended: bool) -> None:
        problem, (earliest, wished) = self._scenario.book.problem, answer
        in_time = bool(earliest and self.enquiry and earliest.due == self.enquiry.wished)
        if earliest:
            title = f"{due_title(earliest.due)}, {'as wished' if in_time else 'the earliest found'}"
            self.earliest.show_offer(earliest, title, f"No other order is later. {earliest.price(problem)}", "good")
        else:
            detail = "No plan that was tried has it ready within the horizon with no other order later."
            self.earliest.show_offer(None, "No date was found" if ended else "", detail, "bad")
        if wished:
            title = f"{due_title(wished.due)}, as wished, if {formats.count(len(wished.slips), 'order')} may slip"
            self.as_wished.show_offer(wished, title, wished.price(problem), "warning")
        else:
            title = "The wished date cannot be promised" if ended and not in_time else ""
            self.as_wished.show_offer(None, title, "No plan was found for it, even with other orders later.", None)
        slips = [(problem.orders[at], state) for at, state in wished.slips.items()] if wished else []
        rows = [
            (
                order.number,
                order.customer,
                formats.product(problem, order.product),
                due_title(order.due),
                state.capitalize(),
            )
            for order, state in slips
        ]
        self.slips.show_rows(("Order", "Customer", "Product", "Due", "Would be"), rows, "")
        self.slips.setVisible(bool(rows))
        if ended:
            self.status.setText(
                "Accept adds the order and its plan. Locked and frozen runs stay." if earliest or wished else ""
            )
        elif not self._due.isActive():
            self._show_so_far()

    def _take(self, card: _OfferCard, checked: bool = False) -> None:
        self.chosen = card.offer
        self.accept()


class Promising(QObject):
    accepted = Signal(object)
    """With the new order's position."""

    def __init__(self, window: Shell, data: DataView, plan: PlanCharts) -> None:
        super().__init__(window)
        self._window, self._data, self._plan = window, data, plan
        self.action = window.add_action("plan", "Pr&omise a date…", self._ask, "Ctrl+Shift+D", needs="plan")

    def _ask(self) -> None:
        window, document = self._window, self._window.document
        scenario = self._data.scenario_to_be("promised")
        if scenario is None or scenario.evaluation is None:
            return
        if not scenario.evaluation.valid:
            tell(window, "A promise needs a plan that keeps the rules.", "Mend the broken ones, or solve again.")
            return
        dialog = PromiseDialog(window, scenario, self._plan.stock.product.currentIndex())
        dialog.exec()
        dialog.deleteLater()
        enquiry, offer, number = dialog.enquiry, dialog.chosen, dialog.number.text().strip()
        if not (enquiry and offer):
            return
        customer, label = dialog.customer.text().strip(), f"Promise an order for {due_title(offer.due)}"

        def done(after: Scenario) -> None:
            assert scenario.evaluation and after.evaluation
            document.replace_current(label, after)
            self.accepted.emit(len(after.book.problem.orders) - 1)
            window.say(f"Promised for {due_title(offer.due)}: {formats.effect(scenario.evaluation, after.evaluation)}.")

        document.set_solving(True)
        window.tasks.start(
            "Adding the order…",
            lambda _: accepted(scenario, enquiry, offer, number, customer),
            done,
            lambda error: tell(window, "The order was not added.", str(error)),
            expected=ValueError,
            on_end=partial(document.set_solving, False),
        )
