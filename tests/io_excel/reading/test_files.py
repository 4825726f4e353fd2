import os
import re
import shutil
import subprocess
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl.packaging.custom import StringProperty

from io_excel import Table, build_book, read_book, write_plan, write_template
from io_excel.book import FORMAT_PROPERTY
from io_excel.reading import files, grid
from solver import evaluate
from solver.scheduling.supply import empty_plan
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, faults, plant, rewritten, warnings

FORMS = Path(__file__).parents[2] / "data" / "forms"
KINDS = ["xlsx", "xls", "xlsb", "ods"]
REFUSALS = {
    "error-cell": ["Demand!D3", "#N/A"],
    "uncalculated-formula": ["Demand!C2", "formula"],
    "unknown-product": ["Demand!A5", '"A-100"'],
    "duplicate-product": ["Products!A6"],
    "missing-pair": ["Setup time!E3"],
    "two-faults": ["Capacity!C2", "Products!B4"],
}


def renamed(first, second):
    names = {"A": first, "B": second}
    return {title: [[names.get(cell, cell) for cell in row] for row in rows] for title, rows in plant().items()}


def test_every_sample_form_gives_the_clean_problem():
    clean = read_book(FORMS / "clean.xlsx").problem
    forms = [path for path in FORMS.glob("*.xlsx") if not path.name.startswith("refuse")]
    assert len(forms) > 10
    assert [path.name for path in forms if sheets.bare(read_book(path).problem) != clean] == []


@pytest.mark.parametrize("name", REFUSALS)
def test_a_sample_with_faults_names_their_cells(name):
    message = faults(FORMS / f"refuse-{name}.xlsx")
    assert all(part in message for part in REFUSALS[name])


@pytest.mark.parametrize("kind", KINDS)
def test_content_decides_the_kind_of_file(kind, tmp_path, clean):
    assert read_book(getattr(sheets, kind)(tmp_path / "plant.csv", plant())).problem == clean


@pytest.mark.parametrize("kind", [*KINDS, "folder"])
def test_an_error_cell_is_a_fault_in_every_kind(kind, tmp_path):
    path = getattr(sheets, kind)(tmp_path / "plant", plant(Demand=[["Product", *WEEKS], ["A", 1, "#N/A", 3]]))
    assert re.match(r"Demand(\.csv)?!C2 shows the error #N/A", faults(path))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
def test_what_libreoffice_saves_reads_the_same(desk, tmp_path):
    def finish(workbook):
        workbook["Demand"]["A2"].number_format = "0000"
        workbook["Demand"].row_dimensions[3].hidden = True
        workbook["Setup time"]["C2"].number_format = "[h]:mm"

    tables = renamed("0017", "B")
    tables["Demand"][1][:3] = 17, 10, "=B2*2"
    tables["Setup time"][1][2] = 26 / 24
    path = sheets.xlsx(tmp_path / "plant.xlsx", tables, finish)
    for kind in ("xls", "ods"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run(
            ["soffice", profile, "--convert-to", kind, "--outdir", tmp_path, path], check=True, capture_output=True
        )
        book = read_book(path.with_suffix(f".{kind}"))
        assert book.problem.demand.tolist() == [[10, 20, 30], [5, 0, 15]]
        assert book.problem.lines[0].changeover(0, 1).time == 26
        assert "hidden or filtered rows (3)" in warnings(book)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp874", ("น้ำส้ม", "ชาเขียว")),
        ("cp1252", ("Crème", "Süß")),
        ("cp1251", ("Молоко", "Кефир")),
        ("cp1250", ("Masło", "Mąka")),
        ("cp932", ("りんご", "ミルク")),
        ("utf-16-le", ("น้ำส้ม", "Crème")),
        ("utf-16-be", ("น้ำส้ม", "Crème")),
    ],
)
def test_text_files_keep_their_names(encoding, names, tmp_path):
    book = read_book(sheets.folder(tmp_path / "plant", renamed(*names), ";", encoding))
    assert tuple(product.name for product in book.problem.products) == names
    assert ("code page" in warnings(book)) == encoding.startswith("cp")


def test_a_declared_separator_and_an_office_lock_file_are_taken_in_stride(tmp_path, clean):
    folder = sheets.folder(tmp_path / "plant", plant(), ";")
    (folder / "Demand.csv").write_text("sep=;\n" + (folder / "Demand.csv").read_text())
    (folder / "~$Demand.csv").write_bytes(b"\x05\0\0")
    assert read_book(folder).problem == clean


@pytest.mark.parametrize(("row", "message"), [("A,1,250,20,30", "Demand.csv!E1 is blank"), ('"A,1,2,3', "quotation")])
def test_a_row_that_has_slipped_is_refused(row, message, tmp_path):
    folder = sheets.folder(tmp_path / "plant", plant())
    (folder / "Demand.csv").write_text(f"Product,2026-12-21,2026-12-28,2027-01-04\n{row}\nB,5,0,15\n")
    assert message in faults(folder)


def test_a_strict_workbook_with_a_wrong_size_is_read_whole(desk, clean):
    def strict(name, data):
        data = data.replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
        )
        data = data.replace(
            b"schemas.openxmlformats.org/officeDocument/2006/rel", b"purl.oclc.org/ooxml/officeDocument/rel"
        )
        return re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', data)

    assert read_book(rewritten(desk.write(), strict)).problem == clean


def test_a_far_off_cell_costs_nothing_and_is_mentioned(desk, clean):
    book = desk.read(lambda workbook: workbook["Demand"].cell(1_048_576, 16_384, 7))
    assert book.problem == clean
    assert "Demand!XFD1048576" in warnings(book)


@pytest.mark.parametrize(("stored", "demand"), [(b"<v>0</v>", None), (b"<v>7</v>", 7)])
def test_a_formula_counts_only_once_it_is_calculated(desk, stored, demand):
    path = desk.write(Demand=[["Product", *WEEKS], ["A", "=3+4", 1, 1]])
    rewritten(path, lambda name, data: re.sub(rb"<v ?/>|<v></v>", stored, data))
    if demand is None:
        assert "Demand!B2 holds a formula that was never calculated" in faults(path)
    else:
        assert read_book(path).problem.demand[0, 0] == demand


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "does not exist"),
        (b"", "is empty"),
        (b"Dear Ann, the plan is attached.", "not an Excel workbook"),
        (b"%PDF-1.7\n1 0 obj", "not an Excel workbook"),
        (bytes(range(256)) * 9, "not an Excel workbook"),
        (b"<html><table></table></html>", "web page"),
        (b"PK\x03\x04 and no more", "damaged or cut off"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage DRMEncryptedDataSpace".encode("utf-16-le"), "sensitivity label"),
        (b"\xd0\xcf\x11\xe0" + "Workbook \tDRMDataSpace".encode("utf-16-le"), "sensitivity label"),
    ],
    ids=range(10),
)
def test_a_file_that_is_no_workbook_gets_a_plain_message(content, message, tmp_path):
    if content is not None:
        (tmp_path / "plant.xlsx").write_bytes(content)
    assert message in faults(tmp_path / "plant.xlsx")


def test_xml_entities_are_refused(desk):
    declaration = b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet'
    assert "damaged" in faults(rewritten(desk.write(), lambda name, data: data.replace(b"<worksheet", declaration)))


def test_too_much_is_refused_by_its_size_alone(desk, monkeypatch):
    path = desk.write()
    monkeypatch.setattr(grid, "MAX_CELLS", 20)
    assert "more than 20 filled cells" in faults(path)
    with ZipFile(path, "a", ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.bin", bytes(3_000_000))
    monkeypatch.setattr(files, "MAX_BYTES", 2_000_000)
    assert "limit is 2 MB unzipped" in faults(path)


def test_a_newer_format_is_refused(desk):
    message = desk.faults(lambda workbook: workbook.custom_doc_props.append(StringProperty(FORMAT_PROPERTY, "99")))
    assert "newer Lotline" in message


def test_the_template_and_an_export_open_without_a_word_on_their_own_sheets(desk, tmp_path):
    write_template(tmp_path / "template.xlsx")
    assert "not used" not in warnings(read_book(tmp_path / "template.xlsx"))
    shifts = [["Line", "Day", "Start", "End"], ["Filler", "Mon-Fri", "06:00", "14:00"]]
    book = desk.read(Capacity=None, Shifts=shifts)
    write_plan(tmp_path / "plan.xlsx", book, evaluate(book.problem, empty_plan(book.problem)))
    again = read_book(tmp_path / "plan.xlsx")
    assert (again.problem, again.tables, again.warnings) == (book.problem, book.tables, ())
    assert again.plan is not None


@pytest.mark.parametrize(
    "name", ["Total", "Product", "Line", "X", "Jan", "Date", "Notes", "-", "Yes", "To", "2027", "=1+1"]
)
def test_an_export_opens_again_whatever_a_product_is_called(name, tmp_path):
    tables = {
        title: Table(title, tuple(rows[0]), tuple(map(tuple, rows[1:]))) for title, rows in renamed("A", name).items()
    }
    book = build_book(tables)
    write_plan(tmp_path / "plan.xlsx", book, evaluate(book.problem, empty_plan(book.problem)))
    assert read_book(tmp_path / "plan.xlsx").problem == book.problem


def test_progress_rises_and_can_cancel(desk):
    path, shares = desk.write(), []
    read_book(path, on_progress=lambda share, text: shares.append(share))
    assert shares == sorted(shares) and shares[0] < 0.7 and shares[-1] == 1

    def cancel(share, text):
        raise KeyError

    with pytest.raises(KeyError):
        read_book(path, on_progress=cancel)


def test_a_file_that_another_program_holds_is_read_whatever_its_name(tmp_path, clean):
    path = sheets.xlsx(tmp_path / "แผน.xlsx", plant())
    # On Windows this holds it with the right to delete, as Excel may.
    held = os.open(path, os.O_RDWR | getattr(os, "O_TEMPORARY", 0))
    try:
        assert read_book(path).problem == clean
    finally:
        os.close(held)
