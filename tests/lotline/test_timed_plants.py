"""A filler makes A from Bulk, which a mixer makes. Each week has 10 hours, and all take an hour a unit."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from io_excel import build_book, write_plan
from lotline.commands import run_command
from lotline.editing import edits
from lotline.editing.carrying import carry_over
from lotline.editing.cells import with_values
from lotline.editing.quantities import fixed_plans, solved_quantities
from lotline.plant.links import run_links
from lotline.plant.stages import lines_by_stage
from lotline.why.causes import find_causes
from lotline.why.remedies import find_remedies
from solver import Lot, Run, evaluate
from solver.scheduling.clock import to_axis
from solver.scheduling.supply import plan_with_supply
from tests.lotline.books import MONDAY, book
from tests.lotline.daily.steps import brought

WEEKS = ("W1", "W2", "W3")
A, BULK, CAP, B = range(4)


def plant(demand=(4, 4, 0), wait=0, mixing=10, **sheets):
    products = [("A", 1, 1, 50, 0), ("Bulk", 1, 1, None, wait), ("Cap", None, 0, None, 0), ("B", 1, 1, 50, 0)]
    usual = {
        "Products": [("Product", "Time per unit", "Holding cost", "Backlog cost", "Wait"), *products],
        "Demand": [("Product", *WEEKS), ("A", *demand)],
        "Capacity": [("Line", *WEEKS), ("Filler", 10, 10, 10), ("Mixer", mixing, mixing, mixing)],
        "Rates": [("Line", "Product"), ("Filler", "A"), ("Mixer", "Bulk")],
        "Components": [("Product", "Component", "Quantity per unit"), ("A", "Bulk", 1)],
    }
    return book(**usual | sheets)


def planned(data, *lines, starts=None):
    runs = tuple(tuple(Run(product, tuple(Lot(*lot) for lot in lots)) for product, *lots in own) for own in lines)
    evaluation = evaluate(data.problem, replace(plan_with_supply(data.problem, runs), starts=starts))
    assert evaluation.valid
    return evaluation


def two_weeks(data):
    lots = (0, 0, 4), (1, 0, 4)
    return planned(data, [(A, *lots)], [(BULK, *lots)], starts=((5.0, 16.0), (1.0, 12.0)))


def test_starts_outlast_a_lock_an_edit_of_the_data_and_an_update():
    data = plant()
    plan = two_weeks(data).plan
    assert edits.set_locked(plan, [(0, 0)], True).starts == plan.starts
    assert carry_over(data.problem, plan, plant(demand=(4, 4, 1)).problem).plan.starts == plan.starts
    assert edits.set_quantity(data.problem, plan, 1, 0, 9).plan.starts == plan.starts
    assert brought(data, plan, 1, added=1).scenario.plan.starts == ((6.0,), (2.0,))


def test_a_dragged_run_starts_where_it_is_dropped_and_what_it_feeds_waits():
    data = plant(demand=(4, 0, 0))
    plan = planned(data, [(A, (0, 0, 4))], [(BULK, (0, 0, 4))]).plan
    moved = evaluate(data.problem, edits.move_run(data.problem, plan, 1, 0, 1, 3.0).plan)
    assert moved.valid
    assert [own[0] for own in moved.plan.starts] == pytest.approx([3, 3], abs=0.01)
    assert [link[:3] for link in run_links(moved, (0, 0))] == [("Waits for", "Bulk", "3 h 00"), ("Fed by", "Bulk", "4")]
    assert [link[:3] for link in run_links(moved, (1, 0))] == [("Feeds", "A", "4")]
    assert lines_by_stage(data.problem) == [1, 0]


def test_a_clash_is_named_and_pushing_runs_later_mends_it():
    data = plant(demand=(4, 0, 0))
    plan = planned(data, [(A, (0, 0, 4))], [(BULK, (0, 0, 4))]).plan
    moved = edits.move_run(data.problem, plan, 1, 0, 1, 11.0).plan
    assert "Bulk" in evaluate(data.problem, moved).breaches[0].message
    mended = evaluate(data.problem, edits.make_room(data.problem, moved))
    assert mended.valid
    assert mended.made[A].tolist() == pytest.approx([0, 4, 0])


def test_a_longer_run_buys_its_material():
    data = plant(
        External_cost=[("Product", *WEEKS), ("Cap", 1, 1, 1)],
        Components=[("Product", "Component", "Quantity per unit"), ("A", "Cap", 2)],
    )
    longer = edits.set_quantity(data.problem, planned(data, [(A, (0, 0, 4))], []).plan, 0, 0, 6).plan
    assert evaluate(data.problem, longer).valid
    assert longer.external[CAP].sum() == 12


def test_a_plan_that_takes_output_before_it_has_rested_is_warned_of():
    """Mixed from hour 6 to 10, and resting 3 hours: only the first unit has rested when the week ends."""
    data = plant(demand=(0, 0, 0), wait=3)
    plan = planned(data, [], [(BULK, (0, 0, 4))], starts=((), (6.0,))).plan
    later = brought(data, plan, 1, added=1)
    assert later.scenario.book.problem.opening_stock[BULK] == 4
    # The filler takes a unit an hour, as fast as they become ready. Twice as fast, it is too soon.
    assert not later.notes_on(planned(later.scenario.book, [(A, (0, 0, 4))], []))
    faster = build_book(with_values(later.scenario.tables, "Products", "Product", "Time per unit", {"A": 0.1}))
    assert "Bulk is still resting until 3" in later.notes_on(planned(faster, [(A, (0, 0, 4))], []))[0]


def test_output_that_rests_beyond_the_first_period_is_a_receipt():
    data = plant(demand=(0, 0, 0), wait=15)
    later = brought(data, planned(data, [], [(BULK, (0, 0, 4))], starts=((), (6.0,))).plan, 1, added=1)
    bulk = later.scenario.book.problem.products[BULK]
    assert (bulk.opening_stock, bulk.receipts) == (0, (0, 4, 0))


def test_a_week_that_becomes_days_keeps_its_times():
    """Each day has 2 hours. In the second week the mixer starts on Tuesday, and the filler on Thursday."""
    weeks = [MONDAY + timedelta(weeks=week) for week in range(3)]
    data = plant(
        Demand=[("Product", *weeks), ("A", 0, 0, 4)],
        Capacity=[("Line", *weeks), ("Filler", 14, 14, 14), ("Mixer", 14, 14, 14)],
        Settings=[("Setting", "Value"), ("Plan by day", 1)],
    )
    starts = tuple((to_axis(weeks[1] + timedelta(days=days)),) for days in (3, 1))
    plan = planned(data, [(A, (7, 0, 4))], [(BULK, (7, 0, 4))], starts=starts).plan
    made = brought(data, plan, weeks[1], added=1).scenario.evaluation.made
    assert (made[BULK, :5].tolist(), made[A, :5].tolist()) == ([0, 2, 2, 0, 0], [0, 0, 0, 2, 2])


def best_remedy(data, evaluation):
    return max(find_remedies(data, evaluation), key=lambda remedy: remedy.priced.saving)


def test_why_follows_a_late_product_up_to_the_full_mixer():
    data = plant(demand=(6, 0, 0), mixing=4)
    lots = (0, 0, 4), (1, 0, 2)
    evaluation = planned(data, [(A, *lots)], [(BULK, *lots)])
    assert find_causes(evaluation)[0].text == "Not enough Bulk: Mixer is full in W1."
    remedy = best_remedy(data, evaluation)
    assert (remedy.title, remedy.priced.saving) == ("2 more hours on Mixer in W1", pytest.approx(100))


def test_an_earlier_delivery_is_priced():
    data = plant(
        demand=(4, 0, 0),
        Components=[("Product", "Component", "Quantity per unit"), ("A", "Cap", 1)],
        Receipts=[("Product", "Due", "Quantity"), ("Cap", "W2", 4)],
    )
    evaluation = planned(data, [(A, (1, 0, 4))], [])
    assert find_causes(evaluation)[0].text == "Not enough Cap: no line makes it, and its next receipt comes in W2."
    remedy = best_remedy(data, evaluation)
    assert (remedy.title, remedy.priced.saving) == ("An earlier delivery: 4 of Cap in W1", pytest.approx(200))


def test_one_more_operator_is_priced():
    """Both lines need the one operator, so 2 of the 12 that are due are a week late."""
    data = plant(
        Demand=[("Product", *WEEKS), ("A", 6, 0, 0), ("B", 6, 0, 0)],
        Rates=[("Line", "Product"), ("Filler", "A"), ("Mixer", "B")],
        Components=None,
        Crews_and_tools=[("Name", "Count"), ("Operators", 1)],
        Needs=[("Name", "During"), ("Operators", "production")],
    )
    evaluation = planned(data, [(A, (0, 0, 6))], [(B, (0, 0, 4), (1, 0, 2))])
    assert find_causes(evaluation)[0].text == "Mixer has time in W1, but must wait for Operators."
    remedy = best_remedy(data, evaluation)
    assert (remedy.title, remedy.priced.saving) == ("One more of Operators", pytest.approx(100))


def test_fixing_quantities_keeps_frozen_starts():
    data = plant(demand=(4, 6, 0), Settings=[("Setting", "Value"), ("Frozen periods", 1)])
    (fixed,) = fixed_plans(data.problem, two_weeks(data).plan)
    assert [own[0] for own in fixed.starts] == [5, 1]
    assert evaluate(data.problem, fixed).made[A].tolist() == pytest.approx([4, 6, 0])


def test_limits_on_unmet_demand_hold_beside_frozen_starts():
    """B is ten times as dear to delay, so A gets the filler's second week only if it must not be late."""
    data = plant(
        Products=[
            ("Product", "Time per unit", "Backlog cost"),
            ("A", 1, 5),
            ("Bulk", 0.1, None),
            ("Cap", None, None),
            ("B", 1, 50),
        ],
        Demand=[("Product", *WEEKS), ("A", 4, 6, 0), ("B", 0, 7, 0)],
        Rates=[("Line", "Product"), ("Filler", "A"), ("Filler", "B"), ("Mixer", "Bulk")],
        Settings=[("Setting", "Value"), ("Frozen periods", 1)],
    )
    filler = [(A, (0, 0, 4), (1, 0, 1)), (B, (1, 2, 7)), (A, (2, 2, 5))]
    before = planned(data, filler, [(BULK, (0, 0, 10))], starts=((5.0, 10.0, 11.0, 20.0), (1.0,)))
    limits = np.full_like(data.problem.demand, np.inf)
    limits[A, 1] = 0
    found = solved_quantities(data.problem, before.plan, 10, most_unmet=limits)
    assert [own[0] for own in found.plan.starts] == [5, 1]
    assert found.made[A, :2].tolist() == pytest.approx([4, 6])


def test_an_export_is_valid_though_its_starts_are_read_to_the_second(tmp_path):
    """The mixer takes the one operator 0.9 s early, which passes as rounding. Read to the second, that is 1.36 s."""
    days = [MONDAY + timedelta(days=day) for day in range(3)]
    data = plant(
        Demand=[("Product", *days), ("A", 4, 0, 0), ("B", 4, 0, 0)],
        Capacity=[("Line", *days), ("Filler", 24, 24, 24), ("Mixer", 24, 24, 24)],
        Rates=[("Line", "Product"), ("Filler", "A"), ("Mixer", "B")],
        Components=None,
        Crews_and_tools=[("Name", "Count"), ("Operators", 1)],
        Needs=[("Name", "During"), ("Operators", "production")],
    )
    filling = to_axis(MONDAY) + 0.6
    starts = (filling,), (filling + 4.0001 * 3600 - 0.9,)
    before = planned(data, [(A, (0, 0, 4.0001))], [(B, (0, 0, 4))], starts=starts)
    write_plan(tmp_path / "plan.xlsx", data, before)
    assert run_command(["check", str(tmp_path / "plan.xlsx")], "1") == 0


def test_an_extra_delivery_is_priced_where_none_is_on_its_way():
    data = plant(
        demand=(4, 0, 0),
        Components=[("Product", "Component", "Quantity per unit"), ("A", "Cap", 1)],
        Receipts=[("Product", "Due", "Quantity"), ("Cap", "W1", 3)],
    )
    remedy = best_remedy(data, planned(data, [(A, (0, 0, 3))], []))
    assert remedy.title == "An extra delivery: 1 of Cap in W1"
    assert remedy.priced.with_change.made[A].tolist() == pytest.approx([4, 0, 0])
