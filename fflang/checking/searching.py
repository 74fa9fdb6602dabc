"""Solves any crisp program. With integers or splits the solver must search, and only its edges can be checked."""

import numpy as np
from attrs import evolve

from fflang.base.diagnostics import ModelError
from fflang.checking.certificates import cost_at
from fflang.checking.proving import solve_lp, tries
from fflang.crisp.choices import with_choices_fixed
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import NO_COST, Program
from fflang.crisp.reductions.convex import RelaxIdlePairs
from fflang.crisp.reductions.switches import has_endless_switch
from fflang.crisp.solvers.attempt import attempt, chosen_solver
from fflang.crisp.solvers.options import SolverOptions

_SAME_COST, _ROUNDING, _NOISE_IN_A_ZERO = 1e-7, 1e-10, 1e-15
_WIDE_RANGE = 1e5


def solve_checked(program: Program, options: SolverOptions) -> Outcome:
    if program.is_pure_lp:
        return solve_lp(program, options)
    if (relaxing := RelaxIdlePairs()).applies(program):
        return relaxing.back(solve_checked(relaxing.rewrite(program), options))
    chosen_solver(program, options.solver)  # raises if the one that was asked for cannot take it
    return _first_claim(program, options) if program.quadratic else _Search(program, options).result()


def find_any(program: Program, options: SolverOptions) -> Outcome:
    return solve_checked(evolve(program, cost=NO_COST), options)


def _first_claim(program: Program, options: SolverOptions) -> Outcome:
    """Quadratic rows have no certificate, so another try follows only where the solver gives up."""
    failures = []
    for settings in tries(program, options):
        try:
            return attempt(program, settings)
        except ModelError as problem:
            failures.append(problem)
    raise failures[0]


def _is_delicate(program: Program) -> bool:
    """Whether numbers differ so widely that a search's tolerances can pass over the best plan."""
    forms, (_, upper, integer, _) = program.rows.forms, program.columns
    on_choices = (integer | program.entangled)[forms.column]
    rows = np.zeros(forms.size, dtype=bool)
    rows[forms.row[on_choices]] = True
    numbers = np.abs(np.concatenate([forms.value[rows[forms.row]], forms.constant[rows], upper[program.pairs].ravel()]))
    return any(
        part.max(initial=0.0, where=part < np.inf) > _WIDE_RANGE * part.min(initial=np.inf, where=part > 0)
        for part in (np.append(numbers, 1.0), np.abs(program.cost.value))
    )


class _Search:
    """A plan counts only as the proved optimum of the LP that is left once its choices are fixed."""

    def __init__(self, program: Program, options: SolverOptions) -> None:
        self._program, self._options = program, options
        self._relaxation: Outcome | None = None
        self._best: Outcome | None = None

    def _relaxed(self) -> Outcome:
        if self._relaxation is None:
            self._relaxation = solve_lp(self._program.relaxed(), self._options._replace(gap=0.0))
        return self._relaxation

    def result(self) -> Outcome:
        program = self._program
        may_run_away = np.isinf(program.cost.extent(*program.columns[:2])[0][0])
        if may_run_away and not len(program.pairs) and (relaxed := self._relaxed()).status != Status.OPTIMAL:
            # Whole numbers can follow any ray of the relaxation, so only feasibility is in question.
            if relaxed.status == Status.UNBOUNDED and relaxed.proved:
                return self._unbounded_if_feasible()
            if relaxed.proved or relaxed.status == Status.LIMIT:
                return relaxed._replace(values=None)
        return self._searched()

    def _unbounded_if_feasible(self) -> Outcome:
        some = find_any(self._program, self._options)
        status = Status.UNBOUNDED if some.status == Status.OPTIMAL else some.status
        return Outcome(status, interrupted=some.interrupted, solver=some.solver, proved=some.proved)

    def _searched(self) -> Outcome:
        """Tries until a claim stands: at once if its plan bears it out, or when a second try agrees."""
        claims: list[Outcome] = []
        failure, wanted = None, 2 if _is_delicate(self._program) and len(self._program.cost.value) else 1
        for settings in tries(self._program, self._options):
            if settings.strict and settings.solver == "highs" and has_endless_switch(self._program):
                continue  # its search may never end
            try:
                claim = attempt(self._program, settings)
            except ModelError as problem:
                failure = failure or problem
                continue
            if final := self._weighed(claim, claims):
                return final
            claims.append(claim)
            if self._best and sum(map(self._is_borne_out, claims)) >= wanted:
                return self._best
            if not self._best and sum(other.status == Status.INFEASIBLE for other in claims) > wanted:
                return claim
        if failure and not claims:
            raise failure
        if self._best:
            return self._best._replace(proved=False)
        refusals = [claim for claim in claims if claim.status == Status.INFEASIBLE]
        return refusals[0] if len(refusals) > 1 else (refusals or claims)[0]._replace(proved=False)

    def _weighed(self, claim: Outcome, earlier: list[Outcome]) -> Outcome | None:
        """Keeps the claim's plan if it is the best so far. Gives an outcome only if that ends the matter."""
        if claim.status == Status.INFEASIBLE:
            relaxed = self._relaxed()
            return relaxed if relaxed.status == Status.INFEASIBLE and relaxed.proved else None
        if claim.status == Status.UNBOUNDED:
            is_possible = len(self._program.cost.value) and self._relaxed().status != Status.OPTIMAL
            return self._unbounded_if_feasible() if is_possible else None
        if claim.values is not None:
            fixed = with_choices_fixed(self._program, claim.values, self._program.columns.integer)
            rest = solve_lp(fixed, self._options.with_grace())
            claim = claim._replace(interrupted=claim.interrupted or rest.interrupted)
            if rest.status == Status.UNBOUNDED and rest.proved:
                return rest._replace(proved=None)
            if rest.status == Status.LIMIT and not self._best:
                return claim._replace(status=Status.LIMIT)
            if rest.status == Status.OPTIMAL and rest.proved and (not self._best or rest.cost < self._best.cost):
                self._best = claim._replace(values=rest.values, cost=rest.cost, duals=rest.duals)
        if claim.status != Status.LIMIT and not claim.interrupted:
            return None
        if self._best and not claim.interrupted and any(map(self._is_borne_out, earlier)):
            return self._best._replace(status=Status.OPTIMAL)  # only the second opinion ran out of time
        found = self._best or claim._replace(values=None)
        return found._replace(status=Status.LIMIT, bound=claim.bound, interrupted=claim.interrupted)

    def _is_borne_out(self, claim: Outcome) -> bool:
        """Whether the best plan costs what the claim says. A solver takes 1e-7 for a binary's 0, and may say less."""
        best = self._best
        if claim.status != Status.OPTIMAL or best is None or best.values is None:
            return False
        allowed = _SAME_COST * abs(best.cost) + _ROUNDING * max(cost_at(self._program, best.values)[1], 1.0)
        allowed += _NOISE_IN_A_ZERO * np.abs(self._program.cost.value).max(initial=0.0)
        return bool(-allowed <= claim.cost - best.cost <= allowed + self._options.gap * abs(claim.cost))
