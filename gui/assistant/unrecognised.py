"""The tables that were not recognised, and may hold what a refused file lacks."""

from io_excel.book import Finding
from io_excel.reading.importer import Outcome


def points_at_tables(fault: Finding) -> bool:
    return bool(fault.unread)


def unrecognised(outcome: Outcome) -> dict[str, str]:
    """By each table's key, its name in the fault."""
    return {each.key.removeprefix("role|"): each.place for fault in outcome.faults for each in fault.unread}
