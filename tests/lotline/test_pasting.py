"""Where New plant puts what is pasted."""

from datetime import datetime

import pytest

from lotline.new_plant.pasting import pasted
from lotline.new_plant.tables import NewPlant


def read_date(cell):
    return datetime.fromisoformat(cell) if str(cell).startswith("2027-") else None


def paste(step, *rows, at=(0, 0)):
    cells, note = pasted(step, [row.split("|") for row in rows], *at, read_date)
    for cell, value in cells.items():
        step.enter(*cell, value)
    return note


def plant_of(*codes):
    plant = NewPlant(datetime(2027, 1, 1))
    plant.products.cells = {(row, "Product"): code for row, code in enumerate(codes)}
    return plant


@pytest.mark.parametrize(
    ("rows", "at"),
    [
        (["1|2"], (0, 3)),
        (["1", "2"], (1, 0)),
        (["1001|1", "1002|2", "1001|3"], (0, 0)),
        (["1001|1", "7|2", "8|3"], (0, 0)),
    ],
    ids=["too wide", "too long", "a code twice", "mostly unknown codes"],
)
def test_what_does_not_fit_is_refused_whole(rows, at):
    demand = plant_of("1001", "1002").demand
    assert paste(demand, *rows, at=at).startswith("Nothing was pasted") and not demand.cells


def test_dates_become_the_periods_and_earlier_demand_keeps_its_own():
    demand = plant_of("A", "B").demand
    paste(demand, "5|6", at=(0, 2))
    assert "Total" in paste(demand, "SKU|2027-04-01|2027-03-01|Total", "B|2|1|3")
    assert [f"{date:%m-%d}" for date in demand.periods] == ["01-18", "01-25", "03-01", "04-01"]
    assert demand.cells == {(0, 0): "5", (0, 1): "6", (1, 2): "1", (1, 3): "2"}


def test_a_total_is_no_week():
    demand = plant_of("A").demand
    assert "Total" in paste(demand, "|W1|W2|Total", "A|1|2|3")
    assert demand.cells == {(0, 0): "1", (0, 1): "2"}


@pytest.mark.parametrize(
    "header", ["Units per shift", "Rate per day", "Speed (bpm)", "Stock (pallets)", "Units per hour"]
)
def test_a_column_in_another_unit_is_left_out_and_named(header):
    products = plant_of().products
    note = paste(products, f"Product|Description|{header}", "A|Apple|9")
    assert (header in note, products.cells.get((0, 0))) == ((False, "9") if "hour" in header else (True, None))


def test_a_second_list_finds_its_products():
    products = plant_of("A", "B").products
    paste(products, "Product|In stock", "B|2", "C|3", "A|1")
    assert [(products.cells[row, "Product"], products.cells[row, "Opening stock"]) for row in range(3)] == [
        *zip("ABC", "123", strict=True)
    ]


def test_headers_are_not_guessed_from_figures():
    plant = plant_of("10", "20", "30")
    paste(plant.changeovers, "|30", "10|5", "20|1.5 hours")
    assert plant.changeovers.cells == {(0, 2): "5", (1, 2): "1.5 hours"}
    paste(plant.lines, "Line A|Weekdays|6|14")
    assert plant.lines.names == {0: "Line A"}
