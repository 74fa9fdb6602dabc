"""The rank jumps where the objective is crisp, so the best crisp solution is found apart."""

import math

import numpy as np

from fflang.crisp.outcome import Status
from fflang.crisp.program import EQUAL
from fflang.methods.gyration.candidates import Candidates
from fflang.methods.gyration.region import WIDTH

_ROUNDING = 1e-9


def crisp_promise(candidates: Candidates) -> float | None:
    """The best rank that the half-spaces leave open to a crisp objective; None if they rule it out."""
    lowest, highest = -math.inf, math.inf
    noise = _ROUNDING * np.abs(candidates.best.points).max()
    for direction, least in candidates.half_spaces:
        if (rate := direction.sum()) > 0:
            lowest = max(lowest, (least - noise) / rate)
        elif rate < 0:
            highest = min(highest, (least - noise) / rate)
        elif least > noise:
            return None
    if lowest > highest:
        return None
    value = max(-lowest, highest) if candidates.sign > 0 else max(lowest, -highest, 0.0)
    return math.hypot(math.sqrt(1 / 3) - candidates.tau, value)


def meet_crisp_solutions(candidates: Candidates) -> None:
    def may_be_better() -> bool:
        promise = crisp_promise(candidates)
        return promise is not None and candidates.is_beaten_by(promise)

    if may_be_better():
        candidates.probe(WIDTH)
    if not may_be_better():
        return
    crisp, run = candidates.whole.where(candidates.whole.along(WIDTH), EQUAL), candidates.run
    if candidates.sign < 0:
        candidates.kept(crisp.nearest(np.zeros(4), run, candidates.options))
    elif candidates.kept(crisp.least(crisp.points[0].times(-1.0), run, candidates.options)).status == Status.OPTIMAL:
        candidates.kept(crisp.least(crisp.points[0], run, candidates.options))
