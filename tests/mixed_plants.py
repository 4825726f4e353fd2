"""Seeded mid-size plants that mix all rules at once, as the tables that a workbook would give."""

import random
from datetime import datetime, time, timedelta
from functools import cache

from io_excel import Table, build_book
from solver import evaluate
from solver.best.plant import Plant
from solver.best.search.construct import construct
from solver.best.search.search_problem import plain_problem
from solver.model.quantities import made_to_fit
from solver.scheduling.locks import Locks
from solver.scheduling.supply import empty_plan, plan_with_supply

MONDAY = datetime(2027, 1, 4)
_SHIFTS = (((6, 0), (14, 30)), ((6, 0), (22, 0)), ((22, 0), (6, 0)), ((7, 15), (19, 45)))


@cache
def mixed_book(seed):
    """6 to 12 products on 2 or 3 lines over 3 to 5 weeks. Each rule is drawn by itself, so most plants have most."""
    return build_book(_Draw(seed).tables())


@cache
def shop_book(seed):
    """The plant of `mixed_book(seed)`, with each of the shop rules drawn by itself too."""
    return build_book(_ShopDraw(seed).tables())


@cache
def mixed_plan(seed):
    """A valid plan for it, found with no regard to the clock on the wall."""
    problem = mixed_book(seed).problem
    plant = Plant(plain_problem(problem), Locks.of(problem, None))
    fitting = made_to_fit(plant.problem, plan_with_supply(problem, construct(plant, lambda: True)))
    return evaluate(problem, fitting.plan if fitting else empty_plan(problem))


class _Draw(random.Random):
    def __init__(self, seed):
        super().__init__(f"mixed {seed}")
        self.dated, self.priced, self.whole = (self.random() < share for share in (0.85, 0.75, 0.5))
        weeks = range(self.randint(3, 5))
        self.periods = [MONDAY + timedelta(weeks=week) if self.dated else f"W{week + 1}" for week in weeks]
        self.lines = [f"L{number}" for number in range(1, self.randint(2, 3) + 1)]
        self.goods = [f"P{number}" for number in range(1, self.randint(6, 9) + 1)]
        self.bulks, self.materials = (["Bulk 1", "Bulk 2"], ["Film"]) if self.random() < 0.55 else ([], [])

    def some(self, share, *values):
        """One of the values, or else a blank."""
        return self.choice(values) if self.random() < share else None

    def price(self, share, *values):
        return self.some(share, *values) if self.priced else None

    def tables(self):
        return {name: _table(name, records) for name, records in self.sheets().items() if records}

    def sheets(self):
        return {
            "Products": [*map(self.product, self.goods), *map(self.bulk, self.bulks), *map(self.film, self.materials)],
            "Demand": [
                {"Product": name} | {t: self.some(0.8, 35, 70, 111, 180) for t in self.periods} for name in self.goods
            ],
            "Lines": list(map(self.line, self.lines)),
            "Rates": list(self.rates()),
            "Setup time": list(self.changeovers()),
            "Orders": [
                {"Order": f"SO-{n}"} | self.due(self.goods) | {"Customer": None} for n in range(self.choice([0, 5, 20]))
            ],
            "Receipts": [self.due(self.goods + self.materials) for _ in range(self.choice([0, 0, 3]))],
            "Components": list(self.components()),
            "Settings": [{"Setting": name, "Value": value} for name, value in self.settings().items() if value],
            **self.calendars(),
            **self.crews(),
        }

    def product(self, name):
        safety_stock = self.some(0.2, 10, 25)
        return {
            "Product": name,
            "Holding cost": self.price(1, 0.2, 0.5, 1),
            "Min lot": self.some(0.6, 10, 30),
            "Opening stock": self.some(0.7, -5, 20, 60.5, 150),
            "External cost": self.price(0.15, 25, 60),
            "Backlog cost": self.price(0.5, 4, 15),
            "Max lot": self.some(0.2, 120, 200),
            "Lot multiple": self.some(0.2, 5, 12),
            "Safety stock": safety_stock,
            "Max stock": self.some(0.2, 150, 300) if safety_stock else self.some(0.25, 0, 40, 150),
            "Shelf life": self.some(0.2, 1, 2),
            "Scrap": self.some(0.3, 0.02, 0.07),
            "Priority": self.some(0.2, 2, 5),
            "Days of cover": self.some(0.2 * self.dated, 2, 4),
        }

    def bulk(self, name):
        own = {"Holding cost": self.price(1, 0.1), "Max stock": self.some(0.5, 200), "Wait": self.some(0.5, 1, 2.5)}
        return {"Product": name, "Min lot": 20, "Opening stock": self.some(0.5, 50), **own}

    def film(self, name):
        return {"Product": name, "Opening stock": self.choice([500, 4000]), "External cost": self.price(0.7, 0.3)}

    def line(self, name):
        return {
            "Line": name,
            "Starting product": self.some(0.6, *(self.bulks if self.mixes(name) else self.goods)),
            "Max lots per period": self.some(0.15, 4, 6),
            "Idle cost": self.price(0.15, 1),
            "Restart time": self.some(0.25, 0.5),
            "Efficiency": self.some(0.3, 0.85, 0.93),
        }

    def mixes(self, line):
        return bool(self.bulks) and line == self.lines[-1]

    def rates(self):
        fillers = [line for line in self.lines if not self.mixes(line)]
        for name in self.goods:
            for line in self.sample(fillers, self.randint(1, len(fillers))):
                pace = self.uniform(0.01, 0.04) * len(fillers)
                yield {"Line": line, "Product": name, "Time per unit": pace, "Unit cost": self.price(0.1, 1)}
        for name in self.bulks:
            yield {"Line": self.lines[-1], "Product": name, "Time per unit": self.uniform(0.01, 0.03)}

    def changeovers(self):
        names = self.goods + self.bulks
        for source in names:
            times = {name: self.some(0.03, "X") or self.choice([1 / 6, 0.5, 1, 2.25]) for name in names}
            yield {"From": source} | times | {source: self.choice([0, 0.75])}

    def due(self, names):
        day = MONDAY + timedelta(days=self.randrange(7 * len(self.periods)))
        when = day if self.dated else self.choice(self.periods)
        return {"Product": self.choice(names), "Due": when, "Quantity": self.choice([8, 25, 60])}

    def components(self):
        for name in self.goods if self.bulks else ():
            for component in filter(None, (self.some(0.7, *self.bulks), self.some(0.5, *self.materials))):
                yield {"Product": name, "Component": component, "Quantity per unit": self.choice([0.5, 1, 1.2])}

    def calendars(self):
        capacity, shifts, downtime, overtime = [], [], [], []
        for line in self.lines:
            if self.dated and self.random() < 0.65:
                start, end = (time(*each) for each in self.choice(_SHIFTS))
                days = ("Mon", "Tue", "Wed", "Thu", "Fri")
                shifts += [{"Line": line, "Day": day, "Start": start, "End": end} for day in days]
            else:
                capacity.append({"Line": line} | {t: self.choice([0, *[40, 50, 60] * 4]) for t in self.periods})
            for spans in (downtime, overtime) if self.dated else ():
                start = MONDAY + timedelta(hours=self.randrange(24 * 14))
                if self.random() < 0.3:
                    spans.append({"Line": line, "Start": start, "End": start + timedelta(hours=self.choice([3, 30]))})
        return {"Capacity": capacity, "Shifts": shifts, "Downtime": downtime, "Overtime": overtime}

    def crews(self):
        needs = [
            {"Name": "Fitter", "During": "changeover"},
            {"Name": "Mould", "During": "run", "Product": self.goods[0]},
            {"Name": "Mould", "During": "run", "Product": self.goods[1]},
            {"Name": "Packer", "During": "production", "Product": self.goods[2]},
            {"Name": "Packer", "During": "production", "Product": self.goods[3]},
        ]
        names = [name for name in ("Fitter", "Mould", "Packer") if self.random() < 0.3]
        pools = [{"Name": name, "Count": 1} for name in names]
        return {"Crews and tools": pools, "Needs": [need for need in needs if need["Name"] in names]}

    def settings(self):
        return {
            "Strict periods": self.some(0.15, "yes"),
            "Storage limit": self.some(0.2, 700, 1500),
            "Setup cost per time unit": self.price(1, 40, 90),
            "Whole units": "yes" if self.whole else None,
            "Late delivery": self.some(0.3, "yes"),
            "Plan by day": self.some(0.7 * self.dated, 1, 2),
            "Working days": self.some(0.6 * self.dated, "Mon-Fri"),
            "Forecast": self.some(0.2, "on top of orders"),
        }


class _ShopDraw(_Draw):
    def sheets(self):
        sheets = {"Changeover rules": [], "Stock lots": []} | super().sheets()
        for draw in (self.attributes, self.cleanings, self.offers, self.supply, self.lots):
            draw(sheets)
        sheets["Settings"] += [{"Setting": name, "Value": value} for name, value in self.more().items() if value]
        return sheets

    def attributes(self, sheets):
        if self.random() < 0.4:
            return
        values = {"Colour": ("White", "Red", "Dark"), "Size": (125, 450), "Allergen": ("Nuts", None, None)}
        for index, row in enumerate(sheets["Products"]):
            row |= {name: own[index] if index < len(own) else self.choice(own) for name, own in values.items()}
        colours, line = values["Colour"], self.choice(self.lines)
        rules = [("Colour", source, target, None, "Rinse") for source in colours for target in colours]
        rules += [("Colour", None, None, None, None), ("Colour", "Dark", None, line, "Deep rinse")]
        rules += [("Size", None, None, None, "Size change"), ("Size", None, 450, line, None)]
        rules += [("Allergen", "Nuts", None, None, "Allergen clean"), ("Allergen", None, "Nuts", None, None)]
        rules += [("Product", self.goods[0], self.goods[1], None, None)]
        for attribute, source, target, owner, name in self.sample(rules, self.randint(5, len(rules))):
            time = self.some(0.04, "X") or self.choice([0, 1 / 6, 0.5, 1, 2.5])
            own = {"Time": time, "Cost": self.price(0.2, 0, 150), "Line": owner, "Name": name}
            sheets["Changeover rules"].append({"Attribute": attribute, "From": source, "To": target} | own)
        for name in values.keys() - {rule["Attribute"] for rule in sheets["Changeover rules"]}:
            for row in sheets["Products"]:
                del row[name]
        if self.random() < 0.5:
            sheets["Setup time"] = []
        for row in sheets["Setup time"]:
            row |= {name: None for name in row if name not in ("From", row["From"]) and self.random() < 0.8}

    def cleanings(self, sheets):
        for row in sheets["Lines"] if self.random() < 0.6 else ():
            if every := self.some(0.75, 6, 10, 24):
                row |= {"Clean every": every, "Cleaning time": self.choice([0.75, 1, 2])}
                row |= {"Cleaning cost": self.price(0.3, 0, 200), "Run since cleaning": self.some(0.6, 2, every)}

    def offers(self, sheets):
        if not self.dated or self.random() < 0.4:
            return
        for line in self.lines:
            if any(row["Line"] == line for row in sheets["Shifts"]) and self.random() < 0.7:
                parts = self.choice([[(6, 14)], [(6, 10), (11, 15)], [(22, 6)]])
                terms = {"Optional": "yes", "Shift": self.some(0.6, "Weekend"), "Cost": self.price(0.6, 50, 400)}
                for day in self.choice([["Sat"], ["Sat", "Sun"]]):
                    sheets["Shifts"] += [
                        {"Line": line, "Day": day, "Start": time(start), "End": time(end)} | terms
                        for start, end in parts
                    ]
            if self.random() < 0.4:
                start = MONDAY + timedelta(hours=self.randrange(24 * 14), minutes=30)
                span = {"Line": line, "Start": start, "End": start + timedelta(hours=self.choice([3, 8]))}
                sheets["Overtime"].append(span | {"Optional": "yes", "Cost": self.price(0.5, 120)})

    def supply(self, sheets):
        for row in sheets["Products"]:
            if row.get("External cost") or row["Product"] in self.materials:
                row |= {"Lead time": self.some(0.5 * self.dated, 0, 3, 10), "Min purchase": self.some(0.4, 30, 200)}
                row |= {"Purchase multiple": self.some(0.4, 12, 50)}
            if row["Product"] in self.goods:
                row |= {"Hold days": self.some(0.2 * self.dated, 1, 3)}
                row |= {"Life at despatch": self.some(0.3 * self.dated, 2, 5)}
            if self.random() < 0.15:
                row["Holding cost"] = None

    def lots(self, sheets):
        for number in range(self.choice([0, 0, 4, 12])):
            expires = self.some(0.85 * self.dated, MONDAY + timedelta(days=self.randrange(-2, 40)))
            lot = {"Product": self.choice(self.goods + self.materials), "Quantity": self.choice([15, 40, 120])}
            sheets["Stock lots"].append(lot | {"Expires": expires, "Lot": f"B{number}"})

    def more(self):
        return {
            "Steady runs": self.some(0.65, "yes"),
            "Shortest run": self.some(0.4, 0.5, 2),
            "Changeovers combine": self.some(0.4, "sum"),
            "Plan from": self.some(0.45 * self.dated, MONDAY + timedelta(minutes=20 * self.randrange(72 * 10))),
            "Blank costs": self.some(0.35, "line time"),
        }


def _table(name, records):
    headers = tuple(dict.fromkeys(header for record in records for header in record))
    return Table(name, headers, tuple(tuple(record.get(header) for header in headers) for record in records))
