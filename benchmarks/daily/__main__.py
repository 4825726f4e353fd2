"""Re-planning from day to day: as planned, for sixty mornings, after a breakdown, and the wait for a plan on screen."""

import argparse
import math
import os
import random
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import resources
from benchmarks.daily.as_planned import random_moment, trial
from benchmarks.daily.breakdown import after_a_breakdown
from benchmarks.daily.mornings import mornings, write_mondays_work
from benchmarks.markdown import amount, machine, percent, table
from io_excel import read_book
from io_excel.saved.work import Scenario
from solver import Options, solve
from solver.best.native.warmup import compile_kernels
from tests.mixed_plants import shop_book

_DAIRY = Path(resources.__file__).parent / "examples" / "dairy.xlsx"


def _as_planned(given: argparse.Namespace, folder: Path) -> str:
    books = [book for book in map(shop_book, range(given.plants)) if book.problem.period_dates]
    rows, chance = [], random.Random(0)
    for title, own, rounds in (("Mixed", books, 1), ("The dairy", [read_book(_DAIRY)], 6)):
        trials = []
        for book in own:
            first = solve(book.problem, Options(time_limit=given.seconds * (2 if rounds == 1 else 10)))
            before, options = Scenario("Base", book, first.evaluation), Options(time_limit=given.seconds)
            trials += [
                trial(before, random_moment(book, chance), options, given.checker, folder) for _ in range(rounds)
            ]
        runs, kept = sum(each.runs for each in trials), sum(each.kept for each in trials)
        faults, drift = sum(bool(each.faults) for each in trials), max(each.drift for each in trials)
        rows.append((title, len(trials), faults, f"{drift:.2f}", runs, percent(kept / runs)))
    return table(("Plants", "Re-plans", "With a fault", "Most drift, units", "Runs of two days", "Kept"), rows)


def _mornings(given: argparse.Namespace, folder: Path) -> str:
    found = list(mornings(read_book(_DAIRY), given.mornings, Options(time_limit=given.seconds), folder))
    rows = [
        (
            f"{first + 1} to {first + len(some)}",
            f"{max(each.stock_drift for each in some):.2g}",
            f"{max(each.order_drift for each in some):.2g}",
            amount(some[-1].log_entries),
            amount(some[-1].file_bytes / 1000),
            f"{median(each.seconds for each in some):.2f}",
        )
        for first in range(0, len(found), 10)
        if (some := found[first : first + 10])
    ]
    return table(("Mornings", "Most drift in stock", "In orders", "Log entries", "File, kB", "Update, s"), rows)


def _on_screen(given: argparse.Namespace, folder: Path) -> str:
    from benchmarks.daily.on_screen import seconds_to_a_plan

    files = write_mondays_work(read_book(_DAIRY), Options(time_limit=10 * given.seconds), 3, folder)
    times = seconds_to_a_plan(*files, days=3, rounds=5)
    return f"A valid plan is on screen after {min(times):.2f} to {max(times):.2f} s."


def _breakdown(given: argparse.Namespace, folder: Path) -> str:
    book, limits = read_book(_DAIRY), (3.0, 60.0)
    before, rows = Scenario("Base", book, solve(book.problem, Options(time_limit=10 * given.seconds)).evaluation), []
    for index, line in enumerate(book.problem.lines):
        short, long = (each.cost or math.inf for each in after_a_breakdown(before, index, limits))
        rows.append((line.name, amount(short), amount(long), f"{short / long:.3f}"))
    return table(("Breakdown on", *(f"Cost after {each:g} s" for each in limits), "Ratio"), rows)


def main(arguments: Sequence[str] | None = None) -> int:
    parts = {"as-planned": _as_planned, "mornings": _mornings, "breakdown": _breakdown, "on-screen": _on_screen}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.daily", description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--plants", type=int, default=60)
    parser.add_argument("--mornings", type=int, default=60)
    parser.add_argument("--seconds", type=float, default=2.0, help="of each re-plan")
    parser.add_argument("--checker", type=Path, help="a script that prints the faults of an exported plan as JSON")
    given = parser.parse_args(arguments)
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    compile_kernels()
    print(machine())
    for name in [given.only] if given.only else parts:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            os.environ["LOTLINE_HOME"] = folder
            print(f"\n{parts[name](given, Path(folder))}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
