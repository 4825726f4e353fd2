import random
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.huge import generated_plant
from solver import Plan, evaluate
from solver.best.native import loader
from solver.best.native.records import MOVE, WAYS, Move
from solver.best.plant import Plant
from solver.best.search.anneal.convert import Loaded
from solver.best.search.construct import construct
from solver.scheduling.locks import Locks
from solver.scheduling.supply import plan_with_supply
from tests.solver.brute_force import optimum
from tests.solver.plants import random_problem

TINY = [(seed, plant_rules) for plant_rules in (False, True) for seed in range(40)]


@cache
def tiny(seed, plant_rules):
    """A random problem as `best` sees it, and its optimum by brute force."""
    problem = random_problem(seed, plant_rules)
    return Plant(problem, Locks.of(problem, None)), optimum(problem)


def too_large_to_prove(**changes):
    return replace(generated_plant(20, 10, 2), **changes)


def constructed(plant):
    return evaluate(plant.problem, plan_with_supply(plant.problem, construct(plant, lambda: True)))


def annealed(plant, start, moves_per_step=2000):
    loaded = Loaded(plant, start)
    assert loaded.fits
    loaded.state.search["random"] = 12345
    kinds = len(Move) * WAYS
    for temperature in np.geomspace(0.3, 0.003, 10) * plant.scales.cost:
        loader.call("anneal", loaded.state, np.zeros(kinds, MOVE), np.arange(kinds), temperature, moves_per_step)
    return evaluate(plant.problem, loaded.plan_of(loaded.state.segments)), loaded.state.search["cost"][0]


def with_random_locks(plan, seed):
    draw = random.Random(seed)

    def locked(run):
        return run._replace(lots=tuple(lot._replace(locked=draw.random() < 0.4) for lot in run.lots))

    return Plan(tuple(tuple(map(locked, runs)) for runs in plan.runs), plan.external)
