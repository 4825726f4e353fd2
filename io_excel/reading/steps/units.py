"""Proposes the steps that turn cases and pallets into the unit in which a product is planned."""

from collections.abc import Iterator

from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.names import loosely
from io_excel.reading.numbers import readings
from io_excel.reading.roles import DOWN, PRODUCTS, RATES
from io_excel.reading.steps import unnamed
from io_excel.reading.steps.cells import PACKS, SINGLES, fixed_size, same_unit, unit_named
from io_excel.reading.steps.step import Kind, Step
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.values import is_dash
from io_excel.reading.words import is_one_of, mentions, tokens, units_in
from io_excel.vocabulary import plain, terms

_PER = (*plain(terms.PER), "in")
_PALLET = "Units on a pallet"


def size_named(header: str) -> tuple[str, str] | None:
    """The pack and what it holds, for `Units per case`, `Cases/pallet` or `Pallet qty`."""
    words = tokens(header)
    for index, word in enumerate(words[1:-1], 1):
        if word in _PER:
            inner = unit_named(words[index - 1])
            known = inner in (*PACKS, *SINGLES, "kg", "litres", "menge")
            return (unit_named(words[index + 1]), "" if inner == "menge" else inner) if known else None
    if len(words) == 2 and unit_named(words[0]) in PACKS and is_one_of(words[1], terms.SIZE):
        return unit_named(words[0]), ""
    return {"kartoninhalt": ("cases", ""), "palettenmenge": ("pallets", ""), "vpe": ("cases", "")}.get("".join(words))


def _sure_number(cell: Raw) -> Raw:
    """Text such as `1,200` stays text, since a label is not worth a question."""
    numbers = set(readings(cell)) - {None} if isinstance(cell, str) else set()
    return numbers.pop() if len(numbers) == 1 else cell


def _own_unit_column(master: Worktable, tables: list[Worktable]) -> int | None:
    """Under an unknown header, the products' units matter only where another table names different ones."""
    if "Unit" in master.columns or master.role is not PRODUCTS:
        return master.columns.get("Unit")
    for column in unnamed.unit_columns(master):
        own = unnamed.units_of(master, column)
        for table in (table for table in tables if table.role.is_flow or table.is_stock):
            theirs = [*table.headed(terms.UNIT, whole=True), *unnamed.unit_columns(table)]
            theirs += [at for name, at in table.columns.items() if name == "Unit"]
            if any(not same_unit(unit, each) for at in theirs for unit in unnamed.units_of(table, at) for each in own):
                return column if unnamed.gives_the_unit(master, column) else None
    return None


class Conversions:
    """What the file says of each product's own unit and of its packs."""

    def __init__(self, among: TableSet) -> None:
        self.own = among.own_units
        self.stated: set[str] = set()
        """The units in which speeds and lots are given."""
        self._sizes: dict[str, tuple[Worktable, int, str]] = {}
        self._general: list[tuple[Worktable, int]] = []
        tables = [table for table in among.tables if table.role.is_input and not table.layout.missing]
        masters = [table for table in tables if table.role in (PRODUCTS, RATES) and not table.is_stock]
        for table in (*masters, *among.idle()):
            if (product := table.key_column("Product")) is None:
                continue
            columns = {name: at for name, at in table.columns.items() if name != _PALLET}
            if (own := _own_unit_column(table, tables)) is not None:
                named = (row for row in table.block.body if row[own] is not None)
                self.own |= {loosely(row[product]): unit_named(as_text(row[own])) for row in named}
            self.stated |= {unit for at in columns.values() if (unit := units_in(table.block.names[at]).quantity)}
            for column in (at for at in table.spare if table.holds_numbers(at)):
                name = table.block.names[column]
                if is_one_of(name, terms.PACK_SIZE):
                    self._general.append((table, column))
                elif size := size_named(name):
                    self._sizes.setdefault(size[0], (table, column, size[1]))

    def keep_pallet_size(self) -> None:
        """For the run lists, where a column such as `Cases/pallet` counts what the products are planned in."""
        if "pallets" not in self._sizes:
            return
        table, column, inner = self._sizes["pallets"]
        if table.role is not PRODUCTS or _PALLET in table.columns or (product := table.key_column("Product")) is None:
            return
        # Not a Pallet size, which may be in millimetres, nor the Cases per pallet layer.
        if (words := tokens(table.block.names[column]))[1:] and unit_named(words[-1]) != "pallets":
            return
        filled = (row for row in table.block.body if row[column] is not None)
        sizes = {(loosely(row[product]), _sure_number(row[column])) for row in filled if not is_dash(row[column])}
        stated = next(iter(self.stated)) if len(self.stated) == 1 else None
        fits = all(same_unit(inner, self.own.get(code, stated)) for code, _ in sizes)
        if fits and len(dict(sizes)) == len(sizes) and all(isinstance(n, int | float) and n > 0 for _, n in sizes):
            table.set_column(_PALLET, column)

    def factors(self, unit: str, own: str | None, packs: int) -> list[tuple[Kind, Worktable, int]] | None:
        """What turns `unit` into `own`, through at most two sizes. `packs` counts the units that need converting."""
        chain, inner = list[tuple[Kind, Worktable, int]](), unit
        while inner in self._sizes and len(chain) < 3 and inner != own:
            table, column, inner = self._sizes[inner]
            chain.append(("multiply", table, column))
        if chain and (inner == own or (inner not in PACKS and (own is None or {own, inner} <= set(SINGLES)))):
            return chain
        if own in self._sizes and self._sizes[own][2] == unit:
            return [("divide", *self._sizes[own][:2])]
        if len(chain) == 1 and own in self._sizes and self._sizes[own][2] == inner:
            return [*chain, ("divide", *self._sizes[own][:2])]
        for table, column in self._general:
            units = table.headed(terms.UNIT, whole=True)
            if not table.role and units:
                if unit in map(unit_named, table.texts(units[0])):
                    return [
                        ("multiply", table, column),
                        *(("divide", table, at) for at in table.headed(terms.DENOMINATOR)),
                    ]
            elif packs == 1 and unit not in (*SINGLES, "pallets") and (unit in PACKS or own is not None):
                return [("multiply", table, column)]
        return None


def converted(table: Worktable, conversions: Conversions) -> Iterator[Step]:
    layout, product = table.layout, table.item
    if not (layout.role.is_flow or layout.role.is_past or table.is_stock) or layout.shape == DOWN or product is None:
        return
    named = [at for at in table.headed(terms.UNIT, whole=True) if table.holds_text(at)]
    named = sorted(named, key=lambda at: mentions(table.labels[at], terms.BASE_UNIT))
    column = layout.columns.get("Unit", named[0] if named else None)
    table.account_for(*named)
    if column is None:
        usual = {*conversions.own.values(), *conversions.stated} or {""}
        found = unnamed.unit_columns(table)
        found = [at for at in found if not all(same_unit(u, own) for u in unnamed.units_of(table, at) for own in usual)]
        column = next((at for at in found if unnamed.gives_the_unit(table, at)), None)
    stated = next(iter(conversions.stated)) if len(conversions.stated) == 1 else None
    said = table.block.names[product if layout.values else table.figures[0]]
    heading = units_in(said).quantity or next((u for u in map(unit_named, tokens(said)) if u in PACKS), None)
    yield from in_own_units(table, conversions, column, heading, stated)


def in_own_units(
    table: Worktable, conversions: Conversions, column: int | None, heading: str | None, stated: str | None
) -> Iterator[Step]:
    """The units are in a `column`, or else in the `heading`. `stated` is that of a product which names none."""
    layout, product = table.layout, table.item or 0
    if column is None and (heading is None or heading == stated):
        return
    pairs = {(row[product], heading if column is None else row[column]) for row in table.block.body}
    uses: dict[str, set[str | None]] = {}
    each: dict[str, set[str]] = {}
    for cell, unit in ((cell, as_text(unit)) for cell, unit in pairs if unit is not None and table.is_listed(cell)):
        uses.setdefault(unit, set()).add(conversions.own.get(loosely(cell), stated))
        each.setdefault(loosely(cell), set()).add(unit_named(unit))
    kinds = set(map(unit_named, uses))
    mixed = any(len(units) > 1 for units in each.values()) or (len(kinds) > 1 and not kinds.isdisjoint(PACKS))
    foreign = {
        text: owns for text, owns in sorted(uses.items()) if not all(same_unit(unit_named(text), o) for o in owns)
    }
    as_given = set()
    for text, owns in foreign.items():
        unit, own = unit_named(text), next(iter(owns))
        where, values = ("", ()) if column is None else (table.labels[column], (text,))
        factors = conversions.factors(unit, own, len(set(map(unit_named, foreign)))) if len(owns) == 1 else None
        fixed = fixed_size(unit, own or ("kg" if "kg" in kinds and mixed else ""))
        if factors:
            for kind, other, at in factors:
                yield Step(kind, by=other.labels[at], table=other.block.key, where=where, values=values)
        elif fixed and len(owns) == 1:
            yield Step("multiply", by=str(fixed), where=where, values=values)
        elif column is not None and (owns != {None} or (mixed and (unit in PACKS or not kinds.isdisjoint(SINGLES)))):
            size = _asked(table, column, text)
            if size not in (None, 1):
                yield Step("multiply", by=f"{size:.15g}", where=where, values=values)
        else:
            as_given.add(text)
    # Where nothing else names a unit, this column says what the products are counted in.
    if foreign.keys() - as_given and layout.columns.get("Unit") == column:
        table.set_column("Unit", None)
        table.account_for(column)
    if column is None and any(each.step.kind in ("multiply", "divide") and each.on for each in table.applied):
        table.change(converted=True)


def _asked(table: Worktable, column: int, text: str) -> float | None:
    context, question = table.context, f"How many of a product's own units is one {shown(text)}?"
    key = f"unit size|{table.block.key}|{text}"
    cause = (
        f"{table.place_of(column, text)} gives the unit {shown(text)}, and nothing says how many of the product's own "
        "units that is. Add a column such as Units per case to the products, or answer in the import assistant."
    )
    choice = context.ask(key, question, {"1": "One"}, table.block, cause, typed="Another number")
    return context.typed_number(choice, question)
