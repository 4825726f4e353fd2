from datetime import datetime, time

import pytest
from PySide6.QtCore import QLocale

from gui.data import typed
from gui.data.typed import typed_value
from io_excel.columns import Kind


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
        ("en_GB", "3/4/27", "3/4/27"),
        ("en_GB", "2027-02-30", "2027-02-30"),
    ],
)
def test_a_date_is_year_first_or_in_the_system_order(monkeypatch, locale, text, value):
    use_locale(monkeypatch, locale)
    assert typed_value(text, Kind.MOMENT, "hours") == value


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("007", Kind.NAME, "007"),
        (" ", Kind.NUMBER, None),
        ("x", Kind.DURATION, "X"),
        ("1:30", Kind.DURATION, 90),
        ("24:00", Kind.CLOCK, time(0)),
        ("24:30", Kind.CLOCK, "24:30"),
        ("tuesday", Kind.WEEKDAY, "Tue"),
    ],
)
def test_other_kinds_of_cell(text, kind, value):
    assert typed_value(text, kind, "minutes") == value
