"""Which kinds of move are drawn how often."""

from collections.abc import Collection

import numpy as np

from solver.best.anneal.moves import Move
from solver.best.anneal.state import MOVE
from solver.best.anneal.timing import WAYS
from solver.problem import Ints
from solver.tolerances import TINY


class Deck:
    """A kind is a move with one way of finding the time for it. `without` is for benchmarks."""

    def __init__(self, without: Collection[Move] = ()) -> None:
        self.kinds = np.zeros(len(Move) * WAYS, MOVE)
        """The kernel adds each kind's tries and gain here."""
        self.earned = np.zeros(len(Move))
        """By move, in proportion to all its gain so far."""
        self._in_play = np.repeat([move not in without for move in Move], WAYS)

    def shuffle(self) -> Ints:
        """By the cost changes that each kind lately had accepted for its work; none drops out altogether."""
        kinds = self.kinds
        merit = ((kinds["gain"] + TINY) / (kinds["tries"] + 1)) ** 0.7 * self._in_play
        weights = (merit / merit.sum() + 0.15 / len(kinds)) * self._in_play
        self.earned += kinds["gain"].reshape(-1, WAYS).sum(axis=1)
        kinds["gain"] *= 0.96
        kinds["tries"] *= 0.96
        return np.repeat(np.arange(len(kinds)), np.ceil(500 * weights).astype(int))
