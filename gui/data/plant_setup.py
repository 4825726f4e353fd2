"""How your plant works: one short step, offered once, that writes the floor's rules into the tables."""

import hashlib
from datetime import datetime

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

import resources
from gui.data.typed import typed_dates
from gui.data.view import DataView
from gui.frame.guide import offer_guide
from gui.frame.shell import Shell
from gui.widgets.clipboard import OnPaste
from gui.widgets.date_fields import CLOCK, DAY, DateField
from gui.widgets.dialogs import tell
from gui.widgets.forms import Form
from gui.widgets.labels import Part, label, row
from gui.widgets.number_fields import CountField, NumberField
from io_excel import Book, InputError, build_book
from io_excel.columns import WEEKDAYS
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.changeover_cost import can_add_cost
from lotline.cleaning_rule import CleaningRule
from lotline.plant_setup import Setup, can_take_shifts, propose, set_up, worth_offering

_USUAL_START = datetime(2000, 1, 1, 6)
_MOST_NOTES = 3
_TITLE = "How your plant works"
_NOTE = "This goes into the tables under Data, where you can change it. Your file stays as it is."


class SetupForm(Form):
    def __init__(self, parent: QWidget, book: Book) -> None:
        self._book, usual = book, propose(book, datetime.now())
        first = usual.first_day or datetime.now()
        self.dated, self.first_day, self.length = QCheckBox("Start on"), DateField(first, DAY), QComboBox()
        self.length.addItems(["day", "week", "month"])
        self.length.setCurrentText(usual.length)
        self.days = {day: QCheckBox(day) for day in WEEKDAYS}
        self.clock, self.start, self.hours = QCheckBox("From"), DateField(_USUAL_START, CLOCK), NumberField(0, most=24)
        self.hours.setSpecialValueText("as Capacity says")
        self.hours.setSuffix(" hours a day")
        self.holidays = QLineEdit(", ".join(map(formats.exact, usual.holidays)))
        self.holidays.setPlaceholderText(f"Dates, such as {first.year}-12-25, {first.year}-12-26")
        self.weeks, self.cover = CountField(usual.weeks_by_day, most=52), NumberField(usual.days_of_cover, most=999)
        self.late = QCheckBox("Deliver late what cannot be on time, rather than lose it")
        self.whole = QCheckBox("Make whole units only")
        self.steady = QCheckBox("Keep runs steady: once begun, a run does not stand idle")
        self.shortest = NumberField(usual.shortest_run, most=99_999)
        self._has_cleaning, rule = usual.cleaning is not None, usual.cleaning or CleaningRule()
        self.clean_every, self.cleaning_time, self.cleaning_cost = (NumberField(each, most=999_999) for each in rule)
        ticks = {
            self.steady: usual.steady_runs,
            self.dated: True,
            self.clock: usual.start is not None,
            self.late: usual.late_delivery,
        }
        ticks |= {box: day in usual.working_days for day, box in self.days.items()} | {self.whole: usual.whole_units}
        for box, ticked in ticks.items():
            box.setChecked(ticked)
            box.toggled.connect(self._check)
        self._need_dates: dict[str, QWidget] = {"&Working days": _beside(*self.days.values())}
        if can_take_shifts(book.problem):
            self._need_dates["Working &hours"] = _beside(self.clock, self.start, label("for"), self.hours)
        self._need_dates |= {
            "H&olidays": self.holidays,
            "Plan &by day": _beside(self.weeks, label("first weeks, so that no shelf is empty in between", "muted")),
            "Days of &cover": _beside(self.cover, label("days of demand to keep in stock", "muted")),
        }
        fields = self._need_dates | {"&Late": self.late, "&Units": self.whole}
        fields |= {
            "&Runs": self.steady,
            "&Shortest run": _beside(self.shortest, label(f"{book.problem.time_unit} of production", "muted")),
        }
        if self._has_cleaning:
            fields["Clea&ning"] = self._cleaning_row()
        self.added_cost = NumberField(0, most=999_999)
        if can_add_cost(book.tables):
            hint = label("more than its time is worth, as for lost product", "muted")
            fields["&Each changeover"] = _beside(label("costs"), self.added_cost, hint)
        if usual.first_day:
            fields = {
                "&First day": _beside(self.dated, self.first_day, label("and a period is a"), self.length)
            } | fields
        super().__init__(parent, _TITLE, "Use these", fields, "\n\n".join([*_notes(book), _NOTE]))
        offer_guide(self, _TITLE)
        self.holidays.textChanged.connect(self._check)
        OnPaste(self.holidays, _paste_list)
        self.confirm.setFocus()

    def setup(self) -> Setup:
        return Setup(
            first_day=self.first_day.moment.replace(hour=0, minute=0) if self.dated.isChecked() else None,
            length=self.length.currentText(),  # type: ignore[arg-type]
            working_days=tuple(day for day, box in self.days.items() if box.isChecked()),
            start=self.start.moment.time() if self.clock.isChecked() else None,
            hours=self.hours.value() or None,
            weeks_by_day=self.weeks.value(),
            days_of_cover=self.cover.value(),
            late_delivery=self.late.isChecked(),
            whole_units=self.whole.isChecked(),
            added_cost=self.added_cost.value(),
            holidays=tuple(date for date in self._holidays() if isinstance(date, datetime)),
            steady_runs=self.steady.isChecked(),
            shortest_run=self.shortest.value(),
            cleaning=self._cleaning() if self._has_cleaning else None,
        )

    def _cleaning_row(self) -> QWidget:
        parts: list[Part] = [self.clean_every, label("running hours, for"), self.cleaning_time, label("min")]
        # A first price would need the question of what line time is worth.
        if not self._book.problem.priced_in_time:
            parts += [label("at a cost of"), self.cleaning_cost]
        for field, name in (
            (self.clean_every, "Clean every"),
            (self.cleaning_time, "Cleaning time"),
            (self.cleaning_cost, "Cleaning cost"),
        ):
            field.setAccessibleName(name)
            field.setFixedWidth(field.minimumWidth() + 10)
        self.clean_every.setToolTip("For every line. With 0, no cleanings are planned")
        self.cleaning_cost.setToolTip("With 0, a cleaning costs its line time")
        widget = _beside(label("Every"), *parts)
        widget.setFocusProxy(self.clean_every)
        return widget

    def _cleaning(self) -> CleaningRule:
        return CleaningRule(self.clean_every.value(), self.cleaning_time.value(), self.cleaning_cost.value())

    def _holidays(self) -> list[datetime | str]:
        return typed_dates(self.holidays.text(), self._book.problem.period_dates or ())

    def _refusal(self) -> str:
        if wrong := [text for text in self._holidays() if isinstance(text, str)]:
            return f"“{wrong[0][:30]}” is not a date. Write it like 2027-12-25."
        if self._has_cleaning and self.clean_every.value() and not self.cleaning_time.value():
            return super()._refusal() or "Say how many minutes a cleaning takes."
        return super()._refusal() if any(box.isChecked() for box in self.days.values()) else "Tick a working day."

    def _check(self) -> None:
        super()._check()
        for field in (self.first_day, self.length, *self._need_dates.values()):
            field.setEnabled(self.dated.isChecked())
        for field in (self.start, self.hours):
            field.setEnabled(self.clock.isChecked())


def _notes(book: Book) -> list[str]:
    """The file's own words for its rules, to type from."""
    return [f"{each.place} says: “{each.note}”" for each in book.unread if each.note][:_MOST_NOTES]


def _paste_list(field: QLineEdit, cells: list[Raw]) -> bool:
    field.insert(", ".join(map(as_text, cells)))
    return True


def _beside(first: QWidget, *parts: Part) -> QWidget:
    widget = QWidget()
    widget.setLayout(row(first, *parts, None, spacing=8))
    widget.setFocusProxy(first)
    return widget


class PlantSetup(QObject):
    def __init__(self, window: Shell, data: DataView) -> None:
        super().__init__(window)
        self._window, self._document, self._data = window, window.document, data
        window.add_action("plan", f"&{_TITLE}…", self.ask, needs="book")
        self._document.opened.connect(self._offer)
        self._document.solving_changed.connect(lambda: window.notices.enable("setup", not self._document.solving))

    def ask(self) -> None:
        self.ask_over(self._window)

    def ask_over(self, parent: QWidget) -> None:
        scenario = self._data.scenario_to_be("set up")
        if scenario is None:
            return
        self._window.notices.clear("setup")
        form = SetupForm(parent, scenario.book)
        while form.exec():
            try:
                changed = build_book(set_up(scenario.book, form.setup()))
            except InputError as error:
                tell(parent, "The data cannot take these settings.", str(error))
                continue
            self._data.editor.apply(_TITLE, changed.tables)
            if without := [line.name for line in changed.problem.lines if form.setup().start and not line.on_shifts]:
                text = "no Shifts, so no clock times: its Capacity is 0, or more than the working days hold."
                if changed.problem.period_dates:
                    self._data.editor.post_notes([f"{name} got {text}" for name in without])
            break
        form.deleteLater()

    def _offer(self) -> None:
        window, scenario, path = self._window, self._document.current, self._document.path
        window.notices.clear("setup")
        if not (scenario and path) or path in {example.path for example in resources.examples()}:
            return
        key = f"setup offered/{hashlib.sha256(str(path).encode(errors='replace')).hexdigest()[:16]}"
        if not window.settings.contains(key) and worth_offering(scenario.book):
            window.settings.setValue(key, True)
            text = "For a plan that the floor can run, say when the lines work and how much stock to keep."
            window.notices.post("setup", f"{text} It stays in the Plan menu.", {f"{_TITLE}…": self.ask})
