"""Expands a constraint. No `inf` is left in the result."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fflang.analysis.bindings import Definition
from fflang.base.arrays import Ints, Mask
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error
from fflang.expansion.clauses import read_amount, read_comparison, read_weight
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import domain_of, part_of
from fflang.expansion.program import FuzzyConstraint
from fflang.expansion.reading import Arithmetic, Reader, lifted
from fflang.fuzzy.array import FuzzyArray
from fflang.syntax import tree

_LARGEST = 1e100  # products of a few such numbers stay finite


def check_range(
    reader: Reader, value: Expression, node: tree.Node, frame: Frame, may_be_infinite: bool = False
) -> None:
    """Refuses numbers that later arithmetic could not hold. Only the constant of a side may be infinite."""
    for at, numbers in enumerate(value.numbers()):
        if not len(numbers):
            continue
        sizes = np.abs(numbers.points)
        is_usable = (sizes <= _LARGEST) & ((sizes >= 1 / _LARGEST) | (sizes == 0))
        if is_usable.all():
            continue
        if at == 0 and may_be_infinite:
            is_limit = numbers.is_crisp & ~numbers.is_finite
            hint = "inf means no limit at any point; give finite points, or write just inf"
            reader.require(numbers.is_finite | is_limit, node, frame, "is partly infinite", hint, Code.NOT_FINITE)
            is_usable |= is_limit
        elif at == 0:
            reader.require(numbers.is_finite, node, frame, "is infinite", "give a finite value", Code.NOT_FINITE)
        elif not numbers.is_finite.all():
            hint = "inf can be a side of an inequality or a bound, but not a coefficient or a part of a product"
            raise error(Code.NOT_FINITE, node.span, "a number in this expression is infinite", hint)
        if not is_usable.all():
            message = "a number in this expression is too large or too small to compute with"
            raise error(Code.NOT_FINITE, node.span, message, "choose units that bring it nearer to 1")


def part_value(
    reader: Reader, statement: Definition | tree.Constraint, node: tree.Node, frame: Frame, may_be_infinite: bool
) -> Arithmetic:
    """A whole side or body, checked. An earlier expansion may have left its value."""
    parts = reader.environment.parts
    if (statement, node) not in parts:
        value = reader.arithmetic(node, frame)
        check_range(reader, lifted(value), node, frame, may_be_infinite)
        parts[statement, node] = value
    return parts[statement, node]


class Inequality(NamedTuple):
    left: Expression
    relation: str
    right: Expression

    def made_finite(self) -> tuple["Inequality", Ints, Mask]:
        """Without the rows that `inf` makes true, and with `1 <= 0` or its like for those that it makes false.

        Also gives the rows that are kept, and which of those are false.
        """
        left, right = self.left.constant.points[0], self.right.constant.points[0]
        is_infinite = np.isinf(left) | np.isinf(right)
        if not is_infinite.any():
            return self, np.arange(len(left)), is_infinite
        is_true = {"<=": left <= right, ">=": left >= right, "=": left == right}[self.relation]
        kept = np.flatnonzero(~(is_infinite & is_true))
        is_false = is_infinite[kept]
        sound = np.flatnonzero(~is_false)
        new_left, new_right = (side.take(kept[sound]).summed_into(sound, len(kept)) for side in (self.left, self.right))
        unmet = Expression(FuzzyArray.crisp(is_false * (1.0 if self.relation == ">=" else -1.0)))
        return Inequality(new_left, self.relation, Expression.total([new_right, unmet])), kept, is_false


def expand_constraint(reader: Reader, node: tree.Constraint) -> Iterator[FuzzyConstraint]:
    """A range gives two, and an inequality that `inf` makes true gives none."""
    domain, frame = domain_of(reader, node.indexing, "terms")
    sides, errors = [], Errors()
    for item in node.items:
        with errors.catching():
            sides.append(lifted(part_value(reader, node, item, frame, may_be_infinite=True)))
    errors.raise_any()
    for at in (0, 2) if len(sides) == 3 else ():
        if any(len(part.terms.target) for part in sides[at].nested()):
            hint = "write it as two constraints"
            raise error(Code.WRONG_USE, node.items[at].span, "the outer parts of a range must be constants", hint)
    name = reader.environment.model.labels[node]
    for at, relation in enumerate(node.relations):
        found, kept, is_false = Inequality(sides[at], relation, sides[at + 1]).made_finite()
        rows = frame if len(kept) == frame.size else frame.take(kept)
        tolerance, weight = read_amount(node.tolerance, reader, rows), read_weight(node.weight, reader, rows)
        if tolerance and is_false.any():  # no tolerance reaches as far as inf
            tolerance = tolerance._replace(value=tolerance.value.only(~is_false))
        by = read_comparison(node.by, reader, rows) if node.by else None
        if len(kept) or domain.width:
            opens_range = at + 1 < len(node.relations)
            yield FuzzyConstraint(name, node.span, part_of(domain, kept), *found, by, tolerance, weight, opens_range)
