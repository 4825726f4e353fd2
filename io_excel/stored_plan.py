"""Reads a plan from the Schedule and Stock sheets, as it stands there."""

import math
import re
from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from io_excel.book import Finding, Table, Value
from io_excel.building.sheet import Sheet
from io_excel.columns import EXTRA_SHIFTS
from io_excel.findings import Findings
from io_excel.stored_ids import with_stated_ids
from solver import Evaluation, Line, Lot, Plan, Problem, Run, evaluate
from solver.breach import exceeds, figure, with_tolerance
from solver.plan import RunKey
from solver.problem import Floats
from solver.scheduling.changeovers import fit_changeovers, merged_lots
from solver.scheduling.cleanings import between_cleanings
from solver.scheduling.clock import to_axis
from solver.scheduling.machines import rate_between_cleanings
from solver.scheduling.steady import may_begin_again
from solver.scheduling.supply import plan_with_supply
from solver.shifts import ShiftKey
from solver.stock import demand_short, rounding_slack, scrap_note
from solver.tolerances import UNSEEN

_LOCKED = dict.fromkeys(("yes", "y", "true", "x", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_RUN_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)(.*)")


class _Entry(NamedTuple):
    """One row of the Schedule."""

    run: Value
    product: int
    lot: Lot
    start: float | None
    id: Value


def read_plan(
    schedule: Table,
    stock: Table | None,
    problem: Problem,
    findings: Findings | None = None,
    shifts: Sequence[Table] = (),
    last_id: int = 0,
) -> Plan:
    """A plan that breaks rules is read all the same; only cells that mean nothing raise `InputError`.

    Line, Period, Product and Quantity are enough. Without Run, neighbours of one product are joined into runs;
    without Setup time, changeovers and cleanings are fitted in; without a Stock sheet, what is missing is bought in.
    `shifts` are the sheets Extra shifts and Declined shifts. Runs with no ID are numbered on from `last_id`.
    """
    findings = findings or Findings()
    worked, locked = _shifts([_Sheet(table, problem, findings) for table in shifts])
    problem = problem.working(worked)
    sheet = _Sheet(schedule, problem, findings)
    by_line = _entries(sheet) if sheet.require("Line", "Period", "Product", "Quantity") else []
    external = _stock_column(_Sheet(stock, problem, findings), "External") if stock else None
    findings.refuse_on_faults()
    ordered = [_in_order(entries) for entries in by_line]
    plan = replace(_plan(sheet, ordered, external), shifts=worked, locked_shifts=locked)

    def identified(plan: Plan, entries: Sequence[Sequence[_Entry]]) -> Plan:
        return with_stated_ids(problem, plan, _id_cells(plan, entries) if sheet.filled("ID") else {}, last_id)

    if not sheet.filled("Run"):
        return identified(_parted_at_pauses(problem, plan) if problem.steady_runs else plan, ordered)
    if ordered == by_line:
        return identified(plan, ordered)
    # Rows that were moved by hand, and given their new setup times, may still have their old numbers.
    as_listed = replace(_plan(sheet, by_line, external), shifts=worked, locked_shifts=locked)
    if not evaluate(problem, plan).valid and evaluate(problem, as_listed).valid:
        return identified(as_listed, by_line)
    findings.warn(
        f"The rows of {sheet.name} are not in the order of Period and Run, and are read in that order. "
        "To change the order of runs within a period, change their Run numbers."
    )
    return identified(plan, ordered)


def _id_cells(plan: Plan, by_line: Sequence[Sequence[_Entry]]) -> dict[RunKey, Value]:
    """The first ID among each run's rows. Rows may have been joined or parted, so they are told by what they make."""
    cells: dict[RunKey, Value] = {}
    for line, (runs, entries) in enumerate(zip(plan.runs, by_line, strict=True)):
        waiting: dict[int, deque[_Entry]] = defaultdict(deque)
        for entry in entries:
            waiting[entry.product].append(entry)
        ahead: dict[int, float] = defaultdict(float)
        for position, run in enumerate(runs):
            rows, own = waiting[run.product], list[_Entry]()
            ahead[run.product] += run.quantity
            while rows and (ahead[run.product] > UNSEEN or (not own and run.quantity <= UNSEEN)):
                own.append(rows.popleft())
                ahead[run.product] -= own[-1].lot.quantity
            # A locked row that makes nothing may end a run.
            while own and rows and (rows[0].lot.quantity, rows[0].run, rows[0].id) == (0, own[-1].run, own[-1].id):
                rows.popleft()
            cells[line, position] = next((row.id for row in own if row.id is not None), None)
    return cells


def _parted_at_pauses(problem: Problem, plan: Plan) -> Plan:
    """Rows of one product with idle time between them are two runs, where each can be one."""
    while True:
        runs = [list(own) for own in plan.runs]
        for breach in reversed(evaluate(problem, plan).breaches):
            if breach.rule != "steady run" or breach.line is None or breach.run is None or breach.period is None:
                continue
            line, (product, lots) = problem.lines[breach.line], runs[breach.line][breach.run]
            cut = sum(lot.period <= breach.period for lot in lots)
            parts = [Run(product, lots[:cut]), Run(product, lots[cut:])]
            under_way = breach.run == 0 and product == line.starting_product
            short = any(exceeds(line.rates[product].min_lot, part.quantity) for part in parts[under_way:])
            if may_begin_again(line, product) and not short:
                runs[breach.line][breach.run : breach.run + 1] = parts
        if (parted := tuple(map(tuple, runs))) == plan.runs:
            return plan
        plan = replace(plan, runs=parted)


def _shifts(sheets: Sequence["_Sheet"]) -> tuple[frozenset[ShiftKey], frozenset[ShiftKey]]:
    """Those that are worked, and those that are forced on or off."""
    worked, locked = set(), set()
    for sheet in sheets:
        for row in sheet.rows():
            line, start = sheet.line(row), sheet.moment(row, "Start")
            if line is None or start is None:
                continue
            now = sheet.problem.plan_from
            if now and start < now and (line, start) not in sheet.problem.optional_shifts:
                continue
            if sheet.name == EXTRA_SHIFTS:
                worked.add((line, start))
            if (line, start) in sheet.problem.optional_shifts:
                locked |= {(line, start)} if sheet.name != EXTRA_SHIFTS or sheet.locked(row) else set()
            elif sheet.name != EXTRA_SHIFTS:
                sheet.warn(row, "Start", "is not used: the line has no optional shift that starts then.")
    return frozenset(worked), frozenset(locked)


def _in_order(entries: Sequence[_Entry]) -> list[_Entry]:
    """One line's rows by period, then by run number. A row with no number stays behind the row above it."""
    numbered, number = [], (-math.inf, "")
    for entry in entries:
        if (typed := _RUN_NUMBER.search(str(entry.run))) is not None:
            number = float(typed[1].replace(",", ".")), typed[2]
        numbered.append((entry.lot.period, number, entry))
    return [entry for *_, entry in sorted(numbered, key=lambda each: each[:2])]


def _plan(sheet: "_Sheet", by_line: Sequence[Sequence[_Entry]], external: Floats | None) -> Plan:
    problem, all_runs, starts = sheet.problem, [], []
    for line, entries in zip(problem.lines, by_line, strict=True):
        runs, begins = _runs(line, entries)
        if not sheet.filled("Setup time"):
            if not sheet.filled("Run"):
                runs = tuple(part for run in runs for part in between_cleanings(problem, line, run))
            runs = fit_changeovers(problem, line, runs)
        all_runs.append(runs)
        starts.append(tuple(start for start in begins if start is not None))
    plan = plan_with_supply(problem, tuple(all_runs)) if external is None else Plan(tuple(all_runs), external)
    # Fitting changeovers in may add rows, which have no Start either.
    complete = all(len(own) == sum(len(run.lots) for run in runs) for own, runs in zip(starts, all_runs, strict=True))
    return replace(plan, starts=tuple(starts)) if problem.timed and complete else plan


def unstated_shortages(stock: Table | None, evaluation: Evaluation) -> list[str]:
    """Demand that an edit of the Schedule left unmet, and that the Stock sheet does not own up to as Short."""
    problem = evaluation.problem
    stated = _stock_column(_Sheet(stock, problem, Findings()), "Short") if stock else None
    if stated is None:
        return []
    # The evaluator reports unmet demand itself where it could have been bought.
    lost = np.where(np.isfinite(problem.external_cost), 0, demand_short(problem, evaluation.short)).cumsum(axis=1)
    beyond = lost > with_tolerance(stated.cumsum(axis=1)) + rounding_slack(problem)[:, None]
    messages = []
    for product in np.flatnonzero(beyond.any(axis=1)).tolist():
        period = int(beyond[product].argmax())
        amount = figure(lost[product, period] - stated[product, : period + 1].sum())
        where = f"{problem.products[product].name}, {problem.period_name(period)}"
        wrong = f"{amount} of demand is neither met nor listed as Short on the Stock sheet"
        messages.append(f"{where}: {wrong}.{scrap_note(problem, product)}")
    return messages


def _entries(sheet: "_Sheet") -> list[list[_Entry]]:
    by_line: list[list[_Entry]] = [[] for _ in sheet.problem.lines]
    if past := [row for row in sheet.rows() if sheet.is_over(row)]:
        others = f", and so are {len(past) - 1:,} more rows" if past[1:] else ""
        sheet.warn(past[0], "Period", f"is before Plan from{others}. The plan is read without such rows.")
    for row in (row for row in sheet.rows() if not sheet.is_over(row)):
        line, period, product = sheet.line(row), sheet.period(row), sheet.product(row)
        amounts = sheet.amount(row, "Setup time"), sheet.amount(row, "Quantity")
        locked, start = sheet.locked(row), sheet.start(row)
        if line is not None and period is not None and product is not None:
            lot = Lot(period, *amounts, locked)
            by_line[line].append(_Entry(sheet.value(row, "Run"), product, lot, start, sheet.value(row, "ID")))
    return by_line


def _runs(line: Line, entries: Sequence[_Entry]) -> tuple[tuple[Run, ...], list[float | None]]:
    """Also when each of their lots starts."""
    runs: list[Run] = []
    starts = []
    for previous, entry in zip((None, *entries), entries, strict=False):
        if previous is None or not _continues(line, runs[-1], previous, entry):
            runs.append(Run(entry.product, (entry.lot,)))
            starts.append(entry.start)
            continue
        if entry.lot.period != previous.lot.period:
            starts.append(entry.start)
        runs[-1] = Run(entry.product, merged_lots((*runs[-1].lots, entry.lot)))
    return tuple(runs), starts


def _continues(line: Line, run: Run, previous: _Entry, entry: _Entry) -> bool:
    product, lot = entry.product, entry.lot
    if product != previous.product:
        return False
    if entry.run is not None and previous.run is not None:
        return entry.run == previous.run
    if any(previous.lot.period < period < lot.period for period in line.shutdowns):
        return False
    if product not in line.rates or (line.changeover(product, product) is None and not line.cleaning):
        return True
    if line.steady and entry.start is not None and lot.period == previous.lot.period and run.quantity > 0:
        return False
    cleaned = lot.setup_time > 0 and run.quantity > 0
    return not cleaned and not exceeds(
        run.quantity + lot.quantity, rate_between_cleanings(line, line.rates[product]).max_lot
    )


def _stock_column(sheet: "_Sheet", header: str) -> Floats | None:
    """[product, period], or None where the sheet has no such column."""
    if not sheet.has(header) or not sheet.require("Product", "Period"):
        return None
    amounts = np.zeros_like(sheet.problem.demand)
    for row in sheet.rows():
        if not sheet.is_over(row) and (amount := sheet.amount(row, header)):
            product, period = sheet.product(row), sheet.period(row)
            if product is not None and period is not None:
                amounts[product, period] += amount
    return amounts


def _key(value: Value) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return " ".join(str(value).removesuffix(" 00:00:00").split()).casefold()


def _positions(names: Sequence[Value]) -> dict[Value, int]:
    """Finds a name as it is or, where that is unambiguous, whatever its case and spacing."""
    keys = [_key(name) for name in names]
    found: dict[Value, int] = {}
    for position, key in enumerate(keys):
        found[key] = -1 if key in found else position
    found = {key: position for key, position in found.items() if position >= 0}
    return found | {name: position for position, name in enumerate(names)}


class _Sheet(Sheet):
    """Finds the problem's lines, products and periods in a table's cells."""

    def __init__(self, table: Table, problem: Problem, findings: Findings) -> None:
        super().__init__(table, findings)
        self.problem = problem
        self._lines = _positions([line.name for line in problem.lines])
        self._products = _positions([product.name for product in problem.products])
        self._periods = _positions(problem.periods)

    def filled(self, header: str) -> bool:
        return any(self.value(row, header) is not None for row in self.rows())

    def require(self, *headers: str) -> bool:
        for header in (header for header in headers if not self.has(header)):
            self.findings.fault(Finding(f"{self.name} has no {header} column. Add it in row 1.", self.name))
        return all(map(self.has, headers))

    def line(self, row: int) -> int | None:
        return self._look_up(row, "Line", self._lines, "Use one of the workbook's lines.")

    def product(self, row: int) -> int | None:
        return self._look_up(row, "Product", self._products, "Use a product of the Products sheet.")

    def is_over(self, row: int) -> bool:
        value, dates = self.value(row, "Period"), self.problem.period_dates
        return bool(self.problem.plan_from and dates and isinstance(value, datetime) and value < dates[0])

    def period(self, row: int) -> int | None:
        value, dates = self.value(row, "Period"), self.problem.period_dates
        if isinstance(value, datetime) and dates and dates[0] <= value < dates[-1]:
            return bisect_right(dates, value) - 1
        return self._look_up(row, "Period", self._periods, "Use a period of the Demand sheet, or delete the row.")

    def amount(self, row: int, header: str) -> float:
        value = self.value(row, header)
        if isinstance(value, int | float) and math.isfinite(value):
            return float(value)
        if value is not None:
            self.reject(row, header, "Enter a number.")
        return 0.0

    def start(self, row: int) -> float | None:
        """Only where it is a decision."""
        if not self.problem.timed or self.value(row, "Start") is None:
            return None
        if not self.problem.period_dates:
            return self.amount(row, "Start")
        moment = self.moment(row, "Start")
        return to_axis(moment) if moment else None

    def locked(self, row: int) -> bool:
        value = self.value(row, "Locked")
        if value is not None and _key(value) not in _LOCKED:
            self.reject(row, "Locked", "Enter yes, or leave it blank.")
        return _LOCKED.get(_key(value), False)

    def _look_up(self, row: int, header: str, positions: dict[Value, int], remedy: str) -> int | None:
        value = self.value(row, header)
        position = None if value is None else positions.get(value, positions.get(_key(value)))
        if position is None:
            self.reject(row, header, remedy)
        return position
