"""The optional shifts, as a plan has decided them."""

from datetime import datetime
from typing import NamedTuple

from solver.evaluation import Evaluation
from solver.scheduling.clock import Span, to_axis
from solver.shifts import ShiftKey


class ExtraShift(NamedTuple):
    line: int
    start: datetime
    end: datetime
    name: str
    time: float
    """What it adds to the line, in the problem's time unit."""
    cost: float
    worked: bool
    forced: bool
    """On or off, by the planner."""
    spans: tuple[Span, ...]
    """Where that time lies on the lines' axis."""

    @property
    def key(self) -> ShiftKey:
        return self.line, self.start


def offered_shifts(evaluation: Evaluation) -> list[ExtraShift]:
    """In time order, then by line."""
    problem, plan, shifts = evaluation.problem, evaluation.plan, []
    for key, shift in problem.optional_shifts.items():
        spans = tuple((to_axis(start), to_axis(end)) for start, end in shift.spans)
        time = sum(end - start for start, end in spans) / problem.axis_unit
        decided = key in plan.shifts, key in plan.locked_shifts
        shifts.append(ExtraShift(key[0], shift.start, shift.end, shift.name, time, shift.cost, *decided, spans))
    return sorted(shifts, key=lambda shift: (shift.start, shift.line))


def extra_shifts(evaluation: Evaluation) -> list[ExtraShift]:
    """Those that are worked."""
    return [shift for shift in offered_shifts(evaluation) if shift.worked]


def extra_time(evaluation: Evaluation) -> float:
    """In the problem's time unit. Where two worked shifts overlap, that time counts once."""
    lines = evaluation.problem.lines
    return float(sum(sum(line.capacity) - sum(line.offers.regular_capacity) for line in lines if line.offers))


def time_used(evaluation: Evaluation, shift: ExtraShift) -> float:
    """How much of it the line spends on making and changing over, in the problem's time unit."""
    rows = [row for row in evaluation.schedule if row.line == shift.line]
    overlaps = (min(row.end, end) - max(row.start, start) for row in rows for start, end in shift.spans)
    return sum(overlap for overlap in overlaps if overlap > 0) / evaluation.problem.axis_unit
