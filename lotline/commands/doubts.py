"""What the commands say about doubtful input, and what `--strict` refuses."""

import sys
from collections.abc import Iterable

from io_excel.book import Book, Finding, InputError, Risk, Unread, ranked
from io_excel.findings import shown
from io_excel.unread_data import kind_of


def all_warnings(book: Book, others: Iterable[str] = ()) -> tuple[Finding, ...]:
    return ranked((*book.warnings, *map(Finding, others)))


def print_warnings(warnings: Iterable[Finding]) -> None:
    for warning in warnings:
        print(f"{'Note' if warning.risk is Risk.ROUTINE else 'Warning'}: {warning.message}", file=sys.stderr)


def refuse_unread(book: Book) -> None:
    if book.unread:
        raise InputError(tuple(map(_fault, book.unread)))


def _fault(unread: Unread) -> Finding:
    if unread.note:
        remedy = "Enter what it says in the tables. Then dismiss it under File > Unread data, or delete it in Excel."
        return Finding(f'{unread.place}: the note "{unread.note}" is not read, and may be {unread.meaning}. {remedy}')
    if unread.column is None:
        what = f"The {kind_of(unread)} {shown(unread.place)}"
    else:
        what = f"{unread.place}: the column {shown(unread.column) if unread.column else 'with no header'}"
    remedy = "Open the file in the window and map or dismiss it under File > Unread data, or delete it in Excel."
    return Finding(f"{what} is not read, and may be {unread.meaning}. {remedy}")
