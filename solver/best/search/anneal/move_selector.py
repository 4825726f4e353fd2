"""Adaptive operator selection: which kinds of move are drawn how often."""

import numpy as np

from solver.best.native.records import MOVE, WAYS, Move
from solver.problem import Ints
from solver.tolerances import TINY


class MoveSelector:
    """A kind is a move with one way of finding the time for it."""

    def __init__(self, cleans: bool = False) -> None:
        self.kinds = np.zeros((len(Move) if cleans else Move.CLEAN) * WAYS, MOVE)
        """The kernel adds each kind's tries and gain here."""

    def roulette(self) -> Ints:
        """By the cost changes that each kind lately had accepted for its work; none drops out altogether."""
        kinds = self.kinds
        merit = ((kinds["gain"] + TINY) / (kinds["tries"] + 1)) ** 0.7
        weights = merit / merit.sum() + 0.15 / len(kinds)
        kinds["gain"] *= 0.96
        kinds["tries"] *= 0.96
        return np.repeat(np.arange(len(kinds)), np.ceil(500 * weights).astype(int))
