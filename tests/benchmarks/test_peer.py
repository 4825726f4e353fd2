import math

from benchmarks.peer.__main__ import cost_of
from tests.solver.plants import line, plant, product

PIGMENTS = plant([product(0, 1, 0, 1, holding_cost=2), product(0, 0, 0, 1, holding_cost=2)], line([1] * 4, 0, 10))
IDLE = 2


def test_the_peer_s_plan_is_costed_by_the_evaluator():
    """One changeover, and two units of A that are each held for a period or two."""
    assert cost_of(PIGMENTS, [0, 0, IDLE, 1]) == 10 + 2 * (1 + 2)


def test_a_plan_of_the_peer_that_is_late_does_not_count():
    assert cost_of(PIGMENTS, [1, IDLE, 0, 0]) == math.inf
