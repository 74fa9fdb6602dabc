"""Keeps the relaxations of an SOS1 program bounded.

With pairs that have no bounds, the LP relaxation is often unbounded, and SCIP then drops parts of its
search: it calls unbounded programs optimal or infeasible. So it minimises `max(cost, floor)` instead.
That cuts off no solution, and an optimum above the floor is the true one.
"""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from fflang.crisp.choices import with_choices_fixed
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import AT_LEAST, Program, ProgramBuilder, Rows

_STEP = 10.0
_ON_THE_FLOOR = 1e-5
_SMALLEST_ENTRY = 1e-3  # the cost becomes a row, where a solver would overlook much smaller ones


def needs_floor(program: Program) -> bool:
    is_open = bool(np.isinf(program.columns.upper[program.pairs]).any())
    return is_open and not program.quadratic and bool(len(program.cost.value))


def minimise_above_floor(program: Program, minimise: Callable[[Program], Outcome]) -> Outcome:
    sizes, constant = np.abs(program.cost.value), float(program.cost.constant[0])
    unit = min(sizes.max(), sizes.min() / _SMALLEST_ENTRY)
    outcome = _descend(evolve(program, cost=program.cost.shifted(-constant).times(1 / unit)), minimise)
    bound = None if outcome.bound is None else outcome.bound * unit + constant
    return outcome._replace(cost=outcome.cost * unit + constant, bound=bound)


def _descend(program: Program, minimise: Callable[[Program], Outcome]) -> Outcome:
    floor = -_STEP * float(np.abs(program.rows.forms.constant).max(initial=1.0))
    while True:
        builder = ProgramBuilder(program.catalogue, program)
        builder.cost = Linear.of_columns([builder.add_column(0, "", floor, np.inf)])
        builder.add_rows(Rows.of(builder.cost.minus(program.cost), AT_LEAST, 0))
        outcome = minimise(builder.build())
        if outcome.values is None:
            return outcome
        values, clear = outcome.values[:-1], floor * (1 - _ON_THE_FLOOR)
        bound = outcome.bound if outcome.bound is not None and outcome.bound > clear else None
        found = outcome._replace(values=values, cost=float(program.cost.at(values)[0]), bound=bound)
        if outcome.status != Status.OPTIMAL or (outcome.cost > clear and bound is not None):
            return found
        # With its choices fixed it is an ordinary program, which is unbounded or shows how far to go down.
        lower, upper, integer, _ = program.columns
        piece = minimise(with_choices_fixed(program, values, integer & np.isfinite(upper - lower)))
        if piece.status == Status.UNBOUNDED:
            return Outcome(Status.UNBOUNDED)
        if piece.status == Status.LIMIT:
            return found._replace(status=Status.LIMIT, interrupted=piece.interrupted)
        floor = _STEP * min(floor, piece.cost)
