"""The part of a docs page that the experiment owns, and what it takes from the page of benchmarks."""

from pathlib import Path
from typing import NamedTuple

DOCS_PAGE = Path(__file__).resolve().parents[2] / "docs" / "thesis.md"
_BEGIN = "<!-- results: written by python -m benchmarks.thesis -->"
_END = "<!-- end of results -->"


class Outcome(NamedTuple):
    cost: float | None
    gap: float | None


def benchmarked(name: str) -> Outcome:
    """Of the default method on one of the thesis's workbooks."""
    rows = DOCS_PAGE.with_name("benchmarks.md").read_text(encoding="utf-8").splitlines()
    *_, cost, gap, _ = next(row for row in rows if row.startswith(f"| thesis/{name} |")).strip("| ").split(" | ")
    return Outcome(float(cost.replace(",", "")), float(gap.removesuffix(" %")) / 100)


def with_results(page: str, results: str) -> str:
    before, _, rest = page.partition(_BEGIN)
    _, end, after = rest.partition(_END)
    if not end:
        raise ValueError(f"the page needs the lines {_BEGIN} and {_END}")
    return f"{before}{_BEGIN}\n\n{results}\n\n{_END}{after}"
