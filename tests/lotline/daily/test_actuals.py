"""What actuals say of the stock, the line and the runs, and how well the plan was kept."""

from datetime import datetime

import pytest

from io_excel.book import InputError
from io_excel.saved.issued import Issued
from io_excel.saved.work import Work, pack, unpack
from lotline.daily.keeping import attainment_table, missed_table
from lotline.daily.typed_actuals import runs_so_far, with_typed
from solver.reporting.run_parts import Part
from solver.scheduling.clock import to_axis
from tests.lotline.books import book, on_shifts
from tests.lotline.daily.steps import again, at, brought, filler, runs_left, scenario_of, stock
from tests.solver.plants import run

RUNS = [run(0, (0, 0, 4)), run(1, (0, 2, 4), (1, 0, 4)), run(0, (1, 2, 4))]
"""1: A, Monday 06:00 to 10:00. 2: B, Monday 12:00 to Tuesday 10:00. 3: A, Tuesday 12:00 to 16:00."""
ON_MONDAY, ON_TUESDAY = {"Start": at(0)}, {"Start": at(1)}


def plant(**sheets):
    """Nothing is due, so the stock is all that was made."""
    return on_shifts((0, 0, 0), (0, 0, 0), **sheets)


def between(day, start, end):
    return {"Start": at(day, start), "End": at(day, end)}


def test_the_open_run_owes_what_it_did_not_make_and_an_earlier_one_is_closed():
    result = brought(plant(), RUNS, at(1, 5), [("A", 3, ON_MONDAY), ("B", 2, ON_MONDAY)])
    assert (stock(result), runs_left(result), result.attainment) == ([3, 2], [(2, "B", 6), (3, "A", 4)], 5 / 8)


def test_time_after_the_last_actual_goes_to_plan_and_is_no_part_of_the_attainment():
    result = brought(plant(), RUNS, at(1, 8), [("A", 3, ON_MONDAY), ("B", 2, ON_MONDAY)])
    assert (stock(result), result.attainment) == ([3, 4], 5 / 8)
    assert result.notes == [
        "There are no actuals for Filler since Tue 2 Mar 06:00. That time is taken to have gone to plan."
    ]


def test_a_run_with_no_row_on_a_day_that_has_rows_was_not_made():
    result = brought(plant(), RUNS, at(1, 5), [("A", 4, ON_MONDAY)])
    assert (stock(result), filler(result).starting_product, result.attainment) == ([4, 0], 0, 0.5)
    assert runs_left(result) == [(2, "B", 8), (3, "A", 4)]
    assert result.scenario.plan.runs[0][0].lots[0].setup_time == 2


def test_a_run_that_the_line_passed_over_is_dropped_unless_it_is_locked():
    assert runs_left(brought(plant(), RUNS, at(1, 5), [("B", 4, ON_MONDAY)])) == [(2, "B", 4), (3, "A", 4)]
    locked = [run(0, (0, 0, 4, True)), RUNS[1]]
    assert runs_left(brought(plant(), locked, at(1, 5), [("B", 4, ON_MONDAY)])) == [(2, "B", 4), (1, "A", 4)]


def test_more_than_the_plan_is_stock_but_no_more_attainment():
    result = brought(plant(), RUNS, at(1, 5), [("A", 8, ON_MONDAY), ("B", 2, ON_MONDAY)])
    assert (stock(result), result.attainment) == ([8, 2], 6 / 8)


def test_a_run_that_finished_early_is_not_also_assumed_to_have_gone_on():
    result = brought(plant(), RUNS, at(0, 11), [("A", 4, between(0, 6, 8))])
    assert (stock(result), runs_left(result)) == ([4, 0], [(2, "B", 8), (3, "A", 4)])


def test_a_line_that_is_behind_is_taken_to_go_on_in_order():
    """A took until 16:00, so Tuesday's two hours went to the start of B."""
    result = brought(plant(), RUNS, at(1, 8), [("A", 4, between(0, 6, 16))])
    assert (stock(result), runs_left(result)[0]) == ([4, 2], (2, "B", 6))


def test_late_actuals_correct_what_was_assumed_and_repeated_ones_change_nothing():
    assumed = brought(plant(), RUNS, at(1, 8))
    rows = [("A", 3, ON_MONDAY), ("B", 2, ON_MONDAY)]
    corrected = again(assumed.scenario, at(1, 8), rows)
    assert (stock(assumed), stock(corrected), runs_left(corrected)[0]) == ([4, 6], [3, 4], (2, "B", 4))
    repeated = again(corrected.scenario, at(1, 8), rows)
    assert (stock(repeated), runs_left(repeated)) == (stock(corrected), runs_left(corrected))


def test_a_days_total_holds_the_morning_that_the_last_update_assumed():
    morning = brought(plant(), RUNS, at(1, 8))
    result = again(morning.scenario, at(2), [("B", 3, ON_TUESDAY), ("A", 4, ON_TUESDAY)])
    assert (stock(result), result.attainment) == ([8, 7], 7 / 8)


def test_a_row_that_gives_less_than_was_confirmed_before_is_noted():
    first = brought(plant(), RUNS, at(0, 11), [("A", 4, ON_MONDAY)])
    result = again(first.scenario, at(0, 11), [("A", 1, ON_MONDAY)])
    assert stock(result)[0] == 1
    assert "now give 1 of A, in place of the 4 confirmed earlier" in result.notes[0]


def test_a_reversal_comes_off_its_run():
    rows = [("A", 4, ON_MONDAY), ("A", -4, ON_MONDAY), ("A", 3, ON_MONDAY), ("B", 4, ON_MONDAY)]
    assert stock(brought(plant(), RUNS, at(1), rows)) == [3, 4]


@pytest.mark.parametrize(("data", "moment"), [(plant(), at(1)), (book(Demand=[("Product", "W1", "W2", "W3")]), 1)])
def test_a_row_with_an_id_and_no_date_corrects_that_run_alone(data, moment):
    result = brought(data, RUNS, moment, [("A", 1, {"ID": "0001"})])
    assert (stock(result), result.attainment, "Actuals" in result.scenario.tables) == ([1, 4], 5 / 8, False)
    not_made = brought(data, RUNS, moment, [("B", 0, {"ID": "2"})])
    assert (filler(not_made).starting_product, runs_left(not_made)[0]) == (0, (2, "B", 8))


def test_a_run_that_nobody_planned_is_stock_and_sets_the_line():
    result = brought(plant(), RUNS[:1], at(0, 15), [("B", 3, between(0, 12, 15) | {"ID": "unplanned"})])
    assert (stock(result), filler(result).starting_product, result.attainment) == ([4, 3], 1, 1)


def test_actuals_give_the_time_since_a_cleaning():
    lines = [("Line", "Starting product", "Clean every", "Cleaning time"), ("Filler", "A", 20, 3)]
    data = plant(Lines=lines)
    assert filler(brought(data, RUNS, at(1), [("A", 3, {"ID": "1"})])).cleaning.running == 8
    slow = [("A", 3, between(0, 6, 12)), ("B", 1, between(0, 14, 16))]
    assert filler(brought(data, RUNS, at(1), slow)).cleaning.running == 8


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (("C", 1, ON_MONDAY), 'Actuals!B2 .*"C"'),
        (("A", 1, {"Line": "Capper"}), 'Actuals!A2 .*"Capper"'),
        (("A", "some", ON_MONDAY), "Actuals!C2 .*Enter the quantity"),
        (("A", 1, {"Start": at(2)}), "Actuals!D2 .*after now"),
        (("A", 1, {"Start": datetime(2020, 1, 1)}), "Actuals!D2 .*long before"),
        (("A", 1, between(0, 9, 8)), "Actuals!E2 .*end after the start"),
    ],
)
def test_an_actual_at_fault_is_named_by_its_cell(row, fault):
    with pytest.raises(InputError, match=fault):
        brought(plant(), RUNS, at(1), [row])


def test_rows_from_just_before_the_plan_are_in_the_opening_stock_already():
    result = brought(plant(), RUNS, at(1), [("A", 50, {"Start": at(-3)}), ("A", 4, ON_MONDAY), ("B", 4, ON_MONDAY)])
    assert stock(result) == [4, 4]
    assert "1 row from before the plan began" in result.notes[0]


def test_attainment_is_against_what_was_issued():
    asked = (Part(1, "Filler", "A", to_axis(at(0, 6)), to_axis(at(0, 16)), 10),)
    issued = Issued(at(0), to_axis(at(0)), to_axis(at(1)), asked)
    assert brought(plant(), RUNS, at(1), [("A", 4, ON_MONDAY), ("B", 4, ON_MONDAY)], issued=issued).attainment == 0.4


def test_keeping_to_plan_outlasts_saving_and_gives_days_the_week_and_the_real_speed():
    monday = brought(plant(), RUNS, at(1), [("A", 2, between(0, 6, 10)), ("B", 4, between(0, 12, 16))])
    (saved,) = unpack(pack(Work((monday.scenario,)))).scenarios
    assert saved.log == monday.scenario.log
    log = again(saved, at(2), [("B", 4, between(1, 6, 10)), ("A", 4, between(1, 12, 16))]).scenario.log
    headers, (row,) = attainment_table(saved.book.problem, log, at(0))
    assert dict(zip(headers, row, strict=True)) == {
        **{"Line": "Filler", "Mon 1 Mar": 6 / 8, "Tue 2 Mar": 1, "Week": 14 / 16},
        **{"Stated speed": "1 an hour", "Real speed": "0.88 an hour", "Real ÷ stated": 14 / 16},
    }
    assert missed_table(saved.book.problem, log, at(0))[1] == [["Mon 1 Mar", "Filler", "1", "A", "", 4, 2, 2]]


def test_what_is_typed_beside_the_plan_is_the_whole_runs_output_so_far():
    scenario = brought(plant(), RUNS, at(1, 8)).scenario
    listed = runs_so_far(scenario)
    assert [(each.id, each.planned, each.booked, each.state) for each in listed] == [
        (1, 4, 4, "Taken as planned"),
        (2, 8, 6, "Under way"),
        (3, 4, None, ""),
    ]
    rows = with_typed(scenario.tables, {listed[0]: 3, listed[1]: 5})["Actuals"].rows
    result = again(scenario, at(1, 8), [(row[1], row[2], {"ID": row[-1]}) for row in rows])
    assert (stock(result), runs_left(result)[0]) == ([3, 5], (2, "B", 3))
    assert [each.state for each in runs_so_far(result.scenario)] == ["Part done", "Under way", ""]
    assert runs_so_far(scenario_of(plant(), RUNS))[0].booked is None
