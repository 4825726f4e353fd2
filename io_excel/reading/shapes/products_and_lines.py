"""The products and the lines: who they are, and what the planner fills in where the file is silent."""

from collections.abc import Collection

from io_excel.book import Value
from io_excel.columns import COLUMNS, LOTS, MATRICES, SECONDS
from io_excel.findings import listed, shown
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.layout import Layout, names_in
from io_excel.reading.names import folded
from io_excel.reading.numbers import tidy
from io_excel.reading.periods import DAYS, Axis
from io_excel.reading.places import ASSISTANT
from io_excel.reading.roles import DEMAND
from io_excel.reading.shapes.rates import every_pair
from io_excel.reading.shapes.records import add_rates, add_records, figure_columns
from io_excel.reading.shapes.settings import Efficiency
from io_excel.reading.values import Values
from io_excel.reading.words import mentions

_COUNTS = ("Days per week", "Shifts per day", "Shifts per week")
_FILLS = {
    "Holding cost": "per unit and period",
    "Min lot": "units",
    "Backlog cost": "per unit and period late",
    "External cost": "per unit bought in",
}


def read_products(context: Context, layouts: list[Layout], rates: Draft) -> Draft:
    """Where there is no Rates table, a Line column among the products says which lines make each."""
    draft, has_rates = Draft("Products", ("Product",)), bool(rates.rows)
    for layout in layouts:
        names = [name for name in layout.columns if name not in ("Product", "Line")]
        block, repeats = layout.block, layout.role is DEMAND
        if "Line" in layout.columns and not has_rates and block.sample(layout.columns["Line"]):
            repeats = len({row[layout.columns["Product"]] for row in block.body}) < len(block.body)
            by_line = [name for name in names if repeats and name in (*LOTS, "Rate")]
            names = [name for name in names if name not in by_line]
            add_rates(context, rates, layout, by_line)
            context.findings.warn(
                f"Each product is made only on the lines named under {block.where(HEADER, layout.columns['Line'])}."
            )
        elif "Line" in layout.columns:
            context.findings.warn(f"The column of lines at {block.where(HEADER, layout.columns['Line'])} is not used.")
        add_records(context, draft, layout, "Product", [*names, *layout.attributes], repeats)
    return draft


def add_products_named_in(draft: Draft, demand: Draft, context: Context) -> None:
    listed_already, before, key = set(draft.values("Product")), len(draft.rows), demand.column("Product")
    for row, name in enumerate(demand.values("Product")):
        if name in context.products.known and name not in listed_already:
            listed_already.add(name)
            draft.put(draft.add({}), 0, name, demand.sources[row, key])
            for column in range(1, len(COLUMNS["Products"])):
                draft.sources.cells[len(draft.rows) - 1, column] = demand.sources[row, key]
    if added := len(draft.rows) - before:
        draft.sources.cells.setdefault((HEADER, 0), draft.sources.get((HEADER, 0)) or demand.sources[HEADER, key])
        draft.notes.append(f"{added:,} products are taken from {demand.name}.")


def families_from_codes(context: Context, products: Draft, changeovers: list[Layout]) -> None:
    """Changeovers are often kept by grade or flavour, with which each product's code begins."""
    names = {as_text(cell) for layout in changeovers for cell in names_in(layout) if cell not in context.products}
    unlisted = sorted((name for name in names if name and name not in context.families), key=len, reverse=True)[:2000]
    found = {
        row: family
        for row, code in enumerate(products.values("Product"))
        if products.get(row, "Family") is None and isinstance(code, str)
        if (family := next((name for name in unlisted if folded(code).startswith(folded(name))), None))
    }
    if not found:
        return
    row, family = next(iter(found.items()))
    seen = f"names {shown(family)}, which is no product, but {shown(products.get(row, 'Product'))} begins with it"
    question = f"The table of changeovers {seen}. Are these families?"
    options = {"codes": "Yes, from the start of each code", "none": "No"}
    choice = context.offer("families", question, options, required=True)
    if choice is None and 2 * len(found) > len(products.rows):
        remedy = "Add a Family column to Products, or take families from the codes in the import assistant."
        context.findings.ask(f"{changeovers[0].block.range} {seen}. {remedy}")
        choice = "codes"
    if choice == "codes":
        for row, family in found.items():
            products.put(row, products.column("Family"), context.families.adopt(family), products.sources[row, 0])
        products.notes.append("Families are taken from the start of each code.")


def fill_products(context: Context, products: Draft, rates: Draft, materials: set[Value]) -> None:
    """`materials` are only bought or received, unless they have a time of their own."""
    timed = set() if not rates.rows else set(products.values("Product"))
    timed -= {rates.get(row, "Product") for row in range(len(rates.rows)) if rates.get(row, "Time per unit") is None}
    untimed = [
        row
        for row, cells in enumerate(products.rows)
        if cells[0] not in timed and cells[0] not in materials and products.get(row, "Time per unit") is None
    ]
    if untimed:
        unit = context.time_unit.removesuffix("s") if context.time_unit in SECONDS else "time unit"
        question = (
            "How fast is a line?"
            if len(untimed) == len(products.rows)
            else "How fast are the products with no time per unit?"
        )
        rate = context.offer_number("fill|Rate", question, f"units per {unit}", required=True)
        if not rate and not products.layouts:
            context.findings.ask("The Products sheet is missing. Add a table of products with their Time per unit.")
        _fill(context, products, untimed, "Time per unit", 1 / rate if rate else None)
    for name, unit in _FILLS.items():
        if products.rows and not any(value is not None for value in (*products.values(name), *rates.values(name))):
            _fill(
                context,
                products,
                list(range(len(products.rows))),
                name,
                context.offer_number(f"fill|{name}", name, unit),
            )


def _fill(context: Context, products: Draft, rows: list[int], name: str, value: float | None) -> None:
    if value is not None:
        for row in rows:
            products.put(row, products.column(name), value, ASSISTANT)
        text = f"{name} is {value:.6g} for {len(rows):,} of the products, as answered in the import assistant."
        context.findings.warn(text)
        products.notes.append(text)


def without_changeover_columns(context: Context, products: Draft, used: set[str]) -> None:
    for name in (name for name in MATRICES if products.has(name) and name not in used):
        place = products.sources[HEADER, products.column(name)]
        context.findings.warn(f"The column at {place} is not used, since there is a table of {name}.")
    products.dropped |= {products.column(name) for name in MATRICES if products.has(name)}


def read_lines(
    context: Context, layouts: list[Layout], axis: Axis, capacity: Draft, has_time: bool, weekdays: Collection[int]
) -> tuple[Draft, dict[Value, Value]]:
    """Also each line's own time per unit, where it has one speed. A Capacity column goes into `capacity`."""
    draft = Draft("Lines", ("Line",))
    speeds: dict[Value, Value] = {}
    for layout in layouts:
        add_records(
            context,
            draft,
            layout,
            "Line",
            [name for name in layout.columns if name in COLUMNS["Lines"] and name != "Line"],
        )
        block, values = layout.block, Values(context, layout, figure_columns(layout))
        names = [context.lines.spelling(row[layout.columns["Line"]]) for row in block.body]
        rate, column = layout.columns.get("Rate"), layout.columns.get("Capacity")
        if column is not None and _counts_units(context, layout, values, column):
            rate, column = column, None
            if not has_time:
                _add_whole_periods(context, capacity, layout, names, axis)
        if rate is not None:
            convert = values.time_per_unit(rate)
            for index, (name, row) in enumerate(zip(names, block.body, strict=True)):
                if isinstance(speed := convert(row[rate]), int | float):
                    speeds[name] = speed
                elif speed is not None:
                    context.findings.fault(f"{block.where(index, rate)} holds {shown(speed)}. Enter a rate above 0.")
        if column is not None and has_time:
            context.findings.warn(
                f"The column at {block.where(HEADER, column)} is not used, since Capacity or Shifts gives the time."
            )
        elif column is not None:
            _add_steady_capacity(context, capacity, layout, values, names, axis, weekdays)
    return draft, speeds


def fill_efficiency(context: Context, draft: Draft, efficiency: Efficiency | None) -> None:
    if efficiency:
        rows = {name: row for row, name in enumerate(draft.values("Line"))}
        for line in context.lines.known:
            own = rows[line] if line in rows else draft.add({0: line})
            if draft.get(own, "Efficiency") is None:
                draft.put(own, draft.column("Efficiency"), *efficiency)


def _counts_units(context: Context, layout: Layout, values: Values, column: int) -> bool:
    """`Capacity per day` may be hours or tonnes."""
    block, units = layout.block, values.units(column)
    if units.time or not (units.per in SECONDS or units.quantity):
        return False
    most = max((n for cell in block.sample(column) if isinstance(n := values.number(cell), int | float)), default=0)
    if not units.quantity and units.per and most * SECONDS.get(context.time_unit, 1) <= SECONDS[units.per]:
        return False
    name, place = shown(block.names[column]), block.where(HEADER, column)
    options = {"units": "Units made, running round the clock", "time": "Available time"}
    cause = (
        f"{place} is headed {name}, which may be units or time. Say which in the header, or in the import assistant."
    )
    return context.ask(f"counts|{block.key}", f"What does {name} count?", options, block, cause) != "time"


def _add_whole_periods(context: Context, capacity: Draft, layout: Layout, names: list[str | None], axis: Axis) -> None:
    if axis.lengths and context.time_unit in SECONDS:
        times = {index: tidy(days * 86_400 / SECONDS[context.time_unit]) for index, days in enumerate(axis.lengths, 1)}
        for index, name in enumerate(names):
            capacity.add({0: name, **times}, (layout.block.places, index, {0: layout.columns["Line"]}))
        capacity.notes.append(f"The lines of {layout.block.range} run round the clock.")


def _add_steady_capacity(
    context: Context,
    capacity: Draft,
    layout: Layout,
    values: Values,
    names: list[str | None],
    axis: Axis,
    weekdays: Collection[int],
) -> None:
    block, column = layout.block, layout.columns["Capacity"]
    per, convert = values.units(column).per, values.duration("Capacity", column)
    counts = {name: layout.columns[name] for name in _COUNTS if name in layout.columns}
    shifts = next((name for name in _COUNTS[1:] if name in counts), None)
    if shifts and (per == "shifts" or mentions(block.names[column], "shift")):
        per = "days" if shifts == "Shifts per day" else "weeks"
    else:
        shifts = None
    if per is None and "Days per week" in counts:
        cause = f"{block.where(HEADER, column)} does not say whether it is per day or per week. Put that in its header."
        options = {"days": "A day", "weeks": "A week", "": "A period"}
        question = f"What does {shown(block.names[column])} cover?"
        per = context.ask(f"per|{block.key}", question, options, block, cause)
    if per and not (per in DAYS and axis.lengths):
        context.findings.warn(
            f"{block.where(HEADER, column)} gives capacity per {per[:-1]}, which is taken as one period."
        )
    columns = {0: layout.columns["Line"]} | dict.fromkeys(range(1, len(axis.periods) + 1), column)
    capacity.read_from(layout, columns)
    for index, (name, row) in enumerate(zip(names, block.body, strict=True)):
        time, numbers = convert(row[column]), {name: values.number(row[at]) for name, at in counts.items()}
        days, many = numbers.get("Days per week"), numbers[shifts] if shifts else 1
        if not isinstance(many, int | float) or not (
            days is None or (isinstance(days, int | float) and 0 <= days <= 7)
        ):
            at = counts["Days per week" if isinstance(many, int | float) else shifts or ""]
            context.findings.fault(f"{block.where(index, at)} holds {shown(row[at])}. Enter how many, such as 3 or 5.")
            continue
        week = [min(max(days - day, 0), 1) if days is not None else day in weekdays for day in range(7)]
        shares = [many * share for share in _covered(axis, per, week)]
        times = {
            own: tidy(time * share) if isinstance(time, int | float) else time for own, share in enumerate(shares, 1)
        }
        capacity.add({0: name, **times}, (block.places, index, columns))


def _covered(axis: Axis, per: str | None, week: list[float]) -> list[float]:
    """How many working days, weeks or months each period has. `week` says how much of each weekday is worked."""
    if per not in DAYS or not axis.lengths or (per == "months" and axis.monthly):
        return [1.0] * len(axis.periods)
    if per not in ("days", "weeks") or not 0 < sum(week) < 7:
        return [days / DAYS[per] if sum(week) else 0.0 for days in axis.lengths]
    worked = [days * sum(week) / 7 for days in axis.lengths]
    if axis.starts:
        spans = zip(axis.starts, axis.lengths, strict=True)
        worked = [sum(week[(start.weekday() + day) % 7] for day in range(round(days))) for start, days in spans]
    return worked if per == "days" else [days / sum(week) for days in worked]


def apply_speeds(
    context: Context, speeds: dict[Value, Value], products: Draft, rates: Draft, materials: set[Value]
) -> None:
    """A line's one speed holds for the products that have none of their own."""
    untimed = [row[0] for index, row in enumerate(products.rows) if products.get(index, "Time per unit") is None]
    untimed = [name for name in untimed if name not in materials]
    if speeds and not untimed:
        context.findings.warn("The lines' own rates are not used, since every product has a Time per unit.")
    if not speeds or not untimed:
        return
    every_pair(context, rates, products)
    for row, cells in enumerate(rates.rows):
        if cells[1] in untimed and rates.get(row, "Time per unit") is None and speeds.get(cells[0]) is not None:
            rates.rows[row][rates.column("Time per unit")] = speeds[cells[0]]
    rates.notes.append("Time per unit comes from each line's own rate.")


def fill_capacity(context: Context, capacity: Draft, axis: Axis) -> None:
    names, unit = list(context.lines.known), context.time_unit
    daily = bool(axis.starts) and len(set(axis.lengths)) > 1
    who = f"has {listed(names, 3)}" if len(names) == 1 else f"have {listed(names, 3)} each"
    question = f"How much time {who}?"
    span = "day" if daily else {1.0: "day", 7.0: "week"}.get(axis.period_days or 0, "period")
    time = context.offer_number(f"fill|Capacity per {span}", question, f"{unit} per {span}", required=True)
    if time is None:
        return
    for name in names:
        row = capacity.add({0: name})
        for column in range(1, len(axis.periods) + 1):
            capacity.put(row, column, tidy(time * (axis.lengths[column - 1] if daily else 1)), ASSISTANT)
    text = f"Capacity is {time:g} {unit} per {span}, as answered in the import assistant."
    context.findings.warn(text)
    capacity.notes.append(text)
