"""The linear solves that give the radius of gyration its origin, its tau, and bounds on the objective's points."""

import math

import numpy as np

from fflang.base.arrays import floats
from fflang.base.codes import Code
from fflang.base.diagnostics import diagnostic, error
from fflang.crisp.outcome import Status
from fflang.fuzzy.array import STANDING_FOR, Kind
from fflang.lowering.assembly import Assembly
from fflang.methods.gyration.candidates import Candidates
from fflang.methods.gyration.program import Box
from fflang.methods.optima import Optima
from fflang.methods.stages import Stage

_PADDING = 1e-9


class BoxFinder:
    """For `tau` and `origin`, None stands for `auto`."""

    def __init__(self, assembly: Assembly, candidates: Candidates, tau: float | None, origin: float | None) -> None:
        self._candidates, self._span, form = candidates, assembly.problem.goals[0].objective.span, assembly.forms[0]
        self.kind = Kind.CRISP if form.is_crisp[0] else Kind.TRIANGULAR if form.coincide(1, 2)[0] else Kind.TRAPEZOIDAL
        self._ends: dict[tuple[int, int], float] = {}
        self._has_met_nearest = False
        self._fix_origin_and_tau(tau, origin)

    def loose(self) -> Box:
        """From few solves, but a trapezoid's search needs all. It shrinks as better solutions are met."""
        candidates = self._candidates
        if self.kind == Kind.TRAPEZOIDAL:
            lower, upper = ([self._end(at, way) for at in range(4)] for way in (-1, 1))
        else:
            lower, upper = [self._end(0, -1)] * 4, [self._end(3, 1) if candidates.sign > 0 else math.inf] * 4
        if not candidates.solutions:
            self._meet_the_nearest_to_0()
        return self._box(lower, upper)

    def tight(self) -> Box:
        lower, upper = ([self._end(at, way) for at in STANDING_FOR[self.kind]] for way in (-1, 1))
        if self._candidates.sign < 0:
            self._meet_the_nearest_to_0()
        return self._box(lower, upper)

    def _meet_the_nearest_to_0(self) -> None:
        candidates = self._candidates
        if not self._has_met_nearest:
            candidates.kept(candidates.whole.nearest(np.zeros(4), candidates.run, candidates.options))
            self._has_met_nearest = True

    def _box(self, least: list[float], most: list[float]) -> Box:
        candidates, lower, upper = self._candidates, floats(least), floats(most)
        if candidates.sign < 0:
            # No point of a number lies further from 0 than 3 ry, so any solution bounds the better ones.
            least_across = np.clip(candidates.tau, math.sqrt(1 / 6), math.sqrt(1 / 3)) - candidates.tau
            reach = 3.001 * math.sqrt(max(candidates.best_rank**2 * (1 + 1e-12) - least_across**2, 0.0))
            lower, upper = np.maximum(lower, -reach), np.minimum(upper, reach)
        padding = _PADDING * np.abs([lower, upper]).max()
        return Box(lower - padding * (lower != 0), upper + padding * (upper != 0), self.kind)

    def _fix_origin_and_tau(self, tau: float | None, origin: float | None) -> None:
        candidates = self._candidates
        least = self._extreme(0, -1, may_be_endless=True)
        if math.isinf(least) and (tau is None or origin is None):
            option = "tau" if tau is None else "origin"
            message = f"{option} = auto needs the objective's least value, and it has none"
            hint = f"give a number, as in rog({option} = 0), or bound the model"
            raise error(Code.METHOD_MISFIT, self._span, message, hint)
        candidates.move_origin(origin := least if origin is None else origin)
        least -= origin
        candidates.tau = least if tau is None else tau
        if math.isfinite(least) or candidates.sign < 0:
            self._ends[0, -1] = least
        if least < -_PADDING * max(abs(origin), 1.0):
            message = "the objective can be negative, and the radius of gyration cannot tell Z from -Z"
            hint = "rog(tau = 0, origin = auto) measures from the lowest value"
            candidates.run.warnings.append(diagnostic(Code.NEGATIVE_OBJECTIVE, self._span, message, hint))

    def _end(self, at: int, way: int) -> float:
        if (at, way) not in self._ends:
            self._ends[at, way] = self._extreme(at, way, may_be_endless=self._candidates.sign < 0)
        return self._ends[at, way]

    def _extreme(self, at: int, way: int, may_be_endless: bool) -> float:
        candidates = self._candidates
        outcome = candidates.probe(np.eye(4)[at] * -way)
        if outcome.status == Status.UNBOUNDED and may_be_endless:
            return way * math.inf
        if outcome.status != Status.OPTIMAL:
            program, points, aim = candidates.whole
            stage = Stage("a point of the objective", aim._replace(form=points[at], maximise=way > 0))
            candidates.run.stop(Optima(program), stage, outcome)
        return -way * outcome.cost + 0.0
