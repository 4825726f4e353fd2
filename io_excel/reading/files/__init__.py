"""The first stage: a file, or a folder of text files, becomes grids of cells. Its content says what kind it is."""

import csv
import re
import stat
from collections.abc import Callable
from functools import partial
from pathlib import Path

from io_excel.book import FORMAT_VERSION, InputError
from io_excel.findings import refusal
from io_excel.limits import MAX_BYTES
from io_excel.reading.files.delimited import likely_code_page, read_delimited, stops_short, unicode_text
from io_excel.reading.grid import Progress, Source, check_cell_count
from io_excel.stamps import Stamp, stamp_of
from io_excel.stored_files import read_shared

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_RIGHTS_PARTS = ("DRMEncryptedDataSpace", "\tDRMDataSpace")
"""What rights management adds to an .xlsx and to an .xls."""
_Reader = Callable[[bytes, str, Progress], Source]


class _InterruptedError(Exception):
    """Carries what a progress callback raised past the handler for damaged files."""


def read_source(path: Path, progress: Progress, code_page: str | None = None) -> Source:
    try:
        contents = _contents(path)
        stamp = stamp_of(path, contents)
    except FileNotFoundError as error:
        raise refusal(f"{path} does not exist. Check the name, or whether the file was moved.") from error
    except OSError as error:
        reason = error.strerror or error
        raise refusal(f"{path} cannot be opened: {reason}. Check that you may read it, or open a copy.") from error
    if contents.get(path, b"").startswith((_ZIP, _COMPOUND)) or _markup_in(contents.get(path, b"")):
        source = _read_workbook(contents[path], path.name, progress, code_page)
        for grid in source.grids:
            grid.file = path
    else:
        filled = {file: data for file, data in contents.items() if data or file == path}
        source = _read_text(filled, progress, code_page)
        source.empty_files = [file.name for file in contents if file not in filled]
    check_cell_count(sum(len(cells) for grid in source.grids for cells in grid.rows.values()), path.name)
    _check_version(source.format_version, path.name)
    source.stamp = stamp
    return source


def read_stamp(path: Path) -> Stamp:
    """Raises InputError or OSError."""
    return stamp_of(path, _contents(path))


def _contents(path: Path) -> dict[Path, bytes]:
    paths = _text_files(path) if path.is_dir() else [path]
    _check_size(sum(file.stat().st_size for file in paths), path.name)
    return {file: _content(file) for file in paths}


def _text_files(folder: Path) -> list[Path]:
    files = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in TEXT_SUFFIXES and file.is_file()]
    files = [file for file in files if not file.name.startswith(("~$", "."))]
    if not any(file.stat().st_size for file in files):
        raise refusal(
            f"The folder {folder} holds no CSV files. Open a workbook, or a folder with a CSV file per table."
        )
    return files


def _content(path: Path) -> bytes:
    if not stat.S_ISREG(path.stat().st_mode):
        raise refusal(f"{path} is not a file. Open a workbook or a CSV file.")
    return read_shared(path)


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise refusal(
            f"{name} is too large: it holds {size / 1e6:,.0f} MB, and Lotline's limit is {MAX_BYTES / 1e6:,.0f} MB "
            "unzipped. Save a copy with only the tables that the plan needs."
        )


def _check_version(version: str | None, name: str) -> None:
    number = re.match(r"\d{1,9}", version or "")
    if number and int(number[0]) > FORMAT_VERSION:
        raise refusal(
            f"{name} was saved by a newer Lotline, in format version {number[0]}; this one reads up to version "
            f"{FORMAT_VERSION}. Update Lotline to open it."
        )


def _markup_in(data: bytes) -> str | None:
    head = data[:8000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if re.match(rb"[\w-]+:", head) and re.search(rb"(^|[\r\n])content-type: *(multipart/related|text/html)", head):
        return "archive"
    if head.startswith(b"<") and re.search(rb"<(\w+:)?workbook\b", head):
        return "workbook"
    return (
        "page"
        if head.startswith(b"<") and re.search(rb"<(!doctype html|html|table|meta|head|body|style)\b", head)
        else None
    )


def _read_workbook(data: bytes, name: str, progress: Progress, code_page: str | None) -> Source:
    def report(fraction: float, text: str) -> None:
        try:
            progress(fraction, text)
        except Exception as error:
            raise _InterruptedError from error

    try:
        return _reader_for(data, name, code_page)(data, name, report)
    except _InterruptedError as interruption:
        raise interruption.__cause__ or interruption from None
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # The parsers raise all manner of errors on a damaged file.
        if "encrypted" in str(error):
            raise _protected(name) from error
        if "Can't find workbook" in str(error):
            raise _foreign(name) from error
        raise refusal(
            f"{name} is damaged or cut off, so it cannot be read as a workbook. "
            "Copy or download it again, or open it in Excel and save it anew."
        ) from error


def _reader_for(data: bytes, name: str, code_page: str | None) -> _Reader:
    from io_excel.reading.files.ods import read_ods
    from io_excel.reading.files.package import Package
    from io_excel.reading.files.web import read_web
    from io_excel.reading.files.xls import read_xls
    from io_excel.reading.files.xlsb import read_xlsb
    from io_excel.reading.files.xlsx import read_xlsx
    from io_excel.reading.files.xml_2003 import read_xml_2003

    if markup := _markup_in(data):
        return (
            read_xml_2003
            if markup == "workbook"
            else partial(read_web, code_page=code_page, is_archive=markup == "archive")
        )
    if data.startswith(_COMPOUND):
        if any(part.encode("utf-16-le") in data for part in _RIGHTS_PARTS):
            raise refusal(
                f"{name} is encrypted by a sensitivity label or by restricted access, which only Office can open. "
                "In Excel, save a copy under a label that does not encrypt, or copy its tables and paste them under "
                "Data. If you may not, ask the file's owner."
            )
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise _protected(name)
        return read_xls
    archive = Package(data)
    _check_size(sum(part.file_size for part in archive.infolist()), name)
    parts = set(archive.namelist())
    if workbook := archive.workbook:
        return read_xlsb if workbook.endswith(".bin") else read_xlsx
    if {"mimetype", "META-INF/manifest.xml"} <= parts and b"spreadsheet" in archive.open("mimetype").read(100):
        if b"encryption-data" in archive.open("META-INF/manifest.xml").read(100_000):
            raise _protected(name)
        return read_ods
    raise _foreign(name)


def _read_text(contents: dict[Path, bytes], progress: Progress, code_page: str | None) -> Source:
    texts = {path: unicode_text(data) for path, data in contents.items()}
    legacy = [contents[path] for path, text in texts.items() if text is None]
    source = Source([], code_page=(code_page or likely_code_page(legacy)) if legacy else None)
    for index, (path, text) in enumerate(texts.items()):
        if text is None:
            text = contents[path].decode(source.code_page or "cp1252", "replace")
        head = text[:2000].rstrip("\x1a\x00").lstrip()
        if not text.strip() and len(texts) == 1:
            raise refusal(f"{path.name} is empty. Save or copy it again.")
        if re.match(r"(?i)<(\?xml|!doctype|html|table|meta)|mime-version", head):
            raise refusal(
                f"{path.name} is a web page or XML, but no table that Lotline reads. Save it as .xlsx in Excel."
            )
        if head.startswith("%PDF") or len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > len(head) // 100:
            raise _foreign(path.name)

        def report(fraction: float, text: str, index: int = index) -> None:
            progress((index + fraction) / len(texts), text)

        try:
            grid = read_delimited(text, path.name, report)
        except csv.Error as error:
            raise refusal(
                f"{path.name} cannot be read as CSV: {error}. Look for a quotation mark left open."
            ) from error
        if path.suffix.lower() not in TEXT_SUFFIXES and sum(len(cells) > 1 for cells in grid.rows.values()) < 2:
            raise _foreign(path.name)
        grid.name, grid.file, grid.label = path.stem, path, path.name
        source.grids.append(grid)
        if grid.rows and stops_short(text, grid.separator or ","):
            source.cut_off = f"row {max(grid.rows) + 1} of {path.name}"
    return source


def _protected(name: str) -> InputError:
    return refusal(f"{name} is protected by a password. Open it in Excel and save a copy without the password.")


def _foreign(name: str) -> InputError:
    return refusal(
        f"{name} is not an Excel workbook or a table. Lotline reads .xlsx, .xlsm, .xls, .xlsb, .ods and CSV."
    )
