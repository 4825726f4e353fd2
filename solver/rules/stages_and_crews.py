"""What ties the lines together: components, crews and tools, and so the rows' starts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.breach import Breach, exceeds, figure
from solver.model.bucket import Bucket
from solver.model.clock import ClockModel
from solver.model.linear import scaled, term
from solver.model.stock import StockModel, Work
from solver.problem import Floats, Line, Problem, Product
from solver.rules.rule import BOUNDS, SEARCHES, Method, Rule
from solver.scheduling.clock import joined, to_minute
from solver.scheduling.timetable import Timetable, level_curve, load_steps, ramps
from solver.stock import StockFlow, at_hand, product_breaches, rounding_slack, scrap_note
from solver.tolerances import ROUNDING, SLIVER


class Starts(Rule):
    """Its rows are `ClockModel`'s own."""

    name, fields, repeats_products = "Start", ((Line, "working_times"),), False
    honoured_by, relaxed_by = Method.THESIS, SEARCHES | BOUNDS

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        problem, clocks, grace = timetable.problem, timetable.problem.clocks, timetable.problem.grace
        for before, row in zip([None, *timetable.rows], timetable.rows, strict=False):
            line, slack = problem.lines[row.line], grace / clocks[row.line].stretch(row.period)
            opens, closes = timetable.edges[row.period : row.period + 2]
            follows = before is not None and (before.line, before.period) == (row.line, row.period)
            if not opens - grace <= row.start <= closes + grace:
                wrong = "starts outside its period"
            elif before and follows and row.begun < before.ended - slack:
                wrong = f"starts before the run of {problem.products[before.product].name} has ended"
            elif row.ended > line.capacity[row.period] + slack:
                late = f"{figure(row.ended - line.capacity[row.period])} {problem.time_unit}"
                wrong = f"starts {late} too late to end within its period"
            else:
                continue
            where = f"{line.name}, {problem.period_name(row.period)}: the run of {problem.products[row.product].name}"
            yield Breach("start", f"{where} {wrong}.", row.line, row.run, row.period, row.product)


class Components(Rule):
    """By period, use is part of the stock balance. The Lagrangian bound is given the echelon problem."""

    name, fields, repeats_products = "Components or Wait", ((Product, "components"), (Product, "wait")), False
    relaxed_by = Method.ANNEALING | BOUNDS

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        if problem.component_order:
            lacking = problem.consumed(flow.made) - flow.made - at_hand(problem, external, flow)
            broken = lacking > rounding_slack(problem)[:, None]
            wording = "{} more is used than there is"
            yield from product_breaches(problem, "component", broken, lacking, wording, lacking=True)

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        problem, grace = timetable.problem, timetable.problem.grace
        for component in problem.component_order:
            for period in range(len(problem.periods)):
                users = timetable.users(component, period)
                base, flows = timetable.supply(component, period) if users else (0.0, [])
                if base >= sum(units for _, units in users):
                    continue
                flows = [flow._replace(start=flow.start - grace, end=flow.end - grace) for flow in flows]
                flows += [ramp for row, units in users for ramp in ramps(row.making, -units)]
                slack = SLIVER + 100 * ROUNDING * sum(units for _, units in users)
                for time, level in level_curve(base, flows):
                    starved = (row for row, _ in users if any(a < time <= b for a, b in row.making))
                    if level < -slack and (row := next(starved, None)):
                        item, name = problem.products[component], problem.products[row.product].name
                        wrong = f"uses {item.name} before it {'has had its wait' if item.wait else 'is there'}"
                        where = f"{problem.lines[row.line].name}, {problem.period_name(period)}: the run of {name}"
                        text = f"{where} {wrong}; {_when(problem, time)} it lacks {figure(-level)}."
                        text += scrap_note(problem, component)
                        yield Breach("component", text, row.line, row.run, period, row.product)
                        break

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        """Only demand may be late. Unless `exact`, stock may be kept for a parent while demand waits."""
        problem, model = stock.problem, stock.model
        elsewhere = stock.made_elsewhere - problem.consumed(stock.made_elsewhere)
        for (product, period), backlog in stock.backlog.items():
            if problem.parents[product]:
                cell, opening = (product, period), 0 if period else max(problem.opening_stock[product], 0)
                there = term(stock.stock.get((product, period - 1)), 1) + term(stock.external.get(cell), 1)
                there += [(made, 1.0) for made in stock.supply.get(cell, ())] + scaled(stock.used(cell), -1)
                model.row(there, lower=-opening - problem.receipts[cell] - elsewhere[cell])
                self._demand_first(stock, cell, backlog, exact)
        for cell, short in stock.short.items():
            if problem.parents[cell[0]]:
                self._demand_first(stock, cell, short, exact)

    def _demand_first(self, stock: StockModel, cell: tuple[int, int], unmet: int, exact: bool) -> None:
        if exact:
            problem, product = stock.problem, cell[0]
            rates = ((line, line.rates[product]) for line in problem.lines if product in line.rates)
            most = sum(sum(line.capacity) / rate.time_per_unit for line, rate in rates) + abs(
                problem.opening_stock[product]
            )
            most += problem.receipts[product].sum() + problem.gross_demand[product].sum()
            if np.isinf(problem.external_cost[product]).all():
                lacking = stock.model.variable(0, 1, integer=True)
                stock.model.row([(unmet, 1), (lacking, -most)], upper=0)
                stock.model.row([(stock.stock[cell], 1), (lacking, most)], upper=most)

    def clock_rows(self, clock: ClockModel) -> None:
        """Use is checked wherever the level can be lowest: as a user stops, and as a maker's output begins to count."""
        problem, stock = clock.problem, clock.stock
        for component in problem.component_order:
            wait = problem.products[component].wait * problem.axis_unit
            for period in range(len(problem.periods)):
                users = [
                    (row, takes) for parent, takes in problem.parents[component] for row in clock.making[parent, period]
                ]
                recent = (each for each in range(period + 1) if clock.edges[each + 1] + wait > clock.edges[period])
                makers = [row for each in recent for row in clock.making[component, each]] if users else []
                if not makers:
                    continue
                cell = component, period
                there = term(stock.stock.get((component, period - 1)), 1) + term(stock.external.get(cell), 1)
                there += [(row.quantity, -1.0) for row in makers if row.period < period]
                given = problem.receipts[cell] + (0 if period else max(problem.opening_stock[component], 0))
                instants = [each for row, _ in users for each in clock.stops(row)]
                instants += [each.later(wait) for row in makers for each in clock.starts(row)]
                for instant in (each for each in instants if each.time >= clock.edges[period] - clock.grace):
                    level = [each for row in makers for each in clock.made_at_least(row, instant.later(-wait))]
                    level += [each for row, takes in users for each in scaled(clock.made_at_most(row, instant), -takes)]
                    clock.model.row(there + level, lower=-given)


class CrewsAndTools(Rule):
    name, fields, repeats_products = "Crews and tools", ((Problem, "resources"),), False
    relaxed_by = Method.ANNEALING | BOUNDS

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        problem, grace = timetable.problem, timetable.problem.grace
        for index, resource in enumerate(problem.resources):
            uses = [
                use._replace(start=use.start + grace) for use in timetable.uses(index) if use.end - use.start > grace
            ]
            named = set()
            for time, load in load_steps(uses):
                if exceeds(load, resource.count):
                    *others, row = [
                        use.row
                        for use in sorted(uses, key=lambda use: use.start)
                        if use.row and use.start <= time < use.end
                    ]
                    if (row.line, row.run) not in named:
                        named.add((row.line, row.run))
                        name, line = problem.products[row.product].name, problem.lines[row.line].name
                        busy = ", ".join(dict.fromkeys(problem.lines[each.line].name for each in others))
                        wrong = (
                            f"needs {resource.name} {_when(problem, time - grace)}, when {busy or 'it'} needs it too"
                        )
                        counts = f"that makes {figure(load)}, and the Count is {figure(resource.count)}"
                        text = f"{line}, {problem.period_name(row.period)}: the run of {name} {wrong}; {counts}."
                        yield Breach("crew", text, row.line, row.run, row.period, row.product)

    def bucket_rows(self, bucket: Bucket) -> None:
        if bucket.stock.problem.resources:
            machine, known = bucket.machine, {count: (arc[1], True) for arc, count in bucket.arcs.items()}
            known |= {made: (slot, False) for slot, made in bucket.made.items()}
            for variable, time in bucket.work:
                slot, changing = known.get(variable, (None, True))
                product = None if slot is None else machine.products[slot]
                bucket.stock.work.append(Work(machine.index, bucket.period, product, changing, variable, time))

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        """In a period, it works at most Count times as long as any line that needs it is open."""
        problem, clocks = stock.problem, stock.problem.clocks if stock.work else []
        rows: dict[tuple[int, int], list[tuple[int, int, float]]] = defaultdict(list)
        for line, period, product, changing, variable, time in stock.work:
            amounts = [
                {
                    each.resource: each.holding + (each.changing if changing else each.making)
                    for each in problem.claims[line][one]
                }
                for one in (problem.lines[line].rates if product is None else [product])
            ]
            for resource in set().union(*amounts):
                # Of an unknown product: the least for time that is spent, the most for time that is saved.
                if amount := (min if time > 0 else max)(each.get(resource, 0.0) for each in amounts):
                    rows[resource, period].append((line, variable, amount * time * clocks[line].stretch(period)))
        unit = problem.axis_unit
        for (resource, period), terms in rows.items():
            spans = joined(span for line in {line for line, *_ in terms} for span in clocks[line].open_spans(period))
            most = problem.resources[resource].count * sum(end - start for start, end in spans)
            stock.model.row([(variable, time / unit) for _, variable, time in terms], upper=most / unit)

    def clock_rows(self, clock: ClockModel) -> None:
        for index, resource in enumerate(clock.problem.resources):
            clock.share(resource.count, clock.activities(index))


def _when(problem: Problem, time: float) -> str:
    if problem.period_dates is None:
        return f"at {figure(time)} {problem.time_unit}"
    clocked = all(line.on_shifts for line in problem.lines)
    return to_minute(time).strftime("on %Y-%m-%d at %H:%M" if clocked else "on %Y-%m-%d")
