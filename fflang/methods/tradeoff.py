"""One point of a Pareto front: weighted sums of the objectives in turn, with a floor under each.

Weights and floors speak of gains. A gain is a `max` objective's value, or minus a `min` objective's.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from fflang.base.diagnostics import Errors
from fflang.checking.verification import Check
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, Rows, Target
from fflang.crisp.reductions.scaling import LARGE
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Criterion, Method, Preset
from fflang.methods.options import NARROWEST, SHARED_OPTIONS
from fflang.methods.stages import Plan, Run, Stage

Gains = tuple[float, ...]
_MOST_HALVINGS = 6  # of coefficients near 1, to make room for a large floor


class Aim(NamedTuple):
    """A floor of minus infinity is none."""

    weights: Sequence[Gains]
    floors: Gains = ()


def only(objective: int, count: int) -> Gains:
    return tuple(float(at == objective) for at in range(count))


def _above(target: Target, floor: float, is_lp: bool) -> Linear:
    """An LP's row is scaled by a power of two, which spares each solve a rescaling of the whole program."""
    form = target.form.times(target.sign).shifted(-floor)
    if not is_lp or not len(form.value):
        return form
    typical = np.rint(np.log2(np.abs(form.value)).mean())
    for_constant = np.ceil(np.log2(max(abs(form.constant[0]), 1e-300) / LARGE))
    return form.times(float(np.exp2(-np.clip(for_constant, typical, typical + _MOST_HALVINGS))))


class Tradeoff(Method):
    """Its criteria are the objectives themselves."""

    aim = Aim(())

    @classmethod
    def like(cls, other: Method, name: str) -> Self:
        preset = Preset(cls, {option: other.options[option] for option in SHARED_OPTIONS})
        return cls(name, preset, (), other.span, other.problem.program, Errors())

    def aimed(self, aim: Aim) -> Self:
        other = self.afresh()
        other.aim = aim
        return other

    def check_model(self) -> None:
        """It takes any objectives."""

    @property
    def has_prices(self) -> bool:
        return False

    def plan_without_solving(self, assembly: Assembly) -> Plan:
        targets, part = [targets[0] for targets in assembly.targets], assembly.program.catalogue.part("floor")
        floors = [
            Rows.of(_above(target, floor, assembly.program.is_pure_lp), AT_LEAST, target.owner, part)
            for target, floor in zip(targets, self.aim.floors, strict=False)
            if floor > -math.inf
        ]
        # The search for narrow variables must not move along the front.
        held = [only(at, len(targets)) for at in range(len(targets))] if self.options["ties"] == NARROWEST else []
        stages = [self._stage(weights, targets) for weights in dict.fromkeys([*self.aim.weights, *held])]
        return Plan(assembly.program.with_rows(floors), stages)

    def _stage(self, weights: Gains, targets: Sequence[Target]) -> Stage:
        used = [at for at, weight in enumerate(weights) if weight]
        if len(used) == 1:
            return Stage(self.problem.goals[used[0]].objective.name, targets[used[0]])
        total = Linear.total([targets[at].form.times(targets[at].sign * weights[at]) for at in used])
        return Stage("weighted objectives", Target(total.merged(), True, targets[used[0]].owner))

    def solve(self, assembly: Assembly, run: Run) -> None:
        super().solve(assembly, run)
        if run.values is not None:
            run.criteria = [targets[0].at(run.values) for targets in assembly.targets]
            run.labels = [goal.objective.name for goal in self.problem.goals]

    def criteria(self, check: Check) -> list[Criterion]:
        return [self.measured(check, at, goal.measures[0]) for at, goal in enumerate(self.problem.goals)]
