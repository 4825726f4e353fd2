"""Light and dark colours. Whatever paints itself asks `colours()` each time, and repaints on `watch`."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from gui.look.style_sheet import STYLE_SHEET
from io_excel.colours import text_colour

APPEARANCES = ("System", "Light", "Dark")


@dataclass(frozen=True)
class Colours:
    window: QColor
    base: QColor
    hover: QColor
    line: QColor
    edge: QColor
    text: QColor
    muted: QColor
    accent: QColor
    on_accent: QColor
    selection: QColor
    good: QColor
    warning: QColor
    bad: QColor
    changeover: QColor
    cleaning: QColor
    stopped: QColor


def _colours(**names: str) -> Colours:
    return Colours(**{role: QColor(name) for role, name in names.items()})


LIGHT = _colours(
    window="#f3f4f6",
    base="#ffffff",
    hover="#e9ecf0",
    line="#dfe3e8",
    edge="#c3c9d2",
    text="#1b2330",
    muted="#5d6878",
    accent="#1763c6",
    on_accent="#ffffff",
    selection="#d9e8fb",
    good="#17753f",
    warning="#9a5b00",
    bad="#c4262e",
    changeover="#39424f",
    cleaning="#6b3fb8",
    stopped="#eef0f3",
)
DARK = _colours(
    window="#171a1f",
    base="#20242b",
    hover="#2d333c",
    line="#333a44",
    edge="#4b5461",
    text="#e6e9ee",
    muted="#9ca7b6",
    accent="#6aaafc",
    on_accent="#0d1a2b",
    selection="#28446b",
    good="#5cc98a",
    warning="#eab450",
    bad="#ff7b7f",
    changeover="#8f9aa9",
    cleaning="#c3a6ff",
    stopped="#0e1013",
)


class Theme(QObject):
    changed = Signal()
    current = LIGHT
    appearance = "System"
    applied = False
    colouring = "product"
    """What the colour of a run stands for; see `product_colours`."""
    folded = True
    """Whether timelines fold away the times when no line works."""


def of_application() -> Theme:
    application = QApplication.instance()
    assert application is not None
    if (theme := application.property("theme")) is None:
        application.setProperty("theme", theme := Theme(application))
    assert isinstance(theme, Theme)
    return theme


def colours() -> Colours:
    return of_application().current


def watch(slot: Callable[[], None]) -> None:
    of_application().changed.connect(slot)


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def blend(under: QColor, over: QColor, share: float) -> QColor:
    pairs = ((under.red(), over.red()), (under.green(), over.green()), (under.blue(), over.blue()))
    red, green, blue = (round(low + (high - low) * share) for low, high in pairs)
    return QColor(red, green, blue)


def ink_on(fill: QColor) -> QColor:
    """Black or white, whichever reads better."""
    return QColor(text_colour(fill.name()))


def apply(appearance: str, *, styled: bool = True) -> None:
    """Unless `styled`, the style sheet waits for `apply_style_sheet`.

    Under one, Qt styles a widget again each time that it or an ancestor gets a parent, which doubles a window's making.
    """
    theme, hints = of_application(), QGuiApplication.styleHints()
    theme.appearance = appearance
    if not theme.applied:
        QApplication.setStyle("Fusion")
        hints.colorSchemeChanged.connect(lambda: _recolour(styled=True))
    # This also turns the title bar on Windows.
    schemes = {"Light": Qt.ColorScheme.Light, "Dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(appearance, Qt.ColorScheme.Unknown))
    _recolour(styled=styled)


def _recolour(*, styled: bool) -> None:
    theme, system_dark = of_application(), QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    wanted = {"Light": LIGHT, "Dark": DARK}.get(theme.appearance, DARK if system_dark else LIGHT)
    if theme.applied and wanted is theme.current:
        return
    theme.current, theme.applied = wanted, True
    QApplication.setPalette(_palette(wanted))
    if styled:
        apply_style_sheet()
    theme.changed.emit()


def apply_style_sheet() -> None:
    application, wanted = QApplication.instance(), colours()
    assert isinstance(application, QApplication)
    names = {role.name: getattr(wanted, role.name).name() for role in fields(wanted)}
    tints = {f"{role}_tint": blend(wanted.base, getattr(wanted, role), 0.14).name() for role in ("accent", "warning")}
    pressed = blend(wanted.accent, wanted.text, 0.2).name()
    if (sheet := Template(STYLE_SHEET).substitute(names, accent_hover=pressed, **tints)) != application.styleSheet():
        application.setStyleSheet(sheet)


def _palette(scheme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(scheme.hover, scheme.window)
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText), scheme.text),
        ((role.Base, role.Button, role.ToolTipBase), scheme.base),
        ((role.AlternateBase,), blend(scheme.base, scheme.window, 0.6)),
        ((role.Highlight,), scheme.selection),
        ((role.Link, role.Accent), scheme.accent),
        ((role.PlaceholderText,), scheme.muted),
    ):
        for one in roles:
            palette.setColor(one, colour)
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, blend(scheme.window, scheme.muted, 0.6))
    return palette
