"""Where a line is cleaned."""

from collections.abc import Iterator, Sequence

from solver.plan import Run
from solver.problem import Line
from solver.scheduling.changeovers import openings


def running_times(line: Line, runs: Sequence[Run]) -> Iterator[float]:
    """By run: the production time since the last cleaning, as it ends."""
    time = line.cleaning.running if line.cleaning else 0.0
    for run, opening in zip(runs, openings(line, runs), strict=True):
        making = run.quantity * line.rates[run.product].time_per_unit if run.product in line.rates else 0.0
        time = making + (0.0 if opening.cleaned else time)
        yield time
