"""The problem that the shop rules give, beside the one that the outside check works out from the same workbook."""

import math
import runpy
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import product as pairs

import pytest

from io_excel import Table, build_book, read_book, write_plan
from io_excel.export.inputs import input_sheets
from io_excel.export.workbook import save_workbook
from io_excel.saved.work import Scenario, Work, pack, unpack
from io_excel.stored_plan import read_plan
from lotline.commands import run_command
from lotline.plant_setup import propose, set_up
from solver import evaluate
from solver.scheduling.supply import empty_plan
from tests.conftest import ROOT
from tests.io_excel.export.books import rows_of
from tests.lotline.books import MONDAY, on_shifts
from tests.lotline.books import book as small_book
from tests.mixed_plants import shop_book
from tests.solver.plants import plan, run

CASES = sorted((ROOT / "tests" / "data" / "shop").glob("*.xlsx"))


def near(values):
    return pytest.approx(values, rel=1e-9, abs=1e-9)


def assert_same_plant(shared, problem, path):
    """With every optional shift worked, and with none."""
    outside = runpy.run_path(str(shared / "check_plan.py"))["Plant"]
    every = [{"Line": problem.lines[line].name, "Start": start} for line, start in problem.optional_shifts]
    for own, chosen in ((problem.working(frozenset(problem.optional_shifts)), every), (problem, ())):
        plant = outside(path, chosen)
        assert {line.name: near(list(line.capacity)) for line in own.lines} == plant.capacity
        parts = [part for parts in plant.worked.values() for part in parts]
        priced = [((end - start) / plant.unit * plant.time_price, row) for (start, end), row in parts]
        cost = sum(price if plant.own_prices else row.get("Cost", price) for price, row in priced)
        assert sum(own.optional_shifts[key].cost for key in own.worked_shifts) == near(cost)
    assert (list(problem.periods), problem.priced_in_time) == (plant.periods, plant.own_prices)
    assert problem.steady_runs == plant.steady
    for index, product in enumerate(problem.products):
        name, periods = product.name, range(len(problem.periods))
        assert product.opening_stock == near(plant.opening[name])
        assert list(product.demand) == near(plant.demand[name])
        assert list(problem.receipts[index]) == near(plant.received[name])
        assert list(problem.external_cost[index]) == [math.inf if p is None else p for p in plant.external[name]]
        assert list(problem.holding_price[index]) == near(plant.holding[name])
        assert list(problem.backlog_price[index]) == near(plant.backlog[name] or [math.inf for _ in periods])
        targets = [plant.target(name, period) for period in periods]
        assert list(problem.safety_target[index]) == near(targets)
        assert not any(targets) or list(problem.safety_price[index]) == near(plant.safety[name])
        limits = [min(limit, product.max_stock) for limit in problem.fresh_limit(index)]
        assert limits == near([plant.stock_limit(name, period) for period in periods])
    for line in problem.lines:
        names = {index: problem.products[index].name for index in line.rates}
        assert set(names.values()) == {name for name in plant.products if plant.makes(line.name, name)}
        assert [rate.min_lot for rate in line.rates.values()] == near(
            [plant.least_lot(line.name, n) for n in names.values()]
        )
        assert line.restart is None or line.restart == near(plant.restart(line.name))
        assert line.cleaning is None or line.cleaning[1:3] == near(plant.with_cleaning(line.name, (0, 0)))
        for source, target in pairs(names, names):
            stated = plant.changeover(line.name, names[source], names[target])
            assert line.changeover(source, target) == (stated and near(stated))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_tiny_workbook_is_read_as_the_outside_check_reads_it(shared, path):
    book = read_book(path)
    assert_same_plant(shared, book.problem, path)
    assert not [warning for warning in book.warnings if "not used" in warning.message]


def test_so_is_the_dairy(shared):
    path = shared / "bench" / "shop" / "dairy.xlsx"
    assert_same_plant(shared, read_book(path).problem, path)


@pytest.mark.parametrize("seed", range(20))
def test_so_is_a_plant_that_mixes_all_rules(shared, tmp_path, seed):
    save_workbook(tmp_path / "plant.xlsx", input_sheets(shop_book(seed)))
    assert_same_plant(shared, shop_book(seed).problem, tmp_path / "plant.xlsx")


def test_line_time_prices_stock_by_the_week_beside_money_by_the_month(shared, tmp_path):
    months = [datetime(2027, month, 1) for month in (1, 2, 3)]
    data = small_book(
        Products=[("Product", "Time per unit", "Holding cost", "Backlog cost"), ("A", 1, 1, 10), ("B", 1, None, 10)],
        Demand=[("Product", *months), ("A", 9, 0, 0), ("B", 0, 8, 4)],
        Capacity=[("Line", *months), ("Filler", 10, 10, 10)],
        Settings=[("Setting", "Value"), ("Setup cost per time unit", 70), ("Blank costs", "line time")],
    )
    assert data.problem.holding_price.ravel().tolist() == near([1, 1, 1, 31, 28, 28])
    save_workbook(tmp_path / "plant.xlsx", input_sheets(data))
    assert_same_plant(shared, data.problem, tmp_path / "plant.xlsx")


@pytest.mark.parametrize("seed", range(8))
def test_an_export_opens_as_the_same_plant_with_the_same_shifts(tmp_path, seed):
    book = shop_book(seed)
    offered = list(book.problem.optional_shifts)
    plan = replace(empty_plan(book.problem), shifts=frozenset(offered[::2]), locked_shifts=frozenset(offered[::3]))
    write_plan(tmp_path / "plan.xlsx", book, evaluate(book.problem, plan))
    again = read_book(tmp_path / "plan.xlsx")
    assert [each.attributes for each in again.problem.products] == [each.attributes for each in book.problem.products]
    assert again.problem == book.problem
    assert (again.plan.shifts, again.plan.locked_shifts) == (plan.shifts, plan.locked_shifts)
    assert not [warning for warning in again.warnings if "not used" in warning.message and warning not in book.warnings]
    scenario = Scenario("Base", book, evaluate(book.problem, plan))
    assert unpack(pack(Work((scenario,)))).scenarios[0].plan == scenario.plan


def bare(data, *rows):
    plan = read_plan(Table("Schedule", ("Line", "Period", "Product", "Quantity"), rows), None, data.problem)
    assert evaluate(data.problem, plan).valid
    return [[lot[1:3] for lot in run.lots] for run in plan.runs[0]]


def test_a_bare_schedule_is_parted_where_a_steady_run_would_pause():
    data = small_book(Settings=[("Setting", "Value"), ("Steady runs", "yes")])
    rows = ("Filler", "W1", "A", 10), ("Filler", "W2", "A", 4), ("Filler", "W3", "A", 4)
    assert bare(data, *rows) == [[(0, 10), (0, 4)], [(0, 4)]]


def test_a_bare_schedule_gets_its_cleanings():
    data = small_book(Lines=[("Line", "Clean every", "Cleaning time"), ("Filler", 8, 3)])
    rows = ("Filler", "W1", "A", 6), ("Filler", "W2", "A", 6), ("Filler", "W3", "B", 4)
    assert bare(data, *rows) == [[(0, 6)], [(3, 6)], [(3, 4)]]


def test_an_export_and_the_report_say_what_to_arrange(tmp_path, capsys):
    evening = MONDAY + timedelta(hours=18)
    data = on_shifts(
        (12, 0, 0),
        (1, 0, 8),
        Products=[("Product", "Time per unit", "Holding cost", "Lead time"), ("A", 1, 1), ("B", None, 1, 2)],
        Lines=[("Line", "Clean every", "Cleaning time", "Run since cleaning"), ("Filler", 20, 2, 20)],
        Overtime=[
            ("Line", "Start", "End", "Optional", "Cost"),
            ("Filler", evening, evening + timedelta(hours=4), "yes", 50),
        ],
        Stock_lots=[("Product", "Quantity", "Expires", "Lot"), ("B", 3, MONDAY, "=7")],
    )
    made = plan(data.problem, [run(0, (0, 2, 12))], external=[[0, 0, 0], [0, 0, 8]])
    write_plan(
        path := tmp_path / "plan.xlsx", data, evaluate(data.problem, replace(made, shifts=frozenset({(0, evening)})))
    )
    assert rows_of(path, "Schedule")[1][-2] == "Cleaning"
    assert any("Cleaning" in row for row in rows_of(path, "Timeline")[2:])
    assert rows_of(path, "Extra shifts")[1][:4] == ("Filler", evening, evening + timedelta(hours=4), 50)
    assert rows_of(path, "To buy")[1][1:] == ("B", 8, 0, MONDAY, "today")
    assert rows_of(path, "Expires unused")[1] == (MONDAY, "B", "=7", 2)
    assert ("Extra hours", 4) in [row[:2] for row in rows_of(path, "Summary")]
    assert run_command(["check", str(path)], "") == 0
    assert capsys.readouterr().out.splitlines()[-3:] == [
        "Extra shift: Filler, Mon 1 Mar 18:00 to 22:00, costs 50",
        "Order today: 8 of B, for Wed 3 Mar",
        "Expires unused: 2 of B, on Mon 1 Mar",
    ]


def test_a_new_plant_is_set_up_with_steady_runs_from_where_it_stands():
    weeks = [MONDAY + timedelta(weeks=week) for week in range(3)]
    data = small_book(
        Demand=[("Product", *weeks), ("A", 9, 9, 9), ("B", 0, 0, 0.6)],
        Capacity=[("Line", *weeks), ("Filler", 40, 40, 40)],
        Settings=[("Setting", "Value"), ("Plan from", weeks[1] + timedelta(days=2))],
    )
    # An hour would make more of B than is ever asked for.
    setup = propose(data, MONDAY)
    problem = build_book(set_up(data, setup)).problem
    assert (problem.steady_runs, setup.shortest_run, sum(problem.lines[0].capacity)) == (True, 0.5, 64)
