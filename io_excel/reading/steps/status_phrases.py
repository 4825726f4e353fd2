"""What a status says of its row. It decides only if every word belongs to a known phrase, and all of them agree."""

import re
from functools import lru_cache

from io_excel.reading.words import mentions, phrases, tokens
from io_excel.vocabulary import terms


def _each_with_each(first: str, second: str) -> str:
    return ",".join(f"{one} {other}" for one in first.split(",") for other in second.split(","))


_LIVE = ",".join((
    terms.OPEN,
    terms.PARTLY,
    _each_with_each(f"{terms.PARTLY}, {terms.NOT_YET}", terms.FULFILLED),
    _each_with_each(terms.FULFILLED, terms.PARTLY),
    _each_with_each(terms.NOT, f"{terms.WITHDRAWN}, started"),
))  # fmt: skip
_FREE = f"{terms.USABLE},{_each_with_each(terms.CHECKS, terms.PASSED)},{_each_with_each(terms.PASSED, terms.CHECKS)}"
_BARRED = f"{terms.BLOCKED},{_each_with_each('not, non, nicht, un, pas, niet', terms.USABLE)}"
_CODE = re.compile(r"^\s*(\d+|[A-Z]\d*)\s*(:|- |–)|^\d+-|[(\[](0\d+|[A-Z]\d*)[)\]]|[-_ /]*(?<![\d.,])0\d+$")
"""As in `90 - Closed`, `Closed (C)` or `QC-01`. The number in `Shipped (40)` may be a quantity."""
_LONGEST_PHRASE = 6


def says_only(text: str, listing: str, asides: str = terms.ASIDES) -> bool:
    """Whether the text is phrases of `listing` from end to end, apart from a code and `asides`."""
    if "?" in text or "%" in text:
        return False
    words, telling, idle = tokens(_CODE.sub("", text)), phrases(listing), phrases(asides)
    told = {0: False}
    for end in range(1, len(words) + 1):
        for start in range(max(end - _LONGEST_PHRASE, 0), end):
            if start in told and ((phrase := "".join(words[start:end])) in telling or phrase in idle):
                told[end] = told.get(end, False) or told[start] or phrase in telling
    return told.get(len(words), False)


@lru_cache(maxsize=4096)
def counts(text: str, stock: bool) -> bool | None:
    """Whether rows with this status count. None where the planner must say."""
    if stock:
        usable, barred = (says_only(text, listing, terms.STOCK_ASIDES) for listing in (_FREE, _BARRED))
        return None if usable == barred else usable
    if says_only(text, _LIVE):
        return True
    only_entered = mentions(text, "order") and mentions(text, terms.ENTRY_DONE)
    return False if says_only(text, terms.CLOSED) and not only_entered else None


def may_not_count(text: str, stock: bool) -> bool:
    """Whether some word in it speaks against the row. That is enough to ask, and never to decide."""
    return counts(text, stock) is not True and mentions(text, terms.BLOCKED if stock else terms.CLOSED)


def reads_as_closed(text: str) -> bool:
    """Whether free text opens like a status, or has one as a clause: `Cancelled for now`, `No stock, cancelled`."""
    words = tokens(text)
    parts = [*re.split(r"[-–—,;:.()/]", text), *(" ".join(words[:length]) for length in (1, 2, 3))]
    return len(words) < 3 or any(says_only(part, terms.CLOSED) for part in parts)


def contradicts_itself(text: str) -> bool:
    """As `Delivered, not invoiced` does."""
    return counts(text, False) is None and says_only(text, f"{_LIVE},{terms.CLOSED}")
