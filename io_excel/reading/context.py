"""What the stages of one reading share: the findings, the questions and answers, and the names met so far."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any

from io_excel.findings import Findings, Unreadable, shown
from io_excel.reading.answers import Answers, Question
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.numbers import readings, tidy
from io_excel.reading.words import find, key, tokens

_SAMPLE = 2_500


@lru_cache(maxsize=1 << 16)
def folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().replace("–", "-").replace("‐", "-").split())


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


@dataclass
class Context:
    answers: Answers
    blocks: list[Block] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    questions: dict[str, Question] = field(default_factory=dict)
    time_unit: str = "hours"
    period_days: float | None = None
    """Where all periods are about as long as each other."""
    quantity_units: dict[str, str] = field(default_factory=dict)
    """Each unit of quantity that a header names, with one such header's place."""
    left_out: dict[str, dict[str, None]] = field(default_factory=dict)
    """By sheet, the unlisted products that the planner chose to leave out."""
    attributes: dict[str, str] = field(default_factory=dict)
    """The header in Products of each attribute, by what Changeover rules calls it."""
    own_format: bool = False
    gives_rates: bool = False
    layouts: dict[str, Any] = field(default_factory=dict)
    """The `Layout` of each table that is used, by its key."""
    looked_up: set[str] = field(default_factory=set)
    """The keys of the tables in which steps look something up."""
    unasked: set[str] = field(default_factory=set)
    """The products that a step has left out, folded and without leading zeros."""
    shifted: dict[object, datetime] = field(default_factory=dict)
    """The start of each period, by the date under which the file has it."""
    has_calendar: bool = False
    """Whether Capacity or Shifts gives the lines' time."""
    moulds: Any = None
    """The `Layout` of a list of orders that names each one's mould."""
    efficiency: tuple[float, str] | None = None
    """One for the whole plant, with its cell."""
    weekdays: tuple[int, ...] = tuple(range(7))
    """The working days, from 0 for Monday."""

    def __post_init__(self) -> None:
        self.products, self.families, self.lines = (Names(self.findings) for _ in range(3))
        self._mentions: dict[str, set[str]] = {}
        self._counts: Counter[str] = Counter()

    def offer(
        self,
        key: str,
        text: str,
        options: Mapping[str, str] | None = None,
        *,
        typed: str = "",
        block: Block | None = None,
        required: bool = False,
        assumed: str | None = None,
    ) -> str | None:
        """The answer, if there is one that still fits. The assistant shows the question either way."""
        options = options or {}
        about, said = block.key.partition("/")[0] if block else None, options.get(assumed or "", assumed or "")
        self.questions[key] = Question(key, text, tuple(options.items()), typed, about, required, said)
        choice = self.answers.choices.get(key)
        return choice if choice in options or (typed and choice) else None

    def ask(self, key: str, text: str, options: Mapping[str, str], block: Block | None, cause: str) -> str | None:
        """As `offer`, with the fault `cause` for as long as there is no answer."""
        choice = self.offer(key, text, options, block=block, required=True)
        if choice is None:
            self.findings.ask(cause)
        return choice

    def ask_unless_settled(
        self, key: str, text: str, options: Mapping[str, str], block: Block, cause: str, *, before: str, typed: str = ""
    ) -> str | None:
        """A question that release 1 did not ask. Where the layout was answered there, `before` holds."""
        settled = self.answers.from_release_1
        choice = self.offer(
            key, text, options, typed=typed, block=block, required=not settled, assumed=before if settled else None
        )
        if choice is None and settled:
            self.findings.warn(f"{cause} Until then, it is read as when its answers were remembered.")
            return before
        if choice is None:
            self.findings.ask(cause)
        return choice

    def offer_number(self, key: str, text: str, unit: str, required: bool = False) -> float | None:
        return self.typed_number(self.offer(key, text, typed=unit, required=required), text)

    def typed_number(self, choice: str | None, question: str) -> float | None:
        if choice is None:
            return None
        point, comma = readings(choice)
        number = comma if point is None else point
        if number is None or not 0 <= number < 1e12 or (comma is not None and comma != number and "," in choice):
            self.findings.ask(f"{shown(choice)} is no answer to: {question} Enter a number, such as 1250 or 0.25.")
            return None
        return tidy(number)

    def written_like(self, block: Block) -> list[Block]:
        """The tables of the same workbook, or of the text files beside it that have the same separator."""

        def writer(grid: Grid) -> object:
            return (grid.separator, grid.file.parent) if grid.separator else grid.file

        return [other for other in self.blocks if writer(other.grid) == writer(block.grid)]

    def line_in(self, texts: Iterable[str]) -> str | None:
        """The line that the first of these titles to name one names: `Line 2`, `line2` or `L2`."""
        keys = {key(name): name for name in self.lines.known}
        short = {re.sub(r"(?<=^\D)\D+(?=\d+$)", "", spelt): name for spelt, name in keys.items()}
        keys = short | keys if len(short) == len(keys) else keys
        for words in map(tokens, texts):
            if found := find(words, keys):
                return keys["".join(words[slice(*found)])]
        return None

    def name_among(self, parts: tuple[Raw, ...], block: Block) -> Raw:
        """Of a code and its description in two header rows, the one that other tables use."""
        used = [part for part in parts if self.named_elsewhere(part, block)] if len(parts) > 1 else parts
        listed = [part for part in used if as_text(part) in self.products.known or as_text(part) in self.lines.known]
        return (listed or used or parts or (None,))[-1]

    def named_elsewhere(self, value: Raw, block: Block) -> bool:
        """Whether another table has this text too, as it will for a real product or period."""
        if not self._mentions:
            for other in self.blocks:
                rows = [row for row in other.body[:_SAMPLE] if row.count(None) < len(row) - 1 or len(row) == 1]
                cells: Iterable[Raw] = (cell for row in rows for cell in row[:4] if cell is not None)
                self._mentions[other.key] = {folded(as_text(cell)) for cell in {*cells, *other.names}}
                self._counts.update(self._mentions[other.key])
        text = folded(as_text(value))
        return self._counts[text] > (text in self._mentions[block.key.partition("/")[0]])
