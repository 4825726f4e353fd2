"""The look of the standard widgets. Each `$name` is a colour of the theme."""

STYLE_SHEET = """
QToolTip { background: $base; color: $text; border: 1px solid $edge; padding: 5px; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QMenuBar { background: $base; }
QMenuBar::item { padding: 3px 9px; background: transparent; }
QMenuBar::item:selected { background: $hover; border-radius: 4px; }
QToolBar { background: $base; border: 0; border-bottom: 1px solid $line; padding: 2px 8px 5px 8px; spacing: 3px; }
QToolBar::separator { background: $line; width: 1px; margin: 6px 5px; }
QStatusBar, QStatusBar QLabel { color: $muted; }
QStatusBar::item { border: 0; }

QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 4px 6px; background: transparent; }
QToolButton:hover, QToolButton:pressed { background: $hover; }
QToolButton:checked { background: $selection; }
QToolButton::menu-indicator { image: none; }
QPushButton { background: $base; border: 1px solid $edge; border-radius: 5px; padding: 5px 14px; }
QPushButton:hover { background: $hover; }
QPushButton:default, QPushButton:focus, QToolButton:focus { border-color: $accent; outline: 0; }
QPushButton[role="warning"] { background: $warning_tint; padding: 3px 10px; }
QPushButton[role="warning"]:hover { border-color: $warning; }
QPushButton:disabled { border-color: $line; }
*[primary="true"], QPushButton[primary="true"], QToolButton[primary="true"] {
    background: $accent; color: $on_accent; border-color: $accent; font-weight: 600; padding: 5px 14px;
}
QPushButton[primary="true"]:hover, QToolButton[primary="true"]:hover { background: $accent_hover; }
QPushButton[primary="true"]:focus, QToolButton[primary="true"]:focus { border-color: $text; }
QPushButton[primary="true"]:disabled, QToolButton[primary="true"]:disabled {
    background: $hover; color: $muted; border-color: $line;
}

QTabWidget::pane { border: 0; border-top: 1px solid $line; }
QTabBar { qproperty-drawBase: 0; outline: 0; }
QTabBar::tab { padding: 6px 12px; color: $muted; border: 0; border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $selection; }
QTabBar QToolButton, QToolBarExtension { padding: 0; background: $base; }
QTabBar#views { font-weight: 600; }
QTabBar#views::tab { padding: 7px 16px; }

QFrame[role="card"] { background: $base; border: 1px solid $line; border-radius: 7px; }
QFrame[role="popup"] { background: $base; border: 1px solid $edge; }
QFrame[role="info"] { background: $accent_tint; border: 0; border-bottom: 1px solid $line; }
QFrame[role="warning"] { background: $warning_tint; border: 0; border-bottom: 1px solid $line; }
QFrame[role="entry"] { border: 0; border-top: 1px solid $line; }
QFrame[role="figure"] { border: 1px solid transparent; border-radius: 5px; }
QFrame[role="figure"][link="true"]:hover { background: $hover; }
QFrame[role="figure"]:focus { border-color: $accent; }
QLabel[role="muted"] { color: $muted; }
QLabel[tone="good"] { color: $good; }
QLabel[tone="warning"] { color: $warning; }
QLabel[tone="bad"], QLineEdit[tone="bad"] { color: $bad; }

QPushButton::menu-indicator { subcontrol-position: right center; right: 6px; }
QLineEdit[clearButtonEnabled="true"] { background: $base; border: 1px solid $edge; border-radius: 3px; padding: 2px; }
QLineEdit[clearButtonEnabled="true"]:focus { border-color: $accent; }
QCheckBox::indicator:unchecked { width: 12px; height: 12px; border: 1px solid $muted; background: $base; }
QCheckBox::indicator:unchecked:disabled { border-color: $edge; }
QRadioButton::indicator { width: 12px; height: 12px; border: 1px solid $muted; border-radius: 7px; background: $base; }
QRadioButton::indicator:checked { width: 6px; height: 6px; border: 4px solid $accent; }
QRadioButton::indicator:disabled { border-color: $edge; }

QTableView, QListView, QTreeView { background: $base; border: 0; gridline-color: $line; }
QTableView::indicator:unchecked, QListView::indicator:unchecked {
    border: 1px solid $muted; border-radius: 2px; width: 11px; height: 11px; }
QTableView { selection-background-color: $selection; selection-color: $text; }
QComboBox QListView { border: 1px solid $edge; }
QListWidget { outline: 0; icon-size: 16px; }
QListWidget::item { padding: 5px 8px; border-radius: 5px; border: 1px solid transparent; }
QListWidget::item:hover { background: $hover; }
QListWidget::item:selected { background: $selection; color: $text; }
QListWidget::item:focus { border-color: $accent; }
QHeaderView { background: $base; }
QHeaderView::section, QTableCornerButton::section {
    background: $base; color: $muted; padding: 4px 8px; border: 0; border-bottom: 1px solid $edge;
}
QHeaderView::section:vertical { border-bottom: 1px solid $line; border-right: 1px solid $edge; padding: 0 8px; }
QSplitter::handle { background: transparent; }
QScrollArea { border: 0; }
QAbstractScrollArea::corner { background: transparent; border: 0; }
QScrollBar { background: transparent; border: 0; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $edge; border-radius: 3px; margin: 3px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QProgressBar { background: $line; border: 0; border-radius: 2px; max-height: 5px; }
QProgressBar::chunk { background: $accent; border-radius: 2px; }
"""
