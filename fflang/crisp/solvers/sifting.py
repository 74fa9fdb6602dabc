"""Gives a solver only the columns of a very wide LP that matter: the cheapest, and then those that its duals call for.

A column that is left out stays at 0. Once none of them would gain, the small LP's outcome is the whole one's.
"""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, Mask, narrow, offsets, totals
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import Program

_FEWEST_COLUMNS, _COLUMNS_A_ROW = 200_000, 100
_CHEAPEST_IN_A_ROW, _ENTERING_A_ROW, _MOST_ROUNDS = 8, 3, 6
_GAIN = 1e-9


def is_very_wide(program: Program) -> bool:
    return program.is_pure_lp and program.columns.size >= max(_FEWEST_COLUMNS, _COLUMNS_A_ROW * program.rows.size)


def minimise_by_sifting(program: Program, minimise: Callable[[Program], Outcome]) -> Outcome:
    """Whatever a few rounds do not settle goes to the solver whole."""
    costs, forms = program.cost.dense(program.columns.size), program.rows.forms
    working = (program.columns.lower != 0) | _cheapest_in_each_row(forms, costs)
    for _ in range(_MOST_ROUNDS):
        if 4 * working.sum() > len(working):
            break
        found = minimise(_restricted(program, working))
        if found.status == Status.LIMIT:
            return found._replace(values=None if found.values is None else _widened(found.values, working))
        if found.duals is None:
            break
        reduced = -totals(forms.column, forms.value * found.duals.rows[forms.row], len(costs))
        if found.values is not None:  # else the duals prove the small LP infeasible, whatever its costs
            reduced += costs
        reduced[working] = found.duals.columns
        gaining = np.flatnonzero((reduced < -_GAIN) & ~working & (program.columns.upper > 0))
        if not len(gaining):
            values = None if found.values is None else _widened(found.values, working)
            return found._replace(values=values, duals=Duals(found.duals.rows, reduced))
        order = (costs if found.values is None else reduced)[gaining]
        working[gaining[_least(order, _ENTERING_A_ROW * forms.size)]] = True
    return minimise(program)


def _least(values: Floats, count: int) -> Ints:
    return np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))


def _cheapest_in_each_row(forms: Linear, costs: Floats) -> Mask:
    chosen = np.zeros(len(costs), dtype=bool)
    for columns in np.split(forms.column, offsets(forms.counts)[1:-1]):
        chosen[columns[_least(costs[columns], _CHEAPEST_IN_A_ROW)]] = True
    return chosen


def _restricted(program: Program, working: Mask) -> Program:
    place = narrow(np.cumsum(working) - 1)

    def inside(forms: Linear) -> Linear:
        kept = forms.with_entries(np.flatnonzero(working[forms.column]))
        return kept._replace(column=place[kept.column])

    rows = program.rows._replace(forms=inside(program.rows.forms))
    return evolve(program, columns=program.columns.take(working), rows=rows, cost=inside(program.cost))


def _widened(values: Floats, working: Mask) -> Floats:
    whole = np.zeros(len(working))
    whole[working] = values
    return whole
