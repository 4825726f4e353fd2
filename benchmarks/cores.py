"""Whether many workers are kept busy, and whether the parent keeps up. It counts work, and is no speed-up."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.markdown import heading, machine, percent, row
from benchmarks.measure import Task, measure_all
from io_excel import read_book
from solver import Options
from solver.best.native.warmup import compile_kernels


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cores", description=__doc__)
    parser.add_argument("books", type=Path, nargs="+", metavar="BOOK")
    parser.add_argument("--workers", type=int, nargs="+", default=[4, 8, 16])
    parser.add_argument("--seconds", type=float, default=20.0)
    given = parser.parse_args(arguments)
    compile_kernels()
    print(f"{machine()}\n\n{heading('Workbook', 'Workers', 'Jobs done', 'Time with a job', 'Parent, share of a core')}")
    for path in given.books:
        problem = read_book(path).problem
        tasks = [Task(problem, Options(time_limit=given.seconds, threads=count)) for count in given.workers]
        for count, run in zip(given.workers, measure_all(tasks), strict=True):
            busy = percent(1 - run.idle_seconds / (count * given.seconds))
            cells = str(count), str(len(run.earnings)), busy, percent(run.parent_seconds / given.seconds)
            print(row(path.stem, *cells), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
