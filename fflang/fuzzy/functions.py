"""Every built-in function and operator, in the one table that names, values, hints, LaTeX and the manual read."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fflang.base.arrays import Floats, first
from fflang.fuzzy import rounding
from fflang.fuzzy.array import FuzzyArray, Kind, bracketed
from fflang.fuzzy.constants import extremes, measured
from fflang.fuzzy.faults import Fault, Reason
from fflang.fuzzy.measures import MEASURES, check_arguments, measure

SET, MORE = "S", "..."


class Role(Enum):
    """What `compute` takes and gives."""

    CRISP = auto()  # crisp arrays to a crisp array
    FUZZY = auto()  # crisp arrays to fuzzy numbers
    EXTREME = auto()  # fuzzy numbers to fuzzy numbers
    MEASURE = auto()  # fuzzy numbers, then crisp arrays, to a crisp array
    COUNT = auto()  # a member's position in a set, from 0, and the set's size, to a number
    MEMBER = auto()  # the same, to the position of the member that is meant


class Function(NamedTuple):
    """The last `optional` parameters may be left out. In `latex`, `#1` is the first argument and `#*` all of them.

    `needs` is the hint where it has no value, and `linear` the hint where it is given a variable.
    """

    name: str
    parameters: tuple[str, ...]
    role: Role
    compute: Callable[..., Any]
    summary: str
    latex: str = ""
    needs: str = "guard it with a condition"
    linear: str = "apply it to parameters only; of a variable, only measures such as core(x) are linear"
    optional: int = 0
    kind: Kind = Kind.CRISP

    @property
    def form(self) -> str:
        return self.written(self.parameters)

    def written(self, arguments: Sequence[str]) -> str:
        if self.name in OPERATORS:
            return f" {self.name} ".join(arguments)
        return f"{self.name}({', '.join(arguments)})"

    def takes(self, count: int) -> bool:
        most = count if MORE in self.parameters else len(self.parameters)
        return len(self.parameters) - self.optional <= count <= most

    def takes_fuzzy(self, position: int) -> bool:
        return self.role is Role.EXTREME or (self.role is Role.MEASURE and position == 0)

    def apply(self, arguments: Sequence[FuzzyArray]) -> FuzzyArray:
        """Those arguments that it does not take fuzzy must be crisp."""
        found = self.compute(*(x if self.takes_fuzzy(at) else x.points[0] for at, x in enumerate(arguments)))
        values = found.points if isinstance(found, FuzzyArray) else found
        if not np.isfinite(values).all():
            self._check(np.atleast_2d(values), arguments)
        return found if isinstance(found, FuzzyArray) else FuzzyArray.crisp(found + 0.0)

    def _check(self, values: Floats, arguments: Sequence[FuzzyArray]) -> None:
        undefined = np.asarray(np.isnan(values).any(axis=0))
        overflown = np.isinf(values).any(axis=0) & np.logical_and.reduce([x.is_finite for x in arguments])
        if (at := first(undefined | overflown)) is not None:
            said = self.written([number_text(x, at) for x in arguments])
            if undefined[at] or self.role is Role.MEASURE:
                raise Fault(Reason.NO_VALUE, f"{said} has no value", self.needs, at)
            raise Fault(Reason.NOT_FINITE, f"{said} is too large", "the largest number is about 1e308", at)


def number_text(numbers: FuzzyArray, at: int) -> str:
    a, b, c, d = numbers.points[:, at].tolist()
    return f"{a + 0.0:.12g}" if a == d else bracketed([a, b, d] if b == c else [a, b, c, d])


def _power(base: Floats, exponent: Floats) -> Floats:
    exponent = np.where(base < 0, rounding.snapped(exponent), exponent) if (base < 0).any() else exponent
    return np.where((base == 0) & (exponent < 0), np.nan, base**exponent)


def _logarithm(log: np.ufunc) -> Callable[[Floats], Floats]:
    return lambda x: np.where(x > 0, log(x), np.nan)


def _about(value: Floats, below: Floats, above: Floats | None = None) -> FuzzyArray:
    above = below if above is None else above
    if (at := first((below < 0) | (above < 0))) is not None:
        message = f"a share of about is negative: {min(below[at], above[at]):g}"
        raise Fault(Reason.NEGATIVE_SPREAD, message, "write 10% either way as about(v, 0.1)", at)
    size = np.where(np.isfinite(value), np.abs(value), 0.0)
    return FuzzyArray.from_spreads(np.stack([value, below * size, above * size]))


def _interval(low: Floats, high: Floats) -> FuzzyArray:
    if (at := first(low - high > 1e-14 * np.abs(np.nan_to_num(high)))) is not None:
        message = f"the ends of the interval [{low[at]:.12g}, {high[at]:.12g}] are not in rising order"
        raise Fault(Reason.UNORDERED, message, "write the lower end first", at)
    high = np.maximum(low, high)
    return FuzzyArray(np.stack([low, low, high, high]))


def _extreme(greatest: bool, *arguments: FuzzyArray) -> FuzzyArray:
    size, count = len(arguments[0]), len(arguments)
    by_row = FuzzyArray.concatenate(arguments).take(np.arange(size * count).reshape(count, size).T.ravel())
    return extremes(by_row, np.arange(size) * count, greatest)


def _measure(name: str, numbers: FuzzyArray, *arguments: Floats) -> Floats:
    check_arguments(name, MEASURES[name].parameters, arguments)
    return measured(measure(name, *arguments), numbers)


def _crisp(name: str, compute: Callable[..., Floats], summary: str, latex: str = "", **more: Any) -> Function:
    return Function(name, more.pop("parameters", ("x",)), Role.CRISP, compute, summary, latex, **more)


OPERATORS = ("^", "mod", "div")
_PAIR, _MANY = ("a", "b"), ("a", "b", MORE)
_BY_ZERO, _POSITIVE = "the divisor must not be 0", "its argument must be positive"
_LINEAR_ABS = (
    "write abs(e) <= b as -b <= e and e <= b; to minimise it, add a variable d with d >= e and d >= -e, and minimise d"
)
_LINEAR_MAX = "add a variable m with m >= a and m >= b, and use m; that is exact where m is minimised or bounded above"
_LINEAR_MIN = "add a variable m with m <= a and m <= b, and use m; that is exact where m is maximised or bounded below"
_EVERY = [
    _crisp(
        "^",
        _power,
        "a to the power b",
        "{#1}^{#2}",
        parameters=_PAIR,
        needs="a negative base needs a whole exponent, and 0 one that is not negative",
        linear="a variable has no powers here; approximate the curve by straight pieces",
    ),
    _crisp(
        "mod", rounding.remainder, "the remainder, with the sign of b", r"#1 \bmod #2", parameters=_PAIR, needs=_BY_ZERO
    ),
    _crisp("div", rounding.quotient, "a/b, rounded down", r"\lfloor #1 / #2 \rfloor", parameters=_PAIR, needs=_BY_ZERO),
    _crisp("abs", np.abs, "the size of x", r"\left|#1\right|", linear=_LINEAR_ABS),
    _crisp("floor", rounding.floor, "x rounded down, forgiving rounding error", r"\left\lfloor #1 \right\rfloor"),
    _crisp("ceil", rounding.ceil, "x rounded up, forgiving rounding error", r"\left\lceil #1 \right\rceil"),
    _crisp(
        "round",
        rounding.rounded,
        "x rounded to that many decimals, or to none; halves go away from 0",
        parameters=("x", "digits"),
        optional=1,
        needs="the digits must be a whole number",
    ),
    _crisp("sqrt", np.sqrt, "the square root", r"\sqrt{#1}", needs="its argument must not be negative"),
    _crisp("exp", np.exp, "e to the power x", r"\exp(#1)"),
    _crisp("log", _logarithm(np.log), "the natural logarithm", r"\ln(#1)", needs=_POSITIVE),
    _crisp("log10", _logarithm(np.log10), "the logarithm to base 10", r"\log_{10}(#1)", needs=_POSITIVE),
    _crisp("sin", np.sin, "the sine of x radians", r"\sin(#1)"),
    _crisp("cos", np.cos, "the cosine of x radians", r"\cos(#1)"),
    _crisp("atan2", np.arctan2, "the angle of the point (x, y), in radians", parameters=("y", "x")),
    Function(
        "min",
        _MANY,
        Role.EXTREME,
        partial(_extreme, False),
        "the least, point by point",
        r"\min(#*)",
        linear=_LINEAR_MIN,
        optional=2,
    ),
    Function(
        "max",
        _MANY,
        Role.EXTREME,
        partial(_extreme, True),
        "the greatest, point by point",
        r"\max(#*)",
        linear=_LINEAR_MAX,
        optional=2,
    ),
    Function(
        "about",
        ("v", "below", "above"),
        Role.FUZZY,
        _about,
        "a triangle that reaches those shares of the size of v below and above it; one share serves for both",
        optional=1,
        kind=Kind.TRIANGULAR,
    ),
    Function(
        "interval", ("l", "u"), Role.FUZZY, _interval, "the trapezoid (l, l, u, u)", "[#*]", kind=Kind.TRAPEZOIDAL
    ),
    Function("card", (SET,), Role.COUNT, lambda _, size: size, "the number of members", r"\left|#1\right|"),
    Function("ord", ("m", SET), Role.COUNT, lambda at, _: at + 1, "the position of m, from 1"),
    Function("first", (SET,), Role.MEMBER, lambda _, size: 0 * size, "the first member", needs="the set is empty"),
    Function("last", (SET,), Role.MEMBER, lambda _, size: size - 1, "the last member", needs="the set is empty"),
    Function(
        "next",
        ("m", SET),
        Role.MEMBER,
        lambda at, _: at + 1,
        "the member after m",
        needs="leave out the last member, as in {m in S: m != last(S)}",
    ),
    Function(
        "prev",
        ("m", SET),
        Role.MEMBER,
        lambda at, _: at - 1,
        "the member before m",
        needs="leave out the first member, as in {m in S: m != first(S)}",
    ),
    *(
        Function(
            name,
            ("e", *rule.parameters),
            Role.MEASURE,
            partial(_measure, name),
            "that measure of e, a crisp value",
            needs="it needs finite points, and sides that end",
        )
        for name, rule in MEASURES.items()
    ),
]
FUNCTIONS = {function.name: function for function in _EVERY}
