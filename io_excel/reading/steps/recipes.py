"""Proposes the steps for bills of materials: base quantities, percentages, scrap, phantoms and co-products."""

import math
from collections.abc import Iterator

from io_excel.findings import listed, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.names import loosely
from io_excel.reading.roles import COMPONENTS, DEMAND, ORDERS, PHANTOMS, PRODUCTS, RECORDS
from io_excel.reading.steps.factors import as_share, share_columns
from io_excel.reading.steps.products import leave_out
from io_excel.reading.steps.running import run
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import TableSet, Worktable, flag
from io_excel.reading.steps.unnamed import is_percentage
from io_excel.reading.words import is_one_of, mentions, units_in
from io_excel.vocabulary import terms

_CO_PRODUCTS = {"leave": "Plan without that output", "drop": "Plan without it, and leave out its demand too"}


def quantities_per_unit(table: Worktable) -> Iterator[Step]:
    if table.role is not COMPONENTS:
        return
    for name in ("Step", "Operation"):
        table.claim(name)
    column = table.columns["Quantity per unit"]
    label, base = table.labels[column], table.column(terms.BASE_QUANTITY, whole=True)
    unit = table.find("Unit")
    shares = tuple(text for text in (() if unit is None else table.texts(unit)) if units_in(text).percent)
    if units_in(label).percent or is_percentage(table, column):
        texts = list(map(as_text, table.distinct(column)))
        written = table.block.places.columns[column] in table.block.grid.percent_columns or any("%" in t for t in texts)
        # Shares of one product add up to 1 where they are not in per cent.
        whole = math.isclose(_most_in_all(table, column), 1, rel_tol=0.02) and table.repeats(table.named("Product"))
        yield Step("divide", label, "1" if written or whole else "100")
        table.account_for(base, unit)
        table.change(converted=True)
    elif unit is not None and shares:
        yield Step("divide", label, "100", where=table.labels[unit], values=shares)
    elif base is not None and table.holds_numbers(base):
        yield Step("divide", label, table.labels[base])
    for scrap in share_columns(table, terms.SCRAP)[:1]:
        if (yield from as_share(table, scrap, True)):
            yield Step("add", table.labels[scrap], "1")
            yield Step("multiply", label, table.labels[scrap])


def _most_in_all(table: Worktable, column: int) -> float:
    number, sums = table.numbers([column]), dict[Raw, float]()
    for product, cell in zip(table.block.cells(table.columns["Product"]), table.block.cells(column), strict=True):
        sums[product] = sums.get(product, 0) + (n if isinstance(n := number(cell), int | float) else 0)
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
    if table.role in (PRODUCTS, COMPONENTS) and table.among.of(COMPONENTS) and (found := _marks(table, terms.PHANTOM)):
        column, texts = found
        table.account_for(column)
        kits = table.derive(PHANTOMS, RECORDS, {"Product": table.item or 0})
        kits.block = kits.block.keeping(
            [i for i, cell in enumerate(table.block.cells(column)) if as_text(cell) in texts]
        )


def leave_out_co_products(among: TableSet) -> set[str]:
    """Lotline cannot plan one product as the by-product of another. Gives those whose demand is left out."""
    gone = set()
    for table in among.of(COMPONENTS):
        column, component = table.columns["Quantity per unit"], table.columns["Component"]
        number = table.numbers([column])
        below = [
            as_text(cell) for cell in table.distinct(column) if isinstance(n := number(cell), int | float) and n < 0
        ]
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
