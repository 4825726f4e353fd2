"""What a newer list of receipts says about the ones that were due."""

from collections import defaultdict
from datetime import datetime, timedelta

from io_excel.book import Tables
from lotline.daily.moment import DAY, Cut
from lotline.editing.cells import Record, number_of, records, with_records
from lotline.sources import Fresh
from lotline.sources.parts import row_mark
from solver.scheduling.clock import to_axis
from solver.tolerances import NEGLIGIBLE

_SLIP = timedelta(days=7)


def received_as_listed(tables: Tables, fresh: Fresh | None, cut: Cut) -> tuple[Tables, dict[str, float]]:
    """One that is still listed has not come, and one of today's that is no longer listed has.

    Returns the tables with only what has come of the earlier days' receipts, and by product what has come today.
    """
    if fresh is None or cut.moment is None or "Receipts" not in fresh.tables or "Receipts" not in tables:
        return tables, {}
    listed, others = records(fresh.tables["Receipts"]), fresh.others_rows.get("Receipts", frozenset())
    left = [number_of(row["Quantity"]) for row in listed]
    rows, today = records(tables["Receipts"]), defaultdict[str, float](float)
    # What is listed belongs first to the rows that are due last.
    for row in sorted(rows, key=lambda row: str(row["Due"]), reverse=True):
        if not isinstance(due := row["Due"], datetime) or others & {row["Product"], row_mark("Receipts", row)}:
            continue
        come = number_of(row["Quantity"])
        same = (at for at, each in enumerate(listed) if _is_same(row, each))
        for at in sorted(same, key=lambda at: listed[at]["Due"] != due):
            if come > 0:
                still = min(come, left[at])
                come, left[at] = come - still, left[at] - still
        if to_axis(due) < cut.today:
            row["Quantity"] = come
        elif to_axis(due) < cut.today + DAY:
            today[str(row["Product"])] += come
            row["Quantity"] = number_of(row["Quantity"]) - come
    kept = [row for row in rows if number_of(row["Quantity"]) > NEGLIGIBLE]
    return tables if kept == records(tables["Receipts"]) else with_records(tables, "Receipts", kept), dict(today)


def _is_same(old: Record, new: Record) -> bool:
    """With no numbers, it is known by its day, or by its quantity if it has slipped a little."""
    if old["Product"] != new["Product"] or (old.get("ID") and new.get("ID")):
        return (old["Product"], old.get("ID")) == (new["Product"], new.get("ID"))
    was, now = old["Due"], new["Due"]
    slipped = isinstance(was, datetime) and isinstance(now, datetime) and was < now <= was + _SLIP
    return was == now or (slipped and number_of(old["Quantity"]) == number_of(new["Quantity"]))
