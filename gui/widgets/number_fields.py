"""Spin boxes that read and show numbers as the rest of the window does, and refuse what is unclear."""

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QToolTip

from gui.data.typed import typed_number
from gui.widgets.clipboard import paste_unrounded
from gui.widgets.labels import tooltip
from lotline import formats
from solver.reporting.notation import Notation, read_number, use_notation


def follow_locale(locale: QLocale) -> None:
    use_notation(Notation(locale.decimalPoint(), locale.groupSeparator()))


class NumberField(QDoubleSpinBox):
    def __init__(
        self, value: float, step: float | None = None, *, least: float = 0, most: float = 1e12, whole: bool = False
    ) -> None:
        super().__init__(decimals=0 if whole else 6, minimum=least, maximum=most)
        # Otherwise the `2` of a refused `2,5` would already be the value.
        self.setKeyboardTracking(False)
        self.setValue(value)
        self.setSingleStep(step or 1)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("00000") + 28)
        paste_unrounded(self)

    @property
    def refusal(self) -> str:
        """Why the text cannot be taken, if it cannot."""
        return self._refusal(self.text())

    def value(self) -> float:
        """What stands there, even while it is still being typed."""
        return super().value() if self.refusal else self.valueFromText(self.text())

    def textFromValue(self, value: float) -> str:
        return formats.exact(round(value, 6))

    def valueFromText(self, text: str) -> float:
        number = self._number(text)
        return self.minimum() if number is None else number

    def validate(self, text: str, position: int) -> object:
        # Dropping a wrong key would turn `2,5` into 25, so everything may be typed.
        return QValidator.State.Intermediate if self._refusal(text) else QValidator.State.Acceptable, text, position

    def fixup(self, text: str) -> str:
        """Qt's own would remove the group marks."""
        return text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.refusal:
            self._explain()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """The last good number comes back, which must not pass unnoticed."""
        if self.refusal:
            self._explain()
        super().focusOutEvent(event)

    def _explain(self) -> None:
        QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(self.refusal), self)

    def _number(self, text: str) -> float | None:
        if text and text == self.specialValueText():
            return self.minimum()
        # What the field itself has written needs none of the importer's parsers, which are slow to load.
        if (digits := text.removesuffix(self.suffix())) == self.textFromValue(super().value()):
            return read_number(digits)
        return typed_number(digits, self.suffix())

    def _refusal(self, text: str) -> str:
        number = self._number(text)
        if number is None:
            return formats.not_a_number(text.removesuffix(self.suffix()))
        if not self.minimum() <= number <= self.maximum():
            return f"Enter a number from {formats.quantity(self.minimum())} to {formats.quantity(self.maximum())}."
        return "Enter a whole number." if not self.decimals() and number % 1 else ""


class CountField(NumberField):
    def __init__(self, value: int, least: int = 0, most: int = 999) -> None:
        super().__init__(value, least=least, most=most, whole=True)

    def value(self) -> int:
        return round(super().value())
