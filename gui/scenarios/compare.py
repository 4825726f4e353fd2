"""Two scenarios side by side: their figures, their timelines, what moved and what differs in the data."""

from dataclasses import replace
from typing import Any

from PySide6.QtGui import QAction, QFont
from PySide6.QtWidgets import QHeaderView, QSplitter, QStackedLayout, QTabWidget, QWidget

from gui.charts.timeline import Timeline
from gui.frame.shell import Shell
from gui.frame.views import Listing, ScenarioView, placeholder
from gui.look import theme
from gui.widgets.controls import drop_down, push_button
from gui.widgets.labels import card, column, label, restyle, row
from gui.widgets.tables import Index, Role, RowsModel, is_number
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.comparing.data import data_differences
from lotline.comparing.moves import what_moved
from lotline.comparing.plans import Figure, compare, is_later
from lotline.floor.words import ChangeWords
from lotline.folding import open_times
from lotline.scenarios import on_new_data
from solver import Evaluation, evaluate
from solver.reporting.figures import late_units
from solver.reporting.notation import written
from solver.reporting.run_parts import Part
from solver.tolerances import UNSEEN

AS_OPENED = "The file's own Schedule"


def _is_percentage(figure: Figure) -> bool:
    return "%" in figure.group + figure.name


class FiguresModel(RowsModel):
    """A row a figure, under a heading row for each group."""

    def __init__(self) -> None:
        super().__init__()
        self.figures: list[Figure | None] = []

    def tabulate(self, figures: list[Figure]) -> list[tuple[Any, ...]]:
        rows: list[tuple[Any, ...]] = []
        self.figures = []
        for before, figure in zip((None, *figures), figures, strict=False):
            if before is None or before.group != figure.group:
                rows.append((figure.group, None, None, None))
                self.figures.append(None)
            change = None if figure.left is None or figure.right is None else figure.right - figure.left
            visible = change and abs(change) >= (0.05 if _is_percentage(figure) else 0.005)
            rows.append((figure.name, figure.left, figure.right, change if visible else None))
            self.figures.append(figure)
        return rows

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        figure, value = self.figures[index.row()], self.rows[index.row()][index.column()]
        if role == Role.FontRole and (figure is None or figure.name == "Total"):
            font = QFont()
            font.setWeight(QFont.Weight.DemiBold)
            return font
        if figure and role == Role.DisplayRole and is_number(value):
            size = written(round(abs(value), 1), "g") if _is_percentage(figure) else formats.amount(abs(value))
            return ("−" if value < 0 else "+") + size if index.column() == 3 else size
        if figure and role == Role.DisplayRole and index.column() == 0:
            return f"   {value}"
        if figure and role == Role.ForegroundRole and index.column() == 3 and value and figure.better:
            return theme.colours().good if value * figure.better > 0 else theme.colours().bad
        return super().data(index, role)


class CompareView(ScenarioView):
    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self._entries: dict[str, Scenario] = {}
        self._pair: tuple[Scenario, Scenario] | None = None
        self._as_opened: Scenario | None = None
        self._before_solve: Scenario | None = None
        self._current_name = ""
        self.left, self.right = drop_down("Scenario A", 300), drop_down("Scenario B", 300)
        self.timelines = Timeline(), Timeline()
        self.timelines[0].link_to(self.timelines[1])
        self._titles = label("", "heading"), label("", "heading")
        for choice in (self.left, self.right):
            choice.activated.connect(self._show_chosen)
        self.verdict = label("", "heading")
        self._figures_model = FiguresModel()
        self.figures = Listing("Figures", self._figures_model)
        self.figures.table.setAlternatingRowColors(False)
        self.moves, self.differences = Listing("What moved"), Listing("What differs in the data")
        timelines = QWidget()
        timelines.setLayout(column(self._titles[0], self.timelines[0], self._titles[1], self.timelines[1], margin=8))
        self.tabs = QTabWidget()
        for page in (timelines, self.moves, self.differences):
            self.tabs.addTab(page, "Timelines")
        halves = QSplitter(childrenCollapsible=False, handleWidth=10)
        halves.addWidget(card(column(self.figures, margin=6)))
        halves.addWidget(card(column(self.tabs, margin=4)))
        halves.setStretchFactor(1, 1)
        halves.setSizes([self.fontMetrics().averageCharWidth() * 74, 900])
        choices = row(label("A", "heading"), self.left, label("  B", "heading"), self.right, spacing=8)
        choices.addSpacing(14)
        choices.addWidget(self.verdict, 1)
        both, alone = QWidget(), QWidget()
        layout = column(choices, spacing=8)
        layout.addWidget(halves, 1)
        both.setLayout(layout)
        self._offers = row(None, None)
        invitation = "Try a change in a new scenario, or add the plant's own plan, to see the two side by side here."
        alone.setLayout(column(None, placeholder(invitation), self._offers, None))
        self._pages = QStackedLayout(self)
        self._pages.addWidget(alone)
        self._pages.addWidget(both)
        self._document.opened.connect(self._on_opened)

    def offer(self, *actions: QAction) -> None:
        """The ways to a second scenario, shown while there is only one."""
        for action in actions:
            button = push_button(action.text().replace("&", ""), action.trigger)
            self._offers.insertWidget(self._offers.count() - 1, button)

    def show_pair(self, left: str, right: str, *, moves: bool = False) -> None:
        self._window.show_view(self)
        self.refresh()
        self.left.setCurrentText(left)
        self.right.setCurrentText(right)
        self.tabs.setCurrentIndex(int(moves))
        self._show_chosen()

    def show_moves_since(self, before: Scenario) -> None:
        """`before` is the current scenario as it stood before a solve."""
        self._before_solve = replace(before, name=f"{before.name}, before the solve")
        self.show_pair(self._before_solve.name, before.name, moves=True)

    def refresh(self) -> None:
        current = self._document.current
        self._entries = {scenario.name: scenario for scenario in self._document.scenarios}
        if self._before_solve:
            self._entries.setdefault(self._before_solve.name, self._before_solve)
        opened = self._as_opened
        if opened and all(scenario.plan != opened.plan for scenario in self._document.scenarios):
            self._entries.setdefault(opened.name, opened)
        self._pages.setCurrentIndex(int(len(self._entries) > 1))
        if current is None or len(self._entries) < 2:
            return
        left, right = self.left.currentText(), self.right.currentText()
        if right not in self._entries or (current.name != self._current_name and current.name != left):
            left, right = (right if left == current.name else left), current.name
        if left not in self._entries or left == right:
            left = next(name for name in self._entries if name != right)
        self._current_name = current.name
        for choice, name in ((self.left, left), (self.right, right)):
            choice.clear()
            choice.addItems(list(self._entries))
            choice.setCurrentText(name)
        self._show_chosen()

    def _on_opened(self) -> None:
        """A Schedule typed beside the data stays on offer after a solve has replaced it."""
        current, self._as_opened = self._document.current, None
        if current and (book := current.book).plan:
            self._as_opened = replace(on_new_data(current, book, evaluate(book.problem, book.plan)), name=AS_OPENED)
        self._before_solve = None
        self.left.clear()
        self.right.clear()

    def _show_chosen(self) -> None:
        left, right = self._entries[self.left.currentText()], self._entries[self.right.currentText()]
        if self._pair == (left, right):
            return
        self._pair = left, right
        # Both fold alike, so that a time stands above itself.
        problems = [scenario.book.problem for scenario in self._pair if scenario.book.problem.period_dates]
        begins = max((problem.period_edges[0] for problem in problems), default=0.0)
        both = [(max(start, begins), end) for each in problems for start, end in open_times(each) if end > begins]
        for side, scenario, title, timeline in zip("AB", self._pair, self._titles, self.timelines, strict=True):
            title.setText(f"{side}   {scenario.name}" + ("" if scenario.evaluation else " has no plan yet"))
            timeline.also_open = both if scenario.book.problem.period_dates else []
            timeline.show_plan(scenario.evaluation)
        plans = (left.evaluation, right.evaluation) if left.evaluation and right.evaluation else None
        unsolved = "Both scenarios need a plan. Solve the one that has none."
        rows = self._figures_model.tabulate(compare(*plans) if plans else [])
        self.figures.show_rows(("", "A", "B", "B − A"), rows, unsolved)
        self.figures.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        moves = _move_rows(*plans) if plans else []
        same = "Both plans have the same runs, but for trifles."
        if plans and bool(plans[0].problem.period_dates) != bool(plans[1].problem.period_dates):
            same = "Only one of the two has dates, so their runs cannot be compared."
        self.moves.show_rows(
            ("ID", "Product", "Change", "In A", "Quantity", "In B", "Quantity"), moves, same if plans else unsolved
        )
        differences = data_differences(left.book.tables, right.book.tables)
        self.differences.show_rows(("Table", "Where", "In A", "In B"), differences, "Both have the same data.")
        self.tabs.setTabText(1, f"What moved ({formats.quantity(len(moves))})")
        self.tabs.setTabText(2, f"Differences in the data ({formats.quantity(len(differences))})")
        text, tone = _verdict(*plans) if plans else ("", None)
        self.verdict.setText(text)
        restyle(self.verdict, "tone", tone)


def _verdict(left: Evaluation, right: Evaluation) -> tuple[str, str | None]:
    if left.problem.cost_unit != right.problem.cost_unit:
        return "One is priced in line time and the other is not, so the costs are not like for like.", "warning"
    if left.problem.periods != right.problem.periods:
        return "The horizons or their periods differ, so the costs are not like for like.", "warning"
    change, short = right.cost - left.cost, right.total_short - left.total_short
    share = f" ({written(100 * abs(change) / left.cost, '.1f')} %)" if left.cost > 0 else ""
    text = f"B costs {formats.cost(right.problem, abs(change))} {'less' if change < 0 else 'more'} than A{share}"
    text = text if abs(change) >= 0.005 else "Both cost the same"
    if abs(short) > UNSEEN:
        text += f", and is {formats.unit_amount(right.problem, abs(short))} {'less' if short < 0 else 'more'} short"
    if later := is_later(left, right):
        units = float(late_units(right).sum() - late_units(left).sum())
        text += f", {'but' if change < 0.005 else 'and'} B delivers "
        text += f"{formats.unit_amount(right.problem, units)} more late" if units >= 0.5 else "some later"
    if broken := [side for side, evaluation in zip("AB", (left, right), strict=True) if not evaluation.valid]:
        return f"{text}. {' and '.join(broken)} {'break' if broken[1:] else 'breaks'} rules.", "warning"
    if change < 0 and (later or short > UNSEEN):
        return f"{text}.", "warning"
    better = not later and right.beats(left) and right.total_short <= UNSEEN
    return f"{text}.", "good" if better and (abs(change) >= 0.005 or short < -UNSEEN) else None


def _move_rows(left: Evaluation, right: Evaluation) -> list[tuple[Any, ...]]:
    words = ChangeWords(right.problem)

    def side(run: Part | None) -> tuple[str, float | None]:
        return (f"{run.line}, {words.when(run)}", run.quantity) if run else ("", None)

    def product(run: Part) -> str:
        return formats.described(run.product, words.product(run).description)

    return [
        (str(change.id), product(change.run), words.what(change), *side(change.before), *side(change.after))
        for change in what_moved(left, right)
    ]
