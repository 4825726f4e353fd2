"""A field for a date or a time of day, which takes whatever a cell takes and refuses what is unclear."""

from datetime import datetime, time, timedelta

from PySide6.QtCore import QDate, QDateTime, QLocale, Qt, QTime, QTimeZone
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDateTimeEdit, QLineEdit

from gui.data.typed import Dates, typed_moment
from gui.widgets.clipboard import OnPaste
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw

DAY, CLOCK, DAY_AND_CLOCK = "yyyy-MM-dd", "HH:mm", "yyyy-MM-dd HH:mm"
_ENGLISH = QLocale(QLocale.Language.English, QLocale.Country.UnitedStates)


class DateField(QDateTimeEdit):
    """Qt's picker garbles what is typed across its parts, so all typing goes to `free_text`, which covers it."""

    def __init__(self, moment: datetime, shape: str, dates: Dates = ()) -> None:
        super().__init__()
        self._shape, self._dates = shape, dates
        self._before = moment
        """What stood here when the typing began."""
        self.setLocale(_ENGLISH)
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat(shape)
        self.setCalendarPopup(shape != CLOCK)
        if dates:
            self.setDateTimeRange(qt_time(dates[0]), qt_time(dates[-1]))
        self._show(moment)
        self.free_text = QLineEdit(self)
        self.free_text.hide()
        self.free_text.textChanged.connect(self._follow)
        self.free_text.editingFinished.connect(self._uncover)
        OnPaste(self, DateField._paste)

    @property
    def moment(self) -> datetime:
        date, clock = self.date(), self.time()
        return datetime(date.year(), date.month(), date.day(), clock.hour(), clock.minute())

    @property
    def refusal(self) -> str:
        if self.free_text.isHidden() or self._meant():
            return ""
        what = "time of day" if self._shape == CLOCK else "date within the horizon" if self._dates else "date"
        return f"“{self.free_text.text().strip()[:30]}” is not a {what}. Write it like {self.text()}."

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.free_text.isHidden():
            # What the cover has no use for, such as Enter, is for the dialog.
            self.free_text.setFocus()
            event.ignore()
        elif event.text() and event.text().isprintable() and event.modifiers() != Qt.KeyboardModifier.ControlModifier:
            self._cover(event.text())
        else:
            super().keyPressEvent(event)

    def _paste(self, cells: list[Raw]) -> bool:
        self._cover(" ".join(map(as_text, cells)))
        return True

    def _cover(self, text: str) -> None:
        self._before = self.moment
        self.free_text.clear()
        self.free_text.setGeometry(self.rect())
        self.free_text.show()
        self.free_text.setFocus()
        self.free_text.setText(text)

    def _uncover(self) -> None:
        if not self.refusal:
            self.free_text.hide()

    def _meant(self) -> datetime | None:
        """A time of day alone keeps the date."""
        from io_excel.reading.shapes.spans import clock_value

        text = self.free_text.text()
        if self._shape != CLOCK and text.strip().isdigit():
            return None  # it could be meant for any one part
        if self._shape != DAY and isinstance(clock := clock_value(text), time):
            day = self._before + timedelta(days=1) if text.startswith("24") else self._before
            moment: datetime | None = datetime.combine(day, clock)
        else:
            moment = None if self._shape == CLOCK else typed_moment(text, self._dates)
        return moment if moment and (not self._dates or self._dates[0] <= moment <= self._dates[-1]) else None

    def _follow(self) -> None:
        self._show(self._meant() or self._before)

    def _show(self, moment: datetime) -> None:
        if self._shape == CLOCK:
            self.setTime(qt_time(moment).time())
        else:
            self.setDateTime(qt_time(moment))


def qt_time(date: datetime) -> QDateTime:
    """UTC stands for the plant's wall clock, which has no daylight saving."""
    return QDateTime(QDate(date.year, date.month, date.day), QTime(date.hour, date.minute), QTimeZone.utc())
