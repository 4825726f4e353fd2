import random
from collections import Counter
from dataclasses import replace

import pytest

from lotline.editing import edits
from lotline.editing.edits import EditError
from solver import Changeover, Rate, evaluate
from solver.plan import quantities_made
from solver.scheduling.supply import empty_plan
from tests.solver.plants import line, plan, plant, product, random_problem, run

A, B, C = range(3)


def three(*lines, **fields):
    """Three periods of 10 hours, and changeovers of 1 hour."""
    products = [product(0, 0, 0) for _ in range(3)]
    return plant(products, *(lines or [line([10, 10, 10], 1, 5)]), **fields)


def in_a_row(problem, *more):
    return plan(problem, [run(A, (0, 0, 6)), run(B, (0, 1, 3)), run(C, (1, 1, 8))], *more)


def test_a_longer_run_pushes_its_neighbours_until_idle_time_absorbs_it():
    problem = three()
    edited = edits.set_quantity(problem, in_a_row(problem), 0, 0, 9)
    assert edited.plan.runs[0] == (run(A, (0, 0, 9)), run(B, (0, 1, 0), (1, 0, 3)), run(C, (1, 1, 6), (2, 0, 2)))


def test_a_shorter_run_moves_nothing_else():
    problem = three()
    before = in_a_row(problem)
    assert edits.set_quantity(problem, before, 0, 0, 2).plan.runs[0] == (run(A, (0, 0, 2)), *before.runs[0][1:])


def test_a_run_moved_later_lets_those_it_overtakes_close_the_gap():
    problem = three()
    full = plan(problem, [run(A, (0, 0, 10)), run(B, (1, 1, 9)), run(C, (2, 1, 4))])
    edited = edits.move_run_to_position(problem, full, 0, 0, 1)
    assert edited.plan.runs[0] == (run(B, (0, 0, 9)), run(A, (0, 1, 0), (1, 0, 10)), run(C, (2, 1, 4)))
    assert edited.run == 1


def test_a_run_dropped_in_idle_time_starts_there():
    problem = three()
    edited = edits.move_run(problem, plan(problem, [run(A, (0, 0, 6))]), 0, 0, 0, 16)
    assert evaluate(problem, edited.plan).schedule[0].start == pytest.approx(16)
    assert [lot.quantity for lot in edited.plan.runs[0][0].lots] == pytest.approx([4, 2])


def test_a_run_takes_the_pace_of_its_new_line():
    problem = three(line([10, 10, 10], 1, 5), line([10, 10, 10], 1, 5, {A: Rate(2.0)}))
    edited = edits.move_run_to_line(problem, in_a_row(problem, []), 0, 0, 1)
    assert edited.plan.runs == ((run(B, (0, 0, 3)), run(C, (1, 1, 8))), (run(A, (0, 0, 5), (1, 0, 1)),))
    with pytest.raises(EditError, match="Line 2 cannot make B"):
        edits.move_run_to_line(problem, edited.plan, 0, 0, 1)


def test_what_cannot_fit_before_a_locked_run_breaks_the_capacity_there():
    problem = three()
    locked = edits.set_locked(in_a_row(problem), [(0, 2)], True)
    edited = edits.set_quantity(problem, locked, 0, 0, 9).plan
    assert edited.runs[0][2] == run(C, (1, 1, 8, True))
    assert [(breach.rule, breach.period) for breach in evaluate(problem, edited).breaches] == [("capacity", 1)]
    with pytest.raises(EditError, match="locked"):
        edits.delete_runs(problem, locked, [(0, 2)])


def test_earlier_runs_move_up_where_the_horizon_ends():
    problem = three()
    edited = edits.add_run(problem, plan(problem, [run(A, (1, 0, 10)), run(B, (2, 1, 9))]), 0, C, 4, 30)
    assert edited.plan.runs[0] == (run(A, (0, 0, 5), (1, 0, 5)), run(B, (1, 1, 4), (2, 0, 5)), run(C, (2, 1, 4)))


def test_nothing_goes_into_a_frozen_period():
    problem = three(frozen_periods=1)
    with pytest.raises(EditError, match="frozen"):
        edits.move_run(problem, in_a_row(problem), 0, 2, 0, 1)


def test_deleting_the_run_between_two_of_a_product_joins_them():
    problem = three()
    before = plan(problem, [run(A, (0, 0, 4)), run(B, (0, 1, 2)), run(A, (1, 1, 3))])
    assert edits.delete_runs(problem, before, [(0, 1)]).plan.runs[0] == (run(A, (0, 0, 4), (1, 0, 3)),)


def test_a_split_puts_the_second_part_behind_the_next_run():
    problem = three()
    edited = edits.split_run(problem, in_a_row(problem), 0, 0, 4)
    assert [(each.product, each.quantity) for each in edited.plan.runs[0]] == [(A, 4), (B, 3), (A, 2), (C, 8)]
    assert edited.run == 2
    assert evaluate(problem, edited.plan).valid


def test_a_split_with_a_cleaning_stays_in_place():
    problem = plant([product(0, 0)], line([10, 10], [[2]], [[7]], Rate(1.0, max_lot=6)))
    edited = edits.split_run(problem, plan(problem, [run(A, (0, 0, 6))]), 0, 0, 4)
    assert edited.plan.runs[0] == (run(A, (0, 0, 4)), run(A, (0, 2, 2)))


def test_a_run_pushed_over_a_shutdown_restarts():
    problem = three(line([10, 0, 10], 1, 5, restart=Changeover(2, 9)))
    edited = edits.set_quantity(problem, plan(problem, [run(A, (0, 0, 6))]), 0, 0, 13)
    assert edited.plan.runs[0] == (run(A, (0, 0, 10)), run(A, (2, 2, 3)))


def test_strict_periods_keep_a_changeover_with_its_min_lot():
    problem = three(line([10, 10, 10], 1, 5, Rate(1.0, min_lot=3)), strict_periods=True)
    edited = edits.set_quantity(problem, plan(problem, [run(A, (0, 0, 6)), run(B, (0, 1, 3))]), 0, 0, 8)
    assert edited.plan.runs[0] == (run(A, (0, 0, 8)), run(B, (1, 1, 3)))


def test_what_a_deleted_run_made_is_bought_in():
    problem = plant([product(0, 5, external_cost=3)], line([10, 10]))
    assert edits.delete_runs(problem, plan(problem, [run(A, (1, 0, 5))]), [(0, 0)]).plan.external.sum() == 5


def held_rows(problem, of):
    rows = Counter()
    for index, runs in enumerate(of.runs):
        for each in runs:
            for lot in each.lots:
                if lot.locked or lot.period < problem.frozen_periods:
                    rows[index, lot.period, each.product] += lot.quantity
    return +rows


def random_edit(draw, problem, before):
    """The edited plan, and how much more it should make."""
    index, other = (draw.randrange(len(problem.lines)) for _ in range(2))
    time, count = draw.uniform(0, problem.period_edges[-1]), len(before.runs[index])
    quantity = draw.choice([1, 2, 5, 9])
    if not count or draw.random() < 0.3:
        return edits.add_run(
            problem, before, index, draw.choice(list(problem.lines[index].rates)), quantity, time
        ), quantity
    number = draw.randrange(count)
    old = before.runs[index][number].quantity
    edit, arguments, more = draw.choice(
        [
            (edits.move_run, (other, time), 0),
            (edits.move_run_to_position, (draw.randrange(count),), 0),
            (edits.set_quantity, (quantity,), quantity - old),
            (edits.split_run, (old / 2,), 0),
            (lambda problem, plan, *key: edits.delete_runs(problem, plan, [key]), (), -old),
        ]
    )
    return edit(problem, before, index, number, *arguments), more


@pytest.mark.parametrize("seed", range(40))
def test_any_edits_keep_quantities_order_changeovers_and_locks(seed):
    draw, problem = random.Random(seed), random_problem(seed, plant_rules=seed % 2 == 1)
    before = empty_plan(problem)
    for step in range(30):
        if step == 12 and seed % 4 == 0:
            problem = replace(problem, frozen_periods=1)
        if step == 15 and before.runs[0]:
            before = edits.set_locked(before, [(0, draw.randrange(len(before.runs[0])))], True)
        try:
            edited, more = random_edit(draw, problem, before)
        except EditError:
            continue
        after = edited.plan
        assert quantities_made(problem, after.runs).sum() == pytest.approx(
            quantities_made(problem, before.runs).sum() + more
        )
        assert not {"order", "negative", "changeover", "demand"} & {b.rule for b in evaluate(problem, after).breaches}
        assert held_rows(problem, after) == pytest.approx(held_rows(problem, before))
        assert edited.run is None or edited.run < len(after.runs[edited.line])
        before = after
