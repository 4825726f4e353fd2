"""What has been made by now: what the actuals say, and what the plan says where they are silent.

Actuals speak for a line from the day of their first row to their last. They replace what was booked for that time, so
a row that comes late, or comes twice, counts once. A row with a run's ID and no date corrects that run alone.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from io_excel.findings import listed
from lotline import formats
from lotline.daily.actuals import Actual
from lotline.daily.confirming import Confirmer, shares
from lotline.daily.moment import DAY, Cut
from solver import Problem
from solver.plan import RunId
from solver.reporting.log import UNPLANNED, Log, Made, Reported
from solver.reporting.run_parts import Part, parts_between
from solver.scheduling.clock import Span, between, to_datetime
from solver.tolerances import NEGLIGIBLE, UNSEEN


class Output(NamedTuple):
    made: list[Made]
    """The whole log, by line and time."""
    reported: list[Reported]
    """What these actuals speak for."""
    unremarked: list[Reported]
    """Of the lines for which the planner, who typed the exceptions, typed none. They are no part of the record."""
    notes: list[str]


def output_until(
    problem: Problem,
    parts: Sequence[Part],
    log: Log,
    actuals: Sequence[Actual],
    cut: Cut,
    downtime: Mapping[str, list[Span]],
) -> Output:
    """`parts` are the plan's. `downtime` is by line, sorted and disjoint."""
    known = {(part.id, part.product) for part in (*log.planned, *parts)}
    alone = [each.id == UNPLANNED or (not each.dated and (each.id, each.product) in known) for each in actuals]
    typed, in_lists = (
        [each for each, own in zip(actuals, alone, strict=True) if own == kind] for kind in (True, False)
    )
    names = {line.name for line in problem.lines}
    output = Output([each for each in log.made if each.line not in names], [], [], [])
    for index, line in enumerate(problem.lines):
        own = _LineOutput(problem, index, cut, log, [part for part in parts if part.line == line.name])
        own.leave_out(downtime.get(line.name, []))
        rows = [each for each in in_lists if each.line == line.name]
        if span := own.confirm(rows, _whole_days(in_lists, cut)):
            output.reported.append(Reported(line.name, *span))
        elif typed and not in_lists:
            # The planner has typed the exceptions, so the rest went to plan.
            spans = output.reported if any(each.line == line.name for each in typed) else output.unremarked
            spans.append(Reported(line.name, cut.start, cut.now))
        output.reported.extend(own.correct([each for each in typed if each.line == line.name]))
        output.made.extend(sorted(own.made, key=lambda each: (each.end, each.start)))
        output.notes.extend(own.notes)
    if in_lists and cut.moment and (silent := _silent_lines(output, cut)):
        output.notes.append(f"There are no actuals for {'; '.join(silent)}. That time is taken to have gone to plan.")
    return output


def _whole_days(actuals: Sequence[Actual], cut: Cut) -> Span | None:
    """The days that are over, for which the rows give only a date."""
    days = [each for each in actuals if each.dated and not each.timed and each.end <= cut.today]
    return (min(each.start for each in days), max(each.end for each in days)) if days else None


def _silent_lines(output: Output, cut: Cut) -> list[str]:
    since: dict[str, float] = {}
    for each in (each for each in output.made if each.basis == "assumed" and each.end > cut.start):
        since.setdefault(each.line, each.start // 3600 * 3600)
    by_moment: dict[str, list[str]] = {}
    for line, start in since.items():
        by_moment.setdefault(formats.day_and_time(to_datetime(start)), []).append(line)
    return [f"{listed(lines)} since {moment}" for moment, lines in by_moment.items()]


class _LineOutput:
    def __init__(self, problem: Problem, index: int, cut: Cut, log: Log, parts: list[Part]) -> None:
        self.problem, self.index, self.name, self.cut = problem, index, problem.lines[index].name, cut
        self.parts, self.due = parts, parts_between(parts, cut.start, cut.now)
        self.since = cut.start if log.since is None else log.since
        self.planned = [*(part for part in log.planned if part.line == self.name), *parts]
        self.made = [each for each in log.made if each.line == self.name]
        self.notes: list[str] = []

    def leave_out(self, downtime: list[Span]) -> None:
        """A stop may be entered only after its time was taken to have gone to plan."""
        made = []
        for each in self.made:
            spans = list(between(downtime, each.start, each.end))
            if each.basis != "assumed" or each.end == each.start or spans == [(each.start, each.end)]:
                made.append(each)
            else:
                made += [Made(*part) for span in spans for part in parts_between([each.part], *span)]
        self.made = made

    def confirm(self, rows: list[Actual], whole_days: Span | None) -> Span | None:
        """Books the time since the plan began. Returns the time that the rows speak for."""
        # A line that confirms its runs, and has no row for a day, made nothing then.
        days = whole_days if rows or any(each.basis == "confirmed" for each in self.made) else None
        if not rows and not days:
            self.made += [Made(*part) for part in self.due]
            return None
        first = min([each.start for each in rows] + [days[0]] * bool(days) if days else [each.start for each in rows])
        first = first // DAY * DAY if any(each.dated for each in rows) else first
        replaced = [each for each in self.made if each.basis == "confirmed" and _is_among(each, rows, days)]
        stays = [each for each in self.made if each not in replaced]
        earlier = (each for each in stays if each.basis != "assumed" or each.end <= first)
        confirmed = self._since_the_start(self._confirmer(earlier).confirmed(rows), rows)
        last = self._last_reported(rows, confirmed, days)
        runs = {each.id for each in confirmed} - {UNPLANNED}
        for each in (
            each for each in stays if each.basis != "confirmed" and first <= (each.start + each.end) / 2 < last
        ):
            if each.basis == "assumed" or each.id in runs:
                replaced.append(each)
        self._tell_of_replaced(replaced, confirmed)
        self.made = [each for each in stays if each not in replaced] + confirmed
        self.made += self._assumed_after(last, confirmed)
        return max(first, self.since), last

    def correct(self, rows: list[Actual]) -> Iterator[Reported]:
        """Each gives all that its run has made so far."""
        confirmer, totals = self._confirmer(()), dict[tuple[RunId | None, str], Actual]()
        for row in rows:
            if row.id == UNPLANNED:
                span = (row.start, row.end) if row.dated else (row.start, row.start)
                self.made.append(confirmer.entry(UNPLANNED, row, span, row.quantity, "typed"))
            else:
                more = totals[row.id, row.product].quantity if (row.id, row.product) in totals else 0.0
                totals[row.id, row.product] = row._replace(quantity=row.quantity + more)
        for row in totals.values():
            assert row.id is not None
            booked = [each for each in self.made if each.id == row.id]
            sure = [each for each in booked if each.basis != "assumed"]
            left = row.quantity - sum(each.quantity for each in sure)
            sure, left = (sure, left) if left >= 0 and len(sure) < len(booked) else ([], row.quantity)
            planned = [part for part in parts_between(self.planned, self.since, self.cut.now) if part.id == row.id]
            places = [each.part for each in booked if each not in sure] or planned
            places = places or [Part(row.id, self.name, row.product, self.cut.now, self.cut.now, 0.0)]
            self.made = [each for each in self.made if each.id != row.id] + sure
            for part, share in zip(places, shares(left, [part.quantity for part in places]), strict=True):
                entry = confirmer.entry(row.id, row, (part.start, part.end), share, "typed")
                self.made += [entry._replace(time=part.quantity * confirmer.pace(row.product))] * bool(share)
                yield Reported(self.name, part.start, part.end)

    def _confirmer(self, earlier: Iterator[Made] | tuple[()]) -> Confirmer:
        return Confirmer(self.problem, self.index, self.cut, self.planned, earlier)

    def _since_the_start(self, confirmed: list[Made], rows: list[Actual]) -> list[Made]:
        """A day's total may hold output from before the plan began, which the opening stock held already."""
        straddling = {each.product: each.end for each in rows if not each.timed and each.start < self.since}
        kept, excess = [], 0.0
        for each in confirmed:
            most = each.quantity
            if each.end <= straddling.get(each.product, self.since - 1):
                same = (part for part in parts_between(self.planned, each.start, each.end) if part.id == each.id)
                most = min(most, sum(part.quantity for part in same))
            excess += each.quantity - most
            kept += [each._replace(quantity=most, stated_time=each.stated_time * most / each.quantity)] * bool(most)
        if excess > UNSEEN:
            self.notes.append(
                f"{self.name} made {formats.quantity(excess)} more than planned on the day that the plan began. "
                "That is taken as made before it began, and so as part of its opening stock."
            )
        return kept

    def _last_reported(self, rows: list[Actual], confirmed: list[Made], days: Span | None) -> float:
        """Today's rows speak only as far as their own runs, since the one under way is often confirmed as it ends."""
        ends = [each.end for each in confirmed] + [row.end for row in rows if row.timed or not row.dated]
        last = max([*ends, *(days[1:] if days else ()), *(row.start for row in rows)])
        runs = {each.id for each in confirmed if each.end >= last}
        # What a run has confirmed is all that it made that day.
        same_day = (part for part in self.planned if part.id in runs and part.start // DAY == (last - 1) // DAY)
        until = self.cut.start if last <= self.cut.start else self.cut.now
        return min(max([last, *(part.end for part in same_day)]), until)

    def _assumed_after(self, last: float, confirmed: list[Made]) -> Iterator[Made]:
        """The line goes on from its last confirmed run, for as long as the plan has it working."""
        order = {run: number for number, run in enumerate(dict.fromkeys(part.id for part in self.due))}
        recent = [each for each in confirmed if each.end > self.cut.start]
        reached, lacking = (
            max((order.get(each.id, -1) for each in recent), default=-1),
            defaultdict[RunId, float](float),
        )
        for part in self.parts:
            lacking[part.id] += part.quantity
        for each in recent:
            lacking[each.id] -= each.quantity
        slots = deque((part.start, part.end) for part in parts_between(self.due, last, self.cut.now))
        for whole in self.due:
            if order[whole.id] < reached:
                continue
            for part in parts_between([whole], last, self.cut.now) if order[whole.id] == reached else [whole]:
                for piece in _in_slots(part, slots):
                    if (quantity := min(piece.quantity, lacking[part.id])) > NEGLIGIBLE:
                        lacking[part.id] -= quantity
                        yield Made(*piece)._replace(quantity=quantity)

    def _tell_of_replaced(self, replaced: list[Made], confirmed: list[Made]) -> None:
        for product in dict.fromkeys(each.product for each in replaced if each.basis != "assumed"):
            before = [each for each in replaced if each.product == product and each.basis != "assumed"]
            since, until = min(each.start for each in before), max(each.end for each in before)
            again = (
                each for each in confirmed if each.product == product and each.start <= until and each.end >= since
            )
            was, now = sum(each.quantity for each in before), sum(each.quantity for each in again)
            typed = any(each.basis == "typed" for each in before)
            if was - now > UNSEEN or (typed and now - was > UNSEEN):
                self.notes.append(
                    f"{self.name}, {formats.day(to_datetime(since))}: the actuals now give {formats.quantity(now)} of "
                    f"{product}, in place of the {formats.quantity(was)} {'typed' if typed else 'confirmed'} earlier."
                )


def _is_among(entry: Made, rows: Sequence[Actual], days: Span | None) -> bool:
    """Whether the rows tell of the same time again."""
    if days and days[0] <= entry.start and entry.end <= days[1]:
        return True
    return any(
        (row.start, row.end) == (entry.start, entry.end)
        or (row.start < entry.end and entry.start < row.end and (row.product == entry.product or not row.timed))
        for row in rows
    )


def _in_slots(part: Part, slots: deque[Span]) -> Iterator[Part]:
    """Uses up as much of `slots` as the part takes."""
    reached = part.start
    while slots and reached < part.end:
        start, end = slots.popleft()
        length = min(end - start, part.end - reached)
        until = part.end if part.end - reached <= end - start + NEGLIGIBLE else reached + length
        for piece in parts_between([part], reached, until):
            yield piece._replace(start=start, end=start + length)
        reached = until
        if end - start - length > NEGLIGIBLE:
            slots.appendleft((start + length, end))
