import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from io_excel import InputError, read_book
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.work import Scenario, Work
from lotline.editing.cells import records, stated_settings, with_records, with_setting, with_values
from lotline.sources import find_exports, own_edits, settled, with_sources
from lotline.sources.file_names import order_of
from tests.conftest import ROOT
from tests.lotline.sources.plant import (
    day,
    edited,
    forecast,
    fresh_for,
    master,
    opened,
    orders,
    stock,
    updated,
    values,
    weeks,
    write,
)


@pytest.fixture(params=["with sources", "one missing", "none"])
def any_work(request, work, tmp_path):
    if request.param == "one missing":
        (tmp_path / "master.xlsx").unlink()
    return Scenario.from_book(work.book) if request.param == "none" else work


def states(scenario, home=None, given=()):
    return {each.name: each.state for each in find_exports(scenario, home, given)}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("s_20261231", "s_20270101"),
        ("f wk53", "f wk1"),
        ("f KW9", "f KW10"),
        ("f 2026-W53", "f 2027-W01"),
        ("s 31.12.2026", "s 01.01.2027"),
        ("s 01-31-2027", "s 02-01-2027"),
        ("s_20270104_0600", "s_20270104_1400"),
        ("f 2026-12", "f 2027-01"),
    ],
)
def test_names_tell_which_export_is_later(earlier, later):
    assert (
        order_of(Path(later + ".csv"), Path(earlier + ".csv")),
        order_of(Path(earlier + ".csv"), Path(later + ".csv")),
    ) == (1, -1)


def test_unchanged_files_bring_nothing(work):
    assert set(states(work).values()) == {"unchanged"}
    assert not fresh_for(work).tables and own_edits(work) == ()


def test_newer_exports_are_found_by_name_and_others_are_not(work, tmp_path):
    write(tmp_path / "forecast wk1.csv", forecast(1, 3))
    write(tmp_path / "stock_20270103.csv", stock(A=1))
    write(tmp_path / "~$master.xlsx", [["x"]])
    write(tmp_path / "Confirmations_20270105.csv", [["Product", "Yield"], ["A", 5]])
    save_work(tmp_path / "master (2).xlsx", Work((work,)))
    assert states(work) == {
        "master.xlsx": "unchanged",
        "forecast wk1.csv": "newer",
        "orders_20270104.csv": "unchanged",
        "stock_20270104.csv": "unchanged",
        "Confirmations_20270105.csv": "new",
    }


def test_saved_work_finds_its_sources_after_its_folder_has_moved(tmp_path):
    (old := tmp_path / "old").mkdir()
    (old / "erp").mkdir()
    work = opened(old / "erp")
    work = edited(work, with_values(work.tables, "Products", "Product", "Min lot", {"A": 25}))
    save_work(old / "work.xlsx", Work((work,)))
    home = Path(shutil.move(old, tmp_path / "new")) / "work.xlsx"
    (home.parent / "erp" / "stock_20270104.csv").unlink()
    write(home.parent / "erp" / "stock_20270105.csv", stock(A=7))
    again = read_work(home, read_book(home)).work.scenarios[0]
    assert own_edits(again) == own_edits(work) != ()
    after = updated(again, home=home)
    assert values(after, "Products", "Opening stock") == {"A": 7, "007": None}
    assert values(after, "Products", "Min lot")["A"] == 25
    assert set(states(after, home).values()) == {"unchanged"}


def test_each_file_replaces_only_what_it_holds(any_work, tmp_path):
    given = [
        write(tmp_path / "stock_20270105.csv", [["Item", "On hand"], [7, 3]]),
        write(tmp_path / "orders_20270105.csv", orders(["3", "a", day(4), 9])),
    ]
    fresh = fresh_for(any_work, *given)
    assert fresh.counted == {"A", "007"} and fresh.tables.keys() <= {"Products", "Orders", "Stock lots"}
    after = updated(any_work, *given)
    assert values(after, "Products", "Opening stock") == {"A": None, "007": 3}
    assert values(after, "Orders", "Product", "Order") == {"3": "A"}
    assert after.tables["Orders"].sources[0, 1] == "orders_20270105.csv!B2"
    assert all(after.tables[name] == any_work.tables[name] for name in ("Demand", "Capacity", "Setup time"))
    assert own_edits(after) == ()


@pytest.mark.parametrize(("keep_from", "first"), [(day(4), 0), (day(7), 1), (None, 1)])
def test_next_weeks_forecast_brings_its_periods(any_work, tmp_path, keep_from, first):
    after = updated(any_work, write(tmp_path / "forecast wk1.csv", forecast(1, 3, 70)), keep_from=keep_from)
    assert after.tables["Demand"].headers[1:] == tuple(weeks(first, 3))
    assert after.tables["Demand"].rows[0] == ("A", *(100, 70, 70, 70)[first:])
    assert after.tables["Capacity"].rows == (("L1", *(40, 40, 30, 40)[first:]),)


def test_a_monthly_forecast_is_spread_over_the_works_weeks(work, tmp_path):
    monthly = write(tmp_path / "demand.csv", [["Product", "Jan 2027", "Feb 2027"], ["A", 310, 280]])
    after = updated(Scenario.from_book(work.book), monthly)
    assert after.tables["Demand"].rows == (("A", 70, 70, 70),)


def test_a_workbook_with_some_clean_sheets(any_work, tmp_path):
    sheets = {
        "Products": [["Product", "Opening stock"], ["A", 1], ["007", 2]],
        "Lines": [["Line", "Starting product"], ["L1", "007"]],
        "Downtime": [["Line", "Start", "End"], ["L1", day(1), day(2)]],
        "Orders": orders()[:1],
        "Actuals": [["Product", "Quantity"], ["A", 4]],
        "Settings": [["Setting", "Value"], ["Plan from", day(3)]],
    }
    fresh = fresh_for(any_work, path := write(tmp_path / "today.xlsx", sheets))
    assert ("L1", "Starting product") in fresh.cells["Lines"] and records(fresh.tables["Actuals"])[0]["Quantity"] == 4
    after = updated(any_work, path)
    assert values(after, "Products", "Opening stock") == {"A": 1, "007": 2}
    assert values(after, "Products", "Min lot") == {"A": 10, "007": 5}
    assert values(after, "Lines", "Starting product", "Line") == {"L1": "007"}
    assert "Downtime" in after.tables and after.tables.keys().isdisjoint({"Orders", "Actuals"})
    assert not stated_settings(after.tables).get("Plan from")


def test_a_whole_workbook_replaces_the_products(work, tmp_path):
    sheets = master(Demand=[["Product", *weeks(0, 2)], ["B", 1, 2, 3]], Orders=orders()[:1])
    sheets |= {
        "Products": [["Product", "Time per unit"], ["B", 1], ["A", 2]],
        "Setup time": [["From", "A", "B"], ["A", 0, 1], ["B", 1, 0]],
    }
    after = updated(Scenario.from_book(work.book), write(tmp_path / "new.xlsx", sheets))
    assert values(after, "Products", "Time per unit") == {"A": 2, "B": 1}


def test_a_master_that_is_saved_again_does_not_bring_back_its_old_state(tmp_path):
    lines = [["Line", "Starting product"], ["L1", "A"]]
    receipts = [["Product", "Due", "Quantity"], ["A", day(1), 5]]
    work = opened(tmp_path, Lines=lines, Receipts=receipts)
    moved = with_records(with_values(work.tables, "Lines", "Line", "Starting product", {"L1": "007"}), "Receipts", [])
    work = edited(work, with_setting(moved, "Plan from", day(2)))
    work = replace(work, origin=settled(work.origin, work.tables))
    write(tmp_path / "master.xlsx", master(20, Lines=lines, Receipts=receipts))
    fresh, after = fresh_for(work), updated(work)
    assert (
        not fresh.cells.get("Lines") and not fresh.counted and "same state of the lines and receipts" in fresh.notes[0]
    )
    assert values(after, "Products", "Min lot")["A"] == 20 and "Receipts" not in after.tables
    assert values(after, "Lines", "Starting product", "Line") == {"L1": "007"}
    assert ("L1", "Starting product") in fresh_for(work, tmp_path / "master.xlsx").cells["Lines"]


def test_receipts_of_another_file_stay_and_released_orders_come_apart(tmp_path):
    work = opened(tmp_path, Receipts=[["Product", "Due", "Quantity"], ["A", day(1), 5]])
    rows = [
        ["Order", "Reference", "Line", "Product", "Due", "Quantity"],
        [9, "R12", "L1", "007", day(2), 50],
        [8, "R13", "", "007", day(3), 6],
    ]
    fresh = fresh_for(work, path := write(tmp_path / "production orders.csv", rows))
    assert [each[:3] + (each.id,) for each in fresh.released] == [("L1", "007", 50, "R12")]
    assert values(updated(work, path), "Receipts", "ID") == {"A": None, "007": "R13"}


def test_the_confirmations_of_a_weekend_are_all_taken(work, tmp_path):
    def confirm(number, *days):
        write(
            tmp_path / f"confirmations_202701{number:02}.csv",
            [["Date", "Product", "Yield"], *([day(d), "A", 5] for d in days)],
        )

    confirm(5, 0)
    work = updated(work)
    confirm(6, 1), confirm(7, 1, 2), confirm(8, 3)
    assert fresh_for(work).tables["Actuals"].column("Start") == [day(1), day(2), day(3)]


def test_dates_that_could_be_either_way_round_go_by_the_works_horizon(work, tmp_path):
    path = write(tmp_path / "made.csv", [["Date", "Product", "Quantity"], ["05/01/2027", "A", 5]])
    assert fresh_for(Scenario.from_book(work.book), path).tables["Actuals"].column("Start") == [day(1)]


MANY = [[str(number), "A", day(number % 5), 3] for number in range(20)]


@pytest.mark.parametrize(
    ("content", "said", "may_trust"),
    [
        (b"", "is empty", False),
        (b"PK\x03\x04 and no more", "damaged or cut off", False),
        (b"Order,Product,Due,Quantity\r\n1,A,2027-01-05,3\r\n2,A", "half written", True),
        (orders(["1", "Z", day(1), 3], *MANY), "orders_20270106.csv!B2", True),
        (orders(*MANY[:3]), "3 rows of Orders where it had 20", True),
        (orders()[:1], "much smaller", True),
        ([["Dear", "all"], ["no", "export"]], "orders_20270106.csv", False),
    ],
)
def test_a_bad_source_is_named_and_the_others_are_taken(work, tmp_path, content, said, may_trust):
    write(tmp_path / "orders_20270105.csv", orders(*MANY))
    work, bad = updated(work), tmp_path / "orders_20270106.csv"
    bad.write_bytes(content) if isinstance(content, bytes) else write(bad, content)
    write(tmp_path / "stock_20270106.csv", stock(A=1))
    (trouble,) = fresh_for(work).troubles
    assert (trouble.path, trouble.may_trust) == (bad, may_trust)
    assert said in trouble.words and trouble.words.endswith("The last good data stays.")
    after = updated(work)
    assert after.tables["Orders"] == work.tables["Orders"] and values(after, "Products", "Opening stock")["A"] == 1
    assert states(after)[bad.name] == "newer"


def test_orders_at_fault_can_be_left_out(work, tmp_path):
    path = write(tmp_path / "orders_20270105.csv", orders(["1", "Z", day(1), 3], ["2", "A", day(1), 3]))
    fresh = fresh_for(work, trusting=[path])
    assert fresh.tables["Orders"].column("Order") == ["2"] and "Order 1 is left out" in fresh.warnings[0].message


def test_an_older_file_is_taken_only_on_trust(work, tmp_path):
    (tmp_path / "stock_20270104.csv").unlink()
    older = write(tmp_path / "stock_20270101.csv", stock(A=9))
    assert "older than stock_20270104.csv" in fresh_for(work).troubles[0].words
    assert values(updated(work, trusting=[older]), "Products", "Opening stock")["A"] == 9


def test_orders_that_were_delivered_do_not_make_a_list_smaller(work, tmp_path):
    write(tmp_path / "orders_20270105.csv", orders(*MANY))
    work = updated(work)
    write(tmp_path / "orders_20270108.csv", orders(*MANY[4::5]))
    assert not fresh_for(work).troubles


def test_a_given_file_at_fault_is_refused_with_its_cell(any_work, tmp_path):
    path = write(tmp_path / "today.xlsx", {"Orders": orders(["1", "Z", day(1), 3])})
    with pytest.raises(InputError, match=r"\[today.xlsx\]Orders!B2 names the product \"Z\""):
        fresh_for(any_work, path)


def test_a_later_file_takes_the_place_of_a_source(work, tmp_path):
    work = updated(work, write(tmp_path / "open orders.csv", orders(["5", "A", day(1), 3])))
    assert "orders_20270104.csv" not in states(work)
    write(tmp_path / "master.xlsx", master(20))
    after = updated(work)
    assert values(after, "Orders", "Quantity", "Order") == {"5": 3} and values(after, "Products", "Min lot")["A"] == 20


def test_a_folder_of_text_files_is_one_source(tmp_path):
    for name, rows in (master() | {"Demand": forecast(), "Orders": orders(), "Stock": stock()}).items():
        write(tmp_path / f"{name}.csv", rows)
    work = with_sources(Scenario.from_book(read_book(tmp_path)))
    write(tmp_path / "Orders.csv", orders(["5", "A", day(1), 3]))
    fresh = fresh_for(work)
    assert fresh.paths == (tmp_path,) and list(fresh.tables) == ["Orders"] and not fresh.counted


def test_a_file_that_is_only_named_like_actuals_replaces_nothing(work, tmp_path):
    write(tmp_path / "actuals.csv", forecast(units=1))
    fresh = fresh_for(work)
    assert not fresh.tables and "actuals.csv" in fresh.troubles[0].words


@pytest.mark.parametrize("name", ["routing-cut-then-weld", "order-repeated-per-component", "bom-phantom"])
def test_a_whole_workbook_is_read_as_it_is_on_its_own(name):
    book = read_book(path := ROOT / "tests" / "data" / "reports" / f"{name}.xlsx")
    assert updated(Scenario.from_book(book), path).book.problem == book.problem
