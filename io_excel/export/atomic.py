"""Replacing a file so that a failure, or a power cut, leaves the old one whole."""

import errno
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from io_excel import stored_files
from solver.processes.folders import data_folder

_ABANDONED = 24 * 3600
"""Seconds after which a temporary file is taken as left behind by a crash or a scanner."""


class ExportError(OSError):
    """The file was not written, and whatever was there is whole. The message is a sentence for the user."""


class TargetBusyError(ExportError):
    """Another program holds the target, so trying again may help."""


class DiskFullError(ExportError):
    """Trying again helps once there is room."""


class TargetIsInputError(ExportError):
    """The target is a file that the data was read from."""


def check_target(path: Path, sources: Iterable[Path] = ()) -> None:
    """Raises `ExportError` for a target that can be seen not to work, or that is one of the input files."""
    try:
        if path.is_dir():
            raise ExportError(f"{path} is a folder. Give a file name.")
        if not path.parent.is_dir():
            raise ExportError(f"The folder {path.parent} does not exist. Create it, or choose another.")
        if path.exists() and any(source.exists() and _is_same_file(path, source) for source in sources):
            raise TargetIsInputError(f"{path.name} is the input, which Lotline never overwrites. Choose another name.")
        if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise ExportError(f"{path} is read-only. Choose another name or folder.")
    except ExportError:
        raise
    except OSError as error:
        raise _failure(path, error) from error


def _is_same_file(one: Path, other: Path) -> bool:
    """WebDAV and some cloud drives give every file the same number, mostly 0, so that alone proves nothing."""
    first, second = one.stat(), other.stat()
    if (first.st_size, first.st_mtime_ns) != (second.st_size, second.st_mtime_ns):
        return _real_path(one) == _real_path(other)
    if first.st_ino and second.st_ino:
        return os.path.samestat(first, second)
    # Not the folders, since a drive letter and a server's name may lead to the same one.
    return _real_path(one).name.casefold() == _real_path(other).name.casefold()


def _real_path(path: Path) -> Path:
    try:
        return path.resolve()
    except OSError:  # a drive that cannot tell
        return path.absolute()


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


def write_elsewhere(path: Path, content: bytes) -> Path | None:
    """Under a new name beside `path`, or else in Lotline's own folder or the temporary one. None if all fail."""
    folders = [path.parent, data_folder()]
    with suppress(OSError):
        folders.append(Path(tempfile.gettempdir()))
    for folder in folders:
        with suppress(OSError):
            return _write_new(folder / path.name, content)
    return None


def _write_new(path: Path, content: bytes) -> Path:
    """It renames nothing, so a scanner is no bar."""
    path.parent.mkdir(parents=True, exist_ok=True)
    spare = next(name for number in count(2) if not (name := path.with_stem(f"{path.stem} ({number})")).exists())
    file = spare.open("xb")
    try:
        with file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        spare.unlink()
        raise
    return spare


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
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DiskFullError(f"The disk is too full for {path}. Free some space and retry, or choose another drive.")
    return ExportError(f"{path} could not be written: {error.strerror or error}. Choose another name or folder.")
