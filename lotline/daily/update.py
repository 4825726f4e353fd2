"""Brings a scenario to a new moment. This morning's update, a breakdown and next week's plan are all this one step."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from io_excel.book import Book, Table, Tables, ranked
from io_excel.building import build_book
from io_excel.saved.issued import Issued
from io_excel.saved.work import Scenario
from io_excel.unread_data import with_unread
from lotline.daily.actuals import Actual, read_actuals
from lotline.daily.booking import booked, log_until, stock_changes
from lotline.daily.count import count_note, less_than_reckoned, missing_from_the_count, with_output_added
from lotline.daily.line_tables import with_line_states, with_reserved_time, with_runs_under_way
from lotline.daily.lines import as_planned, lines_now
from lotline.daily.lots import broken_lots
from lotline.daily.moment import Cut, cut_at
from lotline.daily.output import output_until
from lotline.daily.periods import from_now_on, with_later_periods
from lotline.daily.production_orders import ProductionOrders
from lotline.daily.remaining import remaining_plan
from lotline.daily.resting import Resting, resting_output, used_too_soon, with_later_rests
from lotline.daily.sold import with_days_sold
from lotline.daily.stock import stock_now
from lotline.daily.stops import Stop, stops_by_line, with_stops
from lotline.floor.changes import RunChange, run_changes
from lotline.floor.issuing import in_times_of
from lotline.sources import Fresh, own_edits, settled, with_fresh
from solver import Evaluation, Options, evaluate
from solver.reporting.attainment import attainment, outcomes
from solver.reporting.log import UNPLANNED, Log
from solver.reporting.run_parts import Part, run_parts
from solver.scheduling.clock import SECONDS, to_datetime
from solver.scheduling.supply import empty_plan

_CALM = 20.0
"""The price of a change to the near days, in ordinary changeovers."""
_KEPT_DAYS = 2.0
_WEEK = 7 * SECONDS["days"]


@dataclass(frozen=True)
class Update:
    moment: datetime | int
    """Where periods are not dates, how many of them are over."""
    fresh: Fresh | None = None
    stops: tuple[Stop, ...] = ()
    """Downtime to add, such as a breakdown."""
    added: int = 0
    """Periods to add after the last, beside those that a newer forecast brings."""
    adds_to_count: bool = False
    """Whether a stock count that plainly lacks the output since the last actuals is taken as from before that."""


class Updated(NamedTuple):
    scenario: Scenario
    """With what is left of the plan, which is valid, and not yet solved again."""
    before: list[Part]
    """The old plan, on the new one's axis."""
    now: float
    attainment: float | None
    """Of the time that this update's actuals speak for."""
    notes: list[str]
    resting: Resting
    has_news: bool
    """Whether anything is known that the plan was not made for."""

    def calmly(self, options: Options) -> Options:
        """With no news, the floor has no reason to expect a change to its next runs."""
        kept = 0.0 if self.has_news else _KEPT_DAYS
        return replace(options, calm=options.calm or _CALM, service_first=self.has_news, kept_days=kept)

    def changes(self, evaluation: Evaluation) -> list[RunChange]:
        """From the old plan to a new one, in the next seven days; or in the first period, where those are no dates."""
        problem = evaluation.problem
        until = self.now + _WEEK if problem.period_dates else problem.period_edges[1]
        return run_changes(self.before, run_parts(evaluation), self.now, until, problem, self.scenario.log.made)

    def notes_on(self, evaluation: Evaluation) -> list[str]:
        return [*used_too_soon(evaluation, self.resting), *broken_lots(evaluation, self.scenario.log), *self.notes]


def updated(scenario: Scenario, update: Update, issued: Issued | None = None) -> Updated:
    """Raises `InputError` for an actual or a moment at fault, and for fresh data that does not fit the rest."""
    fresh, book = update.fresh, scenario.book
    planned = scenario.evaluation or evaluate(book.problem, empty_plan(book.problem))
    cut = cut_at(book.problem, update.moment)
    typed = with_stops(book.tables, update.stops)
    edits = own_edits(replace(scenario, book=replace(book, tables=typed), draft=None))
    stops = stops_by_line(book.problem, typed, fresh.tables if fresh else {})
    before, notes = _as_it_could_run(book, planned, stops.past(book.tables, cut))

    asked = run_parts(planned)
    parts, log = asked if before is planned else run_parts(before), log_until(scenario.log, cut)
    actuals, passed_over = _actuals(book, fresh, parts, log, cut)
    output = output_until(before.problem, parts, log, actuals, cut, stops.spans)
    counted = fresh.counted if fresh else frozenset()
    made, corrections = stock_changes(book.problem, log, output.made, cut)
    stocked = stock_now(replace(book, tables=typed), before.plan, made, corrections, cut, fresh)
    lines = lines_now(before, log.made, output.made, cut)
    log = booked(log, asked, parts, issued and in_times_of(book.problem, issued), output, cut, counted)

    tables, origin = with_line_states(stocked.tables, before.problem, lines), replace(scenario.origin, edits=edits)
    tables = {name: table for name, table in tables.items() if name != "Actuals"}
    notes += [*passed_over, *output.notes, *stocked.notes, *(note for line in lines for note in line.notes)]
    if fresh:
        tables, origin, merged = with_fresh(tables, origin, edits, fresh, keep_from=_day_of(cut))
        assumed = [each for each in output.made if each.basis == "assumed" and each.end > cut.start]
        if lacking := missing_from_the_count(stocked.tables, tables, assumed, counted):
            notes.insert(0, count_note(lacking, update.adds_to_count))
            if update.adds_to_count:
                tables, log = with_output_added(tables, log, book.problem, lacking, counted)
        notes = [*fresh.notes, *merged, *notes]
    surprise = less_than_reckoned(stocked.tables, tables, counted) if counted else {}
    tables = with_days_sold(tables, book, cut, fresh.tables if fresh else (), surprise)
    returned = ProductionOrders(before, log, lines, cut.now)
    tables = returned.taken(tables, fresh.released if fresh else ())
    tables = from_now_on(with_later_periods(tables, update.added), cut, book.tables)
    tables = with_runs_under_way(tables, returned.lines, stops.down_at(cut.now))

    sources = tuple(dict.fromkeys((*(fresh.paths if fresh else ()), *book.sources)))
    new = build_book(tables, sources)
    tables, resting, later = with_later_rests(new.tables, new.problem, resting_output(book.problem, output.made, cut))
    origin = settled(origin, tables)
    # These rows count as the planner's own, so that a newer export does not take them away.
    tables = with_reserved_time(tables, new.problem.working(before.plan.shifts), returned.lines)
    new = _with_warnings(new if tables is new.tables else build_book(tables, sources), book, fresh)
    evaluation, given_up = remaining_plan(before, returned.lines, stocked.bought, new.problem, cut.over)

    share = attainment(outcomes(log, 0.0, cut.now, [*output.reported, *output.unremarked])) if actuals else None
    shift = 0.0 if cut.moment else cut.now
    old = [part._replace(start=part.start - shift, end=part.end - shift) for part in asked]
    edited = scenario.result is None and scenario.origin.since != book.tables
    has_news = bool((fresh and fresh.tables) or actuals or update.stops or update.added or edited or not planned.valid)
    after = replace(
        scenario,
        book=new,
        evaluation=evaluation if scenario.evaluation or any(evaluation.plan.runs) else None,
        result=None,
        draft=None,
        origin=origin,
        log=log if cut.moment else Log(),
    )
    return Updated(after, old, cut.now - shift, share, [*notes, *returned.notes, *later, *given_up], resting, has_news)


def _day_of(cut: Cut) -> datetime | None:
    return to_datetime(cut.today) if cut.moment else None


def _as_it_could_run(book: Book, planned: Evaluation, stops: Sequence[Stop]) -> tuple[Evaluation, list[str]]:
    """Nothing was made while a line was down, nor more than its time allowed."""
    if planned.valid and not stops:
        return planned, []
    problem = build_book(with_stops(book.tables, stops)).problem if stops else book.problem
    fitted, notes = remaining_plan(planned, as_planned(planned), planned.plan.external, problem)
    return fitted, notes if planned.valid else ["The plan broke rules, so its runs were first made to fit.", *notes]


def _actuals(book: Book, fresh: Fresh | None, parts: list[Part], log: Log, cut: Cut) -> tuple[list[Actual], list[str]]:
    """A newer file takes the place of the work's own rows for the same time."""
    assert log.since is not None
    tables, problem = fresh.tables if fresh else dict[str, Table](), book.problem
    ids = {part.id for part in (*log.planned, *parts)}
    products = {str(name) for each in (book.tables, tables) if "Products" in each for name in _names(each)}
    own, notes = read_actuals(book.tables.get("Actuals"), problem, cut, log.since, ids, products)
    newer, more = read_actuals(tables.get("Actuals"), problem, cut, log.since, ids, products)
    own = [
        row
        for row in (Counter(own) - Counter(newer)).elements()
        if not (row.dated and any(o.line == row.line and o.start < row.end and row.start < o.end for o in newer))
        or row.id == UNPLANNED
    ]
    return [*own, *newer], list(dict.fromkeys([*notes, *more]))


def _names(tables: Tables) -> list[object]:
    return list(tables["Products"].column("Product"))


def _with_warnings(new: Book, old: Book, fresh: Fresh | None) -> Book:
    if fresh is None or not fresh.tables:
        return with_unread(new, old.unread)
    return replace(new, warnings=ranked(dict.fromkeys((*fresh.warnings, *new.warnings))))
