"""Each run's changeover as the floor knows it: its name, whether it is a cleaning, and when the next one is due."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lotline import formats
from solver import Evaluation, Problem
from solver.scheduling.changeovers import Opening, changeover_name, openings
from solver.scheduling.cleanings import running_times
from solver.tolerances import NEGLIGIBLE

_GAP, _LEAST_ROOM = 6, 18


class RunChangeover(NamedTuple):
    """Times are in the problem's unit."""

    opening: Opening
    name: str
    """Blank where nothing names it."""
    time: float
    running_left: float | None
    """As the run ends, until a cleaning is due; negative where one is overdue. None on a line that needs none."""
    stretch: float
    """The production time from the last cleaning, be it this changeover, to the next one or the plan's end."""
    cleaned_again: bool

    def title(self, problem: Problem) -> str:
        """As `Allergen clean, 2 h`."""
        name = self.name or ("Cleaning" if self.opening.cleaned else "Changeover")
        return f"{name}, {formats.brief_duration(problem, self.time)}"


def names_changeovers(problem: Problem) -> bool:
    return any(line.cleaning or line.changeovers.names for line in problem.lines)


@lru_cache(maxsize=4)
def run_changeovers(evaluation: Evaluation) -> tuple[list[RunChangeover], ...]:
    """By line, then run."""
    return tuple(_of_line(evaluation, line) for line in range(len(evaluation.plan.runs)))


def _of_line(evaluation: Evaluation, index: int) -> list[RunChangeover]:
    line, runs = evaluation.problem.lines[index], evaluation.plan.runs[index]
    found: list[RunChangeover] = []
    for run, opening, running in reversed(
        list(zip(runs, openings(line, runs), running_times(line, runs), strict=True))
    ):
        name = changeover_name(line, opening, run.product) or ("Restart" if opening.restarted else "")
        left = line.cleaning.every - running if line.cleaning else None
        stretch = found[-1].stretch if found and not found[-1].opening.cleaned else running
        again = bool(found) and (found[-1].opening.cleaned or found[-1].cleaned_again)
        found.append(RunChangeover(opening, name, sum(lot.setup_time for lot in run.lots), left, stretch, again))
    return found[::-1]


def captions(
    problem: Problem, lefts: Sequence[tuple[float, RunChangeover]], right: float, width: Callable[[str], float]
) -> Iterator[tuple[float, str, RunChangeover]]:
    """For a row of changeovers that begin at those places: of each, the longest name that there is room for.

    A name may reach to the next changeover. That of a cleaning may reach to the next cleaning.
    """
    taken = float("-inf")
    for at, (left, changeover) in enumerate(lefts):
        cleaned = changeover.opening.cleaned
        ahead = (lefts[later] for later in range(at + 1, len(lefts)))
        until = next((place for place, other in ahead if other.opening.cleaned or not cleaned), right)
        room = min(right, until) - left - _GAP
        if left < taken or room < _LEAST_ROOM or not (cleaned or changeover.name):
            continue
        texts = [changeover.title(problem), changeover.name, "Cleaning" if cleaned else ""]
        if cleaned and changeover.stretch and changeover.cleaned_again:
            texts.insert(0, f"{texts[0]} · next after {formats.brief_duration(problem, changeover.stretch)}")
        if text := next((text for text in texts if text and width(text) <= room), ""):
            taken = left + width(text) + _GAP
            yield left, text, changeover


def running_left_text(problem: Problem, left: float) -> str:
    time = formats.brief_duration(problem, abs(left))
    return f"{time} left" if left > NEGLIGIBLE else f"{time} overdue" if left < -NEGLIGIBLE else "due now"
