"""Tries fresh data on the work, and tells which file a fault lies in."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from io_excel.book import Finding, InputError, ranked
from io_excel.building import build_book
from io_excel.building.bad_orders import without_bad_orders
from io_excel.findings import Findings
from io_excel.origin import Edit
from io_excel.origin.edits import renames_among, without_edits
from io_excel.saved.work import Scenario
from lotline.editing.cells import stated_settings
from lotline.sources.fresh import Fresh
from lotline.sources.merging import with_fresh


def error_with(scenario: Scenario, edits: Sequence[Edit], fresh: Fresh) -> InputError | None:
    """A fault that only the planner's edits cause is not the files'."""
    tables, dates = scenario.book.tables, scenario.book.problem.period_dates
    begins = stated_settings(tables).get("Plan from")
    keep_from = begins if isinstance(begins, datetime) else dates[0] if dates else None
    try:
        build_book(with_fresh(tables, scenario.origin, edits, fresh, keep_from=keep_from).tables)
    except InputError as error:
        plain = without_edits(tables, edits)
        try:
            build_book(with_fresh(plain, scenario.origin, renames_among(edits), fresh, keep_from=keep_from).tables)
        except InputError:
            return error
    return None


def faults_by_file(error: InputError, sheets: Mapping[str, Path]) -> dict[Path | None, list[Finding]]:
    """Under None are those in cells that no file has just given."""
    found: dict[Path | None, list[Finding]] = {}
    for fault in error.faults:
        found.setdefault(sheets.get(fault.message.partition("!")[0]), []).append(fault)
    return found


def without_faulty_orders(fresh: Fresh, error: InputError) -> Fresh | None:
    """Each becomes a warning. None if the faults are not in the fresh orders."""
    if "Orders" not in fresh.tables:
        return None
    findings = Findings()
    orders = without_bad_orders({**error.tables, "Orders": fresh.tables["Orders"]}, findings)["Orders"]
    warnings = ranked((*findings.warnings.values(), *fresh.warnings))
    return replace(fresh, tables={**fresh.tables, "Orders": orders}, warnings=warnings) if findings.warnings else None
