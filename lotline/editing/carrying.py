"""Carries a plan over to changed data."""

from collections.abc import Hashable, Iterator, Sequence
from datetime import datetime, time
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotline.editing.layout import fitting, joined_runs, refit_changeovers
from lotline.editing.starts import timed_again
from solver.breach import figure, with_tolerance
from solver.plan import Lot, Plan, Run, Runs, quantities_made
from solver.problem import Floats, Line, Problem
from solver.scheduling.supply import plan_with_supply
from solver.stock import stock_flow
from solver.tolerances import NEGLIGIBLE

_Row = tuple[int, int, Lot]
"""A run's position, its product and one of its lots."""


class Carried(NamedTuple):
    plan: Plan
    notes: tuple[str, ...]
    """For the user: every run that had no place in the new data, and every name taken as a renaming."""


def carry_over(old: Problem, plan: Plan, new: Problem) -> Carried:
    """The same runs in the same periods, matched by name. What no longer fits stays, and shows as a broken rule."""
    notes: list[str] = []
    products = _matches([p.name for p in old.products], [p.name for p in new.products], notes)
    lines = _matches([line.name for line in old.lines], [line.name for line in new.lines], notes)
    # Giving the periods dates renames them all, which is no news.
    renamed = notes if bool(old.period_dates) == bool(new.period_dates) else []
    places = _places(old, new, _matches(_column_names(old), _column_names(new), renamed))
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
            new_line = new.lines[lines[line]]
            placed = list(_placed(new, new_line, rows, places))
            runs[lines[line]] = refit_changeovers(new, new_line, joined_runs(new_line, _regrouped(placed)))

    external, changed = np.zeros_like(new.demand), np.ones(len(new.products), dtype=bool)
    if places == {t: [t] for t in range(len(new.periods))} and len(old.periods) == len(new.periods):
        made_before, made = net_output(old, plan.runs), net_output(new, tuple(runs))
        for source, target in products.items():
            external[target] = plan.external[source]
            same = old.products[source] == new.products[target] and np.allclose(made_before[source], made[target])
            changed[target] = not same
    return Carried(timed_again(old, plan, new, resupplied(new, Plan(tuple(runs), external), changed)), tuple(notes))


def net_output(problem: Problem, runs: Runs) -> Floats:
    """What is made less what that uses, [product, period]."""
    made = quantities_made(problem, runs)
    return made - problem.consumed(made)


def resupplied(problem: Problem, plan: Plan, changed: NDArray[np.bool_]) -> Plan:
    """Buys anew for the `changed` products, and keeps the others' purchases where the store has room for them."""
    if not changed.any():
        return plan
    fresh = plan_with_supply(problem, plan.runs)
    external = np.where(changed[:, None], fresh.external, plan.external)
    stock = stock_flow(problem, quantities_made(problem, plan.runs), external).stock
    return fresh if (stock.sum(axis=0) > with_tolerance(problem.most_stored)).any() else Plan(plan.runs, external)


def _column_names(problem: Problem) -> list[str]:
    """With the time of day where there is one, because shifts may be periods."""
    columns = problem.columns
    return [
        str(label) if isinstance(label, datetime) and label.time() != time() else problem.period_name(period)
        for period, label in enumerate(problem.periods)
        if period == 0 or columns[period - 1] != columns[period]
    ]


def _places(old: Problem, new: Problem, columns: dict[int, int]) -> dict[int, list[int]]:
    """For each old period, the new ones that take its work: one, or the days that it has become."""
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


def _placed(problem: Problem, line: Line, rows: list[_Row], places: dict[int, list[int]]) -> Iterator[_Row]:
    """A period's work fills its days in order. What does not fit overloads the last."""
    free, first = list(line.capacity), 0
    for number, product, (period, setup_time, quantity, locked) in rows:
        days = [day for day in places[period] if line.capacity[day] > 0] or places[period][:1]
        pace = line.rates[product].time_per_unit if product in line.rates else 0.0
        for day in days[days.index(first) if first in days else 0 :]:
            first, room = day, max(free[day], 0.0)
            if day == days[-1] or setup_time + quantity * pace <= room + NEGLIGIBLE:
                free[day] -= setup_time + quantity * pace
                yield number, product, Lot(day, setup_time, quantity, locked)
                break
            changing = min(setup_time, room)
            made = fitting(problem, (room - changing) / pace) if pace else 0.0
            if changing + made > NEGLIGIBLE:
                yield number, product, Lot(day, changing, made, locked and made > 0)
                setup_time, quantity = setup_time - changing, quantity - made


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


def _regrouped(rows: list[_Row]) -> list[Run]:
    """Runs from (run, product, lot) rows; reordered periods may cut a run into several."""
    rows = sorted(rows, key=lambda row: row[2].period)
    return [Run(product, tuple(row[2] for row in group)) for (_, product), group in groupby(rows, lambda row: row[:2])]


def _loss(old: Problem, line: int, product: int, lots: list[Lot], gone: str) -> str:
    what = f"{figure(sum(lot.quantity for lot in lots))} of {old.products[product].name}"
    locked = " (locked)" if any(lot.locked for lot in lots) else ""
    where = f"{old.lines[line].name}, {old.period_name(lots[0].period)}"
    return f"{where}: {what}{locked} left the plan, because its {gone} is no longer in the data."
