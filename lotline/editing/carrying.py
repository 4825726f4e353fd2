"""Carries a plan over to changed data."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, time
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotline.editing.days import Places, fitted_to_days, new_days, onto_days
from lotline.editing.starts import timed_again
from solver.breach import figure, with_tolerance
from solver.evaluation import evaluate
from solver.plan import Lot, Plan, Run, Runs, quantities_made
from solver.problem import Floats, Problem
from solver.scheduling.supply import needed_purchases
from solver.shifts import ShiftKey
from solver.stock import stock_flow


class Carried(NamedTuple):
    plan: Plan
    notes: tuple[str, ...]
    """For the user: every run that had no place in the new data, and every name taken as a renaming."""


def carry_over(old: Problem, plan: Plan, new: Problem) -> Carried:
    """The same runs in the same periods, matched by name. What no longer fits stays, and shows as a broken rule.

    Only where periods become days is a valid plan kept valid, since the rows are then of our own making.
    """
    notes: list[str] = []
    products = _matches([p.name for p in old.products], [p.name for p in new.products], notes)
    lines = _matches([line.name for line in old.lines], [line.name for line in new.lines], notes)
    # Giving the periods dates renames them all, which is no news.
    renamed = notes if bool(old.period_dates) == bool(new.period_dates) else []
    shifts, locked_shifts = (offered_shifts(own, new, lines) for own in (plan.shifts, plan.locked_shifts))
    notes += lost_shifts(old, plan.shifts, new, lines)
    old, new = old.working(plan.shifts), new.working(shifts)
    if old.period_dates and new.period_dates and old.plan_from != new.plan_from:
        places = _places_by_date(old.period_dates, new.period_dates)
    else:
        places = _places(old, new, _matches(_column_names(old), _column_names(new), renamed))
    before = evaluate(old, plan) if new_days(places) else None
    timed = before.timetable.rows if before and before.timetable else []
    runs: list[tuple[Run, ...]] = [()] * len(new.lines)
    for line, line_runs in enumerate(plan.runs):
        rows = []
        for number, run in enumerate(line_runs):
            kept = [lot for lot in run.lots if line in lines and run.product in products and lot.period in places]
            rows += [(number, products[run.product], lot) for lot in kept]
            if lost := [lot for lot in run.lots if lot not in kept and (lot.quantity or lot.locked or not kept)]:
                gone = "line" if line not in lines else "product" if run.product not in products else "period"
                notes.append(_loss(old, line, run.product, lost, gone))
        if line in lines:
            starts = [(products.get(row.product), row.period, row.start) for row in timed if row.line == line]
            runs[lines[line]] = onto_days(new, lines[line], _regrouped(rows, places), places, starts)

    external, changed = np.zeros_like(new.demand), np.ones(len(new.products), dtype=bool)
    if places == {t: [t] for t in range(len(new.periods))} and len(old.periods) == len(new.periods):
        made_before, made = net_output(old, plan.runs), net_output(new, tuple(runs))
        for source, target in products.items():
            external[target] = plan.external[source]
            same = old.products[source] == new.products[target] and np.allclose(made_before[source], made[target])
            changed[target] = not same
    moved = replace(plan, runs=tuple(runs), external=external, starts=None, shifts=shifts, locked_shifts=locked_shifts)
    supplied = resupplied(new, moved, changed)
    carried = timed_again(old, plan, new, supplied)
    if before and before.valid:
        short = np.full(len(new.products), np.inf)  # a new product cannot be shorter than it was
        short[list(products.values())] = before.short.sum(axis=1)[list(products)]
        carried, given_up = fitted_to_days(new, carried, places, short)
        notes += given_up
    return Carried(carried, tuple(notes))


def offered_shifts(keys: Iterable[ShiftKey], new: Problem, lines: dict[int, int]) -> frozenset[ShiftKey]:
    """Those that are still on offer."""
    return frozenset({(lines[line], start) for line, start in keys if line in lines} & new.optional_shifts.keys())


def lost_shifts(old: Problem, worked: Iterable[ShiftKey], new: Problem, lines: dict[int, int]) -> list[str]:
    return [
        f"{old.lines[line].name}: the extra shift of {start:%Y-%m-%d %H:%M} is no longer on offer, and left the plan."
        for line, start in sorted(worked)
        if not offered_shifts([(line, start)], new, lines)
    ]


def net_output(problem: Problem, runs: Runs) -> Floats:
    """What is made less what that uses, [product, period]."""
    made = quantities_made(problem, runs)
    return made - problem.consumed(made)


def resupplied(problem: Problem, plan: Plan, changed: NDArray[np.bool_]) -> Plan:
    """Buys anew for the `changed` products, and keeps the others' purchases where the store has room for them."""
    if not changed.any():
        return plan
    fresh = needed_purchases(problem, plan.runs)
    external = np.where(changed[:, None], fresh, plan.external)
    stock = stock_flow(problem, quantities_made(problem, plan.runs), external).stock
    overfull = (stock.sum(axis=0) > with_tolerance(problem.most_stored)).any()
    return replace(plan, external=fresh if overfull else external)


def _column_names(problem: Problem) -> list[str]:
    """With the time of day where there is one, because shifts may be periods."""
    columns = problem.columns
    return [
        str(label) if isinstance(label, datetime) and label.time() != time() else problem.period_name(period)
        for period, label in enumerate(problem.periods)
        if period == 0 or columns[period - 1] != columns[period]
    ]


def _places(old: Problem, new: Problem, columns: dict[int, int]) -> Places:
    before, after = (
        [list(periods) for _, periods in groupby(range(len(one.periods)), one.columns.__getitem__)]
        for one in (old, new)
    )
    places = {}
    for source, target in columns.items():
        alike = len(before[source]) == len(after[target])
        for offset, period in enumerate(before[source]):
            places[period] = after[target][offset : offset + 1] if alike else after[target]
    return places


def _places_by_date(old: Sequence[datetime], new: Sequence[datetime]) -> Places:
    """Plan from renames and shortens the first period, so names and positions say nothing."""
    return {
        period: list(range(max(bisect_right(new, start) - 1, 0), min(bisect_left(new, end), len(new) - 1)))
        for period, (start, end) in enumerate(pairwise(old))
        if end > new[0] and start < new[-1]
    }


def _matches(old: Sequence[Hashable], new: Sequence[Hashable], notes: list[str]) -> dict[int, int]:
    """Old position to new. A new name that stands exactly where a vanished one stood is a renaming."""
    position, known = {name: index for index, name in enumerate(new)}, set(old)
    matches = {}
    for index, name in enumerate(old):
        if name in position:
            matches[index] = position[name]
        elif len(old) == len(new) and new[index] not in known:
            matches[index] = index
            notes.append(f"{new[index]} stands where {name} stood, so it takes over its runs.")
    return matches


def _regrouped(rows: list[tuple[int, int, Lot]], places: Places) -> list[Run]:
    """Runs from (run, product, lot) rows; reordered periods may cut a run into several."""
    groups = groupby(sorted(rows, key=lambda row: places[row[2].period][0]), lambda row: row[:2])
    return [Run(product, tuple(row[2] for row in group)) for (_, product), group in groups]


def _loss(old: Problem, line: int, product: int, lots: list[Lot], gone: str) -> str:
    what = f"{figure(sum(lot.quantity for lot in lots))} of {old.products[product].name}"
    locked = " (locked)" if any(lot.locked for lot in lots) else ""
    where = f"{old.lines[line].name}, {old.period_name(lots[0].period)}"
    return f"{where}: {what}{locked} left the plan, because its {gone} is no longer in the data."
