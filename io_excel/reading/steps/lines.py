"""What tables say of the lines beyond the clean form: their machines, their products, their breaks and days off."""

from functools import partial

from io_excel.limits import MAX_LINES
from io_excel.reading.layout import Layout
from io_excel.reading.names import listed_in, loosely
from io_excel.reading.roles import (
    ALLOWED,
    CAPACITY,
    HOLIDAYS,
    LINE_PRODUCTS,
    LINES,
    MATRIX,
    OVERTIME,
    PRODUCTS,
    RATES,
    RECORDS,
    SHIFTS,
)
from io_excel.reading.steps.in_force import lines_in
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.words import SHEET_WORDS, is_one_of, mentions
from io_excel.vocabulary import terms


def machines(table: Worktable) -> None:
    def fits(at: int) -> bool:
        counts = table.holds_numbers(at) and all(n % 1 == 0 and 0 < n <= MAX_LINES for n in table.amounts(at))
        return counts and bool(table.named("Line")) and not table.varies(at, table.named("Line"))

    table.claim("Machines", fits)


def calendar_columns(table: Worktable) -> None:
    if table.role is HOLIDAYS:
        table.claim("Line")
        table.claim("Half day")
    if table.role not in (SHIFTS, OVERTIME):
        return
    if table.find("Break start") is not None and table.find("Break end") is not None:
        table.claim("Break start")
        table.claim("Break end")
    table.claim("Break", lambda at: not table.holds_flags(at) or table.holds_numbers(at))
    texts = [*table.named("Shift", "Type"), *filter(table.holds_text, table.spare)]
    for name, says in (("Remark", says_optional), ("Break rows", lambda text: is_one_of(text, terms.BREAK))):
        column = next((at for at in texts if any(map(says, table.texts(at)))), None)
        if column is not None and (name != "Remark" or "Optional" not in table.columns):
            table.change(step_columns={**table.layout.step_columns, name: column})
    table.claim("Cost per hour", table.holds_numbers)
    if "Shift" in table.columns:
        table.change(step_columns={**table.layout.step_columns, "Name": table.columns["Shift"]})
    for name in () if table.named("Optional", "Remark") else ("Cost", "Shift"):
        table.set_column(name, None)


def says_optional(text: str) -> bool:
    return mentions(text, terms.IF_NEEDED) and not mentions(text, terms.NOT)


def products_of_lines(among: TableSet) -> None:
    """A list of products beside each line, pairs of the two, or ticks under the lines' names."""
    lines, answers = set().union(*lines_in(among)), among.context.answers.choices

    def names_products(table: Worktable, at: int) -> bool:
        families = {loosely(t) for each in among.of(PRODUCTS) for c in each.named("Family") for t in each.texts(c)}
        parts = [part for text in table.texts(at) for part in (text, *listed_in(text))]
        return any(table.is_listed(part) or loosely(part) in families for part in parts)

    for table in among.of(LINES, CAPACITY):
        column = table.claim("Products", partial(names_products, table)) if "Line" in table.columns else None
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


def _only_pairs(table: Worktable, line: int, product: int, lines: set[str]) -> bool:
    """With a date or a quantity beside them, they would be a plan or a record."""
    others = [table.block.names[at] for at in table.spare if at not in (line, product)]
    said = any(mentions(label, f"{terms.CAPABLE}, {SHEET_WORDS[ALLOWED]}") for label in table.block.labels)
    known = all(loosely(text) in lines for text in table.texts(line))
    return known and (said or table.repeats([line])) and all(mentions(name, terms.PROSE) for name in others)
