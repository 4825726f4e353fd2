"""What the commands print: a progress line while solving, then the result as text or as JSON."""

import json
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from io_excel.book import Book, Finding, Unread
from io_excel.unread_data import how_many
from lotline import formats
from lotline.commands.doubts import print_warnings
from lotline.floor.changes import Kind
from lotline.supply_lists import expiring_lots
from solver import Evaluation, Progress, Result
from solver.reporting.extra_shifts import extra_shifts
from solver.reporting.figures import key_figures, purchases
from solver.reporting.orders import STATUSES, order_status
from solver.rules import COST_NAMES
from solver.sales.expected import Expected, expected_service
from solver.sales.outlook import Outlook
from solver.sales.words import range_text

_MOST_LOTS = 10


@dataclass(frozen=True, kw_only=True)
class Report:
    status: str
    evaluation: Evaluation | None
    seconds: float
    warnings: Sequence[Finding]
    unread: Sequence[Unread] = ()
    bound: float | None = None
    gap: float | None = None
    keeps_locks: bool = False
    broken_rules: Sequence[str] = ()
    change_price: float = 0.0
    cost_unit: str = "money"
    changes: Mapping[Kind, int] | None = None
    """Only a re-plan has these, and an attainment."""
    attainment: float | None = None
    outlook: Outlook | None = None

    @property
    def expected(self) -> Expected | None:
        return expected_service(self.evaluation, self.outlook) if self.evaluation else None

    @classmethod
    def of_solve(cls, book: Book, result: Result, warnings: Sequence[Finding]) -> "Report":
        return cls(
            status=result.status,
            evaluation=result.evaluation,
            seconds=result.seconds,
            warnings=warnings,
            unread=book.unread,
            bound=result.bound,
            gap=result.gap,
            keeps_locks=result.keeps_locks,
            change_price=result.change_price,
            cost_unit=book.problem.cost_unit,
            outlook=book.outlook,
        )

    def show(self, as_json: bool) -> None:
        if as_json:
            print(self._json())
            return
        print_warnings(self.warnings)
        print(self._text())

    def _json(self) -> str:
        evaluation = self.evaluation
        fields: dict[str, object] = {
            "status": self.status,
            "cost": evaluation.cost if evaluation else None,
            "bound": self.bound,
            "gap": self.gap,
            "short": evaluation.total_short if evaluation else None,
            "seconds": round(self.seconds, 3),
            "costs": dict(evaluation.costs) if evaluation else {},
            "warnings": [warning.message for warning in self.warnings],
            "unread": [{"sheet": each.sheet, "column": each.column} for each in self.unread],
            "keeps_locks": self.keeps_locks,
            "broken_rules": list(self.broken_rules),
            "orders": order_status(evaluation).counts if evaluation else dict.fromkeys(STATUSES, 0),
            "cost_unit": self.cost_unit,
            "change_price": self.change_price,
            "expected_on_time": self.expected.on_time if self.expected and self.expected.weeks else None,
        }
        fields |= {} if self.changes is None else {"changes": dict(self.changes), "attainment": self.attainment}
        return json.dumps(fields, allow_nan=False)

    def _text(self) -> str:
        figures = [("Status", self.status, "")]
        in_time = "" if self.cost_unit == "money" else f"  {self.cost_unit}"
        if evaluation := self.evaluation:
            figures += _planners_figures(evaluation)
            if expected := self.expected:
                figures.insert(
                    2,
                    (
                        "Expected service",
                        formats.service(expected.on_time),
                        f"  {range_text(expected)}, in the next seven days",
                    ),
                )
            figures.append(("Cost", f"{evaluation.cost:,.2f}", in_time))
            figures += (
                (f"  {COST_NAMES[kind]}", f"{cost:,.2f}", "") for kind, cost in evaluation.costs.items() if cost
            )
            short = formats.counted(evaluation.problem, evaluation.total_short)
            digits = 0 if evaluation.problem.whole_units and short == round(short) else 2
            figures.append(("Units short", f"{short:,.{digits}f}", ""))
        if self.bound is not None and self.gap is not None:
            scope = "  for plans that keep the locked and frozen runs" if self.keeps_locks else ""
            figures += [("Bound", f"{self.bound:,.2f}", in_time + scope), ("Gap", formats.gap(self.gap), scope)]
        if self.change_price:
            figures.append(("Price of changes", f"{self.change_price:,.2f}", f"{in_time}  no part of the cost"))
        figures += ((f"Runs {kind}", f"{count:,}", "") for kind, count in (self.changes or {}).items())
        if self.attainment is not None:
            figures.append(("Attainment", formats.service(self.attainment), ""))
        if self.unread:
            figures.append(("Unread", f"{len(self.unread):,}", f"  {how_many(self.unread)}; see the warnings"))
        figures.append(("Seconds", f"{self.seconds:.1f}", ""))
        lines = [f"{name:<24}{value:>14}{remark}" for name, value, remark in figures]
        lines += _to_arrange(evaluation) if evaluation else []
        return "\n".join([*lines, *(f"Broken rule: {rule}" for rule in self.broken_rules)])


def _planners_figures(evaluation: Evaluation) -> list[tuple[str, str, str]]:
    problem, key = evaluation.problem, key_figures(evaluation)
    counts = order_status(evaluation).counts
    return [
        ("Service", formats.service(key.service), ""),
        *((f"Orders {status}", f"{count:,}", "") for status, count in counts.items() if count),
        ("Changeover time", f"{key.changeover_time:,.1f}", f"  {problem.time_unit}"),
        ("Days of stock" if problem.period_dates else "Periods of stock", f"{key.days_of_stock or 0:,.1f}", ""),
        ("Line use", formats.line_use(key.line_use), ""),
        *([("Extra time", f"{key.extra_time:,.1f}", f"  {problem.time_unit}")] if problem.optional_shifts else []),
    ]


def _to_arrange(evaluation: Evaluation) -> Iterator[str]:
    """What the plan counts on somebody to do, and the stock that it could not count on."""
    problem = evaluation.problem

    def what(product: int, quantity: float) -> str:
        return f"{formats.units(problem, product, quantity)} of {problem.products[product].name}"

    for shift in extra_shifts(evaluation):
        when = f"{formats.day(shift.start)} {shift.start:%H:%M} to {shift.end:%H:%M}"
        yield f"Extra shift: {problem.lines[shift.line].name}, {when}, costs {formats.cost(problem, shift.cost)}"
    for each in (each for each in purchases(evaluation) if each.urgent):
        yield f"Order today: {what(each.product, each.quantity)}, for {formats.period_title(problem, each.period)}"
    lots = expiring_lots(problem)
    for lot in lots[:_MOST_LOTS]:
        yield f"Expires unused: {what(lot.product, lot.quantity)}, on {formats.day(lot.expires)}"
    if (more := len(lots) - _MOST_LOTS) > 0:
        yield f"Expires unused: {formats.count(more, 'more lot')}"


class ProgressLine:
    """One line of standard error, rewritten in place. Silent unless that is a terminal."""

    def __init__(self) -> None:
        self._shown = ""
        self._on_terminal = sys.stderr.isatty()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self.say("")
            sys.stderr.write("\r")

    def say(self, text: str) -> None:
        if self._on_terminal and text != self._shown:
            # Two more, to wipe the ^C that a terminal echoes.
            sys.stderr.write("\r" + text.ljust(len(self._shown) + 2)[: shutil.get_terminal_size().columns - 1])
            sys.stderr.flush()
            self._shown = text

    def reading(self, fraction: float, text: str) -> None:
        self.say(f"{fraction:4.0%}  {text}")

    def solving(self, progress: Progress) -> None:
        parts = [f"{progress.seconds:5.1f} s", "no plan yet" if progress.cost is None else f"cost {progress.cost:,.0f}"]
        if progress.evaluation and progress.evaluation.total_short:
            parts.append(f"short {progress.evaluation.total_short:,.0f}")
        if progress.gap is not None:
            parts += [f"bound {progress.bound:,.0f}", f"gap {formats.gap(progress.gap)}"]
        self.say("  ".join([*parts, "(Ctrl+C stops)"]))
