"""Writes two of Lotline's own examples. Both plants are invented. Run: python -m resources.make_examples"""

import math
import random
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from io_excel.book import Value
from io_excel.export.sheet import Row, Sheet, table_sheet
from io_excel.export.workbook import save_workbook

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FOR_THE_FLOOR = (("Late delivery", "yes"), ("Whole units", "yes"), ("Show rates", "yes"), ("Steady runs", "yes"))


class Drink(NamedTuple):
    flavour: str
    bottle: str
    weekly_cases: int

    @property
    def name(self) -> str:
        return f"{self.flavour} {self.bottle}"


_DRINKS = (
    Drink("Still water", "0.5 L", 21000),
    Drink("Sparkling", "0.5 L", 11000),
    Drink("Lemon", "0.5 L", 7000),
    Drink("Orange", "0.5 L", 8000),
    Drink("Cola", "0.5 L", 15000),
    Drink("Iced tea", "0.5 L", 4500),
    Drink("Tonic", "1 L", 3500),
    Drink("Ginger ale", "1 L", 2200),
    Drink("Apple", "1 L", 3000),
    Drink("Still water", "1.5 L", 19000),
    Drink("Sparkling", "1.5 L", 9000),
    Drink("Lemon", "1.5 L", 4500),
    Drink("Orange", "1.5 L", 5500),
    Drink("Cola", "1.5 L", 12000),
)
_FLAVOURS = ("Still water", "Sparkling", "Tonic", "Lemon", "Apple", "Orange", "Iced tea", "Cola", "Ginger ale")
"""From mild to strong: going back up this list takes a full clean."""


def bottling_hall() -> list[Sheet]:
    """Twelve weeks into summer, in cases and hours. Demand rises, with three promotions and three short weeks."""
    chance = random.Random(7)
    weeks = [datetime(2027, 4, 5) + timedelta(weeks=week) for week in range(12)]
    promotions = {("Cola 1.5 L", 5): 2.0, ("Iced tea 0.5 L", 8): 2.4, ("Orange 0.5 L", 3): 1.7}
    products: list[Row] = []
    demand: list[Row] = []
    for drink in _DRINKS:
        water = drink.flavour in _FLAVOURS[:2]
        opening = round(drink.weekly_cases * chance.uniform(0.5, 1.3), -2)
        holding, co_packer = (0.05, 0.9) if water else (0.09, None)
        products.append((drink.name, holding, 6000 if water else 4000, opening, co_packer, 1.5, _pack(drink), "cases"))
        season = [0.9 + (0.045 if water else 0.025) * week for week in range(len(weeks))]
        cases = [
            round(drink.weekly_cases * level * promotions.get((drink.name, week), 1) * chance.uniform(0.88, 1.12), -2)
            for week, level in enumerate(season)
        ]
        demand.append((drink.name, *cases))
    hours_per_case = {("Line 1", "0.5 L"): 0.0008, ("Line 1", "1 L"): 0.00125, ("Line 2", "1 L"): 0.001}
    hours_per_case["Line 2", "1.5 L"] = 0.001
    rates = [
        (line, d.name, pace) for (line, bottle), pace in hours_per_case.items() for d in _DRINKS if d.bottle == bottle
    ]
    setup_times: list[Row] = [
        (source.name, *(_drink_changeover(source, target) for target in _DRINKS)) for source in _DRINKS
    ]
    columns = (
        "Product",
        "Holding cost",
        "Min lot",
        "Opening stock",
        "External cost",
        "Backlog cost",
        "Description",
        "Unit",
    )
    settings: list[Row] = [("Time unit", "hours"), ("Setup cost per time unit", 450)]
    settings += [
        ("Working days", "Mon-Fri"),
        ("Plan by day", 2),
        ("Days of cover", 3),
        ("Shortest run", 2),
        *_FOR_THE_FLOOR,
    ]
    shifts = [(line, day, time(6), time(22)) for line in ("Line 1", "Line 2") for day in _DAYS[:5]]
    overhaul = [("Line 2", datetime(2027, 4, 19, 6), datetime(2027, 4, 21, 14))]
    holidays = [(datetime(2027, 5, 6), "Ascension Day"), (datetime(2027, 5, 17), "Whit Monday")]
    return [
        table_sheet("Products", columns, products),
        table_sheet("Demand", ("Product", *weeks), demand),
        table_sheet("Lines", ("Line", "Starting product"), [("Line 1", "Cola 0.5 L"), ("Line 2", "Still water 1.5 L")]),
        table_sheet("Rates", ("Line", "Product", "Time per unit"), rates),
        table_sheet("Setup time", ("From", *(drink.name for drink in _DRINKS)), setup_times),
        table_sheet("Shifts", ("Line", "Day", "Start", "End"), shifts),
        table_sheet("Downtime", ("Line", "Start", "End"), overhaul),
        table_sheet("Holidays", ("Date", "Name"), holidays),
        table_sheet("Settings", ("Setting", "Value"), [*settings, ("Storage limit", 260_000)]),
    ]


def _pack(drink: Drink) -> str:
    return {"0.5 L": "24 PET bottles", "1 L": "12 glass bottles", "1.5 L": "6 PET bottles"}[drink.bottle]


def _drink_changeover(source: Drink, target: Drink) -> float:
    step = _FLAVOURS.index(target.flavour) - _FLAVOURS.index(source.flavour)
    cleaning = 0 if step == 0 else 0.75 if step > 0 else 3 if target.flavour in _FLAVOURS[:2] else 2
    return cleaning + (2.5 if source.bottle != target.bottle else 0)


class Range(NamedTuple):
    """A family of sauces. Quantities are cases."""

    recipes: tuple[str, ...]
    batch: int
    holding_cost: float
    shelf_life: int | None = None
    allergen: bool = False


_RANGES = {
    "Tomato": Range(("Ketchup", "Passata", "Barbecue", "Salsa"), 300, 0.012),
    "Chilli": Range(("Sweet chilli", "Hot chilli", "Chipotle", "Piri piri"), 200, 0.016),
    "Mustard": Range(("Mild mustard", "Dijon", "Wholegrain", "Honey mustard"), 200, 0.015, allergen=True),
    "Egg": Range(("Mayonnaise", "Aioli", "Tartare", "Caesar"), 250, 0.022, shelf_life=18, allergen=True),
    "Nut": Range(("Satay", "Green pesto", "Red pesto", "Korma"), 150, 0.03, shelf_life=21, allergen=True),
}
_HOURS_PER_CASE = {
    ("Jars", "jar"): 0.004,
    ("Bottles", "bottle"): 0.0032,
    ("Flex", "jar"): 0.005,
    ("Flex", "bottle"): 0.005,
}


def sauce_plant() -> list[Sheet]:
    """Four weeks by the day, with every plant rule in use."""
    chance = random.Random(11)
    days = [datetime(2027, 3, 1) + timedelta(days=day) for day in range(28)]
    products: list[Row] = []
    demand: list[Row] = []
    rates: list[tuple[str, str, float, float | None]] = []
    cleaned = []
    for family, sauces in _RANGES.items():
        for rank, recipe in enumerate(sauces.recipes):
            for pack in ("jar", "bottle"):
                name, batch, best_seller = f"{recipe} {pack}", sauces.batch, rank == 0
                weekly = batch * (14.5, 8, 4.8, 3.2)[rank] * chance.uniform(0.85, 1.15)
                orders = _orders(chance, weekly, days, (5, 3, 2, 1)[rank])
                opening = math.ceil(sum(orders[: chance.randint(4, 11)]) / 10) * 10
                safety = round(weekly * 0.2, -1) if best_seller else None
                most = round(weekly * 3, -2) if rank < 2 else None
                bought = 4.5 if family == "Tomato" else None
                max_lot = batch * 10 if best_seller and sauces.allergen else None
                limits = (max_lot, batch, safety, 0.04 if safety else None, most, sauces.shelf_life)
                products.append(
                    (name, family, sauces.holding_cost, batch * 2, opening, bought, *limits, f"12 {pack}s", "cases")
                )
                demand.append((name, *(cases or None for cases in orders)))
                cleaned += [name] if max_lot else []
                rates += (
                    (line, name, pace, 0.05 if line == "Flex" else None)
                    for (line, fills), pace in _HOURS_PER_CASE.items()
                    if fills == pack and not (line == "Flex" and family == "Nut")
                )
    columns = ("Product", "Family", "Holding cost", "Min lot", "Opening stock", "External cost", "Max lot")
    more = ("Lot multiple", "Safety stock", "Safety cost", "Max stock", "Shelf life", "Description", "Unit")
    lines = [("Jars", "Ketchup jar", 6, None, None), ("Bottles", "Sweet chilli bottle", 6, None, None)]
    settings: list[Row] = [("Time unit", "hours"), ("Setup cost per time unit", 180)]
    settings += [("Storage limit", 130_000), ("Horizon end", days[-1] + timedelta(days=1)), ("Frozen periods", 0)]
    settings += [("Days of cover", 1), ("Shortest run", 1), *_FOR_THE_FLOOR]
    return [
        table_sheet("Products", (*columns, *more), products),
        table_sheet("Demand", ("Product", *days), demand),
        table_sheet(
            "Lines",
            ("Line", "Starting product", "Idle cost", "Restart time", "Restart cost"),
            [*lines, ("Flex", "Passata jar", 4, 1.5, 300)],
        ),
        table_sheet(
            "Rates", ("Line", "Product", "Time per unit", "Unit cost"), sorted(rates, key=lambda rate: rate[0])
        ),
        _sauce_changeovers(cleaned),
        *_sauce_calendar(),
        table_sheet("Settings", ("Setting", "Value"), settings),
    ]


def _orders(chance: random.Random, weekly: float, days: list[datetime], deliveries: int) -> list[int]:
    weekdays = chance.sample(range(5), deliveries)
    size = weekly / deliveries
    return [round(size * chance.uniform(0.75, 1.25) / 10) * 10 if day.weekday() in weekdays else 0 for day in days]


def _sauce_changeovers(cleaned: list[str]) -> Sheet:
    """By family, with exceptions by product and one row for the Flex line alone."""
    targets = [*_RANGES, *cleaned]
    entries: dict[tuple[str | None, str], dict[str, Value]] = {}
    for source, left in _RANGES.items():
        other = 2.5 if left.allergen else 1.5 if source == "Chilli" else 1
        entries[None, source] = {target: 0.5 if target == source else other for target in _RANGES}
    entries[None, "Nut"]["Egg"] = "X"
    entries |= {(None, name): {name: 1} for name in cleaned}
    entries |= {(None, f"Hot chilli {pack}"): {"Tomato": 2.5, "Chilli": 1} for pack in ("jar", "bottle")}
    entries["Flex", "Tomato"] = {"Tomato": 0.75}
    rows = [(line, source, *(row.get(target) for target in targets)) for (line, source), row in entries.items()]
    return table_sheet("Setup time", ("Line", "From", *targets), rows, frozen_columns=2)


def _sauce_calendar() -> list[Sheet]:
    two_shifts = [(time(6), time(11)), (time(11, 30), time(18)), (time(18, 30), time(22))]
    patterns = {"Jars": [*two_shifts, (time(22), time(6))], "Bottles": two_shifts, "Flex": two_shifts}
    shifts = [(line, day, *span) for line, spans in patterns.items() for day in _DAYS[:5] for span in spans]
    downtime = [
        ("Jars", datetime(2027, 3, 10, 6), datetime(2027, 3, 10, 18)),
        ("Bottles", datetime(2027, 3, 18, 14), datetime(2027, 3, 19, 11)),
    ]
    overtime = [("Bottles", datetime(2027, 3, 20, 6), datetime(2027, 3, 20, 14))]
    return [
        table_sheet("Shifts", ("Line", "Day", "Start", "End"), shifts),
        table_sheet("Downtime", ("Line", "Start", "End"), downtime),
        table_sheet("Overtime", ("Line", "Start", "End"), overtime),
    ]


EXAMPLES = {"bottling-hall.xlsx": bottling_hall, "sauce-plant.xlsx": sauce_plant}

if __name__ == "__main__":
    for file_name, sheets in EXAMPLES.items():
        save_workbook(Path(__file__).parent / "examples" / file_name, sheets())
