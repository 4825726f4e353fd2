import json
from datetime import timedelta

from io_excel import read_book
from io_excel.reading.answers import Answers, remember
from io_excel.reading.importer import Importer
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, faults, plant, warnings

FILLS = {"fill|Rate": "4", "fill|Capacity per week": "40", "fill|Setup time": "2"}


def week_files(folder, week, stock):
    weeks = [each + timedelta(weeks=week) for each in WEEKS]
    tables = {
        f"forecast_w{week}": [["SKU", *weeks], ["A", 1, 2, 3]],
        f"stock_w{week}": [["SKU", "On hand"], ["A", stock]],
    }
    sheets.folder(folder, tables)
    return folder / f"forecast_w{week}.csv", folder / f"stock_w{week}.csv"


def test_next_weeks_files_open_with_no_questions(tmp_path):
    forecast, stock = week_files(tmp_path, 1, stock=10)
    assert "Capacity sheet is missing" in faults(forecast)
    remember(Importer(forecast).layout, forecast, Answers(FILLS, (stock,)))
    forecast, stock = week_files(tmp_path, 2, stock=20)
    book = read_book(forecast)
    assert (book.problem.products[0].opening_stock, book.problem.lines[0].capacity) == (20, (40, 40, 40))
    assert book.sources == (forecast, stock)
    assert "Capacity is 40 hours per week, as answered" in warnings(book)


def test_answers_do_not_reach_another_layout_and_can_be_forgotten(desk, tmp_path):
    path = desk.write(Capacity=None)
    remember(Importer(path).layout, path, Answers(FILLS))
    assert read_book(path).problem.lines[0].capacity == (40, 40, 40)
    assert "Capacity" in faults(path, answers=Answers())
    assert "Capacity" in faults(sheets.xlsx(tmp_path / "other.xlsx", plant(Capacity=None, Settings=None)))
    remember(Importer(path).layout, path, Answers())
    assert "Capacity" in faults(path)


def test_the_first_format_of_remembered_answers_still_applies(desk, user_folder):
    """The name and the keys below are what release 1 stored. They must go on meaning the same."""
    path = desk.write(Products=[["Product", "Takt", "Holding cost"], ["A", 30, 1], ["B", 15, 2]])
    (user_folder / "answers").mkdir()
    record = user_folder / "answers" / "e421c29f6991ca4f.json"
    choices = {
        "column|1d40951e66b83f28-0|Products|takt|0": "Time per unit",
        "unit|1d40951e66b83f28-0|Time per unit": "minutes",
    }
    content = {"format": 1, "file": str(path), "files": [], "choices": choices}
    record.write_text(json.dumps(content))
    assert read_book(path).problem.lines[0].rates[0].time_per_unit == 0.5
    for unusable in (json.dumps(content | {"format": 2}), "[1, 2", "[]"):
        record.write_text(unusable)
        assert "no Time per unit" in faults(path)


def test_a_file_that_was_added_and_is_gone_is_a_fault(desk, tmp_path):
    assert "gone.csv does not exist" in faults(desk.write(), answers=Answers(files=(tmp_path / "gone.csv",)))
