"""Puts each line together from its calendar, its rates, its changeovers and its row of Lines."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from io_excel.building.calendars import Calendar
from io_excel.building.changeover_rules import ChangeoverRules
from io_excel.building.matrices import Matrix
from io_excel.building.prices import Pricing
from io_excel.building.run_lengths import check_lots_fit, read_cleaning, with_shortest_run
from io_excel.building.settings import Settings
from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.columns import FORBIDDEN, MATRICES, RULES
from io_excel.findings import refusal, shown
from io_excel.limits import MAX_PAIRS
from solver import Changeover, Changeovers, Line, Product, Rate
from solver.problem import Floats

_NOT_YET = Changeovers((), np.zeros((0, 0)), np.zeros((0, 0)))
IDLE_RULES = "starts rules that are not used: Setup time has an entry for every pair. Clear those that the rules give."
_MOST_MISSING = 200


def read_lines(
    sheets: Sheets,
    products: Sequence[Product],
    calendars: dict[str, Calendar],
    rates: dict[str, dict[int, Rate]],
    rules: ChangeoverRules,
    settings: Settings,
    pricing: Pricing,
) -> tuple[Line, ...]:
    sheet = sheets.get("Lines")
    rows = sheet.by_name("Line", "line", calendars, "Capacity or Shifts") if sheet and calendars else {}
    position = {product.name: index for index, product in enumerate(products)}
    lines = []
    for name, calendar in calendars.items():
        line = Line(
            name,
            calendar.capacity,
            rates[name],
            _NOT_YET,
            working_times=calendar.working_times,
            on_shifts=calendar.from_shifts,
            steady=settings["Steady runs"],
            offers=calendar.offers,
            shifts=calendar.shifts,
        )
        if sheet and name in rows:
            line = _with_details(line, sheet, rows[name], position, pricing)
            check_lots_fit(sheets, line, rows[name], products, settings["Whole units"])
        lines.append(with_shortest_run(line, settings["Shortest run"], settings["Whole units"]))
    matrices = {name: Matrix(sheets[name], products, calendars) for name in MATRICES if name in sheets}
    groups: dict[str | None, list[Line]] = {}
    for line in lines:
        has_own_rows = line.name in rules.own_lines or any(line.name in each.own_lines for each in matrices.values())
        groups.setdefault(line.name if has_own_rows else None, []).append(line)
    covered = {owner: sorted({p for line in group for p in _may_leave(line)}) for owner, group in groups.items()}
    if sum(len(each) ** 2 for each in covered.values()) > MAX_PAIRS:
        raise refusal(
            f"The lines' own changeover matrices come to more than {MAX_PAIRS:,} pairs of products, which is the most "
            "that Lotline takes. Share one matrix between lines, or list in Rates what each line makes."
        )
    if (
        rules
        and "Setup time" in matrices
        and not any(matrices["Setup time"].has_gaps(*each) for each in covered.items())
    ):
        sheets[RULES].warn(HEADER, 0, IDLE_RULES)
    changeovers: dict[str, Changeovers] = {}
    for owner, group in groups.items():
        made = _changeovers(matrices, rules, owner, covered[owner], pricing, group, products)
        made = next((other for other in changeovers.values() if other == made), made)
        changeovers |= {line.name: made for line in group}
    return tuple(replace(line, changeovers=changeovers[line.name]) for line in lines)


def _with_details(line: Line, sheet: Sheet, row: int, position: dict[str, int], pricing: Pricing) -> Line:
    own = sheet.record(row)
    start = own["Starting product"] and sheet.known(row, "Starting product", position, "product", "Products")
    time, cost = own["Restart time"], own["Restart cost"]
    restart = Changeover(time or 0.0, pricing.cost(cost, time or 0.0) if pricing.fills_blanks else cost or 0.0)
    return replace(
        line,
        rates={p: replace(rate, time_per_unit=rate.time_per_unit / own["Efficiency"]) for p, rate in line.rates.items()}
        if own["Efficiency"] != 1
        else line.rates,
        starting_product=None if start is None else position[start],
        max_lots=own["Max lots per period"],
        idle_cost=own["Idle cost"],
        restart=None if time is None and cost is None else restart,
        cleaning=read_cleaning(sheet, row, own, pricing),
        under_way=own["Under way"],
    )


def _may_leave(line: Line) -> set[int]:
    return set(line.rates) | ({line.starting_product} if line.starting_product is not None else set())


def _changeovers(
    matrices: dict[str, Matrix],
    rules: ChangeoverRules,
    owner: str | None,
    covered: list[int],
    pricing: Pricing,
    lines: list[Line],
    products: Sequence[Product],
) -> Changeovers:
    size = len(covered)
    values = {name: matrix.entries(owner, covered).values for name, matrix in matrices.items()}
    time = values.get("Setup time", np.full((size, size), np.nan if rules else 0.0))
    by_time, named = np.where(np.isfinite(time), time, 0) * pricing.per_time, None
    cost = values.get("Setup cost", by_time)
    if rules:
        ruled, gaps = rules.matrices(owner, covered), np.isnan(time)
        stated = values.get("Setup cost", np.full((size, size), np.nan))
        time = np.where(gaps, ruled.time, time)
        cost = np.where(np.isnan(stated), np.where(gaps, ruled.cost, by_time), stated)
        named = np.where(gaps & ~np.eye(size, dtype=bool), ruled.named, np.int16(-1)) if rules.names else None
    cleaned = matrices["Setup time"].cleaned(owner, covered) if "Setup time" in matrices else np.zeros(size, bool)
    forbidden = np.isinf(time) | np.isinf(cost)
    for name, matrix in () if rules else matrices.items():
        missing = np.isnan(values[name]) & ~forbidden
        np.fill_diagonal(missing, missing.diagonal() & cleaned)
        for line in lines if missing.any() else ():
            _report_missing(matrix, line, covered, missing, products)
    forbidden |= np.isnan(time) | np.isnan(cost)

    def finished(matrix: Floats) -> Floats:
        matrix = np.where(forbidden, np.inf, matrix)
        np.fill_diagonal(matrix, np.where(cleaned & ~forbidden.diagonal(), matrix.diagonal(), 0))
        matrix.setflags(write=False)
        return matrix

    return Changeovers(tuple(covered), finished(time), finished(time if pricing.in_time else cost), rules.names, named)


def _report_missing(
    matrix: Matrix, line: Line, covered: list[int], missing: NDArray[np.bool_], products: Sequence[Product]
) -> None:
    met = np.outer(np.isin(covered, list(_may_leave(line))), np.isin(covered, list(line.rates)))
    np.fill_diagonal(met, [p in line.rates and math.isfinite(line.rates[p].max_lot) for p in covered])
    pairs = np.argwhere(missing & met)
    sheet, remedy = matrix.sheet, f"Enter a number, 0 for none, or {FORBIDDEN} to forbid it."
    on_line = f" on {line.name}" if matrix.own_lines else ""
    for first, second in pairs[:_MOST_MISSING]:
        source, target = covered[first], covered[second]
        row, column = matrix.home(line.name, source, target)
        left, started = shown(products[source].name), shown(products[target].name)
        if row is None:
            text = f"starts a table with no row for {left}{on_line}, so changeovers from it are missing. Add one."
            sheet.fault(HEADER, "From", text, askable=True)
        elif column is None:
            text = f"starts a table with no column for {started}, so changeovers to it are missing. Add one."
            sheet.fault(HEADER, "From", text, askable=True)
        else:
            text = f"has no entry: the changeover from {left} to {started}{on_line} is blank or missing. {remedy}"
            sheet.fault(row, column, text, askable=True)
    if len(pairs) > _MOST_MISSING:
        more = len(pairs) - _MOST_MISSING
        sheet.fault(HEADER, "From", f"starts a table that lacks {more:,} more changeovers{on_line}.", askable=True)
