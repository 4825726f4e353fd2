"""Proposes the steps for master data: shares such as OEE, scrap and yield, base quantities, and codes with a legend."""

from collections.abc import Generator, Iterator

from io_excel.columns import MATRICES
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.context import folded
from io_excel.reading.headers import is_figure
from io_excel.reading.layouts import ACROSS, RECORDS, Layout
from io_excel.reading.numbers import DASHES
from io_excel.reading.steps import unnamed
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import Worktable
from io_excel.reading.words import is_one_of, mentions, phrases, tokens, units_in, yes_or_no
from io_excel.vocabulary import terms

_MOST_CODES = 200


def _as_share(table: Worktable, column: int, is_loss: bool) -> Generator[Step, None, bool]:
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
        choice = table.context.ask_unless_settled(key, question, options, table.block, cause, before="ignore")
        if choice == "ignore":
            if table.layout.columns.get("Scrap") == column:
                del table.layout.columns["Scrap"]
            table.layout.declined.add(column)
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
        for at in dict.fromkeys((*table.columns(words), *named))
        if table.holds_numbers(at) and not mentions(table.labels[at], terms.NO_SHARE)
    )
    return [at for at in found if 0 < max(table.amounts(at), default=0) <= 200]


def shares(table: Worktable) -> Iterator[Step]:
    """OEE already holds availability, performance and quality, so those are then not applied again."""
    layout, columns = table.layout, table.layout.columns
    if layout.role not in ("Products", "Rates", "Lines", "Capacity") and not (
        layout.role == "Demand" and layout.values
    ):
        return
    if table.is_stock:
        return
    oee = share_columns(table, terms.OEE)[:1]
    if oee and "Efficiency" in columns and not table.was_chosen(columns["Efficiency"]):
        del columns["Efficiency"]
    for name in ("Scrap", "Efficiency"):
        if name in columns:
            yield from _as_share(table, columns[name], name == "Scrap")
    kinds = (terms.SCRAP, terms.YIELD, terms.EFFICIENCY, terms.AVAILABILITY)
    scrap, yields, paces, uptimes = (share_columns(table, words)[:1] for words in kinds)
    if oee:
        layout.stepped |= {*paces, *uptimes, *(yields if layout.role == "Lines" else ())}
        paces, uptimes, yields = oee, [], [] if layout.role == "Lines" else yields
    if scrap or "Scrap" in columns:
        # Scrap and yield are two ways to say one thing, where they add up to the whole.
        both = [*scrap, columns.get("Scrap", 0)][0]
        layout.stepped |= {at for at in yields if _add_up_to_one(table, both, at)}
        yields = [at for at in yields if at not in layout.stepped]
    if layout.role != "Demand":
        answered = unnamed.shares_by_answer(table, _kinds_of_share(table), [*scrap, *yields, *paces, *uptimes])
        for column, kind in answered.items():
            {"scrap": scrap, "yield": yields, "efficiency": paces}.get(kind, []).append(column)
    for column in dict.fromkeys((*scrap, *yields, *paces, *uptimes)):
        if not (yield from _as_share(table, column, column in scrap)):
            continue
        label, of_product = table.labels[column], layout.role in ("Products", "Demand") and "Line" not in columns
        if of_product and "Scrap" not in columns and column in (*scrap, *yields):
            yield from [Step("rest", label)] if column in yields else []
            columns["Scrap"] = column
            continue
        if column in (*scrap, *yields) and any(each.role == "Components" for each in table.context.layouts.values()):
            table.context.findings.warn(
                f"{table.place(column)} gives a loss that is not a product's own, so it takes line time but "
                "no components. For it to take both, move it to a Scrap column beside the products."
            )
        target = _slowed(table, column in uptimes)
        if target is not None:
            yield from [Step("rest", label)] if column in scrap else []
            yield (
                Step(target[0], target[1], label)
                if target[0]
                else Step("multiply", table.labels[columns["Efficiency"]], label)
            )
        elif layout.role == "Lines":
            yield from [Step("rest", label)] if column in scrap else []
            columns["Efficiency"] = column


def _kinds_of_share(table: Worktable) -> dict[str, str]:
    """Those that could act on this table."""
    losses = {"scrap": "Scrap: the share that is lost", "yield": "Yield: the share that is good"}
    if table.layout.role == "Lines" or _slowed(table, False):
        return {"efficiency": "Efficiency: the share of full speed"} | losses
    return losses if table.layout.role == "Products" and not {"Scrap", "Line"} & table.layout.columns.keys() else {}


def _slowed(table: Worktable, is_uptime: bool) -> tuple[str, str] | None:
    """How a share acts on the table: the kind of step and its column, or blanks for the line's Efficiency."""
    layout, columns = table.layout, table.layout.columns
    if layout.role == "Capacity":
        return ("multiply", "") if layout.shape == ACROSS or "Capacity" in columns else None
    if layout.role == "Lines":
        if is_uptime and "Capacity" in columns and not table.context.has_calendar:
            return "multiply", table.labels[columns["Capacity"]]
        return ("", "") if "Efficiency" in columns else None
    if "Time per unit" in columns:
        units = units_in(label := table.labels[columns["Time per unit"]])
        return "multiply" if units.per and not units.time else "divide", label
    return ("multiply", table.labels[columns["Rate"]]) if "Rate" in columns else None


def _add_up_to_one(table: Worktable, scrap: int, good: int) -> bool:
    number = table.numbers([scrap, good])
    pairs = ((number(row[scrap]), number(row[good])) for row in table.block.body)
    return all(
        min(abs(a + b - 1), abs(a + b - 100), abs(100 * a + b - 100)) < 1e-6
        for a, b in pairs
        if isinstance(a, int | float) and isinstance(b, int | float)
    )


def base_quantities(table: Worktable) -> Iterator[Step]:
    """A routing or a bill of materials may be for 100 or 1,000 units."""
    columns = table.layout.columns
    target = columns.get("Quantity per unit", columns.get("Time per unit"))
    base = table.column(terms.BASE_QUANTITY if "Component" in columns else "base quantity, basismenge", whole=True)
    if target is not None and base is not None and table.holds_numbers(base):
        yield Step("divide", table.labels[target], table.labels[base])
    for column in share_columns(table, terms.SCRAP)[:1] if "Quantity per unit" in columns else ():
        if (yield from _as_share(table, column, True)):
            yield Step("add", table.labels[column], "1")
            yield Step("multiply", table.labels[columns["Quantity per unit"]], table.labels[column])


def legend_for(table: Worktable, role: str) -> Step | None:
    """The step that gives a table of changeover codes the times or costs that another table lists for them."""
    layout, context = table.layout, table.context
    others = [block for block in context.blocks if 1 < block.width < 12 and len(block.body) <= _MOST_CODES]
    others = [block for block in others if (own := context.layouts.get(block.key)) is None or own.missing]
    if layout.role not in MATRICES or not others:
        return None
    columns = table.figures or [at for at in table.spare if table.holds_text(at)][:1]
    cells = {row[at] for row in table.block.body for at in columns} - {None, 0, "0", *DASHES}
    codes = {folded(as_text(cell)) for cell in cells}
    needed = {folded(as_text(c)) for c in cells if not is_figure(c) and c not in ("X", "x") and yes_or_no(c) is None}
    for other in (Worktable(context, Layout(block, "", RECORDS)) for block in others if block.key != table.block.key):
        key = other.column_holding(needed or codes, besides=-1)
        listed = set(map(folded, other.texts(key)))
        coded = mentions(other.labels[key], terms.CODE)
        if not codes or not (2 * len(needed & listed) > len(needed) if needed else coded and codes - {"x"} <= listed):
            continue
        figures = [at for at in range(other.block.width) if at != key and other.holds_numbers(at)]
        costs = [at for at in figures if mentions(other.labels[at], f"{terms.COST}, price, {terms.CURRENCIES}")]
        rest = [at for at in figures if at not in costs]
        timed = [at for at in rest if units_in(other.labels[at]).time or mentions(other.labels[at], terms.TIME)]
        found = costs if role == "Setup cost" else timed or rest
        if len(found) == 1:
            if not table.figures:
                layout.columns[layout.role] = columns[0]
                layout.missing = [name for name in layout.missing if not is_one_of(name, layout.role)]
            return Step("legend", by=other.labels[found[0]], table=other.block.key)
    return None
