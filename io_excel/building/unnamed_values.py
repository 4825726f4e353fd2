"""Warns of a product's value that Changeover rules does not know, since a slip there makes changeovers free."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from io_excel.building.changeover_rules import ChangeoverRule, ChangeoverRules
from io_excel.building.sheet import Sheet
from io_excel.findings import shown
from solver import Line, Problem

_AS_BLANK = ("", "none", "no", "-", "n/a")
_NEAR = 0.75
"""Two letters swapped in a word of four."""
_CODE = re.compile(r"\d+|(?<=[^\W\d][ -])\w$")
"""What sets 150 g apart from 450 g, and Type A from Type B, on purpose."""


def warn_of_unnamed_values(sheet: Sheet, rows: Sequence[int], rules: ChangeoverRules, problem: Problem) -> None:
    """`rows` are those of the products. Each value gets one warning, at its first cell."""
    if not rules.values:
        return
    made = problem.made_products
    # A product that was just added has no line yet, and may get any. A material never will.
    new = {product for product in range(len(rows)) if product not in made and not problem.parents[product]}
    for attribute, values in rules.values.items():
        own = [rule for rule in rules.rules if rule.attribute == attribute]
        named = {value for rule in own for value in (rule.source, rule.target) if value}
        # Rules for single products are exceptions, and need not name the rest.
        if not named or attribute == "Product":
            continue
        free = {value for line in problem.lines for value in _uncovered(own, line, new, values)}
        holders: dict[str, list[int]] = {}
        for product in sorted(made | new):
            if values[product] not in named and values[product].casefold() not in _AS_BLANK:
                holders.setdefault(values[product], []).append(rows[product])
        spellings: dict[tuple[str, ...], dict[str, str]] = {}
        for name in sorted(named):
            spellings.setdefault(_codes(name), {})[name.casefold()] = name
        for value, (row, *others) in holders.items():
            alike = spellings.get(_codes(value), {})
            near = get_close_matches(value.casefold()[:80], alike, n=1, cutoff=_NEAR)
            if near or value in free:
                also = f" (as {'do' if others[1:] else 'does'} {len(others):,} more in its column)" if others else ""
                effect = f", so some changes of {attribute} to or from it take no time" if value in free else ""
                hint = f" Did you mean {shown(alike[near[0]])}?" if near else ""
                text = f"holds {shown(value)}{also}, which no rule for {attribute} names{effect}.{hint}"
                sheet.warn(row, attribute, f"{text} Correct it, or give it a rule, with a Time of 0 if it needs none.")


def _codes(value: str) -> tuple[str, ...]:
    return tuple(_CODE.findall(value.casefold()))


def _uncovered(rules: Sequence[ChangeoverRule], line: Line, new: set[int], values: Sequence[str]) -> Collection[str]:
    """The line's values with a change that no rule would cover, if none named them."""
    pairs = {(rule.source, rule.target) for rule in rules if rule.line in ("", line.name)}
    if not pairs or ("", "") in pairs:
        return ()
    met = {values[product] for product in (*line.rates, *new)}
    loose = {value for value in met if not {(value, ""), ("", value)} <= pairs}
    return met if len(loose) > 1 else met - loose
