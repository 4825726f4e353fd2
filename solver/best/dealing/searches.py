"""The searches that follow the opening. A few go as soon as they apply; the others take turns."""

import math
from dataclasses import replace

from solver.best.dealing.opening import Annealing
from solver.best.dealing.situation import Assignment, Part, Situation
from solver.best.jobs import BreakTies, Done, FixAndOptimise, Job, SearchSetups
from solver.best.search import fix_and_optimise
from solver.best.search.choose_shifts import changed_shifts
from solver.best.search.cooling import Cooling, polishing_seconds
from solver.rules.rule import Method


class TieBreak(Part):
    """Once the cost is settled. Where the gap is reached, the solve ends with it, so the other workers wait."""

    name, method = "ties", Method.ANNEALING
    tiny_seconds = 1.0

    def applies(self) -> bool:
        if not self.board.ties_open or self.now.repairing:
            return False
        settled = self.now.annealed and self.board.seconds > min(self.tiny_seconds, self.now.limit / 2)
        return self.board.gap_reached or (self.plant.tiny and settled and not self.jobs)

    def job(self) -> Job | None:
        return None if self.jobs else BreakTies(1 + polishing_seconds(self.plant.problem))

    def learn(self, own: Assignment, done: Done) -> None:
        self.board.ties_open = False


class FollowLp(Part):
    """After each LP of the tight model. Where that is nearly whole, its changeovers hold the optimum."""

    name, method = "follow the LP", Method.TIGHT_MODEL
    nearly_whole = 1.5
    """Changeovers that the LP uses, for each one of the best plan."""
    support: fix_and_optimise.LpSupport | None = None

    def observe(self, other: Assignment, done: Done) -> None:
        self.support = done.support or self.support

    def applies(self) -> bool:
        return bool(self.support) and not (self.plant.tiny or self.plant.problem.has_run_rules)

    def job(self) -> Job:
        now, support, self.support = self.now, self.support or {}, None
        seconds = 1 + 2 * now.lp_seconds
        if sum(map(len, support.values())) >= self.nearly_whole * max(now.best.changeover_count, 1):
            seconds = min(seconds, now.limit / 20)
        return FixAndOptimise(seconds, math.inf, fix_and_optimise.follow_the_lp, support)


class TakesTurns(Part):
    """Of those that apply, the one that has had least of its due goes next. More is due to one that lately paid."""

    weight, overhead_seconds = 1.0, 0.1
    gain_weight, most_counted_gain, memory_seconds = 8, 0.002, 8
    seconds = gain = 0.0
    """Both fade with time."""

    @property
    def due(self) -> float:
        return self.weight

    def served(self, all_gains: float) -> float:
        planned = sum(each.job.seconds for each in self.now.assigned.values() if each.part is self)
        share_of_gains = self.gain / all_gains if all_gains else 0.0
        return (self.seconds + planned + self.overhead_seconds) / (self.due + self.gain_weight * share_of_gains)

    def observe(self, other: Assignment, done: Done) -> None:
        if isinstance(other.part, TakesTurns):
            seconds, own = self.board.seconds - other.began, other.part is self
            fading = math.exp(-seconds / self.memory_seconds)
            self.seconds = fading * (self.seconds + seconds if own else self.seconds)
            self.gain = fading * self.gain + (min(other.gain, self.most_counted_gain) if own else 0.0)


class RepeatedCooling(TakesTurns):
    weight, overhead_seconds = 2.0, 0.4
    gap_per_weight, most_gap_weight = 0.02, 4
    most_share, least_seconds, doubles_after = 0.25, 1.2, 30
    tiny_share = 0.15
    """Of the time so far."""

    @property
    def due(self) -> float:
        """Fix and optimise is only as good as its LP, so a wide gap favours annealing."""
        return self.weight + min((self.board.gap or 0.0) / self.gap_per_weight, self.most_gap_weight)

    @property
    def length(self) -> float:
        grown = self.now.thorough_seconds * (1 + self.board.seconds / self.doubles_after)
        if self.plant.tiny:  # many tries find its optimum sooner than a few long ones
            grown = min(grown, self.tiny_share * max(self.board.seconds, 0.5))
        return min(grown, max(self.most_share * self.now.limit, self.least_seconds))

    def applies(self) -> bool:
        now = self.now
        has_time = self.plant.whole_model_fits or now.thorough_seconds < 2 * self.board.time_left
        return now.may_anneal and (has_time or self.plant.problem.has_run_rules) and not now.cooling_is_shared


class FurtherCooling(RepeatedCooling, Annealing):
    name = "further cooling"
    heats, stages_chance = (0.6, 2.0), 0.5

    def job(self) -> Job:
        chance = self.now.chance
        job = self.cooling(self.length, self.between(*self.heats), lets_be_late=chance.random() < self.late_chance)
        if self.plant.has_stages and chance.random() < self.stages_chance:
            return replace(job, seconds=2 * job.seconds, by_stages=True)
        return job


class WarmCooling(RepeatedCooling, Annealing):
    name, heats = "warm cooling", (0.18, 0.55)
    overhead_seconds = 0.2

    def job(self) -> Job:
        lets_be_late = self.now.chance.random() < self.late_chance
        # What it would leave of the time may be too little for another.
        seconds = self.board.time_left if self.board.time_left < 0.9 * self.length else self.length / 2
        job = self.cooling(seconds, 1.0, lets_be_late=lets_be_late)
        return replace(job, cooling=job.cooling.cooler(self.between(*self.heats)))


class ShiftTrial(TakesTurns, Annealing):
    """A short cooling with a shift more or less. It counts only if it beats the best plan."""

    name, heats = "other shifts", (0.15, 0.8)
    weight, weight_if_unlikely = 6.0, 0.5
    tiny_seconds, part = 0.15, 0.15
    """`part` is of a thorough cooling's time."""

    @property
    def due(self) -> float:
        return self.weight if self.plant.tiny or self.now.shifts_may_pay else self.weight_if_unlikely

    def applies(self) -> bool:
        return bool(self.now.free_shifts) and self.now.may_anneal and not self.now.cooling_is_shared

    def job(self) -> Job:
        now, heat = self.now, self.between(*self.heats)
        seconds = self.part * now.thorough_seconds * (1 + self.board.seconds / 60)
        job = self.cooling(self.tiny_seconds, 2.0) if self.plant.tiny else self.cooling(seconds, heat)
        plan = replace(now.best.plan, shifts=changed_shifts(now.best, self.plant.locks, now.chance))
        return replace(job, plan=plan, to_beat=math.inf if self.plant.tiny else job.to_beat)


class SetupSearch(RepeatedCooling):
    name, method = "search of setups", Method.SETUP_SEARCH
    heat, overhead_seconds = 2.0, 1.5
    far, far_weight = 1.05, 0.1
    """It gets less time while it ends that far above the best cost, as it does on a line with very many periods."""
    ends_far = False
    climbs = 0.003, 0.02
    """The range of the share of its moves that it accepts at first although they cost more."""

    @property
    def due(self) -> float:
        return (self.far_weight if self.ends_far else 2) * super().due

    def learn(self, own: Assignment, done: Done) -> None:
        self.ends_far = done.cost > self.far * self.now.best.cost

    def applies(self) -> bool:
        return super().applies() and not self.plant.locks.keeps_rows and not self.plant.tiny

    def job(self) -> Job:
        sizes = [len(machine.products) * len(machine.periods) for machine in self.plant.machines]
        (machine,), seconds = self.now.chance.choices(range(len(sizes)), sizes), self.length
        hottest = Cooling.for_plan(self.plant, self.now.best, seconds, self.heat).hot
        return SearchSetups(
            seconds * math.sqrt(sizes[machine] / sum(sizes)), machine, hottest, self.between(*self.climbs)
        )


class Neighbourhood(TakesTurns):
    """Fix and optimise. How much it frees follows how long the last one took."""

    method = Method.TIGHT_MODEL
    size, least_size = 120.0, 20
    first_seconds, growth = 0.6, 1 / 40
    quick_part = 0.3

    def __init__(self, situation: Situation, choose: fix_and_optimise.Chooser) -> None:
        super().__init__(situation)
        self.choose, self.name = choose, choose.__name__.replace("_", " ")

    def applies(self) -> bool:
        # Its model has neither steady runs nor the cleanings' places, so what it gains is lost in making it fit.
        return bool(self.plant.machines) and not (self.now.repairing or self.plant.problem.has_run_rules)

    def job(self) -> Job:
        seconds = self.first_seconds + self.growth * self.board.seconds
        return FixAndOptimise(seconds, self.size, self.choose)

    def learn(self, own: Assignment, done: Done) -> None:
        quick = self.board.seconds - own.began < self.quick_part * own.job.seconds
        factor = 0.75 if not done.finished else 1.25 if quick else 1.05
        self.size = min(max(factor * self.size, self.least_size), self.plant.size + self.least_size)
