from datetime import datetime, time

import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from gui.widgets.clipboard import copied_cells, copy_cells
from gui.widgets.number_fields import NumberField
from lotline.editing.cells import records
from tests.gui.data.test_data_view import at_cell, enter, paste, problem


@pytest.fixture(autouse=True)
def empty_clipboard_afterwards(qapp):
    yield
    QApplication.clipboard().clear()


def cell(value, kind="Number", style=""):
    return f'<Cell ss:StyleID="{style}"><Data ss:Type="{kind}">{value}</Data></Cell>'


def copy_in_excel(shown, *rows, width=1):
    body = "".join(row if row.startswith("<Row") else f"<Row>{row}</Row>" for row in rows)
    xml = f"""<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
        xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
        <Styles><Style ss:ID="code"><NumberFormat ss:Format="0000"/></Style></Styles>
        <Worksheet ss:Name="Sheet1"><Table ss:ExpandedColumnCount="{width}" ss:ExpandedRowCount="{len(rows)}">{body}
        </Table></Worksheet></Workbook>\r\n\0"""
    content = QMimeData()
    content.setText(shown)
    content.setData('application/x-qt-windows-mime;value="XML Spreadsheet"', xml.encode())
    QApplication.clipboard().setMimeData(content)


def test_a_block_from_excel_has_all_its_digits_and_its_blanks(window, user, planned):
    at_cell(user, "Demand", 0, 1)
    copy_in_excel("0.02\t\r\n1\t\r\n", cell("1.67E-2"), cell(1.25), width=2)
    user.press("Ctrl+V")
    assert problem(window).demand.tolist() == [[0.0167, 0, 0], [1.25, 0, 0], [0, 0, 10]]


def test_dates_times_codes_and_errors_from_excel_are_what_they_are(window, user, planned):
    at_cell(user, "Downtime", 0, 0)
    start, end = (cell(text, "DateTime") for text in ("2027-01-05T06:30:00.000", "1899-12-31T14:00:00.000"))
    copy_in_excel("East\t5-Jan\t2 PM\r\n", cell("East", "String") + start + end, width=3)
    user.press("Ctrl+V")
    assert problem(window).lines[0].capacity == pytest.approx((24, 16.5, 24))
    at_cell(user, "Products", 0, 0)
    copy_in_excel("0017\r\n", cell(17, style="code"))
    user.press("Ctrl+V")
    assert problem(window).products[0].name == "0017"
    at_cell(user, "Demand", 0, 1)
    copy_in_excel("#N/A\r\n", cell("#N/A", "Error"))
    user.press("Ctrl+V")
    assert "Demand!B2 shows the error #N/A" in str(window.document.current.draft)


def test_a_row_that_excel_hides_and_leaves_out_of_its_text_is_not_pasted():
    copy_in_excel("1\r\n3\r\n", cell(1), f'<Row ss:Hidden="1">{cell(2)}</Row>', cell(3))
    assert copied_cells() == [[1], [3]]


def test_an_open_cell_a_number_field_and_the_week_s_actuals_get_all_digits_too(window, user, planned, qtbot):
    copy_in_excel("0.02\r\n", cell(0.0167))
    at_cell(user, "Demand", 0, 1)
    for keys in ("F2", "Ctrl+V", "Return"):
        user.press(keys)
    user.wait_idle()
    qtbot.addWidget(field := NumberField(0))
    field.selectAll()
    qtbot.keySequence(field, "Ctrl+V")
    assert problem(window).demand[0, 0] == field.value() == 0.0167


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ('"Gold" label\t1\r\n"Blue"\t2\r\n', [['"Gold" label', "1"], ['"Blue"', "2"]]),
        ('"Big\t1\r\nSmall\t2\r\n', [['"Big', "1"], ["Small", "2"]]),
        ('"two\n""lines"""\t1', [['two\n"lines"', "1"]]),
        ("1\n\n3\n", [["1"], [""], ["3"]]),
    ],
)
def test_a_quote_is_the_cell_s_own_unless_it_encloses_a_break(text, cells):
    QApplication.clipboard().setText(text)
    assert copied_cells() == cells
    copy_cells(cells)
    assert copied_cells() == cells


def test_typing_takes_what_lotline_shows(window, user, planned):
    at_cell(user, "Downtime", 0, 0)
    paste(user, "East\tTue 5 Jan 06:00\tTue 5 Jan 24:00")
    assert problem(window).lines[0].capacity == pytest.approx((24, 6, 24))
    headers = at_cell(user, "Products", 0, 0).cells.table.headers
    for column, text in {"Unit": "cases", "Min lot": "1,200 cases", "Scrap": "5%", "Time per unit": "45 min"}.items():
        at_cell(user, "Products", 0, headers.index(column))
        enter(user, text)
    typed = records(window.document.current.book.tables["Products"])[0]
    assert (typed["Min lot"], typed["Scrap"], typed["Time per unit"]) == (1200, 0.05, 0.75)


def test_the_fields_of_a_form_take_the_same(window, user, planned):
    def act(form):
        form.start.setFocus()
        form.start.selectAll()
        user.type("2:30 PM")
        form.hours.setFocus()
        form.hours.selectAll()
        user.type("7 h 30 min")
        form.holidays.setFocus()
        paste(user, "06-Jan-27\r\nDec 25, 2027\r\n")
        setups.append(form.setup())
        form.reject()

    setups = []
    user.fill(act)
    user.trigger("How your plant works")
    assert (setups[0].start, setups[0].hours) == (time(14, 30), 7.5)
    assert setups[0].holidays == (datetime(2027, 1, 6), datetime(2027, 12, 25))


def test_a_date_field_takes_any_spelling_and_refuses_what_is_no_date(window, user, planned):
    def act(form):
        form.fields["&From"].setFocus()
        paste(user, "05-Jan-27 6:00 AM")
        form.fields["&Until"].setFocus()
        user.type("Wed 6 Jam")
        assert "“Wed 6 Jam” is not a date" in form.refusal.text() and not form.confirm.isEnabled()
        user.press("Backspace")
        user.type("n")
        user.press("Return")

    user.fill(act)
    user.trigger("Add downtime")
    assert problem(window).lines[0].capacity == pytest.approx((24, 6, 24))
