"""A solve on the command line, which Ctrl+C ends."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lotline.commands.report import ProgressLine
from solver import Options, Plan, Problem, Result, solve


def solved(problem: Problem, options: Options, line: ProgressLine, stop: threading.Event, start: Plan | None) -> Result:
    if options.method == "best":
        _compile_kernels()
    return solve(problem, options, line.solving, stop, start)


def _compile_kernels() -> None:
    """Before the clock starts, so that a first solve has all of its time. The solve copes if this fails."""
    from solver.best.native.warmup import compile_kernels

    try:
        compile_kernels(announce=True)
    except OSError as error:
        print(f"Warning: Plans will be worse, because {error}.", file=sys.stderr)


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C ends the search and keeps its plan; a second one gives up."""
    stop = threading.Event()

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    signals = {signal.SIGINT, getattr(signal, "SIGBREAK", signal.SIGINT)}
    before = {number: signal.signal(number, interrupted) for number in signals}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
