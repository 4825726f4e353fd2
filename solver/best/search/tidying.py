"""Takes out of a found plan what no floor would want, where that costs nothing."""

from collections.abc import Collection
from dataclasses import replace

from solver.best.search.choose_shifts import without_idle_shifts
from solver.evaluation import Evaluation, evaluate
from solver.plan import Plan, Run
from solver.scheduling.changeovers import merged_lots
from solver.scheduling.locks import Locks, is_kept
from solver.scheduling.steady import may_begin_again, may_stand
from solver.scheduling.timetable import TimedRow
from solver.tolerances import NEGLIGIBLE

_TimedRows = dict[tuple[int, int, int], TimedRow]
"""By line, run and period. It is empty where starts are no decisions."""


def tidied(plan: Evaluation, locks: Locks) -> Evaluation:
    plan = without_idle_shifts(plan, locks) if plan.plan.shifts else plan
    return _with_whole_changeovers(_with_runs_joined(plan)) if plan.problem.steady_runs else plan


def _with_runs_joined(plan: Evaluation) -> Evaluation:
    """Two runs of a product with no idle time between them are one."""
    problem, lines, starts = plan.problem, [], []
    rows = _timed_rows(plan)
    for index, (line, runs) in enumerate(zip(problem.lines, plan.plan.runs, strict=True)):
        joined: list[Run] = []
        times: list[float] = []
        for number, run in enumerate(runs):
            own = [rows[index, number, lot.period].start for lot in run.lots] if rows else []
            before, first = runs[number - 1], run.lots[0]
            follows = number and before.product == run.product and may_begin_again(line, run.product)
            if follows and not (first.setup_time or is_kept(problem, before) or is_kept(problem, run)):
                last = before.lots[-1].period
                ended, begun = plan.used[index, last], plan.used[index, last] * (last == first.period)
                if rows:
                    ended, begun = rows[index, number - 1, last].ended, rows[index, number, first.period].begun
                idle = sum(line.capacity[last : first.period]) + begun - ended
                if may_stand(problem, line, run.product, idle) and not set(line.shutdowns) & {
                    *range(last, first.period)
                }:
                    run, own = Run(run.product, merged_lots(joined.pop().lots + run.lots)), own[last == first.period :]
            joined.append(run)
            times += own
        lines.append(tuple(joined))
        starts.append(tuple(times))
    if tuple(lines) == plan.plan.runs:
        return plan
    found = evaluate(problem, replace(plan.plan, runs=tuple(lines), starts=tuple(starts) if rows else None))
    return found if found.valid else plan


def _with_whole_changeovers(plan: Evaluation) -> Evaluation:
    """Nobody leaves a cleaning half done overnight while the line stands idle."""
    lines = set(range(len(plan.plan.runs)))
    while (tried := _finished_ahead(plan, lines)).runs != plan.plan.runs:
        found = evaluate(plan.problem, tried)
        if found.valid:
            return found
        broken = {breach.line for breach in found.breaches} & lines
        lines = lines - broken if broken else set()
    return plan


def _finished_ahead(plan: Evaluation, lines: Collection[int]) -> Plan:
    """Each changeover that is split over two periods is all done in the first, if that has room."""
    rows, all_runs, starts = _timed_rows(plan), [], []
    for index, (clock, runs) in enumerate(zip(plan.problem.clocks, plan.plan.runs, strict=True)):
        changed, times = list(runs), []
        for number, run in enumerate(runs):
            own = [rows[index, number, lot.period].start for lot in run.lots] if rows else []
            if index in lines and _can_finish_ahead(plan, rows, index, number):
                first, second, *later = run.lots
                whole = first._replace(setup_time=first.setup_time + second.setup_time)
                changed[number] = Run(run.product, (whole, second._replace(setup_time=0.0), *later))
                if rows:
                    begun = rows[index, number, second.period].begun + second.setup_time
                    own[1] = clock.time(second.period, begun, starting=True)
            times += own
        all_runs.append(tuple(changed))
        starts.append(tuple(times))
    return replace(plan.plan, runs=tuple(all_runs), starts=tuple(starts) if rows else None)


def _can_finish_ahead(plan: Evaluation, rows: _TimedRows, line: int, number: int) -> bool:
    runs = plan.plan.runs[line]
    if len(runs[number].lots) < 2:
        return False
    first, second = runs[number].lots[:2]
    if not (first.setup_time and second.setup_time and second.quantity) or is_kept(plan.problem, runs[number]):
        return False
    ended = rows[line, number, first.period].ended if rows else plan.used[line, first.period]
    if ended + second.setup_time > plan.problem.lines[line].capacity[first.period] + NEGLIGIBLE:
        return False
    # Where starts are no decisions, later rows close up, and one that ran to the period's end would pause.
    return bool(rows) or not _runs_on_from(runs[number:], second.period)


def _runs_on_from(runs: tuple[Run, ...], period: int) -> bool:
    making = ([lot.period for lot in run.lots if lot.quantity] for run in runs)
    return any(period in periods[:-1] for periods in making)


def _timed_rows(plan: Evaluation) -> _TimedRows:
    return {(row.line, row.run, row.period): row for row in plan.timetable.rows} if plan.timetable else {}
