"""The solutions met on the way to the best radius of gyration, and the linear solves that find them."""

from collections.abc import Sequence

import numpy as np

from fflang.base.arrays import Floats, floats
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import AT_LEAST, AT_MOST, ProgramBuilder, Rows
from fflang.fuzzy.gyration import gyration_rank
from fflang.lowering.assembly import Assembly
from fflang.methods.stages import Run

_MOST_STEPS = 6
_RANK_NOISE = 2e-8
_SLOPE_STEP = 3e-5


class Candidates:
    """`points` are the objective's, less the origin. Each rank comes from a solution, never from the solver."""

    def __init__(self, assembly: Assembly, run: Run) -> None:
        self._program, self._run = assembly.program, run
        # A bound from an inexact solve would cut solutions off.
        self._options = run.options._replace(gap=0.0).warm()
        self.aim = assembly.targets[0][0]
        self.sign = 1 if self.aim.maximise else -1
        self.points = list(assembly.forms[0].points)
        self.tau = 0.0
        self.origin: float | None = None
        self._found: list[Floats] = []
        builder = ProgramBuilder(assembly.program.catalogue, assembly.program)
        self._distance = Linear.of_columns([builder.add_column(self.aim.owner, "distance", 0.0, np.inf)])
        self._with_distance = builder.build()

    @property
    def width(self) -> Linear:
        return self.points[3].minus(self.points[0])

    def row(self, form: Linear, sense: int) -> Rows:
        return Rows.of(form, sense, self.aim.owner)

    def _points_at(self, values: Floats) -> list[float]:
        return [float(point.at(values)[0]) for point in self.points]

    def _rank(self, values: Floats) -> float:
        return gyration_rank(self._points_at(values), self.tau)

    @property
    def has_any(self) -> bool:
        return bool(self._found)

    @property
    def best(self) -> Floats:
        """Of candidates that tie within rounding, the earliest: it is a vertex, and free of noise."""
        ranks = floats([self._rank(values) for values in self._found])
        best = ranks.max() if self.aim.maximise else ranks.min()
        return self._found[int(np.argmax(np.abs(ranks - best) <= _RANK_NOISE * best))]

    @property
    def best_rank(self) -> float:
        return self._rank(self.best)

    def keep(self, outcome: Outcome) -> Outcome:
        if outcome.values is not None:
            self._found.append(outcome.values)
        return outcome

    def optimise(self, form: Linear, maximise: bool, rows: Sequence[Rows] = ()) -> Outcome:
        target = self.aim._replace(form=form, maximise=maximise)
        return self._run.optimise(self._program.with_rows(rows), target, self._options)

    def nearest(self, goal: Sequence[float], rows: Sequence[Rows] = (), with_grace: bool = False) -> Outcome:
        """The solution whose points are nearest to `goal`."""
        options = self._options.with_grace() if with_grace else self._options
        near = [
            self.row(point.shifted(-value).plus(self._distance.times(sense)), sense)
            for point, value in zip(self.points, goal, strict=True)
            for sense in (AT_MOST, AT_LEAST)
        ]
        return self._run.optimise(
            self._with_distance.with_rows([*rows, *near]),
            self.aim._replace(form=self._distance, maximise=False),
            options,
        )

    def keep_settled(self, values: Floats) -> None:
        """A nonlinear solve meets linear rows only within its tolerance; a linear one meets them closely."""
        if not self._run.interrupted:
            outcome = self.nearest(self._points_at(values), with_grace=True)
            values = outcome.values if outcome.status == Status.OPTIMAL and outcome.values is not None else values
        self._found.append(values)

    def climb(self, values: Floats, unit: float) -> None:
        """Linear solves along the rank's slope: they reach a good vertex quickly, and reach it exactly."""
        steps = np.eye(4) * _SLOPE_STEP * unit
        for _ in range(_MOST_STEPS):
            points = floats(self._points_at(values))
            above, below = ([gyration_rank(list(points + way * step), self.tau) for step in steps] for way in (1, -1))
            slopes = np.subtract(above, below)
            if self._run.interrupted or not slopes.any():
                return
            parts = zip(self.points, slopes / np.abs(slopes).max(), strict=True)
            along = Linear.total([point.times(slope) for point, slope in parts])
            reached, rank = self.keep(self.optimise(along, self.aim.maximise)).values, self._rank(values)
            if reached is None or self.sign * (self._rank(reached) - rank) <= _RANK_NOISE * rank:
                return
            values = reached
