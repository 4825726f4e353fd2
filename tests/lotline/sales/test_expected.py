"""The expected service, and the plain forecast."""

from statistics import fmean

import pytest

from benchmarks.service.known import trial
from io_excel import InputError, build_book
from lotline.attention import concerns
from lotline.sales.forecast import lacks_forecast, with_forecast
from solver import evaluate
from solver.sales.expected import expected_service, stock_band
from tests.lotline.daily.steps import at
from tests.lotline.sales.plants import WEEKS, plant, sales
from tests.solver.plants import plan, run

UP_AND_DOWN = sales("A", [35, 105] * 4)


def expected(book, runs=()):
    return expected_service(evaluate(book.problem, plan(book.problem, list(runs))), book.outlook)


def test_stock_for_the_mean_week_misses_the_top_of_each_strong_one():
    found = expected(plant(UP_AND_DOWN))
    assert found[:5] == pytest.approx((0.75, 70 / 105, 1, 7 / 9, 8))
    assert (found.missed.tolist(), found.chance.tolist()) == (pytest.approx([17.5, 0]), [0.5, 0])


@pytest.mark.parametrize(
    ("day", "hold", "share"), [(4, 0, 1), (5, 0, 1 - 2.5 / 70), (4, 1, 1 - 2.5 / 70), (7, 0, 0.75)]
)
def test_output_counts_from_the_day_on_which_it_may_ship(day, hold, share):
    # A strong week sells 15 a day, so the stock is 5 short on its fifth day.
    products = [("Product", "Time per unit", "Opening stock", "Hold days"), ("A", 0.01, 70, hold), ("B", 0.01, 0, 0)]
    assert expected(plant(UP_AND_DOWN, Products=products), [run(0, (day, 0, 35))]).on_time == pytest.approx(share)


def test_firm_orders_do_not_vary():
    orders = [("Product", "Due", "Quantity"), ("A", at(3), 70)]
    assert expected(plant(UP_AND_DOWN, Orders=orders))[:3] == pytest.approx((1, 1, 1))


def test_a_forecast_below_recent_sales_is_only_half_believed():
    assert expected(plant(sales("A", [140] * 8))).on_time == pytest.approx(70 / 105)


def test_sales_from_the_plans_first_day_on_are_not_looked_at():
    assert expected(plant(UP_AND_DOWN + sales("A", [7000], until=7))).on_time == pytest.approx(0.75)


@pytest.mark.parametrize("other", [[700] * 4 + [0] * 4, [0] * 7 + [700], [0, 0, 7, 0, 0, 0, 0, 0]])
def test_a_product_with_no_forecast_changes_nothing(other):
    assert expected(plant(UP_AND_DOWN + sales("B", other))).on_time == pytest.approx(0.75)


def test_a_new_product_varies_as_its_like_does():
    demand = [("Product", *WEEKS), ("A", 0, 0, 0, 0), ("B", 70, 70, 70, 70)]
    assert expected(plant(UP_AND_DOWN, Demand=demand), [run(1, (0, 0, 70))]).on_time == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("history", "why"),
    [(sales("A", [70] * 3), "3 whole weeks"), (sales("A", [70] * 8, until=-42), "6 weeks before the plan")],
)
def test_too_little_or_too_old_a_history_gives_no_figure_and_says_why(history, why):
    book = plant(history)
    assert expected(book) is None and any(why in each.message for each in book.warnings)
    with pytest.raises(InputError, match=why):
        with_forecast(book)


def test_a_forecast_error_is_the_mean_miss_so_half_of_it_is_missed():
    found = expected(plant(settings=[("Forecast error", 0.3)]))
    assert (found.on_time, found.weeks) == (pytest.approx(0.85, abs=0.003), 0)
    assert expected(plant()) is None


def test_returns_unknown_products_and_bad_cells_are_reported_and_stay():
    odd = [("A", at(-1), -10), ("C", at(-2), 5), ("A", "soon", 1), ("A", at(-3), "many")]
    book = plant(sales("A", [70] * 4) + odd)
    told = " ".join(each.message for each in book.warnings)
    assert all(text in told for text in ("History!C30 holds a return", "History!A31", "History!B32", "History!C33"))
    assert (book.outlook.history.sold.sum(), len(book.tables["History"].rows)) == (pytest.approx(270), 32)


STEADY = sales("A", [70] * 8)


@pytest.mark.parametrize(
    "history",
    [
        [("A", at(day), 14) for day in range(-28, 0) if day % 7 < 5],
        [*STEADY, ("A", at(-400), 10)],
        sales("A", [70] * 4, until=-84) + sales("A", [70] * 4),
        [*sales("A", [70] * 8, until=-28), ("A", at(3), 10)],
        [("A", at(-7 * week + 6), 70) for week in range(1, 5)],
        [*(("A", at(-7 * week), 70) for week in range(1, 9)), ("A", at(-11), -0.01)],
        [("A", at(-59), 310), ("A", at(-28), 280)],
    ],
    ids=["weekdays", "stray row", "gap", "future row", "week endings", "weekly with a return", "two months"],
)
def test_steady_sales_are_seen_as_steady(history):
    book = plant(history)
    assert (book.outlook.history.weekly_level[0], expected(book).on_time) == pytest.approx((70, 1), abs=0.01)


@pytest.mark.parametrize("row", [("A", at(30), 5), ("C", at(-1), 5), ("A", at(-1), 5)])
def test_one_row_does_not_make_an_old_history_new(row):
    assert expected(plant([*sales("A", [70] * 8, until=-200), row])) is None


def test_weeks_are_spread_over_their_days():
    book = plant([("A", at(-7 * week), 35 if week % 2 else 105) for week in range(1, 9)])
    assert (expected(book).on_time, book.outlook.history.by_day) == (pytest.approx(0.75), False)


def test_the_likeliest_to_run_out_need_attention_and_the_band_holds_both_kinds_of_week():
    book = plant(UP_AND_DOWN, stock=71)
    evaluation = evaluate(book.problem, plan(book.problem, []))
    (risk,) = (each for each in concerns(evaluation, expected(book)) if each.kind == "risk")
    assert (risk.title, risk.detail) == ("A may run out", "17 at risk, 50 % likely in 7 days")
    assert [each[0] for each in stock_band(evaluation, book.outlook, 0)] == pytest.approx([56, 66])


def test_it_agrees_with_the_formula_and_the_range_holds_as_often_as_it_says():
    trials = [trial(10, 30, 700, seed) for seed in range(12)]
    assert max(abs(each.expected - each.analytic) for each in trials) < 0.015
    assert fmean(each.held for each in trials) == pytest.approx(trials[0].said, abs=0.08)


@pytest.mark.parametrize(
    ("weeks", "level"),
    [
        ([700] * 4 + [35, 105] * 4, 70),
        ([0] * 6 + [70, 140], 105),
        ([70] * 8 + [0] * 3, None),
        ([700] * 5 + [70] * 3, 70),
        ([84, 0, 0, 0] * 3, 21),
    ],
    ids=["steady", "new", "stopped", "dying", "rare"],
)
def test_the_plain_forecast(weeks, level):
    book = plant(sales("B", weeks) + sales("A", [7] * len(weeks)))
    rows = {row[0]: row[1:] for row in with_forecast(book)["Demand"].rows}
    assert (rows["A"], rows.get("B")) == ((70,) * 4, level and (level,) * 4)
    assert not lacks_forecast(build_book(with_forecast(book)))
