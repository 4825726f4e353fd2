"""Sales of a known distribution: each day is normal, and nothing is made, so the answer has a formula."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from benchmarks.service.plants import with_known_sales
from solver import evaluate
from solver.sales.expected import expected_service
from solver.scheduling.supply import empty_plan

_MEAN, _DEVIATION, _WEEKS_TRIED = 100.0, 30.0, 400


class Trial(NamedTuple):
    expected: float
    analytic: float
    said: float
    held: float
    """How often the range says that it holds, and how often it did in further weeks."""


def trial(products: int, weeks: int, stock: float, seed: int) -> Trial:
    chance = np.random.default_rng(seed)
    book = with_known_sales(chance.normal(_MEAN, _DEVIATION, (products, 7 * weeks)).clip(0), _MEAN, stock)
    expected = expected_service(evaluate(book.problem, empty_plan(book.problem)), book.outlook)
    assert expected
    deviation, normal = _DEVIATION * math.sqrt(7), NormalDist()
    margin = (stock - 7 * _MEAN) / deviation
    missed = deviation * (normal.pdf(margin) - margin * (1 - normal.cdf(margin)))
    sales = chance.normal(7 * _MEAN, deviation, (products, _WEEKS_TRIED))
    shares = np.minimum(sales, stock).sum(axis=0) / sales.sum(axis=0)
    held = (expected.low - 1e-9 <= shares) & (shares <= expected.high + 1e-9)
    return Trial(expected.on_time, 1 - missed / (7 * _MEAN), expected.odds, float(held.mean()))
