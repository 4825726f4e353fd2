"""Binary workbooks, by Microsoft's [MS-XLSB]. The libraries for them lose either error cells or dates."""

from collections.abc import Iterator
from datetime import datetime
from enum import IntEnum
from struct import pack, unpack, unpack_from

from io_excel.reading.files.package import Package
from io_excel.reading.files.xlsx import built_in_format
from io_excel.reading.grid import Grid, Progress, Raw, Source, check_cell_count, error_cell
from io_excel.reading.number_formats import EPOCH_1900, EPOCH_1904, ERRORS, number_cell


class Record(IntEnum):
    ROW = 0
    PACKED_NUMBER = 2
    ERROR = 3
    BOOLEAN = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    FORMULA_TEXT = 8
    FORMULA_NUMBER = 9
    FORMULA_BOOLEAN = 10
    FORMULA_ERROR = 11
    SHARED_STRING = 19
    NUMBER_FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    PROPERTIES = 153
    SHEET = 156
    MERGED = 176
    CELL_STYLES_BEGIN = 617
    CELL_STYLES_END = 618


_SHORT_CELLS = range(12, 19)
"""As the records 1 to 7, but in the column after the last cell's."""


def read_xlsb(data: bytes, name: str, progress: Progress) -> Source:
    archive = Package(data)
    workbook = archive.workbook or ""
    targets = {link: target for link, (kind, target) in archive.links(workbook).items() if kind == "worksheet"}
    shared = _records(archive, archive.part("sharedStrings", workbook, "sharedstrings.bin") or "")
    strings = [_text(body, 1)[0] for kind, body in shared if kind == Record.SHARED_STRING]
    formats, epoch = _number_formats(archive), EPOCH_1900
    grids: list[Grid] = []
    for kind, body in _records(archive, workbook):
        if kind == Record.PROPERTIES and body[0] & 1:
            epoch = EPOCH_1904
        elif kind == Record.SHEET:
            target, offset = _text(body, 8)
            if target in targets:
                grid = Grid(_text(body, offset)[0], hidden=body[0] != 0)
                archive.getinfo(targets[target])
                for count in _fill(grid, _records(archive, targets[target]), strings, formats, epoch):
                    check_cell_count(count, name)
                    progress((len(grids) + count / (count + 500_000)) / len(targets), f"Reading {name}")
                grids.append(grid)
    return Source(grids)


def _records(archive: Package, part: str) -> Iterator[tuple[int, bytes]]:
    data = archive.read(part) if part in archive else b""
    offset = 0
    while offset < len(data):
        kind, offset = _varying(data, offset)
        size, offset = _varying(data, offset)
        yield kind, data[offset : offset + size]
        offset += size


def _varying(data: bytes, offset: int) -> tuple[int, int]:
    number = 0
    for place in range(4):
        number |= (data[offset + place] & 0x7F) << 7 * place
        if data[offset + place] < 0x80:
            break
    return number, offset + place + 1


def _text(body: bytes, offset: int) -> tuple[str, int]:
    end = offset + 4 + 2 * max(unpack_from("<i", body, offset)[0], 0)
    return body[offset + 4 : end].decode("utf-16-le", "replace"), end


def _number_formats(archive: Package) -> dict[int, str]:
    own: dict[int, str] = {}
    codes: list[int] = []
    for_cells = False
    for kind, body in _records(archive, archive.part("styles", archive.workbook or "", "styles.bin") or ""):
        if kind == Record.NUMBER_FORMAT:
            own[unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind in (Record.CELL_STYLES_BEGIN, Record.CELL_STYLES_END):
            for_cells = kind == Record.CELL_STYLES_BEGIN
        elif kind == Record.STYLE and for_cells:
            codes.append(unpack_from("<H", body, 2)[0])
    return {style: own.get(code) or built_in_format(code) for style, code in enumerate(codes)}


def _fill(
    grid: Grid, records: Iterator[tuple[int, bytes]], strings: list[str], formats: dict[int, str], epoch: datetime
) -> Iterator[int]:
    """Yields the count of cells now and then."""
    row = column = count = 0
    for kind, body in records:
        if kind in _SHORT_CELLS:
            kind, body = kind - 11, pack("<I", column + 1) + body
        if kind == Record.ROW:
            row, column = unpack_from("<I", body)[0], -1
            if body[11] & 0x10:
                grid.hidden_rows.add(row)
        elif kind <= Record.FORMULA_ERROR or kind == Record.RICH_TEXT:
            column, style = unpack_from("<II", body)
            value = _value(kind, body, strings)
            if isinstance(value, float):
                value = number_cell(value, formats.get(style & 0xFFFFFF, ""), epoch)
            grid.put(row, column, value)
            count += value is not None
            if count % 50_000 == 1:
                yield count
        elif kind == Record.MERGED:
            top, bottom, left, right = unpack_from("<4I", body)
            grid.merged.append((top, left, bottom, right))
        elif kind == Record.COLUMNS and body[16] & 1:
            first, last = unpack_from("<II", body)
            grid.hidden_columns.update(range(first, min(last + 1, 16384)))


def _value(kind: int, body: bytes, strings: list[str]) -> Raw:
    if kind == Record.PACKED_NUMBER:
        packed = unpack_from("<i", body, 8)[0]
        number = packed >> 2 if packed & 2 else unpack("<d", pack("<ii", 0, packed & ~3))[0]
        return float(number) / (100 if packed & 1 else 1)
    if kind in (Record.NUMBER, Record.FORMULA_NUMBER):
        return float(unpack_from("<d", body, 8)[0])
    if kind == Record.SHARED_TEXT:
        return strings[int(unpack_from("<I", body, 8)[0])]
    if kind in (Record.TEXT, Record.FORMULA_TEXT, Record.RICH_TEXT):
        return _text(body, 9 if kind == Record.RICH_TEXT else 8)[0]
    if kind in (Record.ERROR, Record.FORMULA_ERROR):
        return error_cell(ERRORS.get(body[8], "#N/A"))
    return bool(body[8]) if kind in (Record.BOOLEAN, Record.FORMULA_BOOLEAN) else None
