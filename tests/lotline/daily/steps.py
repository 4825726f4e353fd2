"""Small plants, and the step from one moment to the next."""

from dataclasses import replace
from datetime import timedelta

from io_excel import build_book
from io_excel.saved.work import Scenario
from lotline.daily.update import Update, updated
from lotline.editing.cells import with_records
from solver import Plan, evaluate
from solver.reporting.run_ids import run_ids
from tests.lotline.books import MONDAY
from tests.solver.plants import plan

DAY = timedelta(days=1)


def at(day, hour=0):
    return MONDAY + timedelta(days=day, hours=hour)


def products(*more):
    """Each of `more` is a header, A's value and B's."""
    return list(zip(("Product", "A", "B"), ("Time per unit", 1, 1), ("Holding cost", 1, 1), *more, strict=True))


def scenario_of(data, runs):
    """`runs` are the only line's, or a whole plan."""
    return Scenario("Base", data, evaluate(data.problem, runs if isinstance(runs, Plan) else plan(data.problem, runs)))


def brought(data, runs, moment, actuals=(), **asked):
    return again(scenario_of(data, runs), moment, actuals, **asked)


def again(scenario, moment, actuals=(), issued=None, **asked):
    """Each actual is a product, a quantity, and any of Start, End and ID by name."""
    rows = [
        {"Line": "Filler", "Product": product, "Quantity": units, **dict(*more)} for product, units, *more in actuals
    ]
    if rows:
        scenario = replace(scenario, book=build_book(with_records(scenario.tables, "Actuals", rows)))
    result = updated(scenario, Update(moment, **asked), issued)
    assert result.scenario.evaluation.valid
    return result


def stock(result):
    return result.scenario.book.problem.opening_stock.tolist()


def runs_left(result):
    """As (ID, product, quantity)."""
    evaluation = result.scenario.evaluation
    names = [product.name for product in evaluation.problem.products]
    runs = ((own, evaluation.plan.runs[line][run]) for (line, run), own in run_ids(evaluation).items())
    return [(own, names[run.product], run.quantity) for own, run in runs]


def filler(result):
    return result.scenario.evaluation.problem.lines[0]
