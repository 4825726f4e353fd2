"""The floor rules' sheets and settings, from the workbook into the problem."""

import runpy

import numpy as np
import pytest

from io_excel import read_book
from tests.conftest import ROOT

SHARED = ROOT.parent / "shared"
FLOOR = sorted((ROOT / "tests" / "data" / "floor").glob("*.xlsx"))
LARGER = [path for group in ("days", "stages", "crews") for path in sorted(SHARED.glob(f"bench/{group}/*.xlsx"))]


@pytest.mark.skipif(not (SHARED / "check_plan.py").exists(), reason="The second opinion is not here")
@pytest.mark.parametrize("path", [*FLOOR, *LARGER], ids=lambda path: path.stem)
def test_the_problem_is_the_one_that_the_outside_check_sees(path):
    problem, plant = read_book(path).problem, runpy.run_path(str(SHARED / "check_plan.py"))["Plant"](path)
    periods = range(len(plant.periods))
    assert list(problem.periods) == plant.periods
    assert problem.priced_in_time == plant.own_prices

    def same(ours, theirs):
        np.testing.assert_allclose(ours, [np.inf if each is None else each for each in theirs], atol=1e-7)

    for line in problem.lines:
        same(line.capacity, plant.capacity[line.name])
        made = {problem.products[product].name: rate.time_per_unit for product, rate in line.rates.items()}
        names = [name for name in plant.products if plant.makes(line.name, name)]
        assert made == pytest.approx({name: plant.rate(line.name, name, "Time per unit") for name in names})
    for index, name in list(enumerate(plant.products))[:: len(plant.products) // 25 + 1]:
        same(problem.demand[index], plant.demand[name])
        same(problem.receipts[index], plant.received[name])
        same(problem.holding_price[index], plant.holding[name])
        same(problem.backlog_price[index], plant.backlog[name] or [None] * len(periods))
        same(problem.external_cost[index], plant.external[name])
        same(problem.safety_target[index], [plant.target(name, period) for period in periods])
        if problem.safety_target[index].any():
            same(problem.safety_price[index], plant.safety[name])
        limits = [plant.stock_limit(name, period) for period in periods]
        same(problem.stock_limit[index], np.maximum(limits, problem.opening_left[index]))
