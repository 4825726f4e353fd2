"""The input sheets of an export, in the strictest reading of the clean form, so that other programs can rely on it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from io_excel.book import INPUT_SHEETS, Book, Table, Value
from io_excel.building.calendars import read_holidays
from io_excel.building.sheet import Sheet as Cells
from io_excel.columns import DERIVED_FROM, FIELDS, RULES, SETTING_FIELDS, Kind
from io_excel.export.sheet import Sheet, table_sheet
from io_excel.findings import Findings
from io_excel.weekdays import in_short, weekdays


def input_sheets(book: Book) -> Iterator[Sheet]:
    tables = dict(book.tables)
    if "Shifts" in tables:
        tables |= {"Shifts": _a_row_per_day(tables["Shifts"]), "Capacity": _with_shift_time(book)}
    if "Holidays" in tables:
        tables["Downtime"] = _with_holidays(book)
    if RULES in tables:
        tables[RULES] = _in_products_values(tables[RULES], tables["Products"])
    for table in (_in_fixed_words(tables[name]) for name in INPUT_SHEETS if name in tables):
        labels = 2 if tuple(table.headers[:2]) in (("Line", "From"), ("Line", "Product")) else 1
        yield table_sheet(table.name, table.headers, table.rows, frozen_columns=labels)


def _a_row_per_day(shifts: Table) -> Table:
    at = shifts.headers.index("Day")
    rows = ((*row[:at], day, *row[at + 1 :]) for row in shifts.rows if len(row) > at for day in weekdays(row[at]))
    return replace(shifts, rows=tuple(rows))


def _with_shift_time(book: Book) -> Table:
    """A line's shifts replace its row when the workbook is read, so that row only shows what they add up to."""
    problem, headers = book.problem, book.tables["Demand"].headers[1:]
    stated = {}
    if table := book.tables.get("Capacity"):
        by_header = (dict(zip(table.headers, row, strict=False)) for row in table.rows)
        stated = {row.get("Line"): [row.get(header) for header in headers] for row in by_header}
    columns = [book.column_of(period) - 1 for period in range(len(problem.periods))]
    rows = (
        (line.name, *(stated.get(line.name) or np.bincount(columns, line.capacity).tolist())) for line in problem.lines
    )
    return Table("Capacity", ("Line", *headers), tuple(rows))


def _with_holidays(book: Book) -> Table:
    """A program that knows no Holidays sheet sees the same stops. The reader leaves the marked rows out."""
    columns = tuple(FIELDS["Downtime"])
    stops = Cells(book.tables.get("Downtime", Table("Downtime", columns, ())), Findings())
    rows = [tuple(stops.value(row, column) for column in columns) for row in stops.rows()]
    days = read_holidays(Cells(book.tables["Holidays"], Findings())).values()
    rows += [(line.name, *day, "Holidays") for day in days for line in book.problem.lines]
    return Table("Downtime", (*columns, DERIVED_FROM), tuple(rows))


def _in_products_values(rules: Table, products: Table) -> Table:
    """A rule's 250 and a product's "250" are one value, and are written alike."""
    cells, owners = Cells(rules, Findings()), Cells(products, Findings())
    attributes = {str(cells.value(row, "Attribute")) for row in cells.rows()}
    own = {(name, owners.words(row, name)): owners.value(row, name) for name in attributes for row in owners.rows()}

    def spelt(row: int, header: Value) -> Value:
        stated = cells.value(row, str(header))
        return (
            own[str(cells.value(row, "Attribute")), cells.words(row, str(header))]
            if header in ("From", "To") and stated is not None
            else stated
        )

    return replace(rules, rows=tuple(tuple(spelt(row, header) for header in rules.headers) for row in cells.rows()))


def _in_fixed_words(table: Table) -> Table:
    """The editor takes `Changeover` for `changeover`, and `Monday to Friday` for `Mon-Fri`."""
    if table.name not in ("Settings", "Needs"):
        return table

    def spelt(row: tuple[Value, ...], header: Value, cell: Value) -> Value:
        declared = SETTING_FIELDS.get(str(row[0])) if header == "Value" else FIELDS[table.name].get(str(header))
        if declared is None or not isinstance(cell, str):
            return cell
        if declared.kind is Kind.WEEKDAY:
            return in_short(weekdays(cell))
        return " ".join(cell.lower().split()) if declared.choices else cell

    rows = (tuple(spelt(row, *each) for each in zip(table.headers, row, strict=False)) for row in table.rows)
    return replace(table, rows=tuple(rows))
