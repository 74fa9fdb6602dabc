"""The pictures of a simulation: each plan's distribution, and shares of the draws."""

from collections.abc import Mapping, Sequence

import numpy as np

from fflang.base.arrays import Floats
from fflang.render import html
from fflang.render.svg import Bar, Plane, bar_chart

_MOST_BINS, _TAIL = 60, 0.001


def percent(share: float) -> str:
    """Only all is 100%, and only none is 0%."""
    if share in (0, 1):
        return f"{share:.0%}"
    return "<0.1%" if share < 0.001 else ">99.9%" if share > 0.999 else f"{share:.1%}"


def shares_card(title: str, shares: Sequence[tuple[str, float, int]]) -> str:
    """Each bar has a label, a share and the number of its colour."""
    bars = [Bar(label, (0, 100), (0, 100 * share), percent(share), series) for label, share, series in shares]
    return html.card(title, [], bar_chart(bars, title, from_zero=True), wide=True) if bars else ""


def distribution_card(name: str, legend: Sequence[str], draws: Mapping[int, Floats]) -> str:
    """Histograms on the same bins, by the number of their colour. A value that never varies is an upright line."""
    ends = np.array([np.quantile(values, [_TAIL, 1 - _TAIL]) for values in draws.values()])
    low, high = float(ends.min()), float(ends.max())
    count = min(_MOST_BINS, 2 + int(max(map(len, draws.values())) ** 0.5) // 2)
    edges = np.linspace(low, high, count + 1)
    heights = {
        series: 100 * np.histogram(values, edges)[0] / len(values)
        for (series, values), (least, most) in zip(draws.items(), ends, strict=True)
        if most - least > 1e-9 * abs(most)
    }
    top = max((float(shares.max()) for shares in heights.values()), default=100.0)
    plane = Plane((low, high), (0.0, top), name, "% of draws")
    for series, values in draws.items():
        outline = [(float(values[0]), 0.0), (float(values[0]), top)]
        if series in heights:
            filled = np.flatnonzero(heights[series])
            start, end = (filled[0], filled[-1] + 1) if len(filled) else (0, 0)
            steps = [0.0, *np.repeat(heights[series][start:end], 2).tolist(), 0.0]
            outline = list(zip(np.repeat(edges[start : end + 1], 2).tolist(), steps, strict=True))
            plane.area(outline, series)
        plane.line(outline, series, dashed=bool(series % 2))
    return html.card(f"How {name} turns out", legend, plane.svg(name), wide=True)
