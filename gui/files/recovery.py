"""Keeps a draft of unsaved work, and offers the drafts that a crash left behind.

Each window holds a lock on its own draft for as long as it lives, and on a draft that it is offering. So a draft whose
lock can be taken is an orphan, and no other window offers it meanwhile.
"""

import secrets
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from gui.files.opening import Files
from gui.files.saving import Saving
from gui.frame.shell import Shell
from gui.widgets import dialogs
from gui.workers import Worker
from io_excel.book import InputError
from io_excel.saved import drafts
from io_excel.saved.work import DamagedWorkError, Work
from io_excel.stored_files import SourceBusyError, set_aside
from lotline import formats

_DELAY_MS = 500


def _lock_of(draft: Path) -> QLockFile:
    lock = QLockFile(str(draft.with_suffix(".lock")))
    # A lock is stale only when its process is gone, however old it is.
    lock.setStaleLockTime(0)
    return lock


def _claim(draft: Path) -> QLockFile | None:
    """None while another window has it. On a full disk no lock can be written, and an orphan must still be offered."""
    lock = _lock_of(draft)
    if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError:
        return lock
    import psutil

    owner = lock.getLockInfo()[0]
    return lock if owner > 0 and not psutil.pid_exists(owner) else None


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


class Recovery(QObject):
    def __init__(self, window: Shell, files: Files, saving: Saving) -> None:
        super().__init__(window)
        self._window, self._document, self._saving = window, window.document, saving
        self._files = files
        self._draft = drafts.draft_folder() / f"{secrets.token_hex(8)}{drafts.SUFFIX}"
        self._lock = _lock_of(self._draft)
        self._offered: dict[Path, QLockFile] = {}
        self._writer: Worker | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._keep)
        self._document.changed.connect(self._on_changed)
        self._document.modified_changed.connect(self._on_changed)
        window.started.connect(self.offer)
        window.started.connect(self._tell_of_settings)
        window.closed.connect(self._on_closed)

    def offer(self) -> None:
        """One draft at a time, the newest first. Dismissing the notice leaves it for the next start."""
        for draft in drafts.list_drafts():
            if draft == self._draft or draft in self._offered or not (lock := _claim(draft)):
                continue
            if not draft.exists():
                lock.unlock()
                continue
            self._offered[draft] = lock
            self._post(draft)
            return

    def _tell_of_settings(self) -> None:
        if note := self._window.settings.damage_note:
            self._window.notices.post("settings", note, kind="warning")

    def _post(self, draft: Path) -> None:
        path, when = None, drafts.written_at(draft)
        with suppress(DamagedWorkError, InputError, OSError):
            path = drafts.read_origin(draft).path
        what = f"Unsaved work on {path.name}" if path else "Unsaved work"
        text = f"Lotline did not close properly. {what} was kept, as of {formats.day(when)} {when:%H:%M}."
        choices = {"Recover": lambda: self._ask_to_recover(draft), "Discard": lambda: self._ask_to_discard(draft)}
        self._window.notices.post("recovery", text, choices, kind="warning")

    def _ask_to_recover(self, draft: Path) -> None:
        # It stays on offer until it is recovered, in case the user turns back.
        self._post(draft)
        if self._document.solving:
            dialogs.tell(self._window, "Stop the solve first, then recover the work.")
        else:
            self._files.confirm_discard(lambda: self._recover(draft))

    def _ask_to_discard(self, draft: Path) -> None:
        if dialogs.ask(
            self._window, "Discard the unsaved work?", "It cannot be recovered afterwards.", "Discard", risky=True
        ):
            self._release(draft)
        else:
            self._post(draft)

    def _recover(self, draft: Path) -> None:
        try:
            work, origin = drafts.read_draft(draft)
        except DamagedWorkError as error:
            told = set_aside(draft, "unsaved work")
            self._release(draft, remove=False)
            dialogs.tell(self._window, "The unsaved work cannot be read.", told, more=str(error))
            return
        except SourceBusyError as error:
            if dialogs.ask(self._window, "The unsaved work was not opened.", str(error), "Retry"):
                self._recover(draft)
            return
        except (InputError, OSError) as error:
            dialogs.tell(self._window, "The unsaved work cannot be read.", f"It is left in {draft}.", more=str(error))
            return
        self._document.open(origin.path, work, modified=True)
        self._saving.seal = origin.seal
        self._finish_writing()
        try:
            self._take_own_lock()
            drafts.write_draft(self._draft, work, origin)
        except OSError as error:
            self._window.notices.clear("recovery")
            self._warn(error)
        else:
            self._release(draft)
        self._window.say("The work is recovered, and not saved yet.")

    def _release(self, draft: Path, remove: bool = True) -> None:
        if remove:
            _remove(draft)
        self._offered.pop(draft).unlock()
        self._window.notices.clear("recovery")
        self.offer()

    def _on_changed(self) -> None:
        # Not restarted, so that a steady stream of edits cannot put the draft off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        if self._writer in self._window.tasks.running:
            self._timer.start()
        elif not (self._document.modified and self._document.scenarios):
            _remove(self._draft)
            self._window.notices.clear("unsafe")
        else:
            self._start_writing(self._document.work, drafts.Origin(self._document.path, self._saving.seal))

    def _start_writing(self, work: Work, origin: drafts.Origin) -> None:
        try:
            self._take_own_lock()
        except OSError as error:
            self._warn(error)
        else:
            write, clear = partial(drafts.write_draft, self._draft, work, origin), self._window.notices.clear
            self._writer = self._window.tasks.start(
                "", lambda _: write(), lambda _: clear("unsafe"), self._warn, expected=OSError
            )

    def _take_own_lock(self) -> None:
        if not self._lock.isLocked():
            self._draft.parent.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)

    def _warn(self, error: OSError) -> None:
        # An export's remedy, another name, is none here.
        cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
        text = "Unsaved work cannot be kept safe from a crash, so save often."
        reason = f"{self._draft.parent} cannot be written: {cause.strerror}." if cause.strerror else str(error)
        self._window.notices.post("unsafe", f"{text} {reason}", {"Retry": self._keep}, kind="warning")

    def _finish_writing(self) -> None:
        if self._writer in self._window.tasks.running and self._writer:
            self._writer.wait()

    def _on_closed(self) -> None:
        self._timer.timeout.disconnect()
        self._finish_writing()
        _remove(self._draft)
        for lock in (self._lock, *self._offered.values()):
            lock.unlock()
