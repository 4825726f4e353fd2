"""Columns whose headers say nothing. What their cells hold must lead to a step or a question."""

import pytest

from io_excel import InputError, read_book
from io_excel.reading.answers import Answers, _migrated
from io_excel.reading.importer import Importer
from tests.io_excel.reading.sheets import essence
from tests.io_excel.reading.test_erp_names import (
    CLEAN,
    DAY,
    DEMAND,
    HOURS,
    PRODUCTS,
    WEEKS,
    forecast,
    orders,
    products,
    read,
    stock,
)

ORDER = ["Order", "Item", "Due date", "Qty"]
CASES = products(["Units per case"], [10])


def marked(header, live, gone):
    return orders("Orders", [*ORDER, header], lambda *order: [*order, live], ["9", "A-100", DAY, 50, gone])


def packed(header, unit):
    return CASES | orders("Orders", [*ORDER, header], lambda n, p, d, q: [n, p, d, q / 10, unit])


def lots(header, free, held):
    rows = ([p[0], p[4], free] for p in PRODUCTS)
    return stock("Stock", ["Item", "On hand", header], *rows, ["0017", 70, held])


def beside_stock(header):
    return stock("Stock", ["Item", "On hand", header], *([p[0], p[4] + 20 * i, 20 * i] for i, p in enumerate(PRODUCTS)))


def overdue(header):
    return forecast("Forecast", ["Item", header, *WEEKS], lambda p, d: [[p, 40, d[0] - 40, *d[1:]]])


def line(header, cell, speed=1.0):
    return products([], [], speed) | {"Lines": [["Line", "Starting product", header], ["Filler", "0017", cell]]}


def rates(header, cell, speed, *more):
    rows = (["Filler", p[0], p[1] * speed, cell] for p in PRODUCTS)
    return {
        "Products": [[row[0], *row[2:]] for row in CLEAN["Products"]],
        "Rates": [["Line", "Product", "Time per unit", header], *rows, *more],
    }


# Each form with the answer that makes it the clean plant, or None where nothing is to be asked.
FORMS = {
    "english status": (marked("Col7", "Open", "Cancelled"), None),
    "french status": (marked("Situation", "Ouverte", "Annulée"), None),
    "spanish status": (marked("Estado", "Abierto", "Cerrado"), None),
    "dutch status": (marked("Toestand", "Open", "Geannuleerd"), None),
    "unknown beside open": (marked("Col7", "Open", "Withdrawn"), "leave"),
    "blocked order": (marked("Col7", None, "gesperrt"), "leave"),
    "long status": (marked("Col7", None, "Cancelled by the customer"), "leave"),
    "LOEKZ": (marked("LOEKZ", None, "L"), None),
    "ELIKZ": (marked("ELIKZ", None, "X"), None),
    "tick": (marked("ZZKZ", None, "X"), "leave"),
    "part delivered": (
        orders("Orders", [*ORDER, "Levererat"], lambda n, p, d, q: [n, p, d, *((q + 30, 30) if q > 900 else (q, 0))]),
        "subtract",
    ),
    "MEINS": (packed("MEINS", "KAR"), None),
    "cases": (packed("Col7", "CS"), "unit"),
    "unit code": (packed("Code unité", "CS"), "unit"),
    "spanish cases": (packed("Medida", "Cajas"), "unit"),
    "forecast in cases": (
        CASES | forecast("Forecast", ["Item", "Enhet", *WEEKS], lambda p, d: [[p, "doos", *(q / 10 for q in d)]]),
        "unit",
    ),
    "french lots": (lots("Etat", "Libre", "Bloqué"), None),
    "unknown beside free": (lots("Col7", "Available", "Recall"), "leave"),
    "ticked lots": (lots("ZZKZ", None, "X"), "leave"),
    "ZMNG1": (beside_stock("ZMNG1"), "subtract"),
    "ZMNG2": (beside_stock("ZMNG2"), "subtract"),
    "swedish arrears": (overdue("Eftersläpning"), "add"),
    "polish arrears": (overdue("Zaległe"), "add"),
    "AUSSS": (products(["AUSSS"], [5], 0.95), None),
    "swedish scrap": (products(["Spill"], ["5%"], 0.95), "scrap"),
    "swedish OEE": (line("TAK", 0.8, 0.8), "efficiency"),
    "whole percentages": (line("Rendement", 80, 0.8), "efficiency"),
    "share beside rates": (rates("Col7", 0.8, 0.8), "efficiency"),
    "blocked rate": (rates("Col7", None, 1, ["Filler", "0017", 0.001, "gesperrt"]), "leave"),
}
HARMLESS = {
    "notes": marked("Notes", None, "Ring before delivery"),
    "towns": marked("Col7", "Leeds", "York"),
    "countries": marked("Col7", "PL", "CA"),
    "sizes": marked("Col7", "L", "M"),
    "promotion": marked("promo_flag", 0, 1),
    "rush": marked("Rush", "N", "Y"),
    "one flag for all": marked("Col7", "Y", "Y"),
    "line numbers": marked("Col7", 10, 20),
    "discount": marked("Discount %", 0, 15),
    "prices": products(["Price", "Prix", "Weight (kg)", "Margin %"], [0.8, 0.9, 0.5, 30]),
    "format": products(["Col7"], ["Case"]),
    "price before periods": forecast("Forecast", ["Item", "Price", *WEEKS], lambda p, d: [[p, 4, *d]]),
    "pieces": orders("Orders", [*ORDER, "Col7"], lambda *order: [*order, "PCS"]),
    "stock value": beside_stock("Value"),
    "crew": line("Col7", 3),
}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return essence(read(tmp_path_factory.mktemp("clean") / "clean.xlsx", {}))


@pytest.mark.parametrize("name", FORMS)
def test_a_telling_column_leads_to_a_step_or_a_question(tmp_path, plant, name):
    (form, choice), path = FORMS[name], tmp_path / "form.xlsx"
    if choice is None:
        assert essence(read(path, form)) == plant
        return
    with pytest.raises(InputError, match=r"![A-Z]\d"):
        read(path, form)
    (question,) = (each for each in Importer(path).interpret(Answers()).questions if choice in dict(each.options))
    assert essence(read_book(path, answers=Answers().choosing(question.key, choice)).problem) == plant


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_column_asks_nothing(tmp_path, name):
    form = HARMLESS[name]
    extra = 50 if form.get("Orders", [[None]])[-1][0] == "9" else 0
    assert read(tmp_path / "form.xlsx", form).demand.sum() == sum(map(sum, DEMAND)) + extra


@pytest.mark.parametrize("name", ["tick", "cases", "swedish arrears", "swedish OEE"])
def test_answers_of_release_1_leave_the_question_a_warning(tmp_path, name):
    with pytest.raises(InputError):
        read(tmp_path / "form.xlsx", FORMS[name][0])
    book = read_book(tmp_path / "form.xlsx", answers=Answers(_migrated({})))
    assert any("when its answers were remembered" in warning.message for warning in book.warnings)


@pytest.mark.parametrize(
    ("form", "cell"),
    [
        (line("Col7", "Inactive"), "Lines!C2"),
        ({"Capacity": [["Line", "Etat", *WEEKS], ["Filler", "Bloqué", *HOURS]]}, "Capacity!B2"),
        (products(["Col7"], ["Quarantine"]), "Products!G2"),
        (products(["Col7"], ["CS"]) | orders("Orders", [*ORDER, "Unit"], lambda *row: [*row, "PCS"]), "Products!G1"),
    ],
)
def test_master_data_that_may_not_hold_is_asked_about(tmp_path, form, cell):
    with pytest.raises(InputError, match=cell):
        read(tmp_path / "form.xlsx", form)
