"""Typed, pasted and shown numbers, on English, German and French PCs."""

import random

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from gui.data.typed import typed_number, typed_value
from gui.solve.options import TimeLimit
from gui.widgets.clipboard import copy_cells
from gui.widgets.number_fields import follow_locale
from io_excel.columns.declaration import Column
from lotline import formats
from solver.breach import figure
from solver.reporting.notation import Notation, read_number, use_notation, written
from tests.gui import plants


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    use_notation(Notation())


@pytest.mark.parametrize(
    ("locale", "numbers", "refused"),
    [
        ("en_US", {"2.5": 2.5, "1,200": 1200, "1,234.5": 1234.5}, ["2,5", "0,125", "1.234,5", "nan", "1e999", "1 2"]),
        ("de_DE", {"2,5": 2.5, "1.200": 1200, "1.234,5": 1234.5}, ["2.5", "0.125", "1,234.5"]),
        ("fr_FR", {"2,5": 2.5, "1 200": 1200, "1\u00a0234,5": 1234.5}, ["2.5", "1.200", "1,234.5"]),
        ("de_CH", {"1'200.5": 1200.5}, ["2,5"]),
        ("en_IN", {"12,34,567": 1234567}, ["12,34"]),
    ],
)
def test_a_cell_takes_the_numbers_of_its_locale_and_no_others(qapp, locale, numbers, refused):
    follow_locale(QLocale(locale))
    for text, number in numbers.items():
        assert typed_value(text, Column("Quantity"), "hours") == typed_number(text) == number
    for text in refused:
        assert typed_value(text, Column("Quantity"), "hours") == text
        assert typed_number(text) is None


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fr_FR"])
def test_what_is_shown_or_copied_can_be_typed_back_and_noise_is_never_misread(qapp, locale):
    follow_locale(system := QLocale(locale))
    chance = random.Random(locale)
    for _ in range(2000):
        value = chance.uniform(-1, 1) * 10 ** chance.randint(-6, 10)
        assert read_number(formats.exact(value)) == pytest.approx(value, rel=1e-14)
        for show in (formats.quantity, formats.amount, formats.difference, figure):
            assert read_number(show(value)) == pytest.approx(value, rel=0.005, abs=0.005)
        noise = "".join(chance.choices("0112359.,,. -e", k=chance.randint(1, 7)))
        theirs, understood = system.toDouble(noise.replace(" ", ""))
        if (number := read_number(noise)) is not None and understood:
            assert number == pytest.approx(theirs), noise
    copy_cells([[1234.5]])
    assert read_number(QGuiApplication.clipboard().text()) == 1234.5


@pytest.mark.parametrize(
    ("locale", "wrong", "right"), [("en_US", "8,5", "8.5"), ("de_DE", "8.5", "8,5"), ("fr_FR", "8.5", "8,5")]
)
def test_dialog_grid_and_time_limit_refuse_a_foreign_decimal_mark(window, user, planned, locale, wrong, right):
    follow_locale(QLocale(locale))

    def change(form):
        user.type(wrong)
        user.press("Return")
        assert form.isVisible()
        assert not form.confirm.isEnabled()
        assert wrong in form.refusal.text()
        form.fields["&Quantity"].selectAll()
        user.type(right)
        user.press("Return")

    window.plan_view.select([(0, 0)])
    user.fill(change)
    user.trigger("Change quantity")
    assert plants.runs(window)[0][0] == ("A", 8.5, 0)

    window.show_view(window.data_view)
    window.data_view.show_page("Demand")
    cells = window.data_view.grid.cells
    cells.setData(cells.index(0, 1), wrong)
    assert window.document.current.draft
    cells.setData(cells.index(0, 1), right)
    assert (window.document.current.book.problem.demand[0, 0], cells.index(0, 1).data()) == (8.5, right)

    limit = TimeLimit(30)
    limit.setEditText(f"{wrong} min")
    assert limit.seconds() == 30
    limit.setEditText(f"{right} min")
    assert limit.seconds() == 510


def test_a_background_job_writes_numbers_as_the_window_does(user):
    use_notation(Notation(",", "."))
    shown = []
    user.window.tasks.start("", lambda _: written(1234.5, ",.1f"), shown.append)
    user.wait_idle()
    use_notation(Notation())
    assert shown == ["1.234,5"]
