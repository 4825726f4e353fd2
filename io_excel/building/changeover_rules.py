"""Changeovers that follow from what changes between two products: their colour, size or allergen."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from io_excel.book import Tables
from io_excel.building.prices import Pricing
from io_excel.building.settings import Settings, read_settings
from io_excel.building.sheet import Sheet, Sheets
from io_excel.columns import RULES
from io_excel.findings import Findings, shown, suggestion
from solver import Product
from solver.problem import Floats


class ChangeoverRule(NamedTuple):
    """A blank `source`, `target` or `line` means any. An infinite `time` forbids."""

    row: int
    attribute: str
    source: str
    target: str
    line: str
    time: float
    cost: float
    name: str


class Ruled(NamedTuple):
    """Matrices over some products. `named` is a position in `ChangeoverRules.names`, or -1."""

    time: Floats
    cost: Floats
    named: NDArray[np.int16]


class ChangeoverRules:
    """False where the workbook has none."""

    def __init__(
        self, sheets: Sheets, products: dict[str, int], lines: Collection[str], settings: Settings, pricing: Pricing
    ) -> None:
        self.adds_up = settings["Changeovers combine"] == "sum"
        self.values: dict[str, list[str]] = {}
        """By attribute, each product's."""
        self._stated = RULES in sheets
        self.rules = list(self._read(sheets, products, lines, pricing)) if self._stated else []
        self.own_lines = {rule.line for rule in self.rules if rule.line}
        self.names = tuple(dict.fromkeys(rule.name for rule in self.rules if rule.name))[: np.iinfo(np.int16).max]

    @classmethod
    def stated_in(cls, tables: Tables) -> "ChangeoverRules":
        """As far as they can be read: tables that are being edited may have faults."""
        sheets = {name: Sheet(table, Findings()) for name, table in tables.items()}
        rows, settings = sheets["Products"].by_name("Product", "product"), read_settings(sheets.get("Settings"), 0)
        return cls(sheets, rows, (), settings, Pricing.of(sheets, settings))

    def __bool__(self) -> bool:
        return self._stated

    def _read(
        self, sheets: Sheets, rows: dict[str, int], lines: Collection[str], pricing: Pricing
    ) -> Iterator[ChangeoverRule]:
        sheet, products = sheets[RULES], sheets["Products"]
        seen: dict[object, int] = {}
        for row in sheet.rows():
            own = sheet.record(row)
            attribute, source, target, line = (own[name] or "" for name in ("Attribute", "From", "To", "Line"))
            if line and lines:
                sheet.known(row, "Line", lines, "line", "Capacity or Shifts")
            if attribute and attribute not in self.values:
                self._read_attribute(sheet, row, attribute, products, rows)
            if attribute not in self.values:
                continue
            for column, value in (("From", source), ("To", target)):
                if value and value not in self.values[attribute]:
                    hint = suggestion(value, filter(None, self.values[attribute]))
                    text = f"names {shown(value)}, which no product has as its {attribute}.{hint}"
                    if "" in self.values[attribute] and not hint:
                        text += ' A rule can name products with none once they have a value, such as "None".'
                    sheet.fault(row, column, f"{text} Correct it, or leave it blank for any.")
            if attribute == "Product" and source and source == target:
                remedy = "A product's cleaning after its Max lot belongs on the diagonal of Setup time."
                sheet.warn(row, "To", f"is the same product as From, so the rule is never used. {remedy}")
            first = sheet.first_time(seen, (attribute, source, target, line), row, "Attribute", "the rule")
            if first and (time := own["Time"]) is not None:
                cost = time if math.isinf(time) else pricing.cost(own["Cost"], time)
                yield ChangeoverRule(row, attribute, source, target, line, time, cost, own["Name"] or "")

    def _read_attribute(self, sheet: Sheet, row: int, attribute: str, products: Sheet, rows: dict[str, int]) -> None:
        if not products.has(attribute):
            hint = suggestion(attribute, map(str, products.table.headers))
            text = f"names the attribute {shown(attribute)}, but Products has no such column.{hint}"
            sheet.fault(row, "Attribute", f"{text} Correct it, or add the column.")
            return
        self.values[attribute] = [products.words(each, attribute) for each in rows.values()]
        if not any(self.values[attribute]):
            text = f"names the attribute {shown(attribute)}, which is blank for every product, so it never changes."
            sheet.warn(row, "Attribute", f"{text} Fill it in on Products.")

    def labelled(self, products: tuple[Product, ...]) -> tuple[Product, ...]:
        if not self.values:
            return products
        own = (tuple(zip(self.values, values, strict=True)) for values in zip(*self.values.values(), strict=True))
        return tuple(replace(product, attributes=each) for product, each in zip(products, own, strict=True))

    def closest(self, attribute: str, line: str | None, products: Sequence[int]) -> NDArray[np.int32]:
        """For each pair, the position in `rules` of the attribute's rule that counts, or -1."""
        values = [self.values[attribute][product] for product in products]
        codes = {value: code for code, value in enumerate(dict.fromkeys(values))}
        found = np.full((len(codes), len(codes)), -1, np.int32)
        own = [(at, r) for at, r in enumerate(self.rules) if r.attribute == attribute and r.line in ("", line)]
        # From the loosest to the closest, so that each overwrites those that give way to it.
        for at, rule in sorted(own, key=lambda each: (bool(each[1].line), bool(each[1].source), bool(each[1].target))):
            if all(not value or value in codes for value in (rule.source, rule.target)):
                unchanged = None if rule.source and rule.target else found.diagonal().copy()
                found[tuple(codes[value] if value else slice(None) for value in (rule.source, rule.target))] = at
                if unchanged is not None:
                    np.fill_diagonal(found, unchanged)
        positions = np.array([codes[value] for value in values], np.intp)
        return np.asarray(found[np.ix_(positions, positions)])

    def between(self, line: str | None, source: int, target: int) -> list[ChangeoverRule]:
        """Those that count for a pair of products, the longest first."""
        found = (int(self.closest(attribute, line, (source, target))[0, 1]) for attribute in self.values)
        return sorted((self.rules[at] for at in found if at >= 0), key=lambda rule: -rule.time)

    def matrices(self, line: str | None, products: Sequence[int]) -> Ruled:
        """A changeover is named after the longest of its rules that has a name and, unless times add up, sets it."""
        shape, combine = (len(products),) * 2, np.add if self.adds_up else np.maximum
        time, cost, longest, named = np.zeros(shape), np.zeros(shape), np.zeros(shape), np.full(shape, -1, np.int16)
        places = {name: at for at, name in enumerate(self.names)}
        times = np.array([*(rule.time for rule in self.rules), 0.0])
        costs = np.array([*(rule.cost for rule in self.rules), 0.0])
        names = np.array([*(places.get(rule.name, -1) for rule in self.rules), -1], np.int16)
        for attribute in self.values:
            rule = self.closest(attribute, line, products)
            time, cost = combine(time, times[rule]), combine(cost, costs[rule])
            leads = (times[rule] > longest) & (names[rule] >= 0)
            longest, named = np.where(leads, times[rule], longest), np.where(leads, names[rule], named)
        return Ruled(time, cost, named if self.adds_up else np.where(longest < time, np.int16(-1), named))
