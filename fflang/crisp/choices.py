"""Fixes the discrete choices of a solution, leaving an easier program."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Mask, exact_totals
from fflang.crisp.linear import Linear
from fflang.crisp.program import Program

# A row of whole numbers alone, such as `0.333333333333 * 3 = 1`, is met within these shares.
_MET, _OF_ONE_STEP = 1e-11, 1e-7


def with_choices_fixed(program: Program, values: Floats, integers: Mask) -> Program:
    """The given integer columns keep their values, and of each pair the smaller member is held at 0."""
    lower, upper, integer, _ = program.columns
    values = np.where(integer, np.rint(values), values)
    lower, upper = np.where(integers, values, lower), np.where(integers, values, upper)
    first, second = program.pairs.T
    held = np.where(values[first] < values[second], first, second)
    lower[held] = upper[held] = 0.0
    columns = program.columns._replace(lower=lower, upper=upper, integer=integer & ~integers)
    rows = program.rows._replace(forms=_put_in(program.rows.forms, values, integers))
    return evolve(program, columns=columns, rows=rows, pairs=program.pairs[:0])


def _put_in(forms: Linear, values: Floats, known: Mask) -> Linear:
    """Known terms join the constants, so that a big one that cancels does not widen its row's tolerance."""
    rest, gone = (forms.with_entries(known[forms.column] == is_known) for is_known in (False, True))
    rows = np.append(gone.row, np.arange(forms.size))
    constant = exact_totals(rows, np.append(gone.value * values[gone.column], forms.constant), forms.size)
    least = np.full(forms.size, np.inf)
    np.minimum.at(least, gone.row, np.abs(gone.value))
    allowed = np.minimum(_MET * gone.sizes_at(values), _OF_ONE_STEP * least)
    return rest._replace(constant=np.where((rest.counts == 0) & (np.abs(constant) <= allowed), 0.0, constant))
