"""Proposes the steps for bills of materials: base quantities, percentages, scrap, phantoms and co-products."""

import math
import re
from collections.abc import Iterator

from io_excel.book import Risk
from io_excel.findings import listed, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.names import loosely
from io_excel.reading.roles import COMPONENTS, DEMAND, ORDERS, PHANTOMS, PRODUCTS, RECORDS
from io_excel.reading.steps.cells import SMALL_UNITS, fixed_size, flag, is_unit, same_unit, unit_named, with_unit
from io_excel.reading.steps.factors import as_share, share_columns
from io_excel.reading.steps.products import leave_out
from io_excel.reading.steps.running import run
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.steps.units import Conversions, in_own_units
from io_excel.reading.steps.unnamed import is_percentage
from io_excel.reading.words import STEP_COLUMN_WORDS, is_one_of, mentions, tokens, units_in
from io_excel.vocabulary import terms

_CO_PRODUCTS = {"leave": "Plan without that output", "drop": "Plan without it, and leave out its demand too"}


def quantities_per_unit(table: Worktable, conversions: Conversions) -> Iterator[Step]:
    if table.role is not COMPONENTS:
        return
    for name in ("Step", "Operation"):
        table.claim(name)
    column, unit = table.columns["Quantity per unit"], _unit_column(table)
    label, base = table.labels[column], table.column(terms.BASE_QUANTITY, whole=True)
    base = table.layout.step_columns.get("Batch size", base if base is not None and table.holds_numbers(base) else None)
    if units_in(label).percent or is_percentage(table, column) or is_one_of(label, terms.SHARE):
        texts = table.texts(column)
        written = table.block.places.columns[column] in table.block.grid.percent_columns or any("%" in t for t in texts)
        # Shares of one product add up to 1 where they are not in per cent.
        whole = math.isclose(_most_in_all(table, column), 1, rel_tol=0.02) and table.repeats(table.named("Product"))
        yield Step("divide", label, "1" if written or whole else "100")
        table.account_for(base, unit)
        table.change(converted=True)
    else:
        units, where = ([], "") if unit is None else (list(map(as_text, table.distinct(unit))), table.labels[unit])
        if shares := tuple(text for text in units if units_in(text).percent):
            yield Step("divide", label, "100", where=where, values=shares)
        if base is not None:
            # A list that names its product once gives the base quantity once too.
            if any(each.step.kind == "fill" for each in table.applied):
                yield Step("fill", table.labels[base])
            others = tuple(text for text in units if text not in shares)
            yield Step(
                "divide", label, table.labels[base], where=where if shares else "", values=others if shares else ()
            )
        yield from _in_components_units(table, conversions, unit, shares)
    for scrap in share_columns(table, terms.SCRAP)[:1]:
        if (yield from as_share(table, scrap, True)):
            yield Step("add", table.labels[scrap], "1")
            yield Step("multiply", label, table.labels[scrap])


def _unit_column(table: Worktable) -> int | None:
    """One between the product and the component, or beside the base quantity, is the product's."""
    product, component, quantity = table.named("Product", "Component", "Quantity per unit")
    found = [at for at in table.spare if all(map(is_unit, table.texts(at)))] + table.headed(
        STEP_COLUMN_WORDS["Unit"], whole=True
    )
    table.account_for(*found)
    own = [at for at in found if not product < at < min(component, quantity) or product >= table.block.width - 1]
    own = [at for at in own if not mentions(table.labels[at], terms.BASE_UNIT)] or own
    return table.layout.step_columns.get(
        "Unit", min(own, key=lambda at: (at < quantity, abs(at - quantity)), default=None)
    )


def _in_components_units(
    table: Worktable, conversions: Conversions, unit: int | None, shares: tuple[str, ...]
) -> Iterator[Step]:
    column, component, block = table.columns["Quantity per unit"], table.columns["Component"], table.block
    # In `Qty per case (g)`, the case is the product's.
    said = re.sub(r"(?i)(\bper|/) ?\w+", "", block.names[column])
    heading = units_in(said).quantity or next((u for u in map(unit_named, tokens(said)) if u in SMALL_UNITS), None)
    if unit is None and any(with_unit(cell) for cell in table.distinct(column)):
        yield Step("convert", table.labels[column], values=(heading or "",))
        return
    if unit is None and heading is None:
        return
    if unit is not None and shares:
        table.block = block.with_cells(unit, (None if cell in shares else cell for cell in block.cells(unit)))
    pairs = {(loosely(row[component]), heading if unit is None else row[unit]) for row in table.block.body}
    units = [(conversions.own.get(name), unit_named(as_text(cell))) for name, cell in pairs if cell is not None]
    if any(own is None and text in SMALL_UNITS for own, text in units):
        text = (
            f"{block.range} counts in small units, such as grams, and so must the stock and prices of those components."
        )
        table.context.findings.warn(f"{text} If they do not, give each its own Unit in Products.", Risk.HIGH)
    foreign = [(own, text) for own, text in units if own is not None and not same_unit(text, own)]
    if foreign:
        table.change(converted=True)
        by, values = ("", (heading or "",)) if unit is None else (table.labels[unit], ())
        yield Step("convert", table.labels[column], by, values=values)
    if unit is not None and foreign:
        yield from in_own_units(table, conversions, unit, None, None)
    elif any(not fixed_size(text, own) for own, text in foreign):
        text = f"{block.heading(column)} counts in {heading}, which some components do not. Those are left as they are."
        table.context.findings.warn(text, Risk.HIGH)


def output_rows(table: Worktable) -> Iterator[Step]:
    """A bill may begin with a row for one unit of the product itself."""
    if table.role is COMPONENTS:
        product, component, quantity = table.named("Product", "Component", "Quantity per unit")
        own = [row[product] == row[component] and row[quantity] in (1, "1") for row in table.block.body]
        for column in table.spare if any(own) else ():
            pairs = set(zip(map(as_text, table.block.cells(column)), own, strict=True))
            if len(marks := {text for text, is_own in pairs if is_own}) == 1 and (*marks, False) not in pairs:
                yield Step("drop", table.labels[column], values=tuple(marks))
                return


def _most_in_all(table: Worktable, column: int) -> float:
    figures, sums = table.figures_in(column), dict[Raw, float]()
    for product, cell in zip(table.block.cells(table.columns["Product"]), table.block.cells(column), strict=True):
        sums[product] = sums.get(product, 0) + figures.get(cell, 0)
    return max(sums.values(), default=0)


def _marks(table: Worktable, words: str) -> tuple[int, list[str]] | None:
    """The column that says which rows are of a kind, and the texts that say so."""
    for column in dict.fromkeys((*table.named("Type"), *table.spare)):
        name, texts = table.block.names[column], table.texts(column)
        if mentions(name, words) and table.holds_flags(column):
            return column, list(filter(flag, texts))
        if not mentions(name, terms.PROSE) and (found := [text for text in texts if is_one_of(text, words)]):
            return column, found
    return None


def phantoms(table: Worktable) -> None:
    """Marks the rows that are about a kit which is never made or stocked."""
    if table.role not in (PRODUCTS, COMPONENTS) or not table.among.of(COMPONENTS):
        return
    # Before the component's column, a mark is about the bill itself, which may also be called a kit.
    found = _marks(table, terms.PHANTOM) or (_marks(table, terms.KIT) if table.role is COMPONENTS else None)
    if found and (found[0] < (table.item or 0) or _marks(table, terms.PHANTOM)):
        column, texts = found
        table.account_for(column)
        of_the_bill = table.columns["Product"] < column < (table.item or 0) - 1
        kits = table.derive(
            PHANTOMS, RECORDS, {"Product": table.columns["Product"] if of_the_bill else table.item or 0}
        )
        kits.block = kits.block.keeping(
            [i for i, cell in enumerate(table.block.cells(column)) if as_text(cell) in texts]
        )


def leave_out_co_products(among: TableSet) -> set[str]:
    """Lotline cannot plan one product as the by-product of another. Gives those whose demand is left out."""
    gone = set()
    for block in (table.block for table in among.idle() if is_one_of(table.block.grid.name, terms.CO_PRODUCT_SHEETS)):
        cause = f"{block.range} lists co-products, which Lotline cannot plan. Enter what you expect of them as Receipts"
        question, options = "What is done with the co-products?", {"": _CO_PRODUCTS["leave"]}
        among.context.ask(f"role|{block.key}", question, options, block, f"{cause}, and leave that table out.")
    for table in among.of(COMPONENTS):
        column, component = table.columns["Quantity per unit"], table.columns["Component"]
        below = [as_text(cell) for cell, figure in table.figures_in(column).items() if figure < 0]
        for at, texts in filter(None, (_marks(table, terms.CO_PRODUCT), (column, below))):
            table.account_for(at)
            names = {as_text(row[component]): None for row in table.block.body if as_text(row[at]) in texts}
            if not names:
                continue
            cause = (
                f"shows {listed(list(map(shown, names)), 4)} as a co-product, which Lotline cannot plan. Enter what "
                "you expect of it as Receipts and remove those rows, or leave it out in the import assistant."
            )
            choice = table.ask("co-product", at, "What is done with the co-products?", _CO_PRODUCTS, cause)
            run(table, [Step("drop", table.labels[at], values=tuple(texts))])
            gone |= set(map(loosely, names)) if choice != "leave" else set()
    used = {loosely(text) for table in among.of(COMPONENTS) for text in table.texts(table.columns["Component"])}
    leave_out(among.of(PRODUCTS, DEMAND, ORDERS), "Product", (gone - used).__contains__, "co-product")
    return gone - used
