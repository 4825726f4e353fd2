"""A decision that `Plan` gains must survive whatever turns one plan into another."""

import random
from dataclasses import dataclass, replace

import pytest

from lotline.editing import edits
from lotline.editing.carrying import carry_over
from solver import Plan, evaluate
from solver.best.native.warmup import compile_kernels
from solver.best.plant import Plant
from solver.best.search.fix_and_optimise import Surroundings, fix_and_optimise, free_periods
from solver.best.search.repair import quick_repairs
from solver.best.search.search_problem import plain_problem
from solver.model.quantities import fix_quantities
from solver.scheduling.fitting import fitted
from solver.scheduling.locks import Locks
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.best.cases import annealed, constructed, too_large_to_prove


@dataclass(frozen=True, eq=False)
class Noted(Plan):
    note: str = ""


def noted(plan):
    return Noted(plan.runs, plan.external, plan.starts, note="kept")


@pytest.mark.parametrize("seed", [0, 6], ids=["by period", "on the clock"])
def test_it_survives_edits_new_data_and_the_search(seed):
    compile_kernels()
    problem, plan = mixed_book(seed).problem, noted(mixed_plan(seed).plan)
    plant = Plant(plain_problem(problem), Locks.of(problem, None))
    derived = [
        edits.set_quantity(problem, plan, 0, 0, 60).plan,
        edits.move_run_to_position(problem, plan, 0, 0, 1).plan,
        edits.delete_runs(problem, plan, [(0, 0)]).plan,
        edits.set_locked(plan, [(0, 0)], True),
        edits.make_room(problem, plan),
        carry_over(problem, plan, replace(problem, storage_limit=1e6)).plan,
        fitted(problem, plan),
        fix_quantities(problem, plan, 60),
        *quick_repairs(problem, plan),
        annealed(plant, evaluate(plant.problem, plan), 50)[0].plan,
    ]
    assert [getattr(each, "note", None) for each in derived] == ["kept"] * len(derived)
    assert plan != replace(plan, note="another")


def test_it_survives_fix_and_optimise():
    problem = too_large_to_prove()
    plant = Plant(problem, Locks.of(problem, None))
    around = Surroundings(plant, evaluate(problem, noted(constructed(plant).plan)), 40, random.Random(0))
    assert fix_and_optimise(around, free_periods(around), 60)[0].plan.note == "kept"
