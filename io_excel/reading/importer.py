"""Runs the stages: files → grids → tables found → roles and columns → typed values → Problem."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from io_excel.book import Book, Finding, Holding, InputError, Reading, Risk, Table, ranked
from io_excel.building import checked_book
from io_excel.building.bad_orders import without_bad_orders
from io_excel.columns import DATA_NOTES
from io_excel.findings import listed, shown
from io_excel.limits import MAX_PRODUCTS
from io_excel.reading.answers import Answers, Question, fingerprint, recall, remember, steady_name
from io_excel.reading.assembly import assemble
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.context import Context
from io_excel.reading.files import read_source
from io_excel.reading.files.delimited import CODE_PAGES
from io_excel.reading.find_tables import find_blocks
from io_excel.reading.grid import Grid, Progress, Source
from io_excel.reading.headers import Rows
from io_excel.reading.holdings import note_holding
from io_excel.reading.layout import Layout
from io_excel.reading.recognition import recognise
from io_excel.reading.released_orders import Released, with_released
from io_excel.reading.report import report_columns
from io_excel.reading.roles import PLAN_SHIFTS
from io_excel.reading.standing import Standing, is_standing
from io_excel.reading.steps.proposing import with_steps
from io_excel.reading.steps.step import Applied
from io_excel.reading.table_keys import name_blocks
from io_excel.reading.timing import horizon_of
from io_excel.reading.unread import report_unread_columns, report_unread_tables
from io_excel.reading.words import is_one_of
from io_excel.stored_files import SourceBusyError
from io_excel.stored_plan import read_plan
from io_excel.vocabulary import terms

_NAMING = f"{terms.PRODUCT}, {terms.LINE}"
_REPORTS = ("Master schedule", "Order status", "To buy", "Expires unused", "Crew changeovers", "Keeping to plan")
_OWN_SHEETS = ("Summary", "Timeline", "Help", DATA_NOTES, *_REPORTS)


@dataclass
class Sheet:
    grid: Grid
    blocks: list[Block]
    leftovers: Rows

    @property
    def header_key(self) -> str:
        """Of the answer that says in which row, from 1, its first table's headers are."""
        return f"header|{steady_name(self.grid.label)}"


@dataclass
class Found:
    """The tables of one file or folder."""

    source: Source
    sheets: list[Sheet]


@dataclass
class Outcome:
    """One reading under one set of answers: a book, or the faults that stand in its way."""

    answers: Answers
    sheets: list[Sheet] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    steps: Mapping[str, Mapping[str, Applied]] = field(default_factory=dict)
    notes: Mapping[str, Iterable[str]] = field(default_factory=dict)
    """As `steps`, by the table's key."""
    faults: tuple[Finding, ...] = ()
    book: Book | None = None
    busy: SourceBusyError | None = None
    """Where an added file is held by another program."""

    def steps_of(self, block: Block | None) -> list[Applied]:
        """With those of the tables that are derived from it."""
        own = (steps for key, steps in self.steps.items() if block and key.partition("/")[0] == block.key)
        return [each for steps in own for each in steps.values()]

    def is_looked_up(self, block: Block | None) -> bool:
        return any(block and layout.block.key == block.key and not layout.role for layout in self.layouts)


class Importer:
    """Reads the files once, and then interprets them under any number of sets of answers."""

    def __init__(
        self,
        path: Path,
        progress: Progress | None = None,
        *,
        skips_bad_orders: bool = False,
        found: dict[tuple[Path, str | None], Found] | None = None,
        names_file: bool = False,
    ) -> None:
        """Raises InputError if the file cannot be read at all.

        Importers that share `found` read each file once. With `names_file`, addresses name even the main file.
        """
        self.path, self._skips_bad_orders, self._names_file = path, skips_bad_orders, names_file
        self.progress: Progress = progress or (lambda fraction, text: None)
        self._found = {} if found is None else found
        self.source = self._find(path, None).source
        blocks = [block for sheet in self._find(path, None).sheets for block in sheet.blocks]
        name_blocks(blocks)
        self.tables = {block.key: steady_name(block.grid.name) for block in blocks}
        self.layout = fingerprint(sorted(self.tables))
        """The same for next week's file."""
        named = [(block, at) for block in blocks for at, name in enumerate(block.names) if is_one_of(name, _NAMING)]
        texts = {as_text(row[at]) for block, at in named for row in block.body} - {""}
        self.names = sorted(fingerprint([text]) for text in texts)[:MAX_PRODUCTS]
        """Mostly the same for next week's file, and not for another plant's."""

    def remembered(self) -> Answers:
        return recall(self.layout, self.path, self.names, self.tables)

    def remember(self, answers: Answers) -> None:
        """Raises OSError."""
        remember(self.layout, self.path, answers, self.names, self.tables)

    def _find(self, path: Path, code_page: str | None) -> Found:
        plain = self._found.get((path, None))
        if plain and (code_page is None or plain.source.code_page is None):
            return plain
        if (path, code_page) not in self._found:
            source = read_source(path, lambda fraction, text: self.progress(0.7 * min(fraction, 1), text), code_page)
            found = Found(source, [])
            self.progress(0.7, "Finding the tables")
            for grid in _input_grids(source):
                is_main = path == self.path and not self._names_file
                grid.label = grid.label or (grid.name if is_main else f"[{path.name}]{grid.name}")
                found.sheets.append(Sheet(grid, *find_blocks(grid)))
            self._found[path, code_page] = found
        return self._found[path, code_page]

    def interpret(self, answers: Answers) -> Outcome:
        context = Context.begin(answers)
        outcome = Outcome(answers, steps=context.steps, notes=context.notes)
        if answers.note:
            context.findings.warn(answers.note)
        try:
            self._interpret(context, outcome)
        except InputError as error:
            outcome.faults = tuple(dict.fromkeys((*context.findings.faults.values(), *error.faults)))
            outcome.faults += _unrecognised(context, outcome.faults)
            outcome.busy = error if isinstance(error, SourceBusyError) else None
            outcome.faults += (Finding(answers.note, askable=True),) if answers.note else ()
        outcome.questions = [_with_need(question, outcome, answers) for question in context.questions.values()]
        if any(question.required and question.key not in answers.choices for question in outcome.questions):
            outcome.faults = tuple(replace(fault, askable=True) for fault in outcome.faults)
        return outcome

    def read(self, answers: Answers, standing: Standing | None = None) -> Reading:
        """Only as far as the clean tables, which need not be all that a plan needs. Raises InputError."""
        context = Context.begin(answers)
        try:
            reading = self._read(context, Outcome(answers), standing)[0]
        finally:
            context.findings.refuse_on_faults()
        return reading

    def _read(
        self, context: Context, outcome: Outcome, standing: Standing | None = None
    ) -> tuple[Reading, list[Released]]:
        context, sheets = self.gather(context)
        context, outcome.sheets = standing.prepared(context) if standing else context, sheets
        self.progress(0.78, "Recognising the tables")
        found = recognise(context)
        layouts, unasked = with_steps(context, found, cache(partial(horizon_of, context, found)))
        outcome.layouts = layouts
        for layout in layouts:
            report_columns(context, layout)
        self.progress(0.82, "Reading the values")
        tables, outcome.layouts, released = assemble(replace(context, unasked=unasked), layouts)
        outcome.tables = tables
        for layout in (each for each in outcome.layouts if not is_standing(each)):
            report_unread_columns(context, layout)
        for sheet in sheets:
            report_unread_tables(context, sheet.grid, outcome.layouts, sheet.leftovers)
        files = self._files(context)
        holdings = {path: Holding(found.source.stamp) for path, found in files.items()}
        labels = {sheet.grid.label: path for path, found in files.items() for sheet in found.sheets}
        for layout in (each for each in outcome.layouts if not each.missing and not is_standing(each)):
            note_holding(context, holdings[labels[layout.block.grid.label]], layout)
        orders = [each.order for each in released]
        warnings = ranked(context.findings.warnings.values())
        return Reading(tables, holdings, labels, orders, context.answers.choices, warnings), released

    def _interpret(self, context: Context, outcome: Outcome) -> None:
        reading, released = self._read(context, outcome)
        tables, sheets = outcome.tables, outcome.sheets
        self.progress(0.95, "Checking the data")
        if self._skips_bad_orders:
            tables = outcome.tables = without_bad_orders(tables, context.findings)
        texts = [sheet.grid.file for sheet in sheets]
        book = checked_book(tables, tuple(dict.fromkeys((self.path, *context.answers.files, *texts))), context.findings)
        if "Schedule" in tables and (tables["Schedule"].rows or "Stock" in tables):
            shifts = [tables[name] for name in PLAN_SHIFTS if name in tables]
            try:
                book = replace(
                    book,
                    plan=read_plan(
                        tables["Schedule"],
                        tables.get("Stock"),
                        book.problem,
                        context.findings,
                        shifts,
                        self.source.last_id,
                    ),
                    warnings=ranked(context.findings.warnings.values()),
                    stock=tables.get("Stock"),
                )
            except InputError as error:
                raise InputError(tuple(replace(fault, askable=True) for fault in error.faults)) from error
        outcome.book = replace(with_released(context, book, released) if released else book, reading=reading)
        self.progress(1.0, "Read")

    def gather(self, context: Context) -> tuple[Context, list[Sheet]]:
        """The context with the tables of all the files, with their headers where the planner has pointed."""
        files = list(self._files(context).values())
        sheets = [sheet for found in files for sheet in found.sheets]
        for index, sheet in enumerate(sheets):
            if (row := context.answers.choices.get(sheet.header_key, "")).isdecimal():
                sheets[index] = Sheet(sheet.grid, *find_blocks(sheet.grid, int(row) - 1))
        blocks = [block for sheet in sheets for block in sheet.blocks]
        name_blocks(blocks)
        return replace(context, blocks=blocks, own_format=files[0].source.format_version is not None), sheets

    def _files(self, context: Context) -> dict[Path, Found]:
        chosen = context.answers.choices.get("code page")
        chosen = chosen if chosen in CODE_PAGES else None
        by_path = {self.path: self._find(self.path, chosen)}
        for path in dict.fromkeys(context.answers.files):
            try:
                by_path[path] = self._find(path, chosen)
            except InputError as error:
                if isinstance(error, SourceBusyError):
                    raise
                context.findings.ask(f"{error} It was added to {self.path.name} in the import assistant.")
        files = list(by_path.values())
        for name in (name for found in files for name in found.source.empty_files):
            context.findings.warn(f"{name} is empty, and is not used. If it should hold a table, export it again.")
        if context.answers.files:
            context.findings.warn(
                f"Tables are also read from {listed([path.name for path in context.answers.files])}.", Risk.ROUTINE
            )
        if guessed := next((found.source.code_page for found in files if found.source.code_page), None):
            context.offer("code page", "The text files' alphabet", CODE_PAGES, assumed=guessed)
            if chosen is None:
                context.findings.warn(
                    f"The text is not in Unicode, and is read as {CODE_PAGES[guessed]} (code page {guessed[2:]}). "
                    f"That is a guess{_example(files)}. If names look wrong, save it as CSV UTF-8, or choose "
                    f"the alphabet in the import assistant."
                )
        return by_path


def _unrecognised(context: Context, faults: tuple[Finding, ...]) -> tuple[Finding, ...]:
    """What a plan lacks is often in a table that was not recognised."""
    unread = (each for warning in context.findings.warnings.values() for each in warning.unread)
    tables = tuple(each for each in unread if each.key.startswith("role|") and each.risk > Risk.LOW)
    lacking = any(fault.askable and re.search("is missing|Time per unit", fault.message) for fault in faults)
    places = listed([each.place for each in tables])
    text = f"What is missing may be in {places}, which is not read. Say what it holds in the import assistant."
    return (Finding(text, askable=True, unread=tables),) if tables and lacking else ()


def _example(files: list[Found]) -> str:
    """A text that shows what the code page makes of the file."""
    grids = (grid for found in files if found.source.code_page for grid in found.source.grids)
    cells = (cell for grid in grids for row in grid.rows.values() for cell in row.values())
    text = next((cell for cell in cells if isinstance(cell, str) and not cell.isascii()), None)
    return f", which gives {shown(text)}" if text else ""


def _input_grids(source: Source) -> list[Grid]:
    """Without the sheets that only present a plan. Other programs may drop the mark of a file that Lotline wrote."""
    names = {grid.name for grid in source.grids}
    if source.format_version is None and not {"Summary", "Timeline", "Schedule", "Stock"} <= names:
        return source.grids
    return [
        grid
        for grid in source.grids
        if grid.name not in _OWN_SHEETS and not (grid.hidden and grid.name.startswith("Lotline"))
    ]


def _with_need(question: Question, outcome: Outcome, answers: Answers) -> Question:
    """Only the last stage knows whether a blank in a matrix is a pair that some line could meet."""
    kind, _, table = question.key.partition("|")
    blanks = any(fault.askable and fault.table == table for fault in outcome.faults)
    return (
        replace(question, required=True)
        if kind == "blank" and (blanks or question.key in answers.choices)
        else question
    )
