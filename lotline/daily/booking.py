"""Keeps the log from one update to the next, and says what its changes mean for the stock."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from io_excel.saved.issued import Issued
from lotline.daily.moment import DAY, Cut, period_at
from lotline.daily.output import Output
from solver import Problem
from solver.problem import Floats
from solver.reporting.log import Log, Made, Reported
from solver.reporting.run_parts import Part, parts_between
from solver.scheduling.clock import between, joined

OPEN_TO_ACTUALS = 35 * DAY
"""How late an actual may come."""
_KEPT = 371 * DAY


def log_until(log: Log, cut: Cut) -> Log:
    """As the plan begins. If its start was moved by hand, its stock is as of then, whatever was booked."""
    if log.since is None or cut.moment is None or cut.start <= log.since:
        return Log(cut.start, cut.start)
    if log.until == cut.start:
        return log
    planned, asked = (tuple(parts_between(each, -math.inf, cut.start)) for each in (log.planned, log.asked))
    reported = tuple(each._replace(end=min(each.end, cut.start)) for each in log.reported if each.start < cut.start)
    made = tuple(each for each in log.made if each.end <= cut.start)
    return Log(cut.start, cut.start, planned, asked, made, reported)


def booked(
    log: Log,
    asked: Sequence[Part],
    parts: Sequence[Part],
    issued: Issued | None,
    output: Output,
    cut: Cut,
    counted: Collection[str],
) -> Log:
    """`asked` is the plan as it stood, and `parts` the same as it could run. `counted` have a fresh stock count."""
    assert log.since is not None
    due, oldest = parts_between(parts, cut.start, cut.now), cut.now - (_KEPT if cut.moment else math.inf)
    since = max(log.since, cut.now - OPEN_TO_ACTUALS) if cut.moment else log.since
    lines = dict.fromkeys(each.line for each in (*log.reported, *output.reported))
    spans = ((line, [each[1:] for each in (*log.reported, *output.reported) if each.line == line]) for line in lines)
    return replace(
        log,
        since=since,
        until=cut.now,
        planned=tuple(part for part in (*log.planned, *due) if part.end >= since),
        asked=tuple(part for part in (*log.asked, *_as_issued(asked, issued, cut)) if part.end >= oldest),
        made=tuple(each for each in output.made if each.end >= oldest),
        reported=tuple(Reported(line, *span) for line, own in spans for span in joined(own) if span[1] >= oldest),
        counted={name: at for name, at in log.counted.items() if at > since} | dict.fromkeys(counted, cut.now),
    )


def _as_issued(parts: Sequence[Part], issued: Issued | None, cut: Cut) -> Iterable[Part]:
    due = parts_between(parts, cut.start, cut.now)
    if issued is None:
        return due
    rest = (
        piece
        for part in due
        for span in between(issued.covers(part.line), part.start, part.end)
        for piece in parts_between([part], *span)
    )
    return sorted([*parts_between(issued.parts, cut.start, cut.now), *rest], key=lambda part: part.start)


def stock_changes(problem: Problem, log: Log, made: Sequence[Made], cut: Cut) -> tuple[Floats, Floats]:
    """What was made since the plan began, by product and period; and by product, what late actuals correct."""
    products = {product.name: index for index, product in enumerate(problem.products)}
    output, corrections = np.zeros_like(problem.demand), np.zeros(len(products))
    old, new = set(log.made), set(made)
    same = len(old) == len(log.made) and len(new) == len(made)
    changes = [(each, 1.0) for each in made if not same or each not in old]
    changes += [(each, -1.0) for each in log.made if not same or each not in new]

    def correct(product: int, part: Part, factor: float) -> None:
        since = max(log.counted.get(problem.products[product].name, -math.inf), log.since or 0.0)
        corrections[product] += factor * sum(each.quantity for each in parts_between([part], since, cut.start))

    for entry, sign in changes:
        if (product := products.get(entry.product)) is None:
            continue
        for part in parts_between([entry.part], cut.start, math.inf):
            output[product, period_at(problem, (part.start + part.end) / 2)] += sign * part.quantity
        correct(product, entry.part, sign)
        for component, quantity in problem.products[product].components:
            correct(component, entry.part, -sign * quantity)
    return output, corrections
