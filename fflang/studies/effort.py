"""How hard each solve tries, and what it may take over from the one before."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any, NamedTuple

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.crisp.solvers.options import SOLVERS, SolverOptions
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Method
from fflang.solving.answer import Answer
from fflang.solving.solve import solve

Progress = Callable[[str], None]


def check_amount(name: str, value: object) -> None:
    if value is not None and not (isinstance(value, Real) and float(value) >= 0):
        raise error(Code.BAD_REQUEST, None, f"{name} is {value!r}", "give a number that is not negative")


def check_count(name: str, value: Any, least: int) -> None:
    is_whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if not is_whole or value < least:
        raise error(Code.BAD_REQUEST, None, f"{name} is {value!r}", f"give a whole number of {least} or more")


class Effort(NamedTuple):
    """Each solve gets its own time limit."""

    time_limit: float | None
    gap: float | None
    solver: str

    def options(self, progress: Progress | None = None) -> SolverOptions:
        check_amount("time_limit", self.time_limit)
        check_amount("gap", self.gap)
        if self.solver not in SOLVERS:
            raise error(Code.BAD_REQUEST, None, f"there is no solver called {self.solver}", f"use {', '.join(SOLVERS)}")
        options = SolverOptions(self.solver, None, min(float(self.gap or 0.0), 1e9), progress)
        if self.time_limit is None or math.isinf(self.time_limit):
            return options
        return options.within(float(self.time_limit))


class CutShort(KeyboardInterrupt):
    """A solver took the Ctrl-C, and gave the best that it had."""

    def __init__(self, answer: Answer | None = None) -> None:
        super().__init__(answer)
        self.answer = answer


class Lane:
    """Serves one chunk of a study's steps, which run in order. `previous` is what the step before gave."""

    def __init__(self, effort: Effort, is_warm: bool) -> None:
        self._effort = effort
        self._bases = effort.options().warm().bases if is_warm else None
        self.previous: Any = None

    def options(self) -> SolverOptions:
        return self._effort.options()._replace(bases=self._bases)

    def solve(self, method: Method, assembly: Assembly | None = None, explain_failure: bool = False) -> Answer:
        answer = solve(method, assembly or method.assemble(), self.options(), explain_failure)
        if answer.interrupted:
            raise CutShort(answer)
        return answer
