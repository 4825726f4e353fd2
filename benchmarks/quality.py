"""Plan quality per second of the best method on a folder of workbooks, beside baselines at equal time.

The folder's values.csv gives best known costs, with the columns file, best_known and proven. Where check_plan.py
stands beside the folder, it checks every exported plan. The exit status is 1 if a check fails.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from benchmarks.baselines import by_weeks
from benchmarks.markdown import amount, heading, machine, megabytes, percent, row
from benchmarks.measure import BASELINES, Measurement, Moment, Task, measure_all, side_by_side
from benchmarks.variants import variant, with_crews, with_forced_shifts, with_steady_runs
from io_excel import Book, read_book, write_plan
from solver import Options, Plan
from solver.best.dealing.dispatcher import JobGain
from solver.best.native.warmup import compile_kernels


@dataclass(frozen=True)
class Case:
    name: str
    book: Book
    best_known: float
    """Infinite where there is none."""
    attainable: bool
    """The best known plan obeys this variant's rules, so no bound may be above it."""
    proven: bool
    """No plan of this variant can be below the best known cost."""
    original: Path | None
    """The workbook, unless this is a variant of it, or has Holidays: the checker knows those only as Downtime."""
    start: Plan | None = None

    def ratio(self, moment: Moment | None, otherwise: str = "–") -> str:
        if moment is None:
            return otherwise
        if moment.short > 1e-4:
            return "short"
        return amount(moment.cost) if math.isinf(self.best_known) else f"{moment.cost / self.best_known:.4f}"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    if not (given.folder / "values.csv").is_file():
        parser.error(f"{given.folder} has no values.csv")
    cases = list(_cases(given))
    if not cases:
        parser.error(f"no workbook matches {given.only}")
    options = Options(time_limit=given.seconds, seed=given.seed, threads=given.threads)
    report = _Report(given)
    compile_kernels()
    print(f"{given.seconds:g} s, seed {given.seed}, {options.cores} threads; {machine()}\n")
    _run_best(cases, options, report)
    for name in given.baseline:
        _run_baseline(name, cases, options, report)
    if not report.checker.is_file():
        print(f"\nNo plan was checked from outside: {report.checker} is absent.")
    for fault in report.faults:
        print(f"FAULT {fault}")
    return int(bool(report.faults))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.quality", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", metavar="PATTERN", action="append", help="part of a file's path; may be repeated")
    parser.add_argument("--seconds", type=float, default=60.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--baseline", choices=BASELINES, action="append", default=[], help="may be repeated")
    parser.add_argument("--strict", choices=("on", "off"), help="in place of each workbook's Strict periods")
    parser.add_argument("--steady", choices=("on", "off"), help="in place of each workbook's Steady runs")
    parser.add_argument("--shifts", choices=("on", "off"), help="forces every optional shift")
    parser.add_argument("--scale-costs", type=float, default=1.0, metavar="FACTOR")
    parser.add_argument("--scale-quantities", type=float, default=1.0, metavar="FACTOR")
    parser.add_argument("--crews", type=float, metavar="COUNT", help="in place of each Count; 0 leaves them out")
    parser.add_argument("--json", type=Path, metavar="FILE", help="every figure, rewritten after each run")
    return parser


def _cases(given: argparse.Namespace) -> Iterator[Case]:
    with (given.folder / "values.csv").open(encoding="utf-8-sig", newline="") as file:
        records = list(csv.DictReader(file))
    names = (path.relative_to(given.folder).as_posix() for path in sorted(given.folder.rglob("*.xlsx")))
    records += [{"file": name, "best_known": "inf"} for name in names if all(each["file"] != name for each in records)]
    for record in records:
        if any(fnmatch(record["file"], f"*{pattern}*") for pattern in given.only or [""]):
            path = given.folder / record["file"]
            stated = read_book(path)
            strict = None if given.strict is None else given.strict == "on"
            book = variant(stated, strict, given.scale_costs, given.scale_quantities)
            book = book if given.crews is None else with_crews(book, given.crews)
            book = book if given.steady is None else with_steady_runs(book, given.steady == "on")
            was_strict, is_strict = stated.problem.strict_periods, book.problem.strict_periods
            yield Case(
                name=record["file"].removesuffix(".xlsx"),
                book=book,
                best_known=float(record["best_known"]) * given.scale_costs,
                attainable=(was_strict or not is_strict) and given.steady != "on" and not given.shifts,
                proven=record.get("proven") == "yes" and (is_strict or not was_strict) and given.steady != "off",
                original=path if book is stated and "Holidays" not in book.tables else None,
                start=with_forced_shifts(book.problem, given.shifts == "on") if given.shifts else None,
            )


class _Report:
    def __init__(self, given: argparse.Namespace) -> None:
        self._given = given
        self.checker: Path = given.folder.resolve().parent / "check_plan.py"
        self.runs: dict[str, dict[str, dict[str, Any]]] = {}
        self.best: dict[str, Measurement] = {}
        self.faults: list[str] = []

    def moments(self, run: Measurement, *marks: float) -> dict[float, Moment | None]:
        """At each mark before the time limit, and at the end."""
        limit = self._given.seconds
        return {mark: run.at(mark) for mark in marks if mark < limit} | {limit: run.end}

    def add(self, case: Case, method: str, run: Measurement) -> str:
        """Checks and records a run, and returns the verdict."""
        faults = list(faults_of(case, run, self.checker))
        if method == "best":
            self.best[case.name] = run
            if run.end is None:
                faults.append("no plan")
        self.faults += [f"{case.name}, {method}: {fault}" for fault in faults]
        self.runs.setdefault(case.name, {})[method] = {
            "status": run.result.status if run.result and run.end else run.without_plan,
            "best_known": case.best_known,
            "first_plan_seconds": run.moments[0].seconds if run.moments else None,
            "at": {
                f"{mark:g}": moment and {**moment._asdict(), "ratio": moment.cost / case.best_known}
                for mark, moment in self.moments(run, 1, 5, 10, 60).items()
            },
            "end": run.end and run.end._asdict(),
            "total_bytes": run.total_bytes,
            "largest_bytes": run.largest_bytes,
            "warnings": run.result.warnings if run.result else (),
            "faults": faults,
        }
        if self._given.json:
            content = {"format": 1, "machine": machine(), "options": vars(self._given), "workbooks": self.runs}
            self._given.json.write_text(json.dumps(content, indent=1, default=str), encoding="utf-8")
        return "FAULT" if faults else "ok" if run.end and self.checker.is_file() else "–"


def _run_best(cases: list[Case], options: Options, report: _Report) -> None:
    costs = [f"Cost at {mark:g} s" for mark in report.moments(Measurement(), 1, 5, 10, 60)]
    gaps = [f"Gap at {mark:g} s" for mark in report.moments(Measurement(), 10)]
    print("Costs are divided by the best known cost, where there is one.\n")
    print(heading("Workbook", "First plan, s", *costs, *gaps, "Bound", "Took, s", "All, MB", "Largest, MB", "Check"))
    earnings: dict[str, list[JobGain]] = defaultdict(list)
    for case, run in zip(
        cases, measure_all(Task(case.book.problem, options, start=case.start) for case in cases), strict=True
    ):
        earnings[case.name.partition("/")[0]] += [each for each in run.earnings if not each.early]
        cells = [
            f"{run.moments[0].seconds:.2f}" if run.moments else "–",
            *(case.ratio(moment) for moment in report.moments(run, 1, 5, 10, 60).values()),
            *(percent(moment and moment.gap, 2) for moment in report.moments(run, 10).values()),
            amount(run.end and run.end.bound),
            f"{run.result.seconds:.1f}" if run.result else "–",
            megabytes(run.total_bytes),
            megabytes(run.largest_bytes),
        ]
        print(row(case.name, *cells, report.add(case, "best", run)), flush=True)
    _print_earnings(earnings)


def _print_earnings(by_folder: dict[str, list[JobGain]]) -> None:
    def cell(earnings: list[JobGain]) -> str:
        gain, seconds = sum(each.gain for each in earnings), sum(each.seconds for each in earnings)
        return f"{percent(gain, 2)} in {seconds:.0f} s" if earnings else "–"

    print("\nWhat each kind of job took off the cost after the first cooling, added up over a folder's workbooks.\n")
    print(heading("Job", *by_folder))
    for job in sorted({each.job for earnings in by_folder.values() for each in earnings}):
        print(row(job, *(cell([each for each in earnings if each.job == job]) for earnings in by_folder.values())))


def _run_baseline(name: str, cases: list[Case], options: Options, report: _Report) -> None:
    print(f"\nThe baseline is {BASELINES[name]}, for {options.time_limit:g} s.\n")
    print(heading("Workbook", "Cost of best", "Cost of baseline", "Ratio", "Best is as good after", "All, MB", "Check"))
    if name == "textbook":
        options = replace(options, method="glsp", threads=1)
    if name == "planner":
        cases = [case for case in cases if case.book.problem.timed or case.book.problem.period_columns]
    weekly = (by_weeks(case.book) if name == "planner" and not case.book.problem.timed else None for case in cases)
    tasks = [Task(case.book.problem, options, name, each) for case, each in zip(cases, weekly, strict=True)]
    for case, run in zip(cases, measure_all(tasks, side_by_side() if name == "textbook" else 1), strict=True):
        ours, theirs = report.best[case.name], run.end
        matched = (m.seconds for m in ours.moments if theirs and m.is_as_good_as(theirs))
        seconds = next(matched, None)
        cells = [
            case.ratio(ours.end),
            case.ratio(theirs, run.without_plan),
            f"{ours.end.cost / theirs.cost:.3f}" if ours.end and theirs and theirs.cost else "–",
            f"{seconds:.1f} s, {seconds / options.time_limit:.3f} of its time" if seconds else "–",
            megabytes(run.total_bytes),
        ]
        print(row(case.name, *cells, report.add(case, name, run)), flush=True)


def faults_of(case: Case, run: Measurement, checker: Path) -> Iterator[str]:
    if run.result is None or (evaluation := run.result.evaluation) is None:
        return
    # A bound shown at any time counts, even if a later plan made the solver withdraw it.
    bound = max((moment.bound or 0.0 for moment in run.moments if moment.short <= 1e-4), default=0.0)
    known = min(evaluation.cost, case.best_known if case.attainable else math.inf)
    if bound > known * (1 + 1e-5) + 0.01:
        yield f"the bound {bound:,.2f} is above the known cost {known:,.2f}"
    if case.proven and evaluation.total_short <= 1e-4 and evaluation.cost < case.best_known * (1 - 1e-4):
        yield f"the cost {evaluation.cost:,.2f} is below the proven optimum {case.best_known:,.2f}"
    if checker.is_file():
        with tempfile.TemporaryDirectory() as folder:
            exported = Path(folder) / "plan.xlsx"
            write_plan(exported, case.book, evaluation, run.result)
            command = [sys.executable, str(checker), str(exported), str(case.original or exported)]
            checked = subprocess.run(command, capture_output=True, text=True, check=False)
        if not checked.stdout:
            yield f"{checker.name} failed: {checked.stderr[-300:]}"
            return
        verdict = json.loads(checked.stdout)
        yield from verdict["faults"]
        if not math.isclose(verdict["cost"], evaluation.cost, rel_tol=1e-6, abs_tol=0.01):
            yield f"{checker.name} finds a cost of {verdict['cost']:,.2f}, not {evaluation.cost:,.2f}"


if __name__ == "__main__":
    sys.exit(main())
