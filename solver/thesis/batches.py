"""K*, the line time of the batch that phase one makes in every micro-period, and the values to try."""

import numpy as np

from solver.problem import Floats, Problem
from solver.result import Options
from solver.thesis.pattern import micro_periods


def batch_slots(problem: Problem) -> list[int]:
    """Phase one's micro-periods, by period. A period with no capacity has none, or no pattern could pass phase two."""
    line = problem.lines[0]
    return [micro_periods(line) if capacity > 0 and line.rates else 0 for capacity in line.capacity]


def needed_by(problem: Problem) -> Floats:
    """Demand up to each period's end that the opening stock does not cover, [product, period]."""
    return np.asarray(np.maximum(problem.demand.cumsum(axis=1) - problem.opening_stock[:, None], 0))


def shortage_price(problem: Problem) -> float:
    """What phase one charges for a lost unit: far more than any way of supplying it."""
    line = problem.lines[0]
    prices = [problem.external_cost, problem.backlog_cost * len(problem.periods), line.changeovers.cost]
    prices += [problem.holding_cost * len(problem.periods), np.array([r.unit_cost for r in line.rates.values()])]
    return 10 * sum(float(each[np.isfinite(each)].max(initial=0.0)) for each in prices) or 1.0


def first_batch_time(problem: Problem) -> float:
    """The least K* whose batches keep up with the load, but no more than the capacity per micro-period.

    The load is taken over the busiest stretch from the start of the horizon, since batches can be made early
    but not late.
    """
    line, slots = problem.lines[0], np.cumsum(batch_slots(problem))
    if not slots[-1]:
        return 1.0
    needed = needed_by(problem)
    load = sum(needed[product] * rate.time_per_unit for product, rate in line.rates.items())
    load = np.minimum(load, np.cumsum(line.capacity))
    return float((load[slots > 0] / slots[slots > 0]).max()) or sum(line.capacity) / float(slots[-1])


def batch_times(problem: Problem, options: Options) -> list[float]:
    """Evenly spaced from the shortest min lot's time to over twice the longest, nearest the first value first.

    Where the load calls for larger batches than that, the range reaches to twice the first value.
    """
    if options.batch_time is not None:
        return [options.batch_time]
    min_lot_times = [rate.min_lot * rate.time_per_unit for rate in problem.lines[0].rates.values()] or [0.0]
    first = max(first_batch_time(problem), min(min_lot_times))
    highest = max(2.1 * max(min_lot_times), 2 * first)
    lowest = min(min_lot_times) or min(highest / options.batch_count, first)
    values = np.linspace(lowest, highest, options.batch_count).tolist()
    # The first value takes the place of its neighbour, but the ends of the range stay.
    inner = values[1:-1] if first > lowest and len(values) > 2 else values
    values.remove(min(inner, key=lambda value: abs(value - first)))
    return [first, *sorted(values, key=lambda value: abs(value - first))]
