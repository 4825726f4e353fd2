"""The panel that says what an update changed, in whole runs, and what it had to assume."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QListWidgetItem, QWidget

from gui.frame.views import Listing
from gui.look.icons import icon
from gui.plan.charts import PlanCharts
from gui.widgets.controls import item_list
from gui.widgets.labels import column, splitter
from lotline import formats
from lotline.daily.update import Updated
from lotline.floor.words import ChangeWords
from solver import Evaluation
from solver.plan import RunId
from solver.reporting.run_ids import run_ids

_HEADERS = ("Line", "ID", "Product", "Change", "Now", "Quantity", "Was")


class ChangesPanel(QWidget):
    def __init__(self, plan: PlanCharts) -> None:
        super().__init__()
        self._plan, self._ids = plan, list[RunId]()
        self._shown: tuple[Updated, Evaluation] | None = None
        self.runs, self.notes = Listing("Changed runs"), item_list("Notes on the update", wrap=True)
        self.runs.table.clicked.connect(self._select)
        self.runs.table.activated.connect(self._select)
        self.setLayout(column(splitter(self.runs, self.notes, [7400, 2600])))

    def show_update(self, brought: Updated, evaluation: Evaluation) -> None:
        if self._shown and self._shown[0] is brought and self._shown[1] is evaluation:
            return
        self._shown, words, rows = (brought, evaluation), ChangeWords(evaluation.problem), []
        changes = [each for each in brought.changes(evaluation) if each.kind != "kept"]
        # A run that is only pushed along matters less than one that is new, gone or different.
        changes.sort(key=lambda each: each.only_retimed)
        for each in changes:
            product, was = words.product(each.run), None if each.overdue else each.before
            old = ", ".join(filter(None, (words.when(each.before), words.quantity(was))))
            named = each.run.line, str(each.id), formats.described(product.name, product.description), words.what(each)
            rows.append((*named, words.when(each.after), words.quantity(each.after), old))
        self._ids = [each.id for each in changes]
        self.runs.show_rows(_HEADERS, rows, "No run of the next days has changed.")
        self.runs.table.fit_columns(padding=8, widest=260)
        self.notes.clear()
        for note in brought.notes_on(evaluation):
            QListWidgetItem(icon("info", "accent"), note, self.notes)
        self.notes.setVisible(self.notes.count() > 0)

    def _select(self, index: QModelIndex) -> None:
        if evaluation := self._plan.evaluation:
            self._plan.select([key for key, own in run_ids(evaluation).items() if own == self._ids[index.row()]])
