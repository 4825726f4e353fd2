"""Completes Rates: a row for each product of a family, and only the products that each line is said to make."""

import re

from io_excel.book import Value
from io_excel.findings import shown
from io_excel.limits import MAX_LINES
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft, Drafts
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.roles import MATRIX
from io_excel.reading.shapes.gaps import Families
from io_excel.reading.shapes.records import lines_named, product_or_family
from io_excel.reading.shapes.unlisted import keeps_name
from io_excel.reading.steps.cells import flag
from io_excel.reading.values import Values
from io_excel.reading.words import COLUMN_WORDS, is_one_of, mentions
from io_excel.vocabulary import terms


def spell_out_families(context: Context, rates: Draft, products: Draft) -> None:
    """A product's own row comes before its family's."""
    own = set(zip(rates.values("Line"), rates.values("Product"), strict=True))
    families = list(zip(products.values("Product"), products.values("Family"), strict=True))
    general = [row for row, name in enumerate(rates.values("Product")) if _is_family(context, name)]
    for row in general:
        for product, family in families:
            if family == rates.get(row, "Product") and (rates.get(row, "Line"), product) not in own:
                rates.copy(row, {"Product": product})
    if general:
        rates.keep(sorted(set(range(len(rates.rows))) - set(general)))
        rates.notes.append("A family's row holds for each of its products.")


def _is_family(context: Context, name: Value) -> bool:
    return name in context.families.known and name not in context.products.known


def every_pair(context: Context, rates: Draft, products: Draft) -> None:
    """With no Rates, every line makes every product."""
    for line in () if rates.rows else list(context.lines.known):
        for row, product in enumerate(products.values("Product")):
            rates.add_named({"Line": line, "Product": product}, products.sources[row, 0])


def keep_to_lists(context: Context, layouts: list[Layout], rates: Draft, products: Draft) -> None:
    families = dict(zip(products.values("Product"), products.values("Family"), strict=True))
    for layout in layouts:
        barred = (_unticked if layout.shape == MATRIX else _unlisted)(context, layout, families)
        if barred:
            every_pair(context, rates, products)
            pairs = zip(rates.values("Line"), rates.values("Product"), strict=True)
            rates.keep([row for row, pair in enumerate(pairs) if pair not in barred])
            context.findings.warn(f"Each line makes only the products that {layout.block.range} gives it.")
        rates.read_from(layout, {0: layout.columns.get("Line", 0), 1: layout.columns["Product"]})


def _members(context: Context, layout: Layout, row: int, cell: Raw, families: Families) -> list[Value]:
    name = product_or_family(context, cell)
    found = [product for product, family in families.items() if name in (product, family)]
    if not found and name and keeps_name(context, layout, name):
        place = layout.block.where(row, layout.columns["Product"])
        context.findings.ask(f"{place} names {shown(name)}, which is not in Products. Correct it, or add it there.")
    return found


def _unlisted(context: Context, layout: Layout, families: Families) -> set[tuple[Value, Value]]:
    """A line with nothing beside it makes everything."""
    made: dict[Value, set[Value]] = {}
    for index, row in enumerate(layout.block.body):
        cell = row[layout.columns["Product"]]
        whole = cell in context.products or cell in context.families
        if cell is None or (not whole and is_one_of(cell, terms.EVERY_LINE)):
            continue
        parts = [cell] if whole else re.split(r"\s*[,;|]\s*", as_text(cell))
        parts = (
            parts if whole or len(parts) > 1 else re.split(r"\s*/\s*" if "/" in as_text(cell) else " ", as_text(cell))
        )
        for line in lines_named(context, row[layout.columns["Line"]]):
            made.setdefault(line, set()).update(*(_members(context, layout, index, p, families) for p in parts if p))
    return {(line, product) for line, own in made.items() for product in families if product not in own}


def _unticked(context: Context, layout: Layout, families: Families) -> set[tuple[Value, Value]]:
    """Beside a Yes or a tick, an X is a no."""
    block = layout.block
    texts = {as_text(cell).lower() for at in layout.values for cell in block.cells(at)}
    ticks = {text for text in texts - {"x"} if flag(text)} or {"x"}
    forbids = any(mentions(label, COLUMN_WORDS["Changeovers"]["Forbidden"]) for label in block.labels)
    # Where only the bars are filled in, a blank is a yes.
    ticks |= {""} if texts.isdisjoint(ticks) and not forbids else set()
    return {
        (context.lines.spelling(block.names[at]), product)
        for index, row in enumerate(block.body)
        for product in _members(context, layout, index, row[layout.columns["Product"]], families)
        for at in layout.values
        if (as_text(row[at]).lower() in ticks) == forbids
    }


def add_machines(context: Context, layouts: list[Layout], drafts: Drafts) -> None:
    """Each further machine of a work centre is a line like the first."""
    counts: dict[Value, int] = {}
    for layout in (each for each in layouts if "Machines" in each.step_columns and "Line" in each.columns):
        block, column = layout.block, layout.step_columns["Machines"]
        number, own = Values(context, layout, [column]).number, dict[Value, int]()
        for index, row in enumerate(block.body):
            count = 1 if row[column] is None else number(row[column])
            if not isinstance(count, int | float) or count % 1 or not 0 < count <= MAX_LINES:
                context.findings.fault(f"{block.where(index, column)} holds {shown(count)}. Enter how many machines.")
            elif count > 1:
                own[context.lines.spelling(row[layout.columns["Line"]])] = int(count)
        options = {"each": "Each machine has that time", "all": "It is the time of all together, planned as one line"}
        question = f"Whose time is given where {shown(block.names[column])} counts several machines?"
        said = f"{block.heading(column)} counts machines, so each becomes a line with the time that is given."
        if own and context.assume(f"machines|{block.key}", question, options, block, "each", said) == "each":
            counts |= own
    for draft in (draft for draft in drafts.values() if counts and draft.has("Line")):
        order = []
        for at, line in enumerate(draft.values("Line")):
            order += [at, *(draft.copy(at, {"Line": f"{line} ({n + 1})"}) for n in range(1, counts.get(line, 1)))]
        draft.keep(order)
