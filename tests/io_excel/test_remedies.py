"""A fault's remedy must be right for the column that it is in."""

from datetime import datetime

import pytest

from io_excel import InputError, build_book
from tests.lotline.books import tables

LARGEST = "1,000,000,000,000"


def product(column, value):
    return {"Products": [("Product", "Time per unit", column), ("A", 1, value), ("B", 1, None)]}


@pytest.mark.parametrize(
    ("sheets", "ending"),
    [
        (
            {"Demand": [("Product", "W1", "W2", "W3"), ("A", 1e13, 0, 0)]},
            f"larger unit. Enter a number up to {LARGEST}.",
        ),
        ({"Capacity": [("Line", "W1", "W2", "W3"), ("Filler", 1e13, 0, 0)]}, f"up to {LARGEST}."),
        ({"Setup time": [("From", "A", "B"), ("A", 0, 1e13), ("B", 1, 0)]}, "or X to forbid the changeover."),
        ({"Rates": [("Line", "Product", "Max lot"), ("Filler", "A", 1e13)]}, "to take the value in Products."),
        (product("Max stock", 1e13), "or leave it blank for no limit."),
        (product("Max lot", 0), "above 0, or leave it blank for no limit."),
        (product("External cost", 1e13), "or leave it blank: it cannot be bought."),
        (product("Min lot", -1e13), "enter 0 or more."),
        (product("Opening stock", -1e13), f"from -{LARGEST} to {LARGEST}."),
        (product("Scrap", 1e13), "Every quantity counts good units."),
        ({"Holidays": [("Date",), (datetime(1927, 1, 4),)]}, "in the years 1950 to 2200."),
        ({"Holidays": [("Date",), ("soon",)]}, "Enter a date, such as 2027-01-04."),
        ({"Rates": [("Line", "Product"), ("Filler", "A"), ("Filler", "A")]}, "into one row, or correct this one."),
        (
            {"Crews and tools": [("Name", "Count"), ("Fitter", 1)], "Needs": [("Name", "During"), ("Fitter", None)]},
            "Enter changeover or production or run.",
        ),
    ],
)
def test_the_remedy_suits_the_column(sheets, ending):
    with pytest.raises(InputError) as refusal:
        build_book(tables(**sheets))
    assert any(fault.message.endswith(ending) for fault in refusal.value.faults), str(refusal.value)
