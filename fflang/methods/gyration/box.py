"""The linear solves that give the radius of gyration its origin, its tau, and bounds on the objective's points."""

import math

import numpy as np

from fflang.base.arrays import floats
from fflang.base.codes import Code
from fflang.base.diagnostics import diagnostic, error
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import EQUAL
from fflang.fuzzy.array import STANDING_FOR, Kind
from fflang.lowering.assembly import Assembly
from fflang.methods.gyration.candidates import Candidates
from fflang.methods.gyration.program import Box
from fflang.methods.optima import Optima
from fflang.methods.stages import Run, Stage

_PADDING = 1e-9
_ORIGIN = [0.0] * 4


class BoxFinder:
    def __init__(self, assembly: Assembly, run: Run, candidates: Candidates) -> None:
        self._assembly, self._run, self._candidates = assembly, run, candidates
        self._span = assembly.problem.goals[0].objective.span

    def find(self, tau: float | None, origin: float | None) -> Box:
        """None stands for `auto`."""
        candidates, form = self._candidates, self._assembly.forms[0]
        kind = Kind.CRISP if form.is_crisp[0] else Kind.TRIANGULAR if form.coincide(1, 2)[0] else Kind.TRAPEZOIDAL
        maximise, ends = candidates.aim.maximise, {}
        if math.isfinite(least := self._fix_origin_and_tau(tau, origin)):
            ends[0, False] = least
        for key in ((at, upward) for at in STANDING_FOR[kind] for upward in (False, True)):
            if key not in ends:
                ends[key] = self._extreme(*key, may_be_endless=not maximise)
        lower, upper = (floats([ends[at, upward] for at in STANDING_FOR[kind]]) for upward in (False, True))
        if kind != Kind.CRISP:
            self._meet_crisp_solutions()
        if not maximise:
            # No point of a number lies further from 0 than 3 ry, so any solution bounds the better ones.
            self._kept(candidates.nearest(_ORIGIN))
            least_across = np.clip(candidates.tau, math.sqrt(1 / 6), math.sqrt(1 / 3)) - candidates.tau
            reach = 3.001 * math.sqrt(max(candidates.best_rank**2 * (1 + 1e-12) - least_across**2, 0.0))
            lower, upper = np.maximum(lower, -reach), np.minimum(upper, reach)
        padding = _PADDING * np.abs([lower, upper]).max()
        return Box(candidates.points, lower - padding * (lower != 0), upper + padding * (upper != 0), kind)

    def _fix_origin_and_tau(self, tau: float | None, origin: float | None) -> float:
        """Gives the objective's least value, less the origin."""
        run, candidates = self._run, self._candidates
        least = self._extreme(0, False, may_be_endless=True)
        if math.isinf(least) and (tau is None or origin is None):
            option = "tau" if tau is None else "origin"
            message = f"{option} = auto needs the objective's least value, and it has none"
            hint = f"give a number, as in rog({option} = 0), or bound the model"
            raise error(Code.METHOD_MISFIT, self._span, message, hint)
        candidates.origin = origin = least if origin is None else origin
        least -= origin
        candidates.tau = least if tau is None else tau
        candidates.points = [point.shifted(-origin) for point in candidates.points]
        if least < -_PADDING * max(abs(origin), 1.0):
            message = "the objective can be negative, and the radius of gyration cannot tell Z from -Z"
            hint = "rog(tau = 0, origin = auto) measures from the lowest value"
            run.warnings.append(diagnostic(Code.NEGATIVE_OBJECTIVE, self._span, message, hint))
        return least

    def _kept(self, outcome: Outcome) -> Outcome:
        if self._candidates.keep(outcome).status == Status.LIMIT:
            self._run.stop(Optima(self._assembly.program), None, outcome)
        return outcome

    def _extreme(self, at: int, maximise: bool, may_be_endless: bool) -> float:
        target = self._candidates.aim._replace(form=self._candidates.points[at], maximise=maximise)
        outcome = self._kept(self._candidates.optimise(target.form, maximise))
        if outcome.status == Status.UNBOUNDED and may_be_endless:
            return math.inf if maximise else -math.inf
        if outcome.status != Status.OPTIMAL:
            self._run.stop(Optima(self._assembly.program), Stage("a point of the objective", target), outcome)
        return -target.sign * outcome.cost + 0.0

    def _meet_crisp_solutions(self) -> None:
        """The rank jumps where the objective is crisp, so the best crisp solution is found apart."""
        candidates = self._candidates
        crisp = [candidates.row(candidates.width, EQUAL)]
        if not candidates.aim.maximise:
            self._kept(candidates.nearest(_ORIGIN, crisp))
        elif self._kept(self._candidates.optimise(candidates.points[0], True, crisp)).values is not None:
            self._kept(self._candidates.optimise(candidates.points[0], False, crisp))
