"""Carries a plan over to changed data."""

from collections.abc import Hashable, Sequence
from datetime import datetime, time
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotline.editing.layout import joined_runs, refit_changeovers
from solver.breach import figure, with_tolerance
from solver.plan import Lot, Plan, Run, quantities_made
from solver.problem import Problem
from solver.stock import stock_flow
from solver.supply import plan_with_supply


class Carried(NamedTuple):
    plan: Plan
    notes: tuple[str, ...]
    """For the user: every run that had no place in the new data, and every name taken as a renaming."""


def carry_over(old: Problem, plan: Plan, new: Problem) -> Carried:
    """The same runs in the same periods, matched by name. What no longer fits stays, and shows as a broken rule."""
    notes: list[str] = []
    products = _matches([p.name for p in old.products], [p.name for p in new.products], notes)
    lines = _matches([line.name for line in old.lines], [line.name for line in new.lines], notes)
    periods = _matches(_period_names(old), _period_names(new), notes)
    runs: list[tuple[Run, ...]] = [()] * len(new.lines)
    for line, line_runs in enumerate(plan.runs):
        rows = []
        for number, run in enumerate(line_runs):
            kept = [lot for lot in run.lots if line in lines and run.product in products and lot.period in periods]
            rows += [(number, products[run.product], lot._replace(period=periods[lot.period])) for lot in kept]
            if lost := [lot for lot in run.lots if lot not in kept and (lot.quantity or lot.locked or not kept)]:
                gone = "line" if line not in lines else "product" if run.product not in products else "period"
                notes.append(_loss(old, line, run.product, lost, gone))
        if line in lines:
            new_line = new.lines[lines[line]]
            runs[lines[line]] = refit_changeovers(new, new_line, joined_runs(new_line, _regrouped(rows)))

    external, changed = np.zeros_like(new.demand), np.ones(len(new.products), dtype=bool)
    if list(periods.items()) == [(t, t) for t in range(len(new.periods))] and len(old.periods) == len(new.periods):
        made_before, made = quantities_made(old, plan.runs), quantities_made(new, tuple(runs))
        for source, target in products.items():
            external[target] = plan.external[source]
            same = old.products[source] == new.products[target] and np.allclose(made_before[source], made[target])
            changed[target] = not same
    return Carried(resupplied(new, Plan(tuple(runs), external), changed), tuple(notes))


def resupplied(problem: Problem, plan: Plan, changed: NDArray[np.bool_]) -> Plan:
    """Buys anew for the `changed` products, and keeps the others' purchases where the store has room for them."""
    if not changed.any():
        return plan
    fresh = plan_with_supply(problem, plan.runs)
    external = np.where(changed[:, None], fresh.external, plan.external)
    stock = stock_flow(problem, quantities_made(problem, plan.runs) + external).stock
    return fresh if (stock.sum(axis=0) > with_tolerance(problem.storage_room)).any() else Plan(plan.runs, external)


def _period_names(problem: Problem) -> list[str]:
    """With the time of day where there is one, because shifts may be periods."""
    return [
        str(label) if isinstance(label, datetime) and label.time() != time() else problem.period_name(period)
        for period, label in enumerate(problem.periods)
    ]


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


def _regrouped(rows: list[tuple[int, int, Lot]]) -> list[Run]:
    """Runs from (run, product, lot) rows; reordered periods may cut a run into several."""
    rows = sorted(rows, key=lambda row: row[2].period)
    return [Run(product, tuple(row[2] for row in group)) for (_, product), group in groupby(rows, lambda row: row[:2])]


def _loss(old: Problem, line: int, product: int, lots: list[Lot], gone: str) -> str:
    what = f"{figure(sum(lot.quantity for lot in lots))} of {old.products[product].name}"
    locked = " (locked)" if any(lot.locked for lot in lots) else ""
    where = f"{old.lines[line].name}, {old.period_name(lots[0].period)}"
    return f"{where}: {what}{locked} left the plan, because its {gone} is no longer in the data."
