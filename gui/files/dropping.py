"""What is dropped on the window: files, a folder, or an attachment that is dragged out of a mail."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path, PureWindowsPath
from struct import unpack_from

from PySide6.QtCore import QMimeData

from gui.files.opening import Files
from gui.frame.shell import Shell
from gui.widgets.clipboard import windows_format
from gui.widgets.dialogs import choose_target, tell
from io_excel.export import ExportError
from io_excel.export.atomic import replacing

Take = Callable[[Sequence[Path]], None]
"""Opens files, or updates the open work with them."""
_DESCRIPTIONS, _FIRST_CONTENT = windows_format("FileGroupDescriptorW"), f"{windows_format('FileContents')};index=0"
_NAME, _SIZE_AT, _HAS_SIZE = slice(76, 596), 72, 0x40
"""In a FILEGROUPDESCRIPTORW, for its first file."""
_SAVE_FIRST = "Save the attachment or download the file to a folder, and drop it from there."


def is_file(dragged: QMimeData) -> bool:
    """Also one that cannot be opened, since only a drop that is accepted can be answered with a hint."""
    return dragged.hasUrls() or dragged.hasFormat(_DESCRIPTIONS)


def answer_to(dropped: QMimeData, window: Shell, files: Files, take: Take) -> Callable[[], None]:
    """Takes all that it needs from `dropped`, which is gone once the drop is over."""
    paths = [Path(url.toLocalFile()) for url in dropped.urls() if url.isLocalFile()]
    descriptions = bytes(dropped.data(_DESCRIPTIONS).data())
    attached = unpack_from("<I", descriptions)[0] if len(descriptions) >= _NAME.stop else 0
    if paths:
        return partial(take, paths)
    if attached > 1:
        detail = "Save them to a folder, and drop them together from there."
        return partial(tell, window, "Lotline takes one attachment at a time.", detail)
    name = PureWindowsPath(descriptions[_NAME].decode("utf-16-le", "replace").partition("\0")[0]).name
    if name.lower().endswith((".msg", ".eml")):
        return partial(tell, window, "That is a whole mail.", "Open it, and drop only its attachment.")
    content = bytes(dropped.data(_FIRST_CONTENT).data()) if attached and not name.lower().endswith(".url") else b""
    if not content:
        return partial(tell, window, "What you dropped is not a file on this PC yet.", _SAVE_FIRST)
    if unpack_from("<I", descriptions, 4)[0] & _HAS_SIZE:
        # Windows may round the memory up.
        content = content[: unpack_from("<I", descriptions, _SIZE_AT)[0] or None]
    return partial(_keep_and_open, window, files, take, Path(name or "Attachment.xlsx"), content)


def _keep_and_open(window: Shell, files: Files, take: Take, name: Path, content: bytes) -> None:
    """In a folder that the planner knows, since Reload, Save and Export all start from there."""
    places = (window.settings.folder / f"{name.stem}{f' {n}' if n > 1 else ''}{name.suffix.lower()}" for n in count(1))
    free = next(place for place in places if not place.exists())
    if path := choose_target(window, "Keep the attachment as", free, "Attachment"):
        try:
            with replacing(path, filter(None, (files.source, window.document.path))) as file:
                file.write(content)
        except ExportError as error:
            tell(window, "The attachment was not saved.", str(error))
        else:
            take([path])
