"""Takes out of a found plan what no floor would want, where that costs nothing."""

from dataclasses import replace

from solver.best.search.choose_shifts import without_idle_shifts
from solver.evaluation import Evaluation, evaluate
from solver.plan import Run
from solver.scheduling.changeovers import merged_lots
from solver.scheduling.locks import Locks, is_kept
from solver.scheduling.steady import may_begin_again, may_stand


def tidied(plan: Evaluation, locks: Locks) -> Evaluation:
    plan = without_idle_shifts(plan, locks) if plan.plan.shifts else plan
    return _with_runs_joined(plan) if plan.problem.steady_runs else plan


def _with_runs_joined(plan: Evaluation) -> Evaluation:
    """Two runs of a product with no idle time between them are one."""
    problem, lines, starts = plan.problem, [], []
    rows = {(row.line, row.run, row.period): row for row in plan.timetable.rows} if plan.timetable else {}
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
