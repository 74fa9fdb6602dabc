"""The optimal face of an LP: the program whose solutions are exactly its optima."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats
from fflang.checking.certificates import reduced_costs, row_values, usable
from fflang.crisp.program import EQUAL, Program

_AT_ITS_LIMIT = 1e-9


def optimal_face(program: Program, point: Floats, multipliers: Floats, tie: float) -> Program:
    """Each column with a reduced cost, and each row with a dual, is held at its bound.

    One within the share `tie` of its own terms holds nothing. Too large a share only makes the face too wide, which
    shows when a later plan falls short of this optimum.
    """
    multipliers = usable(program, multipliers)
    reduced, sizes = reduced_costs(program, multipliers)
    row, column, value, _ = program.rows.forms
    sizes = tie * (sizes + np.abs(program.cost.value).min(initial=np.inf))
    lower, upper = program.columns[:2]
    held = np.abs(reduced) > sizes
    lower, upper = (
        np.where(held & (reduced < 0) & (point == upper), upper, lower),
        np.where(held & (reduced > 0) & (point == lower), lower, upper),
    )
    binds = np.zeros(program.rows.size, dtype=bool)
    binds[row[np.abs(value * multipliers[row]) > sizes[column]]] = True
    values, row_sizes = row_values(program, point)
    binds &= np.abs(values) <= _AT_ITS_LIMIT * row_sizes
    rows = program.rows._replace(sense=np.where(binds, EQUAL, program.rows.sense))
    return evolve(program.with_bounds(lower, upper), rows=rows)
