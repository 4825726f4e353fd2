"""The bound from parts of the horizon, against brute force and against branching on the whole."""

import numpy as np
import pytest

from solver.best.bounds import horizon_parts
from solver.best.bounds.horizon_parts import HorizonParts
from solver.best.bounds.relaxation import Relaxation
from solver.best.bounds.tight import TightModel, all_choices
from tests.solver.best import test_floor_rules
from tests.solver.best.cases import TINY, tiny
from tests.solver.best.test_floor_rules import prepared
from tests.solver.plants import line, plant, product


@pytest.fixture
def short_parts(monkeypatch):
    monkeypatch.setattr(horizon_parts, "_cuts", lambda fractions: list(range(1, len(fractions))))


@pytest.mark.parametrize(
    ("case", "at"), [*((tiny, at) for at in TINY), *((test_floor_rules.case, (s,)) for s in test_floor_rules.SEEDS)]
)
def test_it_is_below_the_optimum(case, at, short_parts):
    given, best = case(*at)
    assert max(HorizonParts(Relaxation(given, best.short).tight).bounds(60)) <= best.cost + 1e-4


@pytest.mark.parametrize("at", TINY)
def test_the_rows_of_stays_keep_the_optimum(at):
    given, best = tiny(*at)
    tight = Relaxation(given, best.short).tight
    model = tight.connected()
    for buckets in tight.buckets.values():
        for bucket in buckets:
            bucket.add_stays(model)
    assert model.solve().objective == pytest.approx(best.cost, abs=1e-3)


def test_a_period_that_stays_on_one_product_makes_no_other():
    given = prepared(plant([product(1), product(1), product(1)], line([9], setup_cost=5, starting_product=0)))
    (machine,) = given.machines
    choices = {machine: all_choices(given.problem, machine, given.locks)}
    tight = TightModel(given.problem, [machine], choices, given.locks, exact=False, may_be_short=False)
    (bucket,) = tight.buckets[machine]
    staying = tight.model.with_fixed({bucket.after.setup[0]: 1, bucket.starts[0]: 0})
    assert staying.solve().objective == pytest.approx(10)  # a loop between the other two
    bucket.add_stays(staying)
    assert staying.solve().values is None


def full_line(seed):
    demands = np.random.default_rng(seed).integers(0, 9, (3, 9)) * (np.arange(9) > 0)
    products = [product(*own.tolist(), holding_cost=1) for own in demands]
    return prepared(plant(products, line([17] * 9, setup_time=2, setup_cost=12), strict_periods=True))


@pytest.mark.parametrize("seed", range(3))
def test_on_a_full_line_it_lies_between_the_lp_and_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(horizon_parts, "_cuts", lambda fractions: [4])
    relaxation = Relaxation(full_line(seed), 0.0)
    lp = max(relaxation.cut_rounds(60))
    parts = HorizonParts(relaxation.tight)
    bounds = list(parts.bounds(600))
    optimum = relaxation.branch(None, 60, 1e-6, None)[0].objective
    assert parts.finished and bounds == sorted(bounds)
    assert lp + 0.1 * (optimum - lp) < bounds[-1] <= optimum + 1e-4
