"""Every column and table that holds data is used, known to be harmless, dismissed, or listed here."""

from collections.abc import Iterable
from itertools import islice

from io_excel.book import Risk, Unread
from io_excel.columns import DERIVED_FROM
from io_excel.findings import address, listed, not_used, shown
from io_excel.reading.answers import steady_name
from io_excel.reading.blocks import HEADER, Block, as_text
from io_excel.reading.contents import explains_columns, holds_dates, holds_figures, is_period, lists_stock
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.headers import Rows, is_figure
from io_excel.reading.layout import Layout, column_key, lists_products
from io_excel.reading.layouts import lay_out
from io_excel.reading.names import listed_in, loosely
from io_excel.reading.numbers import DASHES, is_number
from io_excel.reading.roles import (
    ACTUALS,
    BREAKS,
    HISTORY,
    HOLIDAYS,
    LINE_PRODUCTS,
    PLAN,
    RATES,
    ROLES,
    SCHEDULE,
    SETTINGS,
    STOCK_LOTS,
)
from io_excel.reading.second_look import Known, by_cells, known_in
from io_excel.reading.steps.cells import PACKS, flag, is_unit, unit_named
from io_excel.reading.steps.units import size_named
from io_excel.reading.totals import report_note
from io_excel.reading.words import (
    COLUMN_WORDS,
    TIME_UNITS,
    column_for,
    is_one_of,
    is_text,
    key,
    likeliest_column,
    mentions,
    phrases,
    sheet_role,
    tokens,
    units_in,
)
from io_excel.vocabulary import section, terms

_ONLY_SHOWN = ("Start", "End", "Duration", "Changeover", "Description", "Unit")
_OF_A_SALE = ", ".join([COLUMN_WORDS["Orders"]["Order"], COLUMN_WORDS["Orders"]["Customer"], terms.WORTH])
_SAMPLES = 4


def _samples(cells: Iterable[Raw]) -> tuple[str, ...]:
    texts = dict.fromkeys(as_text(cell)[:40] for cell in islice((cell for cell in cells if cell is not None), 300))
    return tuple(texts)[:_SAMPLES]


def _is_harmless(layout: Layout, column: int) -> bool:
    block, name, role = layout.block, layout.block.names[column], layout.role
    if role in PLAN:
        return role is not SCHEDULE or name in _ONLY_SHOWN
    cells = set(block.cells(column)) - {None, 0, "0", *DASHES}
    if not cells or name == DERIVED_FROM or _named(name, terms.DESCRIPTIVE) or _is_pack_size(name):
        return True
    # Beside a rate, a Batch or a Pos may be a size or a step.
    if role is not RATES and _named(name, terms.NUMBERING):
        return True
    if (role.is_flow and _named(name, terms.DESCRIPTIVE_OF_ORDERS)) or (
        role is HOLIDAYS and _named(name, terms.DAYS_OFF)
    ):
        return True
    if role is HISTORY and (name == "Assumed" or _named(name, f"{terms.DESCRIPTIVE_OF_ORDERS}, {_OF_A_SALE}")):
        return True
    if role is ACTUALS and (mentions(name, terms.SCRAP) or _named(name, terms.BESIDE_ACTUALS)):
        return True
    if not role or role.is_changeovers or role is BREAKS:
        # Only figures could be looked up, or be changeovers.
        return not holds_figures(block, column) and not mentions(name, f"{terms.STATUS}, {terms.ACTIVE}")
    # One plant, store or unit on every row tells none from another.
    is_unit = is_one_of(name, terms.UNIT) and not any(key(as_text(cell)) in TIME_UNITS for cell in cells)
    return len(cells) == 1 and (is_unit or (is_one_of(name, terms.PLACE) and not _named(name, terms.NUMBERING)))


def _is_pack_size(header: str) -> bool:
    words, risky = tokens(header), (*section("risks").values(), terms.WORTH)
    if len(words) == 3 and words[1] == "per" and unit_named(words[2]) in PACKS:
        return is_unit(words[0]) or not any(mentions(words[0], each) for each in risky)
    return (size_named(header) or ("",))[0] in PACKS


def _named(header: str, words: str) -> bool:
    """As a whole, apart from a unit or a currency after it."""
    bare = [word for word in tokens(header.partition("(")[0]) if not is_one_of(word, terms.CURRENCIES)]
    return is_one_of(header, words) or "".join(bare) in phrases(words)


def _guess(context: Context, layout: Layout, column: int, options: list[str]) -> tuple[str, Risk, str | None]:
    """What it may be, what that could do to the plan, and the option that it is nearest to."""
    block, name = layout.block, layout.block.names[column]
    exact = column_for(layout.role.table, name) if layout.role.table in COLUMN_WORDS else None
    if exact and exact[0] in layout.columns:
        return f"another {exact[0]}, beside {shown(block.names[layout.columns[exact[0]]])}", Risk.HIGH, None
    texts = [part for cell in block.sample(column, 30) if is_text(cell) for part in listed_in(as_text(cell))]
    for names, what, meant in (
        (context.lines, "lines", ("Line",)),
        (context.products, "products", ("Products", "Component")),
    ):
        if texts and all(loosely(text) in map(loosely, names.known) for text in texts[:5]):
            return f"a limit to some {what}", Risk.HIGH, next((each for each in meant if each in options), None)
    if texts and all(key(text) in TIME_UNITS for text in texts):
        return "the unit of a time beside it", Risk.HIGH, None
    if likeliest := likeliest_column(layout.role, name, options):
        return f"the {likeliest}", Risk.HIGH, likeliest
    for meaning, words in section("risks").items():
        if mentions(name, words) or (units_in(name).percent and mentions("percent", words)):
            # A Lead engineer is no lead time.
            worded = not holds_figures(block, column) and len(set(texts)) > _SAMPLES
            return meaning, Risk.USUAL if worded else Risk.HIGH, None
    if holds_dates(block, column):
        return "dates that limit when something counts", Risk.USUAL, None
    if not lists_products(layout) and all(flag(as_text(cell)) is not None for cell in block.sample(column)):
        return "a yes or no, which may rule rows out", Risk.USUAL, None
    if holds_figures(block, column):
        return "figures that change the plan", Risk.USUAL, None
    return "something that changeovers go by" if lists_products(layout) else "only a remark", Risk.LOW, None


def _unread_column(context: Context, layout: Layout, column: int, meaning: str = "") -> Unread:
    block = layout.block
    taken = (*layout.columns, *layout.step_columns)
    options = [name for name in layout.choices if name not in taken] if layout.role else []
    guess, risk, likeliest = (meaning, Risk.HIGH, None) if meaning else _guess(context, layout, column, options)
    place, samples = block.where(HEADER, column), _samples(row[column] for row in block.body)
    key = column_key(block, layout.role, column)
    return Unread(block.grid.label, block.names[column], place, samples, guess, risk, key, tuple(options), likeliest)


def report_column(context: Context, layout: Layout, column: int, meaning: str) -> None:
    """One that is understood, but cannot be used as it stands."""
    unread = _unread_column(context, layout, column, meaning)
    if context.answers.choices.get(unread.key) != "":
        context.findings.warn(not_used([unread]))


def report_unread_columns(context: Context, layout: Layout) -> None:
    block, answers = layout.block, context.answers.choices
    unused = [at for at in layout.free if any(row[at] is not None for row in block.body)]
    if block.grid.separator and block.width - 1 in unused and not block.names[-1]:
        row = next(row for row, cells in enumerate(block.body) if cells[-1] is not None)
        context.findings.ask(
            f"{block.where(row, unused.pop())} lies beyond the last header. "
            f"Put quotation marks round any value that contains {shown(block.grid.separator)}."
        )
    unread = [_unread_column(context, layout, at) for at in unused if not _is_harmless(layout, at)]
    if unread := [each for each in unread if answers.get(each.key) != ""]:
        context.findings.warn(not_used(unread))


def _ask_about_stock(context: Context, idle: list[Block]) -> None:
    for block in (
        block for block in idle if block.body and lists_stock(block) and not any(map(is_period, block.headers))
    ):
        figures = [at for at, cell in enumerate(block.body[0]) if at and is_number(cell)]
        if figures and any(is_one_of(name, terms.PRODUCT) for name in block.names):
            cause = (
                f"{block.where(HEADER, figures[0])} may head the stock, but no column there is known as it. Head one "
                "On hand, or in the import assistant say that the table holds Products, and pick its Opening stock."
            )
            question = f"{block.grid.label} may hold the stock. Choose Products beside Holds, or:"
            context.ask(f"role|{block.key}", question, {"": "Leave it out"}, block, cause)


def _unread_table(context: Context, block: Block, whole_sheet: bool, known: Known) -> Unread:
    """It is likeliest to have the role that reads most of its columns."""
    sample = block.keeping(list(range(min(len(block.body), 40))))
    named = {sheet_role(label) for label in block.labels}
    others = (SETTINGS, STOCK_LOTS, LINE_PRODUCTS, BREAKS, ACTUALS, HISTORY)
    trials = [
        by_cells(context, sample, role, known) or lay_out(context, sample, role) for role in ROLES if role not in others
    ]
    trials = [each for each in trials if each.role in named or (not each.missing and len(each.columns) > 1)]
    best = max(
        trials, key=lambda each: (not each.missing, each.strength, each.role in named, len(each.columns)), default=None
    )
    figures = any(is_figure(cell) for row in block.body[:50] for cell in row if cell is not None)
    meaning = f"a table of {best.role}" if best else "figures that change the plan" if figures else "only remarks"
    risk = Risk.HIGH if best else Risk.USUAL if figures else Risk.LOW
    place, key = block.grid.label if whole_sheet else block.range, f"role|{block.key}"
    roles, likeliest = tuple(map(str, ROLES)), str(best.role) if best and not best.missing else None
    return Unread(
        block.grid.label, None, place, _samples(filter(None, block.names)), meaning, risk, key, roles, likeliest
    )


def report_unread_tables(context: Context, grid: Grid, layouts: list[Layout], leftovers: Rows) -> None:
    blocks, answers = [block for block in context.blocks if block.grid is grid], context.answers.choices
    used = {layout.block.key for layout in layouts}
    idle = [block for block in blocks if block.key not in used and answers.get(f"role|{block.key}") != ""]
    # A single row of data may have been taken for a second row of headers.
    idle = [block for block in idle if block.body or any(len(parts) > 1 for parts in block.headers)]
    if not any("Opening stock" in layout.columns for layout in layouts):
        _ask_about_stock(context, idle)
    is_read = any(block.key in used for block in blocks)
    idle = [block for block in idle if not explains_columns(context, block)]
    unread = [_unread_table(context, each, len(blocks) == 1, known_in(layouts)) for each in idle]
    if not is_read and is_one_of(grid.name, terms.PROSE_SHEETS):
        unread, leftovers, blocks = [each for each in unread if each.likeliest], [], list(context.blocks)
    stray = {address(grid.label, row, at): cell for row, cells in leftovers for at, cell in cells.items()}
    figures = [place for place, cell in stray.items() if is_number(cell)]
    if not blocks and grid.rows and answers.get(key := f"sheet|{steady_name(grid.label)}") != "":
        meaning, risk = (
            ("data with no known headers", Risk.USUAL)
            if figures or any(map(spelt, stray.values()))
            else ("only remarks", Risk.LOW)
        )
        unread.append(Unread(grid.label, None, grid.label, _samples(stray.values()), meaning, risk, key))
    for each in unread:
        context.findings.warn(not_used([each]))
    for place, cell in stray.items() if is_read else ():
        if is_text(cell) and len(str(cell).split()) > 3:
            report_note(context, grid, place, as_text(cell))
    if figures and is_read:
        context.findings.warn(f"Figures outside any table are not used: {listed(figures, 5)}.")
