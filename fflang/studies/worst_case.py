"""The right sides, within their intervals, that leave an LP feasible and make its optimum worst.

The right sides become variables, and the plan must be optimal for them: the LP's optimality conditions, with each
slack and its multiplier as an SOS1 pair.
"""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, Mask, ints, join_floats, offsets
from fflang.base.wording import figure
from fflang.checking.searching import solve_checked
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Status
from fflang.crisp.program import AT_LEAST, AT_MOST, EQUAL, Program, ProgramBuilder, Rows, Target
from fflang.crisp.solvers.options import SolverOptions
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.expression import Expression
from fflang.expansion.halves import range_halves
from fflang.expansion.program import FuzzyProgram, VariableTable
from fflang.fuzzy.array import FuzzyArray
from fflang.methods.method import Method
from fflang.studies.effort import CutShort
from fflang.studies.intervals import case

UNBOUNDED = "the model is unbounded for all the data that make it feasible"
_OUT_OF_TIME = "the search for it reached the time limit"
_FAILED = "the search for it failed; the model may be badly scaled"
_CAPS = (1e1, 1e3, 1e6, 1e9)
_SAME = 1e-6


class NoWorstCase(Exception):
    def __init__(self, reason: str, status: str = "error") -> None:
        super().__init__(reason)
        self.reason, self.status = reason, status


class RightSides:
    """The fuzzy constants of all constraints. The two halves of a range share those of its middle."""

    def __init__(self, program: FuzzyProgram) -> None:
        self._program = program
        self._starts = offsets(ints([constraint.domain.size for constraint in program.constraints]))
        sides = [[c.left.constant for c in program.constraints], [c.right.constant for c in program.constraints]]
        low, high = (np.stack([join_floats([part.points[at] for part in side]) for side in sides]) for at in (0, 3))
        first, second = range_halves(program)
        own = low < high
        own[0, second] = False
        self._numbers = np.where(own, np.cumsum(own).reshape(own.shape) - 1, -1)
        self._numbers[0, second] = self._numbers[1, first]
        self.low, self.high = low[own], high[own]

    def _changed(self, values: Floats | None) -> FuzzyProgram:
        constraints = []
        for constraint, start, end in zip(self._program.constraints, self._starts, self._starts[1:], strict=False):
            sides = []
            for side, numbers in zip((constraint.left, constraint.right), self._numbers[:, start:end], strict=True):
                at = np.flatnonzero(numbers >= 0)
                constant = side.constant.points[0].copy()
                constant[at] = 0.0 if values is None else values[numbers[at]]
                parts = [Expression(FuzzyArray.crisp(constant), side.terms, side.brackets)]
                if values is None:
                    variables = Expression.of_variables(self._program.variables.size + numbers[at], constraint.span)
                    parts.append(variables.summed_into(at, len(side)))
                sides.append(Expression.total(parts))
            constraints.append(constraint._replace(left=sides[0], right=sides[1]))
        return evolve(self._program, constraints=constraints)

    def fixed_at(self, values: Floats) -> FuzzyProgram:
        return self._changed(np.clip(values, self.low, self.high))

    def as_variables(self) -> FuzzyProgram:
        """They follow the model's own."""
        table = self._program.variables
        like = table.declared[0]
        domain = Domain([TupleSet([np.arange(len(self.low))], ["number"])], like.domain.vocabulary)
        added = like._replace(name="right side", domain=domain, start=table.size, lower=self.low, upper=self.high)
        return evolve(self._changed(None), variables=VariableTable([*table.declared, added]))


def worst_right_sides(base: Method, program: FuzzyProgram, options: SolverOptions) -> tuple[FuzzyProgram, float]:
    """The model with those right sides, and the optimum that it must then have."""
    sides = RightSides(program)
    assembly = case(base, sides.as_variables(), is_best=False).assemble()
    lp, target, chosen = assembly.program, assembly.targets[0][0], assembly.point_columns[0, program.variables.size :]
    if not lp.is_pure_lp:
        raise NoWorstCase("the crisp program is not an LP")
    best = solve_checked(lp.aimed_at(target), options)
    if best.interrupted:
        raise CutShort
    if best.status != Status.OPTIMAL:
        reasons = {Status.UNBOUNDED: UNBOUNDED, Status.LIMIT: _OUT_OF_TIME}
        raise NoWorstCase(reasons.get(best.status, _FAILED), str(best.status))
    conditions, loss = _optimality_conditions(lp, target, chosen)
    # The cap keeps every relaxation bounded. An optimum below it is the optimum without it.
    for factor in _CAPS:
        upper = conditions.columns.upper.copy()
        upper[loss] = cap = best.cost + factor * (abs(best.cost) + 1)
        capped = conditions.with_bounds(conditions.columns.lower, upper)
        aim = Target(Linear.of_columns([loss]), True, target.owner)
        found = solve_checked(capped.aimed_at(aim), options._replace(solver="scip", gap=0.0, bases=None))
        if found.interrupted:
            raise CutShort
        if found.status == Status.LIMIT:
            known = "" if found.values is None else f"; it is {figure(target.at(found.values))} or worse"
            raise NoWorstCase(_OUT_OF_TIME + known, str(found.status))
        if found.status != Status.OPTIMAL or found.values is None or found.proved is False:
            break
        if found.values[loss] < cap - _SAME * (cap - best.cost):
            return sides.fixed_at(found.values[chosen]), target.at(found.values)
    raise NoWorstCase(_FAILED)


def _bound_rows(program: Program, inner: Mask) -> list[Rows]:
    rows = []
    for bound, sense in zip(program.columns[:2], (AT_LEAST, AT_MOST), strict=True):
        at = np.flatnonzero(inner & np.isfinite(bound))
        rows.append(Rows.of(Linear.of_columns(at).shifted(-bound[at]), sense, *program.columns.labels.take(at)))
    return rows


def _optimality_conditions(lp: Program, target: Target, given: Ints) -> tuple[Program, int]:
    """The other columns are optimal for the `given` ones. Also a column that is at most their cost."""
    inner = np.ones(lp.columns.size, dtype=bool)
    inner[given] = False
    rows, cost = lp.with_rows(_bound_rows(lp, inner)).rows, lp.aimed_at(target).cost
    is_equality, catalogue = rows.sense == EQUAL, lp.catalogue
    forms = rows.forms.times(np.where(rows.sense == AT_MOST, -1.0, 1.0))
    builder = ProgramBuilder(catalogue, evolve(lp, rows=rows.only(is_equality)))
    duals = builder.add_columns(rows.labels.owner, catalogue.part("dual"), np.where(is_equality, -np.inf, 0.0), np.inf)
    owners = rows.labels.owner[~is_equality]
    slacks = builder.add_columns(owners, catalogue.part("slack"), 0.0, np.inf)
    builder.add_rows(Rows.of(forms.only(~is_equality).minus(Linear.of_columns(slacks)), EQUAL, owners))
    builder.add_pairs(slacks, duals[~is_equality])
    balance = Linear(forms.column, duals[forms.row], forms.value, -cost.dense(lp.columns.size))
    builder.add_rows(Rows.of(balance.only(inner), EQUAL, lp.columns.labels.owner[inner]))
    loss = builder.add_column(target.owner, "loss", -np.inf, np.inf)
    builder.add_rows(Rows.of(Linear.of_columns([loss]).minus(cost), AT_MOST, target.owner))
    return builder.build(), loss
