"""Plants on which a period holds a whole number of equal orders, and changeovers take no time.

There the cheapest quantities for any sequence are whole orders, so the annealer need not try parts of one.
"""

from collections.abc import Sequence

import numpy as np

from solver.plan import Runs
from solver.problem import Floats, Problem
from solver.scheduling.machines import Machine
from solver.tolerances import LP_NOISE


def unit_lots(problem: Problem, machines: Sequence[Machine]) -> Floats | None:
    """By product: its smallest demand, or infinity. None unless the plant is of that kind."""
    if problem.timed or problem.component_order or problem.has_stock_limits or problem.has_run_rules:
        return None
    units = np.where(problem.demand > 0, problem.demand, np.inf).min(axis=1)
    needs = np.column_stack([problem.demand, problem.opening_stock, problem.safety_stock])
    fits = _are_whole(needs / units[:, None]) and all(_makes_whole_lots(machine, units) for machine in machines)
    return units if fits and np.isfinite(units).any() else None


def are_unit_lots(runs: Runs, units: Floats) -> bool:
    counts = [lot.quantity / units[run.product] for own in runs for run in own for lot in run.lots]
    return _are_whole(np.array(counts))


def _makes_whole_lots(machine: Machine, units: Floats) -> bool:
    own = units[list(machine.products)]
    for rate, unit in zip(machine.rates, own, strict=True):
        if rate.min_lot > unit or rate.lot_multiple or rate.max_lot < np.inf:
            return False
    if machine.setup_time[np.isfinite(machine.setup_time)].any():
        return False
    times = (own * machine.pace)[np.isfinite(own)]
    return not times.size or (np.allclose(times, times[0]) and _are_whole(np.array(machine.line.capacity) / times[0]))


def _are_whole(counts: Floats) -> bool:
    return bool(np.allclose(counts, np.round(counts), rtol=0, atol=LP_NOISE))
