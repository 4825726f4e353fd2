import pytest

from io_excel import read_book
from io_excel.book import Risk
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS

LISTED = [["Product", "Time per unit", "Flavour", "Notes", "Zq", "Max tank", "Holdng cost", "EAN", "Plant", "Nil"]]
LISTED += [["A", 0.5, "Plum", "new", 3, 900, 1, 501, "P1", 0], ["B", 0.25, "Pear", None, 4, 800, 2, 502, "P1", 0]]
LORRIES = [["Carrier", "Lorries"], ["North", 6], ["South", 2]]


def places(book):
    return [each.place for each in book.unread]


def test_what_is_unread_comes_riskiest_first_with_samples_and_a_meaning(desk):
    book = desk.read(Products=LISTED, Transport=LORRIES, Notes=[["Ask", "Why"], ["Anyone", 1]])
    assert places(book) == ["Products!F1", "Products!G1", "Products!E1", "Transport", "Products!C1"]
    assert (book.unread[1].samples, book.unread[1].likeliest) == (("1", "2"), "Holding cost")
    assert (book.unread[3].sheet, book.unread[3].column) == ("Transport", None)
    assert [each.risk for each in book.warnings] == sorted((each.risk for each in book.warnings), reverse=True)


def test_each_is_mapped_or_dismissed_once(desk):
    unread = desk.read(Products=LISTED, Transport=LORRIES, Scribbles=[[None, 5]]).unread
    Importer(desk.path).remember(Answers({each.key: each.likeliest or "" for each in unread}))
    book = read_book(desk.path)
    assert len(unread) == 6 and not book.unread
    assert [product.holding_cost for product in book.problem.products] == [1, 2]


def test_a_table_that_lost_to_another_is_shown_with_its_role(desk):
    (unread,) = desk.read(Old_forecast=[["Product", *WEEKS], ["A", 1, 2, 3]]).unread
    assert (unread.place, unread.likeliest, unread.risk) == ("Old forecast", "Demand", Risk.HIGH)


def test_a_sheet_of_one_row_is_shown(desk):
    assert places(desk.read(Zork=[["Blip", "Blop", "Blup"], ["Filler", *WEEKS[:2]]])) == ["Zork"]


def test_answers_and_added_files_outlast_a_change_to_another_sheet(desk, tmp_path):
    stock = sheets.xlsx(tmp_path / "stock.xlsx", {"Stock": [["Item", "On hand"], ["A", 7]]})
    unread = desk.read(Products=LISTED).unread
    Importer(desk.path).remember(Answers({each.key: "" for each in unread}, (stock,)))
    book = desk.read(Products=LISTED, Lines=[["Line", "Zone"], ["Filler", "North"]])
    assert places(book) == ["Lines!B1"] and book.problem.opening_stock[0] == 7


def test_routine_steps_share_one_line(desk):
    rows = [["Item", "Warehouse", "On hand"], ["[A] Apple", "N", 1], ["[A] Apple", "S", 2]]
    book = desk.read(Inventory=rows, Lines=[["Line", "OEE %"], ["Filler", 80]])
    (routine,) = [each.message for each in book.warnings if "Inventory" in each.message or "OEE" in each.message]
    assert routine == book.warnings[-1].message and routine.count("; ") == 2


@pytest.mark.parametrize("sheet", ["Orders", "Demand", "Sheet1"])
def test_mapping_a_column_to_order_keeps_the_table(desk, sheet):
    rows = [["Zref", "Material", "Due date", "Qty"], ["S1", "A", WEEKS[0], 10], ["S2", "B", WEEKS[1], 5]]
    (unread,) = desk.read(**{"Demand": None, sheet: rows}).unread
    book = desk.mapping(unread, "Order")
    assert book.tables["Orders"].column("Order") == ["S1", "S2"] and not book.unread


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Stock_lots", [["Product", "Quantity", "Use by", "Zq"], ["A", 5, WEEKS[2], "odd"]]),
        ("Receipts", [["Product", "Due", "Quantity", "Zq"], ["A", WEEKS[0], 5, "odd"]]),
        ("Holidays", [["Date", "Zq"], [WEEKS[0], "odd"]]),
        ("Components", [["Product", "Component", "Quantity per unit", "Period"], ["A", "B", 1, "odd"]]),
        ("Products", [["Product", "Time per unit", "Week"], ["A", 1, 51], ["B", 1, 52]]),
    ],
)
def test_one_odd_column_never_costs_the_sheet(desk, name, rows):
    book = desk.read(**{name: rows})
    assert name.replace("_", " ") in book.tables and [each.column for each in book.unread] == [rows[0][-1]]


def test_real_daily_sales_are_all_read(shared):
    importer = Importer(shared / "inputs" / "real" / "fmcg-sales.csv")
    demand = importer.interpret(Answers()).tables["Demand"]
    names = demand.column("Product")
    assert (len(names), len(demand.headers) - 1, str(demand.headers[1])[:10]) == (41, 221, "2023-01-01")
    assert [name for name in names if f"{name}.1" in names]


def test_the_dairys_five_files_are_read_with_no_question(shared):
    files = sorted((shared / "week" / "monday").iterdir(), key=lambda path: "master" not in path.name)
    book = read_book(files[0], answers=Answers(files=tuple(files[1:])))
    problem, names = book.problem, [product.name for product in book.problem.products]
    assert [each.column for each in book.unread] == ["Note", "Note", "Std cost £/case", "Flavour"]
    assert [line.capacity[1] for line in problem.lines] == [75] * 3 and len(problem.optional_shifts) == 12
    natural, toffee, hazelnut, greek = map(names.index, ("040100", "040140", "040145", "040150"))
    changes = [(natural, toffee), (toffee, natural), (hazelnut, toffee), (natural, greek)]
    assert [round(60 * problem.lines[1].changeover(*pair)[0]) for pair in changes] == [10, 45, 120, 60]
    assert problem.products[natural].components[0][1] == pytest.approx(24.48)
    assert problem.products[names.index("POT-125G")].min_purchase == 50_000


def test_answers_outlast_a_new_column_in_their_own_table(desk):
    rows = [["Product", "Time per unit", "Zq"], ["A", 0.5, 7], ["B", 0.25, 9]]
    (unread,) = desk.read(Products=rows).unread
    Importer(desk.path).remember(Answers({unread.key: "Min lot"}))
    book = desk.read(Products=[[*row, note] for row, note in zip(rows, ("Notes", "new", None), strict=True)])
    assert book.tables["Products"].column("Min lot") == [7, 9] and not book.unread


def test_a_table_on_a_sheet_of_notes_is_shown(desk):
    assert places(desk.read(Info=[["Line", "Start", "End"], ["Filler", *WEEKS[:2]], ["Filler", *WEEKS[1:]]])) == [
        "Info"
    ]


def test_a_column_of_lines_is_known_by_its_cells(desk):
    (unread,) = desk.read(Products=[["Product", "Time per unit", "Zq"], ["A", 1, "Filler"], ["B", 1, None]]).unread
    assert (unread.risk, unread.likeliest) == (Risk.HIGH, "Line")


@pytest.mark.parametrize("name", ["Products", "Setup time"])
def test_a_note_with_a_rule_is_shown_and_changes_nothing(desk, clean, name):
    note = "CIP every 24 running hours: 120 min"
    book = desk.read(**{name: [*sheets.plant()[name], [note]]})
    assert book.problem == clean and [each.samples for each in book.unread] == [(note,)]


@pytest.mark.parametrize(
    "changes",
    [
        {"Staff holidays": [["Employee", "From", "To"], ["E1", *WEEKS[:2]], ["E2", *WEEKS[1:]]]},
        {"Products": [["Product", "Time per unit", "Holding cost", "Sales rank"], ["A", 0.5, 1, 2], ["B", 0.25, 2, 1]]},
        {"Customer closures": [["Customer", "Date"], ["Shop", WEEKS[0]], ["Mart", WEEKS[1]]]},
        {"Substitutes": [["Product", "Substitute", "Qty"], ["A", "B", 1]]},
        {"Recipes": [["Product", "Ingredient", "%"], ["A", "Water", 90], ["A", "Sugar", 10]]},
        {"Workstations": [["Workstation", "User"], ["PC1", "u1"], ["PC2", "u2"]]},
        {"Archive": [["Product", "Time per unit", "Lead time"], ["A", 0.9, 3], ["B", 0.9, 3]]},
        {"Last year": [["Product", "Safety stock", "Max stock"], ["A", 100, 200], ["B", 50, 60]]},
        {"Suppliers": [["Supplier", "Product", "Lead time"], ["Acme", "A", 14], ["Bolt", "A", 7]]},
        {
            "Products": [
                ["Product", "Time per unit", "Holding cost", "Hold time"],
                ["A", 0.5, 1, 15],
                ["B", 0.25, 2, 30],
            ]
        },
        {"Lines": [["Line", "Crews"], ["Filler", "A, C"]]},
        {"Last week": [["Line", "Product", "Comment"], ["Filler", "A", "jam"], ["Filler", "A", "ran well"]]},
    ],
)
def test_a_tempting_name_changes_nothing(desk, clean, changes):
    book = desk.read(**changes)
    assert book.problem == clean and len(book.unread) == 1


def test_orders_on_a_sheet_called_lines_are_orders(desk):
    rows = [["Order", "Product", "Quantity", "Due date"], ["S1", "A", 30, WEEKS[0]], ["S2", "B", 40, WEEKS[1]]]
    assert desk.read(Demand=None, Lines=rows).problem.demand.tolist() == [[30, 0, 0], [0, 40, 0]]
