"""One long cooling of a large plant, shared among the workers.

It goes in stages. In each, the lines are dealt out anew among the free workers, and their results are put together.
"""

import random

from solver.best.jobs import Anneal
from solver.best.plant import Plant
from solver.best.search.cooling import Cooling, polishing_seconds
from solver.evaluation import Evaluation
from solver.plan import Plan, Runs, with_lines
from solver.scheduling.supply import with_supply

_STAGES = 14
_LEAST_STAGE = 0.8
"""Of the quantity LP's time, which grows with the plant as loading a stage does."""


class ParallelCooling:
    def __init__(self, plant: Plant, start: Evaluation, span: tuple[float, float], cooling: Cooling) -> None:
        self.plant, self.plan, self.cooling = plant, start.plan, cooling
        self.began, self.seconds = span[0], span[1] - span[0]
        self.waiting: list[Anneal] = []
        self.under_way = 0
        self.over = False
        self.most_workers = len(plant.working_lines) // 2

    @property
    def awaits_results(self) -> bool:
        return self.under_way > 0 and not self.waiting

    def next_job(self, now: float, workers: int, chance: random.Random) -> Anneal | None:
        """None while the stage before is still being worked on."""
        if not self.waiting and not self.under_way:
            self._deal((now - self.began) / self.seconds, workers, chance)
        if not self.waiting:
            return None
        self.under_way += 1
        return self.waiting.pop()

    def _deal(self, since: float, workers: int, chance: random.Random) -> None:
        lines = set(self.plant.working_lines)
        until = since + max(1 / _STAGES, _LEAST_STAGE * polishing_seconds(self.plant.problem) / self.seconds)
        parts = min(workers, self.most_workers)
        # In the last stage one worker has all lines, to settle what the others did to shared products.
        last_stage = 1 - min(max(2.2 * polishing_seconds(self.plant.problem) / self.seconds, 1 / _STAGES), 0.15)
        if since > last_stage - 0.2 / _STAGES:
            until, parts, self.over = 1.0, 1, True
        elif until > last_stage - 0.5 / _STAGES:
            until = last_stage
        for left in range(parts, 0, -1):
            share, own = len(lines) // left, set[int]()
            while len(own) < share:
                own |= self.plant.related_lines(share - len(own), chance, lines - own)
            lines -= own
            seconds = (until - since) * self.seconds
            self.waiting.append(Anneal(seconds, self.cooling.part(since, until), frozenset(own), plan=self.plan))

    def job_ended(self, job: Anneal, runs: Runs | None) -> Plan | None:
        """The plan that a whole stage has come to."""
        self.under_way -= 1
        if runs:
            self.plan = self.plan.with_runs(with_lines(self.plan.runs, runs, job.lines or ()))
        if self.under_way or self.waiting:
            return None
        self.plan = with_supply(self.plant.problem, self.plan)
        return self.plan
