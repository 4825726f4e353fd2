"""The change notice: for each line, how the plan differs from the lists that it holds."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from io_excel.book import Value
from io_excel.export.sheet import Sheet, quantity_format, table_sheet
from io_excel.saved.issued import Issued, NamedSpan
from lotline import formats
from lotline.changeovers import run_changeovers
from lotline.daily.stops import Stop
from lotline.floor.changes import RunChange, run_changes
from lotline.floor.issuing import in_times_of, plan_begins, version_title
from lotline.floor.words import ChangeWords
from lotline.runs import run_spans
from solver import Evaluation, Problem
from solver.plan import RunId
from solver.reporting.log import Made
from solver.reporting.run_parts import Part, run_parts
from solver.scheduling.clock import SECONDS, Span, to_axis, to_minute

NO_CHANGE = "No change. Keep to the lists that you have."
NOT_ISSUED = "No list is out for this line."
_UNISSUED_REACH = 7 * SECONDS["days"]
_MANY = 3


class LineNotice(NamedTuple):
    line: str
    spans: list[Span]
    """What it speaks for. Empty for a line that holds no list."""
    changes: list[RunChange]
    """In time order, without those of `pushed`."""
    pushed: list[RunChange]
    """Where many runs only moved the same way in time, as after a breakdown."""
    kept: int
    follows: dict[RunId, RunId | None]
    """For each run, the one before it on the line."""
    stops: Sequence[Stop] = ()
    """Its downtime within a day from now."""


class Notice(NamedTuple):
    problem: Problem
    lines: list[LineNotice]
    against: str
    """What the plan is compared with, in words."""
    changeovers: Mapping[RunId, str]
    """When each run's begins, and what it is called."""

    @property
    def spans(self) -> list[NamedSpan]:
        return [(each.line, *span) for each in self.lines for span in each.spans]


def change_notice(
    evaluation: Evaluation,
    issued: Issued | None,
    before: Sequence[Part] | None,
    made: Sequence[Made] = (),
    downtime: Sequence[Stop] = (),
) -> Notice | None:
    """Against what is still to come of the issued lists; failing that, against `before`. None with neither."""
    problem = evaluation.problem
    since, issued = plan_begins(problem), in_times_of(problem, issued) if issued else None
    covers = {
        line.name: [
            (max(start, since), end) for start, end in (issued.covers(line.name) if issued else ()) if end > since
        ]
        for line in problem.lines
    }
    if issued and any(covers.values()):
        held, against = [*issued.parts, *issued.rest], version_title(issued).replace("Version", "version")
    elif before is not None:
        day = SECONDS["days"]
        until = (since + _UNISSUED_REACH) // day * day if problem.period_dates else problem.period_edges[1]
        covers, against = {line: [(since, until)] for line in covers}, "the plan before the update"
        near = {part.id for part in before if part.start < until}
        held = [part for part in before if part.id in near]
    else:
        return None
    plan = run_parts(evaluation)
    changes = _changes_by_line(problem, held, plan, since, made)
    lines = [_line_notice(problem, line, spans, changes[line], plan) for line, spans in covers.items()]
    # A changeover under way is entered as downtime too.
    changing = {(line.name, since) for line in problem.lines if line.under_way}
    stops = [each for each in downtime if to_axis(each.start) < since + SECONDS["days"] and since < to_axis(each.end)]
    stops = [each for each in stops if (each.line, to_axis(each.start)) not in changing]
    lines = [each._replace(stops=[stop for stop in stops if stop.line == each.line]) for each in lines]
    return Notice(problem, lines, against, _changeovers(evaluation))


def _changeovers(evaluation: Evaluation) -> dict[RunId, str]:
    problem, found = evaluation.problem, {}
    for span in run_spans(evaluation).values():
        if span.setup_time and problem.period_dates and problem.lines[span.line].on_shifts:
            name = run_changeovers(evaluation)[span.line][span.run].name
            found[span.id] = f"{to_minute(span.start):%a %H:%M} {name}".strip()
    return found


def _changes_by_line(
    problem: Problem, held: Sequence[Part], plan: Sequence[Part], since: float, made: Sequence[Made]
) -> dict[str, list[RunChange]]:
    """A run that went to another line is told to both, unless that line has had its new list already."""
    lines = {part.id: part.line for part in plan}
    known = {part.id for part in held if part.end > since and part.line == lines.get(part.id)}
    stale = [part for part in held if part.id in known and part.line != lines[part.id]]
    current = [part for part in held if part.id not in known or part.line == lines[part.id]]
    found: dict[str, list[RunChange]] = {line.name: [] for line in problem.lines}
    for change in run_changes(current, plan, since, math.inf, problem, made):
        was = None if change.overdue else change.before
        for line in {part.line for part in (was, change.after) if part} & found.keys():
            found[line].append(change)
    for change in run_changes(stale, plan, since, math.inf, problem) if stale else ():
        if change.before and change.other_line and not change.overdue:
            found.get(change.before.line, []).append(change)
    return found


def _line_notice(
    problem: Problem, line: str, spans: list[Span], changes: list[RunChange], plan: Sequence[Part]
) -> LineNotice:
    def concerns(change: RunChange) -> bool:
        if change.before and not change.overdue:
            return bool(spans)
        return any(change.run.start < end and change.run.end > start for start, end in spans)

    own = sorted(filter(concerns, changes), key=partial(_time_on, line))
    told, words = [change for change in own if change.kind != "kept"], ChangeWords(problem)
    shifts = {c: words.moved_by(c.before, c.after) for c in told if c.only_retimed and c.before and c.after}
    pushed = max(([c for c, shift in shifts.items() if shift * sign > 0] for sign in (1, -1)), key=len)
    pushed = pushed if len(pushed) >= _MANY else []
    order = [None, *(run for run, _ in groupby(part.id for part in plan if part.line == line))]
    follows = {run: previous for previous, run in pairwise(order) if run is not None}
    apart = set(pushed)
    return LineNotice(line, spans, [c for c in told if c not in apart], pushed, len(own) - len(told), follows)


def summary(notice: LineNotice) -> str:
    """As `1 new, 20 moved, 4 unchanged or nearly so`."""

    def kind(change: RunChange) -> str:
        if change.kind != "changed":
            return change.kind
        return "still to make" if change.overdue else "with another quantity" if change.resized else "moved"

    counts = Counter(map(kind, (*notice.changes, *notice.pushed)))
    counts["unchanged or nearly so"] = notice.kept
    order = ("new", "dropped", "still to make", "with another quantity", "moved", "unchanged or nearly so")
    return ", ".join(f"{counts[name]} {name}" for name in order if counts[name])


def pushed_text(problem: Problem, notice: LineNotice) -> str:
    """As `20 runs are 6 h later, in the same order.`"""
    words = ChangeWords(problem)
    shifts = sorted((words.moved_by(c.before, c.after) for c in notice.pushed if c.before and c.after), key=abs)
    if not shifts:
        return ""
    least, usual, most = (words.distance(notice.pushed[0].run, shifts[at]) for at in (0, len(shifts) // 2, -1))
    # Nights and weekends stretch a push for the runs that it carries over them.
    alike = sum(abs(shift / shifts[len(shifts) // 2] - 1) <= 0.25 for shift in shifts) >= 0.6 * len(shifts)
    size = usual if least == most else f"mostly about {usual}" if alike else f"{least} to {most}"
    way = "later" if shifts[0] > 0 else "earlier"
    return f"{formats.count(len(shifts), 'run')} are {size} {way}, in the same order."


def in_running_order(notice: LineNotice) -> list[RunChange]:
    return sorted((*notice.changes, *notice.pushed), key=partial(_time_on, notice.line))


def _time_on(line: str, change: RunChange) -> float:
    return (change.before if change.before and change.run.line != line else change.run).start


def place_text(notice: LineNotice, change: RunChange) -> str:
    """Where a run that is new on the line, or in a new place, now comes."""
    if change.run.line != notice.line or not (change.kind == "new" or change.reordered or change.other_line):
        return ""
    previous = notice.follows.get(change.id)
    return "first" if previous is None else f"after run {previous}"


def notice_sheet(notice: Notice, stamp: str) -> Sheet:
    """Each line starts a printed page."""
    words, version, breaks = ChangeWords(notice.problem), stamp.partition(",")[0], []
    rows: list[tuple[Value, ...]] = []
    for each in notice.lines:
        breaks += [len(rows) + 1] if rows else []
        for change in in_running_order(each):
            was, now, product = change.before, change.after, words.product(change.run)
            named = (words.what(change, each.line), change.id, product.name, product.description or None)
            old = words.when(was) or None, was.quantity if was and not change.overdue else None
            new = words.when(now) or None, now.quantity if now else None
            rows.append(
                (each.line, *named, *old, *new, product.unit or None, place_text(each, change) or None, version)
            )
        if not (each.changes or each.pushed):
            rows.append((each.line, "No change" if each.spans else "No list is out", *[None] * 9, version))
    runs = (part for each in notice.lines for c in (*each.changes, *each.pushed) for part in (c.before, c.after))
    number = quantity_format([part.quantity for part in runs if part])
    headers = ("Line", "Change", "ID", "Product", "Description", "Was", "Old quantity", "Now", "New quantity")
    looks: dict[Value, str] = {"Old quantity": number, "New quantity": number}
    sheet = table_sheet("Change notice", (*headers, "Unit", "Comes", "Issue"), rows, looks)
    return replace(sheet, page_breaks=breaks, stamp=stamp, one_page_wide=True)
