"""Any input gives a result or a named fault. `LOTLINE_FUZZ=30` runs thirty times as many seeded cases."""

import gzip
import json
import os
import random
import re
from contextlib import suppress
from datetime import timedelta
from zipfile import ZipFile

import pytest

from io_excel import InputError, build_book, read_book
from io_excel.export import plan_sheets
from io_excel.reading.dates import spelt, spelt_number, time_of_day
from io_excel.reading.numbers import readings, seconds_in
from io_excel.saved.drafts import Origin, read_draft, write_draft
from io_excel.saved.work import DamagedWorkError, Scenario, Work, pack, unpack
from io_excel.weekdays import weekdays
from solver import Result, evaluate
from tests.io_excel.export.books import shift_book, small_plan, tables
from tests.io_excel.reading import sheets
from tests.io_excel.reading.test_erp_forms import FORMS
from tests.io_excel.reading.test_random_forms import JUNK

TIMES = int(os.environ.get("LOTLINE_FUZZ", "1"))
PIECES = [
    *"0123456789.,:-/+ '()eE%€٣²\"\t\n;",
    "00",
    "2027",
    "9" * 30,
    "1e308",
    "W",
    "Jan",
    "Mon",
    "h",
    "min",
    "pm",
    "T",
]
DAY = sheets.WEEKS[0] + timedelta(days=2)
FLOOR = sheets.plant(
    Products=[
        ["Product", "Time per unit", "Priority", "Wait", "Days of cover", "Lot multiple"],
        ["A", 1, 2, 1, 3, 2],
        ["B", 1],
    ],
    Orders=[["Order", "Product", "Due", "Quantity", "Customer"], ["S1", "A", DAY, 5, "K"], ["S2", "B", DAY, 1, "K"]],
    Receipts=[["Product", "Due", "Quantity"], ["B", DAY, 4]],
    Components=[["Product", "Component", "Quantity per unit"], ["A", "B", 2]],
    Crews_and_tools=[["Name", "Count"], ["Fitters", 1]],
    Needs=[["Name", "During", "Line", "Product", "Count"], ["Fitters", "run", "Filler", "A", 1]],
    Holidays=[["Date", "Name"], [DAY, "Rest"]],
    Settings=[
        ["Setting", "Value"],
        ["Plan by day", 1],
        ["Working days", "Mon-Fri"],
        ["Whole units", "yes"],
        ["Horizon end", None],
    ],
    Schedule=[["Line", "Period", "Product", "Quantity", "Start"], ["Filler", sheets.WEEKS[0], "B", 4, sheets.WEEKS[0]]],
)


def cases(count):
    return (random.Random(seed) for seed in range(count * TIMES))


def text(chance):
    return "".join(chance.choices(PIECES, k=chance.randint(1, 9)))


def spoilt(chance, data):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice([0, 1, 1, 4, 40])] = chance.choice(
            [b"", chance.randbytes(2), text(chance).encode()]
        )
    return bytes(data)


def is_read(reading, *arguments):
    try:
        reading(*arguments)
    except InputError as error:
        assert error.faults and all(fault.message for fault in error.faults)
        return False
    return True


def test_dates_and_numbers():
    found = 0
    for cell in map(text, cases(3000)):
        for date in filter(None, (spelt(cell), spelt_number(cell))):
            found += date.start(2027) is not None
        time_of_day(cell), weekdays(cell), readings(cell), seconds_in(cell, "."), seconds_in(cell, ",")
    assert found


def test_the_floor_sheets_in_a_file_and_in_the_editor(tmp_path):
    read = []
    for chance in cases(80):
        cells = {name: [list(row) for row in rows] for name, rows in FLOOR.items() if chance.random() < 0.93}
        for _ in range(chance.randint(1, 3)):
            row = chance.choice(chance.choice(list(cells.values())))
            row[chance.randrange(len(row))] = chance.choice(JUNK)
        read.append(is_read(read_book, sheets.ods(tmp_path / "a.ods", cells)))
        is_read(build_book, tables(**cells))
    assert any(read) and not all(read)


def test_csv_files(tmp_path):
    files = sorted(sheets.folder(tmp_path / "plant", FLOOR).iterdir())
    read = []
    for chance in cases(50):
        whole = (file := chance.choice(files)).read_bytes()
        file.write_bytes(spoilt(chance, whole))
        read.append(is_read(read_book, file.parent))
        file.write_bytes(whole)
    assert not all(read)


@pytest.mark.parametrize("kind", ["xlsx", "xlsb", "ods"])
def test_the_parts_within_a_workbook(kind, tmp_path):
    path = getattr(sheets, kind)(tmp_path / f"a.{kind}", sheets.plant())
    whole, read = path.read_bytes(), []
    with ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for chance in cases(40):
        name = chance.choice(list(parts))
        changed = spoilt(chance, parts[name])
        if (numbers := list(re.finditer(rb'(?<=[">A-Z])\d+(?=["<])', parts[name]))) and chance.random() < 0.6:
            start, end = chance.choice(numbers).span()
            changed = (
                parts[name][:start]
                + chance.choice([b"0", b"-1", b"1048576", b"9" * 12, b"1e308", b"nan"])
                + parts[name][end:]
            )
        path.write_bytes(whole)
        sheets.rewritten(path, lambda part, data, own={name: changed}: own.get(part, data))
        read.append(is_read(read_book, path))
    assert any(read) and not all(read)


@pytest.mark.parametrize("kind", ["html", "mhtml", "xml_2003"])
def test_markup_called_xls(kind, tmp_path):
    path = getattr(sheets, kind)(tmp_path / "a.xls", sheets.plant())
    whole, read = path.read_bytes(), []
    for chance in cases(60):
        path.write_bytes(spoilt(chance, whole))
        read.append(is_read(read_book, path))
    assert any(read) and not all(read)


def test_the_forms_that_need_steps(tmp_path):
    read = []
    for chance in cases(150):
        form = sheets.plant(**chance.choice(list(FORMS.values()))[0])
        cells = {name: [list(row) for row in rows] for name, rows in form.items()}
        for _ in range(chance.randint(1, 4)):
            if row := chance.choice(chance.choice(list(cells.values()))):
                row[chance.randrange(len(row))] = chance.choice(JUNK)
        read.append(is_read(read_book, sheets.ods(tmp_path / "a.ods", cells)))
    assert any(read) and not all(read)


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


def test_saved_work_and_drafts(tmp_path):
    book = shift_book()
    evaluation = evaluate(book.problem, small_plan(book))
    result = Result(seconds=1, evaluation=evaluation, bound=9, status="stopped", method="best")
    work = Work((Scenario("Base", book, evaluation, result),))
    write_draft(draft := tmp_path / "a.draft", work, Origin(None, None))
    whole, opened = draft.read_bytes(), 0
    for chance in cases(300):
        record = json.loads(gzip.decompress(pack(work)))
        node, key = chance.choice(list(places(record)))
        node[key] = chance.choice(
            [None, -1, 99, 0.5, 1e308, float("nan"), 10**400, "", "x", [], [[]], {}, {"$time": 1}, True]
        )
        with suppress(DamagedWorkError, InputError):
            for scenario in unpack(gzip.compress(json.dumps(record).encode())).scenarios:
                opened += 1
                if scenario.evaluation:
                    assert plan_sheets(scenario.book, scenario.evaluation, scenario.result)
                    assert scenario.evaluation.cost >= -1e300
        draft.write_bytes(spoilt(chance, whole))
        with suppress(DamagedWorkError, InputError):
            read_draft(draft)
    assert opened
