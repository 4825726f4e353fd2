"""Keeping to plan: attainment by line, day and week, each line's real speed, and the runs that missed."""

from datetime import datetime
from typing import Any

from gui.frame.shell import Shell
from gui.frame.views import Listing, ScenarioView
from gui.look import theme
from gui.widgets.controls import drop_down, refill
from gui.widgets.labels import card, column, label, row
from gui.widgets.tables import RIGHT, VALUE_ROLE, Index, Role, RowsModel
from lotline import formats
from lotline.daily.keeping import Share, attainment_table, missed_table
from solver.reporting.attainment import reported_weeks

_GOOD, _POOR = 0.95, 0.8
_METHOD = (
    "The share of the planned units that were made, counting no more than the plan of each run. The plan is the one "
    "that was issued, and only time with actuals counts."
)


class _Shares(RowsModel):
    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value, scheme = self.rows[index.row()][index.column()], theme.colours()
        if not isinstance(value, Share):
            return RIGHT if role == Role.TextAlignmentRole and index.column() else super().data(index, role)
        if role == Role.BackgroundRole and value < _GOOD:
            return theme.blend(scheme.base, scheme.bad if value < _POOR else scheme.warning, 0.16)
        roles = {Role.DisplayRole: formats.line_use(value), Role.TextAlignmentRole: RIGHT, VALUE_ROLE: float(value)}
        return roles.get(role)  # type: ignore[call-overload]

    def headerData(self, section: int, orientation: Any, role: int = Role.DisplayRole) -> Any:
        return RIGHT if role == Role.TextAlignmentRole and section else super().headerData(section, orientation, role)


class KeepingView(ScenarioView):
    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self.week = drop_down("Week")
        self.lines, self.missed = Listing("Attainment", _Shares()), Listing("Runs that missed")
        heading = row(self.week, label(_METHOD, "muted"), spacing=12)
        heading.setStretch(1, 1)
        top = column(heading, self.lines, margin=10, spacing=8)
        layout = column(
            card(top), card(column(label("Runs that missed", "heading"), self.missed, margin=10)), spacing=8
        )
        layout.setStretch(1, 1)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.week.currentIndexChanged.connect(self._show)
        self._document.changed.connect(self._offer)

    def refresh(self) -> None:
        weeks = reported_weeks(self._document.current.log) if self._document.current else []
        titles = [(f"Week {each.isocalendar().week}, from {formats.day(each)}", each) for each in weeks]
        refill(self.week, [*titles, *([("Week by week", None)] if weeks[1:] else [])])
        self._show()

    def _offer(self) -> None:
        self._window.offer_view(self, bool(self._document.current and self._document.current.log.reported))

    def _show(self) -> None:
        if (scenario := self._document.current) is None or not self.week.count():
            return
        monday: datetime | None = self.week.currentData()
        self.lines.show_rows(*attainment_table(scenario.book.problem, scenario.log, monday), "")
        table, rows = self.lines.table, min(self.lines.model.rowCount(), 9)
        table.fit_columns(padding=26)
        self.lines.setFixedHeight((rows + 2) * table.verticalHeader().defaultSectionSize())
        self.missed.show_rows(*missed_table(scenario.book.problem, scenario.log, monday), "Every run was made in full.")
