"""The rank depends on four numbers only, so SCIP need not see a large LP.

The solutions met so far span an inner hull of the points that can be reached, and the half-spaces an outer one. The
rank is optimised over each, and a linear solve in the direction that parts the outer optimum from the inner hull
makes one of them closer. A mix of the inner hull's points is reached by the same mix of their solutions.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fflang.base.arrays import Floats, floats
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Status
from fflang.crisp.program import AT_LEAST, AT_MOST, EQUAL, ProgramBuilder
from fflang.fuzzy.array import STANDING_FOR, Kind
from fflang.methods.gyration.beating import find_better
from fflang.methods.gyration.box import BoxFinder
from fflang.methods.gyration.candidates import Candidates
from fflang.methods.gyration.region import Region

_MOST_ROUNDS = 60
_INSIDE = 3e-7  # in the box's unit; the outer optimum is no more exact
_NOISE, _ROUNDING = 1e-9, 1e-12
_WELL_PARTED = 0.2


class Unsettled(Exception):
    """The hulls do not meet, and the whole program has to be searched."""


class Hulls:
    """`note_bound` is told each bound on the rank."""

    def __init__(self, candidates: Candidates, boxes: BoxFinder, note_bound: Callable[[float | None], None]) -> None:
        self._candidates, self._boxes, self._note_bound = candidates, boxes, note_bound
        self._options = candidates.options._replace(bases=None)

    def best_points(self, least_width: float) -> tuple[Floats, Floats] | None:
        """A solution that beats the best known one, and its points; None once there is none."""
        candidates = self._candidates
        for _ in range(_MOST_ROUNDS):
            box = self._boxes.loose()
            if candidates.sign < 0 or box.kind == Kind.TRAPEZOIDAL:  # else it is convex, and greatest at a vertex
                self._improve_within(least_width)
                box = self._boxes.loose()
            outer = self._outer(box.unit).at_least_as_wide(least_width)
            # It is in the box's unit already, and rescaling would blow up the noise in its directions.
            values, bound, was_stopped = find_better(outer, box, candidates, scaled=False)
            self._note_bound(bound)
            if was_stopped:
                candidates.stop()
            if values is None:
                return None
            goal, inner = outer.points_at(values), self._inner()
            if not (candidates.is_beaten_by(candidates.rank(goal)) or box.is_nearly_crisp(goal, 10)):
                return None  # it was better only by the solver's tolerance
            scaled = inner._replace(points=[point.times(1 / box.unit) for point in inner.points])
            nearest = scaled.nearest(goal / box.unit, candidates.run, self._options)
            if nearest.status == Status.LIMIT:
                candidates.stop()
            if nearest.values is None or nearest.duals is None:
                break
            if nearest.cost <= _INSIDE:
                return self._mixed(nearest.values), goal
            outcome = candidates.probe(self._parting(goal, nearest.duals.rows, nearest.cost * box.unit))
            if outcome.values is None and outcome.ray is None:
                break
        raise Unsettled

    def _parting(self, goal: Floats, duals: Floats, distance: float) -> Floats:
        """A direction in which `goal` lies below the inner hull. The rank's own slope cuts deeper, where it is one."""
        candidates = self._candidates
        slope, away = candidates.downhill(goal), duals[-8:].reshape(4, 2).sum(axis=1)
        parted = min(slope @ (met.points - goal) for met in candidates.solutions)
        return slope if parted > _WELL_PARTED * distance and not candidates.rays else -away / np.abs(away).max()

    def _improve_within(self, least_width: float) -> None:
        candidates, inner = self._candidates, self._inner().at_least_as_wide(least_width)
        box = self._boxes.loose()
        weights = find_better(inner, box, candidates).values if inner.program.columns.size > 1 else None
        if weights is not None and not box.is_nearly_crisp(inner.points_at(weights), 10):
            candidates.climb(candidates.keep(self._mixed(weights)))

    def _region(self, lower: Floats, upper: Floats, points: Floats) -> Region:
        """`points` holds a row for each of the four, with a value for each column."""
        whole = self._candidates.whole
        builder = ProgramBuilder(whole.program.catalogue)
        builder.add_columns(np.full(len(lower), whole.aim.owner), 0, lower, upper)
        return Region(builder.build(), [Linear.of_dense(row) for row in points], whole.aim)

    def _inner(self) -> Region:
        """Its columns weigh the solutions, and then the rays."""
        solutions, rays = self._candidates.solutions, self._candidates.rays
        points = floats([met.points for met in (*solutions, *rays)]).T
        is_solution = np.arange(points.shape[1]) < len(solutions)
        region = self._region(np.zeros(len(is_solution)), np.where(is_solution, 1.0, np.inf), points)
        return region.where(Linear.of_dense(floats(is_solution)).shifted(-1.0), EQUAL)

    def _outer(self, unit: float) -> Region:
        distinct, column_of = np.unique(STANDING_FOR[self._boxes.kind], return_inverse=True)
        each, endless = np.eye(len(distinct)), np.full(len(distinct), np.inf)
        region = self._region(-endless, endless, each[column_of] * unit)
        for one, following in pairwise(each):
            region = region.where(Linear.of_dense(one - following), AT_MOST)
        for direction, least in self._candidates.half_spaces:
            limit = least / unit if abs(least) > _ROUNDING * unit else 0.0
            region = region.where(Linear.of_dense(direction @ each[column_of]).shifted(-limit), AT_LEAST)
        return region

    def _mixed(self, weights: Floats) -> Floats:
        solutions, rays = self._candidates.solutions, self._candidates.rays
        weights = np.where(weights > _NOISE, weights, 0.0)
        weights[: len(solutions)] /= weights[: len(solutions)].sum()
        mixed = sum(weight * met.values for weight, met in zip(weights, (*solutions, *rays), strict=True) if weight)
        return floats(np.clip(mixed, *self._candidates.whole.program.columns[:2]))
