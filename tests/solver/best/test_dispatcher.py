"""What the dealing of jobs must achieve, with a clock that the test sets and no processes."""

import random
import time
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import pytest

from benchmarks.huge import generated_plant
from solver import Options, evaluate
from solver.best import jobs
from solver.best.dealing.dispatcher import Dispatcher
from solver.best.dealing.proofs import Proving
from solver.best.dealing.situation import Part, Situation
from solver.best.jobs import Anneal, Done
from solver.best.plant import Plant
from solver.best.search.search_problem import plain_problem
from solver.rules.line_time import Capacity
from solver.rules.rule import BOUNDS, Method
from solver.scheduling.locks import Locks
from solver.scheduling.supply import empty_plan
from solver.scoreboard import Scoreboard
from tests.conftest import ROOT
from tests.mixed_plants import mixed_book
from tests.solver.best.cases import annealed, constructed, too_large_to_prove
from tests.solver.plants import line, plant, product

SIZES = [(8, 20, 1), (20, 10, 2), (100, 26, 2), (100, 26, 4)]
TINY = plant([product(2), product(2)], line([9], setup_cost=5))


class StoppedClock(Scoreboard):
    seconds = 0.0


class Dealt(NamedTuple):
    worker: int
    part: Part
    job: jobs.Job
    began: float

    @property
    def ended(self):
        return self.began + self.job.seconds


@cache
def generated(*size):
    return generated_plant(*size)


def dispatcher_for(problem, cores=2, seconds=60, warm=False, kernels=True):
    whole = Plant(problem, Locks.of(problem, None))
    board, first = (
        StoppedClock(problem, Options(threads=cores, time_limit=seconds), None, None),
        constructed(whole).plan,
    )
    board.offer(first if evaluate(problem, first).valid else empty_plan(problem))
    board.prove(0.0, short=1e18)
    return Dispatcher(Situation(board, whole, random.Random(0), first if warm else None, kernels_ready=kernels))


def simulate(dispatcher, done=None, until=lambda: False):
    """Every job takes the time that it is given."""
    now, board, dealt, running = dispatcher.now, dispatcher.now.board, [], {}
    while board.time_left > 0 and not until():
        for worker in [worker for worker, own in running.items() if own.ended <= board.seconds]:
            del running[worker]
            dispatcher.job_done(worker, done or Done(finished=True))
        for worker in range(board.options.cores):
            if job := dispatcher.next_job(worker):
                assert 0 < job.seconds <= board.time_left
                dealt.append(Dealt(worker, now.assigned[worker].part, job, board.seconds))
                running[worker] = dealt[-1]
        board.seconds += 0.05
    return dealt


def names(dealt):
    return {each.part.name for each in dealt}


@pytest.mark.parametrize("seconds", [2, 60])
@pytest.mark.parametrize("size", SIZES)
def test_a_cooled_plan_is_there_within_the_first_second(size, seconds):
    dealt = simulate(dispatcher_for(generated(*size), seconds=seconds))
    assert any(isinstance(each.job, Anneal) and each.job.cooling.ends and each.ended < 1 for each in dealt)


@pytest.mark.parametrize("size", SIZES)
def test_a_bound_is_begun_in_the_first_seconds_and_one_worker_holds_the_model(size):
    proving = [each for each in simulate(dispatcher_for(generated(*size))) if isinstance(each.part, Proving)]
    assert proving[0].began < 4 and len({each.worker for each in proving}) == 1


def test_a_tiny_plant_is_tried_for_a_proof_before_any_cooling():
    dealt = simulate(dispatcher_for(TINY, cores=1, seconds=6), Done(finished=True))
    assert isinstance(dealt[0].part, Proving) and "branch and bound" in names(dealt)


def test_nothing_is_annealed_until_the_starting_plan_is_repaired():
    dealt = simulate(dispatcher_for(too_large_to_prove(), warm=True))
    (repair,) = (each for each in dealt if isinstance(each.job, jobs.Repair))
    assert min(each.began for each in dealt if isinstance(each.job, Anneal)) >= repair.ended


def test_without_kernels_nothing_that_needs_them_is_dealt():
    kinds = {type(each.job) for each in simulate(dispatcher_for(too_large_to_prove(), kernels=False))}
    assert jobs.FixAndOptimise in kinds and not kinds & {Anneal, jobs.Price, jobs.Locate, jobs.SearchSetups}


def test_every_search_that_takes_turns_gets_one_and_one_that_pays_gets_far_more_time():
    dispatcher, paying = dispatcher_for(too_large_to_prove()), "free periods"
    plain = simulate(dispatcher_for(too_large_to_prove()))
    assert {paying, "free products", "further cooling", "warm cooling", "search of setups"} <= names(plain)

    def pay():
        for own in dispatcher.now.assigned.values():
            own.gain = 0.01 if own.part.name == paying else 0.0

    rewarded = simulate(dispatcher, until=pay)
    without, with_gains = (
        sum(one.job.seconds for one in each if one.part.name == paying) for each in (plain, rewarded)
    )
    assert with_gains > 2 * without


def test_a_lost_job_frees_its_worker_and_the_whole_model():
    dispatcher = dispatcher_for(too_large_to_prove())
    simulate(dispatcher, until=lambda: dispatcher.now.prover is not None)
    prover = dispatcher.now.prover
    assert not dispatcher.overdue(prover)
    dispatcher.now.board.seconds += 5 * dispatcher.now.assigned[prover].job.seconds + 11
    assert dispatcher.overdue(prover)
    dispatcher.job_lost(prover)
    assert prover not in dispatcher.now.assigned and dispatcher.now.prover is None


@pytest.mark.parametrize("cores", [2, 4])
def test_every_core_shares_in_a_large_plant_s_cooling(cores):
    dealt = simulate(dispatcher_for(generated(200, 26, 8), cores))
    assert (
        len({each.worker for each in dealt if isinstance(each.job, Anneal) and 0 < len(each.job.lines or ()) < 8})
        == cores
    )


@pytest.mark.parametrize("cores", [2, 4, 16])
@pytest.mark.parametrize("size", SIZES[1::2])
def test_no_worker_idles_however_many_there_are(size, cores):
    dealt = simulate(dispatcher_for(generated(*size), cores))
    assert min(sum(each.job.seconds for each in dealt if each.worker == worker) for worker in range(cores)) > 0.75 * 60


def test_a_solve_stalls_only_after_long_enough_without_a_gain():
    dispatcher = dispatcher_for(too_large_to_prove(), seconds=600)
    board = dispatcher.now.board
    dealt = simulate(dispatcher, until=lambda: dispatcher.stalling.stalled)
    assert 10 <= board.seconds < 30 and sum(isinstance(each.job, Anneal) for each in dealt) > 2
    dispatcher.plan_found(0, annealed(dispatcher.now.plant, board.best)[0].plan)
    gained_at = board.seconds
    for worker in list(dispatcher.now.assigned):
        dispatcher.job_lost(worker)
    simulate(dispatcher, until=lambda: dispatcher.stalling.stalled)
    assert 2 * gained_at <= board.seconds < 600


def short_of_time(size):
    problem = generated(*size)
    products = tuple(replace(each, backlog_cost=None, external_cost=None) for each in problem.products)
    lines = tuple(replace(each, capacity=tuple(0.3 * hours for hours in each.capacity)) for each in problem.lines)
    return replace(problem, products=products, lines=lines)


def test_a_solve_does_not_stall_while_it_is_short_unless_that_is_proven():
    dispatcher = dispatcher_for(short_of_time((20, 10, 2)), seconds=100)
    board = dispatcher.now.board
    simulate(dispatcher, until=lambda: dispatcher.stalling.stalled or board.seconds > 90)
    assert board.best.shortage > 0 and not dispatcher.stalling.stalled
    board.prove_short(board.best.shortage)
    assert dispatcher.stalling.stalled


@pytest.mark.parametrize("size", [(3, 4, 1), (20, 10, 2)])
def test_on_one_core_a_short_plan_is_annealed_first_and_for_most_of_the_time(size):
    dealt = simulate(dispatcher_for(short_of_time(size), cores=1, seconds=8))
    assert isinstance(dealt[0].job, Anneal)
    assert 0 < sum(each.job.seconds for each in dealt if isinstance(each.part, Proving)) < 0.6 * 8


def test_a_job_that_arrives_late_still_ends_in_time():
    job = jobs.Price(10, deadline=time.monotonic() + 4)
    assert 1 <= job.in_the_time_left().seconds <= 4
    assert jobs.Price(10).in_the_time_left().seconds == 10


@pytest.mark.parametrize(("periods", "lp_seconds", "splits"), [(20, 0.2, 1), (20, 9, 0), (6, 0.2, 0)])
def test_a_long_horizon_with_a_quick_lp_is_split_once(periods, lp_seconds, splits):
    dispatcher = dispatcher_for(generated(8, periods, 1))
    bound = 0.9 * dispatcher.now.best.cost
    dispatcher.now.board.prove(bound, short=1e18)
    dealt = simulate(dispatcher, Done(finished=True, lp_seconds=lp_seconds, bound=bound))
    assert sum(isinstance(each.job, jobs.SplitHorizon) for each in dealt) == splits


@pytest.mark.parametrize("refusing", [BOUNDS, Method.SETUP_SEARCH])
def test_a_method_that_refuses_a_rule_in_use_gets_no_job(refusing, monkeypatch):
    def methods():
        return {each.part.method for each in simulate(dispatcher_for(too_large_to_prove()))}

    assert set(refusing) <= methods()
    for stance in ("honoured_by", "relaxed_by"):
        monkeypatch.setattr(Capacity, stance, getattr(Capacity, stance) & ~refusing)
    assert methods() and not set(refusing) & methods()


@pytest.mark.parametrize("seed", range(12))
def test_setups_are_searched_only_where_their_flow_sees_the_rules(seed):
    problem = plain_problem(mixed_book(seed).problem)
    batches = any(rate.lot_multiple for each in problem.lines for rate in each.rates.values())
    parts = {part.name for part in dispatcher_for(problem).parts}
    assert ("search of setups" in parts) == (not problem.timed and not batches)


def test_the_manual_lists_the_parts_in_the_order_in_which_they_are_asked():
    table = (ROOT / "docs" / "method.md").read_text(encoding="utf-8").lower().partition("\n## ")[0]
    parts = dict.fromkeys(part.name.lower() for part in dispatcher_for(too_large_to_prove()).parts)
    assert [row.split(" | ")[0][2:] for row in table.splitlines() if row.startswith("| ")][1:] == list(parts)
