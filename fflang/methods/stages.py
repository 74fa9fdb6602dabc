"""A method's plan of stages, and the record of following it."""

from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from attrs import define, field

from fflang.base.arrays import Floats
from fflang.base.diagnostics import Diagnostic
from fflang.checking.searching import find_any, solve_checked
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import Program, Target
from fflang.crisp.reductions.chain import Chain
from fflang.crisp.reductions.convex import RelaxIdlePairs
from fflang.crisp.solvers.options import SolverOptions
from fflang.methods.optima import Optima


class Stage(NamedTuple):
    """`label` is the criterion as the user would write it."""

    label: str
    target: Target


class Plan(NamedTuple):
    """Each stage is optimised among the optima of those before it. With no stage, any solution will do."""

    program: Program
    stages: Sequence[Stage]

    def without_idle_choices(self) -> "Plan":
        """A pair that no stage needs goes for all at once, so that an LP's stages can stay on their faces."""
        relaxing = RelaxIdlePairs([stage.target.cost for stage in self.stages] if len(self.program.pairs) else [])
        return self._replace(program=Chain([relaxing]).rewrite(self.program))


class Failure(NamedTuple):
    """A solve without an optimum, kept so that the cause can be found."""

    optima: Optima
    stage: Stage | None
    outcome: Outcome


class Stopped(Exception):
    """A solve that a method needs has no optimum; the `Run` says why."""


@define(eq=False)
class Run:
    """How far a method got. `optima` holds the stages so far, and `first` is the outcome of the first."""

    options: SolverOptions
    status: Status = Status.OPTIMAL
    values: Floats | None = None
    criteria: list[float] = field(factory=list)
    labels: list[str] = field(factory=list)
    optima: Optima | None = None
    first: Outcome | None = None
    failure: Failure | None = None
    gap: float | None = None
    interrupted: bool = False
    proved: bool | None = True
    solver: str = ""
    warnings: list[Diagnostic] = field(factory=list)

    def noted(self, outcome: Outcome) -> Outcome:
        """A run is proved only if every solve that it rests on is."""
        self.interrupted |= outcome.interrupted
        self.solver = outcome.solver or self.solver
        if self.proved is not False and not outcome.proved:
            self.proved = outcome.proved
        return outcome

    def optimise(self, program: Program, target: Target, options: SolverOptions | None = None) -> Outcome:
        return self.noted(solve_checked(program.aimed_at(target), options or self.options))

    def stop(self, optima: Optima, stage: Stage | None, outcome: Outcome) -> NoReturn:
        self.status, self.failure = outcome.status, Failure(optima, stage, outcome)
        if outcome.values is not None:
            self.values = outcome.values
        raise Stopped

    def follow(self, plan: Plan, count: int | None = None) -> None:
        """Solves the first `count` stages, or all of them."""
        self.optima = optima = Optima(plan.without_idle_choices().program)
        if not plan.stages and count is None:
            self.options.report("solving")
            if (outcome := self.noted(find_any(plan.program, self.options))).status != Status.OPTIMAL:
                self.stop(optima, None, outcome)
            self.values = outcome.values
        for number, stage in enumerate(plan.stages[:count], 1):
            self.options.report(f"solving stage {number} of {len(plan.stages)}" if plan.stages[1:] else "solving")
            if number > 1 and self.values is not None and not len(stage.target.form.value):
                self._reached(stage, self.values)
                continue
            outcome = self.noted(optima.best(stage.target, self.options))
            self.first = self.first or outcome
            if outcome.values is not None:
                self._reached(stage, outcome.values)
                if outcome.status == Status.LIMIT or self.options.gap:
                    gap = relative_gap(outcome.cost, outcome.bound)
                    self.gap = None if gap is None else max(gap, self.gap or 0.0)
            if outcome.status != Status.OPTIMAL:
                is_partial = number > 1 and outcome.status != Status.LIMIT
                self.status, self.failure = (
                    Status.PARTIAL if is_partial else outcome.status,
                    Failure(optima, stage, outcome),
                )
                return
            self.optima = optima = optima.holding(stage.target, outcome, plan.program.catalogue.part(f"stage{number}"))

    def _reached(self, stage: Stage, values: Floats) -> None:
        self.values = values
        self.criteria.append(stage.target.at(values))
        self.labels.append(stage.label)


def relative_gap(value: float, bound: float | None) -> float | None:
    return None if bound is None else abs(value - bound) / max(abs(value), abs(bound), 1e-12)
