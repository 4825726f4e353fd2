"""What the changed files bring."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from io_excel.book import Finding, ReleasedOrder, Tables, Value
from io_excel.origin import Source


class Trouble(NamedTuple):
    """A source of which nothing is taken."""

    path: Path
    words: str
    may_trust: bool = False
    """Whether it can be read, so that the planner may take it all the same."""
    faults: tuple[Finding, ...] = ()
    """With `may_trust`, they are all in orders, which are then left out."""


@dataclass(frozen=True, eq=False)
class Fresh:
    """Under the planner's names for products, lines and periods."""

    tables: Tables = field(default_factory=dict)
    counted: frozenset[str] = frozenset()
    """The products whose Opening stock and Stock lots are given anew."""
    released: tuple[ReleasedOrder, ...] = ()
    troubles: tuple[Trouble, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[Finding, ...] = ()
    """The reader's, with all that is still unread in any source."""
    sources: tuple[Source, ...] = ()
    answers: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, frozenset[tuple[Value, Value]]] = field(default_factory=dict)
    """For Products, Lines and Settings: the name and column of each cell that is given, blanks included."""
    others_rows: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """For a table that other files add to: what tells their rows, which stay."""
    unlisted: frozenset[str] = frozenset()
    """The products that no file lists any more."""
    schedule: Tables = field(default_factory=dict)
    """The sheets of a plan, where a source's have changed. No table takes them."""

    @property
    def paths(self) -> tuple[Path, ...]:
        """Of all the sources, which are never overwritten."""
        return tuple(dict.fromkeys([*(each.path for each in self.sources), *(each.path for each in self.troubles)]))
