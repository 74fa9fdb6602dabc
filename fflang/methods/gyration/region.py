"""A program, seen through the four points of its objective."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, floats
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Outcome
from fflang.crisp.program import AT_LEAST, AT_MOST, Program, ProgramBuilder, Rows, Target
from fflang.crisp.solvers.options import SolverOptions
from fflang.methods.stages import Run

WIDTH = floats([-1, 0, 0, 1])


class Region(NamedTuple):
    """`points` are the objective's, less the origin. `aim` gives the direction, and the owner of all that is added."""

    program: Program
    points: Sequence[Linear]
    aim: Target

    def points_at(self, values: Floats) -> Floats:
        return floats([point.at(values)[0] for point in self.points])

    def along(self, direction: Floats) -> Linear:
        return Linear.total([point.times(weight) for point, weight in zip(self.points, direction, strict=True)])

    def where(self, form: Linear, sense: int) -> "Region":
        return self._replace(program=self.program.with_rows([Rows.of(form, sense, self.aim.owner)]))

    def at_least_as_wide(self, width: float) -> "Region":
        return self.where(self.along(WIDTH).shifted(-width), AT_LEAST) if width else self

    def least(self, form: Linear, run: Run, options: SolverOptions) -> Outcome:
        return run.optimise(self.program, self.aim._replace(form=form, maximise=False), options)

    def nearest(self, goal: Floats, run: Run, options: SolverOptions) -> Outcome:
        """Its cost is the largest distance of a point from `goal`. Its last eight rows hold the points, two each."""
        builder = ProgramBuilder(self.program.catalogue, self.program)
        distance = Linear.of_columns([builder.add_column(self.aim.owner, "distance", 0.0, np.inf)])
        for point, value in zip(self.points, goal, strict=True):
            for sense in (AT_MOST, AT_LEAST):
                builder.add_rows(Rows.of(point.shifted(-value).plus(distance.times(sense)), sense, self.aim.owner))
        outcome = self._replace(program=builder.build()).least(distance, run, options)
        return outcome._replace(values=None if outcome.values is None else outcome.values[:-1])
