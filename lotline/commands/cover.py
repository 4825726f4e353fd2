"""The command `cover`: what service each cover would really have given."""

import argparse
import json

from io_excel import read_book
from lotline.commands.doubts import all_warnings, print_warnings
from lotline.commands.report import ProgressLine
from lotline.commands.solving import stop_on_interrupt
from lotline.sales.cover import cover_curve, present_cover, usual_policies
from lotline.sales.replay import Replay
from lotline.sales.words import cover_needed, cover_table, in_order, replay_method
from solver import Options
from solver.best.native.warmup import compile_kernels


def run_cover(request: argparse.Namespace) -> None:
    with ProgressLine() as line, stop_on_interrupt() as stop:
        book = read_book(request.book, on_progress=line.reading)
        replay, policies = Replay.of(book), usual_policies(present_cover(book))
        compile_kernels(announce=True)
        found = cover_curve(replay, policies, Options().cores, stop, lambda share: line.reading(share, "Replaying"))
        points = in_order(found)
    if request.json:
        keys = ("on_time", "days_of_stock", "changeover_time", "planned_on_time", "expected_on_time")
        rows = [
            {"days": point.policy.days, "by_rule": point.policy.is_rule} | dict(zip(keys, point[1:], strict=True))
            for point in points
        ]
        warnings = [each.message for each in all_warnings(book)]
        print(json.dumps({"weeks": replay.weeks - 1, "points": rows, "warnings": warnings}))
        return
    print_warnings(all_warnings(book))
    headers, table = cover_table(book.problem, points)
    for title, *figures in [list[object](headers), *map(list[object], table)]:
        print(
            f"{title!s:<36}", *(f"{each!s:>{len(name) + 1}}" for each, name in zip(figures, headers[1:], strict=True))
        )
    print(cover_needed(points), replay_method(replay))
