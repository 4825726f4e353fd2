"""The third stage, for one table: given its role, which way round it is and what each column holds."""

from dataclasses import replace

from io_excel.columns import FIELDS, MATRICES, Kind
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.contents import (
    has_names,
    holds_dates,
    holds_entries,
    holds_figures,
    holds_names,
    is_date,
    is_period,
    is_total_column,
    lists_stock,
    overlap,
    period_columns,
    stock_column,
)
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt, whole_number
from io_excel.reading.grid import Raw
from io_excel.reading.headers import starts_clean
from io_excel.reading.layout import DESCRIPTIVE, PURCHASE_LOTS, VALUES, Layout, column_key
from io_excel.reading.numbers import is_number
from io_excel.reading.roles import (
    ACROSS,
    ALLOWED,
    CAPACITY,
    CHANGES,
    COMPONENTS,
    DEMAND,
    DOWN,
    EXTERNAL_COST,
    LINES,
    LIST,
    MATRIX,
    OVERTIME,
    PRODUCTS,
    RATES,
    RECORDS,
    RULES,
    SETTINGS,
    SETUP_TIME,
    SHIFTS,
    Role,
)
from io_excel.reading.values import is_dash
from io_excel.reading.words import (
    COLUMN_WORDS,
    SHEET_WORDS,
    WEAK,
    column_for,
    is_column_word,
    is_one_of,
    is_text,
    mentions,
    setting_for,
    tokens,
    units_in,
)
from io_excel.vocabulary import first, strong, terms
from io_excel.weekdays import weekdays


def lay_out(context: Context, block: Block, role: Role) -> Layout:
    shape = context.answers.choices.get(f"shape|{block.key}|{role}", "")
    if shape not in role.shapes:
        shape = (_period_shape if role.measure else _other_shape)(context, block, role)
    if shape == RECORDS and _lies_on_its_side(block, role):
        block = block.flipped([0], list(range(1, block.width)))
    lay = {RECORDS: _records, LIST: _list}.get(shape, _wide)
    return lay(context, Layout(block, role, shape))


def _with(layout: Layout, name: str, column: int | None) -> Layout:
    return layout if column is None else replace(layout, columns={**layout.columns, name: column})


def _records(context: Context, layout: Layout) -> Layout:
    block, role, layout = layout.block, layout.role, _named(context, layout)
    if role is SETTINGS and block.width > 1 and not layout.columns and any(map(setting_for, block.sample(0))):
        layout = replace(layout, columns={"Setting": 0, "Value": 1})
    # A list of materials may call them components, and rates may be by family.
    other = {PRODUCTS: ("Components", "Component"), RATES: ("Products", "Family")}.get(role)
    if other and "Product" not in layout.columns:
        named = (at for at in layout.free if (column_for(other[0], block.names[at]) or "??")[0] == other[1])
        layout = _with(layout, "Product", next(named, None))
    if role is PRODUCTS and "Opening stock" not in layout.columns and lists_stock(block):
        layout = _with(layout, "Opening stock", stock_column(block, layout.free))
    if role is COMPONENTS and "Quantity per unit" not in layout.columns:
        shares = (
            at for at in layout.free if units_in(block.names[at]).percent or is_one_of(block.names[at], terms.SHARE)
        )
        shares = (at for at in shares if not mentions(block.names[at], f"{terms.SCRAP}, {terms.YIELD}"))
        layout = _with(layout, "Quantity per unit", next(shares, None))
    if role is PRODUCTS and any(mentions(label, terms.SUPPLIERS) for label in block.labels):
        layout = _of_suppliers(layout)
    return _completed(layout, "Due" if role.is_flow else "")


def _of_suppliers(layout: Layout) -> Layout:
    """In a list of what is bought, lots and prices are the supplier's."""
    if {"Time per unit", "Rate"} & layout.columns.keys():
        return layout
    columns = {PURCHASE_LOTS.get(name, name): at for name, at in layout.columns.items()}
    prices = COLUMN_WORDS[EXTERNAL_COST]["External cost"]
    price = (
        at for at in layout.free if is_one_of(layout.block.names[at].removeprefix("Unit ").partition("(")[0], prices)
    )
    price = (at for at in price if holds_figures(layout.block, at) and not holds_dates(layout.block, at))
    for name, words in (
        ("Lead time", terms.LEAD),
        ("Purchase multiple", terms.MULTIPLE),
        ("Min purchase", terms.LEAST),
    ):
        named = [at for at in layout.free if at not in columns.values() and mentions(layout.block.names[at], words)]
        named = [at for at in named if not mentions(layout.block.names[at], f"{terms.WORTH}, {terms.ON_HAND}")]
        columns |= {name: named[0]} if len(named) == 1 and name not in columns else {}
    layout = replace(layout, columns=columns, guessed=[PURCHASE_LOTS.get(name, name) for name in layout.guessed])
    return layout if "External cost" in columns else _with(layout, "External cost", next(price, None))


def _completed(layout: Layout, when: str) -> Layout:
    """The only column of dates is `when`, whatever it is called."""
    block = layout.block
    if when and when not in layout.columns:
        dated = [at for at in layout.free if holds_dates(block, at)]
        dated = [at for at in dated if layout.role.is_past or not is_one_of(block.names[at], terms.ENTRY_DATES)]
        if len(dated) == 1:
            layout = replace(_with(layout, when, dated[0]), guessed=(*layout.guessed, when))
    return replace(layout, missing=[name for name in layout.role.needs if name not in layout.columns])


def _lies_on_its_side(block: Block, role: Role) -> bool:
    """With the names of the columns down the left."""
    if role not in (PRODUCTS, LINES) or block.width < 2:
        return False
    down = [column_for(role, as_text(value)) for value in block.sample(0, 30)]
    named = [match for match in down if match and match[0] not in ("Product", "Line") and match[1] > WEAK]
    return 2 * len(named) > len(down) and not any(column_for(role, name) for name in block.names[1:])


def _match(table: str, parts: tuple[Raw, ...]) -> tuple[str, float] | None:
    texts = [as_text(part) for part in parts if is_text(part)]
    spellings = [" ".join(texts), " ".join(reversed(texts)), *reversed(texts)] if len(texts) > 1 else texts
    return next((match for text in spellings if (match := column_for(table, text))), None)


def _named(context: Context, layout: Layout, table: str = "", among: list[int] | None = None) -> Layout:
    """With the columns that the planner has picked, and those `among` that have the words of `table`."""
    block, choices, table = layout.block, layout.own_choices, table or layout.role.table
    claims: dict[str, list[tuple[float, int]]] = {}
    answers, declined, values, step_columns = context.answers.choices, set(), [], {}
    for column in range(block.width):
        asked = column_key(block, layout.role, column) if answers else ""
        choice = answers.get(asked)
        if choice == "":
            declined.add(column)
        elif choice == VALUES and choice in choices:
            values.append(column)
        elif choice in choices:
            # Where two columns were given one name, the later answer stands.
            claims.setdefault(choice, []).append((10 * (1 + list(answers).index(asked)), column))
        elif choice in layout.role.step_columns:
            step_columns[choice] = column
        elif among is None or column in among:
            match = _match(table, block.headers[column])
            if match and not _means_something_else(block, column, table, match[0]):
                claims.setdefault(match[0], []).append((match[1], column))
    if table == "Changeovers" and among is None:
        for name, column in _sides(block).items():
            claims.setdefault(name, [] if column in declined else [(WEAK, column)])
    columns, guessed, rivals = {}, [], {}
    for name, claimants in ((name, claims[name]) for name in claims if name in choices and claims[name]):
        if len(claimants) > 1 and name in ("Product", "Line"):
            claimants = [(strength + 3 * _share_named_elsewhere(context, block, c), c) for strength, c in claimants]
        if len(claimants) > 1 and name in ("Period", "Due"):
            claimants = [(strength + 0.5 * _share_of_days(block, column), column) for strength, column in claimants]
        best = max(strength for strength, _ in claimants)
        winners = [column for strength, column in claimants if strength == best]
        winners = [at for at in winners if name != "Product" or not _numbers_rows(block, at)] or winners
        columns[name] = winners[0]
        if best <= WEAK and table in (PRODUCTS, LINES) and name not in ("Product", "Line"):
            guessed.append(name)
        if len(winners) > 1 and name not in (*DESCRIPTIVE, "Order", "Customer"):
            rivals[name] = winners
    return Layout(
        block,
        layout.role,
        layout.shape,
        columns,
        values,
        step_columns,
        declined=declined,
        rivals=rivals,
        guessed=guessed,
    )


def _numbers_rows(block: Block, column: int) -> bool:
    """An order's items are numbered 10, 20, 30, and other tables may happen to hold those figures too."""
    texts = list(map(as_text, block.sample(column)))
    tens = all(text.isdecimal() and len(text.lstrip("0")) < 4 and text.endswith("0") for text in texts)
    return tens and "10" in (text.lstrip("0") for text in texts) and is_one_of(block.names[column], terms.NUMBERING)


def _sides(block: Block) -> dict[str, int]:
    """Two headers that differ only in a word for from and to, as `Previous colour` and `Next colour` do."""
    found: dict[tuple[str, ...], dict[str, int]] = {}
    for column, words in enumerate(map(tokens, block.names[:12])):
        for side, rest in ((words[0], words[1:]), (words[-1], words[:-1])) if len(words) > 1 else ():
            for name, listing in (("From", terms.FROM), ("To", terms.TO)):
                if is_one_of(side, listing) and holds_names(block, column):
                    found.setdefault(rest, {})[name] = column
    return next((pair for pair in found.values() if len(pair) == 2), {})


def _means_something_else(block: Block, column: int, table: str, name: str) -> bool:
    """Planners' files had columns such as a Priority of High and Low before Lotline read any of that name."""
    declared, cells = FIELDS.get(table, {}).get(name), block.sample(column)
    if (table, name) == ("Lines", "Capacity") and mentions(block.names[column], "availability"):
        shares = all("%" in as_text(cell) or (isinstance(cell, int | float) and cell <= 1) for cell in cells)
        others = (_match(table, parts) for at, parts in enumerate(block.headers) if at != column)
        return shares or "%" in block.names[column] or any(other and other[0] == name for other in others)
    if (table, name) == (SHIFTS, "Day"):
        return block.names[column] != name and not any(map(weekdays, cells))
    if table == SHIFTS and name in ("Start", "End"):
        return holds_dates(block, column)
    if (table, name) == (PRODUCTS, "Setup time"):
        return not holds_entries(block, column)
    if name == "Hold days":
        # With no unit, a QC hold may be a quantity, and a Hold time a matter of seconds.
        return not (
            units_in(block.names[column]).time or is_one_of(block.names[column], first(COLUMN_WORDS[table][name]))
        )
    if (table, name) == ("Receipts", "ID"):
        # Steps need the orders' numbers first, so the last of them picks this one.
        return True
    if table == "Actuals" and name in ("Start time", "End time"):
        return not all(":" in as_text(cell) or is_dash(cell) for cell in cells)
    if name == "Component":
        return tokens(block.names[column])[-1:] == ("unit",)
    if name == "Cost" and table in (SHIFTS, OVERTIME):
        return units_in(block.names[column]).per == "hours"
    if (table, name) == ("Schedule", "Setup time") and block.names[column] == "Changeover":
        return "Setup time" in block.names
    if (table, name) == ("Schedule", "ID"):
        # An Order ID or an Item ID is no run's.
        return tokens(block.names[column]) != ("id",)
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


def _period_shape(context: Context, block: Block, role: Role) -> str:
    named, what = _named(context, Layout(block, role, LIST)).columns, role.key
    if sum(map(is_date, block.headers)) > 1:
        return ACROSS
    plain = named.get(what) if what in block.names else None
    dated = [column for column in range(min(block.width, 30)) if column != plain and holds_dates(block, column)]
    if what in named and named[what] not in dated and not any(map(is_period, block.headers)):
        return LIST if "Period" in named or dated or role.measure in named else ACROSS
    if "Period" in named and role.measure in named and (role is not CAPACITY or has_names(block, named["Period"])):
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


def _other_shape(context: Context, block: Block, role: Role) -> str:
    if role is RULES and not any((column_for(role, name) or "?")[0] == "Attribute" for name in block.names):
        return CHANGES
    if MATRIX not in role.shapes:
        return RECORDS
    trial = _named(context, Layout(block, role, LIST))
    if role.table == RATES:
        lines = [name for name in block.names[1:] if not is_column_word(name) and context.named_elsewhere(name, block)]
        return MATRIX if "Line" not in trial.columns and lines else RECORDS
    if {"From", "To"} <= trial.columns.keys() and overlap(block)[0] < 2:
        return LIST
    pairs = block.width <= 6 and any(
        set(block.sample(column)) & set(block.sample(column + 1)) and not holds_entries(block, column + 1)
        for column in range(block.width - 1)
    )
    return LIST if pairs and not overlap(block)[0] else MATRIX


def _list(context: Context, layout: Layout) -> Layout:
    role, layout = layout.role, _named(context, layout)
    layout = _with_sides(context, layout) if role.is_changeovers else layout
    if role.is_past and "Quantity" not in layout.columns:
        # What an order list must not take for its quantity, such as what was billed, is just what was sold.
        words = f"{terms.QUANTITY}, {SHEET_WORDS[role]}"
        named = [
            at for at in layout.free if mentions(layout.block.names[at], words) and holds_figures(layout.block, at)
        ]
        named = [
            at
            for at in named
            if not mentions(layout.block.names[at], terms.WORTH) and not holds_dates(layout.block, at)
        ]
        layout = _with(layout, "Quantity", named[0] if len(named) == 1 else None)
    layout = _completed(layout, "Period" if role.measure else "")
    if role.measure or role is ALLOWED or {*MATRICES, "Allowed", "Forbidden"} & layout.columns.keys():
        return layout
    spare = [at for at in layout.free if is_one_of(layout.block.names[at], "value")]
    timed = [at for at in layout.free if units_in(layout.block.names[at]).time and holds_figures(layout.block, at)]
    spare = spare or (timed if len(timed) == 1 and role is SETUP_TIME else [])
    return _with(layout, role, spare[0]) if spare else replace(layout, missing=[*layout.missing, role])


def _with_sides(context: Context, layout: Layout) -> Layout:
    """Two columns that name the same things are From and To, in that order unless a word in a header says otherwise."""
    block, found = layout.block, {name: layout.columns[name] for name in ("From", "To") if name in layout.columns}
    names = [at for at in layout.free if holds_names(block, at) and _share_named_elsewhere(context, block, at)]
    if len(pair := sorted([*names, *found.values()])) != 2 or not names:
        return layout
    if mentions(block.names[pair[0]], strong(terms.TO)) or mentions(block.names[pair[1]], strong(terms.FROM)):
        pair.reverse()
    sides = dict(zip(("From", "To"), pair, strict=True))
    # Beside a Product, a column headed After is the one that is left.
    said = "To" not in found or is_one_of(block.names[found["To"]], strong(terms.TO))
    said = said or mentions(block.names[names[0]], f"{terms.FROM}, {terms.TO}")
    if not said or not found.items() <= sides.items() or not set(block.sample(pair[0])) & set(block.sample(pair[1])):
        return layout
    return replace(layout, columns={**layout.columns, **sides}, guessed=[name for name in sides if name not in found])


def _wide(context: Context, layout: Layout) -> Layout:
    block, role, what = layout.block, layout.role, layout.own_choices[0]
    if layout.shape == ACROSS:
        labels = [column for column, parts in enumerate(block.headers) if column == 0 or not is_period(parts)]
        layout = _named(context, layout, PRODUCTS if role is DEMAND else "", labels)
    else:
        count, column = overlap(block) if role.is_changeovers else (0, 2)
        if count and "From" in block.names[:2] and starts_clean(block.grid) and all(block.names[:3]):
            column = block.names.index("From")
        labels = [c for c in range(min(block.width, column + 1 if count else 3)) if c == 0 or _is_label(layout, c)]
        labels += [c for c, name in enumerate(block.names) if layout.shape == MATRIX and is_one_of(name, "unit, uom")]
        layout = _named(context, layout, among=labels)
        if count and column not in layout.declined and block.headers[column] != ("Line",):
            rivals = {name: columns for name, columns in layout.rivals.items() if name != what}
            layout = replace(layout, rivals=rivals, columns={what: column, **layout.columns})
    free = layout.free
    if what not in layout.columns and free:
        dated = [column for column in free[:3] if layout.shape == DOWN and holds_dates(block, column)]
        if dated or free[0] == 0 or not is_period(block.headers[free[0]]):
            layout = _with(layout, what, (dated or free)[0])
    free = [column for column in free if column > layout.columns.get(what, -1)]
    totals = [column for column in free if is_total_column(context, block, column)]
    free = [column for column in free if column not in totals and (block.headers[column] or block.sample(column))]
    found = period_columns(context, block, free) if layout.shape == ACROSS else _named_columns(context, layout, free)
    values = sorted([*layout.values, *found])
    missing = [name for name, there in ((what, what in layout.columns), (VALUES, values)) if not there]
    return replace(layout, values=values, totals=totals, missing=missing)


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
        if remark or holds_dates(block, column) or not (name or any(map(is_number, block.sample(column)))):
            return False
        return holds_entries(block, column) or (
            bool(name) and not is_column_word(name) and context.named_elsewhere(name, block)
        )

    return [column for column in free if is_one(column)]
