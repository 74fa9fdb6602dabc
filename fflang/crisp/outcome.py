"""What one solve of a crisp program gives."""

from enum import StrEnum
from typing import NamedTuple

from fflang.base.arrays import Floats


class Status(StrEnum):
    OPTIMAL = "optimal"
    PARTIAL = "partial"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"


class Duals(NamedTuple):
    """A multiplier for each row, with the sign of its sense, and what is then left of each column's cost."""

    rows: Floats
    columns: Floats


class Outcome(NamedTuple):
    """The evidence is `duals` at an optimum, `duals` for a cost of 0 if infeasible, and a `ray` if unbounded.

    From a solver, "unbounded" says only that there is no optimum; it may not have found a feasible point.
    `bound` is the least cost not ruled out. `proved` is None where the status rests on a solver's search.
    """

    status: Status
    values: Floats | None = None
    cost: float = 0.0
    bound: float | None = None
    duals: Duals | None = None
    ray: Floats | None = None
    interrupted: bool = False
    solver: str = ""
    proved: bool | None = None
