"""Optimises the radius-of-gyration rank globally."""

import math

from fflang.base.codes import Code
from fflang.base.diagnostics import diagnostic
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import AT_LEAST
from fflang.fuzzy.array import Kind
from fflang.lowering.assembly import Assembly
from fflang.methods.gyration.box import BoxFinder
from fflang.methods.gyration.candidates import Candidates
from fflang.methods.gyration.program import squared_rank
from fflang.methods.optima import Held, Optima
from fflang.methods.stages import Plan, Run, Stage, Stopped, relative_gap

_LABEL = "radius of gyration"
# In the box's unit. Below this width the solver cannot tell the core's share.
_NEARLY_CRISP = 1e-4
_SAME_RANK = 5e-7


class GlobalSearch:
    """Making one runs the linear solves that its `plan` needs."""

    def __init__(
        self, assembly: Assembly, run: Run, candidates: Candidates, tau: float | None, origin: float | None
    ) -> None:
        self._run, self._options, self._candidates = run, run.options, candidates
        self._program, self._span = assembly.program, assembly.problem.span
        run.options.report("bounding the objective's points")
        try:
            self._box = BoxFinder(assembly, run, candidates).find(tau, origin)
        except Stopped:
            if run.status == Status.LIMIT and candidates.origin is not None and candidates.has_any:
                self._report()
            raise
        program, target = squared_rank(assembly.program, self._box, candidates.tau, candidates.aim)
        self.plan = Plan(program, [Stage(f"{_LABEL}, squared", target)])

    def solve(self) -> None:
        run = self._run
        if self._box.kind == Kind.CRISP:  # the rank rises with the size, so the linear solves have met the optimum
            self._report()
            return
        self._options.report("solving for the radius of gyration")
        outcome = self._search()
        self._report()
        if outcome.status == Status.LIMIT or run.interrupted:
            run.status = Status.LIMIT
        if run.status == Status.LIMIT or self._options.gap:
            run.gap = relative_gap(run.criteria[0], self._bound(outcome))

    def _search(self) -> Outcome:
        candidates, unit = self._candidates, self._box.unit
        target = self.plan.stages[0].target
        candidates.climb(candidates.best, unit)
        # Asking only for better solutions prunes the search, and "infeasible" then proves the best known one.
        cutoff = max(candidates.best_rank * (1 + candidates.sign * max(self._options.gap, _SAME_RANK)), 0.0) ** 2
        rows = [candidates.row(target.form.shifted(-cutoff), candidates.sign)]
        outcome = (
            Outcome(Status.LIMIT)
            if self._run.interrupted
            else self._run.optimise(self.plan.program.with_rows(rows), target)
        )
        if outcome.values is not None and self._is_nearly_crisp(outcome, 1):
            # With no area the core's share is free, so this optimum may be one that no solution has.
            promised = math.sqrt(max(target.at(outcome.values), 0.0))
            candidates.keep_settled(outcome.values)
            rows.append(candidates.row(candidates.width.shifted(-_NEARLY_CRISP * unit), AT_LEAST))
            outcome = self._run.optimise(self.plan.program.with_rows(rows), target)
            if self._is_nearly_crisp(outcome, 10):
                self._warn_of_jump(promised)
                outcome = outcome._replace(values=None)
        if outcome.values is not None:
            candidates.climb(outcome.values, unit)
            candidates.keep_settled(outcome.values)
        return outcome._replace(bound=-target.sign * cutoff) if outcome.status == Status.INFEASIBLE else outcome

    def _is_nearly_crisp(self, outcome: Outcome, margin: float) -> bool:
        if outcome.values is None or outcome.status != Status.OPTIMAL:
            return False
        return bool(self._candidates.width.at(outcome.values)[0] < margin * _NEARLY_CRISP * self._box.unit)

    def _bound(self, outcome: Outcome) -> float:
        """The best rank that is not ruled out: by the solver or, before it has a bound, by the box."""
        if outcome.bound is not None:
            return math.sqrt(max(-self._candidates.sign * outcome.bound, 0.0))
        return math.hypot(abs(self._candidates.tau) + 1, self._box.unit) if self._candidates.aim.maximise else 0.0

    def _warn_of_jump(self, promised: float) -> None:
        best = self._candidates.best_rank
        if (promised - best) * self._candidates.sign > 2 * _SAME_RANK * best:
            message = f"the rank jumps at a crisp objective: nearly crisp ones approach {promised:.6g}"
            hint = "the reported rank is that of the reported solution; a linear rank such as yager has no jump"
            self._run.warnings.append(diagnostic(Code.RANK_JUMP, self._span, message, hint))

    def _report(self) -> None:
        run, candidates = self._run, self._candidates
        run.values, run.criteria, run.labels = candidates.best, [candidates.best_rank], [_LABEL]
        ends = (candidates.aim._replace(form=p, maximise=up) for p in candidates.points for up in (False, True))
        run.optima = Optima(self._program, [Held(target, candidates.best) for target in ends])
