"""An optional shift as it is shown."""

from collections.abc import Collection

from lotline import formats
from solver import Problem
from solver.reporting.extra_shifts import ExtraShift
from solver.scheduling.clock import to_axis
from solver.shifts import ShiftKey


def decision(shift: ExtraShift) -> str:
    if shift.forced:
        return "Forced on" if shift.worked else "Forced off"
    return "Worked" if shift.worked else "Not worked"


def shift_times(problem: Problem, key: ShiftKey) -> str:
    shift = problem.optional_shifts[key]
    return formats.time_span(problem, key[0], to_axis(shift.start), to_axis(shift.end))


def shift_title(problem: Problem, key: ShiftKey) -> str:
    """As `Sat 9 Jan 06:00 to 14:00 on Line 1`."""
    return f"{shift_times(problem, key)} on {problem.lines[key[0]].name}"


def shifts_title(problem: Problem, keys: Collection[ShiftKey]) -> str:
    if len(keys) == 1:
        return shift_title(problem, *keys)
    days = {formats.day(start) for _, start in keys}
    return formats.count(len(keys), "extra shift") + (f" on {days.pop()}" if len(days) == 1 else "")


def shift_price(problem: Problem, time: float, cost: float) -> str:
    """With no costs, its length is its price."""
    length = formats.brief_duration(problem, time)
    return length if problem.priced_in_time else f"{length} for {formats.amount(cost)}"
