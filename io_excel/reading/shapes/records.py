"""Products, Lines, Rates and other record sheets: a row per entry, from one table or joined from several."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import datetime, time

from io_excel.book import Risk, Value
from io_excel.columns import FIELDS, FORBIDDEN
from io_excel.columns.declaration import Column, Kind, Measure
from io_excel.findings import shown
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import moment
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.headers import starts_clean
from io_excel.reading.layout import DESCRIPTIVE, Layout
from io_excel.reading.names import listed_in
from io_excel.reading.numbers import days_in, is_number
from io_excel.reading.periods import DAYS
from io_excel.reading.roles import MATRIX, RATES, Role
from io_excel.reading.shapes.settings import yes_no_text
from io_excel.reading.shapes.unlisted import keeps_name
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Convert, Values, is_dash
from io_excel.reading.words import is_layout_word, is_one_of, mentions, tokens, total_word, yes_or_no
from io_excel.vocabulary import terms
from solver.tolerances import ROUNDING

_FIELDS = FIELDS["Products"] | FIELDS["Lines"]
_SHUTDOWN = ("Shutdown start", "Shutdown end")


def declared(layout: Layout, name: str) -> Column:
    """A product's columns may stand in other tables too, and those that are only read are plain numbers."""
    return FIELDS.get(layout.role, {}).get(name) or _FIELDS.get(name) or Column(name)


def figure_columns(layout: Layout) -> list[int]:
    labels = (Kind.NAME, Kind.TEXT, Kind.DUE, Kind.MOMENT, Kind.YES_NO)
    return [
        at for name, at in layout.columns.items() if name not in _SHUTDOWN and declared(layout, name).kind not in labels
    ]


def entries_only(context: Context, layout: Layout, what: str) -> Layout:
    """Without totals and headings. A name counts as real where another table has it too."""

    def is_name(cell: Raw) -> bool:
        if context.own_format or as_text(cell) in context.products.known:
            return True
        if len(layout.telling) == 1 and not total_word(cell) and len(as_text(cell).split()) < 5:
            return True
        return not total_word(cell) and context.named_elsewhere(cell, layout.block)

    return without_totals(context, layout, [layout.columns[what]], [*figure_columns(layout), *layout.values], is_name)


def name_or_none(cell: Raw, spelling: Callable[[Raw], str | None], is_known: Callable[[Raw], bool]) -> str | None:
    return None if (is_dash(cell) or is_one_of(cell, terms.NONE)) and not is_known(cell) else spelling(cell)


def _day(value: Value) -> Value:
    return datetime.combine(value, time()) if isinstance(value, datetime) else value


def converter(context: Context, layout: Layout, values: Values, name: str) -> Convert:
    if name in layout.attributes:
        return lambda cell: None if is_dash(cell) else as_text(cell) or None
    column, stated = layout.columns[name], declared(layout, name)
    kind, known = stated.kind, {"product": context.products, "line": context.lines}.get(stated.names)
    if stated.names == "family":
        return lambda cell: name_or_none(cell, context.families.adopt, lambda cell: False)
    if known is not None:
        return lambda cell: name_or_none(cell, known.spelling, known.__contains__)
    if stated.choices:
        return lambda cell: as_text(cell).lower() or None
    if kind in (Kind.NAME, Kind.TEXT):
        return lambda cell: as_text(cell) or None
    if kind is Kind.YES_NO:
        return yes_no_text
    if kind is Kind.MOMENT:
        order = day_first(context, layout, [row[column] for row in layout.block.body])
        return lambda cell: _day(moment(cell, order)) if name == "Expires" else moment(cell, order)
    if stated.measure is Measure.SHARE:
        return values.share
    if name == "Rate":
        return values.time_per_unit(column)
    units = values.units(column)
    if name == "Time per unit" and units.per and not units.time:
        return values.time_per_unit(column)
    if kind is Kind.COST_PER_TIME:
        return values.scaled(1 / values.factor(name, units.per or context.time_unit, column))
    is_time = kind is Kind.DURATION or name == "Setup time"
    convert = values.duration(name, column) if is_time else _in_plan_terms(context, layout, values, name)
    if stated.may_forbid:
        return lambda cell: FORBIDDEN if cell in ("X", "x") or yes_or_no(cell) is False else convert(cell)
    return (lambda cell: None if is_one_of(cell, terms.NO_LIMIT) else convert(cell)) if stated.may_say_none else convert


def _in_plan_terms(context: Context, layout: Layout, values: Values, name: str) -> Convert:
    """A header may give a cost per year, a shelf life in days, or a stock in days of cover."""
    block, column, days = layout.block, layout.columns[name], context.period_days
    units, place = values.units(column), block.where(HEADER, column)
    stated, measure = units.per or units.time, declared(layout, name).measure
    if stated == "minutes" and tokens(block.names[column])[-1] == "min" and block.names[column][-1] not in ")]":
        stated = None  # As in "Lot size min".
    if (
        measure is Measure.PERIODS
        and not stated
        and days
        and days >= 7
        and not (starts_clean(block.grid) and block.names[column] == name)
    ):
        stated = _shelf_life_unit(context, layout, values, column)
    if stated in DAYS and days and not units.percent and measure in (Measure.COST_PER_PERIOD, Measure.PERIODS):
        periods = DAYS[stated] / days
        if not math.isclose(periods, 1):
            context.findings.warn(
                f"{place} is by the {stated[:-1]}, and is converted to periods of {days:.3g} days.", Risk.LOW
            )
        if measure is not Measure.PERIODS:
            return values.scaled(units.scale / periods)
        scaled = values.scaled(periods)
        return lambda cell: (
            math.floor(life + ROUNDING) if isinstance(life := scaled(cell), float) and 0 < life < 1e12 else life
        )
    if measure is Measure.DAYS and stated in (*DAYS, None) and not units.percent:
        working = name == "Lead time" and mentions(block.names[column], terms.WORKING_DAYS)
        if working:
            context.findings.warn(f"{place} counts working days, taken as five in a week.")
        plain = values.scaled(7 / 5 if working else DAYS[stated or "days"])
        return lambda cell: plain(cell) if days_in(cell) is None else days_in(cell)
    if measure is Measure.DAYS and stated == "hours":
        in_days = values.scaled(1 / 24)
        whole = declared(layout, name).whole
        return lambda cell: math.ceil(n - ROUNDING) if isinstance(n := in_days(cell), float) and whole else n
    if (units.percent and not layout.converted) or (stated and measure is not Measure.COUNT):
        wanted = measure.value
        cause = f"{place} is headed {shown(block.names[column])}, but {name} is {wanted}. Convert or rename it."
        question = f"{shown(block.names[column])} should be {wanted}. Is it?"
        context.ask(f"as it is|{block.key}|{name}", question, {"yes": "Yes, use it as it stands"}, block, cause)
    return values.quantity(column) if measure is Measure.QUANTITY else values.scaled(units.scale)


def _shelf_life_unit(context: Context, layout: Layout, values: Values, column: int) -> str | None:
    """With no unit it counts periods, but an ERP's counts days."""
    block, options = layout.block, {"days": "Days", "periods": "The plan's periods"}
    if not any(isinstance(n := values.number(cell), int | float) and n >= 7 for cell in block.sample(column)):
        return None
    usual = "periods" if is_layout_word(block.names[column]) else "days"
    said = f"{block.heading(column)} names no unit, and is taken to count {usual}."
    unit = context.assume(f"unit|{block.key}|Shelf life", "Shelf life is in", options, block, usual, said)
    return unit if unit == "days" else None


def hidden_columns(draft: Draft, layout: Layout, *names: str) -> dict[int, int]:
    """Step columns that later stages read from the draft, and that are no part of the clean form."""
    columns = {draft.column(name): layout.step_columns[name] for name in names if name in layout.step_columns}
    draft.dropped |= columns.keys()
    return columns


def join_columns(
    context: Context, draft: Draft, layout: Layout, names: list[str], keys: dict[int, int]
) -> tuple[dict[int, int], dict[int, Convert]]:
    """By the draft's column: the table's column, and what converts its cells. A Time per unit displaces a Rate."""
    values = Values(context, layout, figure_columns(layout))
    names = [name for name in names if name != "Rate" or "Time per unit" not in names]
    places = {**layout.columns, **layout.attributes}
    names.sort(key=places.__getitem__)
    targets = {draft.column("Time per unit" if name == "Rate" else name): name for name in names}
    converters = {own: converter(context, layout, values, name) for own, name in targets.items()}
    columns = keys | {own: places[name] for own, name in targets.items()}
    draft.read_from(layout, columns)
    return columns, converters


def add_records(
    context: Context, draft: Draft, layout: Layout, what: str, names: list[str], repeats: bool = False
) -> None:
    """Joins the columns `names` of a table onto `draft`, by the product or line. `repeats` lets a name come again."""
    block, key = layout.block, layout.columns[what]
    registry = context.products if what == "Product" else context.lines
    if "Time per unit" in names and "Rate" in names:
        context.findings.warn(
            f"The rate at {block.where(HEADER, layout.columns['Rate'])} is not used, since there is a Time per unit."
        )
    columns, converters = join_columns(context, draft, layout, names, {0: key})
    earlier = {row[0]: index for index, row in enumerate(draft.rows)}
    for index, row in enumerate(block.body):
        name = registry.spelling(row[key])
        cells = {own: value for own, convert in converters.items() if (value := convert(row[columns[own]])) is not None}
        target = (earlier.get(name) if repeats else earlier.pop(name, None)) if name else None
        if target is None:
            target = draft.add({0: name} | cells, (block.places, index, columns))
            earlier.update({name: target} if repeats else {})
            continue
        for own, value in cells.items():
            place, before = block.where(index, columns[own]), draft.rows[target].get(own)
            if before is None:
                draft.put(target, own, value, place)
            elif before != value and draft.headers[own] not in DESCRIPTIVE:
                context.findings.ask(
                    f"{place} gives {shown(name)} the {str(draft.headers[own]).lower()} {shown(value)}, but "
                    f"{draft.sources[target, own]} gives {shown(before)}. Keep one of them."
                )


def read_plain(context: Context, role: Role, layouts: list[Layout], more: Iterable[str] = ()) -> Draft:
    """A sheet that needs nothing but its declaration: each row as it stands."""
    stated = {*more}
    draft = Draft(role, [name for name, column in FIELDS[role].items() if column.required or name in stated])
    for layout in layouts:
        columns, converters = join_columns(context, draft, layout, list(layout.columns), {})
        steps = hidden_columns(draft, layout, "Step", "Operation")
        for index, row in enumerate(layout.block.body):
            cells = {own: convert(row[columns[own]]) for own, convert in converters.items()}
            cells |= {own: as_text(row[at]) or None for own, at in steps.items()}
            draft.add(cells, (layout.block.places, index, columns))
    return draft


def lines_named(context: Context, cell: Raw) -> list[str | None]:
    """A cell may name one line, several, or all."""
    lines = context.lines
    if cell is None or cell in lines:
        return [lines.spelling(cell)]
    if is_one_of(cell, terms.EVERY_LINE):
        return list(lines.known)
    parts = listed_in(as_text(cell))
    return [lines.spelling(part) for part in parts] if all(part in lines for part in parts) else [lines.spelling(cell)]


def product_or_family(context: Context, cell: Raw) -> str | None:
    return (
        context.families if cell not in context.products and cell in context.families else context.products
    ).spelling(cell)


def add_rates(context: Context, draft: Draft, layout: Layout, names: list[str]) -> None:
    block, line, product = layout.block, layout.columns["Line"], layout.columns["Product"]
    columns, converters = join_columns(context, draft, layout, names, {0: line, 1: product})
    for own, at in hidden_columns(draft, layout, "Step", "Operation", "Setup time").items():
        timed = draft.headers[own] == "Setup time"
        columns[own] = at
        converters[own] = Values(context, layout, [at]).duration("Setup time", at) if timed else as_text
    for index, row in enumerate(block.body):
        name = product_or_family(
            context, row[layout.step_columns.get("Family", product) if row[product] is None else product]
        )
        cells: dict[int, Value] = {own: convert(row[columns[own]]) for own, convert in converters.items()}
        owners = (
            list(context.lines.known)
            if row[line] is None and layout.role is not RATES
            else lines_named(context, row[line])
        )
        for owner in owners if keeps_name(context, layout, name) else ():
            draft.add({0: owner, 1: name} | cells, (block.places, index, columns))


def add_rate_matrix(context: Context, draft: Draft, layout: Layout) -> None:
    """A row per product and a column per line, blank where the line cannot make it."""
    assert layout.shape == MATRIX
    block, product = layout.block, layout.columns["Product"]
    values = Values(context, layout, layout.values)
    said = " ".join([block.names[product], *block.titles, block.grid.name])
    units = values.units(None)
    is_time = not units.per and (units.time is not None or bool(re.search(r"(?i)time", said)))
    convert = values.duration("Time per unit", None) if is_time else values.time_per_unit(None)
    own = draft.column("Time per unit")
    for column in layout.values:
        columns = {1: product, 0: column, own: column}
        draft.read_from(layout, columns)
        for index, row in enumerate(block.body):
            name, cell = product_or_family(context, row[product]), row[column]
            absent = (
                cell in (None, 0, "X", "x")
                or is_dash(cell)
                or (not is_number(cell) and is_one_of(cell, terms.NO_LIMIT))
            )
            if not absent and keeps_name(context, layout, name):
                line = context.lines.spelling(block.headers[column][-1] if block.headers[column] else None)
                row_added = draft.add({0: line, 1: name, own: convert(cell)}, (block.places, index, columns))
                draft.sources.cells[row_added, 0] = block.where(HEADER, column)
