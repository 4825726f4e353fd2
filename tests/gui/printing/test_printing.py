import re
import shutil
import subprocess

import openpyxl
import pytest
from PySide6.QtCore import qWarning
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from gui.printing.preview import Preview
from io_excel import write_plan
from lotline.editing.edits import set_quantity


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is absent")
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True, encoding="utf-8").stdout
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def confirm(user, button, everything=True):
    def act(preview):
        if everything:
            user.click("All", preview)
            preview.per.setCurrentIndex(preview.per.findData("all"))
            preview.with_timeline.setChecked(True)
        user.click(button, preview)

    user.fill(act, Preview)


def test_the_pdf_has_the_timeline_and_a_row_for_each_run(opened, tmp_path):
    opened.choose_file(path := tmp_path / "floor.pdf")
    confirm(opened, "Save as PDF")
    opened.press("Ctrl+Shift+P")
    assert page_count(path) == 2
    timeline, runs = pages(path)
    assert timeline.startswith("Timeline")
    assert "1 A 13 None 13 h 00 W1 W2" in runs
    assert all(text in runs for text in ("2 B 4", "From A", "2 h 00", "W3 W3"))


def test_broken_rules_are_asked_about_and_stated_on_every_page(opened, window, tmp_path):
    scenario = window.document.current
    window.document.set_plan("Too much", set_quantity(scenario.book.problem, scenario.plan, 0, 0, 40).plan)
    opened.choose_file(path := tmp_path / "floor.pdf")
    opened.answer("Save anyway")
    confirm(opened, "Save as PDF")
    opened.press("Ctrl+Shift+P")
    assert ["1 broken rule" in page for page in pages(path)] == [True, True]


@pytest.fixture
def printer(tmp_path, monkeypatch):
    """One that prints to a file. The print dialog is the system's own, so what is chosen there goes into the list."""
    choices = []

    def choose(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        for choice in choices:
            choice(dialog.printer())
        return 1

    monkeypatch.setattr(QPrinter, "outputFormat", lambda _: QPrinter.OutputFormat.NativeFormat)
    monkeypatch.setattr(QPrintDialog, "exec", choose)
    return choices


def test_with_no_printer_the_pages_are_offered_as_pdf(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(QPrinter, "outputFormat", lambda _: QPrinter.OutputFormat.PdfFormat)
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: 0)  # as on Windows
    confirm(opened, "Print")
    opened.answer("Save as PDF")
    opened.choose_file(path := tmp_path / "floor.pdf")
    opened.press("Ctrl+P")
    assert ("No printer" in opened.messages[0], page_count(path)) == (True, 2)


def only_logged(printer):
    qWarning("QWin32PrintEngine::end: EndDoc failed (The printer is out of paper.)")
    return True


@pytest.mark.parametrize(
    ("method", "failing"),
    [
        ("newPage", lambda printer: False),
        ("newPage", only_logged),
        ("printerState", lambda printer: QPrinter.PrinterState.Error),
    ],
    ids=["page refused", "only logged", "printer error"],
)
def test_a_failed_job_is_not_said_to_be_sent(opened, window, printer, monkeypatch, method, failing):
    said = []
    monkeypatch.setattr(window, "say", said.append)
    monkeypatch.setattr(QPrinter, method, failing)
    confirm(opened, "Print")
    opened.answer("Cancel")
    opened.press("Ctrl+P")
    assert ("not all printed" in opened.messages[0], said) == (True, [])


def test_print_keeps_to_the_page_range(opened, tmp_path, printer):
    printer.append(lambda device: device.setFromTo(2, 2))
    confirm(opened, "Print")
    opened.press("Ctrl+P")
    assert page_count(tmp_path / "printed.pdf") == 1
    assert pages(tmp_path / "printed.pdf")[0].startswith("Filler · W1 to W3")


def test_screen_paper_and_excel_share_a_filter_and_run_numbers_and_invent_no_clock(window, user, planned, tmp_path):
    runs = window.plan_view.run_list
    runs.filter.line.setCurrentIndex(2)
    runs.filter.choose_days(1, 2)
    (shown,) = ([runs.runs.index(row, at).data() for at in (0, 1, 2, 6, 7)] for row in range(runs.runs.rowCount()))
    assert shown == ["West", "3", "C", "10 h 00", "Wed 6 Jan"]
    for button, name in (("Save as PDF", "day.pdf"), ("Save for Excel", "day.xlsx")):
        user.choose_file(tmp_path / name)
        confirm(user, button, everything=False)
        user.trigger("Print")
    user.wait_idle()
    header, row = openpyxl.load_workbook(tmp_path / "day.xlsx").active.values
    assert row[:6] == ("West", "Wed 6 Jan 2027", 3, "C", None, 10)
    assert row[header.index("Start")] is None
    write_plan(tmp_path / "plan.xlsx", window.document.current.book, window.document.current.evaluation)
    assert list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"].values)[-1][:2] == ("West", 3)
    (page,) = pages(tmp_path / "day.pdf")
    assert "3 C 10 None 10 h 00" in page
    assert not re.search(r"\d:\d\d", re.sub(r"(issued|printed) .*?\d:\d\d", "", page))
