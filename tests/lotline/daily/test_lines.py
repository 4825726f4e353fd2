"""What is left of the runs, and where the line stands, as if all went to plan."""

from dataclasses import replace
from datetime import time

import pytest

from io_excel.book import InputError
from lotline.daily.stops import Stop
from tests.lotline.books import book, on_shifts
from tests.lotline.daily.steps import DAY, again, at, brought, filler, products, runs_left, stock
from tests.solver.plants import plan, run

SPLIT = [run(0, (0, 0, 9)), run(1, (0, 1, 0), (1, 1, 8), (2, 0, 4))]
"""A until 15:00 on Monday, a changeover that ends at 07:00 on Tuesday, and then B."""
CLEANED = [
    ("Line", "Starting product", "Clean every", "Cleaning time", "Run since cleaning"),
    ("Filler", "A", 12, 3, 2),
]


def days(**sheets):
    return on_shifts((9, 0, 0), (0, 8, 4), **sheets)


def test_a_run_under_way_goes_on_with_what_it_still_owes_and_keeps_its_id():
    result = brought(days(), SPLIT, at(0, 10))
    assert (stock(result), runs_left(result)) == ([4, 0], [(1, "A", 5), (2, "B", 12)])
    assert (filler(result).starting_product, filler(result).under_way, filler(result).capacity[0]) == (0, True, 6)
    assert [change.kind for change in result.changes(result.scenario.evaluation)] == ["kept", "kept"]


def test_a_changeover_under_way_takes_its_remaining_time_and_is_not_paid_again():
    result = brought(days(), SPLIT, at(1, 6.5))
    assert (filler(result).starting_product, filler(result).capacity) == (1, (9, 10))
    assert (runs_left(result), result.scenario.evaluation.cost) == ([(2, "B", 12)], 0)
    assert "changing over to B, which takes 30 min more" in result.notes[0]


def test_without_dates_whole_periods_pass_and_new_ones_are_added():
    result = brought(book(), SPLIT, 1, added=1)
    assert (result.scenario.book.problem.periods, filler(result).capacity) == (("W2", "W3", "W4"), (9, 10, 10))
    assert result.scenario.plan.runs[0] == (run(1, (0, 0, 8), (1, 0, 4)),)


@pytest.mark.parametrize(("data", "moments"), [(book(), (1, 1, 2)), (days(), (at(0, 15.5), at(1, 9), at(1, 9)))])
def test_two_updates_equal_one(data, moments):
    twice, once = again(brought(data, SPLIT, moments[0]).scenario, moments[1]), brought(data, SPLIT, moments[2])
    assert (twice.scenario.book.problem, twice.scenario.plan) == (once.scenario.book.problem, once.scenario.plan)


def test_an_update_to_the_same_moment_changes_nothing():
    first = brought(days(), SPLIT, at(0, 10))
    second = again(first.scenario, at(0, 10))
    assert (second.scenario.book.problem, runs_left(second)) == (first.scenario.book.problem, runs_left(first))


@pytest.mark.parametrize(
    ("data", "moment", "words"),
    [(days(), at(-1), "cannot go back"), (days(), at(3), "past the horizon"), (book(), 3, "All the periods are over")],
)
def test_a_moment_outside_the_horizon_is_refused(data, moment, words):
    with pytest.raises(InputError, match=words):
        brought(data, SPLIT, moment)


def test_locks_and_frozen_periods_that_are_still_to_come_stay():
    data = book(Settings=[("Setting", "Value"), ("Frozen periods", 2)])
    result = brought(data, [run(0, (0, 0, 9, True)), run(1, (1, 2, 8), (2, 0, 4, True))], 1)
    assert result.scenario.book.problem.frozen_periods == 1
    assert result.scenario.plan.runs[0] == (run(1, (0, 2, 8), (1, 0, 4, True)),)


def test_the_cleaning_between_two_lots_is_not_skipped():
    data = book(
        Products=products(("Max lot", 9, None)),
        Setup_time=[("From", "A", "B"), ("A", 1, 2), ("B", 2, 0)],
        Setup_cost=[("From", "A", "B"), ("A", 7, 30), ("B", 30, 0)],
    )
    after = brought(data, [run(0, (0, 0, 9)), run(0, (1, 1, 5))], 1).scenario.evaluation
    assert (after.costs["setup"], after.used[0, 0]) == (7, 6)


def test_a_restart_after_a_shutdown_that_is_over_still_takes_its_time():
    data = book(
        Capacity=[("Line", "W1", "W2", "W3"), ("Filler", 10, 0, 10)], Lines=[("Line", "Restart time"), ("Filler", 3)]
    )
    result = brought(data, [run(0, (0, 0, 9)), run(1, (2, 3, 7))], 2, added=1)
    assert (filler(result).starting_product, filler(result).capacity, runs_left(result)) == (
        None,
        (7, 10),
        [(2, "B", 7)],
    )


@pytest.mark.parametrize(("moment", "running"), [(at(0, 10), 6), (at(1), 11), (at(1, 9), 0), (at(2), 5)])
def test_the_time_since_a_cleaning_goes_on(moment, running):
    data, runs = on_shifts((9, 5, 4), (0, 0, 0), Lines=CLEANED), [run(0, (0, 0, 9)), run(0, (1, 3, 5), (2, 0, 4))]
    assert filler(brought(data, runs, moment)).cleaning.running == running


def test_the_shifts_to_come_stay_worked_or_declined():
    starts = [at(day, 18) for day in range(3)]
    offers = [("Line", "Start", "End", "Optional", "Cost"), *(("Filler", t, t + DAY / 6, "yes", 5) for t in starts)]
    data, keys = on_shifts((14, 14, 0), (0, 0, 0), Overtime=offers), [(0, start) for start in starts]
    old = replace(
        plan(data.problem, [run(0, (0, 0, 14), (1, 0, 14))]), shifts=frozenset(keys[:2]), locked_shifts=frozenset(keys)
    )
    after = brought(data, old, at(1)).scenario.evaluation
    assert (after.plan.shifts, after.plan.locked_shifts) == ({keys[1]}, set(keys[1:]))
    assert (after.cost, after.total_short) == (5, 0)
    # One that is being worked goes on being worked.
    assert brought(data, old, at(0, 20)).scenario.evaluation.made[0].tolist() == [2, 14, 0]


def test_a_breakdown_pushes_the_runs_and_frees_the_one_under_way():
    result = brought(days(), SPLIT, at(0, 10), stops=(Stop("Filler", at(0, 8), at(0, 14)),))
    assert (stock(result), filler(result).under_way) == ([2, 0], False)
    assert result.scenario.evaluation.made.tolist() == [[2, 5, 0], [0, 3, 9]]
    assert [own for own, *_ in runs_left(result)] == [1, 2]


def test_a_breakdown_that_is_entered_late_takes_back_what_was_assumed():
    first = brought(days(), SPLIT, at(0, 10))
    result = again(first.scenario, at(0, 10), stops=(Stop("Filler", at(0, 8), at(0, 14)),))
    assert (stock(result), runs_left(result)) == ([2, 0], [(1, "A", 7), (2, "B", 12)])


def test_other_runs_give_way_to_a_locked_one_and_it_moves_only_if_it_must():
    runs = [run(0, (0, 0, 9)), run(1, (1, 2, 8, True))]
    result = brought(days(), runs, at(0, 6), stops=(Stop("Filler", at(0, 6), at(0, 12)),))
    assert result.scenario.evaluation.made.tolist() == [[4, 0, 0], [0, 8, 0]]
    result = brought(days(), runs, at(0, 6), stops=(Stop("Filler", at(1), at(2)),))
    assert result.scenario.evaluation.made.tolist() == [[9, 0, 0], [0, 0, 8]]
    assert result.notes == ["The locked run 2 of B had to move to Wed 3 Mar."]


def test_periods_that_are_over_leave_the_tables_and_the_horizon_keeps_its_end():
    data = book(
        Demand=[("Product", at(0), at(7)), ("A", 70, 7)],
        Capacity=None,
        Shifts=[("Line", "Day", "Start", "End"), ("Filler", "Mon-Fri", time(6), time(14))],
    )
    result = brought(data, [], at(9))
    assert result.scenario.tables["Demand"].headers == ("Product", at(7))
    assert result.scenario.book.problem.period_dates == (at(9), at(14))
