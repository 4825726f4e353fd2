"""Scrap uses components, and whole units may pass a stock limit by less than a unit."""

import random

import openpyxl
import pytest

from io_excel import read_book, write_plan
from io_excel.book import FORMAT_PROPERTY
from solver import Options, evaluate, solve
from solver.scheduling.supply import empty_plan
from tests.conftest import ROOT
from tests.lotline.books import book
from tests.solver.plants import X, line, plan, plant, product, run

SHOP = ROOT / "tests" / "data" / "shop"


@pytest.mark.parametrize(("name", "cost"), [("scrap-uses-components", 6), ("whole-units-and-limits", 2)])
def test_each_gives_its_argued_optimum_in_a_file_that_release_2_refuses(name, cost, tmp_path):
    data = read_book(SHOP / f"{name}.xlsx")
    result = solve(data.problem, Options(threads=1))
    assert (result.status, result.cost, result.evaluation.total_short) == ("optimal", pytest.approx(cost), 0)
    write_plan(tmp_path / "plan.xlsx", data, result.evaluation)
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").custom_doc_props[FORMAT_PROPERTY].value == "3"


def with_film(*quantities):
    return book(
        Products=[("Product", "Time per unit", "Scrap", "Opening stock"), ("A", 0.5, 0.2), ("B", None, None, 9)],
        Demand=[("Product", "W1", "W2", "W3"), ("A", 9, 0, 0)],
        Components=[("Product", "Component", "Quantity per unit"), *(("A", "B", each) for each in quantities)],
    )


def test_rows_for_one_component_add_up():
    data = with_film(1, 3)
    assert data.problem.products[0].components == ((1, 5),)
    assert any("added up" in warning.message for warning in data.warnings)


def test_a_plan_that_left_scrap_out_says_so():
    problem = with_film(1).problem
    (breach,) = evaluate(problem, plan(problem, [run(0, (0, 0, 9))])).breaches
    assert breach.message.startswith("B, W1: 2.25 more is used than there is. Scrap uses components too")
    assert "a good unit of A takes 1.25, not 1" in breach.message


@pytest.mark.parametrize("limit", [{"max_stock": 0}, {"shelf_life": 0}, {}])
@pytest.mark.parametrize(("due", "valid"), [(1.4, True), (1.0001, True), (1, False)])
def test_stock_may_pass_a_limit_by_less_than_a_unit(limit, due, valid):
    problem = plant([product(due, **limit)], line([9]), whole_units=True, storage_limit=X if limit else 0)
    assert evaluate(problem, plan(problem, [run(0, (0, 0, 2))])).valid == valid


def test_without_whole_units_it_may_not():
    problem = plant([product(1.4, max_stock=0)], line([9]))
    assert not evaluate(problem, plan(problem, [run(0, (0, 0, 2))])).valid


def test_buying_whole_units_always_gives_a_valid_plan():
    draw = random.Random(0)
    for _ in range(300):
        products = [
            product(
                *(draw.choice([0, 1.4, 0.0004, 7 * draw.random()]) for _ in range(8)),
                external_cost=[draw.choice([X, 3, 5, 9]) for _ in range(8)] if draw.random() < 0.5 else 4,
                holding_cost=0.1,
                backlog_cost=draw.choice([None, None, 2]),
                opening_stock=draw.choice([0, 0, 2.5, -1]),
                max_stock=draw.choice([0, 0, 1.5, X]),
                shelf_life=draw.choice([None, 0, 1]),
            )
            for _ in range(draw.choice([1, 3]))
        ]
        problem = plant(products, line([0] * 8), whole_units=True, storage_limit=draw.choice([X, X, 0, 2.5]))
        assert not evaluate(problem, empty_plan(problem)).breaches, problem
