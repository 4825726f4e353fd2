"""Tells a workbook whose sheets are as Lotline wrote them from any other.

The seal is a document property that holds a digest of the sheets' parts. Excel keeps the property when it saves, but
rewrites those parts. SharePoint only adds parts and properties of its own, which do not count. The seal guards against
accidents, and is no signature.
"""

import hashlib
import io
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from io_excel.stored_files import read_shared

SEAL_PROPERTY = "Lotline seal"
UNSEALED = {SEAL_PROPERTY: "sha256:" + "0" * 64}
"""The document property that `sealed` fills in."""
BAD_ZIP = (OSError, BadZipFile, KeyError, EOFError, RuntimeError, ValueError, OverflowError, zlib.error)

_PROPERTIES = "docProps/custom.xml"
_SEAL = re.compile(rb"sha256:[0-9a-f]{64}")
_LARGEST = 2**30


class Seal(NamedTuple):
    stated: str | None
    """None where Lotline did not write the file."""
    intact: str | None


def sealed(workbook: bytes) -> bytes:
    with ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[_PROPERTIES] = _SEAL.sub(_digest(_sheet_parts(parts)), parts[_PROPERTIES])
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def seal_of(workbook: bytes) -> Seal:
    try:
        with ZipFile(io.BytesIO(workbook)) as archive:
            too_large = sum(entry.file_size for entry in archive.infolist()) > _LARGEST
            found = None if too_large else _SEAL.search(archive.read(_PROPERTIES))
            if found is None:
                return Seal(None, None)
            parts = {name: archive.read(name) for name in archive.namelist()}
    except BAD_ZIP:
        return Seal(None, None)
    # Release 1 sealed every part.
    intact = any(found[0] == _digest(each) for each in (_sheet_parts(parts), parts))
    return Seal(found[0].decode(), found[0].decode() if intact else None)


def intact_seal(path: Path) -> str | None:
    """The file's seal, if Lotline wrote it and nothing has changed its sheets since. Raises `SourceBusyError`."""
    try:
        return seal_of(read_shared(path)).intact
    except OSError:
        return None


def _sheet_parts(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    return {name: part for name, part in parts.items() if name.startswith("xl/") and name.endswith(".xml")}


def _digest(parts: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(parts):
        part = _SEAL.sub(b"", parts[name]) if name == _PROPERTIES else parts[name]
        digest.update(f"{name}\0{len(part)}\0".encode() + part)
    return b"sha256:" + digest.hexdigest().encode()
