"""A workbook with no costs is priced in line time. Its first price ends that, and would make all else free."""

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from gui.widgets.forms import Form
from gui.widgets.number_fields import NumberField
from io_excel.book import Tables
from io_excel.building.prices import has_prices
from io_excel.columns import SECONDS
from io_excel.columns.fields import LINE_TIME
from io_excel.saved.work import Scenario
from lotline.editing.cells import stated_settings, with_setting

_PER_TIME = "Setup cost per time unit"
_LEFT_FREE = 2
"""The dialog's result, beside accepted and rejected: Esc must not give this answer."""
_NOTE = (
    "This is the workbook's first price. So far, changeovers and stock were weighed in line time; "
    "this turns that into money, so that they do not become free. You can change it under Settings."
)


def with_line_time_priced(parent: QWidget, scenario: Scenario, tables: Tables) -> Tables | None:
    """`tables` as they are, unless they bring the scenario its first price. None if the user takes that back."""
    stated, problem = stated_settings(tables), scenario.book.problem
    if not problem.priced_in_time or not has_prices(tables) or has_prices(scenario.tables):
        return tables
    if stated.get("Blank costs") not in (None, LINE_TIME):
        return tables
    if not stated.get(_PER_TIME):
        seconds, worth = SECONDS.get(problem.time_unit), NumberField(100, 10, least=0.01)
        question = f"What is {'an hour' if seconds else 'one time unit'} of line time &worth?"
        form = Form(parent, "The first price", "Use this", {question: worth}, _NOTE)
        for buttons in form.findChildren(QDialogButtonBox):
            free = buttons.addButton("Leave them free", QDialogButtonBox.ButtonRole.DestructiveRole)
            free.setAutoDefault(False)
            free.clicked.connect(lambda: form.done(_LEFT_FREE))
        if not form.ask():
            return tables if form.result() == _LEFT_FREE else None
        tables = with_setting(tables, _PER_TIME, worth.value() * (seconds or SECONDS["hours"]) / SECONDS["hours"])
    return with_setting(tables, "Blank costs", LINE_TIME)
