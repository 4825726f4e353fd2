"""The small plant of `sheets.plant`, as several systems export it. Each form must read as the clean one, unaided."""

from datetime import datetime, timedelta

import pytest

from tests.io_excel.reading.sheets import WEEKS, essence

W1, W2, W3 = (week + timedelta(days=2) for week in WEEKS)
DUES = [("A", W1, 10), ("A", W2, 20), ("A", W3, 30), ("B", W1, 5), ("B", W3, 15)]
MASTER = ["Product", "Time per unit", "Holding cost"]
STOCKED = {"Products": [[*MASTER, "Opening stock"], ["A", 0.5, 1, 12], ["B", 0.25, 2, 3]]}
RECEIVED = {"Receipts": [["Product", "Due", "Quantity"], ["A", W2, 6], ["B", W1, 4]]}
RECIPE = {
    "Products": [MASTER, ["A", 0.5, 1], ["B", 0.25, 2], ["Cap", None, 0], ["Resin", None, 0]],
    "Components": [
        ["Product", "Component", "Quantity per unit"],
        ["A", "Cap", 1],
        ["A", "Resin", 0.25],
        ["B", "Cap", 2],
    ],
}

# Each with the changes to the plant that make its form, and those that make the clean plant of the same meaning.
# fmt: off
FORMS = {
    "SAP order list in German": ({"Demand": None, "Kundenaufträge": [
        ["Verkaufsbeleg", "Position", "Auftraggeber", "Material", "Wunschlieferdatum", "Auftragsmenge",
         "Gelieferte Menge", "ME", "Absagegrund", "Nettowert"],
        *([4500 + n, 10, "Nord", name, f"{due:%d.%m.%Y}", units + n, n, "ST", None, 99]
          for n, (name, due, units) in enumerate(DUES)),
        [4600, 10, "Süd", "A", f"{W1:%d.%m.%Y}", 70, 0, "ST", "Zu teuer", 99]]}, {}),
    "Business Central sales lines with a table of units": ({"Demand": None, "Sales Lines": [
        ["Document Type", "Document No.", "Sell-to Customer No.", "Type", "No.", "Description", "Location Code",
         "Quantity", "Unit of Measure Code", "Shipment Date", "Outstanding Quantity"],
        *(["Order", f"S{n}", "C1", "Item", name, "Bottle", "BLUE", units / 5 + 1, "BOX", due, units / 5]
          for n, (name, due, units) in enumerate(DUES))],
        "Item Units of Measure": [["Item No.", "Code", "Qty. per Unit of Measure"], ["A", "PCS", 1], ["A", "BOX", 5],
                                  ["B", "PCS", 1], ["B", "BOX", 5]]}, {}),
    "Odoo quants": ({"Quants": [
        ["Product", "Location", "Lot/Serial Number", "Quantity", "Reserved Quantity", "Unit of Measure"],
        ["[A] Apple", "WH/Stock", "L1", 8, 2, "Units"], ["[A] Apple", "WH/Stock/Shelf 2", "L2", 4, 0, "Units"],
        ["[A] Apple", "WH/Quality Control", "L3", 9, 0, "Units"], ["[B] Berry", "WH/Stock", "L4", 3, 0, "Units"],
        ["[Z] Pallet wrap", "WH/Stock", None, 50, 0, "Units"]]}, STOCKED),
    "NetSuite report with headings and subtotals": ({"Demand": None, "Open Sales Orders": [
        ["Open Sales Orders by Item"], [],
        ["Item", "Document Number", "Ship Date", "Status", "Quantity", "Quantity Fulfilled"],
        ["A"], [None, "SO1", W1, "Pending Fulfillment", 10, 0], [None, "SO2", W2, "Partially Fulfilled", 25, 5],
        [None, "SO3", W3, "Pending Billing/Partially Fulfilled", 31, 1], ["Total - A", None, None, None, 66, 6],
        ["B"], [None, "SO4", W1, "Pending Fulfillment", 5, 0], [None, "SO5", W3, "Pending Fulfillment", 15, 0],
        [None, "SO6", W3, "Closed", 40, 0], ["Total - B", None, None, None, 60, 0]]}, {}),
    "SAP stock by storage location": ({"MB52": [
        ["Material", "Plant", "Storage Location", "Batch", "Base Unit of Measure", "Unrestricted",
         "In Quality Insp.", "Blocked", "Value Unrestricted"],
        ["A", 1000, "0001", "B1", "PC", 7, 5, 0, 70], ["A", 1000, "0002", "B2", "PC", 5, 0, 2, 50],
        ["B", 1000, "0001", "B3", "PC", 3, 0, 0, 30]]}, STOCKED),
    "Sage purchase and works orders": ({
        "Purchase Orders": [["PO No", "Supplier", "Stock Code", "Due Date", "Qty Ordered", "Qty Received", "Status"],
                            [1, "Acme", "A", W2, 10, 4, "Part Received"], [2, "Acme", "A", W1, 9, 9, "Complete"]],
        "Works Orders": [["WO No", "Stock Code", "Finish Date", "Qty Required", "Qty Completed", "Status"],
                         [7, "B", W1, 4, 0, "Released"], [8, "B", W2, 30, 0, "Cancelled"]]}, RECEIVED),
    "Infor master schedule by week ending": ({"Demand": None, "MPS": [
        ["Item", "Measure", "Past Due", *(f"W/E {week + timedelta(6):%d %b %Y}" for week in WEEKS), "Total"],
        ["A", "Forecast", 0, 6, 20, 30, 56], [None, "Customer Orders", 2, 8, 5, 0, 15],
        [None, "Projected On Hand", 0, 1, 2, 3, 6], ["B", "Forecast", 0, 5, 0, 15, 20],
        [None, "Customer Orders", 0, 1, 0, 0, 1], [None, "Projected On Hand", 0, 9, 9, 9, 27]]}, {}),
    "German master data with yield and a cleaning legend": ({"Products": None, "Setup_time": None,
        "Artikelstamm": [["Artikelnummer", "Taktzeit (min)", "Lagerkosten", "Ausbeute (%)", "Einkaufspreis", "Status"],
                         ["A", 21.6, 1, 90, 0, "Aktiv"], ["B", 12, 2, 100, 0, "Aktiv"], ["C", 9, 1, 95, 0, "Auslauf"]],
        "Linien": [["Linie", "OEE (%)", "Verfügbarkeit (%)"], ["Filler", 80, 90]],
        "Rüstmatrix": [["Von", "A", "B"], ["A", "-", "R1"], ["B", "R2", "-"]],
        "Legende": [["Code", "Beschreibung", "Dauer (min)"], ["R1", "Spülen", 90], ["R2", "CIP", 120]]}, {}),
    "A bill of materials per hundred, with the parent once": ({"Products": RECIPE["Products"], "BOM": [
        ["Parent Item", "Base Quantity", "Component", "Component Quantity", "UoM"],
        ["A", 100, "Cap", 100, "EA"], [None, 100, "Resin", 25, "KG"], ["B", 50, "Cap", 100, "EA"]]}, RECIPE),
    "One list with a glossary": (
        {"Products": None, "Demand": None, "Capacity": None, "Setup_time": None,
         "Order data explained": [["Column", "Meaning"], ["Material", "What is made"], ["Quantity", "Pieces"],
                                  ["Needed on", "Due date"], ["Machine", "Where"], ["Setup time (h)", "Mould change"]],
         "Production orders": [
             ["Order", "Material", "Quantity", "Needed on", "Machine", "Mould", "Setup time (h)",
              "Processing time (h)"],
             *([n, name, units, due, "Filler", f"M{name}", *((2, units / 2) if name == "A" else (1.5, units / 4))]
               for n, (name, due, units) in enumerate([*DUES[:4], ("B", W3 + timedelta(1), 15)], 100))],
         "Machines": [["Machine", "Weekly hours", "Availability"], ["Filler", 50, 0.8]]},
        {"Products": [MASTER[:2], ["A", 0.5], ["B", 0.25]], "Capacity": [["Line", *WEEKS], ["Filler", 40, 40, 40]]}),
}
# fmt: on


@pytest.mark.parametrize("name", FORMS)
def test_a_form_reads_as_the_clean_plant(desk, name):
    form, clean = FORMS[name]
    assert essence(desk.read(**form).problem) == essence(desk.read(**clean).problem)


def test_a_month_is_spread_over_its_working_days(desk):
    days = [["Setting", "Value"], ["Working days", "Mon-Fri"]]
    months = [["Product", datetime(2026, 12, 1), datetime(2027, 1, 1)], ["A", 230, 420]]
    # December has 23 working days and January 21; the second week has four of the one and one of the other.
    assert desk.read(Demand=months, Settings=days).problem.products[0].demand == (50, 60, 100)


def test_hours_a_shift_are_counted_by_shifts_and_days(desk):
    lines = [["Line", "Hours per shift", "Shifts per day", "Days per week"], ["Filler", 7.5, 2, 5]]
    assert desk.read(Capacity=None, Lines=lines).problem.lines[0].capacity == (75, 75, 75)


@pytest.mark.parametrize(
    ("header", "cells", "place", "answer", "units"),
    [
        ("Status", ["Open", "Z7"], "Demand!E3", {"status": "leave"}, 10),
        ("UoM", ["pcs", "Tray"], "Demand!E3", {"unit_size": "6"}, 130),
        ("Confirmed qty", [10, 15], "Demand!E1", {"column_use": "take"}, 25),
        ("Probability", [1, 0.5], "Demand!E1", {"column_use": "multiply"}, 20),
    ],
)
def test_a_column_that_could_change_the_answer_is_asked_about(desk, header, cells, place, answer, units):
    rows = [["Order", "Item", "Due date", "Qty", header], [1, "A", W1, 10, cells[0]], [2, "A", W2, 20, cells[1]]]
    assert place in desk.faults(Demand=rows)
    assert desk.answer(**answer).problem.demand.sum() == units


def test_stock_under_unknown_headers_is_asked_about(desk):
    assert "Inventory!B1" in desk.faults(Inventory=[["Item", "Main", "Annex"], ["A", 7, 5], ["B", 3, 0]])
    assert desk.answer(role="").problem.products[0].opening_stock == 0


def test_orders_by_week_ending_give_weeks_that_end_then(desk):
    rows = [["Order", "Item", "Week ending", "Qty"], *([n, "A", w + timedelta(6), 5] for n, w in enumerate(WEEKS))]
    problem = desk.read(Demand=rows, Capacity=None, Lines=[["Line", "Hours per week"], ["Filler", 40]]).problem
    assert (problem.periods, problem.products[0].demand) == (tuple(WEEKS), (5, 5, 5))
