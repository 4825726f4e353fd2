"""The dealing of jobs, with a clock that the test sets and no processes."""

from collections import Counter

import pytest

from benchmarks.huge import generated_plant
from solver import Options
from solver.best.dealing.dispatcher import Dispatcher
from solver.best.jobs import (
    Anneal,
    BoundJob,
    Branch,
    Cut,
    Done,
    FixAndOptimise,
    Locate,
    Price,
    Repair,
    SearchSetups,
    SplitHorizon,
)
from solver.best.plant import Plant
from solver.scheduling.locks import Locks
from solver.scoreboard import Scoreboard
from tests.solver.best.cases import annealed, constructed, too_large_to_prove
from tests.solver.plants import line, plant, product


class StoppedClock(Scoreboard):
    seconds = 0.0


def dispatcher_for(problem, cores=2, warm=False):
    prepared = Plant(problem, Locks.of(problem, None))
    board = StoppedClock(problem, Options(threads=cores), None, None)
    first = constructed(prepared).plan
    board.offer(first)
    board.prove(0.0, short=1e18)
    dispatcher = Dispatcher(board, prepared, first if warm else None)
    dispatcher.kernels_ready = True
    return dispatcher


def simulate(dispatcher, done=None):
    """Every job takes the time that it is given. Returns each worker's jobs."""
    board, ends = dispatcher.board, {}
    given = {worker: [] for worker in range(board.options.cores)}
    while board.time_left > 0:
        for worker in [worker for worker, end in ends.items() if end <= board.seconds]:
            del ends[worker]
            dispatcher.job_done(worker, done or Done(finished=True))
        for worker, jobs in given.items():
            if job := dispatcher.next_job(worker):
                assert 0 < job.seconds <= board.time_left
                jobs.append(job)
                ends[worker] = board.seconds + job.seconds
        board.seconds += 0.05
    return given


def after_the_quick_cooling(dispatcher):
    assert not dispatcher.next_job(0).polished
    dispatcher.job_done(0, Done(finished=True))
    return dispatcher


def test_one_worker_cools_first_while_the_other_bounds():
    dispatcher = after_the_quick_cooling(dispatcher_for(too_large_to_prove()))
    assert [type(dispatcher.next_job(worker)) for worker in (0, 1, 0)] == [Anneal, Price, type(None)]


def test_a_tiny_problem_goes_straight_to_its_proof():
    jobs = simulate(dispatcher_for(plant([product(2), product(2)], line([9], setup_cost=5)), cores=1))[0]
    assert Branch in map(type, jobs)
    assert isinstance(jobs[0], Cut)


def test_annealing_waits_for_the_repair_of_a_starting_plan():
    dispatcher = dispatcher_for(too_large_to_prove(), warm=True)
    assert isinstance(dispatcher.next_job(0), Repair)
    assert not isinstance(dispatcher.next_job(1), Anneal)
    dispatcher.job_done(0, Done(finished=True))
    assert isinstance(dispatcher.next_job(0), Anneal)


def test_without_kernels_nothing_that_needs_them_is_dealt():
    dispatcher = dispatcher_for(too_large_to_prove())
    dispatcher.kernels_ready = False
    kinds = {type(job) for jobs in simulate(dispatcher).values() for job in jobs}
    assert FixAndOptimise in kinds and not kinds & {Anneal, Price, Locate, SearchSetups}


def test_the_whole_model_stays_in_one_worker_and_every_search_gets_a_turn():
    given = simulate(dispatcher_for(too_large_to_prove()))
    assert sum(any(isinstance(job, BoundJob) for job in jobs) for jobs in given.values()) == 1
    windows = Counter(job.neighbourhood for jobs in given.values() for job in jobs if isinstance(job, FixAndOptimise))
    assert {"free_periods", "free_products", "slip_changeovers"} <= windows.keys()


def test_a_lost_job_frees_its_worker_and_the_whole_model():
    dispatcher = after_the_quick_cooling(dispatcher_for(too_large_to_prove()))
    dispatcher.next_job(0)
    cut = dispatcher.next_job(1)
    dispatcher.board.seconds = 5 * cut.seconds + 11
    assert dispatcher.overdue(1)
    dispatcher.job_lost(1)
    assert 1 not in dispatcher.assigned and dispatcher.prover is None


@pytest.mark.parametrize("cores", [2, 4])
def test_a_large_plant_shares_one_cooling_by_lines(cores):
    given = simulate(dispatcher_for(generated_plant(200, 26, 8), cores))
    assert all(any(isinstance(job, Anneal) and 0 < len(job.lines) < 8 for job in jobs) for jobs in given.values())


@pytest.mark.parametrize("cores", [4, 8, 16])
@pytest.mark.parametrize("size", [(20, 10, 2), (100, 26, 4)])
def test_no_worker_idles_however_many_there_are(size, cores):
    given = simulate(dispatcher_for(generated_plant(*size), cores))
    assert min(sum(job.seconds for job in jobs) for jobs in given.values()) > 0.75 * 60


def test_a_solve_has_stalled_only_after_long_enough_and_two_more_coolings():
    dispatcher = dispatcher_for(too_large_to_prove())
    assert not dispatcher.stalled
    dispatcher.board.seconds = 30
    assert not dispatcher.stalled
    dispatcher.coolings_done += 2
    assert dispatcher.stalled
    dispatcher.board.offer(annealed(dispatcher.plant, dispatcher.board.best)[0].plan)
    assert not dispatcher.stalled
    dispatcher.coolings_done, dispatcher.board.seconds = 9, 59
    assert not dispatcher.stalled
    dispatcher.board.seconds = 61
    assert dispatcher.stalled


def test_the_first_bound_does_not_wait_for_the_quick_cooling():
    dispatcher = dispatcher_for(too_large_to_prove())
    assert [type(dispatcher.next_job(worker)) for worker in (0, 1)] == [Anneal, Price]


def test_the_bounds_come_in_the_order_of_their_speed():
    given = simulate(dispatcher_for(too_large_to_prove()))
    bounds = [type(job) for jobs in given.values() for job in jobs if isinstance(job, BoundJob)]
    assert bounds[:3] == [Price, Locate, Cut]


@pytest.mark.parametrize(("periods", "lp_seconds", "splits"), [(20, 0.2, 1), (20, 9, 0), (6, 0.2, 0)])
def test_a_long_horizon_with_a_quick_lp_is_split_once(periods, lp_seconds, splits):
    dispatcher = dispatcher_for(generated_plant(8, periods, 1))
    bound = 0.9 * dispatcher.board.best.cost
    dispatcher.board.prove(bound, short=1e18)
    given = simulate(dispatcher, Done(finished=True, lp_seconds=lp_seconds, bound=bound))
    assert sum(isinstance(job, SplitHorizon) for jobs in given.values() for job in jobs) == splits
