"""Rescales a program by powers of two, so that solvers' fixed tolerances suit its numbers."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, floats, totals
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Duals
from fflang.crisp.program import Program
from fflang.crisp.reductions.chain import Reduction

_SMALL, LARGE = 1e-3, 1e5
_ROUNDS = 12
_LARGEST_COST = 27  # an exponent of two
# Exponents of two for right sides and bounds: the range that suits solvers best, and the widest that they bear.
_BEST_SIZES, _BEARABLE_SIZES = (7.0, 17.0), (-14.0, 36.0)
_BEST_WITH_PAIRS = (0.0, 12.0)  # their relaxations reach far beyond the data


class ScaleMatrix(Reduction):
    """`x = unit * x'` for each column, and each row times a factor, so that sizes come near 1.

    All are powers of two, so no digit changes. A row's dual is its factor times the scaled row's.
    """

    def applies(self, program: Program) -> bool:
        return not is_moderate(program)

    def rewrite(self, program: Program) -> Program:
        self._factor, self._unit = _factors(program)
        forms, cost = (f._replace(value=f.value * self._unit[f.column]) for f in (program.rows.forms, program.cost))
        scaled = program.with_bounds(program.columns.lower / self._unit, program.columns.upper / self._unit)
        return evolve(scaled, rows=program.rows._replace(forms=forms.times(self._factor)), cost=cost)

    def values(self, values: Floats) -> Floats:
        return values * self._unit

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        return Duals(duals.rows * self._factor, duals.columns / self._unit)


class ScaleCost(Reduction):
    """The cost times a factor that brings its smallest coefficient near 1, within what its largest allows."""

    def applies(self, program: Program) -> bool:
        return bool(len(program.cost.value))

    def rewrite(self, program: Program) -> Program:
        sizes = np.abs(program.cost.value)
        exponent = min(-np.log2(sizes.min()), _LARGEST_COST - np.log2(sizes.max()))
        self._factor = float(np.exp2(np.rint(np.clip(exponent, -1000, 1000))))
        return evolve(program, cost=program.cost.times(self._factor))

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        return Duals(duals.rows / self._factor, duals.columns / self._factor)

    def cost(self, cost: float) -> float:
        return cost / self._factor


def is_moderate(program: Program) -> bool:
    forms, columns = program.rows.forms, program.columns
    return all(map(_is_moderate, (forms.value, forms.constant, columns.lower, columns.upper)))


def _is_moderate(values: Floats) -> bool:
    sizes = np.abs(values)
    return not (((sizes < _SMALL) & (sizes > 0)) | ((sizes > LARGE) & (sizes < np.inf))).any()


def _middles(groups: Ints, values: Floats, size: int) -> Floats:
    return totals(groups, values, size) / np.maximum(np.bincount(groups, minlength=size), 1)


def _factors(program: Program) -> tuple[Floats, Floats]:
    """Each row's factor and each column's unit."""
    forms, (lower, upper, integer, _) = program.rows.forms, program.columns
    held = integer | program.in_quadratic_rows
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
    # Nothing checks a quadratic solve, so there a tiny amount must not blow up the rest.
    block_shift = np.where(np.isfinite(least), best if program.quadratic else bearable, 0.0)
    unit = _power(np.where(held, 0.0, column_shift + block_shift[column_block]))
    row_shift[has_moving] -= block_shift[row_block[has_moving]]
    return _power(row_shift), unit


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
