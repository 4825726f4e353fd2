"""Which of the files that were read together holds which table."""

from pathlib import Path

from io_excel.book import Holding, Reading, Table
from io_excel.columns import FIELDS
from io_excel.reading.context import Context
from io_excel.reading.drafts import Sources
from io_excel.reading.layout import Layout, lists_products
from io_excel.reading.places import STOCK, file_at
from io_excel.reading.roles import LINES, PRODUCTS, STOCK_LOTS


def files_of_rows(reading: Reading, table: Table) -> list[Path | None]:
    origins = table.sources.rows if isinstance(table.sources, Sources) else {}
    return [
        reading.sheets.get(origins[row][0].sheet) if row in origins else file_at(reading, table.sources.get((row, 0)))
        for row in range(len(table.rows))
    ]


def note_holding(context: Context, holding: Holding, layout: Layout) -> None:
    role = layout.role
    if role in FIELDS:
        holding.columns.setdefault(str(role), set()).update(layout.columns, layout.attributes)
    kinds = [STOCK] if role is STOCK_LOTS or "Opening stock" in layout.columns else []
    stock_only = role is PRODUCTS and set(layout.telling) == {"Product", "Opening stock"}
    kinds += [LINES] if role is LINES else [PRODUCTS] if lists_products(layout) and not stock_only else []
    known = context.lines if role is LINES else context.products
    for kind in kinds if role.key in layout.columns else ():
        names = map(known.spelling, set(layout.block.cells(layout.columns[role.key])))
        holding.names.setdefault(str(kind), set()).update(name for name in names if name in known.known)
