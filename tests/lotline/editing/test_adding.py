import math

import pytest

from io_excel import build_book
from lotline.editing.adding import with_line, with_product
from tests.lotline.books import tables
from tests.mixed_plants import mixed_book

THREE = {
    "Products": [("Product", "Time per unit", "Opening stock"), ("A", 1, 7), ("B", 2, 0), ("C", 1, 0)],
    "Capacity": [("Line", "W1", "W2", "W3"), ("East", 10, 10, 10), ("West", 5, 5, 0)],
    "Setup_time": [("From", "A", "B", "C"), ("A", 0, 2, 5), ("B", 3, 0, 1), ("C", "X", 1, 0)],
    "Setup_cost": None,
}


def test_a_product_changes_over_as_its_like_does():
    problem = build_book(with_product(tables(**THREE), "D", "Dill", "A", {})).problem
    added, times = problem.products[3], problem.lines[0].changeovers.time
    assert (added.name, added.description, added.opening_stock, added.demand) == ("D", "Dill", 0, (0, 0, 0))
    assert (times[3].tolist(), times[:, 3].tolist()) == ([2, 2, 5, 0], [2, 3, math.inf, 0])


def test_its_own_speeds_leave_the_other_products_on_every_line():
    problem = build_book(with_product(tables(**THREE), "D", "", "A", {"East": 0.5, "West": None})).problem
    paces = [{at: rate.time_per_unit for at, rate in line.rates.items()} for line in problem.lines]
    assert paces == [{0: 1, 1: 2, 2: 1, 3: 0.5}, {0: 1, 1: 2, 2: 1}]


@pytest.mark.parametrize("seed", range(25))
def test_any_plant_takes_a_copy_of_a_product_and_of_a_line(seed):
    book = mixed_book(seed)
    like, line = seed % len(book.problem.products), book.problem.lines[-1]
    changed = with_line(with_product(book.tables, "New", "", book.problem.products[like].name, {}), "Spare", line.name)
    problem = build_book(changed).problem
    added, spare = len(problem.products) - 1, next(each for each in problem.lines if each.name == "Spare")
    assert problem.products[added].components == problem.products[like].components
    assert all(each.rates.get(added) == each.rates.get(like) for each in problem.lines)
    assert spare.rates.keys() - {added} == line.rates.keys() and spare.starting_product is None
