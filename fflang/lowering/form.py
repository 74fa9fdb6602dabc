"""Fuzzy values whose points are linear in the crisp columns."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask, floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.crisp.linear import Linear
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.measures import Measure
from fflang.fuzzy.shapes import Shape

Curves = dict[Shape, Linear]


class Form(NamedTuple):
    """The counterpart of `FuzzyArray`: four points, and the curved pieces of each spread."""

    points: Sequence[Linear]
    left: Curves
    right: Curves

    @classmethod
    def of_constants(cls, numbers: FuzzyArray) -> "Form":
        left, right = ({s: Linear.of_constants(p) for s, p in side.items()} for side in (numbers.left, numbers.right))
        return cls([Linear.of_constants(row) for row in numbers.points], left, right)

    @classmethod
    def total(cls, parts: Sequence["Form"]) -> "Form":
        return cls(
            [Linear.total([part.points[at] for part in parts]) for at in range(4)],
            add_curves(*(part.left for part in parts)),
            add_curves(*(part.right for part in parts)),
        )

    @property
    def size(self) -> int:
        return self.points[0].size

    def _each(self, change: Callable[[Linear], Linear]) -> "Form":
        left, right = ({shape: change(piece) for shape, piece in side.items()} for side in (self.left, self.right))
        return Form([change(point) for point in self.points], left, right)

    def merged(self) -> "Form":
        return self._each(Linear.merged)

    def substituted(self, meanings: Linear) -> "Form":
        return self._each(lambda form: form.substituted(meanings))

    def summed_into(self, groups: Ints, size: int) -> "Form":
        return self._each(lambda form: form.summed_into(groups, size))

    def negated(self) -> "Form":
        return Form([point.times(-1.0) for point in reversed(self.points)], self.right, self.left)

    def scaled(self, factors: Floats) -> "Form":
        """Times crisp factors of any sign."""
        up, down = np.maximum(factors, 0), np.maximum(-factors, 0)
        rising = self._each(lambda form: form.times(up))
        return Form.total([rising, self.negated()._each(lambda form: form.times(down))]) if down.any() else rising

    def measured(self, measure: Measure) -> Linear:
        """Raises `OverflowError` for the cut at 0 of a side that never ends."""
        weighted = list(zip(self.points, measure.on_points(), strict=True))
        for side, curves in enumerate((self.left, self.right)):
            weighted += [(p, np.where(is_zero(p), 0.0, measure.on_curve(shape, side))) for shape, p in curves.items()]
        if not all(np.isfinite(weight).all() for _, weight in weighted):
            raise OverflowError
        return Linear.total(
            [form.times(weight) for form, weight in weighted if weight.any()] or [self.points[0].times(0.0)]
        )

    def coincide(self, first: int, second: int) -> Mask:
        """Where two points of a merged form are always equal."""
        one, other = self.points[first], self.points[second]
        return np.asarray(one.same_terms(other) & (one.constant == other.constant))

    @property
    def is_crisp(self) -> Mask:
        return self.coincide(0, 3) & self.coincide(0, 1) & self.coincide(0, 2)

    @property
    def is_curved(self) -> Mask:
        curved = np.zeros(self.size, dtype=bool)
        for piece in (*self.left.values(), *self.right.values()):
            curved |= ~is_zero(piece)
        return curved


@contextmanager
def finite_cuts(span: Span) -> Iterator[None]:
    try:
        yield
    except OverflowError:
        message = "this needs the cut at level 0 of an exponential or rational side, which never ends"
        raise error(
            Code.METHOD_MISFIT, span, message, "use a degree strictly between 0 and 1, or a bounded shape"
        ) from None


def is_zero(forms: Linear) -> Mask:
    return np.asarray((forms.counts == 0) & (forms.constant == 0))


def add_curves(*sides: Curves) -> Curves:
    shapes = dict.fromkeys(shape for side in sides for shape in side)
    return {shape: Linear.total([side[shape] for side in sides if shape in side]) for shape in shapes}


def scale_curves(side: Curves, factors: Floats) -> Curves:
    return {shape: piece.times(factors) for shape, piece in side.items()} if floats(factors).any() else {}


class Operand(NamedTuple):
    """The right factor of a product, with what is known of it: `lower` and `upper` bound each point."""

    form: Form
    lower: Floats
    upper: Floats
    is_crisp: Mask
    is_peaked: Mask

    def with_signs(self, lower: Floats, upper: Floats) -> "Operand":
        """Takes only the signs from these bounds."""
        return self._replace(
            lower=np.where(lower >= 0, np.maximum(self.lower, 0.0), self.lower),
            upper=np.where(upper <= 0, np.minimum(self.upper, 0.0), self.upper),
        )
