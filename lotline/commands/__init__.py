"""The commands `solve`, `replan`, `check`, `promise`, `runs`, `cover` and `template`. They need no display."""

import argparse
import sys
import time
from collections.abc import Sequence
from enum import IntEnum

from io_excel import read_book, write_template
from io_excel.book import Finding, InputError
from io_excel.export.atomic import ExportError, TargetIsInputError, check_target
from io_excel.stored_plan import unstated_shortages
from lotline.commands.arguments import make_parser, solve_options
from lotline.commands.cover import run_cover
from lotline.commands.doubts import all_warnings, refuse_unread
from lotline.commands.exporting import export_or_keep
from lotline.commands.promise import run_promise
from lotline.commands.replan import run_replan
from lotline.commands.report import ProgressLine, Report
from lotline.commands.runs import write_runs
from lotline.commands.solving import solved, stop_on_interrupt
from lotline.commands.streams import guarded_streams
from lotline.sales.forecast import book_with_forecast
from solver import CannotSolveError, evaluate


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
    commands = {"solve": _solve, "replan": _replan, "check": _check, "promise": _promise, "runs": _runs}
    try:
        return (commands | {"cover": _cover, "template": _template})[request.command](request)
    except (InputError, CannotSolveError, TargetIsInputError) as error:
        status, message = Exit.REFUSED, str(error)
    except ExportError as error:
        status, message = Exit.FAILED, str(error)
    print(message, file=sys.stderr)
    return status


def _solve(request: argparse.Namespace) -> Exit:
    # Before the solve, so that nobody waits a minute to hear that the folder does not exist.
    check_target(request.out, [request.book])
    with ProgressLine() as line, stop_on_interrupt() as stop:
        book = read_book(request.book, on_progress=line.reading)
        check_target(request.out, book.sources)
        if request.strict:
            refuse_unread(book)
        book = book_with_forecast(book) if request.forecast else book
        result = solved(book.problem, solve_options(request), line, stop, book.plan)
        if result.evaluation:
            line.say(f"Writing {request.out.name}")
            export_or_keep(request.out, book, result.evaluation, result)
    Report.of_solve(book, result, all_warnings(book, result.warnings)).show(request.json)
    return _solved(request, result.evaluation is not None)


def _replan(request: argparse.Namespace) -> Exit:
    return _solved(request, run_replan(request, solve_options(request)))


def _solved(request: argparse.Namespace, has_plan: bool) -> Exit:
    if not has_plan:
        print(f"{request.method} found no plan. Give it more time, or use --method best.", file=sys.stderr)
        return Exit.NO_VALID_PLAN
    if not request.json:
        print(f"The plan is in {request.out}")
    return Exit.DONE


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
        outlook=book.outlook,
    ).show(request.json)
    return Exit.NO_VALID_PLAN if broken else Exit.DONE


def _promise(request: argparse.Namespace) -> Exit:
    return Exit.DONE if run_promise(request) else Exit.NO_VALID_PLAN


def _runs(request: argparse.Namespace) -> Exit:
    return Exit.DONE if write_runs(request) else Exit.NO_VALID_PLAN


def _cover(request: argparse.Namespace) -> Exit:
    run_cover(request)
    return Exit.DONE


def _template(request: argparse.Namespace) -> Exit:
    write_template(request.out)
    print(f"The template is in {request.out}")
    return Exit.DONE
