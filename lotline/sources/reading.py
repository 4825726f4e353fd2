"""Reads the changed files of a piece of work. One that is at fault is set aside, and the others are taken."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from io_excel.book import Book, Finding, InputError, Reading, Tables, ranked
from io_excel.building.bad_orders import LEFT_OUT
from io_excel.findings import refusal
from io_excel.origin import Source
from io_excel.origin.edits import renames_among
from io_excel.origin.renames import backwards, with_names
from io_excel.reading import collector_paused
from io_excel.reading.answers import Answers, steady_name
from io_excel.reading.grid import Progress
from io_excel.reading.places import LABEL
from io_excel.saved.work import Scenario
from io_excel.stored_files import SourceBusyError
from io_excel.unread_data import narrowed
from lotline.sources import troubles
from lotline.sources.checking import error_with, faults_by_file, without_faulty_orders
from lotline.sources.exports import Export, find_exports, gives_only_actuals
from lotline.sources.fresh import Fresh, Trouble
from lotline.sources.merging import with_fresh
from lotline.sources.news import News
from lotline.sources.own import own_edits
from lotline.sources.parts import Shares

if TYPE_CHECKING:
    from io_excel.reading.importer import Found, Importer
    from io_excel.reading.standing import Standing


class _NotTakenError(Exception):
    def __init__(self, export: Export, cause: InputError | Trouble) -> None:
        self.export, self.cause = export, cause


@collector_paused()
def read_fresh(
    scenario: Scenario, exports: Sequence[Export], progress: Progress | None = None, *, trusting: Collection[Path] = ()
) -> Fresh:
    """Raises `InputError` for a given file that cannot be read or has faults.

    `trusting` are files to take though they are older or smaller than the last.
    """
    reader = _Reader(scenario, exports, progress, {Path(path).absolute() for path in trusting})
    found: list[Trouble] = []
    wanted = []
    for export in exports:
        if export.given and export.state == "missing":
            raise refusal(f"{export.path} does not exist. Check the name, or whether the file was moved.")
        trouble = troubles.before_reading(export)
        if trouble and not (trouble.may_trust and export.path in reader.trusted):
            found.append(trouble)
        elif export.state not in ("unchanged", "missing"):
            wanted.append(export)
    while True:
        try:
            return replace(reader.read(wanted), troubles=tuple(found))
        except _NotTakenError as refused:
            export, cause = refused.export, refused.cause
            if export.given and isinstance(cause, InputError):
                raise _naming(export, cause) from None
            found.append(troubles.unreadable(export.path, cause) if isinstance(cause, InputError) else cause)
            wanted.remove(export)


def fresh_from(scenario: Scenario, book: Book) -> Fresh:
    """For a book that the import assistant has read, under other answers or from other files."""
    assert book.reading
    exports = find_exports(scenario, None, list(book.reading.holdings))
    fresh = _Reader(scenario, exports, None, set()).from_reading(book.reading)
    if any(LEFT_OUT in each.message for each in book.warnings) and "Orders" in fresh.tables:
        fresh = replace(fresh, tables={**fresh.tables, "Orders": book.tables["Orders"]}, warnings=book.warnings)
    return fresh


def _naming(export: Export, error: InputError) -> InputError:
    if isinstance(error, SourceBusyError):
        return error
    named = (
        each if export.name in each.message else replace(each, message=f"{export.name}: {each.message}")
        for each in error.faults
    )
    return InputError(tuple(named))


class _Reader:
    def __init__(
        self, scenario: Scenario, exports: Sequence[Export], progress: Progress | None, trusted: set[Path]
    ) -> None:
        self._scenario, self._exports, self._progress, self.trusted = scenario, exports, progress, trusted
        self._edits = own_edits(scenario)
        self._renames = renames_among(self._edits)
        self._work = with_names(scenario.book.tables, backwards(self._renames))
        self._found: dict[tuple[Path, str | None], Found] = {}
        self._importers: dict[Path, Importer] = {}
        first = scenario.origin.sources[:1]
        self._main = next(
            (each for each in exports if each.source in first and each.source and not each.source.apart), None
        )

    def read(self, wanted: list[Export]) -> Fresh:
        """Raises `_NotTakenError`."""
        for export in wanted:
            self._open(export)
        ways = [True, False] if self._can_read_together(wanted) else [False]
        # Only the work's own tables know a product that the planner added.
        added = any(each.kind == "row added" and each.sheet == "Products" for each in self._edits)
        first, *others = ways[::-1] if added else ways
        try:
            return self._read(wanted, first)
        except _NotTakenError as refused:
            if not others or isinstance(refused.cause, Trouble):
                raise
            if not added:
                return self._read(wanted, others[0])
            with suppress(_NotTakenError):
                return self._read(wanted, others[0])
            raise

    def _importer(self, path: Path) -> "Importer":
        from io_excel.reading.importer import Importer

        if path not in self._importers:
            is_main = self._main is not None and path == self._main.path
            self._importers[path] = Importer(path, self._progress, found=self._found, names_file=not is_main)
        return self._importers[path]

    def _open(self, export: Export) -> None:
        try:
            for path in (*export.earlier, export.path):
                source = self._importer(path).source
                trouble = troubles.half_written(path, source, export.source)
                if trouble and export.path not in self.trusted and (source.cut_off or not export.given):
                    raise _NotTakenError(
                        export,
                        refusal(troubles.cut_off(path, source)) if export.given else trouble._replace(path=export.path),
                    )
        except InputError as error:
            raise _NotTakenError(export, error) from error

    def _answers(self, paths: Sequence[Path]) -> Answers:
        choices = dict(self._scenario.origin.answers)
        for path in paths[::-1]:
            with suppress(InputError):
                choices |= self._importer(path).remembered().choices
        return Answers(choices)

    def _belongs(self, export: Export) -> bool:
        """To the files that were first read as one. Confirmations join them, for the sake of their units."""
        from io_excel.reading.actuals import says_actuals

        return not export.earlier and (not export.source.apart if export.source else says_actuals(export.path.stem))

    def _can_read_together(self, wanted: list[Export]) -> bool:
        sources = [each for each in self._scenario.origin.sources if not each.apart and not gives_only_actuals(each)]
        at_hand = [each.source for each in self._exports if each in wanted or each.state == "unchanged"]
        whole = self._main is not None and all(each in at_hand for each in sources)
        return whole and any(map(self._belongs, wanted))

    def _read(self, wanted: list[Export], together: bool) -> Fresh:
        moved = {each.source.path: each.path for each in self._exports if each.source and each.state == "unchanged"}
        news = News(
            self._work, (replace(each, path=moved.get(each.path, each.path)) for each in self._scenario.origin.sources)
        )
        readings = [self._read_together(news, wanted)] if together else []
        apart = [each for each in wanted if not (together and self._belongs(each))]
        for export in sorted(apart, key=self._turn):
            readings += [self._read_alone(news, export, path) for path in (*export.earlier, export.path)]
        answers = dict(self._scenario.origin.answers)
        for reading in readings:
            answers |= reading.answers
        fresh = replace(news.fresh(self._renames), answers=answers, warnings=self._warnings(readings))
        return self._checked(fresh, wanted, readings) if fresh.tables else fresh

    def from_reading(self, reading: Reading) -> Fresh:
        """Files that it lacks are sources no longer, unless they were never read with these."""
        exports = [each for each in self._exports if each.given]
        kept = [
            each.source
            for each in self._exports
            if each.source and (each.given or each.source.apart or gives_only_actuals(each.source))
        ]
        news, shares = News(self._work, kept), Shares(reading)
        paths = {path.absolute(): path for path in reading.holdings}
        for export in exports:
            now, before = shares.source(paths[export.path]), export.source
            # Confirmations wait for an update.
            if not gives_only_actuals(now):
                news.add(shares, now, before, changed=True, given=False)
        return replace(news.fresh(self._renames), answers=reading.answers, warnings=self._warnings([reading]))

    def _turn(self, export: Export) -> tuple[bool, int]:
        """The others may name what a list of products brings."""
        sheets = self._importer(export.path).tables.values()
        return not ("Products" in export.source.parts if export.source else "products" in sheets), -len(sheets)

    def _read_together(self, news: News, wanted: list[Export]) -> Reading:
        assert self._main
        idle = [
            each
            for each in self._exports
            if each.state == "unchanged" and each.source and not gives_only_actuals(each.source)
        ]
        group = [each for each in self._exports if (each in wanted or each in idle) and self._belongs(each)]
        changed = [each for each in group if each in wanted]
        try:
            others = tuple(each.path for each in group if each is not self._main)
            reading = self._importer(self._main.path).read(replace(self._answers([self._main.path]), files=others))
        except InputError as error:
            raise _NotTakenError(changed[0], error) from error
        shares = Shares(reading)
        # Products come first, so that the stock of a new one is counted.
        for export in sorted(group, key=lambda each: not (each.source and "Products" in each.source.parts)):
            self._add(news, shares, export, export.path, changed=export in changed, apart=False)
        return reading

    def _read_alone(self, news: News, export: Export, path: Path) -> Reading:
        from io_excel.reading.actuals import says_actuals

        main = [self._main.path] if self._main and self._main.state != "missing" else []
        answers, errors = self._answers([path, *main]), []
        apart = export.source.apart if export.source else not says_actuals(path.stem)
        if whole := self._read_as_a_plant(path, answers):
            self._add(news, Shares(whole), export, path, changed=True, apart=apart)
            return whole
        for standing in self._standings(news, export):
            try:
                reading = self._importer(path).read(answers, standing)
            except InputError as error:
                errors.append(error)
                continue
            shares = Shares(reading, is_main=export is self._main)
            if standing.keeps_periods or not _has_longer_periods(shares, standing.tables):
                self._add(news, shares, export, path, changed=True, apart=apart)
                return reading
        raise _NotTakenError(export, errors[0])

    def _read_as_a_plant(self, path: Path, answers: Answers) -> Reading | None:
        """A workbook that holds all that a plan needs is read as it would be on its own."""
        importer = self._importer(path)
        book = importer.interpret(answers).book if len(importer.tables) > 1 else None
        return book.reading if book and book.problem.time_unit == self._scenario.book.problem.time_unit else None

    def _standings(self, news: News, export: Export) -> "Iterator[Standing]":
        """A forecast brings its own periods if it can, and is otherwise put into the work's."""
        from io_excel.reading.standing import Standing

        problem, so_far = self._scenario.book.problem, news.fresh()
        tables = with_fresh(self._work, self._scenario.origin, (), so_far).tables if so_far.tables else self._work
        tables = _without_own_stages(tables, export.source)
        stated = export.source.parts["Settings"].digests if export.source and "Settings" in export.source.parts else {}
        back = {(each.column, each.now): str(each.was) for each in self._renames}
        made = (problem.products[product].name for product in problem.made_products)
        dates = problem.period_dates
        standing = Standing(
            tables,
            frozenset(back.get(("Product", name), name) for name in made),
            tuple(back.get(("Line", line.name), line.name) for line in problem.lines),
            (problem.plan_from or dates[0], dates[-1]) if dates else None,
            frozenset(stated),
        )
        yield standing
        if periods := [each for each in self._renames if each.column == "Period"]:
            yield (standing := replace(standing, tables=with_names(tables, periods)))
        yield replace(standing, keeps_periods=True)

    def _add(self, news: News, shares: Shares, export: Export, path: Path, *, changed: bool, apart: bool) -> None:
        now, before = shares.source(path, apart), export.source
        if changed and not now.parts.keys() - {"Schedule"} and not shares.values("Products", path):
            remedy = "Name the file or its sheet for what it holds, such as Orders, Stock or Actuals."
            raise _NotTakenError(export, refusal(f"{path.name} holds no table that Lotline knows. {remedy}"))
        if before is None and not export.given and not gives_only_actuals(now):
            # Only its name brought it here, and that is too little to replace a table by.
            raise _NotTakenError(export, refusal(f"{path.name} is named like a list of what was made, but holds none."))
        unit = dict(shares.values("Settings", path)).get(("Time unit", "Value"))
        own_unit = self._scenario.book.problem.time_unit
        if before is None and unit not in (None, own_unit) and not {"Capacity", "Shifts"} & now.parts.keys():
            raise _NotTakenError(
                export,
                refusal(f"{path.name} counts time in {unit}, and this work in {own_unit}. Use {own_unit} in it."),
            )
        doubted = changed and export.path not in self.trusted
        held = before and replace(
            before, parts={n: p for n, p in before.parts.items() if n in now.parts or not export.given}
        )
        if doubted and held and (trouble := troubles.smaller(held, now, self._work, shares.tables)):
            raise _NotTakenError(export, trouble)
        if before:
            now, before = replace(now, relative=before.relative), replace(before, path=before.path if changed else path)
        if path != export.path:
            news.add_actuals(shares, path)
        else:
            news.add(shares, now, before, changed=changed, given=export.given)

    def _warnings(self, readings: Sequence[Reading]) -> tuple[Finding, ...]:
        read = {steady_name(label) for reading in readings for label in reading.sheets}
        book = self._scenario.book
        unread = [each for each in book.unread if steady_name(each.sheet) not in read]
        kept = narrowed((each for each in book.warnings if each.unread), unread)
        if not readings:
            return book.warnings
        main = self._main.path if self._main else next(iter(readings[0].holdings))
        new = (
            replace(each, unread=tuple(replace(one, file=main) for one in each.unread))
            for reading in readings
            for each in reading.warnings
            if LABEL not in each.message
        )
        return ranked(dict.fromkeys((*new, *kept)))

    def _checked(self, fresh: Fresh, wanted: list[Export], readings: Sequence[Reading]) -> Fresh:
        error = error_with(self._scenario, self._edits, fresh)
        if error is None:
            return fresh
        faults = faults_by_file(error, {label: path for reading in readings for label, path in reading.sheets.items()})
        export = next((each for each in wanted if each.path in faults), None)
        if export is None:
            # A fault among the work's own cells comes of a table that it goes by, such as Products or Rates.
            raise _NotTakenError(min(wanted, key=self._turn), InputError(error.faults))
        if export.path in self.trusted and not export.given and (rest := without_faulty_orders(fresh, error)):
            return self._checked(rest, wanted, readings)
        raise _NotTakenError(export, InputError((*faults[export.path], *faults.get(None, ()))))


def _without_own_stages(tables: Tables, source: Source | None) -> Tables:
    """A routing names its stages itself, and would number any that were there already."""
    if source is None or not {"Rates", "Components"} <= source.parts.keys():
        return tables
    products, names = tables["Products"], tables["Products"].column("Product")
    pairs = zip(products.rows, names, strict=True)
    rows = tuple(row for row, name in pairs if str(name).rpartition(" (")[0] not in names)
    return {**tables, "Products": replace(products, rows=rows)}


def _has_longer_periods(shares: Shares, work: Tables) -> bool:
    """As a monthly forecast has, for a plant that is planned in weeks."""
    if not shares.rows.get("Demand") or shares.rows.get("Capacity"):
        return False
    new, old = (
        [each for each in tables["Demand"].headers[1:3] if isinstance(each, datetime)]
        for tables in (shares.tables, work)
    )
    return len(new) == len(old) == 2 and not 0.5 < (new[1] - new[0]) / (old[1] - old[0]) < 2
