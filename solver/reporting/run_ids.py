"""The ID that a run keeps from one plan to the next, on screen, on paper and in every file."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import count, groupby
from weakref import WeakKeyDictionary

from solver.evaluation import Evaluation
from solver.plan import KnownRun, RunId, RunIds, RunKey
from solver.problem import Problem
from solver.reporting.run_matching import Reach, matched_runs, size
from solver.scheduling.clock import SECONDS, to_axis

_MOVED_DAYS, _RESIZED_DAYS = 7, 3
_kept: WeakKeyDictionary[Evaluation, dict[RunKey, RunId]] = WeakKeyDictionary()
_all: WeakKeyDictionary[Evaluation, dict[RunKey, RunId]] = WeakKeyDictionary()


def run_ids(evaluation: Evaluation) -> dict[RunKey, RunId]:
    """By line, then in time order. Runs that the plan's record does not know are numbered on from its last."""
    if (ids := _all.get(evaluation)) is None:
        ids = _all[evaluation] = _numbered(evaluation, kept_ids(evaluation), evaluation.plan.ids.last)[0]
    return ids


def kept_ids(evaluation: Evaluation) -> dict[RunKey, RunId]:
    """Of the runs that the plan's record knows.

    A known run that ended before Plan from is over, and lends its ID to no other. To carry one that was not made
    into the new plan, state its ID with `with_ids`.
    """
    if (ids := _kept.get(evaluation)) is None:
        ids = _kept[evaluation] = matching_ids(evaluation, evaluation.plan.ids.runs)
    return ids


def matching_ids(evaluation: Evaluation, known: Sequence[KnownRun]) -> dict[RunKey, RunId]:
    problem = evaluation.problem
    if not known:
        return {}
    runs = _as_known(evaluation)
    new = list(runs.values())
    if problem.plan_from:
        now = min([to_axis(problem.plan_from), *(run.start for run in new)])
        known = [run for run in known if run.end > now or run.start >= now]
    known = _renamed(known, new, "line", {line.name for line in problem.lines})
    known = _renamed(known, new, "product", {product.name for product in problem.products})
    by_period = [_reach(problem, period) for period in range(len(problem.periods))]
    reach = [by_period[evaluation.plan.runs[line][run].lots[0].period] for line, run in runs]
    found = matched_runs(known, new, reach)
    return {key: known[found[at]].id for at, key in enumerate(runs) if at in found}


def identified(evaluation: Evaluation, last: int = 0) -> Evaluation:
    """With its plan's record brought up to date; the same object if it is. New runs get numbers above `last` too."""
    return with_ids(evaluation, kept_ids(evaluation), last)


def with_ids(evaluation: Evaluation, stated: Mapping[RunKey, RunId], last: int = 0) -> Evaluation:
    """Its runs have the `stated` IDs, and the others new ones. Of runs that state the same, the first has it."""
    ids, last = _numbered(evaluation, stated, max(last, evaluation.plan.ids.last))
    record = RunIds(tuple(run._replace(id=ids[key]) for key, run in _as_known(evaluation).items()), last)
    if record == evaluation.plan.ids:
        return evaluation
    twin = with_record(evaluation, record)
    _kept[twin] = _all[twin] = ids
    return twin


def with_record(evaluation: Evaluation, record: RunIds) -> Evaluation:
    # A copy keeps what the evaluation has worked out so far, none of which depends on the record.
    twin = copy(evaluation)
    object.__setattr__(twin, "plan", replace(evaluation.plan, ids=record))
    return twin


def _numbered(evaluation: Evaluation, stated: Mapping[RunKey, RunId], last: int) -> tuple[dict[RunKey, RunId], int]:
    owners = {own: key for key, own in reversed(list(stated.items()))}
    last = max([last, *(own for own in owners if isinstance(own, int))])
    numbers = (number for number in count(last + 1) if str(number) not in owners)
    keys = ((line, run) for line, runs in enumerate(evaluation.plan.runs) for run in range(len(runs)))
    ids = {key: stated[key] if key in stated and owners[stated[key]] == key else next(numbers) for key in keys}
    return ids, max([last, *(own for own in ids.values() if isinstance(own, int))])


def _as_known(evaluation: Evaluation) -> dict[RunKey, KnownRun]:
    """With no ID yet."""
    problem, runs = evaluation.problem, {}
    for key, group in groupby(evaluation.schedule, lambda row: (row.line, row.run)):
        rows = list(group)
        names = problem.lines[key[0]].name, problem.products[rows[0].product].name
        figures = float(rows[0].start), float(rows[-1].end), float(sum(row.quantity for row in rows))
        runs[key] = KnownRun(0, *names, *figures, any(row.locked for row in rows))
    return runs


def _reach(problem: Problem, period: int) -> Reach:
    """In a long period a run's time says little, so it reaches into the next."""
    edges = problem.period_edges
    if not problem.period_dates:
        length = edges[-1] / len(problem.periods)
        return Reach(2 * length, length)
    length, day = edges[period + 1] - edges[period], SECONDS["days"]
    return Reach(max(_MOVED_DAYS * day, 1.5 * length), max(_RESIZED_DAYS * day, length))


def _renamed(
    old: Sequence[KnownRun], new: Sequence[KnownRun], field: str, names: Collection[str]
) -> Sequence[KnownRun]:
    """A name that left the data gives way to a new one that has the very same quantities."""
    if all(getattr(run, field) in names for run in old):
        return old
    before, after = (_quantities_by(field, runs) for runs in (old, new))
    arrived = defaultdict(list)
    for name in (name for name in after if name not in before):
        arrived[after[name]].append(name)
    heirs = {name: arrived[own].pop(0) for name, own in before.items() if name not in names and arrived[own]}
    if field == "line":
        return [run._replace(line=heirs.get(run.line, run.line)) for run in old]
    return [run._replace(product=heirs.get(run.product, run.product)) for run in old]


def _quantities_by(field: str, runs: Sequence[KnownRun]) -> dict[str, tuple[float, ...]]:
    quantities = defaultdict(list)
    for run in runs:
        quantities[getattr(run, field)].append(size(run))
    return {name: tuple(own) for name, own in quantities.items()}
