"""Imitations of a full disk, which take no room on the real one."""

import errno
import io
import tempfile
from pathlib import Path

_open = Path.open


class _FullFile(io.FileIO):
    def write(self, content):
        raise OSError(errno.ENOSPC, "No space left on device")


def fill(monkeypatch, *folders):
    """Files can still be created there, as on a real disk, but take no byte. Emptying the list makes room again."""
    full = list(folders)

    def open_file(path, mode="r", *arguments, **options):
        if "r" in mode or not any(path.is_relative_to(folder) for folder in full):
            return _open(path, mode, *arguments, **options)
        file = io.BufferedWriter(_FullFile(path, mode.replace("b", "")))
        return file if "b" in mode else io.TextIOWrapper(file, "utf-8")

    monkeypatch.setattr(Path, "open", open_file)
    return full


def fill_temporary_folders(monkeypatch):
    """Python then finds none that it can use."""
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setattr(tempfile, "_candidate_tempdir_list", list)
