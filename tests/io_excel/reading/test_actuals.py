from datetime import datetime, time

import pytest

from io_excel import read_book
from io_excel.book import format_for
from io_excel.findings import Unreadable
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.work import Scenario, Work
from tests.lotline.sources.plant import day, forecast, master, write

SIX, TWO = datetime(2027, 1, 4, 6), datetime(2027, 1, 4, 14)


@pytest.fixture
def read(tmp_path):
    return lambda sheets: read_book(write(tmp_path / "plant.xlsx", master(Demand=forecast()) | sheets))


@pytest.mark.parametrize(
    ("name", "headers"),
    [
        ("Actuals", "Date|Line|Product|Quantity"),
        ("Sheet1", "Posting date|Work center|Material|Yield"),
        ("Goods receipts from production", "Posting date|Work center|Material|Quantity"),
        ("Rückmeldungen", "Buchungsdatum|Arbeitsplatz|Material|Gutmenge"),
        ("Déclarations de production", "Date|Ligne|Article|Quantité produite"),
        ("Notificaciones", "Fecha|Línea|Producto|Cantidad buena"),
        ("Apontamentos", "Data|Linha|Produto|Quantidade produzida"),
        ("Avanzamenti", "Data|Linea|Articolo|Quantità prodotta"),
        ("Terugmeldingen", "Datum|Lijn|Artikel|Geproduceerd"),
        ("รายงานการผลิต", "วันที่|เครื่องจักร|รหัสสินค้า|ยอดผลิต"),
        ("报工", "过账日期|产线|物料|合格数量"),
        ("生産実績", "生産日|ライン|品目|良品数"),
    ],
)
def test_confirmations_are_known_in_every_language(read, name, headers):
    book = read({name: [headers.split("|"), [day(0), "l1", 7, 30], [day(0), "L9", "Z", -5]]})
    assert book.tables["Actuals"].rows == (("L1", "007", 30, day(0), None, None), ("L9", "Z", -5, day(0), None, None))
    assert book.problem == read({}).problem and not book.unread and format_for(book.tables) == 3
    assert book.tables["Actuals"].sources[1, 1] == f"{name}!C3"


@pytest.mark.parametrize(
    ("headers", "cells", "span"),
    [
        ("Start|End", [SIX, TWO], (SIX, TWO)),
        ("Date|Start time|End time", [day(0), time(6), "14:00"], (SIX, TWO)),
        ("Date|Start|End", [day(0), "22:00", "06:00"], (day(0).replace(hour=22), day(1).replace(hour=6))),
        ("Start date|Start time|End date|End time", ["04.01.2027", "06:00:00", "04.01.2027", "14:00:00"], (SIX, TWO)),
        ("Actual start|Actual finish", [day(0), day(0)], (day(0), None)),
    ],
)
def test_dates_and_times_are_joined(read, headers, cells, span):
    book = read(
        {"Confirmations": [["Product", "Yield", "Scrap", "Order", *headers.split("|")], ["A", 9, 2, 12, *cells]]}
    )
    assert book.tables["Actuals"].rows == ((None, "A", 9, *span, "12"),) and not book.unread


def test_cases_are_converted_and_a_row_that_comes_again_counts_again(read):
    products = [["Product", "Time per unit", "Unit", "Units per case"], ["A", 0.1, "EA", 6], ["007", 0.2, "EA", 12]]
    book = read({"Products": products, "Confirmations": [["Product", "Yield", "UoM"], ["A", 2, "CS"], ["A", 2, "CS"]]})
    assert book.tables["Actuals"].column("Quantity") == [12, 12]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Actuals", forecast()),
        ("Actuals", [["Product", "Week", "Quantity"], ["A", "2026-W50", 5]]),
        ("Actuals", [["Product", "Date", "Quantity"], ["A", day(-9), 5]]),
        ("Order confirmations", [["Product", "Date", "Quantity"], ["A", day(1), 5]]),
        ("Confirmations", [["Customer", "Product", "Date", "Quantity"], ["Shop", "A", day(1), 5]]),
        ("Trials", [["Line", "Product", "Date", "Yield"], ["L1", "A", day(1), 0.95]]),
    ],
)
def test_other_tables_are_not_taken_for_actuals(read, name, rows):
    assert "Actuals" not in read({name: rows}).tables


def test_cells_that_cannot_be_read_stay_and_are_saved(read, tmp_path):
    book = read({"Actuals": [["Product", "Quantity", "Start"], ["A", "#N/A", "soon"]]})
    assert all(isinstance(cell, Unreadable) for cell in book.tables["Actuals"].rows[0][2:4])
    save_work(path := tmp_path / "work.xlsx", Work((Scenario("Base", book),)))
    assert read_work(path, read_book(path)).work.scenarios[0].tables["Actuals"] == book.tables["Actuals"]


@pytest.mark.parametrize(
    ("headers", "cells", "number"),
    [(["Production order"], [77], "77"), (["Order", "Reference"], [77, "12"], "12"), (["Order", "ID"], [77, 12], "12")],
)
def test_a_receipt_keeps_its_reference_or_else_its_number(read, headers, cells, number):
    book = read({"Receipts": [[*headers, "Product", "Due", "Quantity"], [*cells, "A", day(1), 5]]})
    assert book.tables["Receipts"].column("ID") == [number] and format_for(book.tables) == 2
