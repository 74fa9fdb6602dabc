"""A fuzzy program under the rules of one method: what each constraint and objective then asks for."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats, Ints, first, ints, join_floats, offsets, run_of, runs
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, Span, error
from fflang.expansion.expression import Expression
from fflang.expansion.program import FuzzyObjective, FuzzyProgram, Stated
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.comparisons import Comparison
from fflang.fuzzy.measures import Measure


class Rules(NamedTuple):
    """The options that give constraints their meaning. `criteria` and `epsilon` serve lexicographic order."""

    compare: Comparison
    rank: Measure
    criteria: tuple[Measure, ...]
    epsilon: float
    level: float
    signed_spreads: bool


class Batch(NamedTuple):
    """All the constraints that share a comparison and a relation, as one array.

    `elements` numbers each among the elements of all constraints, in the order of the source.
    """

    comparison: Comparison
    relation: str
    elements: Ints
    left: Expression
    right: Expression
    tolerance: Floats


class Goal(NamedTuple):
    """An objective, the measures that reduce it in turn, and its stated goal and tolerance as crisp values."""

    objective: FuzzyObjective
    measures: tuple[Measure, ...]
    target: float | None
    tolerance: float | None

    @property
    def sign(self) -> float:
        return 1.0 if self.objective.maximise else -1.0


@frozen(eq=False)
class Problem:
    """`starts` holds the number of each constraint's first element."""

    program: FuzzyProgram
    rules: Rules
    goals: Sequence[Goal]
    batches: Sequence[Batch]
    starts: Ints

    @property
    def span(self) -> Span:
        """Where to point when the model as a whole is meant."""
        spans = [o.span for o in self.program.objectives[:1]] + [c.span for c in self.program.constraints[:1]]
        return spans[0] if spans else Span(self.program.source, 0, 0)

    @property
    def is_soft(self) -> bool:
        return any(batch.tolerance.any() for batch in self.batches)

    def span_at(self, element: int) -> Span:
        """The place of the constraint that an element belongs to."""
        return self.program.constraints[int(run_of(self.starts, ints([element]))[0])].span

    def constraint_names(self, elements: Sequence[int]) -> list[str]:
        """The names of some elements, which are in rising order."""
        wanted, names = ints(elements), list[str]()
        ends = np.searchsorted(wanted, self.starts)
        for number in np.flatnonzero(np.diff(ends)).tolist():
            constraint, own = self.program.constraints[number], wanted[ends[number] : ends[number + 1]]
            names += constraint.domain.element_names(constraint.name, own - self.starts[number])
        return names


def under_rules(
    program: FuzzyProgram, rules: Rules, measures: Callable[[FuzzyObjective], tuple[Measure, ...]], errors: Errors
) -> Problem:
    """Raises all that `errors` holds, so that only a sound problem goes on."""
    goals = []
    for objective in program.objectives:
        with errors.catching():
            target = float(_ranked(objective.goal, rules)[0]) if objective.goal else None
            allowed = float(_tolerance(objective.tolerance, rules, 1)[0]) if objective.tolerance else None
            goals.append(Goal(objective, measures(objective), target, allowed))
    groups: dict[tuple[str, str], list[tuple[int, Comparison, Floats]]] = {}
    for number, constraint in enumerate(program.constraints):
        with errors.catching():
            comparison = constraint.by or rules.compare
            tolerance = _tolerance(constraint.tolerance, rules, constraint.domain.size)
            groups.setdefault((comparison.name, constraint.relation), []).append((number, comparison, tolerance))
    errors.raise_any()
    starts = offsets(ints([constraint.domain.size for constraint in program.constraints]))
    batches = [_batch(program, starts, *key, members) for key, members in groups.items()]
    return Problem(program, rules, goals, [batch for batch in batches if len(batch.elements)], starts)


def _batch(
    program: FuzzyProgram, starts: Ints, name: str, relation: str, members: list[tuple[int, Comparison, Floats]]
) -> Batch:
    numbers = ints([number for number, _, _ in members])
    constraints = [program.constraints[number] for number in numbers]
    arguments = zip(*([np.broadcast_to(a, len(t)) for a in c.arguments] for _, c, t in members), strict=True)
    return Batch(
        Comparison(name, tuple(map(join_floats, arguments))),
        relation,
        runs(starts[numbers], np.diff(starts)[numbers])[1],
        Expression.stacked([constraint.left for constraint in constraints]),
        Expression.stacked([constraint.right for constraint in constraints]),
        join_floats([tolerance for _, _, tolerance in members]),
    )


def _ranked(stated: Stated[FuzzyArray], rules: Rules) -> Floats:
    numbers, span = stated
    ranks = np.where(numbers.is_crisp, numbers.points[0], rules.rank.of(numbers))
    if not np.isfinite(ranks).all():
        raise error(Code.NOT_FINITE, span, f"{span.brief} has no finite rank", "give a crisp value")
    return ranks


def _tolerance(stated: Stated[FuzzyArray] | None, rules: Rules, size: int) -> Floats:
    if stated is None:
        return np.zeros(size)
    ranks = _ranked(stated, rules)
    if (at := first(ranks < 0)) is not None:
        hint = "a tolerance says how far the limit may give, in the direction that eases it; write it without a sign"
        raise error(Code.NEGATIVE_TOLERANCE, stated.span, f"the tolerance is negative: {ranks[at]:g}", hint)
    return ranks
