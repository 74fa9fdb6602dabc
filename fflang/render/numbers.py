"""Fuzzy values in the notation that their model uses."""

from fflang.base.wording import figure
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.array import WRITTEN_POINTS, Kind
from fflang.fuzzy.number import FuzzyNumber, kind_of, number_at
from fflang.fuzzy.shapes import STRAIGHT, Sides
from fflang.solving.values import Values

_NOISE = 1e-11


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
    named = next((name for name, candidate in program.shapes.items() if fits(candidate)), None)
    if named:
        return f"_{named}"
    left, right = (" + ".join(sorted(present)) or "none" for present in found)
    return "" if fits(STRAIGHT) else f" with sides {left}; {right}"


def written_variable(values: Values, element: int) -> str:
    inferred = values.table.owner(element).inferred
    return written(number_at(values.array, element), values.program, inferred.kind, inferred.sides)


def number_dict(number: FuzzyNumber) -> dict[str, object]:
    shapes = number.shapes
    is_curved = any(shape != "linear" for side in shapes.values() for shape in side)
    return {"points": list(number.points), **({"shapes": shapes} if is_curved else {})}
