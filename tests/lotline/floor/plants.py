"""Two lines that work round the clock for six weeks, at a unit an hour and with no changeovers."""

from dataclasses import replace
from datetime import time, timedelta
from functools import cache

import numpy as np

from solver import Lot, Plan, Run, evaluate
from solver.reporting.run_ids import identified, run_ids
from solver.scheduling.clock import to_axis
from tests.lotline.books import MONDAY, book

HOUR, DAY, START = 3600, 86400, to_axis(MONDAY)
DAYS = [MONDAY + timedelta(days=day) for day in range(42)]


@cache
def plant(names="ABC", lines=("East", "West"), down=None, now=None, first=0):
    """`down` is when East stands still and `now` is Plan from, both in hours. `first` moves every date by days."""
    week = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
    shifts = [
        (line, day, *hours) for line in lines for day in week for hours in ((time(0), time(12)), (time(12), time(0)))
    ]
    return book(
        Products=[("Product", "Time per unit", "Description"), *((name, 1, f"Pot {name}") for name in names)],
        Demand=[("Product", *(day + timedelta(days=first) for day in DAYS)), *((name, *[0] * 42) for name in names)],
        Capacity=None,
        Shifts=[("Line", "Day", "Start", "End"), *shifts],
        Downtime=down and [("Line", "Start", "End"), (lines[0], *(MONDAY + timedelta(hours=at) for at in down))],
        Setup_time=[("From", *names), *((name, *[0] * len(names)) for name in names)],
        Setup_cost=None,
        Settings=now and [("Setting", "Value"), ("Plan from", MONDAY + timedelta(hours=now))],
    ).problem


def planned(east, west="", after=None, problem=None):
    """Runs are written as `A0:5 B1:24+6!`: the product, its first day, each day's quantity, and ! for a lock."""

    def run(word):
        day, quantities = word[1:].rstrip("!").split(":")
        made = enumerate(map(float, quantities.split("+")), int(day))
        return Run("ABC".index(word[0]), tuple(Lot(at, 0.0, units, word.endswith("!")) for at, units in made))

    problem = problem or plant()
    plan = Plan(tuple(tuple(map(run, line.split())) for line in (east, west)), np.zeros_like(problem.demand))
    return identified(evaluate(problem, replace(plan, ids=after.plan.ids) if after else plan))


def ids(evaluation):
    return list(run_ids(evaluation).values())
