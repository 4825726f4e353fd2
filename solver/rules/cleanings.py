"""A line runs only so long between two cleanings."""

from collections import defaultdict
from collections.abc import Iterator

from solver.breach import Breach, exceeds, figure
from solver.model.bucket import Bucket
from solver.model.linear import Sum, scaled, term
from solver.model.run import LineVariables
from solver.problem import Changeover, Cleaning, Line, Problem
from solver.rules.rule import BOUNDS, Method, Rule, Usage
from solver.scheduling.cleanings import overdue_runs


class Cleanings(Rule):
    """A cleaning is a changeover that is long enough, so `openings` gives its time and its cost."""

    name, fields, repeats_products = "Clean every", ((Line, "cleaning"),), True
    honoured_by, relaxed_by = Method.ANNEALING, BOUNDS

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        problem, unit = usage.problem, usage.problem.time_unit
        for index, (line, runs) in enumerate(zip(problem.lines, usage.plan.runs, strict=True)):
            for number, time in overdue_runs(line, runs):
                assert line.cleaning is not None
                period, product = runs[number].lots[0].period, runs[number].product
                where = f"{line.name}, {problem.period_name(period)}: the run of {problem.products[product].name}"
                wrong = f"ends {figure(time)} running {unit} after the last cleaning"
                text = f"{where} {wrong}, but one is due every {figure(line.cleaning.every)}."
                yield Breach("cleaning", text, index, number, period, product)

    def line_rows(self, variables: LineVariables) -> None:
        if (cleaning := variables.line.cleaning) is None:
            return
        intervals = [(max(cleaning.every - cleaning.running, 0.0), list[tuple[int, float]](), [0.0])]
        for run in variables.runs:
            if run.place.opening.cleaned:
                intervals.append((cleaning.every, [], [0.0]))
            _, making, rounding = intervals[-1]
            making += scaled(run.total, run.place.rate.time_per_unit)
            if (run.place.rate.lot_multiple or 1) == 1 and not all(row.kept for row in run.rows):
                rounding.append(run.place.rate.time_per_unit)
        for most, making, rounding in intervals:
            variables.rounding_time[variables.model.row(making, upper=most)] = sum(rounding)

    def bucket_rows(self, bucket: Bucket) -> None:
        """It counts the cleanings that the period's production calls for, wherever in the period they fall."""
        if (cleaning := bucket.machine.line.cleaning) is None:
            return
        model, unit = bucket.model, bucket.stock.scales.time
        count, added = _cleanings(bucket, cleaning)
        making = [(made, float(bucket.machine.pace[slot])) for slot, made in bucket.made.items()]
        running = bucket.after.running = model.variable(0, cleaning.every, unit=unit)
        at_first = 0.0 if bucket.period else min(cleaning.running, cleaning.every)
        since = [*term(bucket.before.running, 1), *making, *scaled(count, -cleaning.every), (running, -1.0)]
        model.row(since, upper=-at_first)
        bucket.work += added
        if not bucket.strict:
            if bucket.period + 1 in bucket.machine.periods:
                bucket.after.cleaned_ahead = model.variable(0, cleaning.time, unit=unit)
            moved = term(bucket.after.cleaned_ahead, 1) + term(bucket.before.cleaned_ahead, -1)
            bucket.work += moved
            model.row(moved + added, lower=0)

    def further_starts(self, problem: Problem, line: Line, period: int, shortest_changeover: float) -> float:
        """A long changeover may be worth making for the cleaning that it is."""
        return 2 + 2 * line.capacity[period] / line.cleaning.time if line.cleaning else 0


def _cleanings(bucket: Bucket, cleaning: Cleaning) -> tuple[Sum, Sum]:
    """How many there are, and the time that they add to the changeovers."""
    model, most = bucket.model, 2 + bucket.capacity / cleaning.time
    alike: dict[Changeover, Sum] = defaultdict(list)
    for arc, variable in bucket.arcs.items():
        alike[bucket.machine.changeover(*arc)].append((variable, 1.0))
    alone = model.variable(0, most, cleaning.cost, integer=bucket.exact)
    count, added = [(alone, 1.0)], [(alone, cleaning.time)]
    for changeover, arcs in alike.items():
        if not exceeds(cleaning.time, changeover.time):
            count += arcs
            continue
        more = model.variable(0, most, cleaning.lengthened(changeover).cost - changeover.cost, integer=bucket.exact)
        model.row([*arcs, (more, -1)], lower=0)
        count.append((more, 1.0))
        added.append((more, cleaning.time - changeover.time))
    return count, added
