"""What a scenario becomes when its file is read again, and which of the planner's own work that would cost."""

from typing import NamedTuple

from io_excel.book import Tables, Value
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.comparing.data import ABSENT, PRESENT, Difference, data_differences
from lotline.scenarios import carried_scenario, on_new_data
from solver import Plan
from solver.tolerances import ROUNDING

_ROOM = 44
"""The characters that a line has for naming changes."""


class AsRead(NamedTuple):
    """What the file held when a scenario last took its data from it. Whatever differs is the planner's."""

    tables: Tables | None = None
    """None for saved and recovered work, in which any value may have been typed."""
    plan: Plan | None = None


class Reloaded(NamedTuple):
    scenario: Scenario
    notes: tuple[str, ...]
    losses: list[str]


def reloaded(current: Scenario, as_read: AsRead, fresh: Scenario) -> Reloaded:
    own_plan = current.plan is not None and (as_read.tables is None or current.plan != as_read.plan)
    # A plan in the file counts only if it was changed there, as by locking rows in Excel.
    if fresh.plan is not None and fresh.plan != as_read.plan:
        after = on_new_data(current, fresh.book, fresh.evaluation)
        replaced = [_plan_loss(current)] if own_plan and current.plan != fresh.plan else []
        return Reloaded(after, (), [*replaced, *_lost_data(current, as_read, after)])
    after, notes = carried_scenario(current, fresh.book)
    shrunk = own_plan and (_made(after) < _made(current) * (1 - ROUNDING) or _locks(after) < _locks(current))
    return Reloaded(after, notes, [*_lost_data(current, as_read, after), *(notes if shrunk else ())])


def losses_to_saved(current: Scenario, as_read: AsRead, saved: Scenario | None) -> list[str]:
    """Where a file's own scenarios take the place of all. `saved` is the one of the same name."""
    if saved is None:
        return [f"The scenario {current.name}, which the file does not have"]
    replaced = [] if current.plan in (None, saved.plan) else [_plan_loss(current)]
    return [f"{current.name}, {loss}" for loss in [*replaced, *_lost_data(current, as_read, saved)]]


def _plan_loss(scenario: Scenario) -> str:
    locks = f", with {formats.count(_locks(scenario), 'locked run')}," if _locks(scenario) else ""
    return f"Plan: the one in the window{locks} gives way to the one in the file"


def _made(scenario: Scenario) -> float:
    return sum(run.quantity for line in scenario.plan.runs for run in line) if scenario.plan else 0.0


def _locks(scenario: Scenario) -> int:
    lines = scenario.plan.runs if scenario.plan else ()
    return sum(any(lot.locked for lot in run.lots) for line in lines for run in line)


def _lost_data(current: Scenario, as_read: AsRead, after: Scenario) -> list[str]:
    """A line for each table, so that none is crowded out by another's many changes."""
    lines = []
    for name in dict.fromkeys([*current.tables, *after.tables]):
        own, new, old = (
            {name: each[name]} if name in each else {} for each in (current.tables, after.tables, as_read.tables or {})
        )
        if lost := data_differences(new, own) if as_read.tables is None else _undone(old, own, new):
            lines.append(f"{name}: {_in_a_line(lost)}")
    return lines


def _undone(old: Tables, own: Tables, new: Tables) -> list[Difference]:
    """The planner's changes, but for those that the file has made too."""
    if not (typed := data_differences(old, own)) or not (remaining := data_differences(new, own)):
        return []
    in_file = set(data_differences(old, new))
    # A row or a column that both have added may still hold other values.
    added = [one.where.removeprefix("Column ") for one in typed if one in in_file and one.right == PRESENT]
    within = [one for one in remaining if any(part in one.where for part in added)]
    return [*(one for one in typed if one not in in_file), *within]


def _in_a_line(changes: list[Difference]) -> str:
    named = [_words(change) for change in changes[:5]]
    while len(named) > 1 and len("; ".join(named)) > _ROOM:
        named.pop()
    more = len(changes) - len(named)
    return "; ".join(named) + (f"; {formats.quantity(more)} more" if more > 0 else "")


def _words(change: Difference) -> str:
    if {change.left, change.right} == {ABSENT, PRESENT}:
        return f"{change.where} ({'added' if change.right == PRESENT else 'removed'})"
    return f"{change.where} = {_value(change.right)}"


def _value(value: Value) -> str:
    return formats.exact(value) or "blank"
