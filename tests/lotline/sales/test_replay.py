"""The history's replay, the days that an update adds to it, and the command line."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.service.plants import history_table
from io_excel import InputError, build_book
from lotline.editing.cells import records
from lotline.sales.cover import Point, cover_curve, present_cover
from lotline.sales.replay import Policy, Replay, with_cover
from lotline.sales.rule import by_the_rule
from solver.best.native.warmup import compile_kernels
from tests.lotline.books import on_shifts
from tests.lotline.daily.steps import at, brought
from tests.lotline.daily.test_newer_lists import ORDER, count, listing
from tests.lotline.sales.plants import HEAD, plant, sales
from tests.mixed_plants import shop_book

SWINGS = sales("A", [70, 140, 35, 105] * 3) + sales("B", [70] * 12)


def test_more_cover_gives_more_service_for_more_stock():
    compile_kernels()
    policies = [Policy(0), Policy(14), Policy(20, True)]
    found = {each.policy: each for each in cover_curve(Replay.of(plant(SWINGS)), policies, 1, seconds=0.05)}
    none, much, _ = (found[each] for each in policies)
    assert none.service < 0.97 < much.service and none.days_of_stock < much.days_of_stock


def test_a_week_is_planned_without_its_own_sales():
    replay = Replay.of(plant(SWINGS))
    sold = replay.history.sold.copy()
    sold[:, -7:] *= 10
    other = replace(replay, history=replace(replay.history, sold=sold))
    (*before, last), (*same, changed) = (list(each.run(Policy(20, True), 0)) for each in (replay, other))
    assert before == same and last[3:] == changed[3:] and changed.on_time < changed.sold
    assert Point.of(Policy(20, True), before).service == pytest.approx(1)


def test_a_correction_in_a_file_of_sales_replaces_only_its_own_row():
    fresh = listing("History", HEAD, ("A", at(-20), 17), ("A", at(0), 10))
    history = brought(plant(sales("A", [70] * 4)), [], at(1), fresh=fresh).scenario.book.outlook.history
    assert history.sold.sum() == pytest.approx(280 + 7 + 10)


def test_a_cover_is_set_for_products_that_state_their_own_too():
    products = [("Product", "Time per unit", "Days of cover"), ("A", 0.01, 3), ("B", 0.01, None)]
    book = plant(SWINGS, Products=products)
    assert present_cover(book) == 3
    assert [each.days_of_cover for each in build_book(with_cover(book.tables, 7)).problem.products] == [7, 7]


def test_too_short_a_history_is_not_replayed():
    with pytest.raises(InputError, match="8 whole weeks of sales, and History has 5"):
        Replay.of(plant(sales("A", [70] * 5)))


def test_the_rule_makes_what_runs_out_first_up_to_its_days():
    demand = [("Product", *(at(7 * week) for week in range(4))), ("A", *[70] * 4), ("B", *[70] * 4)]
    runs = by_the_rule(plant(Demand=demand, stock=30).problem, 20).plan.runs[0]
    assert [run.product for run in runs[:2]] == [1, 0] and runs[0].lots[0].quantity == pytest.approx(200)


@pytest.mark.parametrize("seed", range(5))
def test_any_plant_with_dates_can_be_replayed(seed):
    short = on_shifts((4, 4, 4), (1, 1, 1), Settings=[("Setting", "Value"), ("Horizon end", at(3))])
    book = next(each for each in map(shop_book, range(5 * seed, 99)) if each.problem.period_dates) if seed else short
    problem, first = book.problem, book.problem.period_dates[0] - 56 * (at(1) - at(0))
    sold = np.outer(problem.demand.sum(axis=1) / problem.day_edges[-1], np.ones(56))
    history = history_table([each.name for each in problem.products], first, sold)
    replay = Replay.of(build_book({**book.tables, "History": history}), most_weeks=1)
    for policy in (Policy(3), Policy(20, True)):
        weeks = list(replay.run(policy, 0.02))
        assert len(weeks) == 2 and all(0 < each.on_time <= each.sold + 1e-6 for each in weeks)


@pytest.mark.parametrize(
    ("fresh", "added"),
    [
        (None, [(10, "yes"), (10, "yes")]),
        (count(40, 0), [(15, None), (15, None)]),
        (listing("Orders", ORDER, ("S2", "A", at(9), 1)), [(9, "yes"), (16, "yes")]),
        (listing("History", HEAD, ("A", at(0), 3)), [(3, None), (10, "yes")]),
    ],
    ids=["assumed", "by the count", "orders do not tell the rest", "from a file"],
)
def test_an_update_adds_its_days_to_the_history(fresh, added):
    orders = [ORDER, ("S1", "A", at(1), 7)] if fresh and "Orders" in fresh.tables else None
    after = brought(plant(sales("A", [70] * 4), Orders=orders), [], at(2, 6), fresh=fresh).scenario.book
    rows = records(after.tables["History"])
    assert [(row["Quantity"], row.get("Assumed")) for row in rows[28:]] == added
    assert after.outlook.history.known[28:].tolist() == [mark is None for _, mark in added]
