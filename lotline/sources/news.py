"""Picks out of each reading what is new since its files were last read."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from io_excel.book import ReleasedOrder, Table, Tables, Value
from io_excel.findings import listed, shown
from io_excel.origin import Edit, Part, Source
from io_excel.origin.renames import with_names
from io_excel.origin.rows import KEYS, Row, Rows, rows_of, whole
from io_excel.reading.holdings import STOCK, file_at
from lotline.sources.fresh import Fresh
from lotline.sources.parts import BY_CELL, LOTS, OPENING, Shares

STATE = ("Starting product", "Run since cleaning")
_OF_A_MOMENT = {STOCK: "stock", "Orders": "orders", "Receipts": "receipts", "Actuals": "actuals"}
_ADDED_TO = ("Actuals", *BY_CELL)


class News:
    """In the sources' own names, until `fresh` gives them the planner's."""

    def __init__(self, work: Tables, sources: Iterable[Source]) -> None:
        self._work = work
        self.sources = {source.path: source for source in sources}
        self.notes: list[str] = []
        self._tables: dict[str, Rows] = {}
        self._whole: dict[str, Table] = {}
        self._cells: dict[str, dict[tuple[Value, Value], None]] = {}
        self._givers: dict[str, set[Path]] = {}
        self._counted, self._set_up, self._unlisted = set[str](), set[str](), set[str]()
        self._released: list[ReleasedOrder] = []
        self._schedule: Tables = {}
        self._read: set[Path] = set()

    def add(self, shares: Shares, now: Source, before: Source | None, *, changed: bool, given: bool) -> None:
        """`now` is one of the reading's files. Even one that has not changed may give more, for another's sake."""
        old = before.parts if before else {}
        path = next(each for each in shares.reading.holdings if each.absolute() == now.path)
        parts, same = dict(now.parts), []
        self._read.add(now.path) if changed else None
        self.sources = {now.path if before and key == before.path else key: each for key, each in self.sources.items()}
        self.sources[now.path] = now
        for name in dict.fromkeys([*now.parts, *old]):
            part, was = now.parts.get(name), old.get(name)
            is_new = given or not (part and was) or part.digests != was.digests
            if name == "Schedule":
                self._schedule = shares.schedule(path) if is_new else self._schedule
            elif name in BY_CELL:
                same += self._add_cells(shares, path, name, part, was, changed, given)
            elif is_new and (changed or not (name in _OF_A_MOMENT or (was and was.replaced))):
                if part and (was is None or was.replaced):
                    self._take_over(name, part, now.path)
                if part or (was and not was.replaced and name not in (STOCK, "Demand")):
                    self._add_stock(shares, path, part, was) if name == STOCK and part else self._add_rows(
                        shares, path, name
                    )
            elif was:
                parts[name] = was
                same += [_OF_A_MOMENT[name]] if changed and name in _OF_A_MOMENT and was.rows else []
            else:
                del parts[name]
        self.sources[now.path] = replace(now if changed or not before else before, path=now.path, parts=parts)
        if same:
            self.notes.append(
                f"{now.path.name} has the same {listed(same)} as when it was last read, so that is not taken as new."
            )

    def add_actuals(self, shares: Shares, path: Path) -> None:
        """Of a file that a later one has followed before it was read."""
        self._add_rows(shares, path, "Actuals")

    def _others(self, name: str, path: Path) -> dict[Path, Part]:
        others = {each.path: each.parts.get(name) for each in self.sources.values() if each.path != path.absolute()}
        return {other: part for other, part in others.items() if part and not part.replaced}

    def _take_over(self, name: str, part: Part, path: Path) -> None:
        """Stock and receipts of other products stand beside it. Any other table takes the place of the last."""
        for other, theirs in self._others(name, path).items() if name not in _ADDED_TO else ():
            shared = len(set(part.names) & set(theirs.names))
            beside = (name == STOCK and 2 * shared < len(theirs.names)) or (
                name == "Receipts" and part.rows and not shared
            )
            if other not in self._read and not beside:
                source = self.sources[other]
                self.sources[other] = replace(source, parts={**source.parts, name: replace(theirs, replaced=True)})
                self.notes.append(f"{name} now comes from {path.name}, in place of {other.name}.")

    def _add_rows(self, shares: Shares, path: Path, name: str) -> None:
        table, owners = shares.tables.get(name), shares.rows.get(name, {})
        if (
            name == "Rates"
            and _has_times(self._work)
            and not _has_times(shares.tables)
            and not self._has_speeds(shares)
        ):
            self.notes.append(f"{path.name} names lines but gives no rates, so Rates stays as it is.")
            return
        only_periods = (
            name == "Demand" and not (table and table.rows) and name not in shares.reading.holdings[path].columns
        )
        if only_periods and self._work["Demand"].rows:
            return
        together = name not in _OF_A_MOMENT and len(shares.reading.holdings) > 1
        givers = self._givers.setdefault(name, set())
        if together and givers:
            return
        givers |= {path.absolute(), *(each.absolute() for each in owners if together)}
        self._released += [
            each
            for each in shares.reading.released
            if name == "Receipts" and file_at(shares.reading, each.place) == path
        ]
        own = range(len(table.rows) if table else 0) if together else owners.get(path, [])
        self._extend(name, table, own)

    @staticmethod
    def _has_speeds(shares: Shares) -> bool:
        return any(cell[1] == "Time per unit" for owned in shares.cells.get("Products", {}).values() for cell in owned)

    def _extend(self, name: str, table: Table | None, own: Sequence[int]) -> None:
        before = self._whole.get(name)
        if table and len(own) == len(table.rows) and not (before and before.rows):
            self._whole[name] = table
            return
        rows, wanted = Rows(name, before), set(own)
        rows.headers = list(table.headers) if table and not (before and before.rows) else rows.headers
        # A report of the week so far repeats yesterday's rows.
        seen = Counter(whole(row.cells) for row in rows.rows) if name == "Actuals" else Counter()
        for row in (row for row in rows_of(table) if row.position in wanted):
            seen[cells := whole(row.cells)] -= 1
            rows.add(row) if seen[cells] < 0 else None
        self._whole[name] = rows.table(table)

    def _put(self, shares: Shares, name: str, cells: Iterable[tuple[Value, Value]]) -> None:
        key, table = KEYS[name][0], shares.tables.get(name)
        read = {row.cells.get(key): row for row in rows_of(table)}
        rows = self._tables.setdefault(name, Rows(name, table and replace(table, headers=(key,), rows=())))
        for label, column in cells:
            row = next(iter(rows.alike({key: label}, (key,))), None) or rows.add(Row({key: label}))
            if theirs := read.get(label):
                row.taken |= {key: row.taken.get(key, theirs), column: theirs}
            row.put(column, label if column == key else theirs.cells.get(column) if theirs else None)
            rows.add_column(column)
            self._cells.setdefault(name, {})[label, column] = None

    def _add_stock(self, shares: Shares, path: Path, part: Part, was: Part | None) -> None:
        known = {*self._work["Products"].column("Product"), *(label for label, _ in self._cells.get("Products", ()))}
        lots = shares.tables.get(LOTS)
        named = dict.fromkeys([*part.names, *(lots.column("Product") if lots else ())])
        if strangers := [shown(name) for name in named if name not in known]:
            self.notes.append(
                f"{path.name} has stock of {listed(strangers)}, which Products does not list. It is left out."
            )
        listed_now = {name for name in part.names if name in known}
        components = set(self._work["Components"].column("Component")) if "Components" in self._work else set()
        kinds = {name in components for name in listed_now} or {True, False}
        elsewhere = {name for other in self._others(STOCK, path).values() for name in other.names}
        before = set(was.names) if was and not was.replaced else set()
        absent = {
            str(name)
            for name in filter(None, known)
            if name in before or (name not in elsewhere and (name in components) in kinds)
        }
        counted = listed_now | (absent - self._counted)
        self._counted |= counted
        self._put(shares, "Products", [(name, OPENING) for name in sorted(counted)])
        taken = {whole(row.cells) for row in rows_of(self._whole.get(LOTS))}
        own = (row for row in rows_of(lots) if row.cells.get("Product") in counted and whole(row.cells) not in taken)
        self._extend(LOTS, lots, [row.position for row in own])

    def _add_cells(
        self, shares: Shares, path: Path, name: str, part: Part | None, was: Part | None, changed: bool, given: bool
    ) -> list[str]:
        """Gives what was passed over because it is as of the same moment as before."""
        now, old = (each.digests if each else {} for each in (part, was))
        columns = [each for each in {**old, **now} if given or now.get(each) != old.get(each)]
        others = self._others(name, path).values()
        if name == "Settings":
            stated = [each for each in columns if each in now or not any(each in other.digests for other in others)]
            self._put(shares, name, [(each, "Value") for each in stated if each != "Plan from"])
            return []
        state = [each for each in STATE if each in now] if name == "Lines" else []
        anew = changed and any(each in columns for each in state)
        columns = [each for each in columns if each not in STATE] + (state if anew else [])
        names = set(part.names) if part else set()
        self._set_up |= names if anew else set()
        owned = shares.cells.get(name, {}).get(path, {})
        order = shares.tables[name].column(KEYS[name][0]) if name in shares.tables else []
        spoken_for = [(set(other.names), other.digests) for other in others]
        self._put(
            shares,
            name,
            [
                (label, column)
                for label in order
                if label in names
                for column in columns
                if (label, column) in owned or not any(label in theirs and column in has for theirs, has in spoken_for)
            ],
        )
        if name == "Products":
            self._note_products(shares, names, was, [theirs for theirs, _ in spoken_for], path)
        return ["state of the lines"] if state and changed and not anew else []

    def _note_products(
        self, shares: Shares, names: set[str], was: Part | None, elsewhere: list[set[str]], path: Path
    ) -> None:
        present = set(self._work["Products"].column("Product"))
        cells = (cell for owned in shares.cells.get("Products", {}).values() for cell in owned)
        # Another file may long have had values for a product that only now comes into the plan.
        self._put(shares, "Products", [cell for cell in cells if cell[0] in names - present and cell[1] != OPENING])
        holding = shares.reading.holdings[path]
        is_master = "Rates" in holding.columns or {"Time per unit", "Rate"} & holding.columns.get("Products", set())
        before = set(was.names) if was else {str(each) for each in present} if is_master and names else set()
        self._unlisted |= before.difference(names, *elsewhere)

    def fresh(self, renames: Sequence[Edit] = ()) -> Fresh:
        own = {what: {each.was: each.now for each in renames if each.column == what} for what in ("Product", "Line")}

        def named(what: str, name: Value) -> str:
            return str(own.get(what, {}).get(name, name))

        tables = self._whole | {name: rows.table() for name, rows in self._tables.items() if rows.rows}
        cells = {
            name: frozenset((named(KEYS[name][0], label), column) for label, column in each)
            for name, each in self._cells.items()
        }
        kept: Mapping[str, frozenset[str]] = {
            name: self._others_rows(name, givers) for name, givers in self._givers.items()
        }
        return Fresh(
            tables=with_names(tables, renames),
            counted=frozenset(named("Product", name) for name in self._counted),
            set_up=frozenset(named("Line", name) for name in self._set_up),
            released=tuple(
                each._replace(line=named("Line", each.line), product=named("Product", each.product))
                for each in self._released
            ),
            notes=tuple(self.notes),
            sources=tuple(
                each
                for each in self.sources.values()
                if not each.parts or not all(part.replaced for part in each.parts.values())
            ),
            cells=cells,
            schedule=with_names(self._schedule, renames),
            others_rows={name: marks for name, marks in kept.items() if marks},
            unlisted=frozenset(named("Product", name) for name in self._unlisted),
        )

    def _others_rows(self, name: str, givers: set[Path]) -> frozenset[str]:
        parts = (each.parts.get(name) for each in self.sources.values() if each.path not in givers)
        return frozenset(mark for part in parts if part and not part.replaced for mark in part.names)


def _has_times(tables: Tables) -> bool:
    return "Rates" in tables and any(tables["Rates"].column("Time per unit"))
