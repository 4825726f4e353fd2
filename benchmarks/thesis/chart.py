"""Small line charts of ratios on a logarithmic axis, as SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

_WIDTH, _HEIGHT = 400, 270
_LEFT, _RIGHT, _NO_PLAN, _TOP, _BOTTOM = 64, 376, 34, 60, 220
_STYLES = (("#D55E00", "2 4", 6.5), ("#0072B2", "7 4", 4.5), ("#009E73", "none", 2.5))
"""Colour, dashes and marker radius, so that lines can be told apart without colour and where they coincide."""


class Panel(NamedTuple):
    title: str
    axis: str
    sizes: Sequence[int]
    ratios: Mapping[str, Sequence[float | None]]
    """By method; None where it has no plan."""


def line_chart(title: str, panels: Sequence[Panel]) -> str:
    """Two panels to a row."""
    width, height = 2 * _WIDTH, 44 + _HEIGHT * math.ceil(len(panels) / 2)
    parts = [f'<rect width="{width}" height="{height}" fill="white"/>', _text(16, 26, title, "start", size=15)]
    for index, method in enumerate(panels[0].ratios):
        x = width - 350 + 115 * index
        parts += [_line([(x, 22), (x + 36, 22)], index), _marker(x + 18, 22, index), _text(x + 42, 26, method, "start")]
    for index, panel in enumerate(panels):
        parts += [
            f'<g transform="translate({index % 2 * _WIDTH} {44 + index // 2 * _HEIGHT})">',
            *_panel(panel),
            "</g>",
        ]
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
    return "\n".join([f'{opening} height="{height}" font-family="sans-serif">', *parts, "</svg>\n"])


def _panel(panel: Panel) -> Iterator[str]:
    highest = max((ratio for ratios in panel.ratios.values() for ratio in ratios if ratio), default=1.0)
    ticks = [step * 10**power for power in range(9) for step in ((1, 2, 5) if highest <= 100 else (1,))]
    ticks = ticks[: max(sum(tick < highest for tick in ticks) + 1, 2)]

    def x(size: int) -> float:
        return _LEFT + 12 + (_RIGHT - _LEFT - 24) * (size - panel.sizes[0]) / (panel.sizes[-1] - panel.sizes[0])

    def y(ratio: float | None) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * math.log(ratio, ticks[-1]) if ratio else _NO_PLAN

    yield _text((_LEFT + _RIGHT) / 2, 16, panel.title, size=14)
    for tick in (*ticks, None):
        yield f'<path d="M{_LEFT} {y(tick):.1f}H{_RIGHT}" stroke="#ddd"/>'
        yield _text(_LEFT - 6, y(tick) + 4, f"{tick:,} ×" if tick else "no plan", "end")
    yield from (_text(x(size), _BOTTOM + 22, str(size)) for size in panel.sizes)
    yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 40, panel.axis)
    for index, ratios in enumerate(panel.ratios.values()):
        points = list(zip(panel.sizes, ratios, strict=True))
        if any(ratios):
            yield _line([(x(size), y(ratio)) for size, ratio in points if ratio], index)
        yield from (_marker(x(size), y(ratio), index) for size, ratio in points)


def _text(x: float, y: float, words: str, anchor: str = "middle", size: int = 12) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}" fill="#222">{escape(words)}</text>'


def _line(points: Sequence[tuple[float, float]], style: int) -> str:
    colour, dashes, _ = _STYLES[style]
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>'


def _marker(x: float, y: float, style: int) -> str:
    colour, _, radius = _STYLES[style]
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>'
