from datetime import datetime, timedelta

import pytest

from io_excel.reading.dates import spelt
from io_excel.reading.numbers import readings, seconds_in
from io_excel.weekdays import weekdays
from tests.io_excel.reading.sheets import WEEKS, warnings


def demand(*cells, headers=WEEKS):
    return [["Product", *headers], ["A", *cells]]


def periods(*headers):
    return {
        "Demand": demand(*[1] * len(headers), headers=headers),
        "Capacity": [["Line", *headers], ["L", *[8] * len(headers)]],
    }


def products(*columns):
    headers, *rows = zip(("Product", "A", "B"), ("Time per unit", 1, 1), *columns, strict=True)
    return [headers, *rows]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1,250.50", 1250.5, None),
        ("1.250,50 €", None, 1250.5),
        ("1 250,5", None, 1250.5),
        ("1'250.5", 1250.5, None),
        ("$1,250", 1250, 1.25),
        ("0,125", None, 0.125),
        ("12,34,567", 1234567, None),
        ("40-", -40, -40),
        ("(40)", -40, -40),
        ("฿ ๔๐", 40, 40),
        ("1.5E+3", 1500, None),
        *(
            (text, None, None)
            for text in ("1,2,3", "10-20", "15%", "1 2", "nan", "5 kg", "1.2.3", "A-100", "1_000", "e5")
        ),
    ],
)
def test_a_number_as_text(text, point, comma):
    assert readings(text) == (point, comma)


@pytest.mark.parametrize(
    ("text", "minutes"), [("1:30", 90), ("26:00:30", 1560.5), ("45 min", 45), ("1h30", 90), ("1,5 h", 90)]
)
def test_a_duration_as_text(text, minutes):
    assert seconds_in(text, ",") == 60 * minutes


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2026-12-28",
            "2026/12/28",
            "28.12.26",
            "28/12/2569",
            "28-Dec-2026",
            "Monday, December 28th, 2026",
            "w/c 28 Dec 26",
        ),
        *(
            "28 ธ.ค. 69",
            "๒๘ ธันวาคม ๒๕๖๙",
            "28. Dezember 2026",
            "2026-W53",
            "KW 53/2026",
            "2026W53",
            "2026-12-28T00:00:00Z",
        ),
    ],
)
def test_the_usual_spellings_of_a_date(text):
    assert spelt(text).start() == datetime(2026, 12, 28)


@pytest.mark.parametrize("text", ["Jan-27", "January 2027", "2027-01", "01/2027", "2027M01", "ม.ค. 2570"])
def test_the_usual_spellings_of_a_month(text):
    assert (spelt(text).start(), spelt(text).span) == (datetime(2027, 1, 1), "months")


def test_weekdays():
    assert weekdays("Fri to Monday, wed") == ["Fri", "Sat", "Sun", "Mon", "Wed"]
    assert weekdays("Mon-Friyay") == []


def test_one_cell_settles_the_decimal_mark_of_its_table(desk):
    assert desk.read(Demand=demand("1.250", "2,5", 3)).problem.demand[0].tolist() == [1250, 2.5, 3]
    assert desk.read(Demand=demand("1.250", "2.5", 3)).problem.demand[0].tolist() == [1.25, 2.5, 3]
    assert "Demand!D2" in desk.faults(Demand=demand("1,5", "2,5", "3.5"))


def test_a_decimal_mark_that_nothing_settles_is_asked(desk):
    assert 'Demand!B2 holds "1,125", which is ambiguous' in desk.faults(Demand=demand("1,125", "900", 3))
    assert desk.answer(decimal=".").problem.demand[0, 0] == 1125


def test_a_trailing_zero_beside_whole_numbers_shows_that_thousands_are_grouped(desk):
    book = desk.read(Demand=demand("1.250", "900", "2.125"))
    assert book.problem.demand[0].tolist() == [1250, 900, 2125]
    assert '"1.250" is read as 1250' in warnings(book)
    assert "ambiguous" in desk.faults(Demand=demand("1.250", "900", 3), Products=products(("Min lot", "0.5", 1)))


def test_day_and_month_follow_from_the_whole_table(desk):
    assert desk.read(**periods("01/04/2027", "01/11/2027", "01/18/2027")).problem.periods[0] == datetime(2027, 1, 4)
    assert desk.read(**periods("01/03/2027", "08/03/2027")).problem.periods[1] == datetime(2027, 3, 8)
    assert "ambiguous" in desk.faults(**periods("01/02/2027", "01/03/2027", "01/04/2027"))
    assert desk.answer(date_order="month").problem.periods[1] == datetime(2027, 1, 3)


@pytest.mark.parametrize(
    ("headers", "cell"),
    [
        (("2027-W52", "2027-W53"), "C1"),
        (("24/02/2027", "31/02/2027"), "C1"),
        (("13/01/2027", "01/20/2027", "27/01/2027"), "C1"),
        ((WEEKS[0], "4 Jnu 2027", WEEKS[2]), "C1"),
        ((WEEKS[0], None, WEEKS[2]), "C1"),
        ((WEEKS[0], WEEKS[1], datetime(2026, 1, 4)), "D1"),
        ((WEEKS[0], WEEKS[0]), "C1"),
        ((WEEKS[0], "=B1+7"), "C1"),
    ],
)
def test_a_wrong_period_is_a_fault_and_never_dropped(desk, headers, cell):
    assert f"Demand!{cell}" in desk.faults(**periods(*headers))


@pytest.mark.parametrize(
    "headers",
    [
        (1, 2, 3),
        ("W1", "W2"),
        ("Jan", "Feb", "Rest"),
        ("Now", "Soon"),
        (202701, 202702),
        ("Mon", "Tue"),
        ("P1", "P2"),
        ("Q1", "Q2"),
        (0.5, 1.5),
        ("Only",),
    ],
)
def test_periods_with_no_date_stay_as_they_are_written(desk, headers):
    assert desk.read(**periods(*headers)).problem.periods == headers


def test_the_last_month_has_its_own_length(desk):
    assert desk.read(**periods("Jan 2027", "Feb 2027")).problem.period_dates[-1] == datetime(2027, 3, 1)


def test_a_code_that_lost_its_zeros_is_matched_and_mentioned(desk):
    sheets = {"Products": [["Product", "Time per unit"], ["007", 1]], "Setup_time": [["From", "007"], ["007", 0]]}
    book = desk.read(Demand=[["Product", *WEEKS], [7, 1, 2, 3]], **sheets)
    assert book.problem.products[0].demand == (1, 2, 3)
    assert 'taken as "007"' in warnings(book)


def test_units_in_headers_are_converted(desk):
    book = desk.read(
        Products=[
            ["Product", "Minutes per 1,000 units", "Holding cost per day", "Shelf life (days)", "Stock ('000)"],
            ["A", 120, 1, 20, 1.5],
            ["B", 60, 2, None, 0],
        ],
        Lines=[["Line", "Idle cost per minute", "Restart time (min)"], ["Filler", 2, 90]],
    )
    product, line = book.problem.products[0], book.problem.lines[0]
    assert (product.holding_cost, product.shelf_life, product.opening_stock) == (7, 2, 1500)
    assert (line.rates[0].time_per_unit, line.idle_cost, line.restart.time) == (0.002, 120, 1.5)


def test_clock_times_follow_the_time_unit(desk):
    book = desk.read(
        Settings=[["Time unit", "Min"], ["Changeover cost per hour", 120]],
        Setup_time=[["From", "A", "B"], ["A", 0, timedelta(hours=26)], ["B", "0:45", 0]],
    )
    assert [tuple(book.problem.lines[0].changeover(*pair)) for pair in ((0, 1), (1, 0))] == [(1560, 3120), (45, 90)]


@pytest.mark.parametrize("header", ["Holding cost (%)", "Min lot (h)"])
def test_a_column_in_other_terms_is_not_taken_unasked(desk, header):
    assert f'Products!C1 is headed "{header}"' in desk.faults(Products=products((header, 5, 5)))


def test_a_rate_needs_its_unit(desk):
    assert "Products!B1 gives a rate" in desk.faults(Products=[["Product", "Speed"], ["A", 2], ["B", 4]])
    assert desk.answer(Rate="minutes").problem.lines[0].rates[0].time_per_unit == pytest.approx(1 / 120)


def test_different_units_of_quantity_are_pointed_out(desk):
    book = desk.read(Products=products(("Min lot (kg)", 5, 5), ("On hand (t)", 1, 1)))
    assert "Products!C1 in kg and Products!D1 in tonnes" in warnings(book)


def test_a_misspelt_column_cannot_vanish(desk):
    book = desk.read(Products=products(("Min lto", 5, 5)))
    assert 'The column "Min lto" at Products!C1 is not used. It may be the Min lot.' in warnings(book)
    assert "Not used: Min lto" in book.tables["Products"].how_read


def test_two_columns_for_one_thing_are_not_chosen_between(desk):
    assert "could each be the Min lot" in desk.faults(Products=products(("MOQ", 5, 5), ("Min batch", 6, 6)))


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        *(("Time per unit (min)", 30), ("Time/unit [s]", 1800), ("min/unit", 30), ("Cycle time (m)", 30)),
        *(
            ("cycle_time_sec", 1800),
            ("Time per unit in minutes", 30),
            ("Hours per 100 cases", 50),
            ("Run time (h:mm)", "0:30"),
        ),
        *(("Rate (units/hr)", 2), ("Pieces an hour", 2), ("Units per day", 48), ("Hourly rate", 2), ("UPH", 2)),
    ],
)
def test_half_an_hour_per_unit_under_each_header(desk, header, figure):
    book = desk.read(Products=[["Product", header], ["A", figure], ["B", figure]])
    assert book.problem.lines[0].rates[0].time_per_unit == 0.5


def test_an_unknown_unit_of_time_is_asked(desk):
    assert "(dakika)" in desk.faults(Products=[["Product", "Cycle time (dakika)"], ["A", 30], ["B", 30]])
    assert desk.answer(Time_per_unit="minutes").problem.lines[0].rates[0].time_per_unit == 0.5


def test_how_a_header_was_taken_is_said(desk):
    book = desk.read(Products=products(("MOQ", 5, 5), ("Batch size", 5, 5)))
    assert "MOQ is Min lot" in book.tables["Products"].how_read
    assert '"Batch size" at Products!D1 is taken as the Lot multiple' in warnings(book)
