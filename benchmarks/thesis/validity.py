"""Section 4.1: does two-phase reach GLSP's optimum on problems small enough to solve?"""

from concurrent.futures import ThreadPoolExecutor
from statistics import median

from benchmarks.markdown import percent, table
from benchmarks.measure import side_by_side
from benchmarks.thesis.plants import validity_instance
from solver import Options, Problem, solve
from solver.result import OPTIMAL_GAP


def validity(instances: int) -> str:
    with ThreadPoolExecutor(side_by_side()) as pool:
        outcomes = list(pool.map(_excess, [validity_instance(seed) for seed in range(instances)]))
    excesses = [excess for excess in outcomes if excess is not None]
    figures = {
        "Instances": instances,
        "`glsp` proven, and `two-phase` has a plan": len(excesses),
        "`two-phase` at the optimum": sum(excess <= OPTIMAL_GAP for excess in excesses),
        "Within 5 %": sum(excess <= 0.05 for excess in excesses),
        "Median excess": percent(median(excesses) if excesses else None),
        "Worst excess": percent(max(excesses, default=None)),
    }
    return f"""### Validity test

Three products, three periods and nine micro-periods, with the thesis's first three products. Demand is normal with
mean 300 and deviation 120, and capacity is uniform from 1,200 to 1,350. The excess is how much more `two-phase` costs
than the optimum of `glsp`. The thesis reports one instance, on which the two agree.

{table(figures, [figures.values()])}"""


def _excess(problem: Problem) -> float | None:
    exact, two_phase = (solve(problem, Options(method=method, threads=1)) for method in ("glsp", "two-phase"))
    if exact.status != "optimal" or not exact.cost or two_phase.cost is None:
        return None
    return max(two_phase.cost / exact.cost - 1, 0.0)
