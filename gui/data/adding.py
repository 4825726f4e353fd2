"""Add a product and Add a line: one form each, and one step of undo."""

from collections.abc import Collection

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLineEdit, QWidget

from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.widgets.forms import Form, choice_field
from gui.widgets.labels import menu_text
from gui.widgets.number_fields import NumberField
from gui.widgets.product_field import ProductField
from io_excel.book import Book
from io_excel.columns import SECONDS
from lotline import formats
from lotline.editing.adding import with_line, with_product
from lotline.editing.cells import number_of, records

_MOST_SPEEDS = 8
"""With more lines, the speeds are changed under Rates."""
_PRODUCT_NOTE = (
    "It gets that product's costs, lot sizes, attributes, components and changeovers, but no stock or demand. "
    "Check its changeover to and from that product afterwards."
)
_LINE_NOTE = (
    "It gets that line's hours, products, speeds and changeovers, but not its downtime. Change any of it under Data."
)


class _NamingForm(Form):
    def __init__(
        self, parent: QWidget, what: str, taken: Collection[str], fields: dict[str, QWidget], note: str
    ) -> None:
        self.name, self._taken = QLineEdit(), {each.casefold() for each in taken}
        super().__init__(
            parent, f"Add a {what}", "Add", {"&Code" if what == "product" else "&Name": self.name, **fields}, note
        )
        self.name.textChanged.connect(self._check)

    @property
    def new_name(self) -> str:
        return " ".join(self.name.text().split())

    def _refusal(self) -> str:
        return (
            f"{self.new_name} is taken. Choose another."
            if self.new_name.casefold() in self._taken
            else super()._refusal()
        )

    def _check(self) -> None:
        super()._check()
        self.confirm.setEnabled(self.confirm.isEnabled() and bool(self.new_name))


class Adding(QObject):
    def __init__(self, window: Shell, data: DataView) -> None:
        super().__init__(window)
        self._window, self._data = window, data
        product = window.add_action("edit", "Add a &product…", self.add_product, needs="book")
        line = window.add_action("edit", "Add a &line…", self.add_line, needs="book")
        data.page_actions = dict.fromkeys(("Products", "Demand", "Rates"), product)
        data.page_actions |= dict.fromkeys(("Lines", "Capacity", "Shifts"), line)

    def add_product(self) -> None:
        if (scenario := self._data.scenario_to_be("added to")) is None:
            return
        book, problem = scenario.book, scenario.book.problem
        like = ProductField("Like", [(name, at) for at, name in enumerate(formats.products(problem))])
        lines = problem.lines if problem.time_unit in SECONDS and len(problem.lines) <= _MOST_SPEEDS else ()
        description, speeds, shown = QLineEdit(), {line.name: NumberField(0) for line in lines}, dict[str, float]()

        def show_speeds() -> None:
            for line, speed in speeds.items():
                speed.setValue(round(_per_hour(book, line, like.currentData()), 3))
                shown[line] = speed.value()

        for speed in speeds.values():
            speed.setSuffix(" an hour")
            speed.setSpecialValueText("Cannot make it")
        like.currentIndexChanged.connect(show_speeds)
        show_speeds()
        fields: dict[str, QWidget] = {"&Description": description, "&Like": like}
        fields |= {f"On {menu_text(line)}": speed for line, speed in speeds.items()}
        taken = [name for each in problem.products for name in (each.name, each.family) if name]
        if (form := _NamingForm(self._window, "product", taken, fields, _PRODUCT_NOTE)).ask():
            hour = SECONDS["hours"] / SECONDS.get(problem.time_unit, 1)
            typed = {line: speed.value() for line, speed in speeds.items() if speed.value() != shown[line]}
            times = {line: hour / speed if speed else None for line, speed in typed.items()}
            details = form.new_name, description.text().strip(), problem.products[like.currentData()].name, times
            self._data.editor.apply(f"Add {form.new_name}", with_product(scenario.tables, *details))
            self._data.editor.when_applied(lambda: self._show_added(details[0], details[2]))

    def add_line(self) -> None:
        if (scenario := self._data.scenario_to_be("added to")) is None:
            return
        names = [line.name for line in scenario.book.problem.lines]
        like = choice_field([(name, name) for name in names])
        if (form := _NamingForm(self._window, "line", names, {"&Like": like}, _LINE_NOTE)).ask():
            self._data.editor.apply(
                f"Add {form.new_name}", with_line(scenario.tables, form.new_name, like.currentData())
            )
            self._window.show_view(self._data)
            on_shifts = scenario.book.problem.lines[like.currentIndex()].on_shifts
            self._data.show_page("Shifts" if on_shifts else "Capacity")

    def _show_added(self, product: str, like: str) -> None:
        """At its demand, which is what is left to enter."""
        scenario = self._window.document.current
        if scenario and not scenario.draft:
            problem = scenario.book.problem
            new, old = ([each.name for each in problem.products].index(name) for name in (product, like))
            if any(line.changeover(old, new) == (0, 0) for line in problem.lines if {old, new} <= line.rates.keys()):
                self._data.editor.post_notes([f"The changeover from {like} to {product} takes no time. Check that."])
        self._window.show_view(self._data)
        self._data.show_page("Demand")
        if product in (names := self._data.grid.cells.table.column("Product")):
            self._data.grid.go_to(names.index(product), 1)
            self._data.grid.setFocus()


def _per_hour(book: Book, line: str, product: int) -> float:
    """As it is stated, before scrap and efficiency."""
    problem, name = book.problem, book.problem.products[product].name
    if product not in next(each for each in problem.lines if each.name == line).rates:
        return 0.0
    rows = [row for row in records(book.tables.get("Rates")) if (row["Line"], row["Product"]) == (line, name)]
    rows += [row for row in records(book.tables["Products"]) if row["Product"] == name]
    time = next(filter(None, (number_of(row.get("Time per unit")) for row in rows)))
    return SECONDS["hours"] / SECONDS[problem.time_unit] / time
