import json

import pytest

from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, plant

QUICKLY = ("--threads", 1, "--time-limit", 1)


@pytest.fixture
def doubtful(tmp_path):
    products = [["Product", "Time per unit", "Holding cost", "Quux", "Notes"], ["A", 0.5, 1, 3, "x"], ["B", 1, 2, 4]]
    orders = [["Order", "Product", "Due", "Quantity"], [1, "A", WEEKS[0], 5], *([n, None, WEEKS[1], 6] for n in (2, 3))]
    other = [["Blip", "Blop"], ["some", "words"], ["more", "of them"]]
    return sheets.xlsx(tmp_path / "plant.xlsx", plant(Products=products, Orders=orders, Zork=other))


def test_json_lists_what_is_unread_the_riskiest_first(lotline, doubtful, out):
    status, printed, _ = lotline("solve", doubtful, "--out", out, "--json", *QUICKLY)
    assert status == 0
    assert json.loads(printed)["unread"] == [{"sheet": "Products", "column": "Quux"}, {"sheet": "Zork", "column": None}]


def test_the_text_says_how_many_and_routine_steps_are_a_last_note(lotline, doubtful, out):
    _, printed, errors = lotline("solve", doubtful, "--out", out, *QUICKLY)
    assert "Unread 2 1 column and 1 sheet" in " ".join(printed.split())
    assert [line.partition(":")[0] for line in errors.splitlines()][-3:] == ["Warning", "Warning", "Note"]


def test_strict_refuses_each_by_its_place_until_it_is_dismissed(lotline, doubtful, out):
    status, printed, errors = lotline("solve", doubtful, "--out", out, "--json", "--strict", *QUICKLY)
    assert (status, printed, out.exists()) == (2, "", False)
    column, sheet = errors.splitlines()
    assert column.startswith('Products!D1: the column "Quux"') and '"Zork"' in sheet and "dismiss" in sheet
    importer = Importer(doubtful)
    importer.remember(Answers({each.key: "" for each in importer.interpret(Answers()).book.unread}))
    status, printed, _ = lotline("solve", doubtful, "--out", out, "--json", "--strict", *QUICKLY)
    assert (status, json.loads(printed)["unread"]) == (0, [])


def test_a_note_is_counted_and_refused_as_a_note(lotline, tmp_path, out):
    note = "CIP every 24 running hours: 120 min"
    path = sheets.xlsx(tmp_path / "plant.xlsx", plant(Setup_time=[*plant()["Setup time"], [], [note]]))
    assert "Unread 1 1 note" in " ".join(lotline("solve", path, "--out", out, *QUICKLY)[1].split())
    status, _, errors = lotline("solve", path, "--out", out, "--strict", *QUICKLY)
    assert status == 2 and errors.startswith(f'Setup time!A5: the note "{note}" is not read')
