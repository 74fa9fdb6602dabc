"""Fixes the discrete choices of a solution, leaving an easier program."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Mask
from fflang.crisp.program import Program


def with_choices_fixed(program: Program, values: Floats, integers: Mask) -> Program:
    """The given integer columns keep their values, and of each pair the smaller member is held at 0."""
    lower, upper, integer, _ = program.columns
    values = np.where(integer, np.rint(values), values)
    lower, upper = np.where(integers, values, lower), np.where(integers, values, upper)
    first, second = program.pairs.T
    held = np.where(values[first] < values[second], first, second)
    lower[held] = upper[held] = 0.0
    columns = program.columns._replace(lower=lower, upper=upper, integer=integer & ~integers)
    return evolve(program, columns=columns, pairs=program.pairs[:0])
