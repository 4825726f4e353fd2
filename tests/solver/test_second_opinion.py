"""The evaluator against the outside checker, on exported random plans, valid and broken."""

import math
import random
import runpy

import numpy as np
import pytest

from io_excel import Table, build_book, write_plan
from solver import Plan, Run, evaluate
from solver.scheduling.supply import plan_with_supply
from tests.solver.brute_force import optimum
from tests.solver.plants import random_problem


def as_book(problem):
    names = [product.name for product in problem.products]

    def table(name, records):
        headers = tuple(records[0])
        rows = tuple(tuple(None if value == math.inf else value for value in record.values()) for record in records)
        return name, Table(name, headers, rows)

    def by_period(name, key, values):
        return table(name, [{key: owner, **dict(zip(problem.periods, row, strict=True))} for owner, row in values])

    def matrix(name, kind):
        return table(
            name,
            [
                {
                    "Line": line.name,
                    "From": source,
                    **{n: "X" if v == math.inf else v for n, v in zip(names, row, strict=True)},
                }
                for line in problem.lines
                for source, row in zip(names, getattr(line.changeovers, kind).tolist(), strict=True)
            ],
        )

    products = [
        {
            "Product": p.name,
            "Holding cost": p.holding_cost,
            "Opening stock": p.opening_stock,
            "Backlog cost": p.backlog_cost,
            "Safety stock": p.safety_stock,
            "Safety cost": p.safety_cost,
            "Max stock": p.max_stock,
            "Shelf life": p.shelf_life,
        }
        for p in problem.products
    ]
    lines = [
        {
            "Line": line.name,
            "Starting product": None if line.starting_product is None else names[line.starting_product],
            "Max lots per period": line.max_lots,
            "Idle cost": line.idle_cost,
            "Restart time": line.restart and line.restart.time,
            "Restart cost": line.restart and line.restart.cost,
        }
        for line in problem.lines
    ]
    rates = [
        {
            "Line": line.name,
            "Product": names[index],
            "Time per unit": rate.time_per_unit,
            "Min lot": rate.min_lot,
            "Unit cost": rate.unit_cost,
            "Max lot": rate.max_lot,
            "Lot multiple": rate.lot_multiple,
        }
        for line in problem.lines
        for index, rate in line.rates.items()
    ]
    settings = {"Strict periods": "yes" if problem.strict_periods else "no", "Storage limit": problem.storage_limit}
    tables = [
        table("Products", products),
        table("Lines", lines),
        table("Rates", rates),
        table("Settings", [{"Setting": name, "Value": value} for name, value in settings.items()]),
        by_period("Demand", "Product", zip(names, problem.demand.tolist(), strict=True)),
        by_period("External cost", "Product", zip(names, problem.external_cost.tolist(), strict=True)),
        by_period("Capacity", "Line", [(line.name, line.capacity) for line in problem.lines]),
        matrix("Setup time", "time"),
        matrix("Setup cost", "cost"),
    ]
    return build_book(dict(tables))


def edited(problem, plan, draw):
    """One random edit, which may or may not break a rule."""
    lines = [list(runs) for runs in plan.runs]
    runs = draw.choice(lines)
    if not runs or draw.random() < 0.15:
        return Plan(plan.runs, np.roll(plan.external, 1))
    index = draw.randrange(len(runs))
    product, (first, *rest) = runs[index]
    runs[index : index + 1] = draw.choice(
        [
            [],
            [runs[index]] * 2,
            [Run(draw.randrange(len(problem.products)), (first, *rest))],
            [Run(product, (first._replace(quantity=first.quantity * draw.choice([0.5, 1.5, 3])), *rest))],
            [Run(product, (first._replace(setup_time=first.setup_time + 1), *rest))],
            [Run(product, (first._replace(period=draw.randrange(len(problem.periods))),))],
        ]
    )
    return plan_with_supply(problem, tuple(map(tuple, lines)))


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 10, 11])
def test_both_judges_agree(seed, shared, tmp_path):
    check = runpy.run_path(str(shared / "check_plan.py"))["check"]
    problem, draw = random_problem(seed, plant_rules=seed % 2 == 1), random.Random(seed)
    book, best = as_book(problem), optimum(problem).plan
    for plan in (best, *(edited(problem, best, draw) for _ in range(3))):
        evaluation = evaluate(problem, plan)
        write_plan(tmp_path / "plan.xlsx", book, evaluation)
        verdict = check(tmp_path / "plan.xlsx")
        assert evaluation.valid == (not verdict["faults"]), (evaluation.breaches, verdict["faults"])
        if evaluation.valid:
            assert {kind: verdict["costs"].get(kind, 0) for kind in evaluation.costs} == pytest.approx(
                evaluation.costs, abs=1e-4
            )
            assert verdict["short"] == pytest.approx(evaluation.total_short, abs=1e-4)
