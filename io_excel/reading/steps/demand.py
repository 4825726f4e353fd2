"""Proposes the steps that say when demand is due, and what is served first."""

import re
from collections.abc import Iterator

from io_excel.findings import shown
from io_excel.reading.layout import lists_products
from io_excel.reading.roles import ORDERS, RECEIPTS
from io_excel.reading.steps.cells import rank_in_words
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.unread import report_column
from io_excel.reading.words import STEP_COLUMN_WORDS, is_one_of, mentions
from io_excel.vocabulary import terms

_DATES = {"requested": "The one that was asked for", "confirmed": "The confirmed one, where there is one"}
_PRIORITIES = {"rank": "A rank: the lowest is served first", "weight": "A weight: the highest is served first"}


def due_dates(table: Worktable) -> Iterator[Step]:
    due = table.named("Due", "Period")
    if not due or (confirmed := table.claim("Confirmed date", table.holds_days)) is None:
        return
    if all(row[confirmed] in (None, row[due[0]]) for row in table.block.body):
        return
    question, other = f"Which date of {table.block.grid.label} does the plan keep to?", table.block.heading(due[0])
    if table.role is RECEIPTS:
        choice = table.assume("due date", confirmed, question, _DATES, "confirmed", f"is used in place of {other}.")
    else:
        cause = f"and {other} could each be the due date. Remove one, or choose in the import assistant."
        choice = table.ask("due date", confirmed, question, _DATES, cause) or ""
    if choice == "confirmed":
        yield Step("take", table.labels[due[0]], table.labels[confirmed])


def _said_in(header: str) -> str | None:
    """As in `Priority (1 = highest)` or `Priority (10 high, 1 low)`."""
    for side, words in (("rank", f"{terms.HIGH}, {terms.TOP}"), ("weight", f"{terms.LOW}, {terms.BOTTOM}")):
        said = re.findall(r"(?<![\d.])[01](?!\d|\s*[-–]\s*\d)\W*(?:is )?(?:the )?([^\W\d]{3,})", header)
        if any(is_one_of(word, words) for word in said):
            return side
    if mentions(header, terms.RANK):
        return "rank"
    return "weight" if mentions(header, terms.WEIGHT) else None


def _priorities(table: Worktable) -> int | None:
    def fits(at: int) -> bool:
        texts = table.texts(at)
        return all(map(rank_in_words, texts)) or all(re.fullmatch(r"\D{0,8}\d+(\W.*)?", text) for text in texts)

    others = f"{terms.PARTNER}, {terms.ABOUT_DEMAND}, sales, abc, turnover, revenue"
    named = [at for at in table.headed(STEP_COLUMN_WORDS["Rank"]) if not mentions(table.labels[at], others)]
    return next(iter([*table.named("Rank", "Priority"), *filter(fits, named)]), None)


def product_ranks(table: Worktable) -> Iterator[Step]:
    """Under Lotline's own header, a priority is a weight. An ERP's is a rank."""
    if not lists_products(table.layout) or (column := _priorities(table)) is None:
        return
    if not table.texts(column):
        return
    name, is_own = table.block.names[column], column == table.columns.get("Priority")
    ranked = "Rank" in table.layout.step_columns or not table.holds_numbers(column)
    choice = "rank" if ranked else _said_in(name)
    if choice is None and len(table.texts(column)) > 1 and not (is_own and table.is_clean):
        usual = "weight" if is_own else "rank"
        said = f"is read so that the {'highest' if is_own else 'lowest'} number is served first."
        choice = table.assume("priority", column, f"What is {shown(name)}?", _PRIORITIES, usual, said)
    table.set_column("Priority", column)
    if choice == "rank":
        yield Step("rank", table.labels[column])


def order_ranks(table: Worktable) -> Iterator[Step]:
    """Orders of one product and day are served in the order of their rows. Between products, only theirs counts."""
    if table.role is not ORDERS or (column := _priorities(table)) is None or _said_in(table.labels[column]) == "weight":
        return
    product = table.columns["Product"]
    if table.varies(column, table.named("Product", "Due")):
        yield Step("sort", table.labels[column])
    table.account_for(column)
    if len(table.distinct(column)) > 1 and table.count([product, table.columns["Due"]]) > 1:
        meaning = "a priority, which counts only among one product's orders of one day. Give products their own"
        report_column(table.context, table.layout, column, meaning)
