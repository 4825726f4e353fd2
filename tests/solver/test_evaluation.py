"""The evaluator, on plans small enough to cost and fault by hand."""

from dataclasses import replace

import pytest

from solver import Changeover, Rate, evaluate
from tests.solver.plants import X, line, plan, plant, product, run

A, B, C = range(3)


def two_products(capacity=(10, 10, 10), setup_time=2, strict=False, **fields):
    """No demand, so only the line's rules can break. It starts on A."""
    only = line(capacity, setup_time, 30, **{"starting_product": A, **fields})
    return plant([product(0, 0, 0), product(0, 0, 0)], only, strict_periods=strict)


def judged(problem, *runs, external=None):
    return evaluate(problem, plan(problem, runs, external=external))


def broken(problem, *runs, external=None):
    return [breach.rule for breach in judged(problem, *runs, external=external).breaches]


def test_every_kind_of_cost():
    products = [
        product(2, 6, holding_cost=1, external_cost=[X, 7], safety_stock=3, safety_cost=10),
        product(4, 0, backlog_cost=5),
    ]
    problem = plant(products, line([10, 10], 2, 30, Rate(1, unit_cost=0.5), starting_product=A, idle_cost=0.25))
    evaluation = judged(problem, run(A, (0, 0, 7)), run(B, (1, 2, 3)), external=[[0, 2], [0, 0]])
    assert evaluation.valid
    assert (evaluation.stock.tolist(), evaluation.backlog.tolist()) == ([[5, 1], [0, 0]], [[0, 0], [4, 1]])
    assert evaluation.costs == {
        "setup": 30,
        "holding": 5 + 1,
        "external": 2 * 7,
        "backlog": (4 + 1) * 5,
        "production": 10 * 0.5,
        "safety": (3 - 1) * 10,
        "idle": (3 + 5) * 0.25,
        "shifts": 0,
    }
    assert (evaluation.cost, evaluation.changeover_count, evaluation.used.tolist()) == (102, 1, [[7, 5]])


def test_a_changeover_is_read_from_the_row_left_to_the_column_started():
    problem = plant([product(0), product(0)], line([9], [[0, 1], [2, 0]], [[0, 10], [20, 0]], starting_product=B))
    evaluation = judged(problem, run(A, (0, 2, 1)))
    assert (evaluation.valid, evaluation.cost) == (True, 20)


def test_with_no_starting_product_the_first_run_has_a_min_lot_but_no_changeover():
    problem = two_products(starting_product=None, rates=Rate(1, min_lot=3))
    evaluation = judged(problem, run(B, (1, 0, 3)))
    assert (evaluation.valid, evaluation.cost, evaluation.changeover_count) == (True, 0, 0)
    assert broken(problem, run(B, (1, 0, 2))) == ["min lot"]


def test_only_the_run_under_way_is_free_of_min_lot_and_lot_multiple():
    problem = two_products(rates=Rate(1, min_lot=4, lot_multiple=2))
    assert broken(problem, run(A, (0, 0, 1))) == []
    assert broken(problem, run(B, (0, 2, 4)), run(A, (1, 2, 1))) == ["min lot", "lot multiple"]


@pytest.mark.parametrize(
    ("lots", "loose", "strict"),
    [
        ([(0, 2, 4), (2, 0, 1)], [], []),
        ([(0, 1, 0), (1, 1, 4)], [], ["strict periods"]),
        ([(0, 2, 0), (2, 0, 4)], [], ["strict periods"]),
        ([(0, 2, 3), (1, 0, 1)], [], ["strict periods"]),
        ([(0, 2, 2), (1, 0, 1)], ["min lot"], ["min lot"]),
        ([(0, 1, 4), (1, 1, 0)], ["changeover"], ["changeover", "strict periods"]),
        ([(0, 1, 4)], ["changeover"], ["changeover"]),
        ([(0, 3, 4)], ["changeover"], ["changeover"]),
        ([(0, 2, 8)], [], []),
        ([(0, 2, 8.01)], ["capacity"], ["capacity"]),
        ([(1, 2, 4), (0, 0, 1)], ["order"], ["order"]),
        ([(0, 2, 6), (1, 0, -1)], ["negative"], ["negative"]),
    ],
)
def test_a_run_with_a_changeover_of_2_and_a_min_lot_of_4(lots, loose, strict):
    problem = two_products(rates=Rate(1, min_lot=4))
    assert broken(problem, run(B, *lots)) == loose
    assert broken(replace(problem, strict_periods=True), run(B, *lots)) == strict


def test_a_run_may_not_begin_before_the_last_one_has_ended():
    assert broken(two_products(), run(A, (0, 0, 1), (2, 0, 1)), run(B, (1, 2, 1))) == ["order"]


def test_a_min_lot_of_zero_allows_a_way_round_a_forbidden_pair():
    only = line([9], 1, [[0, 1, X], [1, 0, 1], [1, 1, 0]], Rate(1, min_lot=0), starting_product=A)
    problem = plant([product(0)] * 3, only)
    assert broken(problem, run(C, (0, 1, 1))) == ["forbidden"]
    assert broken(problem, run(B, (0, 1, 0)), run(C, (0, 1, 1))) == []


def test_a_line_makes_only_its_own_products_even_if_it_starts_on_another():
    problem = two_products(rates={B: Rate(1)})
    assert broken(problem, run(A, (0, 0, 1))) == ["cannot make"]
    assert broken(problem, run(B, (0, 2, 1))) == []


def test_max_lots_counts_rows_so_a_carried_setup_is_free():
    problem = two_products(max_lots=1)
    assert broken(problem, run(A, (0, 0, 1)), run(B, (1, 2, 1))) == []
    assert broken(problem, run(A, (0, 0, 1), (1, 0, 1)), run(B, (1, 2, 1))) == ["max lots"]


@pytest.mark.parametrize(
    ("max_lot", "cleaning", "expected"), [(3, 1, []), (X, 1, ["forbidden"]), (3, 0, ["forbidden"]), (2, 1, ["max lot"])]
)
def test_a_product_follows_itself_only_with_a_max_lot_and_a_cleaning(max_lot, cleaning, expected):
    problem = two_products(setup_time=[[cleaning, 2], [2, 0]], rates=Rate(1, max_lot=max_lot))
    assert broken(problem, run(A, (0, 0, 2), (1, 0, 1)), run(A, (1, cleaning, 2))) == expected


def test_a_shutdown_ends_the_run_and_the_next_pays_the_restart():
    problem, across = two_products([10, 0, 10], restart=Changeover(3, 7)), run(A, (0, 0, 1), (2, 0, 1))
    for following in (A, B):
        evaluation = judged(problem, run(A, (0, 0, 1)), run(following, (2, 3, 1)))
        assert (evaluation.valid, evaluation.cost, evaluation.changeover_count) == (True, 7, 1)
    assert broken(problem, run(A, (2, 0, 1))) == ["changeover"]
    assert broken(problem, across) == ["shutdown"]
    assert broken(two_products([10, 0, 10]), across) == []


def test_lost_demand_stays_lost_and_what_was_owed_at_the_start_is_due_first():
    problem = plant([product(3, 2, opening_stock=-2)], line([9, 9]))
    evaluation = judged(problem, run(A, (0, 0, 1), (1, 0, 6)))
    assert (evaluation.valid, evaluation.short.tolist(), evaluation.stock.tolist()) == (True, [[4, 0]], [[0, 4]])


def test_what_can_be_bought_may_not_be_short_and_the_rest_may_not_be_bought():
    problem = plant([product(1, 1, external_cost=[X, 5])], line([9, 9]))
    assert broken(problem) == ["demand"]
    assert broken(problem, external=[[0, 1]]) == []
    assert broken(problem, external=[[1, 1]]) == ["not for sale"]


@pytest.mark.parametrize(
    ("fields", "storage", "rule"), [({"max_stock": 3}, X, "stock limit"), ({}, 3, "storage limit")]
)
def test_stock_limits_give_way_only_to_the_opening_stock(fields, storage, rule):
    problem = plant([product(2, 4, opening_stock=8, **fields)], line([9, 9]), storage_limit=storage)
    assert broken(problem, run(A, (1, 0, 1))) == []
    assert broken(problem, run(A, (1, 0, 2))) == [rule]
    assert broken(problem, run(A, (0, 0, 1))) == [rule]


def test_shelf_life_limits_stock_to_the_next_demand_until_the_horizon_ends_sooner():
    problem = plant([product(0, 2, 3, 0, shelf_life=2)], line([9] * 4))
    assert broken(problem, run(A, (0, 0, 5), (2, 0, 9))) == []
    assert [breach.period for breach in judged(problem, run(A, (0, 0, 5), (1, 0, 1))).breaches] == [1]


def test_less_shortage_beats_less_cost():
    problem = plant([product(0, 5, holding_cost=100)], line([9, 9]))
    short, dear, cheap = (judged(problem, run(A, lot)) for lot in [(1, 0, 4), (0, 0, 5), (1, 0, 5)])
    assert dear.beats(short) and cheap.beats(dear)
    assert not (short.beats(dear) or cheap.beats(cheap))


def test_a_breach_says_where_and_what():
    (breach,) = judged(two_products(rates=Rate(1, min_lot=4)), run(A, (0, 0, 1)), run(B, (1, 2, 3))).breaches
    assert (breach.line, breach.run, breach.period, breach.product) == (0, 1, 1, B)
    assert breach.message == "Line 1, period 2: the run of B makes 3, below the min lot of 4."
