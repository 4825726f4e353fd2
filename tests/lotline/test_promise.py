"""One line with 10 hours a week, a unit an hour, and changeovers of 2 hours that cost 30."""

import json
from datetime import timedelta

import pytest

from io_excel import build_book, read_book, write_plan
from io_excel.saved.work import Scenario
from lotline.child_process import NoAnswerError
from lotline.commands import run_command
from lotline.orders.enquiry import covered, new_enquiry, possible_dues, problem_with, tables_with
from lotline.orders.promise import Offer, Promise, accepted, promises
from solver import CannotSolveError, Lot, Run, evaluate
from solver.scheduling.locks import Locks
from solver.scheduling.supply import plan_with_supply
from tests.lotline.books import MONDAY, book

ORDERS = ("Order", "Product", "Due", "Quantity")
NO_FORECAST = [("Product", "W1", "W2", "W3")]


def planned(data, *lines):
    runs = tuple(tuple(Run(product, tuple(Lot(*lot) for lot in lots)) for product, *lots in own) for own in lines)
    evaluation = evaluate(data.problem, plan_with_supply(data.problem, runs))
    assert evaluation.valid
    return Scenario("Base", data, evaluation)


def full_first_week(locked=False, **sheets):
    data = book(Demand=NO_FORECAST, Orders=[ORDERS, ("007", "A", "W1", 10)], **sheets)
    return planned(data, [(0, (0, 0, 10, locked))])


def ask(scenario, product, quantity, wished):
    enquiry = new_enquiry(scenario.book, product, quantity, wished)
    *_, answer = promises(scenario.evaluation, enquiry, seconds=20)
    for offer in filter(None, answer):
        after = accepted(scenario, enquiry, offer, "N", "")
        assert after.evaluation.cost == pytest.approx(scenario.evaluation.cost + offer.extra_cost)
        assert Locks.of(scenario.book.problem, scenario.plan).kept_by(after.plan)
    return answer


def test_a_full_week_gives_the_next_or_makes_an_order_slip():
    earliest, wished = ask(full_first_week(), 1, 5, "W1")
    assert (earliest.due, earliest.extra_cost, earliest.slips) == ("W2", pytest.approx(30), {})
    assert (wished.due, wished.slips) == ("W1", {0: "1 period late"})


def test_a_locked_run_does_not_give_way():
    earliest, wished = ask(full_first_week(locked=True), 1, 5, "W1")
    assert (earliest.due, wished) == ("W2", None)


def test_a_frozen_period_takes_nothing_more():
    data = book(
        Demand=NO_FORECAST, Orders=[ORDERS, ("1", "A", "W1", 2)], Settings=[("Setting", "Value"), ("Frozen periods", 1)]
    )
    assert ask(planned(data, [(0, (0, 0, 2))]), 0, 3, "W1").earliest.due == "W2"


def test_too_much_for_the_horizon_gets_no_date():
    assert ask(full_first_week(), 0, 21, "W1").earliest is None
    assert ask(full_first_week(), 0, 20, "W1").earliest.due == "W3"


def test_output_for_the_forecast_gives_way_to_an_order():
    """All 30 hours make A for a forecast that may be late, so only solving the quantities again finds room."""
    data = book(Demand=[*NO_FORECAST, ("A", 10, 10, 10)])
    earliest, _ = ask(planned(data, [(0, (0, 0, 10), (1, 0, 10), (2, 0, 10))]), 1, 4, "W3")
    assert (earliest.due, earliest.extra_late) == ("W3", pytest.approx(6))


def test_cover_leaves_what_later_orders_need():
    """10 are made in W1, and 4 of them are ordered for W2."""
    data = book(Demand=NO_FORECAST, Orders=[ORDERS, ("1", "A", "W2", 4)])
    scenario = planned(data, [(0, (0, 0, 10))])
    assert covered(scenario.evaluation, new_enquiry(data, 0, 9, "W1")) == (0, pytest.approx(6))


@pytest.mark.parametrize(("forecast", "cost"), [("includes orders", 0), ("on top of orders", 40)])
def test_an_order_within_the_forecast_costs_nothing(forecast, cost):
    """On top, 4 of the forecast are a week late, since the first week is full."""
    data = book(Demand=[*NO_FORECAST, ("A", 10, 0, 0)], Settings=[("Setting", "Value"), ("Forecast", forecast)])
    earliest, _ = ask(planned(data, [(0, (0, 0, 10))]), 0, 4, "W1")
    assert (earliest.due, earliest.extra_cost) == ("W1", pytest.approx(cost))


@pytest.mark.parametrize("quantity", [3, 50])
@pytest.mark.parametrize("forecast", ["includes orders", "on top of orders"])
def test_the_quick_problem_is_the_one_that_the_tables_build(quantity, forecast):
    weeks = [MONDAY + timedelta(weeks=week) for week in range(3)]
    data = book(
        Demand=[("Product", *weeks), ("A", 20, 10, 5)],
        Capacity=[("Line", *weeks), ("Filler", 10, 10, 10)],
        Orders=[ORDERS, ("1", "A", MONDAY + timedelta(days=1), 6)],
        Settings=[("Setting", "Value"), ("Plan by day", 1), ("Working days", "Mon-Fri"), ("Forecast", forecast)],
    )
    for due in possible_dues(data.problem)[::4]:
        enquiry = new_enquiry(data, 0, quantity, due)
        built, quick = (
            build_book(tables_with(data, enquiry, due, "", "")).problem,
            problem_with(data.problem, enquiry, due),
        )
        assert built.orders == quick.orders
        assert built.demand == pytest.approx(quick.demand)


def held_for_two_days(**sheets):
    products = [("Product", "Time per unit", "Holding cost", "Backlog cost", "Hold days"), ("A", 1, 1, 10, 2), ("B", 1)]
    weeks = [MONDAY, MONDAY + timedelta(weeks=1)]
    return book(
        Products=products,
        Capacity=[("Line", *weeks), ("Filler", 70, 70)],
        Settings=[("Setting", "Value"), ("Plan by day", 2)],
        **({"Demand": [("Product", *weeks)]} | sheets),
    )


def test_what_is_made_today_is_promised_for_after_its_hold():
    answer = ask(planned(held_for_two_days(), []), 0, 5, MONDAY)
    assert (answer.earliest.due, answer.wished) == (MONDAY + timedelta(days=2), None)


def test_stock_that_would_expire_is_promised_at_once():
    data = held_for_two_days(Stock_lots=[("Product", "Quantity", "Expires"), ("A", 8, MONDAY + timedelta(days=3))])
    scenario = planned(data, [])
    assert data.problem.opening_stock[0] == 0
    assert covered(scenario.evaluation, new_enquiry(data, 0, 20, MONDAY)) == (8, 0)
    assert ask(scenario, 0, 8, MONDAY).earliest.due == MONDAY


def test_a_held_order_takes_the_forecast_of_the_week_in_which_it_ships():
    data = held_for_two_days(Demand=[("Product", MONDAY, MONDAY + timedelta(weeks=1)), ("A", 7, 14)])
    enquiry = new_enquiry(data, 0, 7, MONDAY + timedelta(days=8))
    # The second week's 2 a day become 1, and are due from Saturday on, as the order is on Sunday.
    assert problem_with(data.problem, enquiry, enquiry.wished).demand[0, :8].tolist() == [3, 1, 1, 1, 1, 1, 8, 1]


def test_whole_units_stay_whole():
    products = [("Product", "Time per unit", "Holding cost", "Backlog cost"), ("A", 1, 1, 10), ("B", 3, 1, 10)]
    scenario = full_first_week(Products=products, Settings=[("Setting", "Value"), ("Whole units", "yes")])
    # Of B, W2 holds 2 after the changeover and W3 holds 3.
    assert ask(scenario, 1, 5, "W2").earliest.due == "W3"
    assert ask(scenario, 1, 6, "W2").earliest is None
    with pytest.raises(CannotSolveError, match="whole"):
        new_enquiry(scenario.book, 1, 2.5, "W1")


def test_a_promise_makes_its_components_and_waits_for_its_material():
    data = book(
        Products=[
            ("Product", "Time per unit", "Holding cost", "Backlog cost"),
            ("A", 1, 1, 10),
            ("B", 1, 1, None),
            ("Cap", None, 0, None),
        ],
        Demand=NO_FORECAST,
        Capacity=[("Line", "W1", "W2", "W3"), ("Filler", 10, 10, 10), ("Mixer", 10, 10, 10)],
        Rates=[("Line", "Product"), ("Filler", "A"), ("Mixer", "B")],
        Components=[("Product", "Component", "Quantity per unit"), ("A", "B", 1), ("A", "Cap", 1)],
        Receipts=[("Product", "Due", "Quantity"), ("Cap", "W2", 5)],
    )
    earliest, wished = ask(planned(data, [], []), 0, 5, "W1")
    assert (earliest.due, wished) == ("W2", None)
    assert [sum(run.quantity for run in runs) for runs in earliest.plan.runs] == pytest.approx([5, 5])


def test_the_command_answers_and_accepts(tmp_path, capsys):
    scenario, plan, out = full_first_week(), tmp_path / "plan.xlsx", tmp_path / "new.xlsx"
    write_plan(plan, scenario.book, scenario.evaluation)
    words = ["promise", str(plan), "--product", "B", "--quantity", "5", "--date", "W1"]
    assert run_command([*words, "--json", "--out", str(out), "--order", "0099"], "1") == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["status"], answer["earliest"]["date"]) == ("later", "W2")
    assert [slip["order"] for slip in answer["wished"]["slips"]] == ["007"]
    assert [(order.number, order.due) for order in read_book(out).problem.orders] == [("007", "W1"), ("0099", "W2")]
    for wrong in (["--product", "Z"], ["--quantity", "nan"], ["--date", "W9"]):
        assert run_command(words + wrong, "1") == 2


@pytest.mark.parametrize(("found_at", "date", "told"), [(1, "W3", False), (6, "W2", True)])
def test_the_command_answers_with_what_it_has_in_time(found_at, date, told, tmp_path, capsys, monkeypatch):
    """A search that finds W3, and W2 after 8 s. It goes on past its time only if it has no date by then."""
    scenario = full_first_week()

    def slowly(job, seconds, stop, on_progress):
        for passed in range(9):
            if stop.is_set():
                raise NoAnswerError("Stopped.")
            if passed in (found_at, 8):
                yield Promise(Offer("W2" if passed == 8 else "W3", scenario.plan, 0, 0, 0, {}))
            on_progress(passed)

    monkeypatch.setattr("lotline.commands.promise.answers_from_child", slowly)
    write_plan(tmp_path / "plan.xlsx", scenario.book, scenario.evaluation)
    assert (
        run_command(["promise", str(tmp_path / "plan.xlsx"), "--product", "B", "--quantity", "5", "--json"], "1") == 0
    )
    out, err = capsys.readouterr()
    assert (json.loads(out)["earliest"]["date"], json.loads(out)["warnings"]) == (date, [])
    assert ("No date has been found yet" in err) == told
