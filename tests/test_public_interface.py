"""A script needs nothing but `import lotline`."""

import numpy as np
import pytest

import lotline


def test_a_script_builds_a_plant_with_stages_a_crew_and_an_order():
    products = (
        lotline.Product("Bottle", (0, 4), holding_cost=1, components=(lotline.Component(1, 2),)),
        lotline.Product("Bulk", (0, 0), holding_cost=0.25),
    )
    lines = tuple(
        lotline.Line(name, (8, 8), {made: lotline.Rate(1.0)}, lotline.Changeovers((made,), *np.zeros((2, 1, 1))))
        for made, name in enumerate(("Filler", "Mixer"))
    )
    operator = lotline.Resource("Operator", 1, (lotline.Need("production"),))
    order = lotline.Order("SO-1", 0, "W2", 1, 4)
    problem = lotline.Problem(products, lines, ("W1", "W2"), orders=(order,), resources=(operator,))
    # The operator has 8 hours for 12 of work, so 4 of Bulk are made a week early.
    result = lotline.solve(problem, lotline.Options(threads=1))
    assert (result.status, result.cost) == ("optimal", pytest.approx(1))
