"""Arithmetic on single values, for the steps of a recurrence. None means: leave this case to the array evaluator."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np

from fflang.base.arrays import floats, settled
from fflang.expansion.conditions import RELATIONS
from fflang.expansion.scalars import Scalar, array_of, scalars_of
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.constants import combined
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.functions import Function, Role
from fflang.fuzzy.products import VERTEX

Shortcut = Callable[[Sequence[Scalar]], Scalar | None]
_CLEARLY_APART = 1e-12


def _points(value: Scalar) -> tuple[float, ...] | None:
    return value if isinstance(value, tuple) else (value,) * 4 if isinstance(value, float) else None


def _from_points(points: Sequence[float]) -> Scalar | None:
    if math.isnan(sum(points)):
        return None
    return points[0] if points[0] == points[3] else tuple(points)


def _by_arrays(operation: Callable[[list[FuzzyArray]], FuzzyArray], operands: Sequence[Scalar]) -> Scalar | None:
    arrays = [array_of(value) for value in operands if isinstance(value, float | tuple | FuzzyArray)]
    try:
        found = operation(arrays) if len(arrays) == len(operands) else None
    except Fault:
        return None
    return scalars_of(found)[0] if found is not None and math.isfinite(found.points.sum()) else None


def _added(terms: Sequence[float]) -> float:
    """NaN for an overflow, as for `inf - inf`."""
    try:
        found, size = math.fsum(terms), math.fsum(map(abs, terms))
    except (OverflowError, ValueError):
        return math.nan
    if (abs(found) < size / 16 and not found.is_integer()) or size > 2.0**53:
        return float(settled(floats([found]), floats([size]))[0])
    return found


def total(subtracted: Sequence[bool], terms: Sequence[Scalar]) -> Scalar | None:
    crisp = [-term if minus else term for term, minus in zip(terms, subtracted, strict=True) if isinstance(term, float)]
    if len(crisp) == len(terms):
        return None if math.isnan(found := _added(crisp)) else found
    rows = [
        [-point for point in reversed(points)] if minus else points
        for term, minus in zip(terms, subtracted, strict=True)
        if (points := _points(term))
    ]
    if len(rows) == len(terms):
        return _from_points([_added(column) for column in zip(*rows, strict=True)])
    return _by_arrays(lambda xs: FuzzyArray.total([-x if m else x for x, m in zip(xs, subtracted, strict=True)]), terms)


def product(rule: str, divided: Sequence[bool], factors: Sequence[Scalar]) -> Scalar | None:
    result = factors[0]
    for factor, divides in zip(factors[1:], divided[1:], strict=True):
        if (found := _times(rule, divides, result, factor)) is None:
            return None
        result = found
    return result


def _times(rule: str, divides: bool, left: Scalar, right: Scalar) -> Scalar | None:
    a, b = _points(left), _points(right)
    if a and b and isinstance(right, float) and (right or not divides):
        points = sorted([point / right for point in a] if divides else [point * right for point in a])
    elif a and b and not divides and (isinstance(left, float) or (rule == VERTEX and a[0] >= 0 and b[0] >= 0)):
        points = sorted([p * q for p, q in zip(a, b, strict=True)])
    else:
        return _by_arrays(lambda pair: combined(pair[0], pair[1], rule, divides), (left, right))
    return _from_points(points) if math.isfinite(sum(points)) else None


def _extreme(pick: Callable[[Sequence[float]], float], operands: Sequence[Scalar]) -> Scalar | None:
    rows = [points for operand in operands if (points := _points(operand))]
    if not rows or len(rows) < len(operands):
        return None
    found = [pick(column) for column in zip(*rows, strict=True)]
    return found[0] if found[0] == found[3] else tuple(found)


def _applied(function: Function, operands: Sequence[Scalar]) -> Scalar | None:
    if all(isinstance(operand, float) or function.takes_fuzzy(at) for at, operand in enumerate(operands)):
        return _by_arrays(function.apply, operands)
    return None


def _crisp(function: Function, operands: Sequence[Scalar]) -> Scalar | None:
    if not all(isinstance(operand, float) for operand in operands):
        return None
    found = float(function.compute(*floats(operands)[:, np.newaxis])[0])
    return found + 0.0 if math.isfinite(found) else None


@lru_cache(maxsize=64)
def _weights(function: Function, *arguments: float) -> list[float] | None:
    """A measure is linear in the points, so its value at each unit point is that point's weight."""
    try:
        units = [FuzzyArray(np.eye(4)), *(FuzzyArray.crisp(np.full(4, argument)) for argument in arguments)]
        return list(function.apply(units).points[0].tolist())
    except Fault:
        return None


def _measured(function: Function, operands: Sequence[Scalar]) -> Scalar | None:
    points, arguments = _points(operands[0]), [operand for operand in operands[1:] if isinstance(operand, float)]
    weights = _weights(function, *arguments) if points and len(arguments) == len(operands) - 1 else None
    if points and weights:
        found = 0.0
        for weight, point in zip(weights, points, strict=True):
            found += weight * point
        if math.isfinite(found):
            return found
    return _applied(function, operands)


ITERATED: dict[str, Shortcut] = {
    "sum": lambda terms: total([False] * len(terms), terms),
    "min": partial(_extreme, min),
    "max": partial(_extreme, max),
}


def for_function(function: Function) -> Shortcut | None:
    if function.role is Role.EXTREME:
        return ITERATED[function.name]
    shortcut = {Role.CRISP: _crisp, Role.MEASURE: _measured, Role.FUZZY: _applied}.get(function.role)
    return partial(shortcut, function) if shortcut else None


def compared(relation: str, left: Scalar, right: Scalar) -> bool | None:
    a, b = _points(left), _points(right)
    if not a or not b:
        return None
    pairs = list(zip(a, b, strict=True))
    if any(p != q and abs(p - q) < _CLEARLY_APART * (abs(p) + abs(q)) for p, q in pairs):
        return None
    if relation in ("=", "!="):
        return (a == b) == (relation == "=")
    verdicts = {bool(RELATIONS[relation](p, q)) for p, q in pairs}
    return verdicts.pop() if len(verdicts) == 1 else None
