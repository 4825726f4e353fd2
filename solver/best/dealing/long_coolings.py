"""A large plant has time for one cooling only: a long one on each core, or one that the cores share."""

from dataclasses import replace

from solver.best.dealing.opening import Annealing, FirstCooling
from solver.best.dealing.proofs import Proving
from solver.best.dealing.situation import Assignment
from solver.best.jobs import CLOSING_SECONDS, Anneal, Done, FixAndOptimise, Job
from solver.best.search.cooling import Cooling
from solver.best.search.parallel_cooling import ParallelCooling


class AwaitFirstCooling(FirstCooling):
    """The long cooling starts from the first one's plan. Beyond two cores, the others try for that plan too."""

    def applies(self) -> bool:
        return self.now.may_anneal and self.now.large and not self.now.annealed

    def job(self) -> Job | None:
        return super().job() if self.board.options.cores > 2 else None


class LongAnnealing(Annealing):
    warm_heat = 0.4
    part, part_if_alone = 0.7, 0.95
    """Of the time left. The rest is for other shifts, and for fix and optimise where that can take the rules."""
    least_rest_seconds = 1.5
    """Fix and optimise gains nothing in less."""

    @property
    def heat(self) -> float:
        return self.warm_heat if self.now.begins_warm else 1.0

    @property
    def seconds(self) -> float:
        no_time_after = (1 - self.part) * self.board.time_left < self.least_rest_seconds
        annealing_only = self.plant.has_lot_multiples or self.plant.problem.has_run_rules or no_time_after
        part = self.part_if_alone if annealing_only and not self.now.works_free_shifts else self.part
        return min(max(self.now.thorough_seconds, part * self.board.time_left), self.board.time_left)


class SharedCooling(LongAnnealing):
    name = "shared cooling"
    most_part, more_heat = 0.98, 1.1
    stages: ParallelCooling | None = None

    def applies(self) -> bool:
        if self.stages is None:
            return self.now.may_anneal and self.now.large and self.can_be_shared
        if self.stages.over or not self.stages.awaits_results:
            return not self.stages.over
        # A worker waits for the next stage only if that will need it.
        elsewhere = sum(isinstance(each.job, FixAndOptimise) for each in self.now.assigned.values())
        return self._cores - elsewhere <= self.stages.most_workers

    @property
    def _cores(self) -> int:
        return self.board.options.cores - self.now.working_on(Proving)

    def job(self) -> Job | None:
        board, best = self.board, self.now.best
        if self.stages is None:
            seconds = min(self.seconds, self.most_part * board.time_left - CLOSING_SECONDS)
            cooling = Cooling.for_plan(self.plant, best, seconds * board.options.cores, self.more_heat * self.heat)
            self.stages = ParallelCooling(self.plant, best, (board.seconds, board.seconds + seconds), cooling)
        job = self.stages.next_job(board.seconds, self._cores, self.now.chance)
        self.now.cooling_is_shared = not self.stages.over
        return job

    def learn(self, own: Assignment, done: Done) -> None:
        assert self.stages is not None and isinstance(own.job, Anneal)
        if plan := self.stages.job_ended(own.job, done.runs):
            self.board.offer(plan)


class LongCooling(LongAnnealing):
    name = "long cooling"
    has_worked_shifts = False

    def observe(self, other: Assignment, done: Done) -> None:
        self.has_worked_shifts |= self.now.works_free_shifts

    def applies(self) -> bool:
        now = self.now
        return now.may_anneal and now.large and not self.can_be_shared and self.jobs < self.board.options.cores

    def job(self) -> Job:
        # One worker's cooling keeps demand on time, in case the others end short. Unit lots do best that way.
        on_time = int(self.plant.unit_lots is None)
        job = self.cooling(self.seconds, self.heat, lets_be_late=self.jobs != on_time)
        # Short coolings differ by more than a few shifts save, so the load has its say once more,
        # unless its shifts have been tried and every one of them was dropped again.
        dropped = self.has_worked_shifts and not self.now.works_free_shifts
        return replace(job, chooses_shifts=bool(self.now.free_shifts) and not self.jobs and not dropped)
