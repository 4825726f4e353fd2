"""Recognises changeovers that go by an attribute: a table of its values, or a row for each kind of change."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from io_excel.columns import MATRICES
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.context import Context
from io_excel.reading.layout import ANSWERED, Layout, having, lists_products, names_in
from io_excel.reading.layouts import lay_out
from io_excel.reading.names import loosely
from io_excel.reading.roles import CHANGES, RULES, SETUP_COST, SETUP_TIME
from io_excel.reading.words import USUAL, is_one_of, mentions, sheet_role, tokens
from io_excel.vocabulary import terms


class Change(NamedTuple):
    """With no values, any change of the attribute."""

    attribute: str
    left: str | None = None
    started: str | None = None


def values_by_header(layouts: list[Layout]) -> dict[str, dict[str, str]]:
    """For each column of the products that could be an attribute: its values, by their loose spelling."""
    found: dict[str, dict[str, str]] = {}
    for layout in (each for each in layouts if lists_products(each) and "Product" in each.columns):
        named = {at: name for name, at in layout.columns.items() if name in ("Product", "Family")}
        spare = (*layout.unused, *layout.attributes.values(), *(layout.columns[name] for name in layout.guessed))
        for at, header in ({at: layout.block.names[at] for at in spare} | named).items():
            texts = map(as_text, layout.block.sample(at, 2500))
            found.setdefault(header, {}).update({loosely(text): text for text in texts})
    return {header: values for header, values in found.items() if header and values}


def change_in(text: str, attributes: Mapping[str, Mapping[str, str]]) -> Change | None:
    """As in `Pot size change`, `After Nuts (full CIP)` or `Dark to White`."""
    words = re.sub(r"\(.*", "", text).replace("→", " to ").replace("->", " to ").split()

    def value(part: list[str], header: str) -> str | None:
        shorter = (part[:count] for count in range(len(part), 0, -1))
        return next(filter(None, (attributes[header].get(loosely(" ".join(each))) for each in shorter)), None)

    for header, (at, word) in ((header, each) for each in enumerate(words) for header in attributes):
        after = value(words[at + 1 :], header)
        if after and is_one_of(word, terms.BEFORE):
            sides = (value(words[start:at], header) for start in range(at))
            return Change(header, next(filter(None, sides), None), after)
    for header, (at, word) in ((header, each) for each in enumerate(words) for header in attributes):
        if is_one_of(word, terms.AFTER) and (after := value(words[at + 1 :], header)):
            return Change(header, after)
    rest = tuple(word for word in tokens(" ".join(words)) if not is_one_of(word, terms.CHANGE))
    named = [h for h in attributes if rest and rest == tokens(h.partition("(")[0])] or [
        h for h in attributes if rest and set(rest) < set(tokens(h))
    ]
    return Change(named[0]) if len(named) == 1 else None


def changes_in(layout: Layout, attributes: Mapping[str, Mapping[str, str]]) -> dict[int, Change | None]:
    """By row, for those that have a figure."""
    rows = (each for each in enumerate(layout.block.body) if any(each[1][at] is not None for at in layout.values))
    return {index: change_in(as_text(row[layout.columns["Attribute"]]), attributes) for index, row in rows}


def with_kinds_of_change(context: Context, layouts: list[Layout]) -> list[Layout]:
    if context.own_format or "families" in context.answers.choices:
        return layouts
    attributes = values_by_header(layouts)
    settled = {each.block.key for each in layouts if not each.missing or each.strength == ANSWERED}
    idle = [
        block
        for block in context.blocks
        if block.key not in settled and f"role|{block.key}" not in context.answers.choices
    ]
    kinds = [layout for block in idle if (layout := _as_changes(context, block, attributes))]
    layouts = [each for each in layouts if not any(each.block.key == other.block.key for other in kinds)] + kinds
    found = {each: _attribute_of(each, attributes) for each in having(layouts, SETUP_TIME, SETUP_COST)}
    # A matrix would overrule the others, so beside them families are an attribute too.
    ruled = set(found.values()) - {"Product", "Family"} or any(each.shape == CHANGES for each in layouts)
    return [
        replace(each, attributes={found[each]: each.columns["From"]})
        if ruled and found.get(each, "Product") != "Product"
        else each
        for each in layouts
    ]


def _attribute_of(layout: Layout, attributes: Mapping[str, Mapping[str, str]]) -> str:
    names = {loosely(cell) for cell in names_in(layout) if cell is not None}
    shares = {header: len(names & values.keys()) for header, values in attributes.items()}
    if shares.get("Product"):
        return "Product"
    said = " ".join([*layout.block.labels, *layout.block.names[:3]])
    best = max(shares, key=lambda h: (shares[h], h == "Family", mentions(said, h.replace(",", " "))), default="Product")
    return best if 2 * shares.get(best, 0) >= min(len(names), 2 * len(attributes.get(best, "?"))) > 0 else "Product"


def _as_changes(context: Context, block: Block, attributes: Mapping[str, Mapping[str, str]]) -> Layout | None:
    if len(block.body) > 200 or not attributes:
        return None
    first = next(other for other in context.blocks if other.grid is block.grid)
    # The title of the sheet's first table may give the unit.
    block = replace(block, titles=list(dict.fromkeys([*block.titles, *first.titles])))
    said = [*block.labels, block.names[0]]
    if not any(sheet_role(text) in MATRICES or mentions(text, terms.CHANGE) for text in said):
        return None
    layout = lay_out(context, block, RULES)
    changes = changes_in(layout, attributes) if layout.shape == CHANGES and not layout.missing else {}
    return replace(layout, strength=USUAL) if changes and 2 * sum(map(bool, changes.values())) >= len(changes) else None
