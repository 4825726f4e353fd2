"""How a solve opens: a valid plan, then a good one on screen within the first second, then a proper cooling."""

from dataclasses import replace

from solver.best.dealing.situation import Assignment, Part
from solver.best.jobs import Anneal, Done, Fit, Job, Repair
from solver.best.search.cooling import Cooling, polishing_seconds, thorough_seconds
from solver.rules.rule import Method

_PATIENT_SHARE = 0.5
"""Of the time limit, for a job without which there is no plan worth having."""
_SHARED_FROM_LINES = 4


class RepairStart(Part):
    """Makes the plan to start from valid again."""

    name, method, needs_a_plan = "repair", Method.ANNEALING, False

    def applies(self) -> bool:
        now = self.now
        # The start may have been given up. Or it is valid, and the LP that is slow on the clock follows a cooling too.
        needless = now.constructed or (now.start_is_repaired and self.plant.problem.timed and not self.plant.tiny)
        return now.start is not None and not self.jobs and not (needless and now.kernels_ready)

    def job(self) -> Job:
        assert self.now.start is not None
        # Annealing waits for it, so it gets much time only if there is no plan without it.
        seconds = 1 + polishing_seconds(self.plant.problem) if self.board.best else _PATIENT_SHARE * self.now.limit
        return Repair(seconds, plan=self.now.start)


class FitFirstPlan(Part):
    """While the annealer is being compiled. A quick cooling gives a better plan sooner."""

    name, method = "fit", Method.ANNEALING

    def applies(self) -> bool:
        return self.now.constructed is not None and not self.now.kernels_ready and not self.jobs

    def job(self) -> Job:
        return Fit(_PATIENT_SHARE * self.now.limit, plan=self.now.constructed)


class Annealing(Part):
    """What all kinds of cooling have in common."""

    method = Method.ANNEALING
    warm_heat, calm_heat, staged_heat = 0.3, 0.12, 0.7
    late_prices, late_chance, late_heat = (0.08, 0.25), 0.75, 0.2

    @property
    def can_be_shared(self) -> bool:
        many_lines = len(self.plant.working_lines) >= _SHARED_FROM_LINES
        return many_lines and not self.plant.problem.timed and self.board.options.cores > 1

    def cooling(self, seconds: float, heat: float, *, lets_be_late: bool = False) -> Anneal:
        self.now.cooling_begun = True
        cooling = Cooling.for_plan(self.plant, self.now.best, seconds, heat)
        late_price = lets_be_late * self.between(*self.late_prices)
        if late_price and self.plant.unit_lots is not None:
            # Whole orders pass each other by being late, so cheap lateness does the work of heat.
            cooling, late_price = Cooling.from_changeovers(self.plant, self.late_heat, fall=3), self.late_prices[0]
        return Anneal(seconds, replace(cooling, late_price=late_price), to_beat=self.now.cost_to_beat)

    @property
    def starts_trimmed(self) -> bool:
        """What the forward pass trims off a first plan says nothing of what a run costs."""
        plant = self.plant
        trimmed = plant.has_stages or self.now.constructed or (plant.problem.timed and plant.problem.has_run_rules)
        return bool(trimmed) and not plant.tiny

    def untrimmed_cooling(self, seconds: float, *, polished: bool) -> Anneal:
        now, plant = self.now, self.plant
        calm = now.begins_warm and self.board.commitments is not None
        # More heat would spoil what a calm re-plan keeps, unless constructed weeks have still to be annealed.
        warm_heat = self.calm_heat if calm and now.constructed is None else self.warm_heat
        cooling = Cooling.from_changeovers(plant, warm_heat if now.begins_warm else self.staged_heat)
        by_stages = plant.has_stages and not now.begins_warm
        return Anneal(seconds, cooling, polished=polished, by_stages=by_stages, near_first=calm, plan=now.constructed)

    def learn(self, own: Assignment, done: Done) -> None:
        self.now.annealed_at = min(self.now.annealed_at, self.board.seconds)


class FirstCooling(Annealing):
    name = "first cooling"
    share, most_seconds, tiny_seconds = 0.125, 2.5, 0.5
    staged_part = 0.4
    """Of a thorough cooling's time, and on one core at most of the time left."""
    most_staged_seconds = 3.3
    """So that its plan is there after five seconds."""
    hurried_from, most_hurried_seconds = 1.5, 9.0
    """Where a thorough cooling needs so many times the time left, this one takes all of it, up to those seconds."""

    def applies(self) -> bool:
        now = self.now
        if not now.may_anneal or now.cooling_begun:
            return False
        # Beside a single quick cooling, the other core is better spent on the first bound.
        beside_quick = now.working_on(QuickCooling) and not self.plant.problem.timed
        return not (beside_quick and self.plant.whole_model_fits and now.prover is None)

    def job(self) -> Job | None:
        now, plant = self.now, self.plant
        most = self.tiny_seconds if plant.tiny else self.most_seconds
        if not self.starts_trimmed:
            return self.cooling(min(self.share * now.limit, most), self.warm_heat if now.begins_warm else 1.0)
        now.cooling_begun, thorough = True, thorough_seconds(plant, now.constructed or now.best.plan)
        left = self.board.time_left
        if thorough > self.hurried_from * left:
            # Another core shows a plan meanwhile, and one long cooling is better than two short ones.
            seconds = min(left * (1 if self.board.options.cores > 1 else self.staged_part), self.most_hurried_seconds)
        else:
            seconds = min(max(most, self.staged_part * thorough), self.staged_part * left, self.most_staged_seconds)
        return self.untrimmed_cooling(seconds, polished=True)


class ShiftsForTheLoad(Annealing):
    """Beside the first cooling, one with the optional shifts that the load calls for."""

    name = "shifts for the load"
    heat = 0.7

    def applies(self) -> bool:
        now = self.now
        return bool(now.free_shifts) and now.may_anneal and now.cooling_begun and not (self.jobs or self.plant.tiny)

    def job(self) -> Job:
        # With less time than the first cooling it would lose to that, even where the shifts pay.
        rivals = [each.job.seconds for each in self.now.assigned.values() if isinstance(each.part, FirstCooling)]
        seconds = min(max([FirstCooling.share * self.now.limit, *rivals]), FirstCooling.most_seconds)
        return Anneal(seconds, Cooling.from_changeovers(self.plant, self.heat), polished=False, chooses_shifts=True)

    def learn(self, own: Assignment, done: Done) -> None:
        """The first cooling is still to be waited for."""


class QuickCooling(Annealing):
    name = "quick cooling"
    share, most_seconds, heat = 0.25, 0.6, 2.5
    stands_for_first = False
    timed_part, most_timed_seconds = 0.1, 2.5
    """On the clock it takes that part of a thorough cooling's time."""

    @property
    def leads_to_sharing(self) -> bool:
        """A shared cooling shows no plan until late, so only a short solve goes straight to it."""
        hurried = FirstCooling.share * self.now.limit < FirstCooling.most_seconds
        return hurried and self.can_be_shared and self.now.large

    def applies(self) -> bool:
        now, plant = self.now, self.plant
        if not now.may_anneal or now.annealed or plant.tiny:
            return False
        if plant.problem.timed or now.start:
            return not self.jobs and self.starts_trimmed
        return self.jobs < (1 if plant.whole_model_fits or self.leads_to_sharing else 2)

    def job(self) -> Job:
        now, seconds = self.now, min(self.share * self.now.limit, self.most_seconds)
        if self.starts_trimmed:
            thorough, self.stands_for_first = thorough_seconds(self.plant, now.constructed or now.best.plan), True
            most = min(self.timed_part * thorough, self.most_timed_seconds, self.share * now.limit)
            left = self.board.time_left
            if (
                left < min(self.timed_part * thorough, FirstCooling.most_hurried_seconds)
                and self.board.options.cores > 1
            ):
                # Nothing quick is of use on such a plant. Hurried coolings differ widely, so a second one is.
                most = left
            return self.untrimmed_cooling(max(seconds, most), polished=False)
        self.stands_for_first = self.leads_to_sharing or FirstCooling.share * now.limit <= 1.5 * self.most_seconds
        now.cooling_begun |= self.stands_for_first
        cooling = Cooling.for_plan(self.plant, now.best, seconds, self.heat, annealed=False)
        return Anneal(seconds, cooling, polished=False)

    def learn(self, own: Assignment, done: Done) -> None:
        if self.stands_for_first:
            super().learn(own, done)
