"""What the shop rules add to a cause: lead times, Hold days, cleanings, and shifts that are not worked."""

from collections.abc import Iterator, Sequence

from io_excel.findings import listed
from lotline import formats
from lotline.changeovers import run_changeovers
from lotline.shifts.words import shift_title
from lotline.supply_lists import lead_time
from lotline.why.slots import TIME_OBSTACLES, Slot
from solver import Evaluation, Problem
from solver.scheduling.clock import to_axis
from solver.shifts import ShiftKey


def too_soon_to_buy(problem: Problem, product: int, period: int) -> str:
    """Half a sentence, where the lead time is what keeps it from being bought for that period."""
    if problem.day_edges[period] >= problem.products[product].lead_time:
        return ""
    first = int(problem.day_edges.searchsorted(problem.products[product].lead_time))
    there = f"for {formats.period_title(problem, first)}" if first < len(problem.periods) else "only after the horizon"
    return f"its lead time is {lead_time(problem, product)}: what is ordered today is there {there}"


def unworked_shifts(problem: Problem, line: int, period: int) -> list[ShiftKey]:
    """Those that would give the line time in that period."""
    opens, closes = problem.period_edges[period : period + 2]
    return [
        key
        for key, shift in problem.optional_shifts.items()
        if key[0] == line
        and key not in problem.worked_shifts
        and any(opens < to_axis(end) and to_axis(start) < closes for start, end in shift.spans)
    ]


def shop_notes(evaluation: Evaluation, product: int, period: int, blocked: Sequence[Slot]) -> Iterator[str]:
    """For a product that some line makes."""
    problem = evaluation.problem
    if note := too_soon_to_buy(problem, product, period):
        yield f"It cannot be bought in time, as {note}."
    full = [slot for slot in blocked if slot.obstacle in TIME_OBSTACLES]
    locked = evaluation.plan.locked_shifts
    keys = (key for slot in (full if locked else ()) for key in unworked_shifts(problem, slot.line, slot.period))
    if forced := sorted(locked.intersection(keys)):
        titles = listed([shift_title(problem, key) for key in forced], 3)
        yield f"The extra {'shifts' if forced[1:] else 'shift'} {titles} {'are' if forced[1:] else 'is'} forced off."
    if time := sum(_cleaning_time(evaluation, slot) for slot in full):
        yield f"Cleanings take {formats.brief_duration(problem, time)} of that time."
    if period == 0 and (days := problem.products[product].hold_days):
        yield f"Output is held for {formats.count(days, 'day')}, so it cannot ship on the day that it is made."


def _cleaning_time(evaluation: Evaluation, slot: Slot) -> float:
    if evaluation.problem.lines[slot.line].cleaning is None:
        return 0.0
    runs = zip(evaluation.plan.runs[slot.line], run_changeovers(evaluation)[slot.line], strict=True)
    lots = (lot for run, changeover in runs if changeover.opening.cleaned for lot in run.lots)
    return sum(lot.setup_time for lot in lots if lot.period == slot.period)
