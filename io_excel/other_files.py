"""The plant's own plan, from a second file."""

from pathlib import Path

from io_excel.findings import refusal
from io_excel.stored_plan import read_plan
from solver import Plan, Problem


def read_own_plan(path: Path, problem: Problem) -> Plan:
    """The file's Schedule on this problem, whatever data stands beside it. Raises `InputError`."""
    from io_excel.reading.single import read_schedule

    tables = read_schedule(path, problem)
    schedule = tables.pop("Schedule", None)
    if schedule is None:
        raise refusal(f"{path.name} has no Schedule sheet. Add one, with Line, Period, Product and Quantity in row 1.")
    return read_plan(schedule, None, problem, shifts=list(tables.values()))
