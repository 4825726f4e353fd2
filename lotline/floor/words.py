"""A changed run in the words that the notice and Compare share."""

from lotline import formats
from lotline.floor.changes import RunChange, days_of
from solver import Problem, Product
from solver.reporting.run_parts import Part


class ChangeWords:
    """A part may name a line or a product that the problem no longer has."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._edges = () if problem.period_dates else problem.period_edges
        self._lines = {line.name: index for index, line in enumerate(problem.lines)}
        self._products = {product.name: product for product in problem.products}

    def product(self, part: Part) -> Product:
        return self._products.get(part.product) or Product(part.product, ())

    def has_clock(self, part: Part) -> bool:
        return self._problem.lines[self._lines.get(part.line, 0)].on_shifts

    def quantity(self, part: Part | None) -> str:
        return f"{formats.quantity(part.quantity)} {self.product(part).unit}".rstrip() if part else ""

    def when(self, part: Part | None) -> str:
        if part is None:
            return ""
        if self._problem.period_dates:
            return formats.time_span(self._problem, self._lines.get(part.line, 0), part.start, part.end)
        return " to ".join(
            dict.fromkeys(formats.period_title(self._problem, each) for each in days_of(part, self._edges))
        )

    def what(self, change: RunChange, line: str | None = None) -> str:
        """As it is told to `line`, or to the planner."""
        was, now = change.before, change.after
        if was is None or now is None:
            return "Dropped" if was else "New"
        if change.overdue:
            return "Still to make"
        words = []
        if change.other_line:
            words.append(f"from {was.line}" if line == now.line else f"to {now.line}")
        if change.retimed and not (change.other_line and line):
            words.append(self.shift(was, now))
        if change.reordered:
            words.append("new sequence")
        if change.resized:
            more = now.quantity - was.quantity
            words.append(f"{formats.quantity(abs(more))} {'more' if more > 0 else 'less'}")
        text = ", ".join(words)
        return text[:1].upper() + text[1:]

    def shift(self, was: Part, now: Part) -> str:
        """As `6 h later`. A run that a stop interrupts starts as it did, and `ends 6 h later`."""
        starts, ends = self._moved(was, now)
        if abs(starts) < (300 if self.has_clock(now) else 1) and ends:
            return f"ends {self.distance(now, ends)} {'later' if ends > 0 else 'earlier'}"
        return f"{self.distance(now, starts)} {'later' if starts > 0 else 'earlier'}"

    def moved_by(self, was: Part, now: Part) -> float:
        """In seconds on a line with shifts, and else in days or periods."""
        starts, ends = self._moved(was, now)
        return starts or ends

    def distance(self, run: Part, size: float) -> str:
        size = abs(size)
        if not self.has_clock(run):
            return formats.count(size, "day" if self._problem.period_dates else "period")
        if (minutes := round(size / 60)) < 60:
            return f"{minutes} min"
        hours = round(size / 1800) / 2 if size < 4 * 3600 else round(size / 3600)
        return f"{formats.quantity(hours)} h" if hours < 48 and hours != 24 else formats.count(round(hours / 24), "day")

    def _moved(self, was: Part, now: Part) -> tuple[float, float]:
        if self.has_clock(now):
            return now.start - was.start, now.end - was.end
        before, after = days_of(was, self._edges), days_of(now, self._edges)
        return after[0] - before[0], after[1] - before[1]
