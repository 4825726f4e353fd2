from PySide6.QtCore import QUrl

from gui.assistant.dialog import Assistant
from tests.gui.files.test_dropping import drop, links
from tests.gui.test_assistant import Planner
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, plant


def week(folder, number, **changes):
    """The forecast's name comes first, and the main file has most tables."""
    (folder := folder / f"wk{number}").mkdir()
    forecast = {"Demand": [["Product", *WEEKS], ["A", number, 0, 0], ["B", 0, 0, 1]]}
    master = plant(Demand=None, **changes)
    return sheets.xlsx(folder / f"Forecast wk{number}.xlsx", forecast), sheets.xlsx(folder / "Master.xlsx", master)


def drop_files(user, *paths):
    drop(user.window, links(*(QUrl.fromLocalFile(str(path)) for path in paths)))
    user.wait_idle()


def test_files_dropped_together_are_one_piece_of_work_and_reload_as_one(user, window, tmp_path):
    forecast, master = week(tmp_path, 10)
    drop_files(user, forecast, master)
    assert window.document.path == master and window.document.current.book.sources == (master, forecast)
    sheets.xlsx(forecast, {"Demand": [["Product", *WEEKS], ["A", 1, 2, 3], ["B", 0, 0, 1]]})
    user.press("Ctrl+R")
    user.wait_idle()
    assert window.document.current.book.problem.demand.sum() == 7


def test_a_question_is_asked_with_all_the_files_and_not_again_next_week(user, window, tmp_path):
    def work(dialog):
        planner = Planner(user, dialog)
        planner.answer("blank or missing", "Forbidden")
        planner.click("Open")

    gap = [["From", "A", "B"], ["A", 0, None], ["B", 2, 0]]
    user.fill(work, Assistant)
    user.open(*week(tmp_path, 10, Setup_time=gap))
    assert window.document.current.book.problem.demand.sum() == 11
    user.open(*reversed(week(tmp_path, 11, Setup_time=gap)))
    assert window.document.current.book.problem.demand.sum() == 12


def test_a_refused_set_is_reloaded_whole_once_it_is_mended(user, window, tmp_path):
    forecast, master = week(tmp_path, 10, Capacity=[["Line", *WEEKS], ["Filler", -1, 8, 8]])
    user.open(forecast, master)
    assert window.refused_page.isVisible()
    sheets.xlsx(master, plant(Demand=None))
    user.click("Reload", window.refused_page)
    user.wait_idle()
    assert window.document.current.book.problem.demand.sum() == 11


def test_saved_work_opens_only_alone(user, window, planned, tmp_path):
    user.choose_file(work := tmp_path / "work.xlsx")
    user.press("Ctrl+S")
    user.wait_idle()
    user.answer("OK")
    user.open(work, week(tmp_path, 10)[0])
    assert "Open it alone" in user.messages[-1]
