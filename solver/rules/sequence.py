"""The order of runs, and the changeovers between them."""

from collections.abc import Iterator

from solver.breach import exceeds, figure
from solver.model.bucket import Arc, Bucket
from solver.model.linear import term
from solver.model.run import RunVariables
from solver.problem import Line, Problem
from solver.rules.rule import BOUNDS, SEARCHES, Complaints, Method, Rule, Usage
from solver.scheduling.changeovers import RunInPlace
from solver.tolerances import NEGLIGIBLE, ROUNDING


class RunSequence(Rule):
    name, fields, repeats_products = "Changeovers", ((Line, "changeovers"), (Line, "starting_product")), False
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.THESIS, Method.LOCATION | Method.LAGRANGIAN

    def check_run(self, place: RunInPlace) -> Complaints:
        lots = place.run.lots
        if lots[0].period < place.previous_period or any(
            a.period >= b.period for a, b in zip(lots, lots[1:], strict=False)
        ):
            yield "order", "is out of time order"
        if any(not (lot.quantity >= -NEGLIGIBLE and lot.setup_time >= -NEGLIGIBLE) for lot in lots):
            yield "negative", "has a negative quantity or setup time"
        source, needed = place.opening.source, place.opening.changeover
        if needed is None:
            if source == place.run.product:
                yield (
                    "forbidden",
                    "follows a run of the same product with no cleaning defined between them; join the two",
                )
            elif source is not None:
                yield "forbidden", f"may not follow {place.problem.products[source].name}"
            return
        done, early = 0.0, False
        for lot in place.run.lots:
            done += lot.setup_time
            early = early or (exceeds(lot.quantity, 0) and exceeds(needed.time, done))
        if exceeds(abs(done - needed.time), 0):
            unit = place.problem.time_unit
            yield "changeover", f"has {figure(done)} {unit} of changeover but needs {figure(needed.time)}"
        elif early:
            yield "changeover", "makes product before its changeover is complete"

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        for openings in usage.openings:
            yield "setup", sum(opening.changeover.cost for opening in openings if opening.changeover)

    def run_rows(self, run: RunVariables) -> None:
        assert run.place.opening.changeover is not None
        run.model.offset += run.place.opening.changeover.cost
        run.model.equal([(row.setup_time, 1) for row in run.rows], run.place.opening.changeover.time)

    def bucket_rows(self, bucket: Bucket) -> None:
        """The period's first changeover may have been begun earlier, if the run before it makes nothing more."""
        if bucket.strict:
            return
        model, machine, unit = bucket.model, bucket.machine, bucket.stock.scales.time
        prepaid = term(bucket.before.prepaid, 1)
        for slot, arcs in bucket.out_of.items() if prepaid else ():
            if slot in bucket.quiet:
                saved = model.variable(unit=unit)
                prepaid.append((saved, -1))
                bucket.work.append((saved, -1))
                self._limit_prepayment(bucket, slot, arcs, saved)
        if bucket.period + 1 in machine.periods:
            bucket.after.prepaid, bucket.early_work = model.variable(unit=unit), model.variable(unit=unit)
            bucket.work.append((bucket.early_work, 1))
            passed_on = []
            if prepaid and bucket.capacity < machine.longest_changeover:
                waiting, passed = model.variable(0, 1, integer=True), model.variable(unit=unit)
                model.row([(passed, 1), (waiting, -machine.longest_changeover)], upper=0)
                for ready in bucket.ready.values():
                    model.row([(ready, 1), (waiting, 1)], upper=1)
                passed_on = [(passed, -1.0)]
            model.equal([(bucket.after.prepaid, 1), (bucket.early_work, -1), *passed_on])
            prepaid += passed_on
        if prepaid:
            model.equal(prepaid)

    def _limit_prepayment(self, bucket: Bucket, slot: int, arcs: list[Arc], saved: int) -> None:
        model, quiet = bucket.model, bucket.quiet[slot]
        times = [bucket.machine.changeover(*arc).time for arc in arcs]
        if bucket.exact:
            for arc in arcs:
                bucket.first[arc] = model.variable(0, 1, integer=True)
                model.row([(bucket.first[arc], 1), (bucket.arcs[arc], -1)], upper=0)
            model.row([(quiet, -1), *((bucket.first[arc], 1) for arc in arcs)], upper=0)
        else:
            model.row([(saved, 1), (quiet, -max(times))], upper=0)
        taken = bucket.first if bucket.exact else bucket.arcs
        model.row([(saved, 1), *((taken[arc], -time) for arc, time in zip(arcs, times, strict=True))], upper=0)
        if slot in bucket.before.owed and slot in bucket.starts:
            least = float(bucket.machine.least_lot[slot])
            done = [(bucket.first[arc], least) for arc in arcs] if bucket.exact else []
            model.row([(bucket.before.owed[slot], 1), (bucket.before.setup[slot], -least), *done], upper=0)


class StrictPeriods(Rule):
    name, fields, repeats_products = "Strict periods", ((Problem, "strict_periods"),), False
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.THESIS, Method.LOCATION | Method.LAGRANGIAN

    def check_run(self, place: RunInPlace) -> Complaints:
        first, *rest = place.run.lots
        if place.problem.strict_periods and rest:
            split_lot = exceeds(place.min_lot, first.quantity) and not exceeds(place.min_lot, place.run.quantity)
            if split_lot or exceeds(sum(lot.setup_time for lot in rest), 0):
                yield "strict periods", "does not fit its changeover and min lot into one period"

    def run_rows(self, run: RunVariables) -> None:
        if run.place.problem.strict_periods:
            run.model.row(run.total[:1], lower=run.place.min_lot)

    def bucket_rows(self, bucket: Bucket) -> None:
        """Where periods are so short that only one run can start in each, the LP is told so."""
        if not bucket.strict or bucket.choices.walk is not None or not bucket.arcs:
            return
        machine = bucket.machine
        shortest = min(
            machine.changeover(*arc).time + machine.min_lot[arc[1]] * machine.pace[arc[1]] for arc in bucket.arcs
        )
        if 2 * shortest <= bucket.capacity * (1 + ROUNDING):
            return
        bucket.one_start = True
        for slot, arcs in bucket.out_of.items():
            bucket.model.row(
                [*((bucket.arcs[arc], 1) for arc in arcs), *term(bucket.before.setup.get(slot), -1)], upper=0
            )
        for slot, ready in bucket.ready.items() if shortest >= bucket.capacity else ():
            bucket.model.row([(ready, 1), *term(bucket.after.setup.get(slot), -1)], upper=0)


class Restart(Rule):
    """It needs no rows: the models see each span between shutdowns as a machine of its own."""

    name, fields, repeats_products = "Restart time or Restart cost", ((Line, "restart"),), False
    honoured_by = SEARCHES | BOUNDS

    def check_run(self, place: RunInPlace) -> Complaints:
        lots = place.run.lots
        if any(lots[0].period <= period <= lots[-1].period for period in place.line.shutdowns):
            yield "shutdown", "continues through a shutdown"
