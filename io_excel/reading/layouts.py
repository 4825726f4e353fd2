"""The third stage, for one table: given its role, which way round it is and what each column holds."""

from dataclasses import dataclass, field

from io_excel.columns import BY_PERIOD, DECLINED_SHIFTS, EXTRA_SHIFTS, FIELDS, MATRICES, REQUIRED, Kind
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.contents import (
    has_names,
    holds_dates,
    holds_entries,
    is_date,
    is_period,
    is_total_column,
    overlap,
    period_columns,
)
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt, whole_number
from io_excel.reading.grid import Raw
from io_excel.reading.headers import starts_clean
from io_excel.reading.steps.step import Applied
from io_excel.reading.stock_lists import lists_stock, stock_column
from io_excel.reading.words import (
    COLUMN_WORDS,
    WEAK,
    column_for,
    is_column_word,
    is_one_of,
    is_text,
    key,
    mentions,
    setting_for,
)
from io_excel.vocabulary import terms

ALLOWED = "Allowed changeovers"
CHANGEOVERS = (*MATRICES, ALLOWED)
PLAN_SHIFTS = (EXTRA_SHIFTS, DECLINED_SHIFTS)
PLAN = ("Schedule", "Stock", *PLAN_SHIFTS)
RECORDS, ACROSS, DOWN, LIST, MATRIX = "a row per entry", "periods across", "periods down", "a list", "a matrix"
VALUES = "Values"
"""What a column of a wide table is called in place of its period or product."""
MEASURES = {"Demand": "Quantity", "Capacity": "Capacity", "External cost": "External cost"}
DESCRIPTIVE = ("Description", "Unit")
"""They say nothing of what a table is for, and two tables may differ on them."""
SHOP_COLUMNS = {
    table: {name for name, column in FIELDS[table].items() if column.since == 3}
    for table in ("Products", "Lines", "Shifts", "Overtime")
}
"""Those that format 3 added to earlier sheets. Tables are told apart as they were without them."""
_SILENT = {*DESCRIPTIVE, *SHOP_COLUMNS["Products"], *SHOP_COLUMNS["Lines"]}
_NEEDED = REQUIRED | {
    "Shifts": ("Day", "Start", "End"),
    "Downtime": ("Start", "End"),
    "Overtime": ("Start", "End"),
    "Schedule": ("Period", "Product", "Quantity"),
    "Stock": ("Product", "Period", "External"),
    **dict.fromkeys(PLAN_SHIFTS, ("Line", "Start")),
}


@dataclass
class Layout:
    block: Block
    role: str
    shape: str
    columns: dict[str, int] = field(default_factory=dict)
    values: list[int] = field(default_factory=list)
    """The columns of a wide table that are periods, products or lines."""
    attributes: dict[str, int] = field(default_factory=dict)
    """The columns of a table of products that only Changeover rules gives a meaning."""
    totals: list[int] = field(default_factory=list)
    declined: set[int] = field(default_factory=set)
    """The columns that the planner has said are not used."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """Where several columns could equally be the one."""
    guessed: list[str] = field(default_factory=list)
    """The columns that are known only by what they hold, or by a vague word."""
    missing: list[str] = field(default_factory=list)
    strength: int = WEAK
    """How surely the role is meant."""
    notes: list[str] = field(default_factory=list)
    """For the user, on how it was read."""
    steps: list[Applied] = field(default_factory=list)
    stepped: set[int] = field(default_factory=set)
    """The columns that steps have accounted for."""
    summed: list[int] = field(default_factory=list)
    """The figures that steps add up, where they are not the usual ones of its role."""
    bare: bool = False
    """Its totals and notes are already left out."""
    converted: bool = False
    """Its quantities are no longer in the unit that its header names."""
    spread: bool = False
    """Its figures are no longer per month."""

    @property
    def unused(self) -> list[int]:
        used = {*self.columns.values(), *self.attributes.values(), *self.values, *self.totals, *self.stepped}
        return [column for column in range(self.block.width) if column not in used]

    @property
    def telling(self) -> list[str]:
        return [name for name in self.columns if name not in _SILENT]

    @property
    def choices(self) -> list[str]:
        """What a column of this table can be."""
        if self.shape == DOWN:
            return ["Period", "Year", VALUES]
        if self.shape == ACROSS:
            more = [name for name in COLUMN_WORDS["Products"] if self.role == "Demand" and name != "Product"]
            return [REQUIRED[self.role][0], VALUES, *more, *(["Unit"] if self.role == "Capacity" else [])]
        if self.shape == MATRIX:
            return ["Product", VALUES] if self.role == "Rates" else ["From", "Line", "Unit", VALUES]
        return list(COLUMN_WORDS["Changeovers" if self.role in CHANGEOVERS else self.role])


def shapes_of(role: str) -> tuple[str, ...]:
    if role in BY_PERIOD:
        return ACROSS, DOWN, LIST
    return (MATRIX, LIST) if role in CHANGEOVERS else (RECORDS, MATRIX) if role == "Rates" else (RECORDS,)


def column_key(block: Block, role: str, column: int) -> str:
    name = block.names[column]
    return f"column|{block.key}|{role}|{key(name)}|{block.names[:column].count(name)}"


def lay_out(context: Context, block: Block, role: str) -> Layout:
    shape = context.answers.choices.get(f"shape|{block.key}|{role}")
    if role in BY_PERIOD:
        shape = shape if shape in shapes_of(role) else _period_shape(context, block, role)
    elif shape not in shapes_of(role):
        shape = _other_shape(context, block, role)
    if shape == RECORDS and _lies_on_its_side(block, role):
        block = block.flipped([0], list(range(1, block.width)))
    layout = Layout(block, role, shape)
    if shape == RECORDS:
        _name_columns(context, layout, role)
        if role == "Settings" and block.width > 1 and not layout.columns and any(map(setting_for, block.sample(0))):
            layout.columns = {"Setting": 0, "Value": 1}
        if role == "Products" and "Opening stock" not in layout.columns and lists_stock(block):
            column = stock_column(block, [at for at in layout.unused if at not in layout.declined])
            layout.columns |= {} if column is None else {"Opening stock": column}
        layout.missing = [name for name in _NEEDED[role] if name not in layout.columns]
    elif shape == LIST:
        _lay_out_list(context, layout)
    else:
        _lay_out_wide(context, layout)
    return layout


def _lies_on_its_side(block: Block, role: str) -> bool:
    """With the names of the columns down the left."""
    if role not in ("Products", "Lines") or block.width < 2:
        return False
    down = [column_for(role, as_text(value)) for value in block.sample(0, 30)]
    named = [match for match in down if match and match[0] not in ("Product", "Line") and match[1] > WEAK]
    return 2 * len(named) > len(down) and not any(column_for(role, name) for name in block.names[1:])


def _match(table: str, parts: tuple[Raw, ...]) -> tuple[str, float] | None:
    texts = [as_text(part) for part in parts if is_text(part)]
    spellings = [" ".join(texts), " ".join(reversed(texts)), *reversed(texts)] if len(texts) > 1 else texts
    return next((match for text in spellings if (match := column_for(table, text))), None)


def _name_columns(context: Context, layout: Layout, table: str, among: list[int] | None = None) -> None:
    block, choices = layout.block, layout.choices
    claims: dict[str, list[tuple[float, int]]] = {}
    answers = context.answers.choices
    for column in range(block.width):
        asked = column_key(block, layout.role, column) if answers else ""
        choice = answers.get(asked)
        if choice == "":
            layout.declined.add(column)
        elif choice == VALUES and choice in choices:
            layout.values.append(column)
        elif choice in choices:
            # Where two columns were given one name, the later answer stands.
            claims.setdefault(choice, []).append((10 * (1 + list(answers).index(asked)), column))
        elif (among is None or column in among) and (match := _match(table, block.headers[column])):
            if _means_something_else(block, column, table, match[0]):
                continue
            claims.setdefault(match[0], []).append((match[1], column))
    for name, claimants in ((name, claims[name]) for name in claims if name in choices):
        if len(claimants) > 1 and name in ("Product", "Line"):
            claimants = [(strength + 3 * _share_named_elsewhere(context, block, c), c) for strength, c in claimants]
        if len(claimants) > 1 and name in ("Period", "Due"):
            claimants = [(strength + 0.5 * _share_of_days(block, column), column) for strength, column in claimants]
        best = max(strength for strength, _ in claimants)
        winners = [column for strength, column in claimants if strength == best]
        layout.columns[name] = winners[0]
        if best <= WEAK and table in ("Products", "Lines") and name not in ("Product", "Line"):
            layout.guessed.append(name)
        if len(winners) > 1 and name not in (*DESCRIPTIVE, "Order", "Customer"):
            layout.rivals[name] = winners


def _means_something_else(block: Block, column: int, table: str, name: str) -> bool:
    """Planners' files had columns such as a Priority of High and Low before Lotline read any of that name."""
    declared, cells = FIELDS.get(table, {}).get(name), block.sample(column)
    if (table, name) == ("Lines", "Capacity") and mentions(block.names[column], "availability"):
        shares = all("%" in as_text(cell) or (isinstance(cell, int | float) and cell <= 1) for cell in cells)
        others = (_match(table, parts) for at, parts in enumerate(block.headers) if at != column)
        return shares or "%" in block.names[column] or any(other and other[0] == name for other in others)
    if (table, name) == ("Schedule", "Setup time") and block.names[column] == "Changeover":
        return "Setup time" in block.names
    if declared is None or declared.since != 2 or declared.required or declared.kind is not Kind.NUMBER:
        return False
    return len(cells) > 1 and all(is_text(cell) and not any(map(str.isdigit, str(cell))) for cell in cells)


def _share_named_elsewhere(context: Context, block: Block, column: int) -> float:
    cells = block.sample(column, 50)
    return round(sum(context.named_elsewhere(cell, block) for cell in cells) / max(len(cells), 1))


def _share_of_days(block: Block, column: int) -> float:
    """Of a date, a week and a month side by side, the finest says most."""
    spans = {date.span for cell in block.sample(column, 20) if (date := spelt(cell))}
    return 1.0 if spans == {"days"} else 0.5 * is_one_of(block.names[column], terms.WEEK_NUMBER)


def _period_shape(context: Context, block: Block, role: str) -> str:
    trial = Layout(block, role, LIST)
    _name_columns(context, trial, role)
    named, what = trial.columns, REQUIRED[role][0]
    if sum(map(is_date, block.headers)) > 1:
        return ACROSS
    plain = named.get(what) if what in block.names else None
    dated = [column for column in range(min(block.width, 30)) if column != plain and holds_dates(block, column)]
    if what in named and named[what] not in dated and not any(map(is_period, block.headers)):
        return LIST if "Period" in named or dated or MEASURES[role] in named else ACROSS
    if "Period" in named and MEASURES[role] in named and (role != "Capacity" or has_names(block, named["Period"])):
        return LIST
    if what in named and named[what] not in dated:
        return ACROSS
    first = block.sample(0)
    counted = 2 * sum(whole_number(cell) is not None for cell in first) > len(first)
    if dated and dated[0] <= 2:
        return LIST if has_names(block, dated[0]) and len(set(block.sample(dated[0]))) < len(first) else DOWN
    across = 2 * sum(map(is_period, block.headers[1:])) >= block.width - 1
    return (
        DOWN
        if ("Period" in named or "Year" in named or counted) and (counted and "Period" in named or not across)
        else ACROSS
    )


def _other_shape(context: Context, block: Block, role: str) -> str:
    if role not in (*CHANGEOVERS, "Rates"):
        return RECORDS
    trial = Layout(block, role, LIST)
    _name_columns(context, trial, "Rates" if role == "Rates" else "Changeovers")
    if role == "Rates":
        lines = [name for name in block.names[1:] if not is_column_word(name) and context.named_elsewhere(name, block)]
        return MATRIX if "Line" not in trial.columns and lines else RECORDS
    if {"From", "To"} <= trial.columns.keys() and overlap(block)[0] < 2:
        return LIST
    pairs = block.width <= 6 and any(
        set(block.sample(column)) & set(block.sample(column + 1)) and not holds_entries(block, column + 1)
        for column in range(block.width - 1)
    )
    return LIST if pairs and not overlap(block)[0] else MATRIX


def _lay_out_list(context: Context, layout: Layout) -> None:
    role, block, columns = layout.role, layout.block, layout.columns
    _name_columns(context, layout, "Changeovers" if role in CHANGEOVERS else role)
    if role in CHANGEOVERS:
        measures = {*MATRICES, "Allowed", "Forbidden"} & columns.keys()
        layout.missing = [name for name in ("From", "To") if name not in columns]
        if not measures and role != ALLOWED:
            spare = [
                column
                for column in layout.unused
                if column not in layout.declined and is_one_of(block.names[column], "value")
            ]
            columns.update({role: spare[0]} if spare else {})
            layout.missing += [] if spare else [role]
        return
    spare = [column for column in layout.unused if column not in layout.declined and holds_dates(block, column)]
    spare = [column for column in spare if not is_one_of(block.names[column], terms.ENTRY_DATES)]
    if "Period" not in columns and len(spare) == 1:
        columns["Period"] = spare[0]
        layout.guessed.append("Period")
    needed = ("Period", "Capacity") if role == "Capacity" else ("Product", "Period", MEASURES[role])
    layout.missing = [name for name in needed if name not in columns]


def _lay_out_wide(context: Context, layout: Layout) -> None:
    block, role, columns = layout.block, layout.role, layout.columns
    what = layout.choices[0]
    if layout.shape == ACROSS:
        labels = [column for column, parts in enumerate(block.headers) if column == 0 or not is_period(parts)]
        _name_columns(context, layout, "Products" if role == "Demand" else role, labels)
    else:
        count, column = overlap(block) if layout.shape == MATRIX and role != "Rates" else (0, 2)
        if count and "From" in block.names[:2] and starts_clean(block.grid) and all(block.names[:3]):
            column = block.names.index("From")
        labels = [c for c in range(min(block.width, column + 1 if count else 3)) if c == 0 or _is_label(layout, c)]
        labels += [c for c, name in enumerate(block.names) if layout.shape == MATRIX and is_one_of(name, "unit, uom")]
        _name_columns(context, layout, "Changeovers" if role in CHANGEOVERS else role, labels)
        if count and column not in layout.declined and block.headers[column] != ("Line",):
            layout.rivals.pop(what, None)
            columns.setdefault(what, column)
    free = [column for column in layout.unused if column not in layout.declined]
    if what not in columns and free:
        dated = [column for column in free[:3] if layout.shape == DOWN and holds_dates(block, column)]
        if dated or free[0] == 0 or not is_period(block.headers[free[0]]):
            columns[what] = (dated or free)[0]
    free = [column for column in free if column > columns.get(what, -1)]
    layout.totals = [column for column in free if is_total_column(context, block, column)]
    free = [
        column for column in free if column not in layout.totals and (block.headers[column] or block.sample(column))
    ]
    layout.values += (
        period_columns(context, block, free) if layout.shape == ACROSS else _named_columns(context, layout, free)
    )
    layout.values.sort()
    layout.missing = [name for name, there in ((what, what in columns), (VALUES, layout.values)) if not there]


def _is_label(layout: Layout, column: int) -> bool:
    block = layout.block
    if layout.shape == DOWN:
        return is_one_of(block.names[column], f"{terms.PERIOD}, {terms.YEAR}")
    return is_one_of(block.names[column], terms.FROM) or not holds_entries(block, column)


def _named_columns(context: Context, layout: Layout, free: list[int]) -> list[int]:
    block = layout.block
    down = set(map(as_text, block.sample(layout.columns["From"], 2500))) if "From" in layout.columns else set()

    def is_one(column: int) -> bool:
        name = block.names[column]
        if name in down or name in context.products.known:
            return True
        remark = is_one_of(name, f"{terms.REMARKS}, {terms.PERIOD}, {terms.YEAR}, weekday, family")
        if remark or holds_dates(block, column):
            return False
        return holds_entries(block, column) or (
            bool(name) and not is_column_word(name) and context.named_elsewhere(name, block)
        )

    return [column for column in free if is_one(column)]
