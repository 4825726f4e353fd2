"""Tells a list of what was made from sales, orders and rates, which have many of the same words."""

from dataclasses import replace
from datetime import datetime

from io_excel.columns import FIELDS, SHEETS
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.contents import holds_figures, is_date
from io_excel.reading.context import Context
from io_excel.reading.dates import moment
from io_excel.reading.layout import Layout
from io_excel.reading.layouts import lay_out
from io_excel.reading.roles import ACTUALS
from io_excel.reading.words import EXACT, SHEET_WORDS, column_for, is_one_of, key, mentions, sheet_role
from io_excel.vocabulary import strong, terms


def says_actuals(name: str) -> bool:
    """Of a file or a sheet. `Order confirmations` and `Actual sales` are something else."""
    of_sales = mentions(name, SHEET_WORDS["Orders"]) and not mentions(name, terms.PRODUCTION_ORDERS)
    return mentions(name, SHEET_WORDS[ACTUALS]) and not of_sales and not mentions(name, terms.NOT_MADE)


def as_actuals(context: Context, block: Block) -> Layout | None:
    alone = sum(other.grid.file == block.grid.file for other in context.blocks) == 1
    labels = [*block.labels, *([block.grid.file.stem] if alone else [])]
    named = [label for label in labels if says_actuals(label)]
    good = [at for at, name in enumerate(block.names) if is_one_of(name, terms.GOOD_QUANTITY)]
    if not (named or good) or any(key(block.grid.name) == key(name) for name in SHEETS if name != ACTUALS):
        return None
    layout = replace(lay_out(context, block, ACTUALS), strength=EXACT)
    others = [block.names[at] for at in layout.unused]
    if sum(map(is_date, block.headers)) > 1 or any((column_for("Orders", n) or "?")[0] == "Customer" for n in others):
        return None
    if any(mentions(label, strong(SHEET_WORDS[ACTUALS])) for label in named):
        return layout if "Product" in layout.columns else None
    if layout.missing:
        return None
    if named:
        # Before format 3, a sheet called Actuals held sales as often as not. A file given to open work is new.
        telling = good or {"Line", "ID", "Start", "End"} & layout.columns.keys()
        clean = set(block.names) <= FIELDS[ACTUALS].keys()
        return layout if clean or telling or (context.standing and _has_days(layout)) else None
    rivals = any(column_for(table, name) for name in others for table in ("Orders", "Rates") if _is_figure(table, name))
    unnamed = not any(sheet_role(label) not in (None, "Products") for label in block.labels)
    unnamed |= any(mentions(label, strong(SHEET_WORDS[ACTUALS])) for label in labels)
    return layout if unnamed and not rivals and _has_days(layout) and _holds_counts(layout, good[0]) else None


def _is_figure(table: str, header: str) -> bool:
    return (column_for(table, header) or "?")[0] in ("Quantity", "Rate", "Time per unit")


def _has_days(layout: Layout) -> bool:
    dated = [layout.columns[name] for name in ("Date", "Start", "End") if name in layout.columns]
    cells = (cell for at in dated for cell in layout.block.sample(at, 20))
    return any(isinstance(moment(cell, order), datetime) for cell in cells for order in (True, False))


def _holds_counts(layout: Layout, column: int) -> bool:
    """A Yield may as well be a share."""
    block = layout.block
    texts = [as_text(cell) for cell in block.sample(column)]
    shares = "%" in block.names[column] or all("%" in text or text == "1" or text[:2] in ("0.", "0,") for text in texts)
    return layout.columns["Quantity"] == column and holds_figures(block, column) and not shares
