"""What the window needs of the system that it runs on."""

import ctypes
import sys
from types import SimpleNamespace

import pytest
from PySide6.QtGui import QFont, QRawFont

import gui
import main
from gui.application import switch_threads_often


def test_a_thread_that_waits_for_the_interpreter_really_waits_on_windows():
    before = sys.getswitchinterval()
    switch_threads_often()
    microseconds = round(sys.getswitchinterval() * 1e6)
    sys.setswitchinterval(before)
    assert microseconds // 1000 == 1  # as CPython hands it to Windows


def test_the_tests_have_a_font_to_measure_and_print_with(qapp):
    assert QRawFont.fromFont(QFont()).supportsCharacter(ord("A"))


@pytest.mark.parametrize(("build", "opens"), [(17134, False), (17763, True)])
def test_a_windows_too_old_for_qt_is_told_so(monkeypatch, build, opens):
    boxes = []
    user32 = SimpleNamespace(MessageBoxW=lambda owner, text, *_: boxes.append(text))
    windows = {"platform": "win32", "getwindowsversion": lambda: SimpleNamespace(build=build)}
    monkeypatch.setattr(main, "sys", SimpleNamespace(**vars(sys) | windows))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    monkeypatch.setattr(gui, "run", lambda path: 0)
    assert (main.main([]), boxes) == ((0, []) if opens else (1, [main.OLD_WINDOWS]))
