from datetime import datetime, time

import pytest

from tests.io_excel.reading.sheets import WEEKS, warnings

HEAD = ["Line", "Day", "Start", "End"]
DAYS = ["Filler", "Mon-Fri", time(8), time(16)]
TUESDAY = datetime(2026, 12, 22)


def hours(book):
    return [list(line.capacity) for line in book.problem.lines]


@pytest.mark.parametrize(
    "rows",
    [
        [[*HEAD, "Break (min)"], [*DAYS, 60]],
        [[*HEAD, "Breaks"], [*DAYS, 60]],
        [[*HEAD, "Lunch (h)"], [*DAYS, 1]],
        [[*HEAD, "Pause"], [*DAYS, time(1)]],
        [[*HEAD, "Breaks"], [*DAYS, "10:00-10:15, 12:00-12:45"]],
        [[*HEAD, "Break from", "Break to"], [*DAYS, time(12), time(13)]],
        [[*HEAD, "Type"], [*DAYS, "Work"], ["Filler", "Mon-Fri", time(12), time(13), "Break"]],
        [[*HEAD, "Break start", "Break end"], ["Filler", "Mon-Fri", time(22), time(6), time(2), time(3)]],
    ],
)
def test_a_break_is_no_working_time(desk, rows):
    book = desk.read(Capacity=None, Shifts=rows)
    assert hours(book) == [[35, 35, 35]] and not book.unread


def test_a_break_outside_its_shift_is_a_fault(desk):
    rows = [[*HEAD, "Break start", "Break end"], [*DAYS, time(18), time(19)]]
    assert "Shifts!E2" in desk.faults(Capacity=None, Shifts=rows)


@pytest.mark.parametrize(("header", "cell"), [("Notes", "Only if needed"), ("Type", "Optional"), ("Optional", "Y")])
def test_an_optional_shift_is_worked_and_paid_whole(desk, header, cell):
    rows = [
        [*HEAD, "Break (min)", "Cost per hour", header],
        [*DAYS, 0, 50],
        ["Filler", "Sat", time(6), time(12), 30, 80, cell],
    ]
    book = desk.read(Capacity=None, Shifts=rows)
    assert hours(book) == [[40, 40, 40]] and not book.unread
    assert [(shift.cost, len(shift.spans)) for shift in book.problem.optional_shifts.values()] == [(480, 2)] * 3


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            [[*DAYS, None, datetime(2026, 12, 27)], ["Filler", "Mon-Fri", time(6), time(18), WEEKS[1], None]],
            [40, 60, 60],
        ),
        (
            [[*DAYS, datetime(2020, 1, 1), None], ["Filler", "Mon-Fri", time(10), time(14), WEEKS[2], None]],
            [40, 40, 20],
        ),
        (
            [[*DAYS, None, None], ["Filler", "Mon-Fri", time(16), time(0), WEEKS[1], datetime(2026, 12, 29)]],
            [40, 56, 40],
        ),
        ([[*DAYS, None, None], ["Filler", "Sat", time(8), time(16), None, datetime(2026, 6, 30)]], [40, 40, 40]),
        ([[*DAYS, WEEKS[1], datetime(9999, 12, 31)]], [0, 40, 40]),
        ([[*DAYS, None, None], ["Filler", "Mon-Fri", time(8), time(12), WEEKS[1], datetime(2027, 1, 3)]], [40, 20, 40]),
        ([[*DAYS, None, None], ["Filler", "Mon-Thu", time(6), time(15), WEEKS[1], None]], [40, 36, 36]),
    ],
)
def test_shifts_hold_from_and_to_their_dates(desk, rows, expected):
    assert hours(desk.read(Capacity=None, Shifts=[[*HEAD, "Valid from", "Valid to"], *rows])) == [expected]


@pytest.mark.parametrize(
    ("holidays", "lost"),
    [
        ([["Date", "Half day"], [TUESDAY, "yes"]], (4, 4)),
        ([["Date", "Name"], [TUESDAY, "Fair (half day)"]], (4, 4)),
        ([["Date", "Type"], [TUESDAY, "Half day"], [WEEKS[0], "Full day"]], (12, 12)),
        ([["Date", "Half day"], [TUESDAY, "PM"]], (4, 4)),
        ([["Date", "Closes at"], [TUESDAY, time(13)]], (3, 3)),
        ([["Date", "Name"], [TUESDAY, "Feast (half day on the 21st)"]], (8, 8)),
        ([["Date", "From", "To"], [TUESDAY, time(13), time(15)]], (2, 2)),
        ([["Date", "Days off"], [TUESDAY, 0.5], [WEEKS[0], 1]], (12, 12)),
        ([["Date", "Zq"], [TUESDAY, "Kegger"]], (0, 8)),
        ([["Date", "Machine"], [TUESDAY, "Kegger"], [WEEKS[0], "All"]], (8, 16)),
        ([["Work centre", "Date", "Half day"], ["Filler", TUESDAY, 1], [None, WEEKS[0], 0]], (12, 8)),
    ],
)
def test_a_holiday_may_be_half_a_day_or_one_lines(desk, holidays, lost):
    book = desk.read(Capacity=None, Shifts=[HEAD, DAYS, ["Kegger", *DAYS[1:]]], Holidays=holidays)
    assert hours(book) == [[40 - each, 40, 40] for each in lost] and not book.unread


@pytest.mark.parametrize("role", ["Downtime", "Overtime"])
def test_a_cancelled_span_does_not_count(desk, role):
    rows = [["Line", "Start", "End", "Status"], ["Filler", WEEKS[0], TUESDAY, "Cancelled"]]
    assert hours(desk.read(**{role: rows})) == [[40, 32, 40]]


COLOURED = [
    ["Product", "Time per unit", "Colour", "Pot size"],
    ["A", 0.5, "White", "125g"],
    ["B", 0.25, "Dark", "500g"],
]
COLOURS = [["From \\ To", "White", "Dark"], ["White", 0, 1.5], ["Dark", 2, 0]]
SIZES = [["Size", "125g", "500g"], ["125g", 0, 1], ["500g", 2, 0]]


def pairs(*headers):
    return [[*headers], ["White", "Dark", 90], ["Dark", "White", 120]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Changeovers": COLOURS},
        {"Colour changeovers": [COLOURS[0], COLOURS[1], ["Dark", 0.5, 0]], "Size changeovers": SIZES},
        {"Changeovers": pairs("From colour", "To colour", "Minutes")},
        {"Setups": pairs("Previous colour", "Next colour", "Setup time (min)")},
        {"Wash matrix": pairs("Colour before", "Colour after", "Duration (min)")},
        {"Changeovers": [["Kind of change", "Minutes"], ["Change of pot size", 90], ["After Dark", 120]]},
        {"Changeovers": [["Change", "Time (h)"], ["Colour change", 1.5], ["500g to 125g", 2]]},
        {
            "Changeovers": [
                ["Times add up"],
                [],
                ["Change", "Filler"],
                ["Colour change", 1],
                ["Size change", 0.5],
                ["To white", 1.5],
            ]
        },
        {"Setup time": [["From", "A", "B"], ["Group", "Light", "Heavy"], ["A", 0, 1.5], ["B", 2, 0]]},
        {"Setup time": [["From", "A", "B"], [None, "Apple jam", "Berry jam"], ["A", 0, 1.5], ["B", 2, 0]]},
        {"Setup time": [[None, "Light", "Heavy"], ["From", "A", "B"], ["A", 0, 1.5], ["B", 2, 0]]},
        {"Setup time": [["From", "A", "B"], ["A", 0, 1.5], ["B", 2, 0], ["A", 0, 1.5]]},
        {"Setups": [["PrevSku", "NextSku", "Hours"], ["A", "B", 1.5], ["B", "A", 2]]},
        {"Setups": [["Preceding item", "Succeeding item", "Hours"], ["A", "B", 1.5], ["B", "A", 2]]},
        {"Setups": [["Leaving", "Entering", "Hours"], ["A", "B", 1.5], ["B", "A", 2]]},
        {"Setups": [["To run", "Coming off", "Hours"], ["B", "A", 1.5], ["A", "B", 2]]},
        {"Sheet7": [["Outgoing SKU", "Incoming SKU", "C/O mins"], ["A", "B", 90], ["B", "A", 120]]},
        {"Setups": [["Product 1", "Product 2", "Hours"], ["A", "B", 1.5], ["B", "A", 2]]},
    ],
)
def test_changeovers_as_planners_keep_them(desk, sheets):
    line = desk.read(**{"Products": COLOURED, "Setup time": None} | sheets).problem.lines[0]
    assert (line.changeover(0, 1)[0], line.changeover(1, 0)[0]) == (1.5, 2)


def test_a_family_matrix_combines_with_an_attributes(desk):
    listed = [["Product", "Time per unit", "Family", "Pot size"], *COLOURED[1:]]
    book = desk.read(
        Products=listed, Setup_time=[["From", *COLOURS[0][1:]], COLOURS[1], ["Dark", 0.5, 0]], Size_changeovers=SIZES
    )
    assert [book.problem.lines[0].changeover(*pair)[0] for pair in ((0, 1), (1, 0))] == [1.5, 2]


def test_a_kind_of_change_that_names_nothing_is_asked_about(desk):
    rows = [["Change", "Hours"], ["Colour change", 1], ["Label change", 2]]
    assert 'Changeovers!A3 holds "Label change"' in desk.faults(Products=COLOURED, Setup_time=None, Changeovers=rows)


def test_a_note_that_states_figures_is_shown(desk):
    rows = [*COLOURS, [], ["Wash the line every 24 running hours"]]
    assert "Changeovers!A5" in warnings(desk.read(Products=COLOURED, Setup_time=None, Changeovers=rows))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Notes", "Lunch"),
        ("Notes", "Agency staff if needed"),
        ("Lunch", time(12)),
        ("Breaks", 2),
        ("Break", "Staggered"),
    ],
)
def test_what_is_no_break_and_no_option_takes_no_time(desk, header, cell):
    book = desk.read(Capacity=None, Shifts=[[*HEAD, header], [*DAYS, cell]])
    assert hours(book) == [[40, 40, 40]] and len(book.unread) == (header != "Notes")


def test_an_optional_night_with_a_break_is_one_shift(desk):
    rows = [[*HEAD, "Break", "Optional", "Cost"], DAYS, ["Filler", "Fri", time(22), time(6), 30, "yes", 500]]
    shifts = desk.read(Capacity=None, Shifts=rows).problem.optional_shifts.values()
    assert [(shift.cost, len(shift.spans)) for shift in shifts] == [(500, 2)] * 3


def test_a_nights_break_is_listed_under_the_day_it_begins(desk):
    rows = [
        [*HEAD, "Type"],
        ["Filler", "Mon-Fri", time(22), time(6), "Work"],
        ["Filler", "Mon-Fri", time(2), time(3), "Break"],
    ]
    assert hours(desk.read(Capacity=None, Shifts=rows)) == [[35, 35, 35]]


def test_shifts_are_known_by_their_cells(desk):
    rows = [
        ["Work Center", "When", "Day Period", "Opening from", "Opening to"],
        ["Filler", "Mon-Fri", "Morning", 8, 12],
    ]
    assert hours(desk.read(Capacity=None, Working_hours=rows)) == [[20, 20, 20]]


@pytest.mark.parametrize("status", ["Blocked", "Closed"])
def test_a_stop_that_blocks_the_line_counts(desk, status):
    rows = [["Line", "Start", "End", "Status"], ["Filler", WEEKS[0], WEEKS[1], status]]
    assert hours(desk.read(Downtime=rows)) == [[0, 32, 40]]


@pytest.mark.parametrize(
    "more", [["In use", "yes", None], ["End date", None, datetime(2026, 8, 1)], ["Stations", 12, 12]]
)
def test_a_vague_column_neither_drops_nor_copies_a_line(desk, more):
    capacity = [["Line", *WEEKS], ["Filler", 1, 1, 1], ["Kegger", 1, 1, 1]]
    book = desk.read(Capacity=capacity, Lines=[*zip(("Line", "Filler", "Kegger"), more, strict=True)])
    assert len(book.problem.lines) == 2 and more[0] in book.warnings[0].message


def test_breaks_on_a_sheet_of_their_own(desk):
    breaks = [["Break", "Start", "End"], ["Tea", time(10), time(10, 15)], ["Lunch", time(12), time(12, 45)]]
    book = desk.read(Capacity=None, Shifts=[HEAD, DAYS], Breaks=breaks)
    assert hours(book) == [[35, 35, 35]] and not book.unread


def test_each_line_keeps_its_own_list_of_holidays(desk):
    lines = [["Workstation", "Holiday list"], ["Filler", "North"], ["Kegger", "South"]]
    holidays = [["Date", "List"], [TUESDAY, "North"], [WEEKS[1], "South"]]
    book = desk.read(Capacity=None, Shifts=[HEAD, DAYS, ["Kegger", *DAYS[1:]]], Workstations=lines, Holidays=holidays)
    assert hours(book) == [[32, 40, 40], [40, 32, 40]] and not book.unread
