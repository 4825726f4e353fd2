"""Replacing a file so that a failure, or a power cut, leaves the old one whole."""

import os
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from io_excel import stored_files
from solver.folders import data_folder

_ABANDONED = 24 * 3600
"""Seconds after which a temporary file is taken as left behind by a crash or a scanner."""


class ExportError(OSError):
    """The file was not written, and whatever was there is whole. The message is a sentence for the user."""


class TargetBusyError(ExportError):
    """Another program holds the target, so trying again may help."""


class TargetIsInputError(ExportError):
    """The target is a file that the data was read from."""


def check_target(path: Path, sources: Iterable[Path] = ()) -> None:
    """Raises `ExportError` for a target that can be seen not to work, or that is one of the input files."""
    try:
        if path.is_dir():
            raise ExportError(f"{path} is a folder. Give a file name.")
        if not path.parent.is_dir():
            raise ExportError(f"The folder {path.parent} does not exist. Create it, or choose another.")
        if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
            raise TargetIsInputError(f"{path.name} is the input, which Lotline never overwrites. Choose another name.")
        if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise ExportError(f"{path} is read-only. Choose another name or folder.")
    except ExportError:
        raise
    except OSError as error:
        raise _failure(path, error) from error


@contextmanager
def replacing(path: Path, sources: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """Gives a file beside `path`, which takes its place only when the block ends well."""
    check_target(path, sources)
    path = path.resolve() if path.is_symlink() else path
    draft = path.with_name(f".lotline-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, draft)
        _move(draft, path)
    except ExportError:
        raise
    except OSError as error:
        raise _failure(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
            for old in path.parent.glob(".lotline-????????.tmp"):
                if old.stat().st_mtime < time.time() - _ABANDONED:
                    old.unlink()


def write_elsewhere(path: Path, content: bytes) -> Path:
    """Under a new name beside `path`, or else in Lotline's own folder. It renames nothing, so a scanner is no bar."""
    for folder in (path.parent, data_folder()):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            names = (folder / f"{path.stem} ({number}){path.suffix}" for number in count(2))
            spare = next(name for name in names if not name.exists())
            with spare.open("xb") as file:
                try:
                    file.write(content)
                    file.flush()
                except OSError:
                    spare.unlink()
                    raise
            return spare
    raise ExportError(f"{path} could not be written, nor a copy of it. Check that the disk has room.")


def _move(draft: Path, path: Path) -> None:
    for pause in (0, *stored_files.PAUSES):
        time.sleep(pause)
        try:
            draft.replace(path)
        except PermissionError:
            continue
        return
    raise TargetBusyError(f"{path.name} is open in another program. Close it there and retry, or choose another name.")


def _failure(path: Path, error: OSError) -> ExportError:
    return ExportError(f"{path} could not be written: {error.strerror or error}. Choose another name or folder.")
