"""Looks for the newest export of each source, without reading what is in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cmp_to_key, lru_cache
from pathlib import Path
from typing import Literal
from zipfile import ZipFile

from io_excel.book import FORMAT_PROPERTY, InputError
from io_excel.origin import Source
from io_excel.reading.files import TEXT_SUFFIXES, read_stamp
from io_excel.reading.places import STOCK
from io_excel.saved.origin import beside_work
from io_excel.saved.saving import holds_work
from io_excel.saved.seal import BAD_ZIP
from io_excel.saved.work import Scenario
from lotline.sources.file_names import day_of, family, order_of, other_numbers

State = Literal["unchanged", "newer", "new", "missing", "older"]
_SUFFIXES = (*TEXT_SUFFIXES, ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_SLACK = timedelta(seconds=2)
"""Some drives keep times only so finely."""


@dataclass(frozen=True)
class Export:
    path: Path
    state: State
    modified: datetime | None
    given: bool = False
    source: Source | None = None
    """The one whose place it takes."""
    earlier: tuple[Path, ...] = ()
    """Confirmations of the days between, which the newest file may not repeat."""

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def counted(self) -> datetime | None:
        """When, by its name, if it is a newer count of the stock."""
        is_count = self.state == "newer" and self.source and STOCK in self.source.parts
        return day_of(self.path) if is_count else None

    @property
    def words(self) -> str:
        source = self.source
        more = f", with {len(self.earlier)} more before it" if self.earlier else ""
        if self.state == "missing":
            return f"Not found in {self.path.parent}."
        if source is None:
            return f"New{more}."
        last = "the one last read" if source.path.name == self.name else source.path.name
        if self.state == "unchanged":
            return "Not changed since it was read."
        if self.state == "older":
            return f"Older than {last}."
        return f"Takes the place of {last}{more}." if self.given else f"Newer than {last}{more}."


def find_exports(scenario: Scenario, home: Path | None, given: Sequence[Path] = ()) -> list[Export]:
    """One for each source, then one for each new file. `home` is the file that the work is open from."""
    home = home and home.absolute()
    # Until it is first saved, the work's file is the workbook that was opened.
    home = home if home and holds_work(home) else None
    sources = [source for source in scenario.origin.sources if source.path != home]
    left = list(dict.fromkeys(Path(path).absolute() for path in given))
    folders: dict[Path, list[Path]] = {}
    exports = []
    for source in sources:
        twins = sum(family(other.path) == family(source.path) for other in sources) > 1
        if chosen := _in_order(path for path in left if _is_export_of(source, path, twins, sources)):
            left = [path for path in left if path not in chosen]
            exports.append(_given(source, chosen))
        else:
            exports.append(_newest(source, home, folders, twins, sources))
    exports += [Export(path, "new" if _modified(path) else "missing", _modified(path), True) for path in left]
    return exports + _new_actuals(exports, folders, sources)


def exports_beside(paths: Sequence[Path]) -> dict[Path, list[Path]]:
    """For each source, the files in its folder that may be its exports, or confirmations, by their names alone."""
    folders = {folder: _listing(folder) for folder in {path.parent for path in paths}}
    return {path: [each for each in folders[path.parent] if _may_follow(each.name, path.name)] for path in paths}


@lru_cache(maxsize=1 << 16)
def _may_follow(name: str, source: str) -> bool:
    from io_excel.reading.actuals import says_actuals

    return family(Path(name)) == family(Path(source)) or says_actuals(Path(name).stem)


def gives_only_actuals(source: Source) -> bool:
    return set(source.parts) == {"Actuals"}


def _is_export_of(source: Source, path: Path, twins: bool, sources: Sequence[Source]) -> bool:
    if path.name == source.path.name and (not twins or path.parent == source.path.parent):
        return True
    if family(path) != family(source.path) or any(other.path == path for other in sources):
        return False
    return not twins or (path.suffix == source.path.suffix and other_numbers(path) == other_numbers(source.path))


def _given(source: Source, paths: Sequence[Path]) -> Export:
    path, modified = paths[-1], _modified(paths[-1])
    state: State = "missing" if modified is None else "older" if _is_older(path, source) else "newer"
    return Export(path, state, modified, True, source, tuple(paths[:-1]) if gives_only_actuals(source) else ())


def _newest(
    source: Source, home: Path | None, folders: dict[Path, list[Path]], twins: bool, sources: Sequence[Source]
) -> Export:
    beside, found = beside_work(source, home), []
    # A folder that was copied with the work is the one that is now in use.
    for folder in dict.fromkeys(each.parent for each in (beside, source.path, home) if each):
        folders[folder] = folders.get(folder) or _listing(folder)
        found = [
            path
            for path in folders[folder]
            if path != home and path.suffix.lower() == source.path.suffix.lower()
            if path.name == source.path.name or (_is_export_of(source, path, twins, sources) and not _is_ours(path))
        ]
        if found:
            break
    if not found:
        return Export(source.path, "missing", None, source=source)
    own = next((path for path in found if path.name == source.path.name), None)
    later = _in_order(path for path in found if path != own and _is_later(path, source))
    path = later[-1] if later else own or _in_order(found)[-1]
    if later and own and not order_of(path, own) and _in_order([path, own])[-1] == own:
        path = own
    state: State = "unchanged" if _is_unchanged(path, source) else "older" if _is_older(path, source) else "newer"
    between = [own] if own and own != path and not _is_unchanged(own, source) else []
    earlier = (*between, *later[:-1]) if gives_only_actuals(source) and path != own else ()
    return Export(path, "newer" if later and path != own else state, _modified(path), False, source, earlier)


def _new_actuals(exports: Sequence[Export], folders: dict[Path, list[Path]], sources: Sequence[Source]) -> list[Export]:
    from io_excel.reading.actuals import says_actuals

    known = {family(export.path) for export in exports}
    kinds: dict[str, list[Path]] = {}
    for path in (path for listing in folders.values() for path in listing if path.suffix.lower() in _SUFFIXES):
        if family(path) not in known and says_actuals(path.stem) and not _is_ours(path):
            kinds.setdefault(family(path), []).append(path)
    begun = max((source.read for source in sources), default=datetime.min)
    found = []
    for *before, path in map(_in_order, kinds.values()):
        earlier = tuple(each for each in before if (_modified(each) or begun) > begun)
        found.append(Export(path, "new", _modified(path), earlier=earlier))
    return found


def _listing(folder: Path) -> list[Path]:
    try:
        return [path for path in sorted(folder.iterdir()) if not path.name.startswith(("~$", "."))]
    except OSError:
        return []


def _modified(path: Path) -> datetime | None:
    try:
        files = [each for each in path.iterdir() if each.suffix.lower() in TEXT_SUFFIXES] if path.is_dir() else []
        return datetime.fromtimestamp(max(each.stat().st_mtime for each in files or [path]))
    except OSError:
        return None


def _in_order(paths: Iterable[Path]) -> list[Path]:
    """The newest last."""

    def compare(one: Path, other: Path) -> int:
        first, second = (_modified(each) or datetime.min for each in (one, other))
        return order_of(one, other) or (first > second) - (first < second)

    return sorted(paths, key=cmp_to_key(compare))


def _is_later(path: Path, source: Source) -> bool:
    if order := order_of(path, source.path):
        return order > 0
    # With nothing but its time to go by, a file that was there when the source was chosen is some other file.
    return (_modified(path) or datetime.min) > max(source.modified, source.read - _SLACK)


def _is_older(path: Path, source: Source) -> bool:
    if order := order_of(path, source.path):
        return order < 0
    return (_modified(path) or datetime.max) < source.modified - _SLACK


def _is_unchanged(path: Path, source: Source) -> bool:
    try:
        return read_stamp(path).digest == source.digest
    except (InputError, OSError):
        # Reading it tells what is wrong, unless it has not even been touched.
        return _modified(path) == source.modified


def _is_ours(path: Path) -> bool:
    """Exports and saved work."""
    try:
        with ZipFile(path) as archive:
            return FORMAT_PROPERTY.encode() in archive.read("docProps/custom.xml")
    except BAD_ZIP:
        return False
