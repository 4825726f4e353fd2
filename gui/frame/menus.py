"""The menu bar's own items. The views add theirs through `Shell.add_action`."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from gui.files.exporting import Exporting
from gui.files.opening import Files
from gui.files.saving import Saving
from gui.frame.help import save_support_bundle, show_about, show_log_folder
from gui.frame.shell import Shell
from gui.look import theme
from gui.look.icons import icon
from gui.solve.solving import Solving
from gui.widgets.controls import Slot
from gui.widgets.labels import menu_text


def add_opening_items(window: Shell, files: Files, saving: Saving, exporting: Exporting, solving: Solving) -> QAction:
    """Returns Export, which ends the toolbar."""
    menus = window.menus
    window.add_action("file", "New from te&mplate…", files.new_from_template)
    window.add_action("file", "&Open…", files.choose_file, "Ctrl+O", toolbar=True).setIcon(icon("open"))
    window.add_action("file", "Open a &folder of CSV files…", files.choose_folder)
    recent = menus["file"].addMenu("Open recen&t")
    recent.aboutToShow.connect(partial(_list_recent, window, files, recent))
    window.add_action("file", "&Reload", files.reload, "Ctrl+R", needs="file", toolbar=True).setIcon(icon("reload"))
    window.add_action("file", "Sour&ces", files.show_sources, needs="book")
    window.add_action("file", "&Import assistant…", files.review_import, needs="book")
    menus["file"].addSeparator()
    export = window.add_action("file", "&Export…", exporting.export, "Ctrl+E", needs="plan")
    export.setIcon(icon("export"))
    window.add_action("file", "&Save", saving.save, "Ctrl+S", needs="book", toolbar=True).setIcon(icon("save"))
    window.add_action("file", "Save &as…", saving.save_as, "Ctrl+Shift+S", needs="book")
    menus["plan"].addActions([solving.solve_action, solving.stop_action])
    _add_undo(window)
    return export


def add_closing_items(window: Shell, start_page: QWidget, zoom_actions: list[QAction], guide: Slot) -> None:
    menus = window.menus
    menus["file"].addSeparator()
    menus["file"].addAction("&Quit", QKeySequence("Ctrl+Q"), window.close)
    menus["view"].addAction("Start page", QKeySequence("Ctrl+0"), lambda: window.show_page(start_page))
    menus["view"].addSeparator()
    menus["view"].addActions(zoom_actions)
    menus["view"].addSeparator()
    appearance = menus["view"].addMenu("&Appearance")
    group = QActionGroup(window)
    for name in theme.APPEARANCES:
        action = group.addAction(name)
        action.setCheckable(True)
        action.setChecked(name == window.settings.value("appearance", "System"))
        action.triggered.connect(partial(_set_appearance, window, name))
        appearance.addAction(action)
    menus["help"].addAction("&Guide", QKeySequence("F1"), guide)
    menus["help"].addAction("Show the &log folder", show_log_folder)
    menus["help"].addAction("Save a &support bundle…", lambda: save_support_bundle(window))
    menus["help"].addAction("&About Lotline", lambda: show_about(window))


def _add_undo(window: Shell) -> None:
    document, stack = window.document, window.document.undo_stack
    undo = window.menus["edit"].addAction(icon("undo"), "Undo", QKeySequence("Ctrl+Z"), stack.undo)
    redo = window.menus["edit"].addAction(icon("redo"), "Redo", stack.redo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])

    for action in (undo, redo):
        # The last edit's effect on the cost no longer holds.
        action.triggered.connect(window.statusBar().clearMessage)

    def refresh() -> None:
        free = window.shown_scenario is not None and not document.solving
        undo.setEnabled(free and stack.canUndo())
        redo.setEnabled(free and stack.canRedo())
        undo.setText(menu_text(f"Undo: {stack.undoText()}".removesuffix(": ")))
        redo.setText(menu_text(f"Redo: {stack.redoText()}".removesuffix(": ")))

    document.history_changed.connect(refresh)
    window.state_changed.connect(refresh)


def _list_recent(window: Shell, files: Files, menu: QMenu) -> None:
    menu.clear()
    for path in window.settings.recent():
        menu.addAction(menu_text(str(path)), partial(files.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _set_appearance(window: Shell, name: str, checked: bool = True) -> None:
    window.settings.setValue("appearance", name)
    theme.apply(name)
