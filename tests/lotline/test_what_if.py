"""What if, and why a run is where it is."""

import math

import pytest

from io_excel import build_book
from lotline.daily.stops import Stop, with_stops
from lotline.what_if import (
    WhatIf,
    as_it_stands,
    outcome,
    with_demand_scaled,
    with_line_closed,
    with_line_slower,
    with_receipt_late,
)
from lotline.why.slack import reasons, slacks
from tests.lotline.books import book, on_shifts
from tests.lotline.daily.steps import at, products, scenario_of
from tests.solver.plants import run

ORDERS = [("Order", "Product", "Due", "Quantity"), ("S1", "B", "W2", 10), ("S2", "B", "W3", 6)]
HOUR = 3600


@pytest.mark.parametrize(("orders_too", "demand"), [(False, [0, 12, 6]), (True, [0, 15, 6])])
def test_demand_changes_for_the_chosen_products_and_periods(orders_too, demand):
    changed = build_book(with_demand_scaled(book(Orders=ORDERS), 1.5, {"B"}, range(2), orders_too))
    assert changed.problem.demand.tolist() == [[9, 0, 0], demand]


def test_a_delivery_comes_later_or_not_at_all():
    data = book(Receipts=[("Product", "Due", "Quantity"), ("A", "W2", 5)])
    assert [build_book(with_receipt_late(data.tables, 0, late)).problem.receipts[0].tolist() for late in (1, 2)] == [
        [0, 0, 5],
        [0, 0, 0],
    ]
    data = on_shifts((0, 0, 0), (0, 0, 0), Receipts=[("Product", "Due", "Quantity"), ("A", at(-4), 5)])
    assert build_book(with_receipt_late(data.tables, 0, 2)).problem.receipts[0].tolist() == [0, 0, 5]


@pytest.mark.parametrize(
    ("change", "late"),
    [
        (lambda tables: with_line_slower(tables, "Filler", 0.5), "3"),
        (lambda tables: with_stops(tables, [Stop("Filler", at(0, 6), at(0, 10))]), "2"),
    ],
)
def test_as_it_stands_the_same_runs_are_made_later(change, late):
    scenario = scenario_of(on_shifts((8, 0, 0), (0, 0, 0)), [run(0, (0, 0, 8))])
    after = as_it_stands(scenario, WhatIf("Slower", change(scenario.tables)))
    assert (after.evaluation.valid, after.evaluation.made.sum(), outcome(after)["Late"]) == (True, 8, late)


def test_a_line_is_closed_for_a_period():
    assert build_book(with_line_closed(book().tables, "Filler", 1)).problem.lines[0].capacity == (10, 0, 10)


@pytest.mark.parametrize(
    ("demand", "stock", "runs_out", "hours"),
    [
        ((4, 0, 0), 0, 0, 14),
        ((0, 0, 4), 0, 2, 62),
        ((2, 0, 2), 0, 0, 16),
        ((2, 0, 2), 2, 2, 64),
        ((2, 0, 2), 4, None, math.inf),
    ],
)
def test_a_run_can_slip_until_its_last_needed_unit_is_due(demand, stock, runs_out, hours):
    # It makes a unit an hour, from 06:00 to 10:00 on the first day.
    data = on_shifts(demand, (0, 0, 0), Products=products(("Opening stock", stock, 0)))
    slack = slacks(scenario_of(data, [run(0, (0, 0, 4))]).evaluation)[0, 0]
    assert (slack.runs_out, slack.time / HOUR) == (runs_out, pytest.approx(hours))


def test_moving_a_day_either_way_is_priced():
    evaluation = scenario_of(on_shifts((0, 4, 0), (0, 0, 0)), [run(0, (1, 0, 4))]).evaluation
    assert [link[:2] for link in reasons(evaluation, (0, 0))] == [
        ("Without it", "A runs out on Tue 2 Mar"),
        ("It can slip", "14 h"),
        ("A day earlier", "Cost +4"),
        ("A day later", "Cost +40, units late +4"),
    ]
