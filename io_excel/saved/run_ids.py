"""Runs' IDs in saved work."""

from typing import Any

from io_excel.limits import MAX_NUMBER
from solver.plan import KnownRun, RunId, RunIds


def ids_record(ids: RunIds) -> dict[str, Any]:
    return {"ids": ids.runs, "last_id": ids.last} if ids != RunIds() else {}


def stored_ids(plan: dict[str, Any]) -> RunIds:
    runs = tuple(KnownRun(*stored_run(*each[:6]), bool(each[6])) for each in plan.get("ids", ()))
    return RunIds(runs, stored_number(plan.get("last_id", 0)))


def stored_run(
    own: RunId, line: str, product: str, start: float, end: float, quantity: float
) -> tuple[RunId, str, str, float, float, float]:
    """Raises `ValueError` or `TypeError` for what no plan can hold."""
    if not abs(quantity) <= MAX_NUMBER**2:
        raise ValueError(f"{quantity} is out of range")
    own = own if isinstance(own, str) else stored_number(own)
    return own, str(line), str(product), stored_time(start), stored_time(end), float(quantity)


def stored_time(value: float) -> float:
    if not abs(value) <= MAX_NUMBER**2:
        raise ValueError(f"{value} is no time")
    return float(value)


def stored_number(value: int) -> int:
    if not 0 <= value <= MAX_NUMBER:
        raise ValueError(f"{value} is out of range")
    return int(value)
