"""Changeover rules, with their attributes and values spelt as the products have them."""

from collections.abc import Mapping

from io_excel.book import Risk, Value
from io_excel.columns import FIELDS, FORBIDDEN, MATRICES
from io_excel.findings import shown
from io_excel.reading.attributes import attribute_named
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.kinds_of_change import changes_in, values_by_header
from io_excel.reading.layout import Layout
from io_excel.reading.names import Names
from io_excel.reading.roles import ALLOWED, CHANGES, RECORDS, RULES, SETUP_COST, SETUP_TIME
from io_excel.reading.shapes.changeovers import YES, MatrixDraft, Owned, add_changeovers, as_rows_from
from io_excel.reading.shapes.records import lines_named, read_plain
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Values, is_dash
from io_excel.reading.words import is_one_of, mentions
from io_excel.vocabulary import terms


def read_rules(
    context: Context, layouts: list[Layout], owned: list[Owned], products: Draft, lists: list[Layout]
) -> Draft:
    """`owned` are the tables of changeovers that go by an attribute."""
    plain = [each for each in layouts if each.shape == RECORDS]
    stated = [name for each in plain for name in each.columns] + ["From", "To"] * (
        len(layouts) + len(owned) > len(plain)
    )
    draft = read_plain(context, RULES, plain, stated)
    for attribute in dict.fromkeys(name for layout, _ in owned for name in layout.attributes):
        _add_pairs(context, draft, attribute, [each for each in owned if attribute in each[0].attributes])
    for layout in (each for each in layouts if each.shape == CHANGES):
        _add_changes(context, draft, layout, values_by_header(lists))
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


def _add_pairs(context: Context, draft: Draft, attribute: str, owned: list[Owned]) -> None:
    matrices: dict[str, MatrixDraft] = {}
    for layout, line in owned:
        add_changeovers(context, matrices, as_rows_from(context, layout), line)
        draft.layouts.append(layout)
    rows: dict[tuple[Value, ...], int] = {}
    for name, header in ((SETUP_TIME, "Time"), (SETUP_COST, "Cost"), (ALLOWED, "Time")):
        matrix = matrices.get(name) or MatrixDraft(name)
        for (line, left), row in matrix.row_of.items():
            for started, column in matrix.column_of.items():
                if (value := matrix.rows[row].get(column)) in (None, YES):
                    continue
                place, pair = matrix.sources[row, column], (line, left, started)
                if pair not in rows:
                    cells = {"Attribute": attribute, "From": left, "To": started, "Time": 0}
                    rows[pair] = draft.add_named(cells | ({"Line": line} if line else {}), place)
                draft.put(rows[pair], draft.column("Time" if value == FORBIDDEN else header), value, place)
    for matrix in (matrices[name] for name in MATRICES if name in matrices):
        names = {*matrix.column_of, *(left for _, left in matrix.row_of)}
        lines = {line for line, _ in matrix.row_of}
        if any(all((line, a, b) not in rows for line in lines) for a in names for b in names if a != b):
            place = owned[0][0].block.range
            context.findings.warn(
                f"{place} leaves out some changes of {attribute}, which then take no time.", Risk.HIGH
            )


def _add_changes(context: Context, draft: Draft, layout: Layout, attributes: Mapping[str, Mapping[str, str]]) -> None:
    key = layout.columns["Attribute"]
    layout = without_totals(context, layout, [key], layout.values, lambda cell: False)
    block, values = layout.block, Values(context, layout, layout.values)
    costs = [at for at in layout.values if mentions(block.names[at], f"{terms.COST}, {terms.CURRENCIES}")]
    times = {at: values.duration("Setup time", at) for at in layout.values if at not in costs}
    draft.layouts.append(layout)
    for at in (at for at in times if len(times) > 1 and block.names[at] not in context.lines):
        context.findings.ask(f"{block.heading(at)} is no line. Head each column of times with one, or keep only one.")
    for index, change in changes_in(layout, attributes).items():
        row, text = block.body[index], as_text(block.body[index][key])
        if change is None:
            cause = (
                f"{block.where(index, key)} holds {shown(text)}, which names no column of the products and none of "
                "their values. Add that column, reword it, or leave the row out in the import assistant."
            )
            context.ask(
                f"change|{block.key}|{text}", f"What of {shown(text)}?", {"leave": "Leave it out"}, block, cause
            )
        for at in (at for at in times if change and row[at] is not None and not is_dash(row[at])):
            assert change
            time = FORBIDDEN if row[at] in ("X", "x") else times[at](row[at])
            cells = {
                "Attribute": change.attribute,
                "From": change.left,
                "To": change.started,
                "Time": time,
                "Name": text,
            }
            cells |= {"Line": context.lines.spelling(block.names[at])} if block.names[at] in context.lines else {}
            cells |= {"Cost": values.number(row[costs[0]])} if costs else {}
            draft.add_named(cells, block.where(index, at))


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
