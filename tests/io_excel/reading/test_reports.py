"""Each workbook that was made after a public bug report gives the result that is argued for it."""

import csv
from pathlib import Path

import pytest

from io_excel import InputError, read_book
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from solver import Lot, Options, Run, evaluate, solve
from solver.scheduling.fitting import fitted
from solver.scheduling.supply import plan_with_supply
from tests.io_excel.reading.sheets import essence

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


# The clean plant's best plan: each run's product, and its rows as period, setup time and quantity.
BEST = [
    (1, (0, 0.75, 700)),
    (3, (0, 4, 550)),
    (2, (1, 2.5, 637.5)),
    (0, (1, 26, 900)),
    (1, (2, 0.75, 1490), (3, 0, 174.285714286)),
    (0, (3, 2.5, 1957.142857143)),
    (3, (3, 3, 620)),
    (2, (4, 2.5, 1127.821011673)),
    (1, (4, 3, 786.881600889)),
    (0, (4, 2.5, 1160.755975542), (5, 0, 1182.101167315)),
    (1, (5, 0.75, 548.832684825)),
    (2, (5, 1.5, 422.178988327)),
    (3, (5, 0.5, 460)),
]


def as_the_clean_plant(problem):
    """Its best plan is quicker to cost than a new one is to prove."""
    clean = read_book(REPORTS.parent / "forms" / "clean.xlsx").problem
    own, right = essence(problem), essence(clean)
    for name in (product.name for product in clean.products):
        assert all(own[name][part] == right[name][part] for part in ("demand", "holding_cost", "external_cost"))
    assert [own["Filler"][part] for part in ("rates", "changeovers")] == list(right["Filler"].values())[1:]
    runs = tuple(Run(product, tuple(Lot(*row) for row in rows)) for product, *rows in BEST)
    plan = plan_with_supply(problem, (runs, *[()] * (len(problem.lines) - 1)))
    return fitted(problem, plan) if problem.timed else plan


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_report_gives_its_result(case):
    path, choice = REPORTS / case["file"], ANSWERS.get(case["file"])
    assert not choice or case["or else"] == "a question"
    book = answered(path, choice) if choice else read_book(path)
    if "clean plant" in case["why"].lower():
        plan = as_the_clean_plant(book.problem)
    else:
        plan = solve(book.problem, Options(time_limit=20, threads=1), start=book.plan).plan
    evaluation = evaluate(book.problem, plan)
    assert evaluation.valid and evaluation.short.sum() == pytest.approx(float(case["short"]), abs=1e-4)
    if case["cost"]:
        assert evaluation.cost == pytest.approx(float(case["cost"]), rel=1e-4, abs=1e-4)
    assert [(each.sheet, each.column) for each in book.unread] == UNREAD.get(case["file"], [])
