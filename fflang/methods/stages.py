"""Optimises targets in turn, pinning each optimum before the next."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from attrs import define, field

from fflang.base.arrays import Floats
from fflang.base.diagnostics import Diagnostic, ModelError
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, Program, Rows, Target
from fflang.crisp.solvers.backend import Outcome, Status
from fflang.crisp.solvers.session import Session

# A pin is exact unless rounding makes the next stage infeasible; then it gives, as little as will do.
_PIN_SLACKS = (0.0, 1e-11, 1e-9, 1e-7, 1e-6)


class Stage(NamedTuple):
    """`label` is the criterion as the user would write it."""

    label: str
    target: Target


class Pin(NamedTuple):
    """A target held at least as good as `value`. `size` is that of the terms which add up to it."""

    target: Target
    value: float
    size: float
    part: int

    @classmethod
    def at(cls, target: Target, values: Floats, part: int) -> "Pin":
        form = target.form
        return cls(target, float(form.at(values)[0]), float(np.abs(form.value * values[form.column]).sum()), part)

    def row(self, slack: float) -> Rows:
        form, maximise, owner = self.target
        limit = self.value + slack * (self.size or 1.0) * (-1 if maximise else 1)
        return Rows.of(form.shifted(-limit), AT_LEAST if maximise else AT_MOST, owner, self.part)


class Plan(NamedTuple):
    """What a method would have solved: `rows` are added to `program`, and hold in every stage."""

    program: Program
    stages: Sequence[Stage]
    rows: Sequence[Rows] = ()


class GoalRange(NamedTuple):
    """An objective's goal and tolerance under maxmin, stated or derived."""

    goal: float
    tolerance: float


class Payoff(NamedTuple):
    """One row of the pay-off table: all objectives, where one of them is optimal at a level."""

    optimised: str
    level: float
    values: Sequence[float]


@define(eq=False)
class Run:
    """How far a method got. On a failure, `failed` is the stage to explain, within its `program`."""

    status: Status = Status.OPTIMAL
    values: Floats | None = None
    criteria: list[float] = field(factory=list)
    labels: list[str] = field(factory=list)
    pins: list[Pin] = field(factory=list)
    gap: float | None = None
    interrupted: bool = False
    doubtful: bool = False
    solver: str = ""
    program: Program | None = None
    failed: Stage | None = None
    ranges: list[GoalRange] = field(factory=list)
    payoff: list[Payoff] = field(factory=list)
    tau: float | None = None
    origin: float | None = None
    warnings: list[Diagnostic] = field(factory=list)

    def note(self, outcome: Outcome) -> None:
        self.interrupted |= outcome.interrupted
        self.doubtful |= outcome.doubtful

    def stop(self, outcome: Outcome, program: Program, stage: Stage | None) -> None:
        self.note(outcome)
        self.status, self.program, self.failed = outcome.status, program, stage
        if outcome.values is not None:
            self.values = outcome.values


class Stopped(Exception):
    """A solve that a method needs before its stages has no optimum; the `Run` says why."""


def relative_gap(value: float, bound: float | None) -> float | None:
    return None if bound is None else abs(value - bound) / max(abs(value), abs(bound), 1e-12)


def solve_pinned(session: Session, form: Linear, maximise: bool, rows: Sequence[Rows], pins: Sequence[Pin]) -> Outcome:
    """The pinned solution is feasible, so "infeasible" here says only that the solver failed."""
    if not pins:
        return session.optimise(form, maximise, rows)
    for slack in _PIN_SLACKS:
        with suppress(ModelError):
            outcome = session.optimise(form, maximise, [*rows, *(pin.row(slack) for pin in pins)])
            if outcome.status != Status.INFEASIBLE:
                return outcome
    return Outcome(Status.INFEASIBLE)


def run_stages(plan: Plan, session: Session, run: Run, count: int | None = None) -> None:
    """Solves the first `count` stages, or all of them."""
    for number, stage in enumerate(plan.stages[:count], 1):
        form, maximise, _ = stage.target
        session.options.report(f"solving stage {number} of {len(plan.stages)}" if len(plan.stages) > 1 else "solving")
        if run.values is not None and not len(form.value):
            outcome = Outcome(Status.OPTIMAL, run.values, float(form.constant[0]), float(form.constant[0]))
        else:
            outcome = solve_pinned(session, form, maximise, plan.rows, run.pins)
        run.note(outcome)
        if outcome.values is not None:
            run.values = outcome.values
            run.criteria.append(outcome.objective + 0.0)
            run.labels.append(stage.label)
            gap = relative_gap(outcome.objective, outcome.bound)
            if outcome.status == Status.LIMIT or session.options.gap:
                run.gap = None if gap is None else max(gap, run.gap or 0.0)
        if outcome.status != Status.OPTIMAL or run.values is None:
            run.stop(outcome, plan.program.with_rows([*plan.rows, *(pin.row(0.0) for pin in run.pins)]), stage)
            if number > 1 and outcome.status != Status.LIMIT:
                run.status = Status.PARTIAL
                run.doubtful |= outcome.status == Status.INFEASIBLE
            return
        run.pins.append(Pin.at(stage.target, run.values, plan.program.catalogue.part(f"stage{number}")))
