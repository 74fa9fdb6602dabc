"""Rescales a program by powers of two, so that solvers' fixed tolerances suit its numbers."""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, floats, totals
from fflang.crisp.linear import Linear
from fflang.crisp.program import Program

_SMALL, _LARGE = 1e-3, 1e5
_ROUNDS = 12
# Exponents of two for right sides and bounds: the range that suits solvers best, and the widest that they bear.
_BEST_SIZES, _BEARABLE_SIZES = (7.0, 17.0), (-14.0, 36.0)
_BEST_WITH_PAIRS = (0.0, 12.0)  # their relaxations reach far beyond the data


class Scaling(NamedTuple):
    """Each original column is `unit` times the scaled one."""

    unit: Floats

    def forward(self, forms: Linear) -> Linear:
        return forms._replace(value=forms.value * self.unit[forms.column])

    def back(self, values: Floats) -> Floats:
        return values * self.unit


def _is_moderate(values: Floats) -> bool:
    sizes = np.abs(values)
    return not (((sizes < _SMALL) & (sizes > 0)) | ((sizes > _LARGE) & (sizes < np.inf))).any()


def balancing_factor(values: Floats) -> float:
    """A factor for one row or objective that brings its smallest value near 1, within what its largest allows."""
    sizes = np.log2(np.abs(values[values != 0]))
    if not len(sizes):
        return 1.0
    return float(np.exp2(np.rint(np.clip(min(-sizes.min(), 27 - sizes.max()), -1000, 1000))))


def is_ill_conditioned(scaled: Program) -> bool:
    """Whether sizes still differ widely after scaling: no choice of units helps."""
    sizes = np.abs(scaled.rows.forms.value)
    return bool(len(sizes)) and bool(sizes.max() > _LARGE * sizes.min())


def _middles(groups: Ints, values: Floats, size: int) -> Floats:
    return totals(groups, values, size) / np.maximum(np.bincount(groups, minlength=size), 1)


def to_scaled(program: Program) -> tuple[Program, Scaling | None]:
    forms, (lower, upper, integer, _) = program.rows.forms, program.columns
    if all(map(_is_moderate, (forms.value, forms.constant, lower, upper))):
        return program, None
    held = integer | evolve(program, pairs=program.pairs[:0]).entangled
    size, moves = np.log2(np.abs(forms.value)), ~held[forms.column]
    has_moving = np.bincount(forms.row[moves], minlength=forms.size) > 0
    counted = moves | ~has_moving[forms.row]
    row_shift, column_shift = np.zeros(forms.size), np.zeros(len(lower))
    for _ in range(_ROUNDS):
        row_shift = -_middles(forms.row[counted], (size + column_shift[forms.column])[counted], forms.size)
        column_shift = -_middles(forms.column[moves], (size + row_shift[forms.row])[moves], len(lower))

    # The matrix leaves one freedom in each block: all its columns up, and all its rows down.
    row_block, column_block = _blocks(forms.with_entries(moves), len(lower))
    with np.errstate(divide="ignore"):
        amounts = [
            (row_block[has_moving], (np.log2(np.abs(forms.constant)) + row_shift)[has_moving]),
            (row_block[forms.row[~counted]], (size + row_shift[forms.row])[~counted]),
            *((column_block[~held], (np.log2(np.abs(bound)) - column_shift)[~held]) for bound in (lower, upper)),
        ]
    least, most = np.full(len(lower), np.inf), np.full(len(lower), -np.inf)
    for block, amount in amounts:
        np.minimum.at(least, block[np.isfinite(amount)], amount[np.isfinite(amount)])
        np.maximum.at(most, block[np.isfinite(amount)], amount[np.isfinite(amount)])
    low, high = _BEST_WITH_PAIRS if len(program.pairs) else _BEST_SIZES
    best = np.maximum(least - low, most - high)
    bearable = np.maximum(np.minimum(best, least - _BEARABLE_SIZES[0]), most - _BEARABLE_SIZES[1])
    block_shift = np.where(np.isfinite(least), bearable, 0.0)
    unit = _power(np.where(held, 0.0, column_shift + block_shift[column_block]))
    row_shift[has_moving] -= block_shift[row_block[has_moving]]
    scaling = Scaling(unit)
    rows = program.rows._replace(forms=scaling.forward(forms).times(_power(row_shift)))
    return evolve(program, rows=rows, columns=program.columns._replace(lower=lower / unit, upper=upper / unit)), scaling


def _power(exponents: Floats) -> Floats:
    return floats(np.exp2(np.clip(np.rint(exponents), -200, 200)))


def _blocks(forms: Linear, column_count: int) -> tuple[Ints, Ints]:
    """For each row and column, the first column of its connected block."""
    column_block = np.arange(column_count)
    while True:
        row_block = np.full(forms.size, max(column_count - 1, 0))
        np.minimum.at(row_block, forms.row, column_block[forms.column])
        joined = column_block.copy()
        np.minimum.at(joined, column_block[forms.column], row_block[forms.row])
        while not np.array_equal(joined, joined[joined]):
            joined = joined[joined]
        if np.array_equal(joined, column_block):
            return row_block, column_block
        column_block = joined
