"""Changeovers as a matrix or a from/to list, for all lines or for one, become the clean matrices."""

import re
from collections.abc import Callable
from dataclasses import replace

from io_excel.book import Value
from io_excel.columns import FORBIDDEN, MATRICES
from io_excel.findings import Unreadable, listed, shown
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.layout import ANSWERED, Layout, names_in
from io_excel.reading.roles import ALLOWED, LIST, SETUP_TIME
from io_excel.reading.shapes.records import lines_named
from io_excel.reading.shapes.unlisted import keeps_name
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Convert, Values, is_dash
from io_excel.reading.words import COLUMN_WORDS, EXACT, WEAK, is_one_of, mentions, tokens, total_word, yes_or_no
from io_excel.vocabulary import terms

YES = "yes"
Owned = tuple[Layout, str | None]


class MatrixDraft(Draft):
    """Always has a Line column, until it is known that no row needs one."""

    def __init__(self, name: str) -> None:
        super().__init__(name, ("Line", "From"))
        self.row_of: dict[tuple[str | None, Value], int] = {}
        self.column_of: dict[Value, int] = {}

    def target(self, name: Value, again: bool = False) -> int:
        if name not in self.column_of or again:
            self.column_of.setdefault(name, self.column(name, again=True))
            return len(self.headers) - 1
        return self.column_of[name]

    def source(self, line: str | None, name: Value) -> int:
        if (line, name) not in self.row_of:
            self.row_of[line, name] = self.add({0: line, 1: name})
        return self.row_of[line, name]

    def entry(self, line: str | None, source: Value, target: Value) -> Value:
        row = self.row_of.get((line, source))
        return None if row is None else self.rows[row].get(self.column_of.get(target, -1))

    def drop_unused_line_column(self) -> None:
        self.dropped = set() if any(row.get(0) is not None for row in self.rows) else {0}


def as_rows_from(context: Context, layout: Layout) -> Layout:
    """Without totals, and turned if it says that the columns are the products being left."""
    if layout.shape == LIST:
        figures = [layout.columns[name] for name in MATRICES if name in layout.columns]
        return without_totals(context, layout, [layout.columns["From"]], figures, _is_name(context, layout))
    key = layout.columns["From"]
    layout = without_totals(context, layout, [key], layout.values, _is_name(context, layout))
    block = layout.block
    words = [word for name in block.names[: key + 1] for word in tokens(name) if word in ("from", "to")]
    above = any(is_one_of(part, terms.FROM) for part in block.headers[layout.values[0]][:-1])
    question, options = "What do the rows name?", {"from": "The product being left", "to": "The product being started"}
    if words == ["to"] and not above and not any(mentions(title, "from") for title in block.titles):
        cause = f"{block.where(HEADER, key)} says To, of the rows or of the columns. Write From \\ To or To \\ From."
        rows = context.ask(f"rows|{block.key}", question, options, block, cause)
    else:
        turned = above or (
            words[:2] == ["to", "from"] and not re.search(r"(?i)from\W*[↓▼]|to\W*[→►]", block.names[key])
        )
        rows = "to" if turned else "from"
        rows = context.offer(f"rows|{block.key}", question, options, block=block, assumed=rows) or rows
    context.note(layout.block, f"Rows are the product being {'started' if rows == 'to' else 'left'}.")
    if rows != "to":
        return layout
    if "Line" in layout.columns:
        context.findings.fault(
            f"{block.range} has a Line column, so its rows must be the products being left. Transpose it."
        )
        return layout
    flipped = block.flipped([key], layout.values)
    return replace(layout, block=flipped, columns={"From": 0}, values=list(range(1, flipped.width)), totals=[])


def _is_name(context: Context, layout: Layout) -> Callable[[Raw], bool]:
    across = set(layout.block.names)
    return lambda cell: (
        cell in context.products or cell in context.families or (cell in across and not total_word(cell))
    )


def with_owners(context: Context, layouts: list[Layout]) -> list[Owned]:
    """Each table that is used, with the line that it is for, or None for all lines."""
    owned: list[Owned] = []
    for layout in layouts:
        block = layout.block
        several = sum(other.role == layout.role for other in layouts) > 1
        said = [*block.titles[:2], block.names[layout.columns["From"]].removeprefix("From")]
        said = [text for text in said if several or re.match(r"(?i)(line|machine)\b", text)] + [
            re.sub(f"(?i){layout.role}", "", block.grid.name)
        ]
        owned.append((layout, None if "Line" in layout.columns else context.line_in(said)))
    kept: list[Owned] = []
    for layout, line in owned:
        block = layout.block
        rivals = [other for other, its in owned if other.role is layout.role and its == line and other is not layout]
        rivals = [other for other in rivals if other.attributes.keys() == layout.attributes.keys()]
        rivals = [other for other in rivals if "Line" not in other.columns or other.strength != layout.strength]
        best = max((other.strength for other in rivals), default=0)
        if layout.strength < best and (best == EXACT or layout.strength == WEAK) and layout.strength != ANSWERED:
            continue
        if "Line" not in layout.columns and len(context.lines.known) > 1:
            options = {"": "All lines"} | {name: name for name in context.lines.known}
            key, question = f"line|{block.key}", f"Which line is {block.range} for?"
            if any(
                other.strength == layout.strength
                and set(names_in(other)) & set(names_in(layout))
                and other.block.grid is not block.grid
                for other in rivals
            ):
                cause = (
                    f"{listed([each.block.range for each in layouts if each is layout or each in rivals])} each give "
                    f"{layout.role} for the same lines. Put a line's name in the name of each sheet, or keep one."
                )
                line = context.ask(key, question, options, block, cause) or None
            elif (choice := context.offer(key, question, options, block=block, assumed=line)) is not None:
                line = choice or None
        if layout.strength == WEAK and layout.shape != LIST and layout.role is SETUP_TIME:
            context.findings.warn(f"{block.range} does not say what it holds, and is taken as Setup time.")
        if line:
            context.note(block, f"It is for {line}.")
        kept.append((layout, line))
    return kept


def add_changeovers(context: Context, drafts: dict[str, MatrixDraft], layout: Layout, line: str | None) -> None:
    if layout.shape != LIST:
        _add_matrix(context, drafts.setdefault(layout.role, MatrixDraft(layout.role)), layout, line)
        return
    measures = [name for name in (*MATRICES, "Allowed", "Forbidden") if name in layout.columns]
    for measure in measures or ["Listed"]:
        role = measure if measure in MATRICES else ALLOWED
        _add_pairs(context, drafts.setdefault(role, MatrixDraft(role)), layout, line, measure)


def _spelling(context: Context, layout: Layout, cell: Raw) -> str | None:
    if layout.attributes:
        return as_text(cell) or None
    family = as_text(cell) in context.families.known or (cell not in context.products and cell in context.families)
    return (context.families if family else context.products).spelling(cell)


def _wanted(context: Context, layout: Layout, name: str | None) -> bool:
    return bool(layout.attributes) or keeps_name(context, layout, name)


def _converters(context: Context, layout: Layout, role: str, column: int | None) -> Callable[[list[Raw]], Convert]:
    figures = layout.values if column is None else [layout.columns[name] for name in MATRICES if name in layout.columns]
    values = Values(context, layout, figures)
    if role == "Setup time":
        return values.durations_by_row(role, column)
    convert = values.quantity(column) if role == "Setup cost" else _permissions(context, layout, column)
    return lambda row: convert


def _permissions(context: Context, layout: Layout, column: int | None) -> Convert:
    block = layout.block
    said = " ".join([block.grid.name, *block.titles[:1]])
    lists_forbidden = mentions(said, COLUMN_WORDS["Changeovers"]["Forbidden"])
    if column is not None:
        lists_forbidden = layout.columns.get("Forbidden") == column
    cells = {row[at] for row in block.body for at in (layout.values if column is None else [column])}
    crosses_allow = False
    if not lists_forbidden and cells & {"X", "x"} and not any(yes_or_no(cell) or cell in (1, "1") for cell in cells):
        options = {"allowed": "The changeover is allowed", "forbidden": "It is forbidden"}
        cause = f"{block.range} marks changeovers with an X, which may mean allowed or forbidden. Write Yes or No."
        crosses_allow = context.ask(f"crosses|{block.key}", "What does an X mean?", options, block, cause) == "allowed"

    def convert(cell: Raw) -> Value:
        if cell in ("X", "x"):
            return YES if crosses_allow else FORBIDDEN
        answer = {"1": True, "0": False}.get(as_text(cell), yes_or_no(cell))
        if answer is None:
            return None if is_dash(cell) else cell if isinstance(cell, Unreadable) else as_text(cell)
        return YES if answer != lists_forbidden else FORBIDDEN

    return convert


def _entry(cell: Raw, convert: Convert, role: str, diagonal: bool) -> Value:
    if role == ALLOWED:
        return convert(cell)
    if type(cell) is str:
        if is_dash(cell) or is_one_of(cell, "n/a, na") or set(cell) <= set("\\/"):
            return 0 if diagonal else None
        if cell in ("X", "x") or yes_or_no(cell) is False:
            return FORBIDDEN
    return convert(cell)


def _add_matrix(context: Context, draft: MatrixDraft, layout: Layout, line: str | None) -> None:
    block, key, role = layout.block, layout.columns["From"], draft.name
    columns = {1: key, 0: layout.columns.get("Line", key)}
    for column in layout.values:
        name = _spelling(context, layout, context.name_among(block.headers[column], block))
        if _wanted(context, layout, name):
            columns[draft.target(name, again=draft.column_of.get(name) in columns)] = column
    draft.read_from(layout, columns)
    converter = _converters(context, layout, role, None)
    targets = [(own, at) for own, at in columns.items() if own > 1]
    seen = set()
    for index, row in enumerate(block.body):
        name, convert = _spelling(context, layout, row[key]), converter(row)
        if not _wanted(context, layout, name):
            continue
        diagonal = draft.column_of.get(name)
        cells = {own: _entry(row[at], convert, role, own == diagonal) for own, at in targets if row[at] is not None}
        for owner in _owners(context, layout, row, line):
            earlier = draft.row_of.get((owner, name))
            if earlier is not None and (owner, name) not in seen and not cells.keys() & draft.rows[earlier].keys():
                for own, value in cells.items():
                    draft.put(earlier, own, value, block.where(index, columns[own]))
            else:
                draft.row_of[owner, name] = draft.add({0: owner, 1: name} | cells, (block.places, index, columns))
            seen.add((owner, name))


def _owners(context: Context, layout: Layout, row: list[Raw], line: str | None) -> list[str | None]:
    if "Line" not in layout.columns:
        return [line]
    cell = row[layout.columns["Line"]]
    shared = cell not in context.lines and (is_dash(cell) or is_one_of(cell, terms.EVERY_LINE))
    return [None] if shared else lines_named(context, cell)


def _add_pairs(context: Context, draft: MatrixDraft, layout: Layout, line: str | None, measure: str) -> None:
    block, source, target, at = layout.block, layout.columns["From"], layout.columns["To"], layout.columns.get(measure)
    columns = {1: source, 0: layout.columns.get("Line", source)}
    draft.read_from(layout, columns)
    converter = _converters(context, layout, draft.name, at)
    names = {cell: _spelling(context, layout, cell) for cell in names_in(layout)}
    wanted = {name for name in names.values() if _wanted(context, layout, name)}
    for index, row in enumerate(block.body):
        left, started = names[row[source]], names[row[target]]
        if left not in wanted or started not in wanted:
            continue
        cell = True if at is None else row[at]
        value = None if cell is None else _entry(cell, converter(row), draft.name, left == started)
        column, place = draft.target(started), block.where(index, target if at is None else at)
        if (HEADER, column) not in draft.sources.cells:
            draft.sources.cells[HEADER, column] = block.where(index, target)
        for owner in _owners(context, layout, row, line):
            own = draft.source(owner, left)
            draft.sources.rows.setdefault(own, (block.places, index, columns))
            before = draft.rows[own].get(column)
            if before is None:
                draft.put(own, column, value, place)
            elif value is not None and value != before:
                context.findings.fault(
                    f"{place} gives {shown(value)} for {shown(left)} to {shown(started)}, but "
                    f"{draft.sources[own, column]} gives {shown(before)}. Keep one of them."
                )
