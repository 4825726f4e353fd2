"""The fields of each kind of What if, and the change that they state."""

from datetime import datetime

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from gui.daily.breakdown import StopFields
from gui.widgets.forms import choice_field
from gui.widgets.number_fields import CountField, NumberField
from gui.widgets.product_field import ProductField
from io_excel.book import Book, Value
from lotline import formats
from lotline.daily.moment import plan_start
from lotline.daily.stops import with_stops
from lotline.what_if import WhatIf, with_demand_scaled, with_line_closed, with_line_slower, with_receipt_late
from solver.scheduling.clock import SECONDS, to_datetime


class Question:
    title = ""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.fields: dict[str, QWidget] = {}

    @property
    def change(self) -> WhatIf:
        raise NotImplementedError

    def _lines(self) -> QComboBox:
        return choice_field([(line.name, line.name) for line in self.book.problem.lines], 0)

    def _periods(self, last: bool = False) -> QComboBox:
        headers, first = self.book.tables["Demand"].headers[1:], self.book.column_of(0) - 1
        choices = [(_title(header), at) for at, header in enumerate(headers)][first:]
        return choice_field(choices, len(choices) - 1 if last else 0)


class DemandChanges(Question):
    title = "Demand goes up or down"

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        products = book.problem.products
        sold = [each for each in products if any(each.demand)]
        families = dict.fromkeys(each.family for each in sold if each.family)
        choices = [("All products", [each.name for each in products])]
        choices += [(f"Family {name}", [each.name for each in products if each.family == name]) for name in families]
        choices += [(formats.described(each.name, each.description), [each.name]) for each in sold]
        self.percent, self.products = _percent(20, -100, 1000), ProductField("For", choices)
        self.first, self.last, self.orders = self._periods(), self._periods(last=True), QCheckBox("Change orders too")
        self.orders.setChecked(not any(any(row[1:]) for row in book.tables["Demand"].rows))
        self.fields = {"&By": self.percent, "&For": self.products, "F&rom": self.first, "&To": self.last}
        self.fields |= {"": self.orders} if book.problem.orders else {}

    @property
    def change(self) -> WhatIf:
        (first, last), percent = sorted((self.first.currentData(), self.last.currentData())), self.percent.value()
        names, columns = set(self.products.currentData()), range(first, last + 1)
        tables = with_demand_scaled(self.book, 1 + percent / 100, names, columns, self.orders.isChecked())
        what = self.products.currentText() if self.products.currentIndex() else "Demand"
        return WhatIf(f"{what} {formats.difference(percent)} %", tables)


class LineIsSlower(Question):
    title = "A line is slower"

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self.line, self.percent = self._lines(), _percent(10, 0, 99)
        self.fields = {"&Line": self.line, "&By": self.percent}

    @property
    def change(self) -> WhatIf:
        line, percent = self.line.currentData(), self.percent.value()
        tables = with_line_slower(self.book.tables, line, 1 - percent / 100)
        return WhatIf(f"{line} {formats.quantity(percent)} % slower", tables)


class LineIsDown(Question):
    title = "A line is down"

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        problem, self.stop = book.problem, None
        if problem.period_dates and problem.time_unit in SECONDS:
            self.stop = StopFields(
                problem, 0, to_datetime(max(plan_start(problem), problem.clocks[0].time(0, 0, starting=True)))
            )
            self.fields = dict(zip(("&Line", "F&rom", "&Until"), self.stop.fields.values(), strict=True))
        else:
            self.line, self.period = self._lines(), self._periods()
            self.fields = {"&Line": self.line, "&In": self.period}

    @property
    def change(self) -> WhatIf:
        if self.stop:
            return WhatIf(f"{self.stop.stop.line} down", with_stops(self.book.tables, [self.stop.stop]))
        line = self.line.currentData()
        return WhatIf(f"{line} down", with_line_closed(self.book.tables, line, self.period.currentData()))


class DeliveryIsLate(Question):
    title = "A delivery is late"

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        table = book.tables["Receipts"]
        self._names = table.column("Product")
        rows = enumerate(zip(self._names, table.column("Quantity"), table.column("Due"), strict=True))
        choices = [
            (f"{name}: {formats.exact(units)}, due {_title(due)}", at) for at, (name, units, due) in rows if name
        ]
        self.receipt, self.steps = choice_field(choices, 0), CountField(3 if book.problem.period_dates else 1, 1)
        self._unit = "day" if book.problem.period_dates else "period"
        self.fields = {"&Delivery": self.receipt, f"{self._unit.title()}s &late": self.steps}

    @property
    def change(self) -> WhatIf:
        row, steps = self.receipt.currentData(), self.steps.value()
        title = f"{self._names[row]} {formats.count(steps, self._unit)} late"
        return WhatIf(title, with_receipt_late(self.book.tables, row, steps))


def questions_for(book: Book) -> list[Question]:
    kinds = (DemandChanges, LineIsSlower, LineIsDown, *([DeliveryIsLate] if "Receipts" in book.tables else []))
    return [kind(book) for kind in kinds]


def _percent(value: float, least: float, most: float) -> NumberField:
    field = NumberField(value, 5, least=least, most=most)
    field.setSuffix(" %")
    return field


def _title(period: Value) -> str:
    return formats.day(period) if isinstance(period, datetime) else formats.exact(period)
