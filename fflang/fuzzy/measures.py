"""Measures: linear functions that reduce a fuzzy number to a crisp one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats, Ints, first, floats
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.faults import Fault, Reason
from fflang.fuzzy.shapes import LINEAR, Shape

Weight = Floats | float
# Weights on the core's two ends, then on a left and a right spread of the given shape.
Weights = tuple[Weight, Weight, Weight, Weight]


class MeasureRule(NamedTuple):
    weights: Callable[..., Weights]
    parameters: tuple[str, ...] = ()


def _average(_: Shape, optimism: Weight, t: Weight) -> Weights:
    return 1 - optimism, optimism, -(1 - optimism) / (t + 1), optimism / (t + 1)


_UPPER_CUT = MeasureRule(lambda shape, level: (0, 1, 0, shape.reach(level)), ("degree",))
MEASURES = {
    "yager": MeasureRule(lambda shape: (0.5, 0.5, -shape.area / 2, shape.area / 2)),
    "lower": MeasureRule(lambda _: (1, 0, -1, 0)),
    "upper": MeasureRule(lambda _: (0, 1, 0, 1)),
    "core": MeasureRule(lambda _: (0.5, 0.5, 0, 0)),
    "core_lower": MeasureRule(lambda _: (1, 0, 0, 0)),
    "core_upper": MeasureRule(lambda _: (0, 1, 0, 0)),
    "width": MeasureRule(lambda _: (-1, 1, 1, 1)),
    "ends": MeasureRule(lambda _: (1, 1, -1, 1)),
    "lower_cut": MeasureRule(lambda shape, level: (1, 0, -shape.reach(level), 0), ("degree",)),
    "upper_cut": _UPPER_CUT,
    "adamo": _UPPER_CUT,
    "lower_mean": MeasureRule(lambda shape: (1, 0, -shape.area, 0)),
    "upper_mean": MeasureRule(lambda shape: (0, 1, 0, shape.area)),
    "graded_mean": MeasureRule(lambda _: (0.5, 0.5, -1 / 6, 1 / 6)),
    "mean": MeasureRule(lambda _: (0.5, 0.5, -1 / 3, 1 / 3)),
    "average": MeasureRule(_average, ("degree", "t")),
}


class Term(NamedTuple):
    weight: Weight
    name: str
    arguments: tuple[Weight, ...]


@frozen(eq=False)
class Measure:
    """A linear combination of named measures. A weight or argument may be an array, one for each number."""

    terms: tuple[Term, ...]

    def __add__(self, other: "Measure") -> "Measure":
        return Measure(self.terms + other.terms)

    def __mul__(self, factor: Weight) -> "Measure":
        return Measure(tuple(term._replace(weight=term.weight * factor) for term in self.terms))

    def take(self, rows: Ints) -> "Measure":
        """The measure for some of the numbers."""

        def taken(weight: Weight) -> Weight:
            return weight[rows] if isinstance(weight, np.ndarray) else weight

        return Measure(tuple(Term(taken(t.weight), t.name, tuple(map(taken, t.arguments))) for t in self.terms))

    def _weights(self, shape: Shape) -> list[Floats]:
        total = [floats(0.0)] * 4
        for weight, name, arguments in self.terms:
            for slot, part in enumerate(MEASURES[name].weights(shape, *arguments)):
                total[slot] = total[slot] + weight * np.where(floats(weight) == 0, 0.0, part)
        return total

    def on_points(self) -> list[Floats]:
        """The weights of a, b, c and d when both sides are linear."""
        b, c, left, right = self._weights(LINEAR)
        return [-left, b + left, c - right, right]

    def on_curve(self, shape: Shape, side: int) -> Floats:
        """What each unit of spread adds by following `shape`; `side` is 0 for left and 1 for right."""
        return self._weights(shape)[2 + side] - self._weights(LINEAR)[2 + side]

    def of(self, numbers: FuzzyArray) -> Floats:
        value = floats(sum(weight * row for weight, row in zip(self.on_points(), numbers.points, strict=True)))
        for side, pieces in enumerate((numbers.left, numbers.right)):
            for shape, piece in pieces.items():
                value = value + np.where(piece == 0, 0.0, self.on_curve(shape, side)) * piece
        return value

    @property
    def per_unit(self) -> Floats:
        """How much it rises when a crisp 1 is added to a number."""
        return floats(sum(self.on_points()))

    def __str__(self) -> str:
        text = ""
        for weight, name, arguments in self.terms:
            factor = "" if abs(weight) == 1 else f"{abs(weight):.12g}*"
            listed = f"({', '.join(f'{argument:.12g}' for argument in arguments)})" if arguments else ""
            text += f" {'-' if weight < 0 else '+'} {factor}{name}{listed}"
        return text[3:] if text[1] == "+" else "-" + text[3:]


def measure(name: str, *arguments: Weight) -> Measure:
    return Measure((Term(1.0, name, arguments),))


def check_arguments(name: str, parameters: Sequence[str], arguments: Sequence[Weight]) -> None:
    """Parameters called `degree` lie in [0, 1], and the others are not negative."""
    if len(arguments) != len(parameters):
        form = f"{name}({', '.join(parameters)})" if parameters else name
        message = f"{name} takes {len(parameters)} argument(s), not {len(arguments)}"
        raise Fault(Reason.BAD_OPTION, message, f"write {form}")
    for parameter, argument in zip(parameters, arguments, strict=True):
        values = np.atleast_1d(argument)
        top, allowed = (1.0, "in [0, 1]") if parameter == "degree" else (np.inf, "at least 0")
        if (position := first(~((values >= 0) & (values <= top)))) is not None:
            message = f"the {parameter} of {name} is {values[position]:g}, and must be {allowed}"
            raise Fault(Reason.BAD_DEGREE, message, "write 90% as 0.9", position)


YAGER = measure("yager")
POINTS = tuple(measure(name) for name in ("lower", "core_lower", "core_upper", "upper"))
