"""Completes the changeover matrices: with what a Yes/No table forbids, and with the planner's answer for blanks."""

from collections.abc import Iterator

from io_excel.book import Value
from io_excel.columns import FORBIDDEN, MATRICES
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import HEADER
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.places import ASSISTANT
from io_excel.reading.roles import ALLOWED
from io_excel.reading.shapes.changeovers import YES, MatrixDraft

Matrices = dict[str, MatrixDraft]
Families = dict[Value, Value]
"""Each product's family, or None."""
_BLANKS = {"0": "0", FORBIDDEN: "Forbidden", "mirror": "The same as the opposite direction"}


def from_products(drafts: Matrices, products: Draft) -> None:
    """A Setup time column in Products is the changeover to that product from any other."""
    for name in (name for name in MATRICES if products.has(name) and name not in drafts):
        draft = drafts[name] = MatrixDraft(name)
        column = products.column(name)
        names = products.values("Product")
        for row, started in enumerate(names):
            own, value = draft.target(started), products.get(row, name)
            place = draft.sources.cells[HEADER, own] = products.sources.get((row, column), ASSISTANT)
            for left in names:
                draft.put(draft.source(None, left), own, 0 if left == started else value, place)
        draft.sources.cells[HEADER, 1] = products.sources[HEADER, column]
        draft.notes.append(f"Taken from the {name} column of Products, the same from every other product.")


def apply_permissions(context: Context, drafts: Matrices, families: Families) -> None:
    allowed = drafts.pop(ALLOWED, None)
    if allowed is None:
        return
    marks = set()
    for row, cells in enumerate(allowed.rows):
        for column, value in cells.items():
            known = (
                column > 1
                or value is None
                or value in (context.lines.known if column == 0 else (*families, *families.values()))
            )
            marks.add(value if column > 1 else None)
            if not known or (column > 1 and value not in (None, YES, FORBIDDEN)):
                remedy = "Enter Yes or No." if column > 1 else "That name is not listed; correct or add it."
                complaint = value.complaint if isinstance(value, Unreadable) else f"holds {shown(value)}. {remedy}"
                context.findings.ask(f"{allowed.sources[row, column]} {complaint}")
    for name, column in allowed.column_of.items():
        if name not in families and name not in families.values():
            context.findings.ask(
                f"{allowed.sources[HEADER, column]} holds {shown(name)}. That name is not listed; correct or add it."
            )
    alone = not drafts
    draft = (
        drafts.get("Setup time")
        or drafts.get("Setup cost")
        or drafts.setdefault("Setup time", MatrixDraft("Setup time"))
    )
    question = "How long does an allowed changeover take?"
    usual = (context.offer_number("fill|allowed", question, context.time_unit) or 0) if alone else None
    owners = list(dict.fromkeys(line for line, _ in [*allowed.row_of, *draft.row_of]))
    if None in owners and any(line for line, _ in allowed.row_of):
        # A line's own Yes must be able to overrule a shared No, so nothing is shared.
        owners = list(context.lines.known)
    for line, left, started, cell in _verdicts(allowed, owners, families):
        verdict = allowed.rows[cell[0]][cell[1]] if cell else YES if YES not in marks else _unmarked(context, allowed)
        if verdict == FORBIDDEN or (alone and verdict == YES):
            place = allowed.sources[cell] if cell else allowed.sources[HEADER, 1]
            draft.put(
                draft.source(line, left), draft.target(started), FORBIDDEN if verdict == FORBIDDEN else usual, place
            )
    draft.layouts += allowed.layouts
    draft.sources.cells.setdefault((HEADER, 1), allowed.sources[HEADER, 1])
    draft.notes.append("What is not allowed is marked X.")
    draft.notes += [f"The rest takes {usual:g} {context.time_unit}."] if alone else []


def _verdicts(
    allowed: MatrixDraft, owners: list[str | None], families: Families
) -> Iterator[tuple[str | None, Value, Value, tuple[int, int] | None]]:
    """For each line and pair of products that the table covers, the cell that decides, if any."""
    only_forbids = not any(value == YES for row in allowed.rows for value in row.values())
    for line in owners:
        own = {key: allowed.rows[row] for key, row in allowed.row_of.items() if key[0] in (line, None)}
        filled = set().union(*own.values())
        names = {name for _, name in own} | {name for name, column in allowed.column_of.items() if column in filled}
        covered = [
            product for product, family in families.items() if only_forbids or product in names or family in names
        ]
        for left in covered:
            rows = [allowed.row_of.get((owner, name)) for owner in (line, None) for name in (left, families[left])]
            for started in (started for started in covered if started != left):
                columns = [allowed.column_of.get(name) for name in (started, families[started]) if name]
                cells = ((row, column) for row in rows if row is not None for column in columns if column)
                yield line, left, started, next((c for c in cells if allowed.rows[c[0]].get(c[1]) is not None), None)


def _unmarked(context: Context, allowed: MatrixDraft) -> str | None:
    block = allowed.layouts[0].block
    options = {YES: "Allowed", FORBIDDEN: "Forbidden"}
    cause = f"{block.range} does not say of every changeover whether it is allowed. Fill each blank with Yes or No."
    return context.ask("blank|allowed", "A changeover with neither Yes nor No is", options, block, cause) or YES


def fill_blanks(context: Context, drafts: Matrices, families: Families) -> None:
    if not drafts:
        question = "There is no table of changeovers. How long does each take?"
        time = context.offer_number("fill|Setup time", question, context.time_unit, required=True)
        if time is not None:
            _fill(drafts.setdefault("Setup time", MatrixDraft("Setup time")), families, time)
            context.findings.warn(
                f"Every changeover takes {time:g} {context.time_unit}, as answered in the import assistant."
            )
        return
    for name, draft in drafts.items():
        question = f"A changeover that is blank or missing in {name} is"
        block = draft.layouts[0].block if draft.layouts else None
        choice = context.offer(
            f"blank|{name}", question, _BLANKS, typed="Another value", block=block, assumed="A fault"
        )
        value = choice if choice in (FORBIDDEN, "mirror") else context.typed_number(choice, question)
        if value is not None and (count := _mirror(draft) if value == "mirror" else _fill(draft, families, value)):
            meaning = _BLANKS.get(str(choice), str(choice)).lower()
            text = f"{count:,} blank or missing changeover{'s are' if count > 1 else ' is'} taken as {meaning}"
            context.findings.warn(f"In {name}, {text}, as answered in the import assistant.")
            draft.notes.append(f"{text}.")


def _mirror(draft: MatrixDraft) -> int:
    count = 0
    for (line, left), row in list(draft.row_of.items()):
        for started, column in list(draft.column_of.items()):
            value = draft.rows[row].get(column)
            if value is not None and draft.entry(line, started, left) is None:
                draft.put(
                    draft.source(line, started), draft.target(left), value, draft.sources.get((row, column), ASSISTANT)
                )
                count += 1
    return count


def _fill(draft: MatrixDraft, families: Families, value: Value) -> int:
    """Only the entries that are looked at last are filled, so that no family's entry is overridden."""
    named = {*draft.column_of, *(name for _, name in draft.row_of)}
    last_resort = {product: family if family and family in named else product for product, family in families.items()}
    members: dict[Value, list[Value]] = {}
    for product, name in last_resort.items():
        members.setdefault(name, []).append(product)
    owners = {line for line, _ in draft.row_of if line}
    count = 0
    for left in members:
        for started in members:
            pointless = left == started and len(members[left]) == 1
            if draft.entry(None, left, started) is None and (not pointless or len(members) == 1):
                row, column = draft.source(None, left), draft.target(started)
                draft.rows[row][column] = 0 if pointless else value
                count += not pointless and not (
                    owners and all(draft.entry(line, left, started) is not None for line in owners)
                )
    return count
