"""CSV and TSV files: their encoding and their separator are judged from their content."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Sequence
from io import StringIO
from itertools import islice

from io_excel.findings import refusal
from io_excel.reading.grid import Grid, Progress, check_cell_count, text_cell, uncalculated_cell

CODE_PAGES = {
    "cp1252": "Western European",
    "cp874": "Thai",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp932": "Japanese",
    "cp936": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = "\t;|,"
_MISSPELT_THAI = re.compile(r"(?<![ก-ฮัิ-ู็-๎])[ัิ-ู็-๎]|[เ-ไ](?![ก-ฮ])|[๏๚๛ฃฅฦ]|[ก-ฮ][๐-๙]")
_FORMULA = re.compile(r"=(\$?[A-Z]{1,3}\$?\d+\b|[A-Z.]+\().*")


def unicode_text(data: bytes) -> str | None:
    """None if it is in no Unicode encoding."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    head = data[:4096]
    if encoding == "utf-8-sig" and head.count(0) > len(head) // 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def likely_code_page(files: Sequence[bytes]) -> str:
    """Accented Latin letters stand alone among plain ones; other scripts come in runs."""
    sample = b"\n".join(data[:200_000].rpartition(b"\n")[0] or data[:200_000] for data in files)
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if 3 * sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)):
        central = re.search(rb"[A-Za-z][\xa3\xb3\xb9\xbf\x9d\x8d\x8f\x9f][a-z]", sample)
        return "cp1250" if central else "cp1252"
    words = b" ".join(run for run in runs if len(run) > 2)
    thai = words.decode("cp874", "replace")
    if "\ufffd" not in thai and not _MISSPELT_THAI.search(thai) and re.search("[ะ-ูเ-ไ]", thai):
        return "cp874"
    if re.fullmatch(rb"[\xc0-\xff\xa8\xb8\xb2\xb3\xaf\xbf\xaa\xba\xab\xbb ]+", words):
        return "cp1251"
    for code_page, script in (("cp932", "[ぁ-ヿ]"), ("cp949", "^[^一-鿿]*$"), ("cp936", ""), ("cp950", "")):
        text = sample.decode(code_page, "replace")
        if "\ufffd" not in text and re.search(script, text):
            return code_page
    return "cp1252"


def read_delimited(text: str, name: str, progress: Progress) -> Grid:
    text = text.rstrip("\x1a\x00")
    declared = re.match(r'"?sep=(.)"?[^\w\r\n]*(\r\n|\r|\n)', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared and declared[1] not in '" \r' else _separator(text[:200_000])
    grid = Grid(name, separator=separator)
    source = StringIO(text, newline="")
    records = csv.reader(source, delimiter=separator, skipinitialspace=True)
    cells: dict[str, str | None] = {}
    count = 0
    for row, fields in enumerate(records):
        filled = {}
        for column, field in enumerate(fields):
            if field not in cells:
                cells[field] = _cell(field, separator, name, row)
            if cells[field] is not None:
                filled[column] = cells[field]
        if filled:
            grid.rows[row] = dict(filled)
            count += len(filled)
        if row % 5_000 == 0:
            check_cell_count(max(count, text.count(separator) // 2 if row == 0 else 0), name)
            progress(source.tell() / len(text), f"Reading {name}")
    return grid


def stops_short(text: str, separator: str) -> bool:
    """Whether it ends within a row, or in the zeros of room that was set aside and not yet filled."""
    from io_excel.reading.words import total_word

    if text.endswith("\0" * 16):
        return True
    lines = text.rstrip("\x1a\x00")[-10_000:].splitlines(keepends=True)[-6:]
    if len(lines) < 2 or lines[-1].endswith(("\n", "\r")) or not lines[-1].strip():
        return False
    *whole, last = (len(next(csv.reader([line], delimiter=separator), ())) for line in lines)
    return last < min(whole) and not total_word(lines[-1].partition(separator)[0].strip('"'))


def _cell(field: str, separator: str, name: str, row: int) -> str | None:
    if field.isdecimal():
        return field
    if any(line.count(separator) > 1 for line in field.splitlines()[1:]) and field.count(separator) > 2 * field.count(
        ". "
    ):
        raise refusal(
            f"{name}, row {row + 1}: a quotation mark is not closed, so rows run together. Close or remove it."
        )
    # Excel users keep leading zeros by writing ="0017" or '0017.
    if match := re.fullmatch(r'="(.*)"|\'(\d+)', field.strip()):
        return text_cell(match[1] or match[2] or "")
    return uncalculated_cell() if _FORMULA.fullmatch(field) else text_cell(field)


def _separator(text: str) -> str:
    """The one that gives the most rows of one width. A decimal comma can do that too, so commas come last."""

    def evenness(separator: str) -> float:
        rows = islice(csv.reader(StringIO(text[:100_000], newline=""), delimiter=separator), 200)
        widths = Counter(len(fields) for fields in rows if len(fields) > 1)
        return max(widths.values(), default=0) + widths.total()

    return max(_SEPARATORS, key=evenness)
