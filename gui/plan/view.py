"""The Plan view: figures, the timeline and the panels, showing the current scenario or a solve's best so far."""

import math
import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QFocusEvent
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabWidget, QToolButton, QWidget

from gui.charts.legend import Legend
from gui.charts.levels import CrewChart, TankChart
from gui.charts.past import recent_output
from gui.charts.time_chart import GUTTER
from gui.charts.timeline_keys import plan_keys, plant_keys
from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.look import theme
from gui.look.icons import icon
from gui.look.product_colours import BY_PRODUCT, colourings
from gui.plan.charts import PlanCharts
from gui.plan.editing import PlanEditor
from gui.plan.figures import Figures
from gui.plan.master_schedule import MasterPanel
from gui.plan.panels import BreachPanel
from gui.plan.plant_panels import LevelPanel, LinksPanel
from gui.plan.side_panel import SidePanel
from gui.plan.supply_panels import BuyingPanel, ExpiringPanel
from gui.solve.solving import Solving
from gui.widgets.controls import drop_down, new_action, push_button, refill
from gui.widgets.labels import card, column, headed, label, row, splitter
from gui.widgets.product_field import ProductField
from gui.widgets.tables import RIGHT
from gui.widgets.when_seen import WhenSeen
from io_excel.export.words import materials
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.attention import Concern
from lotline.plant.links import Link
from lotline.runs import run_spans, run_summary
from lotline.supply_lists import orders_ahead
from solver import Breach, Evaluation
from solver.plan import RunKey
from solver.sales.expected import expected_service

_ANY_HEIGHT = 100_000


class PlanView(PlanCharts):
    order_wanted = Signal(object)
    """With its position, or None for those that are not on time."""

    def __init__(self, window: Shell, data: DataView, solving: Solving) -> None:
        super().__init__()
        self._window, self._document, self._solving = window, window.document, solving
        self._scenario: Scenario | None = None
        self._lists: list[QWidget] = []
        self._cost_before: float | None = None
        self._next_redraw, self._share = 0.0, 3300
        self.figures, self.side, self.panels = Figures(), SidePanel(), QTabWidget()
        self._legend, self.selected_run, self.master, self.runs_panel = Legend(), label(), MasterPanel(), QWidget()
        self.lanes = drop_down("Lanes", items=["By line", "By product"])
        self.colours, self.plant_legend = drop_down("Colours", 190), Legend(indent=GUTTER)
        self.tanks, self.crews = (
            LevelPanel(TankChart("Component"), ProductField("Component"), self.timeline),
            LevelPanel(CrewChart("Crew or tool"), drop_down("Crew or tool", 240), self.timeline),
        )
        self.links, self.buying, self.expiring = LinksPanel(window), BuyingPanel(), ExpiringPanel()
        self._only_timeline, self._is_low = QWidget(), False
        """In a low window, the timeline and the panels take turns."""
        self.editor = PlanEditor(window, self, data.editor, solving)
        self.breaches = BreachPanel(self.editor.remedies)
        self.zoom_actions = [
            self._zoom_action("minus", "Zoom out", "Ctrl+-", partial(self.timeline.zoom, 1 / 1.5)),
            self._zoom_action("plus", "Zoom in", "Ctrl++", partial(self.timeline.zoom, 1.5)),
            self._zoom_action("fit", "Show the whole horizon", "", self.timeline.fit),
            self._zoom_action("fold", "Fold nights and weekends", "", self._refold),
        ]
        self.fold = self.zoom_actions[-1]
        self.fold.setCheckable(True)
        theme.of_application().folded = bool(window.settings.number("folded", 1))
        self.fold.setChecked(theme.of_application().folded)
        self._legend_and_heights = WhenSeen(self, self._refresh_legend_and_heights)
        self._lay_out()
        self.lanes.currentIndexChanged.connect(lambda index: self.timeline.set_lanes(by_product=index == 1))
        self.lanes.currentIndexChanged.connect(self._refresh_legend)
        self.colours.currentIndexChanged.connect(self._recolour)
        theme.of_application().colouring = str(window.settings.value("colours", BY_PRODUCT))
        self.breaches.chosen.connect(self._show_breach)
        self._document.opened.connect(self._on_opened)
        self._document.changed.connect(self._on_changed)
        self._document.solving_changed.connect(self._refresh)
        self._solving.progressed.connect(self._on_progress)
        self.selection_changed.connect(self._describe_selection)
        self.figures.clicked.connect(lambda name: self._show_breaches() if name == "gap" else None)
        self.figures.clicked.connect(lambda name: self.order_wanted.emit(None) if name == "orders" else None)
        self.side.attention.chosen.connect(self._show_concern)
        self.links.chosen.connect(self._follow_link)
        for panel in (self.buying, self.expiring):
            panel.product_chosen.connect(self._show_stock)
        self.breaches_wanted.connect(self._show_breaches)
        solving.started.connect(lambda: window.show_view(self))
        theme.watch(self._refresh_legend)
        window.resized.connect(self._on_resized)

    def solve(self) -> None:
        self._solving.start()

    def find_product(self) -> None:
        self.panels.setCurrentWidget(self.stock)
        self.stock.product.setFocus()

    def add_panel(self, panel: QWidget, title: str) -> None:
        """One that holds a long list."""
        self._lists.append(panel)
        self.panels.insertTab(self.panels.indexOf(self.breaches), panel, title)

    def offer_panel(self, panel: QWidget, offered: bool) -> None:
        if not offered and self.panels.currentWidget() is panel:
            self._show_first_panel()
        # Qt lays the tabs out again even if nothing changes.
        if self.panels.isTabVisible(tab := self.panels.indexOf(panel)) != offered:
            self.panels.setTabVisible(tab, offered)

    def _show_breaches(self) -> None:
        if self.evaluation and self.evaluation.breaches:
            self._window.show_view(self)
            self.panels.setCurrentWidget(self.breaches)

    def _on_resized(self) -> None:
        if self._window.is_low != self._is_low:
            self._is_low, self._share = self._window.is_low, 0
            self.side.set_low(self._is_low)
            self.panels.tabBar().setStyleSheet("QTabBar::tab { padding: 6px 6px; }" * self._is_low)
            self.offer_panel(self._only_timeline, self._is_low)
            self._show_first_panel()
        self._legend_and_heights.ask()

    def _show_first_panel(self) -> None:
        self.panels.setCurrentWidget(self._only_timeline if self._is_low else self.stock)

    def focusInEvent(self, event: QFocusEvent) -> None:
        # A focus proxy would make Tab skip what stands before the timeline.
        self.timeline.setFocus()

    def _zoom_action(self, name: str, text: str, keys: str, slot: Callable[[], None]) -> QAction:
        action = new_action(self, text, slot, keys)
        action.setIcon(icon(name))
        return action

    def _lay_out(self) -> None:
        self.runs_panel.setLayout(headed(row(self.run_list.filter, None), self.run_list))
        header = row(row(self.lanes, self.colours), self._legend, self.selected_run, spacing=0)
        header.setStretch(2, 1)
        header.insertSpacing(1, 14)
        self.selected_run.setContentsMargins(10, 0, 10, 0)
        self.selected_run.setAlignment(RIGHT)
        self.selected_run.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        header.setContentsMargins(10, 5, 8, 0)
        for action in (*self.editor.buttons, None, *self.zoom_actions):
            if action is None:
                header.addSpacing(14)
                continue
            button = QToolButton()
            button.setDefaultAction(action)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            action.visibleChanged.connect(lambda button=button: button.setVisible(button.defaultAction().isVisible()))
            header.addWidget(button)
        panels = {"Stock": self.stock, "Runs": self.runs_panel, "Master schedule": self.master}
        panels |= {"Selected run": self.links, "Tanks": self.tanks, "Crews": self.crews}
        panels |= {"To buy": self.buying, "Expiring": self.expiring}
        for title, panel in (panels | {"Broken rules": self.breaches}).items():
            self.panels.addTab(panel, title)
        self.panels.addTab(self._only_timeline, "Timeline")
        self.panels.setTabVisible(self.panels.indexOf(self._only_timeline), False)
        self.panels.setTabIcon(self.panels.indexOf(self.breaches), icon("fault", "bad"))
        self.panels.setTabVisible(self.panels.indexOf(self.breaches), False)
        top = card(column(header, self.timeline, self.plant_legend, margin=2, spacing=2))
        self._rows = splitter(top, card(column(self.panels, margin=2)), [3300, 2250], vertical=True)
        self._rows.setCollapsible(0, False)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._empty_page())
        self._stack.addWidget(self._rows)
        columns = splitter(self._stack, self.side, [7950, 2050])
        columns.setCollapsible(0, False)
        layout = column(self.figures, columns, spacing=8)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.panels.currentChanged.connect(self._share_height)
        self.colours.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def _share_height(self) -> None:
        """The master schedule needs the room that the timeline gives up, and lanes with names or shifts need more."""
        top, bottom, alone = (
            self._rows.widget(0),
            self._rows.widget(1),
            self.panels.currentWidget() is self._only_timeline,
        )
        top.setVisible(alone or not self._is_low)
        bottom.setMaximumHeight(self.panels.tabBar().sizeHint().height() + 6 if alone else _ANY_HEIGHT)
        self.panels.setMinimumHeight(1 if alone else 0)
        bars = self.timeline.bars
        lanes = 3800 if bars and (bars.captioned or bars.shifts) else 3300
        if self.panels.currentWidget() in self._lists:
            # A list may take the room that the lanes can spare.
            wanted = self.timeline.least_height + 8 + top.height() - self.timeline.height()
            lanes = min(max(2700, 100 * math.ceil(55.5 * wanted / max(self._rows.height(), 1))), lanes)
        if (share := 1800 if self.panels.currentWidget() is self.master else lanes) != self._share:
            self._share = share
            self._rows.setSizes([share, 5550 - share])

    def _refold(self) -> None:
        self._window.settings.setValue("folded", int(self.fold.isChecked()))
        theme.of_application().folded = self.fold.isChecked()
        theme.of_application().changed.emit()

    def _recolour(self) -> None:
        theme.of_application().colouring = self.colours.currentData()
        self._window.settings.setValue("colours", self.colours.currentData())
        self._show_plan(self.evaluation)

    def _empty_page(self) -> QWidget:
        self._empty_title = label("No plan yet", "figure")
        self._empty_button = push_button("Solve", self.solve, primary=True)
        note = label("A first plan comes within seconds and keeps improving. Stop whenever it is good enough.", "muted")
        parts = (row(None, part, None) for part in (self._empty_title, note, self._empty_button))
        return card(column(None, *parts, None, spacing=10))

    def _on_opened(self) -> None:
        self._scenario = self.timeline.ruler = self.stock.chart.ruler = None
        self.tanks.chart.ruler = self.crews.chart.ruler = None
        self._show_plan(None)
        self.run_list.filter.show_all()
        self._show_first_panel()

    def _on_changed(self) -> None:
        before, self._scenario = self._scenario, self._document.current
        comparable = before and self._scenario and before.name == self._scenario.name
        self._cost_before = before.evaluation.cost if before and before.evaluation and comparable else None
        self._refresh()

    def _on_progress(self) -> None:
        """On a large plan the charts skip some improvements, so that the window stays quick."""
        self._show(charts=time.monotonic() >= self._next_redraw)

    def _refresh(self) -> None:
        self._show(charts=True)

    def _show(self, *, charts: bool) -> None:
        scenario, live = self._document.current, self._solving.progress
        if scenario is None:
            return
        evaluation = (live and live.evaluation) or scenario.evaluation
        solve = live or scenario.result
        samples = self._solving.samples if live or not scenario.result else self._solving.history(scenario.result)
        self.figures.show_plan(
            evaluation, solve, "best so far" if live else self._cost_note(scenario), scenario.book.outlook
        )
        self.side.show_solve(solve, samples, self._solving.asked.time_limit)
        self.side.show_costs(evaluation)
        self.timeline.editable = not self._document.solving
        self._stack.setCurrentIndex(1 if evaluation else 0)
        self._empty_title.setText("Looking for a first plan…" if live else "No plan yet")
        self._empty_button.setVisible(not live)
        if (evaluation is not self.evaluation or scenario.book.outlook is not self.stock.outlook) and charts:
            began = time.monotonic()
            self._show_plan(evaluation)
            self._next_redraw = time.monotonic() + max(8 * (time.monotonic() - began), 0.25)
        self.side.offer_attention(not live)
        self.selection_changed.emit()

    def _show_plan(self, evaluation: Evaluation | None) -> None:
        before, self.evaluation = self.evaluation, evaluation
        kept = [key for key in self.selection if before and evaluation and _same_run(before, evaluation, key)]
        moved = self._show_past(evaluation, before)
        self.timeline.show_plan(evaluation)
        self.timeline.selection = kept
        outlook = self.stock.outlook = self._document.current.book.outlook if self._document.current else None
        self.side.attention.show_plan(evaluation, expected_service(evaluation, outlook) if evaluation else None)
        if evaluation is None:
            return
        if before is None or moved:
            self.timeline.show_first_days()
        shown = self.timeline.shown_times
        self.stock.show_plan(evaluation)
        self.timeline.show_times(*shown)
        self.stock.chart.show_times(*self.timeline.shown_times)
        self.run_list.show_plan(evaluation)
        self.run_list.select(kept)
        self.master.show_plan(evaluation)
        self._show_plant(evaluation)
        refill(self.colours, colourings(evaluation.problem))
        with QSignalBlocker(self.colours):
            self.colours.setCurrentIndex(max(self.colours.findData(theme.of_application().colouring), 0))
        self.colours.setVisible(self.colours.count() > 1)
        self.breaches.show_breaches(evaluation.breaches)
        tab = self.panels.indexOf(self.breaches)
        self.offer_panel(self.breaches, not evaluation.valid)
        if before is None and not evaluation.valid:
            self.panels.setCurrentIndex(tab)
        if (title := f"Broken rules ({formats.quantity(len(evaluation.breaches))})") != self.panels.tabText(tab):
            self.panels.setTabText(tab, title)
        self._legend_and_heights.ask()

    def _refresh_legend_and_heights(self) -> None:
        self._refresh_legend()
        self._share_height()

    def _show_past(self, evaluation: Evaluation | None, before: Evaluation | None) -> bool:
        """Whether the horizon begins at another time than it did."""
        if evaluation is None or self._document.current is None:
            return False
        edges = evaluation.problem.period_edges
        made = self.timeline.made = recent_output(evaluation.problem, self._document.current.log)
        for chart in (self.timeline, self.stock.chart, self.tanks.chart, self.crews.chart):
            chart.also_open = [(each.start, each.end) for each in made]
        return bool(before and before.problem.period_edges[0] != edges[0])

    def _show_plant(self, evaluation: Evaluation) -> None:
        problem = evaluation.problem
        # What the plant makes comes before what it only buys.
        components = sorted(problem.component_order, key=lambda at: (at not in problem.made_products, at))
        pools = {at: pool.name for at, pool in enumerate(problem.resources) if pool.needs}
        self.tanks.show_plan(evaluation.timetable, {at: formats.product(problem, at) for at in components})
        bought = materials(problem)[components]
        title = "Materials" if bought.all() else "Tanks and materials" if bought.any() else "Tanks"
        if title != self.panels.tabText(tab := self.panels.indexOf(self.tanks)):
            self.panels.setTabText(tab, title)
        self.crews.show_plan(evaluation.timetable, pools)
        if orders_ahead(problem):
            self.buying.show_plan(evaluation)
        self.expiring.show_plan(evaluation)
        for panel, offered in (
            (self.tanks, components),
            (self.crews, pools),
            (self.buying, orders_ahead(problem)),
            (self.expiring, self.expiring.products),
        ):
            self.offer_panel(panel, bool(offered))

    def _show_stock(self, product: int) -> None:
        self.panels.setCurrentWidget(self.stock)
        self.select_product(product)

    def _show_concern(self, concern: Concern) -> None:
        if listing := {"purchase": self.buying, "expiring": self.expiring}.get(concern.kind):
            self.panels.setCurrentWidget(listing)
            listing.table.selectRow(0 if concern.product is None else listing.products.index(concern.product))
            return
        if concern.kind == "full lines":
            self.figures.clicked.emit("short" if self.evaluation and self.evaluation.total_short else "late")
            return
        if concern.kind == "order":
            self.order_wanted.emit(concern.order)
        elif concern.kind == "overload":
            self._show_breaches()
        elif concern.product is not None:
            self._show_stock(concern.product)
        elif concern.kind == "empty shelf":
            self.figures.clicked.emit("short" if self.evaluation and self.evaluation.total_short else "late")
        else:
            self.panels.setCurrentWidget(self.master)
        if concern.period is not None and concern.kind != "order" and self.timeline.ruler:
            self.timeline.show_around(self.timeline.ruler.edges[concern.period + 1], [])

    def _follow_link(self, link: Link) -> None:
        if link.run:
            self.select([link.run])
        elif link.order is not None:
            self.order_wanted.emit(link.order)

    def _describe_selection(self) -> None:
        self.links.show_run(self.evaluation, self.selection[-1] if self.selection else None)
        text = f"{formats.quantity(len(self.selection))} runs selected" if self.selection else ""
        if self.evaluation and len(self.selection) == 1:
            span = run_spans(self.evaluation)[self.selection[0]]
            name = formats.product(self.evaluation.problem, span.product)
            self.tanks.choose(
                [span.product, *(each for each, _ in self.evaluation.problem.products[span.product].components)]
            )
            text = " · ".join([name, *run_summary(self.evaluation.problem, span)])
        self.selected_run.setText(text)
        # A long legend gives way, or the run's name would be cut to a few letters.
        self.selected_run.setMinimumWidth(self.fontMetrics().horizontalAdvance(text[:26]) + 20 if text else 0)

    def _refresh_legend(self) -> None:
        closed = bool(self.timeline.ruler and self.timeline.ruler.closed)
        self.fold.setVisible(closed)
        self._legend.set_keys(plan_keys(self.timeline.bars, closed and self.fold.isChecked()))
        self.plant_legend.set_keys(plant_keys(self.timeline.bars))
        self.plant_legend.setVisible(bool(self.plant_legend.keys) and not self._is_low)

    def _cost_note(self, scenario: Scenario) -> str:
        if scenario.evaluation is None:
            return ""
        cost, solved = scenario.evaluation.cost, scenario.result.cost if scenario.result else None
        if solved is not None:
            return (
                "as solved"
                if abs(cost - solved) < 0.005
                else f"{formats.cost_change(scenario.book.problem, cost - solved)} since solving"
            )
        if self._cost_before is not None and abs(cost - self._cost_before) >= 0.005:
            return f"{formats.cost_change(scenario.book.problem, cost - self._cost_before)} with this change"
        return "as it stands"

    def _show_breach(self, breach: Breach) -> None:
        if breach.line is not None and breach.run is not None:
            self.select([(breach.line, breach.run)])
        elif breach.period is not None and self.timeline.ruler:
            self.timeline.reveal(*self.timeline.ruler.edges[breach.period : breach.period + 2])
        if breach.product is not None:
            self.select_product(breach.product)


def _same_run(before: Evaluation, after: Evaluation, key: RunKey) -> bool:
    line, run = key
    products = [
        one.plan.runs[line][run].product
        for one in (before, after)
        if line < len(one.plan.runs) and run < len(one.plan.runs[line])
    ]
    return len(products) == 2 and products[0] == products[1]
