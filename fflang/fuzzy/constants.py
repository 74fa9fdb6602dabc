"""Arithmetic that only constants have: on infinite values, and least and greatest. NaN marks no value."""

import numpy as np

from fflang.base.arrays import Floats, Ints, floats
from fflang.fuzzy.array import FuzzyArray, Pieces
from fflang.fuzzy.measures import Measure
from fflang.fuzzy.products import VERTEX, divide, multiply, reciprocal


def _finite_or_one(numbers: FuzzyArray) -> FuzzyArray:
    numbers = numbers.with_plain_infinities()
    return FuzzyArray(np.where(numbers.is_finite, numbers.points, 1.0), numbers.left, numbers.right)


def combined(left: FuzzyArray, right: FuzzyArray, product: str, divides: bool = False) -> FuzzyArray:
    """A product or quotient. Where a factor is infinite, each cut runs between the products of the ends."""
    operation = divide if divides else multiply
    if (finite := left.is_finite & right.is_finite).all():
        return operation(left, right, product)
    found = operation(_finite_or_one(left), _finite_or_one(right), product).only(finite)
    other = reciprocal(right, VERTEX) if divides else right
    support, core = (
        np.stack([left.points[i] * other.points[j] for i in ends for j in ends]) for ends in ((0, 3), (1, 2))
    )
    points = np.stack([support.min(axis=0), core.min(axis=0), core.max(axis=0), support.max(axis=0)])
    return FuzzyArray(np.where(finite, found.points, points), found.left, found.right)


def measured(measure: Measure, numbers: FuzzyArray) -> Floats:
    """A point with no weight may be infinite."""
    if (finite := numbers.is_finite).all():
        return measure.of(numbers)
    weighted = zip(measure.on_points(), numbers.points, strict=True)
    total = sum(np.where(np.abs(weight) < 1e-15, 0.0, weight * row) for weight, row in weighted)
    return np.where(finite, measure.of(_finite_or_one(numbers)), total)


def extremes(numbers: FuzzyArray, starts: Ints, greatest: bool) -> FuzzyArray:
    """The least or greatest of each run, point by point. No run is empty.

    A side keeps the shape of the number that gives its end of the core.
    """
    if not len(starts):
        return FuzzyArray.zeros(0)
    points = (np.maximum if greatest else np.minimum).reduceat(numbers.points, starts, axis=1)
    if not numbers.left and not numbers.right:
        return FuzzyArray(points)
    run = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(numbers)))
    keys = -numbers.points if greatest else numbers.points

    def side(pieces: Pieces, inner: int, outer: int) -> Pieces:
        source = np.lexsort((keys[outer], keys[inner], run))[starts]
        before = numbers.points[outer, source] - numbers.points[inner, source]
        stretch = np.nan_to_num((points[outer] - points[inner]) / before, nan=0.0, posinf=0.0, neginf=0.0)
        return {shape: floats(piece[source] * stretch) for shape, piece in pieces.items()}

    return FuzzyArray(points, side(numbers.left, 1, 0), side(numbers.right, 2, 3))


def products(numbers: FuzzyArray, starts: Ints, counts: Ints, product: str) -> FuzzyArray:
    """The product of each run, from left to right. An empty one is 1."""
    if numbers.is_crisp.all():
        values = np.ones(len(starts))
        if len(numbers):
            values[counts > 0] = np.multiply.reduceat(numbers.points[0], starts[counts > 0])
        return FuzzyArray.crisp(values)
    order = np.argsort(-counts, kind="stable")
    running, done = FuzzyArray.crisp(np.ones(len(starts))), []
    for step, going in enumerate(np.searchsorted(-counts[order], -np.arange(counts.max())).tolist()):
        if going < len(running):
            done.append(running.take(slice(going, None)))
        running = combined(running.take(slice(going)), numbers.take(starts[order[:going]] + step), product)
    return FuzzyArray.concatenate([running, *reversed(done)]).take(np.argsort(order))
