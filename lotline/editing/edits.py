"""A scheduler's changes to a plan. Each returns a new plan, in which changeovers, periods and purchases follow.

`line` and `run` are positions in `Plan.runs`; a `time` is on the axis of `solver.scheduling.clock`.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotline import formats
from lotline.editing.carrying import net_output, resupplied
from lotline.editing.starts import fitted_to_the_clock, relocked, timed_again
from lotline.editing.wishes import Wish, as_wished
from solver.breach import figure
from solver.evaluation import ScheduleRow, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Problem
from solver.scheduling.changeovers import is_continuation
from solver.scheduling.frozen_rows import frozen_rows, thawed
from solver.scheduling.layout import working_edges
from solver.scheduling.locks import Locks, frozen_shifts, is_kept, is_kept_lot
from solver.scheduling.reshifting import with_shifts
from solver.shifts import ShiftKey
from solver.tolerances import NEGLIGIBLE, ROUNDING, TINY


class EditError(ValueError):
    """The edit cannot be made. The message tells the user why."""


class Edited(NamedTuple):
    """The new plan, and where the edited run now is; `run` is None after a delete."""

    plan: Plan
    line: int
    run: int | None


def move_run(
    problem: Problem, plan: Plan, line: int, run: int, to_line: int, time: float, schedule: Sequence[ScheduleRow] = ()
) -> Edited:
    """Drops a run so that it starts at `time`, or as near as the runs around it allow.

    With the plan's `schedule`, it need not be evaluated again.
    """
    problem = problem.working(plan.shifts)
    moved = _loose_run(problem, plan, line, run)
    _check_makes(problem, to_line, moved.product)
    schedule = schedule or evaluate(problem, plan).schedule
    position = _position_at(problem, plan, schedule, to_line, time, run if to_line == line else None)
    return _transfer(problem, plan, line, run, to_line, position, *_working_time(problem, to_line, time), time=time)


def move_run_to_line(problem: Problem, plan: Plan, line: int, run: int, to_line: int) -> Edited:
    """Moves a run to the same time on another line."""
    schedule = evaluate(problem, plan).schedule
    start = next(row.start for row in schedule if (row.line, row.run) == (line, run))
    return move_run(problem, plan, line, run, to_line, start, schedule)


def move_run_to_position(problem: Problem, plan: Plan, line: int, run: int, position: int) -> Edited:
    """Changes a run's place in its line's order: `run - 1` is one earlier and `run + 1` one later."""
    _loose_run(problem, plan, line, run)
    problem, runs = problem.working(plan.shifts), plan.runs[line]
    if not 0 <= position < len(runs):
        raise EditError(f"The run is already the {'first' if position < 0 else 'last'} on {problem.lines[line].name}.")
    if position == run:
        return Edited(plan, line, run)
    period, edges = runs[position].lots[0 if position < run else -1].period, working_edges(problem.lines[line])
    return _transfer(problem, plan, line, run, line, position, period, edges[period], edges[period + 1])


def set_quantity(problem: Problem, plan: Plan, line: int, run: int, quantity: float) -> Edited:
    """Lengthens or shortens a run at its end. Its locked and frozen lots stay as they are."""
    _check_quantity(problem, quantity)
    wishes = [Wish(other) for other in plan.runs[line]]
    wishes[run] = Wish(_resized(problem, plan.runs[line][run], quantity), chosen=True)
    return _rebuilt(problem, plan, {line: wishes}, line)


def split_run(problem: Problem, plan: Plan, line: int, run: int, first_quantity: float) -> Edited:
    """Cuts a run in two and selects the second part.

    Two runs of a product may stand together only with a cleaning between them. Without one, the second part goes
    behind the next run or, at the end of the line, the first part goes ahead of the run before. Steady runs need none.
    """
    problem, runs, whole = problem.working(plan.shifts), plan.runs[line], plan.runs[line][run]
    if not 0 < first_quantity < whole.quantity:
        raise EditError(f"Give a quantity between 0 and {figure(whole.quantity)} for the first part.")
    _check_quantity(problem, first_quantity)
    first = _resized(problem, whole, first_quantity)
    last_period = max(first.lots[-1].period, problem.frozen_periods)
    second = Run(whole.product, (Lot(last_period, 0.0, whole.quantity - first_quantity),))
    wishes = [Wish(other) for other in runs]
    if not is_continuation(problem.lines[line], first, second):
        wishes[run : run + 1] = [Wish(first), Wish(second, chosen=True)]
    elif run + 1 < len(runs):
        after = runs[run + 1]
        second = Run(whole.product, (second.lots[0]._replace(period=after.lots[-1].period),))
        ceiling = working_edges(problem.lines[line])[after.lots[-1].period + 1]
        wishes[run : run + 2] = [Wish(first), Wish(after, floor=0.0), Wish(second, None, 0.0, True, ceiling)]
    elif run > 0 and runs[run - 1].lots[0].period >= problem.frozen_periods and not is_kept(problem, whole):
        first = Run(whole.product, (Lot(runs[run - 1].lots[0].period, 0.0, first_quantity),))
        wishes[run - 1 :] = [Wish(first), Wish(runs[run - 1]), Wish(second, chosen=True)]
    else:
        raise EditError(
            "The two parts would stand together and be one run again. Lower the quantity and add a run elsewhere."
        )
    return _rebuilt(problem, plan, {line: wishes}, line)


def add_run(problem: Problem, plan: Plan, line: int, product: int, quantity: float, time: float) -> Edited:
    _check_makes(problem, line, product)
    _check_quantity(problem, quantity)
    problem, wishes = problem.working(plan.shifts), [Wish(other) for other in plan.runs[line]]
    position = _position_at(problem, plan, evaluate(problem, plan).schedule, line, time, None)
    _insert(problem, line, wishes, position, product, quantity, *_working_time(problem, line, time))
    return _rebuilt(problem, plan, {line: wishes}, line, time)


def squeeze_in(
    problem: Problem, plan: Plan, line: int, position: int, product: int, quantity: float, by: float, *, pulls: bool
) -> Plan:
    """Adds a run that should end `by` that time. If it `pulls`, the runs ahead move before any behind it do.

    The plan is not timed again, since more may be added.
    """
    problem = problem.working(plan.shifts)
    wishes, (period, end) = [Wish(other) for other in plan.runs[line]], _working_time(problem, line, by)
    _insert(problem, line, wishes, position, product, quantity, period, end)
    wishes[position] = wishes[position]._replace(ceiling=end)
    if pulls:
        wishes[: position + 1] = [wish._replace(floor=0.0) for wish in wishes[: position + 1]]
    squeezed = _rebuilt(problem, plan, {line: wishes}, line, timed=False).plan
    if not _keeps_first_rows(problem, plan, squeezed):
        raise EditError("That would hold up the run that is under way.")
    return squeezed


def delete_runs(problem: Problem, plan: Plan, runs: Sequence[tuple[int, int]]) -> Edited:
    """Each is given as (line, run)."""
    for line, run in runs:
        _loose_run(problem, plan, line, run)
    lines = {
        line: [Wish(other) for run, other in enumerate(plan.runs[line]) if (line, run) not in runs] for line, _ in runs
    }
    return _rebuilt(problem, plan, lines, runs[0][0])


def set_locked(plan: Plan, runs: Iterable[tuple[int, int]], locked: bool) -> Plan:
    """Locks or unlocks every lot of the runs, each given as (line, run)."""
    chosen = set(runs)
    return relocked(plan, lambda line, run, _, lot: locked if (line, run) in chosen else lot.locked)


def set_shift(problem: Problem, plan: Plan, key: ShiftKey, worked: bool | None) -> Plan:
    """Forces an optional shift on or off. With None it stays as it is, and the next solve decides."""
    if key not in problem.optional_shifts:
        raise EditError("That shift is not on offer.")
    if key in frozen_shifts(problem):
        raise EditError("That shift is in a frozen period. Freeze fewer periods to change it.")
    if worked is None:
        return replace(plan, locked_shifts=plan.locked_shifts - {key})
    forced = replace(plan, locked_shifts=plan.locked_shifts | {key})
    shifts, was_valid = plan.shifts | {key} if worked else plan.shifts - {key}, evaluate(problem, plan).valid
    if shifts == plan.shifts:
        return forced
    found = evaluate(problem, with_shifts(problem, forced, shifts))
    locks = Locks.of(problem, replace(forced, shifts=shifts))
    if was_valid and locks.keeps_rows and not (found.valid and locks.kept_by(found.plan)):
        raise EditError("That would move a locked run. Unlock the runs around that shift first.")
    return found.plan


def make_room(problem: Problem, plan: Plan) -> Plan:
    """Pushes runs out of overloaded periods, as after a breakdown, keeping their order and quantities.

    Where lines depend on each other, runs also wait for crews and components, and lose what then has no room.
    """
    for line, runs in enumerate(plan.runs):
        with suppress(EditError):
            plan = _rebuilt(problem, plan, {line: [Wish(run) for run in runs]}, line).plan
    return fitted_to_the_clock(problem, plan)


def _transfer(
    problem: Problem,
    plan: Plan,
    line: int,
    run: int,
    to_line: int,
    position: int,
    period: int,
    start: float,
    ceiling: float = math.inf,
    time: float | None = None,
) -> Edited:
    """`position` counts the runs of `to_line` without the moved one."""
    lines = {index: [Wish(other) for other in plan.runs[index]] for index in (line, to_line)}
    moved = lines[line].pop(run).run
    _insert(problem, to_line, lines[to_line], position, moved.product, moved.quantity, period, start)
    if to_line == line and position > run:
        # The runs that it overtakes close the gap behind it before any later run is pushed.
        lines[line][run : position + 1] = [
            wish._replace(floor=0.0, ceiling=ceiling) for wish in lines[line][run : position + 1]
        ]
    return _rebuilt(problem, plan, lines, to_line, time)


def _insert(
    problem: Problem,
    line: int,
    wishes: list[Wish],
    position: int,
    product: int,
    quantity: float,
    period: int,
    start: float,
) -> None:
    frozen = problem.frozen_periods
    if period < frozen or any(wish.run.lots[0].period < frozen for wish in wishes[position:]):
        raise EditError(f"The plan is frozen up to the end of {problem.period_name(frozen - 1)}. Choose a later time.")
    if position:
        period = max(period, wishes[position - 1].run.lots[-1].period)
    if position < len(wishes):
        period = min(period, wishes[position].run.lots[0].period)
    edges = working_edges(problem.lines[line])
    start = min(max(start, edges[period]), edges[period + 1])
    wishes.insert(position, Wish(Run(product, (Lot(period, 0.0, quantity),)), start, edges[period], chosen=True))


def _rebuilt(
    problem: Problem,
    plan: Plan,
    lines: Mapping[int, Sequence[Wish]],
    shown: int,
    time: float | None = None,
    timed: bool = True,
) -> Edited:
    """`time` is when the chosen run is to start, where that is a decision."""
    problem, runs, chosen = problem.working(plan.shifts), list(plan.runs), None
    for line, wishes in lines.items():
        runs[line], position = as_wished(problem, problem.lines[line], wishes)
        before, after = _held_quantities(problem, plan.runs[line]), _held_quantities(problem, runs[line])
        if any(abs(before[row] - after[row]) > NEGLIGIBLE for row in {*before, *after}):
            raise EditError(
                "That would join a run to a locked run of the same product, and change it. Unlock it first."
            )
        if line == shown:
            chosen = position
    old, new = (net_output(problem, each) for each in (plan.runs, tuple(runs)))
    changed = ~np.isclose(old, new, TINY, ROUNDING).all(axis=1)
    supplied = resupplied(problem, plan.with_runs(tuple(runs)), changed)
    if (until := problem.frozen_until) and not _keeps_first_rows(thawed(problem, until=False), plan, supplied):
        raise EditError(f"The plan is frozen until {formats.day_and_time(until)}. Choose a later run or time.")
    wanted = {} if time is None or chosen is None else {(shown, chosen): time}
    edited = timed_again(problem, plan, problem, supplied, wanted) if timed else supplied
    if timed and problem.steady_runs and (idle := _idle_kept_runs(problem, edited) - _idle_kept_runs(problem, plan)):
        name = problem.products[min(idle)[1]].name
        raise EditError(f"That would leave a locked or frozen run of {name} standing idle. Free it first.")
    return Edited(edited, shown, chosen)


def _keeps_first_rows(problem: Problem, before: Plan, after: Plan) -> bool:
    def rows(runs: Sequence[Run]) -> list[tuple[int, int, float]]:
        return [(run.product, lot.period, round(lot.quantity, 6)) for run in runs for lot in run.lots]

    lines = zip(before.runs, after.runs, frozen_rows(problem, before), strict=True)
    return all(rows(old)[:count] == rows(new)[:count] for old, new, count in lines)


def _idle_kept_runs(problem: Problem, plan: Plan) -> set[tuple[int, int, int | None]]:
    """By line, product and period. The others are laid out so that they never are."""
    if not any(is_kept(problem, run) for runs in plan.runs for run in runs):
        return set()
    idle = (breach for breach in evaluate(problem, plan).breaches if breach.rule == "steady run")
    places = ((each.line, each.run, each.period) for each in idle if each.line is not None and each.run is not None)
    return {
        (line, plan.runs[line][run].product, period)
        for line, run, period in places
        if is_kept(problem, plan.runs[line][run])
    }


def _held_quantities(problem: Problem, runs: Sequence[Run]) -> dict[tuple[int, int], float]:
    held: dict[tuple[int, int], float] = defaultdict(float)
    for product, lots in runs:
        for lot in lots:
            if is_kept_lot(problem, lot):
                held[product, lot.period] += lot.quantity
    return held


def _position_at(
    problem: Problem, plan: Plan, schedule: Sequence[ScheduleRow], line: int, time: float, moved: int | None
) -> int:
    """How many of the line's other runs stay ahead: those whose middle is before `time`, and frozen ones."""
    spans: dict[int, tuple[float, float]] = {}
    for row in schedule:
        if row.line == line and row.run != moved:
            spans[row.run] = (spans.get(row.run, (row.start,))[0], row.end)
    runs = plan.runs[line]
    return sum(
        (start + end) / 2 < time or runs[run].lots[0].period < problem.frozen_periods
        for run, (start, end) in spans.items()
    )


def _working_time(problem: Problem, line: int, time: float) -> tuple[int, float]:
    """The period that holds `time`, and the capacity of the line that has gone by then."""
    period = min(max(bisect_right(problem.period_edges, time) - 1, 0), len(problem.periods) - 1)
    return period, working_edges(problem.lines[line])[period] + problem.clocks[line].used_by(period, time)


def _resized(problem: Problem, run: Run, quantity: float) -> Run:
    lots, change = list(run.lots), quantity - run.quantity
    loose = [index for index, lot in enumerate(lots) if not is_kept_lot(problem, lot)]
    if not loose:
        _refuse_held(problem, run)
    if change >= 0:
        lots[loose[-1]] = lots[loose[-1]]._replace(quantity=lots[loose[-1]].quantity + change)
        return Run(run.product, tuple(lots))
    for index in reversed(loose):
        taken = min(-change, lots[index].quantity)
        left = lots[index].quantity - taken
        lots[index] = lots[index]._replace(quantity=left if left > ROUNDING else 0.0)
        change += taken
    if change < -NEGLIGIBLE:
        raise EditError(f"{figure(quantity - change)} of this run is locked or frozen, so it cannot make less.")
    while len(lots) > 1 and len(lots) - 1 in loose and not (lots[-1].quantity or lots[-1].setup_time):
        lots.pop()
    return Run(run.product, tuple(lots))


def _loose_run(problem: Problem, plan: Plan, line: int, run: int) -> Run:
    if is_kept(problem, plan.runs[line][run]):
        _refuse_held(problem, plan.runs[line][run])
    return plan.runs[line][run]


def _refuse_held(problem: Problem, run: Run) -> None:
    name = problem.products[run.product].name
    if run.lots[0].period < problem.frozen_periods:
        raise EditError(f"This run of {name} starts in a frozen period. Freeze fewer periods to change it.")
    raise EditError(f"This run of {name} is locked. Unlock it to change it.")


def _check_makes(problem: Problem, line: int, product: int) -> None:
    if product not in problem.lines[line].rates:
        raise EditError(f"{problem.lines[line].name} cannot make {problem.products[product].name}.")


def _check_quantity(problem: Problem, quantity: float) -> None:
    if not (math.isfinite(quantity) and quantity >= 0):
        raise EditError("A quantity is a number, 0 or more.")
    if problem.whole_units and quantity % 1:
        raise EditError("This plant makes whole units. Give a whole number.")
