from pathlib import Path

import pytest

from io_excel import read_book
from tests.io_excel.reading.sheets import essence

DATA = Path(__file__).parents[2] / "data"


@pytest.mark.parametrize("path", sorted((DATA / "faults").iterdir()), ids=lambda path: path.name)
def test_each_export_is_the_clean_plant(path):
    clean = essence(read_book(DATA / "forms" / "clean.xlsx").problem)
    if path.stem == "zero-purchase-price":
        clean["0017"]["external_cost"] = None
    assert essence(read_book(path).problem) == clean
