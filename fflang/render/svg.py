"""Small SVG charts: membership curves, and results along a sweep."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

from fflang.base.wording import figure
from fflang.fuzzy.number import FuzzyNumber
from fflang.render.curves import outline
from fflang.render.html import COLOURS

_CHARACTER_WIDTH = 6.5


class _Axis(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float) -> "_Axis":
        every = [value for value in values if math.isfinite(value)] or [0.0]
        low, high = min(every), max(every)
        margin = (high - low) * 0.06 if high - low > 1e-9 * abs(high) else abs(high) * 0.1 or 1.0
        return cls(low - margin, high + margin, start, end)

    def at(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        rough = (self.high - self.low) / most
        if not 1e-300 < rough < 1e300:
            return []
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= rough)
        values = (step * count for count in range(math.ceil(self.low / step), math.floor(self.high / step) + 1))
        return [(self.at(value), figure(value, 9)) for value in values]


def _path(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _chart(
    width: int, height: int, label: str, x: _Axis, y: _Axis, levels: Sequence[tuple[float, str]], marks: str
) -> str:
    ticks = x.ticks(width // 55)
    widest = max((len(text) for _, text in ticks), default=1) * _CHARACTER_WIDTH + 8
    grid = "".join(
        f'<path class="grid" d="M{x.start} {at:.1f}H{x.end}"/>' + _text(x.start - 5, at + 4, text, "end")
        for at, text in levels
    )
    grid += f'<path class="axis" d="M{x.start} {y.start}H{x.end}"/>'
    for at, text in ticks[:: math.ceil(widest * max(len(ticks), 1) / (x.end - x.start))]:
        grid += f'<path class="axis" d="M{at:.1f} {y.start}v4"/>' + _text(at, y.start + 16, text)
    return f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(label)}">{grid}{marks}</svg>'


def membership_chart(numbers: Sequence[FuzzyNumber], label: str, width: int = 300, height: int = 120) -> str:
    outlines = [outline(number) for number in numbers]
    x = _Axis.around((value for values, _ in outlines for value in values.tolist()), 20, width - 14)
    y, marks = _Axis(0, 1, height - 22, 8), ""
    for series, (values, levels) in enumerate(outlines):
        line = [(x.at(value), y.at(level)) for value, level in zip(values.tolist(), levels.tolist(), strict=True)]
        area = [(line[0][0], y.start), *line, (line[-1][0], y.start)]
        marks += f'<polygon class="area s{series % len(COLOURS)}" points="{_path(area)}"/>'
        marks += f'<polyline class="line s{series % len(COLOURS)}{" dashed" * (series % 2)}" points="{_path(line)}"/>'
    return _chart(width, height, label, x, y, [(y.at(0), "0"), (y.at(1), "1")], marks)


def sweep_chart(name: str, steps: Sequence[tuple[float, FuzzyNumber | None]], label: str) -> str:
    """The support as a pale band, and the core as a line. A step without a solution is a cross on the axis."""
    width, height = 720, 290
    y = _Axis.around((point for _, number in steps if number is not None for point in number.points), height - 42, 10)
    levels = y.ticks(6)
    x = _Axis.around(
        (value for value, _ in steps), 14 + _CHARACTER_WIDTH * max((len(t) for _, t in levels), default=1), width - 20
    )
    marks = _text((x.start + x.end) / 2, height - 6, name)
    for _, stretch in groupby(sorted(steps, key=lambda step: step[0]), key=lambda step: step[1] is None):
        solved = []
        for value, number in stretch:
            if number is None:
                marks += f'<path class="line s1" d="M{x.at(value) - 4:.1f} {y.start - 12}l8 8m0 -8l-8 8"/>'
            else:
                solved.append([(x.at(value), y.at(point)) for point in number.points])
        if solved:
            a, b, c, d = zip(*solved, strict=True)
            marks += "".join(
                f'<polygon class="area s0" points="{_path([*p, *q[::-1]])}"/>' for p, q in ((a, d), (b, c))
            )
            marks += "".join(f'<polyline class="line s0" points="{_path(side)}"/>' for side in dict.fromkeys((b, c)))
            marks += "".join(
                f'<circle class="s0" cx="{cx:.1f}" cy="{cy:.1f}" r="3"/>' for cx, cy in b if len(steps) <= 60
            )
    return _chart(width, height, label, x, y, levels, marks)
