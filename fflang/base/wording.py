"""Numbers and tables as people read them."""

from collections.abc import Sequence

from fflang.base.diagnostics import cells, printable

TextTable = list[list[str]]
_PARTS = {
    "l": "the lower point",
    "m": "the mode",
    "m1": "the core's lower end",
    "m2": "the core's upper end",
    "u": "the upper point",
    "le": "its <= side",
    "ge": "its >= side",
    "goal": "its goal",
}


def figure(value: float, digits: int = 6) -> str:
    """Millions keep all their whole digits."""
    if 10**digits - 0.5 <= abs(value) < 1e15:
        return f"{value:.1f}".removesuffix(".0")
    return f"{value + 0.0:.{digits}g}"


def part_phrase(part: str) -> str:
    """The point of a variable or constraint that a column's or row's name ends in."""
    return _PARTS.get(part.partition("_")[0], "")


def table(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Aligned lines of text."""
    texts = [[printable(cell) for cell in row] for row in rows]
    widths = [max(cells(row[at]) for row in texts) for at in range(len(texts[0]))] if texts else []
    return [
        indent + "  ".join(cell + " " * (width - cells(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in texts
    ]
