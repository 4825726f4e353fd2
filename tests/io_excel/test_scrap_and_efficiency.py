import openpyxl
import pytest

from io_excel import read_book, write_plan
from io_excel.book import FORMAT_PROPERTY
from io_excel.reading.importer import Importer
from solver import Options, evaluate, solve
from solver.scheduling.supply import empty_plan
from tests.conftest import ROOT
from tests.io_excel.reading import sheets


def workbook(folder, scrap=None, efficiency=None, header="Scrap", **more):
    products = [["Product", "Time per unit", header], ["A", 3, scrap], ["B", 1]]
    lines = [["Line", "Efficiency"], ["Filler", efficiency]]
    return sheets.xlsx(folder / "plant.xlsx", sheets.plant(Products=products, Lines=lines, **more))


def times(path):
    return [rate.time_per_unit for rate in read_book(path).problem.lines[0].rates.values()]


def test_ten_hours_give_six_good_units_so_four_are_made_early():
    problem = read_book(ROOT / "tests" / "data" / "floor" / "efficiency-and-scrap.xlsx").problem
    result = solve(problem, Options(time_limit=120, threads=1))
    assert (result.status, result.cost) == ("optimal", pytest.approx(4))


def test_both_divide_the_time_per_unit_of_products_and_of_rates(tmp_path):
    assert times(workbook(tmp_path, 0.25, 0.5)) == [8, 2]
    rates = [["Line", "Product", "Time per unit"], ["Filler", "A", 6], ["Filler", "B"]]
    assert times(workbook(tmp_path, 0.25, 0.5, Rates=rates)) == [16, 2]


@pytest.mark.parametrize(("scrap", "efficiency"), [(1, 0), (500, 800), (-0.1, -1), ("some", "good")])
def test_a_value_out_of_range_names_its_cell(tmp_path, scrap, efficiency):
    message = sheets.faults(workbook(tmp_path, scrap, efficiency))
    assert "Products!C2" in message and "Lines!B2" in message


def test_scrap_by_line_says_that_it_takes_no_components(tmp_path):
    rates = [["Line", "Product", "Time per unit", "Scrap"], ["Filler", "A", 6, 0.25], ["Filler", "B", 1, 0]]
    components = [["Product", "Component", "Quantity per unit"], ["A", "B", 2]]
    path = workbook(tmp_path, Rates=rates, Components=components)
    assert times(path) == [8, 1]
    assert "Rates!D1 gives a loss" in sheets.warnings(read_book(path))


def test_a_percent_header_is_asked_about(tmp_path):
    assert "Products!C1" in sheets.faults(workbook(tmp_path, 0.5, header="Scrap %"))


@pytest.mark.parametrize(("scrap", "version"), [(None, "1"), (0.25, "2")])
def test_an_export_keeps_them_and_only_then_shuts_out_release_1(tmp_path, scrap, version):
    path, export = workbook(tmp_path, scrap), tmp_path / "plan.xlsx"
    book = read_book(path)
    write_plan(export, book, evaluate(book.problem, empty_plan(book.problem)))
    assert times(export) == times(path)
    assert openpyxl.load_workbook(export).custom_doc_props[FORMAT_PROPERTY].value == version


def test_they_leave_the_key_of_remembered_answers_as_it_was(tmp_path):
    def layout(header):
        return Importer(workbook(tmp_path, Capacity=[["Line", header, *sheets.WEEKS], ["Filler", 1, 8, 8, 8]])).layout

    assert layout("Efficiency") == layout("Colour")
