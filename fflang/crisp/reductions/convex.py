"""Drops the choice in a pair where nothing is gained by making both columns positive."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Mask
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, Program
from fflang.crisp.reductions.chain import Reduction


def idle_pairs(program: Program, costs: Sequence[Linear]) -> Mask:
    """Where taking the same amount off both columns breaks no row, and raises none of the costs."""
    pairs, (lower, _, integer, _) = program.pairs, program.columns
    is_plain = (lower == 0) & ~integer & (np.bincount(pairs.ravel(), minlength=len(lower)) == 1)
    idle = (is_plain & ~program.in_quadratic_rows)[pairs].all(axis=1)
    pair_of = np.full(len(lower), -1)
    pair_of[pairs[idle]] = np.flatnonzero(idle)[:, None]
    forms = Linear.stacked([program.rows.forms, *costs])
    forms = forms.with_entries(pair_of[forms.column] >= 0)
    together = forms._replace(column=pair_of[forms.column]).merged()
    sense = np.append(program.rows.sense, np.full(len(costs), AT_MOST))[together.row]
    idle[together.column[together.value * sense >= 0]] = False
    return np.asarray(idle)


class RelaxIdlePairs(Reduction):
    """`plus` and `minus` need not exclude each other where their sum is only pressed down, as under a convex `max`.

    Taking the smaller off both makes any solution a true one that costs no more. The duals stay as they are.
    """

    def __init__(self, later_costs: Sequence[Linear] = ()) -> None:
        self._later_costs = later_costs

    def applies(self, program: Program) -> bool:
        if not len(program.pairs):
            return False
        self._idle = idle_pairs(program, [program.cost, *self._later_costs])
        return bool(self._idle.any())

    def rewrite(self, program: Program) -> Program:
        self._relaxed = program.pairs[self._idle]
        return evolve(program, pairs=program.pairs[~self._idle])

    def values(self, values: Floats) -> Floats:
        values = values.copy()
        values[self._relaxed] -= values[self._relaxed].min(axis=1, keepdims=True)
        return values
