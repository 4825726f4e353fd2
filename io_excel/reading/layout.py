"""A table with its role: which way round it is, and what each of its columns holds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field

from io_excel.columns import SHOP_COLUMNS
from io_excel.reading.blocks import Block
from io_excel.reading.grid import Raw
from io_excel.reading.roles import (
    ACROSS,
    BESIDE_WIDE,
    CAPACITY,
    CHANGES,
    DEMAND,
    DOWN,
    LIST,
    MATRIX,
    PRODUCTS,
    RECORDS,
    Role,
)
from io_excel.reading.words import COLUMN_WORDS, EXACT, WEAK, key

VALUES = "Values"
"""What a column of a wide table is called in place of its period or product."""
ANSWERED = EXACT + 1
DESCRIPTIVE = ("Description", "Unit")
"""They say nothing of what a table is for, and two tables may differ on them."""
PURCHASE_LOTS = {"Min lot": "Min purchase", "Lot multiple": "Purchase multiple"}
SILENT = {*DESCRIPTIVE, *SHOP_COLUMNS["Products"], *SHOP_COLUMNS["Lines"]}


@dataclass(frozen=True, eq=False)
class Layout:
    block: Block
    role: Role
    shape: str
    columns: Mapping[str, int] = field(default_factory=dict)
    values: Sequence[int] = ()
    """The columns of a wide table that are periods, products or lines."""
    step_columns: Mapping[str, int] = field(default_factory=dict)
    """Those that no sheet of the clean form has, and that are worked into the others."""
    attributes: Mapping[str, int] = field(default_factory=dict)
    """The columns of products that only changeovers give a meaning. In changeovers, the one that they are by."""
    totals: Sequence[int] = ()
    declined: Set[int] = frozenset()
    """The columns that the planner has said are not used."""
    stepped: Set[int] = frozenset()
    """The columns that steps have accounted for."""
    rivals: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """Where several columns could equally be the one."""
    guessed: Sequence[str] = ()
    """The columns that are known only by what they hold, or by a vague word."""
    missing: Sequence[str] = ()
    strength: int = WEAK
    """How surely the role is meant."""
    bare: bool = False
    """Its totals and notes are already left out."""
    converted: bool = False
    """Its quantities are no longer in the unit that its header names."""
    spread: bool = False
    """Its figures are no longer per month."""

    @property
    def unused(self) -> list[int]:
        named = (*self.columns.values(), *self.step_columns.values(), *self.attributes.values())
        used = {*named, *self.values, *self.totals, *self.stepped}
        return [column for column in range(self.block.width) if column not in used]

    @property
    def free(self) -> list[int]:
        return [column for column in self.unused if column not in self.declined]

    @property
    def telling(self) -> list[str]:
        return [name for name in self.columns if name not in SILENT]

    @property
    def own_choices(self) -> list[str]:
        if self.shape == DOWN:
            return ["Period", "Year", VALUES]
        if self.shape == ACROSS:
            more = [name for name in COLUMN_WORDS["Products"] if self.role is DEMAND and name != "Product"]
            return [self.role.key, VALUES, *more, *(["Unit"] if self.role is CAPACITY else [])]
        if self.shape == MATRIX and self.role.is_changeovers:
            return ["From", "Line", "Unit", VALUES]
        return [self.role.key, VALUES] if self.shape in (MATRIX, CHANGES) else list(COLUMN_WORDS[self.role.table])

    @property
    def choices(self) -> list[str]:
        """What a column of this table can be."""
        steps = [name for name in self.role.step_columns if self.shape in (RECORDS, LIST) or name in BESIDE_WIDE]
        return [*self.own_choices, *(() if self.shape in (DOWN, CHANGES) else steps)]


def column_key(block: Block, role: str, column: int) -> str:
    """Of the answer that says what the column is. A blank answer is that it is not used."""
    name = block.names[column]
    return f"column|{block.key}|{role}|{key(name)}|{block.names[:column].count(name)}"


def having(layouts: Iterable[Layout], *roles: Role) -> list[Layout]:
    """Those of these roles that can be read."""
    return [layout for layout in layouts if layout.role in roles and not layout.missing]


def names_in(layout: Layout) -> Iterator[Raw]:
    block = layout.block
    yield from (part for column in layout.values for part in block.headers[column])
    yield from dict.fromkeys(
        row[layout.columns[name]] for name in ("From", "To") if name in layout.columns for row in block.body
    )


def lists_products(layout: Layout) -> bool:
    """With a row for each, so that it may have their attributes."""
    return layout.role is PRODUCTS or (layout.role, layout.shape) == (DEMAND, ACROSS)
