"""Evaluates the source model at a solution by plain fuzzy arithmetic, apart from the lowering."""

import numpy as np

from fflang.base.arrays import Floats, floats, totals
from fflang.expansion.expression import Expression, OperandSigns
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.measures import Measure
from fflang.fuzzy.products import multiply


def evaluate(expression: Expression, values: FuzzyArray, product: str, signs: OperandSigns) -> FuzzyArray:
    """`signs` counts only where an operand's core is 0, and so shows no sign of its own."""
    size, parts = len(expression), [expression.constant]
    target, coefficient, _, variable = expression.terms
    if len(target):
        terms = multiply(coefficient, values.take(variable), product, signs.get((expression, None)))
        parts.append(terms.summed_into(target, size))
    for at, bracket in enumerate(expression.brackets):
        operand = evaluate(bracket.operand, values, product, signs)
        if bracket.measure:
            operand = FuzzyArray.crisp(bracket.measure.of(operand))
        terms = multiply(bracket.coefficient, operand, product, signs.get((expression, at)))
        parts.append(terms.summed_into(bracket.target, size))
    return FuzzyArray.total(parts)


def gain(measure: Measure | None) -> Floats:
    """The most by which a measure can magnify an error in the points."""
    return floats(1.0 if measure is None else sum(np.abs(weight) for weight in measure.on_points()))


def magnitude(expression: Expression, sizes: Floats) -> Floats:
    """The sum of the sizes of the terms that hold variables, were each variable as large as its entry in `sizes`."""
    size = len(expression)
    target, coefficient, _, variable = expression.terms
    total = totals(target, coefficient.magnitude * sizes[variable], size)
    for bracket in expression.brackets:
        operand = magnitude(bracket.operand, sizes) * gain(bracket.measure)
        total += totals(bracket.target, bracket.coefficient.magnitude * operand, size)
    return total


def normalised(points: Floats) -> Floats:
    """Gong's rule for negative spreads: each moves to the other side, where the larger one stays."""
    a, b, c, d = points
    if (a <= b).all() and (c <= d).all():
        return points
    left, right = b - a, d - c
    new_left = np.maximum(np.maximum(left, 0), -right)
    new_right = np.maximum(np.maximum(right, 0), -left)
    return np.where((left < 0) | (right < 0), np.stack([b - new_left, b, c, c + new_right]), points)
