"""What each kind of step does to a table. The table that was found is never changed, so that it can be read again."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import cache
from operator import itemgetter

from io_excel.columns import SECONDS
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.names import folded, loosely
from io_excel.reading.numbers import tidy
from io_excel.reading.roles import MATRIX, PRODUCTS
from io_excel.reading.steps.cells import fixed_size, flag, same_unit, unit_named, with_unit
from io_excel.reading.steps.step import Step, number_of
from io_excel.reading.steps.table import StepError, Worktable
from io_excel.reading.values import is_dash
from io_excel.reading.words import TIME_UNITS, key, total_word, units_in
from io_excel.vocabulary import terms

Row = list[Raw]
_HEAVIEST = 1000


def _matcher(values: tuple[str, ...]) -> Callable[[Raw], bool]:
    wanted = set(map(folded, values))
    return cache(lambda cell: folded(as_text(cell)) in wanted)


def _choose_rows(table: Worktable, step: Step) -> None:
    column, matches, keep = table.at(step.column), _matcher(step.values), step.kind == "keep"
    table.block = table.block.keeping([i for i, row in enumerate(table.block.body) if matches(row[column]) == keep])


def _once(table: Worktable, step: Step) -> None:
    keys = [table.at(name) for name in step.values] or range(table.block.width)
    firsts: dict[object, int] = {}
    for index, cells in enumerate(map(itemgetter(*keys), table.block.body)):
        firsts.setdefault(cells, index)
    table.block = table.block.keeping(list(firsts.values()))


def _best(table: Worktable, step: Step) -> None:
    if not step.values:
        raise StepError("no column says which rows belong together")
    column, group = table.at(step.column), itemgetter(*(table.at(name) for name in step.values))
    order = table.in_order(column)[:: -1 if step.by == "lowest" else 1]
    worth = {cell: bool(flag(as_text(cell))) if step.by == "marked" else at + 1 for at, cell in enumerate(order)}
    best: dict[object, int] = {}
    for row in table.block.body:
        best[group(row)] = max(best.get(group(row), 0), worth.get(row[column], 0))
    # A row that names no version belongs to all of them.
    shared = () if step.by == "marked" else (None,)
    rows = enumerate(table.block.body)
    kept = [i for i, row in rows if row[column] in shared or worth.get(row[column], 0) == best[group(row)]]
    table.block = table.block.keeping(kept)


def _sort(table: Worktable, step: Step) -> None:
    column, body = table.at(step.column), table.block.body
    ranks = {cell: at for at, cell in enumerate(table.in_order(column))}
    table.block = table.block.keeping(sorted(range(len(body)), key=lambda i: ranks.get(body[i][column], len(ranks))))


def _rank(table: Worktable, step: Step) -> None:
    """A rank weighs up to ten times the next, so that a slower product still comes first. A blank comes last."""
    column = table.at(step.column)
    order = [*table.in_order(column), *([None] if None in table.distinct(column) else [])]
    ratio = min(10, _HEAVIEST ** (1 / max(len(order) - 1, 1)))
    weights = {cell: tidy(round(ratio**at, 3)) for at, cell in enumerate(reversed(order))}
    _change(table, [column], lambda row, cell: cell if isinstance(cell, Unreadable) else weights[cell])


def _change(table: Worktable, columns: list[int], change: Callable[[Row, Raw], Raw]) -> None:
    body = []
    for row in table.block.body:
        for column in columns:
            if (cell := change(row, row[column])) is not row[column]:
                row = row.copy()
                row[column] = cell
        body.append(row)
    table.block = replace(table.block, body=body)


def _fill(table: Worktable, step: Step) -> None:
    """A row that only names what follows has then done its work."""
    column, figures, last = table.at(step.column), table.figures, None
    kept, body = [], []
    when = table.columns.get("Due", table.columns.get("Period"))
    telling = [*figures, *(() if when is None else (when,))]
    for index, row in enumerate(table.block.body):
        last = last if row[column] is None else row[column]
        if row[column] is None or not telling or any(table.is_filled(row[at]) for at in telling):
            kept.append(index)
            body.append([*row[:column], last, *row[column + 1 :]])
    table.block = replace(table.block.keeping(kept), body=body)


def _headings(table: Worktable, step: Step) -> None:
    column, last, products = table.at(step.column), None, dict[int, Raw]()
    for index, row in enumerate(table.block.body):
        if table.is_heading(row, column):
            last = table.code_in(row[column]) or row[column]
        else:
            products[index] = None if total_word(row[column]) and not table.values else last
    _add_products(table, column, products)


def _combine(table: Worktable, step: Step) -> None:
    """A row with an unreadable figure, or that differs in another column that is read, stays for its own fault."""
    keys = [table.at(name) for name in step.values]
    figures = [table.at(step.column)] if step.column else table.figures
    if not keys:
        raise StepError("no column says which rows belong together")
    others = [at for name, at in table.columns.items() if name in table.layout.telling]
    others = [at for at in others if at not in (*keys, *figures) and table.role is PRODUCTS]
    number, name = table.numbers(figures), cache(lambda cell: folded(as_text(cell)))
    firsts: dict[tuple[str, ...], Row] = {}
    kept, body = [], []
    for index, row in enumerate(table.block.body):
        row, group = row.copy(), tuple(name(row[at]) for at in keys)
        for at in figures:
            row[at] = number(row[at])
        sound = all(group) and not any(isinstance(row[at], str) for at in figures)
        first = firsts.setdefault(group, row) if sound else row
        if first is row or any(row[at] is not None and row[at] != first[at] for at in others):
            kept.append(index)
            body.append(row)
            continue
        for at in figures:
            if row[at] is not None:
                first[at] = row[at] if first[at] is None else _result(step.kind, first[at], row[at])
    table.block = replace(table.block.keeping(kept), body=body)


def _result(kind: str, one: Raw, other: Raw) -> Raw:
    if isinstance(one, timedelta):
        seconds = _result(kind, one.total_seconds(), other.total_seconds() if isinstance(other, timedelta) else other)
        return timedelta(seconds=seconds) if isinstance(seconds, int | float) and abs(seconds) < 1e12 else seconds
    if not isinstance(one, int | float):
        return one
    if not isinstance(other, int | float) or (kind in ("multiply", "divide") and other <= 0):
        verb = "multiplied by" if kind == "multiply" else "divided by" if kind == "divide" else "combined with"
        complaint = f"cannot be {verb} {shown(other)}. Enter a number there, or change the step."
        return Unreadable(as_text(one), other.complaint if isinstance(other, Unreadable) else complaint)
    if kind in ("subtract", "take"):
        # More may have been delivered than was ordered, which is no demand below 0.
        number = max(one - other if kind == "subtract" else other, min(one, 0))
    elif kind in ("multiply", "divide"):
        number = one * other if kind == "multiply" else one / other
    else:
        number = max(one, other) if kind == "greatest" else one + other
    return number if type(number) is int else tidy(number)


def _operand(table: Worktable, step: Step) -> Callable[[Row], Raw]:
    if not step.table:
        if (constant := number_of(step.by)) is not None and step.by not in table.labels:
            return lambda row: constant
        column = table.at(step.by)
        number = table.numbers([column])
        return lambda row: number(row[column])
    other, ours = table.among.looked_up(step.table), table.columns.get("Line") if table.item is None else table.item
    if ours is None or (theirs := other.key_column("Line" if table.item is None else "Product")) is None:
        raise StepError(f"it shares no column of products or lines with {other.block.range}")
    column, found = other.at(step.by), {}
    number, unit = other.numbers([column]), other.column(terms.UNIT, whole=True) if not other.role else None
    units = set(map(unit_named, step.values))
    other.account_for(theirs, unit)
    for row in other.block.body:
        if row[column] is not None and (unit is None or not units or unit_named(as_text(row[unit])) in units):
            found[loosely(row[theirs])] = number(row[column])

    @cache
    def looked_up(cell: Raw) -> Raw:
        value = found.get(loosely(cell))
        if isinstance(value, int | float) and (value > 0 or step.kind not in ("multiply", "divide")):
            return value
        return Unreadable("", f"needs the {shown(step.by)} of {shown(cell)}, which {other.block.range} lacks. Add it.")

    return lambda row: looked_up(row[ours])


def _calculate(table: Worktable, step: Step) -> None:
    columns = [table.at(step.column)] if step.column else table.figures
    columns = columns[:1] if step.kind == "add" else columns
    if step.kind == "take" and step.column and table.holds_days(columns[0]):
        at = table.at(step.by)
        _change(table, columns, lambda row, cell: cell if is_dash(row[at]) else row[at] or cell)
        return
    operand, number, kind = _operand(table, step), table.numbers(columns), step.kind
    where, matches = table.at(step.where) if step.where else None, _matcher(step.values)

    def calculated(row: Row, cell: Raw) -> Raw:
        cell = number(cell)
        if where is not None and not matches(row[where]):
            return cell
        other = operand(row)
        if other is None:
            return 0 if kind == "take" and cell is not None else cell
        if type(cell) is int and type(other) is int and kind == "multiply" and other > 0:
            return cell * other
        if other == 0 and kind == "subtract":
            return cell
        return other if cell is None and kind in ("add", "take") else _result(kind, cell, other)

    _change(table, columns, calculated)


def _convert(table: Worktable, step: Step) -> None:
    """A time becomes a duration, and a quantity is put into its product's own unit. Its unit cell is then blank."""
    column, units = table.at(step.column) if step.column else table.figures[0], table.at(step.by) if step.by else None
    number, body = table.numbers([column]), []
    for row in map(list, table.block.body):
        said = "".join(step.values[:1]) if units is None else as_text(row[units])
        figure, text = with_unit(row[column]) or (row[column], said)
        amount = number(figure)
        span, unit = SECONDS.get(TIME_UNITS.get(key(text), "")), unit_named(text)
        own = table.among.own_units.get(loosely(row[table.item or 0]))
        if span and column not in table.figures and isinstance(amount, int | float) and abs(amount) < 1e6:
            row[column] = timedelta(seconds=amount * span)
        elif column in table.figures and (size := 1 if own is None or same_unit(unit, own) else fixed_size(unit, own)):
            row[column] = figure if size == 1 or not text else _result("multiply", amount, size)
            if units is not None:
                row[units] = None
        body.append(row)
    table.block = replace(table.block, body=body)


def _levels(table: Worktable, step: Step) -> None:
    """A row with none above it is a finished product, and no component."""
    column, component, block = table.at(step.column), table.columns.get("Component"), table.block
    if component is None:
        raise StepError("no column names the components")
    above: list[tuple[int, Raw]] = []
    parents = {}
    for index, row in enumerate(block.body):
        level = int(re.sub(r"\D", "", as_text(row[column]))[-3:] or 0)
        above = [each for each in above if each[0] < level]
        if above:
            parents[index] = above[-1][1]
        above.append((level, row[component]))
    _add_products(table, component, parents)
    # A subassembly is listed whole under each product that uses it.
    firsts: dict[Raw, int] = {}
    starts = {
        index: max(at for at in range(index) if block.body[at][component] == name) for index, name in parents.items()
    }
    kept = [
        at
        for at, (index, name) in enumerate(parents.items())
        if firsts.setdefault(name, starts[index]) == starts[index]
    ]
    table.block = table.block.keeping(kept)


def _add_products(table: Worktable, column: int, products: dict[int, Raw]) -> None:
    """Keeps these rows, each with its product in a new column."""
    block = table.block.keeping(list(products))
    places = replace(block.places, columns=[*block.places.columns, block.places.columns[column]])
    body = [[*row, product] for row, product in zip(block.body, products.values(), strict=True)]
    table.block = replace(block, body=body, places=places, headers=[*block.headers, ("Product above",)])
    table.set_column("Product", block.width)


def _rest(table: Worktable, step: Step) -> None:
    number = table.numbers(columns := [table.at(step.column)])
    _change(table, columns, lambda row, cell: tidy(1 - n) if isinstance(n := number(cell), int | float) else n)


def _clear(table: Worktable, step: Step) -> None:
    columns, matches = [table.at(step.column)] if step.column else table.figures, _matcher(step.values)
    number = table.numbers(columns)
    _change(table, columns, lambda row, cell: None if matches(cell) or matches(number(cell)) else cell)


def _legend(table: Worktable, step: Step) -> None:
    other, columns = table.among.looked_up(step.table), [table.at(step.column)] if step.column else table.figures
    column, codes = other.at(step.by), {folded(as_text(cell)) for at in columns for cell in table.distinct(at)}
    code_at = other.column_holding(codes, besides=column)
    other.account_for(code_at)
    number, meanings = other.numbers([column]), dict[str, Raw]()
    unit = units_in(other.block.names[column]).time
    for index, row in enumerate(other.block.body):
        meaning, code = row[column] if other.holds_text(column) else number(row[column]), folded(as_text(row[code_at]))
        if unit in SECONDS and isinstance(meaning, int | float) and abs(meaning) < 1e6:
            meaning = timedelta(seconds=meaning * SECONDS[unit])
        if code and meaning is not None and meanings.setdefault(code, meaning) != meaning:
            raise StepError(f"{other.block.where(index, code_at)} gives {shown(row[code_at])} a second meaning")
    _change(table, columns, lambda row, cell: meanings.get(folded(as_text(cell)), cell))


def _part(table: Worktable, step: Step) -> None:
    column, mark = table.at(step.column), step.values[0] if step.values and step.values[0] else " "

    @cache
    def part(cell: Raw) -> Raw:
        if type(cell) is not str or total_word(cell):
            return cell
        if step.by == "code":
            return table.code_in(cell) or cell
        if step.by == "brackets":
            return match[1].strip() if (match := re.search(r"[\[(]([^\])]+)[\])]", cell)) else cell
        return cell.partition(mark)[0 if step.by == "before" else 2].strip() or cell

    _change(table, [column], lambda row, cell: part(cell))
    if table.shape == MATRIX and table.columns.get("From") == column:
        across = set(table.values)
        headers = [tuple(map(part, parts)) if at in across else parts for at, parts in enumerate(table.block.headers)]
        table.block = replace(table.block, headers=headers)


ACTIONS: dict[str, Callable[[Worktable, Step], None]] = {
    **dict.fromkeys(("drop", "keep"), _choose_rows),
    **dict.fromkeys(("add up", "greatest"), _combine),
    **dict.fromkeys(("take", "add", "subtract", "multiply", "divide"), _calculate),
    "best": _best,
    "once": _once,
    "sort": _sort,
    "rank": _rank,
    "fill": _fill,
    "headings": _headings,
    "convert": _convert,
    "levels": _levels,
    "rest": _rest,
    "clear": _clear,
    "legend": _legend,
    "part": _part,
}
