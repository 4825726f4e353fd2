"""The part of a docs page that the experiment owns."""

from pathlib import Path

DOCS_PAGE = Path(__file__).resolve().parents[2] / "docs" / "thesis.md"
_BEGIN = "<!-- results: written by python -m benchmarks.thesis -->"
_END = "<!-- end of results -->"


def with_results(page: str, results: str) -> str:
    before, _, rest = page.partition(_BEGIN)
    _, end, after = rest.partition(_END)
    if not end:
        raise ValueError(f"the page needs the lines {_BEGIN} and {_END}")
    return f"{before}{_BEGIN}\n\n{results}\n\n{_END}{after}"
