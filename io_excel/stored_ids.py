"""Runs' IDs in a workbook: the Schedule's column, and the highest number that has been used."""

import re
from collections.abc import Mapping
from dataclasses import replace

from io_excel.book import Value
from solver import Plan, Problem, evaluate
from solver.plan import RunId, RunIds, RunKey
from solver.reporting.run_ids import with_ids

LAST_ID_PROPERTY = "Lotline last ID"
"""A custom document property, so that the ID of a run that was dropped is not given to another."""
_ORDER_NUMBERS = 100_000
"""From here on a number that Lotline has not given out is taken for another system's, and is not counted on from."""


def run_id(cell: Value, last: int = 0) -> RunId | None:
    text = "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
    number = stated_number(text)
    return number if number and (number <= last or number < _ORDER_NUMBERS) else text or None


def stated_number(text: str | None) -> int:
    """0 for anything but a plain whole number. Leading zeros make it a code."""
    return int(text) if text and re.fullmatch("[1-9][0-9]{0,10}", text) else 0


def with_stated_ids(problem: Problem, plan: Plan, cells: Mapping[RunKey, Value], last: int) -> Plan:
    """A run with no ID, or with one that an earlier run has, gets a new one."""
    stated = {key: own for key, cell in cells.items() if (own := run_id(cell, last)) is not None}
    return replace(plan, ids=with_ids(evaluate(problem, plan), stated, last).plan.ids if stated else RunIds(last=last))
