"""Where a scenario's tables came from: the files that were read, and the planner's own edits laid over them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from io_excel.book import Tables, Value

Cells = tuple[tuple[Value, Value], ...]
"""Part of a row, or all that it holds, as headers with their values."""
Kind = Literal["cell", "row added", "row removed", "column added", "column removed", "renamed", "period renamed"]


@dataclass(frozen=True)
class Part:
    """What one file gives of one table."""

    rows: int
    digests: Mapping[str, str]
    """Of its values when it was last read: by column or setting, or under a blank name for the whole."""
    names: tuple[str, ...] = ()
    """What tells its rows from another file's: products, lines, or the rows' own digests."""
    replaced: bool = False
    """A later file has taken its place, until it changes again."""


@dataclass(frozen=True)
class Source:
    """A file, or a folder of text files, as it was when its data was last taken."""

    path: Path
    modified: datetime
    size: int
    digest: str
    read: datetime
    parts: Mapping[str, Part]
    """By table. `Stock` stands for Opening stock and Stock lots together."""
    relative: str | None = None
    """From the folder of the saved work."""
    apart: bool = False
    """It came later and takes the place of other files' tables, so it is not read together with them."""
    ends_line: bool = False
    """Whether it was a text file that ended with a line break."""


@dataclass(frozen=True)
class Edit:
    kind: Kind
    sheet: str
    key: Cells = ()
    """The cells that name the row. In a list, and for a row that is removed, all of its cells."""
    column: Value = None
    was: Value = None
    """In the source."""
    now: Value = None
    found_by: tuple[tuple[str, ...], ...] = ()
    """In a list, the columns that told this row from all the source's others, and so find it once it has changed."""
    twin: int = 0
    """Tells apart the edits of rows that were exactly alike."""


@dataclass(frozen=True)
class Conflict:
    """The file has changed what the planner had changed too. The planner's value stands until they choose."""

    edit: Edit
    """With the value that both began from."""
    theirs: Value
    """The file's value; for a whole row, words that say what the file has."""


@dataclass(frozen=True, eq=False)
class Origin:
    sources: tuple[Source, ...] = ()
    """The main file first."""
    answers: Mapping[str, str] = field(default_factory=dict)
    edits: tuple[Edit, ...] = ()
    """Those that `since` holds. `own_edits` adds what was typed after that."""
    conflicts: tuple[Conflict, ...] = ()
    since: Tables | None = None
    """The tables as they were when data was last taken, or the work was opened. It is never stored."""
