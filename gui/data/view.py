"""The Data view: the tables as they were understood, to check and to edit."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent

from gui.data.browser import TableBrowser
from gui.data.editing import DataEditor
from gui.data.first_price import with_line_time_priced
from gui.data.heat_map import HeatMapPage
from gui.data.load import LoadPage
from gui.data.own_edits import OwnEdits
from gui.data.sources_page import SourcesPage
from gui.frame.shell import Shell
from gui.widgets.dialogs import tell
from gui.widgets.labels import tooltip
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.editing.unread_columns import UnreadColumn, unread_columns
from lotline.sources.own import own_cells, own_edits


class DataView(TableBrowser):
    def __init__(self, window: Shell) -> None:
        heat_map, load, sources = HeatMapPage(), LoadPage(), SourcesPage()
        super().__init__(True, {"Changeover map": heat_map, "Load against capacity": load, "Sources": sources})
        self.heat_map, self.load, self.sources = heat_map, load, sources
        self._window, self._document = window, window.document
        self.editor = DataEditor(window)
        self.own = OwnEdits(window, self.editor)
        self.own_button.clicked.connect(lambda: self.own.list_edits(self.page))
        self.grid.taken_back.connect(self.own.take_back)
        sources.choice_wanted.connect(self.own.choose)
        self._looking = False
        self.grid.edited.connect(self._on_edited)
        self.rules.edited.connect(self._on_edited)
        self.rules.add_wanted.connect(self._add_attribute)
        self.heat_map.entry_chosen.connect(self.go_to)
        self._document.opened.connect(lambda: self.show_page("Products"))
        self._document.opened.connect(self.search.clear)
        self._document.changed.connect(self._on_changed)
        self._document.solving_changed.connect(self._on_solving)

    def finish_typing(self) -> None:
        self.grid.finish_typing()
        self.rules.finish_typing()

    def scenario_to_be(self, done: str) -> Scenario | None:
        """With what is being typed. If edits with faults stand in the way, it tells the user and gives None."""
        self.finish_typing()
        if draft := self._document.current and self._document.current.draft:
            self._show_faults()
            tell(self._window, f"The data has faults, so it cannot be {done}. Mend them, or undo the edit.", str(draft))
        return None if draft else self._document.current

    def show_sources(self) -> None:
        self._window.show_view(self)
        self.show_page("Sources")

    def mark_own(self, name: str) -> None:
        scenario = self._document.current
        edits = (
            [each for each in own_edits(scenario, [name]) if each.sheet == name]
            if scenario and scenario.origin.sources
            else []
        )
        self.grid.cells.own = own_cells(scenario, name, edits) if scenario else {}
        self.own_button.setText(f"Your edits ({formats.quantity(len(edits))})…")
        self.own_button.setToolTip(
            tooltip("They are shown in bold, and stay when the files change. Click to list them.")
        )
        self.own_button.setVisible(bool(edits))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _on_edited(self, label: str, tables: object) -> None:
        assert isinstance(tables, dict)
        if self._document.solving:
            self._window.say("The data cannot be changed until the work in progress has ended.")
        elif scenario := self._document.current:
            if (priced := with_line_time_priced(self, scenario, tables)) is None:
                self._window.say("The price was not entered.")
            else:
                self.editor.apply(label, priced)

    def _add_attribute(self) -> None:
        """The book holds only the columns that were used, so the file is read again for the others."""
        scenario = self._document.current

        def done(unread: dict[str, UnreadColumn]) -> None:
            if self._document.current is scenario and self.rules.isVisible():
                QTimer.singleShot(0, self, lambda: self.rules.add(unread))

        def ended() -> None:
            self._looking = False

        if scenario is None or not scenario.book.sources:
            self.rules.add({})
        elif not self._looking:
            self._looking = True
            self._window.tasks.start(
                "Looking for unused columns…", lambda _: unread_columns(scenario), done, on_end=ended
            )

    def _on_solving(self, solving: bool) -> None:
        triggers = self.grid.EditTrigger
        usual = triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        self.sources.setDisabled(solving)
        self.grid.setEditTriggers(triggers.NoEditTriggers if solving else usual)

    def _on_changed(self) -> None:
        if self.isVisible():
            self._refresh()
        else:
            self._refresh_notice()

    def hideEvent(self, event: object) -> None:
        self._refresh_notice()

    def _refresh(self) -> None:
        if scenario := self._document.current:
            faults = scenario.draft.faults if scenario.draft else ()
            self.rules.problem = scenario.book.problem
            self.grid.dates = scenario.book.problem.period_dates or ()
            self.show_tables(scenario.tables, faults, scenario.book.warnings, scenario.book.problem.time_unit)
            self.heat_map.show_scenario(scenario)
            self.load.show_scenario(scenario)
            self.sources.show_scenario(scenario)
        self._refresh_notice()

    def _refresh_notice(self) -> None:
        """The Data view lists the faults itself, and a banner would move the cells under the user's hands."""
        draft = self._document.current.draft if self._document.current else None
        if draft and not self.isVisible():
            text = (
                f"The edited data has {formats.count(len(draft.faults), 'fault')}. This is the last data without any."
            )
            self._window.notices.post("draft", text, {"Show the faults": self._show_faults}, "warning")
        else:
            self._window.notices.clear("draft")

    def _show_faults(self) -> None:
        self._window.show_view(self)
        self.findings.list.setCurrentRow(0)
