"""What is only bought, and what is never there at all."""

from io_excel.book import Risk, Value
from io_excel.findings import listed, shown
from io_excel.reading.blocks import HEADER
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft, Drafts
from io_excel.reading.layout import PURCHASE_LOTS, Layout
from io_excel.reading.numbers import tidy
from io_excel.reading.roles import DEMAND, ORDERS
from io_excel.reading.steps.running import ROUTINE_STEPS


def pass_through_phantoms(context: Context, layouts: list[Layout], recipes: Draft, drafts: Drafts) -> set[Value]:
    """A phantom's components take its place. One that is sold has to be made after all."""
    names = {context.products.spelling(cell) for each in layouts for cell in each.block.cells(each.columns["Product"])}
    kits: set[Value] = {name for name in recipes.values("Product") if name in names}
    demand = drafts[DEMAND].rows if kits else []
    kits -= {row[0] for row in demand if any(cell for at, cell in row.items() if at)}
    kits -= set(drafts[ORDERS].values("Product")) if kits else set()
    parts = {kit: [row for row, name in enumerate(recipes.values("Product")) if name == kit] for kit in kits}

    def rows_for(row: int, within: tuple[Value, ...]) -> list[int]:
        kit, amount = recipes.get(row, "Component"), recipes.get(row, "Quantity per unit")
        if kit not in kits or kit in within or not isinstance(amount, int | float):
            return [row]
        found = []
        for part in parts[kit]:
            each = recipes.get(part, "Quantity per unit")
            changes: dict[Value, Value] = {
                h: recipes.get(row, h) for h in ("Product", "Step", "Operation") if recipes.has(h)
            }
            changes["Quantity per unit"] = tidy(each * amount) if isinstance(each, int | float) else each
            found += rows_for(recipes.copy(part, changes), (*within, kit))
        return found

    if kits:
        real = [row for row, name in enumerate(recipes.values("Product")) if name not in kits]
        recipes.keep([each for row in real for each in rows_for(row, ())])
        named = listed(sorted(map(shown, kits)))
        context.findings.warn(f"Phantoms are not planned, and their components take their place: {named}.")
    return kits


def lots_of_purchases(context: Context, lists: list[Layout], products: Draft, rates: Draft) -> None:
    """Under a header such as MOQ, the least lot of what no line makes is the least that can be bought."""
    made = {name for row, name in enumerate(rates.values("Product")) if rates.get(row, "Time per unit") is not None}
    made |= {name for row, name in enumerate(products.values("Product")) if products.get(row, "Time per unit")}
    for lot, purchase in PURCHASE_LOTS.items() if made else ():
        if all(each.block.names[each.columns[lot]] == lot for each in lists if lot in each.columns):
            continue
        for row, name in enumerate(products.values("Product")):
            sold = any(products.get(row, header) is not None for header in ("External cost", "Lead time"))
            if sold and name not in made and products.get(row, lot) and products.get(row, purchase) is None:
                place = products.place(row, lot)
                products.put(row, products.column(purchase), products.rows[row].pop(products.column(lot)), place)
                products.sources.cells.setdefault((HEADER, products.column(purchase)), products.place(HEADER, lot))
                context.findings.warn_of_each(
                    ROUTINE_STEPS, f"The {lot} of what is only bought is its {purchase}", Risk.ROUTINE
                )
