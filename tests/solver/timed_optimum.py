"""The exact optimum of a tiny plant with components or crews: every layout of runs, each timed by a MIP.

It shares no model with the solving methods. Periods are not dates, each line has one pace of time, a crew or tool has a
count of 1, and a component has no demand of its own.
"""

import itertools
import math
from collections import defaultdict

from solver import Plan, evaluate
from tests.solver.brute_force import _Quantities, _setup_cost, layouts

_FAR = 100
_SHORT_PRICE = 1000


def timed_optimum(problem):
    """The evaluation of the best plan."""
    candidates = itertools.product(*(layouts(problem, line) for line in problem.lines))
    models = [_Timed(problem, candidate) for candidate in sorted(candidates, key=_setup_cost)]
    record, best = math.inf, None
    for floor, timed in sorted(((each.floor, each) for each in models), key=lambda pair: pair[0]):
        if floor < record - 1e-6:
            timed.add_clock()
            solution = timed.model.solve(gap=0.0, settings={"mip_feasibility_tolerance": 1e-9})
            if solution.objective < record - 1e-6:
                record, best = solution.objective, timed.plan(solution.values)
    evaluation = evaluate(problem, best)
    assert evaluation.valid, evaluation.breaches
    assert math.isclose(evaluation.cost + _SHORT_PRICE * evaluation.shortage, record, abs_tol=0.01)
    return evaluation


class _Timed(_Quantities):
    def __init__(self, problem, candidate):
        self.closing = {}
        super().__init__(problem, candidate, allowed_short=1e6)
        for short in self.shorts:
            self.model.cost[short] = _SHORT_PRICE
        self.floor = self.model.solve(engine="glop", relaxed=True).objective

    def _add_stock(self, index, product):
        for parent, takes in self.problem.parents[index]:
            for period in range(len(product.demand)):
                self.made[index, period] += [(made, -takes) for made, _ in self.made[parent, period]]
        before = set(self.shorts)
        super()._add_stock(index, product)
        for short in set(self.shorts) - before if self.problem.parents[index] else ():
            self.model.upper[short] = 0
        self.closing[index] = [stocks[-1][0] for stocks in self.stored.values()]

    def _either(self, *options):
        """Each option is (terms, least)."""
        chosen = [self.model.variable(upper=1, integer=True) for _ in options]
        self.model.row([(each, 1) for each in chosen], lower=1)
        for each, (terms, least) in zip(chosen, options, strict=True):
            self.model.row([*terms, (each, -_FAR)], lower=least - _FAR)

    def add_clock(self):
        model, edges, self.starts = self.model, self.problem.period_edges, {}
        self.making, busy = defaultdict(list), defaultdict(list)
        for index, (line, layout, runs) in enumerate(zip(self.problem.lines, self.candidate, self.rows, strict=True)):
            free = []
            for run, rows in zip(layout, runs, strict=True):
                pace, work = line.rates[run.product].time_per_unit, []
                for period, setup, quantity in rows:
                    self.starts[quantity] = start = model.variable(lower=edges[period])
                    begins, ready = [(start, 1)], [(start, 1), (setup, 1)]
                    ends = [*ready, (quantity, pace)]
                    model.row(_minus(begins, free), lower=0)
                    model.row(ends, upper=edges[period] + line.capacity[period])
                    free = ends
                    self.making[run.product].append((period, quantity, pace, ready, ends))
                    busy["changeover"].append((index, run.product, begins, ready))
                    busy["production"].append((index, run.product, ready, ends))
                    work.append((begins, ends))
                taken, given = [(model.variable(upper=0 if run.under_way else _FAR), 1)], [(model.variable(), 1)]
                for begins, ends in work:
                    self._either((_minus(begins, ends), 0), (_minus(begins, taken), 0))
                    self._either((_minus(begins, ends), 0), (_minus(given, ends), 0))
                busy["run"].append((index, run.product, taken, given))
        for resource in self.problem.resources:
            spans = [each for during, own in busy.items() for each in own if resource.needed(*each[:2], during)]
            for (line, _, a, b), (other, _, c, d) in itertools.combinations(spans, 2):
                if line != other:
                    self._either(*((_minus(*pair), 0) for pair in ((c, b), (a, d), (a, b), (c, d))))
        for component in self.problem.component_order:
            self._add_flow(component)

    def _add_flow(self, component):
        """Counts from the horizon's start, wherever a user ends or a maker's output begins to count."""
        item, model, makers = self.problem.products[component], self.model, self.making[component]
        users = [(row, takes) for parent, takes in self.problem.parents[component] for row in self.making[parent]]
        edges = self.problem.period_edges
        moments = [(row[4], 0, row[0]) for row, _ in users]
        moments += [(row[3], item.wait, period) for row in makers for period in range(row[0], len(edges) - 1)]
        for time, shift, period in moments:
            level = []
            for _, quantity, pace, ready, _ in makers:
                level.append((rested := model.variable(), 1))
                model.row([(quantity, 1), (rested, -1)], lower=0)
                self._either(([(rested, -1)], 0), ([*_minus(time, ready), (rested, -pace)], item.wait - shift))
            for (own, quantity, pace, ready, _), takes in users:
                if own <= period:
                    level.append((used := model.variable(), -takes))
                    self._either(([(used, 1), (quantity, -1)], 0), ([*_minus(ready, time), (used, pace)], shift))
            model.row(level, lower=-item.opening_stock - sum((item.receipts or ())[: period + 1]))

    def plan(self, values):
        plan = self._plan(values)
        starts = [
            tuple(
                float(values[self.starts[quantity]])
                for run, rows in zip(runs, own, strict=True)
                for period, _, quantity in rows
                if period in [lot.period for lot in run.lots]
            )
            for runs, own in zip(plan.runs, self.rows, strict=True)
        ]
        return Plan(plan.runs, plan.external, tuple(starts))


def _minus(terms, others):
    return [*terms, *((variable, -factor) for variable, factor in others)]
