"""The toolbar: files on the left, and on the right the way to a plan."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QSizePolicy, QToolButton, QWidget

from gui.frame.shell import Shell
from gui.solve.solving import Solving
from gui.widgets.labels import tooltip


def fill_toolbar(window: Shell, solving: Solving, export: QAction) -> None:
    bar = window.toolbar
    bar.setMovable(False)
    bar.setIconSize(QSize(18, 18))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def add(action: QAction) -> QToolButton:
        bar.addAction(action)
        button = bar.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return button

    def explain(action: QAction) -> None:
        name = action.text().replace("&&", "\0").replace("&", "").replace("\0", "&").rstrip("…")
        keys = action.shortcut().toString()
        action.setToolTip(tooltip(f"{name} ({keys})" if keys else name))

    def add_named(action: QAction) -> QToolButton:
        action.setIconText(action.iconText().rstrip("…"))
        explain(action)
        return add(action)

    files = [add_named(action) for action in window.toolbar_actions]
    bar.addSeparator()
    for action in window.menus["edit"].actions()[:2]:
        add(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        window.document.history_changed.connect(lambda one=action: explain(one))
    space = QWidget()
    space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(space)
    caption = QLabel("&Time limit ")
    caption.setProperty("role", "muted")
    caption.setBuddy(solving.options.time_limit)
    captioned = bar.addWidget(caption)
    for widget in (solving.options.time_limit, solving.options.button, solving.button):
        bar.addWidget(widget)
    bar.addSeparator()
    add_named(export)

    def fit_width() -> None:
        """In a narrow window, the buttons whose icons everybody knows do without their names."""
        styles = Qt.ToolButtonStyle
        captioned.setVisible(not window.is_narrow)
        for button in files[:-1]:
            button.setToolButtonStyle(
                styles.ToolButtonIconOnly if window.is_narrow else styles.ToolButtonTextBesideIcon
            )

    window.resized.connect(fit_width)
