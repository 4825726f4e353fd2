"""The last stage of reading: tables in the clean form become a Problem, or a list of every fault."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from io_excel.book import INPUT_SHEETS, Book, Table, Tables, ranked
from io_excel.building.calendars import Calendar, read_calendars
from io_excel.building.changeover_rules import ChangeoverRules
from io_excel.building.horizon import Horizon, read_horizon
from io_excel.building.lines import read_lines
from io_excel.building.outlook import read_outlook
from io_excel.building.periods import period_dates, read_periods
from io_excel.building.plausibility import check_plausibility
from io_excel.building.prices import Pricing, with_stock_prices
from io_excel.building.products import read_products, with_lead_times
from io_excel.building.rates import read_rates
from io_excel.building.settings import Settings, read_settings
from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.building.stages_and_crews import read_resources
from io_excel.building.unnamed_values import warn_of_unnamed_values
from io_excel.columns import MATRICES, RULES
from io_excel.findings import Findings
from io_excel.limits import MAX_LINES, MAX_PERIODS, MAX_PRODUCTS
from solver import Problem, Product


def build_book(tables: Tables, sources: Iterable[Path] = ()) -> Book:
    """Raises InputError with every fault."""
    return checked_book(tables, tuple(sources), Findings())


def checked_book(tables: Tables, sources: tuple[Path, ...], findings: Findings) -> Book:
    """As `build_book`, going on from what the earlier stages have found."""
    tables = {name: tables[name] for name in INPUT_SHEETS if name in tables}
    sheets, settings, horizon = _frame(tables, findings)
    pricing = Pricing.of(sheets, settings)
    calendars = read_calendars(sheets, horizon, settings["Time unit"], pricing)
    rows = sheets["Products"].by_name("Product", "product") if "Products" in sheets else {}
    if not rows:
        findings.refuse_on_faults(tables)
    records = [sheets["Products"].record(row) for row in rows.values()]
    rules = ChangeoverRules(sheets, rows, calendars, settings, pricing)
    products, orders, expiring, forecast = read_products(sheets, rows, records, horizon, settings)
    rates = read_rates(sheets, rows, products, calendars, settings["Whole units"])
    lines = read_lines(sheets, products, calendars, rates, rules, settings, pricing)
    resources = read_resources(sheets, products, lines)
    findings.refuse_on_faults(tables)
    products = with_lead_times(rules.labelled(products), records, lines, horizon)
    products, weights = with_stock_prices(products, records, lines, horizon, settings, pricing)
    frozen_until = settings["Frozen until"] if horizon.dates else None
    problem = Problem(
        products=products,
        lines=lines,
        periods=horizon.periods,
        strict_periods=settings["Strict periods"],
        storage_limit=settings["Storage limit"],
        time_unit=settings["Time unit"],
        period_dates=horizon.dates,
        frozen_periods=max(horizon.periods_in(settings["Frozen periods"]), horizon.periods_before(frozen_until)),
        period_weights=weights if set(weights) != {1.0} else None,
        period_columns=tuple(column - horizon.columns[0] for column in horizon.columns) if horizon.divided else None,
        whole_units=settings["Whole units"],
        priced_in_time=pricing.in_time,
        orders=orders,
        resources=resources,
        plan_from=horizon.now,
        expiring=expiring,
        frozen_until=frozen_until,
    )
    warn_of_unnamed_values(sheets["Products"], list(rows.values()), rules, problem)
    check_plausibility(sheets, problem, settings, rows)
    outlook = read_outlook(sheets, problem, forecast, horizon, settings)
    findings.refuse_on_faults(tables)
    used = _without_replaced_capacity({name: sheet.table for name, sheet in sheets.items()}, calendars)
    return Book(used, problem, ranked(findings.warnings.values()), None, sources, outlook=outlook)


def _with_demand(tables: Tables) -> Tables:
    """With Orders or History, Capacity may give the periods. A book always has them at the head of Demand."""
    capacity = tables.get("Capacity")
    if "Demand" in tables or not tables.keys() & {"Orders", "History"} or capacity is None:
        return tables
    sheet = Sheet(capacity, Findings())
    sources = {(HEADER, column): sheet.where(HEADER, column) for column in range(len(capacity.headers))}
    return {"Demand": Table("Demand", ("Product", *capacity.headers[1:]), (), sources), **tables}


def stated_products(tables: Tables) -> tuple[Product, ...]:
    """Only their demand and supply, which is much quicker than a book. The tables must have no faults."""
    sheets, settings, horizon = _frame(tables, Findings())
    rows = sheets["Products"].by_name("Product", "product")
    return read_products(sheets, rows, [sheets["Products"].record(row) for row in rows.values()], horizon, settings)[0]


def stated_horizon(tables: Tables) -> Horizon:
    """The tables must have no faults."""
    return _frame(tables, Findings())[2]


def _frame(tables: Tables, findings: Findings) -> tuple[Sheets, Settings, Horizon]:
    sheets = _usable_sheets(_with_demand(tables), findings)
    headers = read_periods(sheets["Demand"]) if "Demand" in sheets else ()
    settings = read_settings(sheets.get("Settings"), len(headers))
    return sheets, settings, read_horizon(sheets, headers, period_dates(sheets, headers, settings), settings)


def _usable_sheets(tables: Tables, findings: Findings) -> Sheets:
    """An optional table with no rows counts as absent."""
    sheets = {name: Sheet(table, findings) for name, table in tables.items()}
    filled = {name for name, sheet in sheets.items() if next(sheet.rows(), None) is not None}
    kept = filled | {"Demand"} | (set() if filled & {*MATRICES, RULES} else set(MATRICES))
    _refuse_beyond_limits(sheets, findings)
    for names, what in (
        (("Products",), "products, with a Product and a Time per unit column"),
        (("Demand",), "demand, with a row per product and a column per period"),
        (("Capacity", "Shifts"), "available time, with a row per line and a column per period"),
        ((*MATRICES, RULES), "changeovers, with a row and a column per product"),
    ):
        if not any(name in sheets and name in kept for name in names):
            state = "has no rows" if names[0] in sheets else "is missing"
            findings.ask(f"The {names[0]} sheet {state}. Add a table of {what}.")
    return {name: sheet for name, sheet in sheets.items() if name in kept and sheet.complete()}


def _refuse_beyond_limits(sheets: Sheets, findings: Findings) -> None:
    sizes = []
    for name, sheet in sheets.items():
        rows = sheet.table.rows
        if name == "Products":
            sizes.append((sheet, len(rows), MAX_PRODUCTS, "products"))
        if name in ("Demand", "Capacity"):
            sizes.append((sheet, len(sheet.table.headers) - 1, MAX_PERIODS, "periods"))
        if name in ("Capacity", "Shifts"):
            sizes.append((sheet, len({sheet.value(row, "Line") for row in range(len(rows))}), MAX_LINES, "lines"))
    beyond = [size for size in sizes if size[1] > size[2]]
    for sheet, count, most, what in beyond:
        sheet.fault(HEADER, 0, f"starts a table of {count:,} {what}; Lotline takes up to {most:,}. Plan fewer at once.")
    if beyond:
        findings.refuse_on_faults()


def _without_replaced_capacity(tables: dict[str, Table], calendars: dict[str, Calendar]) -> Tables:
    """A line's shifts replace its row of Capacity, which an export derives from them again."""
    table = tables.get("Capacity")
    replaced = {name for name, calendar in calendars.items() if calendar.from_shifts}
    if table is None or not replaced:
        return tables
    kept = [index for index, row in enumerate(table.rows) if row and row[0] and row[0] not in replaced]
    if not kept:
        return {name: other for name, other in tables.items() if other is not table}
    moved = {old: new for new, old in enumerate(kept)} | {HEADER: HEADER}
    sources = {(moved[row], column): place for (row, column), place in table.sources.items() if row in moved}
    return tables | {"Capacity": replace(table, rows=tuple(table.rows[index] for index in kept), sources=sources)}
