"""The ERP's file: its layout is chosen once, and after that it takes one click and a file name."""

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject

from gui.files.handouts import Handout, save_handout
from gui.files.saving import free_path
from gui.floor.erp_dialog import ErpDialog
from gui.frame.shell import Shell
from gui.widgets import dialogs
from io_excel.saved.erp_form import SUFFIXES, ErpForm, form_record, stored_form
from lotline import formats
from lotline.floor.erp_file import RunTable, file_content, form_until, formula_warning, remainder_warning, run_table
from solver import Evaluation
from solver.reporting.log import Made

_FORM, _FOLDER = "erp/form", "erp/folder"


class ErpExport(QObject):
    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self.action = window.add_action("file", "ERP file…", self.export, "Ctrl+Shift+E", needs="plan")
        window.add_action("file", "La&yout of the ERP file…", self.choose_form, needs="plan")

    def export(self) -> None:
        evaluation, form = self._evaluation, self._document.erp_form
        if evaluation is None or form is None:
            self.choose_form()
            return
        if breaches := evaluation.breaches:
            question = f"This plan breaks {formats.count(len(breaches), 'rule')}, and the ERP's file will not say so."
            messages = "\n".join(breach.message for breach in breaches)
            if not dialogs.ask(self._window, question, messages, "Export anyway", risky=True):
                return
        table, made = RunTable(form, []), self._made

        def content() -> bytes:
            nonlocal table
            table = run_table(evaluation, form, form_until(evaluation.problem, form), made)
            return file_content(table, form.suffix)

        handout = Handout("ERP file", SUFFIXES[form.suffix], content, lambda path: self._tell(path, table))
        save_handout(self._window, self._suggestion(evaluation, form), handout)

    def choose_form(self) -> None:
        if (evaluation := self._evaluation) is None:
            return
        dialog = ErpDialog(self._window, evaluation, self._document.erp_form or self._usual_form(), self._made)
        accepted, form, exports = dialog.exec(), dialog.form, dialog.exports
        dialog.deleteLater()
        if not accepted:
            return
        self._window.settings.setValue(_FORM, json.dumps(form_record(form)))
        if form != self._document.erp_form:
            self._document.erp_form = form
            self._document.mark_modified("Choose the layout of the ERP file")
        if exports:
            self.export()

    @property
    def _evaluation(self) -> Evaluation | None:
        scenario = self._document.current
        return scenario.evaluation if scenario and not self._document.solving else None

    @property
    def _made(self) -> Sequence[Made]:
        return self._document.current.log.made if self._document.current else ()

    def _usual_form(self) -> ErpForm:
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            return stored_form(json.loads(str(self._window.settings.value(_FORM, ""))))
        return ErpForm()

    def _suggestion(self, evaluation: Evaluation, form: ErpForm) -> Path:
        last = self._window.settings.value(_FOLDER)
        known = isinstance(last, str) and last and Path(last).is_dir()
        folder = Path(str(last)) if known else free_path(self._window, "", form.suffix).parent
        stem = f"Runs {evaluation.problem.plan_from or datetime.now():%Y-%m-%d}"
        names = (f"{stem}{f' ({number})' if number > 1 else ''}{form.suffix}" for number in count(1))
        return next(folder / name for name in names if not (folder / name).exists())

    def _tell(self, path: Path, table: RunTable) -> None:
        """It offers no Open, because Excel would take the zeros off a CSV file's codes."""
        self._window.settings.setValue(_FOLDER, str(path.parent))
        warning = formula_warning(table) if table.form.suffix == ".csv" else ""
        text = f"Saved {formats.count(len(table.rows), 'run')} for the ERP as {path}."
        text = " ".join(filter(None, (text, warning, remainder_warning(table))))
        choices = {"Show the folder": lambda: dialogs.open_outside(path.parent)}
        self._window.notices.post("export", text, choices, "warning" if warning or not table.rows else "info")
