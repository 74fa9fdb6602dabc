"""A compromise between the least degree and the weighted mean of all degrees, after Torabi and Hassini.

Each objective and each soft constraint has its own degree. The first stage maximises
`gamma * least + (1 - gamma) * mean`; the second is that of `maxmin`, and holds only that value.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, floats, ints, join_floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic, error
from fflang.checking.verification import Check
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, Family, ProgramBuilder, Rows, Target
from fflang.expansion.halves import range_halves
from fflang.expansion.program import FuzzyProgram
from fflang.methods.maxmin import MaxMin
from fflang.methods.method import Criterion, Details
from fflang.methods.options import Option, share
from fflang.methods.stages import Stage


class _Degrees(NamedTuple):
    """`owners` has a constraint element for each soft degree, and `of_element` each element's degree, or -1.

    `weights` are those of the soft degrees and then of the objectives, as stated.
    """

    owners: Ints
    of_element: Ints
    weights: Floats


class Compromise(MaxMin):
    OPTIONS: ClassVar[Mapping[str, Option]] = {**MaxMin.OPTIONS, "gamma": share(0.5)}

    def defining_options(self) -> Sequence[str]:
        return ["rank", "gamma"]

    @cached_property
    def _degrees(self) -> _Degrees:
        program, size = self.problem.program, int(self.problem.starts[-1])
        soft = np.zeros(size, dtype=bool)
        for batch in self.problem.batches:
            soft[batch.elements] = batch.tolerance > 0
        first, second = range_halves(program)
        own = soft.copy()
        own[second] = False  # a range is one constraint
        of_element = np.where(own, np.cumsum(own) - 1, -1)
        of_element[second] = of_element[first]
        stated = join_floats([c.weight.value if c.weight else np.ones(c.domain.size) for c in program.constraints])
        objectives = floats([o.weight.value[0] if o.weight else 1.0 for o in program.objectives])
        return _Degrees(np.flatnonzero(own), of_element, np.concatenate([stated[own], objectives]))

    @property
    def _shares(self) -> Floats:
        return floats(self._degrees.weights / (self._degrees.weights.sum() or 1.0))

    @property
    def _gamma(self) -> float:
        return float(self.options["gamma"]) if len(self._shares) else 1.0

    def check_model(self) -> None:
        weights = self._degrees.weights
        if len(weights) and not weights.any():
            raise error(Code.METHOD_MISFIT, self.span, "every weight is 0", "give at least one a positive weight")

    def warnings(self) -> Iterator[Diagnostic]:
        yield from super().warnings()
        for constraint in self.problem.program.constraints:
            if constraint.weight and not constraint.tolerance:
                message, hint = "weight has no effect on a hard constraint", "give it a tolerance too"
                yield diagnostic(Code.NO_EFFECT, constraint.weight.span, message, hint)

    def add_degrees(self, builder: ProgramBuilder) -> Ints:
        super().add_degrees(builder)
        owners, of_element, _ = self._degrees
        self._soft_columns = self._add_columns(builder, owners + self.problem.program.variables.size)
        return np.append(self._soft_columns, self.least.form.column)[of_element]

    def _add_columns(self, builder: ProgramBuilder, owners: Ints) -> Ints:
        """Degrees, none of them below the least."""
        columns = builder.add_columns(owners, builder.catalogue.part("degree"), 0.0, 1.0)
        least = Linear.of_columns(np.repeat(self.least.form.column, len(columns)))
        builder.add_rows(
            Rows.of(least.minus(Linear.of_columns(columns)), AT_MOST, owners, builder.catalogue.part("least"))
        )
        return columns

    def first_stage(self, builder: ProgramBuilder, targets: Sequence[Target]) -> tuple[Stage, list[Linear]]:
        owners = ints([target.owner for target in targets])
        own = self._add_columns(builder, owners)
        columns = np.concatenate([self._soft_columns, own, self.least.form.column])
        owner = builder.catalogue.add(Family("compromise", "level", self.span))
        if (cap := self.problem.rules.level) < 1:
            labels = builder.columns().labels.owner[columns]
            builder.add_rows(
                Rows.of(Linear.of_columns(columns).shifted(-cap), AT_MOST, labels, builder.catalogue.part("cap"))
            )
        weights = np.append((1 - self._gamma) * self._shares, self._gamma)
        value = Linear(np.zeros(len(columns), dtype=np.int64), columns, weights, np.zeros(1)).merged()
        return Stage("compromise", Target(value, True, owner)), [Linear.of_columns([column]) for column in own]

    def least_level(self, claimed: Sequence[float]) -> float:
        """Any one degree may be 0. The claim itself is checked against `first_criterion`."""
        return 0.0

    def first_criterion(self, check: Check) -> Criterion:
        owners, of_element, _ = self._degrees
        reached, blur = np.ones(len(owners)), np.zeros(len(owners))
        for found in check.sides:
            soft = found.batch.tolerance > 0
            at = of_element[found.batch.elements[soft]]
            np.minimum.at(reached, at, found.satisfaction[soft])
            np.maximum.at(blur, at, check.degree_allowance(found)[soft])
        goals, least, gamma = self.goal_degrees(check), self.least_degree(check), self._gamma
        reached = np.minimum(np.append(reached, [goal.value for goal in goals]), self.problem.rules.level)
        blur = np.append(blur, [goal.allowance for goal in goals])
        mean, mean_blur = (float((self._shares * part).sum()) for part in (reached, blur))
        return Criterion(
            gamma * least.value + (1 - gamma) * mean, 1.0, gamma * least.allowance + (1 - gamma) * mean_blur
        )

    def level(self, check: Check | None, criteria: Sequence[float]) -> float | None:
        return self.least_degree(check).value if check else None

    def details(self, check: Check | None) -> Details:
        return super().details(check)._replace(facts={"level": self.least_degree(check).value} if check else {})


def idle_weights(program: FuzzyProgram) -> Iterator[Diagnostic]:
    """What any other method says of the first weight."""
    weights = [*(o.weight for o in program.objectives), *(c.weight for c in program.constraints)]
    for stated in [weight for weight in weights if weight][:1]:
        yield diagnostic(Code.NO_EFFECT, stated.span, "weight has no effect here", "only method compromise uses it")
