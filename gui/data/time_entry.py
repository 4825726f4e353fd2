"""Times are shown as `10 min` or `2 h`, but a bare number is in the workbook's unit, which is easy to forget."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QLineEdit, QWidget

from gui.data.typed import typed_number
from gui.widgets.dialogs import ask
from gui.widgets.labels import label
from gui.widgets.tables import LEFT
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.editing.cells import Cell

_SHORT = {"hours": "h", "minutes": "min", "seconds": "s"}
_USUAL_MINUTES = 5
"""A changeover seldom takes that many hours, or fewer minutes."""


def show_unit(editor: QLineEdit, unit: str) -> None:
    """Behind the text, for as long as that is a bare number."""
    mark = label(_SHORT.get(unit, unit))
    mark.setParent(editor)
    mark.adjustSize()
    editor.setAlignment(LEFT)

    def follow(text: str) -> None:
        mark.setVisible(typed_number(text) is not None)
        mark.move(editor.fontMetrics().horizontalAdvance(f"{text}  ") + 4, (editor.height() - mark.height()) // 2)

    editor.textChanged.connect(follow)
    follow(editor.text())


def with_unit_settled(
    parent: QWidget, entries: Mapping[Cell, Raw], unit: str, usual: Sequence[float]
) -> Mapping[Cell, Raw] | None:
    """Asks about bare numbers that are far from the `usual` times, and likelier in another unit. None for Cancel."""
    bare = {cell: value for cell, entry in entries.items() if (value := typed_number(entry))}
    if not bare or unit not in ("hours", "minutes"):
        return entries
    other, odd = "minutes" if unit == "hours" else "hours", max(bare.values())
    if unit == "hours":
        doubtful = odd >= _USUAL_MINUTES and odd > 2 * max(usual, default=0)
    else:
        doubtful = 0 < odd < _USUAL_MINUTES and 2 * odd < min(usual, default=float("inf"))
    if not doubtful:
        return entries
    number = formats.quantity(odd)
    detail = f"A number alone is in {unit} in this workbook. Type {number} {_SHORT[other]} or {number} {_SHORT[unit]} "
    detail += "to say which." + (" The answer holds for all these numbers." if len(bare) > 1 else "")
    choice = ask(parent, f"Is {number} in {other} or in {unit}?", detail, other.capitalize(), unit.capitalize())
    if choice != other.capitalize():
        return entries if choice else None
    return {**entries, **{cell: f"{formats.exact(bare[cell])} {_SHORT[other]}" for cell in bare}}
