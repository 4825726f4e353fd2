"""Anneals one stage after another, each on the clock of those that it feeds.

Where a component is dear to hold, a joint cooling seldom finds the pairs of moves that add a run.
"""

import time

import numpy as np

from solver.best.plant import PartOfPlant, Plant
from solver.best.search.anneal.annealer import cool
from solver.best.search.anneal.convert import Loaded, starting_point
from solver.best.search.cooling import Cooling
from solver.evaluation import Evaluation
from solver.scheduling.locks import is_kept
from solver.scheduling.supply import with_supply


def stage_by_stage(plant: Plant, start: Evaluation, cooling: Cooling, seconds: float, seed: int) -> Evaluation:
    """Its result may break rules that a cooling only prices."""
    problem, deadline, stages = plant.problem, time.monotonic() + seconds, plant.made_stages
    # A line of earlier stages starts empty, so that its stock does not hold its parents where they are.
    runs = tuple(
        own if any(is_kept(problem, run) or plant.stages[run.product] == stages[0] for run in own) else ()
        for own in start.plan.runs
    )
    found = starting_point(plant, with_supply(problem, start.plan.with_runs(runs)))
    sizes = [np.count_nonzero(plant.stages == stage) for stage in stages]
    for done, stage in enumerate(stages):
        loaded = Loaded(PartOfPlant(plant, stage=stage), found)
        share = (deadline - time.monotonic()) * sizes[done] / sum(sizes[done:])
        plan = cool(loaded, cooling, share, seed + done, None) if loaded.fits else None
        if plan is None:
            return start
        found = starting_point(plant, plan)
    return found
