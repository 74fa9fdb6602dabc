"""Solves an LP until the solver's claim comes with a certificate that holds."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from fflang.base.diagnostics import ModelError
from fflang.checking.certificates import cost_at, is_feasible, proves_infeasible, proves_optimal, proves_unbounded
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import NO_COST, Program
from fflang.crisp.solvers.attempt import attempt, chosen_solver, highs_takes
from fflang.crisp.solvers.options import SolverOptions


def tries(program: Program, options: SolverOptions) -> Iterator[SolverOptions]:
    """The plain way first; then tighter tolerances, the other solver, no scaling, and far numbers as they are."""
    first = chosen_solver(program, options.solver)
    yield options._replace(solver=first)
    others = [solver for solver in ("highs", "scip") if solver != first and highs_takes(program)]
    for guesses, scaled in ((True, True), (True, False), (False, True), (False, False)):
        for solver in (*others, first):
            yield options._replace(solver=solver, bases=None, strict=True, scaled=scaled, guesses=guesses)


def solve_lp(program: Program, options: SolverOptions) -> Outcome:
    """If no try is proved, the best feasible point that was met stands, or else the first claim."""
    claims: list[Outcome] = []
    failure = None
    for settings in tries(program, options):
        try:
            claim = _judged(program, attempt(program, settings), options)
        except ModelError as problem:
            failure = failure or problem
            continue
        if claim.proved or (claim.status == Status.LIMIT and (claim.interrupted or not claims)):
            return claim
        if claim.status == Status.LIMIT:
            break
        claims.append(claim)
    if failure and not claims:
        raise failure
    feasible = [claim for claim in claims if claim.values is not None and is_feasible(program, claim.values)]
    return min(feasible, key=lambda claim: claim.cost) if feasible else claims[0]


def _judged(program: Program, claim: Outcome, options: SolverOptions) -> Outcome:
    values, duals = claim.values, claim.duals
    if values is not None:
        claim = claim._replace(cost=cost_at(program, values)[0])
    if claim.status == Status.LIMIT:
        return claim
    if claim.status == Status.OPTIMAL:
        proved = values is not None and duals is not None and proves_optimal(program, values, duals.rows)
        return claim._replace(proved=proved, bound=claim.cost)
    if claim.status == Status.INFEASIBLE:
        return claim._replace(proved=duals is not None and proves_infeasible(program, duals.rows))
    if not np.any(program.cost.value):
        return claim._replace(proved=False)
    some = solve_lp(evolve(program, cost=NO_COST), options)
    if some.status != Status.OPTIMAL or some.values is None:
        return some._replace(values=None)
    return claim._replace(proved=claim.ray is not None and proves_unbounded(program, some.values, claim.ray))
