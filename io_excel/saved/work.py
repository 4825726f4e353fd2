"""A scheduler's work as compressed JSON: every scenario's tables, plan and last solve.

Stored work must open in all later releases. Add keys freely; change the meaning of none without raising the format.
"""

import gzip
import json
import math
import zlib
from collections.abc import Sized
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from pathlib import Path
from typing import Any, NamedTuple, get_args

import numpy as np

from io_excel.book import FORMAT_VERSION, Book, Finding, InputError, Table, Tables, Value, format_for, format_of
from io_excel.building import build_book
from io_excel.findings import refusal
from io_excel.limits import MAX_NUMBER
from io_excel.origin import Origin
from io_excel.saved.erp_form import ErpForm, form_record, stored_form
from io_excel.saved.issued import Issued, issued_record, stored_issued
from io_excel.saved.log import log_record, stored_log
from io_excel.saved.origin import origin_record, stored_origin
from io_excel.saved.run_ids import ids_record, stored_ids, stored_number
from io_excel.saved.unread import stored_unread, unread_records
from io_excel.unread_data import with_unread
from solver import Evaluation, Lot, Plan, Problem, Result, Run, evaluate
from solver.reporting.log import Log
from solver.result import Status
from solver.shifts import ShiftKey

_LARGEST = 2**29
_SHIFTS = ("shifts", "locked_shifts")


@dataclass(frozen=True, eq=False)
class Scenario:
    """One version of the data, with its plan. `book.plan` is only what the file held; `plan` is the live one."""

    name: str
    book: Book
    evaluation: Evaluation | None = None
    result: Result | None = None
    """The last solve on this very data. Its bound outlives edits of the plan, but not of the data."""
    draft: InputError | None = None
    """Edited tables that have faults, as they do halfway through adding a product. `book` is the last without."""
    origin: Origin = Origin()
    log: Log = field(default_factory=Log)
    """What was planned and made before the plan begins."""

    def __post_init__(self) -> None:
        if self.origin.since is None:
            object.__setattr__(self, "origin", replace(self.origin, since=self.book.tables))

    @classmethod
    def from_book(cls, book: Book, name: str = "Base") -> "Scenario":
        return cls(name, book, evaluate(book.problem, book.plan) if book.plan else None)

    @property
    def plan(self) -> Plan | None:
        return self.evaluation.plan if self.evaluation else None

    @property
    def tables(self) -> Tables:
        return self.draft.tables if self.draft else self.book.tables


class Work(NamedTuple):
    scenarios: tuple[Scenario, ...]
    current: int = 0
    issued: Issued | None = None
    last_id: int = 0
    """The highest number that a run has had, in any scenario and in any step that was undone."""
    erp_form: ErpForm | None = None


class DamagedWorkError(ValueError):
    """The stored work cannot be understood."""


def pack(work: Work, home: Path | None = None) -> bytes:
    """`home` is the file that it goes into."""
    version = max(max(format_of(each.book, each.evaluation), format_for(each.tables)) for each in work.scenarios)
    record = {
        "format": version,
        "current": work.current,
        "scenarios": [_scenario_record(s, home) for s in work.scenarios],
    }
    record |= {"last_id": work.last_id, **({"issued": issued_record(work.issued)} if work.issued else {})}
    record |= {"erp_form": form_record(work.erp_form)} if work.erp_form else {}
    return gzip.compress(json.dumps(record, separators=(",", ":"), default=_moment_record).encode(), 3, mtime=0)


def unpack(content: bytes, sources: tuple[Path, ...] = ()) -> Work:
    """Every plan is evaluated afresh. Raises `DamagedWorkError`, or `InputError` for work from a later release."""
    try:
        text = zlib.decompressobj(wbits=31).decompress(content, _LARGEST)
        record = json.loads(text, object_hook=_moment)
        if record["format"] <= FORMAT_VERSION:
            scenarios = tuple(_scenario(entry, sources) for entry in record["scenarios"])
            return Work(
                scenarios,
                range(len(scenarios)).index(record["current"]),
                issued=stored_issued(record["issued"]) if "issued" in record else None,
                last_id=stored_number(record.get("last_id", 0)),
                erp_form=stored_form(record["erp_form"]) if "erp_form" in record else None,
            )
    except (
        InputError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        zlib.error,
    ) as error:
        raise DamagedWorkError(str(error)) from error
    raise refusal("This work was saved by a later release of Lotline. Install that release to open it.")


def _scenario_record(scenario: Scenario, home: Path | None) -> dict[str, Any]:
    record: dict[str, Any] = {"name": scenario.name, "tables": _tables_record(scenario.book.tables)}
    if unread := unread_records(scenario.book):
        record["unread"] = unread
    if origin := origin_record(scenario.origin, scenario.tables, home):
        record["origin"] = origin
    if scenario.log.until is not None:
        record["log"] = log_record(scenario.log)
    if scenario.draft:
        record["faulty_tables"] = _tables_record(scenario.draft.tables)
    if scenario.evaluation:
        record["plan"] = _plan_record(scenario.evaluation.plan)
    if (result := scenario.result) and result.evaluation:
        record["solve"] = {key: getattr(result, key) for key in ("method", "status", "seconds", "bound", "keeps_locks")}
        record["solve"] |= {"change_price": result.change_price, "cost_unit": scenario.book.problem.cost_unit}
        record["solve"]["rules"] = FORMAT_VERSION
        if result.evaluation is not scenario.evaluation:
            record["solve"]["plan"] = _plan_record(result.evaluation.plan)
    return record


def _scenario(record: dict[str, Any], sources: tuple[Path, ...]) -> Scenario:
    tables = _tables(record["tables"])
    cells = (cell for table in tables.values() for row in (table.headers, *table.rows) for cell in row)
    if not all(cell is None or isinstance(cell, str | datetime | time) or math.isfinite(cell) for cell in cells):
        raise ValueError("a cell holds what no sheet can")
    book = with_unread(build_book(tables, sources), [stored_unread(each) for each in record.get("unread", ())])
    evaluation = _evaluation(book.problem, record["plan"]) if "plan" in record else None
    result = None
    if (solve := record.get("solve")) and _still_holds(solve, book.problem):
        result = Result(
            evaluation=_evaluation(book.problem, solve["plan"]) if "plan" in solve else evaluation,
            method=str(solve["method"]),
            status={status: status for status in get_args(Status)}[solve["status"]],
            seconds=_number(solve["seconds"]),
            bound=None if solve["bound"] is None else _number(solve["bound"]),
            keeps_locks=bool(solve["keeps_locks"]),
            change_price=_number(solve.get("change_price", 0)),
        )
    draft = _draft(_tables(record["faulty_tables"])) if "faulty_tables" in record else None
    origin = stored_origin(record.get("origin", {}), draft.tables if draft else book.tables)
    return Scenario(
        str(record["name"]), book, evaluation, result, draft, origin=origin, log=stored_log(record.get("log"))
    )


def _still_holds(solve: dict[str, Any], problem: Problem) -> bool:
    """A bound is void if it was proven under rules that have since been corrected."""
    # Release 1 solved a workbook with no costs at no prices.
    if solve.get("cost_unit", "money") != problem.cost_unit:
        return False
    rounds_past_limits = problem.whole_units and problem.has_stock_limits
    return solve.get("rules", 2) >= 3 or not (problem.scrap_uses_components or rounds_past_limits)


def _tables_record(tables: Tables) -> dict[str, Any]:
    return {name: {"headers": table.headers, "rows": table.rows} for name, table in tables.items()}


def _tables(record: dict[str, Any]) -> Tables:
    return {name: Table(name, tuple(each["headers"]), tuple(map(tuple, each["rows"]))) for name, each in record.items()}


def _draft(tables: Tables) -> InputError:
    try:
        build_book(tables)
    except InputError as error:
        return InputError(error.faults, tables)
    return InputError((Finding("These edits had faults when they were saved. Edit any cell to take them on."),), tables)


def _plan_record(plan: Plan) -> dict[str, Any]:
    runs = [
        [
            [
                int(run.product),
                [[int(period), float(setup), float(made), bool(locked)] for period, setup, made, locked in run.lots],
            ]
            for run in line_runs
        ]
        for line_runs in plan.runs
    ]
    bought = [[*cell, float(plan.external[tuple(cell)])] for cell in np.argwhere(plan.external).tolist()]
    starts = {} if plan.starts is None else {"starts": [list(map(float, line)) for line in plan.starts]}
    shifts = {name: sorted(getattr(plan, name)) for name in _SHIFTS if getattr(plan, name)}
    return {"runs": runs, "bought": bought, **starts, **shifts, **ids_record(plan.ids)}


def _evaluation(problem: Problem, record: dict[str, Any]) -> Evaluation:
    def lot(period: int, setup_time: float, quantity: float, locked: bool) -> Lot:
        return Lot(_position(period, problem.periods), _number(setup_time), _number(quantity), bool(locked))

    def shift(line: int, start: datetime) -> ShiftKey:
        return _position(line, problem.lines), datetime.combine(start.date(), start.time())

    runs = tuple(
        tuple(Run(_position(product, problem.products), tuple(lot(*each) for each in lots)) for product, lots in line)
        for line in record["runs"]
    )
    external = np.zeros_like(problem.demand)
    for product, period, units in record["bought"]:
        external[_position(product, problem.products), _position(period, problem.periods)] = _number(units)
    starts = tuple(tuple(map(_number, line)) for line in record["starts"]) if "starts" in record else None
    if starts is not None and [sum(len(run.lots) for run in line) for line in runs] != list(map(len, starts)):
        raise ValueError("the starts do not fit the runs")
    worked, locked = (frozenset(shift(*each) for each in record.get(name, ())) for name in _SHIFTS)
    return evaluate(problem, Plan(runs, external, starts, worked, locked, stored_ids(record)))


def _position(value: int, among: Sized) -> int:
    return range(len(among)).index(value)


def _number(value: float) -> float:
    if not abs(value) <= MAX_NUMBER**2:
        raise ValueError(f"{value} is out of range")
    return float(value)


def _moment_record(value: datetime | time) -> dict[str, str]:
    return {"$datetime" if isinstance(value, datetime) else "$time": value.isoformat()}


def _moment(record: dict[str, Any]) -> Value | dict[str, Any]:
    if "$datetime" in record:
        return datetime.fromisoformat(record["$datetime"])
    return time.fromisoformat(record["$time"]) if "$time" in record else record
