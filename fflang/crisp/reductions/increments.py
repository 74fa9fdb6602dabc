"""Solves for the steps of `x1 <= x2 <= x3` in place of its columns, which removes those rows."""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, narrow, offsets, runs
from fflang.crisp.linear import Linear
from fflang.crisp.program import EQUAL, Program

_LONGEST_CHAIN = 3  # longer ones would fill the matrix


class Increments(NamedTuple):
    """A column of depth k stands for itself plus the k columns before it."""

    depth: Ints

    def forward(self, forms: Linear) -> Linear:
        depth = self.depth[forms.column]
        if not depth.any():
            return forms
        column = narrow(runs(forms.column - depth, depth + 1)[1])
        return Linear(
            np.repeat(forms.row, depth + 1), column, np.repeat(forms.value, depth + 1), forms.constant
        ).merged()

    def back(self, values: Floats) -> Floats:
        values = values.copy()
        for depth in range(1, _LONGEST_CHAIN + 1):
            at = np.flatnonzero(self.depth == depth)
            values[at] += values[at - 1]
        return values


def to_increments(program: Program) -> tuple[Program, Increments]:
    rows, (lower, upper, integer, _) = program.rows, program.columns
    forms, counts = rows.forms, rows.forms.counts
    candidates = np.flatnonzero((counts == 2) & (forms.constant == 0) & (rows.sense != EQUAL))
    at = offsets(counts)[candidates]
    column, value = forms.column[at + 1], forms.value[at + 1]
    plain = ~integer & ~program.entangled
    fits = (forms.column[at] == column - 1) & (forms.value[at] == -value) & (value * rows.sense[candidates] > 0)
    fits &= plain[column] & plain[column - 1] & np.isinf(upper[column]) & (lower[column] <= lower[column - 1])
    linked = np.zeros(len(lower), dtype=bool)
    linked[column[fits]] = True
    position = np.arange(len(lower))
    depth = (position - np.maximum.accumulate(np.where(linked, 0, position))) % (_LONGEST_CHAIN + 1)
    keep = np.ones(rows.size, dtype=bool)
    keep[candidates[fits & (depth[column] > 0)]] = False
    rows, increments = rows.only(keep), Increments(depth.astype(np.int8))
    columns = program.columns._replace(lower=np.where(depth > 0, 0.0, lower))
    return evolve(program, columns=columns, rows=rows._replace(forms=increments.forward(rows.forms))), increments
