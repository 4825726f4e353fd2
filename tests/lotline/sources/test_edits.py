import random
from dataclasses import replace

import openpyxl
import pytest

from io_excel import read_book
from io_excel.book import Table
from io_excel.origin.differences import differences
from io_excel.origin.laying import laid_over, taken_off
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.work import Scenario, Work, pack, unpack
from lotline.editing.cells import (
    records,
    stated_settings,
    with_column,
    with_header,
    with_records,
    with_renamed,
    with_setting,
    with_span,
    with_values,
    without_rows,
)
from lotline.sources import open_conflicts, own_edits, settled, with_sources
from lotline.sources.own import edits_behind, reverted
from tests.lotline.sources.plant import (
    day,
    edited,
    forecast,
    master,
    orders,
    stock,
    updated,
    values,
    weeks,
    write,
)


def with_min_lot(scenario, units):
    return edited(scenario, with_values(scenario.tables, "Products", "Product", "Min lot", {"A": units}))


def with_orders(scenario, *rows):
    head, *rows = orders(*rows)
    return edited(
        scenario, with_records(scenario.tables, "Orders", [dict(zip(head, row, strict=True)) for row in rows])
    )


def order_rows(scenario):
    return sorted(
        [row["Order"], row["Product"], row["Due"], row["Quantity"]] for row in records(scenario.tables["Orders"])
    )


def test_an_edit_knows_the_sources_value_and_ends_when_set_back(work):
    (edit,) = own_edits(typed := with_min_lot(work, 25))
    assert (edit.sheet, edit.key, edit.column, edit.was, edit.now) == (
        "Products",
        (("Product", "A"),),
        "Min lot",
        10,
        25,
    )
    (stored,) = unpack(pack(Work((typed,)))).scenarios
    assert own_edits(with_min_lot(stored, 30))[0].was == 10 and own_edits(with_min_lot(stored, 10)) == ()


def test_settings_downtime_and_columns_outlive_new_files(work, tmp_path):
    tables = with_span(with_setting(work.tables, "Whole units", "yes"), "Downtime", ("L1", day(1), day(2)))
    tables = with_values(with_column(tables, "Products", "Colour"), "Products", "Product", "Colour", {"A": "red"})
    work = edited(work, with_values(tables, "Demand", "Product", day(7), {"A": 5}))
    sheets = master(
        Downtime=[["Line", "Start", "End"], ["L1", day(8), day(9)]],
        Settings=[["Setting", "Value"], ["Storage limit", 900]],
    )
    sheets["Products"][1:] = sheets["Products"][:0:-1]
    write(tmp_path / "master.xlsx", sheets)
    write(tmp_path / "forecast wk1.csv", forecast(1, 3))
    after = updated(work)
    assert stated_settings(after.tables) == {"Whole units": "yes", "Storage limit": 900}
    assert sorted(after.tables["Downtime"].column("Start")) == [day(1), day(8)]
    assert values(after, "Products", "Colour")["A"] == "red" and values(after, "Demand", day(7)) == {"A": 5, "007": 100}
    assert set(own_edits(after)) >= set(own_edits(work)) - {
        each for each in own_edits(work) if each.sheet == "Downtime"
    }
    assert not open_conflicts(after)


def test_where_both_changed_a_cell_the_planners_value_stands_until_they_choose(work, tmp_path):
    write(tmp_path / "master.xlsx", master(15))
    after = updated(with_min_lot(work, 25))
    write(tmp_path / "master.xlsx", master(16))
    (after,) = unpack(pack(Work((updated(after),)))).scenarios
    (conflict,) = open_conflicts(after)
    assert (conflict.edit.was, conflict.theirs, values(after, "Products", "Min lot")["A"]) == (10, 16, 25)
    chosen = edited(after, reverted(after.tables, own_edits(after), edits_behind([conflict], own_edits(after))))
    assert values(chosen, "Products", "Min lot")["A"] == 16 and own_edits(chosen) == open_conflicts(chosen) == ()
    assert open_conflicts(with_min_lot(after, 26)) == ()


def test_an_edit_ends_when_the_file_catches_up(work, tmp_path):
    work = with_orders(with_min_lot(work, 25), *orders()[1:], ["9", "A", day(5), 7])
    write(tmp_path / "master.xlsx", master(25))
    write(tmp_path / "orders_20270105.csv", orders(["9", "A", day(5), 7]))
    after = updated(work)
    assert own_edits(after) == () and order_rows(after) == [["9", "A", day(5), 7]]


def test_an_edit_stays_with_its_own_row_of_an_order(work, tmp_path):
    first, second = ["1", "A", day(1), 30], ["1", "A", day(8), 30]
    write(tmp_path / "orders_20270105.csv", orders(first, second))
    work = with_orders(updated(work), ["1", "A", day(1), 35], second)
    write(tmp_path / "orders_20270106.csv", orders(second, first))
    assert order_rows(work := updated(work)) == [["1", "A", day(1), 35], second]
    write(tmp_path / "orders_20270107.csv", orders(second))
    assert order_rows(updated(work)) == [second]


def test_an_order_that_both_have_moved_is_not_doubled(work, tmp_path):
    work = with_orders(work, ["1", "A", day(4), 30])
    write(tmp_path / "orders_20270105.csv", orders(["1", "A", day(3), 31], ["2", "007", day(3), 40]))
    after = updated(work)
    assert order_rows(after) == [["1", "A", day(4), 31]]
    assert [(each.edit.column, each.theirs) for each in open_conflicts(after)] == [("Due", day(3))]


def test_a_typed_order_that_comes_back_under_another_number_is_asked_about(work, tmp_path):
    work = with_orders(work, *orders()[1:], ["P-1", "A", day(5), 7])
    write(tmp_path / "orders_20270105.csv", orders(["77", "A", day(5), 7]))
    (conflict,) = open_conflicts(after := updated(work))
    assert len(order_rows(after)) == 2 and "77" in conflict.theirs


def test_what_time_has_overtaken_is_no_edit_any_more(work):
    work = edited(work, with_values(work.tables, "Products", "Product", "Opening stock", {"A": 60}))
    origin = replace(work.origin, edits=own_edits(work))
    assert settled(origin, work.tables).edits == origin.edits
    assert settled(origin, with_values(work.tables, "Products", "Product", "Opening stock", {"A": 12})).edits == ()


@pytest.mark.parametrize("missing", [False, True])
def test_new_files_follow_renamed_products_and_lines(work, tmp_path, missing):
    work = with_min_lot(work, 25)
    work = edited(work, with_renamed(with_renamed(work.tables, "Product", "A", "Apple"), "Line", "L1", "Filler"))
    assert sorted(each.kind for each in own_edits(work)) == ["cell", "renamed", "renamed"]
    (tmp_path / "master.xlsx").unlink() if missing else write(
        tmp_path / "master.xlsx", master(Lines=[["Line", "Idle cost"], ["L1", 2]])
    )
    write(tmp_path / "orders_20270105.csv", orders(["3", "A", day(1), 4]))
    write(tmp_path / "stock_20270105.csv", stock(A=8))
    after = updated(work)
    assert order_rows(after) == [["3", "Apple", day(1), 4]] and values(after, "Products", "Opening stock")["Apple"] == 8
    assert [line.name for line in after.book.problem.lines] == ["Filler"] and own_edits(after) == own_edits(work)


def test_a_removed_product_stays_out_and_an_added_one_is_counted(work, tmp_path):
    tables = with_values(without_rows(work.tables, "Products", [1]), "Products", "Product", "External cost", {"N": 3})
    write(tmp_path / "forecast wk1.csv", forecast(1, 3))
    write(tmp_path / "stock_20270105.csv", stock(A=8, N=2))
    after = updated(edited(work, tables))
    assert values(after, "Products", "Opening stock") == {"A": 8, "N": 2} and list(values(after, "Demand", day(7))) == [
        "A"
    ]


def test_periods_that_were_given_dates_keep_them(tmp_path):
    def plant(*periods):
        demand, capacity = [["Product", *periods], ["A", *periods]], [["Line", *periods], ["L1", 40, 40, 40]]
        return write(tmp_path / "plant.xlsx", master(Demand=demand, Capacity=capacity))

    work = with_sources(Scenario.from_book(read_book(plant(1, 2, 3))))
    tables = work.tables
    for number, date in enumerate(weeks(0, 2), 1):
        tables = with_header(tables, "Demand", number, date)
    work = edited(work, tables)
    plant(2, 3, 4)
    assert records(updated(work).tables["Demand"]) == [{"Product": "A", day(7): 2, day(14): 3, day(21): 4}]


def test_a_sheet_of_saved_work_that_is_edited_in_excel_counts_as_typed(work, tmp_path):
    save_work(home := tmp_path / "work.xlsx", Work((work,)))
    workbook = openpyxl.load_workbook(home)
    workbook["Products"]["C2"] = 25
    workbook.save(home)
    again = read_work(home, read_book(home)).work.scenarios[0]
    assert own_edits(again) == own_edits(with_min_lot(work, 25)) and len(again.origin.sources) == 4


HEADERS = {
    "Orders": ("Order", "Product", "Due", "Quantity"),
    "Downtime": ("Line", "Start", "End"),
    "Receipts": ("Product", "Due", "Quantity", "ID"),
    "Rates": ("Line", "Product", "Time per unit", "Min lot"),
    "Setup time": ("Line", "From", "a", "b"),
}


@pytest.mark.parametrize("name", HEADERS)
def test_edits_lead_from_any_table_to_any_other_and_back(name):
    rng, headers = random.Random(name), HEADERS[name]

    def table():
        rows = [
            tuple(rng.choice(["a", "b", "c", *[None] * (at != 1)]) for at in range(len(headers)))
            for _ in range(rng.randint(0, 7))
        ]
        return Table(
            name, headers, tuple({row[:2]: row for row in rows}.values() if name in ("Rates", "Setup time") else rows)
        )

    for _ in range(400):
        source, own = table(), table()
        edits = differences(name, source, own)
        laid = laid_over(name, replace(source, rows=source.rows[::-1]), edits)
        assert differences(name, laid.table, own) == [] == laid.conflicts, (source, own)
        assert differences(name, taken_off(name, own, edits), source) == [], (source, own)
