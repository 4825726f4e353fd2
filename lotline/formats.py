"""Numbers, times and periods as they are shown."""

import math
from datetime import datetime, time, timedelta

from io_excel.columns import SECONDS
from solver import Evaluation, Problem
from solver.reporting.notation import written
from solver.reporting.orders import AFTER_THE_HORIZON, ON_TIME, order_status
from solver.reporting.rounding import gap_digits, gap_shown, service_shown, use_shown
from solver.scheduling.clock import to_minute
from solver.tolerances import ROUNDING


def amount(value: float) -> str:
    """A cost: whole numbers, unless it is small."""
    return written(value, ",.0f") if abs(value) >= 100 else quantity(round(value, 2))


def quantity(value: float) -> str:
    if abs(value) < ROUNDING:
        return "0"
    if abs(value) < 1:
        return written(value, ".3g")
    return written(value, ",.0f") if abs(value) >= 1000 else written(round(value, 2), ",.6g")


def difference(value: float) -> str:
    return f"{'−' if value < 0 else '+'}{amount(abs(value))}"


def effect(before: Evaluation, after: Evaluation) -> str:
    """What an edit did. A lower cost is no good news if more is short."""
    change, short = after.cost - before.cost, after.total_short - before.total_short
    parts = [f"cost {cost_change(after.problem, change)}" if abs(change) >= 0.005 else "same cost"]
    if abs(short) >= 0.005:
        parts.append(f"short {difference(counted(after.problem, short))}")
    if orders := _missed_orders(after) - _missed_orders(before):
        parts.append(f"late orders {difference(orders)}")
    if after.breaches:
        parts.append(count(len(after.breaches), "broken rule"))
    return ", ".join(parts)


def _missed_orders(evaluation: Evaluation) -> int:
    if not evaluation.problem.orders:
        return 0
    status = order_status(evaluation).status
    return int(((status != ON_TIME) & (status != AFTER_THE_HORIZON)).sum())


def gap(fraction: float) -> str:
    return written(100 * gap_shown(fraction), f".{gap_digits(fraction)}f") + " %"


def service(share: float) -> str:
    return written(100 * service_shown(share), "g") + " %"


def line_use(share: float) -> str:
    return f"{100 * use_shown(share):.0f} %"


def axis_number(value: float, largest: float) -> str:
    """All numbers on an axis share the unit that suits the largest."""
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if value and largest >= max(size, 1e5):
            return written(value / size, ".5g") + suffix
    return written(value, ",.6g")


def count(number: float, noun: str) -> str:
    return f"{quantity(number)} {noun}{'' if number == 1 else 's'}"


def elapsed(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02d}"


def day(date: datetime) -> str:
    return f"{date:%a} {date.day} {date:%b}"


def day_and_time(date: datetime) -> str:
    return f"{day(date)} {date:%H:%M}"


def moment(problem: Problem, line: int, when: float, *, ending: bool = False) -> str:
    """Only a line's shifts give a time of day. What is `ending` at midnight keeps its day."""
    if not problem.period_dates:
        return quantity(when)
    minute = to_minute(when)
    midnight = ending and minute.time() == time()
    date = day(minute - timedelta(days=1) if midnight else minute)
    if not problem.lines[line].on_shifts:
        return date
    return f"{date} 24:00" if midnight else f"{date} {minute:%H:%M}"


def time_span(problem: Problem, line: int, start: float, end: float) -> str:
    first, last = moment(problem, line, start), moment(problem, line, end, ending=end - start >= 60)
    if first == last:
        return first
    return f"{first} to {last.removeprefix(first[:-5]) if problem.lines[line].on_shifts else last}"


def duration(problem: Problem, time: float) -> str:
    return duration_in(problem.time_unit, time)


def duration_in(unit: str, time: float) -> str:
    if time <= ROUNDING:
        return ""
    minutes = round(time * SECONDS.get(unit, 0) / 60)
    if not minutes:
        return "under 1 min" if unit in ("hours", "days") else f"{quantity(time)} {unit}"
    return f"{quantity(minutes // 60)} h {minutes % 60:02d}" if minutes >= 60 else f"{minutes} min"


def brief_duration(problem: Problem, time: float) -> str:
    """For a sentence, where whole hours need not line up with others."""
    return duration(problem, time).removesuffix(" 00")


def changeover_time(unit: str, time: float) -> str:
    """As `10 min` where it would be 0.167 hours. Blank where the plain number says it as well, or more exactly."""
    minutes = time * SECONDS.get(unit, 0) / 60
    is_whole = 1 <= minutes < math.inf and math.isclose(minutes, round(minutes), rel_tol=0.005)
    return duration_in(unit, time).removesuffix(" 00") if unit in ("hours", "days") and is_whole else ""


def is_code(name: str) -> bool:
    """As `040215` or `LID-95`. A name in words says more than its description, which may be only `12 jars`."""
    return " " not in name and (len(name) <= 3 or name.isupper() or any(map(str.isdigit, name)))


def described(name: str, description: str) -> str:
    if description in ("", name) or description.startswith(f"{name} "):
        return description or name
    return f"{name} {description}" if is_code(name) else f"{name} ({description})"


def product(problem: Problem, index: int) -> str:
    return described(problem.products[index].name, problem.products[index].description)


def products(problem: Problem) -> list[str]:
    return [described(each.name, each.description) for each in problem.products]


def units(problem: Problem, product: int, value: float) -> str:
    return f"{quantity(value)} {problem.products[product].unit}".rstrip()


def pallets(problem: Problem, product: int, value: float) -> str:
    """As `5 pallets + 40`. Blank where the product has no Units on a pallet."""
    if not (size := problem.products[product].units_per_pallet) or value <= ROUNDING:
        return ""
    whole = math.floor(value / size + 1e-6)
    rest = round(value - whole * size, 2)
    return count(whole, "pallet") + (f" + {quantity(rest)}" if rest > 0 else "") if whole else "under 1 pallet"


def counted(problem: Problem, value: float) -> float:
    """Units as people are told them. A forecast has fractions even where units are whole, but some never become 0."""
    return (round(value) or value) if problem.whole_units else value


def unit_amount(problem: Problem, value: float) -> str:
    """Units that are late, short, bought or lost."""
    return amount(counted(problem, value))


def unit_amounts(problem: Problem, amounts: dict[str, float], above: float) -> list[str]:
    """As `12 late`, for each kind that is worth a mention."""
    return [f"{unit_amount(problem, units)} {kind}" for kind, units in amounts.items() if units > above]


def cost(problem: Problem, value: float) -> str:
    """Where the workbook has no costs, a cost is line time and says so."""
    return f"{amount(value)} {problem.time_unit}" if problem.priced_in_time else amount(value)


def cost_change(problem: Problem, value: float) -> str:
    return f"{'−' if value < 0 else '+'}{cost(problem, abs(value))}"


def period_title(problem: Problem, period: int) -> str:
    label = problem.periods[period]
    if isinstance(label, datetime):
        return day(label)
    return label if isinstance(label, str) else f"Period {label:g}"


def exact(value: object) -> str:
    """A cell as it is typed or pasted, with nothing rounded away."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d}" if value.time() == time() else f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, float):
        return written(value, ".15g")
    return "" if value is None else str(value)


def not_a_number(text: str) -> str:
    return f"“{text.strip()[:30]}” is not a number on this PC. Write it like {written(1234.5, ',.1f')}."
