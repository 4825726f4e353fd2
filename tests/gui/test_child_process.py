"""The solver runs outside the window's process, and losing it costs only its answer."""

import multiprocessing
import subprocess
import sys

import pytest

from tests.conftest import ROOT


@pytest.mark.parametrize("action", ["Fix quantities", "Ask why"])
@pytest.mark.parametrize("ending", ["crashed", "Stopped"])
def test_a_lost_answer_is_told_plainly_and_can_be_asked_for_again(opened, window, action, ending):
    work, others = window.document.work, set(multiprocessing.active_children())
    opened.trigger(action)
    opened.wait(lambda: set(multiprocessing.active_children()) - others)
    if ending == "crashed":
        (set(multiprocessing.active_children()) - others).pop().kill()
    else:
        opened.click("Stop", window.why if action == "Ask why" else window.toolbar)
    opened.wait_idle()
    assert any(ending in label.text() and label.isVisible() for label in window.findChildren(type(window.why.status)))
    assert (window.document.work, window.document.solving) == (work, False)
    assert set(multiprocessing.active_children()) <= others
    assert bool(window.why.causes) == (action == "Ask why")

    if action == "Ask why":
        opened.click("Try again")
    else:
        opened.trigger(action)
    opened.wait_idle()
    assert window.why.remedies if action == "Ask why" else "Fix quantities:" in window.statusBar().currentMessage()


def test_the_window_never_loads_or_tools(workbook):
    script = """
import sys, time
from pathlib import Path
from PySide6.QtWidgets import QApplication
from gui.application import collect_garbage_on_this_thread
from gui.window import MainWindow

def after(action):
    action()
    while window.tasks.running:
        time.sleep(0.005)
        application.processEvents()

application, window = QApplication([]), MainWindow()
collect_garbage_on_this_thread(window)
after(lambda: window.start(Path(sys.argv[1])))
after(lambda: window.show_view(window.why))
after(lambda: window.show_view(window.plan_view))
after(window.plan_view.editor.fix_quantities)
fixed = window.statusBar().currentMessage().startswith("Fix quantities:")
window.solving.options.time_limit.setEditText("1")
window.solving.options.cores.setValue(1)
after(window.solving.start)
print(len(window.why.remedies), fixed, window.document.current.result is not None, "ortools" in sys.modules)
window.close_now()
"""
    command = [sys.executable, "-c", script, workbook]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stdout.strip()) == (0, "1 True True False"), ended.stderr
