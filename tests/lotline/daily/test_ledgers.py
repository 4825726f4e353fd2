"""Update against ledgers that share no code with it."""

import random
from datetime import timedelta

import pytest

from benchmarks.daily.as_planned import drift, random_moment
from io_excel.saved.work import Scenario
from lotline.daily.stops import Stop
from lotline.daily.update import Update, updated
from solver import evaluate
from solver.best.plant import Plant
from solver.best.search.search_problem import plain_problem
from solver.model.quantities import made_to_fit
from solver.reporting.run_ids import run_ids
from solver.scheduling.locks import Locks
from solver.scheduling.supply import plan_with_supply
from tests.mixed_plants import construct, shop_book

DATED = [seed for seed in range(24) if shop_book(seed).problem.period_dates]


@pytest.mark.parametrize("seed", DATED)
def test_from_any_moment_the_plan_is_valid_stock_is_conserved_and_no_id_comes_back(seed):
    book, chance = shop_book(seed), random.Random(seed)
    plant = Plant(plain_problem(book.problem), Locks.of(book.problem, None))
    first = made_to_fit(plant.problem, plan_with_supply(book.problem, construct(plant, lambda: True)))
    scenario, gone = Scenario("Base", book, evaluate(book.problem, first.plan)), set()
    for _ in range(2):
        moment = random_moment(scenario.book, chance)
        after = updated(scenario, Update(moment)).scenario
        assert after.evaluation.valid and drift(scenario, after.book, moment) <= 1
        stop = Stop(chance.choice(book.problem.lines).name, moment - timedelta(hours=3), moment + timedelta(hours=30))
        assert updated(scenario, Update(moment, stops=(stop,))).scenario.evaluation.valid
        ids = set(run_ids(after.evaluation).values())
        assert not ids & gone
        scenario, gone = after, gone | (set(run_ids(scenario.evaluation).values()) - ids)
