"""A scenario's sources, edits and conflicts as they are stored."""

import os
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path
from typing import Any, get_args

from io_excel.book import INPUT_SHEETS, Tables, Value
from io_excel.origin import Conflict, Edit, Kind, Origin, Part, Source
from io_excel.origin.edits import up_to_date


def origin_record(origin: Origin, tables: Tables, home: Path | None) -> dict[str, Any]:
    """`home` is the file that it is stored in. Empty for work that has no sources and no edits."""
    origin = up_to_date(origin, tables)
    record = {
        "sources": [_source_record(each, home) for each in origin.sources if not _is_home(each, home)],
        "answers": dict(origin.answers),
        "edits": [vars(edit) for edit in origin.edits],
        "conflicts": [vars(each.edit) | {"theirs": each.theirs} for each in origin.conflicts],
    }
    return {name: value for name, value in record.items() if value}


def stored_origin(record: dict[str, Any], tables: Tables) -> Origin:
    """Raises what `unpack` takes for damage."""
    return Origin(
        tuple(map(_source, record.get("sources", ()))),
        {str(key): str(choice) for key, choice in record.get("answers", {}).items()},
        tuple(map(_edit, record.get("edits", ()))),
        tuple(Conflict(_edit(each), _value(each["theirs"])) for each in record.get("conflicts", ())),
        tables,
    )


def moved_with(origin: Origin, home: Path) -> Origin:
    """With each source that has moved along with the saved work in its new place."""

    def moved(source: Source) -> Source:
        beside = beside_work(source, home)
        return replace(source, path=beside) if beside and is_there(beside) else source

    return replace(origin, sources=tuple(each for each in map(moved, origin.sources) if not _is_home(each, home)))


def beside_work(source: Source, home: Path | None) -> Path | None:
    return Path(os.path.normpath(home.absolute().parent / source.relative)) if home and source.relative else None


def is_there(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _is_home(source: Source, home: Path | None) -> bool:
    return home is not None and source.path == home.absolute()


def _source_record(source: Source, home: Path | None) -> dict[str, Any]:
    relative = source.relative
    # A source that is out of reach is still best looked for where it stood to the work.
    if home and (relative is None or is_there(source.path)):
        try:
            relative = Path(os.path.relpath(source.path, home.absolute().parent)).as_posix()
        except ValueError:
            relative = None
    parts = {name: vars(part) for name, part in source.parts.items()}
    return vars(source) | {"path": str(source.path), "relative": relative, "parts": parts}


def _source(record: dict[str, Any]) -> Source:
    parts = {
        str(name): Part(
            int(each["rows"]),
            {str(key): str(one) for key, one in each["digests"].items()},
            tuple(map(str, each["names"])),
            bool(each["replaced"]),
        )
        for name, each in record["parts"].items()
    }
    modified, read = (datetime.combine(record[key].date(), record[key].time()) for key in ("modified", "read"))
    return Source(
        Path(record["path"]),
        modified,
        int(record["size"]),
        str(record["digest"]),
        read,
        parts,
        record["relative"] and str(record["relative"]),
        bool(record["apart"]),
        bool(record["ends_line"]),
    )


def _edit(record: dict[str, Any]) -> Edit:
    return Edit(
        {kind: kind for kind in get_args(Kind)}[record["kind"]],
        {name: name for name in INPUT_SHEETS}[record["sheet"]],
        tuple((_value(header), _value(value)) for header, value in record["key"]),
        _value(record["column"]),
        _value(record["was"]),
        _value(record["now"]),
        tuple(tuple(map(str, columns)) for columns in record["found_by"]),
        int(record["twin"]),
    )


def _value(value: object) -> Value:
    if value is None or isinstance(value, str | int | float | datetime | time):
        return value
    raise ValueError("an edit holds what no sheet can")
