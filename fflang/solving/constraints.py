"""Every constraint at a solution: its two sides, its slack and its price."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, join_floats, join_ints, run_of
from fflang.checking.prices import Prices
from fflang.checking.verification import BatchValues
from fflang.expansion.problem import Problem
from fflang.fuzzy.array import FuzzyArray

_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


class ConstraintValues(NamedTuple):
    """In the order of the source. A range stands once, with its nearer limit on the right. NaN marks no figure."""

    problem: Problem
    elements: Ints
    left: FuzzyArray
    right: FuzzyArray
    slack: Floats
    price: Floats

    def names(self, positions: Ints | None = None) -> list[str]:
        """`positions` must rise."""
        return self.problem.constraint_names(
            (self.elements if positions is None else self.elements[positions]).tolist()
        )

    def relation(self, position: int) -> str:
        constraint = self.problem.program.constraints[int(run_of(self.problem.starts, self.elements[position]))]
        return _MIRRORED[constraint.relation] if constraint.limit_is_left else constraint.relation

    def binding(self) -> Ints:
        """Those with no slack, the dearest first."""
        found = np.flatnonzero((self.slack == 0) | (np.abs(self.price) > 0))
        return found[np.argsort(-np.nan_to_num(np.abs(self.price[found])), kind="stable")]


def constraint_values(problem: Problem, sides: Sequence[BatchValues], prices: Prices | None) -> ConstraintValues:
    elements = join_ints([found.batch.elements for found in sides])
    order = np.argsort(elements)
    elements, slack = elements[order], join_floats([found.slack for found in sides])[order]
    both = FuzzyArray.concatenate([*(found.left for found in sides), *(found.right for found in sides)])
    constraints = problem.program.constraints
    mirrored = np.array([c.limit_is_left for c in constraints], dtype=bool)[run_of(problem.starts, elements)]
    price = np.full(len(elements), np.nan) if prices is None else np.where(mirrored, -1, 1) * prices.values + 0.0
    kept = np.ones(len(elements), dtype=bool)
    for number in range(1, len(constraints) if len(elements) else 0):
        one, other = constraints[number - 1 : number + 1]
        if one.limit_is_left and one.name == other.name:
            at = other.domain.locate(one.domain.columns(), one.domain.size)
            first, second = problem.starts[number - 1] + np.flatnonzero(at >= 0), problem.starts[number] + at[at >= 0]
            is_nearer = (slack[first] < slack[second]) | (np.abs(price[first]) > np.abs(price[second]))
            price[first] = price[second] = price[first] + price[second]
            kept[np.where(is_nearer, second, first)] = False
    left, right = (order + len(order) * flipped for flipped in (mirrored, ~mirrored))
    return ConstraintValues(
        problem, elements[kept], both.take(left[kept]), both.take(right[kept]), slack[kept], price[kept]
    )
