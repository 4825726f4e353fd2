"""Why a source is not taken, in one sentence."""

from datetime import datetime
from pathlib import Path

from io_excel.book import InputError, Table, Tables
from io_excel.building.bad_orders import bad_orders
from io_excel.findings import listed
from io_excel.origin import Source
from io_excel.reading.grid import Source as Read
from io_excel.reading.places import STOCK
from lotline import formats
from lotline.sources.exports import Export, gives_only_actuals
from lotline.sources.fresh import Trouble

STAYS = "The last good data stays."
_MAY_SHRINK = ("Actuals", "History", "Downtime", "Overtime", "Holidays", "Settings", "Schedule")
_FEW = 8
"""A table of fewer rows may well halve overnight."""


def before_reading(export: Export) -> Trouble | None:
    if export.state == "missing":
        # Confirmations are often moved away once they are read.
        if export.source and gives_only_actuals(export.source):
            return None
        return Trouble(export.path, f"{export.name} is not in {export.path.parent}. {STAYS}")
    if export.state == "older":
        return Trouble(export.path, f"{export.name} is o{export.words[1:]} {STAYS}", True)
    return None


def unreadable(path: Path, error: InputError) -> Trouble:
    first, more = error.faults[0].message, len(error.faults) - 1
    said = first if first.startswith(path.name + " ") else f"{path.name} is not taken: {first}"
    said += f" It has {formats.count(more, 'more fault')}." if more else ""
    only_orders = all(bad_orders([fault]) for fault in error.faults)
    return Trouble(path, f"{said} {STAYS}", only_orders, error.faults)


def cut_off(path: Path, read: Read) -> str:
    return f"{path.name} seems half written: {read.cut_off} stops short. Export it again."


def half_written(path: Path, read: Read, before: Source | None) -> Trouble | None:
    if read.cut_off:
        return Trouble(path, f"{cut_off(path, read)} {STAYS}", True)
    if before and before.ends_line and before.path.suffix == path.suffix and not read.stamp.ends_line:
        return Trouble(
            path, f"{path.name} may be half written: its last row has no end, as it had before. {STAYS}", True
        )
    return None


def smaller(before: Source, now: Source, work: Tables, fresh: Tables) -> Trouble | None:
    shrunk = []
    for name, part in before.parts.items():
        rows = now.parts[name].rows if name in now.parts else 0
        due = _still_due(work.get(name), fresh.get(name)) if name in ("Orders", "Receipts") else part.rows
        expected = 0 if part.replaced or name in _MAY_SHRINK else min(part.rows, due)
        nothing = expected > 1 and not any(each.rows for each in now.parts.values())
        if nothing or (expected >= _FEW and 2 * rows < expected):
            what = "products in stock" if name == STOCK else f"rows of {name}"
            shrunk.append(f"{rows:,} {what} where it had {part.rows:,}")
    return (
        Trouble(now.path, f"{now.path.name} is much smaller: it has {listed(shrunk)}. {STAYS}", True)
        if shrunk
        else None
    )


def _still_due(old: Table | None, new: Table | None) -> int:
    """What was due before the new list begins has been delivered."""
    dues = [due for due in old.column("Due") if due is not None] if old else []
    first = min((due for due in new.column("Due") if isinstance(due, datetime)), default=None) if new else None
    return sum(first is None or not isinstance(due, datetime) or due >= first for due in dues)
