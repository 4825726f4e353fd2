"""Changeover rules as a plant thinks of them: a small table for each attribute."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QLineEdit, QScrollArea, QWidget

from gui.data.rule_table import RuleModel, RuleTable
from gui.widgets.controls import drop_down, push_button, refill
from gui.widgets.dialogs import tell
from gui.widgets.forms import Form
from gui.widgets.labels import column, label, restyle, row
from gui.widgets.number_fields import NumberField
from io_excel import Finding
from io_excel.book import Tables, Value
from io_excel.building.lines import IDLE_RULES
from io_excel.columns import FIELDS, RULES
from io_excel.findings import listed
from lotline.editing import attributes, cells
from lotline.editing.attributes import RuleKey
from lotline.editing.unread_columns import UnreadColumn, with_unread_column
from solver import Problem

_HINT = "From the row to the column, {}. A blank follows Any, and X forbids. Setup time overrides these, pair by pair."
_NONE_YET = (
    "Where changeovers depend on colour, size or allergen, a small table for each of these gives every pair of "
    "products its changeover. A new product then needs only its attributes."
)
_OWN_COLUMNS = ("Family", "Product")
_LINE = "Line"


class AttributeCard(QWidget):
    def __init__(self, attribute: str, problem: Problem) -> None:
        super().__init__()
        self.table, self.name, self.note = RuleTable(attribute, problem), QLineEdit(), label(role="muted", wrap=True)
        self.name.setPlaceholderText("Name on the paper")
        self.name.setAccessibleName(f"Name of a change of {attribute}")
        self.name.setFixedWidth(10 * self.fontMetrics().height())
        header = row(label(attribute, "heading"), self.name, None, spacing=10)
        self.setLayout(column(header, self.note, row(self.table, None), None, spacing=4))


class RulesPage(QFrame):
    edited = Signal(str, object)
    """As `Grid.edited`."""
    list_wanted = Signal()
    add_wanted = Signal()
    """To be answered by `add`, with the columns that the file has to offer."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._tables: Tables = {}
        self._faults: Mapping[int, str] = {}
        self.problem = Problem((), (), ())
        """The last without faults, for its time unit."""
        self.cards: dict[str, AttributeCard] = {}
        self.line, self.measure = drop_down("Line"), drop_down("Shown", items=["Time", "Cost", "Name"])
        self.combine = drop_down("Where several attributes change")
        refill(self.combine, [("The longest counts", "longest"), ("Times add up", "sum")])
        self.line.activated.connect(self._refresh)
        self.measure.activated.connect(self._refresh)
        self.combine.activated.connect(self._set_combining)
        self._hint = label(role="muted", wrap=True)
        add, as_list = (
            push_button("Add an attribute…", self.add_wanted.emit),
            push_button("Show as a list", self.list_wanted.emit),
        )
        self._idle, idle = QWidget(), label("Setup time has an entry for every pair, so these rules are not used.")
        idle.setProperty("tone", "warning")
        self._idle.setLayout(row(idle, push_button("Clear Setup time", self._clear_setup_time), None, spacing=10))
        inner, scroll = QWidget(), QScrollArea(widgetResizable=True)
        self._places = QGridLayout()
        self._places.setHorizontalSpacing(36)
        self._places.setVerticalSpacing(12)
        inner.setLayout(column(row(self._places, None), None))
        scroll.setWidget(inner)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for part in (inner, scroll.viewport()):
            part.setAutoFillBackground(False)
        header = row(label(RULES, "heading"), self.line, self.measure, self.combine, None, add, as_list, spacing=10)
        self.setLayout(column(header, self._hint, self._idle, scroll, margin=10, spacing=8))

    def show_tables(self, tables: Tables, faults: Sequence[Finding], warnings: Sequence[Finding]) -> None:
        self._tables = tables
        self._idle.setVisible("Setup time" in tables and any(each.message.endswith(IDLE_RULES) for each in warnings))
        self._faults = {each.row: each.message for each in faults if each.table == RULES and each.row is not None}
        stated = (each["Line"] for name in ("Shifts", "Capacity") for each in cells.records(tables.get(name)))
        own = {key.line for key in attributes.rule_rows(tables)}
        lines = [str(name) for name in dict.fromkeys([*stated, *sorted(own)]) if name]
        chosen = self.line.currentData()
        refill(self.line, [("All lines", ""), *((name + " (own rules)" * (name in own), name) for name in lines)])
        self.line.setCurrentIndex(max(self.line.findData(chosen), 0))
        self.combine.setCurrentIndex(int(cells.stated_settings(tables).get("Changeovers combine") == "sum"))
        self._refresh()

    def finish_typing(self) -> None:
        for card in list(self.cards.values()):
            card.table.finish_typing()
            if card.name.isModified():
                card.name.editingFinished.emit()

    def add(self, unread: Mapping[str, UnreadColumn]) -> None:
        taken, choice, name = attributes.attributes(self._tables), QComboBox(editable=True), QLineEdit()
        own = [str(header) for header in self._tables["Products"].headers if header not in FIELDS["Products"]]
        known = [*map(str, self._tables["Products"].headers), *FIELDS["Products"]]
        barred = {each.casefold() for each in (*known, _LINE)}
        unread = {header: cells for header, cells in unread.items() if header.casefold() not in barred}
        choice.addItems([each for each in (*own, *unread, *_OWN_COLUMNS) if each not in taken])
        choice.setCurrentText("")
        time = NumberField(1)
        time.setSuffix(f" {self.problem.time_unit}")
        name.setPlaceholderText("Such as Size change")
        fields = {"&Attribute": choice, "Any &change takes": time, "&Name": name}
        note = "A column of Products, such as Colour or Size. A new one is added there, for each product's value."
        if unread:
            note += f" Your file has values for {listed(list(unread))}: choose one to take them."
        if Form(self, "Add an attribute", "Add", fields, note).ask() and (typed := choice.currentText().strip()):
            attribute = next((each for each in (*known, *unread) if each.casefold() == typed.casefold()), typed)
            if attribute in taken:
                tell(self, f"{attribute} has its table already.")
            elif self._allowed(attribute):
                tables = self._tables
                tables = with_unread_column(tables, attribute, unread[attribute]) if attribute in unread else tables
                changed = attributes.with_attribute(tables, attribute, time.value(), name.text().strip())
                self.edited.emit(f"Add {attribute}", changed)

    def _allowed(self, attribute: str) -> bool:
        if is_line := attribute.casefold() == _LINE.casefold():
            remedy = "To give a line its own times, choose it above the tables. Otherwise choose another name."
            tell(
                self, f"{_LINE} cannot be an attribute: in Products, that column says where a product is made.", remedy
            )
        return not is_line

    def _clear_setup_time(self) -> None:
        self.edited.emit("Clear Setup time", attributes.without_setup_times(self._tables))

    def _refresh(self) -> None:
        named = attributes.attributes(self._tables)
        line, measure = self.line.currentData() or "", self.measure.currentText()
        for attribute in self.cards.keys() - named:
            self.cards[attribute].hide()
            self.cards.pop(attribute).deleteLater()
        for attribute in named:
            card = self.cards.get(attribute) or self._new_card(attribute)
            card.table.rules.problem = self.problem
            card.table.rules.show_rules(self._tables, line, measure, self._faults)
            card.table.fit()
            card.name.setText(attributes.usual_name(self._tables, attribute))
            overridden = self._overridden(card.table.rules)
            card.note.setText(self._note(card.table.rules, overridden))
            card.note.setVisible(bool(card.note.text()))
            restyle(card.note, "tone", "warning" if overridden else None)
        self._arrange()
        said = {
            "Time": f"in {self.problem.time_unit} or as 10 min",
            "Cost": "where it is not priced by its time",
            "Name": "as the paper has it",
        }
        self._hint.setText(_HINT.format(said[measure]) if named else _NONE_YET)
        for choice in (self.measure, self.combine):
            choice.setVisible(bool(named))
        self.line.setVisible(
            bool(named) and (self.line.count() > 2 or any(k.line for k in attributes.rule_rows(self._tables)))
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """As many side by side as there is room for."""
        cards = [self.cards[attribute] for attribute in attributes.attributes(self._tables) if attribute in self.cards]
        widest = max((card.table.sizeHint().width() for card in cards), default=0)
        across = max((self.width() - 20) // (max(widest, 300) + self._places.horizontalSpacing()), 1)
        for at, card in enumerate(cards):
            self._places.removeWidget(card)
            self._places.addWidget(card, *divmod(at, across))

    def _note(self, rules: RuleModel, overridden: bool) -> str:
        if not any(each.get(rules.attribute) is not None for each in cells.records(self._tables["Products"])):
            return f"Enter each product's {rules.attribute} under Products."
        own = [] if rules.line else rules.own_lines()
        if overridden:
            return f"No line uses this table. Each has its own: {listed(own)}. Choose a line above."
        return f"Own rules on {listed(own)} come before these. Choose a line above to change them." if own else ""

    def _overridden(self, rules: RuleModel) -> bool:
        """Whether it is the table for all lines, and each line's own rules leave it nothing to say."""
        lines = [self.line.itemData(at) for at in range(1, self.line.count())]
        return not rules.line and bool(lines) and all(map(rules.gives_way_on, lines))

    def _new_card(self, attribute: str) -> AttributeCard:
        card = self.cards[attribute] = AttributeCard(attribute, self.problem)
        card.table.entered.connect(lambda column, entries: self._enter(attribute, column, entries))
        card.name.editingFinished.connect(lambda: self._name(attribute, card.name.text().strip()))
        card.table.add_menu_action("Rename the row's value…", lambda: self._rename_value(card.table))
        if attribute not in FIELDS["Products"]:
            card.table.add_menu_action("Rename the attribute…", lambda: self._rename(attribute))
        card.table.add_menu_action("Remove the attribute", lambda: self._remove(attribute))
        return card

    def _enter(self, attribute: str, column: str, entries: Mapping[RuleKey, Value]) -> None:
        self.edited.emit(f"Edit the rules for {attribute}", attributes.with_entries(self._tables, column, entries))

    def _name(self, attribute: str, name: str) -> None:
        """Rules with a name of their own keep it."""
        usual, table = attributes.usual_name(self._tables, attribute), cells.shown_table(self._tables, RULES)
        rows, at = attributes.rule_rows(self._tables).items(), table.headers.index("Name")
        keys = [
            key for key, own in rows if key.attribute == attribute and (cells.value_at(table, own, at) or "") == usual
        ]
        if name != usual:
            self._enter(attribute, "Name", dict.fromkeys(keys, name or None))

    def _set_combining(self) -> None:
        self.edited.emit(
            "Change how changeovers combine",
            cells.with_setting(self._tables, "Changeovers combine", self.combine.currentData()),
        )

    def _rename_value(self, table: RuleTable) -> None:
        rules = table.rules
        old = rules.values[table.currentIndex().row()]
        if old and (new := self._ask_name(old, rules.values)):
            self.edited.emit(f"Rename {old}", cells.with_renamed(self._tables, rules.attribute, old, new))

    def _rename(self, old: str) -> None:
        new = self._ask_name(old, [*self._tables["Products"].headers, *FIELDS["Products"]])
        if new and self._allowed(new):
            self.edited.emit(f"Rename {old}", attributes.with_attribute_renamed(self._tables, old, new))

    def _remove(self, attribute: str) -> None:
        self.edited.emit(f"Remove {attribute}", attributes.without_attribute(self._tables, attribute))

    def _ask_name(self, old: str, taken: Sequence[Value]) -> str:
        field = QLineEdit(old)
        field.selectAll()
        if not Form(self, "Rename", "Rename", {"&New name": field}, "Products and the rules change together.").ask():
            return ""
        new = field.text().strip()
        if new != old and new in taken:
            tell(self, f"There is a {new} already. Choose another name.")
        return "" if new in taken else new
