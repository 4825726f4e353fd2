"""Puts Demand, Capacity and External cost on the plan's periods."""

from collections.abc import Callable
from dataclasses import dataclass, field

from io_excel.book import Value
from io_excel.findings import Unreadable, listed, shown, suggestion
from io_excel.limits import MAX_NUMBER
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.numbers import tidy
from io_excel.reading.periods import DAYS, Axis, Period
from io_excel.reading.roles import Role
from io_excel.reading.shapes.series import Series, is_over
from io_excel.reading.shapes.unlisted import keeps_name
from io_excel.reading.values import Convert, Values
from io_excel.reading.words import column_for, is_one_of, is_text
from io_excel.vocabulary import terms

OVERDUE, UNDATED, BEYOND, OVER = -1, -2, -3, -4
_OUTSIDE = {
    OVERDUE: "overdue, due before the first period, and added to it",
    OVER: "for periods that are over, and left out",
    UNDATED: "undated, and left out",
    BEYOND: "due past the horizon, and left out",
}


def read_by_period(context: Context, role: Role, tables: list[Series], axis: Axis) -> Draft:
    draft = Draft(role, (role.key, *(period.label for period in axis.periods)))
    filler = _Filler(
        context,
        draft,
        axis,
        adds_up=role == "Demand" and len({id(s.layout.block.grid) for s in tables}) > 1,
    )
    for series in tables:
        filler.add_list(series) if series.is_list else filler.add_wide(series)
    if role == "Capacity":
        filler.check_covered(tables)
    return draft


@dataclass
class _Filler:
    context: Context
    draft: Draft
    axis: Axis
    adds_up: bool
    rows: dict[Value, int] = field(default_factory=dict)
    covered: set[int] = field(default_factory=set)

    def _name(self, series: Series, cell: Raw) -> str | None:
        context, role = self.context, self.draft.name
        if role != "Capacity":
            return context.products.spelling(cell)
        if series.key is None or (len(series.layout.block.body) == 1 and _is_measure(cell)):
            return next(iter(context.lines.known)) if len(context.lines.known) == 1 else as_text(cell) or "Line 1"
        return context.lines.spelling(cell)

    def add_wide(self, series: Series) -> None:
        layout, block, draft, key = series.layout, series.layout.block, self.draft, series.key or 0
        columns = {0: key} | self._columns(series)
        draft.read_from(layout, columns)
        converter = figure_converter(self.context, series, draft.name, self.axis, None)
        names = [self._name(series, row[key]) for row in block.body]
        adds_up = self.adds_up or self._may_add_up(series, names)
        seen: set[Value] = set()
        for index, (row, name) in enumerate(zip(block.body, names, strict=True)):
            if draft.name != "Capacity" and not keeps_name(self.context, layout, name):
                continue
            convert = converter(row)
            values = {own: convert(row[at]) for own, at in columns.items() if own and row[at] is not None}
            for own in [own for own in values if block.copies and block.is_copy(index, columns[own])]:
                values[own] = Unreadable(
                    "merged", "is merged with its neighbour. Unmerge them, and give each period its figure."
                )
            earlier = self.rows.get(name) if name else None
            if earlier is not None and (
                adds_up or (name not in seen and not values.keys() & draft.rows[earlier].keys())
            ):
                for own, value in values.items():
                    self._add(earlier, own, value, block.where(index, columns[own]))
            else:
                self.rows[name] = draft.add({0: name} | values, (block.places, index, columns))
            seen.add(name)

    def _columns(self, series: Series) -> dict[int, int]:
        """The block's column for each of the draft's."""
        columns: dict[int, int] = {}
        block, axis = series.layout.block, self.axis
        same = [period.label for period in series.periods] == [period.label for period in axis.periods]
        positions = list(range(len(axis.periods))) if same else [axis.position(period) for period in series.periods]
        inside = [index for index, position in enumerate(positions) if position is not None]
        spare = []
        for index, (column, period, position) in enumerate(
            zip(series.layout.values, series.periods, positions, strict=True)
        ):
            if position is not None and position + 1 not in columns:
                columns[position + 1] = column
            elif position is None and inside and not inside[0] < index < inside[-1] and self._is_outside(period):
                spare.append(block.where(HEADER, column))
            else:
                label = period.label if position is None else axis.periods[position].label
                columns[self.draft.column(label, again=True)] = column
        if spare:
            self.context.findings.warn(f"The periods at {listed(spare, 4)} are not used: Demand does not have them.")
        self.covered |= columns.keys()
        return columns

    def _is_outside(self, period: Period) -> bool:
        if period.start and self.axis.starts:
            return not self.axis.starts[0] <= period.start < self.axis.end
        return period.label is not None and not isinstance(period.label, Unreadable)

    def _may_add_up(self, series: Series, names: list[str | None]) -> bool:
        """Rows of one product may be its customers, but as well its forecast, orders and stock."""
        layout, block = series.layout, series.layout.block
        if self.draft.name != "Demand" or len(set(names)) == len(names):
            return False
        if not any(is_text(cell) for column in (*layout.unused, *layout.declined) for cell in block.sample(column)):
            return False
        text, options = f"{block.grid.label} has several rows for one product. Add them up?", {"add": "Add them up"}
        return self.context.offer(f"repeats|{block.key}", text, options, block=block, required=True) is not None

    def _add(self, row: int, column: int, value: Value, place: str) -> None:
        before = self.draft.rows[row].get(column)
        if not _is_figure(value):
            if value is not None:
                self.draft.put(row, column, value, place)
        elif before is None:
            self.draft.put(row, column, value, place)
        elif isinstance(before, int | float) and isinstance(value, int | float):
            self.draft.rows[row][column] = tidy(before + value)

    def add_list(self, series: Series) -> None:
        layout, block, draft, context = series.layout, series.layout.block, self.draft, self.context
        key, when, measure = series.key, layout.columns["Period"], layout.columns[layout.role.measure]
        columns = {0: when if key is None else key}
        draft.read_from(layout, columns)
        converter = figure_converter(context, series, draft.name, self.axis, measure)
        positions = {period: position_of(self.axis, period) for period in set(series.periods)}
        past = [
            each for each in positions if positions[each] == OVERDUE and not is_one_of(str(each.label), terms.PAST_DUE)
        ]
        beats = {each.start.weekday() for each in positions if each.start} | {
            each.weekday() for each in self.axis.starts
        }
        regular = (
            len(beats) == 1 and len(set(zip(block.cells(key or 0), series.periods, strict=True))) == len(block.body)
            if past
            else False
        )
        if past and self.draft.name == "Demand" and is_over(context, series, len(past) * regular):
            positions |= dict.fromkeys(past, OVER)
        names = {
            cell: self._name(series, cell) for cell in {row[key] if key is not None else None for row in block.body}
        }
        kept = {name for name in names.values() if draft.name == "Capacity" or keeps_name(context, layout, name)}
        outside: dict[int, list[tuple[int, float]]] = {}
        negative = []
        for index, (row, period) in enumerate(zip(block.body, series.periods, strict=True)):
            name, position, value = (
                names[None if key is None else row[key]],
                positions[period],
                converter(row)(row[measure]),
            )
            if name not in kept or context.findings.full:
                continue
            if name not in self.rows or name is None:
                self.rows[name] = draft.add({0: name}, (block.places, index, columns))
            if isinstance(position, str):
                context.findings.fault(f"{block.where(index, when)} {position}")
                continue
            if value is None and draft.name == "Demand" and row[measure] is None:
                context.findings.warn(f"{block.where(index, measure)} is blank, so that row adds no demand.")
            if block.copies and block.is_copy(index, measure):
                value = Unreadable(
                    "merged", "is merged with its neighbour. Unmerge them, and give each row its figure."
                )
            if not isinstance(value, int | float) or not abs(value) <= MAX_NUMBER:
                if value is not None:
                    complaint = (
                        value.complaint if isinstance(value, Unreadable) else f"holds {shown(value)}. Enter a number."
                    )
                    context.findings.fault(f"{block.where(index, measure)} {complaint}")
                continue
            negative += [block.where(index, measure)] if value < 0 else []
            if position < 0:
                outside.setdefault(position, []).append((index, value))
            if position >= 0 or (position == OVERDUE and self.draft.name == "Demand"):
                self._add_entry(self.rows[name], max(position, 0) + 1, value, series, index)
        if negative:
            context.findings.warn(
                f"The negative figures at {listed(negative, 5)} are taken off the others of their period."
            )
        self._tell_outside(series, outside)
        context.note(layout.block, f"{len(block.body):,} rows are put into {len(self.axis.periods):,} periods.")

    def _add_entry(self, row: int, column: int, value: float, series: Series, index: int) -> None:
        cells, block = self.draft.rows[row], series.layout.block
        before = cells.get(column)
        if before is None or self.draft.name == "External cost":
            place = block.where(index, series.layout.columns[series.layout.role.measure])
            if before not in (None, value):
                earlier = self.draft.sources[row, column]
                self.context.findings.fault(
                    f"{place} gives another price than {earlier} for one period. Keep one of them."
                )
            self.draft.put(row, column, value, place)
            self.draft.sources.cells.setdefault((HEADER, column), block.where(index, series.layout.columns["Period"]))
            self.covered.add(column)
        elif isinstance(before, int | float):
            cells[column] = before + value if isinstance(before + value, int) else tidy(before + value)

    def _tell_outside(self, series: Series, outside: dict[int, list[tuple[int, float]]]) -> None:
        block, when = series.layout.block, series.layout.columns["Period"]
        for reason, entries in sorted(outside.items(), reverse=True):
            count = f"{len(entries):,} rows are" if len(entries) > 1 else "1 row is"
            text = f"{count} outside the plan's periods, and left out"
            if self.draft.name == "Demand":
                text = f"{count} {_OUTSIDE[reason]}: {shown(float(sum(value for _, value in entries)))} units"
            cells = [block.where(index, when) for index, _ in entries[:5]] + [""] * (len(entries) - 5)
            self.context.findings.warn(f"In {block.grid.label}, {text}, at {listed(cells, 5)}.")
            self.context.note(series.layout.block, f"{text}.")

    def check_covered(self, tables: list[Series]) -> None:
        """A blank is no capacity, but a period that the table does not reach must not pass for one."""
        missing = [
            shown(period.label) for index, period in enumerate(self.axis.periods, 1) if index not in self.covered
        ]
        if missing and tables:
            self.context.findings.ask(
                f"{tables[0].layout.block.range} has no capacity for the period{'s' if len(missing) > 1 else ''} "
                f"{listed(missing, 5)} of Demand. Give both tables the same periods."
            )


def _is_figure(value: Value) -> bool:
    return isinstance(value, int | float) and 0 <= value <= MAX_NUMBER


def _is_measure(cell: Raw) -> bool:
    match = column_for("Capacity", as_text(cell))
    return match is not None and match[0] == "Capacity"


def figure_converter(
    context: Context, series: Series, role: str, axis: Axis, column: int | None
) -> Callable[[list[Raw]], Convert]:
    layout = series.layout
    values = Values(context, layout, layout.values if column is None else [column])
    units, days = values.units(column), axis.period_days
    place = layout.block.range if column is None else layout.block.where(HEADER, column)
    if (
        role != "External cost"
        and not layout.spread
        and units.per in DAYS
        and days
        and abs(DAYS[units.per] / days - 1) > 0.1
    ):
        options = {"period": "The whole period", "scaled": f"One {units.per[:-1]} of it"}
        cause = f"{place} is per {units.per[:-1]}, but a period has {days:.3g} days. Give figures per period."
        question = f"What does each figure of {place} cover?"
        if context.ask(f"per|{layout.block.key}", question, options, layout.block, cause) == "scaled":
            values.stretch = days / DAYS[units.per]
    if role == "Capacity":
        if units.quantity or units.per == "hours":
            context.findings.warn(f"{place} is headed as a quantity, but Capacity is read as time.")
        return values.durations_by_row("Capacity", column)
    convert = values.quantity(column)
    return lambda row: convert


def position_of(axis: Axis, period: Period) -> int | str:
    """Its period, or why it is outside them, or what is wrong with it."""
    label = period.label
    if isinstance(label, Unreadable):
        return label.complaint
    if period.start and period.date and axis.starts:
        position = axis.containing(period.start)
        if (
            0 <= position < len(axis.starts)
            and DAYS[period.date.span] > 1.5 * axis.lengths[position] > 0
            and period.date.span != "days"
        ):
            return f"is for a whole {period.date.span[:-1]}, but the plan's periods are shorter. Use the same periods."
        return BEYOND if position == len(axis.starts) else position
    if (found := axis.position(period)) is not None:
        return found
    if is_one_of(label if isinstance(label, str) else None, terms.PAST_DUE):
        return OVERDUE
    if label is None or (
        axis.starts and isinstance(label, str) and not period.date and not any(map(str.isdigit, label))
    ):
        return UNDATED
    kinds = [each.keys[0] for each in axis.periods]
    own = period.keys[0]
    if (
        not period.start
        and isinstance(own, tuple)
        and own[0] != "text"
        and (own[0] in {kind[0] for kind in kinds if isinstance(kind, tuple)})
    ):
        numbers = [kind[1:] for kind in kinds if isinstance(kind, tuple) and kind[0] == own[0]]
        if (
            numbers == sorted(numbers)
            and not numbers[0] < own[1:] < numbers[-1]
            and (own[0] == "number" or own[1:] > numbers[-1])
        ):
            return OVERDUE if own[1:] < numbers[0] else BEYOND
    names = [str(each.label) for each in axis.periods if isinstance(each.label, str)]
    remedy = "Enter a date with its year." if axis.starts else "Use the periods of Capacity, or give Capacity dates."
    return f"holds {shown(label)}, which is none of the plan's periods.{suggestion(str(label), names)} {remedy}"
