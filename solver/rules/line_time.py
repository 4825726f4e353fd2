"""What fits into a line's period."""

from collections.abc import Iterator

import numpy as np

from solver.breach import exceeds, figure
from solver.model.bucket import Bucket
from solver.model.linear import scaled
from solver.model.run import RunVariables
from solver.problem import Line, Problem, Rate
from solver.rules.rule import SEARCHES, Complaints, Method, Rule, Usage


class Capacity(Rule):
    name, repeats_products = "Capacity", False
    fields = ((Line, "capacity"), (Line, "rates"), (Rate, "time_per_unit"), (Rate, "unit_cost"))
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.THESIS, Method.LOCATION | Method.LAGRANGIAN

    def check_period(self, problem: Problem, line: Line, period: int, used: float, lots: int) -> Complaints:
        if exceeds(used, line.capacity[period]):
            yield "capacity", f"needs {figure(used)} {problem.time_unit} but has {figure(line.capacity[period])}"

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        for line, runs in zip(usage.problem.lines, usage.plan.runs, strict=True):
            made = (run for run in runs if run.product in line.rates)
            yield "production", sum(run.quantity * line.rates[run.product].unit_cost for run in made)

    def bucket_rows(self, bucket: Bucket) -> None:
        bucket.model.row(bucket.work + bucket.closed, upper=bucket.capacity)


class IdleCost(Rule):
    name, fields, repeats_products = "Idle cost", ((Line, "idle_cost"),), True
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.LOCATION, Method.LAGRANGIAN

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        for line, used in zip(usage.problem.lines, usage.line_time, strict=True):
            yield "idle", line.idle_cost * float(np.maximum(line.capacity - used, 0).sum())

    def bucket_rows(self, bucket: Bucket) -> None:
        bucket.model.charge(bucket.work + bucket.closed, -bucket.machine.line.idle_cost)
        bucket.model.offset += bucket.machine.line.idle_cost * bucket.capacity

    def run_rows(self, run: RunVariables) -> None:
        work = scaled(run.total, run.place.rate.time_per_unit) + [(row.setup_time, 1.0) for row in run.rows]
        run.model.charge(work, -run.place.line.idle_cost)

    def further_starts(self, problem: Problem, line: Line, period: int, shortest_changeover: float) -> float:
        """A changeover may pay for itself by using time."""
        return line.capacity[period] / shortest_changeover if line.idle_cost > 0 else 0


class MaxLots(Rule):
    name, fields, repeats_products = "Max lots per period", ((Line, "max_lots"),), False
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.THESIS, Method.LOCATION | Method.LAGRANGIAN

    def check_period(self, problem: Problem, line: Line, period: int, used: float, lots: int) -> Complaints:
        if line.max_lots is not None and lots > line.max_lots:
            yield "max lots", f"has {lots} lots but may have {line.max_lots}"

    def bucket_rows(self, bucket: Bucket) -> None:
        limit = bucket.machine.line.max_lots
        if limit is None:
            return
        rows = [(starts, 1.0) for starts in bucket.starts.values()]
        for slot in bucket.quiet.keys() - {bucket.machine.origin}:
            rows += bucket.carried_in(slot)
            if slot in bucket.before.owed and slot in bucket.starts:
                # What the carried run owes needs its row, unless the run stays open.
                least = float(bucket.machine.least_lot[slot])
                idle = bucket.model.variable(0, 1, integer=bucket.exact)
                most_starts = bucket.model.upper[bucket.starts[slot]]
                bucket.model.row([(bucket.starts[slot], 1), (idle, most_starts)], upper=most_starts)
                bucket.model.row(
                    [(bucket.before.owed[slot], 1), *scaled(bucket.carried_in(slot), -least), (idle, -least)], upper=0
                )
        if bucket.early_work is not None and (bucket.exact or limit <= len(bucket.starts) + 1):
            rows.append((begun := bucket.model.variable(0, 1, integer=True), 1))
            bucket.model.row([(bucket.early_work, 1), (begun, -bucket.capacity)], upper=0)
        bucket.model.row(rows, upper=limit)
