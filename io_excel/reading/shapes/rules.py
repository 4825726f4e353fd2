"""Changeover rules, with their attributes and values spelt as the products have them."""

from io_excel.columns import FIELDS
from io_excel.reading.attributes import attribute_named
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.layout import Layout
from io_excel.reading.names import Names
from io_excel.reading.roles import RULES
from io_excel.reading.shapes.records import lines_named, read_plain
from io_excel.reading.values import is_dash
from io_excel.reading.words import is_one_of
from io_excel.vocabulary import terms


def read_rules(context: Context, layouts: list[Layout], products: Draft, lists: list[Layout]) -> Draft:
    draft = read_plain(context, RULES, layouts)
    named = {name: attribute_named(str(name), lists, context.own_format) for name in draft.values("Attribute") if name}
    headers = {name: found.header for name, found in named.items() if found}
    values = {header: _values(context, products, header) for header in headers.values()}
    for row, cells in enumerate(list(draft.rows)):
        header = headers.get(draft.get(row, "Attribute") or "", "")
        cells[draft.column("Attribute")] = header or draft.get(row, "Attribute")
        for column in (draft.column(name) for name in ("From", "To") if draft.get(row, name) and header):
            cell = as_text(str(cells[column]))
            # Beside products with no value, a dash may as well mean those.
            is_clear = is_dash(cell) and None not in products.values(header)
            means_any = cell not in values[header] and (is_clear or is_one_of(cell, terms.ANY))
            cells[column] = None if means_any else values[header].spelling(cell)
        if isinstance(line := draft.get(row, "Line"), str) and line not in context.lines.known:
            first, *others = [None] if is_one_of(line, terms.EVERY_LINE) else lines_named(context, line)
            cells[draft.column("Line")] = first
            for other in others:
                draft.add(cells | {draft.column("Line"): other}, draft.sources.rows[row])
    return draft


def _values(context: Context, products: Draft, header: str) -> Names:
    """Red and red are one colour."""
    if header in ("Product", "Family"):
        return context.products if header == "Product" else context.families
    names = Names(context.findings)
    for row, value in enumerate(products.values(header)):
        if isinstance(value, str) and header not in FIELDS["Products"]:
            products.rows[row][products.column(header)] = names.adopt(value)
        elif isinstance(value, str | int | float):
            names.declare(as_text(value))
    return names
