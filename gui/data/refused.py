"""The page for a workbook that could not be used: every fault, beside the tables as far as they were read."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from gui.data.browser import TableBrowser
from gui.frame.shell import Shell
from gui.widgets.controls import push_button
from gui.widgets.dialogs import open_outside
from gui.widgets.labels import column, label, row
from io_excel import InputError
from io_excel.building.bad_orders import bad_orders
from lotline import formats


class RefusedPage(QWidget):
    def __init__(
        self,
        window: Shell,
        on_reload: Callable[[], None],
        on_assist: Callable[[InputError | None], None],
        on_skip: Callable[[], None],
    ) -> None:
        super().__init__()
        self._window, self._path = window, Path()
        self._error: InputError | None = None
        self.browser, self._title = TableBrowser(editable=False), label(role="figure")
        back = push_button("Back", window.show_page)
        show = push_button("Open in Excel", lambda: open_outside(self._path))
        self._assist = push_button("Import assistant…", lambda: on_assist(self._error))
        reload = push_button("Reload", on_reload, primary=True)
        self._skip = push_button("", on_skip)
        note = label("Mend the faults in the file, save it and reload. Click a fault to see its cell.", "muted")
        header = row(column(self._title, note, spacing=0), None, back, show, self._assist, self._skip, reload)
        layout = column(header, self.browser, spacing=10)
        layout.setStretch(1, 1)
        layout.setContentsMargins(10, 10, 10, 0)
        self.setLayout(layout)
        self.setFocusProxy(self.browser.findings.list)

    def show_error(self, path: Path, error: InputError, can_help: bool) -> None:
        self._path, self._error = path, error
        self._title.setText(f"{path.name} cannot be planned yet")
        self._assist.setVisible(can_help)
        rows = len(bad_orders(error.faults))
        self._skip.setText(f"Leave out {formats.count(rows, 'order row')}")
        self._skip.setVisible(rows > 0)
        settings = error.tables.get("Settings")
        units = (str(cells[1]) for cells in (settings.rows if settings else ()) if cells[:1] == ("Time unit",))
        self.browser.show_tables(error.tables, error.faults, (), next(units, "hours"))
        self._window.show_page(self)
        self.browser.findings.list.setCurrentRow(0)
