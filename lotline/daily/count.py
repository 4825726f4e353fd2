"""A stock count is taken as of now. But an export from before the shift lacks what has been made since."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from io_excel.book import Tables
from lotline import formats
from lotline.editing.cells import number_of, records, with_values
from solver import Problem
from solver.reporting.log import Log, Made


def missing_from_the_count(
    reckoned: Tables, tables: Tables, assumed: Sequence[Made], counted: Collection[str]
) -> list[Made]:
    """The assumed output, if the count is much nearer to the reckoned stock without it."""
    assumed = [each for each in assumed if each.product in counted]
    made: dict[str, float] = defaultdict(float)
    for each in assumed:
        made[each.product] += each.quantity
    lacking = less_than_reckoned(reckoned, tables, made)
    is_nearer = sum(abs(lacking[name] - made[name]) for name in made) < sum(map(abs, lacking.values())) / 2
    return assumed if is_nearer else []


def less_than_reckoned(reckoned: Tables, tables: Tables, counted: Collection[str]) -> dict[str, float]:
    expected, found = (_in_store(each, "Products", "Stock lots") for each in (reckoned, tables))
    return {name: expected[name] - found[name] for name in counted}


def with_output_added(
    tables: Tables, log: Log, problem: Problem, output: Sequence[Made], counted: Collection[str]
) -> tuple[Tables, Log]:
    """The count is then from before that output, so a later actual for it corrects the stock."""
    products, opening = {product.name: product for product in problem.products}, _in_store(tables, "Products")
    stock: dict[str, float] = {}
    for each in output:
        stock[each.product] = stock.get(each.product, opening[each.product]) + each.quantity
        for component, quantity in products[each.product].components:
            if (name := problem.products[component].name) in counted:
                stock[name] = max(stock.get(name, opening[name]) - quantity * each.quantity, min(opening[name], 0.0))
    when = dict.fromkeys(counted, min(each.start for each in output))
    return with_values(tables, "Products", "Product", "Opening stock", stock), replace(
        log, counted={**log.counted, **when}
    )


def count_note(output: Sequence[Made], added: bool) -> str:
    units = f"{formats.amount(sum(each.quantity for each in output))} units planned since the last actuals"
    if added:
        return f"The stock count lacks the {units}, so they are added to it. Correct them under Actuals if need be."
    return f"The stock count seems to lack the {units}. If they were made, first update to the time of the count."


def _in_store(tables: Tables, *names: str) -> dict[str, float]:
    stock: dict[str, float] = defaultdict(float)
    for name in names:
        for row in records(tables.get(name)):
            units = row.get("Opening stock" if name == "Products" else "Quantity")
            stock[str(row["Product"])] += number_of(units)
    return stock
