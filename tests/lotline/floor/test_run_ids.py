import random
from contextlib import suppress
from dataclasses import replace

import pytest

from lotline.editing import edits
from solver import Options, evaluate
from solver.reporting.run_ids import identified, run_ids
from solver.reporting.run_parts import parts_between, run_parts
from solver.scoreboard import Scoreboard
from tests.lotline.floor.plants import DAY, HOUR, START, ids, planned, plant
from tests.mixed_plants import mixed_plan


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (("A0:5 B0:6", "C0:7"), ("C0:3 A0:5 B0:6", "C0:7"), [4, 1, 2, 3]),
        (("A0:5 B0:6 A0:7",), ("A0:7 B0:6 A0:5",), [3, 2, 1]),
        (("A0:5 B0:6",), ("A0:5", "B2:6"), [1, 2]),
        (("A0:5 B0:6",), ("B0:6 A30:5",), [2, 1]),
        (("A0:5 B0:6",), ("A1:9 B1:2",), [1, 2]),
        (("A0:5 B0:6",), ("B0:6 A30:4",), [2, 3]),
        (("A0:5 B0:6",), ("B0:6 C2:1 A30:5",), [2, 3, 4]),
        (("A0:10 B0:6",), ("A0:2 B0:6 A0:8",), [1, 2, 3]),
        (("A0:4 B0:1 A0:6",), ("A0:10 B0:1",), [1, 2]),
        (("A0:5 B0:5 A1:5 B1:5 A2:5 B2:5",), ("A1:5 B1:5 A2:5 B2:5 A3:5 B3:4",), [1, 2, 3, 4, 5, 6]),
        (("A0:5 B0:5 A1:5 B1:5 A2:5 B2:5",), ("A1:5 B1:5 A2:5 B2:5",), [3, 4, 5, 6]),
        (("A0:5! B0:1",), ("A0:9! B0:1 A1:5",), [1, 2, 3]),
    ],
    ids=[
        "inserted",
        "swapped",
        "other line",
        "dragged far",
        "other quantity",
        "dropped, and another weeks away",
        "dropped, and its like weeks away among other changes",
        "split",
        "joined",
        "equal runs pushed by a day",
        "equal runs less the first day's",
        "locked and lengthened",
    ],
)
def test_a_run_keeps_its_id(old, new, expected):
    assert ids(planned(*new, after=planned(*old))) == expected


def test_the_id_of_a_dropped_run_is_not_used_again():
    dropped = planned("A0:5", after=planned("A0:5 B0:6"))
    assert ids(planned("A0:5 B0:6", after=dropped)) == [1, 3]


def test_a_run_that_is_over_lends_its_id_to_none():
    assert ids(planned("B0:6 A0:5", after=planned("A0:5 B1:6"), problem=plant(now=24))) == [2, 3]


@pytest.mark.parametrize("changes", [{"names": "XYZ"}, {"lines": ("North", "South")}, {"first": 70}])
def test_new_names_and_dates_keep_ids(changes):
    before = planned("B0:6 A0:5", "C0:7", after=planned("A0:5 B0:6", "C0:7"))
    assert ids(planned("B0:6 A0:5", "C0:7", after=before, problem=plant(**changes))) == [2, 1, 3]


def test_ids_are_no_part_of_a_plans_equality_and_an_identified_plan_stays_the_same_object():
    first, second = planned("B0:6"), planned("B0:6", after=planned("A0:5"))
    assert first.plan == second.plan and ids(first) != ids(second)
    assert identified(second) is second


def test_a_solve_keeps_the_ids_of_its_start():
    start = planned("B0:6 A0:5", after=planned("A0:5 B0:6"))
    board = Scoreboard(plant(), Options(), None, None, start.plan)
    assert board.offer(planned("C0:1 B0:6 A0:5").plan)
    assert ids(board.best) == [3, 2, 1]
    assert board.result().plan.ids.last == 3


@pytest.mark.parametrize("seed", range(4))
def test_through_random_edits_ids_stay_apart_and_the_edited_run_keeps_its_own(seed):
    draw, evaluation = random.Random(seed), identified(mixed_plan(seed))
    problem, gone = evaluation.problem, set()
    for _ in range(25):
        plan, before = evaluation.plan, run_ids(evaluation)
        line, run = draw.choice(list(before))
        quantity, when = plan.runs[line][run].quantity, draw.uniform(problem.period_edges[0], problem.period_edges[-1])
        with suppress(edits.EditError):
            if draw.random() < 0.5:
                edited = edits.move_run(problem, plan, line, run, line, when)
            else:
                edited = edits.set_quantity(problem, plan, line, run, round(quantity * draw.uniform(0.6, 1.4)))
            evaluation = identified(evaluate(problem, edited.plan))
            after = run_ids(evaluation)
            assert len(set(after.values())) == len(after) and not gone & set(after.values())
            if len(after) == len(before) and edited.run is not None:
                assert after[edited.line, edited.run] == before[line, run]
            gone |= set(before.values()) - set(after.values())


def test_parts_stop_for_downtime_and_midnight_and_stay_whole():
    parts = run_parts(planned("A0:20+5", problem=plant(down=(3, 7))))
    assert [((p.start - START) / HOUR, (p.end - START) / HOUR, p.quantity) for p in parts] == [
        (0, 3, 3),
        (7, 24, 17),
        (24, 29, 5),
    ]
    assert [part.quantity for part in parts_between(parts, START + 10.4 * HOUR, START + DAY)] == [14]


@pytest.mark.parametrize("seed", range(4))
def test_parts_add_up_to_their_runs_on_both_sides_of_any_cut(seed):
    evaluation = mixed_plan(seed)
    edges, parts = evaluation.problem.period_edges, run_parts(evaluation)
    cut = random.Random(seed).uniform(edges[0], edges[1])
    halves = [*parts_between(parts, edges[0], cut), *parts_between(parts, cut, edges[-1] + 1)]
    for (line, run), own in run_ids(evaluation).items():
        made = sum(part.quantity for part in halves if part.id == own)
        assert made == pytest.approx(evaluation.plan.runs[line][run].quantity)


def test_a_plan_with_no_record_is_numbered_through_its_lines():
    evaluation = planned("B0:6 A0:5", "C0:7", after=planned("", "C0:7"))
    assert ids(evaluate(plant(), replace(evaluation.plan, ids=type(evaluation.plan.ids)()))) == [1, 2, 3]
