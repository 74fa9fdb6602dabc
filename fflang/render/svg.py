"""Small SVG charts: their parts, and membership curves."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fflang.base.diagnostics import cells, shortened
from fflang.base.wording import figure
from fflang.fuzzy.number import FuzzyNumber
from fflang.render.curves import outline
from fflang.render.html import COLOURS
from fflang.render.html import text as escaped

CHARACTER_WIDTH, _BAR_PITCH = 6.5, 20
Point = tuple[float, float]


class Axis(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float) -> "Axis":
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


def path(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def text_at(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escaped(text)}</text>'


def chart(
    width: int, height: int, label: str, x: Axis, y: Axis, levels: Sequence[tuple[float, str]], marks: str
) -> str:
    ticks = x.ticks(width // 55)
    widest = max((len(text) for _, text in ticks), default=1) * CHARACTER_WIDTH + 8
    grid = "".join(
        f'<path class="grid" d="M{x.start} {at:.1f}H{x.end}"/>' + text_at(x.start - 5, at + 4, text, "end")
        for at, text in levels
    )
    grid += f'<path class="axis" d="M{x.start} {y.start}H{x.end}"/>'
    for at, text in ticks[:: math.ceil(widest * max(len(ticks), 1) / (x.end - x.start))]:
        grid += f'<path class="axis" d="M{at:.1f} {y.start}v4"/>' + text_at(at, y.start + 16, text)
    return f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escaped(label)}">{grid}{marks}</svg>'


def membership_chart(numbers: Sequence[FuzzyNumber], label: str, width: int = 300, height: int = 120) -> str:
    outlines = [outline(number) for number in numbers]
    x = Axis.around((value for values, _ in outlines for value in values.tolist()), 20, width - 14)
    y, marks = Axis(0, 1, height - 22, 8), ""
    for series, (values, levels) in enumerate(outlines):
        line = [(x.at(value), y.at(level)) for value, level in zip(values.tolist(), levels.tolist(), strict=True)]
        area = [(line[0][0], y.start), *line, (line[-1][0], y.start)]
        dashes = " dashed" if series % 2 else ""
        marks += f'<polygon class="area s{series % len(COLOURS)}" points="{path(area)}"/>'
        marks += f'<polyline class="line s{series % len(COLOURS)}{dashes}" points="{path(line)}"/>'
    return chart(width, height, label, x, y, [(y.at(0), "0"), (y.at(1), "1")], marks)


class Plane:
    """A wide chart of `ys` against `xs`, with a title under the one axis and over the other."""

    WIDTH, HEIGHT = 720, 310

    def __init__(self, xs: Iterable[float], ys: Iterable[float], x_title: str, y_title: str = "") -> None:
        self.y = Axis.around(ys, self.HEIGHT - 42, 24 if y_title else 10)
        self._levels = self.y.ticks(6)
        margin = 14 + CHARACTER_WIDTH * max((len(text) for _, text in self._levels), default=1)
        self.x = Axis.around(xs, margin, self.WIDTH - 20)
        self._marks = text_at((self.x.start + self.x.end) / 2, self.HEIGHT - 6, x_title)
        self._marks += text_at(2, 12, y_title, "start") if y_title else ""

    def _placed(self, points: Iterable[Point]) -> list[Point]:
        return [(self.x.at(x), self.y.at(y)) for x, y in points]

    def line(self, points: Iterable[Point], series: int = 0, dashed: bool = False) -> None:
        style = f"line s{series % len(COLOURS)}{' dashed' if dashed else ''}"
        self._marks += f'<polyline class="{style}" points="{path(self._placed(points))}"/>'

    def area(self, points: Iterable[Point], series: int = 0) -> None:
        self._marks += f'<polygon class="area s{series % len(COLOURS)}" points="{path(self._placed(points))}"/>'

    def dots(self, points: Iterable[Point], series: int = 0, radius: float = 3) -> None:
        for x, y in self._placed(points):
            self._marks += f'<circle class="s{series % len(COLOURS)}" cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>'

    def cross(self, x: float, series: int = 1) -> None:
        """On the axis, for a value without a result."""
        start = f"M{self.x.at(x) - 4:.1f} {self.y.start - 12}"
        self._marks += f'<path class="line s{series % len(COLOURS)}" d="{start}l8 8m0 -8l-8 8"/>'

    def label(self, point: Point, text: str, right: float, down: float) -> None:
        """Moved off its point by some pixels, and running on in that direction."""
        ((x, y),) = self._placed([point])
        self._marks += text_at(x + right, y + down, text, "start" if right > 0 else "end" if right else "middle")

    def svg(self, label: str) -> str:
        return chart(self.WIDTH, self.HEIGHT, label, self.x, self.y, self._levels, self._marks)


class Bar(NamedTuple):
    """A pale bar over `outer`, a solid one over `inner`, and a note at the end. Without `outer`, only the note."""

    label: str
    outer: Point | None
    inner: Point = (0.0, 0.0)
    note: str = ""
    series: int = 0


def bar_chart(bars: Sequence[Bar], label: str, from_zero: bool = False) -> str:
    labels = [shortened(bar.label, 44) for bar in bars]
    left = 14 + CHARACTER_WIDTH * max(map(cells, labels), default=1)
    right = Plane.WIDTH - 20 - CHARACTER_WIDTH * max((len(bar.note) for bar in bars if bar.outer), default=0)
    x = Axis.around((end for bar in bars for end in bar.outer or ()), left, right)
    x = x._replace(low=0.0) if from_zero else x
    height, marks = _BAR_PITCH * len(bars) + 30, ""
    rows = [4 + _BAR_PITCH * (at + 0.5) for at in range(len(bars))]
    for row, (_, outer, inner, note, series) in zip(rows, bars, strict=True):
        for style, (low, high) in (("opacity:.25", outer), ("opacity:1", inner)) if outer else ():
            size = f'x="{x.at(low) - 1:.1f}" y="{row - 6}" width="{x.at(high) - x.at(low) + 2:.1f}" height="12"'
            marks += f'<rect class="area s{series % len(COLOURS)}" style="{style}" {size}/>'
        marks += text_at((x.at(outer[1]) if outer else left) + 6, row + 4, note, "start") if note else ""
    y = Axis(0, 1, height - 22, 4)
    return chart(Plane.WIDTH, height, label, x, y, list(zip(rows, labels, strict=True)), marks)
