"""Section 4.4: how the methods fare as products and micro-periods grow."""

from pathlib import Path

from benchmarks.markdown import table
from benchmarks.thesis.chart import Panel, line_chart
from benchmarks.thesis.comparison import COLUMNS, METHODS, Comparison, compare
from benchmarks.thesis.plants import cut_down, workbook

_SIZES = (4, 8, 16, 24)
_NAMES = ("stress6", "stress8")


def growth(seconds: float, chart: Path) -> str:
    axes = {
        "Products, with 24 micro-periods a period": [(size, 24) for size in _SIZES],
        "Micro-periods a period, with 4 products": [(4, size) for size in _SIZES],
    }
    points = sorted({(name, *shape) for name in _NAMES for shapes in axes.values() for shape in shapes})
    problems = [cut_down(workbook(name), products, micro_periods) for name, products, micro_periods in points]
    compared = dict(zip(points, compare(problems, seconds, threads=1), strict=True))
    panels = [
        Panel(name, axis, _SIZES, _ratios([compared[name, *shape] for shape in shapes]))
        for name in _NAMES
        for axis, shapes in axes.items()
    ]
    chart.write_text(line_chart(f"Cost ÷ the least cost found, after {seconds:g} s", panels), encoding="utf-8")
    rows = ([*point, *each.cells()] for point, each in compared.items())
    return f"""### Growth

The first products of each stress test, with every method on one core for {seconds:g} s.

![Cost of each method against the number of products and of micro-periods]({chart.name})

{table(("Workbook", "Products", "Micro-periods", *COLUMNS), rows)}"""


def _ratios(points: list[Comparison]) -> dict[str, list[float | None]]:
    ratios: dict[str, list[float | None]] = {method: [] for method in METHODS}
    for point in points:
        least = min((result.cost for result in point if result.cost), default=1.0)
        for method, result in zip(METHODS, point, strict=True):
            ratios[method].append(result.cost and result.cost / least)
    return ratios
