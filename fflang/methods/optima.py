"""The solutions that are best for some targets in turn, and the best of them for one more."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats
from fflang.base.diagnostics import ModelError
from fflang.checking.certificates import GAP
from fflang.checking.faces import optimal_face
from fflang.checking.searching import solve_checked
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import AT_LEAST, AT_MOST, Program, Rows, Target
from fflang.crisp.solvers.options import SolverOptions

# Shares of a reduced cost's own terms. The widest face on which nothing is lost is the true one.
_TIES = (1e-9, 1e-12, 1e-15)
_ROUNDING = 1e-14
# A row is exact unless rounding makes the next stage infeasible; then it gives, as little as will do.
_ROW_SLACKS = (0.0, 1e-13, 1e-11, 1e-9, 1e-7)


class Held(NamedTuple):
    """A target that must stay as good as at `values`. With proved `multipliers`, it has a face."""

    target: Target
    values: Floats
    multipliers: Floats | None = None
    part: int = 0

    @property
    def size(self) -> float:
        return float(self.target.form.sizes_at(self.values)[0])

    def row(self, slack: float) -> Rows:
        form, maximise, owner = self.target
        limit = self.target.at(self.values) - self.target.sign * slack * (self.size or 1.0)
        return Rows.of(form.shifted(-limit), AT_LEAST if maximise else AT_MOST, owner, self.part)

    def loss(self, outcome: Outcome) -> float:
        """What a plan gives up of this target beyond rounding error. A ray gives up all or nothing."""
        form, sign = self.target.form, self.target.sign
        if outcome.values is not None:
            rounding = _ROUNDING * (self.size + float(form.sizes_at(outcome.values)[0]))
            return max(sign * (self.target.at(self.values) - self.target.at(outcome.values)) - rounding, 0.0)
        terms = np.zeros(0) if outcome.ray is None else form.value * outcome.ray[form.column]
        return np.inf if -sign * terms.sum() > 100 * _ROUNDING * np.abs(terms).sum() else 0.0

    def is_reached_by(self, outcome: Outcome) -> bool:
        return self.loss(outcome) <= GAP * max(abs(self.target.at(self.values)), 1.0)


class Optima:
    """In an LP, earlier optima are held by staying on their face; elsewhere, by a row for each."""

    def __init__(self, program: Program, held: Sequence[Held] = ()) -> None:
        self.program, self.held = program, tuple(held)

    def holding(self, target: Target, outcome: Outcome, part: int = 0) -> "Optima":
        """`outcome` is what `best` gave for that target."""
        assert outcome.values is not None
        multipliers = outcome.duals.rows if outcome.proved and outcome.duals else None
        if multipliers is not None and len(multipliers) != self.program.rows.size:
            multipliers = None
        return Optima(self.program, [*self.held, Held(target, outcome.values, multipliers, part)])

    def with_rows(self, slack: float = 0.0) -> Program:
        return self.program.with_rows([held.row(slack) for held in self.held])

    def best(self, target: Target, options: SolverOptions) -> Outcome:
        """The earlier plan is feasible, so after a first stage "infeasible" says only that the solvers failed."""
        if not self.held:
            return solve_checked(self.program.aimed_at(target), options)
        on_face = None
        if self.program.is_pure_lp and all(held.multipliers is not None for held in self.held):
            on_face = self._on_face(target, options)
        if on_face and (on_face.proved or on_face.status == Status.LIMIT):
            return on_face
        for slack in _ROW_SLACKS:
            with suppress(ModelError):
                outcome = solve_checked(self.with_rows(slack).aimed_at(target), options)
                if outcome.status != Status.INFEASIBLE:
                    return self._judged(outcome)
        return on_face or Outcome(Status.INFEASIBLE, proved=False)

    def face(self, tie: float = _TIES[0]) -> Program:
        program = self.program
        for target, values, multipliers, _ in self.held:
            assert multipliers is not None
            program = optimal_face(program.aimed_at(target), values, multipliers, tie)
        return program

    def _on_face(self, target: Target, options: SolverOptions) -> Outcome | None:
        found = None
        for tie in _TIES:
            try:
                outcome = solve_checked(self.face(tie).aimed_at(target), options)
            except ModelError:
                break
            if outcome.status == Status.INFEASIBLE or (found and not outcome.proved):
                break
            found = outcome
            if not any(held.loss(outcome) for held in self.held):
                break
        return found and self._judged(found)

    def _judged(self, outcome: Outcome) -> Outcome:
        reaches = outcome.status == Status.LIMIT or all(held.is_reached_by(outcome) for held in self.held)
        return outcome if reaches else outcome._replace(proved=False)
