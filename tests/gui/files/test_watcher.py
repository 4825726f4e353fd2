"""Each look at the files is made by the test, not by the clock."""

import threading

import pytest
from PySide6.QtCore import QObject

from gui.files import watcher


class Watched:
    def __init__(self, path):
        self.path, self.changes, self._owner = path, [], QObject()
        self.watcher = watcher.SourceWatcher(self._owner)
        self.watcher.changed.connect(self.changes.append)
        self.watcher.watch([path])

    def look(self, times=4):
        for _ in range(times):
            self.watcher._poll()
            self.watcher._look.result()
        return self.changes


@pytest.fixture
def watched(qapp, tmp_path):
    (tmp_path / "drive").mkdir()
    (path := tmp_path / "drive" / "plant.xlsx").write_text("Monday")
    return Watched(path)


def test_a_change_is_noticed_after_the_drive_has_been_away(watched):
    drive = watched.path.parent
    away = drive.rename(drive.with_name("away"))
    assert watched.look() == []
    away.rename(drive)
    assert watched.look() == []
    drive.rename(away)
    assert watched.look() == []
    drive.mkdir()
    watched.path.write_text("Tuesday")
    assert watched.look() == [watched.path]


def test_a_save_in_steps_is_one_change(watched):
    for step in range(1, 5):
        watched.path.write_text("x" * step)
        assert watched.look(1) == []
    assert watched.look() == [watched.path]


def test_the_window_s_own_save_is_no_change(watched):
    watched.look()
    watched.path.write_text("Saved here")
    watched.watcher.accept(watched.path)
    assert watched.look() == []


def test_a_drive_that_does_not_answer_holds_up_one_look_and_not_the_window(watched, monkeypatch):
    back, askers = threading.Event(), []

    def hang(path):
        askers.append(threading.current_thread())
        assert askers[-1] is not threading.main_thread()
        back.wait()
        return {}

    monkeypatch.setattr(watcher, "_stamp", hang)
    for _ in range(3):
        watched.watcher._poll()
    back.set()
    watched.watcher._look.result()
    assert [asker.daemon for asker in askers] == [True]
