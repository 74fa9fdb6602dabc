"""A fuzzy program under one method: what each constraint and objective then asks for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats, Ints, first, ints, join_floats, offsets, run_of, runs
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Errors, Span, diagnostic, error
from fflang.expansion.clauses import read_comparison, read_measure, read_settings
from fflang.expansion.expression import Expression
from fflang.expansion.program import FuzzyProgram, Objective
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.comparisons import LEXICOGRAPHIC, Comparison
from fflang.fuzzy.measures import Measure
from fflang.methods.presets import Aim, Settings
from fflang.syntax import tree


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

    objective: Objective
    measures: tuple[Measure, ...]
    target: float | None
    tolerance: float | None

    @property
    def sign(self) -> float:
        return 1.0 if self.objective.node.maximise else -1.0


@frozen(eq=False)
class Problem:
    program: FuzzyProgram
    settings: Settings
    method_span: Span
    goals: Sequence[Goal]
    batches: Sequence[Batch]
    starts: Ints
    warnings: Sequence[Diagnostic]

    @property
    def by_gyration(self) -> bool:
        return self.settings.aim is Aim.GYRATION and self.goals[0].objective.node.by is None

    @property
    def is_soft(self) -> bool:
        return any(batch.tolerance.any() for batch in self.batches)

    def span_at(self, element: int) -> Span:
        """The place of the constraint that an element belongs to."""
        return self.program.constraints[int(run_of(self.starts, ints([element]))[0])].node.span

    def constraint_names(self, elements: Sequence[int]) -> list[str]:
        """The names of some elements, which are in rising order."""
        wanted, names = ints(elements), list[str]()
        ends = np.searchsorted(wanted, self.starts)
        for number in np.flatnonzero(np.diff(ends)).tolist():
            constraint, own = self.program.constraints[number], wanted[ends[number] : ends[number + 1]]
            names += constraint.domain.element_names(constraint.name, own - self.starts[number])
        return names


def pose(program: FuzzyProgram, method: tree.Method | None, errors: Errors) -> Problem:
    """Raises all that `errors` holds, so that only a sound problem goes on."""
    settings = read_settings(method, program.evaluator, errors)
    goals = []
    for objective in program.objectives:
        with errors.catching():
            goals.append(_goal(objective, program, settings))
    groups: dict[tuple[str, str], list[tuple[int, Comparison, Floats]]] = {}
    for number, constraint in enumerate(program.constraints):
        with errors.catching():
            node = constraint.node
            comparison = read_comparison(node.by, program.evaluator, constraint.frame) if node.by else settings.compare
            tolerance = _tolerance(constraint.tolerance, node, settings, constraint.domain.size)
            groups.setdefault((comparison.name, constraint.relation), []).append((number, comparison, tolerance))
    if not errors.found:
        with errors.catching():
            _check_single_objective(program, settings)
    errors.raise_any()
    starts = offsets(ints([constraint.domain.size for constraint in program.constraints]))
    batches = [_batch(program, starts, *key, members) for key, members in groups.items()]
    span = method.span if method else program.objectives[0].node.span
    warnings = [*program.warnings, *_idle_options(method, settings, program, batches)]
    return Problem(program, settings, span, goals, [b for b in batches if len(b.elements)], starts, warnings)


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


def _ranked(numbers: FuzzyArray, node: tree.Node, settings: Settings) -> Floats:
    ranks = np.where(numbers.is_crisp, numbers.points[0], settings.rank.of(numbers))
    if not np.isfinite(ranks).all():
        raise error(Code.NOT_FINITE, node.span, f"{node.span.brief} has no finite rank", "give a crisp value")
    return ranks


def _tolerance(numbers: FuzzyArray | None, node: tree.Statement, settings: Settings, size: int) -> Floats:
    if numbers is None or node.tolerance is None:
        return np.zeros(size)
    ranks = _ranked(numbers, node.tolerance, settings)
    if (at := first(ranks < 0)) is not None:
        hint = "a tolerance says how far the limit may give, in the direction that eases it; write it without a sign"
        raise error(Code.NEGATIVE_TOLERANCE, node.tolerance.span, f"the tolerance is negative: {ranks[at]:g}", hint)
    return ranks


def _goal(objective: Objective, program: FuzzyProgram, settings: Settings) -> Goal:
    node = objective.node
    if node.by:
        measures: tuple[Measure, ...] = (read_measure(node.by, program.evaluator),)
    elif settings.aim is Aim.WEIGHTED:
        parts = [criterion * weight for criterion, weight in zip(settings.criteria, settings.weights, strict=False)]
        measures = (sum(parts[1:], parts[0]),)
    else:
        measures = settings.criteria if settings.aim is Aim.CRITERIA else (settings.rank,)
    target = float(_ranked(objective.goal, node.goal, settings)[0]) if objective.goal and node.goal else None
    tolerance = float(_tolerance(objective.tolerance, node, settings, 1)[0]) if node.tolerance else None
    return Goal(objective, measures, target, tolerance)


def _check_single_objective(program: FuzzyProgram, settings: Settings) -> None:
    if settings.aim is Aim.MAXMIN:
        return
    if len(program.objectives) > 1:
        message = f"{settings.name} takes one objective, and this model has {len(program.objectives)}"
        raise error(Code.METHOD_MISFIT, program.objectives[1].node.span, message, "to balance them, use method maxmin")
    for objective in program.objectives:
        if clause := objective.node.goal or objective.node.tolerance:
            message = f"{settings.name} takes no goal or tolerance on its objective"
            raise error(Code.METHOD_MISFIT, clause.span, message, "to aim at a goal, use method maxmin")


def _idle_options(
    method: tree.Method | None, settings: Settings, program: FuzzyProgram, batches: Sequence[Batch]
) -> Iterator[Diagnostic]:
    comparisons = {batch.comparison.name for batch in batches}
    soft = next((c.node.tolerance for c in program.constraints if c.node.tolerance), None)
    used = {
        "rank": settings.aim in (Aim.RANK, Aim.MAXMIN) or "rank" in comparisons or soft,
        "criteria": settings.aim in (Aim.CRITERIA, Aim.WEIGHTED) or LEXICOGRAPHIC in comparisons,
        "epsilon": LEXICOGRAPHIC in comparisons,
        "level": settings.aim is Aim.MAXMIN or soft,
    }
    hints = {
        "rank": "it serves compare = rank; to optimise that measure, put by MEASURE after the objective",
        "criteria": "here it would only serve compare = lexicographic",
        "epsilon": "it only serves compare = lexicographic",
        "level": "it eases tolerances; for a degree of feasibility, use compare = necessity(0.9)",
    }
    for option in method.options if method else ():
        if not used.get(name := option.name.lower(), True):
            yield diagnostic(Code.NO_EFFECT, option.span, f"{name} has no effect on this model", hints[name])
