"""What moved between two plans, in whole runs."""

import math

from lotline.floor.changes import RunChange, run_changes
from lotline.floor.issuing import plan_begins
from lotline.floor.periods import named_periods, parts_onto
from solver import Evaluation
from solver.plan import RunId
from solver.reporting.run_ids import identified, matching_ids, run_ids
from solver.reporting.run_parts import run_parts
from solver.scheduling.clock import SECONDS


def what_moved(old: Evaluation, new: Evaluation, days: float = math.inf) -> list[RunChange]:
    """Without trifles, and in the time that both plans cover.

    With `days`, only the runs that begin within so many on either side; without dates, in the first period.
    """
    problem = new.problem
    if bool(old.problem.period_dates) != bool(problem.period_dates):
        return []
    ids = _ids_in(new, old)
    before = [part._replace(id=ids.get(part.id, part.id)) for part in run_parts(old)]
    before = parts_onto(before, named_periods(old.problem), named_periods(problem))
    if problem.period_dates:
        since = max(plan_begins(old.problem), plan_begins(problem))
        until = problem.period_edges[0] + days * SECONDS["days"]
    else:
        since, until = 0.0, problem.period_edges[1] if math.isfinite(days) else math.inf
    return [change for change in run_changes(before, run_parts(new), since, until, problem) if change.kind != "kept"]


def _ids_in(new: Evaluation, old: Evaluation) -> dict[RunId, RunId]:
    """Plans that were numbered apart give one ID to different runs. Then each old run is called by its like's ID."""
    known, own = identified(old).plan.ids.runs, run_ids(new)
    products = {run.id: run.product for run in identified(new).plan.ids.runs}
    numbered = old.plan.ids.runs and new.plan.ids.runs
    if numbered and all(products.get(run.id, run.product) == run.product for run in known):
        return {}
    alone: dict[RunId, RunId] = {run.id: f"{run.id} in A" for run in known if run.id in products}
    return alone | {was: own[key] for key, was in matching_ids(new, known).items()}
