"""How the ERP wants its file of runs, and how saved work and this PC's settings hold that."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

FIXED_TEXT = "Fixed text"
USUAL_FIELDS = ("ID", "Line", "Product", "Description", "Quantity", "Unit", "Start", "End")
FIELDS = (
    *USUAL_FIELDS,
    "Start date",
    "Start time",
    "End date",
    "End time",
    "Production start",
    "Period",
    "Changeover",
    "Changeover time",
    "Locked",
    "Made so far",
    "Whole quantity",
    "Pallets",
    "Shift",
)
SUFFIXES = {".csv": "CSV", ".xlsx": "Excel workbook"}
SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar |"}
DECIMAL_MARKS = {".": "Point", ",": "Comma"}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-8-sig": "UTF-8 with BOM",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1254": "Turkish (Windows-1254)",
    "cp874": "Thai (Windows-874)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Chinese (GBK)",
}
DATE_FORMATS = ("yyyy-mm-dd", "dd.mm.yyyy", "dd/mm/yyyy", "mm/dd/yyyy", "dd-mm-yyyy", "yyyy/mm/dd", "yyyymmdd")
TIME_FORMATS = ("hh:mm:ss", "hh:mm", "hhmmss", "hhmm")
DECIMALS = {None: "All", 0: "None", 1: "1", 2: "2", 3: "3"}


class ErpColumn(NamedTuple):
    field: str
    """One of `FIELDS`, or `FIXED_TEXT`."""
    header: str
    text: str = ""
    """Of fixed text, such as a plant code."""


@dataclass(frozen=True)
class ErpForm:
    """Scripts rely on these defaults."""

    columns: tuple[ErpColumn, ...] = tuple(ErpColumn(name, name) for name in USUAL_FIELDS)
    suffix: str = ".csv"
    separator: str = ","
    decimal_mark: str = "."
    encoding: str = "utf-8"
    date_format: str = DATE_FORMATS[0]
    time_format: str = TIME_FORMATS[0]
    with_headers: bool = True
    decimals: int | None = None
    """Of quantities; None for all."""
    days: int = 0
    """Runs that start in so many of the plan's first days, or periods where those are not dates; 0 for all."""


def form_record(form: ErpForm) -> dict[str, Any]:
    return dict(vars(form))


def stored_form(record: dict[str, Any]) -> ErpForm:
    """Raises `ValueError`, `LookupError` or `TypeError` for what is no form."""

    def one_of(value: str, choices: Collection[str]) -> str:
        if value not in choices:
            raise ValueError(f"{value!r} is no choice")
        return value

    columns = tuple(
        ErpColumn(one_of(field, (*FIELDS, FIXED_TEXT)), str(header), str(text))
        for field, header, text in record["columns"]
    )
    if not columns or record["days"] not in range(10_000):
        raise ValueError("the form has no columns, or no days")
    return ErpForm(
        columns,
        one_of(record["suffix"], SUFFIXES),
        one_of(record["separator"], SEPARATORS),
        one_of(record["decimal_mark"], DECIMAL_MARKS),
        one_of(record["encoding"], ENCODINGS),
        one_of(record["date_format"], DATE_FORMATS),
        one_of(record["time_format"], TIME_FORMATS),
        bool(record["with_headers"]),
        {each: each for each in DECIMALS}[record["decimals"]],
        int(record["days"]),
    )
