"""Relax and fix: settle the periods one after another, each in view of the LP's picture of those to come.

It finds rhythms of whole cycles that no local change reaches.
"""

import time
from collections import Counter
from itertools import pairwise

from solver.best.bounds.relaxation import Relaxation
from solver.best.bounds.tight import walks_of
from solver.best.search.fix_and_optimise import QUICK_SEARCH
from solver.evaluation import Evaluation
from solver.model.bucket import Bucket
from solver.model.linear import Model
from solver.model.quantities import best_quantities


def relax_and_fix(
    relaxation: Relaxation, plan: Evaluation, first: int, step: int, seconds: float, seed: int
) -> Evaluation | None:
    """Keeps the plan's changeovers before period `first`, then settles `step` periods at a time."""
    deadline, tight, plant = time.monotonic() + seconds, relaxation.tight, relaxation.plant
    model = tight.model.copy()
    model.integer = [False] * len(model.integer)
    _narrow(relaxation, model, plan, first)
    starts = range(first, len(plant.problem.periods), step)
    values = None
    for start in starts:
        buckets = [
            bucket for buckets in tight.buckets.values() for bucket in buckets if start <= bucket.period < start + step
        ]
        for bucket in buckets:
            _open(bucket, model, tight.model)
        share = min(4 / len(starts[starts.index(start) :]), 0.9)
        values = model.solve(share * (deadline - time.monotonic()), gap=1e-4, seed=seed, settings=QUICK_SEARCH).values
        if values is None:
            return None
        model = model.with_fixed({count: round(values[count]) for bucket in buckets for count in bucket.arcs.values()})
    runs = None if values is None else tight.sequence(values)
    return best_quantities(relaxation.searched, plan.plan.with_runs(runs), 2.0) if runs else None


def _narrow(relaxation: Relaxation, model: Model, plan: Evaluation, first: int) -> None:
    """Periods to come use only changeovers that the LP or the plan uses somewhere, which keeps each step quick."""
    for machine, buckets in relaxation.tight.buckets.items():
        counts = [Counter(pairwise(walk)) for walk in walks_of(machine, plan.plan.runs)]
        used = set().union(*counts, *(relaxation.support.get((machine.index, bucket.period), ()) for bucket in buckets))
        for bucket, own in zip(buckets, counts, strict=True):
            for arc, count in bucket.arcs.items():
                if bucket.period < first:
                    model.lower[count] = model.upper[count] = own[arc]
                elif arc not in used:
                    model.upper[count] = model.lower[count]


def _open(bucket: Bucket, model: Model, whole: Model) -> None:
    bucket.connect(model)
    for variable in (*bucket.arcs.values(), *bucket.ready.values(), *bucket.after.setup.values()):
        model.integer[variable] = True
    for (source, target), count in bucket.arcs.items():
        if source != target and bucket.choices.walk is None:
            model.upper[count] = 1
        else:
            model.upper[count] = whole.upper[count]
