"""What every solver is given, and what it gives back."""

import time
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple, Protocol

from fflang.base.arrays import Floats, Mask
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.crisp.linear import Linear
from fflang.crisp.program import Rows

FEASIBILITY = 1e-7
_FOR_EVER = 1e20


class Status(StrEnum):
    OPTIMAL = "optimal"
    PARTIAL = "partial"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"


class Outcome(NamedTuple):
    """`bound` is the best objective not ruled out. `doubtful` marks an optimum that leaned on tolerances."""

    status: Status
    values: Floats | None = None
    objective: float = 0.0
    bound: float | None = None
    interrupted: bool = False
    doubtful: bool = False


class Effort(NamedTuple):
    """`deadline` is on the monotonic clock."""

    deadline: float | None
    gap: float = 0.0
    feasibility: float = FEASIBILITY

    @property
    def seconds(self) -> float:
        return _FOR_EVER if self.deadline is None else min(max(self.deadline - time.monotonic(), 0.0), _FOR_EVER)


class Backend(Protocol):
    """A loaded program. Each call minimises `cost` under the program's rows and the `extra` ones."""

    def minimise(self, cost: Linear, extra: Sequence[Rows], effort: Effort) -> Outcome: ...

    def rows_in_proof(self) -> Mask | None:
        """After an infeasible LP: the rows that its Farkas proof uses, if the solver can say."""


def solver_failed(solver: str, detail: str) -> ModelError:
    hint = "rescale very large or very small numbers, or try the other --solver"
    return error(Code.SOLVER_FAILED, None, f"{solver} could not solve this model: {detail}", hint)
