"""Gives work that knows no sources its files. What differs from them may have been typed, so the planner chooses."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from io_excel.book import INPUT_SHEETS, Book, InputError, Tables
from io_excel.columns import COLUMNS
from io_excel.origin import Conflict, Edit, Origin
from io_excel.origin.differences import differences
from io_excel.origin.laying import laid_over
from io_excel.reading.grid import Progress
from io_excel.saved.work import Scenario
from io_excel.unread_data import with_unread
from lotline.editing.cells import stated_settings, with_setting
from lotline.several_files import main_first, read_together
from lotline.sources.exports import find_exports
from lotline.sources.merging import with_fresh
from lotline.sources.parts import with_sources
from lotline.sources.reading import read_fresh
from lotline.sources.words import source_words


def with_files(scenario: Scenario, paths: Sequence[Path], progress: Progress) -> Scenario:
    """Its tables stay as they are, with a conflict for each difference. Raises `InputError`."""
    main, *others = main_first(paths)
    try:
        return with_book(scenario, read_together(main, others, progress))
    except InputError:
        # They need not hold all that a plan needs.
        fresh = read_fresh(scenario, find_exports(scenario, None, paths), progress)
    theirs = with_fresh(scenario.tables, scenario.origin, (), fresh)
    return _compared(scenario, theirs.origin, theirs.tables)


def with_book(scenario: Scenario, book: Book) -> Scenario:
    """As `with_files`, where they are read already."""
    scenario = replace(scenario, book=with_unread(scenario.book, book.unread))
    return _compared(scenario, with_sources(Scenario("", book)).origin, book.tables)


def with_new_columns(own: Tables, sheets: Tables) -> Tables:
    """With the tables and columns that only `sheets` have. All that was typed since stays."""
    tables = dict(own)
    for name, table in sheets.items():
        old = own.get(name)
        new = [
            each
            for each in differences(name, old, table)
            if not old or (each.column and each.column not in old.headers)
        ]
        tables |= {name: laid_over(name, old, new, table).table} if new and name != "Capacity" else {}
    return tables


def _compared(scenario: Scenario, origin: Origin, theirs: Tables) -> Scenario:
    own = scenario.tables
    if begins := stated_settings(own).get("Plan from"):
        theirs = with_setting(theirs, "Plan from", begins)
    edits = [edit for name in INPUT_SHEETS for edit in differences(name, theirs.get(name), own.get(name))]
    conflicts = tuple(Conflict(edit, source_words(edit)) for edit in edits if _is_held(edit, theirs, own))
    book = replace(scenario.book, sources=(*scenario.book.sources, *(each.path for each in origin.sources)))
    return replace(scenario, book=book, origin=replace(origin, edits=tuple(edits), conflicts=conflicts, since=own))


def _is_held(edit: Edit, theirs: Tables, own: Tables) -> bool:
    """What the files do not hold at all can only be the planner's. A whole period is one choice, not one a cell."""
    table, mine = theirs.get(edit.sheet), own.get(edit.sheet)
    if table is None or (edit.sheet == "Settings" and edit.was is None):
        return False
    if edit.kind == "cell":
        return edit.column in table.headers and (mine is None or edit.column in mine.headers or edit.sheet in COLUMNS)
    return edit.kind != "column added" or edit.sheet not in COLUMNS
