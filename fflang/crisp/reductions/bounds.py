"""Turns rows with one column into bounds."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Mask
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Duals
from fflang.crisp.program import AT_LEAST, AT_MOST, Program, Rows
from fflang.crisp.reductions.chain import Reduction

_NEARLY_WHOLE, _RELATIVE_ERROR = 1e-9, 1e-14


@np.errstate(invalid="ignore")
def _whole_below(limits: Floats, forgiven: Floats | float) -> Floats:
    nearest = np.rint(limits)
    is_whole = np.abs(limits - nearest) <= np.minimum(forgiven + _RELATIVE_ERROR * np.abs(limits), 0.25)
    return np.where(is_whole, nearest, np.floor(limits))


def rounded_inward(
    lower: Floats, upper: Floats, integer: Mask, forgiven: Floats | float = _NEARLY_WHOLE
) -> tuple[Floats, Floats]:
    """A bound that misses a whole number only by rounding error, as 1400000 / 0.07 does, is that number."""
    if not integer.any():
        return lower, upper
    return (
        np.where(integer, 0.0 - _whole_below(-lower, forgiven), lower),
        np.where(integer, _whole_below(upper, forgiven) + 0.0, upper),
    )


class RowsToBounds(Reduction):
    """`a x <= b` becomes a bound of `b / a` on `x`, rounded inward if `x` is whole. Rows that always hold go.

    Bounds never cross: such a clash stays in rows, which every solver reads.
    Where a row gave the bound that a reduced cost `d` presses on, its dual is `d / a`.
    """

    def applies(self, program: Program) -> bool:
        return bool((program.rows.forms.counts <= 1).any() or program.columns.integer.any())

    def rewrite(self, program: Program) -> Program:
        rows, columns = program.rows, program.columns
        single = rows.forms.counts == 1
        singles = rows.only(single)
        column, value = singles.forms.column, singles.forms.value
        limit, direction = singles.right_side / value + 0.0, singles.sense * np.sign(value)
        floors, ceilings = rounded_inward(
            np.where(direction != AT_MOST, limit, -np.inf),
            np.where(direction != AT_LEAST, limit, np.inf),
            columns.integer[column],
            _NEARLY_WHOLE / np.maximum(np.abs(value), 1.0),
        )
        declared = rounded_inward(columns.lower, columns.upper, columns.integer)
        lower, upper = declared[0].copy(), declared[1].copy()
        np.maximum.at(lower, column, floors)
        np.minimum.at(upper, column, ceilings)
        crossed = lower > upper
        lower[crossed], upper[crossed] = declared[0][crossed], declared[1][crossed]
        empty = np.flatnonzero(lower > upper)
        clash = Rows.of(Linear.of_columns(empty).shifted(-upper[empty]), AT_MOST, *columns.labels.take(empty))
        upper[empty] = lower[empty]

        numbers = np.flatnonzero(single)
        self._sources = []
        for limits, bound, before in zip((floors, ceilings), (lower, upper), declared, strict=True):
            gave = np.flatnonzero((limits == bound[column]) & (limits != before[column]))
            gave = gave[np.unique(column[gave], return_index=True)[1]]
            self._sources.append((numbers[gave], column[gave], value[gave]))
        single[single] = ~crossed[column]
        self._kept = ~single & ~rows.constant_and_true
        folded = evolve(program.with_bounds(lower, upper), rows=rows.only(self._kept))
        return folded.with_rows([clash] if len(empty) else [])

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        on_rows, on_columns = np.zeros(len(self._kept)), duals.columns.copy()
        on_rows[self._kept] = duals.rows
        for (row, column, value), pressing in zip(self._sources, (np.maximum, np.minimum), strict=True):
            taken = pressing(duals.columns[column], 0.0)
            on_rows[row] += taken / value
            on_columns[column] -= taken
        return Duals(on_rows, on_columns)
