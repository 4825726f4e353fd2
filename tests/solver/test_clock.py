from datetime import datetime

from solver import evaluate
from solver.scheduling.clock import to_datetime
from tests.solver.plants import line, plan, plant, product, run

PRODUCTS = [product(0, 0), product(0, 0)]


def may(day, hour=0):
    return datetime(2027, 5, day, hour)


def times(problem, *runs, convert=float):
    rows = evaluate(problem, plan(problem, runs)).schedule
    return [tuple(map(convert, (row.start, row.setup_end, row.end))) for row in rows]


def test_without_dates_a_period_is_as_long_as_its_largest_capacity():
    problem = plant(PRODUCTS, line([10, 4]), line([6, 8]))
    assert problem.period_edges == (0, 10, 18)
    assert problem.clocks[1].stops() == [(6, 10)]


def test_lots_follow_each_other_from_the_start_of_their_period():
    problem = plant(PRODUCTS, line([10, 10], 2, starting_product=0))
    runs = run(0, (0, 0, 3)), run(1, (0, 2, 1)), run(0, (1, 2, 4))
    assert times(problem, *runs) == [(0, 0, 3), (3, 5, 6), (10, 12, 16)]


def test_a_run_that_carries_on_is_in_one_piece():
    problem = plant(PRODUCTS, line([10, 10], 2, starting_product=0))
    assert times(problem, run(0, (0, 0, 3)), run(1, (0, 2, 1), (1, 0, 4))) == [(0, 0, 3), (7, 9, 10), (10, 10, 14)]


def test_without_shifts_capacity_is_spread_over_the_dates():
    problem = plant(PRODUCTS, line([8, 8], 2, starting_product=0), period_dates=(may(3), may(4), may(5)))
    assert times(problem, run(1, (1, 2, 4)), convert=to_datetime) == [(may(4), may(4, 6), may(4, 18))]


def test_work_ends_at_a_stop_and_the_next_lot_waits_for_the_shift():
    # The night shift gives two hours to the first day and six to the second.
    shifts = (may(3, 6), may(3, 10)), (may(3, 22), may(4, 6))
    only = line([6, 6], 1, starting_product=0, working_times=shifts)
    problem = plant(PRODUCTS, only, period_dates=(may(3), may(4), may(5)))
    assert times(problem, run(0, (0, 0, 4)), run(1, (0, 1, 1), (1, 0, 6)), convert=to_datetime) == [
        (may(3, 6), may(3, 6), may(3, 10)),
        (may(3, 22), may(3, 23), may(4)),
        (may(4), may(4), may(4, 6)),
    ]
    stops = problem.clocks[0].stops()
    assert [tuple(map(to_datetime, stop)) for stop in stops] == [
        (may(3), may(3, 6)),
        (may(3, 10), may(3, 22)),
        (may(4, 6), may(5)),
    ]
