"""One order: how it stands, what covers it, and why it is late."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from gui.widgets.controls import push_button
from gui.widgets.labels import column, label, restyle, row
from lotline import formats
from lotline.orders.slips import lateness
from lotline.orders.words import due_title, order_name, ready_label, source_title, state
from lotline.why.orders import columns_to_plan_by_day, order_causes
from lotline.wording import during
from solver import Evaluation
from solver.reporting.orders import LATE, ON_TIME, order_status

_MOST_COVERS = 8


class OrderDetails(QScrollArea):
    remedies_wanted = Signal()
    days_wanted = Signal(int)
    """With the setting Plan by day that it takes."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.title, self.facts = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.covers, self.why, self.note = (label(wrap=True) for _ in range(3))
        self._covers_heading, self._why_heading = label("Covered by", "heading"), label("Why", "heading")
        self._columns = 0
        self.remedies = push_button("What would help?", self.remedies_wanted.emit)
        self.by_day = push_button("Plan that far by day", lambda: self.days_wanted.emit(self._columns))
        for heading in (self._covers_heading, self._why_heading):
            heading.setContentsMargins(0, 10, 0, 0)
        why = self._why_heading, self.why, self.note, row(self.by_day, None), row(self.remedies, None)
        page = QWidget()
        page.setLayout(column(self.title, self.facts, *why, self._covers_heading, self.covers, None, margin=10))
        self.setWidget(page)
        page.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)

    def show_order(self, evaluation: Evaluation | None, index: int | None, *, optimal: bool = False) -> None:
        self.title.setText("")
        self.facts.setText(
            "Select an order to see what covers it." if evaluation else "Solve to see how the orders stand."
        )
        for text in (self.covers, self.why, self.note):
            text.setText("")
        if evaluation and index is not None:
            self._describe(evaluation, index, optimal)
        why, note = bool(self.why.text()), bool(self.note.text())
        for widget in (self.title, self.covers, self.why, self.note):
            widget.setVisible(bool(widget.text()))
        self._covers_heading.setVisible(bool(self.covers.text()))
        self._why_heading.setVisible(why or note)
        self.remedies.setVisible(why or note)
        self.by_day.setVisible(note)

    def _describe(self, evaluation: Evaluation, index: int, optimal: bool) -> None:
        problem, status = evaluation.problem, order_status(evaluation)
        order, kind = problem.orders[index], status.status[index]
        self.title.setText(f"{order_name(problem, order)} is {state(status, index)}")
        tone = "good" if kind == ON_TIME else "warning" if kind == LATE else "bad" if lateness(status)[index] else None
        restyle(self.title, "tone", tone)
        what = f"{formats.units(problem, order.product, order.quantity)} of {formats.product(problem, order.product)}"
        ready = ready_label(status, index)
        when = f"Due {due_title(order.due)}" + ("" if ready is None else f", ready {due_title(ready)}")
        self.facts.setText(f"{what} for {order.customer}\n{when}" if order.customer else f"{what}\n{when}")
        if status.held[index]:
            held = formats.count(problem.products[order.product].hold_days, "day")
            self.facts.setText(f"{self.facts.text()}, after a hold of {held}")
        covers = status.covers(index)
        lines = [f"{formats.quantity(units)} from {source_title(evaluation, source)}" for source, units in covers]
        if len(lines) > _MOST_COVERS:
            lines[_MOST_COVERS:] = [f"… and {len(lines) - _MOST_COVERS} more"]
        self.covers.setText("\n".join(lines))
        causes = order_causes(evaluation, index, optimal=optimal)
        self.why.setText(f"{causes[0].text}\n{causes[0].detail}".strip() if causes else "")
        if status.held[index] and kind == LATE and not causes and status.by_day[index]:
            self.why.setText("Stock does not cover it, and even today's output is held past its due day.")
        if (columns := columns_to_plan_by_day(evaluation, index)) and order.period is not None:
            self._columns = columns
            self.note.setText(
                f"It is due {during(problem, order.period)}, which is not planned by day. "
                "The search sees only the end of that period, not the due day."
            )
