"""The strip of figures above the timeline."""

from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame

from gui.widgets.labels import column, label, restyle, row, tooltip
from io_excel.export.summary import bound_applies
from io_excel.export.words import materials
from lotline import formats
from solver import Evaluation, Problem, Progress
from solver.problem import Floats
from solver.reporting.figures import KeyFigures, key_figures, late_units
from solver.reporting.notation import written
from solver.reporting.orders import order_status
from solver.reporting.rounding import service_shown
from solver.sales.expected import expected_service
from solver.sales.outlook import Outlook
from solver.sales.words import IF_THE_FORECAST_HOLDS, method_text, range_text
from solver.tolerances import NEGLIGIBLE, ROUNDING, UNSEEN

_CLOSE_GAP = 1e-4
_HINT = " To see what is to be expected, add past sales, or type a Forecast error such as 30 % under Data > Settings."
_MISSES = ("late", "short", "bought")
_WHERE_ANY = (*_MISSES, "orders", "shifts", "expected")
_FIRST_TO_GO = ("use", "stock")


class Reading(NamedTuple):
    value: str = "–"
    note: str = ""
    tone: str | None = None
    title: str | None = None
    """In place of the usual one."""
    method: str = ""
    """For the tooltip."""


class Figure(QFrame):
    clicked = Signal()

    def __init__(self, title: str, link: bool) -> None:
        super().__init__()
        self.title, self.reading, self.wanted_width = title, Reading(), 80
        self._value, self._note = label("–", "figure"), label(" ", "muted")
        self._title = label(title, "muted")
        layout = column(self._title, self._value, self._note, spacing=0, margin=(8, 2, 6, 2))
        self.setLayout(layout)
        self.setProperty("role", "figure")
        self.setProperty("link", link)
        if link:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def show_reading(self, reading: Reading) -> None:
        if reading != self.reading:
            self.reading = reading
            title = reading.title or self.title
            self._title.setText(title)
            self._value.setText(reading.value)
            self._note.setText(reading.note or " ")
            # A note may be cut short, but never a number.
            self.setMinimumWidth(self._value.fontMetrics().horizontalAdvance(reading.value) + 18)
            words = max(map(self._note.fontMetrics().horizontalAdvance, (title, reading.note))) + 18
            self.wanted_width = max(words, self.minimumWidth())
            restyle(self._value, "tone", reading.tone)
            self.setToolTip(tooltip(reading.method or reading.note, heading=f"{title}: {reading.value}"))
            self.setAccessibleName(f"{title}: {reading.value}, {reading.note}")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)


class Figures(QFrame):
    clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._row = row(margin=4, spacing=2)
        self.figures: dict[str, Figure] = {}
        for key, title in (
            ("orders", "On time in full"),
            ("service", "On time"),
            ("expected", "Expected, 7 days"),
            ("late", "Late"),
            ("short", "Short"),
            ("bought", "Bought in"),
            ("changeovers", "Changeovers"),
            ("shifts", "Extra shifts"),
            ("stock", "Stock"),
            ("use", "Line use"),
            ("cost", "Cost"),
            ("gap", "Gap"),
        ):
            figure = self.figures[key] = Figure(title, link=key in _WHERE_ANY)
            figure.clicked.connect(lambda key=key: self.clicked.emit(key))
            self._row.addWidget(figure)
        self.setLayout(self._row)

    def show_plan(
        self, evaluation: Evaluation | None, solve: Progress | None, cost_note: str, outlook: Outlook | None = None
    ) -> None:
        readings = dict.fromkeys(self.figures, Reading())
        if evaluation:
            problem, figures = evaluation.problem, key_figures(evaluation)
            late, short = late_units(evaluation), evaluation.total_short > UNSEEN
            service = service_shown(figures.service)
            tone = "bad" if short else "warning" if service < 1 else "good" if evaluation.valid else None
            stock, span = figures.days_of_stock, "days" if problem.period_dates else "periods"
            gap = _gap(evaluation, solve)
            ordered = sum(order.quantity for order in problem.orders if order.period is not None)
            is_forecast = bool(problem.demand.sum() > ordered + UNSEEN)
            readings = {
                "orders": _orders(evaluation),
                "service": Reading(
                    formats.service(service),
                    "if as forecast" if is_forecast else "of demand",
                    tone,
                    method=f"Of the demand, {IF_THE_FORECAST_HOLDS}.{_HINT * (not outlook)}" * is_forecast,
                ),
                "expected": _expected(evaluation, outlook),
                "late": _units(problem, late, "warning"),
                "short": _units(problem, evaluation.short, "bad"),
                "bought": _bought(evaluation),
                "changeovers": Reading(
                    f"{formats.amount(round(figures.changeover_time, 1))} {problem.time_unit}",
                    formats.count(evaluation.changeover_count, "changeover"),
                ),
                "shifts": _shifts(evaluation, figures),
                "stock": Reading() if stock is None else Reading(f"{written(stock, ',.1f')} {span}", "on average"),
                "use": Reading(formats.line_use(figures.line_use), "of available time"),
                "cost": Reading(
                    formats.cost(problem, evaluation.cost),
                    cost_note,
                    title="Cost, as line time" if problem.priced_in_time else "",
                ),
                "gap": gap._replace(tone=None) if short and gap.tone == "good" else gap,
            }
        for key, reading in readings.items():
            self.figures[key].show_reading(reading)
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()

    def _share_width(self) -> None:
        """By what each has to say. Where that is too much, those that matter least give way."""
        shown = {
            key: figure
            for key, figure in self.figures.items()
            if key not in _WHERE_ANY or figure.reading.value not in ("0", "–")
        }
        for key in _FIRST_TO_GO:
            if sum(figure.wanted_width + 2 for figure in shown.values()) > self.width() - 10 and self.isVisible():
                shown.pop(key, None)
        for place, (key, figure) in enumerate(self.figures.items()):
            figure.setVisible(key in shown)
            # In steps, so that the figures stand still while a solve changes their digits.
            if (stretch := figure.wanted_width // 12 + 1) != self._row.stretch(place):
                self._row.setStretch(place, stretch)


def _orders(evaluation: Evaluation) -> Reading:
    status = order_status(evaluation) if evaluation.problem.orders else None
    if status is None or (by_orders := status.on_time_by_orders) is None:
        return Reading()
    tone = "warning" if by_orders < 1 else "good" if evaluation.valid else None
    by_units = formats.service(status.on_time_by_units or 0)
    return Reading(formats.service(by_orders), "of orders", tone, method=f"Of the orders. By units it is {by_units}.")


def _expected(evaluation: Evaluation, outlook: Outlook | None) -> Reading:
    if outlook and (expected := expected_service(evaluation, outlook)):
        return Reading(formats.service(expected.on_time), range_text(expected), method=method_text(expected, outlook))
    return Reading("None", "see why", method=outlook.flaw) if outlook and outlook.flaw else Reading()


def _shifts(evaluation: Evaluation, figures: KeyFigures) -> Reading:
    problem, worked = evaluation.problem, len(evaluation.problem.worked_shifts)
    if not problem.optional_shifts:
        return Reading()
    if not worked:
        return Reading("None", f"{formats.quantity(len(problem.optional_shifts))} on offer")
    cost = "" if problem.priced_in_time else f" for {formats.amount(figures.extra_cost)}"
    time = f"{formats.amount(round(figures.extra_time, 1))} {problem.time_unit}"
    return Reading(time, formats.count(worked, "shift") + cost)


def _units(problem: Problem, amounts: Floats, tone: str | None) -> Reading:
    products = int((amounts > NEGLIGIBLE).any(axis=1).sum())
    if not products:
        return Reading("0", "none")
    return Reading(formats.unit_amount(problem, float(amounts.sum())), formats.count(products, "product"), tone)


def _bought(evaluation: Evaluation) -> Reading:
    """Materials are always bought, so they do not count towards what the lines leave to others."""
    problem, bought = evaluation.problem, evaluation.plan.external
    is_material = materials(problem)
    products, supplies = (_units(problem, bought[chosen], None) for chosen in (~is_material, is_material))
    if supplies.value == "0":
        return products
    if products.value == "0":
        return supplies._replace(title="Materials", note="units to buy")
    return products._replace(note=f"{products.note}, plus materials")


def _gap(evaluation: Evaluation, solve: Progress | None) -> Reading:
    if not evaluation.valid:
        rules = ", ".join(dict.fromkeys(breach.rule for breach in evaluation.breaches))
        return Reading(f"{formats.quantity(len(evaluation.breaches))}", rules, "bad", "Broken rules")
    if solve is None or solve.evaluation is None:
        return Reading(note="solve to see it")
    if solve.bound is None or (solve.bound <= 0 < evaluation.cost):
        return Reading(note="no bound is proven")
    if not bound_applies(evaluation, solve):
        more_short = evaluation.total_short > solve.evaluation.total_short + NEGLIGIBLE
        return Reading(note="more is short than as solved" if more_short else "solved with other locks")
    distance = max(evaluation.cost - solve.bound, 0.0)
    gap = distance / evaluation.cost if evaluation.cost > ROUNDING else 0.0
    best = "the best that keeps the locks" if solve.keeps_locks else "the best possible"
    if gap < ROUNDING:
        return Reading("0 %", "best with these locks" if solve.keeps_locks else "the best possible", "good")
    saving = formats.cost(evaluation.problem, distance)
    return Reading(
        formats.gap(gap),
        f"at most {saving} to save",
        "good" if gap <= _CLOSE_GAP else None,
        method=f"It is proven that this plan costs at most {saving} more than {best}.",
    )
