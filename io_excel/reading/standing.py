"""The tables of open work, as the reader sees them beside new files: they lend their names, units and periods."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import time, timedelta

from io_excel.book import Table, Tables, Value
from io_excel.columns import FIELDS, RULES
from io_excel.reading.blocks import Block, Places
from io_excel.reading.context import Context
from io_excel.reading.dates import Span
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.layout import DESCRIPTIVE, Layout, having, lists_products
from io_excel.reading.names import folded
from io_excel.reading.places import LABEL
from io_excel.reading.roles import (
    ACROSS,
    BY_NAME,
    CAPACITY,
    DEMAND,
    HOLIDAYS,
    LINES,
    PRODUCTS,
    RATES,
    RECORDS,
    SETTINGS,
    SHIFTS,
)
from io_excel.reading.words import EXACT, setting_for

_LENT = ("Product", *DESCRIPTIVE, "Family", "Holding cost")
_SPEEDS = {"Time per unit", "Rate"}


@dataclass(frozen=True)
class Standing:
    tables: Tables
    made: frozenset[str]
    """The products that some line makes."""
    lines: tuple[str, ...]
    horizon: Span | None
    own_settings: frozenset[str] = frozenset()
    """Those that came from the file itself, which are not lent back to it."""
    keeps_periods: bool = False
    """Whether the files' demand is put into the work's periods, in place of bringing its own."""

    def prepared(self, context: Context) -> Context:
        for name in self.tables["Products"].column("Product"):
            context.products.declare(str(name or ""))
        for name in self.tables["Products"].column("Family"):
            context.families.declare(str(name or ""))
        attributes = self.tables[RULES].column("Attribute") if RULES in self.tables else []
        return replace(
            context,
            blocks=[*context.blocks, *(layout.block for layout in self.beside([]))],
            standing=self.beside,
            attributes=tuple(dict.fromkeys(map(str, filter(None, attributes)))),
            horizon=self.horizon,
        )

    def beside(self, found: Sequence[Layout]) -> list[Layout]:
        """Without what the files' tables hold themselves."""
        found = [each for each in found if not each.missing]
        wide = any(each.role is CAPACITY for each in found) or any(each.role is DEMAND for each in found)
        lends_periods = self.keeps_periods or not wide
        tables = [self._products(found), self._settings(found, lends_periods)]
        tables += [Table(LINES, ("Line",), tuple((name,) for name in self.lines))]
        periods = self.tables["Demand"].headers[1:]
        if lends_periods and not having(found, DEMAND):
            tables.append(Table(DEMAND, ("Product", *periods), ()))
        elif lends_periods and not having(found, CAPACITY):
            tables.append(Table(CAPACITY, ("Line", *periods), tuple((name,) for name in self.lines)))
            tables += [
                self.tables[role] for role in (SHIFTS, HOLIDAYS) if role in self.tables and not having(found, role)
            ]
        return [_layout(table) for table in tables]

    def _products(self, found: Sequence[Layout]) -> Table:
        table, lists = self.tables["Products"], [each for each in found if lists_products(each)]
        # A stock list's units are those of its own figures, and its descriptions are not the master's.
        lists = [
            each
            for each in lists
            if not set(each.telling) <= {"Product", "Opening stock"} or "Opening stock" not in each.columns
        ]
        theirs = {folded(name) for each in lists for name in (*each.columns, *each.block.names)} - {"product"}
        headers = [
            each
            for each in table.headers
            if (each in _LENT or each not in FIELDS[PRODUCTS]) and folded(str(each)) not in theirs
        ]
        columns = [table.column(str(header)) for header in headers]
        if not any(each.role is RATES or _SPEEDS & each.columns.keys() for each in found):
            # Only whether it is made matters here.
            headers.append("Time per unit")
            columns.append([1 if name in self.made else None for name in table.column("Product")])
        return Table(PRODUCTS, tuple(headers), tuple(zip(*columns, strict=True)))

    def _settings(self, found: Sequence[Layout], with_end: bool) -> Table:
        stated = {
            setting_for(cell) for each in having(found, SETTINGS) for cell in each.block.cells(each.columns["Setting"])
        }
        lent = {"Time unit", "Working days", "Plan from", "Setup cost per time unit", *["Horizon end"] * with_end}
        table = self.tables.get(SETTINGS) or Table(SETTINGS, (), ())
        pairs = zip(table.column("Setting"), table.column("Value"), strict=False)
        return Table(
            SETTINGS,
            ("Setting", "Value"),
            tuple(pair for pair in pairs if pair[0] in lent - stated - self.own_settings),
        )


def is_standing(layout: Layout) -> bool:
    return layout.block.grid.label.startswith(LABEL)


def _raw(value: Value) -> Raw:
    if isinstance(value, time):
        return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    return value


def _layout(table: Table) -> Layout:
    role, width = BY_NAME[table.name], len(table.headers)
    body = [[*map(_raw, row), *[None] * (width - len(row))] for row in table.rows if any(row)]
    grid = Grid(role.name, {0: dict(enumerate(map(_raw, table.headers)))}, label=f"{LABEL}{role.name}")
    places = Places(grid.label, 0, list(range(1, len(body) + 1)), list(range(width)))
    block = Block(grid, places, [(_raw(each),) for each in table.headers], body, [], (0, 0, len(body), width - 1))
    block.key = f"standing {role.name}"
    if role.measure:
        return Layout(block, role, ACROSS, {role.key: 0}, range(1, width), strength=EXACT, bare=True)
    columns = {str(header): at for at, header in enumerate(table.headers) if header in FIELDS[role]}
    return Layout(block, role, RECORDS, columns, strength=EXACT, bare=True)
