from datetime import datetime

import pytest

from io_excel import InputError
from io_excel.stored_plan import read_plan
from solver import evaluate
from tests.io_excel.export.books import DAYS, small_book, small_plan, tables
from tests.solver.plants import run

TYPED = ("Line", "Period", "Product", "Quantity")
EXPORTED = ("Line", "Run", "Period", "Product", "Setup time", "Quantity", "Locked")


def read(book, schedule, stock=None):
    sheets = tables(Schedule=schedule, Stock=stock)
    return read_plan(sheets["Schedule"], sheets.get("Stock"), book.problem)


def test_a_plant_s_own_plan_gets_its_runs_changeovers_and_purchases():
    book = small_book()
    rows = [("Filler", 3, "Blue", 8), ("filler ", "1", "RED", 7), (None,) * 4, ("Filler", 2.0, "Blue", 4)]
    assert read(book, [TYPED, *rows]) == small_plan(book)


def test_any_day_of_a_dated_period_names_it():
    weeks = (DAYS[0], datetime(2027, 3, 8), datetime(2027, 3, 15))
    plan = read(small_book(periods=weeks), [TYPED, ("Filler", datetime(2027, 3, 14, 9), "Red", 7)])
    assert plan.runs == ((run(0, (1, 0, 7)),),)


def test_typed_rows_of_one_product_become_two_runs_where_the_max_lot_needs_a_cleaning():
    book = small_book(
        Products=[("Product", "Time per unit", "Max lot"), ("Red", 1, 4), ("Blue", 1, None)],
        Setup_time=[("From", "Red", "Blue"), ("Red", 1, 2), ("Blue", 2, 0)],
    )
    plan = read(book, [TYPED, ("Filler", 1, "Red", 3), ("Filler", 1, "Red", 1), ("Filler", 2, "Red", 3)])
    assert plan.runs == ((run(0, (0, 0, 4)), run(0, (1, 1, 3))),)


def test_a_hand_edit_is_read_as_it_stands_and_not_repaired():
    book = small_book()
    rows = [("Filler", 1, 1, "Red", 0, 7, None), ("Filler", 2, 2, "Blue", None, 4, "Yes")]
    plan = read(book, [EXPORTED, *rows], [("Product", "Period", "External"), ("Blue", 1, 1), ("Blue", 3, 5)])
    assert plan.runs == ((run(0, (0, 0, 7)), run(1, (1, 0, 4, True))),)
    assert plan.external.tolist() == [[0, 0, 0], [1, 0, 5]]
    assert [breach.rule for breach in evaluate(book.problem, plan).breaches] == ["changeover", "demand"]


def test_every_cell_that_means_nothing_is_named_at_once():
    rows = [("Capper", 1, 1, "Red", 0, "lots", None), ("Filler", 2, 9, None, 2, 4, "perhaps")]
    with pytest.raises(InputError) as refused:
        read(small_book(), [EXPORTED, *rows], [("Product", "Period", "External"), ("Green", 1, 1)])
    cells = [fault.message.split()[0] for fault in refused.value.faults]
    assert cells == ["Schedule!A2", "Schedule!F2", "Schedule!C3", "Schedule!D3", "Schedule!G3", "Stock!A2"]


def test_a_missing_column_is_named():
    with pytest.raises(InputError, match="Schedule has no Quantity column"):
        read(small_book(), [TYPED[:3], ("Filler", 1, "Red")])
