"""A status decides only as a whole known phrase. Anything else is asked about."""

import pytest

from io_excel import read_book
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from io_excel.reading.steps.status_phrases import counts
from tests.io_excel.reading.sheets import WEEKS


@pytest.mark.parametrize(
    ("stock", "verdict", "texts"),
    [
        (False, True, "Open|Not delivered|Partly shipped|Not yet processed|To be shipped|Teilweise geliefert|REL PDLV"),
        (
            False,
            True,
            "10 - Open|Order confirmed|Pending Billing/Partially Fulfilled|Not cancelled|Livré partiellement",
        ),
        (False, False, "Cancelled|90 - Closed|Closed (C)|Fully shipped|Cancelled by customer|Delivered and invoiced"),
        (False, None, "Cancelled - no stock|Delivered, not invoiced|Order received|To be cancelled|Cancelled?"),
        (False, None, "50% delivered|3 shipped|Open - credit hold|Partly cancelled|Not confirmed|Order|Picking done"),
        (True, True, "Released|Unrestricted use|QC passed|Frei verwendbar|Available stock"),
        (True, False, "Blocked|On hold|In quality inspection|Not released|QC-01|Damaged goods|WH/Stock/Quarantine"),
        (True, None, "Released - expired|OK but recalled|Hold lifted|Not blocked|Available from May|Stock"),
    ],
)
def test_only_a_whole_phrase_decides(stock, verdict, texts):
    assert {text: counts(text, stock) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), verdict)


def orders(header, *statuses):
    rows = ([number, "A", WEEKS[0], 10, status] for number, status in enumerate(statuses, 1))
    return [["Order", "Item", "Due date", "Qty", header], *rows]


def lots(header, *statuses):
    return [["Item", "On hand", header], *(["A", 10, status] for status in statuses)]


@pytest.mark.parametrize("header", ["Status", "Col7"])
@pytest.mark.parametrize("status", ["Cancelled - no stock", "Delivered, not invoiced", "Order received", "Received"])
def test_an_order_of_unclear_status_goes_by_the_answer(desk, header, status):
    assert f'"{status}"' in desk.faults(Demand=orders(header, "Open", status))
    assert [desk.answer(status=choice).problem.demand.sum() for choice in ("count", "leave")] == [20, 10]


@pytest.mark.parametrize("header", ["Status", "Location"])
def test_stock_that_is_released_but_expired_goes_by_the_answer(desk, header):
    assert '"Released - expired"' in desk.faults(Stock=lots(header, "Released", "Released - expired"))
    assert [desk.answer(status=choice).problem.opening_stock.sum() for choice in ("count", "leave")] == [20, 10]


@pytest.mark.parametrize(
    ("sheets", "named"),
    [
        ({"Demand": orders("Status", "Order received", "Order received")}, "Order received"),
        ({"Demand": orders("Status", *(f"Open since {n} May" for n in range(1, 32)), "Void - twice")}, "Void - twice"),
        ({"Demand": orders("Not delivered", "X", None)}, "X"),
        ({"Receipts": orders("Status", "Open", "Order received")}, "Order received"),
        (
            {"Products": [["Product", "Time per unit", "On hand", "Status"], ["A", 1, 5, "OK - expired"], ["B", 1, 0]]},
            "OK - expired",
        ),
        ({"Lines": [["Line", "Idle cost", "Status"], ["Filler", 0, "Down for repair"]]}, "Down for repair"),
        (
            {
                "Demand": [
                    ["Product", "Row", *WEEKS],
                    ["A", "Forecast", 1, 1, 1],
                    ["A", "Stock transfer demand", 1, 1, 1],
                ]
            },
            "Stock transfer demand",
        ),
    ],
    ids=["on every row", "among many", "negated flag", "receipt", "beside a product", "line", "master schedule"],
)
def test_one_word_settles_nothing_elsewhere_either(desk, sheets, named):
    assert f'"{named}"' in desk.faults(**sheets)


@pytest.mark.parametrize(("status", "dropped"), [("Discontinued", True), ("Not discontinued", False)])
def test_a_product_with_stock_is_left_out_only_if_it_is_plainly_discontinued(desk, status, dropped):
    rows = [["A", 1, 0, "Active"], ["B", 1, 0, "Active"], ["C", None, 5, status]]
    book = desk.read(Products=[["Product", "Time per unit", "On hand", "Status"], *rows])
    assert ("C" not in [product.name for product in book.problem.products]) == dropped


def test_a_remembered_answer_outranks_a_known_phrase(desk):
    importer = Importer(desk.write(Demand=orders("Status", "Z7", "Undelivered")))
    key = next(one.key for one in importer.interpret(Answers()).questions if one.key.endswith("|Z7"))
    answers = Answers({key: "count", key.replace("Z7", "Undelivered"): "leave"})
    assert read_book(desk.path, answers=answers).problem.demand.sum() == 10


@pytest.mark.parametrize("header", ["Status", "Col7", "Remarks"])
@pytest.mark.parametrize(
    "status",
    [
        *("Delivered 4", "Shipped (4)", "Shipped: 5", "Shipped 4 pcs", "Order line received", "Line received"),
        *("Cancelled - no stock", "No stock, cancelled", "Cancelled for lack of stock"),
    ],
)
def test_a_quantity_or_a_reason_beside_a_status_is_asked_about(desk, header, status):
    assert f'"{status}"' in desk.faults(Demand=orders(header, "Open", status))


def test_among_many_remarks_only_one_that_reads_as_a_status_is_asked_about(desk):
    remarks = [f"Ring {number} if the gate is closed" for number in range(40)]
    faults = desk.faults(Demand=orders("Remarks", *remarks, "Cancelled - no stock"))
    assert "Cancelled - no stock" in faults and "gate" not in faults
