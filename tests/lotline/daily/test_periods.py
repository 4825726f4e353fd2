from datetime import date, datetime, timedelta

import pytest

from lotline.daily.labels import next_label
from lotline.daily.periods import next_periods
from tests.lotline.books import MONDAY, book


def after(data, count):
    return next_periods(list(data.problem.periods), list(data.problem.period_dates), count)


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ((1, 2), [3, 4]),
        (("Wk 08", "Wk 09"), ["Wk 10", "Wk 11"]),
        (("2026-W51", "2026-W52"), ["2026-W53", "2027-W01"]),
        (("Nov", "Dec"), ["Jan", "Feb"]),
        (("Early", "Late"), ["Next 1", "Next 2"]),
        (("CW 52", "CW 53"), ["CW 1", "CW 2"]),
        (("KW 51/27", "KW 52/27"), ["KW 01/28", "KW 02/28"]),
        (("Q3", "Q4"), ["Q1", "Q2"]),
        (("Q1", "Q2", "Q3", "Q4"), ["Q1 (2)", "Q2 (2)"]),
        (("FY27 Q3", "FY27 Q4"), ["FY28 Q1", "FY28 Q2"]),
        (("M11", "M12"), ["M1", "M2"]),
        (("H1 2027", "H2 2027"), ["H1 2028", "H2 2028"]),
        (("NOV-26", "DEC-26"), ["JAN-27", "FEB-27"]),
        (("Week 60", "Week 61"), ["Week 62", "Week 63"]),
        (("Batch 1", "Batch 2"), ["Batch 3", "Batch 4"]),
    ],
)
def test_new_periods_continue_the_headers(periods, expected):
    assert next_periods(list(periods), [], 2) == (expected, None)


@pytest.mark.parametrize(("today", "week"), [(date(2026, 12, 1), 53), (date(2027, 1, 5), 53), (date(2027, 11, 1), 1)])
def test_a_week_with_no_year_is_the_one_nearest_to_today(today, week):
    assert next_label(["CW 51", "CW 52"], today) == f"CW {week}"


def test_months_stay_months():
    months = [datetime(2027, month, 1) for month in (1, 2, 3)]
    data = book(Demand=[("Product", *months), ("A", 1, 1, 1)], Capacity=[("Line", *months), ("Filler", 9, 9, 9)])
    assert after(data, 2) == ([datetime(2027, 4, 1), datetime(2027, 5, 1)], datetime(2027, 6, 1))


def test_working_days_skip_the_weekend():
    days = [MONDAY + timedelta(days=day) for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)]
    data = book(Demand=[("Product", *days), ("A", *[1] * 10)], Capacity=[("Line", *days), ("Filler", *[8] * 10)])
    assert after(data, 2)[0] == [MONDAY + timedelta(days=14), MONDAY + timedelta(days=15)]
