"""What the plan would be without the chosen shifts."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from gui.widgets.labels import column, label, restyle
from lotline import formats
from lotline.orders.words import due_title, order_name, state
from lotline.shifts.without import Loss, Without
from lotline.wording import during
from solver import Problem
from solver.reporting.orders import order_status

_MOST_LISTED = 40
_PUSHED = "With the same runs in the same order."
_WORST = "This is the worst case: the same runs, pushed later. A re-plan follows, and often loses less."
_REPLANNED = "Re-planned briefly, with no other shift in its place. Some of any saving may be due to that search alone."


class ShiftDetails(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.title, self.verdict = label(role="muted", wrap=True), label(role="heading", wrap=True)
        self.cost, self.losses, self.basis = label(wrap=True), label(wrap=True), label(role="muted", wrap=True)
        page = QWidget()
        page.setLayout(column(self.title, self.verdict, self.cost, self.basis, self.losses, None, margin=10))
        self.setWidget(page)
        page.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)

    def show_note(self, title: str, note: str) -> None:
        self._show(title, "", "", note, [])

    def show_answer(self, title: str, answer: Without) -> None:
        problem, after, change = answer.before.problem, answer.after, answer.cost_change
        restyle(self.verdict, "tone", "warning" if after is None or answer.losses or answer.slips else "good")
        if after is None:
            self._show(
                title, "No valid plan was found", answer.refusal, "" if answer.replanned else "A re-plan follows.", []
            )
            return
        cost = f"In all, the plan costs {formats.cost(problem, abs(change))} {'less' if change < 0 else 'more'}."
        lines = _first([_loss(problem, loss) for loss in answer.losses])
        if lines and answer.relief >= 0.5:
            lines.append(f"Of other products, {formats.unit_amount(problem, answer.relief)} less is late.")
        orders = [(problem.orders[index], index) for index in answer.slips]
        lines += _first(
            [
                f"{order_name(problem, order)}, due {due_title(order.due)}: {state(order_status(after), index)}"
                for order, index in orders
            ]
        )
        cost = cost if abs(change) >= 0.005 else "The plan costs the same."
        basis = _REPLANNED if answer.replanned else _PUSHED if answer.settled else _WORST
        self._show(title, answer.summary, cost, basis, lines)

    def _show(self, title: str, verdict: str, cost: str, basis: str, losses: Sequence[str]) -> None:
        widgets = self.title, self.verdict, self.cost, self.basis, self.losses
        for widget, text in zip(widgets, (title, verdict, cost, basis, "\n".join(losses)), strict=True):
            widget.setText(text)
            widget.setVisible(bool(text))


def _loss(problem: Problem, loss: Loss) -> str:
    amounts = {"short": loss.short, "late": loss.late}
    parts = [f"{formats.unit_amount(problem, units)} {kind}" for kind, units in amounts.items() if units >= 0.005]
    name = formats.product(problem, loss.product)
    return f"{name}: {', '.join(parts) or 'later still'}, first {during(problem, loss.period)}"


def _first(lines: list[str]) -> list[str]:
    rest = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"… and {rest} more"] if rest > 0 else lines
