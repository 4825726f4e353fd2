import errno
import os
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from io_excel import stored_files, write_plan
from io_excel.export import ExportError, TargetBusyError, atomic
from solver import evaluate
from tests.io_excel.export.books import small_book, small_plan


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"last week")
    return path


def folder_of(path):
    return {each.name: each.read_bytes() for each in path.parent.iterdir()}


def hold(monkeypatch, refusals):
    """Refuses to replace a file so many times, as Windows does while another program has it open."""
    move, left = Path.replace, iter(range(refusals))

    def replace_unless_held(self, other):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return move(self, other)

    monkeypatch.setattr(Path, "replace", replace_unless_held)
    monkeypatch.setattr(stored_files, "PAUSES", (0, 0, 0))


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(target):
    with pytest.raises(KeyboardInterrupt), atomic.replacing(target) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert folder_of(target) == {"plan.xlsx": b"last week"}


def test_a_full_disk_gets_a_plain_message(target, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(atomic.DiskFullError, match="Free some space"), atomic.replacing(target) as file:
        file.write(b"new")
    assert folder_of(target) == {"plan.xlsx": b"last week"}


def test_a_file_held_for_a_moment_is_waited_for(target, monkeypatch):
    hold(monkeypatch, 2)
    with atomic.replacing(target) as file:
        file.write(b"new")
    assert folder_of(target) == {"plan.xlsx": b"new"}


def test_a_file_that_stays_held_is_reported_as_busy(target, monkeypatch):
    hold(monkeypatch, 99)
    with pytest.raises(TargetBusyError, match="open in another program"), atomic.replacing(target) as file:
        file.write(b"new")
    assert folder_of(target) == {"plan.xlsx": b"last week"}


@pytest.mark.skipif(os.name != "nt", reason="only Windows keeps an open file from being replaced")
def test_a_file_that_is_really_open_is_reported_as_busy(target):
    with target.open("rb"), pytest.raises(TargetBusyError), atomic.replacing(target) as file:
        file.write(b"new")
    assert folder_of(target) == {"plan.xlsx": b"last week"}


def test_the_input_is_never_overwritten_however_it_is_spelt(target):
    book = replace(small_book(), sources=(target,))
    spelt_otherwise = target.parent / ".." / target.parent.name / target.name
    with pytest.raises(ExportError, match="never overwrites"):
        write_plan(spelt_otherwise, book, evaluate(book.problem, small_plan(book)))
    assert folder_of(target) == {"plan.xlsx": b"last week"}


@pytest.mark.parametrize("number", [0, 1])
def test_a_drive_that_gives_all_files_one_number_still_tells_the_input_from_the_rest(target, monkeypatch, number):
    source, stat = target.with_name("plant.xlsx"), Path.stat
    source.write_bytes(b"the plant's data")

    def unnumbered(path, **options):
        real = stat(path, **options)
        return SimpleNamespace(
            **{name: getattr(real, name) for name in dir(real) if "st_" in name} | {"st_ino": number}
        )

    monkeypatch.setattr(Path, "stat", unnumbered)
    with atomic.replacing(target, [source]) as file:
        file.write(b"new")
    assert target.read_bytes() == b"new"
    with pytest.raises(atomic.TargetIsInputError):
        atomic.check_target(source.parent / ".." / source.parent.name / source.name, [source])
