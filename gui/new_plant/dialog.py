"""The dialog that leads through the four steps."""

from datetime import datetime
from itertools import islice

from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtWidgets import QDialog, QHBoxLayout, QStackedWidget, QTabBar, QWidget

from gui.frame.guide import offer_guide
from gui.new_plant.sheet import StepSheet
from gui.widgets.controls import push_button, refill
from gui.widgets.date_fields import DAY, DateField, qt_time
from gui.widgets.dialogs import ask
from gui.widgets.forms import choice_field
from gui.widgets.labels import card, column, label, restyle, row
from gui.widgets.number_fields import CountField, NumberField
from io_excel import Book, InputError
from lotline.new_plant.tables import NewPlant

_PASTE = "Type, or copy cells in Excel and press Ctrl+V here, with or without their headers."
_MOST_FAULTS = 200
_LENGTHS = [("weeks", 7), ("days", 1)]


class NewPlantDialog(QDialog):
    """Once accepted, `book` is the plant."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New plant")
        offer_guide(self, "New plant")
        self.plant = plant = NewPlant(datetime.now())
        self.book: Book | None = None
        self.sheets, self._edited = [StepSheet(step) for step in plant.steps], False
        self.tabs, self._pages, self.message = QTabBar(expanding=False), QStackedWidget(), label(wrap=True)
        self.tabs.setObjectName("views")
        self.usual, self.first = NumberField(plant.changeovers.usual, 5), DateField(plant.demand.periods[0], DAY)
        self.count = CountField(len(plant.demand.periods), 1, 366)
        self.length = choice_field(_LENGTHS)
        self._back = push_button("Back", lambda: self._go(self._at - 1), takes_enter=False)
        self._next = push_button("Next", lambda: self._go(self._at + 1), primary=True, takes_enter=False)
        self._lay_out()
        self.usual.valueChanged.connect(self._on_fields)
        self.count.valueChanged.connect(self._on_fields)
        self.first.dateChanged.connect(self._on_fields)
        self.length.currentIndexChanged.connect(self._on_fields)
        self.tabs.currentChanged.connect(self._go)
        for sheet in self.sheets:
            sheet.changed.connect(self._on_edited)
        self._show(0)

    @property
    def _at(self) -> int:
        return self._pages.currentIndex()

    def _lay_out(self) -> None:
        self.usual.setSuffix(" minutes")
        names = ("Usual changeover", "First day", "Number of periods", "Length of a period")
        for field, name in zip((self.usual, self.first, self.count, self.length), names, strict=True):
            field.setAccessibleName(name)
        above: dict[str, QHBoxLayout] = {
            "Changeovers": row(label("A changeover usually takes"), self.usual, None, spacing=8),
            "Demand": row(label("Plan"), self.count, self.length, label("from"), self.first, None, spacing=8),
        }
        for number, sheet in enumerate(self.sheets, 1):
            self.tabs.addTab(f"{number}  {sheet.step.title}")
            page, fields = QWidget(), above.get(sheet.step.title, row())
            words = column(label(sheet.step.hint, wrap=True), label(_PASTE, "muted"), spacing=2)
            layout = column(words, fields, spacing=10)
            layout.addWidget(card(column(sheet, margin=2)), 1)
            page.setLayout(layout)
            self._pages.addWidget(page)
        buttons = row(push_button("Cancel", self.reject, takes_enter=False), self._back, self._next, spacing=8)
        buttons.insertWidget(0, self.message, 1)
        self.setLayout(column(self.tabs, self._pages, buttons, margin=(16, 6, 16, 14), spacing=10))
        self.resize(QSize(900, 560).boundedTo(self.screen().availableSize() - QSize(30, 60)))

    def _show(self, at: int) -> None:
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(at)
        self._pages.setCurrentIndex(at)
        self._back.setEnabled(at > 0)
        self._next.setText("Next" if at + 1 < len(self.sheets) else "Make the plan")
        self.sheets[at].refresh()
        self.sheets[at].setFocus()
        self.message.setText("")

    def _go(self, wanted: int) -> None:
        """Forward only past steps that have no fault."""
        self.sheets[self._at].finish_typing()
        self._on_fields()
        for at in range(wanted if wanted > self._at else 0):
            sheet = self.sheets[at]
            if faults := list(islice(sheet.step.faults(), _MOST_FAULTS)):
                sheet.cells.faults = {fault.cell: fault.message for fault in faults}
                self._show(at)
                self._say(faults[0].message + " Other cells are marked too." * (len(faults) > 1), "bad")
                if faults[0].cell:
                    sheet.show_cell(*faults[0].cell)
                return
        if wanted < len(self.sheets):
            self._show(wanted)
            return
        try:
            self.book = self.plant.book()
        except InputError as error:
            self._say(error.faults[0].message, "bad")
        else:
            self.accept()

    def _on_edited(self, note: str) -> None:
        self._edited, sheet = True, self.sheets[self._at]
        if sheet.cells.faults:
            sheet.cells.faults = {fault.cell: fault.message for fault in islice(sheet.step.faults(), _MOST_FAULTS)}
        self._say(note, "warning")
        self._show_periods()

    def _show_periods(self) -> None:
        demand = self.plant.demand
        with QSignalBlocker(self.first), QSignalBlocker(self.count), QSignalBlocker(self.length):
            self.first.setDateTime(qt_time(demand.periods[0]))
            self.count.setValue(len(demand.periods))
            refill(self.length, _LENGTHS if demand.days else [*_LENGTHS, ("periods, as pasted,", 0)])
            self.length.setCurrentIndex(self.length.findData(demand.days))

    def _on_fields(self) -> None:
        self.plant.changeovers.usual = self.usual.value()
        demand, wanted = self.plant.demand, (self.first.moment, self.count.value(), self.length.currentData())
        if wanted != (demand.periods[0], len(demand.periods), demand.days):
            demand.set_periods(*wanted[:2], wanted[2] or 7)
            self._show_periods()
        self.sheets[self._at].refresh()

    def _say(self, text: str, tone: str) -> None:
        self.message.setText(text)
        restyle(self.message, "tone", tone)

    def reject(self) -> None:
        self.sheets[self._at].finish_typing()
        if not self._edited or ask(
            self, "Discard this plant?", "What you have entered is lost.", "Discard", risky=True
        ):
            super().reject()
