"""The command `runs`: a row per run, for the ERP."""

import argparse
import sys
from datetime import datetime, timedelta
from pathlib import Path

from io_excel import read_book
from io_excel.export.atomic import check_target, replacing
from io_excel.findings import refusal, shown
from io_excel.saved.erp_form import SUFFIXES, ErpForm
from io_excel.saved.saving import read_work
from lotline import formats
from lotline.commands.report import ProgressLine
from lotline.floor.erp_file import file_content, form_until, formula_warning, remainder_warning, run_table
from solver import Problem, evaluate
from solver.scheduling.clock import to_axis


def add_runs_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="PLAN", help="an exported plan or saved work; it is never changed")
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the .csv or .xlsx file to write")
    parser.add_argument("--until", metavar="DATE", help="only runs that start by that day, as 2027-03-08, or period")


def write_runs(request: argparse.Namespace) -> bool:
    """False for a plan that breaks rules, of which nothing is written."""
    path, suffix = request.out, request.out.suffix.lower()
    if suffix not in SUFFIXES:
        raise refusal(f"{path.name} is neither a .csv nor an .xlsx file. End its name with one of those.")
    check_target(path, [request.book])
    with ProgressLine() as line:
        book = read_book(request.book, on_progress=line.reading)
        work, _, damage = read_work(request.book, book)
    if book.plan is None:
        raise refusal(f"{request.book.name} has no Schedule sheet, so it holds no plan. Solve it first.")
    form = (work and work.erp_form) or ErpForm()
    evaluation = evaluate(book.problem, book.plan)
    until = form_until(book.problem, form) if request.until is None else _end_of(book.problem, request.until)
    if evaluation.breaches:
        headline = f"The plan breaks {formats.count(len(evaluation.breaches), 'rule')}, so no runs were written."
        print(headline, *(breach.message for breach in evaluation.breaches), sep="\n", file=sys.stderr)
        return False
    table = run_table(evaluation, form, until, work.scenarios[work.current].log.made if work else ())
    content = file_content(table, suffix)
    with replacing(path, book.sources) as file:
        file.write(content)
    for warning in filter(None, (damage, suffix == ".csv" and formula_warning(table), remainder_warning(table))):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"{path} has {formats.count(len(table.rows), 'run')}")
    return True


def _end_of(problem: Problem, text: str) -> float:
    if problem.period_dates:
        try:
            return to_axis(datetime.fromisoformat(text.strip()) + timedelta(days=":" not in text))
        except (ValueError, OverflowError, TypeError):
            raise refusal(f"{shown(text)} is not a date. Write it like {problem.period_dates[0]:%Y-%m-%d}.") from None
    names = [formats.exact(label).casefold() for label in problem.periods]
    if text.strip().casefold() not in names:
        example = formats.exact(problem.periods[0])
        raise refusal(f"{shown(text)} is not a period of this plan. Give a header of Demand, such as {example}.")
    return problem.period_edges[names.index(text.strip().casefold()) + 1]
