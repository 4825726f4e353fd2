"""Finds the columns of the products that changeovers go by. Any header may be one, so no word list can."""

from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from io_excel.columns import FIELDS
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.kinds_of_change import changes_in, values_by_header
from io_excel.reading.layout import Layout, having, lists_products
from io_excel.reading.names import folded
from io_excel.reading.roles import CHANGEOVERS, CHANGES, RULES
from io_excel.reading.words import column_for


class Attribute(NamedTuple):
    header: str
    """In the clean form, where a column that has another meaning too keeps the name of that."""
    layout: Layout | None = None
    """With `column`, where it is read as nothing else."""
    column: int = 0
    displaces: bool = False
    """Whether the column loses the meaning that its header seemed to give it."""


def with_attributes(context: Context, layouts: list[Layout]) -> list[Layout]:
    names = [name for each in having(layouts, *CHANGEOVERS) for name in each.attributes]
    names += context.attributes
    for rules in having(layouts, RULES):
        if rules.shape == CHANGES:
            names += [each.attribute for each in changes_in(rules, values_by_header(layouts)).values() if each]
        else:
            names += map(as_text, rules.block.cells(rules.columns["Attribute"]))
    for name in filter(None, dict.fromkeys(names)):
        lists = [each for each in layouts if lists_products(each)]
        found = attribute_named(name, lists, context.own_format) or _nearly(name, lists)
        layouts = [_reading(each, found) if found and each is found.layout else each for each in layouts]
    return layouts


def attribute_named(name: str, lists: list[Layout], is_own: bool) -> Attribute | None:
    for layout in lists:
        meanings = {at: meaning for meaning, at in layout.columns.items()}
        for at, parts in enumerate(layout.block.headers):
            # A second header row may hold its unit.
            spellings = (layout.block.names[at], *map(as_text, parts[:1]))
            if not (header := next((each for each in spellings if folded(each) == folded(name)), "")):
                continue
            if is_own and at in meanings and header not in FIELDS["Products"]:
                # Lotline writes every other meaning under its own name.
                return Attribute(header, layout, at, displaces=True)
            if at in meanings and meanings[at] not in (*layout.guessed, "Line", "Rate"):
                return Attribute(meanings[at])
            return Attribute(header, layout, at)
    match = column_for("Products", name)
    return Attribute(match[0]) if match and any(match[0] in layout.columns for layout in lists) else None


def _nearly(name: str, lists: list[Layout]) -> Attribute | None:
    """A column that is nearly called so is read too, for the fault to suggest."""
    spare = {layout.block.names[at]: (layout, at) for layout in lists for at in layout.unused}
    return next((Attribute(header, *spare[header]) for header in get_close_matches(name, spare, n=1)), None)


def _reading(layout: Layout, found: Attribute) -> Layout:
    columns = {name: at for name, at in layout.columns.items() if at != found.column or not found.displaces}
    return replace(
        layout,
        columns=columns,
        guessed=[name for name in layout.guessed if name in columns],
        attributes={**layout.attributes, found.header: found.column},
        values=[at for at in layout.values if at != found.column],
    )
