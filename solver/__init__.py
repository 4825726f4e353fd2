"""The problem, the plan, their evaluation and the solving methods. Knows neither Qt nor Excel."""

from solver.breach import Breach
from solver.evaluation import Evaluation, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Changeover, Changeovers, Component, Line, Need, Order, Problem, Product, Rate, Resource
from solver.result import CannotSolveError, Options, Progress, Result
from solver.solving import solve

__all__ = [
    "Breach",
    "CannotSolveError",
    "Changeover",
    "Changeovers",
    "Component",
    "Evaluation",
    "Line",
    "Lot",
    "Need",
    "Options",
    "Order",
    "Plan",
    "Problem",
    "Product",
    "Progress",
    "Rate",
    "Resource",
    "Result",
    "Run",
    "evaluate",
    "solve",
]
