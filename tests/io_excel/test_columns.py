import runpy
import shutil
import subprocess
import sys

from io_excel.columns import FIELDS, SETTING_FIELDS, SHEETS
from io_excel.reading.words import column_for, setting_for
from tests.conftest import ROOT
from tests.io_excel.reading import sheets

A_NEW_SHEET = """
DECLARED += (InputSheet("Samples", "Units taken for testing", (
    _PRODUCT,
    Column("Taken", kind=Kind.MOMENT, required=True, since=2),
    Column("Count", default=1, whole=True, since=2),
),),)
"""
USING_IT = """
from io_excel import read_book, write_plan
from io_excel.building.sheet import Sheet
from io_excel.findings import Findings
from solver import evaluate
from solver.scheduling.supply import empty_plan

book = read_book("plant.xlsx")
write_plan("plan.xlsx", book, evaluate(book.problem, empty_plan(book.problem)))
sheet = Sheet(read_book("plan.xlsx").tables["Samples"], Findings())
for row in sheet.rows():
    print(*sheet.record(row).values())
print(*(fault.message for fault in sheet.findings.faults.values()))
"""


def test_the_manual_has_the_declared_tables():
    reference = runpy.run_path(str(ROOT / "docs" / "reference.py"))
    assert reference["PAGE"].read_text(encoding="utf-8") == reference["current_page"](), "Run docs/reference.py"


def test_every_column_and_setting_is_found_by_its_own_name():
    for sheet in (sheet for sheet in SHEETS.values() if sheet.across != "product"):
        assert [column_for(sheet.name, name)[0] for name in FIELDS[sheet.name]] == list(FIELDS[sheet.name])
    assert list(map(setting_for, SETTING_FIELDS)) == list(SETTING_FIELDS)


def test_a_record_sheet_needs_only_its_declaration(tmp_path):
    shutil.copytree(ROOT / "io_excel", tmp_path / "io_excel")
    with (tmp_path / "io_excel" / "columns" / "sheets.py").open("a", encoding="utf-8") as file:
        file.write(A_NEW_SHEET)
    rows = [
        ["SKU", "Count", "Taken"],
        ["a", 3, "2027-01-05"],
        ["B", None, "2027-01-06"],
        ["B", 0.5, "2027-01-07"],
    ]
    sheets.xlsx(tmp_path / "plant.xlsx", sheets.plant() | {"Lab samples": rows})
    script = f"import sys; sys.path.insert(1, {str(ROOT)!r})\n{USING_IT}"
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout.splitlines() == [
        "A 2027-01-05 00:00:00 3",
        "B 2027-01-06 00:00:00 1",
        "B 2027-01-07 00:00:00 1",
        "Samples!C4 holds 0.5. Enter a whole number.",
    ], ran.stderr
