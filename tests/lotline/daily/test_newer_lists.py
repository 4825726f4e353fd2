"""What newer lists of receipts, orders and stock say about the time that has passed."""

import pytest

from io_excel import Table
from lotline.daily.lots import broken_lots
from lotline.sources import Fresh
from solver import Options, solve
from tests.lotline.books import on_shifts
from tests.lotline.daily.steps import again, at, brought, products, runs_left, stock
from tests.solver.plants import run

RECEIPT, ORDER = ("Product", "Due", "Quantity"), ("Order", "Product", "Due", "Quantity")
NOTHING = (0, 0, 0)


def listing(name, headers, *rows):
    return Fresh({name: Table(name, headers, rows)})


def count(a, b):
    table = Table("Products", ("Product", "Opening stock"), (("A", a), ("B", b)))
    cells = frozenset((name, "Opening stock") for name in "AB")
    return Fresh({"Products": table}, frozenset("AB"), cells={"Products": cells})


@pytest.mark.parametrize(
    ("moment", "listed", "in_stock"),
    [
        (at(2), ("A", at(1), 5), 0),
        (at(2), ("A", at(2), 5), 0),
        (at(2), ("A", at(1), 2), 3),
        (at(2), ("A", at(2), 4), 5),
        (at(1, 12), ("B", at(2), 1), 5),
        (at(1, 12), ("A", at(1), 5), 0),
    ],
    ids=["overdue", "slipped", "in part", "another", "come today", "still due today"],
)
def test_a_delivery_counts_once(moment, listed, in_stock):
    data = on_shifts(NOTHING, NOTHING, Receipts=[RECEIPT, ("A", at(1), 5)])
    result = brought(data, [], moment, fresh=listing("Receipts", RECEIPT, listed))
    assert (stock(result)[0], result.scenario.book.problem.receipts.sum()) == (in_stock, listed[2])


def test_the_open_rest_of_an_order_is_neither_stock_nor_lost():
    data = on_shifts(NOTHING, NOTHING, Orders=[ORDER, ("S1", "A", at(0), 8)])
    fresh = listing("Orders", ORDER, ("S1", "A", at(0), 3))
    result = brought(data, [run(0, (0, 0, 8))], at(1), [("A", 5)], fresh=fresh)
    assert stock(result)[0] == 0 and not any("lost" in note for note in result.notes)


@pytest.mark.parametrize("forecast", [0, 3, 8])
def test_an_order_that_has_shipped_today_takes_its_stock_once(forecast):
    data = on_shifts(
        (forecast, 0, 0), NOTHING, Products=products(("Opening stock", 20, 0)), Orders=[ORDER, ("S1", "A", at(0), 8)]
    )
    result = brought(data, [], at(0, 10), fresh=listing("Orders", ORDER, ("S2", "B", at(2), 0)))
    assert stock(result)[0] - result.scenario.book.problem.demand[0].sum() == 12


@pytest.mark.parametrize(("counted", "adds", "in_stock"), [(0, True, 4), (0, False, 0), (4, True, 4), (3, True, 3)])
def test_a_count_from_before_the_shift_gets_the_shifts_output(counted, adds, in_stock):
    data = on_shifts((0, 8, 0), NOTHING)
    result = brought(data, [run(0, (0, 0, 8))], at(0, 10), fresh=count(counted, 0), adds_to_count=adds)
    assert stock(result)[0] == in_stock
    if adds and not counted:
        late = again(result.scenario, at(0, 10), [("A", 1, {"Start": at(0, 6), "End": at(0, 10)})])
        assert stock(late)[0] == 1


def test_the_run_under_way_grows_where_its_product_would_be_short():
    result = brought(on_shifts((8, 0, 0), NOTHING), [run(0, (0, 0, 8))], at(0, 8), fresh=count(0, 0))
    assert runs_left(result) == [(1, "A", 6)]
    solved = solve(result.scenario.book.problem, Options(time_limit=1, threads=1), start=result.scenario.plan)
    assert (solved.evaluation.total_short, solved.plan.runs[0][0].quantity) == (0, 8)


def test_a_run_that_finished_early_is_not_dropped():
    result = brought(on_shifts((8, 0, 0), NOTHING), [run(0, (0, 0, 8))], at(0, 12), [("A", 8, {"ID": 1})])
    assert result.changes(result.scenario.evaluation) == []


def test_a_lot_that_passes_its_limit_across_an_update_is_named():
    data = on_shifts((8, 6, 0), NOTHING, Products=products(("Max lot", 9, None)))
    result = brought(data, [run(0, (0, 0, 8))], at(0, 12))
    assert not list(broken_lots(result.scenario.evaluation, result.scenario.log))
    solved = solve(result.scenario.book.problem, Options(time_limit=1, threads=1), start=result.scenario.plan)
    assert "comes to 14, which is above its max lot of 9" in result.notes_on(solved.evaluation)[0]
