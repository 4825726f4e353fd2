"""What a stage is given beside its tables, and the record of what it has asked and told the planner."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property

from io_excel.book import Risk
from io_excel.findings import Findings, shown
from io_excel.reading.answers import Answers, Question
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.dates import Span
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.layout import Layout
from io_excel.reading.names import Names, folded
from io_excel.reading.numbers import readings, tidy
from io_excel.reading.steps.step import Applied
from io_excel.reading.words import find, key, tokens

_SAMPLE = 2_500


@dataclass(frozen=True)
class Context:
    """A stage that settles one of the values gives the next a copy with it. The record is only ever added to."""

    answers: Answers
    products: Names
    families: Names
    lines: Names
    findings: Findings
    questions: dict[str, Question] = field(default_factory=dict)
    notes: dict[str, dict[str, None]] = field(default_factory=dict)
    """By the table's key: how it was read."""
    steps: dict[str, dict[str, Applied]] = field(default_factory=dict)
    """By the table's key, and then by their own."""
    blocks: Sequence[Block] = ()
    own_format: bool = False
    time_unit: str = "hours"
    period_days: float | None = None
    """Where all periods are about as long as each other."""
    unasked: Set[str] = frozenset()
    """The products that a step has left out, spelt loosely."""
    standing: Callable[[Sequence[Layout]], list[Layout]] | None = None
    """Where files are read for open work: the tables that it lends, given those that the files have."""
    attributes: Sequence[str] = ()
    """Those that the open work's changeovers go by."""
    horizon: Span | None = None
    """That of the open work."""

    @classmethod
    def begin(cls, answers: Answers) -> "Context":
        findings = Findings()
        return cls(answers, Names(findings), Names(findings), Names(findings), findings)

    def note(self, block: Block, text: str) -> None:
        self.notes.setdefault(block.key, {})[text] = None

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

    def ask(
        self, key: str, text: str, options: Mapping[str, str], block: Block | None, cause: str, typed: str = ""
    ) -> str | None:
        """As `offer`, with the fault `cause` for as long as there is no answer, or none that stands for its kind."""
        standing = self.answers.standing(key)
        standing = standing if standing in options else None
        choice = self.offer(key, text, options, typed=typed, block=block, required=standing is None, assumed=standing)
        if choice is None and standing is not None:
            self.findings.warn(f"{cause} Until then, it is read as when its answers were remembered.", Risk.HIGH)
            return standing
        if choice is None:
            self.findings.ask(cause)
        return choice

    def assume(self, key: str, text: str, options: Mapping[str, str], block: Block, usual: str, said: str) -> str:
        """As `offer`, where `usual` holds with the warning `said` for as long as there is no answer."""
        choice = self.offer(key, text, options, block=block, assumed=usual)
        if choice is None:
            self.findings.warn(f"{said} If that is wrong, say so in the import assistant.", Risk.HIGH)
        return choice or usual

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

    @cached_property
    def _mentions(self) -> tuple[dict[str, set[str]], Counter[str]]:
        """The texts that each table has in its headers and first columns, and how many tables have each."""
        texts = {}
        for block in self.blocks:
            rows = [row for row in block.body[:_SAMPLE] if row.count(None) < len(row) - 1 or len(row) == 1]
            cells: Iterable[Raw] = (cell for row in rows for cell in row[:4] if cell is not None)
            texts[block.key] = {folded(as_text(cell)) for cell in {*cells, *block.names}}
        return texts, Counter(text for own in texts.values() for text in own)

    def named_elsewhere(self, value: Raw, block: Block) -> bool:
        """Whether another table has this text too, as it will for a real product or period."""
        (texts, counts), text = self._mentions, folded(as_text(value))
        return counts[text] > (text in texts[block.key.partition("/")[0]])
