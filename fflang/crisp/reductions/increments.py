"""Solves for the steps between ordered columns, which removes the rows that order them."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, narrow, offsets, ranges
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Duals
from fflang.crisp.program import EQUAL, Program
from fflang.crisp.reductions.chain import Reduction

_LONGEST_CHAIN = 3  # longer ones would fill the matrix


class StepsForPoints(Reduction):
    """For neighbouring columns with the row `x1 <= x2`, the step `s = x2 - x1 >= 0` takes the place of `x2`.

    `x2` must have no bound that `x1` does not imply. The row's dual is the reduced cost of `s`.
    """

    def rewrite(self, program: Program) -> Program:
        rows, (lower, upper, integer, _) = program.rows, program.columns
        forms, counts = rows.forms, rows.forms.counts
        candidates = np.flatnonzero((counts == 2) & (forms.constant == 0))
        starts = offsets(counts)
        at = starts[candidates]
        column, value = forms.column[at + 1], forms.value[at + 1]
        plain = ~integer & ~program.entangled
        follows = np.zeros(len(lower), dtype=bool)
        follows[1:] = plain[1:] & plain[:-1] & np.isinf(upper[1:]) & (lower[1:] <= lower[:-1])
        fits = (forms.column[at] == column - 1) & (forms.value[at] == -value) & (value * rows.sense[candidates] >= 0)
        fits &= follows[column]
        row_of = np.full(len(lower), -1, dtype=np.int32)
        row_of[column[fits]] = candidates[fits]
        position = np.arange(len(lower), dtype=np.int32)
        depth = (position - np.maximum.accumulate(np.where(row_of >= 0, 0, position))) % (_LONGEST_CHAIN + 1)
        self._depth = depth.astype(np.int8)
        self._steps = narrow(np.flatnonzero(depth))
        self._rows = row_of[self._steps]
        self._coefficients = forms.value[starts[self._rows] + 1]
        self._kept = np.ones(rows.size, dtype=bool)
        self._kept[self._rows] = False
        lower, upper = np.where(depth > 0, 0.0, lower), upper.copy()
        upper[self._steps[rows.sense[self._rows] == EQUAL]] = 0.0
        rows = rows.only(self._kept)
        rows = rows._replace(forms=self._in_steps(rows.forms))
        return evolve(program.with_bounds(lower, upper), rows=rows, cost=self._in_steps(program.cost))

    def _in_steps(self, forms: Linear) -> Linear:
        """A column of depth k is itself plus the k columns before it."""
        depth = self._depth[forms.column]
        if not depth.any():
            return forms
        column = ranges(narrow(forms.column) - depth, depth + 1)
        row, value = np.repeat(forms.row, depth + 1), np.repeat(forms.value, depth + 1)
        return Linear(row, column, value, forms.constant).merged()

    def values(self, values: Floats) -> Floats:
        values = values.copy()
        for depth in range(1, _LONGEST_CHAIN + 1):
            at = np.flatnonzero(self._depth == depth)
            values[at] += values[at - 1]
        return values

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        on_rows = np.zeros(len(self._kept))
        on_rows[self._kept] = duals.rows
        on_rows[self._rows] = duals.columns[self._steps] / self._coefficients
        return Duals(on_rows, np.where(self._depth > 0, 0.0, duals.columns))
