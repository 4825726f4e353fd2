"""The parts of a zipped workbook, found through its relationships and however its writer spelt their names."""

import posixpath
from io import BytesIO
from typing import Any
from urllib.parse import unquote
from zipfile import ZipFile, ZipInfo

from io_excel.reading.files.markup import Attributes, stream


def _plain(name: str) -> str:
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/"))[1:].lower()


class Package(ZipFile):
    def __init__(self, data: bytes) -> None:
        super().__init__(BytesIO(data))
        self._parts = {_plain(part.filename): part for part in self.infolist()}

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._parts

    def getinfo(self, name: Any) -> ZipInfo:
        return self._parts[_plain(name)]

    def links(self, part: str = "") -> dict[str, tuple[str, str]]:
        """By their ids, the kind and the name of each part that this one refers to. Nothing outside is followed."""
        folder, name = posixpath.split(_plain(part))
        found: dict[str, tuple[str, str]] = {}

        def link(tag: str, attributes: Attributes) -> None:
            if "Target" in attributes and attributes.get("TargetMode") != "External":
                target = _plain(posixpath.join(folder, attributes["Target"].replace("\\", "/")))
                found[attributes.get("Id", "")] = attributes.get("Type", "").rpartition("/")[2], target

        if (listing := f"{folder}/_rels/{name}.rels") in self:
            stream(self, listing, link)
        return found

    def part(self, kind: str, of: str, usual: str) -> str | None:
        """The part of this kind that `of` refers to, or else the one with the usual file name."""
        linked = (target for its, target in self.links(of).values() if its == kind and target in self)
        return next(linked, None) or next((name for name in self._parts if posixpath.basename(name) == usual), None)

    @property
    def workbook(self) -> str | None:
        part = self.part("officeDocument", "", "workbook.xml") or self.part("officeDocument", "", "workbook.bin")
        return None if part is None or part.startswith(("word/", "ppt/")) else part
