"""The third stage, across tables: which of them is the demand, which the products, and which is not used."""

import math
import re
from dataclasses import replace

from io_excel.reading.actuals import as_actuals
from io_excel.reading.answers import ONLY_DEMAND
from io_excel.reading.attributes import with_attributes
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.contents import explains_columns, holds_dates, is_date, is_period, lists_stock, overlap
from io_excel.reading.context import Context
from io_excel.reading.history import with_history
from io_excel.reading.kinds_of_change import with_kinds_of_change
from io_excel.reading.layout import ANSWERED, DESCRIPTIVE, PURCHASE_LOTS, VALUES, Layout, column_key, having
from io_excel.reading.layouts import lay_out
from io_excel.reading.numbers import DASHES
from io_excel.reading.rivals import chosen_among
from io_excel.reading.roles import (
    ACROSS,
    ALLOWED,
    BREAKS,
    BY_NAME,
    CAPACITY,
    CHANGEOVERS,
    COMPONENTS,
    DEMAND,
    DOWN,
    DOWNTIME,
    HOLIDAYS,
    LINES,
    LIST,
    MATRIX,
    ORDERS,
    PLAN,
    PLAN_SHIFTS,
    PRODUCTS,
    RATES,
    RECEIPTS,
    ROLES,
    RULES,
    SCHEDULE,
    SETTINGS,
    SETUP_COST,
    SETUP_TIME,
    SHIFTS,
    STOCK,
    STOCK_LOTS,
    Role,
)
from io_excel.reading.second_look import with_second_look
from io_excel.reading.shop_columns import without_unfit
from io_excel.reading.words import (
    EXACT,
    SHEET_WORDS,
    USUAL,
    WEAK,
    column_for,
    is_one_of,
    key,
    mentions,
    setting_for,
    sheet_role,
    total_word,
    yes_or_no,
)
from io_excel.vocabulary import strong, terms


def recognise(context: Context) -> list[Layout]:
    """The tables that are used."""
    _declare_lookalikes(context)
    standing = context.standing or (lambda found: [])
    lent = standing([])
    blocks = [block for block in context.blocks if all(block.key != each.block.key for each in lent)]
    layouts = [layout for block in blocks if (layout := _recognised(context, block))]
    layouts = with_history(context, blocks, layouts, lent)
    layouts = [_supply_as_demand(context, layout, [*layouts, *lent]) for layout in layouts]
    if not any(layout.role is DEMAND for layout in layouts):
        layouts = [_as_demand(context, layout) for layout in layouts]
    only = context.answers.choices.get(ONLY_DEMAND)
    if any(layout.block.key == only for layout in layouts):
        layouts = [
            each for each in layouts if each.role is not DEMAND or each.block.key == only or each.strength == ANSWERED
        ]
    layouts = with_kinds_of_change(context, [*lent, *(_as_orders(context, layout) for layout in layouts)])
    layouts = [layout for layout in layouts if layout not in lent]
    chosen = [layout for role in dict.fromkeys((*ROLES, *PLAN)) for layout in chosen_among(context, role, layouts)]
    chosen = [layout for layout in chosen if layout.role is not BREAKS or having(chosen, SHIFTS)]
    if not any(layout.role is SCHEDULE for layout in chosen):
        chosen = [layout for layout in chosen if layout.role not in PLAN]
    if not context.own_format:
        looked = with_second_look(replace(context, blocks=blocks), [*lent, *chosen])
        chosen = [layout for layout in looked if layout.block.key not in (each.block.key for each in lent)]
    return with_attributes(context, [*standing(chosen), *(without_unfit(context, layout) for layout in chosen)])


def _declare_lookalikes(context: Context) -> None:
    """A product may be called Total. It then has a time per unit of its own, and other tables name it."""
    rates = [row for block in context.blocks if block.grid.name == "Rates" for row in block.body]
    for block in (block for block in context.blocks if block.grid.name == "Products" and "Product" in block.names):
        names = [row[block.names.index("Product")] for row in block.body]
        timed = "Time per unit" in block.names
        times = [row[block.names.index("Time per unit")] if timed else None for row in block.body]
        whole = sum(time for time in times if isinstance(time, int | float))
        for name, time in zip(names, times, strict=True):
            own_time = isinstance(time, int | float) and not (len(names) > 2 and math.isclose(2 * time, whole))
            own_time |= total_word(name) == WEAK and any(name in row[:2] for row in rates)
            if total_word(name) and (context.own_format or (own_time and context.named_elsewhere(name, block))):
                context.products.declare(as_text(name))


def _recognised(context: Context, block: Block) -> Layout | None:
    answer = context.answers.choices.get(f"role|{block.key}")
    if answer == "":
        return None
    if answer in ROLES:
        return replace(lay_out(context, block, BY_NAME[answer]), strength=ANSWERED)
    if explains_columns(context, block) or _converts_units(block):
        return None
    if layout := as_actuals(context, block) or _of_the_shop(context, block):
        return layout
    shares_sheet = sum(other.grid is block.grid for other in context.blocks) > 1
    labels = [*block.titles[:2], block.grid.name] if shares_sheet else [block.grid.name, *block.titles[:2]]
    unfit = None
    for label in labels:
        if sheet_role(label) == CAPACITY and not (shifts := lay_out(context, block, SHIFTS)).missing:
            return replace(shifts, strength=USUAL)
        for role in _roles_named(label):
            layout = _refined(context, lay_out(context, block, role))
            exact = key(label) == key(role) and not (role is STOCK and layout.missing)
            layout = replace(layout, strength=EXACT if exact else USUAL)
            if role is LINES and _pairs_lines_with_products(layout):
                return None
            if not layout.missing and _is_plausible(layout, exact and not shares_sheet):
                return layout
            if unfit is None and role not in (STOCK, BREAKS):
                unfit = layout
    by_content = _by_content(context, block)
    # Not even the clean name holds against a table that has nothing of that role.
    insists = unfit and unfit.strength == EXACT and not shares_sheet and (unfit.columns or unfit.role is not LINES)
    if unfit and (by_content is None or (insists and by_content.role is not LINES)):
        return replace(unfit, missing=unfit.missing or [VALUES])
    return by_content


def _of_the_shop(context: Context, block: Block) -> Layout | None:
    """Sheets of these names held other things before format 3, so their columns must bear them out."""
    labels = block.labels
    if block.grid.name in PLAN_SHIFTS:
        named = {other.grid.name: other.names for other in context.blocks}
        optional = [
            sheet
            for sheet, names in named.items()
            if any((column_for("Shifts", n) or "?")[0] == "Optional" for n in names)
        ]
        offers = bool(optional) and block.grid.name not in optional
        exported = {"Cost", "Locked"} <= set(block.names) and context.own_format
        if "Schedule" in named and (offers or exported):
            return replace(lay_out(context, block, BY_NAME[block.grid.name]), strength=EXACT)
    if any((column_for(RULES, name) or "?")[0] == "Attribute" for name in block.names):
        layout = lay_out(context, block, RULES)
        named_so = any(mentions(label, SHEET_WORDS[RULES]) for label in labels)
        if named_so or (not layout.missing and {"From", "To"} <= layout.columns.keys()):
            return replace(layout, strength=EXACT if named_so else USUAL)
    if any(mentions(label, SHEET_WORDS["Stock lots"]) for label in labels):
        layout = lay_out(context, block, STOCK_LOTS)
        if not layout.missing and ("Expires" in layout.columns or not layout.unused):
            return replace(layout, strength=EXACT)
    return None


def _converts_units(block: Block) -> bool:
    """A row per product and unit, with its size. Steps look it up."""
    sized = any(is_one_of(name, terms.PACK_SIZE) for name in block.names)
    timed = any(
        (match := column_for("Products", name)) and match[0] not in ("Product", *DESCRIPTIVE) for name in block.names
    )
    dated = any(is_one_of(name, terms.PERIOD) for name in block.names) or any(map(is_period, block.headers))
    return sized and not timed and not dated and any(is_one_of(name, terms.UNIT) for name in block.names)


def _supply_as_demand(context: Context, layout: Layout, layouts: list[Layout]) -> Layout:
    """Production or purchase orders are what is to be made, where nothing else is, or where customers placed them."""
    block = layout.block
    if layout.role is not RECEIPTS or layout.strength != USUAL:
        return layout
    if not any(mentions(label, terms.SUPPLY_SHEETS) for label in block.labels):
        return layout
    wanted = any(each.role.is_demand and not each.missing for each in layouts)
    sold = "Customer" in lay_out(context, block, ORDERS).columns and mentions(block.grid.name, terms.PURCHASE)
    if (
        wanted
        and not sold
        and not any(asked.startswith(f"column|{block.key}|Demand|") for asked in context.answers.choices)
    ):
        return layout
    return replace(lay_out(context, block, DEMAND), strength=USUAL)


def _roles_named(label: str) -> tuple[Role, ...]:
    if key(label) == "stock":
        return STOCK, PRODUCTS
    if is_one_of(label, terms.BREAK):
        return (BREAKS,)
    role = BY_NAME.get(sheet_role(label) or "")
    if role in (DOWNTIME, None) and mentions(label, SHEET_WORDS[HOLIDAYS]):
        return (DOWNTIME, HOLIDAYS) if role else (HOLIDAYS,)
    return (LINES, CAPACITY) if role is LINES else (role,) if role else ()


def _is_plausible(layout: Layout, exactly_named: bool) -> bool:
    block = layout.block
    if (
        layout.role in (DOWNTIME, HOLIDAYS, BREAKS)
        and "Line" not in layout.columns
        and (layout.role is BREAKS or not exactly_named)
    ):
        return not any(mentions(text, terms.PEOPLE) for text in (block.grid.name, *block.names))
    if layout.role is HOLIDAYS or exactly_named:
        return True
    if not layout.role.is_changeovers and overlap(block)[0] > 1:
        return False
    if layout.role is PRODUCTS and "Opening stock" in layout.columns and lists_stock(block):
        dated = [at for at, name in enumerate(block.names) if is_one_of(name, terms.PERIOD)]
        if not dated or any(mentions(name, terms.PLACE) for name in block.names):
            return True
    if layout.role is PRODUCTS and any(is_one_of(name, terms.PERIOD) for name in block.names):
        # Each product has one row, or the same figures in every period.
        figures = () if "Opening stock" in layout.columns else layout.columns.values()
        stated = {
            (row[layout.columns["Product"]], *(row[at] for at in figures)) if figures else i
            for i, row in enumerate(block.body[:300])
        }
        return len(set(block.sample(layout.columns["Product"]))) == len(stated) and len(layout.telling) > 1
    if layout.role in (PRODUCTS, LINES):
        return len(layout.telling) > 1 or not any(map(is_date, block.headers))
    if layout.shape == MATRIX and layout.role is not RATES:
        return overlap(block)[0] > 0
    if (layout.role, layout.shape) == (CAPACITY, DOWN):
        return not any(is_one_of(name, strong(terms.PRODUCT)) for name in block.names)
    if layout.shape == ACROSS:
        other = terms.PRODUCT if layout.role is CAPACITY else terms.LINE
        periods = any(is_period(block.headers[column]) for column in layout.values)
        return not is_one_of(block.names[0], strong(other)) and (periods or len(layout.values) > 1)
    return True


def _pairs_lines_with_products(layout: Layout) -> bool:
    block, named = layout.block, layout.block.sample(layout.columns.get("Line", 0))
    products = any(is_one_of(block.names[at], strong(terms.PRODUCT)) for at in layout.free)
    return products and layout.telling == ["Line"] and len(set(named)) < len(named)


def _refined(context: Context, layout: Layout) -> Layout:
    """What a table of changeovers holds says more than the name of its sheet."""
    block, role = layout.block, layout.role
    if role not in CHANGEOVERS or layout.missing:
        return layout
    if layout.shape == MATRIX:
        cells = [row[c] for row in block.body[:50] for c in layout.values if row[c] not in (None, *DASHES)]
        if any(yes_or_no(cell) for cell in cells) and all(yes_or_no(c) is not None or c in ("X", "x") for c in cells):
            role = ALLOWED
        elif role is SETUP_TIME and key(block.grid.name) != key(role):
            said = [*block.titles[:1], block.names[layout.columns["From"]]]
            role = SETUP_COST if any(sheet_role(f"setup {text}") == SETUP_COST for text in said) else role
    elif role != ALLOWED and role not in layout.columns:
        role = next((name for name in CHANGEOVERS if name in layout.columns), ALLOWED)
    return layout if role == layout.role else lay_out(context, block, role)


def _by_content(context: Context, block: Block) -> Layout | None:
    for role in (SETUP_TIME, SETTINGS, SHIFTS, RATES, DEMAND, CAPACITY, COMPONENTS, PRODUCTS, LINES):
        layout = lay_out(context, block, role)
        if role is SETUP_TIME and layout.shape == LIST and layout.missing == [role] and "Allowed" in layout.columns:
            return lay_out(context, block, ALLOWED)
        if not layout.missing and _is_telling(layout):
            return _refined(context, layout)
    return None


def _is_telling(layout: Layout) -> bool:
    """Whether the content alone shows the role."""
    block, role, columns = layout.block, layout.role, layout.columns
    if {"From", "To"} & set(layout.guessed):
        return False
    if role is SETTINGS:
        return any(map(setting_for, block.sample(columns["Setting"])))
    if role is COMPONENTS:
        named = all((column_for(role, block.names[at]) or (0, 0))[1] >= WEAK for at in columns.values())
        return named and not any(
            holds_dates(block, at) and is_one_of(block.names[at], terms.PERIOD) for at in layout.free
        )
    if layout.shape == MATRIX:
        return role is not RATES and overlap(block)[0] >= max(2, len(layout.values) / 2)
    if layout.shape in (ACROSS, DOWN):
        what = terms.LINE if role is CAPACITY else terms.PRODUCT
        if layout.shape == DOWN:
            return role is DEMAND and is_period((*block.sample(columns["Period"], 1),)) and not _heads_lines(layout)
        name = block.names[columns[role.key]]
        periods = sum(is_period(block.headers[column]) for column in layout.values)
        return 2 * periods > len(layout.values) and (is_one_of(name, what) or (not name and role is DEMAND))
    if role is RATES:
        if all(any(is_one_of(name, words) for name in block.names) for words in (terms.PERIOD, terms.DEMAND)):
            return False
        return bool({"Time per unit", "Rate"} & columns.keys()) and len(set(block.sample(columns["Product"]))) < len(
            block.body[:300]
        )
    if role is PRODUCTS and {"Lead time", *PURCHASE_LOTS.values()} & columns.keys():
        return not any(holds_dates(block, at) for at in layout.free)
    return role not in (PRODUCTS, LINES) or len(set(layout.telling) - {"Line" if role is PRODUCTS else ""}) > 1


def _heads_lines(layout: Layout) -> bool:
    return all(is_one_of(layout.block.names[c].rstrip("0123456789 "), terms.LINE) for c in layout.values)


def _as_demand(context: Context, layout: Layout) -> Layout:
    """One sheet often holds each product's data with its demand beside it."""
    if layout.role is not PRODUCTS or layout.strength == ANSWERED or sum(map(is_period, layout.block.headers)) < 2:
        return layout
    return replace(lay_out(context, layout.block, DEMAND), strength=USUAL)


def _as_orders(context: Context, layout: Layout) -> Layout:
    """A list of demand is one of orders where it numbers them, or is called so. One with returns is added up."""
    if layout.role is not DEMAND or layout.shape != LIST:
        return layout
    block, orders, number = layout.block, lay_out(context, layout.block, ORDERS), layout.step_columns.get("Order")
    if number is not None:
        layout = replace(layout, columns={**layout.columns, "Order": number})
        orders = replace(orders, columns={**orders.columns, "Order": number}) if number in orders.free else orders
    elif layout.strength == ANSWERED:
        return layout
    if not any(mentions(label, SHEET_WORDS[ORDERS]) for label in block.labels) and "Order" not in orders.columns:
        return layout
    # It keeps the columns that it had as demand, apart from what the planner has said of them since.
    picked = {at for at in range(block.width) if column_key(block, ORDERS, at) in context.answers.choices}
    due = {"Period": "Due"}
    own = {due.get(name, name): at for name, at in layout.columns.items() if at not in picked}
    taken = {*own.values(), *layout.declined}
    more = {name: at for name, at in orders.columns.items() if at in picked or (at not in taken and name not in own)}
    orders = replace(
        orders,
        columns=own | more,
        declined={*orders.declined, *layout.declined},
        step_columns={
            **{n: at for n, at in layout.step_columns.items() if at not in (number, *picked)},
            **orders.step_columns,
        },
        rivals={name: those for name, those in layout.rivals.items() if picked.isdisjoint(those)},
        guessed=[due.get(name, name) for name in layout.guessed if due.get(name, name) in own.keys() - more.keys()],
        missing=[name for name in ORDERS.needs if name not in own | more],
        strength=EXACT if block.grid.name == ORDERS else layout.strength,
    )
    if "Quantity" in orders.columns and not {"Order", "Product", "Due", "Quantity"} <= set(block.names):
        cells = map(as_text, {row[orders.columns["Quantity"]] for row in block.body})
        if any(re.match(r"[-−(].*[1-9]|.*\d-$", cell) for cell in cells):
            context.findings.warn(f"{block.range} has negative quantities, so it is added up, not kept as orders.")
            return layout
    return orders
