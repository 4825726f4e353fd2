"""The words of the command line."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from lotline.commands.promise import add_promise_arguments
from lotline.commands.replan import add_replan_arguments
from lotline.commands.runs import add_runs_arguments
from solver import Options
from solver.result import METHODS

_ABOUT = """Plans lot sizes and sequences from an Excel workbook.
With no command, opens the window, on BOOK if one is given."""
_EXIT_STATUS = """exit status:
  0  done
  2  the input was refused
  3  check or runs found a broken rule, promise found no date, or two-phase or glsp found no plan
  1  anything else"""


def make_parser(version: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lotline",
        usage="lotline [BOOK]\n       lotline {solve,replan,check,promise,runs,cover,template} ...",
        description=_ABOUT,
        epilog=_EXIT_STATUS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Lotline {version}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True, prog="lotline")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    solve = command("solve", "plan a workbook and export the plan; Ctrl+C stops and keeps the best plan so far")
    solve.add_argument("book", type=Path, metavar="BOOK", help="the workbook to plan; it is never changed")
    solve.add_argument("--out", type=Path, metavar="PLAN", required=True, help="the .xlsx file to write")
    _add_solve_options(solve)
    replan = command("replan", "bring a plan to a later moment, and solve calmly from what is left of it")
    add_replan_arguments(replan)
    _add_solve_options(replan)
    check = command("check", "cost a plan as it stands, hand edits included, and list each broken rule")
    check.add_argument("book", type=Path, metavar="PLAN", help="a workbook with a Schedule sheet")
    add_promise_arguments(command("promise", "find the earliest date for a new order that makes no other later"))
    add_runs_arguments(command("runs", "write a row per run for the ERP, as .csv or .xlsx"))
    cover = command("cover", "replay the History at several days of cover, and beside a planner's simple rule")
    cover.add_argument("book", type=Path, metavar="BOOK", help="a workbook with a History sheet; it is never changed")
    template = command("template", "write a small filled-in workbook to start from")
    template.add_argument("out", type=Path, metavar="OUT", help="the .xlsx file to write")
    for reporting in (solve, replan, check, cover):
        reporting.add_argument("--json", action="store_true", help="print the result as one JSON object")
    return parser


def solve_options(request: argparse.Namespace) -> Options:
    return Options(
        method=request.method,
        time_limit=request.time_limit,
        gap=request.gap / 100,
        threads=request.threads,
        seed=request.seed,
        calm=request.calm,
        phase_one_gap=request.phase_one_gap / 100,
        batch_count=request.batch_count,
        batch_time=request.batch_time,
    )


def _add_solve_options(solve: argparse.ArgumentParser) -> None:
    default = Options()
    positive = _number(float, "a number above 0", lambda value: 0 < value < math.inf)
    price = _number(float, "a number from 0 to 1000000", lambda value: 0 <= value <= 1e6)
    percent = _number(float, "a percentage from 0 to 100", lambda value: 0 <= value <= 100)
    count = _number(int, "a whole number from 1 to 1000", lambda value: 1 <= value <= 1000)
    seed = _number(int, "a whole number from 0 to 2147483647", lambda value: 0 <= value < 2**31)
    solve.add_argument("--method", choices=METHODS, default=default.method, help="default: %(default)s")
    solve.add_argument(
        "--strict", action="store_true", help="refuse a workbook that has unread columns, sheets or notes"
    )
    solve.add_argument("--forecast", action="store_true", help="where there is no forecast, make one from History")
    two_phase = solve.add_argument_group("options of --method two-phase")
    for group, flag, kind, name, value, meaning in (
        (solve, "--time-limit", positive, "SECONDS", default.time_limit, "stop after this long (default: %(default)g)"),
        (solve, "--gap", percent, "PERCENT", default.gap * 100, "stop at this proven gap (default: %(default)g)"),
        (solve, "--threads", count, "N", default.threads, "cores to use (default: all)"),
        (solve, "--seed", seed, "N", default.seed, "seed of the random search (default: %(default)s)"),
        (solve, "--calm", price, "PRICE", default.calm, "price of a change to the near runs of the Schedule"),
        (two_phase, "--phase-one-gap", percent, "PERCENT", default.phase_one_gap * 100, "default: %(default)g"),
        (two_phase, "--batch-count", count, "N", default.batch_count, "values of K* to try (default: %(default)s)"),
        (two_phase, "--batch-time", positive, "TIME", default.batch_time, "try only this K*, in the time unit"),
    ):
        group.add_argument(flag, type=kind, metavar=name, default=value, help=meaning)


def _number(kind: Callable[[str], float], wanted: str, accepts: Callable[[float], bool]) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            if accepts(value := kind(text)):
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}")

    return convert
