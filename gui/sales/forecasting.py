"""Offers a plain forecast from the history, wherever there is none."""

from PySide6.QtCore import QObject

from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.widgets import dialogs
from gui.widgets.forms import Form, choice_field
from io_excel.book import Book, InputError
from lotline.sales.forecast import METHOD, lacks_forecast, with_forecast

_OFFER = "Some products or periods have no forecast, though History has their sales."


class Forecasting(QObject):
    def __init__(self, window: Shell, data: DataView) -> None:
        super().__init__(window)
        self._window, self._document, self._data = window, window.document, data
        self._book: Book | None = None
        """The last one that was looked at. An edit of the plan keeps it."""
        self._lacked = False
        window.add_action("plan", "Forecast from history…", self.ask, needs="book")
        self._document.opened.connect(self._forget)
        self._document.changed.connect(self._offer)

    def ask(self) -> None:
        if (scenario := self._data.scenario_to_be("forecast")) is None:
            return
        try:
            tables = with_forecast(scenario.book)
        except InputError as error:
            dialogs.tell(self._window, "There is no history to go by.", str(error))
            return
        where = choice_field([("Only where there is no forecast", False), ("For every product that has sold", True)], 0)
        where.setCurrentIndex(int(tables is scenario.book.tables))
        if Form(self._window, "Forecast from history", "Write into Demand", {"&Forecast": where}, METHOD).ask():
            self._data.editor.apply(
                "Forecast from history", with_forecast(scenario.book, everywhere=where.currentData())
            )

    def _forget(self) -> None:
        self._book, self._lacked = None, False

    def _offer(self) -> None:
        """Once, until the forecast has been whole again."""
        book = self._document.current.book if self._document.current else None
        if book is self._book:
            return
        lacked, self._book = self._lacked, book
        self._lacked = bool(book and lacks_forecast(book))
        if not self._lacked:
            self._window.notices.clear("forecast")
        elif not lacked:
            self._window.notices.post("forecast", _OFFER, {"Forecast from history…": self.ask})
