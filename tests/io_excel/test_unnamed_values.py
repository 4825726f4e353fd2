"""A slip in a product's attribute must not make its changeovers free without a word."""

import pytest

from io_excel import build_book, read_book
from lotline.editing.cells import with_values
from tests.conftest import ROOT
from tests.lotline.books import book

ANY_CHANGE = (None, None)


def warnings(values, *pairs):
    names = "ABCD"[: len(values)]
    data = book(
        Products=[("Product", "Time per unit", "Kind"), *zip(names, [1] * len(names), values, strict=True)],
        Changeover_rules=[("Attribute", "From", "To", "Time"), *(("Kind", *pair, 1) for pair in pairs)],
        Setup_time=None,
        Setup_cost=None,
    )
    return [warning.message for warning in data.warnings if "no rule" in warning.message]


def test_a_slip_names_its_cell_and_the_value_that_was_meant():
    assert warnings(["Nuts", None, "Nut", "Nut"], ("Nuts", None)) == [
        'Products!C4 holds "Nut" (as does 1 more in its column), which no rule for Kind names, so some changes of Kind '
        'to or from it take no time. Did you mean "Nuts"? Correct it, or give it a rule, with a Time of 0 if it needs '
        "none."
    ]


def test_a_new_value_is_warned_of_until_a_rule_covers_it():
    values, pairs = ["White", "Dark", "Green"], [("White", "Dark"), ("Dark", "White")]
    assert ["Did you mean" in text for text in warnings(values, *pairs)] == [False]
    assert not warnings(values, *pairs, ANY_CHANGE)
    assert not warnings(values, *pairs, ("Green", None))
    assert not warnings(["White", "Green"], ("White", None), (None, "White"))


def test_a_near_value_is_warned_of_though_a_looser_rule_covers_it():
    (text,) = warnings(["Dark", "Drak"], ("Dark", None), ANY_CHANGE)
    assert 'names. Did you mean "Dark"?' in text


@pytest.mark.parametrize("values", [("150 g", "450 g"), ("Type A", "Type B")])
def test_values_that_differ_by_a_code_are_no_slips(values):
    assert not warnings(values, (values[0], None), ANY_CHANGE)


def test_having_none_needs_no_rule():
    assert not warnings(["Nuts", None, "None"], ("Nuts", None))


def test_a_new_product_is_checked_before_it_has_a_line():
    dairy = read_book(ROOT / "resources" / "examples" / "dairy.xlsx")
    tables = dairy.tables
    for column, value in {"Size": "125 g", "Colour": "Drak", "Base": "Greek", "Allergen": "Nut"}.items():
        tables = with_values(tables, "Products", "Product", column, {"Y46": value})
    said = " ".join(warning.message for warning in build_book(tables).warnings)
    assert not dairy.warnings and 'mean "Dark"?' in said and 'mean "Nuts"?' in said
