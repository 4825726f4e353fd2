"""Brings the recognised tables together into the clean form, each after those whose names and units it needs."""

from datetime import datetime
from functools import partial

from io_excel.book import Table
from io_excel.columns import BY_PERIOD, COLUMNS, LOTS, MATRICES, REQUIRED, RULES, SECONDS, WEEKDAYS
from io_excel.columns.fields import ON_TOP
from io_excel.findings import listed, refusal, shown
from io_excel.limits import MAX_PERIODS, MAX_PRODUCTS
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.contents import is_date
from io_excel.reading.context import Context
from io_excel.reading.drafts import ASSISTANT, Draft
from io_excel.reading.layouts import ACROSS, CHANGEOVERS, LIST, MATRIX, PLAN, Layout
from io_excel.reading.periods import Axis
from io_excel.reading.shapes import changeovers, gaps, orders, products_and_lines, records, spans
from io_excel.reading.shapes.by_period import read_by_period
from io_excel.reading.shapes.horizon import settle_axis
from io_excel.reading.shapes.moulds import Moulds
from io_excel.reading.shapes.rules import read_rules
from io_excel.reading.shapes.schedule import read_plan_table
from io_excel.reading.shapes.series import Series, read_series
from io_excel.reading.shapes.settings import read_settings, set_default, setting, settle_counted_days
from io_excel.reading.shapes.working_days import working_days
from io_excel.reading.shop_columns import leave_out_days
from io_excel.reading.steps.periods import shift_periods, spread_months
from io_excel.reading.words import SHEET_WORDS, find, phrases, tokens
from io_excel.weekdays import weekdays

_LISTS = ("Orders", "Receipts")


class Assembly:
    def __init__(self, context: Context, layouts: list[Layout]) -> None:
        self._context = context
        self.layouts = layouts
        """Those that are used."""
        self._drafts: dict[str, Draft] = {}
        self._axis = Axis([])

    def _of(self, *roles: str) -> list[Layout]:
        return [layout for layout in self.layouts if layout.role in roles and not layout.missing]

    def tables(self) -> dict[str, Table]:
        """The input tables, and those of a plan if they are there."""
        context = self._context
        self._drafts["Settings"] = read_settings(context, self._of("Settings"))
        products = [records.entries_only(context, layout, "Product") for layout in self._of("Products")]
        lines = [records.entries_only(context, layout, "Line") for layout in self._of("Lines")]
        self._declare_products(products)
        series = self._series()
        products += [
            each.layout
            for each in series["Demand"]
            if each.layout.shape == ACROSS and (len(each.layout.columns) > 1 or each.layout.attributes)
        ]
        if not context.products.known and not any(layout.role == "Products" for layout in self.layouts):
            for each in (*series["Demand"], *series["Orders"]):
                for cell in dict.fromkeys(row[each.key or 0] for row in each.layout.block.body):
                    context.products.adopt(cell)
        _check_size(len(context.products.known), MAX_PRODUCTS, "products")
        self._declare_lines(series["Capacity"], lines, products)
        self._read_periods(series)
        if not self._axis.starts:
            leave_out_days(context, products)
        self._read_plant(products, lines)
        self._read_calendars(lines)
        moulds = Moulds(context, context.moulds) if context.moulds else None
        self._read_changeovers(moulds)
        for role in (role for role in COLUMNS if role not in self._drafts):
            self._drafts[role] = records.read_plain(context, role, self._of(role))
        if moulds:
            moulds.share(self._drafts["Crews and tools"], self._drafts["Needs"])
        self._warn_of_units()
        if context.gives_rates:
            set_default(self._drafts["Settings"], "Show rates", "yes", "The rates in the file")
        kept = [
            draft
            for draft in self._drafts.values()
            if draft.rows
            or (draft.layouts and draft.name in ("Demand", *MATRICES))
            or (draft.name == "Demand" and series["Orders"])
        ]
        tables = {draft.name: draft.table(_totals(draft, context.time_unit)) for draft in kept}
        return tables | {role: read_plan_table(context, self._of(role), self._axis) for role in PLAN if self._of(role)}

    def _declare_products(self, layouts: list[Layout]) -> None:
        products = self._context.products
        for index, layout in enumerate(layouts):
            for row in layout.block.body:
                cell = row[layout.columns["Product"]]
                products.adopt(cell) if index else products.declare(as_text(cell))

    def _series(self) -> dict[str, list[Series]]:
        # A header such as 202703 stays a plain label unless something else has to be placed in time.
        timed = bool(self._of("Shifts", "Downtime", "Overtime", "Holidays", "Orders")) or any(
            layout.shape == LIST for layout in self._of(*BY_PERIOD)
        )
        timed |= (
            len({any(map(is_date, layout.block.headers)) for layout in self._of(*BY_PERIOD) if layout.shape == ACROSS})
            > 1
        )
        for layout in self._of(*BY_PERIOD):
            _check_size(
                len(layout.values) if layout.shape == ACROSS and layout.role == "Demand" else 0, MAX_PERIODS, "periods"
            )
        context = self._context
        series = {role: [read_series(context, each, timed) for each in self._of(role)] for role in BY_PERIOD}
        lists = {role: [orders.read_list(context, each) for each in self._of(role)] for role in _LISTS}
        shift_periods(
            context, [each for role in BY_PERIOD for each in series[role]], [*lists["Orders"], *lists["Receipts"]]
        )
        return series | lists

    def _spread_months(self, series: dict[str, list[Series]], end: datetime | None) -> None:
        context = self._context
        holidays = self._drafts["Holidays"] = records.read_plain(context, "Holidays", self._of("Holidays"))
        periods = [period for each in series["Capacity"][:1] for period in dict.fromkeys(each.periods)]
        if all(period.start for period in periods):
            capacity = Axis(sorted(periods, key=lambda period: period.start or datetime.min), end)
            closed = set(holidays.values("Date"))
            stated = bool(setting(self._drafts["Settings"], "Working days"))
            week = partial(working_days, context, self._of("Shifts", "Lines"), series["Capacity"], stated)
            series["Demand"] = [spread_months(context, each, capacity, week, closed) for each in series["Demand"]]

    def _declare_lines(self, capacity: list[Series], lines: list[Layout], products: list[Layout]) -> None:
        context = self._context

        def cells(layouts: list[Layout]) -> list[str]:
            named = [layout for layout in layouts if "Line" in layout.columns]
            return [
                as_text(row[layout.columns["Line"]])
                for layout in named
                for row in layout.block.body
                if row.count(None) < len(row) - 1 or layout.role == "Lines"
            ]

        products_and_lines.declare_lines(context, cells(lines))
        for name in cells(
            [each.layout for each in capacity if each.layout.shape == ACROSS or len(each.layout.block.body) > 1]
        ):
            context.lines.declare(name) if not lines and capacity[0].layout.shape != LIST else context.lines.adopt(name)
        products_and_lines.declare_lines(context, cells(self._of("Shifts")), may_list=True)
        if not context.lines.known and not capacity:
            matrix = [
                layout.block.names[c] for layout in self._of("Rates") if layout.shape == MATRIX for c in layout.values
            ]
            products_and_lines.declare_lines(
                context, [*cells([*self._of("Rates", *CHANGEOVERS), *products]), *matrix], may_list=True
            )
        if not context.lines.known and not capacity:
            products_and_lines.declare_lines(context, self._lines_in_sheet_names() or ["Line 1"])

    def _lines_in_sheet_names(self) -> list[str]:
        """What is left of `Transition_Plant1` and `Transition_Plant2`."""
        names = []
        for role in CHANGEOVERS:
            sheets = list(dict.fromkeys(layout.block.grid.name for layout in self._of(role)))
            for sheet in sheets if len(sheets) > 1 else ():
                words = tuple(sheet.replace("_", " ").split())
                keys = tuple("".join(tokens(word)) for word in words)
                start, end = find(keys, phrases(", ".join(SHEET_WORDS[each] for each in CHANGEOVERS))) or (0, 0)
                names.append(" ".join(words[:start] + words[end:]).strip(" -()"))
        return [name for name in names if name]

    def _read_periods(self, series: dict[str, list[Series]]) -> None:
        context, settings = self._context, self._drafts["Settings"]
        end = setting(settings, "Horizon end")
        days = str(setting(settings, "Working days") or "")
        named = WEEKDAYS[: int(days)] if days in ("5", "6", "7") else weekdays(days) or WEEKDAYS
        context.weekdays = tuple(map(WEEKDAYS.index, named))
        self._spread_months(series, end if isinstance(end, datetime) else None)
        demand = series["Demand"] or series["Orders"]
        axis = self._axis = settle_axis(
            context,
            [*series["Demand"], *series["Orders"]],
            series["Capacity"],
            end if isinstance(end, datetime) else None,
        )
        _check_size(len(axis.periods), MAX_PERIODS, "periods")
        context.period_days = axis.period_days
        settle_counted_days(context, settings, bool(axis.starts))
        for role in BY_PERIOD:
            self._drafts[role] = read_by_period(context, role, series[role], axis)
        self._drafts["Orders"] = orders.read_dues(context, "Orders", series["Orders"], axis, not series["Demand"])
        self._drafts["Receipts"] = orders.read_dues(context, "Receipts", series["Receipts"], axis)
        if not series["Demand"]:
            for series_of in (series["Capacity"] or series["Orders"])[:1]:
                self._drafts["Demand"].sources.rows[HEADER] = series_of.layout.block.places, HEADER, {0: 0}
        elif series["Orders"] and context.answers.choices.get("demand tables") == "all" and len(demand) == 1:
            set_default(settings, "Forecast", ON_TOP, ASSISTANT)
        for name in self._drafts["Capacity"].values("Line"):
            context.lines.declare(name if isinstance(name, str) else None)
        spelt_out = any(period.date and period.date.span != "days" for period in axis.periods)
        if axis.starts and (spelt_out or any(each.is_list for each in demand)):
            starts = axis.starts
            if len(starts) == 1 or axis.end - starts[-1] != starts[-1] - starts[-2]:
                set_default(settings, "Horizon end", axis.end, "The end of the last period")

    def _read_plant(self, products: list[Layout], lines: list[Layout]) -> None:
        context, drafts = self._context, self._drafts
        rates = drafts["Rates"] = Draft("Rates", ("Line", "Product"))
        for layout in self._of("Rates"):
            layout = records.entries_only(context, layout, "Product")
            if layout.shape == MATRIX:
                records.add_rate_matrix(context, rates, layout)
            else:
                records.add_rates(context, rates, layout, [name for name in layout.columns if name in (*LOTS, "Rate")])
        drafts["Products"] = products_and_lines.read_products(context, products, rates)
        for role in ("Demand", "Orders"):
            products_and_lines.add_products_named_in(drafts["Products"], drafts[role], context)
        recipes = drafts["Components"] = records.read_plain(context, "Components", self._of("Components"))
        # What is both sold and on order may as well be made.
        received = {*drafts["Receipts"].values("Product")}
        if received:
            received -= {*drafts["Demand"].values("Product"), *drafts["Orders"].values("Product")}
        materials = {*recipes.values("Component"), *received} - {*recipes.values("Product")}
        has_time = bool(self._of("Capacity", "Shifts"))
        drafts["Lines"], speeds = products_and_lines.read_lines(
            context, lines, self._axis, drafts["Capacity"], has_time
        )
        products_and_lines.apply_speeds(context, speeds, drafts["Products"], rates, materials)
        products_and_lines.fill_products(context, drafts["Products"], rates, materials)
        if not has_time and not drafts["Capacity"].rows and self._axis.periods:
            products_and_lines.fill_capacity(context, drafts["Capacity"], self._axis)

    def _read_calendars(self, lines: list[Layout]) -> None:
        context, drafts = self._context, self._drafts
        drafts["Shifts"] = Draft("Shifts", REQUIRED["Shifts"])
        for layout in self._of("Shifts"):
            spans.add_shifts(context, drafts["Shifts"], layout)
        for role in ("Downtime", "Overtime"):
            drafts[role] = Draft(role, REQUIRED[role])
            for layout in self._of(role):
                spans.add_spans(context, drafts[role], layout, layout.columns["Start"], layout.columns["End"])
        for layout in lines:
            start, end = layout.columns.get("Shutdown start"), layout.columns.get("Shutdown end")
            if start is not None and end is not None:
                spans.add_spans(context, drafts["Downtime"], layout, start, end)
            elif start is not None or end is not None:
                context.findings.warn(f"The shutdown in {layout.block.range} is not used: it needs a start and an end.")

    def _read_changeovers(self, moulds: Moulds | None) -> None:
        context, products = self._context, self._drafts["Products"]
        owned = changeovers.with_owners(context, self._of(*CHANGEOVERS))
        kept = {layout.block.key for layout, _ in owned}
        self.layouts = [
            each for each in self.layouts if each.role not in CHANGEOVERS or each.missing or each.block.key in kept
        ]
        owned = [(changeovers.as_rows_from(context, layout), line) for layout, line in owned]
        products_and_lines.families_from_codes(context, products, [layout for layout, _ in owned])
        matrices: gaps.Matrices = {}
        for layout, line in owned:
            changeovers.add_changeovers(context, matrices, layout, line)
        products_and_lines.without_changeover_columns(context, products, set(MATRICES) - matrices.keys())
        gaps.from_products(matrices, products)
        if moulds and "Setup time" in matrices:
            moulds.keep_between_products(matrices["Setup time"])
        families = dict(zip(products.values("Product"), products.values("Family"), strict=True))
        gaps.apply_permissions(context, matrices, families)
        rules = self._drafts[RULES] = read_rules(context, self._of(RULES), products)
        if not rules.rows:
            gaps.fill_blanks(context, matrices, families)
        for name, draft in matrices.items():
            draft.drop_unused_line_column()
            self._drafts[name] = draft
        if "Setup cost" not in matrices and setting(self._drafts["Settings"], "Setup cost per time unit") is None:
            unit = context.time_unit.removesuffix("s") if context.time_unit in SECONDS else "time unit"
            cost = context.offer_number("fill|Setup cost", "Changeover cost", f"per {unit} of changeover")
            if cost is not None:
                set_default(self._drafts["Settings"], "Setup cost per time unit", cost, ASSISTANT)
                context.findings.warn(f"A changeover costs {cost:g} per {unit}, as answered in the import assistant.")

    def _warn_of_units(self) -> None:
        context = self._context
        if len(context.quantity_units) > 1:
            units = listed([f"{place} in {unit}" for unit, place in context.quantity_units.items()])
            context.findings.warn(f"Quantities are in different units: {units}. They are not converted; use one unit.")
        for sheet, names in context.left_out.items():
            context.findings.warn(
                f"{sheet} names {listed(list(map(shown, names)))}, left out as answered in the import assistant."
            )


def _check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise refusal(f"The workbook has {count:,} {what}; Lotline takes up to {most:,}. Plan fewer at once.")


def _counted(count: int, what: str) -> str:
    return f"{count:,} {what}{'s' if count != 1 else ''}"


def _totals(draft: Draft, time_unit: str) -> str:
    if draft.name not in ("Demand", "Capacity"):
        return f"{_counted(len(draft.rows), {'Products': 'product', 'Lines': 'line'}.get(draft.name, 'row'))}."
    total = sum(value for row in draft.rows for value in row.values() if isinstance(value, int | float))
    what, unit = ("product", "units") if draft.name == "Demand" else ("line", time_unit)
    sizes = f"{_counted(len(draft.rows), what)}, {_counted(len(draft.headers) - 1, 'period')}"
    return f"{sizes}, {shown(float(total))} {unit} in all."
