"""What ships with the program: its version, icon, examples, vocabulary and guide."""

from pathlib import Path
from typing import NamedTuple

__all__ = ["ICON", "VERSION", "Example", "examples", "guide"]

VERSION = "3.0.0"

_FOLDER = Path(__file__).resolve().parent
ICON = _FOLDER / "lotline.png"
VOCABULARY = _FOLDER / "vocabulary"

_THESIS_CREDIT = "Data: R. Patikarnmonthon, doctoral dissertation, Chulalongkorn University, 2016"


class Example(NamedTuple):
    """`credit` is empty for Lotline's own examples."""

    title: str
    description: str
    path: Path
    credit: str = ""


def examples() -> tuple[Example, ...]:
    """The one to show a newcomer comes first."""
    folder = _FOLDER / "examples"
    thesis = [
        (f"Thesis scenario {number}", "One line, 6 products, 30 periods", f"scn{number}") for number in range(1, 9)
    ]
    thesis += [
        (f"Thesis stress test {number}", "One line, 24 products, 30 periods", f"stress{number}") for number in (6, 8)
    ]
    return (
        Example("Bottling hall", "Two lines, 14 drinks, 12 weeks", folder / "bottling-hall.xlsx"),
        Example("Sauce plant on shifts", "Three lines, 40 products, 28 days of shifts", folder / "sauce-plant.xlsx"),
        Example("Make and pack", "Mixing and filling, 54 items, 8 periods", folder / "make-and-pack.xlsx"),
        Example("Dairy", "Cleanings and Saturdays, 49 items, 6 weeks", folder / "dairy.xlsx"),
        *(Example(title, size, folder / f"{name}.xlsx", _THESIS_CREDIT) for title, size, name in thesis),
    )


def guide() -> Path | None:
    """The scheduler's guide, as Markdown with its pictures beside it: the packaged copy, or the checkout's."""
    places = (_FOLDER / "docs" / "guide.md", _FOLDER.parent / "docs" / "guide.md")
    return next((place for place in places if place.is_file()), None)
