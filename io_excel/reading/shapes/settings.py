"""Settings."""

from dataclasses import replace

from io_excel.book import Risk, Value
from io_excel.columns import SECONDS, SETTING_FIELDS, SETTINGS, WEEKDAYS, Kind
from io_excel.findings import shown, suggestion
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import moment
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.numbers import tidy
from io_excel.reading.values import Values
from io_excel.reading.words import TIME_UNITS, key, mentions, setting_for, units_in, yes_or_no
from io_excel.vocabulary import terms
from io_excel.weekdays import in_short, weekdays

Efficiency = tuple[float, str]
"""One for the whole plant, with its cell."""


def time_unit_in(layouts: list[Layout]) -> str:
    rows = [(row[each.columns["Setting"]], row[each.columns["Value"]]) for each in layouts for row in each.block.body]
    stated = [as_text(cell) for label, cell in rows if setting_for(label) == "Time unit" and cell is not None]
    return time_unit_named(stated[-1]) if stated else "hours"


def read_settings(context: Context, layouts: list[Layout]) -> tuple[Draft, Efficiency | None]:
    draft, efficiency = Draft("Settings", ("Setting", "Value")), None
    for layout in layouts:
        block, columns = layout.block, {0: layout.columns["Setting"], 1: layout.columns["Value"]}
        draft.read_from(layout, columns)
        for index, row in enumerate(block.body):
            label, cell = as_text(row[columns[0]]), row[columns[1]]
            if name := setting_for(label):
                value = _value(context, replace(layout, block=block.keeping([index])), name, label, cell)
                draft.add({0: name, 1: value}, (block.places, index, columns))
            elif cell is not None and mentions(label, terms.FACTOR):
                own = replace(layout, block=block.keeping([index]))
                efficiency = _read_factor(context, own, label, cell, efficiency)
            elif cell is not None:
                context.findings.warn(
                    f"{block.where(index, columns[0])} is not used: there is no setting {shown(label)}."
                    + suggestion(label, SETTINGS),
                    Risk.HIGH,
                )
    return draft, efficiency


def _read_factor(
    context: Context, layout: Layout, label: str, cell: Raw, known: Efficiency | None
) -> Efficiency | None:
    """One OEE for the whole plant is each line's Efficiency. Any other factor is asked about."""
    column = layout.columns["Value"]
    share, place = Values(context, layout, [column]).share(cell), layout.block.where(0, column)
    if mentions(label, f"{terms.OEE}, efficiency") and isinstance(share, int | float) and not known:
        known = share / 100 if share > 2 else share, place
        context.findings.warn(f"{place} is taken as the Efficiency of each line that states none.")
    elif isinstance(share, int | float):
        cause = (
            f"{place} gives {shown(label)}, which is no setting but could change the plan. Give it as Scrap in "
            "Products or Efficiency in Lines, or say in the import assistant that it does not count."
        )
        question, options = f"Does {shown(label)} change the plan?", {"ignore": "It does not"}
        asked = f"column use|{layout.block.key}|{label}"
        context.ask(asked, question, options, layout.block, cause)
    return known


def time_unit_named(text: str) -> str:
    unit = TIME_UNITS.get(key(text))
    return unit if unit in SECONDS else text


def yes_no_text(cell: Raw) -> Value:
    answer = {"1": True, "x": True, "0": False}.get(as_text(cell).lower(), yes_or_no(cell))
    return (as_text(cell) or None) if answer is None else "yes" if answer else "no"


def _value(context: Context, layout: Layout, name: str, label: str, cell: Raw) -> Value:
    kind, column = SETTINGS[name], layout.columns["Value"]
    if cell is None:
        return None
    if kind is Kind.WEEKDAY:
        return in_short(weekdays(cell)) or as_text(cell)
    if SETTING_FIELDS[name].choices:
        return as_text(cell).lower()
    if kind is Kind.NAME:
        return time_unit_named(as_text(cell))
    if kind is Kind.YES_NO:
        return yes_no_text(cell)
    if kind is Kind.MOMENT:
        return moment(cell, day_first(context, layout, [cell]))
    values, units = Values(context, layout, [column]), units_in(label)
    if kind is Kind.DURATION:
        return values.duration(name, column, units.time or context.time_unit)(cell)
    number = values.number(cell)
    if kind is Kind.COST_PER_TIME and isinstance(number, int | float) and key(label) != key(name):
        if units.per is None and "timeunit" not in key(label):
            place = layout.block.where(0, layout.columns["Setting"])
            context.findings.fault(
                f"{place} does not say what the cost is per. Call it {name}, or Setup cost per hour."
            )
        return tidy(number / values.factor(name, units.per or context.time_unit, column))
    return values.scaled(units.scale)(cell)


def set_default(draft: Draft, name: str, value: Value, source: str) -> None:
    names = draft.values("Setting")
    row = names.index(name) if name in names else draft.add({0: name})
    if draft.get(row, "Value") is None:
        draft.put(row, 1, value, source)


def setting(draft: Draft, name: str) -> Value:
    return next((row.get(1) for row in draft.rows if row[0] == name), None)


def stated_weekdays(draft: Draft) -> tuple[int, ...]:
    """From 0 for Monday. Empty where the settings name none."""
    days = str(setting(draft, "Working days") or "")
    return tuple(map(WEEKDAYS.index, WEEKDAYS[: int(days)] if days in ("5", "6", "7") else weekdays(days)))


def settle_counted_days(context: Context, draft: Draft, dated: bool) -> None:
    """Planners' own lists of parameters count the working days, where the clean form names them."""
    stated = [(row, cells) for row, cells in enumerate(draft.rows) if cells[0] == "Working days"]
    for row, cells in stated:
        count = str(cells.get(1))
        if dated and count in ("5", "6", "7") and len(stated) == 1:
            cells[1] = in_short(WEEKDAYS[: int(count)])
            context.findings.warn(f"{draft.sources[row, 1]} counts {count} working days, taken as {cells[1]}.")
        elif count.isdecimal():
            # No setting, but the window proposes working days from it.
            cells[0] = "Days per week"
