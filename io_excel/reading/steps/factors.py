"""Proposes the steps for master data: shares such as OEE, scrap and yield, base quantities, and codes with a legend."""

from collections.abc import Generator, Iterator
from dataclasses import replace

from io_excel.columns import MATRICES
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.headers import is_figure
from io_excel.reading.names import folded
from io_excel.reading.numbers import DASHES
from io_excel.reading.roles import (
    ACROSS,
    CAPACITY,
    COMPONENTS,
    DEMAND,
    LINES,
    PRODUCTS,
    RATES,
    RECORDS,
    SETUP_COST,
    SHIFTS,
    Role,
)
from io_excel.reading.steps import unnamed
from io_excel.reading.steps.running import run
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import SHEET_WORDS, mentions, phrases, tokens, units_in, yes_or_no
from io_excel.vocabulary import terms

_MOST_CODES = 200


def as_share(table: Worktable, column: int, is_loss: bool) -> Generator[Step, None, bool]:
    """Turns percentages into shares, and says whether the column then holds shares."""
    label, cells = table.labels[column], table.distinct(column)
    number = table.numbers([column])
    plain = [n for cell in cells if "%" not in as_text(cell) and isinstance(n := number(cell), int | float) and n]
    formatted = table.block.places.columns[column] in table.block.grid.percent_columns
    if not plain or formatted or any("%" in as_text(cell) for cell in cells):
        return max(plain, default=0) <= 2
    percent = max(plain) > 1 or (max(plain) == 1 and "%" in label) if is_loss else min(plain) > 2
    if is_loss and not percent and units_in(label).percent:
        options = {"percent": f"{max(plain):g} %", "share": f"{100 * max(plain):g} %"}
        cause = (
            f"{table.place(column)} is headed {shown(label)} and holds {max(plain):g}, which may be "
            f"{' or '.join(options.values())}. Format the cells as percentages, or choose in the import assistant."
        )
        question = f"What is {max(plain):g} under {shown(label)}?"
        key, options = f"share|{table.block.key}|{label}", options | {"ignore": "Leave the column out"}
        choice = table.context.ask(key, question, options, table.block, cause)
        if choice == "ignore":
            if table.columns.get("Scrap") == column:
                table.set_column("Scrap", None)
            table.decline(column)
            return False
        percent = choice == "percent"
    if percent and max(plain) <= 200:
        yield Step("divide", label, "100")
        return True
    return max(plain) <= 2


def share_columns(table: Worktable, words: str) -> list[int]:
    stems = tuple(stem for stem in phrases(terms.COMPOUNDED) if stem in phrases(words))
    named = (at for at in table.spare if any(word.endswith(stems) for word in tokens(table.labels[at])))
    found = (
        at
        for at in dict.fromkeys((*table.headed(words), *named))
        if table.holds_numbers(at) and not mentions(table.labels[at], terms.NO_SHARE)
    )
    return [at for at in found if 0 < max(table.amounts(at), default=0) <= 200]


def shares(table: Worktable) -> Iterator[Step]:
    """OEE already holds availability, performance and quality, so those are then not applied again."""
    role = table.role
    if table.is_stock or not (role in (PRODUCTS, RATES, LINES, CAPACITY) or (role is DEMAND and table.values)):
        return
    oee = share_columns(table, terms.OEE)[:1]
    if oee and "Efficiency" in table.columns and not table.was_chosen(table.columns["Efficiency"]):
        table.set_column("Efficiency", None)
    for name in (name for name in ("Scrap", "Efficiency") if name in table.columns):
        yield from as_share(table, table.columns[name], name == "Scrap")
    kinds = (terms.SCRAP, terms.YIELD, terms.EFFICIENCY, terms.AVAILABILITY)
    scrap, yields, paces, uptimes = (share_columns(table, words)[:1] for words in kinds)
    if oee:
        table.account_for(*paces, *uptimes, *(yields if role is LINES else ()))
        paces, uptimes, yields = oee, [], [] if role is LINES else yields
    if scrap or "Scrap" in table.columns:
        # Scrap and yield are two ways to say one thing, where they add up to the whole.
        both = [*scrap, table.columns.get("Scrap", 0)][0]
        table.account_for(*(at for at in yields if _add_up_to_one(table, both, at)))
        yields = [at for at in yields if at not in table.layout.stepped]
    if role is not DEMAND:
        answered = unnamed.shares_by_answer(table, _kinds_of_share(table), [*scrap, *yields, *paces, *uptimes])
        for column, kind in answered.items():
            {"scrap": scrap, "yield": yields, "efficiency": paces}.get(kind, []).append(column)
    for column in dict.fromkeys((*scrap, *yields, *paces, *uptimes)):
        if column in paces[:1] and (role, table.shape) == (CAPACITY, ACROSS) and column not in answered:
            # Beside a line's capacity it slows its production, as it does in a table of lines.
            lines = table.derive(LINES, RECORDS, {"Line": table.columns["Line"], "Efficiency": column})
            run(lines, shares(lines))
        elif (yield from as_share(table, column, column in scrap)):
            yield from _applied(table, column, column in scrap, column in (*scrap, *yields), column in uptimes)


def _applied(table: Worktable, column: int, is_scrap: bool, is_loss: bool, is_uptime: bool) -> Iterator[Step]:
    label, columns = table.labels[column], table.columns
    if is_loss and table.role in (PRODUCTS, DEMAND) and not {"Scrap", "Line"} & columns.keys():
        yield from [] if is_scrap else [Step("rest", label)]
        table.set_column("Scrap", column)
        return
    if is_loss and table.among.of(COMPONENTS):
        table.context.findings.warn(
            f"{table.place(column)} gives a loss that is not a product's own, so it takes line time but "
            "no components. For it to take both, move it to a Scrap column beside the products."
        )
    step = _slowing(table, is_uptime)
    yield from [Step("rest", label)] if is_scrap and (step or table.role is LINES) else []
    if step:
        yield replace(step, by=label)
    elif table.role is LINES:
        table.set_column("Efficiency", column)


def _kinds_of_share(table: Worktable) -> dict[str, str]:
    """Those that could act on this table."""
    losses = {"scrap": "Scrap: the share that is lost", "yield": "Yield: the share that is good"}
    if table.role is LINES or _slowing(table, False):
        return {"efficiency": "Efficiency: the share of full speed"} | losses
    return losses if table.role is PRODUCTS and not {"Scrap", "Line"} & table.columns.keys() else {}


def _slowing(table: Worktable, is_uptime: bool) -> Step | None:
    """How a share acts on the table."""
    columns, labels = table.columns, table.labels
    if table.role is CAPACITY:
        return Step("multiply") if table.shape == ACROSS or "Capacity" in columns else None
    if table.role is LINES:
        if is_uptime and "Capacity" in columns and not table.among.of(CAPACITY, SHIFTS):
            return Step("multiply", labels[columns["Capacity"]])
        return Step("multiply", labels[columns["Efficiency"]]) if "Efficiency" in columns else None
    if "Time per unit" in columns:
        units = units_in(label := labels[columns["Time per unit"]])
        return Step("multiply" if units.per and not units.time else "divide", label)
    return Step("multiply", labels[columns["Rate"]]) if "Rate" in columns else None


def _add_up_to_one(table: Worktable, scrap: int, good: int) -> bool:
    number = table.numbers([scrap, good])
    pairs = ((number(row[scrap]), number(row[good])) for row in table.block.body)
    return all(
        min(abs(a + b - 1), abs(a + b - 100), abs(100 * a + b - 100)) < 1e-6
        for a, b in pairs
        if isinstance(a, int | float) and isinstance(b, int | float)
    )


def legend(table: Worktable) -> Iterator[Step]:
    """A legend with costs beside its times gives the table of costs too."""
    if step := _legend_for(table, table.role):
        if not any(other.role is SETUP_COST for other in table.among.tables) and (
            cost := _legend_for(table, SETUP_COST)
        ):
            columns = {"Setup cost" if name == "Setup time" else name: at for name, at in table.columns.items()}
            costs = table.derive(SETUP_COST, table.shape, columns)
            costs.change(values=table.values)
            run(costs, [cost])
        yield step


def _legend_for(table: Worktable, role: Role) -> Step | None:
    """The step that gives a table of changeover codes the times or costs that another table lists for them."""
    others = [each for each in table.among.idle() if 1 < each.block.width < 12 and len(each.block.body) <= _MOST_CODES]
    if table.role not in MATRICES or not others:
        return None
    columns = table.figures or [at for at in table.spare if table.holds_text(at)][:1]
    cells = {row[at] for row in table.block.body for at in columns} - {None, 0, "0", *DASHES}
    codes = {folded(as_text(cell)) for cell in cells}
    needed = {folded(as_text(c)) for c in cells if not is_figure(c) and c not in ("X", "x") and yes_or_no(c) is None}
    for other in (each for each in others if each.block.key != table.block.key):
        key = other.column_holding(needed or codes, besides=-1)
        listed = set(map(folded, other.texts(key)))
        coded = mentions(other.labels[key], terms.CODE) and not other.is_called(SHEET_WORDS[COMPONENTS])
        if not codes or not (2 * len(needed & listed) > len(needed) if needed else coded and codes - {"x"} <= listed):
            continue
        figures = [at for at in range(other.block.width) if at != key and other.holds_numbers(at)]
        costs = [at for at in figures if mentions(other.labels[at], f"{terms.COST}, price, {terms.CURRENCIES}")]
        rest = [at for at in figures if at not in costs]
        timed = [at for at in rest if units_in(other.labels[at]).time or mentions(other.labels[at], terms.TIME)]
        found = costs if role is SETUP_COST else timed or rest
        if len(found) == 1:
            if not table.figures:
                table.set_column(table.role, columns[0])
            return Step("legend", by=other.labels[found[0]], table=other.block.key)
    return None
