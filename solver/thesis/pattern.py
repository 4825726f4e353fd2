"""A pattern says which product a line is set up for in each micro-period, and nothing about quantities."""

from collections.abc import Iterator
from itertools import groupby

from solver.problem import Line

State = int | None
"""A product, or None while a line with no starting product waits for its first run."""
Pattern = tuple[tuple[State, ...], ...]
"""By period, then by micro-period."""


def micro_periods(line: Line) -> int:
    """How many each period has."""
    return max(len(line.rates), 1) if line.max_lots is None else line.max_lots


def states(line: Line) -> list[State]:
    """What the line can be set up for. It can leave, but never reach, a start that it does not make."""
    return list(dict.fromkeys([*line.rates, line.starting_product]))


def stretches(line: Line, pattern: Pattern) -> Iterator[tuple[int, State, State]]:
    """(period, the state before, the state) for each unbroken stretch of one state within a period."""
    before = line.starting_product
    for period, micro_states in enumerate(pattern):
        for state, _ in groupby(micro_states):
            yield period, before, state
            before = state
