"""How demand is met, and how much stock may and should be held."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.breach import Breach, exceeds, figure, with_tolerance
from solver.model.stock import StockModel
from solver.problem import Floats, Problem, Product
from solver.rules.rule import BOUNDS, SEARCHES, Method, Rule, Usage
from solver.scheduling.purchases import most_worth_buying, purchase_step
from solver.stock import StockFlow, demand_short, product_breaches
from solver.tolerances import NEGLIGIBLE


class StockBalance(Rule):
    """Its rows are `StockModel`'s own, since they make the variables that all others use."""

    name, repeats_products = "Demand", False
    fields = (
        *((Product, field) for field in ("demand", "opening_stock", "holding_cost", "backlog_cost", "external_cost")),
        (Problem, "periods"),
    )
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.LOCATION | Method.THESIS, Method.LAGRANGIAN

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        for_sale, unmet = np.isfinite(problem.external_cost), demand_short(problem, flow.short)
        for name, broken, wording in (
            ("negative", ~(external >= -NEGLIGIBLE), "{} is bought in, which is negative"),
            ("not for sale", ~for_sale & (external > NEGLIGIBLE), "{} is bought in, but it has no external cost"),
        ):
            yield from product_breaches(problem, name, broken, external, wording)
        wording = "{} of demand is not met, though it can be bought in"
        yield from product_breaches(
            problem, "demand", problem.must_be_bought & (unmet > 0), unmet, wording, lacking=True
        )

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        problem, flow = usage.problem, usage.flow
        for kind, prices, units in (
            ("holding", problem.holding_price, flow.stock),
            ("external", problem.external_cost, usage.plan.external),
            ("backlog", problem.backlog_price, flow.backlog),
        ):
            yield kind, float((np.where(np.isfinite(prices), prices, 0.0) * units).sum())


class StockLimit(Rule):
    name, fields, repeats_products = "Max stock or Shelf life", ((Product, "max_stock"), (Product, "shelf_life")), False
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.LOCATION, Method.LAGRANGIAN

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        broken, over = flow.stock > with_tolerance(problem.most_stock), flow.stock - problem.stock_limit
        wording = "stock is {} above what its max stock or shelf life allows"
        return product_breaches(problem, "stock limit", broken, over, wording)

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        limits = stock.problem.most_stock.tolist()
        for (product, period), variable in stock.stock.items():
            stock.model.upper[variable] = limits[product][period]


class StorageLimit(Rule):
    name, fields, repeats_products = "Storage limit", ((Problem, "storage_limit"),), False
    honoured_by = Method.ANNEALING | Method.TIGHT_MODEL | Method.LOCATION | Method.THESIS
    relaxed_by = Method.SETUP_SEARCH | Method.LAGRANGIAN

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        stored = flow.stock.sum(axis=0)
        for period in np.flatnonzero(stored > with_tolerance(problem.most_stored)).tolist():
            over = f"stock of {figure(stored[period])} is over the storage limit of {figure(problem.storage_limit)}"
            yield Breach("storage limit", f"At the end of {problem.period_name(period)}, {over}.", period=period)

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        for period, room in enumerate(stock.most_stored.tolist()):
            if room < math.inf:
                stored = [(stock.stock[product, period], 1) for product in products]
                stock.storage_rows[period] = stock.model.row(stored, upper=max(room, 0))


class SafetyStock(Rule):
    name, repeats_products = "Safety stock or Days of cover", False
    fields = ((Product, "safety_stock"), (Product, "days_of_cover"))
    honoured_by, relaxed_by = SEARCHES, BOUNDS

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        problem = usage.problem
        yield "safety", float((problem.safety_price * np.maximum(problem.safety_target - usage.flow.stock, 0)).sum())

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        """Unless `exact`, the model may hold safety stock while demand waits, which makes it a relaxation."""
        problem, model = stock.problem, stock.model
        owed_at_most = problem.demand.sum(axis=1) + np.maximum(-problem.opening_stock, 0)
        tempting = problem.safety_price > problem.holding_price + problem.backlog_price
        for cell in (cell for cell in stock.stock if problem.safety_target[cell] > 0):
            target, unit = float(problem.safety_target[cell]), float(stock.scales.quantity[cell[0]])
            below = stock.below_target[cell] = model.variable(0, target, float(problem.safety_price[cell]), unit=unit)
            model.row([(below, 1), (stock.stock[cell], 1)], lower=target)
            unmet = stock.short.get(cell, stock.backlog.get(cell) if tempting[cell] else None)
            if unmet is not None:
                # Demand comes first: while any is unmet, the whole target is missed.
                lacking = model.variable(0, 1, integer=exact)
                model.row([(unmet, 1), (lacking, -float(owed_at_most[cell[0]]))], upper=0)
                model.row([(below, 1), (lacking, -target)], lower=0)


class PurchaseLots(Rule):
    name, repeats_products = "Min purchase or Purchase multiple", False
    fields = ((Product, "min_purchase"), (Product, "purchase_multiple"))
    relaxed_by = SEARCHES | BOUNDS

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        for index, product in enumerate(problem.products):
            for period in np.flatnonzero(external[index] > NEGLIGIBLE).tolist() if product.bought_in_lots else ():
                bought, multiple = float(external[index, period]), product.purchase_multiple
                if exceeds(product.min_purchase, bought):
                    wrong = f"below the min purchase of {figure(product.min_purchase)}"
                elif multiple and exceeds(abs(bought / multiple - round(bought / multiple)), 0):
                    wrong = f"not a multiple of {figure(multiple)}"
                else:
                    continue
                text = f"{product.name}, {problem.period_name(period)}: {figure(bought)} is bought in, {wrong}."
                yield Breach("purchase", text, None, None, period, index)

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        """Unless `exact`, purchases are rounded up afterwards."""
        problem, model = stock.problem, stock.model
        for (index, _), bought in stock.external.items() if exact else ():
            if (product := problem.products[index]).bought_in_lots:
                step, orders = purchase_step(problem, product), model.variable(0, 1, integer=True)
                most = most_worth_buying(problem, index) + product.min_purchase + step
                model.row([(bought, 1), (orders, -product.min_purchase)], lower=0)
                model.row([(bought, 1), (orders, -most)], upper=0)
                if step:
                    model.equal([(bought, 1), (model.variable(integer=True), -step)])


class PeriodWeights(Rule):
    """It needs no rows: every model reads its prices by product and period."""

    def users(self, problem: Problem, field: str) -> list[str]:
        weighted = set(problem.period_weights or ()) - {1.0} or any(each.period_weights for each in problem.products)
        return super().users(problem, field) if weighted else []

    name, repeats_products = "Plan by day, or periods of different lengths with no costs", False
    fields = ((Problem, "period_weights"), (Product, "period_weights"))
    honoured_by = SEARCHES | BOUNDS
