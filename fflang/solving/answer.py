"""All that is known after a solve. The public `Solution`, and every way of showing one, read from this."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import define, field

from fflang.base.diagnostics import Diagnostic
from fflang.checking.prices import Prices
from fflang.checking.verification import Check, soft_satisfaction
from fflang.crisp.outcome import Status
from fflang.expansion.problem import Problem
from fflang.fuzzy.number import FuzzyNumber
from fflang.methods.method import Details, Method
from fflang.solving.constraints import ConstraintValues, constraint_values
from fflang.solving.values import Values

if TYPE_CHECKING:
    from fflang.checking.conflicts import Conflict
    from fflang.checking.runaway import Runaway


@define(eq=False, slots=False)
class Answer:
    """`values` and `check` are None when no solution was found."""

    method: Method
    status: Status
    solver: str
    gap: float | None
    interrupted: bool
    proved: bool | None
    criteria: Sequence[float] = ()
    labels: Sequence[str] = ()
    values: Values | None = None
    check: Check | None = None
    verified: bool = False
    prices: Prices | None = None
    conflict: "Conflict | None" = None
    runaway: "Runaway | None" = None
    warnings: list[Diagnostic] = field(factory=list)

    @property
    def problem(self) -> Problem:
        return self.method.problem

    @property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return dict(self.values.objectives) if self.values else {}

    @property
    def level(self) -> float | None:
        return self.method.level(self.check, self.criteria)

    @property
    def soft_satisfaction(self) -> dict[str, float]:
        return soft_satisfaction(self.problem, self.check.sides) if self.check else {}

    @cached_property
    def details(self) -> Details:
        return self.method.details(self.check)

    @cached_property
    def constraints(self) -> ConstraintValues:
        return constraint_values(self.problem, self.check.sides if self.check else (), self.prices)
