"""Writes sheets, given as lists of rows, into each kind of file."""

import csv
import json
import quopri
import struct
from dataclasses import asdict, replace
from datetime import datetime, time, timedelta
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest
import xlwt

from io_excel import InputError, read_book
from io_excel.reading.importer import Importer
from solver.processes.folders import data_folder

WEEKS = [datetime(2026, 12, 21) + timedelta(weeks=week) for week in range(3)]


def plant(**changes):
    """Two products on one line over three weeks. `Setup_time=None` takes that sheet away."""
    sheets = {
        "Products": [["Product", "Time per unit", "Holding cost"], ["A", 0.5, 1], ["B", 0.25, 2]],
        "Demand": [["Product", *WEEKS], ["A", 10, 20, 30], ["B", 5, 0, 15]],
        "Capacity": [["Line", *WEEKS], ["Filler", 40, 32, 40]],
        "Setup time": [["From", "A", "B"], ["A", 0, 1.5], ["B", 2, 0]],
        "Settings": [["Setting", "Value"], ["Setup cost per time unit", 10]],
    }
    sheets |= {name.replace("_", " "): rows for name, rows in changes.items()}
    return {name: rows for name, rows in sheets.items() if rows is not None}


def faults(path, **options):
    with pytest.raises(InputError) as refusal:
        read_book(path, **options)
    return str(refusal.value)


def remember_as_release_1(path, choices):
    record = data_folder() / "answers" / f"{Importer(path).layout}.json"
    record.parent.mkdir(parents=True, exist_ok=True)
    record.write_text(json.dumps({"format": 1, "file": str(path), "files": [], "choices": choices}))


def warnings(book):
    return "\n".join(warning.message for warning in book.warnings)


def xlsx(path, sheets, finish=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if finish:
        finish(workbook)
    workbook.save(path)
    return path


def rewritten(path, change):
    """Passes each part of a zipped workbook through `change(name, data)`."""
    with ZipFile(path) as archive:
        parts = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def _serial(value):
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute)
    return (value - datetime(1899, 12, 30) if isinstance(value, datetime) else value) / timedelta(days=1)


def _cells(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None)


def xls(path, sheets):
    workbook = xlwt.Workbook()
    date, span = xlwt.easyxf(num_format_str="yyyy-mm-dd"), xlwt.easyxf(num_format_str="[h]:mm")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for row, column, value in _cells(rows):
            if value == "#N/A":
                sheet.row(row).set_cell_error(column, "#N/A!")
            elif isinstance(value, datetime | timedelta | time):
                sheet.write(row, column, _serial(value), date if isinstance(value, datetime) else span)
            else:
                sheet.write(row, column, value)
    workbook.save(str(path))
    return path


def xlsb(path, sheets):
    def varying(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varying(number >> 7)

    def record(kind, body=b""):
        return varying(kind) + varying(len(body)) + body

    def text(value):
        return struct.pack("<I", len(data := value.encode("utf-16-le")) // 2) + data

    def cell(column, value):
        style = 1 if isinstance(value, datetime) else 2 if isinstance(value, timedelta | time) else 0
        head = struct.pack("<II", column, style)
        if isinstance(value, str):
            return record(3, head + b"\x2a") if value == "#N/A" else record(6, head + text(value))
        if isinstance(value, int):
            return record(2, head + struct.pack("<i", value << 2 | 2))
        return record(5, head + struct.pack("<d", _serial(value) if style else value))

    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    with ZipFile(path, "w") as archive:
        listing, links = b"", ""
        for number, (name, rows) in enumerate(sheets.items()):
            listing += record(156, struct.pack("<II", 0, number + 1) + text(f"rId{number}") + text(name))
            links += f'<Relationship Id="rId{number}" Type="{kind}" Target="worksheets/sheet{number}.bin"/>'
            body = b"".join(
                record(0, struct.pack("<I", index) + bytes(13)) + b"".join(cell(c, v) for _, c, v in _cells([row]))
                for index, row in enumerate(rows)
            )
            archive.writestr(f"xl/worksheets/sheet{number}.bin", record(145) + body + record(146))
        styles = b"".join(record(47, struct.pack("<HH", 0, code) + bytes(12)) for code in (0, 14, 46))
        archive.writestr("xl/styles.bin", record(617, struct.pack("<I", 3)) + styles + record(618))
        archive.writestr("xl/workbook.bin", listing)
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
    return path


def ods(path, sheets):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, str):
            error = ' calcext:value-type="error"' * (value == "#N/A")
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string"{error}>{text}</table:table-cell>'
        if isinstance(value, datetime):
            return f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}"/>'
        if isinstance(value, timedelta | time):
            return f'<table:table-cell office:value-type="time" office:time-value="PT{round(_serial(value) * 1440)}M"/>'
        return f'<table:table-cell office:value-type="float" office:value="{value!r}"/>'

    filler = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + f"{filler}</table:table>"
        for name, rows in sheets.items()
    )
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{tables}</office:document-content>")
    return path


def html(path, sheets):
    def table(rows):
        texts = ([escape("" if value is None else str(value)) for value in row] for row in rows)
        return "\n".join(f"<tr>{''.join(f'<td>{text}</td>' for text in row)}</tr>" for row in texts)

    body = "".join(f"<h2>{escape(name)}</h2>\n<table>{table(rows)}</table>\n" for name, rows in sheets.items())
    path.write_text(f"<html><head><script>'<table>'</script></head><body>{body}</body></html>", encoding="utf-8")
    return path


def mhtml(path, sheets):
    head = (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="next"\n\n--next\n'
        'Content-Type: text/html; charset="utf-8"\nContent-Transfer-Encoding: quoted-printable\n\n'
    )
    path.write_bytes(head.encode() + quopri.encodestring(html(path, sheets).read_bytes()) + b"\n--next--\n")
    return path


def xml_2003(path, sheets):
    def cell(column, value):
        kind = "DateTime" if isinstance(value, datetime) else "String" if isinstance(value, str) else "Number"
        text = value.isoformat() if isinstance(value, datetime) else escape(str(value))
        return f'<Cell ss:Index="{column + 1}"><Data ss:Type="{kind}">{text}</Data></Cell>'

    body = "".join(
        f"<Worksheet ss:Name={quoteattr(name)}><Table>"
        + "\n".join(f"<Row>{''.join(cell(c, v) for _, c, v in _cells([row]))}</Row>" for row in rows)
        + "</Table></Worksheet>"
        for name, rows in sheets.items()
    )
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    path.write_text(f'<?xml version="1.0"?>\n<Workbook xmlns={space} xmlns:ss={space}>{body}</Workbook>', "utf-8")
    return path


def folder(path, sheets, separator=",", encoding="utf-8"):
    def written(value):
        if isinstance(value, timedelta):
            return "{}:{:02d}".format(*divmod(round(value.total_seconds() / 60), 60))
        return str(value).removesuffix(" 00:00:00")

    path.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        with (path / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            cells = [["" if value is None else written(value) for value in row] for row in rows]
            csv.writer(file, delimiter=separator).writerows(cells)
    return path


def bare(problem):
    """Without what a planner's own form has beyond the clean one, and no plan depends on."""
    products = tuple(
        replace(product, description="", unit="", scrap=0.0, units_per_pallet=None) for product in problem.products
    )
    return replace(problem, products=products, orders=())


def essence(problem):
    """All that a plan's cost depends on, rounded past the noise of converting units."""

    def rounded(value):
        if isinstance(value, dict):
            return {key: rounded(each) for key, each in value.items()}
        if isinstance(value, tuple | list):
            return [rounded(each) for each in value]
        return round(value, 9) if isinstance(value, float) else value

    products = bare(problem).products
    found = {product.name: asdict(product) for product in products} | {"dates": problem.period_dates}
    for line in problem.lines:
        made = {products[index].name: index for index in line.rates}
        found[line.name] = {
            "capacity": line.capacity,
            "rates": {name: asdict(line.rates[index]) for name, index in made.items()},
            "changeovers": {(a, b): line.changeover(made[a], made[b]) for a in made for b in made if a != b},
        }
    return rounded(found)
