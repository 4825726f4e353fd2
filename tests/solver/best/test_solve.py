"""`solve` as a whole, with its worker processes."""

import csv
import subprocess
import sys
import threading
import time
from dataclasses import replace
from multiprocessing.context import SpawnProcess
from pathlib import Path

import psutil
import pytest

from io_excel import read_book
from solver import CannotSolveError, Changeover, Lot, Options, Rate, Run, evaluate, solve
from solver.best.dealing import dispatcher
from solver.best.dealing.searches import Neighbourhood
from solver.best.jobs import FixAndOptimise
from solver.best.plant import Plant
from solver.best.search.fix_and_optimise import free_periods
from solver.model.quantities import fix_quantities
from solver.processes.workers import Worker, WorkerPool
from solver.scheduling.locks import Locks
from solver.scoreboard import Scoreboard
from tests.conftest import ROOT
from tests.solver.best.cases import annealed, constructed, tiny, too_large_to_prove
from tests.solver.plants import X, line, plan, plant, product, run

RULES = Path(__file__).parents[2] / "data" / "rules"
THESIS = ROOT / "resources" / "examples"
ONE_CORE = Options(threads=1)


def solve_until(problem, enough, options=ONE_CORE, start=None):
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if enough(seen):
            stop.set()

    return solve(problem, options, watch, stop, start)


def improved(seen):
    return seen[0].cost is not None and seen[-1].cost < seen[0].cost


def workers():
    return [child for child in psutil.Process().children() if "spawn_main" in " ".join(child.cmdline())]


@pytest.mark.parametrize(
    "row", list(csv.DictReader((RULES / "values.csv").read_text().splitlines())), ids=lambda row: row["file"]
)
def test_each_rule_gives_its_argued_optimum(row):
    result = solve(read_book(RULES / row["file"]).problem, ONE_CORE)
    assert result.status == "optimal"
    assert (result.cost, result.evaluation.total_short) == pytest.approx(
        (float(row["cost"]), float(row["short"])), abs=1e-4
    )


@pytest.mark.parametrize(("seed", "plant_rules"), [(seed, seed % 2 == 1) for seed in range(10)])
def test_tiny_problems_match_brute_force_in_cost_and_bound(seed, plant_rules):
    prepared, best = tiny(seed, plant_rules)
    result = solve(prepared.problem, ONE_CORE)
    assert result.status == "optimal"
    assert (result.cost, result.bound, result.evaluation.total_short) == pytest.approx(
        (best.cost, best.cost, best.short), rel=2e-4, abs=1e-4
    )


def test_a_line_that_is_shut_throughout_leaves_only_buying():
    problem = plant([product(2, 3, external_cost=5)], line([0, 0], restart=Changeover(1, 1)))
    result = solve(problem, ONE_CORE)
    assert (result.status, result.cost) == ("optimal", 25)


def test_stop_before_the_start_still_gives_a_valid_plan_and_leaves_no_process():
    stop = threading.Event()
    stop.set()
    result = solve(too_large_to_prove(), Options(threads=2), stop=stop)
    assert result.status == "stopped"
    assert result.evaluation.valid
    assert not workers()


def test_no_time_at_all_still_gives_a_valid_plan():
    result = solve(too_large_to_prove(), Options(threads=1, time_limit=0))
    assert result.status == "time limit"
    assert result.evaluation.valid


def test_a_plan_that_makes_nothing_for_want_of_time_says_so():
    result = solve(too_large_to_prove(), Options(time_limit=0))
    assert not any(result.plan.runs) and any("makes nothing" in each for each in result.warnings)


def test_a_plan_that_makes_nothing_because_buying_is_cheaper_has_no_warning():
    result = solve(plant([product(2, external_cost=1), product(2, external_cost=1)], line([9], rates=Rate(1, 1, 5))))
    assert not any(result.plan.runs) and result.warnings == ()


def test_a_wide_gap_ends_the_solve_without_calling_it_optimal():
    result = solve(too_large_to_prove(), Options(threads=2, gap=0.4))
    assert result.status == "gap reached"
    assert 0 < result.gap <= 0.4


def test_the_best_plan_survives_a_killed_worker_and_the_user_is_told():
    killed = []

    def kill_then_wait(seen):
        if not killed:
            killed.extend(workers())
            for worker in killed:
                worker.kill()
        return bool(killed) and improved(seen)

    result = solve_until(too_large_to_prove(), kill_then_wait, Options(threads=2))
    assert result.evaluation.valid
    assert any("crashed" in warning for warning in result.warnings)


@pytest.mark.parametrize(("crashes", "warned"), [(1, False), (1000, True)])
def test_a_crash_in_fix_and_optimise_is_reported_only_if_it_is_frequent(monkeypatch, crashes, warned):
    send, sent = Worker.send, []

    def crash_on_them(worker, job):
        if isinstance(job, FixAndOptimise):
            sent.append(job)
            if len(sent) <= crashes:
                return workers()[0].kill()
        return send(worker, job)

    monkeypatch.setattr(Worker, "send", crash_on_them)
    monkeypatch.setattr(dispatcher, "parts_of_the_method", lambda now: [Neighbourhood(now, free_periods)])
    result = solve_until(too_large_to_prove(), lambda seen: not warned and len(sent) > 2)
    assert result.evaluation.valid
    assert any("crashed" in warning for warning in result.warnings) == warned


def refuse_processes(monkeypatch, count):
    start, refusals = SpawnProcess.start, iter(range(count))

    def start_or_fail(process):
        if next(refusals, None) is not None:
            raise OSError("Internal error")
        start(process)

    monkeypatch.setattr(SpawnProcess, "start", start_or_fail)


def test_a_process_that_fails_to_start_is_started_again(monkeypatch):
    refuse_processes(monkeypatch, 2)
    with WorkerPool() as pool:
        pool.start(_idle)
        assert pool.next_message(60)[1] == "waiting"


@pytest.mark.parametrize("method", ["best", "two-phase", "glsp"])
def test_a_solve_says_so_when_no_process_can_be_started(monkeypatch, method):
    refuse_processes(monkeypatch, 1000)
    result = solve(read_book(THESIS / "scn6.xlsx").problem, Options(method=method, threads=2))
    assert sum("could not be started (Internal error)" in warning for warning in result.warnings) == 1
    assert result.status != "optimal"
    assert (result.evaluation is not None and result.evaluation.valid) == (method == "best")


def _idle(link, *_):
    link.send("waiting")
    link.receive()


def test_a_worker_can_be_ended_while_it_starts():
    with WorkerPool() as pool:
        pool.start(_idle, bytes(1_000_000))
    assert not workers()


def test_workers_end_when_their_parent_is_killed():
    script = (
        "from solver.processes.workers import WorkerPool; from tests.solver.best.test_solve import _idle\n"
        "pool = WorkerPool(); pool.start(_idle); print(pool.next_message(60)[1], flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        assert parent.stdout.readline().strip() == b"waiting"
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert children
    deadline = time.monotonic() + 120
    while any(map(is_running, children)):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_solve_never_returns_worse_than_its_start(monkeypatch):
    problem, offer, worse = too_large_to_prove(), Scoreboard.offer, []
    prepared = Plant(problem, Locks.of(problem, None))
    good = annealed(prepared, constructed(prepared))[0]

    def note_worse(board, plan):
        if (offered := evaluate(problem, plan)).valid and offered.cost > 1.01 * good.cost:
            worse.append(offered)
        return offer(board, plan)

    monkeypatch.setattr(Scoreboard, "offer", note_worse)
    costs = []
    result = solve_until(problem, lambda seen: costs.append(seen[-1].cost) or len(worse) > 1, start=good.plan)
    assert len(worse) > 1 and max(*costs, result.cost) <= good.cost


def test_a_start_that_no_longer_fits_is_repaired_around_its_locks():
    problem = plant([product(4, 4, backlog_cost=9), product(4, 4, backlog_cost=9)], line([20, 20], setup_time=1))
    start = plan(problem, [run(0, (0, 0, 8, True)), run(1, (0, 1, 8))])
    broken_down = replace(problem, lines=(replace(problem.lines[0], capacity=(8.0, 20.0)),))
    result = solve(broken_down, ONE_CORE, start=start)
    assert result.plan.runs[0][0] == Run(0, (Lot(0, 0, 8, True),))
    assert (result.status, result.cost, result.keeps_locks) == ("optimal", 36, True)


def test_a_lock_is_kept_though_it_costs_more():
    problem = plant([product(0, 5, holding_cost=2)], line([10, 10]))
    result = solve(problem, ONE_CORE, start=plan(problem, [run(0, (0, 0, 3, True))]))
    assert (result.status, result.cost) == ("optimal", pytest.approx(6))
    assert result.plan.runs == ((run(0, (0, 0, 3, True), (1, 0, 2)),),)


def test_nothing_is_added_to_a_frozen_period():
    problem = plant([product(5, 0, backlog_cost=1)], line([10, 10]), frozen_periods=1)
    start = plan(problem, [run(0, (0, 0, 2))])
    result = solve(problem, ONE_CORE, start=start)
    assert (result.status, result.cost) == ("optimal", pytest.approx(3))
    assert Locks.of(problem, start).kept_by(result.plan)


def test_a_run_is_put_between_locked_rows_that_may_not_follow_each_other():
    costs = [[0, 1, X], [1, 0, 1], [1, 1, 0]]
    problem = plant([product(2), product(0), product(2)], line([10], setup_cost=costs))
    start = plan(problem, [run(0, (0, 0, 2, True)), run(2, (0, 0, 2, True))])
    result = solve_until(problem, lambda seen: seen[-1].plan, start=start)
    assert [each.product for each in result.plan.runs[0]] == [0, 1, 2]


def test_locks_that_cannot_hold_are_named():
    problem = plant([product(5, 5)], line([4, 10]))
    with pytest.raises(CannotSolveError, match="locked row of 6 of A on Line 1 in period 1"):
        solve(problem, ONE_CORE, start=plan(problem, [run(0, (0, 0, 6, True))]))


def test_fix_quantities_keeps_the_sequence_and_makes_just_enough():
    problem = plant([product(3, 0, holding_cost=1), product(0, 4, holding_cost=1)], line([9, 9], setup_time=1))
    fixed = fix_quantities(problem, plan(problem, [run(0, (0, 0, 8)), run(1, (1, 1, 1))]))
    assert [(each.product, each.quantity) for each in fixed.runs[0]] == [(0, 3), (1, 4)]
    assert evaluate(problem, fixed).cost == 0


def test_fix_quantities_gives_nothing_where_the_min_lots_do_not_fit():
    problem = plant([product(3), product(3)], line([5], rates=Rate(1.0, min_lot=3)))
    assert fix_quantities(problem, plan(problem, [run(0, (0, 0, 3)), run(1, (0, 0, 3))])) is None
