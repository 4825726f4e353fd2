"""Writes the declared sheets, columns and settings into workbook.md: `python docs/reference.py`."""

import re
from pathlib import Path

from io_excel.template import reference_tables

PAGE = Path(__file__).with_name("workbook.md")


def current_page() -> str:
    text = PAGE.read_text(encoding="utf-8")
    for table in reference_tables():
        header, *rows = (f"| {' | '.join(row)} |\n" for row in table)
        before, after = re.split(rf"{re.escape(header)}(?:\|.*\n)*", text)
        text = "".join([before, header, "|---|---|---|\n", *rows, after])
    return text


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")
