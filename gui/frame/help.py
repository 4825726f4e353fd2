"""The Help menu's windows."""

from datetime import datetime

from PySide6.QtCore import QLocale, qVersion
from PySide6.QtWidgets import QCheckBox, QMessageBox, QWidget

import resources
from gui.errors import log_path
from gui.frame.shell import Shell
from gui.widgets.dialogs import choose_target, open_outside, tell
from gui.widgets.forms import Form
from io_excel.export.atomic import ExportError, replacing
from solver.processes.folders import data_folder


def show_log_folder() -> None:
    data_folder().mkdir(parents=True, exist_ok=True)
    open_outside(data_folder())


def save_support_bundle(window: Shell) -> None:
    from lotline.support import support_bundle

    scenario, with_data = window.document.current, QCheckBox("Include the open plant's data, and the log's messages")
    with_data.setEnabled(scenario is not None)
    note = (
        "The file holds the program's versions, this PC's cores and memory, and when and where errors happened. "
        "Nothing is sent: pass it on yourself."
    )
    if not Form(window, "Save a support bundle", "Save…", {"": with_data}, note).ask():
        return
    tables = scenario.tables if scenario and with_data.isChecked() else None
    suggestion = window.settings.folder / f"Lotline support {datetime.now():%Y-%m-%d}.zip"
    if not (path := choose_target(window, "Save a support bundle", suggestion, "Zip file")):
        return
    size = window.screen().size()
    facts = {"Lotline": resources.VERSION, "Qt": qVersion(), "Locale": QLocale.system().name()}
    facts["Screen"] = f"{size.width()} x {size.height()} at {window.devicePixelRatioF():.0%}"

    def write(worker: object) -> None:
        with replacing(path) as file:
            file.write(support_bundle(facts, (log_path().with_suffix(".log.1"), log_path()), tables))

    window.tasks.start(
        f"Writing {path.name}…",
        write,
        lambda _: window.notices.post("support", f"The support bundle is saved as {path}."),
        lambda error: tell(window, "The support bundle was not saved.", str(error)),
        expected=ExportError,
        writes=True,
    )


def show_about(parent: QWidget) -> None:
    credits = "\n".join(dict.fromkeys(example.credit for example in resources.examples() if example.credit))
    text = f"Lotline {resources.VERSION}\n\nLot sizes and sequences for production lines. It works offline."
    QMessageBox.about(parent, "About Lotline", f"{text}\n\nThesis examples. {credits}.")
