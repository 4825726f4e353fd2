from datetime import datetime

import pytest

from io_excel.saved.work import Scenario, Work, pack, unpack
from lotline.floor.changes import change_counts, run_changes
from lotline.floor.issuing import after_issue
from lotline.floor.notice import change_notice, place_text, pushed_text
from lotline.floor.words import ChangeWords
from solver import evaluate
from solver.reporting.run_parts import run_parts
from tests.lotline.books import book
from tests.lotline.floor.plants import DAY, HOUR, START, planned, plant
from tests.solver.plants import plan, run

AT = datetime(2027, 3, 1, 5)


def issue(evaluation, first=0, last=6, lines=("East", "West"), issued=None):
    return after_issue(
        issued, evaluation, [(line, START + first * DAY, START + (last + 1) * DAY) for line in lines], AT
    )


def told(evaluation, issued, before=None):
    words = ChangeWords(evaluation.problem)
    return {
        each.line: [f"{change.id}: {words.what(change, each.line)}" for change in (*each.changes, *each.pushed)]
        for each in change_notice(evaluation, issued, before).lines
    }


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        ("A0:10 B0:10", "A0:10.05 B0:10", ["kept", "kept"]),
        ("A0:10 B0:10", "A0:10.5 B0:10", ["changed", "changed"]),
        ("A6:20 B6:2", "A6:20.5 B6:2", ["kept", "kept"]),
        ("A0:0.05 B0:0.05", "B0:0.05 A0:0.05", ["changed", "kept"]),
        ("A0:10 B0:5", "A0:10 C0:5", ["kept", "new", "dropped"]),
        ("A0:10 B9:5", "A0:10 C9:5", ["kept"]),
    ],
    ids=["trifle", "more than a trifle", "far ahead", "new order", "replaced", "after the end"],
)
def test_what_counts_as_a_change(old, new, kinds):
    before = planned(old)
    changes = run_changes(run_parts(before), run_parts(planned(new, after=before)), START, START + 7 * DAY)
    assert change_counts(changes) == {kind: kinds.count(kind) for kind in ("kept", "changed", "new", "dropped")}


def test_a_run_under_way_is_compared_by_what_is_left():
    before = planned("C0:2 A0:10 B0:5")
    assert told(planned("A0:6 B0:5", after=before, problem=plant(now=6)), issue(before))["East"] == []
    behind = planned("A0:8 B0:5", after=before, problem=plant(now=6))
    assert told(behind, issue(before))["East"] == ["2: 2 more", "3: 2 h later"]


def test_a_run_that_should_be_over_is_still_to_make_and_not_new():
    before = planned("A0:4 B0:5")
    after = run_parts(planned("A0:1 B0:5", problem=plant(now=6)))
    late, _ = run_changes(run_parts(before), after, START + 6 * HOUR, START + DAY)
    assert (late.kind, ChangeWords(plant()).what(late)) == ("changed", "Still to make")


def test_each_line_is_told_of_a_run_that_goes_from_one_to_the_other():
    before = planned("A0:5 B0:6", "C0:7")
    after = planned("A0:5", "C0:7 B0:6", after=before)
    assert told(after, issue(before)) == {"East": ["2: To West"], "West": ["2: From East"]}
    west = change_notice(after, issue(before), None).lines[1]
    assert place_text(west, west.changes[0]) == "after run 3"
    assert told(after, issue(after, lines=["West"], issued=issue(before))) == {"East": ["2: To West"], "West": []}


def test_a_breakdown_is_one_sentence():
    before = planned("A0:3 B0:3 C0:3 A0:4")
    after = planned("A0:3 B0:3 C0:3 A0:4", after=before, problem=plant(down=(0, 6)))
    east, _ = change_notice(after, issue(before), None).lines
    assert not east.changes
    assert pushed_text(after.problem, east) == "4 runs are 6 h later, in the same order."


def test_runs_are_compared_whole_but_only_those_of_the_issued_days():
    before = planned("A0:24+6 B2:5")
    monday = issue(before, 0, 0)
    assert [part.quantity for part in monday.parts] == [24]
    assert told(planned("A0:24+6 C2:5", after=before), monday)["East"] == []
    assert told(planned("A0:24+9", after=before), monday)["East"] == ["1: 3 more"]


def test_issuing_some_lines_and_days_replaces_only_those():
    before = planned("A0:5 B1:6", "C1:7")
    issued = issue(planned("A0:1 B1:2", "C1:3", after=before), 1, 2, ["East"], issue(before, 0, 1))
    assert [part.quantity for part in issued.parts] == [5, 2, 7]
    assert [issued.covers(line) for line in ("East", "West")] == [[(START, START + days * DAY)] for days in (3, 2)]
    assert issued.version == 2


def test_a_reprint_is_no_new_version_even_after_saving():
    evaluation = planned("A0:24+24+6 B2:5", "C1:7")
    stored = unpack(pack(Work((Scenario("Base", book()),), issued=issue(evaluation, 0, 1)))).issued
    assert stored == issue(evaluation, 0, 1)
    assert issue(evaluation, 1, 1, ["East"], stored) is stored


def test_issuing_leaves_the_past_as_it_was_issued_and_forgets_it_after_two_weeks():
    first = issue(planned("A0:10"))
    noon = issue(planned("B0:2", problem=plant(now=6)), issued=first)
    assert [(part.product, part.quantity) for part in noon.parts] == [("A", 6), ("B", 2)]
    later = issue(planned("C0:2", problem=plant(now=24 * 20)), 20, 21, issued=noon)
    assert [part.product for part in later.parts] == ["C"]


def test_with_no_list_still_to_come_the_plan_before_the_update_stands_in():
    before = planned("A0:5 B1:6")
    after = planned("B0:9", after=before, problem=plant(now=24))
    for issued in (None, issue(before, 0, 0)):
        assert change_notice(after, issued, None) is None
        assert told(after, issued, run_parts(before))["East"] == ["2: 3 more"]


def test_without_dates_lists_follow_their_periods_when_capacities_change():
    runs = [run(0, (0, 0, 9)), run(1, (1, 2, 8))]
    old, new = book().problem, book(Capacity=[("Line", "W1", "W2", "W3"), ("Filler", 30, 10, 10)]).problem
    issued = after_issue(None, evaluate(old, plan(old, runs)), [("Filler", 0, 20)], AT)
    assert told(evaluate(new, plan(new, runs)), issued) == {"Filler": []}
    later = [runs[0], run(1, (2, 2, 8))]
    assert told(evaluate(new, plan(new, later)), issued) == {"Filler": ["2: 1 period later"]}


def test_a_run_that_is_pushed_past_the_horizon_stays_in_the_last_period():
    problem = book().problem
    before, after = (evaluate(problem, plan(problem, [run(0, (2, 0, a)), run(1, (2, 2, 4))])) for a in (3, 30))
    assert told(after, after_issue(None, before, [("Filler", 0, 30)], AT)) == {"Filler": ["1: 27 more"]}
