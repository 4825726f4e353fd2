import struct

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from tests.gui import plants


def drop(window, dragged):
    rest = (Qt.DropAction.CopyAction, dragged, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window, entering := QDragEnterEvent(QPoint(9, 9), *rest))
    assert entering.isAccepted()
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *rest))


def attachment(name, content, files=1):
    """As Outlook offers it: descriptions of 592 bytes each, and contents by their index."""
    dragged, description = QMimeData(), struct.pack("<I64xI520s", 0x40, len(content), name.encode("utf-16-le"))
    windows = "application/x-qt-windows-mime;value="
    dragged.setData(f'{windows}"FileGroupDescriptorW"', struct.pack("<I", files) + description * files)
    dragged.setData(f'{windows}"FileContents";index=0', content and content + bytes(7))
    return dragged


def links(*urls):
    dragged = QMimeData()
    dragged.setUrls([QUrl(url) for url in urls])
    return dragged


def test_an_attachment_is_kept_where_the_planner_says_and_opened(window, user, tmp_path):
    content = plants.write(tmp_path / "sent.xlsx").read_bytes()
    user.choose_file(kept := tmp_path / "kept.xlsx")
    drop(window, attachment("Plän.xlsx", content))
    user.wait(lambda: window.document.current)
    assert (window.document.path, kept.read_bytes()) == (kept, content)


def test_an_attachment_never_replaces_the_open_file(window, user, planned):
    before = planned.read_bytes()
    user.choose_file(planned)
    user.answer("OK")
    drop(window, attachment("plant.xlsx", b"other"))
    user.wait(lambda: user.messages and not QApplication.activeModalWidget())
    assert planned.read_bytes() == before


@pytest.mark.parametrize(
    ("dragged", "hint"),
    [
        (lambda: attachment("Plan.xlsx", b""), "Save the attachment"),
        (lambda: attachment("Next week.msg", b""), "only its attachment"),
        (lambda: attachment("Plan.xlsx", b"x", files=2), "one attachment at a time"),
        (lambda: links("https://example.invalid/plan.xlsx"), "download the file"),
    ],
)
def test_a_drop_that_cannot_be_opened_gets_a_hint(window, user, dragged, hint):
    user.answer("OK")
    drop(window, dragged())
    user.wait(lambda: user.messages and not QApplication.activeModalWidget())
    assert hint in user.messages[-1]
