"""Numbers, fuzzy values and tables as people read them."""

from collections.abc import Sequence

from fflang.base.diagnostics import cells, printable
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.array import WRITTEN_POINTS, Kind
from fflang.fuzzy.number import FuzzyNumber, kind_of
from fflang.fuzzy.shapes import STRAIGHT, Sides

_NOISE = 1e-11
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
    return _PARTS.get(part.partition("_")[0], "")


def written(number: FuzzyNumber, program: FuzzyProgram, kind: Kind = Kind.CRISP, sides: Sides | None = None) -> str:
    """In the notation that the model used. `kind` and `sides` are a variable's own."""
    a, b, c, d = points = number.points
    noise = _NOISE * max(abs(a), abs(d))
    kind = max(kind, kind_of((a, b, b if c - b <= noise else c, d)))
    parts = [points[at] for at in WRITTEN_POINTS[kind]]
    suffix = _suffix(number, program, sides) if kind else ""
    if suffix.startswith("_"):
        parts = [*parts[1:-1], b - a, d - c]
    text = ", ".join(figure(part if abs(part) > noise else 0.0) for part in parts)
    return f"({text}){suffix}" if kind else text


def _suffix(number: FuzzyNumber, program: FuzzyProgram, sides: Sides | None) -> str:
    found = [set(side) for side in number.shapes.values()] if sides is None else [{str(shape)} for shape in sides]

    def fits(candidate: Sides) -> bool:
        return all(present <= {str(shape)} for present, shape in zip(found, candidate, strict=True))

    notation = program.notation
    if fits(STRAIGHT) and (notation.has_points or not notation.has_spreads):
        return ""
    named = next((name for name, candidate in program.evaluator.environment.shapes.items() if fits(candidate)), None)
    if named:
        return f"_{named}"
    left, right = (" + ".join(sorted(present)) or "none" for present in found)
    return "" if fits(STRAIGHT) else f" with sides {left}; {right}"


def table(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Aligned lines of text."""
    texts = [[printable(cell) for cell in row] for row in rows]
    widths = [max(cells(row[at]) for row in texts) for at in range(len(texts[0]))] if texts else []
    return [
        indent + "  ".join(cell + " " * (width - cells(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in texts
    ]
