"""Evaluates the source model at a solution by plain fuzzy arithmetic, apart from the lowering."""

import numpy as np

from fflang.base.arrays import Floats, totals
from fflang.expansion.expression import Expression
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.products import multiply


def evaluate(expression: Expression, values: FuzzyArray, product: str) -> FuzzyArray:
    size, total = len(expression), expression.constant
    target, coefficient, _, variable = expression.terms
    if len(target):
        total += multiply(coefficient, values.take(variable), product).summed_into(target, size)
    for target, coefficient, _, operand in expression.brackets:
        total += multiply(coefficient, evaluate(operand, values, product), product).summed_into(target, size)
    return total


def magnitude(expression: Expression, sizes: Floats, with_constants: bool) -> Floats:
    """The sum of the terms' sizes, were each variable as large as its entry in `sizes`."""
    size = len(expression)
    target, coefficient, _, variable = expression.terms
    total = totals(target, coefficient.magnitude * sizes[variable], size)
    for target, coefficient, _, operand in expression.brackets:
        total += totals(target, coefficient.magnitude * magnitude(operand, sizes, with_constants), size)
    return total + expression.constant.magnitude if with_constants else total


def normalised(points: Floats) -> Floats:
    """Gong's rule for negative spreads: each moves to the other side, where the larger one stays."""
    a, b, c, d = points
    if (a <= b).all() and (c <= d).all():
        return points
    left, right = b - a, d - c
    new_left = np.maximum(np.maximum(left, 0), -right)
    new_right = np.maximum(np.maximum(right, 0), -left)
    return np.where((left < 0) | (right < 0), np.stack([b - new_left, b, c, c + new_right]), points)
