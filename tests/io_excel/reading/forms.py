"""A random plant, and a random way in which a planner might keep it."""

import random
from datetime import datetime, timedelta

from io_excel import Table, build_book
from tests.io_excel.reading import sheets

NAMES = (
    ["0017", "0018", "0230", "4100", "4101", "0007"],
    ["Cola 1.5L", "Cola 330ml", "Still water", "Crème 2L", "Tonic", "Total Care"],
    ["A-100", "A-200", "B-100", "น้ำส้ม", "C/7", "D 4"],
    ["A", "B", "C", "D", "E", "F"],
    ["1", "2", "3", "4", "5", "6"],
    ["100231", "100232", "100240", "200118", "200119", "300001"],
)
LINES = (["Line 1", "Line 2", "Line 3"], ["Filler", "Canning", "PET"], ["L1", "L2", "L10"], ["M-A", "M-B", "M-C"])
WORDS = {
    "Products": ["Products", "Items", "SKU master", "product_data"],
    "Demand": ["Demand", "FORECAST", "Sales orders", "demand plan"],
    "Capacity": ["Capacity", "Line capacity", "Available hours"],
    "Setup time": ["Setup time", "Changeovers", "Changeover_times", "Setup matrix"],
    "Setup cost": ["Setup cost", "Changeover costs"],
    "Lines": ["Lines", "Machines"],
    "Settings": ["Settings", "Parameters"],
    "Rates": ["Rates", "Routing"],
    "Product": ["Product", "SKU", " item code ", "Material", "Part No."],
    "Line": ["Line", "MACHINE", "Work center", "Resource"],
    "Holding cost": ["Holding cost", "Carrying cost", "holding_cost", "Holding cost (€/unit)"],
    "Min lot": ["Min lot", "MOQ", "Minimum batch size", "MinLot"],
    "Opening stock": ["Opening stock", "On hand", "Initial inventory"],
    "External cost": ["External cost", "Purchase price"],
    "Starting product": ["Starting product", "Current SKU"],
}
DATES = (
    lambda date: date,
    lambda date: date,
    lambda date: f"{date:%Y-%m-%d}",
    lambda date: f"{date:%d.%m.%Y}",
    lambda date: f"{date:%d-%b-%y}",
    lambda date: f"{date:%b} {date.day}, {date.year}",
    lambda date: f"{date:%d/%m}/{date.year + 543}",
    lambda date: f"{date:%Y%m%d}",
)
WEEK_NAMES = ("{year}-W{week:02d}", "CW {week} {year}", "W{week}/{year}")


class Plant:
    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.products = chance.choice(NAMES)[: chance.randint(2, 6)]
        self.lines = chance.choice(LINES)[: chance.randint(1, 3)]
        first = datetime(2026, 11, 30) + timedelta(weeks=chance.randint(0, 5))
        self.weeks = [first + timedelta(weeks=week) for week in range(chance.randint(3, 7))]
        self.rate = {name: chance.choice([20, 25, 40, 50, 125, 1250]) for name in self.products}
        self.data = {
            "Holding cost": {name: chance.choice([0.15, 0.5, 2, 0.125]) for name in self.products},
            "Min lot": {name: chance.choice([50, 400, 1500]) for name in self.products},
            "Opening stock": {name: chance.choice([0, 600, 1250, -40]) for name in self.products},
            "External cost": {name: chance.choice([None, 9, 12.5]) for name in self.products},
        }
        self.demand = {name: [chance.choice([0, 70, 350, 1200, 14500]) for _ in self.weeks] for name in self.products}
        self.capacity = {line: [chance.choice([40, 72, 80, 37.5]) for _ in self.weeks] for line in self.lines}
        self.start = {line: chance.choice(self.products) for line in self.lines}
        self.owners = self.lines if len(self.lines) > 1 and chance.random() < 0.5 else [None]
        self.times = self._matrices([0.25, 0.75, 2, 3.5, 26, "X"])
        self.costs = self._matrices([10, 99.5, 1200]) if chance.random() < 0.3 else None

    def _matrices(self, values):
        pairs = [(left, started) for left in self.products for started in self.products]
        return {line: {(a, b): 0 if a == b else self.chance.choice(values) for a, b in pairs} for line in self.owners}

    def problem(self):
        names, data = self.products, self.data
        rows = {
            "Products": [
                ["Product", "Time per unit", *data],
                *([name, 1 / self.rate[name], *(column[name] for column in data.values())] for name in names),
            ],
            "Demand": [["Product", *self.weeks], *([name, *self.demand[name]] for name in names)],
            "Capacity": [["Line", *self.weeks], *([line, *self.capacity[line]] for line in self.lines)],
            "Lines": [["Line", "Starting product"], *self.start.items()],
            "Settings": [["Setting", "Value"], ["Setup cost per time unit", 120], ["Strict periods", "yes"]],
        }
        for name, matrices in (("Setup time", self.times), ("Setup cost", self.costs)):
            if matrices:
                body = [[line, a, *(matrix[a, b] for b in names)] for line, matrix in matrices.items() for a in names]
                rows[name] = [["Line", "From", *names], *body]
        tables = {name: Table(name, tuple(each[0]), tuple(map(tuple, each[1:]))) for name, each in rows.items()}
        return build_book(tables).problem


class Form:
    def __init__(self, plant, seed):
        self.plant, self.chance = plant, random.Random(seed)
        self.kind = self.chance.choice(["xlsx", "xlsx", "xlsx", "xls", "xlsb", "ods", "folder", "folder"])
        self.mark = self.chance.choice([None, None, ",", "."])
        self.one_sheet = self.maybe(0.12)

    def maybe(self, likelihood=0.3):
        return self.chance.random() < likelihood

    def word(self, name):
        return self.chance.choice(WORDS[name])

    def number(self, value):
        if self.mark is None or not isinstance(value, int | float):
            return value
        text = f"{abs(value):,.4f}".removesuffix("00") + "-" * (value < 0)
        return text.translate(str.maketrans(",.", ".,")) if self.mark == "," else text

    def name(self, product):
        return self.chance.choice([product, product, f" {product.upper()}\xa0"])

    def shuffled(self, items):
        return self.chance.sample(items, len(items)) if self.maybe(0.5) else list(items)

    def durations(self):
        """The words for a header, and how to write hours."""
        way = self.chance.choice(["plain", "plain", "minutes", "clock", "words"])
        write = {
            "plain": self.number,
            "minutes": lambda hours: self.number(hours * 60),
            "clock": lambda hours: timedelta(hours=hours),
            "words": lambda hours: f"{int(hours)} h {round(hours % 1 * 60)} min",
        }[way]
        return " (min)" * (way == "minutes"), lambda hours: hours if hours == "X" else write(hours)

    def periods(self):
        """One or two rows of headers."""
        weeks = [week.isocalendar() for week in self.plant.weeks]
        if self.maybe(0.2):
            years = [week.year if not at or week.week == 1 else None for at, week in enumerate(weeks)]
            return [years, [f"CW {week.week}" for week in weeks]]
        if self.maybe(0.2):
            pattern = self.chance.choice(WEEK_NAMES)
            return [[pattern.format(year=week.year, week=week.week) for week in weeks]]
        return [list(map(self.chance.choice(DATES), self.plant.weeks))]

    def wide(self, corner, series, write, totals):
        *upper, headers = self.periods()
        rows = [[name, *map(write, values)] for name, values in series]
        if totals:
            for row, (_, values) in zip(rows, series, strict=True):
                row.append(write(sum(values)))
            sums = [sum(column) for column in zip(*(values for _, values in series), strict=True)]
            rows.append([self.chance.choice(["Total", "Grand Total", "SUM"]), *map(write, [*sums, sum(sums)])])
        table = [[corner, *headers, *["Total"] * totals], *rows]
        if not upper and self.maybe():
            table[0][0] = "Week starting" + corner[corner.find(" (") :] * ("(" in corner)
            return [list(row) for row in zip(*table, strict=True)]
        return [*([None, *row] for row in upper), *table]

    def demand(self):
        plant = self.plant
        if not self.maybe():
            series = [(self.name(name), plant.demand[name]) for name in self.shuffled(plant.products)]
            return self.wide(self.word("Product"), series, self.number, self.maybe())
        spell, rows = self.chance.choice(DATES[:6]), []
        for name, values in plant.demand.items():
            for week, units in zip(plant.weeks, values, strict=True):
                for part in (30, units - 30) if units else ():
                    due = spell(week + timedelta(days=self.chance.randint(0, 6)))
                    rows.append([45000 + len(rows), self.name(name), due, self.number(part), "Acme, Inc."])
        return [["Order", self.word("Product"), "Due date", "Qty", "Customer"], *self.shuffled(rows)]

    def products(self):
        plant = self.plant
        columns = {self.word(name): column for name, column in plant.data.items()}
        header, convert = self.chance.choice(
            [("Time per unit", lambda r: 1 / r), ("Units per hour", int), ("Time per unit (s)", lambda r: 3600 / r)]
        )
        columns[header] = {name: convert(rate) for name, rate in plant.rate.items()}
        columns |= {"Description": dict.fromkeys(plant.products, "A drink")} if self.maybe() else {}
        order = self.shuffled(list(columns))
        rows = [[name, *(self.number(columns[each][name]) for each in order)] for name in plant.products]
        return [[self.word("Product"), *order], *rows]

    def changeovers(self, role, matrices):
        names, title = self.plant.products, self.word(role)
        unit, write = self.durations() if role == "Setup time" else ("", self.number)
        as_list, by_sheet = self.maybe(), self.maybe(0.5) or None in matrices
        across, turned, dash = self.shuffled(names), by_sheet and self.maybe(0.15), self.maybe()
        corner = "To \\ From" if turned else self.chance.choice(["From", "From \\ To", None if by_sheet else "From"])
        header = [corner and corner + unit, *map(self.name, across)]
        if as_list:
            header = ["From product", "To product", f"Changeover{unit}" if role == "Setup time" else "Cost"]
        tables = {}
        for line, matrix in matrices.items():
            rows = [[a, b, write(value)] for (a, b), value in matrix.items() if a != b]
            if not as_list:
                rows = [
                    [
                        self.name(a),
                        *("-" if a == b and dash else write(matrix[(b, a) if turned else (a, b)]) for b in across),
                    ]
                    for a in self.shuffled(names)
                ]
            name = f"{title}{f' {line}' * (by_sheet and bool(line))}{unit * (not corner and not as_list)}"
            table = tables.setdefault(name, [header if by_sheet else [self.word("Line"), *header]])
            table += rows if by_sheet else [[line, *row] for row in rows]
        return tables

    def dressed(self, name, rows):
        """With titles, a margin, empty rows and notes."""
        rows = list(rows)
        if self.maybe() and len(rows) > 3:
            rows.insert(self.chance.randint(3, len(rows) - 1), [])
        if self.maybe():
            rows += [[], ["* Ask stores about pallets before the shutdown."]]
        margin = [None] * self.chance.choice([0, 0, 1, 2])
        titles = [[], [[f"Filling hall: {name}"]], [["Weekly report"], ["Printed", datetime(2026, 12, 11)], []]]
        titles.append([["Plant:", "Bangkok"], ["Date:", "11.12.2026"], ["Prepared by", "Planning"], []])
        return [*([[*margin, name]] if self.one_sheet else self.chance.choice(titles)), *(margin + row for row in rows)]

    def sheets(self):
        plant = self.plant
        unit, write = self.durations()
        tables = {
            self.word("Products"): self.products(),
            self.word("Demand"): self.demand(),
            self.word("Capacity"): self.wide(self.word("Line") + unit, [*plant.capacity.items()], write, self.maybe()),
            self.word("Lines"): [[self.word("Line"), self.word("Starting product")], *map(list, plant.start.items())],
            self.word("Settings"): [["Setting", "Value"], ["Setup cost per hour", 120], ["Strict periods", "Yes"]],
            **self.changeovers("Setup time", plant.times),
            **(self.changeovers("Setup cost", plant.costs) if plant.costs else {}),
        }
        dressed = {name: self.dressed(name, tables[name]) for name in self.shuffled(list(tables))}
        return {"Sheet1": [row for rows in dressed.values() for row in (*rows, [])]} if self.one_sheet else dressed

    def write(self, folder):
        self.written = self.sheets()
        if self.kind == "folder":
            encoding = self.chance.choice(["utf-8", "utf-8-sig", "utf-16"])
            return sheets.folder(folder / "plant", self.written, self.chance.choice(",;\t|"), encoding)
        return getattr(sheets, self.kind)(folder / f"plant.{self.kind}", self.written)


def facts(problem):
    """What a problem says, whatever the order of its lines and the last digit of a converted time."""
    lines = {
        line.name: (
            line.capacity,
            line.starting_product,
            {product: (round(rate.time_per_unit, 12), rate.min_lot) for product, rate in line.rates.items()},
            line.changeovers.time.tolist(),
            line.changeovers.cost.tolist(),
        )
        for line in problem.lines
    }
    return problem.products, lines, problem.period_dates, problem.strict_periods
