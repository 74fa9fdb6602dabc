"""What each constraint's right side is worth: the duals of its rows, carried back to the model."""

from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, totals
from fflang.checking.certificates import row_values, usable
from fflang.crisp.program import Program
from fflang.lowering.assembly import Assembly
from fflang.lowering.lexicographic import lead_part, turn_part

_AT_ITS_LIMIT = 1e-9


class Prices(NamedTuple):
    """For each element of the constraints, the first criterion's change for a crisp unit added to the right side.

    If `degenerate`, a price only lies between the changes for more and for less. With `choices_fixed`, it is that
    of the LP in which whole numbers and signs stay as they are.
    """

    values: Floats
    degenerate: bool
    choices_fixed: bool


def find_prices(assembly: Assembly, program: Program, values: Floats, multipliers: Floats, sign: float) -> Prices:
    """`program` is the first stage's, which starts with the assembly's rows; `sign` is 1 if that stage maximises."""
    problem = assembly.problem
    count, owner = int(problem.starts[-1]), assembly.program.rows.labels.owner - problem.program.variables.size
    own = np.flatnonzero((owner >= 0) & (owner < count))
    worth = usable(program, multipliers)[own] * _rates(assembly, own) * sign
    prices = totals(owner[own], worth, count) + 0.0
    return Prices(prices, _is_degenerate(program, values), not program.is_pure_lp or assembly.infers_signs)


def _rates(assembly: Assembly, rows: Ints) -> Floats:
    """How much each row's form rises for a crisp unit added to its constraint's right side."""
    problem, catalogue = assembly.problem, assembly.program.catalogue
    owner, part = assembly.program.rows.labels.take(rows)
    of_element = np.zeros(int(problem.starts[-1]))
    towards_larger = np.zeros(len(of_element))
    for batch in problem.batches:
        of_element[batch.elements] = -batch.comparison.requirements(batch.relation, problem.rules.rank)[
            0
        ].right.per_unit
        towards_larger[batch.elements] = 1.0 if batch.relation == "<=" else -1.0
    element = owner - problem.program.variables.size
    rates = of_element[element]
    for number, criterion in enumerate(problem.rules.criteria, 1):
        leads = part == catalogue.parts.get(lead_part(number), -1)
        rates[leads] = towards_larger[element[leads]] * criterion.per_unit
        rates[part == catalogue.parts.get(turn_part(number), -1)] = 0.0
    return rates


def _is_degenerate(program: Program, values: Floats) -> bool:
    """More limits meet at the plan than it takes to fix it."""
    lower, upper = program.columns[:2]
    residuals, sizes = row_values(program, values)
    rows = (np.abs(residuals) <= _AT_ITS_LIMIT * sizes) & (program.rows.forms.counts > 0)
    # A column without a bound rests at 0 when nothing fixes it.
    resting = (values == lower) | (values == upper) | ((values == 0) & np.isinf(lower) & np.isinf(upper))
    return bool(rows.sum() + resting.sum() > len(values))
