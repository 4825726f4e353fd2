"""The four steps as a workbook's tables."""

from datetime import datetime, timedelta

from io_excel import Book, build_book
from io_excel.book import Tables, Value
from io_excel.reading.numbers import tidy
from io_excel.weekdays import weekdays
from lotline.editing.cells import with_records, with_setting
from lotline.new_plant.steps import Changeovers, Demand, Lines, Products
from lotline.plant_setup import propose, set_up


class NewPlant:
    def __init__(self, today: datetime) -> None:
        self._today, self.lines = today, Lines()
        self.products = Products(self.lines)
        self.changeovers, self.demand = Changeovers(self.products), Demand(self.products, today)
        self.steps = self.lines, self.products, self.changeovers, self.demand

    def book(self) -> Book:
        """With what How your plant works would propose. Raises `InputError`."""
        plain = build_book(self._tables())
        return build_book(set_up(plain, propose(plain, self._today)))

    def _tables(self) -> Tables:
        lines, names, own = self.lines, self.products.names, self.products.cells
        columns = [key for key in ("Description", "Unit", "Opening stock", "Min lot") if any(k == key for _, k in own)]
        shifts: list[dict[Value, Value]] = [
            {str(each.key): lines.cells[row, each.key] for each in lines.fields} for row in lines.filled_rows
        ]
        rows: dict[str, list[dict[Value, Value]]] = {
            "Products": [{"Product": names[row], **{key: own.get((row, key)) for key in columns}} for row in names],
            "Demand": [
                {
                    "Product": name,
                    **{date: self.demand.cells.get((row, at)) for at, date in enumerate(self.demand.periods)},
                }
                for row, name in names.items()
            ],
            "Rates": [
                {"Line": line, "Product": name, "Time per unit": 1 / speed}
                for key, line in lines.names.items()
                for row, name in names.items()
                if isinstance(speed := own.get((row, key)), int | float) and speed
            ],
            "Setup time": [
                {"From": name, **{other: self._changeover(row, key) for key, other in names.items()}}
                for row, name in names.items()
            ],
            "Shifts": [{**shift, "Day": day} for shift in shifts for day in weekdays(shift["Day"])],
        }
        tables: Tables = {}
        for name, records in rows.items():
            tables = with_records(tables, name, records)
        tables = with_setting(with_setting(tables, "Time unit", "hours"), "Show rates", "yes")
        if len(self.demand.periods) == 1:
            tables = with_setting(tables, "Horizon end", self.demand.periods[0] + timedelta(days=self.demand.days))
        return tables

    def _changeover(self, source: int, target: int) -> Value:
        minutes = self.changeovers.cells.get((source, target), self.changeovers.if_blank(source, target))
        return tidy(minutes / 60) if isinstance(minutes, int | float) else minutes or 0
