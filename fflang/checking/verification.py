"""Checks values against every declaration and constraint of the source model."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import asdict, evolve, frozen

from fflang.base.arrays import Floats, Mask, floats, totals
from fflang.base.diagnostics import Span
from fflang.base.wording import figure, part_phrase
from fflang.checking.arithmetic import evaluate, gain, magnitude
from fflang.expansion.expression import Expression, OperandSigns
from fflang.expansion.problem import Batch, Problem
from fflang.fuzzy.array import WRITTEN_POINTS, FuzzyArray, Kind, bracketed
from fflang.fuzzy.comparisons import Requirement
from fflang.fuzzy.measures import Measure

# What rounding may do to a sum: shares of its continuous terms and of all its terms, and a tolerance on sums near 1.
_ROUNDING, _ARITHMETIC, _SOLVER_TOLERANCE = 1e-10, 1e-14, 1e-6
_BINDING = 1e-11
_MOST_LISTED = 100


@frozen
class Violation:
    """`kind` is `constraint`, `order`, `bound`, `integer`, `kind` or `goal`."""

    name: str
    kind: str
    size: float
    line: int
    message: str

    def to_dict(self) -> dict[str, object]:
        return asdict(self)


class BatchValues(NamedTuple):
    """A batch at a solution. `excess` is how far each element is past its limit, before any tolerance.

    `slack` is how much tighter its right side could be, at the level checked; NaN if no crisp amount matters.
    """

    batch: Batch
    left: FuzzyArray
    right: FuzzyArray
    excess: Floats
    slack: Floats

    @property
    def satisfaction(self) -> Floats:
        tolerance = self.batch.tolerance
        return floats(np.clip(1 - self.excess / np.where(tolerance > 0, tolerance, np.inf), 0.0, 1.0))


def solver_noise(values: FuzzyArray, integer: Mask) -> Floats:
    """How far from its true value a solver may leave each variable, even one that should be 0."""
    largest = float(values.magnitude.max(initial=0.0))
    return floats(np.where(integer, 0.0, 1e-9 * min(largest, 1.0) + 1e-14 * largest))


class Check:
    """`uncertainty` says how far each variable's figures may be off."""

    def __init__(
        self, problem: Problem, values: FuzzyArray, level: float, uncertainty: Floats, signs: OperandSigns
    ) -> None:
        self._problem, self._values, self._level, self._signs = problem, values, level, signs
        self._sizes, self._uncertainty = values.magnitude, uncertainty
        self._blur = uncertainty + _ROUNDING * self._sizes * ~problem.program.variables.integer
        self.violations: list[Violation] = []
        self.spans: dict[Violation, Span] = {}
        self.violation_count = 0
        self._check_declarations()
        self.objectives = [self.value(objective.value) for objective in problem.program.objectives]
        self.sides = [self._check_batch(batch) for batch in problem.batches]

    @property
    def largest(self) -> Violation:
        return max(self.violations, key=lambda violation: violation.size)

    def allowance(self, *expressions: Expression, measure: Measure | None = None) -> Floats:
        """The most by which rounding can explain a difference between these expressions."""
        size = floats(sum(map(self._size, expressions)))
        carried = sum(magnitude(expression, self._blur) for expression in expressions)
        return floats(_ARITHMETIC * size + _SOLVER_TOLERANCE * np.minimum(size, 1.0) + carried) * gain(measure)

    def _size(self, expression: Expression) -> Floats:
        """The sum of its terms' sizes. A bracket counts by its value, so `1e20 * (1 - on)` may have none."""
        size = magnitude(evolve(expression, brackets=()), self._sizes) + expression.constant.magnitude
        for target, coefficient, _, operand, measure in expression.brackets:
            size += totals(target, coefficient.magnitude * self.value(operand).magnitude * gain(measure), len(size))
        return size

    def degree_allowance(self, found: BatchValues) -> Floats:
        """The same for each element's satisfaction, which lexicographic order reads off its first criterion alone."""
        batch, rules = found.batch, self._problem.rules
        allowed = self.allowance(
            batch.left, batch.right, measure=rules.rank if batch.comparison.name == "rank" else None
        )
        if batch.comparison.is_ordering(batch.relation):
            allowed = allowed + (rules.epsilon if rules.criteria[0].per_unit == 1 else batch.tolerance)
        return floats(allowed / np.where(batch.tolerance > 0, batch.tolerance, np.inf))

    def check_goal(self, at: int, goal: float, tolerance: float) -> None:
        aim = self._problem.goals[at]
        objective, reached = aim.objective, float(aim.measures[0].of(self.objectives[at])[0])
        needed = goal - aim.sign * (1 - self._level) * tolerance
        short = floats([aim.sign * (needed - reached)])
        allowed = self.allowance(objective.value, measure=aim.measures[0]) + _ROUNDING * (abs(goal) + tolerance)
        said = f"it is {figure(reached)}, and its goal asks for {figure(needed)}"
        self._record("goal", short, allowed, lambda _: (objective.name, objective.span, said))

    def value(self, expression: Expression) -> FuzzyArray:
        return evaluate(expression, self._values, self._problem.program.product, self._signs)

    def _record(self, kind: str, size: Floats, allowed: Floats, about: Callable[[int], tuple[str, Span, str]]) -> None:
        broken = np.flatnonzero(~(size <= allowed))
        self.violation_count += len(broken)
        for at in np.sort(broken[np.argsort(-size[broken], kind="stable")[:_MOST_LISTED]]).tolist():
            name, span, message = about(at)
            self.violations.append(Violation(name, kind, float(size[at]), span.line, message))
            self.spans[self.violations[-1]] = span

    def _check_declarations(self) -> None:
        table, points = self._problem.program.variables, self._values.points
        a, b, c, d = points
        allowed = _ROUNDING * self._sizes + _SOLVER_TOLERANCE * np.minimum(self._sizes, 1.0) + self._uncertainty

        def about(problem: Callable[[int], str]) -> Callable[[int], tuple[str, Span, str]]:
            def describe(at: int) -> tuple[str, Span, str]:
                kind = (
                    Kind.TRAPEZOIDAL if b[at] != c[at] else Kind.TRIANGULAR if a[at] != d[at] else Kind(table.kind[at])
                )
                written = bracketed(points[WRITTEN_POINTS[kind], at].tolist(), 8)
                return (
                    table.name_of(at),
                    table.owner(at).span,
                    f"{written if kind else written[1:-1]} {problem(at)}",
                )

            return describe

        falls = (np.maximum.accumulate(points) - points).max(axis=0)
        self._record("order", falls, allowed + self._uncertainty, about(lambda _: "has its points out of order"))
        too_wide = np.choose(table.kind, [np.ptp(points, axis=0), np.abs(c - b), np.zeros(table.size)])
        self._record("kind", too_wide, allowed, about(lambda at: f"is not {Kind(table.kind[at])}"))
        below, above = table.lower - points.min(axis=0), points.max(axis=0) - table.upper
        self._record("bound", below, allowed, about(lambda at: f"goes below {figure(table.lower[at])}"))
        self._record("bound", above, allowed, about(lambda at: f"goes above {figure(table.upper[at])}"))
        fraction = np.abs(points - np.rint(points)).max(axis=0) * table.integer
        self._record("integer", fraction, np.zeros(table.size), about(lambda _: "is not an integer"))

    def _check_batch(self, batch: Batch) -> BatchValues:
        left, right, rules = self.value(batch.left), self.value(batch.right), self._problem.rules
        give = (1 - self._level) * batch.tolerance
        allowed = self.allowance(batch.left, batch.right) + _ROUNDING * give
        sizes = self._size(batch.left) + self._size(batch.right) + give
        plain = np.ones(len(left), dtype=bool)
        excess, slack = np.full(len(left), -np.inf), np.full(len(left), np.nan)
        if batch.comparison.is_ordering(batch.relation):
            plain = left.is_crisp & right.is_crisp
            behind = self._check_ordering(batch, left, right, give, allowed, ~plain)
            excess = np.where(plain, excess, behind)
            lead = give * rules.criteria[0].per_unit - behind - rules.epsilon
            slack = np.where(plain, slack, _in_units(np.maximum(lead, 0.0), rules.criteria[0]))
        for requirement in batch.comparison.requirements(batch.relation, rules.rank):
            past = self._check_requirement(batch, requirement, left, right, give, allowed, plain)
            excess = np.where(plain, np.maximum(excess, past), excess)
            room = np.where(np.abs(give - past) <= np.minimum(allowed, _BINDING * sizes), 0.0, give - past)
            slack = np.where(plain, np.fmin(slack, _in_units(room, requirement.right)), slack)
        return BatchValues(batch, left, right, excess, slack)

    def _check_requirement(
        self,
        batch: Batch,
        requirement: Requirement,
        left: FuzzyArray,
        right: FuzzyArray,
        give: Floats,
        allowed: Floats,
        applies: Mask,
    ) -> Floats:
        """Gives how far each element is past it. Points that coincide are reported once."""
        part, on_left, relation, on_right, point = requirement
        mine, theirs = on_left.of(left), on_right.of(right)
        past = floats({"<=": mine - theirs, ">=": theirs - mine, "=": np.abs(mine - theirs)}[relation])
        core_is_point = (left.points[1] == left.points[2]) & (right.points[1] == right.points[2])
        both_crisp = left.is_crisp & right.is_crisp
        repeated = core_is_point & (point == 2) | both_crisp & (point in (0, 3))

        def about(at: int) -> tuple[str, Span, str]:
            where = "" if both_crisp[at] else part_phrase("m" if point == 1 and core_is_point[at] else part)
            eased = f" within {figure(give[at])}" if give[at] else ""
            claim = f"{figure(mine[at], 9)} {relation} {figure(theirs[at], 9)}{eased} is false"
            return self._about(batch, at, f"{claim}, at {where}" if where else claim)

        allowed = allowed * gain(on_left)
        self._record("constraint", np.where(applies & ~repeated, past - give, 0.0), allowed, about)
        return past

    def _check_ordering(
        self, batch: Batch, left: FuzzyArray, right: FuzzyArray, give: Floats, allowed: Floats, fuzzy: Mask
    ) -> Floats:
        """Lexicographic order. Gives each element's excess on the first criterion."""
        rules = self._problem.rules
        smaller, larger = (left, right) if batch.relation == "<=" else (right, left)
        eased, tied = larger + FuzzyArray.crisp(give), fuzzy
        for criterion in rules.criteria:
            lead = criterion.of(eased) - criterion.of(smaller)
            noise = allowed * gain(criterion)
            differs = tied & (np.abs(lead) > noise)

            def about(at: int, said: tuple[Measure, Floats] = (criterion, lead)) -> tuple[str, Span, str]:
                found = f"the sides first differ in {said[0]}, by {figure(said[1][at])}"
                return self._about(batch, at, f"{found} where {rules.epsilon:g} is needed")

            self._record("constraint", np.where(differs, rules.epsilon - lead, 0.0), noise, about)
            # A lead near epsilon ends the tie, even where the numbers are so large that rounding could explain it.
            tied = tied & ~differs & (lead < rules.epsilon / 2)
        return rules.criteria[0].of(smaller) - rules.criteria[0].of(larger)

    def _about(self, batch: Batch, at: int, message: str) -> tuple[str, Span, str]:
        element = int(batch.elements[at])
        return self._problem.constraint_names([element])[0], self._problem.span_at(element), message


def _in_units(room: Floats, measure: Measure) -> Floats:
    """As a crisp amount added to one side. A measure such as `width` does not notice one."""
    return floats(room / np.where(measure.per_unit > _ROUNDING, measure.per_unit, np.nan))


def soft_satisfaction(problem: Problem, sides: Sequence[BatchValues]) -> dict[str, float]:
    """For each constraint with a tolerance, in the order of the source. A range counts by its worse side."""
    pairs = sorted(
        (int(found.batch.elements[at]), level)
        for found in sides
        for at, level in zip(
            np.flatnonzero(found.batch.tolerance), found.satisfaction[found.batch.tolerance > 0].tolist(), strict=True
        )
    )
    found: dict[str, float] = {}
    for name, (_, level) in zip(problem.constraint_names([element for element, _ in pairs]), pairs, strict=True):
        found[name] = min(level, found.get(name, 1.0))
    return found
