"""The day's paper: a list for each line and day or week, in the words that are printed and exported."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from io_excel.book import Value
from io_excel.export.sheet import DECIMAL, Sheet, table_sheet
from io_excel.findings import listed as in_words
from lotline import formats
from lotline.days import Choice, Job, LineJobs, days, days_title
from lotline.orders.words import order_name, orders_of_run
from lotline.shifts.on_paper import ShiftPart, clock_span, shift_at, shift_parts
from lotline.shifts.words import shift_times
from solver import Evaluation, Problem, Product
from solver.reporting.extra_shifts import extra_shifts
from solver.scheduling.clock import Span, to_minute
from solver.tolerances import NEGLIGIBLE, UNSEEN

Per = Literal["day", "week", "all"]


class RunList(NamedTuple):
    line: int
    title: str
    one_day: bool
    jobs: list[Job]
    span: Span
    """The days that it speaks for, with the empty ones that follow it, or that come before the first."""
    shifts: list[ShiftPart]
    """By job, where the list is of one day on a line with Shifts. A run is then divided where its shift ends."""


def run_lists(evaluation: Evaluation, choice: Choice, per: Per) -> Iterator[RunList]:
    """By line, then in time order. Days with nothing to do get no list, but every line gets one."""
    problem = evaluation.problem
    chosen = days(problem)[choice.days.start : choice.days.stop]
    groups = groupby(chosen, lambda day: {"day": day.start, "week": day.week, "all": 0}[per])
    stretches = [list(group) for _, group in groups]
    for line in choice.lines:
        jobs = LineJobs(evaluation, line)
        worked = [(some, found) for some in stretches if (found := jobs.within(some[0].start, some[-1].end))]
        edges = [chosen[0].start, *(some[0].start for some, _ in worked[1:]), chosen[-1].end]
        for (some, found), span in zip(worked or [(chosen, [])], pairwise(edges), strict=True):
            listed = RunList(line, days_title(problem, some[0], some[-1]), len(some) == 1, found, span, [])
            if listed.one_day and problem.lines[line].shifts:
                parts = shift_parts(problem, line, some[0].start, some[0].end)
                divided = [(job, part) for part in parts for job in jobs.within(*part.span)]
                listed = listed._replace(jobs=[job for job, _ in divided], shifts=[part for _, part in divided])
            yield listed


def attribute_names(problem: Problem) -> list[str]:
    """Those that changeovers go by, and the family."""
    names = [name for product in problem.products for name, value in attributes_of(product).items() if value]
    return list(dict.fromkeys(names))


def attributes_of(product: Product) -> dict[str, str]:
    return {name: value for name, value in (*product.attributes, ("Family", product.family or "")) if name != "Product"}


def job_times(evaluation: Evaluation, listed: RunList, job: Job) -> tuple[str, str]:
    """Start and end. A list of one day does not repeat it, and only shifts give a time of day."""
    problem = evaluation.problem
    if not problem.period_dates:
        every = days(problem)
        first = next((day for day in every if job.start < day.end), every[-1])
        last = next((day for day in every if job.end <= day.end and day.start >= first.start), every[-1])
        return ("", "") if listed.one_day else (first.title, last.title)
    start = formats.moment(problem, listed.line, job.start)
    end = formats.moment(problem, listed.line, job.end, ending=job.end > job.start)
    if not listed.one_day:
        return start, end
    return (start[-5:], end[-5:]) if problem.lines[listed.line].on_shifts else ("", "")


def job_note(problem: Problem, job: Job) -> str:
    if job.quantity <= NEGLIGIBLE:
        return "Changeover only" if job.setup_time > NEGLIGIBLE else ""
    begun, goes_on = job.made_earlier > NEGLIGIBLE, job.run_quantity - job.made_earlier - job.quantity > UNSEEN
    if not (begun or goes_on):
        return ""
    part = "Middle" if begun and goes_on else "First part" if goes_on else "Last part"
    return f"{part} of {formats.units(problem, job.product, job.run_quantity)}"


def changeover_part(problem: Problem, job: Job) -> str:
    """As `34 min of 2 h`, where the rest of it falls on other days."""
    if not NEGLIGIBLE < job.setup_time < job.run_setup_time - NEGLIGIBLE:
        return ""
    return " of ".join(formats.brief_duration(problem, time) for time in (job.setup_time, job.run_setup_time))


def job_breaks(problem: Problem, listed: RunList, job: Job) -> list[Span]:
    """Those that fall within it."""
    parts = shift_parts(problem, listed.line, job.start, job.end) if problem.lines[listed.line].shifts else ()
    return [span for part in parts for span in part.breaks if span[1] - span[0] > 1]


def listed_shifts(evaluation: Evaluation, listed: RunList) -> list[str]:
    """The extra shifts that its runs fall in."""
    return [
        shift_times(evaluation.problem, shift.key)
        for shift in extra_shifts(evaluation)
        if shift.line == listed.line
        and any(job.start < end and start < job.end for job in listed.jobs for start, end in shift.spans)
    ]


def job_orders(evaluation: Evaluation, listed: RunList, job: Job) -> list[str]:
    """Those of its whole run."""
    problem = evaluation.problem
    orders = (problem.orders[index] for index in orders_of_run(evaluation, listed.line, job.run))
    return list(dict.fromkeys(order_name(problem, order) for order in orders))


def run_list_sheet(evaluation: Evaluation, choice: Choice, per: Per, stamp: str = "") -> Sheet:
    problem, unit = evaluation.problem, evaluation.problem.time_unit
    times = (f"Changeover ({unit})", f"Production ({unit})")
    headers = ("Line", "When", "ID", "Product", "Description", "Quantity", "Unit", "Changeover", *times)
    broken = {(breach.line, breach.run): breach.rule for breach in evaluation.breaches}
    left, version, rows = f"Until a cleaning ({unit})", stamp.partition(",")[0] or None, []
    cleaning = ("Cleaning", left) if any(line.cleaning for line in problem.lines) else ()
    labels, on_pallets = attribute_names(problem), any(each.units_per_pallet for each in problem.products)
    on_shifts = any(line.shifts for line in problem.lines)
    more = (*["Pallets"] * on_pallets, *["Shift", "Breaks"] * on_shifts, *labels)
    for listed in run_lists(evaluation, choice, per):
        line = problem.lines[listed.line]
        for job in listed.jobs:
            product, rule = problem.products[job.product], broken.get((listed.line, job.run))
            when: tuple[Value, ...] = tuple(time or None for time in job_times(evaluation, listed, job))
            if line.on_shifts:
                when = to_minute(job.start), to_minute(job.end)
            what = (product.name, product.description or None, job.quantity, product.unit or None)
            part = changeover_part(problem, job)
            notes = filter(None, (job_note(problem, job), part and f"{part} to change over"))
            note = f"Breaks a rule: {rule}" if rule else "; ".join(notes) or None
            takes = (job.changeover or None, job.setup_time, job.making_time)
            cleaned = ("yes" if job.cleaned else None, job.running_left) if cleaning else ()
            orders = [in_words(job_orders(evaluation, listed, job), 500) or None] if problem.orders else []
            own: list[Value] = [product.units_per_pallet and job.quantity / product.units_per_pallet] * on_pallets
            breaks = ", ".join(map(clock_span, dict.fromkeys(job_breaks(problem, listed, job))))
            own += [shift_at(problem, listed.line, job.start) or None, breaks or None] * on_shifts
            own += (attributes_of(product).get(name) or None for name in labels)
            rows.append(
                (line.name, listed.title, job.id, *what, *takes, *cleaned, *when, note, None, *orders, version, *own)
            )
    looks: dict[Value, str] = dict.fromkeys((*times, left), DECIMAL)
    looks["Pallets"] = "0.0"
    last = ("Made", "Orders") if problem.orders else ("Made",)
    sheet = table_sheet("Run lists", (*headers, *cleaning, "Start", "End", "Note", *last, "Issue", *more), rows, looks)
    return replace(sheet, stamp=stamp)
