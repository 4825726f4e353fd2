"""Judges a column that no header explains by what its cells hold: units, shares or figures that may count."""

from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.roles import ACROSS, DEMAND, PRODUCTS
from io_excel.reading.steps.cells import is_unit, unit_named
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import is_one_of, mentions, total_word, units_in
from io_excel.vocabulary import terms

_MOST_UNITS = 12


def unexplained(table: Worktable, *, words: bool = False) -> list[int]:
    """The spare columns whose headers do not show them to be harmless. A code may be one of `words` that count."""
    harmless = f"{terms.HARMLESS}, {terms.PROSE}, {terms.CURRENCIES}"
    rivals = {at for columns in table.layout.rivals.values() for at in columns}
    harmless += "" if words else ", code"
    return [at for at in table.spare if at not in rivals and not mentions(table.block.names[at], harmless)]


def unit_columns(table: Worktable) -> list[int]:
    def holds_units(column: int) -> bool:
        if not any(is_unit(as_text(cell)) for cell in table.block.sample(column)):
            return False
        texts = table.texts(column) if len(table.distinct(column)) <= _MOST_UNITS else []
        units = [text for text in texts if is_unit(text)]
        return 2 * len(units) >= len(texts) and not all(is_one_of(text, terms.ALSO_CODES) for text in units)

    return [at for at in unexplained(table, words=True) if holds_units(at)]


def units_of(table: Worktable, column: int) -> set[str]:
    return set(map(unit_named, table.texts(column)))


def gives_the_unit(table: Worktable, column: int) -> bool:
    """Asks, since `Pallet` may as well say how the goods travel."""
    label, example = table.labels[column], shown(table.texts(column)[0])
    cause = (
        f"{table.place(column)} is headed {shown(label)} and holds units such as {example}. Head it Unit if the "
        "quantities are in those units, remove it if not, or answer in the import assistant."
    )
    question = f"Are the quantities in {table.block.grid.label} in the units under {shown(label)}, such as {example}?"
    key, options = f"unit column|{table.block.key}|{label}", {"unit": "Yes", "ignore": "No"}
    table.account_for(column)
    return table.context.ask(key, question, options, table.block, cause) == "unit"


def is_percentage(table: Worktable, column: int) -> bool:
    block = table.block
    written = units_in(block.names[column]).percent or any("%" in as_text(cell) for cell in block.sample(column))
    return (written or block.places.columns[column] in block.grid.percent_columns) and table.holds_numbers(column)


def _holds_shares(table: Worktable, column: int) -> bool:
    units = units_in(table.block.names[column])
    if not table.holds_numbers(column) or mentions(table.labels[column], terms.FACTOR):
        return False
    amounts = set(table.amounts(column)) - {0}
    if amounts <= {1, 100} or min(amounts) < 0:
        return False
    if is_percentage(table, column):
        return max(amounts) <= 200
    if units.time or units.per or units.quantity is not None:
        return False
    return max(amounts) <= 1 or (table.role is not PRODUCTS and min(amounts) >= 50 and max(amounts) <= 100)


def shares_by_answer(table: Worktable, options: dict[str, str], known: list[int]) -> dict[int, str]:
    """Which of the `options` each column of shares is, apart from the `known` ones."""
    found = {}
    for column in (at for at in unexplained(table) if at not in known and _holds_shares(table, at)):
        label = table.labels[column]
        cause = (
            f"{table.place(column)} is headed {shown(label)} and holds what look like shares, which could change the "
            "plan. Head it Efficiency, Scrap or Yield, remove it, or say what it is in the import assistant."
        )
        key, question = f"share use|{table.block.key}|{label}", f"What is {shown(label)} in {table.block.grid.label}?"
        offered = options | {"ignore": "Nothing that changes the plan"}
        choice = table.context.ask(key, question, offered, table.block, cause)
        table.account_for(column)
        found[column] = choice or "ignore"
    return found


def figures_that_may_count(table: Worktable) -> list[int]:
    """Arrears stand just before the first period, and blocked stock is there on some rows only."""
    layout = table.layout
    if layout.role is DEMAND and layout.shape == ACROSS and layout.values:
        return [at for at in unexplained(table) if at == layout.values[0] - 1 and table.holds_numbers(at)]
    # Beside a total, the other figures are its parts.
    if not table.is_stock or total_word(table.labels[layout.columns["Opening stock"]]):
        return []
    columns = (at for at in unexplained(table) if table.holds_numbers(at))
    return [at for at in columns if None in table.distinct(at) or 0 in table.amounts(at)]
