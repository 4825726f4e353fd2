"""Proposes to leave out closed orders and blocked stock, and asks about each status that is not known."""

from collections.abc import Iterator

from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.dates import spelt
from io_excel.reading.roles import CAPACITY, DOWN, LINES, PRODUCTS, RATES, RECEIPTS
from io_excel.reading.steps import unnamed
from io_excel.reading.steps.cells import flag
from io_excel.reading.steps.quantities import quantity_columns
from io_excel.reading.steps.status_phrases import contradicts_itself, counts, may_not_count, reads_as_closed
from io_excel.reading.steps.step import Step, step_key, stored_step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import is_one_of, mentions, tokens, units_in
from io_excel.vocabulary import terms

_MOST_STATUSES = 30
_OPTIONS = {"count": "They count", "leave": "Leave them out"}


def _verdicts(table: Worktable, column: int, stock: bool) -> dict[str, bool | None]:
    """For each text in a column that may decide which rows count. Empty for any other column."""
    name = table.block.names[column]
    if is_one_of(name, terms.REJECTION) and not stock:
        return {text: flag(text) is False for text in table.texts(column)}
    if not stock and (progress := _progress(table, column)):
        return progress
    is_status, is_prose = mentions(name, terms.STATUS), mentions(name, terms.PROSE)
    if len(table.distinct(column)) > (20 if stock or is_status or is_prose else 1) * _MOST_STATUSES:
        return {}
    texts = table.texts(column)
    flags = [flag(text) for text in texts]
    if set(texts) <= {"0", "1"} and mentions(name, terms.DELIVERED):
        # A 1 may be a tick, or one unit.
        return {"1": None} if len(table.distinct(column)) > 1 and "1" in texts else {}
    if None not in flags and not (set(texts) == {"0"} or mentions(name, terms.PLAIN_QUANTITY)):
        if mentions(name, terms.BLOCKED if stock else terms.CLOSING_FLAGS) and not mentions(name, terms.PARTLY):
            if mentions(name, terms.NOT):
                return dict.fromkeys(texts)
            return {text: not marked for text, marked in zip(texts, flags, strict=True)}
        if mentions(name, terms.USABLE if stock else terms.OPEN_FLAGS):
            return dict(zip(texts, flags, strict=True))
        if mentions(name, f"{terms.HOLD_FLAGS}, firm, confirmed, include, exclude, relevant") and not stock:
            return dict.fromkeys(texts if len(texts) > 1 or flags[0] else ())
    if not stock and mentions(name, terms.NOT_OF_THE_ROW) and not mentions(name, "order, delivery"):
        return {}
    against = {text: counts(text, stock) for text in texts if may_not_count(text, stock)}
    if is_status and len(texts) > _MOST_STATUSES:
        return against
    if is_status:
        verdicts = {text: counts(text, stock) for text in texts}
        # One status on every row tells none from another.
        alike = len(table.distinct(column)) == 1 and not against and False not in verdicts.values()
        return {texts[0]: True} if alike else verdicts
    if not stock and mentions(name, terms.HOLD_FLAGS) and table.holds_text(column):
        return dict.fromkeys(texts)
    if stock and not is_prose:
        blocked = [text for text in texts if counts(text, True) is False]
        return _doubtful(table, column, True) | against | dict.fromkeys(blocked, False)
    closed = {text: against[text] if len(tokens(text)) < 3 else None for text in against if reads_as_closed(text)}
    if mentions(name, terms.PARTNER):
        return {}
    if is_prose:
        return dict.fromkeys(closed)
    unfirm = dict.fromkeys(text for text in texts if mentions(text, terms.UNFIRM))
    return _doubtful(table, column, False) | closed | unfirm


def _doubtful(table: Worktable, column: int, stock: bool) -> dict[str, bool | None]:
    """Under a header that says nothing: ticks on some rows, words of doubt, and unknown words among statuses."""
    texts = table.texts(column)
    if len(texts) > _MOST_STATUSES or not texts:
        return {}
    varies, name = len(table.distinct(column)) > 1, table.block.names[column]
    if column not in unnamed.unexplained(table, words=True):
        return {}
    if all(flag(text) is not None for text in texts):
        ticks = any(map(flag, texts)) and not mentions(name, f"{terms.QUANTITY}, {terms.PARTLY}, code")
        return dict.fromkeys(text for text in texts if text != "-") if varies and ticks else {}
    known = f"{terms.USABLE}, {terms.BLOCKED}" if stock else f"{terms.OPEN}, {terms.CLOSED}"
    # These are also kinds of order and degrees of haste.
    statuses = [text for text in texts if is_one_of(text, known) and not is_one_of(text, terms.ALSO_KINDS)]
    if varies and 2 * len(statuses) >= len(texts) and any(counts(text, stock) for text in statuses):
        return {text: None for text in texts if not counts(text, stock)}
    doubts = terms.WITHDRAWN if stock else f"{terms.WITHDRAWN}, {terms.HOLD_FLAGS}"
    return dict.fromkeys(
        text
        for text in texts
        if (mentions(text, doubts) or is_one_of(text, terms.BLOCKED) or (not stock and contradicts_itself(text)))
        and not counts(text, stock)
    )


def barred_rows(table: Worktable) -> Iterator[Step]:
    """Asks about lines, rates and the stock in a list of products, where a cell says that they cannot be used."""
    layout = table.layout
    stock = layout.columns.get("Opening stock") if layout.role is PRODUCTS and not table.is_stock else None
    if stock is None and layout.role not in (LINES, RATES, CAPACITY):
        return
    words = terms.BLOCKED if stock is not None else f"{terms.DISCONTINUED}, {terms.WITHDRAWN}, {terms.OUT_OF_USE}"
    for column in (at for at in table.spare if not mentions(table.labels[at], f"{terms.PROSE}, {terms.BUYER}")):
        rows = (row for row in table.block.body if stock is None or row[stock] not in (None, 0, "0"))
        says = mentions if mentions(table.labels[column], terms.STATUS) else is_one_of
        texts = [text for text in dict.fromkeys(as_text(row[column]) for row in rows) if says(text, words)]
        texts = [text for text in texts if not counts(text, True)]
        # Other tables name the product too, so its row cannot be left out here.
        options = _OPTIONS if stock is None else {"count": _OPTIONS["count"]}
        table.account_for(column if texts else None)
        if dropped := tuple(text for text in texts if not counted(table, column, text, options)):
            yield Step("drop", table.labels[column], values=dropped)


def is_in_use(text: str) -> bool:
    return is_one_of(text, f"{terms.IN_USE}, {terms.ACTIVE}, {terms.PASSED}")


def _progress(table: Worktable, column: int) -> dict[str, bool | None]:
    """A date of delivery, or the share that is delivered, where no quantity says what is left."""
    name = table.block.names[column]
    if not mentions(name, terms.GONE_ON) or mentions(
        name, f"{terms.NEGATIONS}, by, last, planned, expected, requested"
    ):
        return {}
    counted = f"{terms.DELIVERED}, {terms.OPEN_QUANTITY}"
    own = [table.block.names[at] for at in table.figures]
    if quantity_columns(table, counted) or any(mentions(each, terms.OPEN_QUANTITY) for each in own):
        return {}
    cells, number = table.distinct(column), table.numbers([column])
    if None in cells and all(spelt(cell) for cell in cells if cell is not None):
        return dict.fromkeys(table.texts(column), False)
    if not units_in(name).percent:
        return {}
    whole = 1 if max(table.amounts(column), default=0) <= 1 else 100
    shares = {as_text(cell): n for cell in cells if isinstance(n := number(cell), int | float)}
    return {text: False if n >= whole else None if n else True for text, n in shares.items()}


def closed_rows(table: Worktable) -> Iterator[Step]:
    layout = table.layout
    if not (layout.role.is_flow or table.is_stock or _lists_lots(table)) or layout.shape == DOWN:
        return
    for column in table.spare:
        if not _verdicts(table, column, layout.role is PRODUCTS):
            continue
        table.leave_out_totals()
        label = table.labels[column]
        verdicts = _verdicts(table, column, layout.role is PRODUCTS) if table.texts(column) else {}
        answer = table.context.answers.choices.get(step_key(table.block.key, Step("drop", label).name))
        changed = stored_step(answer or "")
        for text, verdict in verdicts.items():
            # What the planner has said of a status holds, even if it is a known phrase by now.
            unsure = verdict is None or _question_key(table, label, text) in table.context.answers.choices
            # A delivery that is received is over, but a customer's order has only begun.
            unsure |= layout.role is not RECEIPTS and verdict is False and mentions(text, "received")
            if unsure and answer != "" and not (changed and text in changed.seen):
                verdicts[text] = counted(table, column, text)
        if verdicts != {"1": True}:
            table.account_for(column)
        dropped = tuple(text for text, verdict in verdicts.items() if verdict is False)
        if dropped or changed:
            yield Step("drop", label, values=dropped)


def _lists_lots(table: Worktable) -> bool:
    columns = table.columns
    if table.role is not PRODUCTS or not {"Product", "Opening stock"} <= columns.keys() or "Line" in columns:
        return False
    return any(count > 1 for count in table.distinct(columns["Product"]).values())


def _question_key(table: Worktable, label: str, text: str) -> str:
    return f"status|{table.block.key}|{label}|{text}"


def counted(table: Worktable, column: int, text: str, options: dict[str, str] = _OPTIONS) -> bool:
    label, rows = table.labels[column], sum(n for cell, n in table.distinct(column).items() if as_text(cell) == text)
    cause = (
        f"{table.place_of(column, text)} holds {shown(text)} under {shown(label)}, which may mean that the row "
        f"does not "
        "count. Remove such rows or the column, or say in the import assistant whether they count."
    )
    question = f"Do rows count where {shown(label)} is {shown(text)}? {table.block.grid.label} has {rows:,}."
    key = _question_key(table, label, text)
    return table.context.ask(key, question, options, table.block, cause) != "leave"
