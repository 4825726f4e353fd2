"""Plants whose periods hold a whole number of equal orders."""

import numpy as np
import pytest

from solver import Rate
from solver.best.plant import Plant
from solver.scheduling.locks import Locks
from tests.solver.best.cases import annealed, constructed
from tests.solver.plants import line, plant, product

A, B = product(0, 5, 0, 10, holding_cost=1), product(0, 0, 5, 0, holding_cost=2)


def prepared(problem):
    return Plant(problem, Locks.of(problem, None))


def test_the_unit_is_the_smallest_order():
    assert prepared(plant([A, B], line([5] * 4, 0, 9))).unit_lots.tolist() == [5, 5]


@pytest.mark.parametrize(
    ("products", "hall"),
    [
        ([A, product(0, 0, 5, 7)], line([5] * 4)),
        ([A, product(0, 0, 5, 0, opening_stock=2)], line([5] * 4)),
        ([A, product(0, 0, 4, 0)], line([20] * 4)),
        ([A, B], line([5, 5, 7, 5])),
        ([A, B], line([5] * 4, setup_time=1)),
        ([A, B], line([5] * 4, rates=Rate(1, 6))),
    ],
    ids=["odd order", "odd stock", "orders take different times", "odd period", "changeover time", "min lot"],
)
def test_where_part_of_an_order_can_pay_there_are_no_unit_lots(products, hall):
    assert prepared(plant(products, hall)).unit_lots is None


def test_whole_orders_reach_the_optimum():
    # Four orders fill four periods. AABA costs 15 + 2 * 9, BAAA 25 + 9, and ABAA 20 + 2 * 9.
    problem = plant([A, B], line([5] * 4, 0, 9))
    whole = prepared(problem)
    found, _ = annealed(whole, constructed(whole))
    assert found.valid and not np.any(found.made % 5)
    assert (found.shortage, found.cost) == pytest.approx((0, 33))
