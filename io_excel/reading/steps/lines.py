"""What tables say of the lines beyond the clean form: their machines, and the products that each makes."""

from functools import partial

from io_excel.limits import MAX_LINES
from io_excel.reading.layout import Layout
from io_excel.reading.names import listed_in, loosely
from io_excel.reading.roles import (
    ALLOWED,
    CAPACITY,
    LINE_PRODUCTS,
    LINES,
    MATRIX,
    PRODUCTS,
    RATES,
    RECORDS,
)
from io_excel.reading.steps.in_force import lines_in
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.words import SHEET_WORDS, mentions
from io_excel.vocabulary import terms


def machines(table: Worktable) -> None:
    def fits(at: int) -> bool:
        counts = table.holds_numbers(at) and all(n % 1 == 0 and 0 < n <= MAX_LINES for n in table.amounts(at))
        return counts and bool(table.named("Line")) and not table.varies(at, table.named("Line"))

    table.claim("Machines", fits)


def products_of_lines(among: TableSet) -> None:
    """A list of products beside each line, pairs of the two, or ticks under the lines' names."""
    lines, answers = set().union(*lines_in(among)), among.context.answers.choices

    def names_products(table: Worktable, at: int) -> bool:
        families = {loosely(t) for each in among.of(PRODUCTS) for c in each.named("Family") for t in each.texts(c)}
        parts = [part for text in table.texts(at) for part in (text, *listed_in(text))]
        return any(table.is_listed(part) or loosely(part) in families for part in parts)

    for table in among.of(LINES, CAPACITY):
        column = table.claim("Products", partial(names_products, table)) if "Line" in table.columns else None
        if column is None and "Line" in table.columns:
            lists = (at for at in table.spare if not mentions(table.labels[at], terms.PROSE))
            column = next((at for at in lists if any(_lists_several(table, text) for text in table.texts(at))), None)
        if column is not None:
            table.derive(LINE_PRODUCTS, RECORDS, {"Line": table.columns["Line"], "Product": column})
    idle = [table for table in among.idle() if f"role|{table.block.key}" not in answers]
    for table in (*among.of(PRODUCTS, RATES), *idle):
        product, line = table.key_column("Product"), table.key_column("Line")
        named = [at for at in (*table.spare, *table.values) if loosely(table.block.names[at]) in lines]
        ticks = [at for at in named if table.holds_flags(at)]
        if product is None or not names_products(table, product):
            continue
        if table.role is PRODUCTS and ticks:
            table.account_for(*ticks)
            table.derive(LINE_PRODUCTS, MATRIX, {"Product": product}).change(values=ticks)
        elif ticks and ticks == named and not (table.role and all(map(table.holds_numbers, ticks))):
            among.adopt(Layout(table.block, LINE_PRODUCTS, MATRIX, {"Product": product}, ticks))
        elif not table.role and line is not None and line != product and _only_pairs(table, line, product, lines):
            among.adopt(Layout(table.block, LINE_PRODUCTS, RECORDS, {"Line": line, "Product": product}))


def _lists_several(table: Worktable, text: str) -> bool:
    """Codes such as 1, 2 or A, B may as well be shifts or crews."""
    return len(parts := listed_in(text)) > 1 and all(len(part) > 2 and table.is_listed(part) for part in parts)


def _only_pairs(table: Worktable, line: int, product: int, lines: set[str]) -> bool:
    """With a date or a quantity beside them, they would be a plan or a record."""
    others = [table.block.names[at] for at in table.spare if at not in (line, product)]
    said = table.is_called(f"{terms.CAPABLE}, {SHEET_WORDS[ALLOWED]}")
    known = all(loosely(text) in lines for text in table.texts(line))
    return (
        known
        and (said or (table.repeats([line]) and not others))
        and all(mentions(name, terms.PROSE) for name in others)
    )
