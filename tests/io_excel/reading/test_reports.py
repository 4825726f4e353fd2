"""Each workbook that was made after a public bug report gives the result that is argued for it."""

import csv
from pathlib import Path

import pytest

from io_excel import InputError, read_book
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from solver import Options, evaluate, solve

REPORTS = Path(__file__).parents[2] / "data" / "reports"
CASES = list(csv.DictReader((REPORTS / "values.csv").read_text("utf-8").splitlines()))
ANSWERS = {
    "by-product-negative.xlsx": "drop",
    "requested-and-confirmed-dates.xlsx": "confirmed",
    "status-of-a-live-order.xlsx": "count",
    "status-with-a-reason.xlsx": "leave",
    "stock-released-but-expired.xlsx": "leave",
}
"""To every question of the files that ask."""
UNREAD = {"shipping-calendar-beside.xlsx": [("Shipping calendar", None)]}


def answered(path, choice):
    with pytest.raises(InputError) as refusal:
        read_book(path)
    assert all(fault.askable for fault in refusal.value.faults)
    asked = [each for each in Importer(path).interpret(Answers()).questions if each.required]
    return read_book(path, answers=Answers({each.key: choice for each in asked if choice in dict(each.options)}))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_report_gives_its_result(case):
    path, choice = REPORTS / case["file"], ANSWERS.get(case["file"])
    assert not choice or case["or else"] == "a question"
    book = answered(path, choice) if choice else read_book(path)
    result = solve(book.problem, Options(time_limit=20, threads=1), start=book.plan)
    evaluation = evaluate(book.problem, result.plan)
    assert evaluation.valid and evaluation.short.sum() == pytest.approx(float(case["short"]), abs=1e-4)
    if case["cost"]:
        assert evaluation.cost == pytest.approx(float(case["cost"]), rel=1e-4, abs=1e-4)
    assert [(each.sheet, each.column) for each in book.unread] == UNREAD.get(case["file"], [])
