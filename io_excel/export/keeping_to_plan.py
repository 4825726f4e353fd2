"""What was planned and made, a row for each day and run."""

from datetime import timedelta

from io_excel.book import Value
from io_excel.export.sheet import DAY, INK, Cell, Look, Row, Sheet, quantity_format, table_sheet
from solver import Problem
from solver.reporting.attainment import attainment, outcomes, reported_weeks
from solver.reporting.log import Log
from solver.scheduling.clock import to_axis

KEEPING_TO_PLAN = "Keeping to plan"
_HEADERS = ("Week", "Day", "Line", "ID", "Product", "Description", "Planned", "Made", "Attainment")


def keeping_sheets(problem: Problem, log: Log) -> list[Sheet]:
    """None where there have been no actuals."""
    words, rows, units = {each.name: each.description for each in problem.products}, list[Row](), list[float]()
    for monday in reversed(reported_weeks(log)):
        week = log.within(to_axis(monday), to_axis(monday + timedelta(weeks=1)))
        for day in (monday + timedelta(days=count) for count in range(7)):
            for each in sorted(outcomes(week, to_axis(day), to_axis(day + timedelta(days=1))), key=lambda o: o.line):
                named = each.line, each.id, each.product, words.get(each.product) or None
                rows.append((monday, Cell(day, Look(DAY)), *named, each.planned, each.made, attainment([each])))
                units += [each.planned, each.made]
    if not rows:
        return []
    formats: dict[Value, str] = {"Planned": quantity_format(units), "Made": quantity_format(units), "Attainment": "0%"}
    return [table_sheet(KEEPING_TO_PLAN, _HEADERS, rows, formats, tab_colour=INK)]
