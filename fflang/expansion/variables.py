"""Each variable's elements and bounds. A bound that no pair of crisp numbers can hold becomes a constraint."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fflang.analysis.kinds import Inferred
from fflang.analysis.traits import FREE, NONNEGATIVE, NONPOSITIVE, Traits, stated_traits
from fflang.base.arrays import Floats, Mask
from fflang.base.codes import Code
from fflang.expansion.constraints import Inequality, check_range
from fflang.expansion.environment import Elements
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import domain_of, part_of
from fflang.expansion.program import FuzzyConstraint, Variable
from fflang.expansion.reading import Reader
from fflang.fuzzy.array import FuzzyArray
from fflang.syntax import tree

_SIGN_BOUNDS = {NONNEGATIVE: (0.0, np.inf), NONPOSITIVE: (-np.inf, 0.0), FREE: (-np.inf, np.inf)}


class Declared(NamedTuple):
    """`constraints` come from fuzzy bounds, and from those that `inf` makes false; `fuzzy_bounds` are the former."""

    node: tree.VarDeclaration
    elements: Elements
    traits: Traits
    lower: Floats | float
    upper: Floats | float
    constraints: list[FuzzyConstraint]
    fuzzy_bounds: list[tree.Node]

    def variable(self, inferred: Inferred) -> Variable:
        node, is_boxed = self.node, bool(self.node.lower or self.node.upper)
        sign = self.traits.sign or NONNEGATIVE
        if is_boxed:
            sign = NONNEGATIVE if np.all(self.lower >= 0) else NONPOSITIVE if np.all(self.upper <= 0) else FREE
        reason = "it follows from its bounds" if node.lower else "the default"
        reason = "declared" if self.traits.sign == sign or self.traits.binary else reason
        return Variable(
            node.name,
            node.span,
            *self.elements,
            inferred,
            self.traits.integer,
            self.lower,
            self.upper,
            is_boxed,
            reason,
        )


def declare(reader: Reader, node: tree.VarDeclaration, start: int) -> Declared:
    traits = stated_traits(node)
    reader.sides(node.shape)
    domain, frame = domain_of(reader, node.indexing, "variables")
    reader.environment.limits.check("variables", start + domain.size, "the model has at least {} variables", node.span)
    elements = Elements(domain, start)
    lower: Floats | float
    upper: Floats | float
    lower, upper = (0.0, 1.0) if traits.binary else _SIGN_BOUNDS[traits.sign or (FREE if node.lower else NONNEGATIVE)]
    if not node.lower and not node.upper:
        return Declared(node, elements, traits, lower, upper, [], [])
    constraints, fuzzy = list[FuzzyConstraint](), []
    for bound, relation in ((node.lower, ">="), (node.upper, "<=")):
        if bound is None:
            continue
        limits = reader.number(bound, frame)
        ends = limits.points[0]
        is_plain = limits.is_crisp & (ends != (np.inf if relation == ">=" else -np.inf))
        if relation == "<=":
            upper = np.minimum(upper, np.where(is_plain, ends, np.inf))
        else:
            keeps_sign = (ends >= 0) & (traits.sign is None)
            lower = np.maximum(lower, np.where(is_plain, ends, np.where(keeps_sign, 0.0, -np.inf)))
        fuzzy += [] if limits.is_crisp.all() else [bound]
        constraints += _as_constraint(reader, elements, bound, relation, limits, ~is_plain, frame)
    spans = sorted(bound.span[1:] for bound in (node.lower, node.upper) if bound)
    where = tree.Node(node.span._replace(start=spans[0][0], end=spans[-1][1]))
    hint = "write within [lo, hi] with lo <= hi, on the side of 0 that the sign allows"
    if not node.lower and not traits.sign:
        hint = "a variable is nonnegative unless it is declared free, or has a lower bound"
    reader.require(np.asarray(lower <= upper), where, frame, "leaves no value", hint, Code.BAD_TRAIT)
    return Declared(node, elements, traits, lower, upper, constraints, fuzzy)


def _as_constraint(
    reader: Reader, elements: Elements, bound: tree.Node, relation: str, limits: FuzzyArray, wanted: Mask, frame: Frame
) -> Iterator[FuzzyConstraint]:
    if not len(rows := np.flatnonzero(wanted)):
        return
    frame, limit = frame.take(rows), Expression(limits.take(rows))
    check_range(reader, limit, bound, frame, may_be_infinite=True)
    found = Inequality(Expression.of_variables(elements.start + rows, bound.span), relation, limit).made_finite()[0]
    name, domain = reader.environment.model.labels[bound], part_of(elements.domain, rows)
    yield FuzzyConstraint(name, bound.span, domain, *found)
