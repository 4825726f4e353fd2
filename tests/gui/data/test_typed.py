from datetime import datetime, time

import pytest
from PySide6.QtCore import QLocale

from gui.data import typed
from gui.data.typed import typed_dates, typed_value
from io_excel.columns import FIELDS, Kind
from io_excel.columns.declaration import Column

MARCH = [datetime(2027, 3, day) for day in (1, 8, 15, 22)]


def use_locale(monkeypatch, name):
    class Chosen(QLocale):
        system = staticmethod(lambda: QLocale(name))

    monkeypatch.setattr(typed, "QLocale", Chosen)


@pytest.mark.parametrize(
    ("locale", "text", "value"),
    [
        ("en_US", "2027-03-04 06:30", datetime(2027, 3, 4, 6, 30)),
        ("en_US", "3/4/2027", datetime(2027, 3, 4)),
        ("en_GB", "3/4/2027", datetime(2027, 4, 3)),
        ("en_GB", "3/4/27", datetime(2027, 4, 3)),
        ("en_US", "13/4/2027", datetime(2027, 4, 13)),
        ("ja_JP", "3/4/2027", "3/4/2027"),
        ("ja_JP", "27/03/04", "27/03/04"),
        ("en_US", "04-Mar-27", datetime(2027, 3, 4)),
        ("en_US", "20270304", datetime(2027, 3, 4)),
        ("en_US", "Mon 8 Mar 06:00", datetime(2027, 3, 8, 6)),
        ("en_US", "25 Dec", datetime(2026, 12, 25)),
        ("en_US", "Tue 8 Mar", "Tue 8 Mar"),
        ("en_US", "8 Sep", "8 Sep"),
        ("en_GB", "2027-02-30", "2027-02-30"),
    ],
)
def test_a_date_is_year_first_or_in_the_system_order(monkeypatch, locale, text, value):
    use_locale(monkeypatch, locale)
    assert typed_value(text, Column("", kind=Kind.MOMENT), "hours", MARCH) == value


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("007", Kind.NAME, "007"),
        (" ", Kind.NUMBER, None),
        ("x", Kind.DURATION, "X"),
        ("1:30", Kind.DURATION, 90),
        ("1 h 05", Kind.DURATION, 65),
        ("45 min", Kind.NUMBER, "45 min"),
        ("5%", Kind.NUMBER, "5%"),
        ("€ 1,250.50", Kind.NUMBER, 1250.5),
        ("(40)", Kind.NUMBER, -40),
        ("-", Kind.NUMBER, None),
        ("TRUE", Kind.YES_NO, "yes"),
        ("Period 3", Kind.DUE, 3),
        ("W3", Kind.DUE, "W3"),
        ("6:00 PM", Kind.CLOCK, time(18)),
        ("24:00", Kind.CLOCK, time(0)),
        ("24:30", Kind.CLOCK, "24:30"),
        ("tuesday", Kind.WEEKDAY, "Tue"),
    ],
)
def test_other_kinds_of_cell(text, kind, value):
    assert typed_value(text, Column("", kind=kind), "minutes") == value


def test_a_column_s_own_words_and_a_week_as_due_date():
    assert typed_value("no limit", FIELDS["Products"]["Max stock"], "hours") is None
    assert typed_value("no limit", FIELDS["Products"]["Min lot"], "hours") == "no limit"
    assert typed_value("2027-W10", FIELDS["Orders"]["Due"], "hours", MARCH) == datetime(2027, 3, 14)


def test_a_list_of_dates_has_no_day_taken_for_a_year():
    days = [datetime(2027, 3, day) for day in (2, 3, 4, 5)]
    assert typed_dates("2027-03-02 2027-03-03, Mar 4, 2027; Mar 5, 26", MARCH) == [*days, "26"]
