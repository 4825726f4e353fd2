"""The main window. It lays out the parts and lets them find each other; each job has a module of its own."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeySequence
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabBar, QToolBar, QWidget

from gui import desk, theme
from gui.data.refused import RefusedPage
from gui.data.view import DataView
from gui.document import Document, Scenario
from gui.exporting import Exporting
from gui.files import Files
from gui.icons import icon
from gui.labels import column, row
from gui.menus import add_closing_items, add_opening_items, make_menus
from gui.notices import Notices
from gui.plan.view import PlanView
from gui.settings import Settings
from gui.solving import Solving
from gui.start_page import StartPage
from gui.status import Status
from gui.toolbar import fill_toolbar
from gui.workers import Tasks


class MainWindow(QMainWindow):
    started = Signal()
    closed = Signal()
    state_changed = Signal()
    """What can be done may have changed."""

    def __init__(self) -> None:
        super().__init__()
        self.settings = Settings()
        theme.apply(str(self.settings.value("appearance", "System")))
        self.document, self.tasks, self.notices = Document(self), Tasks(self), Notices()
        self.menus = make_menus(self)
        self.toolbar = QToolBar("Toolbar")
        self.toolbar_actions: list[QAction] = []
        self.status = Status(self)
        self._needs: dict[QAction, str | None] = {}
        self._titled_views: list[tuple[QWidget, str]] = []
        self._may_close = False
        self._pages = QStackedWidget()
        self._work_page = QWidget()

        self.files, self.exporting, self.solving = Files(self), Exporting(self), Solving(self)
        add_opening_items(self)
        self._tabs, self._views, self.view_bar = QTabBar(), QStackedWidget(), row()
        self.start_page, self.refused_page = StartPage(self), RefusedPage(self)
        self.data_view, self.plan_view = DataView(self), PlanView(self)
        self._lay_out()
        self.add_view(self.data_view, "Data")
        self.add_view(self.plan_view, "Plan")
        self.desk = desk.install(self)
        for view, title in self._titled_views:
            self._place_view(view, title)
        add_closing_items(self)
        fill_toolbar(self)

        for signal in (self.document.changed, self.document.solving_changed, self.document.modified_changed):
            signal.connect(self._refresh)
        self._pages.currentChanged.connect(self._refresh)
        self.document.opened.connect(self._on_opened)
        self._refresh()

    @property
    def shown_scenario(self) -> Scenario | None:
        """None on the start page and on that of a refused file, where Solve must not act on work that is hidden."""
        return self.document.current if self._pages.currentWidget() is self._work_page else None

    def start(self, path: Path | None = None) -> None:
        room = self.screen().availableSize()
        self.resize(QSize(1366, 820).boundedTo(room - QSize(16, 48)))
        if isinstance(geometry := self.settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.show()
        if path:
            self.files.open(path)
        QTimer.singleShot(0, self, self.started.emit)

    def add_view(self, view: QWidget, title: str) -> None:
        """It is placed once all parts are built, so a view may add itself while it is still being made."""
        self._titled_views.append((view, title))

    def _place_view(self, view: QWidget, title: str) -> None:
        self._views.addWidget(view)
        number = self._tabs.addTab(title) + 1
        action = self.menus["view"].addAction(title, QKeySequence(f"Ctrl+{number}"))
        action.triggered.connect(lambda: self.show_view(view) if self.document.current else None)

    def show_view(self, view: QWidget) -> None:
        self._tabs.setCurrentIndex(self._views.indexOf(view))
        self._pages.setCurrentWidget(self._work_page)
        view.setFocus()

    def show_page(self, page: QWidget | None = None) -> None:
        """With no page, goes back to the open work, or else to the start page."""
        page = page or (self._work_page if self.document.current else self.start_page)
        self._pages.setCurrentWidget(page)
        page.setFocus()
        self.statusBar().clearMessage()

    def add_action(
        self,
        menu: str,
        text: str,
        slot: Callable[[], object],
        shortcut: str | QKeySequence | QKeySequence.StandardKey | None = None,
        *,
        needs: str | None = None,
        toolbar: bool = False,
    ) -> QAction:
        """It is off during a solve, and while there is no "file", "book" or "plan" that it `needs`."""
        action = QAction(text, self)
        action.setShortcut(QKeySequence() if shortcut is None else QKeySequence(shortcut))
        action.triggered.connect(lambda: slot())
        self.menus[menu].addAction(action)
        self._needs[action] = needs
        if toolbar:
            self.toolbar_actions.append(action)
        return action

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 12_000)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.data_view.finish_typing()
        if self._may_close or not (self.document.modified or self.document.solving):
            self.settings.setValue("geometry", self.saveGeometry())
            self.settings.sync()
            self.hide()
            self.tasks.shut_down()
            self.closed.emit()
        else:
            event.ignore()
            QTimer.singleShot(0, self, lambda: self.files.confirm_discard(self.close_now))

    def close_now(self) -> None:
        self._may_close = True
        self.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(event.mimeData().urls()[0].toLocalFile())
        # Later, so that a question does not hold up the program that the file was dragged from.
        QTimer.singleShot(0, self, lambda: self.files.open(path))

    def _lay_out(self) -> None:
        self._tabs.setObjectName("views")
        self._tabs.setExpanding(False)
        self._tabs.setUsesScrollButtons(False)
        self._tabs.currentChanged.connect(self._views.setCurrentIndex)
        work = column(row(self._tabs, None, self.view_bar), self._views)
        work.setContentsMargins(10, 2, 10, 0)
        self._work_page.setLayout(work)
        for page in (self.start_page, self._work_page, self.refused_page):
            self._pages.addWidget(page)
        layout = column(self.notices, spacing=0)
        layout.addWidget(self._pages, 1)
        self.setCentralWidget(QWidget())
        self.centralWidget().setLayout(layout)
        self.addToolBar(self.toolbar)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAcceptDrops(True)
        # This fits 1366 by 768 at 150 % scaling.
        self.setMinimumSize(860, 440)
        self.start_page.setFocus()

    def _on_opened(self) -> None:
        scenario = self.document.current
        self.show_view(self.plan_view if scenario and scenario.plan else self.data_view)

    def _refresh(self) -> None:
        document, scenario = self.document, self.shown_scenario
        present = {None: True, "book": scenario is not None, "plan": bool(scenario and scenario.evaluation)}
        present["file"] = scenario is not None or self._pages.currentWidget() is self.refused_page
        for action, needs in self._needs.items():
            action.setEnabled(present[needs] and not document.solving)
        self.setWindowTitle(f"{document.path.name}[*] – Lotline" if document.path else "Lotline[*]")
        doubts = icon("warning", "warning") if scenario and scenario.book.warnings else QIcon()
        self._tabs.setTabIcon(0, icon("fault", "bad") if scenario and scenario.draft else doubts)
        self.setWindowModified(document.modified)
        self.state_changed.emit()
