"""Proposes the steps that name, choose and add up rows."""

from collections.abc import Iterator

from io_excel.findings import listed, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.headers import is_figure
from io_excel.reading.names import loosely
from io_excel.reading.roles import ACROSS, COMPONENTS, DEMAND, DOWN, MATRIX, RATES, RECORDS
from io_excel.reading.steps.cells import flag
from io_excel.reading.steps.quantities import past_due
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.values import is_dash
from io_excel.reading.words import is_one_of, mentions, total_word
from io_excel.vocabulary import terms

_NAMING = ("Product", "Component", "From", "To", "Starting product")
_MOST_MEASURES = 20


def codes_in_names(table: Worktable) -> Iterator[Step]:
    """`A-100 XL` may be a product of its own, so a part counts only in brackets, or where it is the column's habit."""
    for column in [at for name, at in table.columns.items() if name in _NAMING]:
        texts = [text for text in table.texts(column) if not total_word(text)]
        found = {text: code for text in texts if not table.is_listed(text) and (code := table.code_in(text))}
        bracketed = all(f"[{code}]" in text for text, code in found.items())
        plain = sum(map(table.is_listed, texts))
        if found and (bracketed or (len(set(found.values())) == len(found) and not plain)):
            yield Step("part", table.labels[column], "code")


def names_above(table: Worktable) -> Iterator[Step]:
    layout = table.layout
    if "Level" in layout.step_columns:
        yield Step("levels", table.labels[layout.step_columns["Level"]])
        return
    if table.role is RATES and table.shape == RECORDS and table.named("Step") and table.find("Family") is None:
        first = table.block.body[:1]
        yield from (
            Step("fill", table.labels[at])
            for at in table.named("Product")
            if None in table.distinct(at) and first[0][at] is not None
        )
    if layout.shape in (DOWN, MATRIX) or not table.figures:
        return
    key = layout.columns.get("Product")
    if key is None or (layout.shape == ACROSS and any(_measure(text) for text in table.texts(key))):
        for column in [key] if key is not None else range(min(table.block.width, 2)) if layout.role.is_flow else ():
            if any(table.is_heading(row, column) and table.code_in(row[column]) for row in table.block.body[:3]):
                yield Step("headings", table.labels[column])
                break
        return
    if None not in table.distinct(key) or not (table.role.is_flow or table.role is COMPONENTS or table.is_stock):
        return
    if layout.shape == ACROSS and not any(map(table.holds_text, table.spare)) and "Description" not in layout.columns:
        return
    if _measure_column(table) is not None:
        table.has_totals = False  # Its rows of total demand are wanted, and no sum of the others.
    table.leave_out_totals()
    names, body = table.distinct(key), table.block.body
    blanks, filled = names[None], len(body) - names[None]
    # One blank in a list that repeats its names is an oversight.
    once = len(names) - 1 == filled and (blanks > 1 or not layout.role.is_flow or bool(layout.values))
    if blanks and body[0][key] is not None and (once or blanks > filled):
        yield Step("fill", table.labels[key])


def _measure(text: str) -> str | None:
    """What a row of a master schedule holds."""
    if mentions(text, terms.WHOLE_DEMAND) and not mentions(text, terms.ABOUT_DEMAND):
        return "whole"
    if mentions(text, terms.NO_DEMAND):
        return "other"
    if mentions(text, terms.BOOKED) or is_one_of(text, terms.ORDERS):
        return "orders"
    return "forecast" if mentions(text, terms.FORECAST) else None


def _is_two_sided(text: str) -> bool:
    """As `Stock transfer demand` and `Cancelled sales orders` are."""
    demand = mentions(text, f"{terms.WHOLE_DEMAND}, {terms.FORECAST}, {terms.BOOKED}")
    against = mentions(text, f"{terms.NO_DEMAND}, {terms.WITHDRAWN}, {terms.DELIVERED}, not, nicht")
    return demand and against and not mentions(text, terms.ABOUT_DEMAND)


def _measure_column(table: Worktable) -> int | None:
    if table.role is not DEMAND:
        return None
    beside = [at for name, at in table.columns.items() if name == "Description"]
    for column in (at for at in (*table.spare, *beside, *_headed(table)) if len(table.distinct(at)) <= _MOST_MEASURES):
        kinds = [_measure(text) for text in table.texts(column)]
        if len(set(kinds) - {None}) > 1 or (len(kinds) > 1 and mentions(table.labels[column], terms.VERSION)):
            return column
        if table.shape == ACROSS and len(kinds) > 1 and "other" in kinds and column not in beside:
            return column if 2 * kinds.count("other") >= len(kinds) else None
    return None


def rows_of_demand(table: Worktable) -> Iterator[Step]:
    """Of the rows under each product in a master schedule, only the demand counts."""
    column = _measure_column(table)
    added_up = f"measures|{table.block.key}" in table.context.answers.choices
    if column is None or "Product" not in table.columns or added_up:
        return
    label, texts = table.labels[column], table.texts(column)
    whole, forecast, orders = ([t for t in texts if _measure(t) == kind] for kind in ("whole", "forecast", "orders"))
    wanted = whole or [*forecast, *orders]
    unknown = [text for text in texts if _measure(text) is None and not total_word(text)]
    unknown += [text for text in texts if _is_two_sided(text)]
    if not wanted or len(whole or forecast) > 1 or len(orders) > 1 or (not whole and unknown):
        cause = (
            f"{table.place(column)} tells rows apart as {listed(list(map(shown, texts)), 5)}. "
            "Keep only those that are demand, or choose them in the import assistant."
        )
        options = {text: text for text in texts} | {"\0all": "All of them, added up"}
        question = f"Which rows under {shown(label)} are the demand?"
        key = f"measure|{table.block.key}|{label}"
        choice = table.context.ask(key, question, options, table.block, cause)
        wanted, forecast = texts if choice == "\0all" else [choice] if choice else (wanted or texts)[:1], []
    if table.columns.get("Description") == column:
        table.set_column("Description", None)
    table.account_for(*table.layout.totals)
    table.change(totals=())
    table.has_totals = False
    yield Step("keep", label, values=tuple(wanted))
    yield from past_due(table)
    keys = [table.labels[at] for name, at in table.columns.items() if name in ("Product", "Year", "Period")]
    if len(wanted) > 1 and forecast:
        # The forecast includes the orders, as it does in the clean form.
        yield Step("greatest", values=(*keys, *(table.labels[at] for at in table.headed(terms.BUYER))))
    elif len(wanted) > 1:
        yield Step("add up", values=tuple(keys))


def _headed(table: Worktable) -> set[int]:
    return {table.at(each.step.column) for each in table.applied if each.step.kind == "headings"}


def further_headers(table: Worktable) -> Iterator[Step]:
    """Under a matrix's headers, a row may give each column's group or description."""
    if table.shape != MATRIX or table.role.key not in table.columns:
        return
    key, across, labels = table.columns[table.role.key], set(map(loosely, table.block.names)), []
    for row in table.block.body[:3]:
        cells = [as_text(row[at]) for at in table.values if row[at] is not None]
        worded = cells and not any(is_figure(cell) or flag(cell) is not None or is_dash(cell) for cell in cells)
        if not worded or table.is_listed(row[key]) or (row[key] is not None and loosely(row[key]) in across):
            break
        labels.append(as_text(row[key]))
    if labels and any(is_figure(row[at]) for row in table.block.body for at in table.values if row[at] is not None):
        yield Step("drop", table.labels[key], values=tuple(labels))
