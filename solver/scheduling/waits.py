"""Why a row starts later than its line is free."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.scheduling.availability import Availability, Request
from solver.scheduling.timetable import TimedRow, Timetable, ramps


class Wait(NamedTuple):
    """From `since` until the row's start. With no resource and no component, nothing is in its way."""

    row: TimedRow
    since: float
    resources: tuple[int, ...]
    components: tuple[int, ...]


def waits(timetable: Timetable) -> Iterator[Wait]:
    problem, clocks = timetable.problem, timetable.problem.clocks
    uses = [timetable.uses(resource) for resource in range(len(problem.resources))]
    for before, row in zip([None, *timetable.rows], timetable.rows, strict=False):
        same_line = before is not None and before.line == row.line
        free_at = before.ended if before and same_line and before.period == row.period else 0.0
        clock = clocks[row.line]
        if (row.begun - free_at) * clock.stretch(row.period) < 10 * problem.grace or row.ended <= row.begun:
            continue
        free = Availability(problem)
        free.period, (opens, closes) = row.period, timetable.edges[row.period : row.period + 2]
        for resource, own in enumerate(uses):
            others = (use for use in own if use.row and use.row.line != row.line)
            free.busy[resource] = [use for use in others if use.end > opens and use.start < min(closes, row.start)]
        for component, _ in problem.products[row.product].components:
            free.base[component], free.flows[component] = timetable.supply(component, row.period)
            for user, units in timetable.users(component, row.period):
                free.flows[component] += ramps(user.making, -units) if user is not row else []
        request = Request(free, row.line, row.product)
        late = free_at + request.slack
        resources = {resource for resource, since in request.tools.items() if since > late}
        if clash := request.clash(free_at, row.setup_time, row.ended - row.begun):
            resources.add(clash[0])
        lacking = (c for c in request.supplies if request.supplied_from(c, row.quantity) - row.setup_time > late)
        yield Wait(row, clock.time(row.period, free_at, starting=True), tuple(sorted(resources)), tuple(lacking))
