"""Edits and sources in the planner's words."""

from datetime import datetime

from io_excel.book import Value
from io_excel.columns import MATRICES
from io_excel.findings import shown
from io_excel.origin import Edit, Source
from io_excel.origin.rows import KEYS, row_name
from lotline import formats
from lotline.sources.exports import Export


def value_words(value: Value) -> str:
    return formats.exact(value) or "blank"


def where(edit: Edit) -> str:
    """As `Products, 0017, Min lot`."""
    whole_row = edit.kind in ("row added", "row removed") and edit.sheet not in KEYS
    names = [value for _, value in edit.key] if whole_row else row_name(edit.sheet, edit.key) if edit.key else ()
    row = ", ".join([edit.sheet, *map(value_words, names)])
    if edit.kind not in ("cell", "column added", "column removed") or edit.sheet == "Settings":
        return row
    return f"{row}{' → ' if edit.sheet in MATRICES and edit.key else ', '}{value_words(edit.column)}"


def own_words(edit: Edit) -> str:
    return (
        edit.kind.partition(" ")[2].capitalize() if edit.kind.endswith(("added", "removed")) else value_words(edit.now)
    )


def source_words(edit: Edit) -> str:
    if edit.kind.endswith(("added", "removed")):
        return "Not there" if edit.kind.endswith("added") else "There"
    return value_words(edit.was)


def edit_words(edit: Edit) -> str:
    return f"{where(edit)} ({shown(edit.now) if edit.kind == 'cell' else edit.kind})"


def gives(source: Source) -> str:
    # A forecast names its products, but says nothing of them.
    parts = {name: part for name, part in source.parts.items() if [*part.digests] != ["Product"] and not part.replaced}
    names = [name for name, part in parts.items() if part.rows] or list(parts)
    return ", ".join(names) or "Nothing that is used"


def age(modified: datetime, now: datetime) -> str:
    minutes = max((now - modified).total_seconds(), 0) // 60
    if minutes < 1:
        return "just now"
    count, unit = (
        (minutes, "minute") if minutes < 60 else (minutes // 60, "hour") if minutes < 2880 else (minutes // 1440, "day")
    )
    return f"{formats.count(int(count), unit)} ago"


def state_words(export: Export | None) -> str:
    if export is None:
        return ""
    if export.state in ("newer", "older") and export.source and export.name != export.source.path.name:
        return f"{'Newer' if export.state == 'newer' else 'Only older'}: {export.name}"
    return {"unchanged": "Up to date", "missing": "Not found", "older": "Put back to an older one"}.get(
        export.state, "Changed on disk"
    )
