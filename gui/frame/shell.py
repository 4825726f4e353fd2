"""What every part of the window may use: the document, menus, views, notices and workers. It knows no part."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabBar, QToolBar, QWidget

from gui.document import Document
from gui.frame.notices import Notices
from gui.frame.status import Status
from gui.look import theme
from gui.look.icons import icon
from gui.settings import Settings
from gui.widgets.controls import Keys, new_action
from gui.widgets.labels import column, row
from gui.widgets.number_fields import follow_locale
from gui.workers import Tasks
from io_excel.book import Risk
from io_excel.saved.work import Scenario
from solver.processes.workers import Standby

_ROOMY, _TALL = 1040, 580
_TIGHT_TABS = "QTabBar#views::tab { padding: 7px 8px; }"


class Shell(QMainWindow):
    started = Signal()
    closed = Signal()
    file_written = Signal(Path)
    state_changed = Signal()
    """What can be done may have changed."""
    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        follow_locale(QLocale.system())
        self.settings = Settings()
        theme.apply(str(self.settings.value("appearance", "System")), styled=False)
        self.document, self.tasks, self.notices = Document(self), Tasks(self), Notices()
        self.standby = Standby()
        titles = ("File", "Edit", "Plan", "Scenario", "View", "Help")
        self.menus = {title.lower(): self.menuBar().addMenu(f"&{title}") for title in titles}
        self.toolbar = QToolBar("Toolbar")
        self.toolbar_actions: list[QAction] = []
        self.status = Status(self.statusBar(), self.tasks)
        self._view_actions: dict[QWidget, QAction] = {}
        self._needs: dict[QAction, str | None] = {}
        self._data_mark: tuple[str, str] | None = None
        self._pages, self._work_page = QStackedWidget(), QWidget()
        self._tabs, self._views, self.view_bar = QTabBar(), QStackedWidget(), row()
        self._lay_out()

    @property
    def shown_scenario(self) -> Scenario | None:
        """None on the start page and on that of a refused file, where Solve must not act on work that is hidden."""
        return self.document.current if self._pages.currentWidget() is self._work_page else None

    @property
    def shown_view(self) -> QWidget | None:
        return self._views.currentWidget() if self.shown_scenario else None

    @property
    def shown_title(self) -> str:
        """That of the view's tab."""
        return self._tabs.tabText(self._tabs.currentIndex()) if self.shown_scenario else ""

    @property
    def is_narrow(self) -> bool:
        """Whether the tabs and what stands beside them must make do with less."""
        return self.width() < _ROOMY

    @property
    def is_low(self) -> bool:
        """Whether a view has room for a timeline or a table, but not for both."""
        return self.height() < _TALL

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if (style := _TIGHT_TABS if self.is_narrow else "") != self._tabs.styleSheet():
            self._tabs.setStyleSheet(style)
            self._tabs.setMinimumWidth(self._tabs.sizeHint().width())
        self.resized.emit()

    def add_view(self, view: QWidget, title: str, key: int) -> None:
        self._views.addWidget(view)
        self._tabs.addTab(title)
        action = self._view_actions[view] = self.menus["view"].addAction(title, QKeySequence(f"Ctrl+{key}"))
        action.triggered.connect(lambda: self.show_view(view) if self.document.current else None)

    def offer_view(self, view: QWidget, offered: bool) -> None:
        """For a view that comes only with its data. The one before it takes its place."""
        tab = self._views.indexOf(view)
        if not offered and self._tabs.currentIndex() == tab:
            self._tabs.setCurrentIndex(max(before for before in range(tab) if self._tabs.isTabVisible(before)))
        if self._tabs.isTabVisible(tab) != offered:
            self._tabs.setTabVisible(tab, offered)
            self._tabs.setMinimumWidth(self._tabs.sizeHint().width())
        self._view_actions[view].setVisible(offered)

    def add_page(self, page: QWidget) -> None:
        """A page takes the place of the views. The first is the start page."""
        self._pages.insertWidget(self._pages.indexOf(self._work_page), page)

    def show_view(self, view: QWidget) -> None:
        self._tabs.setCurrentIndex(self._views.indexOf(view))
        self._pages.setCurrentWidget(self._work_page)
        view.setFocus()

    def show_page(self, page: QWidget | None = None) -> None:
        """With no page, goes back to the open work, or else to the start page."""
        page = page or (self._work_page if self.document.current else self._pages.widget(0))
        self._pages.setCurrentWidget(page)
        page.setFocus()
        self.statusBar().clearMessage()

    def add_action(
        self,
        menu: str,
        text: str,
        slot: Callable[[], object],
        shortcut: Keys = None,
        *,
        needs: str | None = None,
        toolbar: bool = False,
    ) -> QAction:
        """It is off during a solve, and without the "file", "book", "plan" or planned "orders" that it `needs`."""
        action = new_action(self, text, slot, shortcut)
        self.menus[menu].addAction(action)
        self._needs[action] = needs
        if toolbar:
            self.toolbar_actions.append(action)
        return action

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 12_000)

    def _lay_out(self) -> None:
        self._tabs.setObjectName("views")
        self._tabs.setExpanding(False)
        self._tabs.setUsesScrollButtons(False)
        self._tabs.currentChanged.connect(self._views.setCurrentIndex)
        work = column(row(self._tabs, None, self.view_bar), self._views, margin=(10, 2, 10, 0))
        self._work_page.setLayout(work)
        self._pages.addWidget(self._work_page)
        layout = column(self.notices, spacing=0)
        layout.addWidget(self._pages, 1)
        self.setCentralWidget(QWidget())
        self.centralWidget().setLayout(layout)
        self.addToolBar(self.toolbar)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        # This fits 1366 by 768 at 150 % scaling.
        self.setMinimumSize(860, 440)

    def follow_document(self) -> None:
        """Called once all parts are built, so that they have followed a change before they hear `state_changed`."""
        for signal in (self.document.changed, self.document.solving_changed, self.document.modified_changed):
            signal.connect(self._refresh)
        self._pages.currentChanged.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document, scenario = self.document, self.shown_scenario
        present = {None: True, "book": scenario is not None, "plan": bool(scenario and scenario.evaluation)}
        present["orders"] = bool(scenario and scenario.evaluation and scenario.book.problem.orders)
        present["file"] = scenario is not None or 0 < self._pages.currentIndex() < self._pages.indexOf(self._work_page)
        for action, needs in self._needs.items():
            action.setEnabled(present[needs] and not document.solving)
        name = document.path.name if document.path else "New plant" if document.current else ""
        self.setWindowTitle(f"{name}[*] – Lotline" if name else "Lotline[*]")
        doubtful = scenario and any(warning.risk > Risk.ROUTINE for warning in scenario.book.warnings)
        mark = ("fault", "bad") if scenario and scenario.draft else ("warning", "warning") if doubtful else None
        # Setting an icon lays the whole window out again.
        if mark != self._data_mark:
            self._data_mark = mark
            self._tabs.setTabIcon(0, icon(*mark) if mark else QIcon())
        self._tabs.setMinimumWidth(self._tabs.sizeHint().width())
        self.setWindowModified(document.modified)
        self.state_changed.emit()
