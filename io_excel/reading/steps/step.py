"""A step as data: what it does, how it is said, and how the planner's changes to it are stored."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Literal

from io_excel.findings import listed, shown

Kind = Literal[
    "drop", "keep", "best", "once", "sort", "fill", "headings", "add up", "greatest", "take", "add", "subtract",
    "multiply", "divide", "convert", "levels", "rest", "rank", "clear", "legend", "part", "shift", "spread",
]  # fmt: skip
KINDS: dict[Kind, str] = {
    "drop": "Leave out rows",
    "keep": "Keep only some rows",
    "best": "Keep one version",
    "once": "Count repeated rows once",
    "sort": "Put rows in order of rank",
    "fill": "Fill down",
    "headings": "Take products from headings",
    "add up": "Add up rows",
    "greatest": "Take the greatest of rows",
    "take": "Use another column",
    "add": "Add a column",
    "subtract": "Subtract a column",
    "multiply": "Multiply",
    "divide": "Divide",
    "convert": "Convert from a column of units",
    "levels": "Take products from the levels of a tree",
    "rest": "Take the rest of a share",
    "rank": "Turn ranks into weights",
    "clear": "Treat values as blank",
    "legend": "Replace codes from a legend",
    "part": "Take part of a text",
    "shift": "Shift the periods",
    "spread": "Spread months over periods",
}
NAMING, CHOOSING = ("fill", "headings", "levels", "part", "legend"), ("drop", "keep", "best")
JOINING, ON_PERIODS = ("once", "add up", "greatest"), ("shift", "spread")
CALCULATING = tuple(kind for kind in KINDS if kind not in (*NAMING, *CHOOSING, *JOINING, *ON_PERIODS))
_ROUTINE = (*NAMING, "add up", "greatest", "sort", "take", "add", "subtract", "multiply", "divide", "convert", "rest")
BEST = {"highest": "the highest", "lowest": "the lowest", "marked": "a tick under"}
PARTS = {"code": "the product code", "brackets": "the text in brackets", "before": "the text before",
         "after": "the text after"}  # fmt: skip
_REASONS = {
    "unasked": "products that nothing asks for",
    "untimed": "the orders of products that have no processing time",
    "co-product": "co-products",
    "unused": "what is not in use",
}
MONTH_START = "month"
OWN = "own "
"""Begins the name of a step that the planner added."""


@dataclass(frozen=True)
class Step:
    kind: Kind
    column: str = ""
    """The header of the column that it works on. Blank is the table's quantities or figures."""
    by: str = ""
    """Another column's header, a number, or one of `PARTS`."""
    table: str = ""
    """The key of the table in which `by` is looked up."""
    where: str = ""
    """The column whose `values` choose the rows to calculate in."""
    values: tuple[str, ...] = ()
    seen: tuple[str, ...] = ()
    """The values that the planner had to choose from. Recognition still decides on later ones."""

    @property
    def name(self) -> str:
        """The same for next week's file."""
        return "|".join((self.kind, self.column, self.by, *(self.values[:1] if self.where else ())))

    @property
    def is_routine(self) -> bool:
        """Plain arithmetic, which needs no warning of its own."""
        return self.kind in _ROUTINE or (self.kind == "drop" and not self.by and set(self.values) <= {"", "0"})

    def stored(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    def words(self, figures: str = "the figures", table: str = "") -> str:
        column = shown(self.column) if self.column else figures
        values = " or ".join(shown(value) if value else "blank" for value in self.values[:6])
        values += f" or {len(self.values) - 6} more" if len(self.values) > 6 else ""
        by = (self.by if number_of(self.by) is not None else shown(self.by)) + (f" from {table}" if table else "")
        keys = listed([shown(value) for value in self.values])
        shift = number_of(self.by) or 0
        if self.by in _REASONS and self.kind == "drop":
            return f"Leave out {_REASONS[self.by]}: {listed([shown(value) for value in self.values], 6)}"
        text = {
            "drop": f"Leave out rows where {column} is {values}",
            "keep": f"Keep only rows where {column} is {values}",
            "best": f"Of rows with the same {keys}, keep those with {BEST.get(self.by, '')} {column}",
            "once": f"Count rows once that have the same {keys or 'cells'}",
            "sort": f"Put the rows in order of {column}, the first rank first",
            "rank": f"Read {column} as a rank, so that the first is served first",
            "fill": f"Fill {column} down into the blanks below",
            "headings": f"Give each row the product named above it in {column}",
            "add up": f"Add up rows with the same {keys}",
            "greatest": f"Take the greatest figures of rows with the same {keys}",
            "take": f"Use {by} in place of {column}",
            "add": f"Add {by} to {'the first period' if column == 'the figures' else column}",
            "subtract": f"Subtract {by} from {column}",
            "multiply": f"Multiply {column} by {by}",
            "divide": f"Divide {column} by {by}",
            "convert": f"Convert {column} from {f'the units under {by}' if self.by else keys}",
            "levels": f"Give each row the product of the level above it in {column}",
            "rest": f"Take 1 less {column}",
            "clear": f"Treat {values} in {column} as blank",
            "legend": f"Replace the codes in {column} with {by}",
            "part": f"Take {PARTS.get(self.by, '')} {values + ' ' if values else ''}from {column}",
            "shift": "Start each period on the first of its month"
            if self.by == MONTH_START
            else f"Start each period {abs(shift):g} days {'before' if shift < 0 else 'after'} its date",
            "spread": "Spread each month over the periods of Capacity, by working days",
        }[self.kind]
        return text + (f" where {shown(self.where)} is {values}" if self.where else "")


@dataclass(frozen=True)
class Applied:
    """A step with what came of it."""

    key: str
    """Of the answer that changes it: a stored step, or a blank to switch it off."""
    step: Step
    words: str
    effect: str
    on: bool = True

    @property
    def own(self) -> bool:
        return self.key.split("|", 2)[2].startswith(OWN)


def number_of(text: str) -> float | None:
    try:
        return number if abs(number := float(text)) < 1e12 else None
    except ValueError:
        return None


def step_key(table: str, name: str) -> str:
    return f"step|{table}|{name}"


def stored_step(text: str) -> Step | None:
    try:
        fields = json.loads(text)
        texts = [str(fields.get(name, "")) for name in ("kind", "column", "by", "table", "where")]
        values, seen = (tuple(map(str, fields.get(name, ()))) for name in ("values", "seen"))
    except (ValueError, AttributeError, TypeError, RecursionError):
        return None
    kind = next((kind for kind in KINDS if kind == texts[0]), None)
    return kind and Step(kind, texts[1], texts[2], texts[3], texts[4], values, seen)


def as_changed(proposed: Step, answer: str | None) -> Step | None:
    """None where the planner has switched it off."""
    if answer == "":
        return None
    step = stored_step(answer or "") or proposed
    if step.seen and (step.kind, step.column) == (proposed.kind, proposed.column):
        later = (value for value in proposed.values if value not in step.seen and value not in step.values)
        return replace(step, values=(*step.values, *later))
    return step


def own_steps(choices: Mapping[str, str], table: str) -> dict[str, Step]:
    """By their keys, in the order in which they were added."""
    start = step_key(table, OWN)
    keys = sorted((key for key in choices if key.startswith(start)), key=lambda key: (len(key), key))
    return {key: step for key in keys if (step := stored_step(choices[key]))}
