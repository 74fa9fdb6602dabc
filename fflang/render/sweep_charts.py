"""An objective along a sweep: a band over one number, a line for each row of a grid, or a bar for each member."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from fflang.base.wording import figure
from fflang.fuzzy.number import FuzzyNumber
from fflang.render import html
from fflang.render.svg import Bar, Plane, bar_chart

_MOST_DOTS, _MOST_BARS, _MOST_CHARTS = 60, 100, 6
_Curve = list[tuple[float, FuzzyNumber | None]]
_Settings = Sequence[float | str]


def sweep_cards(
    names: Sequence[str], steps: Sequence[_Settings], numbers: Sequence[FuzzyNumber | None], title: str
) -> str:
    """The numeric name with the most values runs across."""
    columns = [{step[at] for step in steps} for at in range(len(names))]
    numeric = [at for at, values in enumerate(columns) if not any(isinstance(value, str) for value in values)]
    if not numeric:
        return _bars([_label(names, step) for step in steps], numbers, title)
    across = max(reversed(numeric), key=lambda at: len(columns[at]))
    curves: dict[str, _Curve] = {}
    for step, number in zip(steps, numbers, strict=True):
        curves.setdefault(_label(names, step, across), []).append((float(step[across]), number))
    labels, each = list(curves), len(html.COLOURS)
    groups = [labels[at : at + each] for at in range(0, len(labels), each)]
    cards = (_lines(names[across], {label: curves[label] for label in group}, title) for group in groups[:_MOST_CHARTS])
    return "".join(cards) + html.note("The table has the other steps." if len(groups) > _MOST_CHARTS else "")


def _label(names: Sequence[str], step: _Settings, without: int | None = None) -> str:
    texts = (value if isinstance(value, str) else figure(value) for value in step)
    return ", ".join(f"{names[at]} = {text}" for at, text in enumerate(texts) if at != without)


def _bars(labels: Sequence[str], numbers: Sequence[FuzzyNumber | None], title: str) -> str:
    bars = [
        Bar(label, None, note="no solution")
        if number is None
        else Bar(label, (number.points[0], number.points[3]), number.core, figure(sum(number.core) / 2))
        for label, number in zip(labels[:_MOST_BARS], numbers, strict=False)
    ]
    if is_plain := all(0 <= bar.outer[0] == bar.outer[1] for bar in bars if bar.outer):  # scores, for one
        bars = [bar._replace(inner=(0.0, bar.inner[1])) for bar in bars]
    legend = [] if is_plain else ["the mark is the core, and the bar the support"]
    card = html.card(title, legend, bar_chart(bars, title, from_zero=is_plain), wide=True)
    return card + html.note("The table has the other steps." if len(labels) > _MOST_BARS else "")


def _stretches(curve: _Curve) -> Iterator[list[tuple[float, FuzzyNumber]]]:
    for is_gap, stretch in groupby(sorted(curve, key=lambda step: step[0]), key=lambda step: step[1] is None):
        if not is_gap:
            yield [(value, number) for value, number in stretch if number is not None]


def _lines(name: str, curves: dict[str, _Curve], title: str) -> str:
    """Bands would hide each other, so several curves show only their cores."""
    steps, is_alone = [step for curve in curves.values() for step in curve], len(curves) == 1
    shown = (number.points if is_alone else number.core for _, number in steps if number is not None)
    plane = Plane((value for value, _ in steps), (point for points in shown for point in points), name)
    for series, curve in enumerate(curves.values()):
        for value, number in curve:
            if number is None:
                plane.cross(value, 1 if is_alone else series)
        for stretch in _stretches(curve):
            a, b, c, d = (tuple((value, number.points[at]) for value, number in stretch) for at in range(4))
            for low, high in ((a, d), (b, c)) if is_alone else ((b, c),):
                plane.area([*low, *high[::-1]], series)
            for side in dict.fromkeys((b, c)):
                plane.line(side, series, dashed=series % 2 == 1)
            plane.dots(b if len(curve) <= _MOST_DOTS else (), series)
    has_gaps = any(number is None for _, number in steps)
    if is_alone:
        lead = "".join(f"{label}: " for label in curves if label)
        legend = [f"{lead}the line is the core, and the band the support", *(["× no solution"] if has_gaps else [])]
        return html.card(title, legend, plane.svg(title), wide=True)
    heading = f"{title}: its core" + (", or × for no solution" if has_gaps else "")
    return html.card(heading, list(curves), plane.svg(title), wide=True)
