import gzip
import json

import openpyxl
import pytest

from io_excel import read_book
from io_excel.book import InputError
from io_excel.saved.saving import WORK_SHEET, NotOursError, read_work, save_work
from io_excel.saved.work import Scenario, Work, pack, unpack
from solver import Result, evaluate
from tests.lotline.books import book, on_shifts
from tests.solver.plants import plan, run


@pytest.fixture
def work():
    scenarios = []
    for name, data in (("=Base", book()), ("กะดึก", on_shifts((9, 0, 0), (0, 8, 4)))):
        evaluation = evaluate(
            data.problem, plan(data.problem, [run(0, (0, 0, 9, True)), run(1, (1, 2, 8), (2, 0, 10 / 3))])
        )
        result = Result(seconds=1.5, evaluation=evaluation, bound=20.0, status="time limit", method="best")
        scenarios.append(Scenario(name, data, evaluation, result))
    return Work((*scenarios, Scenario("Unsolved", book())), 1)


def contents(work):
    return work.current, [
        (s.name, s.book.problem, s.evaluation and s.evaluation.plan, s.result and s.result.bound)
        for s in work.scenarios
    ]


def edit_in_excel(path, sheet, cell, value):
    workbook = openpyxl.load_workbook(path)
    workbook[sheet][cell] = value
    workbook.save(path)


def test_saved_work_opens_whole_and_is_an_export_of_the_current_scenario(work, tmp_path):
    seal = save_work(path := tmp_path / "work.xlsx", work)
    exported = read_book(path)
    opened = read_work(path, exported)
    assert (contents(opened.work), opened.seal) == (contents(work), seal)
    assert evaluate(exported.problem, exported.plan).cost == pytest.approx(work.scenarios[1].evaluation.cost)
    assert not exported.warnings


def test_data_with_no_plan_can_be_saved(work, tmp_path):
    save_work(path := tmp_path / "work.xlsx", work._replace(current=2))
    assert contents(read_work(path, read_book(path)).work) == contents(work._replace(current=2))


def test_an_edit_in_excel_counts_withdraws_the_bound_and_is_never_overwritten(work, tmp_path):
    seal = save_work(path := tmp_path / "work.xlsx", work)
    edit_in_excel(path, "Demand", "B2", 5)
    edited = path.read_bytes()
    opened = read_work(path, read_book(path))
    current = opened.work.scenarios[1]
    assert (current.book.problem.demand[0, 0], current.result, len(opened.work.scenarios)) == (5, None, 3)
    for expected in (seal, None):
        with pytest.raises(NotOursError):
            save_work(path, work, expected)
    assert path.read_bytes() == edited
    assert [each.name for each in tmp_path.iterdir()] == ["work.xlsx"]


def test_what_another_window_saved_meanwhile_is_not_overwritten(work, tmp_path):
    seal = save_work(path := tmp_path / "work.xlsx", work)
    save_work(path, work._replace(current=0), seal)
    with pytest.raises(NotOursError, match="has changed"):
        save_work(path, work, seal)


def test_damaged_scenarios_are_reported_and_the_sheets_still_open(work, tmp_path):
    save_work(path := tmp_path / "work.xlsx", work)
    edit_in_excel(path, WORK_SHEET, "A2", "oops")
    opened = read_work(path, read_book(path))
    assert opened.work is None
    assert "damaged" in opened.warning


def test_work_from_a_later_release_is_refused(work):
    record = json.loads(gzip.decompress(pack(work))) | {"format": 99}
    with pytest.raises(InputError, match="later release"):
        unpack(gzip.compress(json.dumps(record).encode()))


def test_format_1_opens():
    text = """{"format": 1, "current": 0, "scenarios": [{"name": "Base", "tables": {
        "Products": {"headers": ["Product", "Time per unit", "External cost"], "rows": [["A", 1, 3]]},
        "Demand": {"headers": ["Product", {"$datetime": "2027-03-01T00:00:00"}], "rows": [["A", 12]]},
        "Shifts": {"headers": ["Line", "Day", "Start", "End"],
                   "rows": [["L", "Mon", {"$time": "06:00:00"}, {"$time": "16:00:00"}]]},
        "Setup cost": {"headers": ["From", "A"], "rows": [["A", 0]]}},
        "plan": {"runs": [[[0, [[0, 0.0, 10.0, true]]]]], "bought": [[0, 0, 2.0]]},
        "solve": {"method": "best", "status": "optimal", "seconds": 1, "bound": 6, "keeps_locks": true}}]}"""
    (kept,) = unpack(gzip.compress(text.encode())).scenarios
    assert (kept.evaluation.valid, kept.evaluation.cost, kept.result.gap) == (True, 6, 0)
