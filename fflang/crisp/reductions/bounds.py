"""Turns rows with one column into bounds."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Mask
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, Program, Rows

_NEARLY_WHOLE = 1e-9


def rounded_inward(lower: Floats, upper: Floats, integer: Mask) -> tuple[Floats, Floats]:
    if not integer.any():
        return lower, upper
    return (
        np.where(integer, np.ceil(lower - _NEARLY_WHOLE) + 0.0, lower),
        np.where(integer, np.floor(upper + _NEARLY_WHOLE) + 0.0, upper),
    )


def fold_bounds(program: Program) -> Program:
    """Also drops rows that always hold. Bounds never cross: such a clash stays in rows, which every solver reads."""
    rows, columns = program.rows, program.columns
    counts = rows.forms.counts
    if (counts > 1).all() and not columns.integer.any():
        return program
    single = counts == 1
    singles = rows.only(single)
    column, value = singles.forms.column, singles.forms.value
    limit, direction = singles.right_side / value + 0.0, singles.sense * np.sign(value)
    lower, upper = columns.lower.copy(), columns.upper.copy()
    np.maximum.at(lower, column[direction != AT_MOST], limit[direction != AT_MOST])
    np.minimum.at(upper, column[direction != AT_LEAST], limit[direction != AT_LEAST])
    lower, upper = rounded_inward(lower, upper, columns.integer)
    crossed = lower > upper
    extra = []
    if crossed.any():
        declared = rounded_inward(columns.lower, columns.upper, columns.integer)
        lower, upper = np.where(crossed, declared[0], lower), np.where(crossed, declared[1], upper)
        empty = np.flatnonzero(lower > upper)
        extra = [Rows.of(Linear.of_columns(empty).shifted(-upper[empty]), AT_MOST, *columns.labels.take(empty))]
        upper[empty] = lower[empty]
        single[single] = ~crossed[column]
    folded = columns._replace(lower=lower, upper=upper)
    return evolve(program, columns=folded, rows=rows.only(~single & ~rows.constant_and_true)).with_rows(extra)
