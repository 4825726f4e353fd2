"""Tells a workbook that is exactly as Lotline wrote it from any other.

The seal is a document property that holds a digest of every part of the file. Excel keeps the property when it saves,
but rewrites the parts. It guards against accidents, and is no signature.
"""

import hashlib
import io
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

SEAL_PROPERTY = "Lotline seal"
UNSEALED = {SEAL_PROPERTY: "sha256:" + "0" * 64}
"""The document property that `sealed` fills in."""

_PROPERTIES = "docProps/custom.xml"
_SEAL = re.compile(rb"sha256:[0-9a-f]{64}")
_LARGEST = 2**30


def sealed(workbook: bytes) -> bytes:
    with ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[_PROPERTIES] = _SEAL.sub(_digest(parts), parts[_PROPERTIES])
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def intact_seal(path: Path) -> str | None:
    """The file's seal, if Lotline wrote it and nothing has changed it since."""
    try:
        with ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
                return None
            seal = _SEAL.search(archive.read(_PROPERTIES))
            intact = seal and seal[0] == _digest({name: archive.read(name) for name in archive.namelist()})
    except (OSError, BadZipFile, KeyError, EOFError, RuntimeError, zlib.error):
        return None
    return seal[0].decode() if seal and intact else None


def _digest(parts: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(parts):
        part = _SEAL.sub(b"", parts[name]) if name == _PROPERTIES else parts[name]
        digest.update(f"{name}\0{len(part)}\0".encode() + part)
    return b"sha256:" + digest.hexdigest().encode()
