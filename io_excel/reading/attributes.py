"""Finds the columns of the products that Changeover rules names. Any header may be one, so no word list can."""

from difflib import get_close_matches

from io_excel.columns import FIELDS, RULES
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context, folded
from io_excel.reading.layouts import ACROSS, Layout
from io_excel.reading.words import column_for


def lists_products(layout: Layout) -> bool:
    """With a row for each, so that it may have their attributes."""
    return layout.role == "Products" or (layout.role, layout.shape) == ("Demand", ACROSS)


def name_attributes(context: Context, layouts: list[Layout]) -> None:
    lists = [each for each in layouts if lists_products(each)]
    for rules in (layout for layout in layouts if layout.role == RULES and not layout.missing):
        for name in dict.fromkeys(as_text(row[rules.columns["Attribute"]]) for row in rules.block.body):
            if name and (header := _header(name, lists, context.own_format)):
                context.attributes[name] = header


def _header(name: str, lists: list[Layout], is_own: bool) -> str | None:
    """Its header in the clean form, where a column that has another meaning too keeps the name of that."""
    for layout in lists:
        meanings = {at: meaning for meaning, at in layout.columns.items()}
        for at, parts in enumerate(layout.block.headers):
            # A second header row may hold its unit.
            spellings = (layout.block.names[at], *map(as_text, parts[:1]))
            if not (header := next((each for each in spellings if folded(each) == folded(name)), "")):
                continue
            if is_own and at in meanings and header not in FIELDS["Products"]:
                # Lotline writes every other meaning under its own name.
                meaning = meanings.pop(at)
                del layout.columns[meaning]
                layout.guessed = [each for each in layout.guessed if each != meaning]
            if at in meanings and meanings[at] not in (*layout.guessed, "Line", "Rate"):
                return meanings[at]
            layout.attributes[header] = at
            layout.values = [column for column in layout.values if column != at]
            return header
    match = column_for("Products", name)
    if match and any(match[0] in layout.columns for layout in lists):
        return match[0]
    # A column that is nearly called so is read too, for the fault to suggest.
    for layout in lists:
        spare = {layout.block.names[at]: at for at in layout.unused}
        layout.attributes |= {header: spare[header] for header in get_close_matches(name, spare, n=1)}
    return None
