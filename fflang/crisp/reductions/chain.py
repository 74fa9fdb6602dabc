"""What a reduction is, and how several run in a row."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from fflang.base.arrays import Floats
from fflang.crisp.outcome import Duals, Outcome
from fflang.crisp.program import Program


class Reduction(ABC):
    """Rewrites one program, and keeps what it needs to carry that program's outcome back."""

    def applies(self, program: Program) -> bool:
        return True

    @abstractmethod
    def rewrite(self, program: Program) -> Program: ...

    def values(self, values: Floats) -> Floats:
        return values

    def ray(self, ray: Floats) -> Floats:
        return self.values(ray)

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        """Without the cost, they are a proof of infeasibility."""
        return duals

    def cost(self, cost: float) -> float:
        return cost

    def back(self, outcome: Outcome) -> Outcome:
        values, duals, ray, bound = outcome.values, outcome.duals, outcome.ray, outcome.bound
        return outcome._replace(
            values=None if values is None else self.values(values),
            duals=None if duals is None else self.duals(duals, values is not None),
            ray=None if ray is None else self.ray(ray),
            cost=self.cost(outcome.cost),
            bound=None if bound is None else self.cost(bound),
        )


class Chain(Reduction):
    """Those of the reductions that apply, each to what the one before it made."""

    def __init__(self, reductions: Iterable[Reduction]) -> None:
        self._reductions = reductions
        self._applied: list[Reduction] = []

    def rewrite(self, program: Program) -> Program:
        for reduction in self._reductions:
            if reduction.applies(program):
                program = reduction.rewrite(program)
                self._applied.append(reduction)
        return program

    def back(self, outcome: Outcome) -> Outcome:
        for reduction in reversed(self._applied):
            outcome = reduction.back(outcome)
        return outcome
