"""The bounds on columns that follow from rows."""

import numpy as np

from fflang.base.arrays import Floats, Ints, settled, totals
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, Rows

_WORK = 200_000_000  # entries visited, over all rounds
_MOST_ROUNDS = 2000
_ROUNDS_OF_TIGHTENING = 4
_USELESSLY_LARGE = 1e15


@np.errstate(invalid="ignore", over="ignore")
def implied_bounds(rows: Rows, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Goes on while some column gains a sign or a finite bound, so a chain of `>=` passes a sign along."""
    forms = Linear.stacked(
        [rows.forms.only(rows.sense != AT_LEAST), rows.forms.only(rows.sense != AT_MOST).times(-1.0)]
    )
    row, column, value, constant = forms
    rising = value > 0
    quiet_rounds = 0
    for _ in range(min(_MOST_ROUNDS, max(10, _WORK // (len(row) + 1)))):
        least = value * np.where(rising, lower[column], upper[column])
        endless = np.isinf(least)
        least[endless] = 0.0
        limit = -_sums_of_others(row, least, constant) / value
        usable = (totals(row, endless * 1.0, forms.size)[row] == endless) & (np.abs(limit) < _USELESSLY_LARGE)
        low, high = lower.copy(), upper.copy()
        np.minimum.at(high, column[usable & rising], limit[usable & rising])
        np.maximum.at(low, column[usable & ~rising], limit[usable & ~rising])
        clash = low > high  # an infeasible model, or rounding; the rows still say so
        low, high = np.where(clash, lower, low) + 0.0, np.where(clash, upper, high) + 0.0
        if np.array_equal(low, lower) and np.array_equal(high, upper):
            break
        quiet_rounds = 0 if _facts(low, high) > _facts(lower, upper) else quiet_rounds + 1
        lower, upper = low, high
        if quiet_rounds >= _ROUNDS_OF_TIGHTENING:
            break
    return lower, upper


def _sums_of_others(row: Ints, terms: Floats, constant: Floats) -> Floats:
    """Each term's row without it. One that outweighs the rest is never added in, since it would drown them."""

    def sums_and_sizes(terms: Floats) -> tuple[Floats, Floats]:
        sums, sizes = (totals(row, part, len(constant)) for part in (terms, np.abs(terms)))
        return (sums + constant)[row], (sizes + np.abs(constant))[row]

    sums, sizes = sums_and_sizes(terms)
    outweighs = np.abs(terms) > 0.9 * sizes
    rest, rest_sizes = sums_and_sizes(np.where(outweighs, 0.0, terms))
    return settled(np.where(outweighs, rest, sums - terms), np.where(outweighs, rest_sizes, sizes))


def _facts(lower: Floats, upper: Floats) -> int:
    return sum(int(fact.sum()) for fact in (lower >= 0, upper <= 0, np.isfinite(lower), np.isfinite(upper)))
