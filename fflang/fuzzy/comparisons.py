"""What `L <= R` means for fuzzy values, under each comparison: a few crisp requirements."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import floats
from fflang.fuzzy.measures import POINTS, Measure, Weight, measure

LEXICOGRAPHIC = "lexicographic"
POINT_PARTS = ("l", "m1", "m2", "u")


class Requirement(NamedTuple):
    """`left(L) relation right(R)`. `part` ends the name of its row, and `point` is the one it compares, if any."""

    part: str
    left: Measure
    relation: str
    right: Measure
    point: int | None = None


class ComparisonRule(NamedTuple):
    """`requirements` takes the relation, the method's rank, and then the parameters."""

    requirements: Callable[..., list[Requirement]]
    parameters: tuple[str, ...] = ()


def _at_points(relation: str, points: Sequence[int]) -> list[Requirement]:
    return [Requirement(POINT_PARTS[at], POINTS[at], relation, POINTS[at], at) for at in points]


def _points(relation: str, _: Measure) -> list[Requirement]:
    return _at_points(relation, range(4))


def _slack(relation: str, _: Measure) -> list[Requirement]:
    return _at_points(relation, {"<=": (0, 1, 2), ">=": (1, 2, 3), "=": (0, 1, 2, 3)}[relation])


def _graded(sides: Callable[[Weight], tuple[Measure, Measure]], share_if_equal: float = 1.0) -> ComparisonRule:
    """`sides` gives, for a degree, the measures of the smaller and of the larger side."""

    def requirements(relation: str, _: Measure, degree: Weight) -> list[Requirement]:
        smaller, larger = sides(degree * share_if_equal if relation == "=" else degree)
        both = [Requirement("le", smaller, "<=", larger), Requirement("ge", larger, ">=", smaller)]
        return [requirement for requirement in both if relation in ("=", requirement.relation)]

    return ComparisonRule(requirements, ("degree",))


def _possibility(degree: Weight) -> tuple[Measure, Measure]:
    return measure("lower_cut", degree), measure("upper_cut", degree)


def _necessity(degree: Weight) -> tuple[Measure, Measure]:
    return measure("upper_cut", 1 - degree), measure("lower_cut", 1 - degree)


def _credibility(degree: Weight) -> tuple[Measure, Measure]:
    low = floats(np.asarray(degree) <= 0.5)
    possible, necessary = _possibility(np.minimum(2 * degree, 1)), _necessity(np.maximum(2 * degree - 1, 0))
    return possible[0] * low + necessary[0] * (1 - low), possible[1] * low + necessary[1] * (1 - low)


def _jimenez(degree: Weight) -> tuple[Measure, Measure]:
    low, high = measure("lower_mean"), measure("upper_mean")
    return low * (1 - degree) + high * degree, low * degree + high * (1 - degree)


COMPARISONS = {
    "points": ComparisonRule(_points),
    "rank": ComparisonRule(lambda relation, rank: [Requirement("", rank, relation, rank)]),
    "slack": ComparisonRule(_slack),
    # Its inequalities are a choice between cases, not requirements: see lowering/lexicographic.py.
    LEXICOGRAPHIC: ComparisonRule(_points),
    "possibility": _graded(_possibility),
    "necessity": _graded(_necessity),
    "credibility": _graded(_credibility),
    "jimenez": _graded(_jimenez, share_if_equal=0.5),
}


class Comparison(NamedTuple):
    name: str
    arguments: tuple[Weight, ...] = ()

    def requirements(self, relation: str, rank: Measure) -> list[Requirement]:
        return COMPARISONS[self.name].requirements(relation, rank, *self.arguments)

    def is_ordering(self, relation: str) -> bool:
        return self.name == LEXICOGRAPHIC and relation != "="

    def __str__(self) -> str:
        return self.name + "".join(f"({argument:.12g})" for argument in self.arguments)
