"""A model at one level: its variables are crisp, and each coefficient and constant is the interval of its cut.

What stands inside a measure, as in `width(cost)`, is part of a crisp value, and stays as it is.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, Mask, first, floats, totals
from fflang.base.diagnostics import Errors, Span
from fflang.expansion.expression import Expression, span_of
from fflang.expansion.halves import range_halves
from fflang.expansion.problem import Problem
from fflang.expansion.program import FuzzyProgram, VariableTable
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.comparisons import Comparison
from fflang.fuzzy.measures import measure
from fflang.fuzzy.products import VERTEX
from fflang.fuzzy.shapes import STRAIGHT
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Method, Preset

LOOSEST, TIGHTEST = Comparison("possibility", (1.0,)), Comparison("necessity", (1.0,))
_TOUCHING = 1e-9
Interval = tuple[Floats, Floats]


def at_level(program: FuzzyProgram, level: float) -> FuzzyProgram | None:
    """None if some cut never ends."""
    objectives = [
        o._replace(value=_cut(o.value, level), goal=None, tolerance=None, weight=None) for o in program.objectives
    ]
    constraints = [
        c._replace(left=_cut(c.left, level), right=_cut(c.right, level), by=None) for c in program.constraints
    ]
    parts = [*(o.value for o in objectives), *(side for c in constraints for side in (c.left, c.right))]
    if not all(np.isfinite(numbers.points).all() for part in parts for numbers in part.numbers()):
        return None
    declared = program.variables.declared
    crisp = VariableTable([v._replace(inferred=v.inferred._replace(kind=Kind.CRISP, sides=STRAIGHT)) for v in declared])
    return evolve(
        program, product=VERTEX, variables=crisp, objectives=objectives, constraints=constraints, expressions=()
    )


def case(base: Method, program: FuzzyProgram, is_best: bool) -> Method:
    """The loosest data with the best costs, or the tightest with the worst."""
    (objective,) = program.objectives
    program = evolve(
        program, objectives=[objective._replace(by=measure("upper" if objective.maximise == is_best else "lower"))]
    )
    options = {
        "compare": LOOSEST if is_best else TIGHTEST,
        "rank": base.options["rank"],
        "level": base.options["level"],
    }
    return Method("componentwise", Preset(Method, options), (), base.span, program, Errors())


@np.errstate(invalid="ignore")
def cuts_of(numbers: FuzzyArray, level: float) -> FuzzyArray:
    if numbers.is_crisp.all():
        return numbers
    a, b, c, d = numbers.points
    low, high = (measure(name, level).of(numbers) for name in ("lower_cut", "upper_cut"))
    low, high = np.where(a == b, b, low), np.where(c == d, c, high)
    # Rounding must not move an end off 0, which would change its sign.
    low, high = (np.where(np.abs(end) <= 1e-14 * numbers.magnitude, 0.0, end) for end in (low, high))
    return FuzzyArray(np.stack([low, low, high, high]))


def _cut(expression: Expression, level: float) -> Expression:
    terms = expression.terms._replace(coefficient=cuts_of(expression.terms.coefficient, level))
    brackets = (
        b._replace(
            coefficient=cuts_of(b.coefficient, level), operand=b.operand if b.measure else _cut(b.operand, level)
        )
        for b in expression.brackets
    )
    return Expression(cuts_of(expression.constant, level), terms, tuple(brackets))


def has_fuzzy_terms(expression: Expression) -> Mask:
    """For each sum: whether anything but its own constant is fuzzy."""
    found = np.zeros(len(expression), dtype=bool)
    found[expression.terms.target[~expression.terms.coefficient.is_crisp]] = True
    for bracket in expression.brackets:
        inner = False if bracket.measure else is_fuzzy(bracket.operand)
        found[bracket.target[~bracket.coefficient.is_crisp | inner]] = True
    return found


def is_fuzzy(expression: Expression) -> Mask:
    return has_fuzzy_terms(expression) | ~expression.constant.is_crisp


def has_empty_range(problem: Problem) -> bool:
    """Whether the limits of a range cross for all data. A fuzzy middle could meet each of them with other data."""
    size = int(problem.starts[-1])
    floor, ceiling = np.zeros(size), np.zeros(size)
    for batch in problem.batches:
        give, sign = batch.tolerance * (1 - problem.rules.level), -1.0 if batch.relation == ">=" else 1.0
        floor[batch.elements] = (sign * batch.left.constant.points).min(axis=0) - give
        ceiling[batch.elements] = (sign * batch.right.constant.points).max(axis=0) + give
    opening, closing = range_halves(problem.program)
    return bool((floor[opening] - ceiling[closing] > _TOUCHING * np.abs(floor[opening])).any())


def unknown_sign(assembly: Assembly) -> Span | None:
    """The first product of a fuzzy coefficient with something that may take either sign."""
    program, columns = assembly.problem.program, assembly.point_columns[0]
    bounds = assembly.known.lower[columns], assembly.known.upper[columns]
    parts = [*(o.value for o in program.objectives), *(side for c in program.constraints for side in (c.left, c.right))]
    return next((span_of(site, program.source) for part in parts for site in _open_sites(part, bounds)), None)


def _factors(expression: Expression, bounds: Interval) -> Iterator[tuple[Ints, FuzzyArray, Ints, Interval]]:
    """Each group of products: targets, coefficients, sites, and the range of what is multiplied."""
    target, coefficient, site, variable = expression.terms
    yield target, coefficient, site, (bounds[0][variable], bounds[1][variable])
    for bracket in expression.brackets:
        low, high = _extent(bracket.operand, bounds)
        if bracket.measure:
            parts = [_times((weight, weight), (low, high)) for weight in bracket.measure.on_points()]
            low, high = (floats(sum(ends)) for ends in zip(*parts, strict=True))
        yield bracket.target, bracket.coefficient, bracket.site, (low, high)


def _open_sites(expression: Expression, bounds: Interval) -> Iterator[int]:
    for _, coefficient, site, (low, high) in _factors(expression, bounds):
        if (at := first(~coefficient.is_crisp & (low < 0) & (high > 0))) is not None:
            yield int(site[at])
    for bracket in expression.brackets:
        yield from () if bracket.measure else _open_sites(bracket.operand, bounds)


def _extent(expression: Expression, bounds: Interval) -> Interval:
    low, high = expression.constant.points[0], expression.constant.points[3]
    for target, coefficient, _, operand in _factors(expression, bounds):
        least, most = _times((coefficient.points[0], coefficient.points[3]), operand)
        low, high = low + totals(target, least, len(low)), high + totals(target, most, len(low))
    return low, high


@np.errstate(invalid="ignore")
def _times(one: Interval, other: Interval) -> Interval:
    corners = np.array([np.where(mine == 0, 0.0, mine * theirs) for mine in one for theirs in other])
    return corners.min(axis=0), corners.max(axis=0)
