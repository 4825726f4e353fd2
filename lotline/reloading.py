"""What a scenario becomes when its sources are read again. Plan from stays, and so does all that the planner typed."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from io_excel.book import Book, InputError, Tables, ranked
from io_excel.building import build_book
from io_excel.origin import Part, Source
from io_excel.origin.edits import of_sheet
from io_excel.origin.laying import laid_over
from io_excel.reading.grid import Progress
from io_excel.reading.places import STOCK
from io_excel.saved.work import Scenario
from io_excel.stored_plan import read_plan
from lotline.daily.moment import wall_clock
from lotline.daily.production_orders import without_own_runs
from lotline.editing.cells import Record, records, stated_settings, with_records
from lotline.scenarios import carried_scenario, on_new_data
from lotline.sources import Export, Fresh, Merged, own_edits, read_fresh, settled, with_fresh
from lotline.sources.exports import gives_only_actuals
from solver import Plan, evaluate
from solver.scheduling.clock import to_axis

_AN_HOUR = 3600


class Reloaded(NamedTuple):
    scenario: Scenario
    notes: tuple[str, ...]
    """On the data, and on what the plan lost."""
    fresh: Fresh
    other_plan: Plan | None = None
    """One that has changed in the files, as by locking rows in Excel."""

    def with_other_plan(self) -> Scenario:
        book = replace(self.scenario.book, plan=self.other_plan)
        return on_new_data(self.scenario, book, evaluate(book.problem, book.plan) if book.plan else None)


def read_again(
    scenario: Scenario, exports: Sequence[Export], progress: Progress | None = None, trusting: Collection[Path] = ()
) -> Reloaded:
    """Files of confirmations wait for an update, which alone can count them. Raises `InputError` for a given file."""
    wanted = [each for each in exports if each.given or (each.source and not gives_only_actuals(each.source))]
    fresh = read_fresh(scenario, wanted, progress, trusting=trusting)
    if waiting := [each for each in fresh.sources if gives_only_actuals(each) and each not in scenario.origin.sources]:
        fresh = replace(
            fresh,
            tables={name: table for name, table in fresh.tables.items() if name != "Actuals"},
            sources=tuple(_as_unread(each) if each in waiting else each for each in fresh.sources),
            notes=(*fresh.notes, *(f"{each.path.name} will count when the plan is next updated." for each in waiting)),
        )
    return reloaded(scenario, fresh)


def _as_unread(source: Source) -> Source:
    return replace(source, digest="", parts={"Actuals": Part(source.parts["Actuals"].rows, {})})


def reloaded(scenario: Scenario, fresh: Fresh) -> Reloaded:
    from io_excel.reading.released_orders import released_plan

    fresh = without_own_runs(scenario, fresh)
    merged = _merged(scenario, fresh)
    try:
        book = _book(scenario, merged.tables, fresh)
        plan, notes = _other_plan(book, fresh)
        if fresh.released and (rest := released_plan(book.problem, fresh.released)[1]):
            receipts: list[Record] = [
                {"Product": each.product, "Due": each.due, "Quantity": each.quantity, "ID": each.id} for each in rest
            ]
            tables = with_records(fresh.tables, "Receipts", [*records(fresh.tables.get("Receipts")), *receipts])
            merged = _merged(scenario, replace(fresh, tables=tables))
            book = _book(scenario, merged.tables, fresh)
            notes += [f"The order at {order.place} counts as a receipt: {why}." for order, (_, why) in rest.items()]
    except InputError as error:
        # The files are sound, so it is an edit that no longer fits them. Data shows which.
        after = replace(scenario, draft=InputError(error.faults, merged.tables), origin=merged.origin)
        return Reloaded(after, (*fresh.notes, *merged.notes), fresh)
    after, lost = carried_scenario(scenario, book)
    after = replace(after, origin=settled(merged.origin, book.tables))
    return Reloaded(after, (*lost, *notes, *fresh.notes, *merged.notes), fresh, None if plan == after.plan else plan)


def _merged(scenario: Scenario, fresh: Fresh) -> Merged:
    edits, begins = own_edits(scenario), stated_settings(scenario.tables).get("Plan from")
    keep_from = begins if isinstance(begins, datetime) else None
    merged = with_fresh(scenario.tables, scenario.origin, edits, fresh, keep_from=keep_from)
    if "Actuals" not in fresh.tables:
        return merged
    actuals = laid_over("Actuals", fresh.tables["Actuals"], of_sheet(edits, "Actuals")).table
    tables = {**merged.tables, "Actuals": actuals}
    return merged._replace(tables=tables)


def _book(scenario: Scenario, tables: Tables, fresh: Fresh) -> Book:
    book = build_book(tables, dict.fromkeys((*scenario.book.sources, *fresh.paths)))
    warnings = ranked(dict.fromkeys((*fresh.warnings, *book.warnings)))
    return replace(book, warnings=warnings, plan=scenario.book.plan if book.problem == scenario.book.problem else None)


def _other_plan(book: Book, fresh: Fresh) -> tuple[Plan | None, list[str]]:
    from io_excel.reading.released_orders import released_plan

    sheets = dict(fresh.schedule)
    schedule, stock = sheets.pop("Schedule", None), sheets.pop("Stock", None)
    if schedule is None or not (schedule.rows or stock):
        return released_plan(book.problem, fresh.released)[0] if fresh.released else None, []
    try:
        return read_plan(schedule, stock, book.problem, shifts=list(sheets.values())), []
    except InputError as error:
        return None, [f"The file's Schedule is not taken: {error.faults[0].message}"]


def is_of_a_later_moment(scenario: Scenario, fresh: Fresh) -> bool:
    """Whether a stock count comes under a new name, or after the lines have begun on the plan."""
    evaluation = scenario.evaluation
    if not (fresh.counted and evaluation and evaluation.schedule and evaluation.problem.period_dates):
        return False
    # A column that is only now mapped to the stock is of the same moment as before.
    digests, known = (
        {each.digest for each in scenario.origin.sources},
        {each.path.name for each in scenario.origin.sources},
    )
    if not (counts := [each for each in fresh.sources if STOCK in each.parts and each.digest not in digests]):
        return False
    renamed = any(each.path.name not in known for each in counts)
    edges, now = evaluation.problem.period_edges, to_axis(wall_clock())
    return renamed or min(row.start for row in evaluation.schedule) + _AN_HOUR < now < edges[-1]


def locked_runs(scenario: Scenario) -> int:
    lines = scenario.plan.runs if scenario.plan else ()
    return sum(any(lot.locked for lot in run.lots) for line in lines for run in line)
