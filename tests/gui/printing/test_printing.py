import re
import shutil
import subprocess

import pytest
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from lotline.editing.edits import set_quantity


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is absent")
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True, encoding="utf-8").stdout
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def test_the_pdf_has_the_timeline_and_a_row_for_each_run(opened, tmp_path):
    opened.choose_file(path := tmp_path / "floor.pdf")
    opened.press("Ctrl+Shift+P")
    assert page_count(path) == 2
    timeline, runs = pages(path)
    assert timeline.startswith("Timeline")
    assert "1 A 13 None W1 · 0 W2 · 13 2 B 4 From A 2 h 00 W3 · 20 W3 · 26" in runs


def test_broken_rules_are_asked_about_and_stated_on_every_page(opened, window, tmp_path):
    scenario = window.document.current
    window.document.set_plan("Too much", set_quantity(scenario.book.problem, scenario.plan, 0, 0, 40).plan)
    opened.choose_file(path := tmp_path / "floor.pdf")
    opened.answer("Save anyway")
    opened.press("Ctrl+Shift+P")
    assert ["1 broken rule" in page for page in pages(path)] == [True, True]


def test_print_keeps_to_the_page_range(opened, tmp_path, monkeypatch):
    def choose_page_two(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setFromTo(2, 2)
        return 1

    # The print dialog is the system's own.
    monkeypatch.setattr(QPrintDialog, "exec", choose_page_two)
    opened.press("Ctrl+P")
    assert page_count(tmp_path / "printed.pdf") == 1
    assert pages(tmp_path / "printed.pdf")[0].startswith("Run list: Filler")
