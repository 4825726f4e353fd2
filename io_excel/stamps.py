"""What tells one version of a file from another."""

import hashlib
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import NamedTuple


class Stamp(NamedTuple):
    modified: datetime
    size: int
    digest: str
    ends_line: bool = False
    """Whether it is text that ends with a line break."""


def stamp_of(path: Path, contents: Mapping[Path, bytes]) -> Stamp:
    """`contents` are the file's, or those of a folder's text files. Raises OSError."""
    digest = hashlib.sha256()
    for file, data in contents.items():
        digest.update(data if file == path else f"{file.name}\0{len(data)}\0".encode(errors="replace") + data)
    modified = datetime.fromtimestamp(max(file.stat().st_mtime for file in contents))
    ends_line = all(data[-4:].rstrip(b"\0\x1a").endswith((b"\n", b"\r")) for data in contents.values() if data)
    return Stamp(modified, sum(map(len, contents.values())), digest.hexdigest()[:32], ends_line)
