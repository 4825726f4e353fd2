"""A worker process: it does one job after another, and reports plans and bounds as it finds them."""

from contextlib import suppress

from solver.best.bounds.bounded_problem import bounded_problem
from solver.best.bounds.relaxation import Relaxation
from solver.best.native import loader
from solver.best.plant import Plant
from solver.best.search.tidying import tidied
from solver.evaluation import Evaluation
from solver.model.linear import Model
from solver.model.quantities import made_to_fit
from solver.plan import Plan
from solver.problem import Problem
from solver.processes.workers import Link
from solver.scheduling.locks import Locks
from solver.shifts import ShiftKey


def load_kernels() -> None:
    with suppress(OSError):  # they are still being compiled
        loader.load()


def stand_by() -> None:
    """What a worker can do before it has a problem."""
    load_kernels()
    model = Model()
    model.variable()
    model.solve()


def work(link: Link, problem: Problem, searched: Problem, locks: Locks) -> None:
    load_kernels()
    runner = JobRunner(Plant(bounded_problem(problem, locks), locks), Plant(searched, locks), link)
    while True:
        link.send(link.receive().in_the_time_left().run(runner))


class JobRunner:
    """Bounds are for `bounded`. `plant` also has the prices that break ties and calm a re-plan."""

    def __init__(self, bounded: Plant, plant: Plant, link: Link) -> None:
        self.bounded, self.plant, self.problem, self.link = bounded, plant, plant.problem, link
        self._relaxation: Relaxation | None = None
        self._last_found: Evaluation | None = None

    def work_shifts(self, shifts: frozenset[ShiftKey]) -> None:
        """Makes `plant` and `problem` those with the time of these optional shifts."""
        if (problem := self.problem.working(shifts)) is not self.problem:
            self.plant, self.problem = Plant(problem, self.plant.locks), problem

    def found(self, evaluation: Evaluation | None) -> None:
        if evaluation is self._last_found:
            return
        self._last_found = evaluation
        if evaluation and self.plant.locks.frozen_starts:
            evaluation = made_to_fit(self.problem, self.plant.locks.with_frozen_starts(evaluation.plan))
        if evaluation:
            self.link.send(tidied(evaluation, self.plant.locks).plan)

    def hand_in(self, plan: Plan) -> Evaluation | None:
        """An annealer's plan. Only if it had to be made to fit is it evaluated here."""
        problem = self.problem
        if not (
            problem.timed or problem.whole_units or problem.has_stock_limits or problem.has_run_rules or plan.shifts
        ):
            self.link.send(plan)
            return None
        fitting = made_to_fit(problem, self.plant.locks.with_frozen_starts(plan))
        self.found(fitting)
        return fitting

    def relaxation(self, plan: Evaluation) -> Relaxation:
        """The whole tight model, which stays in this process with its cuts."""
        if self._relaxation is None:
            self._relaxation = Relaxation(self.bounded, plan.shortage, self.problem)
        self._relaxation.allow_short(plan.shortage)
        return self._relaxation
