"""Markdown tables, and the figures in them."""

import os
import platform
from collections.abc import Iterable
from importlib.metadata import version

import psutil


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def heading(*names: str) -> str:
    return row(*names) + "\n" + row("---", *["---:"] * (len(names) - 1))


def table(names: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    return "\n".join([heading(*names), *(row(*cells) for cells in rows)])


def percent(fraction: float | None, digits: int = 1) -> str:
    return "–" if fraction is None else f"{100 * fraction:.{digits}f} %"


def amount(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def megabytes(size: int) -> str:
    return f"{size / 2**20:,.0f}" if size else "–"


def machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{os.cpu_count()} cores ({platform.machine()}), {memory:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}, OR-Tools {version('ortools')}"
    )
