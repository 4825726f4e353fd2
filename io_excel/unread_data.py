"""What a book has left unread: how that is said, and how it passes to the books that are made from it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from io_excel.book import Book, Finding, Unread, ranked
from io_excel.findings import listed, not_used


def kind_of(unread: Unread) -> str:
    if unread.note:
        return "note"
    return "column" if unread.column is not None else "sheet" if unread.place == unread.sheet else "table"


def how_many(unread: Iterable[Unread]) -> str:
    """As `2 columns and 1 sheet`."""
    counts = sorted(Counter(map(kind_of, unread)).items())
    return listed([f"{count:,} {kind}{'s' if count > 1 else ''}" for kind, count in counts])


def unread_line(unread: Sequence[Unread]) -> str:
    """What a plan says of itself, wherever it goes. Blank where nothing is unread."""
    return f"{how_many(unread)} of the data {'are' if unread[1:] else 'is'} unread" if unread else ""


def file_of(unread: Unread, book: Book) -> Path | None:
    """The one to read again, with the files that were added to it."""
    return unread.file or next(iter(book.sources), None)


def narrowed(warnings: Iterable[Finding], unread: Iterable[Unread]) -> list[Finding]:
    """The warnings, less what they say of anything unread but these."""
    wanted, kept = set(unread), []
    for warning in warnings:
        rest = tuple(each for each in warning.unread if each in wanted)
        if rest == warning.unread:
            kept.append(warning)
        elif rest:
            kept.append(not_used(rest))
    return kept


def with_unread(book: Book, unread: Sequence[Unread]) -> Book:
    """The same data, with just these open."""
    present = set(book.unread)
    by_table: dict[tuple[str, str | None], list[Unread]] = {}
    for each in (each for each in dict.fromkeys(unread) if each not in present):
        by_table.setdefault((each.sheet, None if kind_of(each) == "column" else each.key), []).append(each)
    return replace(book, warnings=ranked((*narrowed(book.warnings, unread), *map(not_used, by_table.values()))))
