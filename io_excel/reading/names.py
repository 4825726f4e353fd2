"""The names of products, lines and the like, however each table spells them."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from io_excel.findings import Findings, Unreadable, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.words import is_one_of
from io_excel.vocabulary import terms


@lru_cache(maxsize=1 << 16)
def folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().replace("–", "-").replace("‐", "-").split())


def loosely(cell: Raw) -> str:
    """Also without a code's leading zeros."""
    text = folded(as_text(cell))
    return text.lstrip("0") if text.isdecimal() else text


def natural(text: str) -> list[object]:
    """Sorts V2 before V10."""
    parts = re.split(r"(\d{1,15}(?:\.\d+)?)", text.casefold())
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]


class Names:
    """Finds a product or a line, whatever the case and spacing, as long as only one is meant."""

    def __init__(self, findings: Findings) -> None:
        self.known: dict[str, None] = {}
        self._loose: dict[str, str | None] = {}
        self._unpadded: dict[str, str | None] = {}
        self._findings = findings

    def declare(self, name: str | None) -> None:
        if name and not isinstance(name, Unreadable) and name not in self.known:
            self.known[name] = None
            self._loose[folded(name)] = None if folded(name) in self._loose else name
            if name.isdecimal():
                self._unpadded[name.lstrip("0")] = None if name.lstrip("0") in self._unpadded else name

    def spelling(self, value: Raw) -> str | None:
        """The known name that is meant, or else the cell's own text."""
        text = as_text(value)
        if not text or text in self.known or isinstance(text, Unreadable):
            return text or None
        if name := self._loose.get(folded(text)):
            return name
        if text.isdecimal() and (name := self._unpadded.get(text.lstrip("0"))):
            self._findings.warn(
                f"The code {shown(text)} is taken as {shown(name)}, which differs only in leading zeros."
            )
            return name
        return text

    def adopt(self, value: Raw) -> str | None:
        self.declare(name := self.spelling(value))
        return name

    def __contains__(self, value: Raw) -> bool:
        return self.spelling(value) in self.known


def listed_in(text: str) -> list[str]:
    """The names in a cell that lists several."""
    return [part for part in re.split(r"\s*(?:[,;/|+&]| and )\s*", text) if part]


def parts_of(text: str) -> Iterator[str]:
    """What could be the code in `[0017] Bottle`, `Bottle (0017)`, `0017 - Bottle` or `Item: 0017 Bottle`."""
    yield from (part.strip() for part in re.findall(r"[\[(]([^\])]+)[\])]", text[:200]))
    pieces = re.split(r" [-–—/] | ?[:|;] ?|, ", text[:200])
    yield from pieces
    for words in (piece.split() for piece in pieces[:2]):
        words = words[1:] if words and is_one_of(words[0], terms.ITEM) else words
        yield from (" ".join(words[:count]) for count in range(min(len(words), 4), 0, -1))
