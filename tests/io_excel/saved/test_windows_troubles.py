"""What Excel, virus scanners and SharePoint do to files, imitated."""

import errno
import gzip
import json
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

from io_excel import limits, read_book, stored_files, write_plan
from io_excel.export import ExportError, TargetBusyError
from io_excel.reading.answers import Answers, remember
from io_excel.reading.importer import Importer
from io_excel.saved.saving import ChangedError, NotOursError, read_work, save_work
from io_excel.saved.seal import intact_seal
from io_excel.saved.work import Scenario, Work, pack, unpack
from io_excel.stored_files import SourceBusyError
from solver import Result, evaluate
from solver.scheduling.supply import empty_plan
from tests.conftest import ROOT
from tests.io_excel.export.books import edit, rows_of, small_book, small_plan
from tests.io_excel.reading.sheets import WEEKS, plant, rewritten, warnings, xlsx
from tests.lotline.books import book


def hold(monkeypatch, path):
    """As another program that shares nothing. Returns what lets go of it."""
    held, opener = {path}, Path.open

    def unless_held(self, *arguments, **options):
        if self in held:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return opener(self, *arguments, **options)

    monkeypatch.setattr(Path, "open", unless_held)
    monkeypatch.setattr(stored_files, "_open_shared", lambda path: path.open("rb"))
    monkeypatch.setattr(stored_files, "PAUSES", (0,))
    return held.clear


def solved(data):
    evaluation = evaluate(data.problem, small_plan(data))
    return Scenario(
        "Base", data, evaluation, Result(seconds=1, evaluation=evaluation, bound=99, status="stopped", method="best")
    )


@pytest.fixture
def work():
    return Work((solved(small_book()), Scenario("Two", book()), Scenario("Three", book())))


@pytest.fixture
def saved(work, tmp_path):
    save_work(tmp_path / "work.xlsx", work)
    return tmp_path / "work.xlsx"


def test_work_that_excel_holds_opens_whole_through_the_shared_open(saved, work, monkeypatch):
    content = saved.read_bytes()
    hold(monkeypatch, saved)
    monkeypatch.setattr(stored_files, "_open_shared", lambda path: BytesIO(content))
    opened = read_work(saved, read_book(saved))
    assert (len(opened.work.scenarios), opened.seal is not None) == (3, True)


def test_a_busy_file_is_neither_absent_nor_changed(saved, work, monkeypatch):
    data, seal = read_book(saved), intact_seal(saved)
    release = hold(monkeypatch, saved)
    for reading in (lambda: read_book(saved), lambda: read_work(saved, data), lambda: intact_seal(saved)):
        with pytest.raises(SourceBusyError):
            reading()
    with pytest.raises(TargetBusyError):
        save_work(saved, work, seal)
    release()
    assert save_work(saved, work, seal)


def test_what_sharepoint_adds_is_no_change(saved, work):
    seal = intact_seal(saved)
    more = {
        "docProps/custom.xml": b"</Properties>",
        "[Content_Types].xml": b"</Types>",
        "xl/_rels/workbook.xml.rels": b"</Relationships>",
    }
    rewritten(
        saved, lambda name, data: data.replace(more[name], b"<!-- library -->" + more[name]) if name in more else data
    )
    with ZipFile(saved, "a") as archive:
        archive.writestr("customXml/item1.xml", "<properties/>")
        archive.writestr("[trash]/0000.dat", b"\xff" * 9)
    opened = read_work(saved, read_book(saved))
    assert (opened.seal, opened.work.scenarios[0].result.bound) == (seal, 99)
    assert save_work(saved, work, seal)


def test_saving_in_excel_with_no_change_keeps_the_bound(saved):
    openpyxl.load_workbook(saved).save(saved)
    assert read_work(saved, read_book(saved)).work.scenarios[0].result.bound == 99


def test_a_changed_file_of_lotlines_may_be_replaced_but_never_the_users_own(saved, work, tmp_path):
    edit(saved, "Demand", B2=5)
    with pytest.raises(ChangedError):
        save_work(saved, work)
    assert save_work(saved, work, over_changes=True) == intact_seal(saved)
    with pytest.raises(NotOursError):
        save_work(xlsx(tmp_path / "own.xlsx", plant()), work, over_changes=True)


def test_what_release_1_proved_with_no_prices_is_withdrawn():
    free = small_book(Products=[("Product", "Time per unit"), ("Red", 1), ("Blue", 1)], Settings=None)
    record = json.loads(gzip.decompress(pack(Work((solved(free),)))))
    assert unpack(gzip.compress(json.dumps(record).encode())).scenarios[0].result
    del record["scenarios"][0]["solve"]["cost_unit"]
    (kept,) = unpack(gzip.compress(json.dumps(record).encode())).scenarios
    assert (kept.result, kept.plan) == (None, small_plan(free))


@pytest.mark.parametrize(
    ("file", "kept"),
    [("shop/scrap-uses-components", False), ("shop/whole-units-and-limits", False), ("floor/whole-units", True)],
)
def test_what_release_2_proved_under_a_rule_since_corrected_is_withdrawn(file, kept):
    book = read_book(ROOT / "tests" / "data" / f"{file}.xlsx")
    evaluation = evaluate(book.problem, empty_plan(book.problem))
    result = Result(seconds=1, evaluation=evaluation, bound=evaluation.cost, status="optimal", method="best")
    record = json.loads(gzip.decompress(pack(Work((Scenario("Base", book, evaluation, result),)))))
    assert unpack(gzip.compress(json.dumps(record).encode())).scenarios[0].result
    del record["scenarios"][0]["solve"]["rules"]
    (opened,) = unpack(gzip.compress(json.dumps(record).encode())).scenarios
    assert (opened.result is not None, opened.plan) == (kept, evaluation.plan)


def test_a_stock_sheet_beyond_excels_rows_keeps_what_the_plan_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    data = small_book(periods=range(1, 61), Capacity=[("Line", *range(1, 61)), ("Filler", 8, 8, 8)])
    bought = solved(small_book()).plan
    plan = type(bought)(bought.runs, data.problem.demand * 0)
    plan.external[1, 0] = 1
    write_plan(path := tmp_path / "plan.xlsx", data, evaluate(data.problem, plan))
    assert (len(rows_of(path, "Stock")), read_book(path).plan) == (2, plan)
    assert "Stock has only the rows" in str(rows_of(path, "Summary"))


def test_what_could_not_be_opened_again_is_not_written(saved, work, monkeypatch):
    before = saved.read_bytes()
    monkeypatch.setattr(limits, "MAX_CELLS", 50)
    with pytest.raises(ExportError, match="Nothing was written"):
        save_work(saved, work)
    assert saved.read_bytes() == before


def forecast(path, *products):
    path.parent.mkdir(exist_ok=True)
    return xlsx(path, {"Forecast": [["Item", *WEEKS], *([name, 1, 2, 3] for name in products)]})


def answer(path, rate):
    importer = Importer(path)
    fills = {"fill|Rate": rate, "fill|Capacity per week": "40", "fill|Setup time": "1"}
    remember(importer.layout, path, Answers(fills), importer.names)


def test_two_plants_with_one_layout_keep_their_own_values(tmp_path):
    north, south = (forecast(tmp_path / name / "forecast w1.xlsx", "A", "B") for name in ("north", "south"))
    answer(north, "2")
    assert Importer(south).remembered() == Answers()
    answer(south, "4")
    next_week = forecast(tmp_path / "north" / "forecast w2.xlsx", "A", "B", "C")
    assert [read_book(path).problem.lines[0].rates[0].time_per_unit for path in (next_week, south)] == [0.5, 0.25]
    assert Importer(forecast(north, "X", "Y")).remembered() == Answers()


def test_damaged_answers_are_set_aside_with_a_message(tmp_path, user_folder):
    path = xlsx(tmp_path / "plant.xlsx", plant())
    record = user_folder / "answers" / f"{Importer(path).layout}.json"
    record.parent.mkdir()
    record.write_bytes(b"\0" * 80)
    assert "set aside" in warnings(read_book(path))
    assert [each.suffix for each in record.parent.iterdir()] == [".damaged"]
