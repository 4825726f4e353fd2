"""A plan as rectangles on lanes, in arrays, so that a repaint of thousands of runs is a few array operations."""

import math
from typing import NamedTuple

import numpy as np

from gui.look import theme
from gui.look.product_colours import BY_SLACK, colour_numbers, coloured_attribute, slack_number
from lotline import formats
from lotline.changeovers import names_changeovers, run_changeovers
from lotline.plant.feeds import waits_by_run
from lotline.plant.stages import line_stages, lines_by_stage
from lotline.runs import run_spans
from lotline.why.slack import slack_text, slacks, step_of
from solver import Evaluation
from solver.plan import RunKey
from solver.reporting.extra_shifts import offered_shifts
from solver.scheduling.clock import between
from solver.tolerances import NEGLIGIBLE, ROUNDING, SLIVER, UNSEEN

MAKING, CHANGING, CLEANING, OVERFLOW = range(4)
"""Overflow is what an overloaded period has no room for. It lies over the next period's runs."""


class Miss(NamedTuple):
    """Demand that is short, or still late, at the end of a period."""

    kind: str
    product: int
    units: float


class Bars:
    """`start`, `end`, `kind` and `owner` are by piece; a run is cut where it pauses."""

    def __init__(self, evaluation: Evaluation, by_product: bool) -> None:
        problem = evaluation.problem
        self.evaluation, self.by_product = evaluation, by_product
        self.runs = list(run_spans(evaluation).values())
        self.number: dict[RunKey, int] = {span.key: number for number, span in enumerate(self.runs)}
        self.run_start = np.array([span.start for span in self.runs], dtype=float)
        self.run_end = np.array([span.end for span in self.runs], dtype=float)
        self.run_product = np.array([span.product for span in self.runs], dtype=int)
        self.colours = np.array(colour_numbers(problem))
        """By product."""
        self._slack = slacks(evaluation) if theme.of_application().colouring == BY_SLACK else {}
        by_slack = [slack_number(each.time / step_of(problem)) for each in self._slack.values()]
        self.run_colour = np.array(by_slack) if by_slack else self.colours[self.run_product]
        self._attribute = coloured_attribute(problem)
        self.captioned = names_changeovers(problem) and not by_product
        self.shifts = [] if by_product else [shift for shift in offered_shifts(evaluation) if shift.spans]
        self.run_locked = np.array([span.locked for span in self.runs], dtype=bool)
        self.line_lane = np.argsort(lines_by_stage(problem))
        self.run_lane = self.line_lane[np.array([span.line for span in self.runs], dtype=int)]
        self.subjects = lines_by_stage(problem)
        """The line or the product of each lane. A product has a lane for each line that makes it."""
        if by_product:
            pairs = {(span.product, span.line) for span in self.runs}
            pairs |= {(product, 0) for product in set(range(len(problem.products))) - set(self.run_product.tolist())}
            lanes = {pair: lane for lane, pair in enumerate(sorted(pairs))}
            self.run_lane = np.array([lanes[span.product, span.line] for span in self.runs], dtype=int)
            self.subjects = [product for product, _ in lanes]

        self.line_stops = [clock.stops() for clock in problem.clocks]
        pieces = np.array(self._pieces(problem.period_edges), dtype=np.float64).reshape(-1, 4)
        self.start, self.end = pieces[:, 0], pieces[:, 1]
        self.kind, self.owner = pieces[:, 2], pieces[:, 3].astype(int)
        worked = np.bincount(self.owner, self.end - self.start, minlength=len(self.runs))
        self.run_pauses = worked < 0.999 * (self.run_end - self.run_start)

        self.names = [(problem.products if by_product else problem.lines)[one].name for one in self.subjects]
        self.notes = [
            problem.products[one].description if by_product else _use(evaluation, one) for one in self.subjects
        ]
        stages = line_stages(problem)
        self.stages = sorted(stages) if any(stages) and not by_product else []
        """By lane, where there are several."""
        self.waits = [] if by_product else [wait for own in waits_by_run(evaluation).values() for wait in own]
        self.misses = self._misses()
        stops = [] if by_product else [self.line_stops[line] for line in self.subjects]
        self.stops = np.array([(*span, lane) for lane, spans in enumerate(stops) for span in spans]).reshape(-1, 3)

    def label(self, number: int) -> list[str]:
        """The name, then what else is said where there is room. First among that is what the colour stands for."""
        span, problem = self.runs[number], self.evaluation.problem
        name = problem.lines[span.line].name if self.by_product else problem.products[span.product].name
        value = self._attribute[1][span.product] if self._attribute else ""
        if (slack := self._slack.get(span.key)) and slack.runs_out is not None:
            value = slack_text(problem, slack.time)
        return [name, *filter(None, (value, formats.quantity(span.quantity)))]

    def description(self, number: int) -> str:
        product = self.evaluation.problem.products[self.runs[number].product]
        return "" if self.by_product or product.description == product.name else product.description

    def run_at(self, lane: int, time: float, reach: float) -> int | None:
        """The run at that time, or else the nearest within `reach`."""
        on_lane = np.flatnonzero(self.run_lane == lane)
        if not len(on_lane):
            return None
        distance = np.maximum(np.maximum(self.run_start[on_lane] - time, time - self.run_end[on_lane]), 0)
        # Where an overload makes runs overlap, the later one is in view.
        nearest = len(on_lane) - 1 - int(distance[::-1].argmin())
        return int(on_lane[nearest]) if distance[nearest] <= reach else None

    def _misses(self) -> dict[tuple[int, int], list[Miss]]:
        """By lane and period. Among lines, a miss stands on the one that makes most of the product."""
        evaluation, problem = self.evaluation, self.evaluation.problem
        made = np.array([[p in line.rates for line in problem.lines] for p in range(len(problem.products))], float)
        for span in self.runs:
            made[span.product, span.line] += span.quantity
        lanes = (
            {product: lane for lane, product in enumerate(self.subjects)}
            if self.by_product
            else self.line_lane[made.argmax(1)]
        )
        misses: dict[tuple[int, int], list[Miss]] = {}
        for kind, units in (("short", evaluation.short), ("late", evaluation.backlog)):
            for product, period in np.argwhere(units > UNSEEN).tolist():
                miss = Miss(kind, product, float(units[product, period]))
                misses.setdefault((int(lanes[product]), period), []).append(miss)
        return misses

    def _pieces(self, edges: tuple[float, ...]) -> list[list[float]]:
        pieces: list[list[float]] = []
        lines = self.evaluation.problem.lines
        for row in self.evaluation.schedule:
            cleaned = lines[row.line].cleaning and run_changeovers(self.evaluation)[row.line][row.run].opening.cleaned
            owner = self.number[row.line, row.run]
            parts = [(row.start, row.setup_end, CLEANING if cleaned else CHANGING)] if row.setup_time > 0 else []
            if row.quantity > 0 or not parts:
                parts.append((row.setup_end, row.end, MAKING))
            closes = edges[row.period + 1]
            if row.end - closes > SLIVER * (closes - edges[row.period]):
                parts = [(begins, min(ends, closes), kind) for begins, ends, kind in parts if begins < closes]
                pieces.append([max(row.start, closes), row.end, OVERFLOW, owner])
            for begins, ends, kind in parts:
                for start, end in list(between(self.line_stops[row.line], begins, ends)) or [(begins, ends)]:
                    last = pieces[-1] if pieces else [0.0, 0.0, 0, -1]
                    if last[2:] == [kind, owner] and math.isclose(last[1], start, rel_tol=ROUNDING, abs_tol=NEGLIGIBLE):
                        last[1] = end
                    else:
                        pieces.append([start, end, kind, owner])
        return pieces


def _use(evaluation: Evaluation, line: int) -> str:
    capacity = sum(evaluation.problem.lines[line].capacity)
    return f"{formats.line_use(float(evaluation.used[line].sum()) / capacity)} used" if capacity else "closed"
