"""What the planner was asked about a file, what they answered, and the memory of it for next week's file."""

import hashlib
import json
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from io_excel.export.atomic import replacing
from io_excel.stored_files import SourceBusyError, read_shared, set_aside
from solver.processes.folders import data_folder

ANSWERS_VERSION = 2
ONLY_DEMAND = "only demand table"
_OF_THE_PLANT = ("fill|", "blank|", "strangers|", "unusable|")
"""The answers that supply or leave out data. The others say how a layout is read, whoever uses it."""
_RELEASE_1 = {"first answered in": "release 1"}
"""Release 2 kept this among the choices that it had taken over."""
_AS_RELEASE_2_READ = {
    **{"due date|*": "requested", "valid|*": "all", "version|*": "all", "time for|*": "unit"},
    **{"released|*": "receipts", "past|*": "owed"},
}
_AS_RELEASE_1_READ = _AS_RELEASE_2_READ | {
    **dict.fromkeys(("share|*", "share use|*", "column use|*", "unit column|*"), "ignore"),
    **{"status|*": "count", "measure|*": "\0all", "unit size|*": "1", "per|*": "", "role|*": ""},
    **{"on order": "ask", "weeks begin": "with the first order"},
}
_MOST_PLANTS = 50
_DAMAGED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)
_CHANGING = re.compile(r"(?i)(?<![a-z])(c?w|kw|wk|week|v)[ _-]?\d+|\d{4}([-_. ]?\d\d?){0,2}|(\d\d[-_.]){2}\d+| \(\d+\)")


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    options: tuple[tuple[str, str], ...] = ()
    """Each answer with its label."""
    typed: str = ""
    """Where an answer may be typed, what to type."""
    block: str | None = None
    """The key of the table that it is about."""
    required: bool = False
    """Whether the file cannot be read without an answer."""
    assumed: str = ""
    """What holds while there is no answer."""


@dataclass(frozen=True)
class Answers:
    choices: Mapping[str, str] = field(default_factory=dict)
    """By the question's key."""
    files: tuple[Path, ...] = ()
    """Further files that hold tables."""
    note: str = field(default="", compare=False)
    """For the user, where remembered answers were lost."""

    def standing(self, key: str) -> str | None:
        """What holds for every question of this one's kind that has no answer of its own."""
        return self.choices.get(f"{key.partition('|')[0]}|*")

    def choosing(self, key: str, choice: str | None) -> "Answers":
        choices = {other: value for other, value in self.choices.items() if other != key}
        return Answers(choices if choice is None else choices | {key: choice}, self.files)


class _Plant(NamedTuple):
    file: str
    files: list[str]
    choices: dict[str, str]
    names: list[str]
    """Digests of the names in its file."""

    def is_source_of(self, path: Path, names: Collection[str]) -> bool:
        """The file has mostly the same names in it, and stands where it did, but for dates; or it was moved."""
        if 2 * len(set(names) & set(self.names)) < min(len(names), len(self.names)):
            return False
        then, now = ([steady_name(part) for part in each.parts] for each in (Path(self.file), path.resolve()))
        return then == now or (then[-1:] == now[-1:] and not Path(self.file).exists())


class _Record(NamedTuple):
    choices: dict[str, str]
    plants: list[_Plant]
    tables: Mapping[str, str] = {}
    """The keys of the layout's tables, each with the name of its sheet."""
    for_any: bool = False
    """Release 1 kept one set of answers for a layout. It applies as it did, until answers are given anew."""


def steady_name(name: str) -> str:
    """A name without the date or week number that changes from one issue of a file to the next."""
    return _CHANGING.sub("", name).strip(" _-.").casefold()


def fingerprint(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode("utf-8", "replace")).hexdigest()[:16]


def _record(layout: str) -> Path:
    return data_folder() / "answers" / f"{layout}.json"


def remember(
    layout: str, path: Path, answers: Answers, names: Collection[str] = (), tables: Mapping[str, str] = {}
) -> None:
    """`names` tell this plant's files from another's of one layout, and `tables` are their keys. Raises OSError."""
    record = _record(layout)
    try:
        plants = _read(record).plants
    except SourceBusyError as error:
        raise OSError(str(error)) from error
    except _DAMAGED:
        plants = []
    plants = [plant for plant in plants if not plant.is_source_of(path, names)]
    own = {key: choice for key, choice in answers.choices.items() if key.startswith(_OF_THE_PLANT)}
    plants.insert(0, _Plant(str(path.resolve()), [str(file.resolve()) for file in answers.files], own, sorted(names)))
    record.parent.mkdir(parents=True, exist_ok=True)
    content = {
        "format": ANSWERS_VERSION,
        "choices": {key: choice for key, choice in answers.choices.items() if key not in own},
        "plants": [plant._asdict() for plant in plants[:_MOST_PLANTS]],
        "tables": dict(tables),
    }
    with replacing(record) as file:
        file.write(json.dumps(content, indent=1).encode())


def recall(layout: str, path: Path, names: Collection[str] = (), tables: Mapping[str, str] = {}) -> Answers:
    """A damaged record is set aside, and one from a later release counts as none. Raises `SourceBusyError`."""
    try:
        record = _read(_record(layout)) if _record(layout).exists() else _nearest(path, names, tables)
    except SourceBusyError:
        raise
    except _DAMAGED:
        return Answers(note=set_aside(_record(layout), "remembered answers"))
    plant = next((plant for plant in record.plants if record.for_any or plant.is_source_of(path, names)), None)
    if plant is None:
        return Answers(record.choices)
    files = tuple(_companion(Path(file), Path(plant.file), path.resolve()) for file in plant.files)
    return Answers(record.choices | plant.choices, files)


def _nearest(path: Path, names: Collection[str], tables: Mapping[str, str]) -> _Record:
    """An answer is keyed by its table, so it still holds when another table has changed.

    The latest record of this file counts whole. Of any that shares most tables, only the answers about those count.
    """
    related = None
    for file in sorted(_record("").parent.glob("*.json"), key=_changed, reverse=True):
        with suppress(*_DAMAGED):
            record = _read(file)._replace(for_any=False)
            known = {*record.tables} or {key.split("|")[1] for key in record.choices if key.count("|") > 1}
            shared = known & tables.keys()
            if any(plant.is_source_of(path, names) for plant in record.plants) and (shared or not record.tables):
                return record._replace(choices=_rekeyed(record, tables))
            if related is None and 2 * len(shared) > len(known):
                related = {key: each for key, each in record.choices.items() if shared & {*re.split("[|/]", key)}}
    return _Record(related or {}, [])


def _rekeyed(record: _Record, tables: Mapping[str, str]) -> dict[str, str]:
    """A table that has gained or lost a column has a new key, but is still the one on its sheet."""
    choices = record.choices
    for old, sheet in record.tables.items():
        new = [key for key, own in tables.items() if own == sheet and key not in record.tables]
        if old not in tables and len(new) == 1:
            choices = {key.replace(old, new[0]): each.replace(old, new[0]) for key, each in choices.items()}
    return choices


def _changed(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0.0


def _migrated(choices: dict[str, str]) -> dict[str, str]:
    """Release 1's answers, with what it took for granted put as answers too."""
    demand, added = choices.get("demand tables"), dict(_AS_RELEASE_1_READ)
    added |= {"order tables": "all"} if demand == "all" else {ONLY_DEMAND: demand} if demand else {}
    added |= {"one list": "no"} if "fill|Rate" in choices else {}
    added |= {key.replace("repeats|", "measures|"): "add" for key in choices if key.startswith("repeats|")}
    return added | {key: choice for key, choice in choices.items() if key not in _RELEASE_1}


def _read(record: Path) -> _Record:
    try:
        content = json.loads(read_shared(record))
    except OSError:
        return _Record({}, [])
    if content["format"] > ANSWERS_VERSION:
        return _Record({}, [])

    def choices(entry: dict[str, Any]) -> dict[str, str]:
        return {str(key): str(choice) for key, choice in entry["choices"].items()}

    def plant(entry: dict[str, Any]) -> _Plant:
        files, names = ([str(each) for each in entry.get(key, ())] for key in ("files", "names"))
        return _Plant(str(entry["file"]), files, choices(entry), names)

    if content["format"] == 1:
        own = {key: choice for key, choice in choices(content).items() if key.startswith(_OF_THE_PLANT)}
        return _Record(_migrated(choices(content)), [plant(content)._replace(choices=own)], for_any=True)
    plants, stored = [plant(entry) for entry in content["plants"]], choices(content)
    if _RELEASE_1.items() <= stored.items():
        filled = {key: each for own in plants for key, each in own.choices.items()}
        stored = {key: each for key, each in _migrated(stored | filled).items() if key not in filled}
    stored = stored if "tables" in content else _AS_RELEASE_2_READ | stored
    return _Record(stored, plants, {str(key): str(sheet) for key, sheet in content.get("tables", {}).items()})


def _companion(file: Path, then: Path, now: Path) -> Path:
    """Where a file that went with `then` is, for `now`: beside it, with the same new date in its name."""
    name = file.name
    for old, new in zip(_CHANGING.finditer(then.stem), _CHANGING.finditer(now.stem), strict=False):
        name = name.replace(old[0], new[0])
    folders = (now.parent, file.parent) if file.parent == then.parent else (file.parent,)
    candidates = (folder / each for each in (name, file.name) for folder in folders)
    return next((candidate for candidate in candidates if candidate.exists()), file)
