"""Exporting the current plan as a workbook."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from gui.data.view import DataView
from gui.files.saving import Then
from gui.frame.shell import Shell
from gui.widgets.dialogs import ask, choose_target, open_outside
from io_excel.export import ExportError, TargetBusyError, plan_bytes
from io_excel.export.atomic import DiskFullError, check_target, replacing
from lotline import formats
from solver.reporting.run_ids import identified


class Exporting(QObject):
    def __init__(self, window: Shell, data: DataView) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._data = data
        self._document.changed.connect(lambda: window.notices.clear("export"))

    def export(self, then: Then = None) -> None:
        scenario = self._data.scenario_to_be("exported")
        if scenario is None or scenario.evaluation is None:
            return
        if breaches := scenario.evaluation.breaches:
            question = f"This plan breaks {formats.count(len(breaches), 'rule')}. Its Summary will say so."
            if not ask(self._window, question, "\n".join(one.message for one in breaches), "Export anyway"):
                return
        self._choose(then)

    def _choose(self, then: Then) -> None:
        stem = self._document.path.stem if self._document.path else "Lotline"
        stem = f"{stem} 2" if stem.endswith(" plan") else f"{stem} plan"
        if path := choose_target(self._window, "Export the plan", self._window.settings.folder / f"{stem}.xlsx"):
            self._write(path, then)

    def _write(self, path: Path, then: Then) -> None:
        window, scenarios = self._window, self._document.scenarios
        scenario = scenarios[self._document.index]
        assert scenario.evaluation
        evaluation, opened = identified(scenario.evaluation, self._document.last_id), self._document.path

        def done(_: object) -> None:
            # An export holds one scenario and nothing else of the work, so only then is nothing left to lose.
            more = len(scenarios) > 1 or self._document.issued or self._document.erp_form or scenario.log.made
            if self._document.scenarios is scenarios and not more:
                self._document.mark_saved()
            window.file_written.emit(path)
            window.notices.post(
                "export", f"The plan is exported to {path}.", {"Open in Excel": partial(open_outside, path)}
            )
            if then:
                then()

        def failed(error: ExportError) -> None:
            choices = ("Retry", "Save as…") if isinstance(error, TargetBusyError | DiskFullError) else ("Save as…",)
            choice = ask(window, "The plan was not exported.", str(error), *choices)
            if choice == "Retry":
                self._write(path, then)
            elif choice:
                self._choose(then)

        def job(worker: object) -> None:
            # The open file may be saved work, whose other scenarios an export would wipe out.
            sources = [*filter(None, [opened]), *scenario.book.sources]
            check_target(path, sources)
            content = plan_bytes(scenario.book, evaluation, scenario.result, scenario.log)
            with replacing(path, sources) as file:
                file.write(content)

        window.tasks.start(f"Exporting {path.name}…", job, done, failed, expected=ExportError, writes=True)
