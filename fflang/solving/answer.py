"""All that is known after a solve. The public `Solution`, and every way of showing one, read from this."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import define, field

from fflang.base.diagnostics import Diagnostic
from fflang.checking.conflicts import Conflict
from fflang.checking.runaway import Runaway
from fflang.checking.verification import Check
from fflang.crisp.solvers.backend import Status
from fflang.expansion.problem import Problem
from fflang.fuzzy.number import FuzzyNumber, number_at
from fflang.methods.presets import Aim
from fflang.methods.stages import GoalRange, Payoff
from fflang.solving.values import Values


class GoalState(NamedTuple):
    name: str
    value: float
    goal: float
    tolerance: float
    satisfaction: float


@define(eq=False)
class Answer:
    """`values` and `check` are None when no solution was found."""

    problem: Problem
    status: Status
    solver: str
    criteria: Sequence[float]
    labels: Sequence[str]
    gap: float | None
    interrupted: bool
    ranges: Sequence[GoalRange]
    payoff: Sequence[Payoff]
    tau: float | None
    origin: float | None
    level: float | None = None
    values: Values | None = None
    check: Check | None = None
    verified: bool = False
    conflict: Conflict | None = None
    runaway: Runaway | None = None
    warnings: list[Diagnostic] = field(factory=list)

    @property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return objective_values(self.problem, self.check) if self.check else {}

    @property
    def goals(self) -> list[GoalState]:
        is_maxmin = self.problem.settings.aim is Aim.MAXMIN
        return list(goal_states(self.problem, self.check, self.ranges)) if self.check and is_maxmin else []


def objective_values(problem: Problem, check: Check) -> dict[str, FuzzyNumber]:
    return {o.name: number_at(value) for o, value in zip(problem.program.objectives, check.objectives, strict=True)}


def goal_states(problem: Problem, check: Check, ranges: Sequence[GoalRange]) -> Iterator[GoalState]:
    for aim, number, (goal, tolerance) in zip(problem.goals, check.objectives, ranges, strict=False):
        value = float(aim.measures[0].of(number)[0])
        short = aim.sign * (goal - value)
        allowed = check.allowance(aim.objective.value, measure=aim.measures[0])[0]
        satisfaction = float(np.clip(1 - short / tolerance, 0, 1) if tolerance else short <= allowed)
        yield GoalState(aim.objective.name, value, goal, tolerance, satisfaction)
