"""Frozen until, and a run that is under way."""

from dataclasses import replace

import pytest

from io_excel import build_book
from lotline.editing import edits
from lotline.editing.cells import with_setting
from lotline.editing.quantities import solved_quantities
from solver import Options, evaluate, solve
from solver.best.native.warmup import compile_kernels
from solver.best.plant import Plant
from solver.best.search.search_problem import plain_problem
from solver.scheduling.clock import to_axis, to_datetime
from solver.scheduling.frozen_rows import frozen_rows, with_first_locked
from solver.scheduling.locks import Locks
from tests.lotline.books import on_shifts
from tests.lotline.daily.steps import at
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.best.cases import annealed
from tests.solver.plants import plan, run

WASTEFUL = [run(0, (0, 0, 3)), run(1, (0, 2, 1)), run(0, (0, 2, 2))]
"""Nothing needs A. B starts to change over at 09:00, and 5 of it are due that day."""


def plant(until=None, under_way=None):
    lines = [("Line", "Starting product", "Under way"), ("Filler", "A", under_way)]
    return on_shifts(
        (0, 0, 0), (5, 0, 0), Lines=lines, Settings=[("Setting", "Value"), ("Frozen until", until)]
    ).problem


@pytest.mark.parametrize(
    ("until", "under_way", "rows"),
    [
        (None, None, 0),
        (at(0, 6), None, 0),
        (None, "yes", 1),
        (at(0, 9), None, 1),
        (at(0, 9.1), None, 2),
        (at(1), None, 3),
    ],
)
def test_what_has_begun_by_then_is_frozen(until, under_way, rows):
    problem = plant(until, under_way)
    assert frozen_rows(problem, plan(problem, WASTEFUL)) == (rows,)


@pytest.mark.parametrize("problem", [plant(at(0, 8)), plant(None, "yes")], ids=["frozen until", "under way"])
def test_a_solve_keeps_them_first_changes_the_rest_and_leaves_no_lock_behind(problem):
    start, best = plan(problem, WASTEFUL), (run(0, (0, 0, 3)), run(1, (0, 2, 5)))
    result = solve(problem, Options(time_limit=20, threads=1), start=start)
    assert (result.plan.runs[0], result.keeps_locks) == (best, True)
    assert solved_quantities(problem, plan(problem, WASTEFUL[:2]), 20).plan.runs[0] == best


def test_nothing_goes_ahead_of_them():
    problem = plant(at(0, 8))
    start = plan(problem, WASTEFUL[:1])
    assert not Locks.of(problem, start).kept_by(plan(problem, [run(1, (0, 2, 3)), run(0, (0, 2, 3))]))
    with pytest.raises(edits.EditError, match="frozen until Mon 1 Mar 08:00"):
        edits.add_run(problem, start, 0, 1, 2, to_axis(at(0, 6)))
    assert edits.add_run(problem, start, 0, 1, 2, to_axis(at(0, 12))).run == 1


@pytest.mark.parametrize("seed", [1, 3, 5, 9])
def test_the_annealer_improves_behind_them(seed):
    compile_kernels()
    before = mixed_plan(seed)
    rows = sorted(row.start for row in before.schedule)
    tables = with_setting(mixed_book(seed).tables, "Frozen until", to_datetime(rows[len(rows) // 5] + 60))
    problem = plain_problem(build_book(tables).problem)
    locks = Locks.of(problem, before.plan)
    start = evaluate(problem, replace(before.plan, runs=with_first_locked(before.plan.runs, locks.first_rows)))
    found = annealed(Plant(problem, locks), start, 3000)[0]
    assert found.beats(start) and locks.kept_by(found.plan)


def test_the_runs_of_the_kept_days_stay_and_no_lock_is_left_behind():
    problem = plant()
    start = plan(problem, [run(0, (0, 0, 3)), run(1, (0, 2, 5)), run(0, (2, 2, 2))])
    result = solve(problem, Options(time_limit=20, threads=1, kept_days=1), start=start)
    assert (result.plan.runs[0], result.keeps_locks) == (start.runs[0][:2], True)
