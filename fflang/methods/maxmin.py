"""Zimmermann's max-min method, with goals derived as Werners, Tanaka, or Lai and Hwang do.

First the highest level that all goals and soft constraints reach; then, at that level, the best sum of the objectives,
each divided by its tolerance, so that the answer is not dominated.
"""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import ClassVar, NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints
from fflang.checking.verification import Check
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Status
from fflang.crisp.program import AT_LEAST, AT_MOST, Family, ProgramBuilder, Rows, Target
from fflang.expansion.expression import OperandSigns
from fflang.fuzzy.array import FuzzyArray
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Criterion, Details, DetailTable, Method
from fflang.methods.optima import Optima
from fflang.methods.options import Option, choice
from fflang.methods.payoff import Payoff, undominated_best, worst_value
from fflang.methods.stages import Plan, Run, Stage

_NO_CONFLICT = 1e-9
_ROUNDING, _LAST_DIGITS = 1e-12, 1e-15


class GoalRange(NamedTuple):
    """An objective's goal and tolerance, stated or derived."""

    goal: float
    tolerance: float


def _without_noise(target: Target, values: Floats) -> float:
    """A goal of 1e-13, left by terms that cancel, would be one that no plan reaches."""
    value = target.at(values)
    return value if abs(value) > _ROUNDING * target.form.sizes_at(values)[0] else 0.0


class MaxMin(Method):
    OPTIONS: ClassVar[Mapping[str, Option]] = {"range": choice("werners", "tanaka", "opposite")}
    ranges: Sequence[GoalRange] | None = None
    _payoff: Sequence[Payoff] = ()
    _worst: Mapping[str, float] = MappingProxyType({})

    def options_in_use(self) -> set[str]:
        return super().options_in_use() | {"level"}

    def check_model(self) -> None:
        """It takes any number of objectives, with or without goals."""

    def add_degrees(self, builder: ProgramBuilder) -> Ints:
        owner = builder.catalogue.add(Family("level", "level", self.span))
        column = builder.add_column(owner, "", 0.0, 1.0)
        self.least = Target(Linear.of_columns([column]), True, owner)
        return np.full(self.problem.starts[-1], column)

    @property
    def stage_count(self) -> int:
        return 2 if self.problem.goals else 1

    @property
    def has_prices(self) -> bool:
        return all(goal.target is not None for goal in self.problem.goals)

    def plan_without_solving(self, assembly: Assembly) -> None:
        return None

    def plan(self, assembly: Assembly, run: Run) -> Plan:
        goals, targets = self.problem.goals, [targets[0] for targets in assembly.targets]
        if not self.has_prices:
            self._fill_payoff_table(assembly, targets, run)
        self.ranges = ranges = [self._range(at, float(target.form.constant[0])) for at, target in enumerate(targets)]
        builder = ProgramBuilder(assembly.program.catalogue, assembly.program)
        first, degrees = self.first_stage(builder, targets)
        gains = []
        for goal, target, (value, tolerance), degree in zip(goals, targets, ranges, degrees, strict=True):
            rounding = _ROUNDING * abs(value) if goal.target is None and not tolerance else 0.0
            reach = target.form.shifted(goal.sign * rounding - value)
            reach = reach.minus(degree.shifted(-1.0).times(goal.sign * tolerance))
            sense = AT_LEAST if target.maximise else AT_MOST
            builder.add_rows(Rows.of(reach, sense, target.owner, builder.catalogue.part("goal")))
            gains.append(target.form.times(goal.sign * goals[0].sign / (tolerance or 1.0)))
        second = [Stage("scaled objectives", targets[0]._replace(form=Linear.total(gains).merged()))] if goals else []
        return Plan(builder.build(), [first, *second])

    def first_stage(self, builder: ProgramBuilder, targets: Sequence[Target]) -> tuple[Stage, list[Linear]]:
        """What is maximised first, and the degree to which each objective must reach its goal."""
        if (cap := self.problem.rules.level) < 1:  # a row, not a bound, so that the pay-off table still reaches 1
            builder.add_rows(Rows.of(self.least.form.shifted(-cap), AT_MOST, self.least.owner))
        return Stage("level", self.least), [self.least.form] * len(targets)

    def _fill_payoff_table(self, assembly: Assembly, targets: Sequence[Target], run: Run) -> None:
        problem, loosest = self.problem, Optima(assembly.program)
        levels = [(loosest, 0.0 if problem.is_soft else 1.0)]
        if problem.is_soft:
            highest = run.noted(loosest.best(self.least, run.options))
            if highest.status != Status.OPTIMAL or highest.values is None:
                run.stop(loosest, None, highest)
            levels.append((loosest.holding(self.least, highest), self.least.at(highest.values)))
        stages = [Stage(goal.objective.name, target) for goal, target in zip(problem.goals, targets, strict=True)]
        for optima, level in levels:
            for at, goal in enumerate(problem.goals):
                if (values := undominated_best(optima, stages, at, run, goal.target is None)) is not None:
                    row = Payoff(goal.objective.name, level, [_without_noise(target, values) for target in targets])
                    self._payoff = [*self._payoff, row]
        for goal, stage in zip(problem.goals, stages, strict=True):
            if self.options["range"] == "opposite" and goal.target is None and goal.tolerance is None:
                worst = worst_value(loosest, stage, goal.objective.span, run)
                self._worst = {**self._worst, goal.objective.name: worst}

    def _range(self, at: int, constant: float) -> GoalRange:
        """The objective's `constant` is exact, so it adds no solver's noise to the pay-off table."""
        goal = self.problem.goals[at]
        if goal.target is not None:
            return GoalRange(goal.target, goal.tolerance or 0.0)
        worst = [self._worst[name]] if (name := goal.objective.name) in self._worst else []
        gains = goal.sign * np.array([*(row.values[at] for row in self._payoff), *worst])
        best, tolerance = float(gains.max()), float(np.ptp(gains))
        if self.options["range"] == "tanaka":
            tolerance = abs(best)
        elif tolerance <= _NO_CONFLICT * np.abs(gains - goal.sign * constant).max() + _LAST_DIGITS * abs(constant):
            best, tolerance = float(gains.min()), 0.0
        return GoalRange(goal.sign * best + 0.0, tolerance if goal.tolerance is None else goal.tolerance)

    def least_level(self, claimed: Sequence[float]) -> float:
        """The level at which a solver that claims these criteria must have met everything."""
        return claimed[0] if claimed else 0.0

    def check(self, values: FuzzyArray, uncertainty: Floats, signs: OperandSigns, claimed: Sequence[float]) -> Check:
        check = Check(self.problem, values, self.least_level(claimed), uncertainty, signs)
        for at, goal in enumerate(self.problem.goals):
            if claimed and self.ranges:
                check.check_goal(at, *self.ranges[at])
            elif goal.target is not None:
                check.check_goal(at, goal.target, goal.tolerance or 0.0)
        return check

    def _objectives(self, check: Check) -> list[Criterion]:
        return [self.measured(check, at, goal.measures[0]) for at, goal in enumerate(self.problem.goals)]

    def goal_degrees(self, check: Check) -> list[Criterion]:
        """How fully each objective reaches its goal."""
        degrees = []
        for (value, sign, allowance), (goal, tolerance) in zip(
            self._objectives(check), self.ranges or (), strict=False
        ):
            short = sign * (goal - value)
            if tolerance:
                degrees.append(Criterion(min(max(1 - short / tolerance, 0.0), 1.0), 1.0, allowance / tolerance))
            else:
                degrees.append(Criterion(float(short <= allowance + _NO_CONFLICT * abs(goal)), 1.0, 0.0))
        return degrees

    def least_degree(self, check: Check) -> Criterion:
        degrees = [*self.goal_degrees(check), Criterion(self.problem.rules.level, 1.0, 0.0)]
        for found in check.sides:
            if (soft := found.batch.tolerance > 0).any():
                blur = check.degree_allowance(found)[soft]
                degrees.append(Criterion(float(found.satisfaction[soft].min()), 1.0, float(blur.max())))
        return Criterion(min(d.value for d in degrees), 1.0, max(d.allowance for d in degrees))

    def first_criterion(self, check: Check) -> Criterion:
        return self.least_degree(check)

    def criteria(self, check: Check) -> list[Criterion]:
        if self.ranges is None:
            return []
        found, total, blur = [self.first_criterion(check)], 0.0, 0.0
        for (value, sign, allowance), (_, tolerance) in zip(self._objectives(check), self.ranges, strict=True):
            total, blur = total + sign * value / (tolerance or 1.0), blur + allowance / (tolerance or 1.0)
        return found + [Criterion(goal.sign * total, goal.sign, blur) for goal in self.problem.goals[:1]]

    def level(self, check: Check | None, criteria: Sequence[float]) -> float | None:
        return criteria[0] if criteria else self.least_degree(check).value if check else None

    def details(self, check: Check | None) -> Details:
        names = [goal.objective.name for goal in self.problem.goals]
        keys, tables, satisfaction = dict[str, object](), [], {}
        if self._payoff:
            keys["payoff"] = [
                {"optimised": row.optimised, "level": row.level, "values": dict(zip(names, row.values, strict=True))}
                for row in self._payoff
            ]
            rows = [(f"best {row.optimised}", [row.level, *row.values]) for row in self._payoff]
            tables.append(DetailTable("Pay-off table", ["pay-off table", "level", *names], rows))
        if check and self.ranges:
            states = zip(names, self._objectives(check), self.ranges, self.goal_degrees(check), strict=True)
            rows = [(name, [reached.value, *wanted, degree.value]) for name, reached, wanted, degree in states]
            fields = "value", "goal", "tolerance", "satisfaction"
            keys["goals"] = {name: dict(zip(fields, figures, strict=True)) for name, figures in rows}
            tables.append(DetailTable("Goals", ["goal", "value", "target", "tolerance", "satisfaction"], rows))
            satisfaction = {name: figures[-1] for name, figures in rows}
        return Details(keys, {}, tables, satisfaction)
