"""Where the compiled kernels are kept. Builds and `run.py` put the file here; otherwise it goes to the user's cache."""

import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from solver.processes.folders import cache_folder

SHIPPED = Path(__file__).parent
_CHOSEN_FOLDER = os.environ.get("LOTLINE_KERNELS")


@cache
def file_name() -> str:
    """It changes with the kernels' source, which a frozen program does not have."""
    if getattr(sys, "frozen", False):
        return next((path.name for path in SHIPPED.glob("*.kernels")), "missing.kernels")
    sources = [*sorted(SHIPPED.glob("kernels/*.py")), SHIPPED / "records.py", SHIPPED.parents[1] / "tolerances.py"]
    digest = hashlib.sha256("".join(path.read_text(encoding="utf-8") for path in sources).encode()).hexdigest()
    return f"{sys.platform}-{platform.machine().lower()}-{digest[:16]}.kernels"


def _own_folders() -> Iterator[Path]:
    yield Path(_CHOSEN_FOLDER) if _CHOSEN_FOLDER else cache_folder() / "kernels"
    user = os.getuid() if hasattr(os, "getuid") else "kernels"
    with suppress(OSError):  # every temporary folder is full
        spare = Path(tempfile.gettempdir()) / f"lotline-{user}"
        # The file is code, so a shared temporary folder counts only if it is this user's.
        if not hasattr(os, "getuid") or not spare.exists() or spare.stat().st_uid == user:
            yield spare


def read() -> bytes | None:
    """None unless there is a whole file for this code."""
    for folder in (SHIPPED, *_own_folders()):
        with suppress(OSError):
            content = (folder / file_name()).read_bytes()
            if content[:32] == hashlib.sha256(content[32:]).digest():
                return content[32:]
    return None


def write(code: bytes, folder: Path | None = None) -> Path:
    """Raises `OSError` with a clause for the user. A torn write fails its checksum, so it is only compiled again."""
    failures = []
    for each in [folder] if folder else _own_folders():
        path = each / file_name()
        try:
            each.mkdir(parents=True, exist_ok=True, mode=0o700)
            path.write_bytes(hashlib.sha256(code).digest() + code)
        except OSError as error:
            failures.append(f"{each} ({error.strerror})")
            with suppress(OSError):
                path.unlink()
        else:
            return path
    raise OSError(f"the compiled solver cannot be stored in {' or '.join(failures)}; make room there")
