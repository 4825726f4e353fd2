"""History: a row for each product and date, whichever way round the file has them."""

from io_excel.book import Value
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.layout import Layout
from io_excel.reading.roles import HISTORY
from io_excel.reading.shapes.series import Series, read_series
from io_excel.reading.values import Values

ASSUMED = "Assumed"


def read_history(context: Context, layouts: list[Layout]) -> Draft:
    draft = Draft(HISTORY, ("Product", "Date", "Quantity"))
    for layout in layouts:
        series = read_series(context, layout, True)
        (_add_list if series.is_list else _add_wide)(context, draft, series)
    return draft


def _add_list(context: Context, draft: Draft, series: Series) -> None:
    layout, block = series.layout, series.layout.block
    columns = dict(enumerate(layout.columns[name] for name in ("Product", "Period", "Quantity")))
    if ASSUMED in block.names:
        columns[draft.column(ASSUMED)] = block.names.index(ASSUMED)
    draft.read_from(layout, columns)
    convert = Values(context, layout, [columns[2]]).quantity(columns[2])
    names = {cell: _plain(context.products.spelling(cell)) for cell in set(block.cells(columns[0]))}
    for index, (row, period) in enumerate(zip(block.body, series.periods, strict=True)):
        cells = {0: names[row[columns[0]]], 1: _plain(period.label), 2: _plain(convert(row[columns[2]]))}
        if 3 in columns:
            cells[3] = as_text(row[columns[3]]) or None
        draft.add(cells, (block.places, index, columns))


def _add_wide(context: Context, draft: Draft, series: Series) -> None:
    layout, block, key = series.layout, series.layout.block, series.key or 0
    convert = Values(context, layout, layout.values).quantity(None)
    dated = [
        (_plain(each.label), {0: key, 1: at, 2: at}) for each, at in zip(series.periods, layout.values, strict=True)
    ]
    draft.read_from(layout, {0: key})
    for index, row in enumerate(block.body):
        name = _plain(context.products.spelling(row[key]))
        for date, columns in dated:
            quantity = _plain(convert(row[columns[2]]))
            # The first product's noughts show which days the history covers. The others' would only take room.
            if quantity or not index:
                draft.add({0: name, 1: date, 2: quantity or 0}, (block.places, index, columns))


def _plain(value: Value) -> Value:
    """No cell of a history stops a plan, so one that cannot be read stays as its text."""
    return "".join(value) if isinstance(value, str) and type(value) is not str else value
