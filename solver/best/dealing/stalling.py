"""When a solve has stopped improving."""

import math

from solver.best.dealing.long_coolings import LongAnnealing
from solver.best.dealing.opening import FirstCooling
from solver.best.dealing.situation import Assignment, Situation
from solver.best.jobs import Anneal

_CLEAR_GAIN = 0.001
_LEAST_SECONDS = 10
_COOLINGS = 2


class Stalling:
    """It has had no clear gain for so many seconds, for half its time, and for so many coolings.

    It never has while demand is short, unless that is proven to be unavoidable.
    """

    def __init__(self, situation: Situation) -> None:
        self._now = situation
        self._shortage = self._cost = math.inf
        self._gained_at, self._coolings = 0.0, 0
        self.note_plan()

    def note_plan(self) -> None:
        board = self._now.board
        if board.best and (board.best.shortage < self._shortage or board.best.cost < self._cost * (1 - _CLEAR_GAIN)):
            self._shortage, self._cost = board.best.shortage, board.best.cost
            self._gained_at, self._coolings = board.seconds, 0

    def note_job(self, own: Assignment) -> None:
        self.note_plan()
        if isinstance(own.job, Anneal) and own.job.cooling.ends and self._now.annealed:
            self._coolings += 1

    @property
    def stalled(self) -> bool:
        now = self._now
        waited = now.board.seconds - self._gained_at > max(_LEAST_SECONDS, self._gained_at)
        cooling = now.cooling_is_shared or now.working_on(LongAnnealing) or now.working_on(FirstCooling)
        return waited and self._coolings >= _COOLINGS and not (cooling or now.may_be_less_short)
