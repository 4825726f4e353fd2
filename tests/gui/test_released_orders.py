"""A workbook whose released production orders are all of its plan."""

from pathlib import Path

RELEASED = Path(__file__).parents[1] / "data" / "reports" / "work-order-takes-the-line.xlsx"


def test_a_banner_says_that_solve_plans_the_rest(user, window):
    user.open(RELEASED)
    short = window.document.current.evaluation.total_short
    assert window.notices.texts["begun"].startswith("Only the released orders")
    window.solving.options.time_limit.setEditText("60")
    window.solving.options.cores.setValue(1)
    user.click("Solve", window.notices)
    user.wait_idle()
    assert "begun" not in window.notices.texts and window.document.current.evaluation.total_short < short


def test_a_whole_plan_has_no_such_banner(user, window, workbook):
    user.open(RELEASED)
    user.open(workbook)
    assert "begun" not in window.notices.texts
