"""Leaves out the orders that are at fault, where the planner has asked for that."""

from collections.abc import Iterable
from dataclasses import replace

from io_excel.book import Finding, InputError, Table
from io_excel.building import build_book
from io_excel.building.sheet import Sheet
from io_excel.findings import Findings

LEFT_OUT = "is left out for a fault:"


def bad_orders(faults: Iterable[Finding]) -> dict[int, Finding]:
    """By row of Orders, one of its faults."""
    return {
        fault.row: fault for fault in faults if fault.table == "Orders" and fault.row is not None and fault.row >= 0
    }


def without_bad_orders(tables: dict[str, Table], findings: Findings) -> dict[str, Table]:
    """Each becomes a warning. One reading reports only so many faults, so it may take several."""
    while True:
        try:
            build_book(tables)
            return tables
        except InputError as error:
            bad = bad_orders(error.faults)
        if not bad:
            return tables
        table = tables["Orders"]
        for row, fault in bad.items():
            number = Sheet(table, Findings()).words(row, "Order")
            findings.warn(f"{f'Order {number}' if number else 'An order'} {LEFT_OUT} {fault.message}")
        kept = [row for row in range(len(table.rows)) if row not in bad]
        moved = {old: new for new, old in enumerate(kept)} | {-1: -1}
        sources = {(moved[row], column): place for (row, column), place in table.sources.items() if row in moved}
        how_read = f"{table.how_read} Of these rows, {len(bad):,} with faults are left out."
        rows = tuple(table.rows[row] for row in kept)
        tables = tables | {"Orders": replace(table, rows=rows, sources=sources, how_read=how_read)}
