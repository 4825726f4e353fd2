"""Past sales, in the shapes that Demand takes."""

from datetime import timedelta

import pytest

from io_excel import read_book
from io_excel.reading.answers import Answers
from tests.io_excel.reading import sheets

FIRST = sheets.WEEKS[0] - timedelta(days=35)
DAYS = [FIRST + timedelta(days=day) for day in range(35)]
SHAPES = {
    "clean": [
        ["Product", "Date", "Quantity"],
        *([name, day, units] for day in DAYS for name, units in (("A", 2), ("B", 1))),
    ],
    "invoices": [
        ["Invoice date", "Customer", "SKU", "Billed qty"],
        *([f"{day:%d.%m.%Y}", "Shop", name, "1"] for day in DAYS for name in "aaB"),
    ],
    "serial numbers": [
        ["Product", "Date", "Quantity"],
        *([name, day.toordinal() - 693594, units] for day in DAYS for name, units in (("A", 2), ("B", 1))),
    ],
    "down": [["Date", "A", "B"], *([day, 2, 1] for day in DAYS)],
    "across": [["Product", *DAYS], ["A", *[2] * 35], ["B", *[1] * 35]],
    "weeks": [["Product", *(f"{day:%G-W%V}" for day in DAYS[::7])], ["A", *[14] * 5], ["B", *[7] * 5]],
}


@pytest.mark.parametrize("name", ["History", "Sales history", "Sales", "Absatzhistorie"])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_is_read_under_its_usual_names_and_leaves_the_demand_alone(desk, name, shape):
    plain, book = desk.read(), desk.read(**{name: SHAPES[shape]})
    assert book.problem == plain.problem and not book.unread
    assert book.outlook.history.weekly_level.tolist() == pytest.approx([14, 7])


def test_sales_of_the_plans_own_periods_are_still_the_demand(desk):
    book = desk.read(Demand=None, Sales=[["Product", *sheets.WEEKS], ["A", 1, 2, 3]])
    assert book.outlook is None and book.problem.products[0].demand == (1, 2, 3)


@pytest.mark.parametrize("name", ["Stock history", "Purchase history", "Production history"])
def test_a_history_of_something_else_is_not_sales(desk, name):
    assert desk.read(**{name: SHAPES["down"]}).outlook is None


def test_shipments_that_are_to_come_stay_orders(desk):
    rows = [["Order", "Product", "Due", "Quantity"], ["S1", "A", sheets.WEEKS[1], 500]]
    assert desk.read(**{"Order shipments": rows}).outlook is None


def test_a_sheet_called_history_with_something_else_in_it_is_only_unread(desk):
    book = desk.read(History=[["Version", "Who", "Hours"], [1, "Planning", 3], [2, "Quality", 4]])
    assert book.outlook is None and [each.sheet for each in book.unread] == ["History"]


def test_with_only_a_history_the_weeks_after_it_are_planned(desk):
    shifts = [["Line", "Day", "Start", "End"], ["Filler", "Mon-Fri", "06:00", "14:00"]]
    book = desk.read(Demand=None, Capacity=None, Shifts=shifts, History=SHAPES["clean"])
    assert (book.problem.periods[0], len(book.problem.periods)) == (sheets.WEEKS[0], 6)


def test_a_file_of_real_sales_is_read_as_it_is(shared, tmp_path):
    from benchmarks.service.plants import plant_for, read_sales

    names, first, sold = read_sales(path := shared / "inputs" / "real" / "fmcg-sales.csv")
    tables = plant_for(names, 7 * sold.mean(axis=1), first + timedelta(days=225))
    plant = sheets.xlsx(
        tmp_path / "plant.xlsx", {name: [[*t.headers], *map(list, t.rows)] for name, t in tables.items()}
    )
    history = read_book(plant, answers=Answers(files=(path,))).outlook.history
    assert history.first_day == first and history.sold == pytest.approx(sold)
