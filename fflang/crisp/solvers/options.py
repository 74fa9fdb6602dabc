"""Which solver to use, and for how long."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

SOLVERS = ("auto", "scip", "highs")
_GRACE_SECONDS = 2.0


class SolverOptions(NamedTuple):
    """`deadline` is on the monotonic clock. `strict` is for a second try, after an answer failed its check."""

    solver: str = "auto"
    deadline: float | None = None
    gap: float = 0.0
    strict: bool = False
    progress: Callable[[str], None] | None = None

    @property
    def is_out_of_time(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline

    def with_grace(self) -> "SolverOptions":
        """For the short solve that tidies a solution found at the deadline."""
        return self._replace(deadline=self.deadline and self.deadline + _GRACE_SECONDS, gap=0.0)

    def within(self, seconds: float) -> "SolverOptions":
        return self._replace(deadline=min(time.monotonic() + seconds, self.deadline or math.inf))

    def report(self, activity: str) -> None:
        if self.progress:
            self.progress(activity)
