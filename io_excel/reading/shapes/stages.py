"""The steps of a routing become stages: each is a product of its own, and the next one's component."""

import re
from itertools import pairwise

from io_excel.book import Value
from io_excel.columns import FIELDS, MATRICES
from io_excel.findings import shown
from io_excel.reading.blocks import HEADER
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft, Drafts
from io_excel.reading.names import loosely, natural
from io_excel.reading.roles import COMPONENTS, LINES, NEEDS, PRODUCTS, RATES, RULES
from io_excel.reading.shapes.changeovers import MatrixDraft

_SHARED = ("Time per unit", "Holding cost", "Family", "Description", "Unit")


def add_stages(context: Context, drafts: Drafts) -> None:
    rates = drafts[RATES]
    routings: dict[Value, dict[str, list[int]]] = {}
    for row, product in enumerate(rates.values("Product")):
        if step := rates.get(row, "Step") or rates.get(row, "Operation"):
            routings.setdefault(product, {}).setdefault(str(step), []).append(row)
    rows = {name: row for row, name in enumerate(drafts[PRODUCTS].values("Product"))}
    stages: dict[Value, list[str]] = {}
    for product, steps in routings.items():
        if len(steps) > 1 and product in rows:
            # Steps with no numbers come as they are listed.
            order = (
                sorted(steps, key=natural)
                if all(re.search(r"\d", each) for each in steps) and _numbered(rates, steps)
                else steps
            )
            stages[product] = _add_routing(context, drafts, rows[product], [steps[each] for each in order])
    for name in (name for name in MATRICES if name in drafts and stages):
        _copy_changeovers(drafts[name], stages)
    rules = drafts[RULES]
    for side in ("From", "To") if stages else ():
        for row in (row for row, name in enumerate(rules.values("Attribute")) if name == "Product"):
            for stage in stages.get(rules.get(row, side), ()):
                rules.copy(row, {side: stage})
    if stages:
        product, own = next(iter(stages.items()))
        context.findings.warn(
            f"The rows of {rates.layouts[0].block.grid.label} are steps in sequence for {len(stages):,} of the "
            f"products. Each step is planned as a stage: {', then '.join(map(shown, [*own, product]))}."
        )


def _step_names(draft: Draft, row: int) -> set[str]:
    return {loosely(str(cell)) for header in ("Step", "Operation") if (cell := draft.get(row, header))}


def _numbered(rates: Draft, steps: dict[str, list[int]]) -> bool:
    return all(rates.get(rows[0], "Step") or step[0].isdigit() for step, rows in steps.items())


def _add_routing(context: Context, drafts: Drafts, own: int, steps: list[list[int]]) -> list[str]:
    """Gives the names of the stages before the last, which is the product itself."""
    products, rates, recipes = drafts[PRODUCTS], drafts[RATES], drafts[COMPONENTS]
    product, names = str(products.get(own, "Product")), list[str]()
    for number, rows in enumerate(steps[:-1], 1):
        said = rates.get(rows[0], "Operation") or rates.get(rows[0], "Line")
        name = (
            f"{product} ({said})" if f"{product} ({said})" not in context.products else f"{product} ({said} {number})"
        )
        context.products.declare(name)
        names.append(name)
        own_only: dict[Value, Value] = {h: None for h in products.headers if h in FIELDS[PRODUCTS] and h not in _SHARED}
        products.copy(own, own_only | {"Product": name})
        for row in rows:
            rates.rows[row][rates.column("Product")] = name
    stages = [*names, product]
    for row in (row for row, name in enumerate(recipes.values("Product")) if name == product):
        told = _step_names(recipes, row)
        found = (at for at, rows in enumerate(steps) if told & _step_names(rates, rows[0]))
        recipes.rows[row][recipes.column("Product")] = stages[next(found, 0)]
    for (before, stage), rows in zip(pairwise(stages), steps[1:], strict=True):
        recipes.add_named(
            {"Product": stage, "Component": before, "Quantity per unit": 1}, rates.place(rows[0], "Product")
        )
    on_line = {rates.get(row, "Line"): stage for stage, rows in zip(stages, steps, strict=True) for row in rows}
    for draft, header in ((drafts[LINES], "Starting product"), (drafts[NEEDS], "Product")):
        for row in (row for row, name in enumerate(draft.values(header)) if name == product):
            draft.rows[row][draft.column(header)] = on_line.get(draft.get(row, "Line"), product)
    return names


def _copy_changeovers(matrix: Draft, stages: dict[Value, list[str]]) -> None:
    """A stage changes over as its product does, and between two of its own steps in no time unless that is stated."""
    assert isinstance(matrix, MatrixDraft)
    for product, names in stages.items():
        for name in names if product in matrix.column_of else ():
            column, old = matrix.target(name), matrix.column_of[product]
            matrix.sources.cells[HEADER, column] = matrix.sources.get((HEADER, old), matrix.name)
            for cells in matrix.rows:
                cells[column] = cells.get(old)
    for row, product in enumerate(matrix.values("From")):
        own = [product, *stages[product]] if product in stages else []
        for each in [row, *(matrix.copy(row, {"From": name}) for name in own[1:])] if own else ():
            for at in (matrix.target(name) for name in own if name != matrix.get(each, "From")):
                matrix.rows[each][at] = value if isinstance(value := matrix.rows[each].get(at), int | float) else 0


def add_setups(rates: Draft, rules: Draft) -> None:
    """A routing's setup time is the changeover to that product on that line, from any other."""
    for row, time in enumerate(rates.values("Setup time")):
        if time is not None:
            cells = {
                "Attribute": "Product",
                "To": rates.get(row, "Product"),
                "Time": time,
                "Line": rates.get(row, "Line"),
            }
            rules.add_named(cells, rates.place(row, "Setup time"))
