"""Gives a solver only the columns of a wide LP that matter: some likely ones, and then those that its duals call for.

A column that is left out stays at 0. Once none of them would gain, the small LP's outcome is the whole one's.
"""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, Mask, narrow, offsets, totals
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import Program
from fflang.crisp.solvers.options import Bases

_Minimise = Callable[[Program], Outcome]
# Columns in all and for each row, from which sifting pays: from nothing, and after an LP with the same costs.
_VERY_WIDE, _WIDE = (200_000, 100), (20_000, 20)
_CHEAPEST_IN_A_ROW, _COLUMNS_A_ROW, _MOST_ROUNDS = 8, 3, 6
_GAIN = 1e-9


def _is_wider(program: Program, columns: int, columns_a_row: int) -> bool:
    return program.is_pure_lp and program.columns.size >= max(columns, columns_a_row * program.rows.size)


def minimise_by_sifting(program: Program, minimise: _Minimise, bases: Bases | None) -> Outcome:
    """Any other program, and whatever a few rounds do not settle, goes to the solver whole."""
    if not _is_wider(program, *(_VERY_WIDE if bases is None else _WIDE)):
        return minimise(program)
    costs = program.cost.dense(program.columns.size)
    if bases is None:
        return _sifted(program, costs, _cheapest_in_each_row(program.rows.forms, costs), minimise) or minimise(program)
    key = "sifting", program.rows.size, program.columns.size
    last_costs, working = bases.get(key, (None, None))
    if working is not None and np.array_equal(costs, last_costs):
        if found := _sifted(program, costs, working, minimise):
            return found
        bases[key] = None, None  # these LPs differ too much
        return minimise(program)
    found, has_failed = minimise(program), key in bases and working is None
    if found.values is not None and found.duals and not has_failed:
        working = found.values != 0
        working[_least(found.duals.columns, _COLUMNS_A_ROW * program.rows.size)] = True
        bases[key] = costs, working
    return found


def _sifted(program: Program, costs: Floats, working: Mask, minimise: _Minimise) -> Outcome | None:
    """`working` grows in place."""
    forms = program.rows.forms
    working |= program.columns.lower != 0
    for _ in range(_MOST_ROUNDS):
        if 4 * working.sum() > len(working):
            break
        found = minimise(_restricted(program, working))
        values = None if found.values is None else _widened(found.values, working)
        if found.status == Status.LIMIT:
            return found._replace(values=values)
        if found.duals is None:
            break
        reduced = -totals(forms.column, forms.value * found.duals.rows[forms.row], len(costs))
        if values is not None:  # else the duals prove the small LP infeasible, whatever its costs
            reduced += costs
        reduced[working] = found.duals.columns
        gaining = np.flatnonzero((reduced < -_GAIN) & ~working & (program.columns.upper > 0))
        if not len(gaining):
            return found._replace(values=values, duals=Duals(found.duals.rows, reduced))
        order = (costs if values is None else reduced)[gaining]
        working[gaining[_least(order, _COLUMNS_A_ROW * forms.size)]] = True
    return None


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
