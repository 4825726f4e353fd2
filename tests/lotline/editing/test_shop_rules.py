"""Edits keep runs steady and lines cleaned, and force optional shifts."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

from lotline.editing import edits
from lotline.editing.carrying import carry_over
from solver import evaluate
from solver.problem import Changeover, Cleaning
from tests.mixed_plants import shop_book
from tests.solver.best.test_shop_rules import mixed
from tests.solver.plants import line, plan, plant, product, run
from tests.solver.shop_optimum import on_days

A, B = 0, 1


def two_products(**fields):
    item = product(0, 0, 0, backlog_cost=1)
    return plant([item, item], line([10, 10, 10], 1, 10, starting_product=A, **fields))


def test_a_steady_run_closes_up_when_the_run_before_it_shrinks():
    problem = two_products(steady=True)
    before = plan(problem, [run(A, (0, 0, 6)), run(B, (0, 1, 3), (1, 0, 4))])
    assert edits.set_quantity(problem, before, 0, 0, 4).plan.runs == (
        (run(A, (0, 0, 4)), run(B, (0, 1, 5), (1, 0, 2))),
    )


def test_a_locked_steady_run_is_not_left_standing():
    problem = two_products(steady=True)
    before = edits.set_locked(plan(problem, [run(A, (0, 0, 6)), run(B, (0, 1, 3), (1, 0, 4))]), [(0, 1)], True)
    with pytest.raises(edits.EditError, match="run of B standing idle"):
        edits.set_quantity(problem, before, 0, 0, 4)


def test_a_longer_run_brings_its_cleanings_and_a_shorter_one_takes_them_away():
    problem = two_products(cleaning=Cleaning(8, 2, 15))
    before = plan(problem, [run(A, (0, 0, 4)), run(B, (0, 1, 3))])
    longer = edits.set_quantity(problem, before, 0, 1, 12).plan
    assert longer.runs == ((run(A, (0, 0, 4)), run(B, (0, 2, 4), (1, 0, 2)), run(B, (1, 2, 6))),)
    shorter = edits.set_quantity(problem, edits.delete_runs(problem, longer, [(0, 2)]).plan, 0, 1, 3).plan
    assert shorter.runs == before.runs


def test_forcing_a_shift_off_moves_its_work_and_freeing_it_moves_nothing():
    problem = on_days(two_products(steady=True), (0, 4, 30))
    (key,) = problem.optional_shifts
    before = replace(plan(problem, [run(A, (0, 0, 14), (1, 0, 2))]), shifts=frozenset({key}))
    off = edits.set_shift(problem, before, key, False)
    assert (off.runs, off.shifts, off.locked_shifts) == (((run(A, (0, 0, 10), (1, 0, 6)),),), set(), {key})
    assert edits.set_shift(problem, off, key, True) == replace(before, locked_shifts=frozenset({key}))
    assert edits.set_shift(problem, off, key, None) == replace(off, locked_shifts=frozenset())
    with pytest.raises(edits.EditError, match="locked run"):
        edits.set_shift(problem, edits.set_locked(before, [(0, 0)], True), key, False)


def test_a_shift_that_is_no_longer_on_offer_leaves_the_plan_with_a_note():
    problem = on_days(two_products(), (0, 4, 30))
    before = replace(plan(problem, [run(A, (0, 0, 4))]), shifts=frozenset(problem.optional_shifts))
    assert carry_over(problem, before, replace(problem, storage_limit=99)).plan == before
    carried = carry_over(problem, before, on_days(two_products()))
    assert not carried.plan.shifts and "extra shift of 2027-01-04 14:00 is no longer on offer" in carried.notes[0]


def random_edit(problem, before, draw):
    index = draw.choice([index for index, runs in enumerate(before.runs) if runs])
    number = draw.randrange(len(before.runs[index]))
    time, quantity = draw.uniform(*problem.period_edges[:: len(problem.periods)]), before.runs[index][number].quantity
    return draw.choice(
        [
            lambda: edits.move_run(problem, before, index, number, index, time),
            lambda: edits.move_run_to_position(problem, before, index, number, number + draw.choice([-1, 1])),
            lambda: edits.set_quantity(problem, before, index, number, round(quantity * draw.choice([0.6, 1.5, 3]))),
            lambda: edits.split_run(problem, before, index, number, round(quantity / 2)),
            lambda: edits.delete_runs(problem, before, [(index, number)]),
            lambda: edits.add_run(problem, before, index, draw.choice(list(problem.lines[index].rates)), 60, time),
        ]
    )().plan


@pytest.mark.parametrize("seed", range(1, 11))
def test_no_edit_leaves_a_run_idle_or_a_line_uncleaned(seed):
    problem, before, draw = shop_book(seed).problem, mixed(seed)[1].plan, random.Random(seed)
    before = evaluate(problem, before).plan
    for _ in range(12):
        with suppress(edits.EditError):
            broken = {breach.rule for breach in evaluate(problem, random_edit(problem, before, draw)).breaches}
            assert broken & {"capacity", "forbidden"} or not broken & {"steady run", "cleaning", "changeover"}


def test_forcing_a_shift_parts_and_joins_runs_at_the_shutdown():
    item, restart = product(0, 0, 0, backlog_cost=1), Changeover(1, 5)
    problem = on_days(plant([item], line([8, 0, 8], starting_product=A, restart=restart)), (1, 8, 30))
    (key,) = problem.optional_shifts
    before = replace(plan(problem, [run(A, (0, 0, 8), (1, 0, 2), (2, 0, 3))]), shifts=frozenset({key}))
    off = edits.set_shift(problem, before, key, False)
    assert off.runs == ((run(A, (0, 0, 8)), run(A, (2, 1, 5))),)
    assert edits.set_shift(problem, off, key, True).runs == ((run(A, (0, 0, 8), (2, 0, 5)),),)
