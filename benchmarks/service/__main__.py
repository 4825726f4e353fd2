"""The expected service against what then happens, the cover curve, and how long both take."""

import argparse
import csv
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.markdown import machine, percent, table
from benchmarks.service.known import trial
from benchmarks.service.plants import MONDAY, history_table, plant_for, read_sales, with_known_sales
from io_excel import build_book, read_book
from io_excel.book import Tables
from lotline.sales.cover import cover_curve, usual_policies
from lotline.sales.replay import Replay
from lotline.sales.words import in_order, policy_title
from solver import Options, evaluate, solve
from solver.best.native.warmup import compile_kernels
from solver.sales.expected import expected_service


def _real(given: argparse.Namespace) -> str:
    if given.sales is None:
        return "The replay needs --sales."
    names, first, sold = read_sales(given.sales)
    end = first + timedelta(days=sold.shape[1])
    tables = plant_for(names, 7 * sold.mean(axis=1), end + timedelta(days=-end.weekday() % 7))
    replay = Replay.of(build_book({**tables, "History": history_table(names, first, sold)}))
    began, times, points = time.perf_counter(), [], []
    for point in cover_curve(replay, usual_policies(3), Options().cores):
        points.append(point)
        times += [] if point.policy.is_rule else [time.perf_counter() - began]
    rows = [
        (
            policy_title(each.policy),
            *map(percent, (each.planned, each.expected or 0.0, each.service)),
            f"{each.days_of_stock:.1f}",
            f"{each.changeover_time:.0f}",
        )
        for each in in_order(points)
    ]
    headers = "Planned by", "On time by the plan", "Expected", "Really", "Days of stock", "Changeover hours a week"
    took = f"the first cover after {times[0]:.0f} s, and all after {time.perf_counter() - began:.0f} s"
    return f"{table(headers, rows)}\n\n{len(names)} products, {replay.weeks - 1} weeks: {took}."


def _known(given: argparse.Namespace) -> str:
    rows = []
    for products, weeks, stock in ((1, 8, 650), (1, 52, 650), (20, 8, 700), (20, 52, 700), (20, 52, 800)):
        trials = [trial(products, weeks, stock, seed) for seed in range(40)]
        expected, analytic, said, held = (fmean(own) for own in zip(*trials, strict=True))
        worst = max(abs(each.expected - each.analytic) for each in trials)
        rows.append(
            (products, weeks, *map(percent, (analytic, expected)), f"{100 * worst:.1f}", *map(percent, (said, held)))
        )
    return table(("Products", "Weeks", "Analytic", "Expected", "Worst miss, points", "Range: says", "Holds"), rows)


def _speed(given: argparse.Namespace) -> str:
    sold = np.random.default_rng(0).gamma(2, 50, (200, 730)).round()
    book = with_known_sales(sold, 100, 500, lines=8)
    plan = solve(book.problem, Options(time_limit=3)).plan
    assert plan and book.outlook
    times = []
    for outlook in (replace(book.outlook), *[book.outlook] * 3):
        evaluation, began = evaluate(book.problem, plan), time.perf_counter()
        expected_service(evaluation, outlook)
        times.append(time.perf_counter() - began)
    names = [product.name for product in book.problem.products]
    short, long = (
        _seconds_to_read({**book.tables, "History": history_table(names, MONDAY - timedelta(days), sold[:, :days])})
        for days in (73, 730)
    )
    return (
        f"With 200 products and two years, the expected service takes {times[0]:.3f} s, "
        f"and {times[-1]:.3f} s after an edit of the plan. "
        f"Reading the plant takes {short:.2f} s with 14,600 rows of History, and {long:.2f} s with 146,000."
    )


def _seconds_to_read(tables: Tables) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for name, own in tables.items():
            with Path(folder, f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([own.headers, *own.rows])
        began = time.perf_counter()
        assert read_book(Path(folder)).outlook
        return time.perf_counter() - began


def main(arguments: Sequence[str] | None = None) -> int:
    parts = {"real": _real, "known": _known, "speed": _speed}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.service", description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--sales", type=Path, help="a CSV file with a row for each day and a column for each product")
    given = parser.parse_args(arguments)
    compile_kernels()
    print(machine())
    for name in [given.only] if given.only else parts:
        print(f"\n{parts[name](given)}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
