"""Times the window: `python -m docs.time_window BOOK`. Each figure includes the repaint."""

import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from gui.application import collect_garbage_on_this_thread, switch_threads_often
from gui.window import MainWindow
from io_excel import Table, build_book, read_book
from io_excel.saved.work import Scenario, Work
from lotline.editing.cells import with_cells
from lotline.runs import run_spans
from solver import Lot, Options, Plan, Run, evaluate, solve
from solver.best.job_runner import stand_by
from solver.best.native.warmup import warm_up


def measure(name: str, act: Callable[[int], object], repeats: int = 30) -> None:
    spent = []
    for number in range(repeats):
        began = time.thread_time()
        act(number)
        for _ in range(2):
            QApplication.processEvents()
        spent.append(1000 * (time.thread_time() - began))
    print(f"{name}: median {statistics.median(spent):.0f} ms, worst {max(spent):.0f} ms of CPU time")


def let_pass(seconds: float) -> None:
    loop = QEventLoop()
    timer = QTimer(loop, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start(round(1000 * seconds))
    loop.exec()


def time_first_second(window: MainWindow, path: Path) -> None:
    """What the timeline shows a second after Solve is pressed, in a window that has been open for 5 s."""
    with warm_up(window.standby, stand_by):
        window.document.open(path, Work((Scenario("Base", read_book(path)),)))
        let_pass(5)
        window.solving.solve_action.trigger()
        let_pass(1)
        shown = window.plan_view.evaluation
        print("After 1 s:", f"cost {shown.cost:.0f}, {shown.shortage:.0f} short" if shown else "no plan")
        window.solving.stop()
        while window.solving.running:
            let_pass(0.1)


def time_edits(window: MainWindow, path: Path) -> None:
    book, draw = read_book(path), random.Random(0)
    evaluation = solve(book.problem, Options(time_limit=5, threads=1)).evaluation
    assert evaluation
    window.document.open(path, Work((Scenario("Base", book, evaluation),)))
    view = window.plan_view
    print(f"{path.name}, {len(run_spans(evaluation))} runs")

    def drag(number: int) -> None:
        assert view.evaluation
        span = draw.choice(list(run_spans(view.evaluation).values()))
        view.timeline.dropped.emit(*span.key, span.line, draw.uniform(*view.timeline.horizon))

    def type_demand(number: int) -> None:
        window.data_view.editor.apply("Edit", with_cells(book.tables, "Demand", {(0, 1): number + 0.5}))

    measure("Dropping a run", drag)
    window.show_view(window.data_view)
    measure("Typing a demand", type_demand)


def time_timeline(window: MainWindow) -> None:
    """10 lines, 200 products and 100 days, with 5 runs a line and day."""
    products, days = [f"P{number}" for number in range(200)], [datetime(2027, 1, 4) + timedelta(n) for n in range(100)]
    tables = (
        Table("Products", ("Product", "Time per unit", "Family"), tuple((name, 1, "All") for name in products)),
        Table("Demand", ("Product", *days), tuple((name, *[1] * 100) for name in products)),
        Table("Capacity", ("Line", *days), tuple((f"Line {number}", *[24] * 100) for number in range(10))),
        Table("Setup time", ("From", "All"), (("All", 1),)),
    )
    book = build_book({table.name: table for table in tables})
    runs = tuple(
        tuple(Run((line * 20 + 7 * at) % 200, (Lot(at // 5, min(at, 1), 3),)) for at in range(500))
        for line in range(10)
    )
    window.document.open(
        None, Work((Scenario("Base", book, evaluate(book.problem, Plan(runs, np.zeros((200, 100))))),))
    )
    timeline = window.plan_view.timeline
    timeline.fit()
    QApplication.processEvents()
    measure("5,000 runs, all in view", lambda number: timeline.zoom(1 / 1.01 if number % 2 else 1.01))
    measure("5,000 runs, zooming in", lambda number: timeline.zoom(1.1))
    measure("5,000 runs, panning", lambda number: timeline.pan(20))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["LOTLINE_HOME"] = home
        application = QApplication([])
        switch_threads_often()
        main_window = MainWindow()
        collect_garbage_on_this_thread(main_window)
        main_window.resize(1366, 730)
        main_window.show()
        time_first_second(main_window, Path(sys.argv[1]))
        time_edits(main_window, Path(sys.argv[1]))
        time_timeline(main_window)
        main_window.close_now()
