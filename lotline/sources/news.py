"""Picks out of each reading what is new since its files were last read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from io_excel.book import ReleasedOrder, Tables, Value
from io_excel.findings import listed, shown
from io_excel.origin import Edit, Part, Source
from io_excel.origin.renames import with_names
from io_excel.origin.rows import KEYS
from io_excel.reading.places import STOCK, file_at
from lotline.sources.fresh import Fresh
from lotline.sources.gathering import Gathered
from lotline.sources.parts import BY_CELL, LOTS, OPENING, PLAN, Shares

_STATE = ("Starting product", "Run since cleaning")
_OF_A_MOMENT = (STOCK, "Orders", "Receipts", "Actuals")
_NEVER_EMPTIED = (STOCK, PLAN, "Demand", "Actuals")


class News:
    """In the sources' own names, until `fresh` gives them the planner's."""

    def __init__(self, work: Tables, sources: Iterable[Source]) -> None:
        self._work, self._sources = work, {source.path: source for source in sources}
        self._gathered, self._notes = Gathered(), list[str]()
        self._changed: set[Path] = set()
        self._givers: dict[str, set[Path]] = {}
        self._counted, self._unlisted = set[str](), set[str]()
        self._released: list[ReleasedOrder] = []
        self._schedule: Tables = {}

    def add(self, shares: Shares, now: Source, before: Source | None, *, changed: bool, given: bool) -> None:
        """`now` is one of the reading's files. Even one that has not changed may give more, for another's sake."""
        path = next(each for each in shares.reading.holdings if each.absolute() == now.path)
        old, parts, stale = before.parts if before else {}, dict(now.parts), []
        self._changed |= {now.path} if changed else set()
        # It keeps its place among the sources.
        self._sources = {now.path if before and key == before.path else key: one for key, one in self._sources.items()}
        self._sources[now.path] = now
        # A file that the planner gives replaces what it holds, even if an earlier one of its name held more.
        lost = [] if given else [name for name in old if name not in now.parts]
        if gone := [name for name in lost if changed and old[name].rows and name not in (*BY_CELL, *_NEVER_EMPTIED)]:
            self._notes.append(f"{path.name} no longer has {listed(gone)}, so its rows there are gone.")
        for name in [*now.parts, *lost]:
            part, was = now.parts.get(name), old.get(name)
            differs = given or not (part and was) or part.digests != was.digests
            if name in BY_CELL:
                stale += self._add_cells(shares, path, name, part, was, changed=changed, given=given)
            elif differs and (changed or not (name in _OF_A_MOMENT or (was and was.replaced))):
                self._add_table(shares, path, name, part, was)
            elif was:
                parts[name] = was
                stale += [name.lower()] if changed and name in _OF_A_MOMENT and was.rows else []
            else:
                del parts[name]
        self._sources[now.path] = replace(now if changed or not before else before, path=now.path, parts=parts)
        if stale:
            self._notes.append(
                f"{path.name} has the same {listed(stale)} as when it was last read, which is not taken anew."
            )

    def add_actuals(self, shares: Shares, path: Path) -> None:
        """Of a file that a later one has followed before it was read."""
        self._add_rows(shares, path, "Actuals")

    def _others(self, name: str, path: Path) -> dict[Path, Part]:
        others = {each.path: each.parts.get(name) for each in self._sources.values() if each.path != path.absolute()}
        return {other: part for other, part in others.items() if part and not part.replaced}

    def _add_table(self, shares: Shares, path: Path, name: str, part: Part | None, was: Part | None) -> None:
        gave = was is not None and not was.replaced
        if part and not gave and name not in ("Actuals", PLAN):
            self._take_over(name, part, path)
        if name == PLAN:
            self._schedule = shares.schedule(path)
        elif name == STOCK:
            if part:
                self._add_stock(shares, path, part, set(was.names) if was and gave else set())
        elif part or (gave and name != "Demand"):
            self._add_rows(shares, path, name)

    def _take_over(self, name: str, part: Part, path: Path) -> None:
        """Stock and receipts of other products stand beside it. Any other table takes the place of the last."""
        for other, theirs in self._others(name, path).items():
            shared = len(set(part.names) & set(theirs.names))
            beside = (
                2 * shared < len(theirs.names) if name == STOCK else name == "Receipts" and part.rows and not shared
            )
            if other not in self._changed and not beside:
                source = self._sources[other]
                self._sources[other] = replace(source, parts={**source.parts, name: replace(theirs, replaced=True)})
                self._notes.append(f"{name} now comes from {path.name}, in place of {other.name}.")

    def _add_rows(self, shares: Shares, path: Path, name: str) -> None:
        reading, table, owners = shares.reading, shares.tables.get(name), shares.rows.get(name, {})
        if name == "Rates" and _rates_have_times(self._work) and not _gives_times(shares):
            self._notes.append(f"{path.name} gives no rates, so Rates stays as it is.")
            return
        only_periods = not (table and table.rows) and name not in reading.holdings[path].columns
        if name == "Demand" and only_periods and self._work["Demand"].rows:
            return
        # Files that are read together give the whole table, unless some of its rows are as of an earlier moment.
        is_whole = name not in _OF_A_MOMENT and len(reading.holdings) > 1
        givers = self._givers.setdefault(name, set())
        if is_whole and givers:
            return
        givers |= {path.absolute(), *(each.absolute() for each in owners if is_whole)}
        if name == "Receipts":
            self._released += [each for each in reading.released if file_at(reading, each.place) == path]
        self._gathered.add_rows(name, table, range(len(table.rows)) if is_whole and table else owners.get(path, []))

    def _add_stock(self, shares: Shares, path: Path, part: Part, before: set[str]) -> None:
        new = (label for label, _ in self._gathered.cells.get("Products", ()))
        known = {str(name) for name in (*self._work["Products"].column("Product"), *new) if name}
        in_lots = shares.tables[LOTS].column("Product") if LOTS in shares.tables else []
        if strangers := [shown(name) for name in dict.fromkeys([*part.names, *in_lots]) if name not in known]:
            self._notes.append(
                f"{path.name} has stock of {listed(strangers)}, which Products does not list. It is left out."
            )
        components = set(self._work["Components"].column("Component")) if "Components" in self._work else set()
        present = known & set(part.names)
        # A list of finished goods says nothing of packaging.
        kinds = {name in components for name in present} or {True, False}
        elsewhere = {name for other in self._others(STOCK, path).values() for name in other.names}
        absent = (known & before) | {name for name in known - elsewhere if (name in components) in kinds}
        counted = present | (absent - self._counted)
        self._counted |= counted
        if emptied := [shown(name) for name in _in_stock(self._work) if name in counted - present]:
            self._notes.append(f"{path.name} does not list {listed(emptied, 5)}, so the stock of that is taken as 0.")
        self._gathered.add_cells(
            "Products", shares.tables.get("Products"), [(name, OPENING) for name in sorted(counted)]
        )
        self._gathered.add_rows(
            LOTS, shares.tables.get(LOTS), [at for at, name in enumerate(in_lots) if name in counted]
        )

    def _add_cells(
        self, shares: Shares, path: Path, name: str, part: Part | None, was: Part | None, *, changed: bool, given: bool
    ) -> list[str]:
        """Gives what was passed over because it is as of the same moment as before."""
        table, others = shares.tables.get(name), self._others(name, path).values()
        now, old = (each.digests if each else {} for each in (part, was))
        columns = [each for each in {**old, **now} if given or now.get(each) != old.get(each)]
        if name == "Settings":
            stated = [each for each in columns if each in now or not any(each in other.digests for other in others)]
            self._gathered.add_cells(name, table, [(each, "Value") for each in stated if each != "Plan from"])
            return []
        names, state = set(part.names if part else ()), [each for each in _STATE if each in now]
        set_anew = changed and any(each in columns for each in state)
        columns = [each for each in columns if each not in _STATE] + (state if set_anew else [])
        owned = shares.cells.get(name, {}).get(path, {})
        theirs = [(set(other.names), other.digests) for other in others]
        # A blank clears a value only if no other file may have given it.
        cells = [
            (label, column)
            for label in (table.column(KEYS[name][0]) if table else ())
            for column in (columns if label in names else ())
            if (label, column) in owned or not any(label in listing and column in has for listing, has in theirs)
        ]
        self._gathered.add_cells(name, table, cells)
        if name == "Products":
            self._follow_listing(shares, path, names, was, {each for listing, _ in theirs for each in listing})
        return ["state of the lines"] if state and changed and not set_anew else []

    def _follow_listing(
        self, shares: Shares, path: Path, names: set[str], was: Part | None, elsewhere: set[str]
    ) -> None:
        present = set(map(str, self._work["Products"].column("Product")))
        # Another file may long have had values for a product that only now comes into the plan.
        new, cells = names - present, (cell for owned in shares.cells.get("Products", {}).values() for cell in owned)
        wanted = [cell for cell in cells if cell[0] in new and cell[1] != OPENING]
        self._gathered.add_cells("Products", shares.tables.get("Products"), wanted)
        before = set(was.names) if was else present if names and _gives_times(shares) else set()
        self._unlisted |= before - names - elsewhere

    def fresh(self, renames: Sequence[Edit] = ()) -> Fresh:
        own = {(each.column, each.was): each.now for each in renames}

        def named(what: str, name: Value) -> str:
            return str(own.get((what, name), name))

        cells = {
            name: frozenset((named(KEYS[name][0], label), column) for label, column in each)
            for name, each in self._gathered.cells.items()
        }
        released = (
            each._replace(line=named("Line", each.line), product=named("Product", each.product))
            for each in self._released
        )
        return Fresh(
            tables=with_names(self._gathered.tables(), renames),
            counted=frozenset(named("Product", name) for name in self._counted),
            released=tuple(released),
            notes=tuple(self._notes),
            sources=tuple(filter(_is_in_use, self._sources.values())),
            cells=cells,
            schedule=with_names(self._schedule, renames),
            others_rows={name: marks for name in self._givers if (marks := self._others_rows(name))},
            unlisted=frozenset(named("Product", name) for name in self._unlisted),
        )

    def _others_rows(self, name: str) -> frozenset[str]:
        parts = (each.parts.get(name) for each in self._sources.values() if each.path not in self._givers[name])
        return frozenset(mark for part in parts if part and not part.replaced for mark in part.names)


def _in_stock(work: Tables) -> list[str]:
    opening = zip(work["Products"].column("Product"), work["Products"].column(OPENING), strict=False)
    held = [name for name, units in opening if isinstance(units, int | float) and units > 0]
    return list(dict.fromkeys(map(str, [*held, *(work[LOTS].column("Product") if LOTS in work else ())])))


def _is_in_use(source: Source) -> bool:
    """A forecast that is replaced has still named its products."""
    parts = [part for part in source.parts.values() if [*part.digests] != ["Product"]]
    return not parts or not all(part.replaced for part in parts)


def _rates_have_times(tables: Tables) -> bool:
    return "Rates" in tables and any(tables["Rates"].column("Time per unit"))


def _gives_times(shares: Shares) -> bool:
    cells = (cell for owned in shares.cells.get("Products", {}).values() for cell in owned)
    return _rates_have_times(shares.tables) or any(column == "Time per unit" for _, column in cells)
