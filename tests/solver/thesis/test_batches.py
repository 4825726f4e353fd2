import pytest

from solver import Options, Rate
from solver.thesis.batches import batch_times, first_batch_time
from solver.thesis.first_pattern import first_pattern
from tests.solver.plants import line, plant, product


def one_product(*demand, capacity=(100, 100), min_lot=1, **fields):
    return plant([product(*demand, **fields)], line(capacity, rates=Rate(2, min_lot), max_lots=4))


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (one_product(10, 30), 10),  # 80 hours over 8 micro-periods
        (one_product(30, 10), 15),  # the first period's 60 hours cannot wait
        (one_product(30, 10, opening_stock=20), 5),
        (one_product(90, 90), 25),  # more than the line has
        (one_product(0, 20, capacity=(100, 0)), 10),  # a closed period has no micro-periods
    ],
)
def test_the_first_value_keeps_up_with_the_load_within_capacity(problem, expected):
    assert first_batch_time(problem) == pytest.approx(expected)


def test_the_sweep_runs_from_the_min_lot_to_over_twice_it_nearest_the_first_value_first():
    values = batch_times(one_product(20, 20, min_lot=4.9), Options())
    assert len(set(values)) == 22
    assert (values[0], min(values), max(values)) == pytest.approx((10, 9.8, 2.1 * 9.8))
    assert values == sorted(values, key=lambda value: abs(value - 10))


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("min_lot", [0, 1, 40])
def test_the_number_of_values_is_an_option(count, min_lot):
    values = batch_times(one_product(20, 20, min_lot=min_lot), Options(batch_count=count))
    assert len(set(values)) == count
    assert min(values) > 0


def test_the_first_pattern_makes_long_runs_but_nothing_late():
    products = [product(1, 1, 1, external_cost=99), product(0, 2, 1, external_cost=99)]
    problem = plant(products, line([9, 9, 9], setup_cost=10, starting_product=0))
    assert first_pattern(problem, 1.0) == (((0, 0), (1, 1), (1, 0)), 20)
