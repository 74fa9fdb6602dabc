"""Bars in the rows of a table. Unlike a drawing, they keep their text's size on a narrow screen."""

from collections.abc import Sequence

from fflang.base.arrays import Floats
from fflang.render import html

_SHORT_NAME = 16


def tracks(points: Floats, series: int = 0) -> list[str]:
    """On one scale: a bar from zero to each core and, for a fuzzy number, a line over its spreads."""
    points = points / (abs(points).max(initial=0) or 1)
    low, high = points.min(initial=0), points.max(initial=0)
    scale = 100 / (high - low or 1)

    def mark(kind: str, start: float, end: float) -> str:
        return f'<i class="{kind}" style="left:{(start - low) * scale:.1f}%;width:{(end - start) * scale:.1f}%"></i>'

    found = []
    for a, b, c, d in points.T.tolist():
        marks = mark("bar", min(b, 0), max(c, 0)) if b or c else ""
        marks += mark("spread", a, d) + mark("core", b, c) if a < d else ""
        found.append(f'<div class="track s{series}">{marks}</div>')
    return found


def bar_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """`header` is text, and the cells of `rows` are HTML."""
    head = "".join(f"<th>{html.text(title)}</th>" for title in header)
    lines = "".join(
        f"<tr><td>{_wrapping(name)}</td>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>" for name, *cells in rows
    )
    return html.boxed(f'<table class="bars"><tr>{head}</tr>{lines}</table>', len(rows) > html.TALL)


def _wrapping(name: str) -> str:
    """A long name would push its value off a narrow screen. It breaks between the parts of its key."""
    if len(name) <= _SHORT_NAME:
        return name
    return f"<p>{name.replace('[', '[<wbr/>').replace(',', ',<wbr/>')}</p>"
