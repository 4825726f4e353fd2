"""Solver work in a child process, so that a crash or an overrun of HiGHS costs only its answer."""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from solver.processes.workers import Ended, Link, Standby, WorkerPool
from solver.reporting.notation import Notation, notation, use_notation
from solver.result import CannotSolveError, Stop

Answer = TypeVar("Answer")
STOPPED = "Stopped. Your work is unchanged."


class NoAnswerError(CannotSolveError):
    """The process died, ran out of time or was stopped. Earlier answers stand."""


class _Refused(NamedTuple):
    reason: str


def answers_from_child(
    job: Callable[[], Iterator[Answer]],
    seconds: float,
    stop: Stop | None = None,
    on_progress: Callable[[float], object] | None = None,
    standby: Standby | None = None,
) -> Iterator[Answer]:
    """Yields what `job` yields, as it comes. `job` is a module-level generator, or a `partial` of one.

    `on_progress` is given the seconds that have passed. Raises `CannotSolveError`: the job's, or `NoAnswerError`.
    """
    began = time.monotonic()
    with WorkerPool(standby) as pool:
        pool.start(_serve, job, notation())
        while not (stop and stop.is_set()):
            match pool.next_message():
                case (_, Ended(failure=None)):
                    return
                case (_, Ended(failure=str(failure))):
                    raise NoAnswerError(f"{failure} Your work is unchanged.")
                case (_, _Refused(reason)):
                    raise CannotSolveError(reason)
                case (_, answer):
                    yield answer
            if (passed := time.monotonic() - began) > seconds:
                raise NoAnswerError(f"The solver was ended after {seconds:g} s. Your work is unchanged.")
            if on_progress:
                on_progress(passed)
    raise NoAnswerError(STOPPED)


def _serve(link: Link, job: Callable[[], Iterator[object]], marks: Notation) -> None:
    use_notation(marks)
    try:
        for answer in job():
            link.send(answer)
    except CannotSolveError as error:
        link.send(_Refused(str(error)))
