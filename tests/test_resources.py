import math

import pytest

import resources
from io_excel import read_book
from io_excel.export.workbook import save_workbook
from resources.make_examples import EXAMPLES

FOLDER = resources.examples()[0].path.parent


def test_every_shipped_workbook_is_listed_and_borrowed_data_has_its_credit():
    assert sorted(example.path for example in resources.examples()) == sorted(FOLDER.glob("*.xlsx"))
    assert [example.path.name for example in resources.examples() if not example.credit] == [
        *EXAMPLES,
        "make-and-pack.xlsx",
        "dairy.xlsx",
    ]


@pytest.mark.parametrize("example", resources.examples(), ids=lambda example: example.path.stem)
def test_an_example_opens_and_is_as_large_as_it_says(example):
    problem = read_book(example.path).problem
    assert f" {len(problem.products)} " in example.description
    assert f" {problem.columns[-1] + 1} " in example.description


@pytest.mark.parametrize("name", EXAMPLES)
def test_our_own_examples_are_what_their_generator_writes_and_raise_no_warning(name, tmp_path):
    save_workbook(tmp_path / name, EXAMPLES[name]())
    shipped = read_book(FOLDER / name)
    assert (shipped.problem, shipped.warnings) == (read_book(tmp_path / name).problem, ())


def test_the_calendar_example_uses_every_plant_rule():
    book = read_book(FOLDER / "sauce-plant.xlsx")
    products, lines = book.problem.products, book.problem.lines
    rates = [rate for line in lines for rate in line.rates.values()]
    assert {"Shifts", "Downtime", "Overtime"} <= set(book.tables)
    assert any(product.family and product.safety_stock for product in products)
    assert any(product.shelf_life and product.max_stock < math.inf for product in products)
    assert any(rate.lot_multiple and rate.max_lot < math.inf for rate in rates)
    assert any(line.changeover(product, product) for line in lines for product in line.rates)
    assert any(line.idle_cost and line.shutdowns for line in lines)
