"""The bounds on columns that follow from rows."""

import numpy as np

from fflang.base.arrays import Floats, totals
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, Rows

_WORK = 200_000_000  # entries visited, over all rounds
_MOST_ROUNDS = 2000
_ROUNDS_OF_TIGHTENING = 4
_ROUNDING = 1e-13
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
        room = least - (totals(row, least, forms.size) + constant)[row]
        noise = _ROUNDING * (totals(row, np.abs(least), forms.size) + np.abs(constant))[row]
        limit = np.where(np.abs(room) <= noise, 0.0, room) / value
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


def _facts(lower: Floats, upper: Floats) -> int:
    return sum(int(fact.sum()) for fact in (lower >= 0, upper <= 0, np.isfinite(lower), np.isfinite(upper)))
