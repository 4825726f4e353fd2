"""Asks what happened in the periods that are over, and what is wanted in those to come."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QFileDialog, QFormLayout, QScrollArea, QTabWidget, QWidget

from gui.rolling.entries import EntriesModel, EntriesTable, Entry
from gui.widgets import dialogs
from gui.widgets.controls import push_button
from gui.widgets.labels import Part, card, column, label, restyle, row
from gui.widgets.number_fields import CountField
from gui.workers import Tasks, Worker
from io_excel.book import Book, InputError
from io_excel.limits import MAX_PERIODS
from io_excel.other_files import NewDemand, read_new_demand
from lotline import formats
from lotline.editing.cells import records
from lotline.rolling.horizon import done_periods, headers, next_periods, stated_headers
from lotline.rolling.state import Actuals, close_periods
from lotline.rolling.supply import as_shipped, stock_to_count
from lotline.rolling.tables import Roll
from solver import Plan
from solver.problem import PeriodLabel

WORKBOOKS = "Workbooks (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt);;All files (*)"


class RollDialog(QDialog):
    def __init__(self, parent: QWidget, book: Book, plan: Plan, tasks: Tasks, folder: Path) -> None:
        super().__init__(parent)
        self._tables, demand = book.tables, book.tables["Demand"]
        self._forecast: dict[Any, dict[Any, Any]] = {record["Product"]: record for record in records(demand)}
        self._problem, self._plan, self._tasks, self._folder = (
            as_shipped(book).working(plan.shifts),
            plan,
            tasks,
            folder,
        )
        self._reader: Worker | None = None
        self._setups: dict[int, int | None] = {}
        self.solve_after = False
        self.setWindowTitle("Re-plan next week")
        self.resize(860, 580)
        problem, dates = self._problem, self._problem.period_dates
        # The three numbers count the workbook's periods, whether or not they are planned by day.
        self._headers, self._was_frozen = headers(problem), len(set(problem.columns[: problem.frozen_periods]))
        count = len(self._headers)
        ends = (done_periods(problem, column + 1) for column in range(count))
        week = sum(dates[end] <= dates[0] + timedelta(days=7) for end in ends) if dates else 1
        self.done_count = CountField(max(week, 1) if week < count else 1, 1, count)
        self.added = CountField(self.done_count.value(), most=MAX_PERIODS - count + 1)
        self.frozen = CountField(max(self._was_frozen - self.done_count.value(), 0))
        self._horizon, self.message = label("", "heading"), label("", "muted", wrap=True)
        self.made = EntriesTable("Actual quantities", EntriesModel())
        self.stock = EntriesTable("Closing stock", EntriesModel(signed=True))
        self.demand = EntriesTable("Demand", EntriesModel())
        self.demand.entries.row_titles = [product.name for product in problem.products]
        self.demand.verticalHeader().show()
        self.setup_choices = [self._setup_choice(line) for line in range(len(problem.lines))]
        self.load_button = push_button("Take from a file…", self._choose_demand, takes_enter=False)
        self.tabs = QTabWidget()
        self._add_page("1  Made and bought", "Type or paste over what did not go to plan.", self.made)
        self._add_page("2  Stock", "Type over it where you have counted. Negative stock is owed.", self.stock)
        self._add_page("3  Setups", "What each line is set up for when the new plan starts.", self._setup_form())
        hint = "Type, paste or load it. It replaces the demand there; what is still owed is carried on by itself."
        self._add_page("4  Demand", hint, self.demand, self.load_button)
        self.solve_button = push_button("Roll and solve", lambda: self._finish(solve=True), primary=True)
        self.solve_button.setDefault(True)
        self.roll_button = push_button("Roll only", lambda: self._finish(solve=False))
        numbers = row(spacing=8)
        for text, box in (("Periods over", self.done_count), ("New periods", self.added), ("Then freeze", self.frozen)):
            box.setAccessibleName(text)
            numbers.addLayout(row(label(text), box))
            numbers.addSpacing(14)
        numbers.addStretch(1)
        buttons = row(self.solve_button, self.roll_button, push_button("Cancel", self.reject))
        buttons.insertWidget(0, self.message, 1)
        self.setLayout(
            column(self._horizon, numbers, card(column(self.tabs, margin=4)), buttons, margin=14, spacing=12)
        )
        for table in (self.made, self.stock, self.demand):
            table.entries.refused.connect(lambda text: self._say(text, "bad"))
        self.made.entries.dataChanged.connect(self._show_closing)
        self.tabs.currentChanged.connect(self._on_page)
        self.done_count.valueChanged.connect(self._on_done_count)
        self.added.valueChanged.connect(self._show_periods)
        self._show_periods()

    def roll(self) -> Roll:
        made = self._production()
        actuals = Actuals(made.made, made.bought, self.stock.entries.entered_in_view(), dict(self._setups))
        demand = self.demand.entries.entered_in_view()
        return Roll(self.done_count.value(), self.added.value(), actuals, demand, self.frozen.value())

    def done(self, result: int) -> None:
        if self._reader:
            self._tasks.cancel(self._reader)
        super().done(result)

    def _finish(self, *, solve: bool) -> None:
        new = self._periods()[len(self._headers) - self.done_count.value() :]
        if new and not any(period in new for _, period in self.demand.entries.entered_in_view()):
            self.tabs.setCurrentIndex(3)
            detail = "The plan would make nothing for them. You can enter their demand later, under Data."
            if not dialogs.ask(self, "The new periods have no demand yet.", detail, "Roll anyway"):
                return
        self.solve_after = solve
        self.accept()

    def _add_page(self, title: str, hint: str, content: QWidget, *more: Part) -> None:
        page, heading = QWidget(), row(*more)
        heading.insertWidget(0, label(hint, "muted", wrap=True), 1)
        page.setLayout(column(heading, content, margin=8, spacing=8))
        self.tabs.addTab(page, title)

    def _setup_choice(self, line: int) -> QComboBox:
        choice = QComboBox()
        choice.addItem("Nothing", None)
        for product in self._problem.lines[line].changeovers.products:
            if product in self._problem.lines[line].rates or product == self._problem.lines[line].starting_product:
                choice.addItem(self._problem.products[product].name, product)
        choice.setAccessibleName(f"Setup of {self._problem.lines[line].name}")
        choice.activated.connect(lambda: self._setups.update({line: choice.currentData()}))
        return choice

    def _setup_form(self) -> QWidget:
        page, area = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(page, fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        for line, choice in zip(self._problem.lines, self.setup_choices, strict=True):
            choice.setMinimumWidth(240)
            form.addRow(label(line.name), choice)
        area.setWidget(page)
        page.setAutoFillBackground(False)
        area.viewport().setAutoFillBackground(False)
        return area

    def _say(self, text: str, tone: str | None = None) -> None:
        self.message.setText(text)
        restyle(self.message, "tone", tone)

    def _done_periods(self) -> int:
        return done_periods(self._problem, self.done_count.value())

    def _periods(self) -> list[PeriodLabel]:
        return [*self._headers[self.done_count.value() :], *self._next_periods()[0]]

    def _next_periods(self) -> tuple[list[PeriodLabel], datetime | None]:
        return next_periods(self._problem, self.added.value(), stated_headers(self._problem, self._tables)[0])

    def _production(self) -> Actuals:
        entered = self.made.entries.entered_in_view()
        made, bought = ({key[1:]: entered[key] for key in entered if key[0] == kind} for kind in ("made", "bought"))
        return Actuals(made, bought)

    def _on_page(self, page: int) -> None:
        if page == 3 and not self.demand.selectedIndexes():
            # The new periods are what there is to fill in.
            model, last = self.demand.entries, len(self.demand.entries.headers) - 1
            self.demand.scrollTo(model.index(0, last))
            self.demand.setCurrentIndex(model.index(0, min(last + 1 - self.added.value(), last)))

    def _on_done_count(self) -> None:
        done = self.done_count.value()
        self.added.setMinimum(int(done == len(self._headers)))
        self.added.setValue(done)
        self._show_periods()
        self.frozen.setValue(max(self._was_frozen - done, 0))

    def _show_periods(self) -> None:
        problem, done, periods = self._problem, self._done_periods(), self._periods()
        titles = [label_title(period) for period in periods]
        over, ahead = [formats.period_title(problem, period) for period in (0, done - 1)], [titles[0], titles[-1]]
        if problem.period_dates and (end := self._next_periods()[1]):
            # A span runs to its last day, not to the day on which its last week begins.
            over[1], ahead[1] = (formats.day(each - timedelta(seconds=1)) for each in (problem.period_dates[done], end))
        self._horizon.setText(
            "Close {}, and plan {}".format(*(" to ".join(dict.fromkeys(ends)) for ends in (over, ahead)))
        )
        self.frozen.setMaximum(len(periods))
        rows = [
            (line.name, lot.period, product, lot.quantity, ("made", index, number, lot.period))
            for index, line in enumerate(problem.lines)
            for number, (product, lots) in enumerate(self._plan.runs[index])
            for lot in lots
            if lot.period < done and lot.quantity
        ] + [
            ("Bought in", period, product, float(bought[period]), ("bought", product, period))
            for product, bought in enumerate(self._plan.external)
            for period in range(done)
            if bought[period] > 0
        ]
        self.made.entries.set_cells(
            ("Line", "Period", "Product", "Planned", "Actual"),
            [
                (line, formats.period_title(problem, period), problem.products[product].name, units, Entry(key, units))
                for line, period, product, units, key in rows
            ],
        )
        cells = []
        for product in problem.products:
            known = self._forecast.get(product.name, {})
            cells.append([Entry((product.name, period), known.get(period) or 0.0) for period in periods])
        self.demand.entries.set_cells(titles, cells)
        self.made.fit_columns(padding=40)
        self.demand.fit_columns()
        self._show_closing()

    def _show_closing(self) -> None:
        problem, done = self._problem, self._done_periods()
        planned = stock_to_count(problem, done, close_periods(problem, self._plan, done, Actuals())).tolist()
        closing = close_periods(problem, self._plan, done, self._production())
        stock = stock_to_count(problem, done, closing).tolist()
        rows = [
            (product.name, planned[index], Entry(index, stock[index])) for index, product in enumerate(problem.products)
        ]
        self.stock.entries.set_cells(("Product", "Planned", "Closing stock"), rows)
        self.stock.fit_columns(padding=40)
        for line, (choice, state) in enumerate(zip(self.setup_choices, closing.lines, strict=True)):
            choice.setCurrentIndex(max(choice.findData(self._setups.get(line, state.setup)), 0))

    def _choose_demand(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "The new demand", str(self._folder), WORKBOOKS)
        if not name:
            return
        problem, periods, tables = self._problem, self._periods(), self._tables
        self._set_reader(
            self._tasks.start(
                "", lambda _: read_new_demand(Path(name), problem, periods, tables), self._take_demand, self._refuse
            )
        )
        self._say(f"Reading {Path(name).name}…")

    def _set_reader(self, reader: Worker | None) -> None:
        self._reader = reader
        for widget in (self.load_button, self.solve_button, self.roll_button, self.done_count, self.added):
            widget.setEnabled(reader is None)

    def _take_demand(self, found: NewDemand) -> None:
        self._set_reader(None)
        self.demand.entries.entered.update(found.demand)
        self._show_periods()
        self._say(f"Took the demand of {formats.count(len({period for _, period in found.demand}), 'period')}.")
        if found.notes:
            dialogs.tell(self, "The demand is taken, with these remarks.", "\n".join(found.notes))

    def _refuse(self, error: Exception) -> None:
        self._set_reader(None)
        self._say("")
        if not isinstance(error, InputError):
            raise error
        dialogs.tell(self, "The demand cannot be read.", str(error))


def label_title(period: PeriodLabel) -> str:
    if isinstance(period, int | float):
        return f"Period {period:g}"
    return period if isinstance(period, str) else formats.day(period)
