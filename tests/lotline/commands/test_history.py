"""History on the command line."""

import json

import pytest

from io_excel import read_book
from tests.gui.steps import write_sheets
from tests.lotline.books import tables
from tests.lotline.sales.plants import sales, sheets


@pytest.fixture
def path(tmp_path):
    data = tables(**sheets(sales("A", [35, 105] * 4), forecast=None, Demand=None))
    return write_sheets(tmp_path / "plant.xlsx", **{name: [t.headers, *t.rows] for name, t in data.items()})


def test_cover_prints_a_point_for_each_policy(lotline, path, monkeypatch):
    monkeypatch.setattr("lotline.sales.cover.search_seconds", lambda replay: 0.02)
    report = json.loads(lotline("cover", path, "--json")[1])
    assert [each["days"] for each in report["points"]] == [0, 3, 7, 12, 18, 10, 20, 30]
    assert report["points"][0]["on_time"] < report["points"][4]["on_time"] == pytest.approx(1)


def test_solve_forecasts_and_gives_the_expected_service(lotline, path, tmp_path):
    words = "--out", tmp_path / "plan.xlsx", "--json", "--time-limit", 1, "--threads", 1
    report = json.loads(lotline("solve", path, *words)[1])
    assert report["expected_on_time"] is None and any("no forecast" in each for each in report["warnings"])
    report = json.loads(lotline("solve", path, *words, "--forecast")[1])
    assert 0.75 <= report["expected_on_time"] <= 1 and not any("no forecast" in each for each in report["warnings"])
    again = json.loads(lotline("check", tmp_path / "plan.xlsx", "--json")[1])
    assert again["expected_on_time"] == pytest.approx(report["expected_on_time"])
    assert read_book(tmp_path / "plan.xlsx").problem.demand[0].sum() == pytest.approx(280)
