"""Which solver to use, how, and for how long."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

SOLVERS = ("auto", "scip", "highs")
_GRACE_SECONDS = 2.0
_FOR_EVER = 1e20
# What the last LP left for the next, such as its basis: by who left it, and its counts of rows and columns.
Bases = dict[tuple[str, int, int], Any]


class SolverOptions(NamedTuple):
    """`deadline` is on the monotonic clock. With `bases`, an LP starts where the last one like it ended.

    `strict`, `scaled` and `guesses` are for further tries: tighter tolerances, no rescaling, and far numbers left as
    they are. With `only_signs`, the search is over many bounded sign choices, and SCIP is set for that.
    """

    solver: str = "auto"
    deadline: float | None = None
    gap: float = 0.0
    progress: Callable[[str], None] | None = None
    bases: Bases | None = None
    strict: bool = False
    scaled: bool = True
    guesses: bool = True
    only_signs: bool = False

    @property
    def seconds(self) -> float:
        return _FOR_EVER if self.deadline is None else min(max(self.deadline - time.monotonic(), 0.0), _FOR_EVER)

    @property
    def feasibility(self) -> float:
        return 1e-9 if self.strict else 1e-7

    @property
    def is_out_of_time(self) -> bool:
        return not self.seconds

    def with_grace(self) -> "SolverOptions":
        """For the short solve that tidies a solution found at the deadline."""
        return self._replace(deadline=self.deadline and self.deadline + _GRACE_SECONDS, gap=0.0)

    def within(self, seconds: float) -> "SolverOptions":
        return self._replace(deadline=min(time.monotonic() + seconds, self.deadline or math.inf))

    def warm(self) -> "SolverOptions":
        return self if self.bases is not None else self._replace(bases={})

    def report(self, activity: str) -> None:
        if self.progress:
            self.progress(activity)
