"""What follows from the moulds in a list of orders: tools that lines share, and changeovers that keep the mould."""

from itertools import pairwise

from io_excel.book import Value
from io_excel.findings import listed, shown
from io_excel.reading.blocks import HEADER
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.layout import Layout
from io_excel.reading.names import Names
from io_excel.reading.shapes.changeovers import MatrixDraft
from io_excel.reading.values import Values, is_dash
from io_excel.reading.words import is_one_of, mentions
from io_excel.vocabulary import terms

_COPIES = {"one": "One tool, on one machine at a time", "each": "There is one for each machine"}
_KEPT = {"setup": "Takes its setup time", "free": "Takes no time"}


class Moulds:
    def __init__(self, context: Context, layout: Layout) -> None:
        self._context, self._layout = context, layout
        self._place = layout.block.where(HEADER, layout.columns["Name"])
        columns, names = layout.columns, Names(context.findings)
        self._rows: dict[int, tuple[str | None, str, str | None]] = {}
        """The line, the product and the mould, by the row of the list."""
        for index, row in enumerate(layout.block.body):
            product, cell = context.products.spelling(row[columns["Product"]]), row[columns["Name"]]
            line = context.lines.spelling(row[columns["Line"]]) if "Line" in columns else None
            if product is not None and product in context.products.known:
                blank = is_dash(cell) or is_one_of(cell, terms.NONE)
                self._rows[index] = line, product, None if blank else names.adopt(cell)

    def share(self, tools: Draft, needs: Draft) -> None:
        """A mould on several machines becomes a tool. What the workbook says of it in these two sheets stands."""
        context, block = self._context, self._layout.block
        uses: dict[tuple[str, str], dict[str, int]] = {}
        machines: dict[str, set[str]] = {}
        for index, (line, product, mould) in self._rows.items():
            if line and mould:
                uses.setdefault((line, product), {}).setdefault(mould, index)
                machines.setdefault(mould, set()).add(line)
        stated, counted = set(needs.values("Name")), set(tools.values("Name"))
        shared = {mould for mould, lines in machines.items() if len(lines) > 1 and mould not in stated}
        question = "A mould that is used on several machines is"
        if not shared or context.offer(f"moulds|{block.key}", question, _COPIES, assumed="one") == "each":
            return
        open_choice, assumed = [], []
        for (line, product), own in uses.items():
            (mould, index), *others = own.items()
            if others and shared & own.keys():
                open_choice.append(f"{shown(product)} on {line}")
            elif mould in shared:
                self._add(needs, index, {"Name": mould, "During": "run", "Line": line, "Product": product})
                if mould not in counted:
                    self._add(tools, index, {"Name": mould, "Count": 1})
                    counted.add(mould)
                    assumed.append(shown(mould))
        if assumed:
            context.findings.warn(
                f"Each mould under {self._place} that is used on several machines is taken as one tool, on one machine "
                f"at a time: {listed(assumed)}. If there are more, raise its Count in Crews and tools."
            )
        if open_choice:
            context.findings.warn(
                f"{self._place} gives several moulds for {listed(open_choice)}, so none is reserved for those runs. "
                "Keep one mould for each, or add it to Needs."
            )

    def _add(self, draft: Draft, index: int, cells: dict[str, Value]) -> None:
        columns = {draft.column(name): self._layout.columns.get(name, self._layout.columns["Name"]) for name in cells}
        draft.read_from(self._layout, columns)
        draft.add(
            {draft.column(name): value for name, value in cells.items()}, (self._layout.block.places, index, columns)
        )

    def keep_between_products(self, times: MatrixDraft) -> None:
        """Products of one mould follow each other in no time, where the list shows that or the planner says so."""
        context, block, column = self._context, self._layout.block, self._layout.columns.get("Setup time")
        used: dict[str, set[str | None]] = {}
        for _, product, mould in self._rows.values():
            used.setdefault(product, set()).add(mould)
        groups: dict[str, list[str]] = {}
        for product, moulds in used.items():
            if len(moulds) == 1 and (mould := moulds.pop()):
                groups.setdefault(mould, []).append(product)
        groups = {mould: products for mould, products in groups.items() if len(products) > 1}
        if column is None or not groups:
            return
        place, question = block.where(HEADER, column), "A change of product on the same mould"
        reason = f"{place} is the time of a mould change" if mentions(block.names[column], terms.MOULD_CHANGE) else ""
        reason = reason or self._shown_free(column)
        usual = "free" if reason else "setup"
        choice = context.offer(f"same mould|{block.key}", question, _KEPT, assumed=usual)
        if (choice or usual) == "setup":
            context.findings.warn(
                f"{question} takes the setup time under {place}. If it takes none, say so in the import assistant."
            )
            return
        for products in groups.values():
            _keep_mould(times, products)
        why = "as answered in the import assistant" if choice else f"since {reason}"
        context.findings.warn(f"{question} takes no time, {why}: {listed(list(map(shown, groups)))}.")
        times.notes.append(f"{question} takes no time.")

    def _shown_free(self, column: int) -> str:
        """Where every order that follows another product on its machine and mould has a setup time of 0."""
        block, by_line = self._layout.block, dict[str | None, list[int]]()
        for index, (line, _, _) in self._rows.items():
            by_line.setdefault(line, []).append(index)
        pairs = ((self._rows[a], self._rows[b], b) for rows in by_line.values() for a, b in pairwise(rows))
        following = [index for one, other, index in pairs if one[1] != other[1] and one[2] and one[2] == other[2]]
        convert = Values(self._context, self._layout, [column]).duration("Setup time", column)
        if following and all(convert(block.body[index][column]) == 0 for index in following):
            return f"the list shows none there, as at {block.where(following[0], column)}"
        return ""


def _keep_mould(times: MatrixDraft, products: list[str]) -> None:
    """A product that only ever follows on its mould shows no setup time, but needs the mould's after any other."""
    inside = {times.source(None, product) for product in products}
    cells = [(row, times.target(product)) for row in range(len(times.rows)) for product in products]
    longest = max((n for row, at in cells if isinstance(n := times.rows[row].get(at), int | float)), default=0)
    for row, at in cells:
        value = times.rows[row].get(at)
        if not isinstance(value, str):
            times.rows[row][at] = 0 if row in inside else value or longest or value
