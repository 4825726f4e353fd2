"""A rule that has not said how it is treated could give a false "optimal"."""

from dataclasses import fields

import pytest

from solver import Line, Options, Problem, Product, Rate, solve
from solver.rules import RULES, refused
from solver.rules.line_time import Capacity
from solver.rules.rule import REFUSES, Rule, Stance
from tests.solver.plants import line, plant, product

# These change no plan's validity or cost by themselves. Frozen periods are `solver.scheduling.locks`'s.
NO_RULE = {
    Problem: {
        "products",
        "lines",
        "time_unit",
        "period_dates",
        "frozen_periods",
        "period_columns",
        "priced_in_time",
        "orders",
    },
    Product: {"name", "family", "safety_cost", "description", "unit", "scrap"},
    Line: {"name", "on_shifts"},
    Rate: set(),
}


@pytest.mark.parametrize("rule", Rule.__subclasses__(), ids=lambda rule: rule.__name__)
def test_each_rule_is_listed_and_says_how_it_is_treated(rule):
    assert sum(isinstance(each, rule) for each in RULES) == 1
    assert rule.name and rule.fields
    assert all(isinstance(stance, Stance) for stance in rule.treatment)
    assert rule.repeats_products == ("further_starts" in vars(rule))


@pytest.mark.parametrize("kind", NO_RULE)
def test_each_field_of_the_problem_belongs_to_a_rule(kind):
    claimed = {field for rule in RULES for owner, field in rule.fields if owner is kind}
    assert {field.name for field in fields(kind)} - NO_RULE[kind] == claimed


def test_a_rule_is_refused_only_where_it_is_used():
    assert not list(refused(plant([product(1)], line([5])), "glsp"))
    used = plant([product(1, max_stock=3), product(1, shelf_life=1)], line([5]))
    assert list(refused(used, "glsp")) == ["Max stock (set for A)", "Shelf life (set for B)"]


def test_a_bound_that_refuses_a_rule_proves_nothing(monkeypatch):
    monkeypatch.setattr(Capacity, "treatment", Capacity.treatment._replace(tight_model=REFUSES, lagrangian=REFUSES))
    problem = plant([product(2), product(2)], line([9], setup_cost=5))
    result = solve(problem, Options(threads=1, time_limit=1.5))
    assert (result.status, result.cost, result.bound) == ("time limit", 5, 0)
