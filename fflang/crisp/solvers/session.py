"""One program loaded into a solver, for any number of solves under one clock."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

import numpy as np

from fflang.base.arrays import Floats, Ints
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.crisp.choices import with_choices_fixed
from fflang.crisp.linear import Linear
from fflang.crisp.program import Program, Rows
from fflang.crisp.reductions.binaries import pairs_to_binaries
from fflang.crisp.reductions.bounds import fold_bounds
from fflang.crisp.reductions.increments import to_increments
from fflang.crisp.reductions.scaling import balancing_factor, is_ill_conditioned, to_scaled
from fflang.crisp.solvers.backend import FEASIBILITY, Backend, Effort, Outcome, Status
from fflang.crisp.solvers.floor import Floored, needs_floor
from fflang.crisp.solvers.options import SolverOptions

_LARGE_LP = 2000  # columns, from which loading HiGHS pays
_STRICT_FEASIBILITY = 1e-9
_SAME_OPTIMUM = 1e-6
_NOISE = 1e-11


class Reduction(Protocol):
    def forward(self, forms: Linear) -> Linear: ...

    def back(self, values: Floats) -> Floats: ...


def _load(solver: str, program: Program) -> Backend:
    if solver == "highs":
        from fflang.crisp.solvers.highs import Highs

        return Highs(program)
    from fflang.crisp.solvers.scip import Scip

    return Scip(program)


def _for_highs(program: Program) -> Program:
    program = pairs_to_binaries(program)
    if program.quadratic or len(program.pairs):
        span = program.column_span(int(program.entangled.argmax()))
        reason = "quadratic rows" if program.quadratic else "a choice that has no finite bounds"
        hint = "use --solver scip" + ("" if program.quadratic else ", or bound the variables with within [lo, hi]")
        raise error(Code.METHOD_MISFIT, span, f"HiGHS cannot take {reason}", hint)
    return program


class Session:
    def __init__(self, program: Program, options: SolverOptions) -> None:
        self.options = options
        self._column_count = program.columns.size
        program = fold_bounds(_for_highs(program) if options.solver == "highs" else program)
        self._is_contradictory = bool((program.rows.forms.counts == 0).any())
        program, increments = to_increments(program)
        program, scaling = to_scaled(program)
        self._reductions: list[Reduction] = [increments, scaling] if scaling else [increments]
        self._program = program
        self.solver = options.solver
        if self.solver == "auto":
            # SCIP gives up on some ill-conditioned LPs that HiGHS solves.
            is_hard = program.columns.size >= _LARGE_LP or options.strict or (scaling and is_ill_conditioned(program))
            self.solver = "highs" if is_hard and program.is_pure_lp else "scip"
        self._backend: Backend | None = None

    def optimise(self, form: Linear, maximise: bool, extra: Sequence[Rows] = ()) -> Outcome:
        """The optimum of one form, under the program's rows and the `extra` ones."""
        extra = [rows.only(~rows.constant_and_true) for rows in extra]
        if self._is_contradictory or any((rows.forms.counts == 0).any() for rows in extra):
            return Outcome(Status.INFEASIBLE)
        if not self._column_count:
            return Outcome(Status.OPTIMAL, np.zeros(0), float(form.constant[0]), float(form.constant[0]))
        if self.options.is_out_of_time:
            return Outcome(Status.LIMIT)
        cost = self._forward(form.merged())
        factor = balancing_factor(cost.value) * (-1.0 if maximise else 1.0)
        reduced = [self._balanced(rows) for rows in extra if rows.size]
        outcome = self._solve(cost.times(factor), reduced, _STRICT_FEASIBILITY if self.options.strict else FEASIBILITY)
        outcome = outcome._replace(bound=None if outcome.bound is None else outcome.bound / factor)
        if outcome.values is None:
            return outcome
        lower, upper = self._program.columns[:2]
        values = np.clip(np.where(np.abs(outcome.values) < _NOISE, 0.0, outcome.values), lower, upper)
        for reduction in reversed(self._reductions):
            values = reduction.back(values)
        values = values[: self._column_count]
        return outcome._replace(values=values, objective=float(form.at(values)[0]))

    def find_any(self) -> Outcome:
        return self.optimise(Linear.of_constants(np.zeros(1)), False)

    def owners_in_proof(self) -> Ints | None:
        """After HiGHS finds an LP infeasible: the owners of the rows in its proof. Bounds are not among them."""
        rows = self._backend.rows_in_proof() if self._backend and self._program.is_pure_lp else None
        return None if rows is None else self._program.rows.labels.owner[rows]

    def _forward(self, forms: Linear) -> Linear:
        for reduction in self._reductions:
            forms = reduction.forward(forms)
        return forms

    def _balanced(self, rows: Rows) -> Rows:
        forms = self._forward(rows.forms)
        return rows._replace(forms=forms.times(balancing_factor(forms.value)))

    def _solve(self, cost: Linear, extra: Sequence[Rows], feasibility: float) -> Outcome:
        if self._backend is None:
            load = partial(_load, self.solver)
            self._backend = Floored(self._program, load) if needs_floor(self._program) else load(self._program)
        outcome = self._backend.minimise(cost, extra, Effort(self.options.deadline, self.options.gap, feasibility))
        if outcome.status == Status.INFEASIBLE_OR_UNBOUNDED:
            found = self._backend.minimise(cost.times(0.0), extra, Effort(self.options.deadline, 0.0, feasibility))
            status = {Status.OPTIMAL: Status.UNBOUNDED, Status.LIMIT: Status.LIMIT}.get(found.status, Status.INFEASIBLE)
            return Outcome(status, interrupted=found.interrupted)
        if outcome.values is None or self._program.is_pure_lp or self._program.quadratic:
            return outcome
        polished = self._polished(outcome.values, cost, extra)
        if polished.status == Status.LIMIT:
            return outcome._replace(interrupted=True, status=Status.LIMIT) if polished.interrupted else outcome
        scale = float(np.abs(cost.value * outcome.values[cost.column]).sum())
        if polished.values is not None:
            worse = polished.objective - outcome.objective > _SAME_OPTIMUM * max(scale, 1.0)
            outcome = outcome._replace(values=polished.values, objective=polished.objective, doubtful=worse)
        if (polished.values is None or outcome.doubtful) and outcome.status == Status.OPTIMAL:
            if feasibility > _STRICT_FEASIBILITY:
                again = self._solve(cost, extra, _STRICT_FEASIBILITY)
                return outcome._replace(doubtful=True) if again.status == Status.LIMIT else again
            return outcome._replace(doubtful=True)
        return outcome

    def _polished(self, values: Floats, cost: Linear, extra: Sequence[Rows]) -> Outcome:
        """Solves the LP that is left once every choice is fixed, since a solver takes 1e-7 for a binary's 0."""
        fixed = with_choices_fixed(self._program, values, self._program.columns.integer)
        backend = _load("highs" if fixed.columns.size >= _LARGE_LP else self.solver, fixed)
        return backend.minimise(cost, extra, Effort(self.options.with_grace().deadline))
