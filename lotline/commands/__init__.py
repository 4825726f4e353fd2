"""The commands `solve`, `check`, `promise`, `runs` and `template`. They need no display."""

import argparse
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

from io_excel import read_book, write_template
from io_excel.book import Finding, InputError
from io_excel.export.atomic import ExportError, TargetIsInputError, check_target
from io_excel.stored_plan import unstated_shortages
from lotline.commands.arguments import make_parser, solve_options
from lotline.commands.doubts import all_warnings, refuse_unread
from lotline.commands.exporting import export_or_keep
from lotline.commands.promise import run_promise
from lotline.commands.report import ProgressLine, Report
from lotline.commands.runs import write_runs
from lotline.commands.streams import guarded_streams
from solver import CannotSolveError, evaluate, solve


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    REFUSED = 2
    NO_VALID_PLAN = 3


def run_command(words: Sequence[str], version: str) -> int:
    with guarded_streams() as output:
        status = _run(make_parser(version).parse_args(words))
    return int(status or (Exit.FAILED if output.failure else Exit.DONE))


def _run(request: argparse.Namespace) -> Exit:
    command = {"solve": _solve, "check": _check, "promise": _promise, "runs": _runs, "template": _template}[
        request.command
    ]
    try:
        return command(request)
    except (InputError, CannotSolveError, TargetIsInputError) as error:
        status, message = Exit.REFUSED, str(error)
    except ExportError as error:
        status, message = Exit.FAILED, str(error)
    print(message, file=sys.stderr)
    return status


def _solve(request: argparse.Namespace) -> Exit:
    # Before the solve, so that nobody waits a minute to hear that the folder does not exist.
    check_target(request.out, [request.book])
    with ProgressLine() as line, _stop_on_interrupt() as stop:
        book = read_book(request.book, on_progress=line.reading)
        check_target(request.out, book.sources)
        if request.strict:
            refuse_unread(book)
        if request.method == "best":
            _compile_kernels()
        result = solve(book.problem, solve_options(request), line.solving, stop, book.plan)
        if result.evaluation:
            line.say(f"Writing {request.out.name}")
            export_or_keep(request.out, book, result.evaluation, result)
    Report(
        status=result.status,
        evaluation=result.evaluation,
        seconds=result.seconds,
        warnings=all_warnings(book, result.warnings),
        unread=book.unread,
        bound=result.bound,
        gap=result.gap,
        keeps_locks=result.keeps_locks,
        change_price=result.change_price,
        cost_unit=book.problem.cost_unit,
    ).show(request.json)
    if result.evaluation is None:
        print(f"{result.method} found no plan. Give it more time, or use --method best.", file=sys.stderr)
        return Exit.NO_VALID_PLAN
    if not request.json:
        print(f"The plan is in {request.out}")
    return Exit.DONE


def _compile_kernels() -> None:
    """Before the clock starts, so that a first solve has all of its time. The solve copes if this fails."""
    from solver.best.native.warmup import compile_kernels

    try:
        compile_kernels(announce=True)
    except OSError as error:
        print(f"Warning: Plans will be worse, because {error}.", file=sys.stderr)


def _check(request: argparse.Namespace) -> Exit:
    begun = time.monotonic()
    with ProgressLine() as line:
        book = read_book(request.book, on_progress=line.reading)
    if book.plan is None:
        remedy = "Check an exported plan, or add that sheet with the columns Line, Period, Product and Quantity."
        raise InputError((Finding(f"{request.book.name} has no Schedule sheet, so it holds no plan. {remedy}"),))
    evaluation = evaluate(book.problem, book.plan)
    broken = [breach.message for breach in evaluation.breaches] + unstated_shortages(book.stock, evaluation)
    Report(
        status="invalid" if broken else "valid",
        evaluation=evaluation,
        seconds=time.monotonic() - begun,
        warnings=all_warnings(book),
        unread=book.unread,
        broken_rules=broken,
        cost_unit=book.problem.cost_unit,
    ).show(request.json)
    return Exit.NO_VALID_PLAN if broken else Exit.DONE


def _promise(request: argparse.Namespace) -> Exit:
    return Exit.DONE if run_promise(request) else Exit.NO_VALID_PLAN


def _runs(request: argparse.Namespace) -> Exit:
    return Exit.DONE if write_runs(request) else Exit.NO_VALID_PLAN


def _template(request: argparse.Namespace) -> Exit:
    write_template(request.out)
    print(f"The template is in {request.out}")
    return Exit.DONE


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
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
