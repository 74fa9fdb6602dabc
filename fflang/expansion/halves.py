"""A range such as `0 <= x + y <= 3` is two constraints in the fuzzy program. This finds the halves again."""

import numpy as np

from fflang.base.arrays import Ints, ints, join_ints, offsets
from fflang.expansion.program import FuzzyProgram


def range_halves(program: FuzzyProgram) -> tuple[Ints, Ints]:
    """Among the elements of all constraints: each first half, whose limit is on the left, and its second half."""
    constraints, firsts, seconds = program.constraints, [], []
    starts = offsets(ints([constraint.domain.size for constraint in constraints]))
    for number in range(1, len(constraints)):
        one, other = constraints[number - 1 : number + 1]
        if one.limit_is_left and one.name == other.name and one.domain.size and other.domain.size:
            at = other.domain.locate(one.domain.columns(), one.domain.size)
            firsts.append(starts[number - 1] + np.flatnonzero(at >= 0))
            seconds.append(starts[number] + at[at >= 0])
    return join_ints(firsts), join_ints(seconds)
