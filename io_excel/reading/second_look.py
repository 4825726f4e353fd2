"""Looks again at the tables that headers did not explain, for what the plan still lacks, and judges them by cells."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from io_excel.columns import SECONDS
from io_excel.reading.blocks import Block
from io_excel.reading.contents import holds_dates, holds_figures, holds_names, lists_stock
from io_excel.reading.context import Context
from io_excel.reading.dates import time_of_day
from io_excel.reading.kinds_of_change import values_by_header
from io_excel.reading.layout import ANSWERED, Layout, having, lists_products
from io_excel.reading.layouts import lay_out
from io_excel.reading.names import loosely
from io_excel.reading.roles import (
    BY_NAME,
    CAPACITY,
    COMPONENTS,
    DEMAND,
    DOWN,
    LINES,
    MATRIX,
    ORDERS,
    PRODUCTS,
    RATES,
    RECORDS,
    SHIFTS,
    STOCK_LOTS,
    Role,
)
from io_excel.reading.steps.cells import is_unit, unit_named
from io_excel.reading.words import (
    COLUMN_WORDS,
    EXACT,
    USUAL,
    is_one_of,
    mentions,
    sheet_role,
    step_column_match,
    tokens,
    units_in,
)
from io_excel.vocabulary import strong, terms
from io_excel.weekdays import weekdays

_CLOCKS = ("Start", "End")


class Known(NamedTuple):
    """Names that other tables give, spelt loosely."""

    products: set[str]
    sold: set[str]
    lines: set[str]
    attributes: dict[str, dict[str, str]]


def known_in(layouts: list[Layout]) -> Known:
    def names(key: str, *roles: Role) -> set[str]:
        found = having(layouts, *roles)
        cells = [cell for each in found if key in each.columns for cell in each.block.sample(each.columns[key], 5000)]
        across = [each.block.names[at] for each in found if each.shape == DOWN for at in each.values]
        return set(map(loosely, {*cells, *across}))

    sold = names("Product", DEMAND, ORDERS)
    return Known(
        sold | names("Product", PRODUCTS), sold, names("Line", LINES, CAPACITY, SHIFTS), values_by_header(layouts)
    )


def share_of(block: Block, column: int, names: Collection[str]) -> float:
    cells = block.sample(column, 100)
    return sum(loosely(cell) in names for cell in cells) / max(len(cells), 1)


def with_second_look(context: Context, layouts: list[Layout]) -> list[Layout]:
    known, answers = known_in(layouts), context.answers.choices
    for role in (role for role in _COMPLETIONS if _is_lacking(context, layouts, role)):
        used = (each for each in layouts if each.role is not role or role is PRODUCTS)
        settled = {each.block.key for each in used if not _is_doubtful(each)}
        blocks = [b for b in context.blocks if b.key not in settled and answers.get(f"role|{b.key}", role) == role]
        found = [layout for block in blocks if block.body and (layout := by_cells(context, block, role, known))]
        named = [each for each in found if any(sheet_role(label) == role for label in each.block.labels)]
        if len(found := named or found) == 1 and not found[0].block.grid.hidden:
            others = [each for each in layouts if each.block.key != found[0].block.key]
            layouts = [*(_with_family(each, found[0]) for each in others), replace(found[0], attributes={})]
    return layouts


def _is_lacking(context: Context, layouts: list[Layout], role: Role) -> bool:
    columns = {name for each in layouts if not _is_doubtful(each) for name in each.columns}
    filled = any(key.startswith("fill|Rate" if role is RATES else "fill|Capacity") for key in context.answers.choices)
    if role is RATES:
        matrix = any(each.shape == MATRIX for each in having(layouts, RATES))
        lists = (each.block.names for each in layouts if each.role in (RATES, PRODUCTS) and not _is_doubtful(each))
        batches = any(step_column_match("Time per batch", name) for names in lists for name in names)
        return not (matrix or batches or filled or {"Time per unit", "Rate"} & columns)
    if role is PRODUCTS:
        return "Opening stock" not in columns and not having(layouts, STOCK_LOTS)
    if role in (SHIFTS, CAPACITY):
        return not (having(layouts, CAPACITY, SHIFTS) or filled or "Capacity" in columns)
    return not having(layouts, role, *(BY_NAME[name] for name in role.stand_ins or ()))


def _is_doubtful(layout: Layout) -> bool:
    """A list of products or lines may be something else if it names one twice, or its sheet is called so."""
    if layout.missing or layout.role not in (PRODUCTS, LINES) or layout.strength >= EXACT:
        return bool(layout.missing) and layout.strength != ANSWERED
    if "Opening stock" in layout.columns or {"Line", "Product"} <= layout.columns.keys():
        return False
    names = layout.block.sample(layout.columns[layout.role.key])
    return len(set(names)) < len(names) or (layout.role is PRODUCTS and sheet_role(layout.block.grid.name) == RATES)


def _with_family(layout: Layout, rates: Layout) -> Layout:
    """Rates by a column of the products make that their family."""
    named = [at for at in layout.free if lists_products(layout) and layout.block.names[at] in rates.attributes]
    return (
        layout
        if not named or "Family" in layout.columns
        else replace(layout, columns={**layout.columns, "Family": named[0]})
    )


def by_cells(context: Context, block: Block, role: Role, known: Known) -> Layout | None:
    """In that role, if its cells bear that out. The columns that only they explain are marked as guessed."""
    if role not in _COMPLETIONS:
        return None
    usual = lay_out(context, block, role)
    layout = _COMPLETIONS[role](usual, known)
    if layout is None or layout.block.places.flipped:
        return None
    guessed = [name for name, at in layout.columns.items() if usual.columns.get(name) != at]
    rivals = {name: those for name, those in usual.rivals.items() if name not in (*guessed, "Product", "Component")}
    return replace(layout, guessed=guessed, rivals=rivals, missing=(), strength=USUAL)


def _is_dated(block: Block) -> bool:
    """Such a table is a record of what was done, or a plan."""
    named = (at for at, name in enumerate(block.names) if is_one_of(name, strong(terms.PERIOD)))
    return any(holds_dates(block, at) or holds_figures(block, at) for at in named)


def _open(layout: Layout) -> list[int]:
    return [at for at in range(layout.block.width) if at not in layout.declined and layout.block.sample(at)]


def _with(layout: Layout, columns: Mapping[str, int]) -> Layout:
    kept = {name: at for name, at in layout.columns.items() if at not in columns.values()}
    return replace(layout, columns=kept | dict(columns))


def _rates(layout: Layout, known: Known) -> Layout | None:
    block, spare = layout.block, _open(layout)
    keys = [(at, "") for at in spare if share_of(block, at, known.products) >= 0.5]
    keys += [
        (at, h)
        for h, values in known.attributes.items()
        for at in spare
        if share_of(block, at, values) == 1
        and (h == "Family" or block.names[at] == h)
        and holds_names(block, at)
        and not holds_figures(block, at)
    ]
    if not keys or _is_dated(block):
        return None
    product, family = keys[0]
    layout = replace(layout, shape=RECORDS, values=(), attributes={family: product} if family else {})
    across = {
        at: block.names[at].partition("(") for at in spare if loosely(block.names[at].partition("(")[0]) in known.lines
    }
    if len({unit for _, _, unit in across.values()}) == 1:
        headers = [(across[at][0].strip(),) if at in across else parts for at, parts in enumerate(block.headers)]
        block = replace(block, headers=headers, titles=[f"({next(iter(across.values()))[2]}", *block.titles])
        return replace(layout, block=block, shape=MATRIX, columns={"Product": product}, values=list(across))
    lines = [
        at for at in spare if at != product and share_of(block, at, known.lines) >= 0.5 and not holds_figures(block, at)
    ]
    lines += [
        at
        for at in spare
        if at != product and mentions(block.names[at], strong(terms.LINE)) and not holds_figures(block, at)
    ]
    if not lines:
        return None
    layout = _with(
        layout,
        {"Product": product, "Line": layout.columns["Line"] if layout.columns.get("Line") in lines else lines[0]},
    )
    if {"Time per unit", "Rate"} & layout.columns.keys():
        return layout
    speeds = [(name, at) for at in layout.free if holds_figures(block, at) and (name := _speed_named(block.names[at]))]
    return _with(layout, dict(speeds)) if len(speeds) == 1 else None


def _speed_named(header: str) -> str | None:
    units, words = units_in(header), tokens(header)
    after = next((words[at + 1 :] for at, word in enumerate(words) if is_one_of(word, terms.PER)), ())
    if mentions(header, f"{terms.NOT_RUNNING}, {terms.SETUP_TIME}, {terms.WORTH}"):
        return None
    if after and not step_column_match("Time per batch", header) and unit_named(after[0]) and not after[0].isdecimal():
        # Per something other than a piece: an hour, as in `Pieces per machine hour`, or else unknown.
        return "Rate" if (units.per or units.time) in SECONDS and is_unit(words[0]) or units.per in SECONDS else None
    timed = units.time in SECONDS or mentions(header, strong(COLUMN_WORDS[RATES]["Time per unit"]))
    return "Time per unit" if timed else None


def _components(layout: Layout, known: Known) -> Layout | None:
    """A plan can do without these, so a word must say so too: two columns of products may as well be substitutes."""
    block, words, spare = layout.block, COLUMN_WORDS[COMPONENTS], _open(layout)
    named = COMPONENTS in map(sheet_role, block.labels)
    if not (named or any(mentions(name, strong(words["Component"])) for name in block.names)):
        return None
    found = [at for at in spare if share_of(block, at, known.products) >= 0.5 and holds_names(block, at)]
    level = next((at for at in spare if step_column_match("Level", block.names[at])), None)
    if len(found) != (2 if level is None else 1) or _is_dated(block):
        return None
    component = max(
        found,
        key=lambda at: (mentions(block.names[at], strong(words["Component"])), -share_of(block, at, known.sold), at),
    )
    counts = [
        at
        for at in spare
        if at not in found
        and holds_figures(block, at)
        and not mentions(block.names[at], f"{terms.SCRAP}, {terms.WORTH}")
        and not is_one_of(block.names[at], terms.BASE_QUANTITY)
    ]
    counts = [
        at
        for at in counts
        if mentions(block.names[at], f"{words['Quantity per unit']}, {terms.SHARE}")
        or units_in(block.names[at]).percent
        or is_unit("".join(tokens(block.names[at])[:1]))
    ]
    counts = counts or [at for at in spare if at > component and is_one_of(block.names[at], terms.BASE_QUANTITY)]
    if not counts:
        return None
    quantity = next((at for at in counts if at > component), counts[-1])
    steps = ({"Batch size": counts[0]} if counts[0] < component < quantity else {}) | (
        {} if level is None else {"Level": level}
    )
    columns = {"Component": component, "Quantity per unit": quantity}
    columns["Product"] = next((at for at in found if at != component), component)
    return replace(layout, columns=columns, step_columns={**steps, **layout.step_columns})


def _shifts(layout: Layout, known: Known) -> Layout | None:
    block, spare = layout.block, _open(layout)
    days = [at for at in spare if all(map(weekdays, block.sample(at)))]
    times = [at for at in spare if all(time_of_day(cell) is not None for cell in block.sample(at))]
    times = [at for at in times if not mentions(block.names[at], terms.BREAK)]
    sides = ((name, COLUMN_WORDS[SHIFTS][name]) for name in _CLOCKS)
    found = {name: at for name, words in sides for at in reversed(times) if mentions(block.names[at], words)}
    return _with(layout, {"Day": days[0], **found}) if days and len(set(found.values())) == 2 else None


def _orders(layout: Layout, known: Known) -> Layout | None:
    block, spare = layout.block, _open(layout)
    products = [at for at in spare if share_of(block, at, known.products) >= 0.5 and holds_names(block, at)]
    counts = [at for at in spare if mentions(block.names[at], terms.PLAIN_QUANTITY) and holds_figures(block, at)]
    found = {name: own[0] for name, own in (("Product", products), ("Quantity", counts)) if len(own) == 1}
    layout = _with(layout, {name: at for name, at in found.items() if name not in layout.columns})
    named = any(sheet_role(label) == DEMAND for label in block.labels)
    return layout if named and layout.columns.keys() >= set(ORDERS.needs) else None


def _capacity(layout: Layout, known: Known) -> Layout | None:
    figures = [at for at in layout.free if holds_figures(layout.block, at) and layout.block.sample(at)]
    named = any(sheet_role(label) == CAPACITY for label in layout.block.labels)
    fits = named and list(layout.missing) == ["Capacity"] and "Line" in layout.columns and len(figures) == 1
    return _with(layout, {"Capacity": figures[0]}) if fits else None


def _stock(layout: Layout, known: Known) -> Layout | None:
    block = layout.block
    products = [at for at in layout.free if share_of(block, at, known.products) >= 0.5 and holds_names(block, at)]
    fits = list(layout.missing) == ["Product"] and "Opening stock" in layout.columns and lists_stock(block)
    return _with(layout, {"Product": products[0]}) if fits and len(products) == 1 else None


_COMPLETIONS = {
    **{ORDERS: _orders, RATES: _rates, COMPONENTS: _components},
    **{SHIFTS: _shifts, CAPACITY: _capacity, PRODUCTS: _stock},
}
