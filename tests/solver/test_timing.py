"""The clock: what the evaluator refuses, and how the forward pass makes a plan fit. Each case is argued by hand."""

from dataclasses import replace
from datetime import datetime

import pytest

from solver import Rate, evaluate
from solver.model.quantities import retimed
from solver.problem import Component, Need, Resource
from solver.scheduling.fitting import fitted
from solver.scheduling.waits import waits
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.plants import line, plan, plant, product, run


def mixer_and_filler(**bulk):
    """The filler is twice as fast as the mixer."""
    products = [product(6, 0, backlog_cost=1, components=(Component(1, 1),)), product(0, 0, **bulk)]
    return plant(products, line([10, 10], rates={0: Rate(0.5)}), line([10, 10], rates={1: Rate(1.0)}))


def two_lines(need, **fields):
    lines = [line([10, 10], setup_time=4, starting_product=0, **fields)] * 2
    products = [product(0, 0), product(6, 0, backlog_cost=1)]
    return plant(products, *lines, resources=(Resource("Fitter", 1, (need,)),))


def rules_broken(problem, by_hand, *starts):
    return [breach.rule for breach in evaluate(problem, replace(by_hand, starts=starts)).breaches]


@pytest.mark.parametrize(("wait", "earliest"), [(0, 3), (2, 5)])
def test_a_fast_filler_starts_so_late_that_it_ends_with_its_mixer(wait, earliest):
    problem = mixer_and_filler(wait=wait)
    by_hand = plan(problem, [run(0, (0, 0, 6))], [run(1, (0, 0, 6))])
    evaluation = evaluate(problem, by_hand)
    assert evaluation.valid and evaluation.schedule[0].start == pytest.approx(earliest)
    assert rules_broken(problem, by_hand, (earliest - 0.01,), (0,)) == ["component"]
    assert rules_broken(problem, by_hand, (7.01,), (0,)) == ["start"]
    (waiting,) = waits(evaluation.timetable)
    assert (waiting.row.line, waiting.since, waiting.components, waiting.resources) == (0, 0, (1,), ())


def test_a_wait_reaches_into_the_next_period():
    problem = mixer_and_filler(wait=3)
    by_hand = plan(problem, [run(0, (1, 0, 10))], [run(1, (0, 0, 10))])
    assert rules_broken(problem, by_hand, (10,), (0,)) == []  # 7 have rested by hour 10, and the rest by 13
    slow = mixer_and_filler(wait=6)
    assert rules_broken(slow, by_hand, (10,), (0,)) == ["component"]
    assert evaluate(slow, by_hand).schedule[0].start == pytest.approx(11)


def test_a_component_is_never_used_on_credit_even_if_its_demand_may_be_late():
    problem = mixer_and_filler(backlog_cost=1)
    by_hand = plan(problem, [run(0, (0, 0, 6))], [run(1, (1, 0, 6))])
    assert [breach.rule for breach in evaluate(problem, by_hand).breaches] == ["component"]
    fitting = evaluate(problem, fitted(problem, by_hand))
    assert fitting.valid and fitting.made[0].tolist() == pytest.approx([0, 6])


def test_a_tank_that_a_trimmed_filler_would_overfill_gets_less():
    problem = mixer_and_filler(wait=4, max_stock=1)
    fitting = evaluate(problem, fitted(problem, plan(problem, [run(0, (0, 0, 10))], [run(1, (0, 0, 10))])))
    assert fitting.valid and fitting.made[:, 0].tolist() == pytest.approx([6, 7], abs=1e-4)


def test_the_second_changeover_waits_for_the_crew():
    problem = two_lines(Need("changeover"))
    by_hand = plan(problem, [run(1, (0, 4, 1))], [run(1, (0, 4, 5))])
    assert rules_broken(problem, by_hand, (4,), (0,)) == []
    (clash,) = evaluate(problem, replace(by_hand, starts=((3,), (0,)))).breaches
    assert clash.message.startswith("Line 1, period 1: the run of B needs Fitter at 3 hours, when Line 2 needs it too")
    fitting = evaluate(problem, fitted(problem, by_hand))
    assert fitting.valid and fitting.made[1].tolist() == pytest.approx([3, 3], abs=1e-4)
    assert [each.resources for each in waits(fitting.timetable)] == [(0,)]


def test_a_tool_is_held_through_a_stop_and_from_the_start_of_a_run_under_way():
    problem = two_lines(Need("run"))
    carried_on = plan(problem, [run(1, (0, 4, 1), (1, 0, 1))], [run(1, (0, 4, 1))])
    assert rules_broken(problem, carried_on, (0, 10), (5,)) == ["crew"]
    under_way = plan(problem, [run(0, (0, 0, 1))], [run(1, (0, 4, 1))])
    assert rules_broken(problem, under_way, (8,), (0,)) == ["crew"]
    assert rules_broken(problem, under_way, (0,), (1,)) == []


def test_lines_on_different_shifts_do_not_clash():
    def hours(*spans):
        return tuple((datetime(2027, 1, 4, start), datetime(2027, 1, 4, end)) for start, end in spans)

    early, late = (
        line([8], setup_time=6, starting_product=0, working_times=hours(*spans))
        for spans in (((0, 4), (12, 16)), ((4, 12),))
    )
    dates, crew = (datetime(2027, 1, 4), datetime(2027, 1, 5)), Resource("Fitter", 1, (Need("changeover"),))
    problem = plant([product(0), product(4)], early, late, period_dates=dates, resources=(crew,))
    assert evaluate(problem, plan(problem, [run(1, (0, 6, 2))], [run(1, (0, 6, 2))])).valid


def test_a_run_that_can_never_have_its_min_lot_is_dropped():
    problem = mixer_and_filler(opening_stock=2)
    problem = replace(problem, lines=(replace(problem.lines[0], rates={0: Rate(0.5, 5)}), problem.lines[1]))
    assert fitted(problem, plan(problem, [run(0, (0, 0, 6))], [])).runs == ((), ())


def test_crumbs_of_stock_that_the_evaluator_counts_as_nothing_are_not_used():
    products = [product(*[0] * 9, 1e6, backlog_cost=1, components=(Component(1, 1),)), product(*[0] * 10)]
    problem = plant(products, *(line([10] * 10, rates={each: Rate(1e-6, 0)}) for each in (0, 1)))
    crumbs = [(period, 0, 0.0009) for period in range(9)]
    by_hand = plan(problem, [run(0, (9, 0, 1e6))], [run(1, *crumbs, (9, 0, 1e6 - 0.0081))])
    assert not evaluate(problem, by_hand).valid
    assert evaluate(problem, fitted(problem, by_hand)).valid


def test_rounded_starts_in_a_frozen_period_leave_the_rest_free_to_improve():
    before = evaluate(replace(mixed_book(2).problem, frozen_periods=1), mixed_plan(2).plan)
    assert retimed(before, 60, same_batches=True).cost < 0.999 * before.cost
