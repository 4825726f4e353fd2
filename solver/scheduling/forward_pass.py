"""Goes through the periods once, and starts each row as soon as its line, crews and components allow.

What does not fit is trimmed or carried over. A run that then breaks a rule is noted, for `fitting` to amend.
"""

import math
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.breach import exceeds
from solver.plan import Lot, Run, Runs, Starts
from solver.problem import NO_CHANGEOVER, Floats, Problem
from solver.scheduling.availability import Availability, Request
from solver.scheduling.changeovers import Opening, openings
from solver.scheduling.layout import LineTime, makeable
from solver.scheduling.locks import is_kept_lot
from solver.scheduling.machines import whole_rate
from solver.scheduling.placed import Interval, Placed
from solver.scheduling.steady import few_minutes, may_begin_again, may_stand
from solver.scheduling.stores import Stores
from solver.tolerances import LP_NOISE, NEGLIGIBLE, ROUNDING, SLIVER

_MOST_DELAY = 3
"""Working periods for which a run that cannot end may keep its line waiting."""


@dataclass(frozen=True)
class Policy:
    trims: bool = True
    """Otherwise every row stays as it is, and one that does not fit is left to the evaluator."""
    patient: bool = True
    """A row waits to make all it should, even if later rows of its period are then pushed out."""
    keeps_starts: bool = False
    """Otherwise the given starts only say which row chooses first."""
    catches_up: bool = True
    """What one run could not make is added to the product's next."""
    parts_runs: bool = True
    """A steady run that pauses becomes two where it can. Otherwise its later rows close up."""


class ForwardPass:
    def __init__(self, problem: Problem, runs: Runs, starts: Starts | None, bought: Floats, policy: Policy) -> None:
        self.problem, self.policy, self.stores = problem, policy, Stores(problem, bought, policy.trims)
        self.free = Availability(problem)
        self.placed = [self._planned(line, own, starts[line] if starts else ()) for line, own in enumerate(runs)]
        self.queues = [deque(own) for own in self.placed]
        self.arrears = [0.0] * len(problem.products)
        """What runs that are over did not make, and the product's next run takes on."""
        self.period = 0
        self.times = [LineTime(problem, line) for line in problem.lines]
        if policy.trims:
            self._drop_clashing_runs_under_way()
        for self.period in range(len(problem.periods)):
            self.stores.open(self.period, self.free)
            for time in self.times:
                time.move_to(self.period)
            self._place_rows()
            self.stores.close(self.free)

    def _planned(self, index: int, runs: Sequence[Run], starts: Sequence[float]) -> list[Placed]:
        line, times, planned = self.problem.lines[index], iter(starts), []
        every = line.cleaning.every if line.cleaning else math.inf
        interval = Interval(every - (line.cleaning.running if line.cleaning else 0.0))
        for run, opening in zip(runs, openings(line, runs), strict=True):
            rate = whole_rate(self.problem, line.rates[run.product])
            interval = Interval(every) if opening.cleaned else interval
            interval.spare -= run.quantity * rate.time_per_unit
            wanted_starts = dict(zip((lot.period for lot in run.lots), times, strict=False))
            planned.append(Placed(index, run, rate, opening, wanted_starts, interval))
        return planned

    def _drop_clashing_runs_under_way(self) -> None:
        """They hold their tools from the horizon's start."""
        first = [queue[0] for queue in self.queues if queue and queue[0].opening.under_way and queue[0].plan.quantity]
        for run in sorted(first, key=lambda run: not self._is_rigid(run.plan.lots[0])):
            wanted = self.problem.claims[run.line][run.plan.product]
            if any(any(self.free.blocked(each.resource, each.holding)) for each in wanted if each.holding):
                self.queues[run.line].popleft().broken = True
            else:
                self.free.hold(run.line, run.plan.product, self.free.edges[0])

    def _is_rigid(self, lot: Lot) -> bool:
        return is_kept_lot(self.problem, lot) or not self.policy.trims

    def _due(self, line: int) -> list[Placed]:
        due = []
        for run in self.queues[line]:
            if run.plan.lots[0].period > self.period:
                break
            due.append(run)
        return due

    def _place_rows(self) -> None:
        due = {line: deque(runs) for line in range(len(self.queues)) if (runs := self._due(line))}
        coming = Counter(run.plan.product for runs in due.values() for run in runs)
        turns = {line: self._turn(runs[0]) for line, runs in due.items()}
        waiting: dict[int, set[int]] = {}
        while due:
            line = min(due, key=lambda line: (line in waiting, turns[line]))
            run, *later = due[line]
            if self.policy.catches_up:
                self._take_on_arrears(run)
            request = Request(self.free, line, run.plan.product, self.times[line].used)
            if line not in waiting and (lacking := self._lacking(run, request, coming)):
                waiting[line] = lacking  # until those are placed
                continue
            waiting.pop(line, None)
            ended = self._place(run, request, later)
            for each in [run] if ended else list(due[line]):
                due[line].popleft()
                coming[each.plan.product] -= 1
                waiting = {other: lacks for other, lacks in waiting.items() if each.plan.product not in lacks}
            if ended:
                self.queues[line].popleft()
                self.free.release(line, run.worked_until)
                self.arrears[run.plan.product] += max(run.unmade, 0.0)
            if due[line]:
                turns[line] = self._turn(due[line][0])
            else:
                del due[line]

    def _take_on_arrears(self, run: Placed) -> None:
        product, planned = run.plan.product, run.plan.quantity + run.extra
        if exceeds(self.arrears[product], 0) and planned and not any(map(self._is_rigid, run.plan.lots)):
            most = min(run.rate.max_lot, planned + run.interval.spare / run.rate.time_per_unit)
            most = makeable(self.problem, most) if most < math.inf else most
            more = max(run.allowed(min(planned + self.arrears[product], most)) - planned, 0.0)
            run.interval.spare -= more * run.rate.time_per_unit
            run.extra, self.arrears[product] = run.extra + more, self.arrears[product] - more

    def _turn(self, run: Placed) -> float:
        if self.free.held.get(run.line):
            return -math.inf  # others can have its tools only once it is known when it ends
        free = self.free.clocks[run.line].time(self.period, self.times[run.line].used, starting=True)
        return run.wanted_starts.get(self.period, free)

    def _since(self, run: Placed) -> float:
        keeps = self.policy.keeps_starts or self.period < self.problem.frozen_periods
        wanted = run.wanted_starts.get(self.period, -math.inf) if keeps else -math.inf
        return max(self.times[run.line].used, self.free.clocks[run.line].used_by(self.period, wanted))

    def _lacking(self, run: Placed, request: Request, coming: Counter[int]) -> set[int]:
        if not any(coming[component] for component in request.supplies):
            return set()
        setup_time, quantity, _ = self._wanted(run)
        begins = self._since(run) + setup_time + request.slack
        return {each for each in request.supplies if coming[each] and request.supplied_from(each, quantity) > begins}

    def _wanted(self, run: Placed) -> tuple[float, float, Lot | None]:
        """The setup time and quantity that are due by now, and the row if it must stay as it is."""
        lots = [lot for lot in run.plan.lots if lot.period <= self.period]
        own = lots[-1]
        if own.period == self.period and self._is_rigid(own):
            fixed = not self.policy.trims or own.period < self.problem.frozen_periods or not own.quantity
            return own.setup_time if fixed else max(run.setup_left, 0.0), own.quantity, own
        if self.period < self.problem.frozen_periods or not self.policy.trims:
            return 0.0, 0.0, None
        quantity = sum(lot.quantity for lot in lots)
        quantity += (run.extra if quantity > 0 else 0.0) - run.made
        if quantity <= ROUNDING * max(run.made, 1.0):
            quantity = 0.0
        planned = sum(lot.setup_time for lot in lots) - run.setup_done
        setup_time = run.setup_left if quantity or len(lots) == len(run.plan.lots) else min(planned, run.setup_left)
        return setup_time if setup_time > ROUNDING else 0.0, quantity, None

    def _place(self, run: Placed, request: Request, later: Sequence[Placed]) -> bool:
        """Gives the run its row in this period, if any. True if the run is over."""
        problem, period, time = self.problem, self.period, self.times[run.line]
        if run.opening.under_way and not run.lots and time.line.steady and any(time.line.capacity[:period]):
            run.opening = run.opening._replace(under_way=False)
        setup_time, quantity, rigid = self._wanted(run)
        since, latest = None, math.inf
        if self._flows(run) and (quantity or run.made) and time.line.capacity[period] > 0:
            quantity, since, latest = self._steadily(run, request, setup_time, quantity)
        capacity, last = time.line.capacity[period], run.plan.lots[-1].period
        wants = [self._wanted(other) for other in later]
        work = [s + q * other.rate.time_per_unit for (s, q, _), other in zip(wants, later, strict=True)]
        kept_later = [length for length, (*_, row) in zip(work, wants, strict=True) if row]
        if rigid:
            start = self._rigid_start(run, request, setup_time, quantity)
        elif not time.takes_row(len(kept_later)):
            start, setup_time, quantity = time.used, 0.0, 0.0
        else:
            limit = capacity - sum(kept_later)
            polite = capacity - sum(work) if not self.policy.patient or (period > last and run.may_end) else limit
            found = self._trimmed(run, request, setup_time, quantity, polite, since, latest)
            if polite < limit and (exceeds(setup_time, found[1]) or run.allowed(run.made + found[2]) < 0):
                needed = min(quantity, max(run.least - run.made, 0.0))
                found = self._trimmed(run, request, setup_time, needed, limit, since, latest)
            start, setup_time, quantity = found
        empty_run = not run.lots and period >= last and run.may_end and time.takes_row()
        lot = Lot(period, setup_time, quantity, bool(rigid and rigid.locked))
        if booked := bool(setup_time or quantity or rigid or empty_run):
            run.add(lot)
        goes_on = self._goes_on(run, later, closing=time.ends_runs or bool(kept_later))
        pauses = False
        if time.line.steady and run.made and capacity > 0 and exceeds(run.unmade, 0):
            start, pauses = self._up_to_the_end(run, request, start, lot, may_wait=goes_on)
        if booked:
            self._book(run, lot, start)
        if pauses and self._flows(run) and (goes_on or problem.timed):
            # Where starts are decisions, it may only have had to wait. The rest is tried at once.
            at_once = (problem.timed and self.policy.patient) or not booked
            goes_on = (at_once or not later) and self._begin_again(run, period + (not at_once))
            if goes_on and at_once:
                return self._place(run, Request(self.free, run.line, run.plan.product, time.used), later)
        if not goes_on and self.policy.trims:
            run.broken = not run.may_end or not run.lots
        return not goes_on

    def _goes_on(self, run: Placed, later: Sequence[Placed], *, closing: bool) -> bool:
        last, flows = run.plan.lots[-1].period, self._flows(run) and run.made > 0
        if flows and not exceeds(run.unmade, 0):
            return False
        if self.period < last and not closing:
            return True
        if not self.policy.trims:
            return self.period < last
        if self.times[run.line].line.capacity[self.period] > 0:
            run.delay += 1
        if not run.may_end:
            return not closing and run.delay <= _MOST_DELAY
        worth_a_row = not flows or run.unmade * run.rate.time_per_unit >= few_minutes(self.problem)
        return not closing and not later and exceeds(run.plan.quantity + run.extra, run.made) and worth_a_row

    def _flows(self, run: Placed) -> bool:
        """It is steady, and what is left of it may be laid out anew."""
        if not self.problem.lines[run.line].steady or self.period < self.problem.frozen_periods:
            return False
        return not any(self._is_rigid(lot) for lot in run.plan.lots if lot.period >= self.period)

    def _steadily(
        self, run: Placed, request: Request, setup_time: float, quantity: float
    ) -> tuple[float, float | None, float]:
        """What a steady run wants to make now, when it may start at the earliest, and when at the latest."""
        time = self.times[run.line]
        if run.made:
            return max(run.unmade, 0.0), time.used, time.used + request.slack
        if not (self.problem.timed and self.policy.patient and exceeds(run.unmade, quantity)):
            return run.unmade, None, math.inf
        return quantity, max(time.free - setup_time - quantity * request.pace, 0.0) + time.used, math.inf

    def _up_to_the_end(
        self, run: Placed, request: Request, start: float, lot: Lot, *, may_wait: bool
    ) -> tuple[float, bool]:
        """A steady run's first row waits so as to end with its period. Returns the start, and whether it pauses."""
        line = self.problem.lines[run.line]
        left = line.capacity[self.period] - start - lot.setup_time - lot.quantity * request.pace
        if may_stand(self.problem, line, run.plan.product, left - self.problem.timed * request.slack):
            return start, False
        if may_wait and self.problem.timed and run.made == lot.quantity and self.period >= self.problem.frozen_periods:
            free = request.earliest(start + left, lot.setup_time, lot.quantity) <= start + left + request.slack
            if free or not self._flows(run):
                return start + left, False
        return start, True

    def _begin_again(self, run: Placed, period: int) -> bool:
        """Ends a steady run that cannot go on, and makes a new run of the rest, if that can be one."""
        product, rest = run.plan.product, run.plan.quantity + run.extra - max(run.allowed(run.made), 0.0)
        if multiple := run.rate.lot_multiple:
            rest = math.floor(rest / multiple + LP_NOISE) * multiple
        if not may_begin_again(self.problem.lines[run.line], product) or exceeds(
            max(run.rate.min_lot, few_minutes(self.problem) / run.rate.time_per_unit, SLIVER), rest
        ):
            return False
        ended = replace(run, plan=Run(product, tuple(run.lots)), extra=0.0, broken=not run.may_end)
        placed, makers = self.placed[run.line], self.stores.makers[product]
        placed.insert(next(index for index, each in enumerate(placed) if each is run), ended)
        makers[next(index for index, each in enumerate(makers) if each is run)] = ended
        self.free.release(run.line, run.worked_until)
        last = run.plan.lots[-1].period
        lots = Lot(period, 0.0, rest), *([Lot(last, 0.0, 0.0)] if last > period else [])
        plan, opening = Run(product, lots), Opening(product, NO_CHANGEOVER)
        vars(run).update(vars(Placed(run.line, plan, run.rate, opening, {}, run.interval)))
        return True

    def _rigid_start(self, run: Placed, request: Request, setup_time: float, quantity: float) -> float:
        time = self.times[run.line]
        if time.line.steady and run.made:
            return time.used
        start = self._start(run, request, setup_time, quantity, time.line.capacity[self.period])
        return time.used if start is None else start

    def _start(self, run: Placed, request: Request, setup_time: float, quantity: float, limit: float) -> float | None:
        latest = limit - setup_time - quantity * request.pace + min(request.slack, NEGLIGIBLE)
        for since in dict.fromkeys((self._since(run), self.times[run.line].used)):
            if (start := request.earliest(since, setup_time, quantity)) <= latest:
                return start
        return None

    def _trimmed(
        self,
        run: Placed,
        request: Request,
        setup_time: float,
        quantity: float,
        limit: float,
        since: float | None,
        latest: float,
    ) -> tuple[float, float, float]:
        """The start, setup time and quantity of as much as can be done by `limit`, from a start in that range."""
        time = self.times[run.line]
        elapsed = time.used if since is None else since
        if since is None and (start := self._start(run, request, setup_time, quantity, limit)) is not None:
            return start, setup_time, quantity

        def split(work: float) -> tuple[float, float]:
            return min(work, setup_time), max(work - setup_time, 0.0) / request.pace

        low, high = 0.0, max(min(setup_time + quantity * request.pace, limit - elapsed), 0.0)
        work = high
        while high - low > ROUNDING * limit + 0.01 * request.slack and high > 0:
            fits = request.earliest(elapsed, *split(work)) <= min(limit + ROUNDING - work, latest)
            low, high = (work, high) if fits else (low, work)
            work = (low + high) / 2
        if since is not None and low >= setup_time + quantity * request.pace - ROUNDING:
            return max(request.earliest(elapsed, setup_time, quantity), elapsed), setup_time, quantity
        if abs(low - setup_time) < request.slack:
            low = setup_time
        elif low <= 100 * request.slack:
            low = 0.0
        setup_done, made = time.share(low, setup_time, request.pace)
        ends = self.period >= run.plan.lots[-1].period
        if time.line.steady and ends:  # unless it can go on, and make all that it should
            ends = limit < time.line.capacity[self.period] or time.ends_runs or self._is_followed(run)
        if ends and run.allowed(run.made + made) >= run.made:
            made = run.allowed(run.made + made) - run.made
        if not run.lots and (not time.may_begin(run.least, made) or (not made and low >= setup_time)):
            return time.used, 0.0, 0.0
        start = min(request.earliest(elapsed, setup_done, made), limit - setup_done - made * request.pace)
        return max(start, elapsed), setup_done, made

    def _is_followed(self, run: Placed) -> bool:
        return len(self._due(run.line)) > 1

    def _book(self, run: Placed, lot: Lot, start: float) -> None:
        clock, time, product = self.free.clocks[run.line], self.times[run.line], run.plan.product
        time.book(start, lot, run.rate.time_per_unit)
        if self.problem.timed:
            self.free.book(run.line, product, start, lot.setup_time, lot.quantity)
            run.starts.append(clock.time(self.period, start, starting=True))
            if time.used > start:
                run.worked_until = clock.time(self.period, time.used)
        self.stores.take_in(run, lot)
