"""A rule that has not said how it is treated could give a false "optimal"."""

from dataclasses import fields

import pytest

from solver import Line, Problem, Product, Rate, evaluate
from solver.rules import RULES, refuses
from solver.rules.rule import Method, Rule
from tests.solver.plants import line, plan, plant, product, run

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
        "plan_from",
        "frozen_until",
        "expiring",
    },
    Product: {"name", "family", "safety_cost", "description", "unit", "scrap", "lead_time", "hold_days", "attributes"}
    | {"units_per_pallet"},
    Line: {"name", "on_shifts", "under_way", "shifts"},
    Rate: set(),
}


@pytest.mark.parametrize("rule", Rule.__subclasses__(), ids=lambda rule: rule.__name__)
def test_each_rule_is_listed_and_says_how_it_is_treated(rule):
    assert sum(isinstance(each, rule) for each in RULES) == 1
    assert rule.name and rule.fields
    assert Method.ANNEALING in rule.honoured_by | rule.relaxed_by and not rule.honoured_by & rule.relaxed_by
    assert rule.repeats_products == ("further_starts" in vars(rule))


@pytest.mark.parametrize("kind", NO_RULE)
def test_each_field_of_the_problem_belongs_to_a_rule(kind):
    claimed = {field for rule in RULES for owner, field in rule.fields if owner is kind}
    assert {field.name for field in fields(kind)} - NO_RULE[kind] == claimed


def test_a_rule_is_refused_only_where_it_is_used():
    assert not refuses(Method.THESIS, plant([product(1)], line([5])))
    used = plant([product(1, max_stock=3), product(1, shelf_life=1)], line([5]))
    assert refuses(Method.THESIS, used) == ["Max stock (set for A)", "Shelf life (set for B)"]


def test_a_new_rule_adds_its_cost_and_is_refused_until_a_method_takes_it(monkeypatch):
    class Permit(Rule):
        name, fields = "Permit", ((Problem, "strict_periods"),)

        def costs(self, usage):
            yield "production", 7 * len(usage.plan.runs[0])

    for module in ("solver.rules", "solver.evaluation"):
        monkeypatch.setattr(f"{module}.RULES", (*RULES, Permit()))
    problem = plant([product(2)], line([9]), strict_periods=True)
    assert evaluate(problem, plan(problem, [run(0, (0, 0, 2))])).cost == 7
    assert all(refuses(method, problem) == ["Permit (set for the plant)"] for method in Method)
