"""Optimises the radius-of-gyration rank globally."""

import math
from collections.abc import Sequence

import numpy as np

from fflang.arrays import Floats, floats
from fflang.codes import Code
from fflang.crisp.backend import Outcome, Status
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, EQUAL, Builder, Rows
from fflang.crisp.session import Session
from fflang.diagnostics import diagnostic, error
from fflang.fuzzy.array import STANDING_FOR, Kind
from fflang.fuzzy.gyration import gyration_rank
from fflang.methods.assembly import Assembly
from fflang.methods.gyration_program import Box, squared_rank
from fflang.methods.stages import Pin, Plan, Run, Stage, Stopped, relative_gap

LABEL = "radius of gyration"
_PADDING = 1e-9
# In the box's unit. Below this width the solver cannot tell the shares apart.
_NEARLY_CRISP = 1e-4
_MOST_STEPS = 6
_SAME_RANK, _RANK_NOISE = 1e-6, 2e-8


class Gyration:
    """Linear solves give tau and a box for the points; every solution that they meet is kept as a candidate."""

    def __init__(self, assembly: Assembly, session: Session, run: Run) -> None:
        self._assembly, self._session, self._run = assembly, session, run
        self._aim, form = assembly.targets[0][0], assembly.forms[0]
        self._span = assembly.problem.goals[0].objective.node.span
        self._points = list(form.points)
        self._kind = Kind.CRISP if form.is_crisp[0] else Kind.TRIANGULAR if form.coincide(1, 2)[0] else Kind.TRAPEZOIDAL
        self._candidates: list[Floats] = []
        self._tau = 0.0
        builder = Builder(assembly.program.catalogue, assembly.program)
        self._distance = Linear.of_columns([builder.add_column(self._aim.owner, "distance", 0.0, np.inf)])
        self._with_distance = builder.build()

    def plan(self) -> Plan:
        try:
            self._box = self._bounded()
        except Stopped:
            if self._run.status == Status.LIMIT and self._candidates and self._run.tau is not None:
                self._report(self._best())
            raise
        program, target = squared_rank(self._assembly.program, self._box, self._tau, self._aim)
        return Plan(program, [Stage(f"{LABEL}, squared", target)])

    def solve(self, plan: Plan) -> None:
        run, options = self._run, self._session.options
        options.report("solving for the radius of gyration")
        if self._kind == Kind.CRISP:  # the rank rises with the size, so the linear solves have met the optimum
            self._report(self._best())
            return
        form, maximise, _ = plan.stages[0].target
        session = Session(plan.program, options)
        run.solver = session.solver
        self._climb(self._best())
        # Asking only for better solutions prunes the search, and "infeasible" then proves the best known one.
        sign = 1 if maximise else -1
        better = [self._row(form.shifted(-((self._rank(self._best()) * (1 + sign * _SAME_RANK / 2)) ** 2)), sign)]
        outcome = Outcome(Status.LIMIT) if run.interrupted else session.optimise(form, maximise, better)
        if outcome.values is not None and outcome.status == Status.OPTIMAL and self._is_nearly_crisp(outcome.values):
            # With no area the shares are free, so this optimum may be one that no solution has.
            promised, self._candidates = outcome.objective, [*self._candidates, self._settled(outcome.values)]
            wide = self._width.shifted(-_NEARLY_CRISP * self._box.unit)
            outcome = session.optimise(form, maximise, [*better, self._row(wide, AT_LEAST)])
            if (
                outcome.values is not None
                and outcome.status == Status.OPTIMAL
                and self._is_nearly_crisp(outcome.values, 10)
            ):
                self._warn_of_jump(math.sqrt(max(promised, 0.0)))
                outcome = outcome._replace(values=None)
        run.note(outcome)
        if outcome.values is not None:
            self._climb(outcome.values)
            self._candidates.append(self._settled(outcome.values))
        self._report(self._best())
        if outcome.status == Status.LIMIT or run.interrupted:
            run.status = Status.LIMIT
        if run.status == Status.LIMIT or options.gap:
            run.gap = relative_gap(run.criteria[0], self._bound(outcome))

    def _bound(self, outcome: Outcome) -> float:
        """The best rank that is not ruled out: by the solver or, before it has a bound, by the box."""
        if outcome.status == Status.INFEASIBLE:
            return self._rank(self._best())
        if outcome.bound is not None:
            return math.sqrt(max(outcome.bound, 0.0))
        return math.hypot(abs(self._tau) + 1, self._box.unit) if self._aim.maximise else 0.0

    @property
    def _width(self) -> Linear:
        return self._points[3].minus(self._points[0])

    def _row(self, form: Linear, sense: int) -> Rows:
        return Rows.of(form, sense, self._aim.owner)

    def _at(self, values: Floats) -> list[float]:
        return [float(point.at(values)[0]) for point in self._points]

    def _rank(self, values: Floats) -> float:
        return gyration_rank(self._at(values), self._tau)

    def _best(self) -> Floats:
        """Of candidates that tie within rounding, the earliest: it is a vertex, and free of noise."""
        ranks = floats([self._rank(values) for values in self._candidates])
        best = ranks.max() if self._aim.maximise else ranks.min()
        return self._candidates[int(np.argmax(np.abs(ranks - best) <= _RANK_NOISE * best))]

    def _is_nearly_crisp(self, values: Floats, margin: float = 1.0) -> bool:
        return bool(self._width.at(values)[0] < margin * _NEARLY_CRISP * self._box.unit)

    def _kept(self, outcome: Outcome) -> Outcome:
        self._run.note(outcome)
        if outcome.values is not None:
            self._candidates.append(outcome.values)
        if outcome.status == Status.LIMIT:
            self._run.stop(outcome, self._assembly.program, None)
            raise Stopped
        return outcome

    def _extreme(self, at: int, maximise: bool, may_be_endless: bool) -> float:
        outcome = self._kept(self._session.optimise(self._points[at], maximise))
        if outcome.status == Status.UNBOUNDED and may_be_endless:
            return math.inf if maximise else -math.inf
        if outcome.status != Status.OPTIMAL:
            self._run.stop(
                outcome,
                self._assembly.program,
                Stage(LABEL, self._aim._replace(form=self._points[at], maximise=maximise)),
            )
            raise Stopped
        return outcome.objective

    def _bounded(self) -> Box:
        settings, run, maximise = self._assembly.problem.settings, self._run, self._aim.maximise
        self._session.options.report("bounding the objective's points")
        options, self._session.options = self._session.options, self._session.options._replace(gap=0.0)
        least = self._extreme(0, False, may_be_endless=True)
        if math.isinf(least) and (settings.tau is None or settings.origin is None):
            option = "tau" if settings.tau is None else "origin"
            message = f"{option} = auto needs the objective's least value, and it has none"
            raise error(
                Code.METHOD_MISFIT, self._span, message, f"give a number, as in rog({option} = 0), or bound the model"
            )
        run.origin = least if settings.origin is None else settings.origin
        least -= run.origin
        run.tau = self._tau = least if settings.tau is None else settings.tau
        self._points = [point.shifted(-run.origin) for point in self._points]
        if least < -_PADDING * max(abs(run.origin), 1.0):
            message = "the objective can be negative, and the radius of gyration cannot tell Z from -Z"
            hint = "rog(tau = 0, origin = auto) measures from the lowest value"
            run.warnings.append(diagnostic(Code.NEGATIVE_OBJECTIVE, self._span, message, hint))
        standing_for = STANDING_FOR[self._kind]
        ends = {
            (at, upward): least
            if (at, upward) == (0, False) and math.isfinite(least)
            else self._extreme(at, upward, not maximise)
            for at in dict.fromkeys(standing_for)
            for upward in (False, True)
        }
        lower, upper = (floats([ends[at, upward] for at in standing_for]) for upward in (False, True))
        self._meet_crisp_solutions()
        if not maximise:
            # No point of a number lies further from 0 than 3 ry, so any solution bounds the better ones.
            self._kept(self._nearest([0.0] * 4))
            least_across = np.clip(self._tau, math.sqrt(1 / 6), math.sqrt(1 / 3)) - self._tau
            reach = 3.001 * math.sqrt(max(self._rank(self._best()) ** 2 * (1 + 1e-12) - least_across**2, 0.0))
            lower, upper = np.maximum(lower, -reach), np.minimum(upper, reach)
        self._session.options = options
        padding = _PADDING * np.abs([lower, upper]).max()
        return Box(self._points, lower - padding * (lower != 0), upper + padding * (upper != 0), self._kind)

    def _meet_crisp_solutions(self) -> None:
        """The rank jumps where the objective is crisp, so the best crisp solution is found apart."""
        if self._kind == Kind.CRISP:
            return
        crisp = [self._row(self._width, EQUAL)]
        if not self._aim.maximise:
            self._kept(self._nearest([0.0] * 4, crisp))
        elif self._kept(self._session.optimise(self._points[0], True, crisp)).values is not None:
            self._kept(self._session.optimise(self._points[0], False, crisp))

    def _nearest(self, goal: Sequence[float], rows: Sequence[Rows] = (), with_grace: bool = False) -> Outcome:
        """The solution whose points are nearest to `goal`."""
        options = self._session.options.with_grace() if with_grace else self._session.options
        near = [
            self._row(point.shifted(-value).plus(self._distance.times(sense)), sense)
            for point, value in zip(self._points, goal, strict=True)
            for sense in (AT_MOST, AT_LEAST)
        ]
        return Session(self._with_distance.with_rows([*rows, *near]), options).optimise(self._distance, False)

    def _climb(self, values: Floats) -> None:
        """Linear solves along the rank's slope: they reach a good vertex quickly, and reach it exactly."""
        steps, sign = np.eye(4) * _PADDING**0.5 * self._box.unit, 1 if self._aim.maximise else -1
        for _ in range(_MOST_STEPS):
            points = floats(self._at(values))
            above, below = ([gyration_rank(list(points + way * step), self._tau) for step in steps] for way in (1, -1))
            slopes = np.subtract(above, below)
            if self._run.interrupted or not slopes.any():
                return
            parts = zip(self._points, slopes / np.abs(slopes).max(), strict=True)
            outcome = self._session.optimise(Linear.total([point.times(slope) for point, slope in parts]), sign > 0)
            self._run.interrupted |= outcome.interrupted
            if outcome.values is None:
                return
            self._candidates.append(outcome.values)
            if sign * (self._rank(outcome.values) - self._rank(values)) <= _RANK_NOISE * self._rank(values):
                return
            values = outcome.values

    def _settled(self, values: Floats) -> Floats:
        """A nonlinear solve meets linear rows only within its tolerance; a linear one meets them closely."""
        if self._run.interrupted:
            return values
        outcome = self._nearest(self._at(values), with_grace=True)
        self._run.interrupted |= outcome.interrupted
        return outcome.values if outcome.status == Status.OPTIMAL and outcome.values is not None else values

    def _warn_of_jump(self, promised: float) -> None:
        best = self._rank(self._best())
        if (promised - best) * (1 if self._aim.maximise else -1) > _SAME_RANK * best:
            message = (
                f"the rank jumps at a crisp objective: nearly crisp ones approach {promised:.6g}, and never reach it"
            )
            hint = "the reported rank is that of the reported solution; a linear rank such as yager has no jump"
            self._run.warnings.append(diagnostic(Code.RANK_JUMP, self._span, message, hint))

    def _report(self, values: Floats) -> None:
        run = self._run
        run.values, run.criteria, run.labels = values, [self._rank(values)], [LABEL]
        run.pins = [
            Pin.at(self._aim._replace(form=point, maximise=upward), values, 0)
            for point in self._points
            for upward in (False, True)
        ]
