"""The problem, the plan, their evaluation and the solving methods. Knows neither Qt nor Excel."""

from solver.breach import Breach
from solver.evaluation import Evaluation, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Changeover, Changeovers, Line, Problem, Product, Rate
from solver.result import CannotSolveError, Options, Progress, Result
from solver.solving import solve

__all__ = [
    "Breach",
    "CannotSolveError",
    "Changeover",
    "Changeovers",
    "Evaluation",
    "Line",
    "Lot",
    "Options",
    "Plan",
    "Problem",
    "Product",
    "Progress",
    "Rate",
    "Result",
    "Run",
    "evaluate",
    "solve",
]
