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
    (1, (0, 0.75, 1050)),
    (2, (0, 1.5, 650)),
    (3, (0, 0.5, 300), (1, 0, 870)),
    (0, (1, 3.25, 900), (2, 0, 437.5), (3, 0, 2462.5)),
    (1, (3, 0.75, 1200), (4, 0, 1450)),
    (2, (4, 1.5, 1050), (5, 0, 500)),
    (3, (5, 0.5, 480)),
    (0, (5, 3.25, 1400)),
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
