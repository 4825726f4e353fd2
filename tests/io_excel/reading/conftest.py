import pytest

from io_excel import read_book
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from io_excel.reading.steps.step import OWN, Step, step_key
from tests.io_excel.reading import sheets


class Desk:
    """Reads the small plant of `sheets.plant` with some of its sheets changed."""

    def __init__(self, folder):
        self.path = folder / "plant.xlsx"

    def write(self, finish=None, **changes):
        return sheets.xlsx(self.path, sheets.plant(**changes), finish)

    def read(self, finish=None, **changes):
        return read_book(self.write(finish, **changes))

    def faults(self, finish=None, **changes):
        return sheets.faults(self.write(finish, **changes))

    def answer(self, **choices):
        """Answers each question whose key holds the word, for the file that was written last."""
        importer, answers = Importer(self.path), Answers()
        for word, choice in choices.items():
            key = next(q.key for q in importer.interpret(answers).questions if word.replace("_", " ") in q.key)
            answers = answers.choosing(key, choice)
        return read_book(self.path, answers=answers)

    def mapping(self, unread, choice=None):
        return read_book(self.path, answers=Answers({unread.key: choice or unread.likeliest}))

    def with_step(self, sheet, **step):
        block = next(
            each.blocks[0] for each in Importer(self.path).interpret(Answers()).sheets if each.grid.name == sheet
        )
        return read_book(self.path, answers=Answers({step_key(block.key, f"{OWN}1"): Step(**step).stored()}))


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture
def clean(tmp_path):
    return read_book(sheets.xlsx(tmp_path / "clean.xlsx", sheets.plant())).problem
