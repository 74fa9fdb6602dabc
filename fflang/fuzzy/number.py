"""The public fuzzy number."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Self

import numpy as np

from fflang.base.arrays import Floats, floats, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Place, Span, did_you_mean, error
from fflang.fuzzy.array import KIND_OF_COUNT, WRITTEN_POINTS, FuzzyArray, Kind, bracketed
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.gyration import gyration_rank
from fflang.fuzzy.measures import MEASURES, check_arguments, measure
from fflang.fuzzy.products import TANGENT, VERTEX, divide, multiply
from fflang.fuzzy.shapes import LINEAR, Shape, Sides, make_shape

_BISECTIONS = 52
_PIECE_NOISE = 1e-12


def placed(fault: Fault, where: Span | Place | None, detail: str = "") -> ModelError:
    return error(Code[fault.reason.name], where, fault.message + detail, fault.hint)


@contextmanager
def faults_at(where: Span | Place | None) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        raise placed(fault, where) from None


class FuzzyNumber:
    """A fuzzy number from its points: `FuzzyNumber(3)`, `FuzzyNumber(1, 2, 4)` or `FuzzyNumber(1, 2, 3, 5)`."""

    __slots__ = ("_array",)
    _array: FuzzyArray

    def __init__(self, *points: float | Sequence[float]) -> None:
        with faults_at(None):
            self._array = FuzzyArray.from_points(_parts(points, tuple(KIND_OF_COUNT)))

    @classmethod
    def lr(cls, *parts: float, left: str = "linear", right: str = "linear") -> Self:
        """From a core and spreads: `lr(m, l, r)` or `lr(m, n, l, r)`, with sides such as `left="power(2)"`."""
        number = cls.__new__(cls)
        with faults_at(None):
            number._array = FuzzyArray.from_spreads(_parts(parts, (3, 4)), Sides(_shape(left), _shape(right)))
        return number

    @property
    def points(self) -> tuple[float, float, float, float]:
        a, b, c, d = (self._array.points[:, 0] + 0.0).tolist()
        return a, b, c, d

    @property
    def core(self) -> tuple[float, float]:
        return self.points[1:3]

    @property
    def spreads(self) -> tuple[float, float]:
        a, b, c, d = self.points
        return b - a, d - c

    @property
    def kind(self) -> str:
        """The narrowest of `crisp`, `triangular` and `trapezoidal` that holds this value."""
        return str(kind_of(self.points))

    @property
    def shapes(self) -> dict[str, dict[str, float]]:
        """For `left` and `right`, how much of the spread follows each shape."""
        sides = zip(("left", "right"), self.spreads, (self._array.left, self._array.right), strict=True)
        found = {}
        for side, spread, pieces in sides:
            sizes = {str(shape): float(piece[0]) for shape, piece in pieces.items()}
            sizes[str(LINEAR)] = spread - sum(sizes.values())
            noise = _PIECE_NOISE * float(self._array.magnitude[0])
            found[side] = {shape: size for shape, size in sizes.items() if abs(size) > noise}
        return found

    def cut(self, level: float) -> tuple[float, float]:
        """The interval of values whose membership is at least `level`."""
        return self.rank("lower_cut", level), self.rank("upper_cut", level)

    def membership(self, value: float) -> float:
        b, c = self.core
        if b <= value <= c:
            return 1.0
        low, high = 0.0, 1.0
        for _ in range(_BISECTIONS):  # a side that mixes shapes has no closed form
            middle = (low + high) / 2
            start, end = self.cut(middle)
            low, high = (middle, high) if start <= value <= end else (low, middle)
        return round(low, 14)

    def rank(self, name: str = "yager", *arguments: float) -> float:
        """Any measure of the language, such as `rank("upper_cut", 0.5)`, or `rank("rog", tau)`."""
        if name == "rog" and len(arguments) <= 1:
            if self._array.is_curved.any():
                raise error(Code.METHOD_MISFIT, None, "rog needs linear sides", "use another rank, such as yager")
            return gyration_rank(self.points, arguments[0] if arguments else 0.0)
        if name not in MEASURES:
            hint = did_you_mean(name, MEASURES, f"the measures are {', '.join(MEASURES)}")
            raise error(Code.BAD_OPTION, None, f"there is no measure called {name}", hint)
        with faults_at(None):
            check_arguments(name, MEASURES[name].parameters, arguments)
        return float(measure(name, *arguments).of(self._array)[0])

    def times(self, other: "FuzzyNumber | float", product: str = VERTEX) -> "FuzzyNumber":
        """The product under `vertex`, which `*` uses, or `tangent`."""
        with faults_at(None):
            return number_at(multiply(self._array, array_of(other), _product(product)))

    def divided_by(self, other: "FuzzyNumber | float", product: str = VERTEX) -> "FuzzyNumber":
        with faults_at(None):
            return number_at(divide(self._array, array_of(other), _product(product)))

    def __add__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        return number_at(self._array + array_of(other)) if _is_one_number(other) else NotImplemented

    def __pos__(self) -> "FuzzyNumber":
        return self

    def __neg__(self) -> "FuzzyNumber":
        return number_at(-self._array)

    def __sub__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        return number_at(self._array + -array_of(other)) if _is_one_number(other) else NotImplemented

    def __rsub__(self, other: float) -> "FuzzyNumber":
        return (-self).__add__(other)

    def __mul__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        return self.times(other) if _is_one_number(other) else NotImplemented

    def __truediv__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        return self.divided_by(other) if _is_one_number(other) else NotImplemented

    def __rtruediv__(self, other: float) -> "FuzzyNumber":
        return FuzzyNumber(other).divided_by(self) if _is_one_number(other) else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __float__(self) -> float:
        """Only a crisp value acts as a number: which point or rank stands for a fuzzy one is the caller's choice."""
        if kind_of(self.points) != Kind.CRISP:
            raise TypeError(f"{self!r} is not crisp; reduce it with .rank(), or take its .core or .points")
        return self.points[0]

    def __int__(self) -> int:
        return int(float(self))

    def __pow__(self, exponent: "FuzzyNumber | float") -> "FuzzyNumber":
        return FuzzyNumber(math.pow(self, exponent))

    def __floordiv__(self, other: "FuzzyNumber | float") -> float:
        return float(self) // _crisp(other)

    def __mod__(self, other: "FuzzyNumber | float") -> float:
        return float(self) % _crisp(other)

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __abs__(self) -> "FuzzyNumber":
        return -self if float(self) < 0 else self

    def __bool__(self) -> bool:
        return any(self.points)

    def __format__(self, form: str) -> str:
        return format(float(self), form) if form else str(self)

    def __lt__(self, other: "FuzzyNumber | float") -> bool:
        return float(self) < _crisp(other)

    def __le__(self, other: "FuzzyNumber | float") -> bool:
        return float(self) <= _crisp(other)

    def __gt__(self, other: "FuzzyNumber | float") -> bool:
        return float(self) > _crisp(other)

    def __ge__(self, other: "FuzzyNumber | float") -> bool:
        return float(self) >= _crisp(other)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Real):
            return all(other == point for point in self.points)
        if isinstance(other, FuzzyNumber):
            return (self.points, self.shapes) == (other.points, other.shapes)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.points[0] if kind_of(self.points) == Kind.CRISP else self.points)

    def __str__(self) -> str:
        written = bracketed([self.points[at] for at in WRITTEN_POINTS[kind_of(self.points)]], 6)
        return written if "," in written else written[1:-1]

    def __repr__(self) -> str:
        parts = ", ".join(repr(self.points[at]) for at in WRITTEN_POINTS[kind_of(self.points)])
        return f"<FuzzyNumber ({parts}) {self.shapes}>" if self._array.is_curved.any() else f"FuzzyNumber({parts})"


def kind_of(points: Sequence[float]) -> Kind:
    a, b, c, d = points
    return Kind.TRAPEZOIDAL if b != c else Kind.CRISP if a == b == d else Kind.TRIANGULAR


def number_at(array: FuzzyArray, position: int = 0) -> FuzzyNumber:
    number = FuzzyNumber.__new__(FuzzyNumber)
    number._array = array.take(ints([position]))
    return number


def array_of(value: FuzzyNumber | float) -> FuzzyArray:
    return (value if isinstance(value, FuzzyNumber) else FuzzyNumber(value))._array


def _is_one_number(value: object) -> bool:
    """An array or a series of three values is not a triangle: its own operator takes the values one by one."""
    return not isinstance(value, str) and not getattr(value, "shape", ())


def _crisp(value: FuzzyNumber | float) -> float:
    return float(value) if isinstance(value, FuzzyNumber) else value


def _parts(given: Sequence[object], counts: tuple[int, ...]) -> Floats:
    try:
        parts = floats(given).reshape(-1, 1)
    except (TypeError, ValueError, OverflowError):
        parts = floats()
    if len(parts) not in counts or not np.isfinite(parts).all():
        hint = f"give {' or '.join(map(str, counts))} finite numbers"
        raise error(Code.BAD_DATA, None, f"{given!r} is not a fuzzy number", hint)
    return parts


def _shape(text: str) -> Shape:
    match = re.fullmatch(r"\s*(\w+)\s*\(\s*(\d+\.?\d*|\.\d+)\s*\)\s*", text)
    return make_shape(match[1], float(match[2])) if match else make_shape(text.strip(), None)


def _product(name: str) -> str:
    if name not in (VERTEX, TANGENT):
        raise error(Code.BAD_OPTION, None, f"there is no product called {name}", "use vertex or tangent")
    return name
