"""The curves that a side of a fuzzy number may follow."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, floats
from fflang.fuzzy.faults import Fault, Reason


class _Family(NamedTuple):
    """Membership as a function of x**q, its inverse, and the area under the curve."""

    membership: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]
    area: Callable[[float], float]


def _bounded_exponential_area(q: float) -> float:
    integral = sum((-1) ** k / (math.factorial(k) * (q * k + 1)) for k in range(25))
    return float((math.e * integral - 1) / (math.e - 1))


def _bounded_rational_area(q: float) -> float:
    # Euler's transform of the alternating series for the integral; each term at least halves.
    total, term = 0.0, 1.0
    for k in range(1, 64):
        term *= k / (2 * (k + 1 / q))
        total += term
    return total


_POWER = _Family(lambda t: 1 - t, lambda level: 1 - level, lambda q: q / (q + 1))
FAMILIES = {
    "linear": _POWER,
    "power": _POWER,
    "exponential": _Family(lambda t: np.exp(-t), lambda level: -np.log(level), lambda q: math.gamma(1 + 1 / q)),
    "rational": _Family(
        lambda t: 1 / (1 + t), lambda level: 1 / level - 1, lambda q: math.pi / q / math.sin(math.pi / q)
    ),
    "bounded_exponential": _Family(
        lambda t: (np.exp(1 - t) - 1) / (math.e - 1),
        lambda level: 1 - np.log1p(level * (math.e - 1)),
        _bounded_exponential_area,
    ),
    "bounded_rational": _Family(lambda t: 2 / (1 + t) - 1, lambda level: 2 / (1 + level) - 1, _bounded_rational_area),
}
_SMALLEST_EXPONENT = 0.01  # below this, the area under an exponential side overflows


class Shape(NamedTuple):
    family: str
    q: float = 1.0

    @property
    def area(self) -> float:
        return FAMILIES[self.family].area(self.q)

    def membership(self, distance: Floats) -> Floats:
        """Membership at `distance` spreads from the core."""
        return np.maximum(FAMILIES[self.family].membership(distance**self.q), 0.0)

    def reach(self, level: Floats | float) -> Floats:
        """How many spreads the cut at `level` reaches past the core; infinite if the side never ends."""
        with np.errstate(divide="ignore", over="ignore"):
            return floats(np.maximum(FAMILIES[self.family].inverse(floats(level)), 0.0) ** (1 / self.q))

    def __str__(self) -> str:
        return "linear" if self == LINEAR else f"{self.family}({self.q:.15g})"


LINEAR = Shape("linear")


class Sides(NamedTuple):
    left: Shape = LINEAR
    right: Shape = LINEAR

    def __str__(self) -> str:
        return f"({self.left}, {self.right})"


STRAIGHT = Sides()


def make_shape(family: str, q: float | None) -> Shape:
    """The shape `family(q)`, checked."""
    if family not in FAMILIES:
        raise Fault(Reason.BAD_SHAPE, f"there is no side shape called {family}", f"use {', '.join(FAMILIES)}")
    if (family == "linear") != (q is None):
        wanted = "no exponent" if family == "linear" else "one exponent"
        raise Fault(Reason.BAD_SHAPE, f"{family} takes {wanted}", "write linear, or a shape such as power(2)")
    if q is None or (family == "power" and q == 1):
        return LINEAR
    if family == "rational" and q <= 1:
        raise Fault(
            Reason.BAD_SHAPE,
            f"rational({q:g}) has an infinite area, so its numbers have no rank",
            "use rational(q) with q > 1, or bounded_rational(q)",
        )
    if not _SMALLEST_EXPONENT <= q < math.inf:
        raise Fault(
            Reason.BAD_SHAPE,
            f"the exponent of {family}({q:g}) is out of range",
            f"use a positive exponent, at least {_SMALLEST_EXPONENT}",
        )
    return Shape(family, q)
