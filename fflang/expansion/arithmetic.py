"""Sums and products, written out or over indices."""

from collections.abc import Callable, Sequence

import numpy as np

from fflang.base.arrays import Mask, offsets
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, ModelError, error, listed
from fflang.expansion.calls import not_linear
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import iterate
from fflang.expansion.literals import plain_terms
from fflang.expansion.reading import Arithmetic, Reader, lifted
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.constants import combined, extremes, products
from fflang.fuzzy.functions import FUNCTIONS
from fflang.fuzzy.products import reciprocal
from fflang.syntax import tree

_NO_LIMIT = "inf means no limit; it can be a side of an inequality or a bound, so guard this use with a condition"


def checked(
    reader: Reader, numbers: FuzzyArray, was_finite: Callable[[], Mask], node: tree.Node, frame: Frame
) -> FuzzyArray:
    """Only `inf` may give `inf`. `was_finite` tells in which rows no operand was infinite."""
    if (finite := numbers.is_finite).all():
        return numbers
    reader.require(finite | ~was_finite(), node, frame, "is too large", "use a larger unit", Code.NOT_FINITE)
    hint = "inf - inf, 0*inf and inf/inf have none; guard it with a condition, as in if cap < inf"
    reader.require(~np.isnan(numbers.points).any(axis=0), node, frame, "has no value", hint, Code.NO_VALUE)
    return numbers.with_plain_infinities()


def _checked_like(
    reader: Reader, value: Arithmetic, operands: Sequence[Arithmetic], node: tree.Node, frame: Frame
) -> Arithmetic:
    def was_finite() -> Mask:
        return np.asarray(np.logical_and.reduce([lifted(operand).constant.is_finite for operand in operands]))

    numbers = checked(reader, lifted(value).constant, was_finite, node, frame)
    return value if isinstance(value, Expression) else numbers


def total(reader: Reader, node: tree.Sum, frame: Frame) -> Arithmetic:
    plain: Expression | None = None
    others: Sequence[int] = range(len(node.items))
    if frame.size == 1 and not frame.indices:
        plain, others = plain_terms(reader, node)
    parts: list[Arithmetic] = [] if plain is None else [plain]
    errors = Errors()
    for at in others:
        try:
            part = reader.arithmetic(node.items[at], frame)
            parts.append(-part if node.inverted[at] else part)
        except ModelError as problem:
            errors.add(problem)
    errors.raise_any()
    if len(parts) == 1:
        return parts[0]
    numbers = [part for part in parts if isinstance(part, FuzzyArray)]
    found = FuzzyArray.total(numbers) if len(numbers) == len(parts) else Expression.total([*map(lifted, parts)])
    return _checked_like(reader, found, parts, node, frame)


def product(reader: Reader, node: tree.Product, frame: Frame) -> Arithmetic:
    rule = reader.environment.product
    result = reader.arithmetic(node.items[0], frame)
    for at, divides in enumerate(node.inverted[1:], 1):
        operands = result, factor = result, reader.arithmetic(node.items[at], frame)
        if isinstance(factor, Expression):
            if divides or isinstance(result, Expression):
                raise _not_linear(reader, node, divides)
            before = tree.Node(node.items[0].span.to(node.items[at - 1].span))
            reader.require(result.is_finite, before, frame, "is an infinite coefficient", _NO_LIMIT, Code.NOT_FINITE)
            result = factor.times(result, node.span)
        elif isinstance(result, Expression):
            problem = "is an infinite coefficient"
            reader.require(factor.is_finite, node.items[at], frame, problem, _NO_LIMIT, Code.NOT_FINITE)
            result = result.times(reciprocal(factor, rule) if divides else factor, node.span)
        else:
            result = combined(result, factor, rule, divides)
        result = _checked_like(reader, result, operands, node, frame)
    return result


def _not_linear(reader: Reader, node: tree.Product, divides: bool) -> ModelError:
    names = sorted(
        {used.name for used in reader.bindings.definitions_in(node) if isinstance(used, tree.VarDeclaration)}
    )
    message = f"{node.span.brief} is not linear: it {'divides' if divides else 'multiplies a variable'} by a variable"
    hint = f"of {listed(names) or 'the variables in it'}, declare with param any that is meant to be a constant"
    return error(Code.NOT_LINEAR, node.span, message, hint)


def iterated(reader: Reader, node: tree.Iterated, frame: Frame) -> Arithmetic:
    inner = iterate(reader, node.indexing, frame, "terms")
    body = reader.arithmetic(node.body, inner.frame)

    def was_finite() -> Mask:
        return ~np.isin(np.arange(frame.size), inner.outer_rows[~lifted(body).constant.is_finite])

    if node.operator == "sum":
        found = body.summed_into(inner.outer_rows, frame.size)
        numbers = checked(reader, lifted(found).constant, was_finite, node, frame)
        return found if isinstance(found, Expression) else numbers
    if isinstance(body, Expression):
        function = FUNCTIONS.get(node.operator)
        raise not_linear(node, function.linear if function else "sum them instead, or multiply only parameters")
    counts = np.bincount(inner.outer_rows, minlength=frame.size)
    starts = offsets(counts)[:-1]
    if node.operator == "prod":
        return checked(reader, products(body, starts, counts, reader.environment.product), was_finite, node, frame)
    hint = "guard it with a condition, as in if card(S) > 0 then ... else ..."
    reader.require(counts > 0, node, frame, "runs over an empty set", hint, Code.NO_VALUE)
    return extremes(body, starts, node.operator == "max")
