import pytest

import main
from io_excel import write_plan
from io_excel.export.inputs import input_sheets
from io_excel.export.workbook import save_workbook
from solver import evaluate
from tests.io_excel.export.books import small_book, small_plan


@pytest.fixture
def lotline(capsys):
    def call(*words):
        status = main.main([str(word) for word in words])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def book_file(tmp_path):
    save_workbook(tmp_path / "book.xlsx", input_sheets(small_book()))
    return tmp_path / "book.xlsx"


@pytest.fixture
def plan_file(tmp_path):
    book = small_book()
    write_plan(tmp_path / "plan.xlsx", book, evaluate(book.problem, small_plan(book)))
    return tmp_path / "plan.xlsx"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.xlsx"
