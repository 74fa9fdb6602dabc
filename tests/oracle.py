"""Fuzzy arithmetic on plain floats, written from the formulas and sharing no code with fflang."""

import math
from dataclasses import dataclass

from scipy import integrate, optimize

MEMBERSHIP = {
    "linear": lambda x: max(0.0, 1 - x),
    "power(3)": lambda x: max(0.0, 1 - x**3),
    "exponential(2)": lambda x: math.exp(-(x**2)),
    "rational(2)": lambda x: 1 / (1 + x**2),
    "bounded_exponential(2)": lambda x: max(0.0, (math.exp(1 - x**2) - 1) / (math.e - 1)),
    "bounded_rational(0.5)": lambda x: max(0.0, 2 / (1 + x**0.5) - 1),
}
AREA = {name: integrate.quad(f, 0, 1)[0] + integrate.quad(f, 1, math.inf)[0] for name, f in MEMBERSHIP.items()}


def reach(shape, level):
    return optimize.brentq(lambda x: MEMBERSHIP[shape](x) - level, 0, 1e4, xtol=1e-14)


def scaled(pieces, factor):
    return tuple((shape, size * factor) for shape, size in pieces)


@dataclass(frozen=True)
class Fuzzy:
    """A core, and each side as (shape, spread) pieces."""

    b: float
    c: float
    left: tuple = ()
    right: tuple = ()

    @classmethod
    def of(cls, points, sides=("linear", "linear")):
        a, b, c, d = four(points)
        return cls(b, c, ((sides[0], b - a),), ((sides[1], d - c),))

    @property
    def points(self):
        return self.b - sum(s for _, s in self.left), self.b, self.c, self.c + sum(s for _, s in self.right)

    @property
    def is_crisp(self):
        return self.points[0] == self.points[3]

    def __add__(self, other):
        return Fuzzy(self.b + other.b, self.c + other.c, self.left + other.left, self.right + other.right)

    def __neg__(self):
        return Fuzzy(-self.c, -self.b, self.right, self.left)

    def by(self, factor):
        if factor < 0:
            return -self.by(-factor)
        return Fuzzy(self.b * factor, self.c * factor, scaled(self.left, factor), scaled(self.right, factor))

    def times(self, x, product):
        if self.is_crisp or x.is_crisp:
            return x.by(self.b) if self.is_crisp else self.by(x.b)
        if product == "vertex":
            outer, inner = ([self.points[i] * x.points[j] for i in ends for j in ends] for ends in ((0, 3), (1, 2)))
            return Fuzzy.of((min(outer), min(inner), max(inner), max(outer)))
        if x.b < 0 or (x.c <= 0 and x.points[3] <= 0):
            return (-self).times(-x, product)
        if self.b > 0:
            b, left = self.b * x.b, scaled(self.left, x.b) + scaled(x.left, self.b)
        else:
            b, left = self.b * x.c, scaled(self.left, x.c) + scaled(x.right, -self.b)
        if self.c >= 0:
            c, right = self.c * x.c, scaled(self.right, x.c) + scaled(x.right, self.c)
        else:
            c, right = self.c * x.b, scaled(self.right, x.b) + scaled(x.left, -self.c)
        return Fuzzy(b, c, left, right)

    @property
    def yager(self):
        left, right = (sum(size * AREA[shape] for shape, size in side) for side in (self.left, self.right))
        return (self.b + self.c - left + right) / 2

    def cut(self, level):
        left, right = (sum(size * reach(shape, level) for shape, size in side) for side in (self.left, self.right))
        return self.b - left, self.c + right


def four(points):
    points = list(points)
    return points * 4 if len(points) == 1 else [*points[:2], *points[-2:]]


def text(points):
    return repr(points[0]) if len(points) == 1 else f"({', '.join(map(repr, points))})"


def random_points(rng, count, low=-6, high=9):
    return sorted(rng.randint(low, high) for _ in range(count))


def gyration_by_integration(points, tau):
    """From the paper's definitions: moments of the area under the membership function."""
    a, b, c, d = points
    if d - a < 1e-9:
        return math.hypot(math.sqrt(1 / 3) - tau, a)

    def height(x):
        return (x - a) / (b - a) if x < b else 1.0 if x <= c else (d - x) / (d - c)

    def moment(f):
        return sum(integrate.quad(f, p, q)[0] for p, q in ((a, b), (b, c), (c, d)) if q - p > 1e-12)

    area = moment(height)
    rx, ry = (math.sqrt(moment(f) / area) for f in (lambda x: height(x) ** 3 / 3, lambda x: x * x * height(x)))
    return math.hypot(rx - tau, ry)
