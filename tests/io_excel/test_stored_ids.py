import pytest

from io_excel import read_book, write_plan
from io_excel.book import Table
from io_excel.stored_plan import read_plan
from solver import evaluate
from solver.reporting.run_ids import run_ids, with_ids
from tests.gui.steps import write_sheets
from tests.io_excel.export.books import edit, small_book, small_plan
from tests.lotline.books import book, tables
from tests.mixed_plants import mixed_book, mixed_plan


def read_ids(path):
    data = read_book(path)
    return list(run_ids(evaluate(data.problem, data.plan)).values())


@pytest.fixture
def export(tmp_path):
    """Its two runs have the IDs 7 and 4, in K2 and K3:K4, and 9 has been used."""
    data = small_book()
    write_plan(
        tmp_path / "plan.xlsx", data, with_ids(evaluate(data.problem, small_plan(data)), {(0, 0): 7, (0, 1): 4}, 9)
    )
    return tmp_path / "plan.xlsx"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({}, [7, 4]),
        ({"K2": None}, [10, 4]),
        ({"K3": None}, [7, 4]),
        ({"K3": 7, "K4": 7}, [7, 10]),
        ({"K2": "PO-17", "K3": "0042"}, ["PO-17", "0042"]),
        ({"K2": 4711001, "K3": None, "K4": None}, ["4711001", 10]),
        ({"K2": "#N/A"}, [10, 4]),
        ({"K1": "Order ID"}, [10, 11]),
    ],
    ids=["as written", "blank", "on a later row", "repeated", "text", "an order number", "an error", "another column"],
)
def test_ids_are_read_back_after_hand_edits(export, cells, expected):
    edit(export, "Schedule", **cells)
    assert read_ids(export) == expected


def test_a_schedule_without_ids_gets_the_numbers_that_it_showed(tmp_path):
    sheets = {name: [table.headers, *table.rows] for name, table in tables().items()}
    schedule = [("Line", "Period", "Product", "Quantity"), ("Filler", "W1", "A", 9), ("Filler", "W2", "B", 8)]
    assert read_ids(write_sheets(tmp_path / "own.xlsx", **sheets, Schedule=schedule)) == [1, 2]


def test_rows_that_are_joined_into_a_run_give_it_their_first_id():
    problem = book().problem
    rows = (
        ("Filler", "W1", "A", 4, 5),
        ("Filler", "W1", "A", 2, 6),
        ("Filler", "W2", "B", 3, 8),
        ("Filler", "W3", "A", 1, 2),
    )
    plan = read_plan(Table("Schedule", ("Line", "Period", "Product", "Quantity", "ID"), rows), None, problem)
    assert [run.id for run in plan.ids.runs] == [5, 8, 2]


@pytest.mark.parametrize("seed", [0, 6])
def test_an_export_opens_with_its_ids_and_nothing_unread(tmp_path, seed):
    evaluation = mixed_plan(seed)
    shuffled = with_ids(evaluation, dict(zip(run_ids(evaluation), range(500, 0, -3), strict=False)), 600)
    write_plan(tmp_path / "plan.xlsx", mixed_book(seed), shuffled)
    again = read_book(tmp_path / "plan.xlsx")
    assert run_ids(evaluate(again.problem, again.plan)) == run_ids(shuffled)
    assert (again.plan.ids.last, again.unread) == (600, ())
