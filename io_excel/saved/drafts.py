"""Unsaved work on disk, for the next start after a crash. A draft is one line of JSON, then the packed work."""

import json
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from io_excel.export.atomic import replacing
from io_excel.saved.work import DamagedWorkError, Work, pack, unpack
from io_excel.stored_files import read_shared
from solver.processes.folders import data_folder

SUFFIX = ".draft"


class Origin(NamedTuple):
    """The file that the work was opened from or last saved to, and its seal then."""

    path: Path | None
    seal: str | None


def draft_folder() -> Path:
    return data_folder() / "unsaved"


def list_drafts() -> list[Path]:
    """Newest first."""
    return sorted(draft_folder().glob(f"*{SUFFIX}"), key=written_at, reverse=True)


def written_at(draft: Path) -> datetime:
    try:
        return datetime.fromtimestamp(draft.stat().st_mtime)
    except OSError:
        return datetime.min


def write_draft(draft: Path, work: Work, origin: Origin) -> None:
    """Raises `OSError`, leaving the previous draft whole."""
    sources = dict.fromkeys(str(source) for scenario in work.scenarios for source in scenario.book.sources)
    head = {"format": 1, "path": origin.path and str(origin.path), "seal": origin.seal, "sources": list(sources)}
    content = json.dumps(head).encode() + b"\n" + pack(work)
    draft.parent.mkdir(parents=True, exist_ok=True)
    with replacing(draft) as file:
        file.write(content)


def read_origin(draft: Path) -> Origin:
    """Raises as `read_draft` does."""
    return _head(read_shared(draft).partition(b"\n")[0])[0]


def read_draft(draft: Path) -> tuple[Work, Origin]:
    """Raises `DamagedWorkError`; or `InputError` or `OSError` where the draft may well be whole."""
    head, _, packed = read_shared(draft).partition(b"\n")
    origin, sources = _head(head)
    return unpack(packed, sources), origin


def _head(line: bytes) -> tuple[Origin, tuple[Path, ...]]:
    try:
        head = json.loads(line)
        return Origin(Path(head["path"]) if head["path"] else None, head["seal"]), tuple(map(Path, head["sources"]))
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise DamagedWorkError(str(error)) from error
