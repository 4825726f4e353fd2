"""Kills a process at a random moment of writing. `LOTLINE_KILLS=200` runs it at length."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

import psutil

from io_excel import read_book, write_plan
from io_excel.saved.drafts import Origin, read_draft, write_draft
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.seal import intact_seal
from io_excel.saved.work import Scenario, Work
from solver import evaluate
from tests.conftest import ROOT
from tests.io_excel.export.books import small_book, small_plan

KINDS = ("save", "export", "draft")
NAMES = ("Old", "New")


def write_for_ever(kind, path):
    """Most of the time goes into the file itself, which is where a kill could do harm."""
    sync = os.fsync
    os.fsync = lambda file: (time.sleep(0.02), sync(file))
    books = [small_book(first=name) for name in NAMES]
    scenarios = [Scenario("Base", book, evaluate(book.problem, small_plan(book))) for book in books]
    for turn in range(100_000):
        scenario = scenarios[turn % 2]
        if kind == "save":
            save_work(path, Work((scenario,)))
        elif kind == "export":
            write_plan(path, scenario.book, scenario.evaluation)
        else:
            write_draft(path, Work((scenario,)), Origin(None, None))
        if turn == 0:
            print(os.getpid(), flush=True)


def test_the_old_file_or_the_new_one_is_always_whole(tmp_path):
    chance = random.Random(13)
    for turn in range(int(os.environ.get("LOTLINE_KILLS", "3"))):
        kind = KINDS[turn % 3]
        path = tmp_path / f"{kind}.xlsx"
        with subprocess.Popen([sys.executable, "-m", __name__, kind, path], cwd=ROOT, stdout=subprocess.PIPE) as child:
            # On Windows, a virtual environment's python.exe is a launcher, and the writer is its child.
            writer = psutil.Process(int(child.stdout.readline()))
            time.sleep(chance.uniform(0, 0.15))
            writer.kill()
        if kind == "draft":
            scenario = read_draft(path)[0].scenarios[0]
        else:
            book = read_book(path)
            assert intact_seal(path)
            scenario = read_work(path, book).work.scenarios[0] if kind == "save" else Scenario.from_book(book)
        assert (scenario.book.problem.products[0].name in NAMES, scenario.evaluation.cost) == (True, 141)


if __name__ == "__main__":
    write_for_ever(sys.argv[1], Path(sys.argv[2]))
