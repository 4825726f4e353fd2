"""What the floor asks of a plan beyond its cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.breach import Breach
from solver.model.bucket import Bucket
from solver.model.stock import StockModel
from solver.plan import Runs
from solver.problem import Commitments, Floats, Problem, Product
from solver.rules.rule import BOUNDS, SEARCHES, Complaints, Method, Rule
from solver.scheduling.changeovers import RunInPlace, changeovers_begun
from solver.stock import StockFlow, product_breaches
from solver.tolerances import NEGLIGIBLE


class Priority(Rule):
    """`Evaluation.shortage` and `StockModel` weigh each short unit by it."""

    name, fields, repeats_products = "Priority", ((Product, "priority"),), False
    honoured_by = SEARCHES | BOUNDS


class Receipts(Rule):
    """They are part of `stock_flow`, and of `StockModel.balance`."""

    name, fields, repeats_products = "Receipts", ((Product, "receipts"),), False
    honoured_by = SEARCHES | BOUNDS


class WholeUnits(Rule):
    """The quantity LP rounds for itself."""

    name, fields, repeats_products = "Whole units", ((Problem, "whole_units"),), False
    relaxed_by = SEARCHES | BOUNDS

    def check_run(self, place: RunInPlace) -> Complaints:
        for lot in place.run.lots if place.problem.whole_units else ():
            if not abs(lot.quantity - np.round(lot.quantity)) <= NEGLIGIBLE:
                yield "whole units", f"makes {lot.quantity:,.10g} in one period, which is not a whole number"
                break

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        if problem.whole_units:
            broken = np.abs(external - external.round()) > NEGLIGIBLE
            yield from product_breaches(problem, "whole units", broken, external, "{} is bought in, not a whole number")

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        if exact and stock.problem.whole_units:
            for variable in (*stock.external.values(), *(each for made in stock.supply.values() for each in made)):
                stock.model.make_integer(variable)


class CalmReplan(Rule):
    """It only adds a price, and the bounds are worked out without it."""

    name, fields, repeats_products = "A calm re-plan", ((Problem, "commitments"),), False
    honoured_by, relaxed_by = Method.ANNEALING, BOUNDS

    def bucket_rows(self, bucket: Bucket) -> None:
        given, machine = bucket.stock.problem.commitments, bucket.machine
        if given and bucket.period < given.made.shape[1]:
            for (source, target), count in bucket.arcs.items():
                before = machine.origin_product if source == machine.origin else machine.products[source]
                if (machine.index, bucket.period, before, machine.products[target]) not in given.changeovers:
                    bucket.model.cost[count] += given.changeover_price

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        if given := stock.problem.commitments:
            for cell in (cell for cell in stock.stock if cell[1] < given.made.shape[1] and cell in stock.supply):
                price, unit = float(given.unit_price[cell[0]]), float(stock.scales.quantity[cell[0]])
                more, less = (stock.model.variable(cost=price, unit=unit) for _ in range(2))
                made = [(variable, 1.0) for variable in stock.supply[cell]]
                stock.model.equal([*made, (more, -1), (less, 1)], given.made[cell] - stock.made_elsewhere[cell])


def change_price(problem: Problem, given: Commitments, runs: Runs, made: Floats) -> float:
    near = given.made.shape[1]
    new = changeovers_begun(problem, runs, near) - given.changeovers
    return given.changeover_price * len(new) + float(given.unit_price @ np.abs(made[:, :near] - given.made).sum(axis=1))
