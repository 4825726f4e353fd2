import random
from datetime import datetime, time, timedelta

import pytest

from io_excel import InputError, Table, build_book, read_book
from tests.io_excel.reading import sheets
from tests.io_excel.reading.forms import Form, Plant, facts

JUNK = [
    *(None, None, 0, -1, 1, 2027, 1e-300, 1e300, 202653, 46370, 99999999, 0.5),
    *(
        "X",
        "-",
        "tbc",
        "Total",
        "#N/A",
        "1,250",
        "1.250",
        "1e999",
        "nan",
        "15%",
        "25:61",
        "1:30",
        "²",
        "٣",
        "Yes",
        "no",
    ),
    *("Product", "Line", "From", "To", "Week", "Year", "Date", "Qty", "Unit", "Start", "End", "Day", "Rate", "Family"),
    *("Capacity per day", "Shelf life (days)", "Setup time", "Time unit", "Horizon end", "Allowed", "Value", "All"),
    *(
        "CW 54",
        "CW 0",
        "31/02/2027",
        "01/02/2027",
        "Feb",
        "2027-13",
        "0000-00-00",
        "9999-12-31",
        "Mon-Fri",
        "<b>",
        "z" * 300,
    ),
    *(datetime(1900, 3, 1), datetime(9999, 12, 31), datetime(2027, 1, 4, 6), time(6), timedelta(days=400)),
]
EXTRAS = {
    "Shifts": [["Line", "Day", "Start", "End"], ["Filler", "Mon-Fri", "06:00", "14:00"], ["Filler", "Sun", 22, 6]],
    "Downtime": [["Line", "Start", "End"], ["Filler", datetime(2026, 12, 22, 8), datetime(2026, 12, 23)]],
    "Rates": [["Line", "Product", "Units per hour", "Max lot"], ["Filler", "A", 2, 50], ["Filler", "B", 4]],
    "Allowed": [["From", "A", "B"], ["A", "Yes", "No"], ["B", "Yes", "Yes"]],
    "Lines": [["Line", "Starting product", "Capacity per day", "Idle cost"], ["Filler", "A", 8, 1]],
    "External cost": [["Product", "Date", "Price"], ["A", sheets.WEEKS[1], 4]],
    "Schedule": [["Line", "Period", "Product", "Quantity"], ["Filler", sheets.WEEKS[0], "A", 60]],
}


PRODUCTS = [
    *("A", "a", "A  B", "Total", "Total Care", "Jan", "W1", "1", "01", "X", "No", "Line", "Date", "Code", "Week 1"),
    *("Plant", "2027", "1,5", "10:30", "Note: x", "Grade", "-", "Cost", "3/4", "2027-01"),
]
LINES = ["L", "Line 1", "Machine", "A", "1", "Plant", "All", "Filler, east", "Time", "Hours", "Setup"]
PERIODS = [
    [1],
    [5, 10, 15],
    [0, 1],
    [51, 52, 1],
    [2027, 2028],
    ["Mon", "Tue"],
    ["a", "b"],
    sheets.WEEKS,
    sheets.WEEKS[:1],
]


def test_the_clean_form_is_read_as_it_stands_whatever_things_are_called(tmp_path):
    for seed in range(200):
        chance = random.Random(seed)
        names, lines = chance.sample(PRODUCTS, chance.randint(1, 4)), chance.sample(LINES, chance.randint(1, 2))
        periods = chance.choice(PERIODS)
        rows = {
            "Products": [["Product", "Time per unit"], *([name, 1] for name in names)],
            "Demand": [["Product", *periods], *([name, *chance.choices(range(4), k=len(periods))] for name in names)],
            "Capacity": [["Line", *periods], *([line, *chance.choices(range(4), k=len(periods))] for line in lines)],
            "Setup time": [["From", *names], *([name, *chance.choices([1, 2, "X"], k=len(names))] for name in names)],
            "Lines": [["Line", "Starting product"], *([line, chance.choice(names)] for line in lines)],
            "Rates": [["Line", "Product"], *([line, name] for line in lines for name in names)],
        }
        tables = {name: Table(name, tuple(each[0]), tuple(map(tuple, each[1:]))) for name, each in rows.items()}
        assert read_book(sheets.ods(tmp_path / "clean.ods", rows)).problem == build_book(tables).problem, seed


def damaged(tables, chance):
    tables = {name: [list(row) for row in rows] for name, rows in tables.items()}
    for _ in range(chance.randint(1, 5)):
        rows = chance.choice(list(tables.values()))
        row = chance.choice(rows[:2] if chance.random() < 0.3 else rows)
        harm = chance.random()
        if harm < 0.8 and row:
            row[chance.randrange(len(row))] = chance.choice(JUNK)
        elif harm < 0.87:
            row.insert(chance.randint(0, len(row)), chance.choice(JUNK))
        elif harm < 0.94:
            rows.insert(chance.randint(0, len(rows)), list(row))
        else:
            del rows[chance.randint(1, len(rows)) :]
    return tables


def fuzzed(seed):
    chance = random.Random(seed)
    if seed % 2:
        return damaged(Form(Plant(seed), seed).sheets(), chance)
    return damaged(sheets.plant() | dict(chance.sample(sorted(EXTRAS.items()), 3)), chance)


@pytest.mark.parametrize("seed", range(150))
def test_a_random_plant_in_a_random_form_reads_back_equal(seed, tmp_path):
    plant = Plant(seed)
    book = read_book(Form(plant, seed + 1_000_000).write(tmp_path))
    assert facts(sheets.bare(book.problem)) == facts(plant.problem())
    assert build_book(book.tables).problem == book.problem


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_fuzzed_cells_and_headers_give_a_book_or_faults(first, tmp_path):
    refused = 0
    for seed in range(first, first + 50):
        try:
            book = read_book(sheets.ods(tmp_path / "fuzzed.ods", fuzzed(seed)))
        except InputError as error:
            assert error.faults and all(fault.message.endswith((".", "?")) for fault in error.faults), seed
            refused += 1
        else:
            assert build_book(book.tables).problem == book.problem, seed
    assert 0 < refused < 50


def test_any_value_typed_into_any_clean_cell_gives_a_book_or_faults(tmp_path):
    extras = {name: EXTRAS[name] for name in ("Shifts", "Downtime", "Rates", "External cost")}
    tables, chance, refused = (
        read_book(sheets.xlsx(tmp_path / "a.xlsx", sheets.plant() | extras)).tables,
        random.Random(1),
        0,
    )
    for _ in range(1500):
        table = chance.choice(list(tables.values()))
        rows = [list(row) for row in (table.headers, *table.rows)]
        chance.choice(rows)[chance.randrange(len(table.headers))] = chance.choice([*JUNK, float("nan"), True, ""])
        try:
            build_book({**tables, table.name: Table(table.name, tuple(rows[0]), tuple(map(tuple, rows[1:])))})
        except InputError as error:
            refused += bool(error.faults)
    assert 750 < refused < 1500


@pytest.mark.parametrize("kind", ["xlsx", "xls", "xlsb", "ods"])
def test_damaged_bytes_give_a_book_or_faults(kind, tmp_path):
    path = getattr(sheets, kind)(tmp_path / f"a.{kind}", sheets.plant())
    whole, chance, refused = path.read_bytes(), random.Random(2), 0
    for _ in range(30):
        data = bytearray(whole[: chance.choice([len(whole), chance.randrange(1, len(whole))])])
        data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        try:
            read_book(path)
        except InputError:
            refused += 1
    assert refused
