"""The command `replan`: the morning's update, for a script."""

import argparse
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from io_excel import read_book
from io_excel.book import Finding, Risk
from io_excel.export.atomic import check_target
from io_excel.findings import listed, refusal, shown
from io_excel.limits import MAX_PERIODS
from io_excel.saved.saving import read_work, work_bytes
from io_excel.saved.work import Scenario, Work
from lotline import formats, numbering
from lotline.commands.doubts import all_warnings, refuse_unread
from lotline.commands.exporting import write_or_keep
from lotline.commands.report import ProgressLine, Report
from lotline.commands.solving import solved, stop_on_interrupt
from lotline.daily.moment import wall_clock
from lotline.daily.update import Update, updated
from lotline.floor.changes import change_counts
from lotline.sales.forecast import book_with_forecast
from lotline.scenarios import carried_scenario
from lotline.sources import Export, Fresh, find_exports, read_fresh
from lotline.sources.troubles import STAYS
from solver import Options, Problem


def run_replan(request: argparse.Namespace, options: Options) -> bool:
    """Whether it found a plan."""
    check_target(request.out, [request.book, *request.files])
    if not 0 <= request.add_periods < MAX_PERIODS:
        raise refusal(f"--add-periods must be from 0 to {MAX_PERIODS - 1}.")
    with ProgressLine() as line, stop_on_interrupt() as stop:
        book = read_book(request.book, on_progress=line.reading)
        work = read_work(request.book, book).work or Work((Scenario.from_book(book),))
        scenario = numbering.as_opened(work.scenarios[work.current], work.last_id)
        moment = _moment(request.moment, book.problem)
        exports = find_exports(scenario, request.book, request.files)
        if not request.newest:
            exports = [each for each in exports if each.given or each.state == "unchanged"]
        fresh = _read(scenario, exports, line) if request.files or request.newest else None
        brought = updated(scenario, Update(moment, fresh, added=request.add_periods), work.issued)
        scenario = brought.scenario
        if request.forecast:
            scenario = carried_scenario(scenario, book_with_forecast(scenario.book))[0]
        check_target(request.out, scenario.book.sources)
        if request.strict:
            refuse_unread(scenario.book)
        result = solved(scenario.book.problem, brought.calmly(options), line, stop, scenario.plan)
        if evaluation := result.evaluation:
            line.say(f"Writing {request.out.name}")
            solution = replace(scenario, evaluation=evaluation, result=result)
            scenario = numbering.as_changed(solution, (), scenario, work.last_id)
            scenarios = (*work.scenarios[: work.current], scenario, *work.scenarios[work.current + 1 :])
            work = work._replace(scenarios=scenarios, last_id=numbering.last_id(scenarios, work.last_id))
            write_or_keep(request.out, work_bytes(work, request.out), scenario.book.sources)
    evaluation = scenario.evaluation if result.evaluation else None
    troubles = [Finding(each.words, risk=Risk.HIGH) for each in fresh.troubles] if fresh else []
    notes = [*result.warnings, *(brought.notes_on(evaluation) if evaluation else brought.notes)]
    report = Report.of_solve(scenario.book, result, (*troubles, *all_warnings(scenario.book, notes)))
    changes = change_counts(brought.changes(evaluation) if evaluation else ())
    replace(report, changes=changes, attainment=brought.attainment).show(request.json)
    return evaluation is not None


def _read(scenario: Scenario, exports: list[Export], line: ProgressLine) -> Fresh:
    """No one can be asked, so a file that was named is taken even if it is older or smaller than the last."""
    fresh, given = read_fresh(scenario, exports, line.reading), {each.path for each in exports if each.given}
    doubts = [each for each in fresh.troubles if each.may_trust and each.path in given and not each.faults]
    if not doubts:
        return fresh
    fresh = read_fresh(scenario, exports, line.reading, trusting=[each.path for each in doubts])
    notes = (each.words.replace(STAYS, "It is taken all the same, since you named it.") for each in doubts)
    return replace(fresh, notes=(*notes, *fresh.notes))


def add_replan_arguments(replan: argparse.ArgumentParser) -> None:
    replan.add_argument("book", type=Path, metavar="PLAN", help="an exported plan or saved work; it is never changed")
    replan.add_argument("--out", type=Path, metavar="NEW", required=True, help="the .xlsx file to write")
    replan.add_argument(
        "--from",
        dest="moment",
        metavar="MOMENT",
        required=True,
        help='where the new plan begins: "2027-01-05 10:40", now, or a period\'s header where periods are not dates',
    )
    replan.add_argument(
        "--with",
        dest="files",
        type=Path,
        metavar="FILE",
        nargs="+",
        action="extend",
        default=[],
        help="newer data: each file replaces the tables that it holds",
    )
    replan.add_argument("--newest", action="store_true", help="also take the newest export of each of PLAN's sources")
    replan.add_argument(
        "--add-periods",
        type=int,
        default=0,
        metavar="N",
        help="add so many, with no demand",
    )


def _moment(text: str, problem: Problem) -> datetime | int:
    if not problem.period_dates:
        names = [formats.exact(period) for period in problem.periods]
        if text.strip() not in names:
            choices = listed([shown(name) for name in names], 5)
            raise refusal(f"--from {shown(text)} is none of the periods, which are not dates. They are {choices}.")
        return names.index(text.strip())
    if text.strip().lower() == "now":
        return wall_clock()
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise refusal(f'--from {shown(text)} is no date and time. Write it like "2027-01-05 10:40".') from None
    if moment.tzinfo:
        raise refusal(f"--from {shown(text)} has a time zone. Give the time on the plant's own clock, without one.")
    return moment
