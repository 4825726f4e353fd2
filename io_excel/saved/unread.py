"""What the planner's own files left unread. Saved work holds only clean tables, so it must carry this along."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from io_excel.book import Book, Risk, Unread
from io_excel.unread_data import file_of


def unread_records(book: Book) -> list[dict[str, Any]]:
    files = (file_of(each, book) for each in book.unread)
    return [asdict(each) | {"file": file and str(file)} for each, file in zip(book.unread, files, strict=True)]


def stored_unread(record: dict[str, Any]) -> Unread:
    def text(name: str) -> str | None:
        return None if record[name] is None else str(record[name])

    return Unread(
        sheet=str(record["sheet"]),
        column=text("column"),
        place=str(record["place"]),
        samples=tuple(map(str, record["samples"])),
        meaning=str(record["meaning"]),
        risk=Risk(record["risk"]),
        key=str(record["key"]),
        options=tuple(map(str, record["options"])),
        likeliest=text("likeliest"),
        file=Path(record["file"]) if record["file"] else None,
    )
