"""As much of a run's label as its bar has room for."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter

from lotline.formats import is_code

_ENOUGH_LETTERS = 9


@dataclass(frozen=True)
class Lettering:
    """Two are equal if they measure alike."""

    font: str
    dots_per_inch: float
    metrics: QFontMetrics = field(compare=False)

    @classmethod
    def of(cls, painter: QPainter) -> "Lettering":
        return cls(painter.font().key(), painter.fontMetrics().fontDpi(), painter.fontMetrics())


@lru_cache(maxsize=2048)
def fitted(
    label: tuple[str, ...], description: str, width: float, height: float, lettering: Lettering
) -> tuple[str, bool]:
    """The text, and whether it stands upright. An edit or a pan leaves most bars their size, so it is remembered."""
    (name, *more), metrics = label, lettering.metrics
    room, line = int(width) - 5, metrics.height()
    most = max(int(height // line), 1)
    if not is_code(name):
        more, description = [*more, description], ""
    if rows := _begun(description, room, most, metrics):
        more.insert(0, name)
    elif (
        description
        and height > width
        and (rows := _begun(description, int(height) - 4, int(width + 3) // line, metrics))
    ):
        return "\n".join(rows), True
    else:
        rows = _wrapped(name, room, metrics)
    if 0 < len(rows) <= most:
        rows += [text for text in more if text and metrics.horizontalAdvance(text) <= room]
        return "\n".join(rows[:most]), False
    if not height > width >= line - 3:
        return _shortened(name, room, metrics), False
    length = int(height) - 4
    rows = _wrapped(name, length, metrics)
    if not rows or len(rows) * line > width + 3:
        rows = [_shortened(name, length, metrics)]
    if len(label) > 2 and len(rows) == 1 and metrics.horizontalAdvance(both := f"{name} {more[0]}") <= length:
        rows = [both]
    return "\n".join(rows), True


def _begun(description: str, room: int, most: int, metrics: QFontMetrics) -> list[str]:
    """In at most so many rows, with long words cut short. Nothing, if too little is left to know the product by."""
    words = [metrics.elidedText(word, Qt.TextElideMode.ElideRight, room) for word in description.split()]
    rows = _wrapped(" ".join(words), room, metrics) if words and most else []
    if len(rows) > most:
        rows[most - 1 :] = [metrics.elidedText(" ".join(rows[most - 1 :]), Qt.TextElideMode.ElideRight, room)]
    return (
        rows if len("".join(rows).replace("…", "")) >= min(_ENOUGH_LETTERS, len("".join(description.split()))) else []
    )


def _wrapped(name: str, room: int, metrics: QFontMetrics) -> list[str]:
    """Nothing, if a word does not fit."""
    rows: list[str] = []
    # A unit stays with its number, as in "0.5 L".
    for word in re.split(r"\s+(?!\D{1,2}$)", name):
        if rows and metrics.horizontalAdvance(f"{rows[-1]} {word}") <= room:
            rows[-1] += f" {word}"
        elif metrics.horizontalAdvance(word) <= room:
            rows.append(word)
        else:
            return []
    return rows


def _shortened(name: str, room: int, metrics: QFontMetrics) -> str:
    """Words are known by their start, and codes by both ends. A stub that tells nothing is left out."""
    wordy = name.replace(" ", "").isalpha()
    text = metrics.elidedText(name, Qt.TextElideMode.ElideRight if wordy else Qt.TextElideMode.ElideMiddle, room)
    return text if text == name or len(text) > (4 if wordy else 5) else ""
