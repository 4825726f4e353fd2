"""Brings the recognised tables together into the clean form, each after those whose names and units it needs."""

from dataclasses import replace
from typing import NamedTuple

from io_excel.book import Risk, Table
from io_excel.columns import COLUMNS, LOTS, MATRICES, SECONDS
from io_excel.columns.declaration import Measure
from io_excel.findings import listed, shown
from io_excel.limits import MAX_PRODUCTS
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft, Drafts
from io_excel.reading.layout import Layout, having
from io_excel.reading.periods import Axis
from io_excel.reading.places import ASSISTANT
from io_excel.reading.released_orders import Released, take_released
from io_excel.reading.roles import (
    ACROSS,
    ACTUALS,
    BY_NAME,
    CAPACITY,
    CHANGEOVERS,
    COMPONENTS,
    CREWS,
    DEMAND,
    HISTORY,
    LINE_PRODUCTS,
    LINES,
    MATRIX,
    MOULDS,
    NEEDS,
    ORDERS,
    PHANTOMS,
    PLAN,
    PRODUCTS,
    RATES,
    RECEIPTS,
    RULES,
    SETTINGS,
    SETUP_COST,
    SETUP_TIME,
    SHIFTS,
)
from io_excel.reading.shapes import changeovers, gaps, products_and_lines, records
from io_excel.reading.shapes.actuals import read_actuals
from io_excel.reading.shapes.calendars import price_line_time, read_calendars
from io_excel.reading.shapes.changeovers import Owned
from io_excel.reading.shapes.history import read_history
from io_excel.reading.shapes.line_names import declare_lines
from io_excel.reading.shapes.materials import lots_of_purchases, pass_through_phantoms
from io_excel.reading.shapes.moulds import Moulds
from io_excel.reading.shapes.rates import add_machines, keep_to_lists, spell_out_families
from io_excel.reading.shapes.rules import read_rules
from io_excel.reading.shapes.schedule import read_plan_table
from io_excel.reading.shapes.settings import read_settings, set_default, setting, stated_weekdays, time_unit_in
from io_excel.reading.shapes.stages import add_setups, add_stages
from io_excel.reading.shop_columns import without_days
from io_excel.reading.timing import check_size, read_periods, read_timing, span_of
from io_excel.reading.values import FROM_RATE, Values
from io_excel.reading.words import mentions, setting_for, units_in
from io_excel.vocabulary import terms


class Assembled(NamedTuple):
    tables: dict[str, Table]
    """The input tables, and those of a plan."""
    layouts: list[Layout]
    """What they were read from."""
    released: list[Released]


def assemble(context: Context, layouts: list[Layout]) -> Assembled:
    context = replace(context, time_unit=time_unit_in(having(layouts, SETTINGS)))
    settings, efficiency = read_settings(context, having(layouts, SETTINGS))
    entries = [
        _entries(context, each) if each.role in (PRODUCTS, LINES) and not each.missing else each for each in layouts
    ]
    _declare_products(context, having(entries, PRODUCTS))
    timing = read_timing(context, layouts, settings)
    context = replace(context, period_days=timing.axis.period_days)
    demand = [each.layout for each in (*timing.series[DEMAND], *timing.series[ORDERS])]
    if not context.products.known and not any(layout.role is PRODUCTS for layout in layouts):
        _declare_products(context, demand, as_spelt=False)
    check_size(len(context.products.known), MAX_PRODUCTS, "products")
    declare_lines(context, entries, [each.layout for each in timing.series[CAPACITY]])
    drafts = {SETTINGS: settings, **read_periods(context, timing, settings)}
    for name in drafts[CAPACITY].values("Line"):
        context.lines.declare(name if isinstance(name, str) else None)
    released = take_released(context, drafts[RECEIPTS])
    lists = having(entries, PRODUCTS)
    lists += [each for each in demand if each.shape == ACROSS and (len(each.columns) > 1 or each.attributes)]
    lists = lists if timing.axis.starts else [without_days(context, each) for each in lists]
    drafts |= _plant(context, entries, lists, drafts, timing.axis)
    products_and_lines.fill_efficiency(context, drafts[LINES], efficiency)
    drafts |= read_calendars(context, entries, span_of(timing.axis, settings))
    moulds = next((Moulds(context, each) for each in having(layouts, MOULDS)), None)
    owned = changeovers.with_owners(context, having(layouts, *CHANGEOVERS))
    drafts |= _changeovers(context, owned, having(layouts, RULES), lists, drafts, moulds)
    drafts[ACTUALS] = read_actuals(context, having(layouts, ACTUALS))
    drafts[HISTORY] = read_history(context, having(layouts, HISTORY))
    for role in (BY_NAME[name] for name in COLUMNS if name not in drafts):
        drafts[role] = records.read_plain(context, role, having(layouts, role))
    if moulds:
        moulds.share(drafts[CREWS], drafts[NEEDS])
    add_stages(context, drafts)
    add_setups(drafts[RATES], drafts[RULES])
    add_machines(context, entries, drafts)
    price_line_time(context, layouts, drafts)
    _warn_of_units(context, layouts)
    if any(FROM_RATE in notes for notes in context.notes.values()):
        set_default(settings, "Show rates", "yes", "The rates in the file")
    kept = [each for each in drafts.values() if each.rows or (each.layouts and each.name in (DEMAND, *MATRICES))]
    kept += [drafts[DEMAND]] if timing.series[ORDERS] or drafts[HISTORY].rows else []
    tables = {str(each.name): each.table(context.notes, _totals(each, context.time_unit)) for each in kept}
    for role in (role for role in PLAN if having(layouts, role)):
        tables[str(role)] = read_plan_table(context, having(layouts, role), timing.axis, timing.shifted)
    outdone = [each for each in having(layouts, *CHANGEOVERS) if not any(each is layout for layout, _ in owned)]
    return Assembled(tables, [each for each in layouts if each not in outdone], released)


def _entries(context: Context, layout: Layout) -> Layout:
    return records.entries_only(context, layout, layout.role.key)


def _declare_products(context: Context, layouts: list[Layout], as_spelt: bool = True) -> None:
    for index, layout in enumerate(layouts):
        for cell in dict.fromkeys(layout.block.cells(layout.columns["Product"])):
            context.products.declare(as_text(cell)) if as_spelt and not index else context.products.adopt(cell)


def _plant(context: Context, layouts: list[Layout], lists: list[Layout], drafts: Drafts, axis: Axis) -> Drafts:
    """Products, Rates, Components and Lines. Where Lines gives the capacity, it goes into that draft."""
    rates = Draft("Rates", ("Line", "Product"))
    for layout in (each for each in lists if "Family" in each.columns):
        for cell in dict.fromkeys(layout.block.cells(layout.columns["Family"])):
            records.name_or_none(cell, context.families.adopt, lambda cell: False)
    for layout in (_entries(context, each) for each in having(layouts, RATES)):
        if layout.shape == MATRIX:
            records.add_rate_matrix(context, rates, layout)
        else:
            records.add_rates(context, rates, layout, [name for name in layout.columns if name in (*LOTS, "Rate")])
    products = products_and_lines.read_products(context, lists, rates)
    for role in (DEMAND, ORDERS):
        products_and_lines.add_products_named_in(products, drafts[role], context)
    recipes = records.read_plain(context, COMPONENTS, having(layouts, COMPONENTS))
    kits = pass_through_phantoms(context, having(layouts, PHANTOMS), recipes, drafts)
    spell_out_families(context, rates, products)
    # What is both sold and on order may as well be made.
    if received := {*drafts[RECEIPTS].values("Product")}:
        received -= {*drafts[DEMAND].values("Product"), *drafts[ORDERS].values("Product")}
    materials = {*recipes.values("Component"), *received} - {*recipes.values("Product")} | kits
    has_time, capacity = bool(having(layouts, CAPACITY, SHIFTS)), drafts[CAPACITY]
    week = stated_weekdays(drafts[SETTINGS]) or range(7)
    lines, speeds = products_and_lines.read_lines(context, having(layouts, LINES), axis, capacity, has_time, week)
    products_and_lines.apply_speeds(context, speeds, products, rates, materials)
    keep_to_lists(context, having(layouts, LINE_PRODUCTS), rates, products)
    lots_of_purchases(context, lists, products, rates)
    products_and_lines.fill_products(context, products, rates, materials)
    if not has_time and not capacity.rows and axis.periods:
        products_and_lines.fill_capacity(context, capacity, axis)
    return {RATES: rates, PRODUCTS: products, COMPONENTS: recipes, LINES: lines}


def _changeovers(
    context: Context,
    owned: list[Owned],
    rules: list[Layout],
    lists: list[Layout],
    drafts: Drafts,
    moulds: Moulds | None,
) -> Drafts:
    products, matrices = drafts[PRODUCTS], gaps.Matrices()
    ruled = [each for each in owned if each[0].attributes]
    owned = [(changeovers.as_rows_from(context, layout), line) for layout, line in owned if not layout.attributes]
    products_and_lines.families_from_codes(context, products, [layout for layout, _ in owned])
    for layout, line in owned:
        changeovers.add_changeovers(context, matrices, layout, line)
    products_and_lines.without_changeover_columns(context, products, set(MATRICES) - matrices.keys())
    gaps.from_products(matrices, products)
    if moulds and SETUP_TIME in matrices:
        moulds.keep_between_products(matrices[SETUP_TIME])
    families = dict(zip(products.values("Product"), products.values("Family"), strict=True))
    gaps.apply_permissions(context, matrices, families)
    by_rule = read_rules(context, rules, ruled, products, lists)
    for layout in (*rules, *(each for each, _ in ruled)):
        if any(mentions(title, terms.ADDING_UP) and not mentions(title, terms.NOT) for title in layout.block.titles):
            set_default(drafts[SETTINGS], "Changeovers combine", "sum", layout.block.range)
            context.findings.warn(f"Changeovers add up, as the title of {layout.block.range} says.")
    if not by_rule.rows and not any(time is not None for time in drafts[RATES].values("Setup time")):
        gaps.fill_blanks(context, matrices, families)
    for draft in matrices.values():
        draft.drop_unused_line_column()
    if SETUP_COST not in matrices and setting(drafts[SETTINGS], "Setup cost per time unit") is None:
        unit = context.time_unit.removesuffix("s") if context.time_unit in SECONDS else "time unit"
        if (
            cost := context.offer_number("fill|Setup cost", "Changeover cost", f"per {unit} of changeover")
        ) is not None:
            set_default(drafts[SETTINGS], "Setup cost per time unit", cost, ASSISTANT)
            context.findings.warn(f"A changeover costs {cost:g} per {unit}, as answered in the import assistant.")
    return {RULES: by_rule, **matrices}


def _warn_of_units(context: Context, layouts: list[Layout]) -> None:
    places: dict[str | None, str] = {}
    for layout in (each for each in layouts if not each.converted and not each.missing):
        block = layout.block
        if layout.values and layout.role in (DEMAND, RATES):
            places.setdefault(Values(context, layout, layout.values).units(None).quantity, block.range)
        for name, at in layout.columns.items():
            if name in ("Quantity", "Rate") or records.declared(layout, name).measure is Measure.QUANTITY:
                places.setdefault(units_in(block.names[at]).quantity, block.where(HEADER, at))
        for row, label in enumerate(block.cells(layout.columns["Setting"]) if layout.role is SETTINGS else ()):
            if setting_for(label):
                places.setdefault(units_in(as_text(label)).quantity, block.where(row, layout.columns["Setting"]))
    if len(units := [f"{place} in {unit}" for unit, place in places.items() if unit]) > 1:
        text = f"Quantities are in different units: {listed(units)}. They are not converted; use one unit."
        context.findings.warn(text, Risk.HIGH)


def _counted(count: int, what: str) -> str:
    return f"{count:,} {what}{'s' if count != 1 else ''}"


def _totals(draft: Draft, time_unit: str) -> str:
    if draft.name not in ("Demand", "Capacity"):
        return f"{_counted(len(draft.rows), {'Products': 'product', 'Lines': 'line'}.get(draft.name, 'row'))}."
    total = sum(value for row in draft.rows for value in row.values() if isinstance(value, int | float))
    what, unit = ("product", "units") if draft.name == "Demand" else ("line", time_unit)
    sizes = f"{_counted(len(draft.rows), what)}, {_counted(len(draft.headers) - 1, 'period')}"
    return f"{sizes}, {shown(float(total))} {unit} in all."
