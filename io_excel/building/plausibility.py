"""Warnings about data that is valid, but probably not what the planner meant."""

import math
from collections import Counter
from itertools import pairwise
from typing import cast

import numpy as np

from io_excel.book import Finding, demand_column
from io_excel.building.prices import least_time_per_unit
from io_excel.building.settings import Settings, row_of
from io_excel.building.sheet import HEADER, Sheets
from io_excel.columns import RULES, SECONDS
from io_excel.columns.fields import LINE_TIME
from io_excel.findings import listed, shown
from solver import Line, Problem
from solver.tolerances import ROUNDING

_SHORTCUT_BUDGET = 30_000_000
"""Triples of products looked at, so that an edit of a very large plant stays quick."""


def check_plausibility(sheets: Sheets, problem: Problem, settings: Settings, rows: dict[str, int]) -> None:
    _prices(sheets, problem, settings, rows)
    _supply(sheets, problem, rows)
    if not problem.demand.any():
        sheets["Demand"].warn(HEADER, 0, "starts a table with no demand at all. Check that it is the right one.")
    _out_of_reach(sheets, problem, rows)
    _overload(sheets, problem.working(frozenset(problem.optional_shifts)))
    _longer_than_the_period(sheets, problem)
    _shortcuts(sheets, problem)


def _prices(sheets: Sheets, problem: Problem, settings: Settings, rows: dict[str, int]) -> None:
    findings, per_time = sheets["Products"].findings, settings["Setup cost per time unit"]
    if problem.priced_in_time:
        findings.warn(
            f"The workbook has no costs, so plans are priced in {problem.time_unit} of line time. "
            "The setting Stock weight says how stock weighs against changeovers."
        )
        return
    costs = (line.changeovers.cost for line in problem.lines)
    free = not any(cost[np.isfinite(cost)].any() for cost in costs)
    priced_by_time = RULES in sheets or settings["Blank costs"] == LINE_TIME
    priced_by_time |= any(line.cleaning or line.offers for line in problem.lines)
    if "Setup cost" not in sheets and per_time is None and free:
        sheet = sheets.get("Setup time") or sheets[RULES]
        text = (
            f"starts {sheet.name}, but there are no setup costs, so the plan may change over more often than you want. "
            "Add a Setup cost sheet, or the setting Setup cost per time unit."
        )
        sheet.warn(HEADER, 0, text)
    elif "Setup cost" in sheets and per_time and not priced_by_time:
        text = "starts Setup cost, which replaces the setting Setup cost per time unit. That setting is not used."
        sheets["Setup cost"].warn(HEADER, 0, text)
    elif "Setup cost" in sheets and len(problem.products) > 1 and free:
        text = "starts a table with no setup costs above 0, so the plan may change over more often than you want."
        sheets["Setup cost"].warn(HEADER, 0, text)
    _free_stock(sheets, problem, settings, rows, free)
    if per_time is None and any(not shift.cost for shift in problem.optional_shifts.values()):
        findings.warn(
            "Some optional shifts cost nothing, so the plan may work them for little gain. "
            "Give each a Cost, or set Setup cost per time unit."
        )


def _free_stock(sheets: Sheets, problem: Problem, settings: Settings, rows: dict[str, int], free_setups: bool) -> None:
    """A workbook's first price ends the pricing in line time, and with it the price of all that is left blank."""
    made, sheet = problem.made_products, sheets["Products"]
    blank = [
        row for index, row in enumerate(rows.values()) if index in made and sheet.value(row, "Holding cost") is None
    ]
    per_time, choice = settings["Setup cost per time unit"], settings["Blank costs"]
    if choice == LINE_TIME and not per_time:
        text = "prices blank costs by line time, but that has no price. Set Setup cost per time unit."
        sheets["Settings"].warn(row_of(sheets["Settings"], "Blank costs"), "Value", text)
    elif choice is None and 2 * len(blank) >= len(made) > 0:
        whose = "stock" if len(blank) == len(made) else f"the stock of {len(blank):,} of the {len(made):,} products"
        what = f"changeovers and {whose} are" if free_setups and not per_time else f"{whose} is"
        price = "" if per_time else "Setup cost per time unit to what line time is worth, and "
        sheet.findings.warn(
            f"The workbook has some prices, so a blank cost is 0: {what} free. "
            f"Enter the Holding costs, or set {price}Blank costs to {LINE_TIME}."
        )


def _supply(sheets: Sheets, problem: Problem, rows: dict[str, int]) -> None:
    sheet, lots = sheets["Products"], sheets.get("Stock lots")
    in_lots: Counter[object] = Counter()
    if lots:
        for row in lots.rows():
            in_lots[lots.value(row, "Product")] += cast(int, lots.value(row, "Quantity"))
    for name, row in rows.items():
        if in_lots[name] and in_lots[name] == sheet.value(row, "Opening stock"):
            text = f"holds as much as the lots of {shown(name)}, which add to it. If it is the same stock, clear it."
            sheet.warn(row, "Opening stock", text)
    priced = (
        {sheets["External cost"].value(row, "Product") for row in sheets["External cost"].rows()}
        if "External cost" in sheets
        else set()
    )
    made = problem.made_products
    for column in ("Lead time", "Min purchase", "Purchase multiple"):
        idle = [
            row
            for index, (name, row) in enumerate(rows.items())
            if sheet.value(row, column) and sheet.value(row, "External cost") is None and name not in priced
            if index in made or sheet.value(row, "Lead time") is None
        ]
        if idle:
            others = f", nor are {len(idle) - 1:,} more in its column" if len(idle) > 1 else ""
            sheet.warn(idle[0], column, f"is not used{others}: with no External cost, the product cannot be bought.")


def _reachable(line: Line) -> set[int]:
    if line.starting_product is None or line.shutdowns:
        return set(line.rates)
    matrices = line.changeovers
    products = np.array(matrices.products)
    waiting = np.isin(products, list(line.rates)) & (products != line.starting_product)
    front = np.flatnonzero(products == line.starting_product)
    while len(front) and waiting.any():
        front = np.flatnonzero(np.isfinite(matrices.time[front]).any(axis=0) & waiting)
        waiting[front] = False
    return set(line.rates) - set(products[waiting].tolist())


def _out_of_reach(sheets: Sheets, problem: Problem, rows: dict[str, int]) -> None:
    made = problem.made_products
    reached = {product for line in problem.lines for product in _reachable(line)}
    for index, product in enumerate(problem.products):
        name = shown(product.name)
        if index not in made and (product.receipts or product.external_cost) and problem.parents[index]:
            continue
        if index not in made:
            remedy = "Add it to Rates" if "Rates" in sheets else "Give it a Time per unit"
            text = f"lists {name}, which no line can make. {remedy}, unless it is only bought in or in stock."
        elif index not in reached:
            text = f"lists {name}, which no line can reach from its starting product. Allow a changeover to it."
        else:
            continue
        sheets["Products"].warn(rows[product.name], "Product", text)


def _overload(sheets: Sheets, problem: Problem) -> None:
    due = np.maximum(
        problem.demand.cumsum(axis=1) - problem.receipts.cumsum(axis=1) - problem.opening_stock[:, None], 0
    )
    needed = np.array(least_time_per_unit(len(problem.products), problem.lines)) @ due
    available = np.sum([line.capacity for line in problem.lines], axis=0).cumsum()
    period = int(np.argmax(needed - available))
    if needed[period] > available[period] * (1 + ROUNDING) + ROUNDING:
        text = (
            f"ends a stretch with more demand than capacity: up to {problem.period_name(period)} it needs "
            f"{needed[period]:,.1f} {problem.time_unit} before any changeover, and the lines have "
            f"{available[period]:,.1f}. Some will be bought in, late or short unless you add capacity."
        )
        sheets["Demand"].warn(HEADER, demand_column(sheets["Demand"].table, problem, period), text)


def _longer_than_the_period(sheets: Sheets, problem: Problem) -> None:
    seconds, sheet = SECONDS.get(problem.time_unit), sheets.get("Capacity")
    if sheet is None or seconds is None or problem.period_dates is None:
        return
    lengths = [(end - start).total_seconds() / seconds for start, end in pairwise(problem.period_dates)]
    rows = {sheet.value(row, "Line"): row for row in sheet.rows()}
    for line in (line for line in problem.lines if line.name in rows and not line.on_shifts):
        for period, (time, length) in enumerate(zip(line.capacity, lengths, strict=True)):
            if time > length * (1 + ROUNDING):
                text = (
                    f"gives {line.name} {shown(time)} {problem.time_unit} in a period that lasts {shown(length)}. "
                    "Check that Capacity holds time, not units, and check the Time unit."
                )
                sheet.warn(rows[line.name], demand_column(sheets["Demand"].table, problem, period), text)
                break


def _shortcuts(sheets: Sheets, problem: Problem) -> None:
    if "Setup time" not in sheets:
        return
    groups: dict[tuple[int, tuple[int, ...]], list[Line]] = {}
    for line in problem.lines:
        groups.setdefault((id(line.changeovers), tuple(line.rates)), []).append(line)
    sheet = sheets["Setup time"]
    for lines in groups.values():
        text = _shortcut(problem, lines[0], _SHORTCUT_BUDGET // len(groups))
        if text:
            on_lines = f" on {listed([line.name for line in lines], 3)}" if len(groups) > 1 else ""
            message = f"{sheet.where(HEADER, 0).rpartition('!')[0] or sheet.name}{on_lines}: {text}"
            sheet.findings.warn(Finding(message, sheet.name, HEADER, 0))


def _shortcut(problem: Problem, line: Line, budget: int) -> str | None:
    products = list(line.rates)
    if not 3 <= len(products) <= math.sqrt(budget):
        return None
    chosen = [line.changeovers.position[product] for product in products]
    direct = line.changeovers.time[np.ix_(chosen, chosen)].copy()
    np.fill_diagonal(direct, np.inf)
    detour = np.full_like(direct, np.inf)
    likeliest = np.argsort(direct.min(axis=0) + direct.min(axis=1), kind="stable")
    for via in likeliest[: budget // direct.size]:
        np.minimum(detour, direct[:, via, None] + direct[None, via, :], out=detour)
    quicker = np.isfinite(direct) & (detour < direct * (1 - ROUNDING))
    if not quicker.any():
        return None
    saving = np.subtract(direct, detour, out=np.zeros_like(direct), where=quicker)
    source, target = np.unravel_index(np.argmax(saving), saving.shape)
    via = np.argmin(direct[source] + direct[:, target])
    left, through, started = (problem.products[products[int(index)]].name for index in (source, via, target))
    count = int(quicker.sum())
    others = f" In all, {count:,} changeovers are quicker through a third product." if count > 1 else ""
    return (
        f"{left} → {started} takes {direct[source, target]:.4g} {problem.time_unit}, but only "
        f"{direct[source, via] + direct[via, target]:.4g} through {through}.{others} "
        "The plan may run a small lot just to pass through; correct the times if that is not real."
    )
