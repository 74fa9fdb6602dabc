"""Optimises the radius-of-gyration rank globally."""

import math
from contextlib import suppress

import numpy as np

from fflang.base.arrays import Floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Span, diagnostic
from fflang.crisp.outcome import Status
from fflang.fuzzy.array import Kind
from fflang.methods.gyration.beating import find_better
from fflang.methods.gyration.box import BoxFinder
from fflang.methods.gyration.candidates import SAME_RANK, Candidates
from fflang.methods.gyration.crisp import crisp_promise, meet_crisp_solutions
from fflang.methods.gyration.hulls import Hulls, Unsettled
from fflang.methods.gyration.program import NEARLY_CRISP, Box
from fflang.methods.optima import Held, Optima
from fflang.methods.stages import Stopped, relative_gap

LABEL = "radius of gyration"
_LARGE_LP = {Kind.TRIANGULAR: 5000, Kind.TRAPEZOIDAL: 20_000}  # columns, from which the hulls are the faster
_MUCH_FINER = 8


class GlobalSearch:
    def __init__(self, candidates: Candidates, boxes: BoxFinder, span: Span) -> None:
        self._run, self._candidates, self._boxes, self._span = candidates.run, candidates, boxes, span
        program = candidates.whole.program
        is_large = program.is_pure_lp and program.columns.size >= _LARGE_LP.get(boxes.kind, 0)
        self._hulls = Hulls(candidates, boxes, self._note_bound) if is_large else None
        self._box: Box | None = None
        self._bound: float | None = None
        self._has_met_crisp = False

    def solve(self) -> None:
        run, candidates = self._run, self._candidates
        with suppress(Stopped):
            self._search()
        if run.status not in (Status.OPTIMAL, Status.LIMIT) or not candidates.solutions:
            return
        best, (program, points, aim) = candidates.best.values, candidates.whole
        run.values, run.criteria, run.labels = best, [candidates.best_rank], [LABEL]
        ends = (aim._replace(form=point, maximise=up) for point in points for up in (False, True))
        run.optima = Optima(program, [Held(target, best) for target in ends])
        if run.status == Status.LIMIT or run.options.gap:
            run.gap = relative_gap(run.criteria[0], self._best_not_ruled_out())

    def _search(self) -> None:
        candidates = self._candidates
        if self._boxes.kind == Kind.CRISP:  # the rank rises with the size, so linear solves meet the optimum
            self._boxes.tight()
            self._bound, self._has_met_crisp = candidates.best_rank, True
            return
        self._new_box()
        self._run.options.report("solving for the radius of gyration")
        candidates.climb(candidates.best)
        while True:
            box, found = self._new_box(), self._better(0.0)
            if found is not None and not box.is_nearly_crisp(found[1], 1):
                self._keep(*found)
                found = None
            if not self._has_met_crisp:
                meet_crisp_solutions(candidates)
                self._has_met_crisp = True
            if self._new_box().unit * _MUCH_FINER > box.unit:  # else the search was too coarse for what it found
                break
        if found is not None:
            self._search_beside_the_jump(box, *found)

    def _new_box(self) -> Box:
        self._box = self._boxes.loose() if self._hulls else self._boxes.tight()
        return self._box

    def _search_beside_the_jump(self, box: Box, values: Floats, points: Floats) -> None:
        """With no area the core's share is free, so this optimum may be one that no solution has or comes near."""
        promised = self._bound
        if not box.is_nearly_crisp(points, 0.01) or crisp_promise(self._candidates) is None:  # else it is noise
            self._keep(values, points)
        wider = self._better(NEARLY_CRISP * box.unit)
        if wider is not None and not box.is_nearly_crisp(wider[1], 10):
            self._keep(*wider)
        elif wider is not None and promised is not None:
            self._warn_of_jump(promised)

    def _better(self, least_width: float) -> tuple[Floats, Floats] | None:
        """The values and the points of the best solution, if it beats the best one known."""
        candidates = self._candidates
        if self._hulls:
            try:
                return self._hulls.best_points(least_width)
            except Unsettled:
                self._hulls = None
        values, bound, was_stopped = find_better(
            candidates.whole.at_least_as_wide(least_width), self._new_box(), candidates
        )
        self._note_bound(bound)
        found = None if values is None else (values, candidates.whole.points_at(values))
        if was_stopped:
            if found:
                self._keep_settled(*found)
            candidates.stop()
        return found

    def _keep(self, values: Floats, points: Floats) -> None:
        candidates = self._candidates
        if self._hulls:
            candidates.keep(values)
        else:
            self._keep_settled(values, points)
        candidates.climb(candidates.solutions[-1])

    def _keep_settled(self, values: Floats, points: Floats) -> None:
        """A nonlinear solve meets linear rows only within its tolerance; a linear one meets them closely."""
        candidates = self._candidates
        if not self._run.interrupted:
            outcome = candidates.whole.nearest(points, self._run, candidates.options.with_grace())
            values = outcome.values if outcome.status == Status.OPTIMAL and outcome.values is not None else values
        candidates.keep(values)

    def _note_bound(self, bound: float | None) -> None:
        self._bound = self._bound if bound is None else bound

    def _best_not_ruled_out(self) -> float | None:
        candidates, bound = self._candidates, self._bound
        if bound is None and candidates.sign < 0:
            return 0.0
        if bound is None:
            return self._box and math.hypot(abs(candidates.tau) + 1, self._box.unit)
        crisp = None if self._has_met_crisp else crisp_promise(candidates)
        others = [bound, candidates.best_rank, bound if crisp is None else crisp]
        return float(candidates.sign * np.max(np.multiply(others, candidates.sign)))

    def _warn_of_jump(self, promised: float) -> None:
        best = self._candidates.best_rank
        if (promised - best) * self._candidates.sign > 2 * SAME_RANK * best:
            message = f"the rank jumps at a crisp objective: nearly crisp ones approach {promised:.6g}"
            hint = "the reported rank is that of the reported solution; a linear rank such as yager has no jump"
            self._run.warnings.append(diagnostic(Code.RANK_JUMP, self._span, message, hint))
