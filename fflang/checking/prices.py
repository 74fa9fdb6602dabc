"""What each constraint's right side is worth: the duals of its rows, carried back to the model."""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, totals
from fflang.checking.certificates import row_values, usable
from fflang.checking.proving import solve_lp
from fflang.crisp.choices import with_choices_fixed
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import Program, Target
from fflang.crisp.solvers.options import SolverOptions
from fflang.lowering.assembly import Assembly
from fflang.lowering.fans import REACH
from fflang.lowering.lexicographic import lead_part, turn_part
from fflang.lowering.splits import SPLIT

_AT_ITS_LIMIT = 1e-9


class Prices(NamedTuple):
    """For each element of the constraints, the first criterion's change for a crisp unit added to the right side.

    If `degenerate`, a price only lies between the changes for more and for less. With `choices_fixed`, it is that
    of the LP in which whole numbers and signs stay as they are.
    """

    values: Floats
    degenerate: bool
    choices_fixed: bool


def find_prices(
    assembly: Assembly, program: Program, target: Target, outcome: Outcome, options: SolverOptions
) -> Prices | None:
    """`program`, which starts with the assembly's rows, has this `outcome` for the first stage's `target`."""
    if outcome.values is None or outcome.duals is None:
        return None
    values, multipliers = outcome.values, outcome.duals.rows
    if (loose := _without_implied_limits(program, values)) is not None:
        again = solve_lp(loose.aimed_at(target), options.with_grace())
        if again.status != Status.OPTIMAL or not again.proved or again.duals is None:
            return None
        multipliers = again.duals.rows
    problem = assembly.problem
    count, owner = int(problem.starts[-1]), assembly.program.rows.labels.owner - problem.program.variables.size
    own = np.flatnonzero((owner >= 0) & (owner < count))
    worth = usable(program, multipliers)[own] * _rates(assembly, own) * target.sign
    prices = totals(owner[own], worth, count) + 0.0
    return Prices(prices, _is_degenerate(program, values), not program.is_pure_lp or assembly.infers_signs)


def _without_implied_limits(program: Program, values: Floats) -> Program | None:
    """The plan's LP without the limits that lowering drew from the constraints; None if the plan touches none.

    Their duals would belong to those constraints, since the limits move with them.
    """
    catalogue, rows, (lower, upper, integer, labels) = program.catalogue, program.rows, program.columns
    if not len(program.pairs) and not any(family.role == SPLIT for family in catalogue.families):
        return None
    is_drawn = (catalogue.has_role(labels.owner, SPLIT) | program.entangled) & ~integer
    is_reach = rows.labels.part == catalogue.parts.get(REACH, -1)
    residuals, sizes = row_values(program, values)
    at_reach = is_reach & (np.abs(residuals) <= _AT_ITS_LIMIT * sizes)
    if not (at_reach.any() or (is_drawn & (values >= upper * (1 - _AT_ITS_LIMIT))).any()):
        return None
    loose = evolve(program, rows=rows._replace(forms=rows.forms.times(~is_reach)))
    return with_choices_fixed(loose.with_bounds(lower, np.where(is_drawn, np.inf, upper)), values, integer)


def _rates(assembly: Assembly, rows: Ints) -> Floats:
    """How much each row's form rises for a crisp unit added to its constraint's right side."""
    problem, catalogue = assembly.problem, assembly.program.catalogue
    owner, part = assembly.program.rows.labels.take(rows)
    of_element = np.zeros(int(problem.starts[-1]))
    towards_larger = np.zeros(len(of_element))
    for batch in problem.batches:
        requirement = batch.comparison.requirements(batch.relation, problem.rules.rank)[0]
        of_element[batch.elements] = -requirement.right.per_unit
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
