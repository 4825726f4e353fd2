"""How much one run makes: min lot, max lot and lot multiple."""

import math

from solver.breach import exceeds, figure
from solver.model.bucket import Bucket
from solver.model.linear import Sum, scaled, term
from solver.model.run import RunVariables
from solver.problem import Line, Problem, Rate
from solver.rules.rule import BOUNDS, SEARCHES, Complaints, Method, Rule
from solver.scheduling.changeovers import RunInPlace
from solver.scheduling.machines import greatest_lot


class MinLot(Rule):
    name, fields, repeats_products = "Min lot", ((Rate, "min_lot"),), False
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.THESIS, Method.LOCATION | Method.LAGRANGIAN

    def check_run(self, place: RunInPlace) -> Complaints:
        if exceeds(place.min_lot, place.run.quantity):
            yield "min lot", f"makes {figure(place.run.quantity)}, below the min lot of {figure(place.min_lot)}"

    def run_rows(self, run: RunVariables) -> None:
        run.model.row(run.total + run.waived, lower=min(run.place.min_lot, run.place.rate.max_lot))

    def bucket_rows(self, bucket: Bucket) -> None:
        """Unless periods are strict, the run that is open at a period's end may still owe part of its min lot."""
        model = bucket.model
        for slot, made in bucket.made.items():
            least = float((bucket.machine.min_lot if bucket.strict else bucket.machine.least_lot)[slot])
            owed = bucket.before.owed.get(slot)
            if least == 0 or (slot not in bucket.starts and owed is None):
                continue
            if not bucket.strict and slot in bucket.after.setup and bucket.period + 1 in bucket.machine.periods:
                bucket.after.owed[slot] = model.variable(unit=bucket.unit(slot))
                model.row([(bucket.after.owed[slot], 1), (bucket.after.setup[slot], -least)], upper=0)
            due = term(bucket.starts.get(slot), -least) + term(owed, -1) + term(bucket.after.owed.get(slot), 1)
            model.row([(made, 1), *due], lower=0)


class MaxLot(Rule):
    name, fields, repeats_products = "Max lot", ((Rate, "max_lot"),), True
    honoured_by = Method.ANNEALING | Method.TIGHT_MODEL
    relaxed_by = Method.SETUP_SEARCH | Method.LOCATION | Method.LAGRANGIAN

    def check_run(self, place: RunInPlace) -> Complaints:
        if exceeds(place.run.quantity, place.rate.max_lot):
            yield "max lot", f"makes {figure(place.run.quantity)}, above the max lot of {figure(place.rate.max_lot)}"

    def run_rows(self, run: RunVariables) -> None:
        if run.place.rate.max_lot < math.inf:
            run.model.row(run.total, upper=run.place.rate.max_lot)

    def bucket_rows(self, bucket: Bucket) -> None:
        for slot, made in bucket.made.items():
            rate = bucket.machine.rates[slot]
            if rate.max_lot < math.inf and not bucket.exact:
                _max_lot(bucket, slot, made, rate.max_lot)
            elif rate.max_lot < math.inf and not rate.lot_multiple:
                _run_sizes(bucket, slot)

    def further_starts(self, problem: Problem, line: Line, period: int, shortest_changeover: float) -> float:
        limited = (rate for rate in line.rates.values() if rate.max_lot < math.inf)
        return sum(2 + 2 * line.capacity[period] / (rate.time_per_unit * rate.max_lot) for rate in limited)


class LotMultiple(Rule):
    name, fields, repeats_products = "Lot multiple", ((Rate, "lot_multiple"),), False
    honoured_by, relaxed_by = Method.ANNEALING, BOUNDS

    def check_run(self, place: RunInPlace) -> Complaints:
        multiple = place.rate.lot_multiple
        if multiple and not place.opening.under_way:
            batches = place.run.quantity / multiple
            if exceeds(abs(batches - round(batches)), 0):
                yield "lot multiple", f"makes {figure(place.run.quantity)}, not a multiple of {figure(multiple)}"

    def run_rows(self, run: RunVariables) -> None:
        if run.place.rate.lot_multiple and not run.place.opening.under_way:
            run.batches = run.model.variable(integer=True)
            run.model.equal([*run.total, *run.waived, (run.batches, -run.place.rate.lot_multiple)])

    def bucket_rows(self, bucket: Bucket) -> None:
        for slot in bucket.made if bucket.exact else ():
            if bucket.machine.rates[slot].lot_multiple:
                _run_sizes(bucket, slot)


def _max_lot(bucket: Bucket, slot: int, made: int, most: float) -> None:
    """Each start allows one more max lot; what the open run has used of its own is carried on."""
    used = None
    if slot in bucket.after.setup:
        used = bucket.after.lot_so_far[slot] = bucket.model.variable(unit=bucket.unit(slot))
        bucket.model.row([(used, 1), (bucket.after.setup[slot], -most)], upper=0)
    allowed = term(bucket.before.setup.get(slot), most) + term(bucket.starts.get(slot), most)
    left = term(bucket.after.setup.get(slot), -most) + term(used, 1)
    bucket.model.row([(made, -1), *term(bucket.before.lot_so_far.get(slot), -1), *allowed, *left], lower=0)


def _run_sizes(bucket: Bucket, slot: int) -> None:
    """Splits the quantity among the run carried in, the runs wholly inside, and the run left open."""
    model, machine, rate = bucket.model, bucket.machine, bucket.machine.rates[slot]
    least, most = float(machine.least_lot[slot]), min(rate.max_lot, sum(machine.line.capacity) / rate.time_per_unit)
    head, inside, tail, closed, kept = (model.variable(unit=bucket.unit(slot)) for _ in range(5))
    stays = model.variable(0, int(slot in bucket.before.setup and slot in bucket.after.setup), integer=True)
    closes = [*term(bucket.before.setup.get(slot), 1), (stays, -1)]
    opens = [*term(bucket.after.setup.get(slot), 1), (stays, -1)]
    wholly_inside = term(bucket.starts.get(slot), 1) + scaled(opens, -1)
    under_way = bucket.before.under_way if slot == machine.first_slot else None
    for count in (closes, opens, wholly_inside):
        model.row(count, lower=0)
    if slot in bucket.starts:
        most_starts = model.upper[bucket.starts[slot]]
        model.row([(bucket.starts[slot], 1), (stays, most_starts)], upper=most_starts)
    model.equal([(head, 1), (inside, 1), (tail, 1), (bucket.made[slot], -1)])
    model.equal([*term(bucket.before.lot_so_far.get(slot), 1), (head, 1), (closed, -1), (kept, -1)])
    for part, count, largest in (
        (head, bucket.carried_in(slot), most),
        (kept, [(stays, 1.0)], most),
        (tail, opens, most),
        (closed, closes, most),
        (inside, wholly_inside, min(greatest_lot(rate), most)),
    ):
        model.row([(part, 1), *scaled(count, -largest)], upper=0)
    model.row([(inside, 1), *scaled(wholly_inside, -least)], lower=0)
    model.row([(tail, 1), *scaled(opens, -rate.min_lot * bucket.strict)], lower=0)
    _whole_batches(bucket, slot, inside, None)
    _ends_a_run(bucket, slot, closed, closes, under_way)
    if slot in bucket.after.setup:
        so_far = bucket.after.lot_so_far[slot] = model.variable(unit=bucket.unit(slot))
        model.equal([(so_far, 1), (kept, -1), (tail, -1)])
        if under_way is not None:
            bucket.after.under_way = model.variable(0, 1)
            for needed in (under_way, stays):
                model.row([(bucket.after.under_way, 1), (needed, -1)], upper=0)
        if bucket.period + 1 not in machine.periods:
            exempt = None if under_way is None else bucket.after.under_way
            _ends_a_run(bucket, slot, so_far, [(bucket.after.setup[slot], 1)], exempt)


def _ends_a_run(bucket: Bucket, slot: int, total: int, count: Sum, under_way: int | None) -> None:
    least = float(bucket.machine.least_lot[slot])
    bucket.model.row([(total, 1), *scaled(count, -least), *term(under_way, least)], lower=0)
    _whole_batches(bucket, slot, total, under_way)


def _whole_batches(bucket: Bucket, slot: int, total: int, under_way: int | None) -> None:
    if multiple := bucket.machine.rates[slot].lot_multiple:
        beyond = [(total, 1.0), (bucket.model.variable(integer=True), -multiple)]
        bucket.model.row(beyond, lower=0)
        bucket.model.row(beyond + term(under_way, -multiple), upper=0)
