"""Keeps the relaxations of an SOS1 program bounded.

With pairs that have no bounds, the LP relaxation is often unbounded, and SCIP then drops parts of its
search: it calls unbounded programs optimal or infeasible. So it minimises `max(cost, floor)` instead.
That cuts off no solution, and an optimum above the floor is the true one.
"""

from collections.abc import Callable, Sequence

import numpy as np

from fflang.crisp.choices import with_choices_fixed
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, Builder, Program, Rows
from fflang.crisp.solvers.backend import Backend, Effort, Outcome, Status

_STEP = 10.0
_ON_THE_FLOOR = 1e-5


def needs_floor(program: Program) -> bool:
    return not program.quadratic and bool(np.isinf(program.columns.upper[program.pairs]).any())


class Floored:
    def __init__(self, program: Program, load: Callable[[Program], Backend]) -> None:
        self._program, self._load = program, load
        builder = Builder(program.catalogue, program)
        self._level = Linear.of_columns([builder.add_column(0, "", -np.inf, np.inf)])
        self._backend = load(builder.build())

    def minimise(self, cost: Linear, extra: Sequence[Rows], effort: Effort) -> Outcome:
        unit, constant = np.abs(cost.value).max(initial=0.0) or 1.0, float(cost.constant[0])
        outcome = self._descend(cost.shifted(-constant).times(1 / unit), extra, effort)
        bound = None if outcome.bound is None else outcome.bound * unit + constant
        return outcome._replace(objective=outcome.objective * unit + constant, bound=bound)

    def _descend(self, cost: Linear, extra: Sequence[Rows], effort: Effort) -> Outcome:
        floor = -_STEP * float(np.abs(self._program.rows.forms.constant).max(initial=1.0))
        above_cost = Rows.of(self._level.minus(cost), AT_LEAST, 0)
        while True:
            rows = [*extra, above_cost, Rows.of(self._level.shifted(-floor), AT_LEAST, 0)]
            outcome = self._backend.minimise(self._level, rows, effort)
            if outcome.values is None:
                return outcome
            values, clear = outcome.values[:-1], floor * (1 - _ON_THE_FLOOR)
            bound = outcome.bound if outcome.bound is not None and outcome.bound > clear else None
            found = outcome._replace(values=values, objective=float(cost.at(values)[0]), bound=bound)
            if outcome.status != Status.OPTIMAL or (outcome.objective > clear and bound is not None):
                return found
            # With its choices fixed it is an ordinary program, which is unbounded or shows how far to go down.
            lower, upper, integer, _ = self._program.columns
            fixed = with_choices_fixed(self._program, values, integer & np.isfinite(upper - lower))
            piece = self._load(fixed).minimise(cost, extra, effort)
            if piece.status in (Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED):
                return Outcome(Status.UNBOUNDED)
            if piece.status == Status.LIMIT:
                return found._replace(status=Status.LIMIT, interrupted=piece.interrupted)
            floor = _STEP * min(floor, piece.objective)

    def rows_in_proof(self) -> None:
        return None
