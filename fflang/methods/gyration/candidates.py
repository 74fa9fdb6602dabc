"""What the linear solves have shown on the way to the best radius of gyration: solutions, rays and half-spaces."""

from typing import NamedTuple, NoReturn

import numpy as np

from fflang.base.arrays import Floats, floats
from fflang.crisp.outcome import Outcome, Status
from fflang.fuzzy.gyration import gyration_rank
from fflang.lowering.assembly import Assembly
from fflang.methods.gyration.region import Region
from fflang.methods.optima import Optima
from fflang.methods.stages import Run

SAME_RANK = 5e-7
_MOST_STEPS = 6
_SAME_DIRECTION, _FAR_DIRECTION = 1e-4, 0.5
_RANK_NOISE = 2e-8
_SLOPE_STEP = 3e-5


class Met(NamedTuple):
    """A solution or a ray of the program, and the objective's points there or along it."""

    values: Floats
    points: Floats
    is_vertex: bool = False


class HalfSpace(NamedTuple):
    """Every solution has `direction @ points >= least`."""

    direction: Floats
    least: float


class Candidates:
    """Each rank comes from a solution, never from a solver. All points are measured from the origin."""

    def __init__(self, assembly: Assembly, run: Run) -> None:
        self.run, self.whole = run, Region(assembly.program, assembly.forms[0].points, assembly.targets[0][0])
        # A bound from an inexact solve would cut solutions off.
        self.options = run.options._replace(gap=0.0).warm()
        self.sign, self.tau, self.origin = self.whole.aim.sign, 0.0, 0.0
        self.solutions: list[Met] = []
        self.rays: list[Met] = []
        self.half_spaces: list[HalfSpace] = []

    def move_origin(self, origin: float) -> None:
        self.origin = origin
        self.whole = self.whole._replace(points=[point.shifted(-origin) for point in self.whole.points])
        self.solutions = [met._replace(points=met.points - origin) for met in self.solutions]
        self.half_spaces = [HalfSpace(way, least - origin * way.sum()) for way, least in self.half_spaces]

    def rank(self, points: Floats) -> float:
        return gyration_rank(points.tolist(), self.tau)

    @property
    def best(self) -> Met:
        """Of solutions that tie within rounding, the earliest vertex: it is free of noise."""
        ranks = floats([self.rank(met.points) for met in self.solutions])
        best = ranks.max() if self.sign > 0 else ranks.min()
        ties = [met for met, rank in zip(self.solutions, ranks, strict=True) if abs(rank - best) <= _RANK_NOISE * best]
        return max(ties, key=lambda met: met.is_vertex)

    @property
    def best_rank(self) -> float:
        return self.rank(self.best.points)

    def is_beaten_by(self, rank: float) -> bool:
        return self.sign * (rank - self.best_rank) > SAME_RANK * self.best_rank

    def keep(self, values: Floats, is_vertex: bool = False) -> Met:
        self.solutions.append(Met(values, self.whole.points_at(values), is_vertex))
        return self.solutions[-1]

    def kept(self, outcome: Outcome) -> Outcome:
        """A limit stops the run."""
        if outcome.values is not None:
            self.keep(outcome.values, is_vertex=True)
        if outcome.status == Status.LIMIT or outcome.interrupted:
            self.stop()
        return outcome

    def stop(self) -> NoReturn:
        self.run.stop(
            Optima(self.whole.program),
            None,
            Outcome(Status.LIMIT, self.solutions[-1].values if self.solutions else None),
        )

    def probe(self, direction: Floats) -> Outcome:
        """The least of `direction @ points`. It starts where the last one ended, unless their costs differ much."""
        if self.half_spaces and np.abs(direction - self.half_spaces[-1].direction).max() > _FAR_DIRECTION:
            self.options = self.options._replace(bases={})
        outcome = self.kept(self.whole.least(self.whole.along(direction), self.run, self.options))
        if outcome.status == Status.OPTIMAL:
            self.half_spaces.append(HalfSpace(direction, float(direction @ self.solutions[-1].points)))
        elif outcome.ray is not None:
            steps = self.whole.points_at(outcome.ray) - floats([point.constant[0] for point in self.whole.points])
            if size := np.abs(steps).max():
                self.rays.append(Met(outcome.ray / size, steps / size))
        return outcome

    def downhill(self, points: Floats) -> Floats:
        """The direction to `probe` for a better rank than at these points; 0 where it is level."""
        steps = np.eye(4) * _SLOPE_STEP * np.abs(points).max()
        slopes = floats([self.rank(points + step) - self.rank(points - step) for step in steps])
        return floats(-self.sign * slopes / (np.abs(slopes).max() or 1.0))

    def climb(self, start: Met) -> None:
        """Linear solves along the rank's slope: they reach a good vertex quickly, and reach it exactly."""
        for _ in range(_MOST_STEPS):
            direction, rank = self.downhill(start.points), self.rank(start.points)
            is_known = any(np.abs(direction - known).max() < _SAME_DIRECTION for known, _ in self.half_spaces)
            if is_known or not direction.any() or self.probe(direction).values is None:
                return
            start = self.solutions[-1]
            if self.sign * (self.rank(start.points) - rank) <= _RANK_NOISE * rank:
                return
