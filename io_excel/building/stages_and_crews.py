"""What ties the lines together: Components, Crews and tools, and Needs."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from io_excel.building.sheet import Sheet, Sheets
from io_excel.findings import shown
from solver.problem import Component, Line, Need, Product, Resource


def read_components(sheet: Sheet | None, products: dict[str, int]) -> dict[int, tuple[Component, ...]]:
    """By the position of the product that uses them, before scrap."""
    if sheet is None:
        return {}
    uses: dict[str, dict[str, float]] = {}
    seen: dict[object, int] = {}
    for row in sheet.rows():
        product, component = (sheet.known(row, c, products, "product", "Products") for c in ("Product", "Component"))
        quantity = sheet.record(row)["Quantity per unit"]
        if not (product and component and quantity):
            continue
        own = uses.setdefault(product, {})
        own[component] = own.get(component, 0.0) + quantity
        if (first := seen.setdefault((product, component), row)) != row:
            text = (
                f"repeats the product and component of {sheet.where(first, 'Component')}. The quantities are added up."
            )
            sheet.warn(row, "Component", text)
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        chain = ", which uses ".join(map(shown, circle[1:]))
        text = f"closes a circle: {shown(circle[0])} uses {chain}. No product can be its own component; remove a row."
        sheet.fault(seen[circle[-2], circle[-1]], "Component", text)
        return {}
    return {
        products[product]: tuple(Component(products[name], quantity) for name, quantity in own.items())
        for product, own in uses.items()
    }


def read_resources(sheets: Sheets, products: Sequence[Product], lines: Sequence[Line]) -> tuple[Resource, ...]:
    pools, sheet = sheets.get("Crews and tools"), sheets.get("Needs")
    rows = pools.by_name("Name", "crew or tool") if pools else {}
    counts = {name: pools.record(row)["Count"] for name, row in rows.items()} if pools else {}
    needs = _read_needs(sheet, rows, products, lines) if sheet else {}
    resources = []
    for name, count in counts.items():
        own = needs.get(name, {})
        resource = Resource(name, count or 0.0, tuple(own.values()))
        if sheet and pools and count is not None:
            _check_count(sheet, resource, own, pools.where(rows[name], "Count"), products, lines)
        resources.append(resource)
    return tuple(resources)


def _read_needs(
    sheet: Sheet, names: dict[str, int], products: Sequence[Product], lines: Sequence[Line]
) -> dict[str, dict[int, Need]]:
    """By crew or tool, then by row."""
    members: dict[str, set[int]] = {}
    for index, product in enumerate(products):
        for label in filter(None, (product.name, product.family)):
            members.setdefault(label, set()).add(index)
    places = {line.name: index for index, line in enumerate(lines)}
    needs: dict[str, dict[int, Need]] = {}
    for row in sheet.rows():
        name, own = sheet.known(row, "Name", names, "crew or tool", "Crews and tools"), sheet.record(row)
        line = own["Line"] and sheet.known(row, "Line", places, "line", "Capacity or Shifts")
        group = own["Product"] and sheet.known(row, "Product", members, "product or family", "Products")
        if name and own["During"] and (line, group) == (own["Line"], own["Product"]):
            chosen = frozenset(members[group]) if group else None
            needs.setdefault(name, {})[row] = Need(own["During"], own["Count"], places[line] if line else None, chosen)
    return needs


def _check_count(
    sheet: Sheet,
    resource: Resource,
    needs: dict[int, Need],
    stated_at: str,
    products: Sequence[Product],
    lines: Sequence[Line],
) -> None:
    """Rows that match add up, so several that each fit may still ask for too much."""
    beyond = f"but {stated_at} has only {shown(resource.count)}. Lower the need, or raise that count."
    alone = [row for row, need in needs.items() if need.count > resource.count]
    for row in alone:
        sheet.fault(row, "Count", f"needs {shown(needs[row].count)} of {shown(resource.name)}, {beyond}")
    if alone or sum(need.count for need in needs.values()) <= resource.count:
        return
    for index, line in enumerate(lines):
        totals: dict[tuple[int, str], float] = {}
        for row, need in ((row, need) for row, need in needs.items() if need.line in (None, index)):
            for product in line.rates.keys() & (line.rates if need.products is None else need.products):
                for work in ("changeover", "production") if need.during == "run" else (need.during,):
                    total = totals[product, work] = totals.get((product, work), 0.0) + need.count
                    if total > resource.count:
                        what = f"{shown(products[product].name)} on {line.name} needs to {shown(total)}"
                        sheet.fault(row, "Count", f"brings what {what} of {shown(resource.name)}, {beyond}")
                        return
