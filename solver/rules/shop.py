"""What lets a floor run a plan as it is printed: steady runs, cleanings and optional shifts."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from solver.breach import Breach, exceeds, figure
from solver.problem import Line, Problem
from solver.rules.rule import BOUNDS, Method, Rule, Usage
from solver.scheduling.cleanings import running_times
from solver.scheduling.steady import may_stand, pauses
from solver.scheduling.timetable import Timetable
from solver.tolerances import NEGLIGIBLE


class SteadyRuns(Rule):
    """Joining a product's consecutive runs turns a steady plan into an ordinary one, so the bounds leave it out."""

    name, fields, repeats_products = "Steady runs", ((Line, "steady"),), False
    honoured_by, relaxed_by = Method.ANNEALING, BOUNDS

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        problem = usage.problem
        for index, line in enumerate(problem.lines):
            runs = usage.plan.runs[index] if line.steady and not problem.timed else ()
            for number, run in enumerate(runs):
                for period, idle in pauses(problem, line, run, usage.line_time[index])[:1]:
                    yield _stands_idle(problem, index, number, run.product, period, idle)

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        problem = timetable.problem
        making = (row for row in timetable.rows if problem.lines[row.line].steady and row.quantity > NEGLIGIBLE)
        for (index, number, product), rows in groupby(making, lambda row: (row.line, row.run, row.product)):
            line, clock = problem.lines[index], problem.clocks[index]
            for before, after in pairwise(rows):
                left = [line.capacity[before.period] - before.ended, *line.capacity[before.period + 1 : after.period]]
                slack = problem.grace / max(clock.stretch(before.period), clock.stretch(after.period))
                if after.begun > slack or not all(may_stand(problem, line, product, time - slack) for time in left):
                    yield _stands_idle(problem, index, number, product, before.period, sum(left) + after.begun)
                    break


def _stands_idle(problem: Problem, line: int, run: int, product: int, period: int, idle: float) -> Breach:
    where = f"{problem.lines[line].name}, {problem.period_name(period)}: the run of {problem.products[product].name}"
    wrong = f"stands idle for {figure(idle)} {problem.time_unit} before it goes on, but runs are to be steady"
    return Breach("steady run", f"{where} {wrong}.", line, run, period, product)


class Cleanings(Rule):
    """A cleaning is a changeover that is long enough, so `openings` gives its time and its cost."""

    name, fields, repeats_products = "Clean every", ((Line, "cleaning"),), True
    honoured_by, relaxed_by = Method.ANNEALING, BOUNDS

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        problem, unit = usage.problem, usage.problem.time_unit
        for index, (line, runs) in enumerate(zip(problem.lines, usage.plan.runs, strict=True)):
            if line.cleaning is None:
                continue
            for number, (run, time) in enumerate(zip(runs, running_times(line, runs), strict=True)):
                if exceeds(run.quantity, 0) and exceeds(time, line.cleaning.every):
                    period, name = run.lots[0].period, problem.products[run.product].name
                    wrong = f"ends {figure(time)} running {unit} after the last cleaning"
                    due = f"one is due every {figure(line.cleaning.every)}"
                    text = f"{line.name}, {problem.period_name(period)}: the run of {name} {wrong}, but {due}."
                    yield Breach("cleaning", text, index, number, period, run.product)

    def further_starts(self, problem: Problem, line: Line, period: int, shortest_changeover: float) -> float:
        """A long changeover may be worth making for the cleaning that it is."""
        return 2 + 2 * line.capacity[period] / line.cleaning.time if line.cleaning else 0


class OptionalShifts(Rule):
    """A search is given the problem with some of them worked, which is an ordinary one."""

    name, fields, repeats_products = "Optional shifts", ((Line, "offers"),), False
    honoured_by = Method.ANNEALING | Method.SETUP_SEARCH

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        for line, start in sorted(usage.plan.shifts - usage.problem.optional_shifts.keys()):
            name = usage.problem.lines[line].name
            yield Breach(
                "shift", f"{name} works an extra shift on {start:%Y-%m-%d at %H:%M} that is not on offer.", line
            )

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        offered = usage.problem.optional_shifts
        yield "shifts", sum(shift.cost for key, shift in offered.items() if key in usage.plan.shifts)
