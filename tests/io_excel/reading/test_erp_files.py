import re
from pathlib import Path
from zipfile import ZipFile

import pytest

from io_excel import read_book
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import essence

DATA = Path(__file__).parents[2] / "data"


@pytest.mark.parametrize("path", sorted((DATA / "faults").iterdir()), ids=lambda path: path.name)
def test_each_export_is_the_clean_plant(path):
    clean = essence(read_book(DATA / "forms" / "clean.xlsx").problem)
    if path.stem == "zero-purchase-price":
        clean["0017"]["external_cost"] = None
    assert essence(read_book(path).problem) == clean


@pytest.mark.parametrize("kind", ["html", "mhtml", "xml_2003"])
def test_markup_called_xls_is_read_whole_or_not_at_all(kind, tmp_path, clean):
    path = getattr(sheets, kind)(tmp_path / "plant.xls", sheets.plant())
    assert read_book(path).problem == clean
    path.write_bytes(path.read_bytes()[:-90])
    assert "cut off" in sheets.faults(path)


@pytest.mark.parametrize(
    "spelt", [lambda name: name.replace("/", "\\"), str.upper, lambda name: name.replace("xl/", "book/")]
)
def test_parts_are_found_wherever_a_writer_puts_them(spelt, desk, clean):
    with ZipFile(desk.write()) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with ZipFile(desk.path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(spelt(name), data.replace(b"xl/", spelt("xl/").encode()) if "rels" in name else data)
    assert read_book(desk.path).problem == clean


@pytest.mark.parametrize("error", [-3, 5])
def test_an_xls_that_miscounts_its_strings(error, tmp_path, clean):
    path = sheets.xls(tmp_path / "plant.xls", sheets.plant())
    data = bytearray(path.read_bytes())
    data[data.index(b"\x07\x00\x00Product") - 4] += error
    path.write_bytes(data)
    assert read_book(path).problem == clean


@pytest.mark.parametrize("cell", [b"<v>A</v><is><t>A</t></is>", b"<is><t>A</t></is><v>A</v>"])
def test_an_inline_string_with_a_value_is_read_once(cell, desk, clean):
    def inline(name, data):
        own = b'<c r="A2" t="inlineStr">' + cell + b"</c>"
        return re.sub(rb'<c r="A2".*?</c>', own, data) if name.endswith("sheet1.xml") else data

    assert read_book(sheets.rewritten(desk.write(), inline)).problem == clean


@pytest.mark.parametrize(("end", "encoding"), [("\r\n", "utf-16"), ("  \n", "utf-8-sig"), ("\r", "utf-8")])
def test_a_web_archive_that_was_saved_again(end, encoding, tmp_path, clean):
    path = sheets.mhtml(tmp_path / "plant.xls", sheets.plant())
    path.write_bytes(path.read_text("utf-8").replace("\n", end).encode(encoding))
    assert read_book(path).problem == clean
