"""Runs the thesis's experiment with all three methods, and writes the results into a page of the docs."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from benchmarks.markdown import machine
from benchmarks.thesis.growth import growth
from benchmarks.thesis.page import DOCS_PAGE, with_results
from benchmarks.thesis.scenarios import scenarios
from benchmarks.thesis.validity import validity
from solver.best.native.warmup import compile_kernels


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.thesis", description=__doc__)
    parser.add_argument("--seconds", type=float, default=10.0, help="for each method on each workbook")
    parser.add_argument("--instances", type=int, default=100, help="of the validity test")
    parser.add_argument("--page", type=Path, default=DOCS_PAGE, help="the growth chart is written beside it")
    given = parser.parse_args(arguments)
    if given.instances < 1:
        parser.error("--instances must be at least 1")
    try:
        with_results(given.page.read_text(encoding="utf-8"), "")
    except (OSError, ValueError) as error:
        parser.error(f"{given.page}: {error}")
    compile_kernels()
    command = f"python -m benchmarks.thesis --seconds {given.seconds:g} --instances {given.instances}"
    sections = [f"Measured with `{command}`, one run each, on {machine()}."]
    for experiment in (
        partial(validity, given.instances),
        partial(scenarios, given.seconds),
        partial(growth, given.seconds, given.page.with_name("thesis-growth.svg")),
    ):
        sections.append(experiment())
        print(sections[-1], end="\n\n", flush=True)
    page = with_results(given.page.read_text(encoding="utf-8"), "\n\n".join(sections))
    given.page.write_text(page, encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
