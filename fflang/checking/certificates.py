"""Checks the evidence for an LP's status by plain array arithmetic, on the program as it was lowered.

The LP is: least `c x + k`, where each row's `a x + b` has the sign of its sense, and `lower <= x <= upper`.
For multipliers `y` with those signs, and reduced costs `d = c - y A`, any feasible `x` has
`c x >= d x - y b`. Every check of duals here follows from that. Nothing is taken from a solver or a reduction but
the numbers to be checked.
"""

from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints
from fflang.crisp.program import Program

GAP = 1e-7
# Each is a share of the size of a sum's own terms.
_EPSILON = float(np.finfo(np.float64).eps)
_NO_RANGE, _STRICTLY, _ROUNDING = 1e-9, 1e-11, 1e-14
_ON_A_SMALL_ROW = 1e-8
_ROUNDS_OF_RANGES = 8


class Sums(NamedTuple):
    """Some sums, and for each the sum of its terms' sizes."""

    values: Floats
    sizes: Floats


def _sums(groups: Ints, terms: Floats, start: Floats) -> Sums:
    values, sizes = (np.bincount(groups, weights=part, minlength=len(start)) for part in (terms, np.abs(terms)))
    return Sums(start + values, np.abs(start) + sizes)


def _costs(program: Program) -> Floats:
    costs = np.zeros(program.columns.size)
    costs[program.cost.column] = program.cost.value
    return costs


def row_values(program: Program, point: Floats, with_constants: bool = True) -> Sums:
    row, column, value, constant = program.rows.forms
    used = np.flatnonzero((point != 0)[column])
    return _sums(row[used], value[used] * point[column[used]], constant * with_constants)


def cost_at(program: Program, point: Floats) -> tuple[float, float]:
    """The cost, and the size of its terms."""
    terms = np.append(program.cost.value * point[program.cost.column], program.cost.constant)
    return float(terms.sum()), float(np.abs(terms).sum())


def usable(program: Program, multipliers: Floats) -> Floats:
    """A multiplier of the wrong sign proves nothing."""
    return np.where(multipliers * program.rows.sense < 0, 0.0, multipliers)


def reduced_costs(program: Program, multipliers: Floats, with_cost: bool = True) -> Sums:
    row, column, value, _ = program.rows.forms
    return _sums(column, value * -multipliers[row], _costs(program) * with_cost)


def _excess(program: Program, values: Floats) -> Floats:
    return np.where(program.rows.sense == 0, np.abs(values), -values * program.rows.sense)


def is_feasible(program: Program, point: Floats, rows: Sums | None = None) -> bool:
    values, sizes = rows or row_values(program, point)
    lower, upper = program.columns[:2]
    allowed = _STRICTLY * sizes + _ON_A_SMALL_ROW * np.minimum(sizes, 1.0)
    in_bounds = np.isfinite(point) & (lower <= point) & (point <= upper)
    return bool(in_bounds.all() and (_excess(program, values) <= allowed).all())


@np.errstate(all="ignore")
def proves_optimal(program: Program, point: Floats, multipliers: Floats) -> bool:
    """The bound lies below the cost by `y (A x + b)`, and by what each column could still gain within its range."""
    rows = row_values(program, point)
    if not is_feasible(program, point, rows):
        return False
    multipliers = usable(program, multipliers)
    reduced, sizes = reduced_costs(program, multipliers)
    # Huge duals can hide a gain in their own rounding error, so that is charged too.
    gap = np.abs(multipliers * rows.values).sum() + _EPSILON * (sizes * np.abs(point)).sum()
    cost, cost_size = cost_at(program, point)
    allowed = GAP * max(abs(cost), 1.0) + _ROUNDING * cost_size - gap
    size, largest = np.abs(reduced), np.abs(point).max(initial=1.0)
    without_range = np.where(size <= _NO_RANGE * sizes, size * largest, np.inf)

    def gain(lower: Floats, upper: Floats) -> float:
        within_range = np.where(reduced > 0, point - lower, upper - point) * size
        return float(np.fmin(np.maximum(within_range, 0.0), without_range).sum())

    return bool(gain(*program.columns[:2]) <= allowed or gain(*_implied_ranges(program)) <= allowed)


@np.errstate(all="ignore")
def proves_infeasible(program: Program, multipliers: Floats) -> bool:
    """The combined row asks for more than any point within the bounds can give."""
    multipliers = usable(program, multipliers)
    reduced, sizes = reduced_costs(program, multipliers, with_cost=False)
    asked = -multipliers * program.rows.forms.constant

    def is_short(lower: Floats, upper: Floats) -> bool:
        least = reduced * np.where(reduced > 0, lower, upper)
        least[(np.abs(reduced) <= _STRICTLY * sizes) & ~(least > 0)] = 0.0
        return bool(asked.sum() + least.sum() > _ROUNDING * (np.abs(asked).sum() + np.abs(least).sum()))

    return is_short(*program.columns[:2]) or is_short(*_implied_ranges(program))


@np.errstate(all="ignore")
def proves_unbounded(program: Program, point: Floats, ray: Floats) -> bool:
    """The point is feasible and stays so along the ray, whose gain is far more than its rounding could buy."""
    lower, upper = program.columns[:2]
    ray = np.clip(ray, np.where(np.isinf(lower), -np.inf, 0.0), np.where(np.isinf(upper), np.inf, 0.0))
    values, sizes = row_values(program, ray, with_constants=False)
    error = np.max(_excess(program, values) / np.where(sizes > 0, sizes, 1.0), initial=0.0)
    terms = program.cost.value * ray[program.cost.column]
    gains = -terms.sum() > (_ROUNDING + 100 * error) * np.abs(terms).sum()
    return bool(error <= _STRICTLY and gains and is_feasible(program, point))


def _implied_ranges(program: Program) -> tuple[Floats, Floats]:
    """Bounds that follow from one row and the other columns' bounds, widened by their rounding error."""
    row, column, value, constant = program.rows.forms
    lower, upper = (bound.copy() for bound in program.columns[:2])
    for _ in range(_ROUNDS_OF_RANGES):
        for way in (1, -1):  # each row as `way * (a x + b) <= 0`, where its sense allows
            rising = way * value > 0
            least = way * value * np.where(rising, lower[column], upper[column])
            endless = np.isinf(least)
            least[endless] = 0.0
            sums, sizes = _sums(row, least, way * constant)
            limit = (least - sums[row] + _ROUNDING * sizes[row]) / (way * value)
            others_end = np.bincount(row, weights=endless, minlength=len(constant))[row] == endless
            known = others_end & (program.rows.sense[row] != way)
            np.minimum.at(upper, column[known & rising], limit[known & rising])
            np.maximum.at(lower, column[known & ~rising], limit[known & ~rising])
    return lower, upper
